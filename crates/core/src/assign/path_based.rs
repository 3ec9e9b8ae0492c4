//! The path-based equilibrium solver, which keeps the routes of every origin-destination pair and their flows.
//!
//! It alternates two steps until the relative gap is small enough.
//!
//! 1. A search finds each pair's shortest route at the current costs, and adds it to the pair's routes if it is new.
//!    This is column generation, and it also measures the gap. See [`routes`](super::routes).
//! 2. Flow moves from dearer routes to cheaper ones until those in use cost nearly the same. See
//!    [`segment_pairs`](super::segment_pairs).
//!
//! Only the first step runs in parallel, and it changes no costs, so the result does not depend on the number of
//! threads. With several vehicle classes, each searches under its own [costs](super::class_costs), and the gap is the
//! largest of theirs.

use super::{
    Assignment, Convergence, LinkCosts, SolverOptions,
    assignment::pairs_of,
    class_costs::ClassCosts,
    convergence::{GapProgress, relative_gap},
    loads::{ArcFlows, ArcLoads, Loads},
    routes::{OriginRoutes, SearchAims, SearchBuffers, SearchResult},
    segment_pairs::SegmentPairs,
    settling::Settling,
    weighted_loads::WeightedLoads,
};
use crate::{
    math::{Status, dot},
    parallel,
    progress::Pass,
};
use std::sync::Arc;

/// Between two searches, route costs are equalised until the excess cost is this share of what the last search
/// measured.
const INNER_REDUCTION: f64 = 0.005;
/// Beside this many segment pairs, a new route must save this share of the last gap. It is below 1, so some pair gets one as
/// long as the gap stays. Beside fewer, every route is added, which gives more exact flows at the same gap.
const MANY_SEGMENT_PAIRS: usize = 3000;
const LEAST_SAVING: f64 = 0.9;
/// The first routes are found for this many batches of origins in turn.
const FIRST_BATCHES: usize = 4;
/// A solve has stalled after this many searches without a better gap.
const STALL_ITERATIONS: u32 = 100;
/// A solve may settle once its total cost is certain to this share, which is below the last digit of any reported ratio.
const SETTLED: f64 = 1e-6;
/// Equalising after a search lowers the gap by about this factor.
const GAIN_OF_EQUALISING: f64 = 10.0;
const MAX_FOLLOWING_SEARCHES: u32 = 100;
/// While following a change, the excess cost is brought to these multiples of the gap before the first search, and after the last.
const FOLLOWING_EXCESS: [f64; 2] = [3.0, 0.5];
/// With fewer origins times edges than this, threads cost more than they save.
const PARALLEL_WORK: usize = 200_000;

/// How far the routes are from an equilibrium.
pub(super) struct Imbalance {
    /// The largest relative gap of any class.
    pub gap: f64,
    /// The excess cost of all classes over their cost on shortest routes.
    pub overall_gap: f64,
    /// What all routed trips pay.
    pub total: f64,
    /// The smallest share of that which a class with any trips pays.
    pub least_share: f64,
    /// Whether some pair got its first route, so that the flows and all of the above are out of date.
    pub loaded: bool,
}

impl Assignment {
    /// Finds the equilibrium under `costs`. With marginal costs, that is the system optimum.
    pub fn solve(&mut self, costs: &LinkCosts, options: &SolverOptions) -> Convergence {
        self.solve_watched(costs, options, GapProgress(None))
    }

    pub(super) fn solve_watched(
        &mut self,
        costs: &LinkCosts,
        options: &SolverOptions,
        progress: GapProgress,
    ) -> Convergence {
        let costs = &self.class_costs(costs);
        match costs.is_weighted {
            true => self.solve_with::<WeightedLoads>(costs, options, progress),
            false => self.solve_with::<ArcLoads>(costs, options, progress),
        }
    }

