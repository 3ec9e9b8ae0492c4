//! The mixed equilibrium of drivers who share the roads, but of whom some minimise their own cost and others the total.
//!
//! There is no objective that both groups minimise together. So they take turns: each equalises the costs of its own
//! routes while the flow of the other is held fixed. This is known as the diagonalisation method.

use super::{
    Assignment, Convergence, LinkCosts, SolverOptions,
    class_costs::ClassCosts,
    convergence::NO_GAP,
    loads::{ArcFlows, ArcLoads, Loads},
    routes::{SearchAims, SearchBuffers},
    segment_pairs::SegmentPairs,
    weighted_loads::WeightedLoads,
};

/// The most turns that each group takes between two searches for new routes.
const MAX_TURNS: u32 = 30;
/// A solve has stalled after this many searches without a better gap.
const STALL_ITERATIONS: u32 = 100;

/// Solves until the first of `groups` can do no better under `costs`, and the second under their marginal costs.
///
/// The groups must be on the same network, and each must have been solved before, alone or with the other. The gap is
/// the larger of their gaps.
pub fn solve_mixed(groups: &mut [Assignment; 2], costs: &LinkCosts, options: &SolverOptions) -> Convergence {
    let marginal = costs.marginal();
    let cooperative = groups[1].class_costs(&marginal);
    let selfish = ClassCosts::with_weights(&groups[0].classes, groups[0].graph(), costs, cooperative.is_weighted);
    match cooperative.is_weighted {
        true => take_turns::<WeightedLoads>(groups, [&selfish, &cooperative], options),
        false => take_turns::<ArcLoads>(groups, [&selfish, &cooperative], options),
    }
}

fn take_turns<'a, Cooperative: Loads<'a>>(
    [selfish, cooperative]: &mut [Assignment; 2],
    costs: [&'a ClassCosts; 2],
    options: &SolverOptions,
) -> Convergence {
    let mut segment_pairs = [(); 2].map(|()| SegmentPairs::new(selfish.graph().arc_count()));
    let mut buffers = [&*selfish, &*cooperative].map(|group| SearchBuffers::new(&group.contracted));
    let selfish_loads = |joint: ArcFlows| ArcLoads::new(&costs[0].functions, joint);
    let cooperative_loads = |joint: ArcFlows| Cooperative::new(&costs[1].functions, joint);
    let (mut best_gap, mut best_iteration, mut iterations) = (f64::INFINITY, 0, 0);
    loop {
        iterations += 1;
        // Add up the joint flow, and let each group search for shorter routes under its own costs of it.
        let [mut joint, other] = [&*selfish, &*cooperative].map(|group| group.arc_flows(costs[1].is_weighted));
        joint.total.iter_mut().zip(other.total).for_each(|(sum, flow)| *sum += flow);
        joint.weighted.iter_mut().zip(other.weighted).for_each(|(sum, flow)| *sum += flow);
        let aims = SearchAims { measures_excess: true, least_saving: 0.0 };
        let found = [
            selfish.search(costs[0], &selfish_loads(joint.clone()), aims, &mut buffers[0]),
            cooperative.search(costs[1], &cooperative_loads(joint.clone()), aims, &mut buffers[1]),
        ];
        let gap = found[0].gap.max(found[1].gap);
        if gap < best_gap {
            (best_gap, best_iteration) = (gap, iterations);
        }
        if gap <= options.gap
            || gap == NO_GAP
            || iterations >= options.max_iterations
            || iterations > best_iteration + STALL_ITERATIONS
        {
            selfish.record_flows();
            cooperative.record_flows();
            return Convergence::new(gap, iterations, options, costs.iter().all(|costs| costs.is_convex()));
        }
        // The groups take turns until neither moves any flow.
        segment_pairs[0].gather(&selfish.origins, costs[0], 0.0);
        segment_pairs[1].gather(&cooperative.origins, costs[1], 0.0);
        let share = (0.1 * gap.min(1.0)).max(0.2 * options.gap);
        let targets = found.map(|group| share * group.total * group.least_share);
        for _ in 0..MAX_TURNS {
            let mut loads = selfish_loads(joint.clone());
            segment_pairs[0].equalise(&mut selfish.origins, &mut loads, targets[0]);
            let moved = loads.flows() != joint.total;
            let mut loads = cooperative_loads(loads.into_flows());
            segment_pairs[1].equalise(&mut cooperative.origins, &mut loads, targets[1]);
            let before = std::mem::replace(&mut joint, loads.into_flows());
            if !moved && before == joint {
                break;
            }
        }
    }
}
