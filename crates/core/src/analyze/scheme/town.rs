//! What a scheme needs to know beyond the network and its trips.

use crate::{
    geometry::{Ground, Point},
    model::{Error, Inputs, LinkId, Network, NodeId, TimeUnit},
};

/// A place that is further than this from every junction, in metres, is not on the network.
const FURTHEST: f64 = 5000.0;
/// A count or a measured time within these metres of a change says something about the traffic there.
const NEAR: f64 = 500.0;

/// The surroundings of a scheme.
#[derive(Clone, Debug, PartialEq)]
pub struct Town {
    /// The unit of time, if the user has stated it for a network that does not.
    pub time_unit: Option<TimeUnit>,
    /// Money per vehicle-hour.
    pub value_of_time: f64,
    /// The trip ends where traffic enters and leaves the area.
    pub gateways: Vec<NodeId>,
    /// The links that have a count or a measured time.
    pub observed: Vec<LinkId>,
}

impl Town {
    /// The value of time unless the user gives one.
    pub const VALUE_OF_TIME: f64 = 20.0;

    /// That of some inputs.
    pub fn of(inputs: &Inputs, time_unit: Option<TimeUnit>, value_of_time: f64) -> Self {
        let observations = &inputs.observations;
        let timed = observations.times.segments.iter().flat_map(|segment| &segment.links).map(|&(link, _)| link);
        let observed = inputs.network.link_ids().filter(|&link| observations.has_count(link)).chain(timed).collect();
        Self { time_unit, value_of_time, gateways: inputs.land_use.gateways.clone(), observed }
    }

    /// The hours in the network's unit of time. Fails if that is unknown, which `what` cannot do without.
    pub(super) fn hours(&self, network: &Network, what: &str) -> Result<f64, Error> {
        network.time_unit.or(self.time_unit).map(TimeUnit::hours).ok_or_else(|| {
            Error::invalid_request(
                format!("{what} needs the unit of time, which the files do not state"),
                "State the unit of time",
            )
        })
    }

    /// Whether the study has observations, but none at or near any of these `nodes`.
    pub(super) fn is_unobserved(&self, network: &Network, nodes: &[NodeId]) -> bool {
        let (ground, has_degrees) = (Ground::around(network.positions()), network.is_in_degrees());
        let is_near = |one: NodeId, other: NodeId| match network.nodes[one].position.zip(network.nodes[other].position)
        {
            Some(ends) if has_degrees => ground.length(<[Point; 2]>::from(ends)) <= NEAR,
            _ => one == other,
        };
        let mut ends = self.observed.iter().flat_map(|&link| [network.links[link].from, network.links[link].to]);
        !nodes.is_empty() && !self.observed.is_empty() && !ends.any(|end| nodes.iter().any(|&node| is_near(end, node)))
    }
}

impl Default for Town {
    fn default() -> Self {
        Self { time_unit: None, value_of_time: Self::VALUE_OF_TIME, gateways: Vec::new(), observed: Vec::new() }
    }
}

/// The straight distance between two nodes, if their coordinates are degrees.
pub fn metres_between(network: &Network, ends: [NodeId; 2]) -> Option<f64> {
    let ends = [network.nodes[ends[0]].position?, network.nodes[ends[1]].position?];
    network.is_in_degrees().then(|| Ground::around(ends).length(ends))
}

/// The junction nearest to a place, of those that traffic can both reach and leave. With `of_streets` it is not on a
/// motorway, if there is any other.
pub fn nearest_junction(network: &Network, place: Point, of_streets: bool) -> Result<NodeId, Error> {
    let ground = Ground::around(network.positions());
    let nearest = |is_meant: &dyn Fn(LinkId) -> bool| {
        let mut has = vec![[false; 2]; network.nodes.len()];
        for (_, link) in
            network.link_ids().zip(&network.links).filter(|&(id, link)| link.from != link.to && is_meant(id))
        {
            (has[link.from][0], has[link.to][1]) = (true, true);
        }
        let is_met = |node: &NodeId| has[*node] == [true; 2] || has[*node] != [false; 2] && !network.is_from_osm;
        let distance = |node: NodeId| Some((node, ground.length([network.nodes[node].position?, place])));
        network.node_ids().filter(is_met).filter_map(distance).min_by(|a, b| a.1.total_cmp(&b.1))
    };
    let found = of_streets.then(|| nearest(&|link| network.is_street(link))).flatten();
    let found = found.or_else(|| nearest(&|link| !network.is_connector(link)));
    let furthest = match crate::geometry::bounds(network.positions()) {
        Some(corners) if !network.is_in_degrees() => ground.length(corners),
        _ => FURTHEST,
    };
    match found {
        Some((node, metres)) if metres <= furthest => Ok(node),
        Some(_) => Err(Error::invalid_request(
            format!("The place {} {} is far from every road", place[0], place[1]),
            "Give the longitude first, and then the latitude",
        )),
        None => Err(Error::invalid_request(
            "The nodes have no coordinates, so no place can be found",
            "Add a table of nodes",
        )),
    }
}
