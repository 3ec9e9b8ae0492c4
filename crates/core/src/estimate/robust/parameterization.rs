//! The unknowns of a joint fit, and the demand, roads and curve that they stand for.
//!
//! Every unknown is a standard normal number under the prior. Each moves the logarithm of something, so
//! nothing can become negative, and all zeros give the prior itself.

use super::{CurvePrior, PRIORS, RoadCorrections, Trust, road_field::RoadField, targets::HeldMean};
use crate::{
    estimate::{
        PairDistances, TripTarget,
        trip_lengths::{through_pairs, weighted_mean},
    },
    math::dot,
    model::{CongestionCurve, Demand, Network, NodeId},
};
use std::{ops::Range, sync::Arc};

/// Nothing is multiplied by more than e to this power.
const LARGEST_EXPONENT: f64 = 12.0;

/// How the flows follow the unknowns.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Routing {
    /// They are an equilibrium.
    Exact,
    /// They are roughly one, which is enough for a fit that is one of many.
    Rough,
    /// They stay as they are.
    Held,
}

/// The change in each link's time, at fixed flows, for a unit change in what moves it.
pub(super) struct TimeRates {
    /// For the exponent of its free-flow time, and of its capacity.
    pub by_road: [Vec<f64>; 2],
    /// For each of the curve's unknowns.
    pub by_curve: Vec<Vec<f64>>,
}

/// The prior of one fit.
///
/// Its unknowns are, in order: one for each pair, each origin and each destination; one for trip length; one
/// for the level of all demand; one for each link's free-flow time and one for its capacity;
/// those of the [`RoadField`]; and the curve's, if it is fitted.
#[derive(Clone)]
pub(super) struct Parameterization<'a> {
    pub network: &'a Network,
    pub demand: Demand,
    pub curve: CurvePrior,
    pub trust: Trust,
    pub routing: Routing,
    /// It is empty without measured times.
    pub field: Arc<RoadField>,
    /// The time and the length of each of the demand's pairs.
    pub distances: Arc<PairDistances>,
    /// Each pair's free-flow time, in standard deviations from the mean trip's.
    standard_times: Vec<f64>,
    /// Whether each link is a road, and so can be doubted.
    is_road: Vec<bool>,
    /// The positions of the links whose capacities are doubted less, which are a map's motorways.
    firm_capacities: Vec<usize>,
}

/// A gradient with respect to the logarithm of everything that the unknowns move. A list may be empty.
#[derive(Default)]
pub(super) struct LogGradient {
    pub pairs: Vec<f64>,
    pub times: Vec<f64>,
    pub capacities: Vec<f64>,
    /// This one is with respect to the curve's own unknowns.
    pub curve: Vec<f64>,
}

impl<'a> Parameterization<'a> {
    pub fn new(
        network: &'a Network,
        demand: Demand,
        distances: Arc<PairDistances>,
        curve: CurvePrior,
        trust: Trust,
    ) -> Self {
        let (volumes, times) = (demand.volumes(), &distances.times);
        let mean = weighted_mean(times, &volumes);
        let variance = weighted_mean(&times.iter().map(|t| (t - mean) * (t - mean)).collect::<Vec<_>>(), &volumes);
        let standard =
            |time: &f64| if variance > 1e-12 * mean * mean { ((time - mean) / variance.sqrt()).min(3.0) } else { 0.0 };
        let standard_times = times.iter().map(standard).collect();
        let is_firm = |&link: &crate::model::LinkId| network.has_typical_curves && !network.is_street(link);
        let is_road = network.link_ids().map(|link| network.is_road(link)).collect();
        Self {
            network,
            demand,
            curve,
            trust,
            routing: Routing::Rough,
            field: Arc::default(),
            distances,
            standard_times,
            is_road,
            firm_capacities: network.link_ids().filter(is_firm).map(|link| link.index()).collect(),
        }
    }

