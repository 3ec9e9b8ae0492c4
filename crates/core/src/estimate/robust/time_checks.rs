//! Checks a fit to measured times: how well it predicts hidden ones, and how much of the loss rests on a few roads.

use super::{CurvePrior, HeldOutTime, TimeFit, fit::Fit};
use crate::{
    assign::RoughAnarchy,
    estimate::{Timing, Timings, stations},
    math::quantile,
    model::{LinkId, Network, Segment},
    parallel,
};
use std::{collections::BTreeMap, sync::Arc};

/// With fewer corridors than this, none are held out.
const MIN_CORRIDORS: usize = 10;
const MOST_POINTS: usize = 400;
const MOST_ADJUSTED: usize = 10;

/// `poa` is the fit's own price of anarchy.
pub(super) fn examine(fit: &Fit, measured: &Timings, poa: Option<f64>) -> TimeFit {
    let (adjusted, loss_share) = most_adjusted(fit, poa);
    TimeFit {
        shows_slope: matches!(&fit.prior.curve, CurvePrior::Timed(curve) if curve.shows_slope()),
        shows_free_flow: measured.show_free_flow(),
        held_out: held_out(fit, measured),
        points: points(fit, measured),
        adjusted,
        loss_share,
    }
}

fn points(Fit { prior, times, iterate, .. }: &Fit, measured: &Timings) -> Vec<[f64; 2]> {
    let (network, flows) = (prior.corrections(&iterate.unknowns).applied_to(prior.network), iterate.assignment.flows());
    let busy: Vec<&Timing> = measured.timings.iter().filter(|own| own.level != Timings::QUIET).collect();
    let point = |own: &&Timing| {
        let (segment, free) = (&measured.segments[own.segment], |link: LinkId| network.links[link].free_flow_time);
        let load = |link: LinkId| times.ratio(own.level, link) * flows[link] / network.links[link].capacity;
        let weighted = segment.sum(|link| if network.is_road(link) { free(link) * load(link) } else { 0.0 });
        Some([weighted / segment.sum(free), own.time / segment.time(&network, free)]).filter(|own| own[0].is_finite())
    };
    busy.iter().step_by(1 + busy.len() / MOST_POINTS).filter_map(point).collect()
}

/// Hides each fold of corridors at every level, and fits the roads again. The flows stay as they are.
fn held_out(fit: &Fit, measured: &Timings) -> Vec<HeldOutTime> {
    let network = fit.prior.network;
    let own: Vec<Timing> = measured.timings.iter().copied().filter(|own| own.level == Timings::OWN).collect();
    let timed: Vec<(&Segment, f64)> = own.iter().map(|own| (&measured.segments[own.segment], own.time)).collect();
    let corridors = stations::corridors(network, &timed);
    if corridors.len() < MIN_CORRIDORS {
        return Vec::new();
    }
    let predict = |fold: &Vec<usize>| {
        let (mut fit, mut is_hidden) = (fit.clone(), vec![false; fit.times.segments.len()]);
        for segment in fold.iter().map(|&at| own[at].segment) {
            is_hidden[segment] = true;
            fit.iterate.unknowns[fit.prior.field_unknowns()][fit.prior.field.unknowns_of(segment)].fill(0.0);
        }
        Arc::make_mut(&mut fit.times).timings.retain(|own| !is_hidden[own.segment]);
        fit.match_times();
        let (hidden, known): (Vec<Timing>, Vec<Timing>) = own.iter().partition(|own| is_hidden[own.segment]);
        let predicted = fit.times.with_own(hidden.clone());
        let predicted = predicted.times(network, &fit.iterate.costs(&fit.prior), fit.iterate.assignment.flows());
        let timed = |own: &Timing| (&measured.segments[own.segment], own.time);
        let baseline = TimeBaseline::new(network, known.iter().map(timed));
        let score = |(own, predicted): (&Timing, f64)| HeldOutTime {
            segment: own.segment,
            observed: own.time,
            predicted,
            baseline: baseline.time(timed(own).0),
        };
        hidden.iter().zip(predicted).map(score).collect::<Vec<_>>()
    };
    let mut all = parallel::map(&stations::dealt(&corridors), predict).concat();
    all.sort_by_key(|own| own.segment);
    all
}

