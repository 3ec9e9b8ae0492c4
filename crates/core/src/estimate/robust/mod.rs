//! The joint fit: estimates the demand and the congestion curve together, as the most likely values under a prior.
//!
//! The unknowns are standard normal numbers that scale a prior demand, the roads' times and
//! capacities, and a prior curve ([`parameterization`]). Damped Gauss-Newton ([`gauss_newton`]) moves them until the
//! equilibrium matches its [`targets`]: the counts, the typical flows of uncounted roads, the mean trip, and the
//! measured times ([`time_targets`]), which also move the roads ([`road_field`]).
//! The errors on held-out stations set the weights of these parts ([`calibration`]), and everything else that is
//! assumed is in [`priors`]. That gives a group's [`base`]. Each day is then fitted as a departure from it ([`daily`]), and
//! random refits give the draws behind the intervals ([`posterior`]).
//!
//! `docs/robust.md` states the model.

mod advice;
mod assumptions;
mod base;
mod calibration;
mod counts;
mod curve_prior;
mod daily;
mod fit;
mod gauss_newton;
mod linearization;
mod movements;
mod parameterization;
mod posterior;
mod prior_demand;
mod priors;
mod problem;
mod restarts;
mod results;
mod road_field;
mod targets;
mod time_checks;
mod time_targets;
mod timed_curve;

pub(crate) use base::fit_jointly;
pub(super) use counts::sizes;
pub use curve_prior::CurvePrior;
pub(crate) use daily::BaseModel;
pub(crate) use movements::Movements;
pub(crate) use posterior::{DrawnBase, Posterior};
pub(crate) use prior_demand::{PriorSource, scaled_to_counts};
pub use priors::PRIOR_TABLE;
pub(crate) use priors::PRIORS;
pub(crate) use problem::JointProblem;
use results::Trust;
pub use results::{
    DataAdvice, FitState, HeldOut, HeldOutCount, HeldOutTime, HoldOut, JointFit, PriorKind, RoadCorrections,
    RoadTreatment, TimeFit, TripEstimate,
};
pub use time_checks::TimeBaseline;
pub(crate) use time_targets::TimeTargets;
pub use timed_curve::TimedCurve;
