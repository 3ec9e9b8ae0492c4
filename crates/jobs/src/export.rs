//! The job that exports a study.

use super::{Job, JobContext};
use serde::{Deserialize, Serialize};
use wardrop_core::{
    model::{Day, Error, Inputs, Note, Progress},
    study::Study,
};
use wardrop_io::formats::write::{self, Export, OutputFile, Scene};
use wardrop_view::present;

/// Exports a study as one file, which is an archive if there are several.
#[derive(Serialize, Deserialize)]
pub struct ExportStudy {
    /// The format to export.
    pub kind: Export,
    /// The study.
    pub study: Study,
    /// The day to export, for formats that hold only one.
    pub day: Option<Day>,
}

impl Job for ExportStudy {
    type Output = OutputFile;
    const USES_FILES: bool = true;

    fn cautions(&self, inputs: &Inputs) -> Vec<Note> {
        let Some(day) = self.study.days.iter().find(|own| own.day == self.day) else { return Vec::new() };
        let mut notes =
            self.kind.losses(&inputs.network, self.study.model_of(day).and_then(|model| model.curve.curve()));
        let has_local_traffic = day.local_flows.iter().any(|&flow| flow > 0.0);
        notes.extend((has_local_traffic && self.kind.drops_local_traffic()).then(present::local_traffic_warning));
        notes
    }

    fn answer(self, &JobContext { inputs, settings, .. }: &JobContext, _: Progress) -> Result<OutputFile, Error> {
        let Self { kind, study, day } = self;
        let tables = if kind.is_of_tables() { present::study_tables(inputs, &study) } else { Vec::new() };
        let scene =
            study.days.iter().find(|own| own.day == day).and_then(|day| Scene::of_day(inputs, settings, &study, day));
        let suffix = day.filter(|_| !kind.is_of_tables()).map_or(String::new(), |day| format!("_{day}"));
        match <[OutputFile; 1]>::try_from(kind.files(&tables, scene.as_ref(), &settings.solver())?) {
            Ok([only]) => Ok(OutputFile { name: only.name.replacen('.', &format!("{suffix}."), 1), ..only }),
            Err(files) => Ok(OutputFile::new(format!("wardrop_{kind}{suffix}.zip"), write::zip(&files)?)),
        }
    }
}
