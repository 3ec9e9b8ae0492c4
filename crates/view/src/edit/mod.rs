//! The logic of the network editor.
//!
//! An [`Edit`] turns one version of the inputs into the next, a [`History`] keeps the versions for undo and redo, and
//! [`diagram`] draws the network that is being edited.

mod classes;
mod cost;
pub mod diagram;
mod formula;
mod history;
mod item;
mod links;
mod nodes;
mod preview;
mod removal;
mod trips;

pub use cost::Parameter;
pub use formula::{amount_text, cost_formula, parse_amount, parse_polynomial, polynomial_text, slider_end};
pub use history::{History, Version};
pub use item::Item;
pub use links::{LinkChange, opposite};
pub use nodes::placed;
pub use preview::{Loads, Preview, is_quick, preview};
pub use trips::trips_by_class;

use wardrop_core::model::{
    CongestionCurve, Error, Inputs, LinkId, Network, NodeId, TimeUnit, Turn, VehicleClass, Zone,
};

/// One change to the inputs. A table of demand is identified by its index.
#[derive(Clone, Debug, PartialEq)]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum Edit {
    /// Adds a node. By default it gets the next free number as its id, and a position beside the other nodes.
    AddNode { id: Option<String>, at: Option<[f64; 2]> },
    /// Moves a node. The polylines of its links follow it.
    MoveNode { node: NodeId, to: [f64; 2] },
    /// Changes a node's id. A zone that is named after the node is renamed too.
    RenameNode { node: NodeId, id: String },
    /// Allows or forbids routes to pass through a node.
    SetThrough { node: NodeId, through: bool },
    /// Deletes a node, with its links and its trips.
    DeleteNode(NodeId),
    /// Adds a link, which copies its parameters from a link nearby.
    AddLink { from: NodeId, to: NodeId, two_way: bool },
    /// Adds a link of the same cost that runs the other way.
    AddOpposite(LinkId),
    /// Gives a link another id.
    RenameLink { link: LinkId, id: String },
    /// Connects a link to other nodes. Its counts are dropped, because they were taken on another road.
    Reconnect { link: LinkId, from: NodeId, to: NodeId },
    /// Makes the same change to several links, such as both directions of a road.
    ChangeLinks(Vec<LinkId>, LinkChange),
    /// Deletes links, with their counts.
    DeleteLinks(Vec<LinkId>),
    /// Sets the trips of a pair, or removes the pair if the volume is 0. A table of demand is added if there is none.
    SetTrips { table: usize, origin: NodeId, destination: NodeId, volume: f64 },
    /// Scales every pair of a table, so that they add up to `total`.
    SetTotalTrips { table: usize, total: f64 },
    /// Sets one class's trips of a pair, and keeps those of the others.
    SetClassTrips { table: usize, origin: NodeId, destination: NodeId, class: usize, volume: f64 },
    /// Adds a vehicle class of this name. A network that had none gets the class "car" as well.
    AddClass(String),
    /// Replaces the class at a position.
    ChangeClass(usize, VehicleClass),
    /// Removes the class at a position. Its trips and counts go to the class that is most like a car.
    RemoveClass(usize),
    /// Bans a turn or sets its penalty. A penalty of 0 frees it.
    SetTurn(Turn),
    /// Gives a link's delay function to all links of its road type. They keep their times and capacities.
    ShareFunction(LinkId),
    /// Sets the coefficients of the shared congestion curve. With `None`, each link follows its own function.
    SetSharedCurve(Option<Vec<f64>>),
    /// States the unit of the network's times, without converting them.
    SetTimeUnit(Option<TimeUnit>),
}

/// The outcome of an edit.
#[derive(Clone, Debug, PartialEq)]
pub struct Edited {
    /// The inputs after the edit.
    pub inputs: Inputs,
    /// A description of the edit and its side effects, such as "Deleted node A, with 2 links and 400 trips".
    pub done: String,
    /// The node or link that the edit added, if any.
    pub added: Option<Item>,
}

/// Returns empty inputs whose unit of time is minutes.
pub fn blank() -> Inputs {
    Inputs { network: Network { time_unit: Some(TimeUnit::Minutes), ..Network::default() }, ..Inputs::default() }
}

impl Edit {
    /// Applies the edit to a copy of `before`, or explains why it cannot be made.
    pub fn apply(&self, before: &Inputs) -> Result<Edited, Error> {
        let mut inputs = before.clone();
        let done = self.make(&mut inputs)?;
        let (old, network) = (&before.network, &mut inputs.network);
        if has_a_zone_per_trip_end(old) {
            network.zones.clear();
        }
        network.ensure_zones();
        let added = (network.nodes.len() > old.nodes.len()).then_some(Item::Node(NodeId::new(old.nodes.len())));
        let added =
            added.or((network.links.len() > old.links.len()).then_some(Item::Link(LinkId::new(old.links.len()))));
        Ok(Edited { inputs, done, added })
    }

    fn make(&self, inputs: &mut Inputs) -> Result<String, Error> {
        let network = &mut inputs.network;
        match *self {
            Self::AddNode { ref id, at } => nodes::add(network, id.as_deref(), at),
            Self::MoveNode { node, to } => nodes::move_to(network, node, to),
            Self::RenameNode { node, ref id } => nodes::rename(network, node, id),
            Self::SetThrough { node, through } => nodes::set_through(network, node, through),
            Self::DeleteNode(node) => removal::delete_node(inputs, node),
            Self::AddLink { from, to, two_way } => links::add(inputs, from, to, two_way),
            Self::AddOpposite(link) => links::add_opposite(inputs, link),
            Self::RenameLink { link, ref id } => links::rename(network, link, id),
            Self::Reconnect { link, from, to } => links::reconnect(inputs, link, from, to),
            Self::ChangeLinks(ref links, ref change) => links::change(network, links, change),
            Self::DeleteLinks(ref links) => removal::delete_links(inputs, links),
            Self::SetTrips { table, origin, destination, volume } => {
                trips::set(inputs, table, (origin, destination), volume)
            }
            Self::SetTotalTrips { table, total } => trips::set_total(inputs, table, total),
            Self::SetClassTrips { table, origin, destination, class, volume } => {
                trips::set_of_class(inputs, table, (origin, destination), class, volume)
            }
            Self::AddClass(ref name) => classes::add(inputs, name),
            Self::ChangeClass(class, ref new) => classes::change(network, class, new),
            Self::RemoveClass(class) => classes::remove(inputs, class),
            Self::SetTurn(turn) => links::set_turn(network, turn),
            Self::ShareFunction(link) => links::share_function(network, link),
            Self::SetSharedCurve(ref coefficients) => {
                let checked =
                    coefficients.clone().map(|coefficients| CongestionCurve::polynomial(coefficients).checked());
                network.curve = checked.transpose()?.map(|(curve, _)| curve);
                Ok("Changed the shared curve".to_owned())
            }
            Self::SetTimeUnit(unit) => {
                network.time_unit = unit;
                Ok("Changed the unit of time".to_owned())
            }
        }
    }
}

/// Whether the zones are the default ones of [`Network::ensure_zones`], which are rebuilt after every edit.
fn has_a_zone_per_trip_end(network: &Network) -> bool {
    let ends = network.trip_ends();
    let is_own = |(zone, &node): (&Zone, &NodeId)| {
        zone.nodes == [node] && zone.name.is_none() && zone.id == network.nodes[node].id
    };
    network.zones.len() == ends.len() && network.zones.iter().zip(&ends).all(is_own)
}