    /// Follows a change in the costs or the demand, to about this `gap`. It saves the search that would confirm the gap.
    pub(crate) fn follow(&mut self, costs: &LinkCosts, gap: f64) -> Status {
        let class_costs = &self.class_costs(costs);
        if class_costs.is_weighted || self.origins.iter().any(|origin| origin.routes.is_empty()) {
            let options = SolverOptions { max_iterations: MAX_FOLLOWING_SEARCHES, ..SolverOptions::to_gap(gap) };
            let Convergence { gap: reached, status, .. } = self.solve(costs, &options);
            return if reached <= GAIN_OF_EQUALISING * gap { Status::Converged } else { status };
        }
        let (costs, mut buffers) = (class_costs, SearchBuffers::new(&self.contracted));
        let mut segment_pairs = SegmentPairs::new(self.graph().arc_count());
        let mut loads = ArcLoads::new(&costs.functions, self.arc_flows(false));
        let (mut reached, mut total) = (f64::INFINITY, dot(loads.flows(), &loads.costs(1.0)));
        // Equalising the known routes comes first, so that the search sees costs that are nearly the final ones.
        for _ in 0..MAX_FOLLOWING_SEARCHES {
            segment_pairs.gather(&self.origins, costs, 0.0);
            let excess = match reached {
                f64::INFINITY => FOLLOWING_EXCESS[0] * gap,
                _ if reached <= GAIN_OF_EQUALISING * gap => FOLLOWING_EXCESS[1] * gap,
                _ => reached.min(1.0) / GAIN_OF_EQUALISING,
            };
            segment_pairs.equalise(&mut self.origins, &mut loads, excess * total);
            if reached <= GAIN_OF_EQUALISING * gap || !total.is_finite() {
                break;
            }
            loads = ArcLoads::new(&costs.functions, loads.into_flows());
            let expected = if reached.is_finite() { reached.min(1.0) } else { FOLLOWING_EXCESS[0] * gap };
            let found = self.search(costs, &loads, self.aims(costs, &segment_pairs, expected), &mut buffers);
            (reached, total) = (found.gap, found.total);
            if found.loaded {
                (loads, reached) = (ArcLoads::new(&costs.functions, self.arc_flows(false)), f64::INFINITY);
            }
        }
        if self.class_flows.is_empty() {
            self.flows = self.graph().on_links(loads.flows().iter().map(|flow| flow.max(0.0)).collect());
        } else {
            self.record_flows();
        }
        if reached <= GAIN_OF_EQUALISING * gap { Status::Converged } else { Status::OutOfIterations }.if_finite(total)
    }

    /// Those of a search that follows one with this `gap`.
    fn aims(&self, costs: &ClassCosts, known: &SegmentPairs, gap: f64) -> SearchAims {
        let is_alone = self.classes.len() == 1 && costs.profiles[0].charges.is_empty();
        let least_saving = if known.count() > MANY_SEGMENT_PAIRS { LEAST_SAVING * gap } else { 0.0 };
        SearchAims { measures_excess: !is_alone, least_saving }
    }

    fn solve_with<'a, L: Loads<'a>>(
        &mut self,
        costs: &'a ClassCosts,
        options: &SolverOptions,
        progress: GapProgress,
    ) -> Convergence {
        progress.at(1.0, options.gap);
        let mut buffers = SearchBuffers::new(&self.contracted);
        // Start from the routes of the last solve, if there was one.
        let unrouted = self.origins.iter().all(|origin| origin.routes.is_empty());
        let flows =
            if unrouted { self.load_gradually::<L>(costs, &mut buffers) } else { self.arc_flows(costs.is_weighted) };
        let mut loads = L::new(&costs.functions, flows);
        let mut segment_pairs = SegmentPairs::new(self.graph().arc_count());
        let (mut best_gap, mut best_iteration, mut last_gap) = (f64::INFINITY, 0, 0.0);
        let (mut iterations, mut settling) = (0, Settling::new(options, SETTLED));
        loop {
            iterations += 1;
            // 1. Give each pair its shortest route. A pair that had none puts all of its trips there, which changes
            //    the costs, so the search is repeated.
            let Imbalance { gap, overall_gap, total, least_share, loaded } =
                self.search(costs, &loads, self.aims(costs, &segment_pairs, last_gap), &mut buffers);
            if loaded {
                loads = L::new(&costs.functions, self.arc_flows(costs.is_weighted));
                continue;
            }
            // 2. Stop if the gap is small enough or has stopped improving.
            if gap < best_gap {
                (best_gap, best_iteration) = (gap, iterations);
            }
            let stalled = iterations > best_iteration + STALL_ITERATIONS || !total.is_finite() || self.is_too_large();
            let has_settled = settling.has_settled(gap, total);
            if gap <= options.gap || iterations >= options.max_iterations || stalled || has_settled {
                self.record_flows();
                return Convergence::new(gap, iterations, options, costs.is_convex()).or_settled(has_settled);
            }
            progress.at(gap, options.gap);
            // 3. Equalise the costs of the known routes. They may not yet be the right ones, so aim only at a share
            //    of the gap.
            segment_pairs.gather(&self.origins, costs, 0.0);
            last_gap = overall_gap.min(1.0);
            let share = (INNER_REDUCTION * last_gap).max(0.2 * options.gap * least_share);
            segment_pairs.equalise(&mut self.origins, &mut loads, share * total / (1.0 + overall_gap));
            // Evaluating all costs again removes the error of the updates along tangents.
            loads = L::new(&costs.functions, loads.into_flows());
        }
    }

