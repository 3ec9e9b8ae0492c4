//! The prior of the congestion curve: a family of polynomials around a BPR function.
//!
//! A curve in the family has a *level*, which is its delay at capacity, and a *leading power*. The level is shared
//! out among the powers of the load, and the shares fall off on both sides of the leading power.
//!
//! A type of road can have a curve of its own, whose level and leading power depart from the common ones.

use super::{PRIORS, TimedCurve};
use crate::{
    estimate::convex,
    math::{Random, dot},
    model::{Bpr, CongestionCurve, Link, LinkId, Network, Vdf},
};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The number of powers in a jointly fitted curve.
pub(super) const POWERS: usize = 6;
/// The number of a curve's unknowns: its level, its leading power, and each power's share.
pub(super) const UNKNOWNS: usize = POWERS + 2;
/// The logarithm of a power's share falls by this much for each step away from the leading power.
const FALL_OFF: f64 = 2.0;

/// How far a road type's level and leading power may depart from the common ones, as shares of their spreads.
const ROAD_TYPE_SPREADS: [f64; 2] = [0.7, 0.6];

/// The curves near a BPR function, which the prior makes from standard normal unknowns.
impl Bpr {
    /// The whole powers of the load that the curves of the family have, which lie around this function's own.
    pub(super) fn powers(self) -> impl Iterator<Item = u32> {
        ((self.power.round().clamp(4.0, 24.0) as u32 - 3)..).take(POWERS)
    }

    /// The curve 1 + Σ cᵢ zⁱ, with one of `coefficients` for each of those powers.
    pub(super) fn with_coefficients(self, coefficients: impl IntoIterator<Item = f64>) -> CongestionCurve {
        let below = self.powers().next().map_or(0, |lowest| lowest as usize - 1);
        convex::curve(&std::iter::repeat_n(0.0, below).chain(coefficients).collect::<Vec<_>>())
    }

    /// Approximates this function by a polynomial, as a mix of the whole powers on either side of its own.
    pub(super) fn curve(self) -> CongestionCurve {
        let power = self.power.clamp(1.0, 26.0);
        self.with_coefficients(self.powers().map(|i| self.b * (1.0 - (f64::from(i) - power).abs()).max(0.0)))
    }

    /// Returns the coefficients of those powers for the standard normal `unknowns`. All are positive, so the curve rises
    /// and is convex.
    pub(super) fn varied(self, unknowns: &[f64]) -> [f64; POWERS] {
        let unknown = |index: usize| unknowns[index].clamp(-12.0, 12.0);
        let leading = self.power + PRIORS.curve_power_spread * unknown(1);
        let lowest = f64::from(self.powers().next().unwrap_or(1));
        let parts: [f64; POWERS] = std::array::from_fn(|i| {
            let away = lowest + i as f64 - leading;
            libm::exp(PRIORS.curve_part_spread * unknown(i + 2) - FALL_OFF * (away * away + 0.25).sqrt())
        });
        let level = self.b * libm::exp(PRIORS.curve_level_spread * unknown(0));
        parts.map(|part| level * part / parts.iter().sum::<f64>())
    }

    /// Draws a random curve from the prior around this function.
    pub(in crate::estimate) fn drawn(self, random: &mut Random) -> CongestionCurve {
        self.with_coefficients(self.varied(&[(); UNKNOWNS].map(|()| random.normal())))
    }

    /// Returns the derivatives of those coefficients with respect to each unknown, by central differences.
    pub(super) fn derivatives(self, unknowns: &[f64]) -> [[f64; POWERS]; UNKNOWNS] {
        const STEP: f64 = 1e-5;
        std::array::from_fn(|index| {
            let [up, down] = [STEP, -STEP].map(|step| {
                let mut moved = unknowns.to_vec();
                moved[index] += step;
                self.varied(&moved)
            });
            std::array::from_fn(|i| (up[i] - down[i]) / (2.0 * STEP))
        })
    }
}

/// For the road type at this position, each common unknown that it departs from, its own unknown, and that one's spread.
fn departures(road_type: Option<usize>) -> impl Iterator<Item = (usize, usize, f64)> {
    let first = road_type.map(|index| UNKNOWNS + ROAD_TYPE_SPREADS.len() * index);
    ROAD_TYPE_SPREADS
        .into_iter()
        .enumerate()
        .filter_map(move |(common, spread)| Some((common, first? + common, spread)))
}

