//! The routes in use from one origin, and the search that adds new ones.
//!
//! Each route has a key, which is a hash of its arcs. A pair's shortest route is new if no stored route has its key,
//! so the arcs are read out of the tree only for new routes.

use super::{
    contracted::{ContractedGraph, PricedEdges, arc_key},
    graph::ArcId,
    tree::ShortestPathTree,
};
use crate::model::{NodeId, OdFlow};
use std::ops::Range;

/// A route's flow and key, and where its arcs lie in [`OriginRoutes::arcs`].
#[derive(Clone, Copy, Debug)]
pub(super) struct StoredRoute {
    start: u32,
    len: u32,
    pub key: u64,
    pub flow: f64,
}

impl StoredRoute {
    fn span(&self) -> Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

/// Buffers that one thread reuses for every origin.
pub(super) struct SearchBuffers {
    tree: ShortestPathTree,

    route_keys: Vec<u64>,
    routes: Vec<StoredRoute>,
    new_arcs: Vec<ArcId>,
}

impl SearchBuffers {
    pub fn new(contracted: &ContractedGraph) -> Self {
        let graph = &contracted.graph;
        Self {
            tree: ShortestPathTree::new(graph),
            route_keys: vec![0; graph.vertex_count()],
            routes: Vec::new(),
            new_arcs: Vec::new(),
        }
    }
}

/// What a search does beside finding the shortest routes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SearchAims {
    /// Whether it measures the excess cost.
    pub measures_excess: bool,
    /// A pair gets a new route only if that saves more than this share of its cost. On a street grid nearly every pair
    /// has another route that is a little shorter, and adding them all would multiply the work for almost no gain.
    pub least_saving: f64,
}

/// What a search for new routes found.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SearchResult {
    /// The cost if every trip took a shortest route.
    pub shortest_cost: f64,
    /// How much more the trips pay on their own routes. It is 0 unless it was asked for.
    pub excess_cost: f64,
    /// Whether some pair got its first route, so that arc flows are out of date.
    pub loaded: bool,
}

/// The routes of one class for all pairs that start at one origin, in flat arrays. Flows are in car equivalents.
#[derive(Clone, Debug)]
pub(super) struct OriginRoutes {
    pub origin: NodeId,
    pub class: usize,
    /// This origin's part of the demand's pairs.
    pub pairs: Range<usize>,
    /// Where each pair's routes start in `routes`, and where the last one's end.
    first: Vec<u32>,
    pub routes: Vec<StoredRoute>,
    /// The arcs of all routes, each route's last arc first.
    arcs: Vec<ArcId>,
    /// The latest tree of shortest routes: the edges as [`ShortestPathTree::grow`] orders them, then those into sinks.
    pub tree: Vec<u32>,
}

impl OriginRoutes {
    pub fn new(origin: NodeId, class: usize, pairs: Range<usize>) -> Self {
        Self {
            origin,
            class,
            first: vec![0; pairs.len() + 1],
            pairs,
            routes: Vec::new(),
            arcs: Vec::new(),
            tree: Vec::new(),
        }
    }

    /// The span of `routes` for each pair in turn.
    pub fn spans(&self) -> impl Iterator<Item = Range<usize>> {
        self.first.windows(2).map(|ends| ends[0] as usize..ends[1] as usize)
    }

    /// The memory that it takes, with that of the segment pairs' members which its routes will need.
    pub fn bytes(&self) -> usize {
        4 * (self.arcs.capacity() + self.tree.capacity()) + 2 * size_of::<StoredRoute>() * self.routes.capacity()
    }

    pub fn arcs_of(&self, route: &StoredRoute) -> &[ArcId] {
        &self.arcs[route.span()]
    }

    /// Scales each pair's route flows to add up to its new volume.
    pub fn rescale(&mut self, pairs: &[OdFlow]) {
        for (ends, pair) in self.first.windows(2).zip(pairs) {
            match &mut self.routes[ends[0] as usize..ends[1] as usize] {
                [only] => only.flow = pair.volume,
                routes => {
                    let total: f64 = routes.iter().map(|route| route.flow).sum();
                    if total > 0.0 {
                        routes.iter_mut().for_each(|route| route.flow = route.flow / total * pair.volume);
                    } else if let Some(route) = routes.first_mut() {
                        route.flow = pair.volume;
                    }
                }
            }
        }
    }

    /// The routes of the pair at this position among the origin's.
    pub fn routes_of(&self, pair: usize) -> &[StoredRoute] {
        &self.routes[self.first[pair] as usize..self.first[pair + 1] as usize]
    }

    /// Gives the next pair a route, whose last arc comes first. Pairs get their routes in order, and each
    /// is ended with [`OriginRoutes::end_pair`].
    pub fn push_route(&mut self, arcs: &[ArcId], flow: f64) {
        let key = arcs.iter().fold(0_u64, |key, arc| key.wrapping_add(arc_key(arc.index() as u32)));
        self.routes.push(StoredRoute { start: self.arcs.len() as u32, len: arcs.len() as u32, key, flow });
        self.arcs.extend_from_slice(arcs);
    }

    pub fn end_pair(&mut self, pair: usize) {
        self.first[pair + 1] = self.routes.len() as u32;
    }