    /// The hold on the mean of the trips that do not run from one of the `gateways` to another.
    pub fn held_to(&self, target: TripTarget, gateways: &[NodeId]) -> HeldMean {
        let (of_pairs, is_through) =
            (self.distances.by(target.measure).into(), through_pairs(&self.demand, gateways).into());
        HeldMean { of_pairs, is_through, mean: target.mean }
    }

    /// The position of the unknown for the level of all demand, which is the last of the demand's.
    pub fn level(&self) -> usize {
        self.standard_times.len() + 2 * self.network.nodes.len() + 1
    }

    pub fn times(&self) -> Range<usize> {
        let start = self.level() + 1;
        start..start + self.network.links.len()
    }

    fn capacities(&self) -> Range<usize> {
        self.times().end..self.times().end + self.times().len()
    }

    pub fn field_unknowns(&self) -> Range<usize> {
        self.capacities().end..self.capacities().end + self.field.size()
    }

    pub fn curve_unknowns(&self) -> Range<usize> {
        let start = self.field_unknowns().end;
        start..start + self.curve.size()
    }

    /// The number of unknowns.
    pub fn size(&self) -> usize {
        self.curve_unknowns().end
    }

    /// The change in the logarithm of each pair's demand.
    pub fn exponents(&self, unknowns: &[f64]) -> impl Iterator<Item = f64> {
        let (own, rest) = unknowns.split_at(self.standard_times.len());
        let (origins, rest) = rest.split_at(self.network.nodes.len());
        let (destinations, rest) = rest.split_at(self.network.nodes.len());
        let (length, level) = (PRIORS.length_share * rest[0], self.trust.level * rest[1]);
        self.demand.pairs().iter().zip(own).zip(&self.standard_times).map(move |((pair, own), standard)| {
            let ends = origins[pair.origin] + destinations[pair.destination];
            self.trust.spread * (own + PRIORS.end_share * ends + length * standard) + level
        })
    }

    pub fn volumes(&self, unknowns: &[f64]) -> Vec<f64> {
        self.demand.pairs().iter().zip(self.exponents(unknowns)).map(|(pair, e)| pair.volume * bounded_exp(e)).collect()
    }

    fn moves_roads(&self) -> bool {
        self.trust.roads > 0.0 || self.field.size() > 0
    }

    /// The exponents of the factors on each link's free-flow time, and on its capacity.
    pub fn road_exponents(&self, unknowns: &[f64]) -> [Vec<f64>; 2] {
        let blocks = [(self.times(), PRIORS.time_spread), (self.capacities(), PRIORS.capacity_spread)];
        let mut exponents: [Vec<f64>; 2] = blocks.map(|(range, spread)| {
            let links = self.is_road.iter().zip(&unknowns[range]);
            links.map(|(&is_road, own)| if is_road { self.trust.roads * spread * own } else { 0.0 }).collect()
        });
        for &link in self.firm_capacities.iter().filter(|_| !self.capacities().is_empty()) {
            exponents[1][link] *= PRIORS.motorway_doubt;
        }
        self.field.add_to(&mut exponents, &unknowns[self.field_unknowns()]);
        exponents
    }

    /// The factors on the roads' times and capacities.
    pub fn corrections(&self, unknowns: &[f64]) -> RoadCorrections {
        if !self.moves_roads() {
            return RoadCorrections::default();
        }
        corrections_of(&self.road_logarithms(unknowns))
    }

    /// The logarithms of those factors, which follow small exponents and level off at their bounds, each with its derivative.
    fn road_logarithms(&self, unknowns: &[f64]) -> [Vec<(f64, f64)>; 2] {
        let levelled_off = |exponent: f64, bound: f64| {
            let share = libm::tanh(exponent / bound);
            (bound * share, 1.0 - share * share)
        };
        let ([times, capacities], largest) = (self.road_exponents(unknowns), libm::log(PRIORS.largest_capacity_factor));
        let of_time = |exponent: f64| match self.field.most_quickening {
            Some(bound) if exponent < 0.0 => levelled_off(exponent, bound),
            _ => (exponent, 1.0),
        };
        [
            times.into_iter().map(of_time).collect(),
            capacities.into_iter().map(|own| levelled_off(own, largest)).collect(),
        ]
    }

