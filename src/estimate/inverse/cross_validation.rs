//! Chooses n, c and γ by how well their curve's equilibrium predicts days that it has not seen.

use super::{
    gaps::Gaps,
    master::{Master, Precision},
};
use crate::{
    assign::{Assignment, LinkCosts, Options},
    estimate::{CurveOptions, Evidence, Kernel, Score},
    math::Random,
    model::{Fault, Progress, flow_error},
};

const DEGREES: [u32; 5] = [4, 5, 6, 7, 8];
const CONSTANTS: [f64; 6] = [0.5, 1.0, 1.5, 2.0, 2.5, 3.0];
const GAMMAS: [f64; 7] = [1e10, 1e8, 1e6, 1e4, 1e2, 1.0, 1e-2];
const SCORING: Options = Options { gap: 1e-6, max_iterations: 50, algorithm: crate::assign::Algorithm::PathBased };
const FOLD_STREAM: u64 = 1;

/// The parameters to try, the smoothest first, and ordered so that neighbours give similar curves.
pub(super) fn grid(options: &CurveOptions) -> Vec<Kernel> {
    fn given_or<T: Copy>(given: Option<T>, all: &[T]) -> Vec<T> {
        given.map_or_else(|| all.to_vec(), |value| vec![value])
    }
    let mut grid = Vec::new();
    for degree in given_or(options.degree, &DEGREES) {
        for gamma in given_or(options.gamma, &GAMMAS) {
            grid.extend(given_or(options.kernel_c, &CONSTANTS).into_iter().map(|c| Kernel { degree, c, gamma }));
        }
    }
    grid
}

/// The held-out flow error of each of `kernels` that could be fitted on every fold.
pub(super) fn cross_validate(
    gaps: &mut Gaps,
    kernels: &[Kernel],
    anchored: bool,
    (folds, seed): (usize, u64),
    progress: Progress,
) -> Result<Vec<Score>, Fault> {
    let mut order: Vec<usize> = (0..gaps.samples.len()).collect();
    Random::new(seed, FOLD_STREAM).shuffle(&mut order);
    let folds = folds.min(order.len());
    let start = |evidence: &Evidence| Assignment::new(evidence.network, evidence.demand.without_zeros());
    let mut equilibria: Vec<Assignment> = gaps.evidence.iter().map(start).collect::<Result<_, _>>()?;
    let mut errors = vec![Some(0.0); kernels.len()];
    for fold in 0..folds {
        let part = |held_out: bool| {
            let part = order.iter().enumerate().filter(|(place, _)| (place % folds == fold) == held_out);
            let mut samples: Vec<usize> = part.map(|(_, &sample)| sample).collect();
            samples.sort_unstable();
            samples
        };
        let (mut master, held_out) = (Master::new(gaps, part(false), Precision::Screening), part(true));
        for (index, (&kernel, sum)) in kernels.iter().zip(&mut errors).enumerate() {
            progress((fold * kernels.len() + index) as f64 / (folds * kernels.len()) as f64);
            let fit = master.solve(gaps, kernel, anchored);
            *sum = sum.filter(|_| fit.converged);
            let Some(sum) = sum else { continue };
            for samples in held_out.chunk_by(|&a, &b| gaps.samples[a].evidence == gaps.samples[b].evidence) {
                let which = gaps.samples[samples[0]].evidence;
                let (evidence, equilibrium) = (&gaps.evidence[which], &mut equilibria[which]);
                equilibrium.solve(&LinkCosts::new(evidence.network, Some(&fit.curve)), &SCORING);
                let error = |&sample: &usize| flow_error(equilibrium.flows(), &evidence.days[gaps.samples[sample].day]);
                *sum += samples.iter().filter_map(error).sum::<f64>() / order.len() as f64;
            }
        }
    }
    Ok(kernels.iter().zip(errors).filter_map(|(&kernel, error)| Some(Score { kernel, flow_error: error? })).collect())
}
