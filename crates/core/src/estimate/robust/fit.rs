//! One fit: its prior, its targets, and the unknowns that it has come to.

use super::{
    CurvePrior, Trust,
    counts::Counts,
    gauss_newton::{FitHistory, LeastSquaresProblem, StoppingRule},
    linearization::Iterate,
    parameterization::Parameterization,
    targets::{HeldMean, Targets},
    time_targets::TimeTargets,
};
use crate::estimate::{Timings, road_model::TypicalFlow};
use std::sync::Arc;

/// How often the roads are fitted to the times, and the traffic is routed on them, before all is fitted together.
const TURNS_ON_TIMES: usize = 3;

#[derive(Clone)]
pub(super) struct Fit<'a> {
    pub prior: Parameterization<'a>,
    pub counts: Counts,
    pub typical: Vec<Option<TypicalFlow>>,
    pub mean_trip: Option<HeldMean>,
    pub times: Arc<TimeTargets>,
    pub iterate: Iterate,
}

impl Fit<'_> {
    pub fn targets(&self) -> Targets {
        Targets::new(&self.counts, &self.prior.trust, &self.typical, self.mean_trip.clone())
            .with_times(self.times.clone())
    }

    /// Brings the roads and the curve near the `measured` times, under the prior demand.
    pub fn start_on_times(&mut self, measured: &Timings) {
        for _ in 0..TURNS_ON_TIMES {
            self.renew_times(measured);
            self.iterate.solve(&self.prior);
        }
    }

    /// Works out again what rests on the flows: the targets of the `measured` times, the field and the curve's powers.
    pub fn renew_times(&mut self, measured: &Timings) {
        // Typical flows gain weight as the model's own flows fall behind them.
        let doubt = if self.counts.counted().next().is_some() { self.prior.trust.typical.min(1.0) } else { 1.0 };
        self.set_times(TimeTargets::near(measured, &self.prior, &self.iterate, doubt));
        self.match_times();
    }

    /// Takes these targets, with the field and the curve's powers that follow from them.
    pub fn set_times(&mut self, times: TimeTargets) {
        self.prior.field = self.prior.field.with_loads(self.prior.network, &times).into();
        if let CurvePrior::Timed(curve) = &mut self.prior.curve {
            *curve = curve.learnt(self.prior.network, &times);
        }
        self.times = times.into();
    }

    /// Takes the times, and the roads and the curve that match them, from another fit.
    pub fn share_times(&mut self, other: &Self) {
        (self.times, self.prior.field) = (other.times.clone(), other.prior.field.clone());
        self.prior.curve = other.prior.curve.clone();
        let roads = &other.iterate.unknowns[other.prior.field_unknowns().start..];
        self.iterate.unknowns[self.prior.field_unknowns().start..].copy_from_slice(roads);
    }

    /// Fits the roads and the curve to the times alone, with the flows as they are.
    pub fn match_times(&mut self) {
        let (parameterization, targets, centre) = (&self.prior, &self.targets(), &vec![0.0; self.prior.size()]);
        LeastSquaresProblem { parameterization, targets, centre }.match_times(&mut self.iterate);
    }

    /// Changes the weights, and leaves the demand as it is.
    pub fn set_trust(&mut self, trust: Trust) {
        let scale = self.prior.trust.spread / trust.spread;
        self.iterate.unknowns[..self.prior.level()].iter_mut().for_each(|unknown| *unknown *= scale);
        self.prior.trust = trust;
    }

    /// Changes what is assumed of the curve. Any further unknowns start at their prior.
    pub fn set_curve(&mut self, curve: CurvePrior) {
        self.prior.curve = curve;
        self.iterate.unknowns.resize(self.prior.size(), 0.0);
    }

    /// Moves to the most likely unknowns nearby.
    pub fn minimise(&mut self, stopping: StoppingRule) -> FitHistory {
        self.minimise_for(&self.targets(), stopping)
    }

    /// The same for other targets.
    pub fn minimise_for(&mut self, targets: &Targets, stopping: StoppingRule) -> FitHistory {
        let (parameterization, centre) = (&self.prior, &vec![0.0; self.prior.size()]);
        LeastSquaresProblem { parameterization, targets, centre }.minimise(&mut self.iterate, stopping)
    }
}
