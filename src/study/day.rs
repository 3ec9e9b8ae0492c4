//! One day: its demand, its equilibrium and its optimum.

use super::{DayResult, GroupModel, Settings, selection::Selection};
use crate::{
    analyze::FlowSummary,
    assign::{LinkCosts, price_of_anarchy},
    model::{Case, Day, Fault, Inputs, Progress},
};

pub(super) fn solve_day(
    inputs: &Inputs,
    settings: &Settings,
    (group, model): (usize, &GroupModel),
    day: Option<Day>,
    _: Progress,
) -> Result<DayResult, Fault> {
    let selection = Selection::new(inputs, settings)?;
    let demand = selection.supplied_demand(day)?.clone();
    let case = Case { network: selection.network, curve: model.curve.curve().cloned(), demand };
    let anarchy = price_of_anarchy(&case, &settings.solver())?;
    let times = LinkCosts::times(&case.network, case.curve.as_ref());
    Ok(DayResult {
        day,
        group,
        poa_model: anarchy.poa,
        observed: None,
        convergence: anarchy.user.convergence.or_worse(anarchy.system.convergence),
        user: FlowSummary::new(&case.network, &times, anarchy.user.flows),
        system: FlowSummary::new(&case.network, &times, anarchy.system.flows),
        demand: case.demand,
        adjustment: None,
    })
}
