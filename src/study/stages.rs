//! Single stages of the method, on all selected observations pooled and as given.

use super::{
    CostFit, DemandFit, DemandMethod, FirstDemand, Settings, StartingDemand, pool::Pool, selection::Selection,
};
use crate::{
    assign::{LinkCosts, Objective, solve},
    estimate::adjust_demand,
    model::{Case, Fault, Inputs, Progress, flow_error, mean_flows},
};

/// One curve from all selected observations.
pub fn fit_cost(inputs: &Inputs, settings: &Settings, progress: Progress) -> Result<CostFit, Fault> {
    let selection = Selection::new(inputs, settings)?;
    let mut pool = Pool::of_selected_days(&selection)?;
    let fit = pool.learn_curve(&pool.first_demand()?, progress)?;
    Ok(CostFit { fit, notes: [&selection.notes[..], &pool.notes].concat() })
}

/// One demand matrix from all selected observations.
pub fn fit_demand(
    inputs: &Inputs,
    settings: &Settings,
    method: DemandMethod,
    progress: Progress,
) -> Result<DemandFit, Fault> {
    let mut settings = settings.clone();
    if method == DemandMethod::Gls {
        let landmarks = inputs.landmarks.iter().any(|landmark| !landmark.nodes.is_empty())
            && settings.starting_demand != StartingDemand::LeastSquares;
        settings.starting_demand = if landmarks { StartingDemand::Landmarks } else { StartingDemand::LeastSquares };
    }
    let selection = Selection::new(inputs, &settings)?;
    let pool = Pool::of_selected_days(&selection)?;
    let observed = mean_flows(&pool.flows);
    let first = pool.first_demand()?;
    let start = pool.mean_demand(&first)?;
    let (network, curve) = (&selection.network, &selection.curve);

    let (demand, objective) = match (method, &first) {
        (DemandMethod::Gls, _) => {
            let total = |step: usize| first.estimates().map(|estimate| estimate.objective[step]).sum();
            (start, vec![total(0), total(1)])
        }
        (DemandMethod::Gradient, _) => {
            let costs = LinkCosts::new(network, curve.as_ref());
            let (demand, adjustment) = adjust_demand(network, &costs, &start, &observed, &settings.adjust, progress)?;
            (demand, adjustment.objective)
        }
    };
    let mut converged = first.estimates().all(|estimate| estimate.converged);
    let flows = match (method, &first) {
        // Least squares has its own model of the flows, in which routes do not depend on congestion.
        (DemandMethod::Gls, FirstDemand::LeastSquares(estimate)) => estimate.flows.clone(),
        _ => {
            let case = Case { network: network.clone(), curve: curve.clone(), demand: demand.clone() };
            let equilibrium = solve(&case, Objective::User, &settings.solver())?;
            converged &= equilibrium.convergence.converged;
            equilibrium.flows
        }
    };
    let flow_error = flow_error(&flows, &observed)
        .ok_or_else(|| Fault::new("Every selected flow is zero", "Select days with traffic"))?;
    let routes = if let FirstDemand::LeastSquares(estimate) = first { estimate.routes } else { Vec::new() };
    Ok(DemandFit { demand, objective, flows, observed, flow_error, routes, converged, notes: selection.notes.clone() })
}
