//! The optimiser of the joint fit: damped Gauss-Newton (Levenberg-Marquardt).
//!
//! It minimises the squared distance of the unknowns from the prior's centre, plus the loss of the
//! targets' misses. Each step takes the equilibrium flows as linear in the unknowns, and solves the normal equations by
//! conjugate gradients. The Jacobian J is never formed: [`Linearization`] gives its products with vectors.

use super::{
    linearization::{Iterate, Linearization},
    parameterization::{Parameterization, Routing},
    targets::Targets,
};
use crate::math::{Status, distance, dot, norm};

/// No step changes the logarithm of a pair's demand by more than this, or one of the curve's unknowns by more than
/// half of it.
const LONGEST_STEP: f64 = 2.0;
/// Where typical flows outnumber the counts, a gain is measured against at least this share of the objective.
const LEAST_SHARE_OF_COUNTS: f64 = 0.3;

/// When to stop.
#[derive(Clone, Copy)]
pub(super) struct StoppingRule {
    /// A step that gains less than this share of the objective is the last.
    gain: f64,
    steps: u32,
    /// The fit ends after this many steps in a row that gain too little.
    failures: u32,
    /// How often it goes on all the same, if those steps were predicted to gain much more.
    retries: u32,
    /// The tolerance of the conjugate gradients within a step, and their largest number of iterations.
    inner: (f64, usize),
}

impl StoppingRule {
    /// For an estimate that is reported.
    pub const FULL: Self = Self { gain: 2e-3, steps: 60, failures: 3, retries: 2, inner: (1e-2, 200) };
    /// For one of many fits that are compared or averaged.
    pub const QUICK: Self = Self { gain: 3e-2, steps: 12, failures: 2, retries: 0, inner: (3e-2, 60) };
    /// For the roads alone.
    const TIMES: Self = Self { gain: 1e-2, steps: 20, ..Self::QUICK };
    /// For a fit that starts from the solution of a similar one.
    pub const NEARBY: Self = Self { steps: 6, failures: 1, ..Self::QUICK };
    /// For a base within a draw, which starts from its solution to first order.
    pub const DRAW: Self = Self { gain: 0.1, steps: 4, failures: 1, ..Self::QUICK };
    /// The same with measured times, which are far from linear. Fewer steps leave the intervals too wide: on Anaheim, four
    /// widen them by 40 %.
    pub const TIMED_DRAW: Self = Self { steps: 8, ..Self::QUICK };
}

/// How a minimisation went.
pub(super) struct FitHistory {
    /// The unweighted sum of squared flow errors, at the start and after each step.
    pub squared_errors: Vec<f64>,
    /// The demand's relative distance from where it started, at each step.
    pub moved: Vec<f64>,
    /// The objective at the end.
    pub objective: f64,
    pub status: Status,
}

/// The problem of minimising |unknowns - centre|² + loss(targets - modelled).
pub(super) struct LeastSquaresProblem<'a> {
    pub parameterization: &'a Parameterization<'a>,
    pub targets: &'a Targets,
    /// The centre of the prior: zero for an estimate, and standard normal numbers for a draw.
    pub centre: &'a [f64],
}

