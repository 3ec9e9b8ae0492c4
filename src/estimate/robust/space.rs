//! The unknowns of a fit: standard normal numbers, which multiply a prior demand and a prior curve.

use super::Noise;
use crate::{
    assign::{Graph, LinkCosts, Tree},
    estimate::convex,
    math::dot,
    model::{Curve, Demand, LinkCurve, Network},
};
use serde::{Deserialize, Serialize};

/// Errors in demand are shared: by trips from one origin or to one destination, and by long trips.
/// These are their sizes beside a single pair's.
const END_SPREAD: f64 = 0.5;
const LENGTH_SPREAD: f64 = 0.35;

/// The highest power of a jointly fitted curve.
pub(super) const DEGREE: usize = 6;
/// The standard deviations of the logarithms of the whole delay, and of each power's part in it.
const CURVE_LEVEL_SPREAD: f64 = 0.7;
const CURVE_SHAPE_SPREAD: f64 = 1.0;
/// The powers beside the prior's own start at this share of it, and this share of that further out.
const NEIGHBOUR_SHARES: [f64; DEGREE] = [1.0, 0.08, 0.04, 0.02, 0.01, 0.005];
/// No demand or coefficient is multiplied by more than e to this power.
const LARGEST_EXPONENT: f64 = 12.0;

/// What is assumed of the curve before the flows are seen.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum CurvePrior {
    /// It is not fitted. With `None`, links keep their file's curves.
    Fixed(Option<Curve>),
    /// It is fitted, near these positive coefficients of z to z⁶, so it always rises and is convex.
    Near([f64; DEGREE]),
    /// It is held at these coefficients, and only draws vary it.
    Assumed([f64; DEGREE]),
}

impl CurvePrior {
    /// Near the one curve that the network's links share, or `None` if they have different ones.
    pub fn of_network(network: &Network) -> Option<Self> {
        let mut curves = network.links.iter().filter(|link| link.depends_on_capacity()).map(|link| match link.curve {
            LinkCurve::Bpr { b, power } => (b, power),
            _ => (0.15, 4.0),
        });
        let (b, power) = curves.next().filter(|first| curves.all(|other| other == *first))?;
        (b > 0.0).then(|| Self::near_bpr(b, power))
    }

    /// Near 1 + 0.15 z⁴.
    pub fn bpr() -> Self {
        Self::near_bpr(0.15, 4.0)
    }

    fn near_bpr(b: f64, power: f64) -> Self {
        let shares: [f64; DEGREE] =
            std::array::from_fn(|i| NEIGHBOUR_SHARES[((i + 1) as f64 - power).abs().round().min(5.0) as usize]);
        let total: f64 = shares.iter().sum();
        Self::Near(shares.map(|share| b * share / total))
    }

    /// Near the geometric mean of curves that were themselves fitted jointly.
    pub fn of_curves(curves: &[Curve]) -> Self {
        let mean_log =
            |i: usize| curves.iter().map(|c| libm::log(c.coefficients[i + 1])).sum::<f64>() / curves.len() as f64;
        Self::Near(std::array::from_fn(|i| libm::exp(mean_log(i))))
    }
}

/// The unknowns, in order: pairs, origins, destinations, trip length, level, and then the curve's
/// level and powers.
pub(super) struct Space<'a> {
    pub network: &'a Network,
    pub demand: &'a Demand,
    pub curve: &'a CurvePrior,
    pub noise: Noise,
    /// Each pair's free-flow time, standardised over trips.
    lengths: Vec<f64>,
}

impl<'a> Space<'a> {
    pub fn new(network: &'a Network, demand: &'a Demand, curve: &'a CurvePrior, noise: Noise) -> Self {
        let (times, volumes) = (free_flow_times(network, demand), demand.volumes());
        let total = demand.total().max(f64::MIN_POSITIVE);
        let mean = dot(&times, &volumes) / total;
        let variance = times.iter().zip(&volumes).map(|(t, g)| g * (t - mean) * (t - mean)).sum::<f64>() / total;
        let standard =
            |time: &f64| if variance > 1e-12 * mean * mean { ((time - mean) / variance.sqrt()).min(3.0) } else { 0.0 };
        Self { network, demand, curve, noise, lengths: times.iter().map(standard).collect() }
    }

    /// The number of unknowns that belong to demand; the curve's follow.
    pub fn demand_size(&self) -> usize {
        self.lengths.len() + 2 * self.network.nodes.len() + 2
    }

    pub fn size(&self) -> usize {
        self.demand_size() + if matches!(self.curve, CurvePrior::Near(_)) { DEGREE + 1 } else { 0 }
    }

