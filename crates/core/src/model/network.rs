//! A road network: its nodes, its one-way links and its zones.

use super::{ClassSet, CongestionCurve, Error, FlowSpan, LinkId, NodeId, Period, TimeUnit, VdfSpec, VehicleClass};
use crate::geometry::{Point, bounds, is_in_degrees};
use serde::{Deserialize, Serialize};

/// A junction, or a place where trips start and end.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Node {
    /// The id as the user wrote it.
    pub id: String,
    /// Its east and north coordinates, in any plane or in degrees.
    pub position: Option<[f64; 2]>,
    /// Whether it is declared as a place where trips start and end. If no node is, trips may start and end anywhere.
    pub centroid: bool,
    /// Whether routes may pass through.
    pub through: bool,
}

impl Node {
    /// An ordinary junction.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), position: None, centroid: false, through: true }
    }
}

/// A one-way road.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Link {
    /// The id as the user wrote it.
    pub id: String,
    /// The node where it starts.
    pub from: NodeId,
    /// The node where it ends.
    pub to: NodeId,
    /// Its capacity, which is positive if the travel time depends on it.
    pub capacity: f64,
    /// Capacities that hold in one clock period only.
    pub period_capacities: Vec<(Period, f64)>,
    /// The travel time at zero flow. For a polynomial in the flow, this is its constant term.
    pub free_flow_time: f64,
    /// Its length in the input's unit, or 0 if none is given.
    pub length: f64,
    /// Its toll in the input's unit, or 0 if none is given.
    pub toll: f64,
    /// Its volume-delay function, which says how the travel time depends on the flow.
    pub vdf: VdfSpec,
    /// The road's name.
    pub name: Option<String>,
    /// The class of road, as its file names it.
    pub road_type: Option<String>,
    /// The lanes in this direction, where the file gives them.
    pub lanes: Option<f64>,
    /// The points of its shape, including both ends. It is empty for a straight line.
    pub geometry: Vec<[f64; 2]>,
    /// The vehicle classes that may not use it.
    pub barred: ClassSet,
}

impl Link {
    /// Whether `other` runs between the same two nodes, in either direction.
    pub fn joins_same_nodes(&self, other: &Self) -> bool {
        [(other.from, other.to), (other.to, other.from)].contains(&(self.from, self.to))
    }

    /// A link that follows the shared curve.
    pub fn new(
        id: impl Into<String>,
        from: impl Into<NodeId>,
        to: impl Into<NodeId>,
        capacity: f64,
        free_flow_time: f64,
    ) -> Self {
        Self {
            id: id.into(),
            from: from.into(),
            to: to.into(),
            capacity,
            period_capacities: Vec::new(),
            free_flow_time,
            length: 0.0,
            toll: 0.0,
            vdf: VdfSpec::Shared,
            name: None,
            road_type: None,
            lanes: None,
            geometry: Vec::new(),
            barred: ClassSet::default(),
        }
    }

    /// Its capacity for `period` if it has one, and else its usual one.
    pub fn capacity_in(&self, period: Period) -> f64 {
        self.period_capacities.iter().find(|(own, _)| *own == period.clock()).map_or(self.capacity, |own| own.1)
    }

    /// Changes the free-flow time, and with it the constant term of a polynomial curve.
    pub fn set_free_flow_time(&mut self, time: f64) {
        self.free_flow_time = time;
        self.vdf.set_free_flow_time(time);
    }

    /// Whether its travel time changes with flow over capacity, so that a shared congestion curve applies to it.
    pub fn depends_on_capacity(&self) -> bool {
        self.free_flow_time > 0.0 && self.vdf.varies_with_load()
    }
}

/// A named group of nodes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Zone {
    /// The id as the user wrote it.
    pub id: String,
    /// The name, if it has one beside its id.
    pub name: Option<String>,
    /// Its nodes. A node lies in at most one zone.
    pub nodes: Vec<NodeId>,
}

impl Zone {
    /// The name, or else the id.
    pub fn label(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.id)
    }
}

/// A road network. Links keep the order of their file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Network {
    /// The nodes.
    pub nodes: Vec<Node>,
    /// The links.
    pub links: Vec<Link>,
    /// The zones. A network that was read from files has at least one: see [`Network::ensure_zones`].
    pub zones: Vec<Zone>,
    /// The time that one unit of toll is worth to drivers.
    pub toll_factor: f64,
    /// The time that one unit of length is worth to drivers.
    pub distance_factor: f64,
    /// The unit of the free-flow times, or `None` if the files do not say.
    pub time_unit: Option<TimeUnit>,
    /// The span of time that its capacities, and the flows and trips on it, are counted over.
    pub flow_span: FlowSpan,
    /// The kilometres in one unit of [`Link::length`], where that is known.
    pub km_per_length: Option<f64>,
    /// The shared curve that the files state, which holds unless another is given or estimated.
    pub curve: Option<CongestionCurve>,
    /// Whether the roads come from OpenStreetMap, which must then be credited wherever they show or leave.
    pub is_from_osm: bool,
    /// The vehicle classes. There are none if all vehicles are alike.
    pub classes: Vec<VehicleClass>,
    /// The turns that are banned or take time, sorted by the link that they leave and the link that they enter.
    pub turns: Vec<Turn>,
    /// The turns that are banned in one period only, each as the link that it leaves and the link that it enters. If
    /// the two are the same, that link is closed.
    pub period_bans: Vec<(Period, [LinkId; 2])>,
    /// Whether the links' curves are only typical of their roads and junctions, as those made from a map are.
    pub has_typical_curves: bool,
}