impl LeastSquaresProblem<'_> {
    /// Fits the roads and the curve to the times alone, and keeps the flows. No equilibrium is solved, so this is quick.
    pub fn match_times(&self, iterate: &mut Iterate) {
        let mut held = self.parameterization.clone();
        held.routing = Routing::Held;
        let parameterization = &held;
        let (targets, first) =
            (&self.targets.of_times(parameterization.network.links.len()), parameterization.field_unknowns().start);
        let centre = &[&iterate.unknowns[..first], &self.centre[first..]].concat();
        LeastSquaresProblem { parameterization, targets, centre }.minimise(iterate, StoppingRule::TIMES);
    }

    /// The misses of a solved iterate, and its objective.
    fn score(&self, iterate: &Iterate) -> (Vec<f64>, f64) {
        let misses = self.targets.misses(self.parameterization, iterate);
        let objective = self.targets.loss(&misses) + distance(&iterate.unknowns, self.centre).powi(2);
        (misses, objective)
    }

    /// Moves `iterate` to a local minimum.
    pub fn minimise(&self, iterate: &mut Iterate, stopping: StoppingRule) -> FitHistory {
        let weights = &self.targets.weights;
        let squared = |misses: &[f64]| self.targets.counted.iter().map(|&at| misses[at] * misses[at]).sum::<f64>();
        let matched =
            (weights.iter().filter(|&&weight| weight > 0.0).count() - self.targets.times.ceilings.len()).max(1) as f64;
        let mut equilibrium = iterate.solve(self.parameterization);
        let (mut misses, objective) = self.score(iterate);
        let mut history = FitHistory {
            squared_errors: vec![squared(&misses)],
            moved: vec![0.0],
            objective,
            status: Status::OutOfIterations,
        };
        if !history.objective.is_finite() {
            return FitHistory { status: Status::Failed, ..history };
        }
        // Start with more damping the worse the fit is. A damped step acts as if the counts were noisier.
        let mut damping = (0.03 * self.targets.loss(&misses) / matched - 1.0).max(0.0);
        let (mut failures, mut missed, mut retries) = (0, 0.0_f64, 0);
        let start = iterate.assignment.demand().volumes();
        for _ in 0..stopping.steps {
            // 1. Find the damped step. Stop if it is predicted to gain little, though it is nearly undamped, or though
            //    a longer one has just failed in a fit that is reported.
            let (step, predicted_gain) = self.step(iterate, &misses, damping, stopping);
            // Thousands of typical flows add a floor to the objective, which must not make a real gain look small.
            let measured = self.targets.counted.len() + self.targets.times.timings.len();
            let of_counts = (2.0 * measured as f64 / matched).clamp(LEAST_SHARE_OF_COUNTS, 1.0);
            let enough = stopping.gain * history.objective * of_counts;
            let is_longest = damping < 1.0 || (failures > 0 && retries < stopping.retries);
            if !predicted_gain.is_finite() || (predicted_gain <= enough && is_longest) {
                history.status = Status::Converged.if_finite(predicted_gain);
                break;
            }
            // 2. Try the whole step and then a part of it, and accept the first that lowers the objective.
            let better = [1.0, 0.3].into_iter().find_map(|share| {
                let mut trial = iterate.clone();
                trial.unknowns.iter_mut().zip(&step).for_each(|(u, step)| *u += share * step);
                let (status, (misses, objective)) = (trial.solve(self.parameterization), self.score(&trial));
                (objective < history.objective).then_some((trial, objective, misses, status))
            });
            let gained = better.as_ref().map_or(0.0, |(_, objective, ..)| history.objective - objective);
            if let Some(better) = better {
                (*iterate, history.objective, misses, equilibrium) = better;
                history.squared_errors.push(squared(&misses));
                history.moved.push(distance(&iterate.assignment.demand().volumes(), &start) / norm(&start));
            }
            // 3. Stop after several poor steps. The flows have kinks where routes come into use, and no step gets
            //    past some of them.
            (failures, missed) =
                if gained > enough { (0, 0.0) } else { (failures + 1, missed.max(predicted_gain - gained)) };
            if failures == stopping.failures {
                // The objective is a chi-square with one degree of freedom for each target. Missing a predicted gain
                // is a stall only if that gain exceeds the objective's standard deviation, which grows with it where the
                // targets scatter more than their weights say.
                let noise = (2.0 * matched).sqrt() * (history.objective / matched).max(1.0);
                history.status = if missed <= noise.max(enough) { Status::Converged } else { Status::Stalled };
                // A fit that is reported goes on with shorter steps before it gives up.
                if history.status == Status::Converged || retries == stopping.retries {
                    break;
                }
                (failures, missed, retries, history.status) = (0, 0.0, retries + 1, Status::OutOfIterations);
            }
            // 4. Lower the damping if the linear model predicted the gain well, and raise it if not.
            damping = match gained / predicted_gain {
                ratio if ratio > 0.6 => damping / 8.0,
                ratio if ratio > 0.25 => damping,
                _ => 4.0 * damping + 2.0,
            };
        }
        FitHistory { status: history.status.max(equilibrium), ..history }
    }

    /// Moves `iterate` to this problem's minimum, to first order. It must start at the minimum for a centre of zero and
    /// the targets `before`.
    pub fn linear_warm_start(&self, iterate: &mut Iterate, before: &Targets) {
        let prior = self.parameterization;
        iterate.solve(prior);
        let weights = &before.weights_at(&before.misses(prior, iterate));
        let linear = Linearization::new(prior, iterate, self.targets);
        // Move the whole way to the new centre, and then back as far as the targets require. An inexact solve then
        // errs on the side of a wider interval.
        let changes = self.targets.values.iter().zip(&before.values).map(|(now, before)| now - before);
        let weighted_errors: Vec<f64> =
            changes.zip(linear.forward(self.centre)).zip(weights).map(|((y, x), w)| (y - x) * w * w).collect();
        let mut step = linear.solve(weights, 1.0, &linear.adjoint(&weighted_errors), 1e-2, StoppingRule::FULL.inner.1);
        step.iter_mut().zip(self.centre).for_each(|(step, centre)| *step += centre);
        // Random factors on many pairs raise their sum, which the linear model does not foresee. Take that out again.
        let volumes = iterate.assignment.demand().volumes();
        let foreseen: f64 = volumes.iter().zip(prior.exponents(&step)).map(|(volume, e)| volume * e).sum();
        let total: f64 = volumes.iter().sum();
        iterate.unknowns.iter_mut().zip(step).for_each(|(u, step)| *u += step);
        let excess = libm::log(prior.volumes(&iterate.unknowns).iter().sum::<f64>() / total) - foreseen / total;
        iterate.unknowns[prior.level()] -= excess / prior.trust.level;
    }

    /// Returns the damped step, and the fall in the objective that the linear model predicts for it.
    fn step(&self, iterate: &Iterate, misses: &[f64], damping: f64, stopping: StoppingRule) -> (Vec<f64>, f64) {
        let linear = Linearization::new(self.parameterization, iterate, self.targets);
        let weights = &self.targets.weights_at(misses);
        let weighted_errors: Vec<f64> = misses.iter().zip(weights).map(|(e, w)| e * w * w).collect();
        let mut negative_gradient = linear.adjoint(&weighted_errors);
        negative_gradient.iter_mut().zip(&iterate.unknowns).zip(self.centre).for_each(|((d, u), c)| *d += c - u);
        let mut step = linear.solve(weights, 1.0 + damping, &negative_gradient, stopping.inner.0, stopping.inner.1);
        // Shorten a step that would change any demand, or the curve, too much.
        let longest = self
            .parameterization
            .exponents(&step)
            .chain(step[self.parameterization.curve_unknowns()].iter().map(|change| 2.0 * change))
            .fold(0.0, |a, e| e.abs().max(a));
        let share = (LONGEST_STEP / longest).min(1.0);
        let along = dot(&step, &negative_gradient);
        let predicted_gain = 2.0 * share * along - share * share * (along - damping * dot(&step, &step));
        step.iter_mut().for_each(|step| *step *= share);
        (step, predicted_gain)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        estimate::{
            PairDistances,
            robust::{CurvePrior, Movements, Trust, counts::Counts},
        },
        model::{Demand, Link, Network, Node, OdFlow},
    };

    #[test]
    fn one_road_ends_at_the_posterior_mode_from_a_start_off_the_prior() {
        let nodes = ["a", "b"].map(|id| Node::new(id.to_owned())).into();
        let network = Network { nodes, links: vec![Link::new("1".to_owned(), 0, 1, 1e3, 1.0)], ..Network::default() };
        let (demand, curve) = (Demand::new([OdFlow::new(0, 1, 100.0)]), CurvePrior::Fixed(None));
        let (trust, distances) = (Trust::new(0.2, 0.2, 0.1), PairDistances::of(&network, &demand).into());
        let parameterization = Parameterization::new(&network, demand, distances, curve, trust);
        let (counts, _) = Counts::mean_of(&[vec![Some(200.0)]], Movements::default());
        let mut iterate = Iterate::new(&parameterization, vec![1.0; parameterization.size()]).unwrap();
        LeastSquaresProblem {
            parameterization: &parameterization,
            targets: &Targets::new(&counts, &trust, &[], None),
            centre: &vec![0.0; parameterization.size()],
        }
        .minimise(&mut iterate, StoppingRule::FULL);

        // The logarithm of the demand is normal, with a variance from the pair itself, its two ends and the level.
        let (variance, weight) = (0.04 + 2.0 * 0.01 + 0.01, counts.weights(0.2)[0]);
        let objective = |trips: f64| {
            let (moved, missed) = (libm::log(trips / 100.0), weight * (200.0 - trips));
            moved * moved / variance + missed * missed
        };
        let mode = (100..200).map(f64::from).min_by(|&a, &b| objective(a).total_cmp(&objective(b))).unwrap();
        assert!(
            (iterate.assignment.flows()[0] / mode - 1.0).abs() < 0.02,
            "{:?}, not {mode}",
            iterate.assignment.flows()
        );
        // No trips start at the road's end, so the unknown for that origin follows the prior alone.
        assert!(iterate.unknowns[2].abs() < 0.05, "{:?}", iterate.unknowns);
    }

    #[test]
    fn an_objective_that_is_not_finite_is_a_failure() {
        let nodes = ["a", "b"].map(Node::new).into();
        let network = Network { nodes, links: vec![Link::new("1", 0, 1, 1e3, 1.0)], ..Network::default() };
        let (demand, curve) = (Demand::new([OdFlow::new(0, 1, 1e200)]), CurvePrior::Fixed(None));
        let (trust, distances) = (Trust::new(0.2, 0.2, 0.1), PairDistances::of(&network, &demand).into());
        let parameterization = Parameterization::new(&network, demand, distances, curve, trust);
        let (counts, _) = Counts::mean_of(&[vec![Some(200.0)]], Movements::default());
        let centre = vec![0.0; parameterization.size()];
        let mut iterate = Iterate::new(&parameterization, centre.clone()).unwrap();
        let targets = Targets::new(&counts, &trust, &[], None);
        let problem = LeastSquaresProblem { parameterization: &parameterization, targets: &targets, centre: &centre };
        assert_eq!(problem.minimise(&mut iterate, StoppingRule::FULL).status, Status::Failed);
    }
}
