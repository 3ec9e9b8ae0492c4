//! The flow on each arc with its cost and slope, which are updated as the solver moves flow.

use super::{LinkCosts, graph::ArcId};
use std::borrow::Cow;

/// A step is halved at most this often before it is given up.
const MAX_HALVINGS: u32 = 60;
/// If an arc's flow changes by less than this share, its cost is updated along its tangent and not evaluated again.
const MAX_TANGENT_CHANGE: f64 = 0.01;

/// The flow on each arc, in car equivalents.
#[derive(Clone, Default, PartialEq)]
pub(super) struct ArcFlows {
    pub total: Vec<f64>,
    /// Each class's flow times its weight, added up. It is empty unless the weights matter.
    pub weighted: Vec<f64>,
}

/// A way to move the flow of some classes from one list of arcs to another.
#[derive(Clone, Copy)]
pub(super) struct Reroute<'a> {
    pub from: &'a [ArcId],
    pub to: &'a [ArcId],
    /// How much more these classes are charged on the new arcs.
    pub charge: f64,
    /// Their time for each car equivalent.
    pub weight: f64,
}

/// A change in the flows of all arcs.
pub(super) struct Direction {
    pub flows: ArcFlows,
    /// The change in all charges together.
    pub charge: f64,
}

/// Flows with the costs that they cause. Costs are those of a class with the given `weight`, before its charges.
pub(super) trait Loads<'a> {
    fn new(functions: &'a LinkCosts, flows: ArcFlows) -> Self;

    fn into_flows(self) -> ArcFlows;

    fn flows(&self) -> &[f64];

    /// The cost of each arc.
    fn costs(&self, weight: f64) -> Cow<'_, [f64]>;

    /// The cost of `arcs` together, and its derivative.
    fn cost_and_slope(&self, arcs: &[ArcId], weight: f64) -> (f64, f64);

    /// Adds `flow` to each of `arcs`, and returns their new cost.
    fn add(&mut self, arcs: &[ArcId], flow: f64, weight: f64) -> f64;

    /// The part of the objective that lies on the arcs of `reroute`, or `None` if a step cannot raise it unnoticed.
    fn objective(&self, reroute: Reroute) -> Option<f64>;

    /// Returns a step of at most `longest` along `direction` that lowers the objective, or 0 if none is found.
    fn line_search(&self, direction: &Direction, longest: f64) -> f64;

    /// Moves up to `step` of flow, which costs `saving` less on its new arcs.
    ///
    /// The step is halved while it overshoots or raises the objective. Returns the flow that was moved.
    fn shift(&mut self, reroute: Reroute, mut step: f64, saving: f64) -> f64 {
        let Reroute { from, to, charge, weight } = reroute;
        let before = self.objective(reroute);
        let mut change = step;
        for _ in 0..MAX_HALVINGS {
            let (costlier, cheaper) = (self.add(from, -change, weight), self.add(to, change, weight));
            let overshot = cheaper + charge - costlier > 0.7 * saving + 4.0 * f64::EPSILON * costlier;
            // Where costs can fall, a step that looks good at both ends may still have raised the objective.
            let rose = |before: f64| {
                self.objective(reroute).is_some_and(|now| now + charge * step > before * (1.0 + 16.0 * f64::EPSILON))
            };
            if !overshot && !before.is_some_and(rose) {
                return step;
            }
            step /= 2.0;
            change = -step;
        }
        // No step was good, so undo the last one.
        self.add(from, 2.0 * step, weight);
        self.add(to, -2.0 * step, weight);
        0.0
    }
}

