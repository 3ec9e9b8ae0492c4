//! Chooses how far single days may depart from their base, by how well held-out counts of those days are predicted.

use super::{
    CurvePrior, JointProblem, Noise,
    counts::Scatter,
    linearization::{Iterate, Linearization},
    parameterization::{LocalPrior, Parameterization},
    targets::Targets,
    validation::{ErrorSums, Fold},
};
use crate::{math::dot, model::Bounded};

/// A held-out error within this factor of the best is a tie.
const TIE_FACTOR: f64 = 1.02;
/// The spreads that are tried for a day's demand around the base, as multiples of the scatter of the counts.
const DAILY_SPREADS: [f64; 5] = [0.3, 1.0, 3.0, 10.0, 30.0];
const DAYS_PER_FOLD: usize = 3;

/// Returns the standard deviations for single days that are assumed when no link can be held out.
pub(super) fn assumed(joint: &JointProblem, scatter: &Scatter) -> Noise {
    let count = joint.options.count_noise.map_or(scatter.count.max(1e-4), Bounded::get);
    Noise { count, spread: (3.0 * scatter.count).clamp(1e-4, 1.0), level: scatter.level.max(0.02) }
}

/// Returns the standard deviations for single days that predict best.
///
/// For speed only a few days are fitted to each fold's base, and only to first order.
pub(super) fn validated(joint: &JointProblem, scatter: &Scatter, folds: &[Fold]) -> Noise {
    let assumed = assumed(joint, scatter);
    if joint.options.count_noise.is_some() {
        return assumed;
    }
    // For each spread that is tried, add up the errors on held-out links and the objective.
    let mut results = [(ErrorSums::default(), 0.0); DAILY_SPREADS.len()];
    let mut fitted_counts = 0;
    for (index, Fold { held_out, setup, iterate }) in folds.iter().enumerate() {
        let (base, base_flows) = (iterate.assignment.demand(), iterate.assignment.flows());
        let days = joint.days.iter().skip(index).step_by(joint.days.len().div_ceil(DAYS_PER_FOLD).max(folds.len()));
        let days: Vec<(&Vec<Option<f64>>, Targets)> = days
            .map(|day| (day, Targets::new(&setup.counts.of_day(day, base_flows), assumed.count, &[], None)))
            .collect();
        fitted_counts += days.iter().map(|(_, targets)| targets.counted.len()).sum::<usize>();

        let corrections = setup.parameterization.corrections(&iterate.unknowns);
        let network = corrections.applied_to(joint.network);
        let curve = CurvePrior::Fixed(setup.parameterization.curve(&iterate.unknowns));
        let mut prior = Parameterization::new(&network, base.clone(), &setup.pair_times, curve, assumed);
        prior.local = LocalPrior::WithLevel(corrections.local_flows);
        let start = Iterate { unknowns: vec![0.0; prior.size()], assignment: iterate.assignment.clone() };
        for (relative_spread, (flows, objective)) in DAILY_SPREADS.iter().zip(&mut results) {
            prior.noise.spread = relative_spread * assumed.count;
            let Some((_, first)) = days.first() else { continue };
            let linear = Linearization::new(&prior, &start, first);
            for (day, Targets { values, weights, .. }) in &days {
                // One undamped Gauss-Newton step from the base fits the day.
                let errors: Vec<f64> = values.iter().zip(base_flows).map(|(y, x)| y - x).collect();
                let weighted_errors: Vec<f64> = errors.iter().zip(weights).map(|(e, w)| e * w * w).collect();
                let negative_gradient = linear.adjoint(&weighted_errors);
                let step = linear.solve(weights, 1.0, &negative_gradient, 1e-2, 100);
                *objective += dot(&errors, &weighted_errors) - dot(&step, &negative_gradient);
                let change = linear.forward(&step);
                held_out.iter().for_each(|&link| flows.add((base_flows[link] + change[link]).max(0.0), day[link]));
            }
        }
    }
    // Of the spreads that tie with the best, take the widest.
    let best = results.iter().map(|(flows, _)| flows.flow_error()).fold(f64::INFINITY, f64::min);
    let chosen = results.iter().rposition(|(flows, _)| flows.flow_error() <= TIE_FACTOR * best).unwrap_or(0);
    // That chose only the ratio of spread to noise. Scale both to their most likely size, at which the objective is 1
    // for each count.
    let count = (assumed.count * (results[chosen].1.max(0.0) / fitted_counts.max(1) as f64).sqrt()).max(1e-4);
    Noise { count, spread: (DAILY_SPREADS[chosen] * count).min(1.0), ..assumed }
}
