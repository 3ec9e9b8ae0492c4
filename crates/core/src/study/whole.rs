//! The results of all groups and days together.

use super::{BaseDemand, DayResult, Draw, GroupModel, Plan};
use crate::{estimate::MeanTrip, math::Status};
use serde::{Deserialize, Serialize};

/// A study, whole or as far as it has come.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Study {
    /// What it covers.
    pub plan: Plan,
    /// One for each of the plan's groups, once it is fitted.
    pub models: Vec<Option<GroupModel>>,
    /// The days that are done, in order.
    pub days: Vec<DayResult>,
    /// For each group, the draws that are done, in order.
    pub draws: Vec<Vec<Draw>>,
}

impl Study {
    /// The model that a day rests on.
    pub fn model_of(&self, day: &DayResult) -> Option<&GroupModel> {
        self.models.get(day.group)?.as_ref()
    }

    /// Whether the demand comes from land use alone, with no counts to calibrate it.
    pub fn is_sketch(&self) -> bool {
        let is_sketched =
            |model: &GroupModel| model.group.days == [None] && matches!(model.base_demand, BaseDemand::Gravity(_));
        self.models.iter().flatten().any(is_sketched)
    }

    /// The worst status of every solve and every fit so far.
    ///
    /// The fits of single days take a set number of steps by design, so they count only if they failed.
    pub fn status(&self) -> Status {
        let models = self.models.iter().flatten().flat_map(|model| [model.base_demand.status(), model.curve.status()]);
        let models =
            models.chain(self.models.iter().flatten().filter_map(|model| Some(model.classes.as_ref()?.status)));
        let day_fits = self.days.iter().filter_map(|day| Some(day.adjustment.as_ref()?.status));
        let solves = self.days.iter().map(|day| day.convergence.status);
        let draws = self.draws.iter().flatten().map(|draw| draw.status);
        Status::worst(models.chain(day_fits.filter(|&status| status == Status::Failed)).chain(solves).chain(draws))
    }

    /// Whether that status is [`Status::Converged`].
    pub fn converged(&self) -> bool {
        self.status().is_converged()
    }

    /// The average trip over all days, weighted by their trips.
    pub fn mean_trip(&self) -> Option<MeanTrip> {
        let days: Vec<(MeanTrip, f64)> =
            self.days.iter().map(|day| Some((day.mean_trip?, day.demand.total()))).collect::<Option<_>>()?;
        let trips = Some(days.iter().map(|day| day.1).sum::<f64>()).filter(|&trips| trips > 0.0)?;
        let mean = |of: fn(MeanTrip) -> f64| days.iter().map(|&(own, weight)| of(own) * weight).sum::<f64>() / trips;
        Some(MeanTrip { time: mean(|own| own.time), length: mean(|own| own.length) })
    }

    /// The share of all link flows that is local traffic, over all days.
    pub fn local_share(&self) -> f64 {
        let local: f64 = self.days.iter().flat_map(|day| &day.local_flows).sum();
        if local > 0.0 { local / self.days.iter().flat_map(|day| &day.user.flows).sum::<f64>() } else { 0.0 }
    }
}
