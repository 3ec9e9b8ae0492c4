//! The stable public API. It wraps the internal types, so that those are free to change.

mod inputs;
mod results;
mod rows;

pub use inputs::Inputs;
pub use results::{Anarchy, Day, Flows, Study};
pub use rows::{Count, Link, Trips};
pub use wardrop_core::model::ErrorKind;

use std::fmt;
use wardrop_core::{
    assign,
    model::{self, Level, Note},
    settings, study,
};
use wardrop_view::present;

/// An error. Its message gives the file, the row, the cause and the remedy.
#[derive(Clone, Debug, PartialEq)]
pub struct Error(model::Error);

impl Error {
    /// What sort of error it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Error {}

/// The settings of a computation. Each has its default until it is set.
#[derive(Clone, Debug, Default)]
pub struct Settings(settings::Settings);

impl Settings {
    /// Changes one setting as its flag on the command line would, as in `with("period", "PM")`. `wardrop study --help`
    /// lists them.
    ///
    /// # Errors
    ///
    /// Fails if there is no such setting, or if the value is not valid for it.
    pub fn with(mut self, flag: &str, value: &str) -> Result<Self, Error> {
        let refused = |cause| {
            model::Error::invalid_request(format!("The settings cannot be used: {cause}"), "See `wardrop study --help`")
        };
        self.0.set(flag, value).map_err(|cause| Error(refused(cause)))?;
        Ok(self)
    }
}

/// Solves the user equilibrium and the system optimum of a network with its supplied demand.
///
/// # Errors
///
/// Fails if the settings do not select exactly one demand, or if some trips have no route.
pub fn price_of_anarchy(inputs: &Inputs, settings: &Settings) -> Result<Anarchy, Error> {
    let (problem, mut notes) = study::problem(&inputs.model, &settings.0).map_err(Error)?;
    let anarchy = assign::price_of_anarchy(&problem, &settings.0.solver()).map_err(Error)?;
    let convergence = anarchy.user.convergence.or_worse(anarchy.system.convergence);
    notes.extend(present::convergence_notes(&problem.network, convergence));
    Ok(Anarchy::new(anarchy, convergence.converged(), warnings(notes)))
}

/// Estimates the congestion curve and each day's demand from observations, and solves every day on all cores.
///
/// # Errors
///
/// Fails if the settings select no day, or if the inputs hold too little to estimate from.
pub fn run_study(inputs: &Inputs, settings: &Settings) -> Result<Study, Error> {
    let found = study::run(&inputs.model, &settings.0, |_| {}).map_err(Error)?;
    Ok(Study::new(&inputs.model, &found, warnings(present::study_notes(&inputs.model, &found))))
}

fn warnings(notes: Vec<Note>) -> Vec<String> {
    notes.into_iter().filter(|note| note.level == Level::Warning).map(|note| note.text).collect()
}
