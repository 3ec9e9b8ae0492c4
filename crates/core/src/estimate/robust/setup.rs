//! Puts one fit together from a prior demand, some counts, and a way to treat the roads.

use super::{
    CurvePrior, Noise, RoadTreatment,
    counts::Counts,
    gauss_newton::{FitHistory, LeastSquaresProblem, StoppingRule},
    linearization::Iterate,
    parameterization::{LocalPrior, Parameterization},
    targets::{HeldMean, Targets, TypicalFlow},
};
use crate::{
    estimate::{PairDistances, TripTarget, road_model::RoadModel, stations::stretches},
    math::mean,
    model::{Demand, Link, Network},
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The standard deviation that a typical flow gets as a target, as a share of its own error, where nearly every
/// stretch of road has a counter. It is below 1 because the prior demand is trusted more than it deserves.
const TYPICAL_DEVIATION: f64 = 0.45;

/// What the roads' types, capacities and neighbours say of their flows.
pub(super) struct RoadEvidence<'a> {
    pub model: &'a RoadModel<'a>,
    /// The standard deviation of a flow around that model's prediction, as a share of its size.
    pub noise: f64,
    /// The share of the predicted flows that is taken to be local traffic.
    pub local_share: f64,
}

impl RoadEvidence<'_> {
    /// The size that the error of a predicted `flow` is measured against, where counts average `mean_count`.
    pub fn size(flow: f64, mean_count: f64) -> f64 {
        (flow + mean_count) / 2.0
    }

    /// The typical flow of each link as a target, and the prior of its local traffic.
    fn priors(&self, network: &Network, counts: &Counts) -> (Vec<Option<TypicalFlow>>, Vec<f64>) {
        let predicted = self.model.predict(&counts.flows);
        let mean_count = mean(counts.flows.iter().flatten().copied()).unwrap_or(0.0);
        // The links of one stretch of road all have the same error, so together they must weigh as one.
        let stretch_of = stretches(network).into_labeling();
        let mut lengths = vec![0.0_f64; stretch_of.len()];
        stretch_of.iter().for_each(|&stretch| lengths[stretch] += 1.0);
        // Neighbouring stretches of a type are predicted from the same counters, so the more there are for each
        // counter, the less each of them adds.
        let mut of_type: FxHashMap<Option<&str>, [FxHashSet<usize>; 2]> = FxHashMap::default();
        for (index, (link, &stretch)) in network.links.iter().zip(&stretch_of).enumerate() {
            let [all, counted] = of_type.entry(link.road_type.as_deref()).or_default();
            all.extend(predicted[index].map(|_| stretch));
            counted.extend(counts.flows[index].map(|_| stretch));
        }
        let typical = |(link, (flow, &stretch)): (&Link, (&Option<f64>, &usize))| {
            let [all, counted] = &of_type[&link.road_type.as_deref()];
            let sharing = all.len() as f64 / counted.len().max(1) as f64;
            let deviation = TYPICAL_DEVIATION
                * sharing.sqrt()
                * self.noise
                * Self::size((*flow)?, mean_count)
                * lengths[stretch].sqrt();
            Some(TypicalFlow { flow: (*flow)?, deviation }).filter(|_| deviation > 0.0)
        };
        let local = |(count, flow): (&Option<f64>, &Option<f64>)| {
            flow.map_or(0.0, |flow| self.local_share * count.unwrap_or(flow))
        };
        (
            network.links.iter().zip(predicted.iter().zip(&stretch_of)).map(typical).collect(),
            counts.flows.iter().zip(&predicted).map(local).collect(),
        )
    }
}

/// One fit, ready to be minimised at any noise of the counts.
#[derive(Clone)]
pub(super) struct FitSetup<'a> {
    pub parameterization: Parameterization<'a>,
    pub counts: Counts,
    /// The free-flow time of each pair.
    pub pair_times: Arc<[f64]>,
    typical: Vec<Option<TypicalFlow>>,
    mean_trip: Option<HeldMean>,
}

impl<'a> FitSetup<'a> {
    /// A fit that takes the roads as their file gives them. `distances` are those of the pairs of `demand`.
    pub fn new(
        network: &'a Network,
        (demand, distances): (Demand, &PairDistances),
        (curve, noise): (CurvePrior, Noise),
        counts: Counts,
        mean_trip: Option<TripTarget>,
    ) -> Self {
        Self {
            parameterization: Parameterization::new(network, demand, &distances.times, curve, noise),
            counts,
            pair_times: distances.times[..].into(),
            typical: Vec::new(),
            mean_trip: mean_trip.map(|own| HeldMean { of_pairs: distances.by(own.measure).into(), mean: own.mean }),
        }
    }

    /// The same fit with the standard deviations of the typical flows multiplied by `factor`.
    #[must_use]
    pub fn with_typical_deviations(mut self, factor: f64) -> Self {
        self.typical.iter_mut().flatten().for_each(|typical| typical.deviation *= factor);
        self
    }

    /// The same fit with the roads treated otherwise.
    #[must_use]
    pub fn with_roads(mut self, treatment: RoadTreatment, evidence: Option<&RoadEvidence>) -> Self {
        let prior = &mut self.parameterization;
        prior.doubt = if treatment == RoadTreatment::AsGiven { 0.0 } else { 1.0 };
        if let Some(evidence) = evidence.filter(|_| treatment == RoadTreatment::Typical) {
            let (typical, local) = evidence.priors(prior.network, &self.counts);
            self.typical = typical;
            if local.iter().any(|&flow| flow > 0.0) {
                prior.local = LocalPrior::FixedTotal(local);
            }
        }
        self
    }

    pub fn targets(&self) -> Targets {
        Targets::new(&self.counts, self.parameterization.noise.count, &self.typical, self.mean_trip.clone())
    }

    /// Moves `iterate` to the most likely unknowns nearby.
    pub fn minimise(&self, iterate: &mut Iterate, stopping: StoppingRule) -> FitHistory {
        self.minimise_for(&self.targets(), iterate, stopping)
    }

    /// The same for other targets.
    pub fn minimise_for(&self, targets: &Targets, iterate: &mut Iterate, stopping: StoppingRule) -> FitHistory {
        let (parameterization, centre) = (&self.parameterization, &vec![0.0; self.parameterization.size()]);
        LeastSquaresProblem { parameterization, targets, centre }.minimise(iterate, stopping)
    }
}
