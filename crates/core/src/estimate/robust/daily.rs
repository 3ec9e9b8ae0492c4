//! Fits each day as a departure from its group's base.

use super::{
    CurvePrior, JointFit,
    gauss_newton::{LeastSquaresProblem, StoppingRule},
    linearization::Iterate,
    parameterization::{LocalPrior, Parameterization},
    targets::Targets,
};
use crate::{
    assign::Assignment,
    estimate::Adjustment,
    model::{Demand, Error, Network},
};

/// Unless the user asks for more, at most this share of all link flows is local. It leaves a margin below 0.3.
pub(super) const MAX_LOCAL_SHARE: f64 = 0.29;

/// The share of the link flows of the last solve that is local traffic.
pub(super) fn local_share(routes: &Assignment) -> f64 {
    routes.local_flows().iter().sum::<f64>() / routes.flows().iter().sum::<f64>().max(f64::MIN_POSITIVE)
}

/// A base demand with its roads, its curve and its flows, from which single days are fitted.
pub(crate) struct BaseModel<'a> {
    /// The network, with the fit's corrections in force.
    network: Network,
    fit: &'a JointFit,
    assignment: Assignment,
}

impl<'a> BaseModel<'a> {
    /// The base that `fit` found.
    pub fn fitted(network: &Network, fit: &'a JointFit) -> Result<Self, Error> {
        let corrected = fit.corrections.applied_to(network).into_owned();
        Ok(Self { assignment: Assignment::new(&corrected, fit.demand.clone())?, network: corrected, fit })
    }

    /// Fits the demand and the local traffic of one day to its `flows`, and returns its routes.
    ///
    /// If the day has a supplied matrix of its own, `supplied` holds that matrix and the group's mean one.
    pub fn day(self, flows: &[Option<f64>], supplied: Option<(&Demand, &Demand)>) -> (Assignment, Option<Adjustment>) {
        let Some(noise) = self.fit.daily else { return (self.assignment, None) };
        // The day's prior is the base demand, scaled pair by pair as its own matrix differs from the group's mean.
        let base = self.assignment.demand();
        let prior = base.with_volumes(base.pairs().iter().map(|pair| {
            let (origin, destination) = pair.ends();
            let volumes =
                supplied.map(|(own, mean)| (own.volume(origin, destination), mean.volume(origin, destination)));
            pair.volume * volumes.filter(|(_, mean)| *mean > 0.0).map_or(1.0, |(own, mean)| own / mean)
        }));
        let curve = CurvePrior::Fixed(self.fit.curve.clone());
        let mut parameterization = Parameterization::new(&self.network, prior, &self.fit.distances.times, curve, noise);
        parameterization.local = LocalPrior::WithLevel(self.assignment.local_flows().to_vec());
        let targets = Targets::new(&self.fit.counts.of_day(flows, &self.fit.flows), noise.count, &[], None);
        let base_share = self.assignment.local_flows().iter().sum::<f64>() / self.fit.flows.iter().sum::<f64>();
        let centre = vec![0.0; parameterization.size()];
        let mut iterate = Iterate { unknowns: centre.clone(), assignment: self.assignment };
        let problem = LeastSquaresProblem { parameterization: &parameterization, targets: &targets, centre: &centre };
        let history = problem.minimise(&mut iterate, StoppingRule::FULL);
        // A day may not have a larger share of local traffic than the limit, or than its base if that has more.
        let (share, limit) = (local_share(&iterate.assignment), MAX_LOCAL_SHARE.max(base_share));
        if share > limit {
            let factor = limit / (1.0 - limit) * (1.0 - share) / share;
            let lowered = iterate.assignment.local_flows().iter().map(|flow| factor * flow).collect();
            iterate.assignment.set_local_flows(lowered);
        }
        (
            iterate.assignment,
            Some(Adjustment { objective: history.squared_errors, moved: history.moved, status: history.status }),
        )
    }
}
