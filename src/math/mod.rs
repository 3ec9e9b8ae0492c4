//! Numerical tools that know nothing of traffic.

pub mod qp;
mod random;
mod vector;

pub use random::Random;
pub use vector::{distance, dot, norm, quantile};