/// The unknowns of one road type's curve, or of the common one.
fn of_road_type(unknowns: &[f64], road_type: Option<usize>) -> Vec<f64> {
    let mut own = unknowns[..UNKNOWNS].to_vec();
    departures(road_type).for_each(|(common, position, spread)| own[common] += spread * unknowns[position]);
    own
}

/// The `curve` of a `common` function, with those of the road types that have their own.
fn by_type(common: Bpr, of_types: &[(String, Bpr)], curve: impl Fn(Bpr) -> CongestionCurve) -> CongestionCurve {
    let road_types = of_types.iter().map(|(name, own)| (name.clone(), curve(*own).coefficients)).collect();
    CongestionCurve { road_types, ..curve(common) }
}

/// The function that is typical of these `roads`. Delay sets in sooner on streets than on fast roads, because it comes
/// from their junctions.
fn typical_of(network: &Network, roads: impl Iterator<Item = LinkId>) -> Bpr {
    const STREET_KMH: f64 = 80.0;
    let (mut on_streets, mut all) = (0.0, f64::MIN_POSITIVE);
    for id in roads.filter(|&link| network.is_road(link)) {
        let Link { length, free_flow_time, road_type, .. } = &network.links[id];
        let speed = network.kmh_per_speed().map(|kmh| kmh * length / free_flow_time).filter(|&kmh| kmh >= 1.0);
        all += free_flow_time;
        if speed.map_or(road_type.is_some() && network.is_street(id), |kmh| kmh < STREET_KMH) {
            on_streets += free_flow_time;
        }
    }
    let [of_streets, of_others] = PRIORS.typical_powers;
    Bpr { b: PRIORS.typical_level, power: of_others + on_streets / all * (of_streets - of_others) }
}

/// What is assumed of the curve.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum CurvePrior {
    /// The curve is known. With `None`, the links keep the functions that their file states.
    Fixed(Option<CongestionCurve>),
    /// The curve is fitted, and pulled towards this function.
    Near(Bpr),
    /// The curve is held at this function in the fit, or at their own for these road types. Only the draws for the
    /// intervals vary it.
    Assumed(Bpr, Vec<(String, Bpr)>),
    /// As [`CurvePrior::Near`], and each of these road types gets a curve that is pulled towards the common one.
    ByRoadType(Bpr, Vec<String>),
    /// The curve follows measured times.
    Timed(TimedCurve),
}

impl CurvePrior {
    /// The function that a fitted curve is pulled towards, and the road types with a curve of their own.
    fn fitted(&self) -> Option<(Bpr, &[String])> {
        match self {
            Self::Near(bpr) => Some((*bpr, &[])),
            Self::ByRoadType(bpr, road_types) => Some((*bpr, road_types)),
            Self::Fixed(_) | Self::Assumed(..) | Self::Timed(_) => None,
        }
    }

    /// The number of its unknowns: those of the common curve, and then two for each road type.
    pub(super) fn size(&self) -> usize {
        if let Self::Timed(curve) = self {
            return curve.size();
        }
        self.fitted().map_or(0, |(_, road_types)| UNKNOWNS + ROAD_TYPE_SPREADS.len() * road_types.len())
    }

    /// The shared curve at its `unknowns`, or `None` if the links keep the functions that their file states.
    pub(super) fn curve(&self, unknowns: &[f64]) -> Option<CongestionCurve> {
        let (bpr, road_types) = match self {
            Self::Fixed(curve) => return curve.clone(),
            Self::Assumed(bpr, of_types) => return Some(by_type(*bpr, of_types, Bpr::curve)),
            Self::Timed(curve) => return Some(curve.curve(unknowns)),
            _ => self.fitted()?,
        };
        let curve = |road_type: Option<usize>| bpr.with_coefficients(bpr.varied(&of_road_type(unknowns, road_type)));
        let own = road_types.iter().enumerate().map(|(index, name)| (name.clone(), curve(Some(index)).coefficients));
        Some(CongestionCurve { road_types: own.collect(), ..curve(None) })
    }

