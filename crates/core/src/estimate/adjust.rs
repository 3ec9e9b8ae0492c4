//! Demand adjustment: moves a demand until its equilibrium matches one day's observed flows.
//!
//! It minimises F = γ₁ |demand - base demand|² + γ₂ |equilibrium flows - observed flows|² by projected gradient
//! descent. The gradient is approximate: it assumes that each pair's extra trips take its fastest route and that
//! nobody else reroutes. Each trial step needs an equilibrium.
//!
//! This is Algorithm 1 of the paper, which builds on Spiess (1990). The comments use the paper's step numbers.

use super::{AdjustOptions, Adjustment, StepRule, pairs::with_all_pairs};
use crate::{
    assign::{Assignment, LinkCosts, SolverOptions},
    math::{Status, distance, norm},
    model::{Bounded, Demand, Error, Network, Progress},
};

/// The line search only compares objectives, so its equilibria need not be exact.
const SEARCH_GAP: f64 = 1e-6;
/// The longest step of the projected search, as a share of the 2-norm of the demand.
const LONGEST_STEP: f64 = 0.125;

struct AdjustmentProblem<'a> {
    costs: &'a LinkCosts,
    observed: &'a [Option<f64>],
    base: Vec<f64>,
    options: &'a AdjustOptions,
}

/// Adjusts the `base` demand to the `observed` flows. Any pair of trip ends may gain trips, even if it has none.
pub fn adjust_demand(
    network: &Network,
    costs: &LinkCosts,
    base: &Demand,
    observed: &[Option<f64>],
    options: &AdjustOptions,
    progress: Progress,
) -> Result<(Demand, Adjustment), Error> {
    // Step 1: solve the equilibrium of the base demand. If it fits exactly, there is nothing to do.
    let mut current = Assignment::new(network, with_all_pairs(network, base))?;
    let problem = AdjustmentProblem { costs, observed, base: current.demand().volumes(), options };
    let initial = problem.solve(&mut current);
    let status = |done: bool| if done { Status::Converged } else { Status::OutOfIterations }.if_finite(initial);
    let mut record = Adjustment { objective: vec![initial], moved: vec![0.0], status: status(initial == 0.0) };
    let mut objective = initial;
    for iteration in 0..options.iterations.get() {
        if record.status != Status::OutOfIterations {
            break;
        }
        progress(f64::from(iteration) / f64::from(options.iterations.get()));
        // Steps 2 to 4: find a direction of descent, and take the best step along it.
        let before = objective;
        if let Some(better) = problem.line_search(&current, objective) {
            (current, objective) = better;
        }
        let moved = distance(&current.demand().volumes(), &problem.base);
        record.objective.push(objective);
        record.moved.push(if moved > 0.0 { moved / problem.length(&problem.base) } else { 0.0 });
        // Step 5: stop after a step that gains little. That includes a line search that finds no gain at all.
        record.status = status(objective == before || (before - objective) / initial < options.epsilon2.get());
    }
    Ok((current.demand().without_zeros(), record))
}

impl AdjustmentProblem<'_> {
    fn errors(&self, assignment: &Assignment) -> Vec<f64> {
        assignment.flows().iter().zip(self.observed).map(|(x, observed)| observed.map_or(0.0, |y| x - y)).collect()
    }

    /// Solves the equilibrium, and returns the objective F there.
    fn solve(&self, assignment: &mut Assignment) -> f64 {
        assignment.solve(self.costs, &SolverOptions { max_iterations: 200, ..SolverOptions::to_gap(SEARCH_GAP) });
        let (moved, misfit) = (distance(&assignment.demand().volumes(), &self.base), norm(&self.errors(assignment)));
        self.options.gamma1.get() * moved * moved + self.options.gamma2.get() * misfit * misfit
    }

    /// The 2-norm of a demand vector. If there is no demand at all, the norm of the observed flows gives the scale.
    fn length(&self, volumes: &[f64]) -> f64 {
        let flows = || norm(&self.observed.iter().flatten().copied().collect::<Vec<_>>());
        Some(norm(volumes)).filter(|&length| length > 0.0).unwrap_or_else(flows)
    }

    /// Steps 2 and 3: the negative gradient of F, with a zero for each pair whose demand is too small to be lowered.
    fn direction(&self, current: &Assignment, volumes: &[f64]) -> Vec<f64> {
        let [gamma1, gamma2, epsilon1] =
            [self.options.gamma1, self.options.gamma2, self.options.epsilon1].map(Bounded::get);
        let errors = along_fastest_routes(current, &self.errors(current));
        let component = |((&volume, base), error): ((&f64, &f64), f64)| {
            let descent = -2.0 * (gamma1 * (volume - base) + gamma2 * error);
            if volume > epsilon1 || descent > 0.0 { descent } else { 0.0 }
        };
        volumes.iter().zip(&self.base).zip(errors).map(component).collect()
    }

    /// Step 4: returns the best of the trial steps with its objective, or `None` if none improves on `objective`.
    fn line_search(&self, current: &Assignment, objective: f64) -> Option<(Assignment, f64)> {
        let volumes = current.demand().volumes();
        let direction = self.direction(current, &volumes);
        let projected = LONGEST_STEP * self.length(&volumes) / Some(norm(&direction)).filter(|&n| n > 0.0)?;
        let to_zero = volumes.iter().zip(&direction).filter(|(_, h)| **h < 0.0).map(|(volume, h)| -volume / h);
        let longest = match self.options.step {
            // The paper's rule is the shortest step that takes some pair's demand to zero, if any falls.
            StepRule::Printed => to_zero.reduce(f64::min).unwrap_or(projected),
            StepRule::Projected => projected,
        };
        let steps: Vec<f64> = std::iter::successors(Some(longest), |step| Some(step / self.options.rho.get()))
            .take(self.options.line_search_steps.get() as usize + 1)
            .collect();

        // Try the shortest step first, so that each equilibrium starts from a nearby one.
        let mut trial = current.clone();
        let mut best: Option<(Assignment, f64)> = None;
        for step in steps.into_iter().rev() {
            // Clip at zero. A remainder left by rounding counts as zero, or it would limit the next step to nothing.
            let moved =
                |(&volume, h): (&f64, &f64)| Some(volume + step * h).filter(|&v| v > 1e-12 * volume).unwrap_or(0.0);
            trial.set_volumes(volumes.iter().zip(&direction).map(moved));
            let value = self.solve(&mut trial);
            if value < best.as_ref().map_or(objective, |(_, best)| *best) {
                best = Some((trial.clone(), value));
            }
        }
        best
    }
}

/// Returns, for each pair, the sum of the link `values` along its fastest route. At equilibrium all routes in use are
/// equally fast, so the busiest is taken and not whichever one rounding favours.
fn along_fastest_routes(assignment: &Assignment, values: &[f64]) -> Vec<f64> {
    let mut sums = crate::assign::Incidence::new(assignment).sums(values);
    // Each class has its own busiest route, so with several the shortest routes of the last search serve.
    if assignment.demand().class_count() > 0 {
        return sums;
    }
    let mut busiest = vec![0.0; sums.len()];
    for route in assignment.routes() {
        if route.flow > busiest[route.pair] {
            (busiest[route.pair], sums[route.pair]) = (route.flow, route.sum(values));
        }
    }
    sums
}
