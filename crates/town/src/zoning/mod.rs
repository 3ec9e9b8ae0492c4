//! Gives zones to a network that has none: from polygons or points, or from where people seem to live.
//!
//! A zone lies on the network, where it gets a centroid, or beyond it, where its trips come in by the gateways.

mod clusters;
mod connectors;
mod cut;
mod junctions;
mod outer;

use clusters::{centre, clusters};
use connectors::{Connector, add_zone};
use rustc_hash::FxHashMap;
use wardrop_core::{
    geometry::{Ground, Point, PointIndex, Shape, ShapeKind},
    math::quantile,
    model::{Network, NodeId, Zone},
};

pub(crate) use connectors::{Home, connector, open_to_trips};
pub use junctions::share_out_junctions;
pub use outer::{likeliest_gateways, through_gateways};

/// A polygon with no street in it is still on the network if its middle is this many metres from one. A point is if
/// it lies within the second distance.
const POLYGON_REACH: f64 = 300.0;
const POINT_REACH: f64 = 1000.0;
/// Zones that are made from the streets have about this many people, and their number lies in this range.
const PEOPLE_PER_ZONE: f64 = 2000.0;
const MADE_ZONES: [f64; 2] = [8.0, 120.0];

/// By default more zones than this are merged. Merging changes the loss, so it is done only as far as memory requires: each
/// zone keeps a route to every node, and a gravity model has room for about 1,200 zones and gateways.
pub fn most_zones(network: &Network) -> usize {
    let gateways = network.nodes.iter().filter(|node| node.centroid).count();
    (25_000_000 / network.nodes.len().max(1)).min(1200_usize.saturating_sub(gateways)).clamp(250, 1000)
}

/// What became of a zone.
#[derive(Clone, Debug)]
pub enum ZoneTie {
    /// Its trips start at the centroid with this id.
    Centroid(String),
    /// It lies beyond the network, at this position.
    Outside(Point),
}

/// What became of the zones when they were tied to the roads.
#[derive(Clone, Debug, Default)]
pub struct ZoneTies {
    /// The tie of each zone that was given, by its id.
    pub of_zones: FxHashMap<String, ZoneTie>,
    /// For each zone that the map's edge cuts, the middle of its part beyond the map, and that part's share.
    pub beyond: FxHashMap<String, (Point, f64)>,
    /// Each centroid's id, with the people that its streets suggest.
    pub centroids: Vec<(String, f64)>,
}

/// A network's roads as zones see them.
pub struct Zoning {
    pub(crate) homes: Vec<Home>,
    /// The junctions that are open to trips.
    pub(crate) open: Vec<NodeId>,
    pub ground: Ground,
}

/// A zone before it has a centroid.
struct Area {
    zone: Zone,
    /// The ids of the given zones that it stands for.
    members: Vec<String>,
    /// Its middle in metres.
    centre: Point,
    homes: Vec<Home>,
}

impl Zoning {
    /// For a network that has no streets beside its links. Its junctions all count alike.
    pub fn of_junctions(network: &Network) -> Self {
        let (ground, open) = (Ground::around(network.positions()), open_to_trips(network, |_| true));
        let place = |node: NodeId| Some(ground.to_metres(network.nodes[node].position?));
        let homes = open.iter().filter_map(|&node| Some(Home { place: place(node)?, people: 100.0, node })).collect();
        Self { homes, open, ground }
    }

    /// The people that the streets and the buildings suggest.
    pub fn people(&self) -> f64 {
        self.homes.iter().map(|home| home.people).sum()
    }

    /// Makes zones from the density of the homes.
    pub fn by_density(&self, network: &mut Network) -> ZoneTies {
        let points: Vec<(Point, f64)> = self.homes.iter().map(|home| (home.place, home.people)).collect();
        let count = (self.people() / PEOPLE_PER_ZONE).clamp(MADE_ZONES[0], MADE_ZONES[1]) as usize;
        let area = |(index, group): (usize, Vec<usize>)| Area {
            zone: Zone { id: (index + 1).to_string(), name: None, nodes: Vec::new() },
            members: Vec::new(),
            centre: centre(group.iter().map(|&at| points[at])),
            homes: group.iter().map(|&at| self.homes[at]).collect(),
        };
        self.connect(clusters(&points, count).into_iter().enumerate().map(area).collect(), network)
    }