/// A rule for driving from one link straight onto another. Any turn without a rule is allowed and takes no time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Turn {
    /// The link that is left.
    pub from: LinkId,
    /// The link that is entered.
    pub to: LinkId,
    /// The time that the turn takes, in the network's unit, or `None` if it is banned.
    pub penalty: Option<f64>,
}

/// The credit that OpenStreetMap asks for.
pub const OSM_CREDIT: &str = "© OpenStreetMap contributors";
/// The address of OpenStreetMap's terms.
pub const OSM_TERMS: &str = "https://www.openstreetmap.org/copyright";

impl Network {
    /// The sentence that must go with a map or an export of this network, if there is one.
    pub fn attribution(&self) -> Option<String> {
        self.is_from_osm.then(|| format!("Roads {OSM_CREDIT}, under the Open Database License ({OSM_TERMS})."))
    }

    /// Whether a link is a real road: its time depends on its capacity, and it is not a centroid's connector.
    pub fn is_road(&self, link: LinkId) -> bool {
        self.links[link].depends_on_capacity() && !self.touches_centroid(link)
    }

    /// Whether a link is a road, and no motorway. A motorway is known by its type, or by a speed of 100 km/h or more on
    /// what may be several lanes.
    pub fn is_street(&self, link: LinkId) -> bool {
        let Link { road_type, length, free_flow_time, lanes, .. } = &self.links[link];
        let is_named =
            |name: String| ["motorway", "freeway", "interstate", "expressway"].iter().any(|own| name.contains(own));
        let is_fast = self.kmh_per_speed().is_some_and(|kmh| kmh * length >= 100.0 * free_flow_time);
        let is_wide = lanes.is_none_or(|lanes| lanes > 1.0);
        self.is_road(link)
            && !(is_fast && is_wide)
            && !road_type.as_deref().map(str::to_lowercase).is_some_and(is_named)
    }

    /// The km/h of one unit of length in one unit of time, where both are known.
    pub fn kmh_per_speed(&self) -> Option<f64> {
        Some(self.km_per_length? / self.time_unit?.hours())
    }

    /// Whether a link only stands for the way between a zone and the roads, so that nobody could close or slow it.
    pub fn is_connector(&self, link: LinkId) -> bool {
        let own = &self.links[link];
        self.touches_centroid(link) && !own.depends_on_capacity() && own.vdf.polynomial().is_none()
    }

    /// Whether a link starts or ends at a centroid that routes may not pass through.
    fn touches_centroid(&self, link: LinkId) -> bool {
        let link = &self.links[link];
        [link.from, link.to].iter().any(|&end| self.nodes[end].centroid && !self.nodes[end].through)
    }

    /// Every node, in order.
    pub fn node_ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + Clone + use<> {
        NodeId::all(self.nodes.len())
    }

    /// Every link, in order.
    pub fn link_ids(&self) -> impl DoubleEndedIterator<Item = LinkId> + ExactSizeIterator + Clone + use<> {
        LinkId::all(self.links.len())
    }

    /// The nodes where trips may start and end: the centroids, or all nodes if there are none.
    pub fn trip_ends(&self) -> Vec<NodeId> {
        self.centroids_or_all(self.node_ids())
    }

    /// The nodes over which a zone's trips are spread: its centroids, or else all its nodes.
    pub fn zone_trip_ends(&self, zone: &Zone) -> Vec<NodeId> {
        self.centroids_or_all(zone.nodes.iter().copied())
    }

    fn centroids_or_all(&self, nodes: impl Iterator<Item = NodeId> + Clone) -> Vec<NodeId> {
        let centroids: Vec<NodeId> = nodes.clone().filter(|&node| self.nodes[node].centroid).collect();
        if centroids.is_empty() { nodes.collect() } else { centroids }
    }

    /// Makes each trip end a zone of its own, if the files named no zones.
    pub fn ensure_zones(&mut self) {
        if self.zones.is_empty() {
            let zone = |node: NodeId| Zone { id: self.nodes[node].id.clone(), name: None, nodes: vec![node] };
            self.zones = self.trip_ends().into_iter().map(zone).collect();
        }
    }

