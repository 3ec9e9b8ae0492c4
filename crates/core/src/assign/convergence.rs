//! How to solve, when to stop, and how far a solve got.

use crate::math::Status;
use serde::{Deserialize, Serialize};

/// A method for solving an assignment problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Algorithm {
    /// Newton steps between routes; the only one that reaches tight gaps.
    PathBased,
    /// The paper's method of successive averages.
    SuccessiveAverages,
    /// Frank-Wolfe with an exact line search.
    FrankWolfe,
}

/// How to solve and when to stop.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SolverOptions {
    /// The method. An [`Assignment`](super::Assignment) is always path-based.
    pub algorithm: Algorithm,
    /// The relative gap to reach. That is the total cost over the cost if every trip took a shortest route, less 1,
    /// and it is zero at equilibrium.
    pub gap: f64,
    /// The largest number of iterations. Each has one search for shortest routes.
    pub max_iterations: u32,
}

impl Default for SolverOptions {
    fn default() -> Self {
        Self { algorithm: Algorithm::PathBased, gap: 1e-10, max_iterations: 2000 }
    }
}

impl SolverOptions {
    /// The defaults, with another gap.
    pub fn to_gap(gap: f64) -> Self {
        Self { gap, ..Self::default() }
    }
}

/// How far a solve got.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Convergence {
    /// The relative gap reached.
    pub gap: f64,
    /// Whether that is within the gap asked for, and if not, why the solver stopped.
    pub status: Status,
    /// The number of iterations that it took.
    pub iterations: u32,
    /// False if some cost falls as flow grows, or for the optimum of classes that differ in their time for each car
    /// equivalent. The solution may then be only a local one.
    pub convex: bool,
}

impl Convergence {
    pub(super) fn new(gap: f64, iterations: u32, options: &SolverOptions, convex: bool) -> Self {
        let status = match gap {
            NO_GAP => Status::Failed,
            _ if gap <= options.gap => Status::Converged,
            _ if iterations >= options.max_iterations => Status::OutOfIterations,
            _ => Status::Stalled,
        };
        Self { gap, status, iterations, convex }
    }

    /// Whether the solve reached the gap that was asked for.
    pub fn converged(&self) -> bool {
        self.status.is_converged()
    }

    /// What a user can do about a solve that did not converge, as a sentence without its full stop.
    pub fn remedy(&self) -> String {
        // Suggest the next power of ten with some room, since a solve that aims at another gap takes different steps.
        let wider = libm::log10(2.0 * self.gap).ceil().clamp(-15.0, 0.0);
        match self.status {
            Status::Converged | Status::OutOfIterations => "Allow more iterations or a wider gap".to_owned(),
            Status::Stalled => format!("Ask for a relative gap of 1e{wider} or wider"),
            Status::Failed => {
                "Check that demand and capacity are in the same unit, and check the curves' powers".to_owned()
            }
        }
    }

    /// Whichever of two solves ended further from its solution.
    #[must_use]
    pub fn or_worse(self, other: Self) -> Self {
        let worse = if (other.status, other.gap) > (self.status, self.gap) { other } else { self };
        Self { convex: self.convex && other.convex, ..worse }
    }
}

/// The value that stands in for the gap when the costs are not finite.
pub(super) const NO_GAP: f64 = f64::MAX;

pub(super) fn relative_gap(total_cost: f64, shortest_cost: f64) -> f64 {
    match (total_cost, shortest_cost) {
        (total, shortest) if !total.is_finite() || shortest.is_nan() => NO_GAP,
        (total, shortest) if shortest > 0.0 => (total / shortest - 1.0).max(0.0),
        // Every trip has a route that costs nothing, so any cost at all is excess.
        (total, _) => f64::from(total > 0.0),
    }
}
