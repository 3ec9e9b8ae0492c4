//! What measured times say about a group of days: their own times, and those at other levels of traffic.
//!
//! Roads are the same in every period and on every day. So the times of the quiet hours show the free-flow times, and
//! those of periods or days whose counts are lower or higher show how delay grows with traffic.

use super::PRIORS;
use crate::{
    math::mean,
    model::{
        Day, DayType, LinkId, Network, Observation, Period, Segment, TimeRecord, TravelTimes, mean_flows, typical_time,
    },
};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Days and periods are pooled into levels of traffic whose logarithms lie this far apart.
const LEVEL_STEP: f64 = 0.25;
/// One link's counts may fall or rise by at most this factor more than all counts together do.
const OWN_CHANGE: f64 = 1.5;
/// Below this share of the group's traffic, times are about those of empty roads.
const NEARLY_EMPTY: f64 = 0.45;

/// A level of traffic at which times were measured.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct TrafficLevel {
    /// Its traffic over that of the group's days. It is 0 in the quiet hours.
    pub traffic: f64,
    /// The same for each link that was counted in both.
    pub counted: Vec<(LinkId, f64)>,
    /// The period whose capacities hold, if it is another.
    pub period: Option<Period>,
}

/// A segment's typical time at one level.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Timing {
    pub segment: usize,
    pub level: usize,
    pub time: f64,
    /// The standard deviation of its logarithm around the model.
    pub noise: f64,
}

/// All that a fit is told about times.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Timings {
    pub segments: Vec<Segment>,
    /// The first is the group's own, and the second that of the quiet hours.
    pub levels: Vec<TrafficLevel>,
    pub timings: Vec<Timing>,
    /// The mean speed on the streets, in the network's units.
    pub mean_speed: Option<f64>,
}

impl Timings {
    pub const OWN: usize = 0;
    pub const QUIET: usize = 1;

    /// Whether each link lies on a segment that has a time.
    pub fn timed_links(&self, network: &Network) -> Vec<bool> {
        let mut is_timed = vec![false; network.links.len()];
        let links = self.timings.iter().flat_map(|own| self.segments[own.segment].main_links());
        links.for_each(|link| is_timed[link] = true);
        is_timed
    }

    /// Whether anything is known of the times of the motorways, and of the streets.
    pub fn timed_kinds(&self, network: &Network) -> [bool; 2] {
        let (is_timed, mut kinds) = (self.timed_links(network), [false, self.mean_speed.is_some()]);
        let roads = network.link_ids().filter(|&link| is_timed[link] && network.is_road(link));
        roads.for_each(|link| kinds[usize::from(network.is_street(link))] = true);
        kinds
    }

    /// Those of the days that `holds` names. `counts` are all records whose flows were counted.
    pub fn of(
        measured: &TravelTimes,
        counts: &[Observation],
        when @ (period, _): (Option<Period>, DayType),
        holds: impl Fn(Day) -> bool + Copy,
    ) -> Self {
        let is_studied = |day: Day, own: Option<Period>| Period::covers(period, day, own);
        let usual = flows_of(counts.iter().filter(|own| holds(own.day) && is_studied(own.day, own.period)));
        // Each record of times goes, with the counts beside it, into the pool of its period and its level.
        let mut pools: BTreeMap<(Option<Period>, i32), Vec<_>> = BTreeMap::new();
        let mut nights = Vec::new();
        for record in &measured.records {
            let alike = counts.iter().filter(|own| {
                let is_daily = own.period.is_none() && is_studied(record.day, record.period);
                own.day.day_type() == record.day.day_type() && (own.period == record.period || is_daily)
            });
            let (same_day, others): (Vec<_>, Vec<_>) = alike.partition(|own| own.day == record.day);
            let beside = if same_day.is_empty() { others } else { same_day };
            match traffic_ratio(&flows_of(beside.iter().copied()), &usual) {
                Some(traffic) => {
                    let step = (libm::log(traffic) / LEVEL_STEP).round() as i32;
                    pools.entry((record.period, step)).or_default().push((record, beside));
                }
                None if record.period == Some(Period::Nt) && period != record.period => nights.push(record),
                None => {}
            }
        }

        let level = |traffic| TrafficLevel { traffic, counted: Vec::new(), period: None };
        let (mut levels, mut timings) = (vec![level(1.0), level(0.0)], Vec::new());
        let visible = || (0..measured.segments.len()).filter(|&segment| !measured.segments[segment].is_hidden);
        let own: Vec<_> = visible().map(|segment| (segment, measured.typical_records(segment, when, holds))).collect();
        timings.extend(pooled(Self::OWN, own.iter().map(|(segment, records)| (*segment, &records[..]))));
        timings.extend(visible().filter_map(|segment| {
            let time = measured.segments[segment].quiet_time.or_else(|| typical_time(&nights, segment))?;
            Some(Timing { segment, level: Self::QUIET, time, noise: PRIORS.time_noise })
        }));
        for ((period, step), pool) in pools {
            let (records, beside): (Vec<_>, Vec<_>) = pool.into_iter().unzip();
            let flows = flows_of(beside.into_iter().flatten());
            let traffic = traffic_ratio(&flows, &usual).unwrap_or(1.0);
            // The usual traffic of the same period says nothing new of a segment that has a time of its own.
            let is_other =
                step != 0 || !records.iter().any(|own| is_studied(own.day, own.period) && own.day.day_type() == when.1);
            let news = own.iter().filter(|(_, own)| is_other || own.is_empty());
            let found = pooled(levels.len(), news.map(|&(segment, _)| (segment, &records[..])));
            let ratio = |link: LinkId| {
                let ratio = flows[link]? / usual[link].filter(|&flow| flow > 0.0)?;
                Some((link, ratio.clamp(traffic / OWN_CHANGE, traffic * OWN_CHANGE)))
            };
            if !found.is_empty() {
                levels.push(TrafficLevel {
                    traffic,
                    counted: LinkId::all(usual.len()).filter_map(ratio).collect(),
                    period,
                });
                timings.extend(found);
            }
        }
        Self { segments: measured.segments.clone(), levels, timings, mean_speed: None }.with_level_noise()
    }

