//! Solves one day: fits its demand, and then finds its user equilibrium and its system optimum.

use super::{DayResult, GroupModel, Observed, method::DayFit, recipes::method_of, resolved::ResolvedInputs};
use crate::{
    analyze::FlowSummary,
    assign::{LinkCosts, PriceOfAnarchy, price_of_anarchy_from, ratio, with_class_shares},
    estimate::{balance, fit_day_shares, with_shares_of},
    model::{AssignmentProblem, Day, Error, Inputs, Progress, flow_error},
};
use crate::{estimate::PairDistances, settings::Settings};

/// On a network with more links than this, the last digits of the gap take as long as the whole fit. They mean nothing for
/// estimated trips, so such a day is solved to the gap below unless the user gives one.
const LARGE_NETWORK: usize = 10_000;
const LARGE_ESTIMATE_GAP: f64 = 1e-6;

pub(super) fn solve_day(
    inputs: &Inputs,
    settings: &Settings,
    (group, model): (usize, &GroupModel),
    day: Option<Day>,
    progress: Progress,
) -> Result<DayResult, Error> {
    let resolved = ResolvedInputs::new(inputs, settings)?;
    let network = &resolved.network;
    let curve = model.curve.curve().cloned();
    let record = resolved.record_of(day);
    let method = method_of(settings);
    let balanced = method.balances_flows(settings);
    let observed = record.map(|r| if balanced { balance(network, &r.flows).0 } else { r.flows.clone() });

    let DayFit { mut demand, adjustment, routes } = match &observed {
        Some(flows) if !settings.keep_demand => method.fit_day(&resolved, model, day, flows, progress)?,
        _ => DayFit::unfitted(resolved.base_demand_on(&model.base_demand, day)?),
    };

    let on_day = model.fitted_network(network);
    if let Some(fit) = &model.classes {
        demand = with_shares_of(network, &demand, &fit.demand);
        let has_other_days =
            resolved.counts().iter().any(|other| model.group.holds(other.day) && Some(other.day) != day);
        if let Some(record) = record.filter(|_| has_other_days) {
            demand = fit_day_shares((&on_day, curve.as_ref()), demand, record, fit.noise)?;
        }
    }

    let known =
        model.base_demand.joint().filter(|fit| fit.demand.has_pairs_of(&demand)).and_then(|fit| fit.state.as_ref());
    let mean_trip =
        known.map_or_else(|| PairDistances::of(network, &demand).mean(&demand), |state| state.distances.mean(&demand));
    let problem = AssignmentProblem::new(on_day, curve, with_class_shares(network, demand));
    let mut options = settings.solver();
    if options.may_settle && model.base_demand.joint().is_some() && network.links.len() > LARGE_NETWORK {
        options.gap = LARGE_ESTIMATE_GAP;
    }
    let anarchy = price_of_anarchy_from(&problem, routes.filter(|_| model.classes.is_none()), &options)?;
    let times = LinkCosts::times(&problem.network, problem.curve.as_ref());
    let counts = record.map(|record| inputs.observations.apportioned(&record.flows, &anarchy.user.flows));
    let balanced = observed.filter(|_| balanced);
    Ok(DayResult {
        day,
        is_undated: day == Some(Day::Number(1)) && inputs.observations.records.iter().all(|own| Some(own.day) == day),
        group,
        poa_model: anarchy.poa,
        poa_interval: None,
        observed: counts.and_then(|counts| compare(&problem, &times, &anarchy, &counts, balanced.as_deref())),
        convergence: anarchy.user.convergence.or_worse(anarchy.system.convergence),
        user: FlowSummary::new(&problem.network, &times, anarchy.user.traffic()),
        system: FlowSummary::new(&problem.network, &times, anarchy.system.traffic()),
        demand: problem.demand,
        mean_trip: Some(mean_trip),
        adjustment,
    })
}

/// Compares the `counts` with the model. The `balanced` flows, if there are any, give the times. Returns `None` if all
/// counts are zero, since no ratio is then defined.
fn compare(
    problem: &AssignmentProblem,
    times: &LinkCosts,
    anarchy: &PriceOfAnarchy,
    counts: &[Option<f64>],
    balanced: Option<&[Option<f64>]>,
) -> Option<Observed> {
    let filled =
        |flows: &[Option<f64>]| flows.iter().zip(&anarchy.user.flows).map(|(x, &model)| x.unwrap_or(model)).collect();
    let observed = balanced.unwrap_or(counts);
    let traffic = anarchy.user.traffic().with_flows(&problem.network, filled(observed));
    let cost = traffic.total_cost(&problem.network, times);
    Some(Observed {
        flow_error: flow_error(&anarchy.user.flows, counts)?,
        unbalanced: balanced.map_or(Vec::new(), |_| filled(counts)),
        poa: ratio(cost, anarchy.system.total_cost),
        counted: observed.iter().map(Option::is_some).collect(),
        summary: FlowSummary::new(&problem.network, times, traffic),
    })
}
