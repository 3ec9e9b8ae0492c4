//! Splits the flows of a solve among the vehicle classes, in proportion among equally good routes.
//!
//! An equilibrium fixes each link's flow in car equivalents, but not who makes it up: where two routes cost the same,
//! cars and trucks could swap places. The solver's own routes are one such split, and an arbitrary one. This module
//! replaces it by the [most likely](super::entropy) one, which changes no link's flow.

use super::{
    Assignment, LinkCosts, Traffic,
    assignment::pairs_of,
    bush::{Bush, approach_shares, shares_over, spread},
    class_costs::ClassCosts,
    convergence::relative_gap,
    entropy::RouteChoices,
    graph::ArcId,
    loads::{ArcLoads, Loads},
    routes::{OriginRoutes, StoredRoute},
    tree::ShortestPathTree,
    weighted_loads::WeightedLoads,
};
use crate::{math::dot, model::LinkId};

/// The spread trips aim to match the links' flows to this share of the solver's gap, on average.
const ERROR_PER_GAP: f64 = 0.02;
/// If they miss by more than this share of the flows, and by more than the gap, the solver's own routes are kept.
const LARGEST_ERROR: f64 = 1e-8;

/// The trips of one class from one origin.
struct Trips<'a> {
    routes: &'a OriginRoutes,
    /// The car equivalents of each of its pairs that are spread over the bush.
    spread: Vec<f64>,
    /// The routes that leave the bush, each with the position of its pair. They keep their flows.
    kept: Vec<(usize, &'a StoredRoute)>,
}

/// The trips from one origin of classes that choose their routes alike.
struct Origin<'a> {
    bush: Bush,
    /// The share that each arc of the bush brings of the traffic at its head.
    shares: Vec<f64>,
    trips: Vec<Trips<'a>>,
}

/// The trips of one class and one pair that use a link.
#[derive(Clone, Copy)]
pub(crate) struct PairOnLink {
    pub class: usize,
    pub pair: usize,
    pub vehicles: f64,
}

/// The routes of a solve, shared in proportion.
pub struct Proportional<'a> {
    assignment: &'a Assignment,
    origins: Vec<Origin<'a>>,
    /// What each arc costs each class.
    arc_costs: Vec<Vec<f64>>,
    /// What each class would pay on its shortest routes. It is 0 for a class that keeps the solver's own routes.
    shortest_costs: Vec<f64>,
}

impl Assignment {
    /// Shares the routes of the last solve, which was under `costs` and reached `gap`, among the classes.
    pub fn proportional(&self, costs: &LinkCosts, gap: f64) -> Proportional<'_> {
        let costs = self.class_costs(costs);
        let flows = self.joined(&self.class_flows, costs.is_weighted);
        let arc_costs = match costs.is_weighted {
            true => self.arc_costs(&costs, &WeightedLoads::new(&costs.functions, flows)),
            false => self.arc_costs(&costs, &ArcLoads::new(&costs.functions, flows)),
        };
        let count = self.classes.len();
        let mut split =
            Proportional { assignment: self, origins: Vec::new(), arc_costs, shortest_costs: vec![0.0; count] };
        // At an optimum, only classes with the same weight can swap places without changing the total.
        let weight = |class: usize| costs.profile(class).weight;
        for first in (0..count).filter(|&class| (0..class).all(|earlier| weight(earlier) != weight(class))) {
            let classes: Vec<usize> = (first..count).filter(|&class| weight(class) == weight(first)).collect();
            match classes[..] {
                [only] => split.keep(only),
                _ => split.add(&classes, &costs, gap),
            }
        }
        split
    }

    fn arc_costs<'a>(&self, costs: &ClassCosts, loads: &impl Loads<'a>) -> Vec<Vec<f64>> {
        let seen = |class: usize| costs.seen_by(&self.classes, class, loads.costs(costs.profile(class).weight));
        (0..self.classes.len()).map(|class| seen(class).into_owned()).collect()
    }
}

impl<'a> Proportional<'a> {
    /// Leaves a class that can change places with no other on its own routes.
    fn keep(&mut self, class: usize) {
        let nowhere = vec![false; self.assignment.graph().arc_count()];
        for routes in self.assignment.origins.iter().filter(|origin| origin.class == class) {
            let trips = vec![Trips::new(routes, &nowhere, &mut [])];
            self.origins.push(Origin { bush: Bush { arcs: Vec::new() }, shares: Vec::new(), trips });
        }
    }

