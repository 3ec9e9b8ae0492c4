//! Which links lie on each pair's shortest route, as a linear map that is quick to apply many times.
//!
//! The routes from one origin form a tree. Only the branches that lead to a destination are kept, and they are listed
//! so that each comes after the one that it grows from. A sum along all routes is then one pass down that list, and
//! loading all pairs is one pass up.

use super::{Assignment, graph::ArcId};

/// An edge of a tree, with the place in the list of the edge that leads to it. Place 0 is the origin.
#[derive(Clone, Copy)]
struct Branch {
    parent: u32,
    edge: u32,
}

/// The shortest routes of one class from one origin.
struct Tree {
    class: usize,
    first_pair: usize,
    branches: Vec<Branch>,
    /// For each pair, the place where its route ends.
    ends: Vec<u32>,
}

/// The shortest routes of an assignment's last search.
pub(crate) struct Incidence<'a> {
    assignment: &'a Assignment,
    trees: Vec<Tree>,
    /// For each class, the car equivalents of each pair's trips. It is empty if the network has no classes.
    pces: Vec<Vec<f64>>,
}

impl<'a> Incidence<'a> {
    pub fn new(assignment: &'a Assignment) -> Self {
        let (contracted, pairs) = (&*assignment.contracted, assignment.demand.pairs());
        let mut places = vec![0_u32; contracted.graph.vertex_count()];
        let mut kept: Vec<u32> = vec![0; places.len() + 1];
        let tree = |origin: &super::routes::OriginRoutes| {
            // Mark each destination, and then each vertex on the way to one.
            let targets = || pairs[origin.pairs.clone()].iter().map(|pair| contracted.target(pair.destination));
            places.fill(0);
            targets().for_each(|target| places[target] = 1);
            let mut count = 0;
            for &edge in origin.tree.iter().rev() {
                let [tail, head] = contracted.ends[edge as usize];
                let is_needed = places[head as usize];
                places[tail as usize] |= is_needed;
                kept[count] = edge;
                count += is_needed as usize;
            }
            // A destination that the tree does not reach stays at the origin's place.
            targets().for_each(|target| places[target] = 0);
            places[contracted.source(origin.origin)] = 0;
            let branch = |(&edge, place): (&u32, u32)| {
                let [tail, head] = contracted.ends[edge as usize];
                places[head as usize] = place;
                Branch { parent: places[tail as usize], edge }
            };
            let branches = kept[..count].iter().rev().zip(1..).map(branch).collect();
            Tree {
                class: origin.class,
                first_pair: origin.pairs.start,
                branches,
                ends: targets().map(|target| places[target]).collect(),
            }
        };
        let of_class = |class: usize| (0..pairs.len()).map(|pair| assignment.pce_per_trip(class, pair)).collect();
        let pces = (0..assignment.class_pairs.len()).map(of_class).collect();
        Self { assignment, trees: assignment.origins.iter().map(tree).collect(), pces }
    }

    /// For each pair, the sum of `values` over the links of its route, times the car equivalents of one trip. This is
    /// the transpose of [`Incidence::load`].
    pub fn sums(&self, values: &[f64]) -> Vec<f64> {
        let values = self.assignment.graph().on_arcs(values);
        let along = |arcs: &[ArcId]| arcs.iter().fold(0.0, |sum, &arc| sum + values[arc]);
        let mut sums = vec![0.0; self.assignment.demand.pairs().len()];
        let mut to_place = vec![0.0; self.assignment.contracted.graph.vertex_count() + 1];
        for trees in self.trees.chunk_by(|a, b| a.class == b.class) {
            let on_edges: Vec<f64> = self.assignment.edges[trees[0].class].all_arcs().map(along).collect();
            for Tree { class, first_pair, branches, ends } in trees {
                for (index, branch) in branches.iter().enumerate() {
                    to_place[index + 1] = to_place[branch.parent as usize] + on_edges[branch.edge as usize];
                }
                let own = sums[*first_pair..].iter_mut().zip(ends.iter().map(|&end| to_place[end as usize]));
                match self.pces.get(*class) {
                    Some(pces) => own.zip(&pces[*first_pair..]).for_each(|((sum, own), pce)| *sum += pce * own),
                    None => own.for_each(|(sum, own)| *sum = own),
                }
            }
        }
        sums
    }

    /// Returns the link flows if each pair sent its entry of `volumes`, which may be negative, along its route.
    pub fn load(&self, volumes: &[f64]) -> Vec<f64> {
        let contracted = &*self.assignment.contracted;
        let mut flows = vec![0.0; self.assignment.graph().arc_count()];
        let mut arriving = vec![0.0; contracted.graph.vertex_count() + 1];
        for trees in self.trees.chunk_by(|a, b| a.class == b.class) {
            let mut on_edges = vec![0.0; contracted.ends.len()];
            for Tree { class, first_pair, branches, ends } in trees {
                arriving[..=branches.len()].fill(0.0);
                let own = ends.iter().zip(&volumes[*first_pair..]);
                match self.pces.get(*class) {
                    Some(pces) => {
                        own.zip(&pces[*first_pair..]).for_each(|((&end, own), pce)| arriving[end as usize] = pce * own)
                    }
                    None => own.for_each(|(&end, &own)| arriving[end as usize] = own),
                }
                for (index, branch) in branches.iter().enumerate().rev() {
                    let flow = arriving[index + 1];
                    on_edges[branch.edge as usize] += flow;
                    arriving[branch.parent as usize] += flow;
                }
            }
            for (arcs, flow) in self.assignment.edges[trees[0].class].all_arcs().zip(on_edges) {
                arcs.iter().for_each(|&arc| flows[arc] += flow);
            }
        }
        self.assignment.graph().on_links(flows)
    }
}
