//! The list of all jobs, as an enum that can be sent to a worker.

use super::{
    Ask, Equilibrium, Explain, ExportStudy, Job, JobContext, LayOutNetwork, MakePlan, OpenExample, OpenGallery,
    OpenStudy, PackStudy, PeriodCurves, PreviewEdit, ReadFiles, RunLesson, Sensitivities, SweepParameters, TestMethod,
    WriteReport,
};
use crate::encoding::encode;
use serde::{Deserialize, Serialize};
use wardrop_core::{
    model::{Error, Progress},
    study::Task,
};

/// A [`Job`] that is listed in [`AnyJob`], and so can be sent to a worker.
pub trait WorkerJob: Job + Into<AnyJob> {}

impl<J: Job + Into<AnyJob>> WorkerJob for J {}

macro_rules! any_job {
    ($($job:ident),+ $(,)?) => {
        /// Any one of the jobs, in the form in which it is sent to a worker.
        #[derive(Serialize, Deserialize)]
        pub enum AnyJob {
            $(#[doc = concat!("See [`", stringify!($job), "`].")] $job(Box<$job>)),+
        }

        $(impl From<$job> for AnyJob {
            fn from(job: $job) -> Self {
                Self::$job(Box::new(job))
            }
        })+

        impl AnyJob {
            /// Does the work, and encodes the job's [`Job::Output`].
            ///
            /// Each worker accepts only the jobs with its own value of `USES_FILES`, so that it is built without the
            /// code of the others. It is never inlined, so that the warm-up and real jobs run the same compiled code.
            #[inline(never)]
            pub fn answer<const USES_FILES: bool>(self, context: &JobContext, progress: Progress) -> Result<Vec<u8>, Error> {
                match self {
                    $(Self::$job(job) if <$job as Job>::USES_FILES == USES_FILES => encode(&Job::answer(*job, context, progress)?),)+
                    _ => Err(Error::internal("A job reached the wrong kind of worker", "Please report this message")),
                }
            }
        }
    };
}

any_job![
    ReadFiles,
    PackStudy,
    OpenStudy,
    OpenGallery,
    ExportStudy,
    WriteReport,
    OpenExample,
    LayOutNetwork,
    MakePlan,
    Equilibrium,
    Task,
    TestMethod,
    PreviewEdit,
    RunLesson,
    Sensitivities,
    SweepParameters,
    PeriodCurves,
    Ask,
    Explain
];