    /// Spreads the trips of `classes` so that their flows together stay as they are, to well within the solver's `gap`.
    fn add(&mut self, classes: &[usize], costs: &ClassCosts, gap: f64) {
        // A route with little flow can be off by far more than the gap, which is a mean.
        let tolerance = (0.1 * gap.sqrt()).clamp(1e-7, 1e-3);
        let (assignment, graph) = (self.assignment, self.assignment.graph());
        let (ends, vertex_count) = (graph.arcs.ends(), graph.arcs.vertex_count());
        let flow_of = |arc: usize| classes.iter().map(|&class| assignment.class_flows[class][arc]).sum();
        let flows: Vec<f64> = (0..graph.arc_count()).map(flow_of).collect();
        let per_class = assignment.origins.len() / assignment.classes.len();
        let (mut choices, mut origins) = (RouteChoices::default(), Vec::new());
        let (mut tree, mut order) = (ShortestPathTree::new(&graph.arcs), Vec::new());
        let (mut is_in_bush, mut own_flows) = (vec![false; flows.len()], vec![0.0; flows.len()]);
        let are_alike = |one: usize, other: usize| costs.are_alike(&assignment.classes, one, other);
        for &first in classes.iter().filter(|&&class| (0..class).all(|earlier| !are_alike(earlier, class))) {
            let mut usable: Vec<bool> =
                (0..flows.len()).map(|arc| flows[arc] > 0.0 || arc >= graph.link_count()).collect();
            assignment.classes[first].barred.iter().for_each(|&arc| usable[arc] = false);
            for index in 0..per_class {
                let alike = classes.iter().filter(|&&class| are_alike(first, class));
                let routes: Vec<&OriginRoutes> =
                    alike.map(|class| &assignment.origins[class * per_class + index]).collect();
                let source = graph.source(routes[0].origin);
                order.clear();
                tree.grow(&graph.arcs, &self.arc_costs[first], source, &mut order);
                let mut bush = Bush::new(&graph.arcs, (&tree, source), &self.arc_costs[first], &usable, tolerance);
                let mut is_needed = vec![false; vertex_count];
                for own in &routes {
                    let pairs = pairs_of(own, &assignment.demand, &assignment.class_pairs);
                    for pair in pairs.iter().filter(|pair| pair.volume > 0.0) {
                        is_needed[graph.target(pair.destination)] = true;
                        self.shortest_costs[own.class] += pair.volume * tree.distance(graph.target(pair.destination));
                    }
                }
                bush.prune(ends, &mut is_needed);
                bush.arcs.iter().for_each(|&arc| is_in_bush[arc] = true);
                let trips = routes.into_iter().map(|own| Trips::new(own, &is_in_bush, &mut own_flows)).collect();
                choices.add(&bush, ends, graph.link_count(), vertex_count, &own_flows);
                bush.arcs.iter().for_each(|&arc| (is_in_bush[arc], own_flows[arc]) = (false, 0.0));
                origins.push(Origin { bush, shares: Vec::new(), trips });
            }
        }
        let (multipliers, error) = choices.multipliers(&flows, ERROR_PER_GAP * gap);
        for mut origin in origins {
            if error > LARGEST_ERROR.max(gap) {
                origin.trips = origin.trips.iter().map(|own| Trips::new(own.routes, &is_in_bush, &mut [])).collect();
            }
            let multiplier = |edge: usize| multipliers[origin.bush.arcs[edge]];
            origin.shares = approach_shares(&origin.bush.edges(ends), multiplier, &mut vec![0.0; vertex_count]);
            self.origins.push(origin);
        }
    }

    /// For each vertex, the spread `trips` that end there.
    fn ending(&self, trips: &Trips) -> Vec<f64> {
        let graph = self.assignment.graph();
        let mut ending = vec![0.0; graph.arcs.vertex_count()];
        for (pair, volume) in self.assignment.demand.pairs()[trips.routes.pairs.clone()].iter().zip(&trips.spread) {
            ending[graph.target(pair.destination)] = *volume;
        }
        ending
    }

    /// The traffic of each class, and the largest relative gap of any class that was spread.
    pub fn traffic(&self) -> (Traffic, f64) {
        let graph = self.assignment.graph();
        let mut class_flows = vec![vec![0.0; graph.arc_count()]; self.arc_costs.len()];
        for Origin { bush, shares, trips } in &self.origins {
            let edges = bush.edges(graph.arcs.ends());
            for trips in trips {
                let flows = &mut class_flows[trips.routes.class];
                let on_bush = spread(&edges, shares, &mut self.ending(trips));
                bush.arcs.iter().zip(on_bush).for_each(|(&arc, flow)| flows[arc] += flow);
                for (_, route) in &trips.kept {
                    trips.routes.arcs_of(route).iter().for_each(|&arc| flows[arc] += route.flow);
                }
            }
        }
        let gap =
            |class: usize| relative_gap(dot(&class_flows[class], &self.arc_costs[class]), self.shortest_costs[class]);
        let worst =
            (0..class_flows.len()).filter(|&class| self.shortest_costs[class] > 0.0).map(gap).fold(0.0, f64::max);
        let flows = graph.on_links(self.assignment.joined(&class_flows, false).total);
        (Traffic { flows, ..self.assignment.traffic_of(&class_flows) }, worst)
    }

