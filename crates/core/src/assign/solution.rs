//! Solves an assignment problem in one call, and reports its flows and costs.

use super::{Algorithm, Assignment, ClassFlows, Convergence, LinkCosts, SolverOptions, Traffic, link_based};
use crate::model::{AssignmentProblem, Error};
use serde::{Deserialize, Serialize};
use web_time::Instant;

/// What the choice of routes minimises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Objective {
    /// Each driver's own cost, which gives Wardrop's user equilibrium.
    User,
    /// The total cost, which gives the system optimum.
    System,
}

/// Flows and what they cost.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Solution {
    /// The flow on each link, in car equivalents.
    pub flows: Vec<f64>,
    /// The traffic of each class, as [`Traffic::classes`] has it.
    pub classes: Vec<ClassFlows>,
    /// The travel time on each link.
    pub times: Vec<f64>,
    /// The sum of all vehicles' own times.
    pub total_time: f64,
    /// The total time plus the weighted tolls and distance. It equals `total_time` if the network gives those no
    /// weight.
    pub total_cost: f64,
    /// Beckmann's objective at these flows, weights included.
    pub beckmann: f64,
    /// How far the solve got.
    pub convergence: Convergence,
    /// The time spent solving.
    pub seconds: f64,
}

impl Solution {
    /// Computes the costs of the `traffic` that `solved` has on `problem`. Fails if they are too large to represent.
    pub(crate) fn new(
        problem: &AssignmentProblem,
        (solved, traffic): (&Assignment, Traffic),
        convergence: Convergence,
        seconds: f64,
    ) -> Result<Self, Error> {
        let times = LinkCosts::times(&problem.network, problem.curve.as_ref());
        let costs = LinkCosts::new(&problem.network, problem.curve.as_ref());
        let (total_cost, beckmann) = (solved.total_cost(&costs), solved.beckmann(&costs));
        if !(total_cost + beckmann).is_finite() {
            return Err(Error::numerical(
                "Travel times grow too large to compute with",
                "Check that demand and capacity are in the same unit, and check the curves' powers",
            ));
        }
        let total_time = traffic.total_time(&problem.network, &times);
        let total_cost =
            if traffic.classes.is_empty() { total_cost } else { traffic.total_cost(&problem.network, &times) };
        let Traffic { flows, classes } = traffic;
        Ok(Self { times: times.at(&flows), flows, classes, total_time, total_cost, beckmann, convergence, seconds })
    }

    /// Its flows, with those of the classes.
    pub fn traffic(&self) -> Traffic {
        Traffic { flows: self.flows.clone(), classes: self.classes.clone() }
    }
}

/// The equilibrium beside the optimum.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PriceOfAnarchy {
    /// The price of anarchy: the equilibrium's total cost over the optimum's.
    pub poa: f64,
    /// The user equilibrium.
    pub user: Solution,
    /// The system optimum.
    pub system: Solution,
}

/// A ratio of total costs; 1 when nothing costs anything.
pub(crate) fn ratio(cost: f64, optimum: f64) -> f64 {
    if optimum > 0.0 { cost / optimum } else { 1.0 }
}

/// Solves one problem, and keeps the routes of one objective as the start for the next.
struct Solver<'a> {
    problem: &'a AssignmentProblem,
    options: &'a SolverOptions,
    costs: LinkCosts,
    routes: Option<Assignment>,
}

impl<'a> Solver<'a> {
    fn new(problem: &'a AssignmentProblem, options: &'a SolverOptions) -> Self {
        Self { problem, options, costs: LinkCosts::new(&problem.network, problem.curve.as_ref()), routes: None }
    }

    fn solve(&mut self, objective: Objective) -> Result<Solution, Error> {
        let (started, network, options) = (Instant::now(), &self.problem.network, self.options);
        let marginal = (objective == Objective::System).then(|| self.costs.marginal());
        let costs = marginal.as_ref().unwrap_or(&self.costs);
        let is_path_based = options.algorithm == Algorithm::PathBased;
        let run = |routes: &mut Assignment, costs: &LinkCosts, options: &SolverOptions| match is_path_based {
            true => routes.solve(costs, options),
            false => link_based::solve(network, routes, costs, options),
        };
        let routes = match &mut self.routes {
            Some(routes) => routes,
            None => {
                let routes = self.routes.insert(Assignment::new(network, self.problem.demand.without_zeros())?);
                // The optimum may be only local. Starting from the equilibrium makes sure that it is no worse than
                // that.
                if marginal.is_some() && (!costs.is_monotone() || network.has_unlike_classes()) {
                    run(routes, &self.costs, options);
                }
                routes
            }
        };
        let mut convergence = run(routes, costs, options);
        let mut traffic = routes.traffic();
        // Sharing the routes moves excess cost between the classes, so one may miss the gap again.
        for tighter in [0.1, 0.01, 0.0].into_iter().filter(|_| is_path_based && network.classes.len() > 1) {
            let gap;
            (traffic, gap) = routes.proportional(costs, convergence.gap).traffic();
            if gap <= options.gap || !convergence.converged() || tighter == 0.0 {
                convergence =
                    Convergence::new(gap.max(convergence.gap), convergence.iterations, options, convergence.convex);
                break;
            }
            let left = options.max_iterations.saturating_sub(convergence.iterations);
            let more =
                routes.solve(costs, &SolverOptions { gap: tighter * options.gap, max_iterations: left, ..*options });
            convergence = Convergence::new(more.gap, convergence.iterations + more.iterations, options, more.convex);
        }
        Solution::new(self.problem, (routes, traffic), convergence, started.elapsed().as_secs_f64())
    }
}

/// Solves the user equilibrium or the system optimum of `problem`.
pub fn solve(problem: &AssignmentProblem, objective: Objective, options: &SolverOptions) -> Result<Solution, Error> {
    Solver::new(problem, options).solve(objective)
}

/// Solves the equilibrium and the optimum of `problem`, and returns them with the ratio of their total costs.
pub fn price_of_anarchy(problem: &AssignmentProblem, options: &SolverOptions) -> Result<PriceOfAnarchy, Error> {
    let mut solver = Solver::new(problem, options);
    let (user, system) = (solver.solve(Objective::User)?, solver.solve(Objective::System)?);
    Ok(PriceOfAnarchy { poa: ratio(user.total_cost, system.total_cost), user, system })
}
