//! Gives zones to a network that has none, and says where they came from.

use wardrop_core::{
    geometry::{Ground, PointIndex, Shape, ShapeKind, is_in_degrees},
    model::{Error, Network, Zone, counted},
};
use wardrop_read::{ChosenTables, Notes, Sheet, records::read_zone_shapes};
use wardrop_stored::{
    Column, Kind, Role, Severity,
    words::{key, rounded},
};
use wardrop_town::{ZoneTie, ZoneTies, Zoning};

/// Whether a table can place zones. One or two polygons without people are more likely a boundary.
pub(crate) fn is_usable(sheet: &Sheet, tables: &ChosenTables) -> bool {
    let has_several = sheet.position(Column::Geometry).is_some_and(|at| sheet.first_cells(at).count() > 2);
    tables.zones()[0].is_some() || has_several || sheet.shapes() != Some(ShapeKind::Area)
}

/// Whether the zones of a table are the nodes that have their ids. They then lie at those nodes, if they are points.
fn are_nodes(sheet: &Sheet, network: &Network) -> bool {
    let ground = Ground::around(network.positions());
    let placed: Vec<_> =
        network.nodes.iter().filter_map(|node| Some((&node.id, ground.to_metres(node.position?)))).collect();
    let (index, zones) =
        (PointIndex::new(placed.iter().map(|own| own.1)), read_zone_shapes(sheet).result.unwrap_or_default());
    let is_at_own = |(zone, shape): &&(Zone, Shape)| {
        index.nearest(ground.to_metres(shape.middle())).take(3).any(|(at, _)| *placed[at].0 == zone.id)
    };
    2 * zones.iter().filter(is_at_own).count() > zones.len()
}

/// Ties the zones of a table to a network that came as a table of links, if it has no zones of its own.
pub(super) fn tie_to_junctions(
    tables: &ChosenTables,
    network: &mut Network,
    notes: &mut Notes,
) -> Result<Option<ZoneTies>, Error> {
    let is_by_zone =
        |demand: &Sheet| ["zone", "taz"].iter().any(|word| key(&demand.header_of(Column::Origin)).contains(word));
    let is_wanted = |sheet: &&Sheet| {
        let is_for_demand = |demand| is_by_zone(demand) && sheet.has(Column::X) && !are_nodes(sheet, network);
        sheet.stated.role.is_some() || tables.one(Role::Demand).is_none_or(is_for_demand)
    };
    let has_zones = !network.zones.is_empty() || network.nodes.iter().any(|node| node.centroid);
    let sheet = tables.zones()[1].filter(|sheet| !has_zones && is_wanted(sheet) && is_usable(sheet, tables));
    let Some(sheet) = sheet.filter(|_| network.positions().next().is_some()) else { return Ok(None) };
    if network.time_unit.is_none() {
        let cause = "The network's unit of time is not known, so the times on the zones' connectors are in minutes";
        notes.add(sheet.warning(Kind::Assumed, cause, "Give the unit of the free-flow times"));
    }
    of_table(sheet, tables, &Zoning::of_junctions(network), network, notes).map(Some)
}

/// Makes zones from the streets and the buildings of `map`.
pub(super) fn of_density(map: &Sheet, zoning: &Zoning, network: &mut Network, notes: &mut Notes) -> ZoneTies {
    let ties = zoning.by_density(network);
    let cause = format!(
        "There is no table of zones, so the map is split into {} by the density of its streets and buildings, \
         which suggests about {} people",
        counted(ties.centroids.len(), "zone"),
        rounded((zoning.people() / 100.0).round() * 100.0)
    );
    notes.add(map.warning(Kind::Assumed, cause, "Add census zones with their people and jobs for a better estimate"));
    ties
}

/// Gives a centroid to each zone of the table that lies on the network.
pub(super) fn of_table(
    sheet: &Sheet,
    tables: &ChosenTables,
    zoning: &Zoning,
    network: &mut Network,
    notes: &mut Notes,
) -> Result<ZoneTies, Error> {
    let zones = notes.take(read_zone_shapes(sheet))?;
    let (count, in_degrees) = (zones.len(), zones.iter().filter(|(_, shape)| is_in_degrees(shape.middle())).count());
    if count > 0 && (2 * in_degrees > count) != zoning.ground.has_degrees {
        let (cause, owner) = match zoning.ground.has_degrees {
            true => ("The zones' coordinates are not degrees, and the network's are", sheet.name.as_str()),
            false => ("The zones' coordinates are degrees, and the network's are not", ""),
        };
        let mut finding = sheet.ask_for_crs(Severity::Error, cause);
        finding.offers[0].flags[0].table = owner.to_owned();
        notes.add(finding);
    }

    let most = sheet.options.most_zones.unwrap_or_else(|| wardrop_town::most_zones(network));
    let may_merge = [Role::Demand, Role::Commuting].iter().all(|&role| tables.one(role).is_none());
    let remedy = "Check that the files are of the same place, and that the coordinate system is right";
    let ties = match (sheet.shapes().unwrap_or(ShapeKind::Point), tables.zones()[0], tables.one(Role::Demand)) {
        (ShapeKind::Point, None, Some(_)) => zoning.by_points(zones, network),
        (kind, ..) => zoning.by_shapes(zones, kind, may_merge.then_some(most), network),
    };
    let ties = ties.ok_or_else(|| sheet.refusal("No zone lies on the network", remedy))?;
    let tied = ties.of_zones.values().filter(|tie| matches!(tie, ZoneTie::Centroid(_))).count();
    let mut cause = format!("{} are tied to the roads by connectors", counted(tied, "zone"));
    if ties.centroids.len() < tied {
        cause += &format!(", merged into {} so that the study fits into memory", ties.centroids.len());
    }
    notes.add(sheet.info(Kind::Assumed, cause));
    if !sheet.has_zone_sizes() {
        notes.summarize(sheet, format!("The shapes of {}", counted(count, "zone")));
        if tables.one(Role::Demand).or(tables.zones()[0]).is_none() {
            let cause = "The zones have no population, so their sizes are guessed from the density of their streets";
            notes.add(sheet.warning(Kind::Assumed, cause, "Add a column of people, or say which column has them"));
        }
    }
    Ok(ties)
}
