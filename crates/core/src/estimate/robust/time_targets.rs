//! Measured times as targets of a fit: each is the logarithm of a sum of link times.
//!
//! At another level of traffic, each link carries a set multiple of its flow. That multiple is what its own counts say,
//! or else what an equilibrium of the scaled demand does. It is worked out again between the rounds of a fit.

use super::{PRIORS, linearization::Iterate, parameterization::Parameterization};
use crate::{
    assign::LinkCosts,
    estimate::{Timing, Timings},
    math::dot,
    model::{LinkId, Network, Segment},
};
use serde::{Deserialize, Serialize};

/// The equilibria at other levels are solved to this gap.
const LEVEL_GAP: f64 = 1e-5;
/// A link with far less than this share of its capacity in use simply follows the level of all traffic.
const LIGHT_LOAD: f64 = 0.02;

/// With this many timed segments, a road that was not timed may be twice as slow as the slowest of them.
const FEW_SEGMENTS: f64 = 20.0;

/// The times that a fit has to match.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct TimeTargets {
    /// Those that were measured, and then one for the mean speed if it is known.
    pub segments: Vec<Segment>,
    pub timings: Vec<Timing>,
    /// The roads that were not timed, each with the time that it should not exceed.
    pub ceilings: Vec<(LinkId, f64)>,
    /// For each level, each link's load as a multiple of its load in the group's own days.
    ratios: Vec<Vec<f64>>,
    /// The flows that they were worked out for.
    pub flows: Vec<f64>,
    /// From 0 to 1: how little those flows say of a road's real load.
    pub flow_doubt: f64,
}

/// The derivative of the logarithm of one time.
#[derive(Default)]
pub(super) struct TimeRow {
    /// Its links, each with the rates for its flow, and for the logarithms of its free-flow time and its capacity.
    pub by_link: Vec<(LinkId, [f64; 3])>,
    /// The rate for each of the curve's unknowns.
    pub by_curve: Vec<f64>,
}

impl TimeTargets {
    /// The targets near a solved `iterate`.
    pub(super) fn near(measured: &Timings, prior: &Parameterization, iterate: &Iterate, flow_doubt: f64) -> Self {
        let (network, flows, costs) = (prior.network, iterate.assignment.flows(), iterate.costs(prior));
        let ratios = measured.levels.iter().enumerate().map(|(index, level)| {
            let mut ratios = vec![level.traffic; flows.len()];
            if index > Timings::QUIET {
                let mut routes = iterate.assignment.clone();
                routes.scale_traffic(level.traffic);
                routes.follow(&costs, LEVEL_GAP);
                for link in network.link_ids().filter(|&link| network.is_road(link)) {
                    let light = LIGHT_LOAD * network.links[link].capacity;
                    ratios[link] = (routes.flows()[link] + level.traffic * light) / (flows[link] + light);
                }
            }
            level.counted.iter().for_each(|&(link, ratio)| ratios[link] = ratio);
            for (ratio, link) in ratios.iter_mut().zip(&network.links).filter(|(_, link)| link.depends_on_capacity()) {
                *ratio *= level.period.map_or(1.0, |period| link.capacity / link.capacity_in(period));
            }
            ratios
        });
        let mut targets = Self {
            segments: measured.segments.clone(),
            timings: measured.timings.clone(),
            ratios: ratios.collect(),
            ceilings: Vec::new(),
            flows: flows.to_vec(),
            flow_doubt,
        };
        targets.add_ceilings(network);
        // The mean speed is that of a segment that covers each street once for each of its vehicles.
        let streets = network.link_ids().filter(|&link| network.is_street(link) && flows[link] > 0.0);
        let streets = Segment::new("", streets.map(|link| (link, flows[link])).collect());
        let time = measured.mean_speed.map(|speed| streets.sum(|link| network.links[link].length) / speed);
        if let Some(time) = time.filter(|&time| time > 0.0) {
            let (segment, noise) = (targets.segments.len(), PRIORS.mean_speed_noise);
            targets.timings.push(Timing { segment, level: Timings::OWN, time, noise });
            targets.segments.push(streets);
        }
        targets
    }

    /// Gives each road that was not timed a time that it should not exceed. It is as slow as the slowest timed segment,
    /// and more so where few were timed.
    fn add_ceilings(&mut self, network: &Network) {
        let own = || self.timings.iter().filter(|own| own.level != Timings::QUIET);
        let free = |link: LinkId| network.links[link].free_flow_time;
        let slowest = own()
            .map(|own| own.time / self.segments[own.segment].sum(free))
            .filter(|own| own.is_finite())
            .fold(1.0, f64::max);
        let mut is_timed = vec![false; network.links.len()];
        own().flat_map(|own| self.segments[own.segment].main_links()).for_each(|link| is_timed[link] = true);
        let most = slowest * (1.0 + FEW_SEGMENTS / own().count().max(1) as f64);
        for link in network.link_ids().filter(|&link| network.links[link].depends_on_capacity() && !is_timed[link]) {
            self.ceilings.push((link, most * free(link)));
        }
    }

