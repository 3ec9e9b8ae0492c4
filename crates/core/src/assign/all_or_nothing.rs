//! All-or-nothing loading: every trip on a shortest route.

use super::{graph::Graph, tree::ShortestPathTree};
use crate::{
    model::{Demand, Network, OdFlow},
    parallel,
    progress::Pass,
};

/// With more origins times arcs than this, the origins are loaded in several blocks side by side. The number of blocks
/// is fixed, so that the sums do not depend on the threads.
const PARALLEL_WORK: usize = 1_000_000;
const BLOCKS: usize = 16;
/// With more origins times vertices than this, the trees are not kept.
const MOST_KEPT: usize = 100_000_000;

/// Loads demand on shortest routes. It keeps each origin's tree, so that the next load only has to repair it.
#[derive(Clone, Debug)]
pub(crate) struct AllOrNothing {
    graph: Graph,
    orders: Vec<Vec<u32>>,
}

impl AllOrNothing {
    /// Prepares to load `network`. Trips that have no route will be left out.
    pub fn new(network: &Network) -> Self {
        let graph = Graph::new(network);
        Self { orders: vec![Vec::new(); graph.arcs.vertex_count()], graph }
    }

    /// Returns the link flows when every trip takes a shortest route under `costs`, and the time that all spend in
    /// turns.
    pub fn load(&mut self, costs: &[f64], demand: &Demand) -> (Vec<f64>, f64) {
        let flows = self.load_arcs(&self.graph.times_on_arcs(costs), demand.pairs());
        let in_turns = self.graph.turn_delays(&flows).iter().fold(0.0, |sum, delay| sum + delay);
        (self.graph.on_links(flows), in_turns)
    }

    /// The flow on each arc when the trips of `pairs`, which are sorted, take shortest routes under the arcs' `costs`.
    pub(super) fn load_arcs(&mut self, costs: &[f64], pairs: &[OdFlow]) -> Vec<f64> {
        let graph = &self.graph;
        let with_tree = |pairs| (pairs, std::mem::take(&mut self.orders[source_of(graph, pairs)]));
        let mut origins: Vec<(&[OdFlow], Vec<u32>)> =
            pairs.chunk_by(|a, b| a.origin == b.origin).map(with_tree).collect();
        let (count, vertices) = (origins.len(), graph.arcs.vertex_count());
        let (pass, keeps_trees) = (Pass::new(count, 1.0), count.saturating_mul(vertices) <= MOST_KEPT);
        let load_block = |block: &mut [(&[OdFlow], Vec<u32>)]| {
            let (mut tree, mut arriving, mut flows) =
                (ShortestPathTree::new(&graph.arcs), vec![0.0; vertices], vec![0.0; costs.len()]);
            for (position, (pairs, order)) in block.iter_mut().enumerate() {
                pass.at(position);
                tree.grow(&graph.arcs, costs, source_of(graph, pairs), order);
                let trips = pairs.iter().map(|pair| (graph.target(pair.destination), pair.volume));
                load_tree(graph.arcs.ends(), order, trips, &mut arriving, &mut flows);
                if !keeps_trees {
                    *order = Vec::new();
                }
            }
            flows
        };
        let blocks = if count.saturating_mul(costs.len()) > PARALLEL_WORK { BLOCKS } else { 1 };
        let loads = parallel::map_chunks(&mut origins, count.div_ceil(blocks).max(1), load_block);
        origins.into_iter().for_each(|(pairs, order)| self.orders[source_of(graph, pairs)] = order);
        let add = |sums: Vec<f64>, more: Vec<f64>| sums.iter().zip(more).map(|(sum, more)| sum + more).collect();
        loads.into_iter().reduce(add).unwrap_or_else(|| vec![0.0; costs.len()])
    }
}

fn source_of(graph: &Graph, pairs: &[OdFlow]) -> usize {
    graph.source(pairs[0].origin)
}

/// Adds `trips` to `flows` along a tree whose edges are listed in `order`, each after the edge that leads to it.
///
/// It works back from the leaves, so each edge is visited once. `arriving` is scratch space for the flow into each
/// vertex.
fn load_tree(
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
