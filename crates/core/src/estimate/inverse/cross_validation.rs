//! Chooses the parameters n, c and γ of the inverse problem by k-fold cross-validation.
//!
//! A curve is fitted without some of the days, and is scored by how well its equilibrium predicts their flows.

use super::{
    gaps::ObservationGaps,
    master::{MasterProblem, Precision},
};
use crate::{
    assign::{Assignment, LinkCosts, SolverOptions},
    estimate::{CurveData, CurveOptions, Kernel, Score},
    math::Random,
    model::{Bounded, CongestionCurve, Error, Progress, flow_error},
};

const DEGREES: [u32; 5] = [4, 5, 6, 7, 8];
const CONSTANTS: [f64; 6] = [0.5, 1.0, 1.5, 2.0, 2.5, 3.0];
const GAMMAS: [f64; 7] = [1e10, 1e8, 1e6, 1e4, 1e2, 1.0, 1e-2];
const SCORING: SolverOptions =
    SolverOptions { gap: 1e-6, max_iterations: 50, algorithm: crate::assign::Algorithm::PathBased, may_settle: false };
const FOLD_STREAM: u64 = 1;

/// Lists the parameters to try. The smoothest come first, and neighbours in the list give similar curves.
pub(super) fn grid(options: &CurveOptions) -> Vec<Kernel> {
    fn given_or<T: Bounded>(given: Option<T>, all: &[T::Value]) -> Vec<T::Value> {
        given.map_or_else(|| all.to_vec(), |value| vec![value.get()])
    }
    let mut grid = Vec::new();
    for degree in given_or(options.degree, &DEGREES) {
        for gamma in given_or(options.gamma, &GAMMAS) {
            grid.extend(given_or(options.kernel_c, &CONSTANTS).into_iter().map(|c| Kernel { degree, c, gamma }));
        }
    }
    grid
}

/// One choice of parameters, with its results on all folds.
#[derive(Clone)]
pub(super) struct KernelCandidate {
    kernel: Kernel,
    /// The flow error of each observation while it was held out.
    errors: Vec<f64>,
    flat: bool,
    /// The squared distance of its curves from BPR, over the observed loads.
    from_bpr: f64,
}

impl KernelCandidate {
    pub fn score(&self) -> Score {
        Score { kernel: self.kernel, flow_error: self.errors.iter().sum::<f64>() / self.errors.len().max(1) as f64 }
    }

    fn standard_error(&self) -> f64 {
        let (mean, count) = (self.score().flow_error, self.errors.len().max(2) as f64);
        (self.errors.iter().map(|error| (error - mean) * (error - mean)).sum::<f64>() / (count * (count - 1.0))).sqrt()
    }
}

/// Chooses the candidate that predicts best.
///
/// Under the anchor the rule is different, because such data hardly tell curves apart. The best score often goes to a
/// curve that meets the anchor with a step at small loads and is flat after it. So flat curves are passed over, and
/// of those within one standard error of the best, the nearest to BPR is taken.
pub(super) fn choose(candidates: &[KernelCandidate], anchored: bool) -> Option<Kernel> {
    let skip_flat = anchored && candidates.iter().any(|candidate| !candidate.flat);
    let usable = || candidates.iter().filter(|candidate| !(skip_flat && candidate.flat));
    let best = usable().min_by(|a, b| a.score().flow_error.total_cmp(&b.score().flow_error))?;
    let limit = best.score().flow_error + best.standard_error();
    let tied = usable().filter(|candidate| anchored && candidate.score().flow_error <= limit);
    Some(tied.min_by(|a, b| a.from_bpr.total_cmp(&b.from_bpr)).unwrap_or(best).kernel)
}

/// Scores each of `kernels`, and leaves out those whose fit did not converge on every fold.
pub(super) fn cross_validate(
    gaps: &mut ObservationGaps,
    kernels: &[Kernel],
    anchored: bool,
    (folds, seed): (usize, u64),
    progress: Progress,
) -> Result<Vec<KernelCandidate>, Error> {
    let mut order: Vec<usize> = (0..gaps.samples.len()).collect();
    Random::new(seed, FOLD_STREAM).shuffle(&mut order);
    let folds = folds.min(order.len());
    let start = |data: &CurveData| Assignment::new(data.network, data.demand.without_zeros());
    let mut equilibria: Vec<Assignment> = gaps.data.iter().map(start).collect::<Result<_, _>>()?;
    let untried = |&kernel: &Kernel| Some(KernelCandidate { kernel, errors: Vec::new(), flat: false, from_bpr: 0.0 });
    let mut candidates: Vec<Option<KernelCandidate>> = kernels.iter().map(untried).collect();
    let loads = (1..=16).map(|step| f64::from(step) / 16.0 * gaps.max_load).collect::<Vec<_>>();
    for fold in 0..folds {
        let part = |held_out: bool| {
            let part = order.iter().enumerate().filter(|(place, _)| (place % folds == fold) == held_out);
            let mut samples: Vec<usize> = part.map(|(_, &sample)| sample).collect();
            samples.sort_unstable();
            samples
        };
        // Fit every candidate to the other folds. One master problem serves them all, and keeps its cuts.
        let (mut master, held_out) = (MasterProblem::new(gaps, part(false), Precision::Screening), part(true));
        for (index, (&kernel, candidate)) in kernels.iter().zip(&mut candidates).enumerate() {
            progress((fold * kernels.len() + index) as f64 / (folds * kernels.len()) as f64);
            let fit = master.solve(gaps, kernel, anchored);
            candidate.take_if(|_| !fit.status.is_converged());
            let Some(candidate) = candidate else { continue };
            candidate.flat |= fit.flat;
            candidate.from_bpr +=
                loads.iter().map(|&z| fit.curve.value(z) - CongestionCurve::bpr().value(z)).map(|d| d * d).sum::<f64>();
            // Score the curve on the held-out days. Days with the same network and demand share one equilibrium.
            for samples in held_out.chunk_by(|&a, &b| gaps.samples[a].data == gaps.samples[b].data) {
                let which = gaps.samples[samples[0]].data;
                let (data, equilibrium) = (&gaps.data[which], &mut equilibria[which]);
                equilibrium.solve(&LinkCosts::new(data.network, Some(&fit.curve)), &SCORING);
                let error = |&sample: &usize| flow_error(equilibrium.flows(), &data.days[gaps.samples[sample].day]);
                candidate.errors.extend(samples.iter().filter_map(error));
            }
        }
    }
    Ok(candidates.into_iter().flatten().collect())
}
