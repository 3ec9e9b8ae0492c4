//! The cutting-plane loop of the inverse problem.
//!
//! The *master problem* is the inverse problem with only some of its constraints: a few cuts on the gaps, and a few
//! limits on the slope. The loop solves it, adds the constraints that its solution violates, and repeats until there
//! are none.

use super::{
    gaps::{ObservationGaps, ScaledPolynomial, TERMS, powers},
    monotone::SlopeConstraints,
};
use crate::{
    estimate::{InverseFit, Kernel},
    math::{Status, dot, qp},
    model::CongestionCurve,
};
use nalgebra::{DMatrix, DVector};

/// The master problem has at most this many gap variables. With more observations, a *block* of them shares one.
const MAX_BLOCKS: usize = 24;
const MAX_ROUNDS: u32 = 600;
/// About this many cuts are carried from one problem to the next.
const KEPT_CUTS: usize = 24;
/// Nearly parallel cuts can stall the solver. The slack ones are then dropped and it tries again, up to this often.
const RETRIES: u32 = 3;
/// Exact data have gaps of zero, so a violation below this share of the total cost is ignored too.
const COST_TOLERANCE: f64 = 2e-11;
/// The gap variables are raised by this share of the total cost. On exact data the objective would otherwise be
/// almost zero, where no relative tolerance can be met.
const OFFSET: f64 = 1e-5;
/// Degenerate master problems can stall at a relative error below this, which is close enough.
const NEARLY_SOLVED: f64 = 1e-5;
/// A curve is called flat if it rises by less than this share of what BPR rises by.
const FLAT_SHARE: f64 = 0.1;

/// How exactly a problem is solved.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Precision {
    /// Exactly enough to compare parameters. The curve is only required to rise on a grid of loads.
    Screening,
    /// To a tight tolerance, with the curve required to rise between all observed loads.
    Exact,
}

/// The inverse problem on some of the observations. The constraints that bind are kept from one solve to the next.
pub(super) struct MasterProblem {
    samples: Vec<usize>,
    blocks: Vec<Vec<usize>>,
    slopes: SlopeConstraints,
    max_load: f64,
    /// The two sides of the anchor: the mean of each power of the scaled load, and the mean of BPR, over the observed
    /// loads.
    anchor: (ScaledPolynomial, f64),
    cost: f64,
    tolerance: f64,
    cuts: Vec<(usize, ScaledPolynomial)>,
    binding_slopes: Vec<usize>,
}

impl MasterProblem {
    pub fn new(gaps: &ObservationGaps, samples: Vec<usize>, precision: Precision) -> Self {
        let max_load = Some(gaps.loads(&samples).fold(0.0, f64::max)).filter(|&z| z > 0.0).unwrap_or(gaps.max_load);
        let exact = precision == Precision::Exact;
        let scaled = gaps.loads(&samples).filter(|_| exact).map(|load| load / gaps.max_load);
        let count = gaps.loads(&samples).count() as f64;
        let (mut anchor, bpr) = (([0.0; TERMS], 0.0), CongestionCurve::bpr());
        for load in gaps.loads(&samples) {
            anchor.0.iter_mut().zip(powers(load / gaps.max_load)).for_each(|(mean, power)| *mean += power / count);
            anchor.1 += bpr.value(load) / count;
        }
        Self {
            blocks: samples.chunks(samples.len().div_ceil(MAX_BLOCKS)).map(<[usize]>::to_vec).collect(),
            slopes: SlopeConstraints::new(scaled, max_load / gaps.max_load),
            max_load,
            anchor,
            cost: samples.iter().map(|&sample| gaps.free_flow_cost(sample)).sum(),
            tolerance: if exact { 1e-7 } else { 1e-4 },
            cuts: Vec::new(),
            binding_slopes: Vec::new(),
            samples,
        }
    }

