//! What flows mean: costs by zone, congestion, and the links that matter most.

mod sensitivity;
mod summary;

pub use sensitivity::{FiniteDifference, LinkSensitivity, Sensitivity, sensitivity};
pub use summary::{FlowSummary, LinkFlow};
