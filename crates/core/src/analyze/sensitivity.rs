//! The paper's sensitivity analysis: how Beckmann's objective V responds to each link's free-flow time and capacity.
//!
//! The equilibrium minimises V, so its derivatives need no new solve. They are checked against finite differences,
//! which do. V is not the total time: [`priorities`](super::priorities()) ranks links by that.

use crate::{
    assign::{Assignment, Convergence, LinkCosts, Solution, SolverOptions},
    model::{AssignmentProblem, Error, Link, LinkId, Progress},
    parallel,
};
use serde::{Deserialize, Serialize};

/// The paper's steps are this share of the smallest free-flow time and the smallest capacity.
const STEP_SHARE: f64 = 0.2;

/// How much V falls when one link is improved by the paper's step and the equilibrium is solved again.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct FiniteDifference {
    /// The gain from the shorter free-flow time.
    pub free_flow_time: f64,
    /// The gain from the larger capacity.
    pub capacity: f64,
}

/// One link's sensitivities.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct LinkSensitivity {
    /// ∂V/∂t⁰, by the paper's formula.
    pub d_free_flow_time: f64,
    /// ∂V/∂m, by the paper's formula.
    pub d_capacity: f64,
    /// `None` for a link that was not solved again.
    pub delta: Option<FiniteDifference>,
}

/// The sensitivities of all links.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sensitivity {
    /// V at the equilibrium.
    pub beckmann: f64,
    /// By how much free-flow times were cut.
    pub free_flow_time_step: f64,
    /// By how much capacities were raised.
    pub capacity_step: f64,
    /// Each link's sensitivities, in the network's order.
    pub links: Vec<LinkSensitivity>,
    /// The worst convergence of all solves.
    pub convergence: Convergence,
}

/// Computes the sensitivities of V by formula for every link, and by finite differences.
///
/// With `limit`, finite differences are taken only for that many of the top links by each formula.
pub fn sensitivity(
    problem: &AssignmentProblem,
    options: &SolverOptions,
    limit: Option<usize>,
    progress: Progress,
) -> Result<Sensitivity, Error> {
    let (AssignmentProblem { network, curve, .. }, demand) = (problem, &problem.demand);
    let mut base = Assignment::new(network, demand.without_zeros())?;
    let base_costs = LinkCosts::new(network, curve.as_ref());
    let mut convergence = base.solve(&base_costs, options);
    let beckmann = Solution::new(problem, (&base, base.traffic()), convergence, 0.0)?.beckmann;
    let mut links = by_formula(problem, base.flows());

    let step = |values: &mut dyn Iterator<Item = f64>| {
        STEP_SHARE * values.filter(|&v| v > 0.0).reduce(f64::min).unwrap_or(0.0)
    };
    let free_flow_time_step = step(&mut network.links.iter().map(|link| link.free_flow_time));
    let capacity_step = step(&mut network.links.iter().filter(|l| l.depends_on_capacity()).map(|link| link.capacity));

    let solve_again = |&index: &usize| {
        let mut worst = convergence;
        let mut gain = |change: &dyn Fn(&mut Link)| {
            let mut link = network.links[index].clone();
            change(&mut link);
            if link == network.links[index] {
                return 0.0;
            }
            let costs = base_costs.clone().with_link(network, curve.as_ref(), LinkId::new(index), &link);
            let mut changed = base.clone();
            worst = worst.or_worse(changed.solve(&costs, options));
            beckmann - changed.beckmann(&costs)
        };
        let free_flow_time = gain(&|link| {
            if link.free_flow_time > 0.0 {
                link.set_free_flow_time(link.free_flow_time - free_flow_time_step);
            }
        });
        let capacity = gain(&|link| {
            if link.depends_on_capacity() {
                link.capacity += capacity_step;
            }
        });
        (FiniteDifference { free_flow_time, capacity }, worst)
    };
    let chosen = largest(&links, limit);
    let batch = 8 * parallel::threads();
    let mut gaps = Vec::new();
    for (done, indices) in chosen.chunks(batch).enumerate() {
        progress((done * batch) as f64 / chosen.len() as f64);
        for (&index, (delta, reached)) in indices.iter().zip(parallel::map(indices, solve_again)) {
            links[index].delta = Some(delta);
            gaps.push(reached);
        }
    }
    convergence = gaps.into_iter().fold(convergence, Convergence::or_worse);
    Ok(Sensitivity { beckmann, free_flow_time_step, capacity_step, links, convergence })
}

/// Computes the derivatives of V. By the envelope theorem, they are those of the link's own integral at a fixed flow.
pub(super) fn by_formula(problem: &AssignmentProblem, flows: &[f64]) -> Vec<LinkSensitivity> {
    let per_capacity = problem.network.integral_per_capacity(problem.curve.as_ref(), flows);
    let per_free_flow_time = problem.network.time_per_free_flow_time(problem.curve.as_ref());
    let one = |(index, &flow): (usize, &f64)| LinkSensitivity {
        d_free_flow_time: per_free_flow_time[index].integral(flow),
        d_capacity: per_capacity[index],
        delta: None,
    };
    flows.iter().enumerate().map(one).collect()
}

fn largest(links: &[LinkSensitivity], limit: Option<usize>) -> Vec<usize> {
    let top = |size: fn(&LinkSensitivity) -> f64| {
        let mut order: Vec<usize> = (0..links.len()).collect();
        order.sort_by(|&a, &b| size(&links[b]).total_cmp(&size(&links[a])));
        order.truncate(limit.unwrap_or(usize::MAX));
        order
    };
    let mut chosen = [top(|link| link.d_free_flow_time), top(|link| -link.d_capacity)].concat();
    chosen.sort_unstable();
    chosen.dedup();
    chosen
}