    pub fn solve(&mut self, gaps: &mut ObservationGaps, kernel: Kernel, anchored: bool) -> InverseFit {
        let weights = norm_weights(kernel, gaps.max_load);
        let penalty = |curve: &[f64]| -> f64 { curve.iter().zip(&weights).skip(1).map(|(b, w)| w * b * b).sum() };
        let mut curve = vec![0.0; weights.len()];
        curve[0] = 1.0;
        let (mut status, mut retries) = (Status::OutOfIterations, 0);
        for _ in 0..MAX_ROUNDS {
            // 1. Solve the master problem with the constraints collected so far.
            let Some(next) = self.solve_master(&weights, anchored) else {
                retries += 1;
                if retries > RETRIES {
                    status = Status::Stalled;
                    break;
                }
                self.drop_slack_constraints(&curve);
                continue;
            };
            curve = next;
            let bounds = self.block_bounds(&curve);
            let slack = self.tolerance * (bounds.iter().sum::<f64>() + penalty(&curve)) + COST_TOLERANCE * self.cost;
            // 2. Add any violated slope constraints and known cuts. These are cheap to check.
            if self.add_slopes(&curve) | self.add_cuts(gaps, &curve, &bounds, slack) {
                continue;
            }
            // 3. Only when all of those hold, search for shortest routes to find new cuts. If none is violated, the
            //    curve solves the whole problem.
            self.samples.iter().for_each(|&sample| _ = gaps.measure(sample, &curve));
            if !self.add_cuts(gaps, &curve, &bounds, slack) {
                status = Status::Converged;
                break;
            }
        }
        let gap = |sample: usize, gaps: &mut ObservationGaps| match status.is_converged() {
            true => gaps.best_cut(sample, &curve).map_or(0.0, |(gap, _)| gap),
            false => gaps.measure(sample, &curve),
        };
        let objective =
            self.samples.iter().map(|&sample| gap(sample, gaps)).sum::<f64>() + penalty(&curve) + weights[0];
        self.drop_slack_constraints(&curve);

        // Convert the coefficients from the scaled load back to the load.
        let coefficients = curve.iter().zip(powers(gaps.max_load)).map(|(b, scale)| b / scale).collect();
        let curve = CongestionCurve::up_to(coefficients, Some(self.max_load));
        let flat = curve.value(self.max_load) - 1.0 < FLAT_SHARE * (CongestionCurve::bpr().value(self.max_load) - 1.0);
        InverseFit { curve, kernel, objective, anchored, flat, status: status.if_finite(objective), scores: Vec::new() }
    }

    /// Returns each block's gap at `curve` according to the cuts in the master problem.
    fn block_bounds(&self, curve: &[f64]) -> Vec<f64> {
        let mut bounds = vec![0.0_f64; self.blocks.len()];
        self.cuts.iter().for_each(|(block, cut)| bounds[*block] = bounds[*block].max(dot(cut, curve)));
        bounds
    }

    /// Adds the slope constraints that `curve` violates, and returns whether there were any.
    fn add_slopes(&mut self, curve: &[f64]) -> bool {
        let mut violated = self.slopes.violated(curve);
        violated.retain(|slope| !self.binding_slopes.contains(slope));
        self.binding_slopes.extend(&violated);
        !violated.is_empty()
    }

    /// Adds each block's best known cut, unless together they raise the gaps by no more than `slack`. Returns whether
    /// it added any.
    fn add_cuts(&mut self, gaps: &ObservationGaps, curve: &[f64], bounds: &[f64], slack: f64) -> bool {
        let best = |block: &Vec<usize>| {
            let cuts = block.iter().filter_map(|&sample| gaps.best_cut(sample, curve));
            cuts.fold([0.0; TERMS], |sum, (_, cut)| std::array::from_fn(|i| sum[i] + cut[i]))
        };
        let cuts: Vec<ScaledPolynomial> = self.blocks.iter().map(best).collect();
        let raised: Vec<f64> = cuts.iter().zip(bounds).map(|(cut, bound)| dot(cut, curve) - bound).collect();
        let needed = raised.iter().sum::<f64>() > slack;
        let share = 0.5 * slack / cuts.len() as f64;
        self.cuts.extend(cuts.into_iter().enumerate().filter(|(block, _)| needed && raised[*block] > share));
        needed
    }

