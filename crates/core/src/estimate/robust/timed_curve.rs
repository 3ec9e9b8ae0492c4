//! The congestion curve of a fit to measured times: a level and a power for each type of road.
//!
//! The levels are unknowns of the fit. The powers are not, because a steeper curve lets small changes in capacities and
//! flows explain any time, so the most likely curve would always be too steep. They come from how each segment's own time
//! changes between levels of traffic, with its free-flow time and its amount of delay left free.
//!
//! Slow streets say nothing of the motorway beside them, nor the other way round. So the two kinds share no level.

use super::{PRIORS, base::LINKS_FOR_OWN_CURVE, time_targets::TimeTargets};
use crate::{
    estimate::{Timing, Timings, convex, data::counted_road_types},
    math::{Random, quantile},
    model::{Bpr, CongestionCurve, LinkId, Network, VdfSpec},
};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The powers that are tried, from 1 in these steps.
const POWERS: usize = 25;
const POWER_STEP: f64 = 0.25;
/// The common factors on the file's free-flow times that are tried, in steps of their logarithm to either side.
const FACTORS: i32 = 12;
const FACTOR_STEP: f64 = 0.04;
/// A segment whose squared misses exceed this counts for less and less.
const TAIL: f64 = 9.0;
/// Segments share their errors, so they never count for more than this many independent ones.
const MOST_SEGMENTS: f64 = 400.0;
/// The power counts as measured if at most this share of its prior standard deviation is left.
const MEASURED: f64 = 0.7;

/// A power of the load, and its standard deviation.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Power {
    mean: f64,
    deviation: f64,
}

/// The curve of some roads.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Shape {
    /// The function that it is pulled towards.
    centre: Bpr,
    power: Power,
    /// How far the common unknown moves the logarithm of its level, and how far its own does. Both are 0 if no time
    /// bears on it, since counts would only use it to steer traffic.
    spreads: [f64; 2],
}

impl Shape {
    fn is_timed(self) -> bool {
        self.spreads != [0.0; 2]
    }
}

/// Curves whose levels are fitted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TimedCurve {
    /// The load at which a level is measured, which is the one that the average driver meets.
    load: f64,
    common: Shape,
    road_types: Vec<(String, Shape)>,
}

/// The types that are mostly motorway, each with its roads. There are none unless another type is mostly streets.
fn motorway_types(network: &Network) -> BTreeMap<&String, Vec<LinkId>> {
    let mut types: BTreeMap<_, Vec<LinkId>> = BTreeMap::new();
    for link in network.link_ids().filter(|&link| network.is_road(link)) {
        types.entry(network.links[link].road_type.as_ref()).or_default().push(link);
    }
    let size = |link: LinkId| network.links[link].length * network.links[link].capacity;
    let lead = |&link: &LinkId| if network.is_street(link) { -size(link) } else { size(link) };
    let (motorways, streets): (Vec<_>, Vec<_>) =
        types.into_iter().partition(|(_, roads)| roads.iter().map(lead).sum::<f64>() > 0.0);
    motorways.into_iter().filter_map(|(name, roads)| Some((name?, roads))).filter(|_| !streets.is_empty()).collect()
}

impl TimedCurve {
    /// A curve near `centre`. Each type of motorway has its own, as has each other type with enough `times`.
    pub(super) fn near(centre: Bpr, network: &Network, times: &Timings) -> Self {
        let (is_timed, motorways) = (times.timed_links(network), motorway_types(network));
        let shape = |centre: Bpr, spreads: [f64; 2], is_timed: bool| {
            let power = Power { mean: centre.power, deviation: PRIORS.curve_power_spread };
            Shape { centre, power, spreads: if is_timed { spreads } else { [0.0; 2] } }
        };
        let [of_all, of_type] = PRIORS.timed_level_spreads;
        let common = shape(centre, [of_all, 0.0], motorways.is_empty() || times.timed_kinds(network)[1]);
        let timed = Vec::from_iter(is_timed.iter().map(|own| own.then_some(())));
        let streets = counted_road_types(network, &timed, LINKS_FOR_OWN_CURVE).into_iter();
        let streets = streets.filter(|name| !motorways.contains_key(name));
        let streets = streets.map(|name| (name, Shape { spreads: [common.spreads[0], of_type], ..common }));
        let motorway = |(&name, roads): (&&String, &Vec<LinkId>)| {
            let stated = |part: fn(Bpr) -> f64| {
                let links = roads.iter().map(|&link| &network.links[link].vdf).filter(|&own| *own != VdfSpec::Shared);
                quantile(links.filter_map(|own| own.bpr().map(part)), 0.5)
            };
            let centre = Bpr {
                b: stated(|own| own.b).unwrap_or(PRIORS.typical_level),
                power: stated(|own| own.power).unwrap_or(PRIORS.typical_powers[1]),
            };
            (name.clone(), shape(centre, [0.0, libm::hypot(of_all, of_type)], roads.iter().any(|&link| is_timed[link])))
        };
        Self { load: 1.0, common, road_types: streets.chain(motorways.iter().map(motorway)).collect() }
    }

