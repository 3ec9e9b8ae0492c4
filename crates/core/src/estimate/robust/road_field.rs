//! The unknowns by which measured times move the roads' free-flow times and capacities.
//!
//! There is one for all streets, one for all motorways, one for each type, and two for each timed segment: one for its own
//! links, and one for the roads around it. Each of them moves the free-flow times, and has a twin that moves the
//! capacities. A road that was not timed thus follows its type and its neighbours.

use super::{CurvePrior, PRIORS, time_targets::TimeTargets};
use crate::{
    estimate::{
        Timing, Timings,
        road_search::{Direction, RoadSearch},
    },
    math::quantile,
    model::{LinkId, Network},
};
use std::collections::BTreeMap;

/// A segment reaches at most this many roads around it, and none beyond this many times the usual segment's time.
const MOST_NEIGHBOURS: usize = 80;
const FURTHEST: f64 = 3.0;
/// The share of its weight that a segment keeps for a road of another type.
const OTHER_TYPE: f64 = 0.3;
/// Roads with less than this share of their type's usual load are all treated much alike.
const LIGHT_LOAD: f64 = 0.2;

type WeightedLinks = Vec<(LinkId, f64)>;

/// How far each unknown moves the logarithm of each road's free-flow time, and of its capacity.
#[derive(Clone, Default)]
pub(super) struct RoadField {
    /// For each unknown, its two spreads and its links.
    unknowns: Vec<([f64; 2], WeightedLinks)>,
    /// For each segment, the first of its two unknowns.
    of_segments: Vec<Option<usize>>,
    /// The logarithm of the most by which a free-flow time may be divided. It is `None` without measured times.
    pub most_quickening: Option<f64>,
}

impl RoadField {
    pub fn new(network: &Network, timings: &Timings, curve: &CurvePrior) -> Self {
        if timings.is_empty() {
            return Self::default();
        }
        // Streets and motorways each move together if they were timed, and so does each type among them that was.
        let (is_timed, timed_kinds) = (timings.timed_links(network), timings.timed_kinds(network));
        let mut groups: BTreeMap<(Option<&str>, bool), WeightedLinks> = BTreeMap::new();
        for link in network.link_ids().filter(|&link| network.is_road(link)) {
            let (road_type, is_street) = (network.links[link].road_type.as_deref(), network.is_street(link));
            for name in [None].into_iter().chain(road_type.map(Some)) {
                groups.entry((name, is_street)).or_default().push((link, 1.0));
            }
        }
        groups.retain(|&(name, is_street), links| match name {
            None => timed_kinds[usize::from(is_street)],
            Some(_) => links.iter().any(|&(link, _)| is_timed[link]),
        });
        let common = [PRIORS.common_time_spread, if curve.size() == 0 { PRIORS.common_capacity_spread } else { 0.0 }];
        let mut unknowns = Vec::from_iter(groups.into_values().map(|links| (common, links)));

        // For each segment, whether it has any time, and whether it has one of the quiet hours.
        let mut timed = vec![None; timings.segments.len()];
        for timing in &timings.timings {
            *timed[timing.segment].get_or_insert(false) |= timing.level == Timings::QUIET;
        }
        let segments = || timings.segments.iter().zip(&timed).filter_map(|(own, has_quiet)| Some((own, (*has_quiet)?)));
        let usual_time = quantile(segments().map(|(own, _)| own.sum(|link| network.links[link].free_flow_time)), 0.5);
        let reach = usual_time.unwrap_or(0.0).max(f64::MIN_POSITIVE);
        let (search, first) = (RoadSearch::new(network), unknowns.len());
        for (segment, has_quiet) in segments() {
            let own: Vec<_> = segment.links.iter().copied().filter(|&(link, _)| network.is_road(link)).collect();
            let mut around: BTreeMap<LinkId, f64> = own.iter().map(|&(link, _)| (link, 1.0)).collect();
            for &(start, _) in &own {
                let mut left = MOST_NEIGHBOURS;
                search.explore(start, Direction::Any, |other, distance| {
                    let is_alike = network.links[other].road_type == network.links[start].road_type;
                    let weight = libm::exp(-distance / reach) * if is_alike { 1.0 } else { OTHER_TYPE };
                    around.entry(other).and_modify(|known| *known = known.max(weight)).or_insert(weight);
                    left -= 1;
                    left > 0 && distance < FURTHEST * reach
                });
            }
            let time = if has_quiet { PRIORS.quiet_spreads } else { PRIORS.unquiet_spreads };
            let spreads = |kind: usize| [time[kind], PRIORS.timed_capacity_spreads[kind]];
            let own = own.into_iter().map(|(link, share)| (link, share.sqrt())).collect();
            unknowns.extend([(spreads(0), own), (spreads(1), around.into_iter().collect())]);
        }
        // Where many segments meet, together they move a road only as far as one would.
        for kind in 0..2 {
            let mut squares = vec![0.0_f64; network.links.len()];
            let weights = unknowns[first..].iter().skip(kind).step_by(2).flat_map(|own| &own.1);
            weights.for_each(|&(link, weight)| squares[link] += weight * weight);
            let weights = unknowns[first..].iter_mut().skip(kind).step_by(2).flat_map(|own| &mut own.1);
            weights.for_each(|(link, weight)| *weight /= squares[*link].max(1.0).sqrt());
        }
        unknowns.push(([0.0, PRIORS.load_spread], Vec::new()));
        let mut next = (first..).step_by(2);
        let of_segments = timed.iter().map(|own| own.and_then(|_| next.next())).collect();
        Self { unknowns, of_segments, most_quickening: None }
    }