    fn drop_slack_constraints(&mut self, curve: &[f64]) {
        // Dropped cuts stay with their observations, and come back when they bind again.
        self.cuts.sort_by(|a, b| a.0.cmp(&b.0).then(dot(&b.1, curve).total_cmp(&dot(&a.1, curve))));
        let kept = KEPT_CUTS.div_ceil(self.blocks.len()).max(2);
        self.cuts = self.cuts.chunk_by(|a, b| a.0 == b.0).flat_map(|cuts| cuts.iter().take(kept)).copied().collect();
        self.binding_slopes.retain(|&slope| dot(self.slopes.row(slope), curve) < 0.02);
    }

    /// Solves the master problem as a quadratic program, and returns the curve. The unknowns are the coefficients
    /// after the constant 1, and then each block's gap.
    fn solve_master(&self, weights: &[f64], anchored: bool) -> Option<Vec<f64>> {
        let (degree, blocks) = (weights.len() - 1, self.blocks.len());
        let size = degree + blocks;
        let rows = blocks + self.cuts.len() + self.binding_slopes.len();
        let (mut inequalities, mut at_most) = (DMatrix::zeros(rows, size), DVector::zeros(rows));
        let offset = OFFSET * self.cost / blocks as f64;
        // No gap is negative.
        for block in 0..blocks {
            (inequalities[(block, degree + block)], at_most[block]) = (-1.0, -offset);
        }
        // Each gap is at least as large as its cuts.
        for (row, (block, cut)) in (blocks..).zip(&self.cuts) {
            (0..degree).for_each(|i| inequalities[(row, i)] = cut[i + 1]);
            inequalities[(row, degree + block)] = -1.0;
            at_most[row] = -cut[0] - offset;
        }
        // The curve does not fall.
        for (row, &slope) in (blocks + self.cuts.len()..).zip(&self.binding_slopes) {
            (0..degree).for_each(|i| inequalities[(row, i)] = -self.slopes.row(slope)[i + 1]);
        }
        // The anchor, if there is one, is the only equality.
        let (means, bpr) = self.anchor;
        let anchors = usize::from(anchored);
        let problem = qp::QuadraticProgram {
            quadratic: DMatrix::from_fn(
                size,
                size,
                |i, j| if i == j && i < degree { 2.0 * weights[i + 1] } else { 0.0 },
            ),
            linear: DVector::from_fn(size, |i, _| f64::from(i >= degree)),
            equalities: DMatrix::from_fn(anchors, size, |_, i| if i < degree { means[i + 1] } else { 0.0 }),
            equal_to: DVector::from_element(anchors, bpr - 1.0),
            inequalities,
            at_most,
        };
        let solution = problem.solve();

        let near = matches!(solution.status, qp::QpStatus::Stalled | qp::QpStatus::OutOfIterations)
            && solution.error < NEARLY_SOLVED;
        (solution.status == qp::QpStatus::Solved || near).then(|| [&[1.0], &solution.x.as_slice()[..degree]].concat())
    }
}

/// Returns the weight γ / (C(n, i) cⁿ⁻ⁱ) of each squared coefficient in the kernel's norm, converted to the scaled
/// load.
fn norm_weights(Kernel { degree, c, gamma }: Kernel, max_load: f64) -> Vec<f64> {
    let (n, of_c, of_load) = (degree as usize, powers(c), powers(max_load));
    let mut binomial = 1.0;
    let weight = |i: usize| {
        let weight = gamma / (binomial * of_c[n - i] * of_load[i] * of_load[i]);
        binomial *= (n - i) as f64 / (i + 1) as f64;
        weight
    };
    (0..=n).map(weight).collect()
}
