//! The one mapping from a network's nodes and links to the vertices and arcs that routes are searched on.
//!
//! The solvers and the searches work on arcs alone. Whatever goes in or comes out by node or by link
//! passes through [`Graph`], and nothing outside `assign` sees a vertex or an arc.
//!
//! Each link is one arc, and each node is one vertex. A node that routes may not pass through gets a
//! second vertex, its source, where the arcs out of it start. No search then has to test for such nodes.
//!
//! A junction with a rule for some turn is *expanded*. Each link that meets there ends or starts at a vertex of its
//! own, and a *turn arc* stands for each turn that is allowed. Further turn arcs, which cost nothing, lead from the
//! node's source and to its own vertex. All turn arcs come after the links' arcs.

use super::{LinkCosts, digraph::Digraph};
use crate::model::{LinkId, Network, NodeId, id_type};
use std::borrow::Cow;

id_type! {
    /// The position of an arc in a [`Graph`].
    pub(super) ArcId
}

/// A network as a directed graph whose edges are its arcs.
#[derive(Clone, Debug)]
pub(super) struct Graph {
    pub arcs: Digraph,
    /// The source vertex of each node.
    sources: Vec<u32>,
    /// The time that each turn arc takes.
    penalties: Vec<f64>,
    /// The link that each turn arc leaves. It means nothing for one that starts a trip.
    approaches: Vec<LinkId>,
}

impl Graph {
    pub fn new(network: &Network) -> Self {
        // A closed link is a loop, so a rule for it is void, and it must not offer a way round a ban.
        let is_open = |link: LinkId| network.links[link].from != network.links[link].to;
        let mut is_expanded = vec![false; network.nodes.len()];
        for turn in network.turns.iter().filter(|turn| is_open(turn.from) && is_open(turn.to)) {
            let node = network.links[turn.from].to;
            is_expanded[node] |= network.nodes[node].through;
        }
        let mut vertex_count = network.nodes.len() as u32;
        let mut new_vertex = || {
            vertex_count += 1;
            vertex_count - 1
        };
        let mut source = |node: NodeId| match network.nodes[node].through && !is_expanded[node] {
            true => node.index() as u32,
            false => new_vertex(),
        };
        let sources: Vec<u32> = network.node_ids().map(&mut source).collect();
        let mut ends: Vec<[u32; 2]> =
            network.links.iter().map(|link| [sources[link.from], link.to.index() as u32]).collect();

        let (mut penalties, mut approaches) = (Vec::new(), Vec::new());
        let mut add_turn = |ends: &mut Vec<[u32; 2]>, tail: u32, head: u32, approach: LinkId, penalty: f64| {
            ends.push([tail, head]);
            penalties.push(penalty);
            approaches.push(approach);
        };
        let mut exits = vec![Vec::new(); if network.turns.is_empty() { 0 } else { network.nodes.len() }];
        for link in network.link_ids().filter(|&link| is_open(link) && is_expanded[network.links[link].from]) {
            let (node, start) = (network.links[link].from, new_vertex());
            ends[link][0] = start;
            exits[node].push((link, start));
            add_turn(&mut ends, sources[node], start, link, 0.0);
        }
        for link in network.link_ids().filter(|&link| is_open(link) && is_expanded[network.links[link].to]) {
            let (node, end) = (network.links[link].to, new_vertex());
            ends[link][1] = end;
            add_turn(&mut ends, end, node.index() as u32, link, 0.0);
            for &(exit, start) in &exits[node] {
                if let Some(penalty) = network.turn(link, exit).map_or(Some(0.0), |turn| turn.penalty) {
                    add_turn(&mut ends, end, start, link, penalty);
                }
            }
        }
        let arc_count = ends.len();
        Self { arcs: Digraph::new(vertex_count as usize, ends, arc_count), sources, penalties, approaches }
    }

    pub fn arc_count(&self) -> usize {
        self.arcs.ends().len()
    }

    pub fn link_count(&self) -> usize {
        self.arc_count() - self.penalties.len()
    }

    pub fn has_turns(&self) -> bool {
        !self.penalties.is_empty()
    }

    /// The vertex where trips from `node` start.
    pub fn source(&self, node: NodeId) -> usize {
        self.sources[node] as usize
    }

    /// The vertex where trips to `node` end.
    pub fn target(&self, node: NodeId) -> usize {
        node.index()
    }

    /// The arc of a link.
    pub fn arc_of(&self, link: LinkId) -> ArcId {
        ArcId::new(link.index())
    }

    /// The links that a sequence of arcs runs along.
    pub fn links(&self, arcs: impl DoubleEndedIterator<Item = ArcId>) -> impl DoubleEndedIterator<Item = LinkId> {
        let link_count = self.link_count();
        arcs.filter(move |arc| arc.index() < link_count).map(|arc| LinkId::new(arc.index()))
    }

    /// The time that the turns of a sequence of arcs take.
    pub fn penalty_of(&self, arcs: &[ArcId]) -> f64 {
        let turns = arcs.iter().filter_map(|arc| arc.index().checked_sub(self.link_count()));
        turns.fold(0.0, |sum, turn| sum + self.penalties[turn])
    }

    /// A value for each arc, from one for each link. Turn arcs get 0.
    pub fn on_arcs<'a>(&self, on_links: &'a [f64]) -> Cow<'a, [f64]> {
        self.extended(on_links, |_| 0.0)
    }

    /// A time or a cost for each arc, from one for each link. Turn arcs get their penalties.
    pub fn times_on_arcs<'a>(&self, on_links: &'a [f64]) -> Cow<'a, [f64]> {
        self.extended(on_links, |penalty| penalty)
    }

    fn extended<'a>(&self, on_links: &'a [f64], of_penalty: fn(f64) -> f64) -> Cow<'a, [f64]> {
        let on_links = &on_links[..self.link_count()];
        match self.has_turns() {
            true => on_links.iter().copied().chain(self.penalties.iter().copied().map(of_penalty)).collect(),
            false => on_links.into(),
        }
    }

    /// A value for each link, from one for each arc.
    pub fn on_links(&self, mut on_arcs: Vec<f64>) -> Vec<f64> {
        debug_assert_eq!(on_arcs.len(), self.arc_count());
        on_arcs.truncate(self.link_count());
        on_arcs
    }

    /// For each link, the time that the arcs' `flows` spend in the turns at its end. It is empty if no turn takes any.
    pub fn turn_delays(&self, flows: &[f64]) -> Vec<f64> {
        if self.penalties.iter().all(|&penalty| penalty == 0.0) {
            return Vec::new();
        }
        let mut delays = vec![0.0; self.link_count()];
        for ((&link, penalty), flow) in self.approaches.iter().zip(&self.penalties).zip(&flows[self.link_count()..]) {
            delays[link] += penalty * flow;
        }
        delays
    }

    /// A cost function for each arc, from one for each link.
    pub fn arc_costs<'a>(&self, costs: &'a LinkCosts) -> Cow<'a, LinkCosts> {
        debug_assert_eq!(costs.link_count(), self.link_count());
        if self.has_turns() { Cow::Owned(costs.with_constants(&self.penalties)) } else { Cow::Borrowed(costs) }
    }
}