/// The simple rule that times are compared with: a road takes as many times its free-flow time as the median timed road
/// of its type does.
pub struct TimeBaseline<'a> {
    network: &'a Network,
    /// The factor of each road type, and under `None` that of all roads.
    factors: BTreeMap<Option<&'a str>, f64>,
}

impl<'a> TimeBaseline<'a> {
    /// A road type needs this many segments for a factor of its own.
    const FEWEST: usize = 5;

    /// The rule that these segments give, each with its time.
    pub fn new(network: &'a Network, timed: impl Iterator<Item = (&'a Segment, f64)>) -> Self {
        let mut ratios: BTreeMap<Option<&str>, Vec<f64>> = BTreeMap::new();
        for (segment, time) in timed {
            let ratio = time / segment.time(network, |link| network.links[link].free_flow_time);
            for key in Self::road_type(network, segment).map(Some).into_iter().chain([None]) {
                ratios.entry(key).or_default().extend(Some(ratio).filter(|own| own.is_finite()));
            }
        }
        ratios.retain(|key, own| key.is_none() || own.len() >= Self::FEWEST);
        Self {
            network,
            factors: ratios.into_iter().filter_map(|(key, own)| Some((key, quantile(own, 0.5)?))).collect(),
        }
    }

    fn road_type(network: &'a Network, segment: &Segment) -> Option<&'a str> {
        network.links[segment.links[segment.links.len() / 2].0].road_type.as_deref()
    }

    /// The time that it predicts.
    pub fn time(&self, segment: &Segment) -> f64 {
        let factor = self.factors.get(&Self::road_type(self.network, segment)).or(self.factors.get(&None));
        factor.unwrap_or(&1.0) * segment.time(self.network, |link| self.network.links[link].free_flow_time)
    }
}

/// One link of each of the stretches of road to which the fit added most delay, beyond that of the median road, and the
/// share of the loss that goes when they are given the median road's capacity factor.
fn most_adjusted(Fit { prior, iterate, .. }: &Fit, poa: Option<f64>) -> (Vec<LinkId>, Option<f64>) {
    let (network, flows) = (prior.network, iterate.assignment.flows());
    let (fitted, curve) = (prior.corrections(&iterate.unknowns), prior.curve(&iterate.unknowns));
    let roads = || network.link_ids().filter(|&link| network.is_road(link));
    let usual = quantile(roads().map(|link| fitted.capacity_factors[link]), 0.5).unwrap_or(1.0);
    let mut plain = fitted.clone();
    roads().for_each(|link| plain.capacity_factors[link] = usual.max(fitted.capacity_factors[link]));
    let [with, without] = [&fitted, &plain].map(|own| own.costs(network, curve.as_ref()).at(flows));

    let stretch_of = stations::stretches(network).into_labeling();
    let mut stretches: BTreeMap<usize, Vec<(LinkId, f64)>> = BTreeMap::new();
    for link in roads() {
        stretches.entry(stretch_of[link]).or_default().push((link, flows[link] * (with[link] - without[link])));
    }
    let added = |links: &Vec<(LinkId, f64)>| links.iter().map(|own| own.1).sum::<f64>();
    let mut ranked: Vec<_> = stretches.into_values().filter(|links| added(links) > 0.0).collect();
    ranked.sort_by(|a, b| added(b).total_cmp(&added(a)));
    ranked.truncate(MOST_ADJUSTED);

    let mut eased = fitted;
    ranked.iter().flatten().for_each(|&(link, _)| eased.capacity_factors[link] = plain.capacity_factors[link]);
    let left = RoughAnarchy::new(iterate.assignment.clone()).converged(&eased.costs(network, curve.as_ref()));
    let share = poa.filter(|&poa| poa > 1.0).zip(left).map(|(poa, left)| ((poa - left) / (poa - 1.0)).max(0.0));
    let worst = |links: &Vec<(LinkId, f64)>| Some(links.iter().max_by(|a, b| a.1.total_cmp(&b.1))?.0);
    (ranked.iter().filter_map(worst).collect(), share)
}
