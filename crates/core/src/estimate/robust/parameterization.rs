//! The unknowns of a joint fit, and the demand, local traffic, roads and curve that they stand for.
//!
//! Every unknown is a standard normal number under the prior. Each moves the logarithm of something, so
//! nothing can become negative, and all zeros give the prior itself.

use super::{CurvePrior, Noise, RoadCorrections};
use crate::{
    estimate::trip_lengths::weighted_mean,
    math::dot,
    model::{CongestionCurve, Demand, Network},
};
use std::{borrow::Cow, ops::Range};

/// The trips from one origin share an error, and so do those to one destination. This is its size beside a pair's own.
const END_SPREAD: f64 = 0.5;
/// The size, beside a pair's own, of the error that favours long trips over short ones or the reverse.
const LENGTH_SPREAD: f64 = 0.35;
/// The standard deviations of the logarithms of a road's free-flow time and capacity, when they are fully doubted.
const TIME_DOUBT: f64 = 0.1;
const CAPACITY_DOUBT: f64 = 0.15;
/// The standard deviation of the logarithm of a road's local traffic around its prior.
const LOCAL_SPREAD: f64 = 0.8;
/// The largest such deviation from day to day.
const DAILY_LOCAL_SPREAD: f64 = 0.15;
/// Nothing is multiplied by more than e to this power.
const LARGEST_EXPONENT: f64 = 12.0;

/// The prior of the local traffic, which loads a link without being routed.
#[derive(Clone)]
pub(super) enum LocalPrior {
    None,
    /// The total is assumed. The fit only moves it between links.
    FixedTotal(Vec<f64>),
    /// It rises and falls with all other traffic, as it does from day to day.
    WithLevel(Vec<f64>),
}

impl LocalPrior {
    fn flows(&self) -> &[f64] {
        match self {
            Self::None => &[],
            Self::FixedTotal(flows) | Self::WithLevel(flows) => flows,
        }
    }
}

/// The prior of one fit.
///
/// Its unknowns are, in order: one for each pair, each origin and each destination; one for trip length; one
/// for the level of all demand; one for each link's local traffic, if there is any; one for each link's
/// free-flow time and one for its capacity, if those are doubted; and the curve's, if it is fitted.
#[derive(Clone)]
pub(super) struct Parameterization<'a> {
    pub network: &'a Network,
    pub demand: Demand,
    pub curve: CurvePrior,
    pub noise: Noise,
    pub local: LocalPrior,
    /// How far the roads' times and capacities are doubted, from 0 for not at all to 1 for fully.
    pub doubt: f64,
    /// Each pair's free-flow time, in standard deviations from the mean trip's.
    standard_times: Vec<f64>,
    /// Whether each link is a road, and so can be doubted.
    is_road: Vec<bool>,
}

/// A gradient with respect to the logarithm of everything that the unknowns move. A list may be empty.
#[derive(Default)]
pub(super) struct LogGradient {
    pub pairs: Vec<f64>,
    pub local_flows: Vec<f64>,
    pub times: Vec<f64>,
    pub capacities: Vec<f64>,
    /// This one is with respect to the curve's own unknowns.
    pub curve: Vec<f64>,
}

impl<'a> Parameterization<'a> {
    /// A prior with no local traffic and no doubt about the roads. `times` are those of the demand's pairs.
    pub fn new(network: &'a Network, demand: Demand, times: &[f64], curve: CurvePrior, noise: Noise) -> Self {
        let volumes = demand.volumes();
        let mean = weighted_mean(times, &volumes);
        let variance = weighted_mean(&times.iter().map(|t| (t - mean) * (t - mean)).collect::<Vec<_>>(), &volumes);
        let standard =
            |time: &f64| if variance > 1e-12 * mean * mean { ((time - mean) / variance.sqrt()).min(3.0) } else { 0.0 };
        let standard_times = times.iter().map(standard).collect();
        let is_road = network.link_ids().map(|link| network.is_road(link)).collect();
        Self { network, demand, curve, noise, local: LocalPrior::None, doubt: 0.0, standard_times, is_road }
    }

    /// The position of the unknown for the level of all demand, which is the last of the demand's.
    pub fn level(&self) -> usize {
        self.standard_times.len() + 2 * self.network.nodes.len() + 1
    }

    pub fn local_flows(&self) -> Range<usize> {
        self.level() + 1..self.level() + 1 + self.local.flows().len()
    }

    pub fn times(&self) -> Range<usize> {
        let start = self.local_flows().end;
        start..start + if self.doubt > 0.0 { self.network.links.len() } else { 0 }
    }

    fn capacities(&self) -> Range<usize> {
        self.times().end..self.times().end + self.times().len()
    }

    pub fn curve_unknowns(&self) -> Range<usize> {
        let start = self.capacities().end;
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
        let (length, level) = (LENGTH_SPREAD * rest[0], self.noise.level * rest[1]);
        self.demand.pairs().iter().zip(own).zip(&self.standard_times).map(move |((pair, own), standard)| {
            let ends = origins[pair.origin] + destinations[pair.destination];
            self.noise.spread * (own + END_SPREAD * ends + length * standard) + level
        })
    }

    pub fn volumes(&self, unknowns: &[f64]) -> Vec<f64> {
        self.demand.pairs().iter().zip(self.exponents(unknowns)).map(|(pair, e)| pair.volume * bounded_exp(e)).collect()
    }

