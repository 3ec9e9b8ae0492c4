//! Links that lack a capacity or a speed: reports them, and fills them in or closes them as the user says.

use std::collections::BTreeMap;
use wardrop_core::model::{Link, LinkId, VdfSpec, counted, listed};
use wardrop_read::{
    Notes, Sheet, Tally,
    records::{LinkRow, LinkRows, Timing},
};
use wardrop_stored::{
    Column, Kind, Offer, ROAD_TYPE_SOURCE, ReadFlag, ReadOptions, Repair, RoadTypeReport, RoadValues, Unit,
};
use wardrop_town::DefaultRoad;

/// Values by road type come first, so that closing links can serve other findings beside them.
const CAPACITY_REPAIRS: [Repair; 3] = [Repair::RoadTypes, Repair::CloseLinks, Repair::Uncongested];
const SPEED_REPAIRS: [Repair; 2] = [Repair::RoadTypes, Repair::CloseLinks];
/// The name under which links without a road type are listed.
const UNTYPED: &str = "other";

fn lacks_capacity(LinkRow { link, timing, .. }: &LinkRow) -> bool {
    let takes_time = if *timing == Timing::Stated { link.free_flow_time > 0.0 } else { link.length > 0.0 };
    let mut capacities = link.period_capacities.iter().map(|(_, capacity)| capacity).chain([&link.capacity]);
    takes_time && link.vdf.varies_with_load() && capacities.any(|&capacity| capacity <= 0.0)
}

fn type_name(link: &Link) -> String {
    link.road_type.as_deref().unwrap_or(UNTYPED).to_lowercase()
}

/// Deals with the links that lack a value which their time depends on.
pub(super) fn settle(sheet: &Sheet, links: &mut LinkRows, notes: &mut Notes) {
    let (mut no_capacity, mut no_speed) = (Tally::default(), Tally::default());
    let mut types: BTreeMap<String, RoadTypeReport> = BTreeMap::new();
    let flow_unit = sheet.unit(Column::TotalCapacity).or(sheet.unit(Column::Capacity)).map_or(1.0, Unit::size);
    let mut is_closed = vec![false; links.open.len()];
    for (index, row) in links.open.iter_mut().enumerate() {
        let (lacks_capacity, lacks_speed) = (lacks_capacity(row), row.timing == Timing::Missing);
        if !lacks_capacity && !lacks_speed {
            continue;
        }
        let name = type_name(&row.link);
        let road_type = types.entry(name).or_insert_with(|| describe(&row.link, sheet.options));
        road_type.without_capacity += usize::from(lacks_capacity);
        road_type.without_speed += usize::from(lacks_speed);
        let values = road_type.values;
        if lacks_speed {
            no_speed.add(row.row, || row.link.id.clone()).on_link(LinkId::new(index));
            match sheet.options.accepted(&SPEED_REPAIRS) {
                Some(Repair::CloseLinks) => is_closed[index] = true,
                // Until the user answers, the default keeps the other checks meaningful.
                _ => row.timing = values.speed.map_or(Timing::Missing, Timing::DefaultSpeed),
            }
        }
        if lacks_capacity {
            no_capacity.add(row.row, || row.link.id.clone()).on_link(LinkId::new(index));
            match sheet.options.accepted(&CAPACITY_REPAIRS) {
                Some(Repair::CloseLinks) => is_closed[index] = true,
                Some(Repair::Uncongested) => row.link.vdf = VdfSpec::CONSTANT,
                Some(_) => fill_capacity(&mut row.link, values, flow_unit),
                None => {}
            }
        }
    }
    let mut report = |lacking: &Tally, cause: String, remedy: &str, repairs: &[Repair]| {
        let applied = sheet.options.accepted(repairs).filter(|_| lacking.count > 0);
        let offered = applied.as_ref().map_or(repairs, std::slice::from_ref);
        notes.add_about(lacking, sheet.error(Kind::Missing, cause, remedy).repaired_by(offered));
        applied == Some(Repair::RoadTypes)
    };
    let count = no_capacity.counted("link");
    let cause = format!("The capacity is 0 or blank on {count} whose time depends on it: {no_capacity}");
    let filled = report(&no_capacity, cause, "Give each a capacity", &CAPACITY_REPAIRS);
    let cause = format!("The speed is 0 or blank on {}: {no_speed}", no_speed.counted("link"));
    if report(&no_speed, cause, "Give each a speed or a free-flow time", &SPEED_REPAIRS) || filled {
        report_defaults(sheet, &types, notes);
    }
    notes.road_types = types.into_values().collect();
    close(sheet, links, &is_closed, notes);
}

