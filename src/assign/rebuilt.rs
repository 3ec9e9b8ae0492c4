//! A warm start across links that are closed or added.

use super::{Assignment, Graph, Tree};
use crate::model::{Fault, Network};
use std::sync::Arc;

impl Assignment {
    /// The same routes on `network`, which has the same nodes, and the old links at their old indices.
    ///
    /// Routes through a link whose ends have moved are dropped. `costs` are a guess at the new links'
    /// costs. Fails if some trips are left with no route.
    pub fn on(&self, network: &Network, costs: &[f64]) -> Result<Self, Fault> {
        let graph = Graph::carrying(network, self.demand())?;
        let mut moved = self.clone();
        if graph.ends() == self.graph.ends() {
            return Ok(moved);
        }
        let closed: Vec<bool> = self.graph.ends().iter().zip(graph.ends()).map(|(old, new)| old != new).collect();
        let mut tree = Tree::new(&graph);
        for origin in &mut moved.origins {
            origin.drop_routes_through(&closed);
            origin.rescale(&self.demand().pairs()[origin.pairs.clone()]);
            // A tree can be repaired only while it reaches the same vertices.
            origin.tree.clear();
            tree.grow(&graph, costs, origin.origin, &mut origin.tree);
        }
        moved.flows.resize(network.links.len(), 0.0);
        moved.graph = Arc::new(graph);
        Ok(moved)
    }
}
