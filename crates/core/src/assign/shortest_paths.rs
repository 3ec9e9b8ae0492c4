//! Shortest routes between nodes, for fixed link costs.
//!
//! One shortest route comes from Dijkstra's method. Further ones come from Yen's method (Management
//! Science 17, 1971): each is the best of the routes that follow a known one for a while and then leave it.

use super::{
    graph::{ArcId, Graph},
    tree::ShortestPathTree,
};
use crate::model::{LinkId, Network, NodeId};
use std::borrow::Cow;

/// The shortest routes from one origin at a time.
pub(crate) struct ShortestPaths<'a> {
    graph: Graph,
    arc_costs: Cow<'a, [f64]>,
    origin: Option<NodeId>,
    tree: ShortestPathTree,
    /// The arcs of the tree, each after the arc that leads to it.
    order: Vec<u32>,
}

impl<'a> ShortestPaths<'a> {
    /// Prepares searches on `network` under `link_costs`, to which the turns' penalties add. None may be negative, and
    /// an infinite one bars its link.
    pub fn new(network: &Network, link_costs: &'a [f64]) -> Self {
        let graph = Graph::new(network);
        let arc_costs = graph.times_on_arcs(link_costs);
        Self { tree: ShortestPathTree::new(&graph.arcs), graph, arc_costs, origin: None, order: Vec::new() }
    }

    /// The same for a measure that is not a time, such as length. Banned turns still hold, but the others add nothing.
    pub fn without_penalties(network: &Network, link_weights: &'a [f64]) -> Self {
        let paths = Self::new(network, link_weights);
        Self { arc_costs: paths.graph.on_arcs(link_weights), ..paths }
    }

    /// Finds the shortest routes from `origin`, unless it was also the origin of the last search.
    pub fn starting_at(&mut self, origin: NodeId) -> RoutesFrom<'_> {
        if self.origin.replace(origin) != Some(origin) {
            self.order.clear();
            self.tree.grow(&self.graph.arcs, &self.arc_costs, self.graph.source(origin), &mut self.order);
        }
        RoutesFrom { paths: self }
    }
}

/// The shortest routes from one origin to every node.
pub(crate) struct RoutesFrom<'a> {
    paths: &'a ShortestPaths<'a>,
}

impl RoutesFrom<'_> {
    /// The cost of the shortest route to `node`, which is infinite if there is none.
    pub fn cost_to(&self, node: NodeId) -> f64 {
        self.paths.tree.distance(self.paths.graph.target(node))
    }

    /// The links of the shortest route to `node`, from the origin on. There are none if it is out of reach.
    pub fn route_to(&self, node: NodeId) -> Vec<LinkId> {
        let ShortestPaths { graph, tree, .. } = self.paths;
        graph.links(arcs_to(tree, graph, node).into_iter()).collect()
    }

    /// For each of `nodes` that is within reach, the sum of `values` over the links of its shortest route.
    pub fn sums_to(&self, nodes: &[NodeId], values: &[f64]) -> Vec<Option<f64>> {
        self.arc_sums_to(nodes, &self.paths.graph.on_arcs(values))
    }

    /// The same for the links' `times`, with the time that the turns take.
    pub fn times_to(&self, nodes: &[NodeId], times: &[f64]) -> Vec<Option<f64>> {
        self.arc_sums_to(nodes, &self.paths.graph.times_on_arcs(times))
    }

    fn arc_sums_to(&self, nodes: &[NodeId], values: &[f64]) -> Vec<Option<f64>> {
        let ShortestPaths { graph, order, .. } = self.paths;
        let mut sums = vec![0.0; graph.arcs.vertex_count()];
        for &arc in order {
            let [tail, head] = graph.arcs.ends()[arc as usize];
            sums[head as usize] = sums[tail as usize] + values[arc as usize];
        }
        nodes.iter().map(|&node| self.cost_to(node).is_finite().then(|| sums[graph.target(node)])).collect()
    }

    /// Up to `most` loopless routes to `node` that cost no more than `max_cost`, the cheapest first.
    pub fn routes_to(&self, node: NodeId, most: usize, max_cost: f64) -> Vec<Vec<LinkId>> {
        let ShortestPaths { graph, tree, arc_costs: costs, .. } = self.paths;
        let mut routes = vec![arcs_to(tree, graph, node)];
        let mut candidates: Vec<(f64, Vec<ArcId>)> = Vec::new();
        while routes.len() < most {
            // Every arc of the newest route is a place where another route could leave it.
            let last = &routes[routes.len() - 1];
            for route in (0..last.len()).filter_map(|fork| self.deviation(&routes, &last[..=fork], node)) {
                let cost = route.iter().map(|&arc| costs[arc]).sum();
                if cost <= max_cost && candidates.iter().all(|(_, known)| *known != route) {
                    candidates.push((cost, route));
                }
            }
            candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
            let Some((_, cheapest)) = candidates.pop() else { break };
            routes.push(cheapest);
        }
        routes.into_iter().map(|arcs| graph.links(arcs.into_iter()).collect()).collect()
    }

    /// The shortest route to `node` that follows all but the last arc of `start`, and then leaves every `known` route.
    fn deviation(&self, known: &[Vec<ArcId>], start: &[ArcId], node: NodeId) -> Option<Vec<ArcId>> {
        let graph = &self.paths.graph;
        let tail = |arc: ArcId| graph.arcs.ends()[arc][0] as usize;
        let (&fork, shared) = start.split_last()?;
        let mut costs = self.paths.arc_costs.to_vec();
        // Bar the next arc of each known route with this start, so that the route found is a new one.
        for route in known.iter().filter(|route| route.starts_with(shared)) {
            costs[*route.get(shared.len())?] = f64::INFINITY;
        }
        // Bar the vertices already passed, so that it has no loop.
        for &arc in shared {
            graph.arcs.outgoing(tail(arc)).iter().for_each(|&out| costs[out as usize] = f64::INFINITY);
        }
        let mut tree = ShortestPathTree::new(&graph.arcs);
        tree.grow(&graph.arcs, &costs, tail(fork), &mut Vec::new());
        let rest = arcs_to(&tree, graph, node);
        (!rest.is_empty()).then(|| [shared, &rest].concat())
    }
}

fn arcs_to(tree: &ShortestPathTree, graph: &Graph, node: NodeId) -> Vec<ArcId> {
    let mut arcs: Vec<ArcId> =
        tree.route_back_from(&graph.arcs, graph.target(node)).map(|arc| ArcId::new(arc as usize)).collect();
    arcs.reverse();
    arcs
}
