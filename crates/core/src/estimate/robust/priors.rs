//! The demand that a fit is pulled towards.

use super::{Noise, PriorKind};
use crate::{
    assign::{Assignment, LinkCosts, SolverOptions},
    estimate::{GlsOptions, least_squares},
    math::dot,
    model::{Demand, Error, Network},
};

/// A gravity model that is added to a matrix gets at least this share of the counted flow.
const MIN_GRAVITY_SHARE: f64 = 0.1;
/// The standard deviation of the logarithm of a pair's demand around a supplied matrix, and around a guess.
const SUPPLIED_SPREAD: f64 = 0.3;
const GUESSED_SPREAD: f64 = 1.0;
/// The standard deviation of the logarithm of all demand together.
const LEVEL_SPREAD: f64 = 0.4;

/// A way to make a prior demand. One that uses the counts is made again when some of them are held out.
#[derive(Clone, Debug)]
pub(crate) enum PriorSource<'a> {
    /// The user's matrix, as it is.
    Supplied(&'a Demand),
    /// A gravity model of this shape, scaled to the counts.
    Gravity(&'a Demand),
    /// The best mix of a matrix and a gravity model. The kind says where the matrix comes from.
    Mixed { kind: PriorKind, matrix: &'a Demand, gravity: &'a Demand },
    /// The best mix of a gravity model and the least-squares estimate.
    LeastSquares { options: &'a GlsOptions, gravity: &'a Demand },
}

impl PriorSource<'_> {
    pub(super) fn kind(&self) -> PriorKind {
        match self {
            Self::Supplied(_) => PriorKind::Supplied,
            Self::Gravity(_) => PriorKind::Gravity,
            Self::Mixed { kind, .. } => *kind,
            Self::LeastSquares { .. } => PriorKind::LeastSquares,
        }
    }

    pub(super) fn demand(&self, network: &Network, counts: &[Option<f64>]) -> Result<Demand, Error> {
        match *self {
            Self::Supplied(matrix) => Ok(matrix.without_zeros()),
            Self::Gravity(shape) => scaled_to_counts(network, shape, counts),
            Self::Mixed { matrix, gravity, .. } => mixed(network, &matrix.without_zeros(), gravity, counts),
            Self::LeastSquares { options, gravity } => {
                mixed(network, &least_squares(network, &[counts.to_vec()], options)?.demand, gravity, counts)
            }
        }
    }

    /// The standard deviations that a fit starts with, and the range within which the counts may move the spread.
    pub(super) fn noise(&self) -> (Noise, [f64; 2]) {
        let (spread, range) = match self {
            Self::Supplied(_) => (SUPPLIED_SPREAD, [0.1, 1.2]),
            _ => (GUESSED_SPREAD, [0.6, 1.2]),
        };
        (Noise { count: spread, spread, level: LEVEL_SPREAD }, range)
    }
}

/// Scales a demand until its equilibrium carries as much traffic past the counters as they counted.
pub(crate) fn scaled_to_counts(network: &Network, shape: &Demand, counts: &[Option<f64>]) -> Result<Demand, Error> {
    let counted: f64 = counts.iter().flatten().sum();
    // Congestion moves the routes, so the scale is found in steps, starting from a light demand.
    let mean_count = counted / counts.iter().flatten().count().max(1) as f64;
    let mut demand = shape.scaled(mean_count / shape.total().max(f64::MIN_POSITIVE));
    for _ in 0..2 {
        let modelled: f64 = counted_flows(network, &demand, counts)?.iter().sum();
        if modelled > 0.0 {
            demand = demand.scaled(counted / modelled);
        }
    }
    Ok(demand)
}

/// The mix of `matrix` and a gravity model of that `shape` which fits the counts best.
fn mixed(network: &Network, matrix: &Demand, shape: &Demand, counts: &[Option<f64>]) -> Result<Demand, Error> {
    let gravity = scaled_to_counts(network, shape, counts)?;
    let (own, other) = (counted_flows(network, matrix, counts)?, counted_flows(network, &gravity, counts)?);
    let counts: Vec<f64> = counts.iter().flatten().copied().collect();
    // Both parts are scaled to carry the counted total, so only one share is left to choose, by least squares.
    let scale =
        Some(own.iter().sum::<f64>()).filter(|&sum| sum > 0.0).map_or(0.0, |sum| counts.iter().sum::<f64>() / sum);
    let away = |to: &[f64]| -> Vec<f64> { to.iter().zip(&own).map(|(to, own)| to - scale * own).collect() };
    let (to_gravity, to_counts) = (away(&other), away(&counts));
    let share = dot(&to_gravity, &to_counts) / dot(&to_gravity, &to_gravity).max(f64::MIN_POSITIVE);
    let share = share.clamp(MIN_GRAVITY_SHARE, 0.9);
    let parts = [matrix.scaled(scale * (1.0 - share)), gravity.scaled(share)];
    Ok(Demand::sum(&parts).without_zeros())
}

/// The flows on the counted links at a rough equilibrium of `demand`.
fn counted_flows(network: &Network, demand: &Demand, counts: &[Option<f64>]) -> Result<Vec<f64>, Error> {
    let mut assignment = Assignment::new(network, demand.without_zeros())?;
    assignment
        .solve(&LinkCosts::new(network, None), &SolverOptions { max_iterations: 10, ..SolverOptions::to_gap(1e-3) });
    Ok(assignment.flows().iter().zip(counts).filter_map(|(&flow, count)| count.map(|_| flow)).collect())
}
