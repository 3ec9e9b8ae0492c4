//! All-or-nothing loading: every trip on a shortest route.

use super::{graph::Graph, tree::ShortestPathTree};
use crate::model::{Demand, Network};

/// Loads demand on shortest routes. It keeps each origin's tree, so that the next load only has to repair it.
#[derive(Clone, Debug)]
pub(crate) struct AllOrNothing {
    graph: Graph,
    tree: ShortestPathTree,
    orders: Vec<Vec<u32>>,
    arriving: Vec<f64>,
}

impl AllOrNothing {
    /// Prepares to load `network`. Trips that have no route will be left out.
    pub fn new(network: &Network) -> Self {
        let graph = Graph::new(network);
        let vertices = graph.arcs.vertex_count();
        Self {
            tree: ShortestPathTree::new(&graph.arcs),
            orders: vec![Vec::new(); vertices],
            arriving: vec![0.0; vertices],
            graph,
        }
    }

    /// Returns the link flows when every trip takes a shortest route under `costs`, and the time that all spend in
    /// turns.
    pub fn load(&mut self, costs: &[f64], demand: &Demand) -> (Vec<f64>, f64) {
        let flows = self.load_arcs(&self.graph.times_on_arcs(costs), demand);
        let in_turns = self.graph.turn_delays(&flows).iter().fold(0.0, |sum, delay| sum + delay);
        (self.graph.on_links(flows), in_turns)
    }

    /// The flow on each arc when every trip takes a shortest route under the arcs' `costs`.
    pub(super) fn load_arcs(&mut self, costs: &[f64], demand: &Demand) -> Vec<f64> {
        let mut flows = vec![0.0; costs.len()];
        for pairs in demand.pairs().chunk_by(|a, b| a.origin == b.origin) {
            let source = self.graph.source(pairs[0].origin);
            let order = &mut self.orders[source];
            self.tree.grow(&self.graph.arcs, costs, source, order);
            let trips = pairs.iter().map(|pair| (self.graph.target(pair.destination), pair.volume));
            load_tree(self.graph.arcs.ends(), order, trips, &mut self.arriving, &mut flows);
        }
        flows
    }
}

/// Adds `trips` to `flows` along a tree whose edges are listed in `order`, each after the edge that leads to it.
///
/// It works back from the leaves, so each edge is visited once. `arriving` is scratch space for the flow into each
/// vertex.
pub(super) fn load_tree(
    ends: &[[u32; 2]],
    order: &[u32],
    trips: impl Iterator<Item = (usize, f64)>,
    arriving: &mut [f64],
    flows: &mut [f64],
) {
    arriving.fill(0.0);
    trips.for_each(|(destination, volume)| arriving[destination] = volume);
    for &edge in order.iter().rev() {
        let [tail, head] = ends[edge as usize];
        let flow = arriving[head as usize];
        flows[edge as usize] += flow;
        arriving[tail as usize] += flow;
    }
}
