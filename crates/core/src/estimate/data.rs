//! Observations from which a curve can be learnt.

use crate::model::{ClassCount, Demand, Error, Network};

/// Days of flows on one network under one demand.
#[derive(Clone, Debug)]
pub struct CurveData<'a> {
    /// The network, with the period's capacities in force.
    pub network: &'a Network,
    /// The demand behind the flows.
    pub demand: &'a Demand,
    /// Each day's link flows, in car equivalents.
    pub days: Vec<Vec<Option<f64>>>,
    /// Each day's classified counts. The list may be empty.
    pub classes: Vec<&'a [ClassCount]>,
}

pub(super) fn nothing_to_learn() -> Error {
    Error::invalid_input(
        "No link whose time depends on its capacity carries any observed flow, so no curve can be learnt",
        "Give a fixed curve, or keep the network file's curves",
    )
}

/// The road types that could have a curve of their own, in the order in which the network names them. Each has a value
/// in `counts` on at least `fewest` links that depend on their capacity. There are none unless there are two.
pub(super) fn counted_road_types<T>(network: &Network, counts: &[Option<T>], fewest: usize) -> Vec<String> {
    /// More curves than this could not be told apart, in the data or in a chart.
    const MOST: usize = 8;
    let mut types: Vec<(&String, usize)> = Vec::new();
    let counted =
        network.links.iter().zip(counts).filter(|(link, count)| count.is_some() && link.depends_on_capacity());
    for name in counted.filter_map(|(link, _)| link.road_type.as_ref()) {
        match types.iter_mut().find(|(known, _)| *known == name) {
            Some((_, links)) => *links += 1,
            None => types.push((name, 1)),
        }
    }
    let is_kept = |links: usize| links >= fewest && types.iter().filter(|(_, other)| *other > links).count() < MOST;
    let kept: Vec<String> =
        types.iter().filter(|(_, links)| is_kept(*links)).take(MOST).map(|(name, _)| (*name).clone()).collect();
    if kept.len() < 2 { Vec::new() } else { kept }
}