    /// Whether the times have settled the power much better than it was known before.
    pub(super) fn shows_slope(&self) -> bool {
        self.common.power.deviation <= MEASURED * PRIORS.curve_power_spread
    }

    /// The same curve with the powers that the `times` show.
    #[must_use]
    pub(super) fn learnt(&self, network: &Network, times: &TimeTargets) -> Self {
        let roads = || network.link_ids().filter(|&link| network.is_road(link));
        let spent = |link: LinkId| times.flows[link] * network.links[link].free_flow_time;
        let load = roads().map(|link| spent(link) * times.flows[link] / network.links[link].capacity).sum::<f64>()
            / roads().map(spent).sum::<f64>();

        let mut timings = times.timings.clone();
        timings.sort_by_key(|own| own.segment);
        let series = timings
            .chunk_by(|a, b| a.segment == b.segment)
            .filter(|own| own.iter().any(|own| own.level > Timings::QUIET));
        let series: Vec<Series> = series.filter_map(|own| Series::new(network, times, own)).collect();
        let before = Power { mean: self.common.centre.power, deviation: PRIORS.curve_power_spread };
        let common = before.updated(&series.iter().collect::<Vec<_>>());
        let with_power = |shape: Shape, power: Power| if shape.is_timed() { Shape { power, ..shape } } else { shape };
        let of_type = |(name, shape): &(String, Shape)| {
            let own: Vec<&Series> = series.iter().filter(|own| own.road_type == Some(name)).collect();
            let mean = Power { deviation: PRIORS.type_power_spread, ..common }.updated(&own).mean;
            (name.clone(), with_power(*shape, Power { mean, ..common }))
        };
        let load = if load.is_finite() { load.clamp(0.05, 2.0) } else { 1.0 };
        Self {
            load,
            common: with_power(self.common, common),
            road_types: self.road_types.iter().map(of_type).collect(),
        }
    }

    /// The same curve with its powers drawn at random, and the levels that no time bears on.
    #[must_use]
    pub(super) fn drawn(&self, random: &mut Random) -> Self {
        let (mut drawn, steepening, level) = (self.clone(), random.normal(), random.normal());
        for shape in drawn.road_types.iter_mut().map(|own| &mut own.1).chain([&mut drawn.common]) {
            shape.power.mean = (shape.power.mean + steepening * shape.power.deviation).max(1.0);
            if !shape.is_timed() {
                shape.centre.b *= libm::exp(PRIORS.typical_curve_spreads[0] * level);
            }
        }
        drawn
    }

    /// The number of its unknowns: the common level, and then that of each road type.
    pub(super) fn size(&self) -> usize {
        1 + self.road_types.len()
    }

    pub(super) fn curve(&self, unknowns: &[f64]) -> CongestionCurve {
        let curve = |Shape { centre, power, spreads }: Shape, own: f64| {
            let exponent = spreads[0] * unknowns[0] + spreads[1] * own;
            // The two whole powers on either side share the delay at the usual load.
            let share = |whole: i32| (1.0 - (f64::from(whole) - power.mean).abs()).max(0.0) / self.load.powi(whole);
            let level = centre.b * libm::pow(self.load, centre.power) * libm::exp(exponent.clamp(-12.0, 12.0));
            convex::curve(&(1..=power.mean.ceil() as i32).map(|whole| level * share(whole)).collect::<Vec<_>>())
        };
        let of_types = self.road_types.iter().zip(&unknowns[1..]);
        let of_types = of_types.map(|((name, shape), &own)| (name.clone(), curve(*shape, own).coefficients));
        CongestionCurve { road_types: of_types.collect(), ..curve(self.common, 0.0) }
    }

