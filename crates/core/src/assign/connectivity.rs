//! Which pairs of nodes have a route.

use super::{digraph::Digraph, graph::Graph};
use crate::model::{Demand, Error, Network, NodeId, OdFlow, counted, listed};

/// For each of `pairs`, whether a route for some class leads from its origin to its destination.
pub fn have_routes(network: &Network, pairs: &[OdFlow]) -> Vec<bool> {
    let either = |one: Vec<bool>, other: Vec<bool>| one.iter().zip(other).map(|(one, other)| one | other).collect();
    routes_by_class(network, pairs).into_iter().reduce(either).unwrap_or_default()
}

/// For each class, and each of `pairs`, whether that class has a route. There is a list even if there are no classes.
pub fn routes_by_class(network: &Network, pairs: &[OdFlow]) -> Vec<Vec<bool>> {
    let graph = Graph::new(network);
    let mut unrestricted = None;
    let of_class = |class: usize| {
        let mut barred = network.link_ids().filter(|&link| network.links[link].barred.contains(class)).peekable();
        if barred.peek().is_none() {
            return unrestricted.get_or_insert_with(|| joined(network, &graph, &graph.arcs, pairs)).clone();
        }
        let mut ends = graph.arcs.ends().to_vec();
        barred.map(|link| graph.arc_of(link)).for_each(|arc| ends[arc][1] = ends[arc][0]);
        joined(network, &graph, &Digraph::new(graph.arcs.vertex_count(), ends, graph.arc_count()), pairs)
    };
    (0..network.classes.len().max(1)).map(of_class).collect()
}

/// For each of `pairs`, whether a path along the `open` arcs of the graph joins it.
fn joined(network: &Network, graph: &Graph, open: &Digraph, pairs: &[OdFlow]) -> Vec<bool> {
    // Nearly every pair is joined through the busiest junction. Two searches from there settle all of those.
    let Some(hub) = network.node_ids().map(|node| graph.target(node)).max_by_key(|&v| open.outgoing(v).len()) else {
        return Vec::new();
    };
    let (from_hub, to_hub) = (open.reachable_from(hub), open.reversed().reachable_from(hub));
    // Any other pair needs a search from its origin, which the pairs after it can often use too.
    let mut searched: Option<(usize, Vec<bool>)> = None;
    let has_route = |pair: &OdFlow| {
        let (source, target) = (graph.source(pair.origin), graph.target(pair.destination));
        if to_hub[source] && from_hub[target] {
            return true;
        }
        searched.take_if(|(last, _)| *last != source);
        searched.get_or_insert_with(|| (source, open.reachable_from(source))).1[target]
    };
    pairs.iter().map(has_route).collect()
}

/// Makes every pair state the shares of the network's classes, if it has any. A pair that stated none takes the usual
/// shares, among the classes that have a route for it.
pub fn with_class_shares(network: &Network, demand: Demand) -> Demand {
    let (count, pairs) = (network.classes.len(), 0..demand.pairs().len());
    let stated = |index: usize| demand.shares_of(index).filter(|shares| shares.len() == count);
    if count == 0 {
        return demand.with_class_shares(Vec::new());
    } else if pairs.clone().all(|index| stated(index).is_some()) {
        return demand;
    }
    let (usual, routes) = (network.class_shares(), routes_by_class(network, demand.pairs()));
    let shares_of = |index: usize| {
        let cut_off = (0..count).filter(|&class| !routes[class][index]).collect();
        stated(index).map_or_else(|| Network::shares_without(cut_off, &usual), <[f64]>::to_vec)
    };
    let shares = pairs.flat_map(shares_of).collect();
    demand.with_class_shares(shares)
}

/// The trips that have no route, for each class.
pub fn unroutable(network: &Network, demand: &Demand) -> Vec<Vec<OdFlow>> {
    let by_class = (!network.classes.is_empty()).then(|| with_class_shares(network, demand.clone()));
    let of_class = |(class, has_route): (usize, Vec<bool>)| {
        let own = by_class.as_ref().map(|all| all.of_class(class));
        let pairs = own.as_ref().unwrap_or(demand).pairs().iter().zip(has_route);
        pairs.filter(|(pair, has_route)| pair.volume > 0.0 && !has_route).map(|(pair, _)| *pair).collect()
    };
    routes_by_class(network, demand.pairs()).into_iter().enumerate().map(of_class).collect()
}

/// Fails if some trips of `demand` have no route.
pub fn check_routes(network: &Network, demand: &Demand) -> Result<(), Error> {
    let cut_off = unroutable(network, demand).into_iter().enumerate().find(|(_, pairs)| !pairs.is_empty());
    cut_off.map_or(Ok(()), |(class, pairs)| Err(no_route(network, class, &pairs)))
}

/// The error for the pairs of one class that have trips but no route.
pub fn no_route(network: &Network, class: usize, unroutable: &[OdFlow]) -> Error {
    let id = |node: NodeId| &network.nodes[node].id;
    let pairs = listed(unroutable.iter().map(|pair| format!("{} to {}", id(pair.origin), id(pair.destination))));
    let trips: f64 = unroutable.iter().map(|pair| pair.volume).sum();
    let trips = if trips < 0.01 { trips } else { (trips * 100.0).round() / 100.0 };
    let (whose, other_causes) = match (network.classes.get(class), network.turns.is_empty()) {
        (Some(class), true) => (format!(" for the class \"{}\"", class.name), " and modes"),
        (Some(class), false) => (format!(" for the class \"{}\"", class.name), ", their modes and the banned turns"),
        (None, true) => (String::new(), ""),
        (None, false) => (String::new(), " and the banned turns"),
    };
    Error::no_route(
        format!("No route{whose} leads from node {pairs} ({}, {trips} trips)", counted(unroutable.len(), "pair")),
        format!("Add the missing links, check the links' directions{other_causes}, or remove these trips"),
    )
}