    /// The link that the user's files call `id`.
    pub fn link_with_id(&self, id: &str) -> Result<LinkId, Error> {
        self.links.iter().position(|link| link.id == id).map(LinkId::new).ok_or_else(|| unknown_id("link", id))
    }

    /// The node that the user's files call `id`.
    pub fn node_with_id(&self, id: &str) -> Result<NodeId, Error> {
        self.nodes.iter().position(|node| node.id == id).map(NodeId::new).ok_or_else(|| unknown_id("node", id))
    }

    /// The index of each node's zone.
    pub fn zone_of_nodes(&self) -> Vec<Option<usize>> {
        let mut zone_of = vec![None; self.nodes.len()];
        for (index, zone) in self.zones.iter().enumerate() {
            zone.nodes.iter().for_each(|&node| zone_of[node] = Some(index));
        }
        zone_of
    }

    /// Sets each link's capacity to the one that it has for `period`, if it has one.
    pub fn use_capacities_of(&mut self, period: Period) {
        for link in &mut self.links {
            link.capacity = link.capacity_in(period);
        }
    }

    /// Returns a copy in which every link that depends on its capacity has [`VdfSpec::Shared`] in place of its own
    /// function.
    #[must_use]
    pub fn with_curves_unstated(&self) -> Self {
        let mut network = Self { curve: None, has_typical_curves: false, ..self.clone() };
        network.links.iter_mut().filter(|link| link.depends_on_capacity()).for_each(|link| link.vdf = VdfSpec::Shared);
        network
    }

    /// Whether the network has no centroids and no connectors, so that every link's time depends on its capacity.
    pub(crate) fn is_all_roads(&self) -> bool {
        self.nodes.iter().all(|node| !node.centroid) && self.links.iter().all(Link::depends_on_capacity)
    }

    /// Whether the nodes' coordinates are longitudes and latitudes.
    ///
    /// Files do not say so. They are taken to be if they could be, unless they look like a diagram: they are all whole
    /// numbers, or span 40° of latitude or more.
    pub fn is_in_degrees(&self) -> bool {
        let [[_, south], [_, north]] = bounds(self.positions()).unwrap_or_default();
        self.positions().all(is_in_degrees)
            && north - south < 40.0
            && self.positions().flatten().any(|value| value.fract() != 0.0)
    }

    /// The positions of the nodes that have one.
    pub fn positions(&self) -> impl Iterator<Item = Point> {
        self.nodes.iter().filter_map(|node| node.position)
    }

    /// The largest flow over capacity among the links whose time depends on it.
    pub fn max_load(&self, flows: &[f64]) -> f64 {
        let congestible = self.links.iter().zip(flows).filter(|(link, _)| link.depends_on_capacity());
        congestible.map(|(link, flow)| flow / link.capacity).fold(0.0, f64::max)
    }

    /// What a link's toll and length add to its cost, in units of time.
    pub(crate) fn fixed_cost(&self, link: &Link) -> f64 {
        self.toll_factor * link.toll + self.distance_factor * link.length
    }

    /// The unit of one trip's time, for labels.
    pub fn time_label(&self) -> &'static str {
        self.time_unit.map_or("the input's time unit", TimeUnit::name)
    }

    /// The unit of a link's length, for labels.
    pub fn length_label(&self) -> &'static str {
        let units = [("kilometres", 1.0), ("miles", super::KM_PER_MILE), ("metres", 0.001), ("feet", 0.000_304_8)];
        let is_own = |km: f64| self.km_per_length.is_some_and(|own| (own / km - 1.0).abs() < 1e-6);
        units.into_iter().find(|&(_, km)| is_own(km)).map_or("the input's unit of length", |(name, _)| name)
    }

    /// The unit of flow times travel time, for labels.
    pub fn total_time_label(&self) -> String {
        match self.time_unit {
            Some(unit) => format!("vehicle-{}", unit.name()),
            None => "vehicles × the input's time unit".to_owned(),
        }
    }
}

/// Whether a road's `name` is the `wanted` one, in upper or lower case. "Mill Road (A603)" also goes by each of its parts.
pub(crate) fn is_road_named(name: &str, wanted: &str) -> bool {
    let (name, wanted) = (name.to_lowercase(), wanted.trim().to_lowercase());
    name == wanted || name.strip_suffix(')').is_some_and(|parts| parts.split(" (").any(|part| part == wanted))
}

/// The error for an `id` that no link or node has. `noun` says which of the two was sought.
fn unknown_id(noun: &str, id: &str) -> Error {
    let cause = format!("The network has no {noun} \"{id}\"");
    Error::invalid_request(cause, format!("Give a {noun}'s id as the network has it"))
}
