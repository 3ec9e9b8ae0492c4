//! A scenario's changes in words.

use super::Units;
use crate::present::{number, roads::junction_name, significant};
use std::ops::Range;
use wardrop_core::analyze::{Amount, Change};
use wardrop_core::model::KM_PER_MILE;

/// More links than the two directions of one piece of road are described together.
const PIECE_OF_ROAD: usize = 2;

/// Describes changes, as in "Close Shortcut (link 5)", each with the places in `changes` that it stands for. The same
/// change to many links of one road is described once.
pub fn change_labels(units: Units, changes: &[Change]) -> Vec<(String, Range<usize>)> {
    let link = |id: &str| units.network.link_with_id(id).ok();
    let road = |id: &str| link(id).and_then(|link| units.network.links[link].name.as_deref());
    let of_link = |id: &str| match (link(id), id.split_once(':')) {
        (Some(link), _) => units.link(link),
        (None, Some(("road", name))) => format!("all of {name}"),
        (None, Some(("area", name))) => format!("every road in {name}"),
        (None, _) => format!("link {id}"),
    };
    let of_road = |change: &Change| change_label(units, change, &|id| road(id).unwrap_or(id).to_owned());
    let (mut labels, mut start) = (Vec::new(), 0);
    while let Some(first) = changes.get(start).map(of_road) {
        // A link that comes again begins another change.
        let is_part = |&at: &usize| of_road(&changes[at]) == first && !changes[start..at].contains(&changes[at]);
        let end = start + (start..changes.len()).take_while(is_part).count();
        if end - start > PIECE_OF_ROAD {
            labels.push((format!("{first} ({} links)", end - start), start..end));
        } else {
            labels.extend((start..end).map(|at| (change_label(units, &changes[at], &of_link), at..at + 1)));
        }
        start = end;
    }
    labels
}

fn change_label(units: Units, change: &Change, link: &dyn Fn(&str) -> String) -> String {
    let set = |what: String, amount: Amount, value: &dyn Fn(f64) -> String| match amount {
        Amount::To(new) => format!("Set {what} to {}", value(new)),
        Amount::Percent(less) if less < 0.0 => format!("Cut {what} by {}\u{a0}%", number(-less)),
        Amount::Percent(more) => format!("Raise {what} by {}\u{a0}%", number(more)),
    };
    let money = |amount: f64| String::from_iter(units.currency) + &significant(amount, 3);
    match change {
        Change::Capacity { link: id, amount } => set(format!("the capacity of {}", link(id)), *amount, &number),
        Change::FreeFlowTime { link: id, amount } => {
            set(format!("the free-flow time of {}", link(id)), *amount, &|time| units.trip_text(time))
        }
        Change::Speed { link: id, kmh } => {
            let mph = Some(kmh / KM_PER_MILE).filter(|mph| (mph - mph.round()).abs() < 1e-3);
            let limit = mph.map_or(format!("{}\u{a0}km/h", significant(*kmh, 3)), |mph| format!("{mph:.0}\u{a0}mph"));
            format!("Limit {} to {limit}", link(id))
        }
        Change::Close { link: id } => format!("Close {}", link(id)),
        Change::Restrict { link: id, except } => format!("Close {} to all but {}", link(id), except.join(" and ")),
        Change::Add { from, to, capacity, free_flow_time } => {
            let [from, to] = [from, to]
                .map(|id| units.network.node_with_id(id).map_or(id.clone(), |own| junction_name(units.network, own)));
            let (capacity, time) = (number(*capacity), units.trip_text(*free_flow_time));
            format!("Add a link from {from} to {to} with a capacity of {capacity} that takes {time}")
        }
        Change::Toll { link: id, time } => {
            let amount = units.money(*time).map_or(String::new(), |amount| format!(" of {}", money(amount)));
            let each = if units.network.classes.is_empty() { "" } else { " for each car equivalent" };
            format!("Put a toll{amount}{each} on {}, worth {}", link(id), units.trip_text(*time))
        }
        Change::Charge { area, money: amount } => format!("Charge each vehicle {} to enter {area}", money(*amount)),
        Change::NoThrough { area } => format!("Keep through traffic out of {area}"),
        &Change::Develop { site, homes, jobs } => {
            let sizes = [(homes, "homes"), (jobs, "jobs")].into_iter().filter(|&(size, _)| size > 0.0 || homes == jobs);
            let sizes: Vec<String> = sizes.map(|(size, noun)| format!("{} {noun}", number(size))).collect();
            let junction = wardrop_core::analyze::nearest_junction(units.network, site, true);
            let place = junction.map_or(String::new(), |node| format!(" at {}", junction_name(units.network, node)));
            format!("Add {}{place}", sizes.join(" and "))
        }
        Change::Demand { amount } => set("demand".to_owned(), *amount, &|trips| format!("{} trips", number(trips))),
    }
}