    /// The shared curve, or `None` if the links keep the functions that their file states.
    pub fn curve(&self, unknowns: &[f64]) -> Option<CongestionCurve> {
        self.curve.curve(&unknowns[self.curve_unknowns()])
    }

    /// How the links' times follow the roads and the curve at these `flows`.
    pub fn time_rates(&self, unknowns: &[f64], flows: &[f64]) -> TimeRates {
        let (mut corrections, mut by_road) = (RoadCorrections::default(), [(); 2].map(|()| vec![0.0; flows.len()]));
        if self.moves_roads() {
            let logarithms = self.road_logarithms(unknowns);
            corrections = corrections_of(&logarithms);
            by_road = self.network.time_per_log(self.curve(unknowns).as_ref(), corrections.factors(), flows);
            let both = by_road.iter_mut().flatten().zip(logarithms.iter().flatten());
            both.for_each(|(rate, (_, derivative))| *rate *= derivative);
        }
        let of_curve = &unknowns[self.curve_unknowns()];
        TimeRates {
            by_road,
            by_curve: self.curve.time_per_unknown(self.network, corrections.factors(), of_curve, flows),
        }
    }

    /// The chain rule: turns a gradient in the logarithms into the gradient in the unknowns.
    pub fn pull_back(&self, logs: &LogGradient) -> Vec<f64> {
        let mut gradient = vec![0.0; self.size()];
        let (own, rest) = gradient.split_at_mut(self.standard_times.len());
        let (origins, rest) = rest.split_at_mut(self.network.nodes.len());
        let (destinations, rest) = rest.split_at_mut(self.network.nodes.len());
        let mut level = 0.0;
        own.iter_mut().zip(&logs.pairs).for_each(|(own, value)| *own = self.trust.spread * value);
        let mut rest_of_own = &own[..];
        for pairs in self.demand.pairs()[..logs.pairs.len()].chunk_by(|a, b| a.origin == b.origin) {
            let (of_origin, mut sum) = (rest_of_own.split_off(..pairs.len()).unwrap_or_default(), 0.0);
            for (pair, own) in pairs.iter().zip(of_origin) {
                destinations[pair.destination] += PRIORS.end_share * own;
                sum += own;
            }
            origins[pairs[0].origin] = PRIORS.end_share * sum;
            level += sum / self.trust.spread;
        }
        let length = dot(&self.standard_times, own);
        rest[0] = PRIORS.length_share * length;
        rest[1] = self.trust.level * level;
        let blocks = [
            (self.times(), self.trust.roads * PRIORS.time_spread, &logs.times),
            (self.capacities(), self.trust.roads * PRIORS.capacity_spread, &logs.capacities),
            (self.curve_unknowns(), 1.0, &logs.curve),
        ];
        for (range, spread, values) in blocks {
            gradient[range].iter_mut().zip(values).for_each(|(entry, value)| *entry = spread * value);
        }
        if !self.capacities().is_empty() {
            self.firm_capacities
                .iter()
                .for_each(|&link| gradient[self.capacities().start + link] *= PRIORS.motorway_doubt);
        }
        if !logs.times.is_empty() {
            let of_field = self.field.pull_back([&logs.times, &logs.capacities]);
            gradient[self.field_unknowns()].iter_mut().zip(of_field).for_each(|(entry, value)| *entry = value);
        }
        gradient
    }
}

fn corrections_of(logarithms: &[Vec<(f64, f64)>; 2]) -> RoadCorrections {
    let [time_factors, capacity_factors] =
        logarithms.each_ref().map(|own| own.iter().map(|own| bounded_exp(own.0)).collect());
    RoadCorrections { time_factors, capacity_factors }
}

fn bounded_exp(exponent: f64) -> f64 {
    libm::exp(exponent.clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT))
}
