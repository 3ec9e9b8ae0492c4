//! Estimators that infer the demand and the congestion curve from observed traffic.
//!
//! Three words tell the demands apart. The *supplied* demand is the user's matrix. A *prior* demand is what a fit is
//! pulled towards. The *base* demand is the estimate for a group of days, from which each day's demand is fitted.
//!
//! The Paper recipe uses these in turn:
//!
//! - [`balance()`] makes the flows conserve vehicles at the nodes.
//! - [`least_squares`] estimates a base demand, as if there were no congestion.
//! - [`fit_curve`] learns the curve by an inverse variational inequality.
//! - [`adjust_demand`] moves the demand towards one day's flows.
//!
//! The Robust recipe makes a [`JointFit`], which fits the base demand and the curve together, and then fits each day
//! as a departure from that base. Measured travel times are targets of the same fit. Where the demand is known, the
//! curve comes from those times alone, or from [`fit_flows`].
//!
//! With vehicle classes, either recipe works in car equivalents, and a [`ClassFit`] then shares its demand among them.
//!
//! [`speeds`] infers flows where only speeds were observed. Every iterative fit reports how it ended as a
//! [`Status`](crate::math::Status).

mod adjust;
mod balance;
mod baseline;
mod classes;
mod convex;
mod covariance;
mod data;
mod flow_fit;
mod gls;
mod gravity;
mod inverse;
mod options;
mod pairs;
mod results;
mod road_model;
mod road_search;
mod robust;
mod route_sets;
pub mod speeds;
pub mod stations;
mod timings;
mod travel_time;
mod trip_lengths;

pub use adjust::adjust_demand;
pub use balance::balance;
pub use baseline::Baseline;
pub use classes::{ClassErrors, ClassFit};
pub(crate) use classes::{
    fit_class_shares, fit_day_shares, in_car_equivalents, link_mixes, usual_shares, with_shares_of,
};
pub use data::CurveData;
pub use flow_fit::fit_flows;
pub use gls::{landmark_mean, least_squares};
pub(crate) use gravity::gravity_shape;
pub use gravity::{TripKnowledge, gravity_in_pairs, most_gravity_pairs};
pub use inverse::fit_curve;
pub(crate) use inverse::sweep;
pub use options::{
    AdjustOptions, Anchor, CountNoise, CurveOptions, Degree, DetourShare, DrawCount, FoldCount, GlsOptions, Kernel,
    KernelConstant, LineSearchSteps, MeanSpeed, PairLevel, PriorSpread, Regularisation, RobustOptions, RouteCount,
    RouteWeight, Shrinkage, Stage, StepDivisor, StepLimit, StepRule, StoppingGain, TripSize, Weight,
};
pub use results::{Adjustment, ConvexFit, GlsEstimate, InverseFit, RouteChoice, Score};
pub(crate) use robust::{
    BaseModel, DrawnBase, JointProblem, Movements, PRIORS, Posterior, PriorSource, TimeTargets, fit_jointly,
    scaled_to_counts,
};
pub use robust::{
    CurvePrior, DataAdvice, FitState, HeldOut, HeldOutCount, HeldOutTime, HoldOut, JointFit, PRIOR_TABLE, PriorKind,
    RoadCorrections, RoadTreatment, TimeBaseline, TimeFit, TimedCurve, TripEstimate,
};
pub(crate) use timings::{Timing, Timings};
pub(crate) use travel_time::{fit_travel_times, has_travel_times};
pub use trip_lengths::{MeanTrip, PairDistances, TripDistribution, TripMeasure, TripTarget};