    /// The change in the logarithm of each link's local traffic, before any fixed total is restored.
    pub fn local_exponents(&self, unknowns: &[f64]) -> impl Iterator<Item = f64> {
        let (spread, level) = self.local_spreads();
        let shift = level * unknowns[self.level()];
        unknowns[self.local_flows()].iter().map(move |own| spread * own + shift)
    }

    /// How strongly a link's own unknown, and the unknown for the level, move its local traffic.
    fn local_spreads(&self) -> (f64, f64) {
        if let LocalPrior::WithLevel(_) = self.local {
            (self.noise.spread.min(DAILY_LOCAL_SPREAD), self.noise.level)
        } else {
            (LOCAL_SPREAD, 0.0)
        }
    }

    /// The change in the logarithm of each link's free-flow time, and of its capacity.
    pub fn road_exponents(&self, unknowns: &[f64]) -> [Vec<f64>; 2] {
        [(self.times(), TIME_DOUBT), (self.capacities(), CAPACITY_DOUBT)].map(|(range, spread)| {
            let links = self.is_road.iter().zip(&unknowns[range]);
            links.map(|(&is_road, own)| if is_road { self.doubt * spread * own } else { 0.0 }).collect()
        })
    }

    /// The local traffic, and the factors on the roads' times and capacities.
    pub fn corrections(&self, unknowns: &[f64]) -> RoadCorrections {
        let prior = self.local.flows();
        let mut local_flows: Vec<f64> =
            prior.iter().zip(self.local_exponents(unknowns)).map(|(l, e)| l * bounded_exp(e)).collect();
        if let LocalPrior::FixedTotal(_) = self.local {
            let factor = prior.iter().sum::<f64>() / local_flows.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            local_flows.iter_mut().for_each(|flow| *flow *= factor);
        }
        let [time_factors, capacity_factors] =
            self.road_exponents(unknowns).map(|e| e.into_iter().map(bounded_exp).collect());
        RoadCorrections { local_flows, time_factors, capacity_factors }
    }

    /// The network with those corrections in force.
    pub fn corrected_network(&self, unknowns: &[f64]) -> Cow<'a, Network> {
        self.corrections(unknowns).applied_to(self.network)
    }

    /// Takes out of `changes` to the local `flows` whatever would change a total that is fixed. The same
    /// projection, on a gradient times the flows, gives the gradient in their logarithms.
    pub fn keep_local_total(&self, flows: &[f64], changes: &mut [f64]) {
        if let LocalPrior::FixedTotal(_) = self.local {
            let excess = changes.iter().sum::<f64>() / flows.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            changes.iter_mut().zip(flows).for_each(|(change, flow)| *change -= excess * flow);
        }
    }

    /// The shared curve, or `None` if the links keep the functions that their file states.
    pub fn curve(&self, unknowns: &[f64]) -> Option<CongestionCurve> {
        self.curve.curve(&unknowns[self.curve_unknowns()])
    }

    /// For each of the curve's unknowns, the change in each link's time per unit of it, at fixed `flows`.
    pub fn time_per_unknown(&self, unknowns: &[f64], flows: &[f64]) -> Vec<Vec<f64>> {
        if self.curve.size() == 0 {
            return Vec::new();
        }
        self.curve.time_per_unknown(&self.corrected_network(unknowns), &unknowns[self.curve_unknowns()], flows)
    }

    /// The chain rule: turns a gradient in the logarithms into the gradient in the unknowns.
    pub fn pull_back(&self, logs: &LogGradient) -> Vec<f64> {
        let mut gradient = vec![0.0; self.size()];
        let (own, rest) = gradient.split_at_mut(self.standard_times.len());
        let (origins, rest) = rest.split_at_mut(self.network.nodes.len());
        let (destinations, rest) = rest.split_at_mut(self.network.nodes.len());
        let mut level = 0.0;
        own.iter_mut().zip(&logs.pairs).for_each(|(own, value)| *own = self.noise.spread * value);
        let mut rest_of_own = &own[..];
        for pairs in self.demand.pairs().chunk_by(|a, b| a.origin == b.origin) {
            let (of_origin, mut sum) = (rest_of_own.split_off(..pairs.len()).unwrap_or_default(), 0.0);
            for (pair, own) in pairs.iter().zip(of_origin) {
                destinations[pair.destination] += END_SPREAD * own;
                sum += own;
            }
            origins[pairs[0].origin] = END_SPREAD * sum;
            level += sum / self.noise.spread;
        }
        let length = dot(&self.standard_times, own);
        let (local_spread, local_level) = self.local_spreads();
        rest[0] = LENGTH_SPREAD * length;
        rest[1] = self.noise.level * level + local_level * logs.local_flows.iter().sum::<f64>();
        let blocks = [
            (self.local_flows(), local_spread, &logs.local_flows),
            (self.times(), self.doubt * TIME_DOUBT, &logs.times),
            (self.capacities(), self.doubt * CAPACITY_DOUBT, &logs.capacities),
            (self.curve_unknowns(), 1.0, &logs.curve),
        ];
        for (range, spread, values) in blocks {
            gradient[range].iter_mut().zip(values).for_each(|(entry, value)| *entry = spread * value);
        }
        gradient
    }

    /// Changes the prior's spread, and rescales the unknowns so that the demand stays as it is.
    pub fn set_spread(&mut self, spread: f64, unknowns: &mut [f64]) {
        unknowns[..self.level()].iter_mut().for_each(|u| *u *= self.noise.spread / spread);
        self.noise.spread = spread;
    }
}

fn bounded_exp(exponent: f64) -> f64 {
    libm::exp(exponent.clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT))
}
