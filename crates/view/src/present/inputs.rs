//! A summary of what the inputs contain.

use super::number;
use wardrop_core::{
    math::distinct,
    model::{Inputs, listed},
};

/// Returns pairs of a name and a value, such as "Links" and "258".
pub fn input_facts(
    Inputs { network, demand, observations, landmarks, land_use, validation, backdrop }: &Inputs,
) -> Vec<(&'static str, String)> {
    let count = |count: usize| if count == 0 { "none".to_owned() } else { number(count as f64) };
    let days = distinct(observations.records.iter().map(|record| record.day));
    let periods = distinct(observations.records.iter().filter_map(|record| record.period));
    let links = match network.link_ids().filter(|&link| network.is_connector(link)).count() {
        0 => count(network.links.len()),
        1 => format!("{}, with 1 connector", count(network.links.len())),
        connectors => format!("{}, with {} connectors", count(network.links.len()), count(connectors)),
    };
    let mut facts = vec![
        ("Nodes", count(network.nodes.len())),
        ("Links", links),
        ("Zones", count(network.zones.len())),
        ("Demand tables", count(demand.len())),
        ("Observed days", count(days.len())),
    ];
    if let [first, .., last] = &days[..] {
        facts.push(("Span", format!("{first} to {last}")));
    }
    facts.extend((!periods.is_empty()).then(|| ("Periods", listed(periods))));
    facts.extend((!landmarks.is_empty()).then(|| ("Landmarks", count(landmarks.len()))));
    facts.extend(
        (!network.classes.is_empty()).then(|| ("Vehicle classes", listed(network.classes.iter().map(|own| &own.name)))),
    );
    let banned = network.turns.iter().filter(|turn| turn.penalty.is_none()).count();
    let kept_back = distinct(validation.counters.iter().map(|(_, link)| link));
    let counts = [
        ("Links that bar a class", network.links.iter().filter(|link| !link.barred.is_empty()).count()),
        ("Banned turns", banned),
        ("Turns that take time", network.turns.len() - banned),
        ("Zones of known size", if land_use.is_guessed { 0 } else { land_use.zones.len() }),
        ("Counters placed", backdrop.counters.iter().filter(|counter| counter.is_placed()).count()),
        ("Timed segments", observations.times.segments.len()),
        ("Gateways", land_use.gateways.len()),
        ("Commuting pairs", land_use.commuting.as_ref().map_or(0, |flows| flows.pairs().len())),
        ("Links kept back", kept_back.len()),
    ];
    facts.extend(counts.into_iter().filter(|&(_, own)| own > 0).map(|(name, own)| (name, count(own))));
    facts
}