    /// Each link's traffic at another level is only roughly known, which matters as far as it has delay there.
    fn with_level_noise(mut self) -> Self {
        let mut ranges = vec![[f64::INFINITY, 0.0]; self.segments.len()];
        for &Timing { segment, time, .. } in &self.timings {
            ranges[segment] = [ranges[segment][0].min(time), ranges[segment][1].max(time)];
        }
        for own in self.timings.iter_mut().filter(|own| own.level > Self::QUIET) {
            let [quickest, slowest] = ranges[own.segment];
            let delay = (1.0 - quickest / slowest) * self.levels[own.level].traffic.min(1.0).powi(3);
            own.noise = libm::hypot(own.noise, PRIORS.level_noise * delay);
        }
        self
    }

    /// Whether there is nothing to match.
    pub fn is_empty(&self) -> bool {
        self.timings.is_empty() && self.mean_speed.is_none()
    }

    /// Whether the quiet hours were measured.
    pub fn show_free_flow(&self) -> bool {
        self.timings.iter().any(|own| self.levels[own.level].traffic < NEARLY_EMPTY)
    }
}

fn flows_of<'a>(records: impl Iterator<Item = &'a Observation>) -> Vec<Option<f64>> {
    mean_flows(&records.map(|record| &record.flows).collect::<Vec<_>>())
}

/// The sum of `flows` over that of the `usual` ones, on the links that have both.
fn traffic_ratio(flows: &[Option<f64>], usual: &[Option<f64>]) -> Option<f64> {
    let both = flows.iter().zip(usual).filter_map(|(flow, usual)| flow.zip(*usual));
    let (sum, usual) = both.fold((0.0, 0.0), |sums, (flow, usual)| (sums.0 + flow, sums.1 + usual));
    Some(sum / usual).filter(|ratio| ratio.is_normal())
}

/// Each segment's typical time over its records. Its noise is the greater, the more the days differ and the fewer they are.
fn pooled<'a>(level: usize, segments: impl Iterator<Item = (usize, &'a [&'a TimeRecord])>) -> Vec<Timing> {
    let mut variances = Vec::new();
    let typical = |(segment, records): (usize, &[&TimeRecord])| {
        let time = typical_time(records, segment)?;
        let misses = records.iter().filter_map(|record| Some(libm::log(record.times[segment]? / time).powi(2)));
        let days = misses.clone().count() as f64;
        variances.extend((days > 1.0).then(|| misses.sum::<f64>() / (days - 1.0)));
        Some((segment, time, days))
    };
    let found: Vec<_> = segments.filter_map(typical).collect();
    let variance = mean(variances.into_iter()).unwrap_or(0.0);
    let noise = |days: f64| (PRIORS.time_noise.powi(2) + variance / days).sqrt();
    found.into_iter().map(|(segment, time, days)| Timing { segment, level, time, noise: noise(days) }).collect()
}
