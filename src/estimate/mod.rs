//! From observed flows to demand and the congestion curve.

mod options;
mod results;

pub use options::{AdjustOptions, Anchor, CurveOptions, GlsOptions, Kernel, PairLevel, RouteWeight, StepRule};
pub use results::{Adjustment, GlsEstimate, InverseFit, RouteChoice, Score};
