//! The loads of the system optimum, where classes differ in their time for each car equivalent.
//!
//! The objective is the sum of y g(x), for the total flow x and the weighted flow y. It is convex in the flow of any
//! one class, but not in those of all together. So every step is checked to lower it.

use super::{
    LinkCosts,
    graph::ArcId,
    loads::{ArcFlows, Direction, Loads, Reroute, backtrack},
};
use std::borrow::Cow;

pub(super) struct WeightedLoads<'a> {
    functions: &'a LinkCosts,
    flows: ArcFlows,
    /// Each arc's g, g' and g''.
    derivatives: Vec<[f64; 3]>,
}

impl WeightedLoads<'_> {
    #[inline]
    fn cost(&self, arc: usize, weight: f64) -> f64 {
        let [value, slope, _] = self.derivatives[arc];
        // Where a fitted curve dips, this can be negative, which a search for shortest routes cannot handle.
        (weight * value + self.flows.weighted[arc] * slope).max(0.0)
    }
}

impl<'a> Loads<'a> for WeightedLoads<'a> {
    fn new(functions: &'a LinkCosts, flows: ArcFlows) -> Self {
        let derivatives = flows.total.iter().enumerate().map(|(arc, &flow)| functions.derivatives(arc, flow)).collect();
        Self { functions, flows, derivatives }
    }

    fn into_flows(self) -> ArcFlows {
        self.flows
    }

    fn flows(&self) -> &[f64] {
        &self.flows.total
    }

    fn costs(&self, weight: f64) -> Cow<'_, [f64]> {
        (0..self.derivatives.len()).map(|arc| self.cost(arc, weight)).collect()
    }

    fn cost_and_slope(&self, arcs: &[ArcId], weight: f64) -> (f64, f64) {
        arcs.iter().fold((0.0, 0.0), |(cost, slope), &arc| {
            let [_, first, second] = self.derivatives[arc];
            (cost + self.cost(arc.index(), weight), slope + 2.0 * weight * first + self.flows.weighted[arc] * second)
        })
    }

    fn add(&mut self, arcs: &[ArcId], flow: f64, weight: f64) -> f64 {
        let mut total = 0.0;
        for arc in arcs.iter().map(|arc| arc.index()) {
            self.flows.total[arc] += flow;
            self.flows.weighted[arc] += weight * flow;
            self.derivatives[arc] = self.functions.derivatives(arc, self.flows.total[arc]);
            total += self.cost(arc, weight);
        }
        total
    }

    fn objective(&self, Reroute { from, to, .. }: Reroute) -> Option<f64> {
        Some(from.iter().chain(to).map(|&arc| self.flows.weighted[arc] * self.derivatives[arc][0]).sum())
    }

    fn line_search(&self, Direction { flows: rates, charge }: &Direction, longest: f64) -> f64 {
        let is_moving = |&arc: &usize| rates.total[arc] != 0.0 || rates.weighted[arc] != 0.0;
        let moving: Vec<usize> = (0..rates.total.len()).filter(is_moving).collect();
        // The objective after a step, and its first two derivatives along the direction.
        let after = |step: f64| {
            moving.iter().fold([charge * step, *charge, 0.0], |[value, slope, curvature], &arc| {
                let (dx, dy) = (rates.total[arc], rates.weighted[arc]);
                let y = self.flows.weighted[arc] + step * dy;
                let [g, first, second] = self.functions.derivatives(arc, self.flows.total[arc] + step * dx);
                [value + y * g, slope + dy * g + y * dx * first, curvature + dx * (2.0 * dy * first + y * dx * second)]
            })
        };
        let [before, slope, curvature] = after(0.0);
        let is_lower = |step: f64| after(step)[0] <= before * (1.0 + 16.0 * f64::EPSILON);
        backtrack([-slope, curvature], longest, |step| after(step)[1], is_lower)
    }
}
