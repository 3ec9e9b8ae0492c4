//! Demand tables, between nodes or between zones, for every day or for some.

mod routable;
mod trip_reader;

pub(crate) use trip_reader::read_sheet;

use crate::{lookup::Lookup, zone_ids::ZoneIds};
use std::collections::BTreeMap;
use wardrop_core::model::{Demand, DemandScope, DemandTable, Network, OdFlow};
use wardrop_read::{ChosenTables, ClassTable, Found, Notes, Sheet, cells::plain_id};
use wardrop_stored::{Column, DemandEnds, Kind, Repair, Role, words::key};

/// Trips, each with the row that states them and the number of their class.
type StatedRows = Vec<(OdFlow, (u32, u32))>;
type ScopedTrips = BTreeMap<DemandScope, StatedRows>;

pub(crate) fn read(sheets: &ChosenTables, network: &Network, lookup: &Lookup) -> Found<Vec<DemandTable>> {
    Found::by(|notes| {
        let mut tables: Vec<DemandTable> = Vec::new();
        for sheet in sheets.all(Role::Demand) {
            let ends = settle_ends(sheet, network, notes);
            let more = notes.survive(read_sheet(sheet, ends, &[], network, lookup)).unwrap_or_default();
            join(&mut tables, more, sheet, &lookup.classes, notes);
            let accounted = sheet.account_for_columns(notes);
            notes.ok(accounted);
        }
        if let Some(sheet) =
            sheets.all(Role::Demand).last().filter(|_| tables.iter().all(|table| table.demand.total() == 0.0))
        {
            let remedy = "Check which column holds the trips, and what was left out of it";
            let finding =
                sheet.error(Kind::NothingLeft, "No trips are left to assign, so there is no price of anarchy", remedy);
            notes.add(finding.with_offers([sheet.offer_to_leave_out()]));
        }
        Ok(tables)
    })
}

/// Gives the network its zones, if it has none.
pub(crate) fn settle_zones(network: &mut Network, tables: &[DemandTable]) {
    // Where ids are not 1 to n, TNTP's metadata cannot tell which nodes are centroids.
    if network.zones.is_empty() && network.nodes.iter().any(|node| node.centroid) {
        for (origin, destination) in tables.iter().flat_map(|table| table.demand.pairs()).map(OdFlow::ends) {
            network.nodes[origin].centroid = true;
            network.nodes[destination].centroid = true;
        }
    }
    network.ensure_zones();
}

/// Adds one file's tables to those of the earlier files. Two for the same days and period add up if they are of other
/// classes, or if the user says so.
fn join(tables: &mut Vec<DemandTable>, more: Vec<DemandTable>, sheet: &Sheet, classes: &ClassTable, notes: &mut Notes) {
    let mut overlap = None;
    for table in more {
        let Some(other) = tables.iter_mut().find(|other| other.scope == table.scope) else {
            tables.push(table);
            continue;
        };
        let is_in_both = |class: usize| [&*other, &table].iter().all(|own| own.demand.of_class(class).total() > 0.0);
        let is_unsplit = |own: &&DemandTable| own.demand.class_count() == 0 && !own.demand.pairs().is_empty();
        if classes.is_empty()
            || [&*other, &table].iter().any(is_unsplit)
            || (0..table.demand.class_count()).any(is_in_both)
        {
            overlap.get_or_insert_with(|| {
                format!("Both this file and {} give the demand for {}", other.file, table.scope)
            });
        }
        other.demand = Demand::sum(&[std::mem::take(&mut other.demand), table.demand]);
    }
    if let Some(cause) = overlap {
        let offers =
            [sheet.offer_to_leave_out(), sheet.offer("Give it a period", "table-period", "").asking_for("PERIOD")];
        let of_class =
            (!classes.is_empty()).then(|| sheet.offer("Give it a class", "table-class", "").asking_for("CLASS"));
        let remedy = match classes.is_empty() {
            true => "Leave one out, or give each its period".to_owned(),
            false => format!("Name each after one of the classes ({}), or leave one out", classes.names()),
        };
        let finding = sheet.error(Kind::Repeated, cause, &remedy);
        notes.add(finding.repaired_by(&[Repair::AddUp]).with_offers(of_class.into_iter().chain(offers)));
    }
}

fn settle_ends(sheet: &Sheet, network: &Network, notes: &mut Notes) -> DemandEnds {
    let header = key(&sheet.header_of(Column::Origin));
    let says_zones = header.contains("zone") || header.contains("taz");
    if sheet.tag("LOOKUP") == Some("") {
        notes.add(sheet.info(Kind::Assumed, "It has no lookup, so its rows are zones 1, 2 and so on"));
    }
    // Ids such as census codes can only be meant as zones.
    let columns = [Column::Origin, Column::Destination].map(|end| sheet.position(end));
    let first_ids = || columns.into_iter().flatten().flat_map(|at| sheet.first_cells(at)).map(plain_id);
    let zones = ZoneIds::new(network.zones.iter().map(|zone| (&*zone.id, ())));
    let has_zone_ids = || {
        first_ids().all(|id| network.nodes.iter().all(|node| node.id != id))
            && first_ids().any(|id| zones.get(id).is_some())
    };
    let ends = match sheet.choices.demand_ends {
        None if !says_zones && !has_zone_ids() => DemandEnds::Nodes,
        Some(DemandEnds::Nodes) => DemandEnds::Nodes,
        _ if network.zones.is_empty() => {
            notes.add(sheet.info(Kind::Assumed, "No table of nodes names zones, so each zone is the node with its id"));
            DemandEnds::Nodes
        }
        _ => DemandEnds::Zones,
    };
    if !network.zones.is_empty() {
        notes.taken(sheet).demand_ends = Some(ends);
    }
    ends
}
