//! Decides when a solve that has become very slow may end short of its gap.
//!
//! On a saturated network the last digits of the gap can take a hundred times as long as all the others, and they
//! change nothing that is reported. A solve has *settled* if, over the last third of its iterations, the gap has hardly
//! fallen and the total cost has stayed the same to a tolerance. The clock plays no part.

use super::SolverOptions;

/// No solve settles before this many iterations.
const FEWEST_ITERATIONS: usize = 30;
/// Progress is very slow if an average iteration leaves more than this share of the gap.
const SLOW: f64 = 0.93;

/// The best gap and the total cost at each iteration so far.
pub(super) struct Settling {
    history: Vec<(f64, f64)>,
    /// The share by which the total may vary, and the widest gap. It is `None` if the solve may not settle.
    tolerance: Option<f64>,
}

impl Settling {
    pub fn new(options: &SolverOptions, tolerance: f64) -> Self {
        Self { history: Vec::new(), tolerance: options.may_settle.then_some(tolerance) }
    }

    /// Records an iteration, and returns whether the solve has now settled.
    pub fn has_settled(&mut self, gap: f64, total: f64) -> bool {
        let Some(tolerance) = self.tolerance else { return false };
        let best = self.history.last().map_or(gap, |last| last.0.min(gap));
        self.history.push((best, total));
        let recent = &self.history[2 * self.history.len() / 3..];
        self.history.len() >= FEWEST_ITERATIONS
            && gap <= tolerance
            && best > recent[0].0 * libm::pow(SLOW, recent.len() as f64)
            && recent.iter().all(|(_, earlier)| (earlier - total).abs() <= tolerance * total)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settles_at(options: SolverOptions, rate: f64, drift: f64) -> Option<i32> {
        let mut settling = Settling::new(&options, 1e-6);
        (1..200).find(|&step| settling.has_settled(1e-7 * rate.powi(step), 1.0 + drift * f64::from(step)))
    }

    #[test]
    fn only_a_slow_solve_with_a_steady_total_settles_and_only_without_a_given_gap() {
        assert_eq!(settles_at(SolverOptions::default(), 0.99, 1e-9), Some(30));
        assert_eq!(settles_at(SolverOptions::default(), 0.8, 1e-9), None);
        assert_eq!(settles_at(SolverOptions::default(), 0.99, 1e-6), None);
        assert_eq!(settles_at(SolverOptions::to_gap(1e-10), 0.99, 1e-9), None);
    }
}
