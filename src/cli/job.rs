//! What a command is given: its flags, the settings, the inputs, and a place to save files.

use super::{Failure, arguments, inputs, print};
use crate::{
    charts::Figure,
    formats::{Reading, Severity, write},
    model::{Fault, Inputs, Table},
    study::Settings,
};
use clap::ArgMatches;
use std::{
    fs,
    path::{Path, PathBuf},
};

pub(super) struct Job<'a> {
    pub matches: &'a ArgMatches,
    pub settings: Settings,
}

/// What `--out` saves.
#[derive(Default)]
pub(super) struct Saved {
    pub tables: Vec<Table>,
    pub figures: Vec<Figure>,
}

fn unwritable(path: &Path, error: &std::io::Error) -> Fault {
    Fault::new(format!("It cannot be written: {error}"), "Give --out another folder").in_file(&path.to_string_lossy())
}

impl<'a> Job<'a> {
    pub fn new(matches: &'a ArgMatches) -> Result<Self, Failure> {
        Ok(Self { matches, settings: arguments::settings(matches)? })
    }

    /// The value of one of the command's own flags; empty if it is not given.
    pub fn choice(&self, flag: &str) -> &str {
        self.matches.get_one::<String>(flag).map_or("", String::as_str)
    }

    pub fn reading(&self) -> Result<Reading, Failure> {
        inputs::read(self.matches)
    }

    /// The inputs, with what the reader says about them printed.
    pub fn inputs(&self) -> Result<Inputs, Failure> {
        let Reading { inputs, report } = self.reading()?;
        let (faults, others): (Vec<_>, Vec<_>) =
            report.findings.iter().partition(|finding| finding.severity == Severity::Fault);
        others.into_iter().for_each(print::finding);
        let inputs = inputs.map_err(|_| Failure::Input(faults.into_iter().map(print::with_repairs).collect()))?;
        // A folder that cannot be made should stop a long run before it starts.
        self.folder()?;
        Ok(inputs)
    }

    fn folder(&self) -> Result<Option<&Path>, Fault> {
        let made = |folder| fs::create_dir_all(folder).map(|()| folder).map_err(|error| unwritable(folder, &error));
        self.matches.get_one::<PathBuf>("out").map(|folder: &PathBuf| made(folder)).transpose()
    }

    /// Writes the files if `--out` asks for them; otherwise they are not made.
    pub fn save(&self, make: impl FnOnce() -> Saved) -> Result<(), Fault> {
        let Some(folder) = self.folder()? else { return Ok(()) };
        let Saved { tables, figures } = make();
        let tables = tables.iter().map(|table| (format!("{}.csv", table.name), write::csv(table)));
        let figures = figures.iter().flat_map(|figure| {
            let name = format!("figure_{}", figure.name);
            [(format!("{name}.svg"), figure.captioned_svg()), (format!("{name}.csv"), write::csv(&figure.table))]
        });
        for (name, content) in tables.chain(figures) {
            let path = folder.join(name);
            fs::write(&path, content).map_err(|error| unwritable(&path, &error))?;
        }
        Ok(())
    }
}