    /// The change in the logarithm of each pair's demand.
    pub fn exponents(&self, unknowns: &[f64]) -> impl Iterator<Item = f64> {
        let (own, rest) = unknowns.split_at(self.lengths.len());
        let (origins, rest) = rest.split_at(self.network.nodes.len());
        let (destinations, rest) = rest.split_at(self.network.nodes.len());
        let (length, level) = (LENGTH_SPREAD * rest[0], self.noise.level * rest[1]);
        self.demand.pairs().iter().zip(own).zip(&self.lengths).map(move |((pair, own), standard)| {
            let ends = origins[pair.origin as usize] + destinations[pair.destination as usize];
            self.noise.spread * (own + END_SPREAD * ends + length * standard) + level
        })
    }

    pub fn volumes(&self, unknowns: &[f64]) -> Vec<f64> {
        self.demand.pairs().iter().zip(self.exponents(unknowns)).map(|(pair, e)| pair.volume * bounded_exp(e)).collect()
    }

    /// The change in the logarithm of each of the curve's coefficients; none for a fixed curve.
    pub fn curve_exponents(&self, unknowns: &[f64]) -> Vec<f64> {
        curve_exponents(&unknowns[self.demand_size()..])
    }

    pub fn curve(&self, unknowns: &[f64]) -> Option<Curve> {
        match self.curve {
            CurvePrior::Fixed(curve) => curve.clone(),
            CurvePrior::Assumed(centre) => Some(convex::curve(centre)),
            CurvePrior::Near(centre) => Some(curve_near(centre, &unknowns[self.demand_size()..])),
        }
    }

    /// The gradient in the unknowns, from those in the logarithms of demands and coefficients.
    pub fn pull_back(&self, by_pair: impl Iterator<Item = f64>, by_coefficient: &[f64]) -> Vec<f64> {
        let mut gradient = vec![0.0; self.size()];
        let (own, rest) = gradient.split_at_mut(self.lengths.len());
        let (origins, rest) = rest.split_at_mut(self.network.nodes.len());
        let (destinations, rest) = rest.split_at_mut(self.network.nodes.len());
        let (mut length, mut level) = (0.0, 0.0);
        for (((pair, own), standard), value) in self.demand.pairs().iter().zip(own).zip(&self.lengths).zip(by_pair) {
            *own = self.noise.spread * value;
            origins[pair.origin as usize] += END_SPREAD * *own;
            destinations[pair.destination as usize] += END_SPREAD * *own;
            length += standard * *own;
            level += value;
        }
        (rest[0], rest[1]) = (LENGTH_SPREAD * length, self.noise.level * level);
        if let Some((level, powers)) = rest[2..].split_first_mut() {
            *level = CURVE_LEVEL_SPREAD * by_coefficient.iter().sum::<f64>();
            powers.iter_mut().zip(by_coefficient).for_each(|(power, value)| *power = CURVE_SHAPE_SPREAD * value);
        }
        gradient
    }

    /// Changes the prior's spread, and the unknowns with it so that the demand stays as it is.
    pub fn respread(&mut self, spread: f64, unknowns: &mut [f64]) {
        unknowns[..self.demand_size() - 1].iter_mut().for_each(|u| *u *= self.noise.spread / spread);
        self.noise.spread = spread;
    }
}

fn curve_exponents(unknowns: &[f64]) -> Vec<f64> {
    let Some((level, powers)) = unknowns.split_first() else { return Vec::new() };
    powers.iter().map(|power| CURVE_LEVEL_SPREAD * level + CURVE_SHAPE_SPREAD * power).collect()
}

/// The curve that the curve's own `unknowns` make of `centre`.
pub(super) fn curve_near(centre: &[f64; DEGREE], unknowns: &[f64]) -> Curve {
    convex::curve(&centre.iter().zip(curve_exponents(unknowns)).map(|(c, e)| c * bounded_exp(e)).collect::<Vec<_>>())
}

fn bounded_exp(exponent: f64) -> f64 {
    libm::exp(exponent.clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT))
}

/// The cost of each pair's shortest route on the empty network; 0 where there is none.
pub(super) fn free_flow_times(network: &Network, demand: &Demand) -> Vec<f64> {
    let graph = Graph::new(network);
    let costs = LinkCosts::new(network, None).at(&vec![0.0; network.links.len()]);
    let mut tree = Tree::new(&graph);
    let mut times = Vec::with_capacity(demand.pairs().len());
    for pairs in demand.pairs().chunk_by(|a, b| a.origin == b.origin) {
        tree.grow(&graph, &costs, pairs[0].origin as usize, &mut Vec::new());
        times.extend(
            pairs
                .iter()
                .map(|pair| tree.distance(pair.destination as usize))
                .map(|t| if t.is_finite() { t } else { 0.0 }),
        );
    }
    times
}
