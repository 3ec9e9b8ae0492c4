//! Edits of the supplied demand.

use super::{
    cost::amount,
    item::{Item, class_name, next_id},
};
use crate::present::number;
use wardrop_core::model::{Demand, DemandScope, DemandTable, Error, Inputs, Network, NodeId, OdFlow, Zone};

pub(super) fn set(inputs: &mut Inputs, table: usize, ends: (NodeId, NodeId), volume: f64) -> Result<String, Error> {
    let (network, (origin, destination)) = (&mut inputs.network, ends);
    Item::Node(origin).named(network).and(Item::Node(destination).named(network))?;
    if origin == destination {
        return Err(Error::invalid_request("Trips within a node use no road", "Choose two different nodes"));
    }
    let pair = format!("the trips from {} to {}", network.nodes[origin].id, network.nodes[destination].id);
    let added = (amount(volume)? > 0.0).then(|| OdFlow::new(origin, destination, volume));
    if added.is_some() {
        make_trip_end(network, origin);
        make_trip_end(network, destination);
    }
    if inputs.demand.is_empty() {
        let file = "Drawn in the editor".to_owned();
        inputs.demand.push(DemandTable { file, scope: DemandScope::default(), demand: Demand::default() });
    }
    let demand = demand_of(inputs, table)?;
    // A pair that has trips keeps its mix of classes.
    *demand = match demand.position(origin, destination) {
        Some(_) => demand.filter_map(|pair| if pair.ends() == ends { added } else { Some(*pair) }),
        None => Demand::sum(&[std::mem::take(demand), Demand::new(added)]),
    };
    drop_if_empty(inputs);
    Ok(if added.is_some() { format!("Set {pair} to {}", number(volume)) } else { format!("Removed {pair}") })
}

/// The trips of each class between two nodes.
pub fn trips_by_class(network: &Network, demand: &Demand, (origin, destination): (NodeId, NodeId)) -> Vec<f64> {
    let stated = demand.position(origin, destination).and_then(|pair| demand.shares_of(pair));
    let shares = stated.map_or_else(|| network.class_shares(), <[f64]>::to_vec);
    shares.iter().map(|share| share * demand.volume(origin, destination)).collect()
}

pub(super) fn set_of_class(
    inputs: &mut Inputs,
    table: usize,
    ends: (NodeId, NodeId),
    class: usize,
    volume: f64,
) -> Result<String, Error> {
    let name = class_name(&inputs.network, class)?;
    let mut trips =
        trips_by_class(&inputs.network, inputs.demand.get(table).map_or(&Demand::default(), |own| &own.demand), ends);
    trips[class] = amount(volume)?;
    let total: f64 = trips.iter().sum();
    let done = set(inputs, table, ends, total)?;
    let Ok(demand) = demand_of(inputs, table) else { return Ok(done) };
    let Some(pair) = demand.position(ends.0, ends.1) else { return Ok(done) };
    let mut shares = demand.class_shares().to_vec();
    shares.resize(trips.len() * demand.pairs().len(), 0.0);
    shares[trips.len() * pair..].iter_mut().zip(&trips).for_each(|(share, own)| *share = own / total);
    *demand = std::mem::take(demand).with_class_shares(shares);
    Ok(format!("{done}, with {} by {name}", number(volume)))
}

pub(super) fn set_total(inputs: &mut Inputs, table: usize, total: f64) -> Result<String, Error> {
    let demand = demand_of(inputs, table)?;
    let present = demand.total();
    // A total of zero is refused, because the trips could not be scaled up again.
    if !(amount(total)? / present).is_normal() {
        return Err(Error::invalid_request(
            "Trips cannot be scaled to or from zero",
            "Give a total above zero, or set each pair",
        ));
    }
    *demand = demand.with_volumes(demand.pairs().iter().map(|pair| pair.volume / present * total));
    Ok(format!("Scaled the trips to {} in all", number(total)))
}

fn demand_of(inputs: &mut Inputs, table: usize) -> Result<&mut Demand, Error> {
    let missing = || Error::invalid_request("There is no such table of demand", "Add trips between two nodes first");
    inputs.demand.get_mut(table).map(|table| &mut table.demand).ok_or_else(missing)
}

/// Puts a node in a zone, so that results by zone count its trips, and makes it a centroid if the network has any.
fn make_trip_end(network: &mut Network, node: NodeId) {
    network.nodes[node].centroid = network.nodes.iter().any(|node| node.centroid);
    if network.zones.iter().all(|zone| !zone.nodes.contains(&node)) {
        let (own, ids) = (&network.nodes[node].id, network.zones.iter().map(|zone| &zone.id));
        let id = if ids.clone().any(|id| id == own) { next_id(ids) } else { own.clone() };
        network.zones.push(Zone { id, name: None, nodes: vec![node] });
    }
}

/// Removes the only table of demand if it is empty. One of several tables is kept, or another would apply to its days.
pub(super) fn drop_if_empty(inputs: &mut Inputs) {
    if matches!(&inputs.demand[..], [only] if only.demand.pairs().is_empty()) {
        inputs.demand.clear();
    }
}
