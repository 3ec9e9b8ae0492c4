//! Marginal-cost tolls, which charge each driver for the delay that they cause to all others.
//!
//! With the toll x t'(x) on every link, taken at the optimal flows, the user equilibrium is the system optimum. With
//! vehicle classes, a toll is for each car equivalent.

use super::{BaseCase, ClassChange, Totals, base_case::Solved, class_change::class_changes};
use crate::{
    assign::{Assignment, SolverOptions},
    math::dot,
    model::LinkId,
};
use serde::{Deserialize, Serialize};

/// Tolls, and the equilibrium under them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tolls {
    /// Each link's toll, as the time that it is worth to drivers.
    pub tolls: Vec<f64>,
    /// Each link's flow under the tolls.
    pub flows: Vec<f64>,
    /// The totals of the equilibrium without the tolls.
    pub user: Totals,
    /// The totals of the optimum.
    pub system: Totals,
    /// The totals of the equilibrium under the tolls.
    pub totals: Totals,
    /// What the tolls do to each vehicle class.
    pub classes: Vec<ClassChange>,
}

impl Tolls {
    /// Solves the equilibrium under `tolls`, starting from the one without them.
    pub fn solve(base: &BaseCase, tolls: Vec<f64>) -> Self {
        let Solved { routes, totals } = tolled(base, base.user.routes.clone(), &tolls, &base.options);
        let classes = class_changes(base, &routes.traffic(), [&base.times.at(routes.flows()), &tolls], 1.0);
        Self {
            classes,
            tolls,
            flows: routes.flows().to_vec(),
            user: base.user.totals,
            system: base.system().totals,
            totals,
        }
    }

    /// What all drivers pay together, as time.
    pub fn revenue(&self) -> f64 {
        dot(&self.tolls, &self.flows)
    }

    /// The links with a toll, the highest first.
    pub fn links(&self) -> Vec<LinkId> {
        super::ranking::ranked(self.tolls.iter().copied())
    }
}

pub(super) fn tolled(base: &BaseCase, start: Assignment, tolls: &[f64], options: &SolverOptions) -> Solved {
    base.solve(start, &base.costs.clone().tolled(tolls), options)
}

/// The tolls under which the equilibrium is the optimum.
pub fn full_tolls(base: &BaseCase) -> Tolls {
    Tolls::solve(base, base.external_costs(&base.system().routes.traffic()))
}
