//! The bush of one origin: every arc that lies on one of its equally good routes.
//!
//! Trips are spread over a bush by giving each arc a *multiplier* λ, and each route a share in proportion to
//! exp(-Σλ). Where routes meet, each arc then brings a fixed share of all the traffic that goes on, so no route has to
//! be listed. This is Dial's loading (Transportation Research 5, 1971).

use super::{digraph::Digraph, graph::ArcId, tree::ShortestPathTree};

const UNSEEN: u32 = u32::MAX;

/// Edges without a cycle. Those into one vertex lie together, and before every edge that leaves it.
pub(super) struct Bush {
    pub arcs: Vec<ArcId>,
}

impl Bush {
    /// The `usable` arcs that lengthen the shortest route to their head, in `tree`, by at most the share `tolerance`.
    /// An arc that would close a cycle is left out.
    pub fn new(
        graph: &Digraph,
        (tree, source): (&ShortestPathTree, usize),
        costs: &[f64],
        usable: &[bool],
        tolerance: f64,
    ) -> Self {
        // A depth-first search finishes each vertex after all those that it leads to.
        let (mut finished, mut count) = (vec![UNSEEN; graph.vertex_count()], 0);
        let mut is_seen = vec![false; graph.vertex_count()];
        let (mut stack, mut arcs) = (vec![(source, 0)], Vec::new());
        is_seen[source] = true;
        while let Some((vertex, next)) = stack.last_mut() {
            let Some(&arc) = graph.outgoing(*vertex).get(*next) else {
                (finished[*vertex], count) = (count, count + 1);
                stack.pop();
                continue;
            };
            *next += 1;
            let (arc, head) = (ArcId::new(arc as usize), graph.ends()[arc as usize][1] as usize);
            if usable[arc] && tree.distance(*vertex) + costs[arc] <= tree.distance(head) * (1.0 + tolerance) {
                let is_new = !std::mem::replace(&mut is_seen[head], true);
                if is_new || finished[head] != UNSEEN {
                    arcs.push(arc);
                }
                stack.extend(is_new.then_some((head, 0)));
            }
        }
        let places = arcs.iter().map(|&arc| (arc.index() as u32, count - 1 - finished[graph.ends()[arc][1] as usize]));
        let by_head = super::digraph::Adjacency::new(count as usize, places);
        Self {
            arcs: (0..count as usize)
                .flat_map(|place| by_head.of(place))
                .map(|&arc| ArcId::new(arc as usize))
                .collect(),
        }
    }

    /// Drops the arcs that lead to no vertex that `is_needed`, and marks the tails of the others.
    pub fn prune(&mut self, ends: &[[u32; 2]], is_needed: &mut [bool]) {
        for &arc in self.arcs.iter().rev() {
            is_needed[ends[arc][0] as usize] |= is_needed[ends[arc][1] as usize];
        }
        self.arcs.retain(|&arc| is_needed[ends[arc][1] as usize]);
    }

    /// The tail and the head of each arc.
    pub fn edges(&self, ends: &[[u32; 2]]) -> Vec<[u32; 2]> {
        self.arcs.iter().map(|&arc| ends[arc]).collect()
    }
}

/// For each of `edges`, which are ordered as a bush's are, the share that it brings of the traffic at its head.
///
/// `logs` must be 0 at each origin. It receives, for each other vertex, the logarithm of the sum of exp(-Σλ) over its
/// routes.
pub(super) fn approach_shares(edges: &[[u32; 2]], multiplier: impl Fn(usize) -> f64, logs: &mut [f64]) -> Vec<f64> {
    let mut shares = Vec::with_capacity(edges.len());
    for approaches in edges.chunk_by(|a, b| a[1] == b[1]) {
        let first = shares.len();
        shares.extend(approaches.iter().zip(first..).map(|(&[tail, _], edge)| logs[tail as usize] - multiplier(edge)));
        logs[approaches[0][1] as usize] = match &mut shares[first..] {
            [only] => std::mem::replace(only, 1.0),
            several => {
                let largest = several.iter().copied().fold(f64::NEG_INFINITY, f64::max);
                several.iter_mut().for_each(|share| *share = libm::exp(*share - largest));
                let sum: f64 = several.iter().sum();
                several.iter_mut().for_each(|share| *share /= sum);
                largest + libm::log(sum)
            }
        };
    }
    shares
}

/// The flow on each of `edges` at those `shares`. `arriving` holds the trips that end at each vertex, and receives all
/// that reach it.
pub(super) fn spread(edges: &[[u32; 2]], shares: &[f64], arriving: &mut [f64]) -> Vec<f64> {
    let mut flows = vec![0.0; edges.len()];
    for ((&[tail, head], share), flow) in edges.iter().zip(shares).zip(&mut flows).rev() {
        *flow = share * arriving[head as usize];
        arriving[tail as usize] += *flow;
    }
    flows
}

/// For each vertex, the share of the traffic there that has come over the edge at `place`.
pub(super) fn shares_over(edges: &[[u32; 2]], shares: &[f64], place: usize, vertex_count: usize) -> Vec<f64> {
    let mut passed = vec![0.0; vertex_count];
    passed[edges[place][1] as usize] = shares[place];
    for (&[tail, head], share) in edges.iter().zip(shares).skip(place + 1) {
        passed[head as usize] += share * passed[tail as usize];
    }
    passed
}
