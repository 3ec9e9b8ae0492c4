//! The routes in use from one origin, and their flows.

use super::{Graph, Tree};
use crate::model::Trips;
use std::ops::Range;

/// A random-looking number for each link. A route's key is the sum over its links, so routes are
/// compared, and their differences matched, without reading their links.
fn link_key(link: u32) -> u64 {
    // The finaliser of SplitMix64.
    let z = (u64::from(link) + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ (z >> 31)
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Route {
    start: u32,
    len: u32,
    pub key: u64,
    pub flow: f64,
}

impl Route {
    fn span(&self) -> Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

/// Buffers that one thread reuses for every origin.
pub(super) struct Workspace {
    tree: Tree,
    link_keys: Vec<u64>,
    route_keys: Vec<u64>,
    routes: Vec<Route>,
}

impl Workspace {
    pub fn new(graph: &Graph) -> Self {
        Self {
            tree: Tree::new(graph),
            link_keys: (0..graph.ends().len() as u32).map(link_key).collect(),
            route_keys: vec![0; graph.vertex_count()],
            routes: Vec::new(),
        }
    }
}

/// What a search for new routes found.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Search {
    /// The cost if every trip took a shortest route.
    pub shortest_cost: f64,
    /// Whether some pair got its first route, so that link flows are out of date.
    pub loaded: bool,
}

#[derive(Clone, Debug)]
pub(super) struct OriginRoutes {
    pub origin: usize,
    /// This origin's part of the demand's pairs.
    pub pairs: Range<usize>,
    /// Where each pair's routes start in `routes`, and where the last one's end.
    first: Vec<u32>,
    pub routes: Vec<Route>,
    /// The links of all routes, each route's last link first.
    links: Vec<u32>,
    /// The latest tree of shortest routes, as [`Tree::grow`] orders it.
    pub tree: Vec<u32>,
}

impl OriginRoutes {
    pub fn new(origin: usize, pairs: Range<usize>) -> Self {
        Self { origin, first: vec![0; pairs.len() + 1], pairs, routes: Vec::new(), links: Vec::new(), tree: Vec::new() }
    }

    /// The span of `routes` for each pair in turn.
    pub fn spans(&self) -> impl Iterator<Item = Range<usize>> {
        self.first.windows(2).map(|ends| ends[0] as usize..ends[1] as usize)
    }

    pub fn links_of(&self, route: &Route) -> &[u32] {
        &self.links[route.span()]
    }

    /// Scales each pair's route flows to add up to its new volume.
    pub fn rescale(&mut self, pairs: &[Trips]) {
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

    /// Forgets the routes that have a `closed` link. Their pairs need [`OriginRoutes::rescale`] afterwards.
    pub fn drop_routes_through(&mut self, closed: &[bool]) {
        let (mut kept, mut first) = (Vec::new(), vec![0]);
        for span in self.spans() {
            let open = |route: &&Route| self.links_of(route).iter().all(|&link| !closed[link as usize]);
            kept.extend(self.routes[span].iter().filter(open));
            first.push(kept.len() as u32);
        }
        (self.routes, self.first) = (kept, first);
    }

    /// Adds this origin's trips to `flows`.
    pub fn load(&self, flows: &mut [f64]) {
        for route in self.routes.iter().filter(|route| route.flow > 0.0) {
            self.links_of(route).iter().for_each(|&link| flows[link as usize] += route.flow);
        }
    }

    /// Gives each pair its shortest route under `costs` if that is new, and drops unused routes.
    pub fn search(&mut self, graph: &Graph, costs: &[f64], pairs: &[Trips], space: &mut Workspace) -> Search {
        let Workspace { tree, link_keys, route_keys, routes } = space;
        tree.grow(graph, costs, self.origin, &mut self.tree);
        route_keys[graph.source(self.origin)] = 0;
        for &link in &self.tree {
            let [tail, head] = graph.ends()[link as usize];
            route_keys[head as usize] = route_keys[tail as usize].wrapping_add(link_keys[link as usize]);
        }

        let mut found = Search::default();
        routes.clear();
        for (index, pair) in pairs.iter().enumerate() {
            let old = &self.routes[self.first[index] as usize..self.first[index + 1] as usize];
            let first = routes.len();
            self.first[index] = first as u32;
            if pair.volume <= 0.0 {
                continue;
            }
            let destination = pair.destination as usize;
            let key = route_keys[destination];
            found.shortest_cost += pair.volume * tree.distance(destination);
            routes.extend(old.iter().filter(|route| route.flow > 0.0 || route.key == key));
            if routes[first..].iter().all(|route| route.key != key) {
                let start = self.links.len();
                self.links.extend(tree.route_back_from(graph, destination));
                let flow = if routes.len() == first { pair.volume } else { 0.0 };
                found.loaded |= flow > 0.0;
                routes.push(Route { start: start as u32, len: (self.links.len() - start) as u32, key, flow });
            }
        }
        self.first[pairs.len()] = routes.len() as u32;
        self.routes.clone_from(routes);
        self.collect_garbage();
        found
    }

    fn collect_garbage(&mut self) {
        let live: usize = self.routes.iter().map(|route| route.len as usize).sum();
        if 2 * self.links.len() > 3 * live {
            let mut links = Vec::with_capacity(live + live / 4);
            for route in &mut self.routes {
                let start = links.len() as u32;
                links.extend_from_slice(&self.links[route.span()]);
                route.start = start;
            }
            self.links = links;
        }
    }
}
