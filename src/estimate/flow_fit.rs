//! The curve whose equilibrium comes closest to the observed flows, with the demand known.

use super::{
    ConvexFit, Evidence,
    convex::{self, NormalEquations},
    robust::sizes,
};
use crate::{
    assign::{Assignment, LinkCosts, Options, Response, time_per_coefficient},
    math::{Random, dot},
    model::{Fault, Progress, mean_flows},
};

const MOST_STEPS: u32 = 80;
/// A step that gains less than this share of the objective is the last.
const LEAST_GAIN: f64 = 1e-7;
const MOST_DAMPING: f64 = 1e3;

/// The days that share one demand: only their mean matters.
struct Target<'a> {
    evidence: &'a Evidence<'a>,
    flows: Vec<f64>,
    /// The number of days over the squared size of the count; 0 where there is none.
    weights: Vec<f64>,
}

impl<'a> Target<'a> {
    fn new(evidence: &'a Evidence) -> Self {
        let mean = mean_flows(&evidence.days);
        let weight = |(link, &size): (usize, &f64)| {
            if size > 0.0 {
                evidence.days.iter().filter(|day| day[link].is_some()).count() as f64 / (size * size)
            } else {
                0.0
            }
        };
        let weights = sizes(&mean).iter().enumerate().map(weight).collect();
        Self { evidence, flows: mean.iter().map(|flow| flow.unwrap_or(0.0)).collect(), weights }
    }
}

/// Fits by damped Gauss-Newton, from BPR's delay at capacity.
///
/// With `random`, noise as large as the fit's own errors is added to the flows, and they are fitted
/// again: one draw of the curves that the flows allow.
pub fn fit_flows(
    evidence: &[Evidence],
    degree: Option<u32>,
    random: Option<&mut Random>,
    progress: Progress,
) -> Result<ConvexFit, Fault> {
    let mut targets: Vec<Target> = evidence.iter().map(Target::new).collect();
    let max_load = targets.iter().map(|target| target.evidence.network.max_load(&target.flows)).fold(0.0, f64::max);
    if max_load == 0.0 {
        return Err(super::evidence::nothing_to_learn());
    }
    let degree = degree.unwrap_or(convex::DEGREE) as usize;
    let mut rising = vec![0.0; degree];
    rising[degree.min(4) - 1] = 0.15;
    let start = |evidence: &Evidence| Assignment::new(evidence.network, evidence.demand.without_zeros());
    let mut routes: Vec<Assignment> = evidence.iter().map(start).collect::<Result<_, _>>()?;

    let (mut objective, mut converged) = descend(&targets, &mut routes, &mut rising, progress);
    let counts = targets.iter().flat_map(|target| &target.weights).filter(|&&weight| weight > 0.0).count();
    let noise = (objective / counts.saturating_sub(degree).max(1) as f64).sqrt();
    if let Some(random) = random {
        for (flow, weight) in targets.iter_mut().flat_map(|target| target.flows.iter_mut().zip(&target.weights)) {
            *flow += if *weight > 0.0 { noise * random.normal() / weight.sqrt() } else { 0.0 };
        }
        (objective, converged) = descend(&targets, &mut routes, &mut rising, progress);
    }
    Ok(ConvexFit { curve: convex::curve(&rising), max_load, objective, converged })
}

fn solve(targets: &[Target], routes: &mut [Assignment], rising: &[f64]) -> f64 {
    let misfit = |(target, routes): (&Target, &mut Assignment)| -> f64 {
        routes.solve(&LinkCosts::new(target.evidence.network, Some(&convex::curve(rising))), &Options::to_gap(1e-11));
        routes.flows().iter().zip(&target.flows).zip(&target.weights).map(|((x, y), w)| w * (x - y) * (x - y)).sum()
    };
    targets.iter().zip(routes).map(misfit).sum()
}

fn linearise(targets: &[Target], routes: &[Assignment], rising: &[f64]) -> NormalEquations {
    let mut equations = NormalEquations::new(rising.len());
    for (target, routes) in targets.iter().zip(routes) {
        let network = target.evidence.network;
        let response = Response::new(routes, &LinkCosts::new(network, Some(&convex::curve(rising))));
        let column = |power: u32| response.to_costs(&time_per_coefficient(network, routes.flows(), power));
        let columns: Vec<Vec<f64>> = (1..=rising.len() as u32).map(column).collect();
        for (link, &weight) in target.weights.iter().enumerate() {
            let row: Vec<f64> = columns.iter().map(|column| column[link]).collect();
            equations.add(&row, target.flows[link] - routes.flows()[link] + dot(&row, rising), weight);
        }
    }
    equations
}

/// Returns the objective, and whether no step lowers it any more.
fn descend(targets: &[Target], routes: &mut Vec<Assignment>, rising: &mut Vec<f64>, progress: Progress) -> (f64, bool) {
    let mut objective = solve(targets, routes, rising);
    let mut damping = 1e-3;
    for step in 0..MOST_STEPS {
        progress(f64::from(step) / f64::from(step + 8));
        let equations = linearise(targets, routes, rising);
        let gain = loop {
            if damping > MOST_DAMPING {
                return (objective, true);
            }
            let mut moved = routes.clone();
            let trial = equations.solve(rising, damping).map(|trial| (solve(targets, &mut moved, &trial), trial));
            if let Some((value, trial)) = trial.filter(|(value, _)| *value < objective) {
                (*routes, *rising, damping) = (moved, trial, (damping / 10.0).max(1e-10));
                break std::mem::replace(&mut objective, value) - value;
            }
            damping *= 10.0;
        };
        if gain < LEAST_GAIN * objective || objective < 1e-16 {
            return (objective, true);
        }
    }
    (objective, false)
}
