//! The price of anarchy of one of many models, to about a hundredth of its loss.

use super::{Assignment, LinkCosts, SolverOptions, ratio};
use crate::{math::Status, model::Demand};

/// The gap is this share of the loss, within these bounds.
const GAP_PER_LOSS: f64 = 2e-3;
const GAPS: [f64; 2] = [2e-7, 1e-4];

/// The routes of an equilibrium and of its optimum.
#[derive(Clone)]
pub(crate) struct RoughAnarchy {
    user: Assignment,
    system: Option<Assignment>,
}

impl RoughAnarchy {
    /// Starts from routes that may be unsolved.
    pub fn new(user: Assignment) -> Self {
        Self { user, system: None }
    }

    /// The same routes for a similar `demand` of the same pairs. Starting from them about halves the work of its solve.
    pub fn with_demand(&self, demand: &Demand) -> Self {
        let mut other = self.clone();
        other.system.iter_mut().chain([&mut other.user]).for_each(|routes| routes.set_demand(demand.clone()));
        other
    }

    /// The routes of the optimum, once it is solved.
    pub fn into_optimum(self) -> Assignment {
        self.system.unwrap_or(self.user)
    }

    /// Returns the price of anarchy under `costs`, and how its solves ended. `expected` is a guess at it.
    ///
    /// A solve that misses its gap continues under the `fallback`, so that advice to change those options works here too.
    pub fn solve(&mut self, costs: &LinkCosts, expected: Option<f64>, fallback: &SolverOptions) -> (f64, Status) {
        let gap_for = |poa: f64| (GAP_PER_LOSS * (poa - 1.0)).clamp(GAPS[0], GAPS[1]);
        let (marginal, mut gap) = (costs.marginal(), expected.map_or(GAPS[1], gap_for));
        loop {
            let mut status = Status::Converged;
            let mut total = |routes: &mut Assignment, objective: &LinkCosts| {
                if !routes.follow(objective, gap).is_converged() {
                    status = status.max(
                        routes.solve(objective, &SolverOptions { gap: fallback.gap.max(gap), ..*fallback }).status,
                    );
                }
                routes.total_cost(costs)
            };
            let user = total(&mut self.user, costs);
            let system = total(self.system.get_or_insert_with(|| self.user.clone()), &marginal);
            // Within the gap, the equilibrium can come out a little cheaper than the optimum.
            let poa = ratio(user, system).max(1.0);
            if 3.0 * gap_for(poa) >= gap || !status.is_converged() || !(user + system).is_finite() {
                return (poa, status.if_finite(user + system));
            }
            gap = gap_for(poa);
        }
    }

    /// The price of anarchy under `costs`, or `None` if a solve does not converge.
    pub fn converged(&mut self, costs: &LinkCosts) -> Option<f64> {
        let (poa, status) = self.solve(costs, None, &SolverOptions::default());
        status.is_converged().then_some(poa)
    }
}
