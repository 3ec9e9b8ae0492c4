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
    /// Frank-Wolfe with directions that are conjugate to the last two. It takes over where routes do not fit into memory.
    Biconjugate,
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
    /// Whether the solve may end short of the gap once it is very slow, and its total cost has stopped changing.
    pub may_settle: bool,
}

impl Default for SolverOptions {
    fn default() -> Self {
        Self { may_settle: true, ..Self::to_gap(1e-10) }
    }
}

impl SolverOptions {
    /// The path-based method, to a gap that must be reached.
    pub const fn to_gap(gap: f64) -> Self {
        Self { algorithm: Algorithm::PathBased, gap, max_iterations: 2000, may_settle: false }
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
    /// True if the solve counts as converged short of the default gap, because it was very slow and its total cost had
    /// stopped changing.
    pub settled: bool,
    /// True if routes would not have fitted into memory, so that a link-based method was used instead.
    pub lacked_memory: bool,
}

impl Convergence {
    pub(super) fn new(gap: f64, iterations: u32, options: &SolverOptions, convex: bool) -> Self {
        let status = match gap {
            NO_GAP => Status::Failed,
            _ if gap <= options.gap => Status::Converged,
            _ if iterations >= options.max_iterations => Status::OutOfIterations,
            _ => Status::Stalled,
        };
        Self { gap, status, iterations, convex, settled: false, lacked_memory: false }
    }

    /// The same, as converged if the solve `has_settled` short of its gap.
    pub(super) fn or_settled(self, has_settled: bool) -> Self {
        if has_settled && !self.converged() { Self { status: Status::Converged, settled: true, ..self } } else { self }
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
        Self { convex: self.convex && other.convex, lacked_memory: self.lacked_memory || other.lacked_memory, ..worse }
    }
}

/// Reports the progress of a solve, which spans some shares of the whole, by how far its gap has fallen.
#[derive(Clone, Copy)]
pub(super) struct GapProgress(pub Option<[f64; 2]>);

impl GapProgress {
    /// Notes that the next search starts at this `gap`.
    pub fn at(self, gap: f64, target: f64) {
        let Some([start, end]) = self.0 else { return };
        let share =
            |gap: f64| start + (end - start) * (libm::log(gap.max(1e-20)) / libm::log(target.min(0.1))).clamp(0.0, 1.0);
        crate::progress::approach([share(gap), share(0.1 * gap)], 1.0);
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
