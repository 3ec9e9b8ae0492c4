//! The trait that every job implements, and what a job is given to work with.

use serde::{Serialize, de::DeserializeOwned};
use std::rc::Rc;
use wardrop_core::{
    model::{Error, Inputs, Note, Progress},
    settings::Settings,
};
use wardrop_io::formats::Content;

/// The data that a job works on.
pub struct JobContext<'a> {
    /// The inputs that the page sent.
    pub inputs: &'a Inputs,
    /// The settings that the page sent.
    pub settings: &'a Settings,
    /// The user's files that came with this job.
    pub files: &'a [Rc<dyn Content>],
}

/// A computation that a worker can do for the page.
pub trait Job: 'static {
    /// The answer.
    type Output: Serialize + DeserializeOwned + Send + Sync + 'static;

    /// Whether the job reads or writes files, and so must run on the file worker.
    const USES_FILES: bool = false;

    /// What the user should know about the answer, which the page shows beside a download.
    fn cautions(&self, _: &Inputs) -> Vec<Note> {
        Vec::new()
    }

    /// Does the work.
    fn answer(self, context: &JobContext, progress: Progress) -> Result<Self::Output, Error>;
}