    /// Gives the origins their first routes in batches, so that each batch sees the congestion from those before it.
    fn load_gradually<'a, L: Loads<'a>>(&mut self, costs: &'a ClassCosts, buffers: &mut SearchBuffers) -> ArcFlows {
        let mut flows = self.joined(&[], costs.is_weighted);
        let batches = FIRST_BATCHES.min(self.origins.len());
        for batch in 0..batches {
            self.search_every(
                (batches, batch),
                costs,
                &L::new(&costs.functions, flows.clone()),
                SearchAims::default(),
                buffers,
            );
            if costs.is_weighted {
                flows = self.arc_flows(true);
            } else {
                self.origins.iter().skip(batch).step_by(batches).for_each(|origin| origin.load(&mut flows.total));
            }
        }
        flows
    }

    /// Searches for shorter routes from every origin, and measures the gap.
    ///
    /// The excess cost need not be measured if the `loads` hold one class with no charges. What its trips pay then follows
    /// from the arcs' flows, which is quicker than pricing their routes.
    pub(super) fn search<'a>(
        &mut self,
        costs: &ClassCosts,
        loads: &impl Loads<'a>,
        aims: SearchAims,
        buffers: &mut SearchBuffers,
    ) -> Imbalance {
        let found = self.search_every((1, 0), costs, loads, aims, buffers);
        let paid = |class: &SearchResult| match aims.measures_excess {
            true => class.shortest_cost + class.excess_cost,
            false => dot(loads.flows(), &loads.costs(1.0)),
        };
        let paid: Vec<f64> = found.iter().map(paid).collect();
        let total: f64 = paid.iter().sum();
        let gaps = paid.iter().zip(&found).map(|(&paid, class)| relative_gap(paid, class.shortest_cost));
        Imbalance {
            gap: gaps.fold(0.0, f64::max),
            overall_gap: relative_gap(total, found.iter().map(|class| class.shortest_cost).sum()),
            total,
            least_share: paid.iter().filter(|&&paid| paid > 0.0).fold(1.0, |least, paid| least.min(paid / total)),
            loaded: found.iter().any(|class| class.loaded),
        }
    }

    /// Searches from every `stride`th origin, starting with `first`, and returns what each class found. The costs stay
    /// fixed, so origins are independent of each other.
    fn search_every<'a>(
        &mut self,
        (stride, first): (usize, usize),
        costs: &ClassCosts,
        loads: &impl Loads<'a>,
        aims: SearchAims,
        buffers: &mut SearchBuffers,
    ) -> Vec<SearchResult> {
        let (contracted, classes) = (&*self.contracted, &*self.classes);
        let seen = |class: usize| costs.seen_by(classes, class, loads.costs(costs.profile(class).weight));
        let arc_costs: Vec<_> = (0..classes.len()).map(seen).collect();
        for (class, own) in arc_costs.iter().enumerate() {
            let alike = (0..class).find(|&earlier| costs.are_alike(classes, earlier, class));
            self.edges[class] =
                alike.map_or_else(|| Arc::new(contracted.priced(own)), |alike| self.edges[alike].clone());
        }
        let (edges, demand, class_pairs) = (&self.edges, &self.demand, &self.class_pairs);
        let pass = Pass::new(self.origins.len(), 1.0);
        let search = |buffers: &mut SearchBuffers, (position, origin): &mut (usize, &mut OriginRoutes)| {
            pass.at(*position);
            let (class, pairs) = (origin.class, pairs_of(origin, demand, class_pairs));
            (class, origin.search(contracted, (&edges[class], &arc_costs[class]), pairs, aims, buffers))
        };
        let mut origins: Vec<(usize, &mut OriginRoutes)> =
            self.origins.iter_mut().skip(first).step_by(stride).enumerate().collect();
        let found: Vec<(usize, SearchResult)> =
            if origins.len() * contracted.ends.len() > PARALLEL_WORK && parallel::threads() > 1 {
                parallel::map_mut(&mut origins, || SearchBuffers::new(contracted), search)
            } else {
                origins.iter_mut().map(|origin| search(buffers, origin)).collect()
            };
        let mut by_class = vec![SearchResult::default(); classes.len()];
        for (class, found) in found {
            by_class[class].shortest_cost += found.shortest_cost;
            by_class[class].excess_cost += found.excess_cost;
            by_class[class].loaded |= found.loaded;
        }
        by_class
    }
}
