//! The job that writes a study's report.

use super::{Job, JobContext};
use serde::{Deserialize, Serialize};
use wardrop_core::{
    analyze::Scenario,
    model::{Day, Error, Progress},
    study::Study,
};
use wardrop_io::formats::write::OutputFile;
use wardrop_view::{present::Valuation, report::StudyReport};

/// Writes `report.html`. The fields are those of a [`StudyReport`].
#[derive(Serialize, Deserialize)]
pub struct WriteReport {
    /// The report's title.
    pub title: String,
    /// Where the data came from.
    pub sources: Vec<String>,
    /// The study.
    pub study: Study,
    /// The day that the maps show.
    pub day: Option<Day>,
    /// What turns time into money.
    pub valuation: Valuation,
    /// The what-if scenarios to report on.
    pub scenarios: Vec<Scenario>,
}

impl Job for WriteReport {
    type Output = OutputFile;
    const USES_FILES: bool = true;

    fn answer(self, &JobContext { inputs, settings, .. }: &JobContext, _: Progress) -> Result<OutputFile, Error> {
        let Self { title, sources, study, day, valuation, scenarios } = &self;
        let (name, text) =
            StudyReport { title, sources, inputs, settings, study, day: *day, valuation: *valuation, scenarios }
                .files()
                .swap_remove(0);
        Ok(OutputFile::new(name, text))
    }
}