    /// Adds this origin's trips to `flows`.
    pub fn load(&self, flows: &mut [f64]) {
        for route in self.routes.iter().filter(|route| route.flow > 0.0) {
            self.arcs_of(route).iter().for_each(|&arc| flows[arc] += route.flow);
        }
    }

    /// Updates the tree of shortest routes, and computes the key of the route to each of its vertices.
    fn grow_tree(
        &mut self,
        contracted: &ContractedGraph,
        edges: &PricedEdges,
        pairs: &[OdFlow],
        buffers: &mut SearchBuffers,
    ) {
        let SearchBuffers { tree, route_keys, .. } = buffers;
        // The search leaves out the edges into sinks. Take them off the old tree, and choose them again afterwards.
        let searched = contracted.graph.ends().len() as u32;
        self.tree.truncate(self.tree.partition_point(|&edge| edge < searched));
        tree.grow(&contracted.graph, &edges.costs, contracted.source(self.origin), &mut self.tree);
        if contracted.ends.len() > searched as usize {
            self.tree.reserve_exact(pairs.len());
            for target in pairs.iter().map(|pair| contracted.target(pair.destination)) {
                self.tree.extend(tree.arrive(target, contracted.arrivals(target), &contracted.ends, &edges.costs));
            }
        }
        route_keys[contracted.source(self.origin)] = 0;
        for &edge in &self.tree {
            let [tail, head] = contracted.ends[edge as usize];
            route_keys[head as usize] = route_keys[tail as usize].wrapping_add(edges.keys[edge as usize]);
        }
    }

    /// Gives each pair its shortest route if that is new, and drops unused routes. The `edges` were priced from the
    /// `arc_costs`.
    pub fn search(
        &mut self,
        contracted: &ContractedGraph,
        (edges, arc_costs): (&PricedEdges, &[f64]),
        pairs: &[OdFlow],
        SearchAims { measures_excess, least_saving }: SearchAims,
        buffers: &mut SearchBuffers,
    ) -> SearchResult {
        self.grow_tree(contracted, edges, pairs, buffers);
        let SearchBuffers { tree, route_keys, routes, new_arcs } = buffers;
        let mut found = SearchResult::default();
        // Rebuild the list of routes in the buffer, one pair at a time.
        routes.clear();
        new_arcs.clear();
        for (index, pair) in pairs.iter().enumerate() {
            let old = &self.routes[self.first[index] as usize..self.first[index + 1] as usize];
            let first = routes.len();
            self.first[index] = first as u32;
            if pair.volume <= 0.0 {
                continue;
            }
            let destination = contracted.target(pair.destination);
            let key = route_keys[destination];
            found.shortest_cost += pair.volume * tree.distance(destination);
            // Most pairs have one route, which is still their shortest.
            if let [only] = old
                && only.key == key
            {
                routes.push(*only);
                continue;
            }
            let shortest = tree.distance(destination);
            let excess = |route: &StoredRoute| {
                self.arcs[route.span()].iter().fold(0.0, |sum, &arc| sum + arc_costs[arc]) - shortest
            };
            if measures_excess {
                for route in old.iter().filter(|route| route.flow > 0.0 && route.key != key) {
                    found.excess_cost += route.flow * excess(route);
                }
            }
            // Keep the routes in use, and add the shortest if it is new. It starts empty unless it is the pair's only
            // route.
            routes.extend(old.iter().filter(|route| route.flow > 0.0 || route.key == key));
            let is_good_enough = |route: &StoredRoute| least_saving > 0.0 && excess(route) < least_saving * shortest;
            if routes[first..].iter().all(|route| route.key != key) && !routes.get(first).is_some_and(is_good_enough) {
                let before = new_arcs.len();
                for edge in tree.back_from(&contracted.ends, destination) {
                    edges.arcs(edge as usize).iter().for_each(|&arc| new_arcs.push(arc));
                }
                let flow = if routes.len() == first { pair.volume } else { 0.0 };
                found.loaded |= flow > 0.0;
                let (start, len) = (self.arcs.len() + before, new_arcs.len() - before);
                routes.push(StoredRoute { start: start as u32, len: len as u32, key, flow });
            }
        }
        self.first[pairs.len()] = routes.len() as u32;
        self.routes.clear();
        self.routes.reserve_exact(routes.len());
        self.routes.extend_from_slice(routes);
        self.append_arcs(new_arcs);
        found
    }

    /// Appends the arcs of the new routes, which already point past the end of `arcs`. If there is no room, the array
    /// is rebuilt without the arcs of dropped routes.
    fn append_arcs(&mut self, new: &[ArcId]) {
        let known = self.arcs.len();
        if known + new.len() <= self.arcs.capacity() {
            return self.arcs.extend_from_slice(new);
        }
        let live: usize = self.routes.iter().map(|route| route.len as usize).sum();
        let mut arcs = Vec::with_capacity(live + live / 3);
        for route in &mut self.routes {
            let (span, start) = (route.span(), arcs.len() as u32);
            arcs.extend_from_slice(if span.start < known {
                &self.arcs[span]
            } else {
                &new[span.start - known..span.end - known]
            });
            route.start = start;
        }
        self.arcs = arcs;
    }
}
