//! What the days of a month share: the first demand and the curve.

use super::{CurveEstimate, FirstDemand, Group, GroupModel, Settings, selection::Selection};
use crate::model::{Fault, Inputs, Progress};

pub(super) fn fit_group(inputs: &Inputs, settings: &Settings, group: &Group, _: Progress) -> Result<GroupModel, Fault> {
    let curve = Selection::new(inputs, settings)?.curve.map_or(CurveEstimate::File, CurveEstimate::Given);
    Ok(GroupModel { group: group.clone(), first_demand: FirstDemand::Supplied, curve, notes: Vec::new() })
}
