//! Estimates which further data would narrow the uncertainty of the price of anarchy most.
//!
//! Near the fit, the unknowns are taken as normal with covariance (J' W² J + I)⁻¹, where J is the derivative of the
//! flows and W holds the weights of the counts. Measuring some quantity then removes a share of the variance of the
//! price of anarchy. That share is the squared correlation between the two.

use super::{
    DataAdvice,
    fit::Fit,
    linearization::{Iterate, Linearization},
    parameterization::{LogGradient, Parameterization},
};
use crate::{
    assign::{Assignment, Incidence},
    math::{Random, dot},
    model::LinkId,
};

/// The number of random draws from which the variance of each link's flow is estimated.
const PROBES: usize = 12;
const ADVISED_LINKS: usize = 5;
const PROBE_STREAM: u64 = 3;

/// `optimum` holds routes near those of the fit's system optimum.
pub(super) fn advise(fit: &Fit, optimum: Assignment, seed: u64) -> DataAdvice {
    let (Fit { prior: parameterization, counts, iterate, .. }, targets) = (fit, fit.targets());
    let linear = Linearization::new(parameterization, iterate, &targets);
    let weights = targets.weights_at(&targets.misses(parameterization, iterate));
    let times_covariance = |gradient: &[f64]| linear.solve(&weights, 1.0, gradient, 2e-2, 100);
    // The variance of the price of anarchy follows from its gradient in the unknowns.
    let poa = poa_gradient(parameterization, iterate, optimum, &linear);
    let with_poa = times_covariance(&poa);
    let variance = dot(&poa, &with_poa);
    let share = |covariance: f64, own: f64| {
        if variance * own > 0.0 { (covariance * covariance / (variance * own)).min(1.0) } else { 0.0 }
    };

    // Measure the curve's level by the total delay at the fitted flows, and find its variance before and after the
    // fit.
    let flows = iterate.assignment.flows();
    let delays: Vec<f64> =
        parameterization.time_rates(&iterate.unknowns, flows).by_curve.iter().map(|times| dot(times, flows)).collect();
    let level = parameterization.pull_back(&LogGradient { curve: delays, ..LogGradient::default() });
    let (before, after) = (dot(&level, &level), dot(&level, &times_covariance(&level)));

    // Rank the uncounted links. Their variances would take one solve each, so they are estimated by sampling.
    let mut links: Vec<(LinkId, f64)> = Vec::new();
    if counts.on_links().contains(&None) && counts.counted().next().is_some() {
        let mut random = Random::new(seed, PROBE_STREAM);
        let typical = counts.sizes.iter().sum::<f64>() / counts.counted().count() as f64;
        let mut variances = vec![(parameterization.trust.count * typical).powi(2); flows.len()];
        for _ in 0..PROBES {
            let mut rhs = linear.adjoint(&weights.iter().map(|weight| weight * random.normal()).collect::<Vec<_>>());
            rhs.iter_mut().for_each(|rhs| *rhs += random.normal());
            let change = linear.forward(&linear.solve(&weights, 1.0, &rhs, 5e-2, 20));
            variances.iter_mut().zip(change).for_each(|(sum, change)| *sum += change * change / PROBES as f64);
        }
        let gains =
            linear.forward(&with_poa).into_iter().zip(variances).map(|(covariance, own)| share(covariance, own));
        links = LinkId::all(flows.len())
            .zip(gains)
            .filter(|&(link, gain)| counts.flows[link].is_none() && gain >= 0.01)
            // A connector is no road, so nobody could count there.
            .filter(|&(link, _)| parameterization.network.links[link].depends_on_capacity())
            .collect();
        links.sort_by(|a, b| b.1.total_cmp(&a.1));
        links.truncate(ADVISED_LINKS);
    }
    DataAdvice {
        curve_share: share(dot(&level, &with_poa), after),
        curve_uncertainty_left: if before > 0.0 { (after / before).clamp(0.0, 1.0).sqrt() } else { 1.0 },
        links,
    }
}

/// Returns the gradient of the logarithm of the price of anarchy with respect to the unknowns.
fn poa_gradient(
    parameterization: &Parameterization,
    iterate: &Iterate,
    mut system: Assignment,
    linear: &Linearization,
) -> Vec<f64> {
    let costs = iterate.costs(parameterization);
    let marginal = costs.marginal();
    let user = &iterate.assignment;
    system.follow(&marginal, 3e-5);
    let [user_cost, system_cost] = [user, &system].map(|routes| routes.total_cost(&costs).max(f64::MIN_POSITIVE));

    // By the envelope theorem, rerouting does not change the optimum's cost to first order. Only the equilibrium
    // needs a term for it.
    let direct = |flows: &[f64]| parameterization.time_rates(&iterate.unknowns, flows).by_curve;
    let by_curve: Vec<f64> = (direct(user.flows()).iter().zip(direct(system.flows())))
        .map(|(at_user, at_system)| {
            dot(at_user, user.flows()) / user_cost - dot(&at_system, system.flows()) / system_cost
        })
        .collect();
    let route_costs = Incidence::new(&system).sums(&marginal.at(system.flows()));
    let by_pair = route_costs.iter().zip(user.demand().pairs()).map(|(cost, pair)| -cost * pair.volume / system_cost);
    let rerouting = linear.of_flows(&marginal.at(user.flows()));
    // The direct effects of the roads are nearly the same in both totals, and are left out.
    parameterization
        .pull_back(&LogGradient { pairs: by_pair.collect(), curve: by_curve, ..LogGradient::default() })
        .iter()
        .zip(rerouting)
        .map(|(direct, flows)| direct + flows / user_cost)
        .collect()
}
