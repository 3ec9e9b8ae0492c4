//! From observed flows to demand and the congestion curve.

mod adjust;
mod balance;
mod covariance;
mod evidence;
mod gls;
mod inverse;
mod options;
mod pairs;
mod results;
mod route_sets;
pub mod speeds;

pub use adjust::adjust_demand;
pub use balance::balance;
pub use evidence::Evidence;
pub use gls::{landmark_mean, least_squares};
pub use inverse::{fit_curve, sweep};
pub use options::{AdjustOptions, Anchor, CurveOptions, GlsOptions, Kernel, PairLevel, RouteWeight, StepRule};
pub use results::{Adjustment, GlsEstimate, InverseFit, RouteChoice, Score};