    /// For each unknown, the change in each link's time per unit of it, where the links have these `delays`.
    pub(super) fn time_per_unknown(&self, network: &Network, delays: &[f64]) -> Vec<Vec<f64>> {
        let mut columns = vec![vec![0.0; delays.len()]; self.size()];
        for (index, (link, delay)) in network.links.iter().zip(delays).enumerate() {
            let own = self.road_types.iter().position(|(name, _)| link.road_type.as_ref() == Some(name));
            let spreads = own.map_or(self.common, |own| self.road_types[own].1).spreads;
            columns[0][index] = spreads[0] * delay;
            own.into_iter().for_each(|own| columns[1 + own][index] = spreads[1] * delay);
        }
        columns
    }
}

impl Power {
    /// What is known of it once these `series` are seen.
    fn updated(self, series: &[&Series]) -> Self {
        if series.is_empty() {
            return self;
        }
        let power = |step: usize| 1.0 + POWER_STEP * step as f64;
        // The file's free-flow times may all be off by one factor. It is the best of several around the quickest times.
        let quickest = quantile(series.iter().map(|own| own.quickest), 0.5).unwrap_or(1.0);
        let misfit = |step: usize| {
            let with = |factor: f64| {
                let misses = series.iter().map(|own| TAIL * libm::log1p(own.misfit(step, factor) / TAIL));
                misses.sum::<f64>() + (libm::log(factor) / PRIORS.common_time_spread).powi(2)
            };
            (-FACTORS..=FACTORS)
                .map(|at| with(quickest * libm::exp(FACTOR_STEP * f64::from(at))))
                .fold(f64::INFINITY, f64::min)
        };
        let weight = (MOST_SEGMENTS / series.len() as f64).min(1.0);
        let misfits: [f64; POWERS] =
            std::array::from_fn(|step| weight * misfit(step) + ((power(step) - self.mean) / self.deviation).powi(2));
        let least = misfits.iter().copied().fold(f64::INFINITY, f64::min);
        let chances = misfits.map(|misfit| libm::exp((least - misfit) / 2.0));
        let moment = |order: i32| {
            (0..POWERS).map(|step| chances[step] * power(step).powi(order)).sum::<f64>() / chances.iter().sum::<f64>()
        };
        let (mean, variance) = (moment(1), (moment(2) - moment(1).powi(2)).max(0.0));
        Self { mean, deviation: libm::hypot(variance.sqrt(), PRIORS.least_power_error * mean).min(self.deviation) }
    }
}

/// One segment's times at several levels of traffic, as multiples of its free-flow time in the file.
struct Series<'a> {
    road_type: Option<&'a String>,
    quickest: f64,
    /// Each time, its weight, and under each power its delay as a multiple of that in the group's own days.
    points: Vec<(f64, f64, [f64; POWERS])>,
}

impl<'a> Series<'a> {
    fn new(network: &'a Network, times: &TimeTargets, timings: &[Timing]) -> Option<Self> {
        let segment = &times.segments[timings[0].segment];
        let free = Some(segment.sum(|link| network.links[link].free_flow_time)).filter(|&free| free > 0.0)?;
        let point = |own: &Timing| {
            let ratio = segment.sum(|link| network.links[link].free_flow_time * times.ratio(own.level, link)) / free;
            let delays = std::array::from_fn(|step| libm::pow(ratio, 1.0 + POWER_STEP * step as f64));
            (own.time / free, (free / own.time / own.noise).powi(2), delays)
        };
        let points: Vec<_> = timings.iter().map(point).collect();
        let quickest = points.iter().map(|own| own.0).fold(f64::INFINITY, f64::min);
        Some(Self {
            road_type: network.links[segment.links[segment.links.len() / 2].0].road_type.as_ref(),
            quickest,
            points,
        })
    }

    /// The weighted squared misses of the best line of time against delay. The file's free-flow time, multiplied by
    /// `factor`, is one more point.
    fn misfit(&self, step: usize, factor: f64) -> f64 {
        let of_file = (factor, (self.quickest * PRIORS.quiet_spreads[0]).powi(-2), 0.0);
        let points =
            || self.points.iter().map(|&(time, weight, ref delays)| (time, weight, delays[step])).chain([of_file]);
        let sums = points().fold([0.0; 6], |sums, (y, w, x)| {
            let terms = [1.0, x, y, x * x, x * y, y * y];
            std::array::from_fn(|at| sums[at] + w * terms[at])
        });
        let [w, x, y, xx, xy, yy] = sums;
        let (xx, xy, yy) = (xx - x * x / w, xy - x * y / w, yy - y * y / w);
        (yy - xy * xy / xx.max(f64::MIN_POSITIVE)).max(0.0)
    }
}