    /// For each of its `unknowns`, the change in each link's time per unit of it, at fixed `flows`.
    pub(super) fn time_per_unknown(
        &self,
        network: &Network,
        factors: [&[f64]; 2],
        unknowns: &[f64],
        flows: &[f64],
    ) -> Vec<Vec<f64>> {
        if let Self::Timed(curve) = self {
            let vdfs = network.scaled_vdfs(Some(&curve.curve(unknowns)), factors);
            let delay = |((link, vdf), &flow): ((&Link, Vdf), &f64)| {
                if link.depends_on_capacity() { vdf.evaluate(flow).0 - vdf.evaluate(0.0).0 } else { 0.0 }
            };
            return curve
                .time_per_unknown(network, &network.links.iter().zip(vdfs).zip(flows).map(delay).collect::<Vec<_>>());
        }
        let Some((bpr, road_types)) = self.fitted() else { return Vec::new() };
        let by_power: Vec<Vec<f64>> =
            bpr.powers().map(|power| network.scaled_time_per_coefficient(factors, flows, power)).collect();
        let curves = (0..road_types.len()).map(Some).chain([None]);
        let rates: Vec<_> = curves.map(|road_type| bpr.derivatives(&of_road_type(unknowns, road_type))).collect();
        let mut columns = vec![vec![0.0; flows.len()]; self.size()];
        for (index, link) in network.links.iter().enumerate() {
            let road_type = road_types.iter().position(|name| link.road_type.as_ref() == Some(name));
            let per_coefficient: [f64; POWERS] = std::array::from_fn(|power| by_power[power][index]);
            for (column, rates) in columns.iter_mut().zip(&rates[road_type.unwrap_or(road_types.len())]) {
                column[index] = dot(&per_coefficient, rates);
            }
            for (common, own, spread) in departures(road_type) {
                columns[own][index] = spread * columns[common][index];
            }
        }
        columns
    }

    /// The same prior with what it holds fixed drawn at random.
    pub(super) fn drawn(&self, random: &mut Random) -> Self {
        match self {
            Self::Assumed(bpr, of_types) => {
                let unknowns = [(); UNKNOWNS].map(|()| random.normal());
                Self::Fixed(Some(by_type(*bpr, of_types, |own| own.with_coefficients(own.varied(&unknowns)))))
            }
            Self::Timed(curve) => Self::Timed(curve.drawn(random)),
            prior => prior.clone(),
        }
    }

    /// A prior around the standard BPR function, 1 + 0.15 z⁴.
    pub(crate) fn bpr() -> Self {
        Self::Near(Bpr::STANDARD)
    }

    /// A prior around the function that is typical of the network's roads.
    pub(crate) fn typical(network: &Network) -> Self {
        Self::Near(typical_of(network, network.link_ids()))
    }

    /// Holds each type of road at its typical function, if the roads have types and no curves.
    pub(super) fn of_road_types(network: &Network) -> Option<Self> {
        let mut by_type: BTreeMap<&String, Vec<LinkId>> = BTreeMap::new();
        let is_open = !network.states_curves();
        for link in network.link_ids().filter(|&link| is_open && network.is_road(link)) {
            network.links[link].road_type.iter().for_each(|name| by_type.entry(name).or_default().push(link));
        }
        let own: Vec<_> =
            by_type.into_iter().map(|(name, roads)| (name.clone(), typical_of(network, roads.into_iter()))).collect();
        (!own.is_empty()).then(|| Self::Assumed(typical_of(network, network.link_ids()), own))
    }

    /// The shared curve that a study assumes for roads that have types and no curves.
    pub(crate) fn curve_of_road_types(network: &Network) -> Option<CongestionCurve> {
        Self::of_road_types(network)?.curve(&[])
    }

    /// A prior around the one curve that the network's links follow, or `None` if they follow different ones.
    pub(crate) fn of_network(network: &Network) -> Option<Self> {
        // For a polynomial, take the BPR function with the same delay and the same slope at capacity.
        let nearest = |curve: &CongestionCurve| {
            let b = curve.value(1.0) - curve.value(0.0);
            Bpr { b, power: (curve.value(1.001) - curve.value(0.999)) / (0.002 * b) }
        };
        network.curve.as_ref().map(nearest).or_else(|| network.common_bpr()).filter(|bpr| bpr.b > 0.0).map(Self::Near)
    }

    /// A prior around the mean of `curves`, which must have no negative coefficient.
    pub(crate) fn of_curves(curves: &[CongestionCurve]) -> Self {
        let terms = || curves.iter().flat_map(|curve| curve.coefficients.iter().enumerate().skip(1));
        let delay: f64 = terms().map(|(_, coefficient)| coefficient).sum();
        let power = terms().map(|(power, coefficient)| power as f64 * coefficient).sum::<f64>() / delay;
        Self::Near(Bpr { b: delay / curves.len() as f64, power })
    }
}