    /// The same field with the last unknown following the loads that the `times` were worked out for, and with
    /// the bound that they set on quicker roads.
    ///
    /// That unknown gives busy roads more capacity and quiet ones less. Where the model's flows are doubtful, it keeps
    /// their errors out of the times of the roads that were not timed.
    pub fn with_loads(&self, network: &Network, times: &TimeTargets) -> Self {
        let (mut field, &TimeTargets { ref flows, flow_doubt, .. }) = (self.clone(), times);
        let Some((_, weights)) = field.unknowns.last_mut() else { return field };
        let mut types: BTreeMap<Option<&str>, Vec<(LinkId, f64)>> = BTreeMap::new();
        for link in network.link_ids().filter(|&link| network.is_road(link)) {
            let own = &network.links[link];
            types.entry(own.road_type.as_deref()).or_default().push((link, flows[link] / own.capacity));
        }
        let relative = |loads: Vec<(LinkId, f64)>| {
            let sum = |power| loads.iter().map(|own| own.1.powi(power)).sum::<f64>().max(f64::MIN_POSITIVE);
            let usual = sum(2) / sum(1);
            loads
                .iter()
                .map(|&(link, load)| (link, flow_doubt * libm::log((load / usual + LIGHT_LOAD) / (1.0 + LIGHT_LOAD))))
                .collect::<Vec<_>>()
        };
        *weights = types.into_values().flat_map(relative).collect();
        let quickening = |own: &Timing| {
            libm::log(times.segments[own.segment].time(network, |link| network.links[link].free_flow_time) / own.time)
        };
        let measured = times.timings.iter().map(quickening).fold(0.0, f64::max);
        // The bound is only approached, so it lies twice as far as the quickest measured time.
        field.most_quickening = Some(PRIORS.unmeasured_quickening + 2.0 * measured);
        field
    }

    /// The number of its unknowns. Each one for a time is followed by its twin.
    pub fn size(&self) -> usize {
        2 * self.unknowns.len()
    }

    /// The positions of the unknowns of one segment.
    pub fn unknowns_of(&self, segment: usize) -> std::ops::Range<usize> {
        self.of_segments[segment].map_or(0..0, |first| 2 * first..2 * first + 4)
    }

    /// Adds what `values` of the unknowns do to the logarithms of the free-flow times, and of the capacities.
    pub fn add_to(&self, [times, capacities]: &mut [Vec<f64>; 2], values: &[f64]) {
        for ((spreads, links), [time, capacity]) in self.unknowns.iter().zip(values.as_chunks().0) {
            let (time, capacity) = (spreads[0] * time, spreads[1] * capacity);
            for &(link, weight) in links {
                times[link] += weight * time;
                capacities[link] += weight * capacity;
            }
        }
    }

    /// The gradient in the unknowns, from that in those logarithms.
    pub fn pull_back(&self, [times, capacities]: [&[f64]; 2]) -> impl Iterator<Item = f64> {
        self.unknowns.iter().flat_map(move |(spreads, links)| {
            let add = |sums: [f64; 2], &(link, weight): &(LinkId, f64)| {
                [sums[0] + weight * times[link], sums[1] + weight * capacities[link]]
            };
            let sums = links.iter().fold([0.0; 2], add);
            [spreads[0] * sums[0], spreads[1] * sums[1]]
        })
    }
}
