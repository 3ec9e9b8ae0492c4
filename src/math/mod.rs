//! Numerical tools that know nothing of traffic.

mod random;
mod vector;

pub use random::Random;
pub use vector::{distance, dot, norm, quantile};