fn describe(link: &Link, options: &ReadOptions) -> RoadTypeReport {
    let class = link.road_type.as_deref().and_then(DefaultRoad::of);
    let (name, defaults) = (type_name(link), class.unwrap_or(DefaultRoad::OTHER).values);
    RoadTypeReport {
        values: options.road_types.get(&name).copied().unwrap_or_default().or(defaults),
        name,
        class: class.map(|class| class.name.to_owned()),
        defaults,
        without_capacity: 0,
        without_speed: 0,
    }
}

fn fill_capacity(link: &mut Link, values: RoadValues, flow_unit: f64) {
    let lanes = link.lanes.filter(|&lanes| lanes > 0.0).or(values.lanes).unwrap_or(1.0);
    let capacity = values.capacity.unwrap_or(f64::INFINITY) * lanes / flow_unit;
    if capacity.is_infinite() {
        link.vdf = VdfSpec::CONSTANT;
        return;
    }
    let capacities = link.period_capacities.iter_mut().map(|(_, capacity)| capacity).chain([&mut link.capacity]);
    capacities.filter(|own| **own <= 0.0).for_each(|own| *own = capacity);
}

fn report_defaults(sheet: &Sheet, types: &BTreeMap<String, RoadTypeReport>, notes: &mut Notes) {
    let lacking = |what: &str, count: usize| (count > 0).then(|| format!("the {what} of {}", counted(count, "link")));
    let filled = [
        lacking("capacity", types.values().map(|own| own.without_capacity).sum()),
        lacking("speed", types.values().map(|own| own.without_speed).sum()),
    ];
    let cause = format!(
        "Values by road type stand in for {}. They are {ROAD_TYPE_SOURCE} unless you change them, and are only typical",
        Vec::from_iter(filled.into_iter().flatten()).join(" and "),
    );
    notes.add(sheet.warning(Kind::Assumed, cause, "Check them before you rely on advice about a single road"));
    let is_guessed = |own: &&RoadTypeReport| own.class.is_none() && !sheet.options.road_types.contains_key(&own.name);
    if let Some(first) = types.values().find(is_guessed) {
        let names = listed(types.values().filter(is_guessed).map(|own| format!("\"{}\"", own.name)));
        let cause = format!("The road type {names} is not known, so it has the values of an unclassified road");
        let flag = ReadFlag::new("road-type", "", format!("{}=", first.name));
        let label = format!("Give \"{}\" a capacity for each lane", first.name);
        let offer = Offer::new(label, flag).asking_for("CAPACITY");
        notes.add(sheet.warning(Kind::Unknown, cause, "Check those values").with_offers([offer]));
    }
    let unused = sheet.options.road_types.keys().filter(|name| !types.contains_key(*name));
    if unused.clone().next().is_some() {
        let cause = format!("No link that lacks a value has the road type {}", listed(unused));
        notes.add(sheet.warning(Kind::NoEffect, cause, &format!("The types are {}", listed(types.keys()))));
    }
}

fn close(sheet: &Sheet, links: &mut LinkRows, is_closed: &[bool], notes: &mut Notes) {
    if is_closed.contains(&true) {
        // The links that earlier findings point to have moved.
        notes.forget_links();
        let mut is_closed = is_closed.iter();
        let closed = links.open.extract_if(.., |_| is_closed.next() == Some(&true));
        links.closed.extend(closed.map(|row| (row.link.id, row.ends)));
    }
    if links.open.is_empty() {
        let remedy = "Give the links capacities, and check which modes they allow";
        notes.add(sheet.error(Kind::NothingLeft, "No link is left open", remedy));
    }
}