    /// Gives a centroid to each of the `zones` that lies on the network, merged to the `most` if there is one. Returns `None` if none does.
    pub fn by_shapes(
        &self,
        zones: Vec<(Zone, Shape)>,
        kind: ShapeKind,
        most: Option<usize>,
        network: &mut Network,
    ) -> Option<ZoneTies> {
        let homes = PointIndex::new(self.homes.iter().map(|home| home.place));
        let (mut areas, mut cut) = (Vec::<Area>::new(), FxHashMap::default());
        let edge = cut::Edge::new(network, self, &homes);
        for (zone, mut shape) in zones {
            shape.parts.iter_mut().flatten().for_each(|point| *point = self.ground.to_metres(*point));
            let has = shape.interior();
            let mut inside: Vec<usize> =
                homes.within(shape.bounds(), 0.0).filter(|&at| has(self.homes[at].place)).collect();
            inside.sort_unstable();
            let (homes, mut middle): (Vec<Home>, _) =
                (inside.into_iter().map(|at| self.homes[at]).collect(), shape.middle());
            if let Some((place, share)) = edge.part_beyond(&shape).filter(|_| !homes.is_empty()) {
                cut.insert(zone.id.clone(), (self.ground.to_coordinates(place), share));
                middle = centre(homes.iter().map(|home| (home.place, 1.0)));
            }
            areas.push(Area { members: vec![zone.id.clone()], zone, centre: middle, homes });
        }

        // On a coarse network the junctions lie far apart, and so do the zones from them.
        let spacing =
            self.homes.iter().step_by(self.homes.len() / 200 + 1).filter_map(|home| homes.nearest(home.place).nth(1));
        let least = if kind == ShapeKind::Area { POLYGON_REACH } else { POINT_REACH };
        let reach = least.max(2.0 * quantile(spacing.map(|(_, metres)| metres), 0.5).unwrap_or(0.0));
        let is_near = |area: &Area| homes.nearest(area.centre).next().is_some_and(|(_, metres)| metres <= reach);
        let (mut inside, outside): (Vec<Area>, Vec<Area>) =
            areas.into_iter().partition(|area| !area.homes.is_empty() || is_near(area));
        if kind != ShapeKind::Area {
            // A point has the streets that are nearer to it than to any other.
            let centres = PointIndex::new(inside.iter().map(|area| area.centre));
            for home in &self.homes {
                let nearest = centres.nearest(home.place).next().filter(|&(_, metres)| metres <= 2.0 * reach);
                nearest.into_iter().for_each(|(at, _)| inside[at].homes.push(*home));
            }
        }

        if let Some(most) = most.filter(|&most| inside.len() > most) {
            inside = merged(inside, most);
        }
        let mut ties = ZoneTies { beyond: cut, ..self.connect(inside, network) };
        let beyond = |area: Area| (area.zone.id, ZoneTie::Outside(self.ground.to_coordinates(area.centre)));
        ties.of_zones.extend(outside.into_iter().map(beyond));
        Some(ties).filter(|ties| !ties.centroids.is_empty())
    }

    /// Ties each of the `zones` to the junction that is nearest to its point, and to no other.
    pub fn by_points(&self, zones: Vec<(Zone, Shape)>, network: &mut Network) -> Option<ZoneTies> {
        let (homes, mut ties) = (PointIndex::new(self.homes.iter().map(|home| home.place)), ZoneTies::default());
        for (zone, shape) in zones {
            let (centre, id) = (self.ground.to_metres(shape.middle()), zone.id.clone());
            let (nearest, _) = homes.nearest(centre).next()?;
            let centroid = add_zone(network, zone, (centre, self.ground), vec![self.homes[nearest].node]);
            ties.of_zones.insert(id, ZoneTie::Centroid(centroid.clone()));
            ties.centroids.push((centroid, self.homes[nearest].people));
        }
        Some(ties).filter(|ties| !ties.centroids.is_empty())
    }

    fn connect(&self, areas: Vec<Area>, network: &mut Network) -> ZoneTies {
        let (connector, mut ties) = (Connector::new(network, &self.open, self.ground), ZoneTies::default());
        for Area { zone, members, centre, homes } in areas {
            let junctions = connector.junctions(network, centre, &homes);
            let centroid = add_zone(network, zone, (centre, self.ground), junctions);
            ties.of_zones.extend(members.into_iter().map(|id| (id, ZoneTie::Centroid(centroid.clone()))));
            ties.centroids.push((centroid, homes.iter().map(|home| home.people).sum()));
        }
        ties
    }
}

/// Joins neighbouring areas until there are at `most` so many. Each takes the id of its first.
fn merged(areas: Vec<Area>, most: usize) -> Vec<Area> {
    let points: Vec<(Point, f64)> = areas.iter().map(|area| (area.centre, 1.0)).collect();
    let joined = |group: Vec<usize>| Area {
        zone: areas[group.iter().copied().min().unwrap_or_default()].zone.clone(),
        members: group.iter().flat_map(|&at| areas[at].members.clone()).collect(),
        centre: centre(group.iter().map(|&at| points[at])),
        homes: group.iter().flat_map(|&at| areas[at].homes.clone()).collect(),
    };
    clusters(&points, most).into_iter().map(joined).collect()
}
