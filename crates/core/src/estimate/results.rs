//! What the estimators return.

use super::Kernel;
use crate::{
    math::Status,
    model::{CongestionCurve, Demand, LinkId, NodeId},
};
use serde::{Deserialize, Serialize};

/// One route of the route-choice table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RouteChoice {
    /// Its links, from the origin on. There is at least one.
    pub links: Vec<LinkId>,
    /// The node where it starts.
    pub origin: NodeId,
    /// The node where it ends.
    pub destination: NodeId,
    /// The estimated flow on it.
    pub flow: f64,
    /// Its share of its pair's demand; `None` if the pair has none.
    pub probability: Option<f64>,
}

/// The outcome of generalized least squares.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GlsEstimate {
    /// The demand between nodes.
    pub demand: Demand,
    /// The route-choice table, by pair and then from the shortest route on.
    pub routes: Vec<RouteChoice>,
    /// The link flows that these routes give.
    pub flows: Vec<f64>,
    /// The weighted sum of squared errors over the observations: with no demand, and at the estimate.
    pub objective: [f64; 2],
    /// Whether demand was estimated between zones and spread over their nodes.
    pub between_zones: bool,
    /// The most routes that a pair was given.
    pub routes_per_pair: u32,
    /// How the fit ended.
    pub status: Status,
}

/// How well one choice of parameters predicted held-out flows.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Score {
    /// The parameters.
    pub kernel: Kernel,
    /// The mean flow error of the equilibrium on the held-out observations.
    pub flow_error: f64,
}

/// The outcome of the inverse variational inequality.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InverseFit {
    /// The curve; its `max_load` is the largest observed load.
    pub curve: CongestionCurve,
    /// The parameters that it was fitted with.
    pub kernel: Kernel,
    /// The sum of the gaps plus γ times the curve's squared norm.
    pub objective: f64,
    /// Whether its mean was tied to BPR's, so that its level is assumed and not learnt.
    pub anchored: bool,
    /// Whether it rises less than a tenth as much as BPR over the observed loads.
    pub flat: bool,
    /// How the fit ended.
    pub status: Status,
    /// The cross-validation scores. There are none if the parameters were given or the observations were too few.
    pub scores: Vec<Score>,
}

/// The outcome of adjusting demand to observed flows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Adjustment {
    /// The objective at the start and after each iteration.
    pub objective: Vec<f64>,
    /// The distance from the base demand at the same points, relative to its 2-norm.
    pub moved: Vec<f64>,
    /// How the fit ended.
    pub status: Status,
}

impl Adjustment {
    /// Whether it searched for a better demand, and left the base demand as it was.
    pub fn is_stuck(&self) -> bool {
        self.moved.len() > 1 && self.moved.iter().all(|&moved| moved == 0.0)
    }
}

/// A fitted curve with no negative coefficient, so that it rises and is convex at every load.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ConvexFit {
    /// The curve.
    pub curve: CongestionCurve,
    /// The largest load of the data.
    pub max_load: f64,
    /// False if the data do not respond to the curve at all, so that it is only the prior.
    pub informed: bool,
    /// The loss that the fit ended with.
    pub objective: f64,
    /// How the fit ended.
    pub status: Status,
}
