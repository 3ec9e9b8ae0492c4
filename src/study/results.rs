//! What a study finds.

use super::{Group, Plan};
use crate::{
    analyze::FlowSummary,
    assign::Convergence,
    estimate::{Adjustment, GlsEstimate, InverseFit},
    model::{Curve, Day, Demand, Note},
};
use serde::{Deserialize, Serialize};

/// Where a group's first demand came from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum FirstDemand {
    /// Each day starts from the supplied table that matches it.
    Supplied,
    /// Least squares on the whole network.
    LeastSquares(GlsEstimate),
    /// Least squares on each landmark.
    Landmarks {
        /// Their mean, on the main network's nodes.
        demand: Demand,
        /// The index of each landmark used, and its estimate on its own nodes and links.
        estimates: Vec<(usize, GlsEstimate)>,
    },
}

impl FirstDemand {
    /// The least-squares estimates that it rests on.
    pub fn estimates(&self) -> impl Iterator<Item = &GlsEstimate> {
        let (own, landmarks) = match self {
            Self::LeastSquares(estimate) => (Some(estimate), &[][..]),
            Self::Landmarks { estimates, .. } => (None, &estimates[..]),
            Self::Supplied => (None, &[][..]),
        };
        own.into_iter().chain(landmarks.iter().map(|(_, estimate)| estimate))
    }
}

/// Where a group's curve came from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum CurveEstimate {
    /// Links follow the network file's curves, or else BPR.
    File,
    /// The user fixed it.
    Given(Curve),
    /// invVI-2 learnt it.
    InverseVi {
        /// The curve and how it was fitted.
        fit: InverseFit,
        /// The names of the landmarks that it was learnt on; none for the network itself.
        landmarks: Vec<String>,
    },
}

impl CurveEstimate {
    /// The shared curve, if there is one.
    pub fn curve(&self) -> Option<&Curve> {
        match self {
            Self::File => None,
            Self::Given(curve) => Some(curve),
            Self::InverseVi { fit, .. } => Some(&fit.curve),
        }
    }
}

/// What the days of a group share.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GroupModel {
    /// The days that it is for.
    pub group: Group,
    /// The demand that each day starts from.
    pub first_demand: FirstDemand,
    /// The congestion curve.
    pub curve: CurveEstimate,
    /// What to know about these estimates.
    pub notes: Vec<Note>,
}

/// A day's observations beside the model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Observed {
    /// The observed flows, balanced if asked; a link with none takes the equilibrium's.
    pub summary: FlowSummary,
    /// Whether each link was observed.
    pub counted: Vec<bool>,
    /// The paper's figure: the observed total time over the optimum's.
    pub poa: f64,
    /// |equilibrium - observed| / |observed| over the observed links.
    pub flow_error: f64,
}

/// The result of one day.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DayResult {
    /// `None` for a network and demand that belong to no day.
    pub day: Option<Day>,
    /// The index of its group in the plan.
    pub group: usize,
    /// The equilibrium's total time over the optimum's: what selfish routing costs in the model.
    pub poa_model: f64,
    /// `None` without observations.
    pub observed: Option<Observed>,
    /// The user equilibrium.
    pub user: FlowSummary,
    /// The system optimum.
    pub system: FlowSummary,
    /// That of the equilibrium or the optimum, whichever ended with the larger gap.
    pub convergence: Convergence,
    /// The day's demand.
    pub demand: Demand,
    /// `None` if the demand was not adjusted.
    pub adjustment: Option<Adjustment>,
}

/// A study, whole or as far as it has come.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Study {
    /// What it covers.
    pub plan: Plan,
    /// One for each of the plan's groups, once it is fitted.
    pub models: Vec<Option<GroupModel>>,
    /// The days that are done, in order.
    pub days: Vec<DayResult>,
}

impl Study {
    /// The model that a day rests on.
    pub fn model_of(&self, day: &DayResult) -> Option<&GroupModel> {
        self.models.get(day.group)?.as_ref()
    }

    /// Whether every solve and every fit so far reached its tolerance.
    pub fn converged(&self) -> bool {
        let fitted = |model: &GroupModel| {
            model.first_demand.estimates().all(|estimate| estimate.converged)
                && !matches!(&model.curve, CurveEstimate::InverseVi { fit, .. } if !fit.converged)
        };
        self.days.iter().all(|day| day.convergence.converged) && self.models.iter().flatten().all(fitted)
    }
}

/// One curve fitted to all selected observations.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CostFit {
    /// The curve and how it was fitted.
    pub fit: InverseFit,
    /// What to know about it.
    pub notes: Vec<Note>,
}

/// A way to estimate one demand matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum DemandMethod {
    /// Generalized least squares.
    Gls,
    /// Algorithm 1, from the first demand.
    Gradient,
}

/// One demand matrix fitted to all selected observations.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DemandFit {
    /// The estimate.
    pub demand: Demand,
    /// The method's objective by iteration, the start first.
    pub objective: Vec<f64>,
    /// The model's link flows.
    pub flows: Vec<f64>,
    /// The mean observed flows.
    pub observed: Vec<Option<f64>>,
    /// The relative distance between the two.
    pub flow_error: f64,
    /// The route-choice table; empty unless least squares ran on the whole network.
    pub routes: Vec<crate::estimate::RouteChoice>,
    /// Whether every solve reached its tolerance.
    pub converged: bool,
    /// What to know about it.
    pub notes: Vec<Note>,
}

/// The paper's experiment on a group's flows: each of n, c and γ varied while the others are held.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sweeps {
    /// Curves for several n.
    pub degree: Vec<InverseFit>,
    /// Curves for several c.
    pub kernel_c: Vec<InverseFit>,
    /// Curves for several γ.
    pub gamma: Vec<InverseFit>,
}
