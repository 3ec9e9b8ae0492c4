//! The method of successive averages and the Frank-Wolfe method, which keep only link flows.
//!
//! Each iteration loads all trips on their shortest routes, and moves the flows a part of the way towards that load.
//! Successive averages, which the paper uses, moves 1/k of the way in iteration k. Frank-Wolfe moves as far as lowers
//! Beckmann's objective. Both converge slowly, and are kept for comparison and teaching.
//!
//! The biconjugate method of Mitradjieva and Lindberg (Transportation Science 47, 2013) mixes that load with the last two
//! targets, so that it does not undo their steps. It reaches a gap of 1e-4 in memory that does not grow with the routes.

use super::{
    Algorithm, AllOrNothing, Assignment, Convergence, LinkCosts, SolverOptions,
    class_costs::ClassCosts,
    convergence::{GapProgress, NO_GAP, relative_gap},
    graph::ArcId,
    loads::{ArcLoads, Loads},
    settling::Settling,
    weighted_loads::WeightedLoads,
};
use crate::{math::dot, model::Network};

/// A solve may settle once its total cost is certain to this share. These methods would take hours to do better.
const SETTLED: f64 = 5e-5;

/// The flow that each class routes over each arc.
type ClassFlows = Vec<Vec<f64>>;

/// Solves until the gap is small enough or the iterations run out. It sets the flows of `assignment`, which is on
/// `network`, and gives it no routes. Flows by class that it has already are the start.
pub(super) fn solve(
    network: &Network,
    assignment: &mut Assignment,
    costs: &LinkCosts,
    (options, progress): (&SolverOptions, GapProgress),
) -> Convergence {
    let costs = &assignment.class_costs(costs);
    let (flows, convergence) = match costs.is_weighted {
        true => solve_with::<WeightedLoads>(network, assignment, costs, (options, progress)),
        false => solve_with::<ArcLoads>(network, assignment, costs, (options, progress)),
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
    (options, progress): (&SolverOptions, GapProgress),
) -> (Vec<Vec<f64>>, Convergence) {
    let classes = &*assignment.classes;
    let aim = if options.may_settle { SETTLED } else { options.gap };
    progress.at(1.0, aim);
    let pairs_of = |class: usize| assignment.class_pairs.get(class).map_or(assignment.demand.pairs(), |own| own);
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
            .enumerate()
            .map(|(class, (own, costs))| own.load_arcs(costs, pairs_of(class)))
            .collect()
    };
    // The optimum of unlike classes may be only local, so it goes on from the equilibrium.
    let mut flows = if costs.is_weighted { assignment.class_flows.clone() } else { load(&costs_at(&[])) };
    let (mut iterations, mut settling, mut targets) = (1, Settling::new(options, SETTLED), LastTargets::default());
    loop {
        let current_costs = costs_at(&flows);
        let mut target = load(&current_costs);
        let gap_of = |class: usize| {
            relative_gap(dot(&flows[class], &current_costs[class]), dot(&target[class], &current_costs[class]))
        };
        let gap = (0..classes.len()).map(gap_of).fold(0.0, f64::max);
        let paid =
            |flows: &ClassFlows| flows.iter().zip(&current_costs).map(|(own, costs)| dot(own, costs)).sum::<f64>();
        let has_settled = options.algorithm == Algorithm::Biconjugate && settling.has_settled(gap, paid(&flows));
        if gap <= options.gap || gap == NO_GAP || iterations >= options.max_iterations || has_settled {
            return (flows, Convergence::new(gap, iterations, options, costs.is_convex()).or_settled(has_settled));
        }
        progress.at(gap, aim);
        iterations += 1;
        if options.algorithm == Algorithm::Biconjugate {
            let loads = L::new(&costs.functions, assignment.joined(&flows, costs.is_weighted));
            let slopes: Vec<f64> =
                (0..loads.flows().len()).map(|arc| loads.cost_and_slope(&[ArcId::new(arc)], 1.0).1).collect();
            target = Some(targets.mixed(&target, &flows, &slopes))
                .filter(|mixed| paid(mixed) < paid(&flows))
                .unwrap_or(target);
        }
        let moved = |step: f64| -> Vec<Vec<f64>> {
            let of_class = |(x, y): (&Vec<f64>, &Vec<f64>)| x.iter().zip(y).map(|(x, y)| x + step * (y - x)).collect();
            flows.iter().zip(&target).map(of_class).collect()
        };
        let slope = |step: f64| -> f64 {
            let arcs = flows.iter().flatten().zip(target.iter().flatten());
            arcs.zip(costs_at(&moved(step)).iter().flatten()).map(|((x, y), cost)| (y - x) * cost).sum()
        };
        let step = match options.algorithm {
            Algorithm::SuccessiveAverages => 1.0 / f64::from(iterations),
            _ => line_search(slope),
        };
        flows = moved(step);
        targets.push(target, step);
    }
}

/// The last two targets, the latest first, and the step that was taken towards the latest.
#[derive(Default)]
struct LastTargets {
    targets: Vec<ClassFlows>,
    step: f64,
}

impl LastTargets {
    fn push(&mut self, target: ClassFlows, step: f64) {
        self.targets.insert(0, target);
        // After a whole step there is no direction left to be conjugate to.
        self.targets.truncate(if step < 0.999 { 2 } else { 0 });
        self.step = step;
    }

    /// Mixes the all-or-nothing `load` with these targets, so that the way there from `flows` is conjugate to the ways
    /// to them, where the arcs' costs have these `slopes`.
    fn mixed(&self, load: &ClassFlows, flows: &ClassFlows, slopes: &[f64]) -> ClassFlows {
        let (Some(last), Some(earlier)) = (self.targets.first(), self.targets.last()) else { return load.clone() };
        let way = |target: &ClassFlows| -> Vec<f64> {
            (0..slopes.len()).map(|arc| target.iter().zip(flows).map(|(to, from)| to[arc] - from[arc]).sum()).collect()
        };
        let product =
            |a: &[f64], b: &[f64]| a.iter().zip(b).zip(slopes).map(|((a, b), slope)| a * b * slope).sum::<f64>();
        let weight = |value: f64| if value.is_finite() { value.max(0.0) } else { 0.0 };
        let ([new, one, two], step) = ([load, last, earlier].map(way), self.step);
        let before: Vec<f64> = one.iter().zip(&two).map(|(one, two)| step * one + (1.0 - step) * two).collect();
        let of_earlier = weight(-product(&before, &new) / (product(&before, &two) - product(&before, &one)));
        let of_last = weight(-product(&one, &new) / product(&one, &one) + of_earlier * step / (1.0 - step));
        let mix = |class: usize, arc: usize| {
            (load[class][arc] + of_last * last[class][arc] + of_earlier * earlier[class][arc])
                / (1.0 + of_last + of_earlier)
        };
        (0..load.len()).map(|class| (0..slopes.len()).map(|arc| mix(class, arc)).collect()).collect()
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
