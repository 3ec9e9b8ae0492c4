//! Draws other bases that the data allow as well as the fitted one.
//!
//! A draw solves the fit again with a random centre for the prior and with noise added to its targets. This is
//! known as randomize-then-optimize (Bardsley, Solonen, Haario and Laine, 2014), and it is exact where the model
//! is linear. So each draw starts from that linear solution, and a few Gauss-Newton steps correct it.

use super::{
    CurvePrior, FitState, JointFit, PRIORS, RoadCorrections, Trust,
    gauss_newton::{LeastSquaresProblem, StoppingRule},
    linearization::Iterate,
    parameterization::Parameterization,
    road_field::RoadField,
    targets::Targets,
    time_targets::TimeTargets,
};
use crate::{
    assign::{Assignment, LinkCosts},
    math::{Random, Status},
    model::{CongestionCurve, Error, Network, NodeId},
};
use std::sync::Arc;

/// What all draws around one fit share.
pub(crate) struct Posterior<'a> {
    fit: &'a JointFit,
    state: &'a FitState,
    gateways: &'a [NodeId],
    field: Arc<RoadField>,
    times: Arc<TimeTargets>,
    /// The fit's equilibrium.
    routes: Assignment,
}

/// One draw of a base.
pub(crate) struct DrawnBase {
    /// The cost of each link, with the drawn corrections and curve.
    pub costs: LinkCosts,
    /// The shared curve, or `None` if the links keep the functions that their file states.
    pub curve: Option<CongestionCurve>,
    pub corrections: RoadCorrections,
    /// Its demand at its equilibrium.
    pub routes: Assignment,
    /// How its fit ended.
    pub status: Status,
}

impl<'a> Posterior<'a> {
    pub fn new(network: &'a Network, gateways: &'a [NodeId], fit: &'a JointFit) -> Result<Self, Error> {
        let state = fit.state()?;
        let corrected = fit.corrections.applied_to(network);
        let mut routes = Assignment::new(&corrected, fit.demand.clone())?;
        routes.follow(&LinkCosts::new(&corrected, fit.curve.as_ref()), 1e-4);
        let (field, times) = (
            RoadField::new(network, &state.timings, &state.curve_prior).with_loads(network, &state.times).into(),
            state.times.clone().into(),
        );
        Ok(Self { fit, state, gateways, field, times, routes })
    }

    /// Draws another base on `network`, which may have other capacities. `curve` replaces a curve that was not fitted
    /// jointly.
    pub fn draw(
        &self,
        network: &Network,
        curve: Option<CongestionCurve>,
        random: &mut Random,
    ) -> Result<DrawnBase, Error> {
        let Self { fit, state, .. } = self;
        // 1. Draw what the fit held fixed: the mean trip, and an assumed curve.
        let mean_trip = fit.trips.as_ref().and_then(|trips| trips.target);
        let is_supplied = mean_trip.is_some_and(|own| own.supplied);
        let trip_doubt = if is_supplied { PRIORS.supplied_trip_spread } else { PRIORS.assumed_trip_spread };
        let trip_factor = libm::exp(trip_doubt * random.normal());
        let curve = curve.map_or_else(|| state.curve_prior.drawn(random), |curve| CurvePrior::Fixed(Some(curve)));

        // 2. Set the fit up again, and start from its solution.
        let (demand, distances) = (fit.prior_demand.clone(), state.distances.clone().into());
        // A draw doubts the roads as far as the held-out error allows, even where the fit took them as given.
        let doubt = fit.held_out_error.map_or(0.0, |error| (error / PRIORS.drawn_doubt_at).min(1.0));
        let trust = Trust { roads: state.trust.roads.max(doubt), ..state.trust };
        let mut parameterization = Parameterization::new(network, demand, distances, curve, trust);
        parameterization.field = self.field.clone();
        let parameterization = &parameterization;
        let mut unknowns = state.unknowns.clone();
        unknowns.resize(parameterization.size(), 0.0);
        let of_roads = &mut unknowns[parameterization.times().start..parameterization.field_unknowns().start];
        of_roads.iter_mut().for_each(|unknown| *unknown *= state.trust.roads / trust.roads.max(f64::MIN_POSITIVE));
        let mut iterate = Iterate { unknowns, assignment: self.routes.clone() };

        // 3. Fit to random targets from a random centre. The unknowns of the curve and the roads come last. Reversing
        //    gives them the first random numbers, so that all groups of days get the same ones.
        let mut centre: Vec<f64> = (0..parameterization.size()).map(|_| random.normal()).collect();
        centre.reverse();
        let held = mean_trip.map(|target| parameterization.held_to(target, self.gateways));
        let before = Targets::new(&state.counts, &state.trust, &state.typical, held).with_times(self.times.clone());
        if matches!(parameterization.curve, CurvePrior::Timed(_)) {
            // A curve of another shape needs other levels to give the same times.
            let centre = &vec![0.0; centre.len()];
            LeastSquaresProblem { parameterization, targets: &before, centre }.match_times(&mut iterate);
        }
        let targets = before.clone().with_mean_trip_times(trip_factor).perturbed(random);
        let problem = LeastSquaresProblem { parameterization, targets: &targets, centre: &centre };
        problem.linear_warm_start(&mut iterate, &before);
        let mut stopping = StoppingRule::DRAW;
        if !state.timings.is_empty() {
            // Times are far from linear in the roads, so those are brought back to them first.
            iterate.solve(parameterization);
            problem.match_times(&mut iterate);
            stopping = StoppingRule::TIMED_DRAW;
        }
        let status = problem.minimise(&mut iterate, stopping).status;
        Ok(DrawnBase {
            costs: iterate.costs(parameterization),
            curve: parameterization.curve(&iterate.unknowns),
            corrections: parameterization.corrections(&iterate.unknowns),
            routes: iterate.assignment,
            status,
        })
    }
}