    /// For each of `links`, the trips that use it.
    pub(crate) fn users_of(&self, links: &[LinkId]) -> Vec<Vec<PairOnLink>> {
        let (assignment, graph) = (self.assignment, self.assignment.graph());
        let (mut users, mut position) = (vec![Vec::new(); links.len()], vec![None; graph.arc_count()]);
        links.iter().enumerate().for_each(|(index, &link)| position[graph.arc_of(link)] = Some(index));
        let mut add = |link: usize, class: usize, pair: usize, flow: f64| {
            let vehicles = flow / assignment.classes[class].pce;
            users[link].extend((flow > 0.0).then_some(PairOnLink { class, pair, vehicles }));
        };
        for Origin { bush, shares, trips } in &self.origins {
            let edges = bush.edges(graph.arcs.ends());
            for (place, link) in bush.arcs.iter().enumerate().filter_map(|(place, &arc)| Some((place, position[arc]?)))
            {
                let passed = shares_over(&edges, shares, place, graph.arcs.vertex_count());
                for Trips { routes, spread, .. } in trips {
                    for (pair, volume) in routes.pairs.clone().zip(spread) {
                        let share = passed[graph.target(assignment.demand.pairs()[pair].destination)];
                        add(link, routes.class, pair, volume * share);
                    }
                }
            }
            for Trips { routes, kept, .. } in trips {
                for &(pair, route) in kept {
                    let on_route = routes.arcs_of(route).iter().filter_map(|&arc| position[arc]);
                    on_route.for_each(|link| add(link, routes.class, pair, route.flow));
                }
            }
        }
        users
    }

    /// The flow on every link, in car equivalents, of the trips that use `link` and whose class is `chosen`.
    pub(crate) fn flows_over(&self, link: LinkId, chosen: impl Fn(usize) -> bool) -> Vec<f64> {
        let graph = self.assignment.graph();
        let (wanted, mut flows) = (graph.arc_of(link), vec![0.0; graph.arc_count()]);
        for Origin { bush, shares, trips } in &self.origins {
            for trips in trips.iter().filter(|trips| chosen(trips.routes.class)) {
                for (_, route) in trips.kept.iter().filter(|(_, own)| trips.routes.arcs_of(own).contains(&wanted)) {
                    trips.routes.arcs_of(route).iter().for_each(|&arc| flows[arc] += route.flow);
                }
                let Some(place) = bush.arcs.iter().position(|&arc| arc == wanted) else { continue };
                let edges = bush.edges(graph.arcs.ends());
                let passed = shares_over(&edges, shares, place, graph.arcs.vertex_count());
                // Before the link, its users take the same routes as all other traffic to its tail.
                let all = spread(&edges, shares, &mut self.ending(trips));
                let mut at_tail = vec![0.0; passed.len()];
                at_tail[edges[place][0] as usize] = all[place];
                for (edge, before) in spread(&edges, shares, &mut at_tail).into_iter().enumerate() {
                    let after = if edge == place { 1.0 } else { passed[edges[edge][0] as usize] };
                    flows[bush.arcs[edge]] += before + after * all[edge];
                }
            }
        }
        graph.on_links(flows)
    }
}

impl<'a> Trips<'a> {
    /// Sorts the routes by whether they stay within the bush, and adds those that do to the arcs' `flows`.
    fn new(routes: &'a OriginRoutes, is_in_bush: &[bool], flows: &mut [f64]) -> Self {
        let mut trips = Self { routes, spread: vec![0.0; routes.pairs.len()], kept: Vec::new() };
        for ((pair, span), spread) in routes.pairs.clone().zip(routes.spans()).zip(&mut trips.spread) {
            for route in routes.routes[span].iter().filter(|route| route.flow > 0.0) {
                let arcs: &[ArcId] = routes.arcs_of(route);
                if arcs.iter().all(|&arc| is_in_bush[arc]) {
                    *spread += route.flow;
                    arcs.iter().for_each(|&arc| flows[arc] += route.flow);
                } else {
                    trips.kept.push((pair, route));
                }
            }
        }
        trips
    }
}
