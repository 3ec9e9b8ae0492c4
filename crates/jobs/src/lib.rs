//! The jobs that the page hands to its web workers, and the messages that carry them.
//!
//! To add a job, implement [`Job`] for a struct and add it to the list in `any_job.rs`.
//!
//! This crate is internal to Wardrop and may change in any version. Programs should use the `wardrop` crate.

mod any_job;
mod encoding;
mod export;
mod improve;
mod job;
mod layout;
mod live;
mod messages;
mod read;
mod report;
mod share;
mod study;
mod trial;
mod warm_up;

pub use any_job::{AnyJob, WorkerJob};
pub use encoding::{decode, encode};
pub use export::ExportStudy;
pub use improve::{Ask, Explain, Explained, RankDays};
pub use job::{Job, JobContext};
pub use layout::LayOutNetwork;
pub use live::{PreviewEdit, RunLesson};
pub use messages::{Reply, Request};
pub use read::{FileName, OpenExample, ReadFiles};
pub use report::WriteReport;
pub use share::{OpenGallery, OpenStudy, PackStudy};
pub use study::{Equilibrium, MakePlan, PeriodCurves, Sensitivities, SweepParameters};
pub use trial::{TestMethod, Truth};
pub use warm_up::{warm_up_reader, warm_up_solver};
