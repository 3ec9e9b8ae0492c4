//! The joint fit: estimates the demand and the congestion curve together, as the most likely values under a prior.
//!
//! The unknowns are standard normal numbers that scale a prior demand, local traffic, the roads' times and
//! capacities, and a prior curve ([`parameterization`]). Damped Gauss-Newton ([`gauss_newton`]) moves them until the
//! equilibrium matches its [`targets`]: the counts, the typical flows of uncounted roads, and the mean trip.
//! Held-out stations decide which of these parts are used ([`selection`]) and how closely the counts are fitted
//! ([`validation`]). That gives a group's [`base`]. Each day is then fitted as a departure from it ([`daily`]), and
//! random refits give the draws behind the intervals ([`posterior`]).
//!
//! `docs/robust.md` lists the assumptions.

mod advice;
mod assumptions;
mod base;
mod counts;
mod curve_prior;
mod daily;
mod daily_noise;
mod gauss_newton;
mod linearization;
mod parameterization;
mod posterior;
mod priors;
mod problem;
mod results;
mod selection;
mod setup;
mod targets;
mod unused_links;
mod validation;

pub(crate) use base::fit_jointly;
pub use counts::Counts;
pub(super) use counts::sizes;
pub use curve_prior::CurvePrior;
pub(crate) use daily::BaseModel;
pub(crate) use posterior::Posterior;
pub(crate) use priors::{PriorSource, scaled_to_counts};
pub(crate) use problem::JointProblem;
pub use results::{
    DataAdvice, HeldOut, HeldOutCount, HoldOut, JointFit, Noise, Prior, PriorKind, RoadCorrections, RoadTreatment,
    TripEstimate, TypicalFlows,
};
