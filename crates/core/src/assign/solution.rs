//! Solves an assignment problem in one call, and reports its flows and costs.

use super::{
    Algorithm, Assignment, ClassFlows, Convergence, LinkCosts, SolveSize, SolverOptions, Traffic,
    convergence::GapProgress, link_based,
};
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
    /// Whether the path-based method was asked for, and its routes do not fit.
    lacks_memory: bool,
}

impl<'a> Solver<'a> {
    fn new(problem: &'a AssignmentProblem, options: &'a SolverOptions) -> Self {
        Self {
            problem,
            options,
            costs: LinkCosts::new(&problem.network, problem.curve.as_ref()),
            routes: None,
            lacks_memory: false,
        }
    }

    /// Solves one objective, which spans these `shares` of the progress.
    fn solve(&mut self, objective: Objective, shares: [f64; 2]) -> Result<Solution, Error> {
        let (started, network) = (Instant::now(), &self.problem.network);
        let marginal = (objective == Objective::System).then(|| self.costs.marginal());
        let mut routes = match self.routes.take() {
            Some(routes) => routes,
            None => self.start(marginal.as_ref())?,
        };
        let (costs, options) = (marginal.as_ref().unwrap_or(&self.costs), &self.options);
        let mut convergence = self.run(&mut routes, costs, GapProgress(Some(shares)));
        if routes.is_too_large() {
            drop(routes);
            self.lacks_memory = true;
            return self.solve(objective, shares);
        }
        let mut traffic = routes.traffic();
        // Sharing the routes moves excess cost between the classes, so one may miss the gap again.
        for tighter in [0.1, 0.01, 0.0].into_iter().filter(|_| self.keeps_routes() && network.classes.len() > 1) {
            let gap;
            (traffic, gap) = routes.proportional(costs, convergence.gap).traffic();
            if gap <= options.gap || !convergence.converged() || convergence.settled || tighter == 0.0 {
                let Convergence { iterations, convex, settled, .. } = convergence;
                convergence =
                    Convergence::new(gap.max(convergence.gap), iterations, options, convex).or_settled(settled);
                break;
            }
            let left = options.max_iterations.saturating_sub(convergence.iterations);
            let more =
                routes.solve(costs, &SolverOptions { gap: tighter * options.gap, max_iterations: left, ..**options });
            convergence = Convergence::new(more.gap, convergence.iterations + more.iterations, options, more.convex)
                .or_settled(more.settled);
        }
        let convergence = Convergence { lacked_memory: self.lacks_memory, ..convergence };
        Solution::new(self.problem, (self.routes.insert(routes), traffic), convergence, started.elapsed().as_secs_f64())
    }

    /// Chooses the method by the size of the problem, and prepares to solve. `marginal` are the optimum's costs, if that
    /// comes first.
    fn start(&mut self, marginal: Option<&LinkCosts>) -> Result<Assignment, Error> {
        let AssignmentProblem { network, demand, .. } = self.problem;
        let size = SolveSize::of(network, demand);
        size.check_demand()?;
        self.lacks_memory |= self.keeps_routes() && size.check_routes(1.0, "").is_err();
        let mut routes = Assignment::of_any_size(network, demand.without_zeros())?;
        // The optimum may be only local. Starting from the equilibrium makes sure that it is no worse than that.
        if marginal.is_some_and(|costs| !costs.is_monotone() || network.has_unlike_classes()) {
            self.run(&mut routes, &self.costs, GapProgress(None));
        }
        Ok(routes)
    }

    fn keeps_routes(&self) -> bool {
        self.options.algorithm == Algorithm::PathBased && !self.lacks_memory
    }

    fn run(&self, routes: &mut Assignment, costs: &LinkCosts, progress: GapProgress) -> Convergence {
        if self.keeps_routes() {
            return routes.solve_watched(costs, self.options, progress);
        }
        let algorithm = if self.lacks_memory { Algorithm::Biconjugate } else { self.options.algorithm };
        link_based::solve(
            &self.problem.network,
            routes,
            costs,
            (&SolverOptions { algorithm, ..*self.options }, progress),
        )
    }
}

/// Solves the user equilibrium or the system optimum of `problem`.
pub fn solve(problem: &AssignmentProblem, objective: Objective, options: &SolverOptions) -> Result<Solution, Error> {
    Solver::new(problem, options).solve(objective, [0.0, 1.0])
}

/// Solves the equilibrium and the optimum of `problem`, and returns them with the ratio of their total costs.
pub fn price_of_anarchy(problem: &AssignmentProblem, options: &SolverOptions) -> Result<PriceOfAnarchy, Error> {
    price_of_anarchy_from(problem, None, options)
}

/// The same, starting from `routes` if there are any. They must be for the problem's network and demand.
pub(crate) fn price_of_anarchy_from(
    problem: &AssignmentProblem,
    routes: Option<Assignment>,
    options: &SolverOptions,
) -> Result<PriceOfAnarchy, Error> {
    // Routes come from a fit, which has taken the first part of the progress.
    let start = if routes.is_some() { 0.4 } else { 0.0 };
    let (mut solver, middle) = (Solver { routes, ..Solver::new(problem, options) }, start + 0.45 * (1.0 - start));
    let (user, system) =
        (solver.solve(Objective::User, [start, middle])?, solver.solve(Objective::System, [middle, 1.0])?);
    Ok(PriceOfAnarchy { poa: ratio(user.total_cost, system.total_cost), user, system })
}