    /// The logarithm of each target, and its standard deviation.
    pub fn values(&self) -> impl Iterator<Item = (f64, f64)> {
        let ceilings = self.ceilings.iter().map(|&(_, time)| (time, PRIORS.time_noise));
        self.timings
            .iter()
            .map(|own| (own.time, own.noise))
            .chain(ceilings)
            .map(|(time, noise)| (libm::log(time), noise))
    }

    /// The number of targets, of which the ceilings come last.
    pub fn len(&self) -> usize {
        self.timings.len() + self.ceilings.len()
    }

    /// A link's load at a level, as a multiple of its load in the group's own days.
    pub fn ratio(&self, level: usize, link: LinkId) -> f64 {
        self.ratios[level][link]
    }

    /// The same with other `timings`, which must be of the group's own level.
    pub fn with_own(&self, timings: Vec<Timing>) -> Self {
        Self {
            segments: self.segments.clone(),
            timings,
            ratios: self.ratios[..=Timings::OWN].to_vec(),
            ..Self::default()
        }
    }

    /// The time of each target where the links have these `costs` and `flows`. A road below its ceiling counts as at it.
    pub fn times(&self, network: &Network, costs: &LinkCosts, flows: &[f64]) -> Vec<f64> {
        let time = |&Timing { segment, level, .. }: &Timing| {
            let cost = |link: LinkId| costs.evaluate(link.index(), self.ratios[level][link] * flows[link]).0;
            let time =
                self.segments[segment].time(network, |link| cost(link) - network.fixed_cost(&network.links[link]));
            time.max(f64::MIN_POSITIVE)
        };
        let capped = |&(link, most): &(LinkId, f64)| {
            most.max(costs.evaluate(link.index(), flows[link]).0 - network.fixed_cost(&network.links[link]))
        };
        self.timings.iter().map(time).chain(self.ceilings.iter().map(capped)).collect()
    }

    /// The derivative of each target.
    pub(super) fn rows(&self, prior: &Parameterization, iterate: &Iterate, costs: &LinkCosts) -> Vec<TimeRow> {
        let flows = iterate.assignment.flows();
        let rates = |ratios: &Vec<f64>| {
            let flows: Vec<f64> = ratios.iter().zip(flows).map(|(ratio, flow)| ratio * flow).collect();
            (costs.slopes(&flows), prior.time_rates(&iterate.unknowns, &flows))
        };
        let rates: Vec<_> = self.ratios.iter().map(rates).collect();
        let row = |links: &[(LinkId, f64)], level: usize, time: f64| {
            let (slopes, rates) = &rates[level];
            let by_curve = |column: &Vec<f64>| links.iter().map(|&(link, share)| share * column[link] / time).sum();
            let by_link = |&(link, share): &(LinkId, f64)| {
                let own = [self.ratios[level][link] * slopes[link], rates.by_road[0][link], rates.by_road[1][link]];
                (link, own.map(|rate| share * rate / time))
            };
            TimeRow {
                by_link: links.iter().map(by_link).collect(),
                by_curve: rates.by_curve.iter().map(by_curve).collect(),
            }
        };
        let times = self.times(prior.network, costs, flows);
        let measured =
            self.timings.iter().zip(&times).map(|(own, &time)| row(&self.segments[own.segment].links, own.level, time));
        let capped = |(&(link, most), &time): (&(LinkId, f64), &f64)| {
            if time > most { row(&[(link, 1.0)], Timings::OWN, time) } else { TimeRow::default() }
        };
        measured.chain(self.ceilings.iter().zip(&times[self.timings.len()..]).map(capped)).collect()
    }
}

impl TimeRow {
    /// Its change for these changes in the flows, in the two logarithms, and in the `curve`'s unknowns.
    pub fn change(&self, [flows, times, capacities]: [&[f64]; 3], curve: &[f64]) -> f64 {
        let of_link = |&(link, rates): &(LinkId, [f64; 3])| {
            rates[0] * flows[link] + rates[1] * times[link] + rates[2] * capacities[link]
        };
        self.by_link.iter().map(of_link).sum::<f64>() + dot(&self.by_curve, curve)
    }
}
