//! Shortest routes from one origin, found afresh or by repairing an earlier tree.

use super::Graph;
use std::{cmp::Reverse, collections::BinaryHeap};

const NO_LINK: u32 = u32::MAX;

/// A tree of shortest routes. Its buffers are reused from one origin to the next.
#[derive(Clone, Debug)]
pub struct Tree {
    distance: Vec<f64>,
    last_link: Vec<u32>,
    /// Distances are never negative, so their bits sort as they do.
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    placed: Vec<bool>,
    stack: Vec<u32>,
    reordered: Vec<u32>,
}

impl Tree {
    /// Buffers for searches on `graph`.
    pub fn new(graph: &Graph) -> Self {
        let vertices = graph.vertex_count();
        Self {
            distance: vec![f64::INFINITY; vertices],
            last_link: vec![NO_LINK; vertices],
            queue: BinaryHeap::new(),
            placed: vec![false; vertices],
            stack: Vec::new(),
            reordered: Vec::new(),
        }
    }

    /// Finds the shortest routes from the node `origin` under `costs`, none of them negative.
    ///
    /// `order` receives the tree's links, each after the link that leads to it. If it holds an
    /// earlier tree of this origin, that is repaired, which costs little when few routes change.
    pub fn grow(&mut self, graph: &Graph, costs: &[f64], origin: usize, order: &mut Vec<u32>) {
        let source = graph.source(origin);
        self.distance.fill(f64::INFINITY);
        self.distance[source] = 0.0;
        self.last_link[source] = NO_LINK;
        if order.is_empty() {
            self.queue.push(Reverse((0, source as u32)));
            self.settle(graph, costs, |link| order.push(link));
            order.shrink_to_fit();
            return;
        }
        for &link in order.iter() {
            let [tail, head] = graph.ends()[link as usize];
            self.distance[head as usize] = self.distance[tail as usize] + costs[link as usize];
            self.last_link[head as usize] = link;
        }
        for (link, (&[tail, head], cost)) in graph.ends().iter().zip(costs).enumerate() {
            self.relax(link as u32, head, self.distance[tail as usize] + cost);
        }
        if !self.queue.is_empty() {
            self.settle(graph, costs, |_| {});
            self.reorder(graph, source, order);
        }
    }

    #[inline]
    fn relax(&mut self, link: u32, head: u32, distance: f64) {
        if distance < self.distance[head as usize] {
            self.distance[head as usize] = distance;
            self.last_link[head as usize] = link;
            self.queue.push(Reverse((distance.to_bits(), head)));
        }
    }

    /// Dijkstra's loop, from whatever the queue holds.
    fn settle(&mut self, graph: &Graph, costs: &[f64], mut settled: impl FnMut(u32)) {
        while let Some(Reverse((bits, vertex))) = self.queue.pop() {
            let distance = self.distance[vertex as usize];
            if bits != distance.to_bits() {
                continue;
            }
            if self.last_link[vertex as usize] != NO_LINK {
                settled(self.last_link[vertex as usize]);
            }
            for &link in graph.outgoing(vertex as usize) {
                self.relax(link, graph.ends()[link as usize][1], distance + costs[link as usize]);
            }
        }
    }

    fn reorder(&mut self, graph: &Graph, source: usize, order: &mut Vec<u32>) {
        self.placed.fill(false);
        self.placed[source] = true;
        self.reordered.clear();
        for &old in order.iter() {
            let mut vertex = graph.ends()[old as usize][1] as usize;
            while !std::mem::replace(&mut self.placed[vertex], true) {
                let link = self.last_link[vertex];
                self.stack.push(link);
                vertex = graph.ends()[link as usize][0] as usize;
            }
            while let Some(link) = self.stack.pop() {
                self.reordered.push(link);
            }
        }
        order.clone_from(&self.reordered);
    }

    /// The cost of the shortest route to `node`; infinite if there is none.
    #[inline]
    pub fn distance(&self, node: usize) -> f64 {
        self.distance[node]
    }

    /// The links of the shortest route to `node`, the last one first; none if it is out of reach.
    pub fn route_back_from<'a>(&'a self, graph: &'a Graph, node: usize) -> impl Iterator<Item = u32> + 'a {
        let into = |vertex: usize| Some(self.last_link[vertex]).filter(|&link| link != NO_LINK);
        let last = into(node).filter(|_| self.distance[node].is_finite());
        std::iter::successors(last, move |&link| into(graph.ends()[link as usize][0] as usize))
    }
}