/// Starts from Newton's step, and quarters it until it does not overshoot the minimum by much and `is_lower`.
pub(super) fn backtrack(
    [descent, curvature]: [f64; 2],
    longest: f64,
    slope: impl Fn(f64) -> f64,
    is_lower: impl Fn(f64) -> bool,
) -> f64 {
    let first = if curvature > 0.0 { longest.min(descent / curvature) } else { longest };
    let steps = std::iter::successors(Some(first), |step| Some(step / 4.0));
    steps
        .take(if descent > 0.0 { 8 } else { 0 })
        .find(|&step| slope(step) <= 0.5 * descent && is_lower(step))
        .unwrap_or(0.0)
}

/// Loads whose costs depend on the total flow alone. Their objective is Beckmann's.
pub(super) struct ArcLoads<'a> {
    functions: &'a LinkCosts,
    flows: Vec<f64>,
    /// It is kept up to date, if it is not empty, for the sake of other classes that it matters to.
    weighted: Vec<f64>,
    costs: Vec<f64>,
    slopes: Vec<f64>,
}

impl<'a> Loads<'a> for ArcLoads<'a> {
    fn new(functions: &'a LinkCosts, ArcFlows { total: flows, weighted }: ArcFlows) -> Self {
        let (costs, slopes) = flows.iter().enumerate().map(|(arc, &flow)| functions.evaluate(arc, flow)).unzip();
        Self { functions, flows, weighted, costs, slopes }
    }

    fn into_flows(self) -> ArcFlows {
        ArcFlows { total: self.flows, weighted: self.weighted }
    }

    fn flows(&self) -> &[f64] {
        &self.flows
    }

    fn costs(&self, _: f64) -> Cow<'_, [f64]> {
        self.costs[..].into()
    }

    #[inline]
    fn add(&mut self, arcs: &[ArcId], flow: f64, weight: f64) -> f64 {
        if !self.weighted.is_empty() {
            arcs.iter().for_each(|&arc| self.weighted[arc] += weight * flow);
        }
        let mut total = 0.0;
        for &arc in arcs {
            let arc = arc.index();
            self.flows[arc] += flow;
            if flow.abs() < MAX_TANGENT_CHANGE * self.flows[arc] {
                self.costs[arc] += flow * self.slopes[arc];
            } else {
                (self.costs[arc], self.slopes[arc]) = self.functions.evaluate(arc, self.flows[arc]);
            }
            total += self.costs[arc];
        }
        total
    }

    #[inline]
    fn cost_and_slope(&self, arcs: &[ArcId], _: f64) -> (f64, f64) {
        let add = |(cost, slope), &arc: &ArcId| (cost + self.costs[arc], slope + self.slopes[arc]);
        arcs.iter().fold((0.0, 0.0), add)
    }

    #[inline]
    fn objective(&self, Reroute { from, to, .. }: Reroute) -> Option<f64> {
        let integral = |&arc: &ArcId| self.functions.integral(arc.index(), self.flows[arc]);
        (!self.functions.is_monotone()).then(|| from.iter().chain(to).map(integral).sum())
    }

    fn line_search(&self, Direction { flows, charge }: &Direction, longest: f64) -> f64 {
        let moving: Vec<(usize, f64)> =
            flows.total.iter().copied().enumerate().filter(|(_, rate)| *rate != 0.0).collect();
        let sum = |term: &dyn Fn(usize, f64) -> f64| moving.iter().map(|&(arc, rate)| term(arc, rate)).sum::<f64>();
        let slope =
            |step: f64| charge + sum(&|arc, rate| rate * self.functions.evaluate(arc, self.flows[arc] + step * rate).0);
        let objective =
            |step: f64| charge * step + sum(&|arc, rate| self.functions.integral(arc, self.flows[arc] + step * rate));
        let descent = sum(&|arc, rate| -rate * self.costs[arc]) - charge;
        let curvature = sum(&|arc, rate| rate * rate * self.slopes[arc]);
        let is_lower =
            |step: f64| self.functions.is_monotone() || objective(step) <= objective(0.0) * (1.0 + 16.0 * f64::EPSILON);
        backtrack([descent, curvature], longest, slope, is_lower)
    }
}
