//! Six short lessons. Each is a [`Script`], which the page shows, and an experiment, which a worker runs.

mod braess;
mod demand;
mod exercises;
mod learning;
mod observed;
mod pigou;
mod remedies;
mod result;
mod script;
mod town;

pub use exercises::{EXERCISES, Exercise};
pub use result::{Chart, Fact, LessonResult};
pub use script::{ControlRange, LessonControl, Script};

use serde::{Deserialize, Serialize};
use wardrop_core::model::Error;

/// A lesson.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Lesson {
    /// Two roads.
    Pigou,
    /// A shortcut that slows everyone.
    Braess,
    /// Why the price of anarchy peaks at middling demand.
    Demand,
    /// Tolls and cooperation.
    Remedies,
    /// Learning the congestion curve from counts.
    Learning,
    /// Why the ratio of observed to optimal time is not a saving.
    Observed,
}

impl Lesson {
    /// All lessons, in the order in which they build on each other.
    pub const ALL: [Self; 6] =
        [Self::Pigou, Self::Braess, Self::Demand, Self::Remedies, Self::Learning, Self::Observed];

    /// Returns its text and its controls.
    pub fn script(self) -> &'static Script {
        [&pigou::SCRIPT, &braess::SCRIPT, &demand::SCRIPT, &remedies::SCRIPT, &learning::SCRIPT, &observed::SCRIPT]
            [self as usize]
    }

    /// The lesson with that [`Script::name`].
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|lesson| lesson.script().name == name)
    }

    /// Returns the initial value of each control.
    pub fn start(self) -> Vec<f64> {
        self.script().controls.iter().map(|control| control.start).collect()
    }

    /// Runs its experiment with one value for each control.
    pub fn run(self, values: &[f64]) -> Result<LessonResult, Error> {
        let fits = |(control, value): (&LessonControl, &f64)| (control.ends()[0]..=control.ends()[1]).contains(value);
        match (self, values, self.script().controls.iter().zip(values).all(fits)) {
            (Self::Pigou, &[on_short_road, power], true) => pigou::run(on_short_road, power),
            (Self::Braess, &[open, drivers, time], true) => braess::run(open > 0.0, drivers, time),
            (Self::Demand, &[town, percent], true) => demand::run(town > 0.0, percent),
            (Self::Remedies, &[0.0, toll, _], true) => remedies::with_toll(toll),
            (Self::Remedies, &[_, _, percent], true) => remedies::with_cooperation(percent),
            (Self::Learning, &[percent, days, sample], true) => {
                learning::run(percent / 100.0, days as u32, sample as u64)
            }
            (Self::Observed, &[percent], true) => observed::run(percent),
            _ => Err(Error::invalid_request("The lesson has no such values", "Reload the page")),
        }
    }
}
