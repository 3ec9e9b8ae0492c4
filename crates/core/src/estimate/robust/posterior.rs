//! Draws other bases that the data allow as well as the fitted one.
//!
//! A draw solves the fit again with a random centre for the prior and with noise added to its targets. This is
//! known as randomize-then-optimize (Bardsley, Solonen, Haario and Laine, 2014), and it is exact where the model
//! is linear. So each draw starts from that linear solution, and a few Gauss-Newton steps correct it.

use super::{
    CurvePrior, JointFit, RoadTreatment,
    gauss_newton::{LeastSquaresProblem, StoppingRule},
    linearization::Iterate,
    setup::{FitSetup, RoadEvidence},
};
use crate::{
    assign::{Assignment, LinkCosts},
    estimate::road_model::RoadModel,
    math::{Random, Status},
    model::{CongestionCurve, Error, Network},
};

/// The standard deviation of the logarithm of the mean trip, where it is assumed and where the user gave it.
const ASSUMED_TRIP_DOUBT: f64 = 0.25;
const SUPPLIED_TRIP_DOUBT: f64 = 0.1;
/// The share of local traffic is drawn evenly from this far below its assumed value to as far above, relative to it.
const LOCAL_SHARE_DOUBT: f64 = 0.9;
/// Roads that the fit took as given are still doubted in a draw: fully at this held-out error, and less below it.
const ERROR_OF_FULL_DOUBT: f64 = 0.2;

/// What all draws around one fit share.
pub(crate) struct Posterior<'a> {
    fit: &'a JointFit,
    /// The fit's equilibrium.
    routes: Assignment,
    roads: Option<RoadModel<'a>>,
}

/// One draw of a base.
pub(crate) struct DrawnBase {
    /// The cost of each link, with the drawn corrections and curve.
    pub costs: LinkCosts,
    /// The shared curve, or `None` if the links keep the functions that their file states.
    pub curve: Option<CongestionCurve>,
    /// Its demand and local traffic, at their equilibrium.
    pub routes: Assignment,
    /// How its fit ended.
    pub status: Status,
}

impl<'a> Posterior<'a> {
    pub fn new(network: &'a Network, fit: &'a JointFit) -> Result<Self, Error> {
        let corrected = fit.corrections.applied_to(network);
        let mut routes = Assignment::new(&corrected, fit.demand.clone())?;
        routes.follow(&LinkCosts::new(&corrected, fit.curve.as_ref()), 1e-4);
        Ok(Self { fit, routes, roads: fit.typical.map(|_| RoadModel::new(network, &fit.counts.flows)) })
    }

    /// Draws another base on `network`, which may have other capacities. `curve` replaces a curve that was not fitted
    /// jointly.
    pub fn draw(
        &self,
        network: &Network,
        curve: Option<CongestionCurve>,
        random: &mut Random,
    ) -> Result<DrawnBase, Error> {
        let fit = self.fit;
        let prior =
            fit.priors.first().ok_or_else(|| Error::internal("The fit has no prior", "Please report this message"))?;
        // 1. Draw what the fit held fixed: an assumed curve, the mean trip, and the share of local traffic.
        let curve = match (curve, &fit.curve_prior) {
            (Some(curve), _) => CurvePrior::Fixed(Some(curve)),
            (None, CurvePrior::Assumed(bpr)) => CurvePrior::Fixed(Some(bpr.drawn(random))),
            (None, prior) => prior.clone(),
        };
        let mean_trip = fit.trips.as_ref().and_then(|trips| trips.target);
        let trip_doubt =
            if mean_trip.is_some_and(|own| own.supplied) { SUPPLIED_TRIP_DOUBT } else { ASSUMED_TRIP_DOUBT };
        let trip_factor = libm::exp(trip_doubt * random.normal());
        let local_factor = random.uniform(1.0 - LOCAL_SHARE_DOUBT, 1.0 + LOCAL_SHARE_DOUBT);

        // 2. Set the fit up again, and start from its solution.
        let evidence = fit.typical.zip(self.roads.as_ref()).map(|(own, model)| RoadEvidence {
            model,
            noise: own.noise,
            local_share: own.local_share * local_factor,
        });
        let mut setup = FitSetup::new(
            network,
            (prior.demand.clone(), &fit.distances),
            (curve, prior.noise),
            fit.counts.clone(),
            mean_trip,
        )
        .with_roads(fit.roads, evidence.as_ref());
        let mut unknowns = prior.fitted.clone();
        unknowns.resize(setup.parameterization.size(), 0.0);
        if fit.roads == RoadTreatment::AsGiven {
            let parameterization = &mut setup.parameterization;
            parameterization.doubt = fit.held_out_error.map_or(0.0, |error| (error / ERROR_OF_FULL_DOUBT).min(1.0));
            let start = parameterization.times().start;
            unknowns.splice(start..start, vec![0.0; parameterization.size() - unknowns.len()]);
        }
        let parameterization = &setup.parameterization;
        let mut iterate = Iterate { unknowns, assignment: self.routes.clone() };

        // 3. Fit to random targets from a random centre. The unknowns of the curve and the roads come last. Reversing
        //    gives them the first random numbers, so that all groups of days get the same ones.
        let mut centre: Vec<f64> = (0..parameterization.size()).map(|_| random.normal()).collect();
        centre.reverse();
        let before = setup.targets();
        let targets = before.clone().with_mean_trip_times(trip_factor).perturbed(random);
        let problem = LeastSquaresProblem { parameterization, targets: &targets, centre: &centre };
        problem.linear_warm_start(&mut iterate, &before);
        let status = problem.minimise(&mut iterate, StoppingRule::DRAW).status;
        Ok(DrawnBase {
            costs: iterate.costs(parameterization),
            curve: parameterization.curve(&iterate.unknowns),
            routes: iterate.assignment,
            status,
        })
    }
}
