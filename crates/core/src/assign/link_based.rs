//! The method of successive averages and the Frank-Wolfe method, which keep only link flows.
//!
//! Each iteration loads all trips on their shortest routes, and moves the flows a part of the way towards that load.
//! Successive averages, which the paper uses, moves 1/k of the way in iteration k. Frank-Wolfe moves as far as lowers
//! Beckmann's objective. Both converge slowly, and are kept for comparison and teaching.

use super::{
    Algorithm, AllOrNothing, Assignment, Convergence, LinkCosts, SolverOptions,
    class_costs::ClassCosts,
    convergence::{NO_GAP, relative_gap},
    loads::{ArcLoads, Loads},
    weighted_loads::WeightedLoads,
};
use crate::{
    math::dot,
    model::{Demand, Network},
};

/// Solves until the gap is small enough or the iterations run out. It sets the flows of `assignment`, which is on
/// `network`, and gives it no routes. Flows by class that it has already are the start.
pub(super) fn solve(
    network: &Network,
    assignment: &mut Assignment,
    costs: &LinkCosts,
    options: &SolverOptions,
) -> Convergence {
    let costs = &assignment.class_costs(costs);
    let (flows, convergence) = match costs.is_weighted {
        true => solve_with::<WeightedLoads>(network, assignment, costs, options),
        false => solve_with::<ArcLoads>(network, assignment, costs, options),
    };
    assignment.flows = assignment.graph().on_links(assignment.joined(&flows, false).total);
    if !assignment.class_flows.is_empty() {
        assignment.class_flows = flows;
    }
    convergence
}

/// Returns the flow that each class routes over each arc.
fn solve_with<'a, L: Loads<'a>>(
    network: &Network,
    assignment: &Assignment,
    costs: &'a ClassCosts,
    options: &SolverOptions,
) -> (Vec<Vec<f64>>, Convergence) {
    let classes = &*assignment.classes;
    let demands: Vec<Demand> = match &assignment.class_pairs[..] {
        [] => vec![assignment.demand.clone()],
        by_class => by_class.iter().map(|pairs| Demand::new(pairs.iter().copied())).collect(),
    };
    let costs_at = |flows: &[Vec<f64>]| -> Vec<Vec<f64>> {
        let loads = L::new(&costs.functions, assignment.joined(flows, costs.is_weighted));
        let seen = |class: usize| costs.seen_by(classes, class, loads.costs(costs.profile(class).weight)).into_owned();
        (0..classes.len()).map(seen).collect()
    };
    let mut shortest = vec![AllOrNothing::new(network); classes.len()];
    let mut load = |costs: &[Vec<f64>]| -> Vec<Vec<f64>> {
        shortest
            .iter_mut()
            .zip(costs)
            .zip(&demands)
            .map(|((own, costs), demand)| own.load_arcs(costs, demand))
            .collect()
    };
    // The optimum of unlike classes may be only local, so it goes on from the equilibrium.
    let mut flows = if costs.is_weighted { assignment.class_flows.clone() } else { load(&costs_at(&[])) };
    let mut iterations = 1;
    loop {
        let current_costs = costs_at(&flows);
        let target = load(&current_costs);
        let gap_of = |class: usize| {
            relative_gap(dot(&flows[class], &current_costs[class]), dot(&target[class], &current_costs[class]))
        };
        let gap = (0..classes.len()).map(gap_of).fold(0.0, f64::max);
        if gap <= options.gap || gap == NO_GAP || iterations >= options.max_iterations {
            return (flows, Convergence::new(gap, iterations, options, costs.is_convex()));
        }
        iterations += 1;
        let moved = |step: f64| -> Vec<Vec<f64>> {
            let of_class = |(x, y): (&Vec<f64>, &Vec<f64>)| x.iter().zip(y).map(|(x, y)| x + step * (y - x)).collect();
            flows.iter().zip(&target).map(of_class).collect()
        };
        let slope = |step: f64| -> f64 {
            let arcs = flows.iter().flatten().zip(target.iter().flatten());
            arcs.zip(costs_at(&moved(step)).iter().flatten()).map(|((x, y), cost)| (y - x) * cost).sum()
        };
        let step = match options.algorithm {
            Algorithm::FrankWolfe => line_search(slope),
            _ => 1.0 / f64::from(iterations),
        };
        flows = moved(step);
    }
}

/// The step up to 1 at which the objective stops falling, by bisection on its `slope`.
fn line_search(slope: impl Fn(f64) -> f64) -> f64 {
    if slope(1.0) <= 0.0 {
        return 1.0;
    }
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..48 {
        let middle = (low + high) / 2.0;
        if slope(middle) < 0.0 { low = middle } else { high = middle }
    }
    (low + high) / 2.0
}
