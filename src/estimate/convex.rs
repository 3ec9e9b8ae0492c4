//! Least squares over curves that rise and are convex: those with no negative coefficient.

use crate::{math::qp, model::Curve};
use nalgebra::{DMatrix, DVector};

/// The highest power that a flow fit or a travel-time fit uses, unless the user gives another.
pub(super) const DEGREE: u32 = 5;

/// The normal equations for the coefficients of z to zⁿ.
pub(super) struct NormalEquations {
    matrix: DMatrix<f64>,
    rhs: DVector<f64>,
}

impl NormalEquations {
    pub fn new(degree: usize) -> Self {
        Self { matrix: DMatrix::zeros(degree, degree), rhs: DVector::zeros(degree) }
    }

    /// Asks that `row` · coefficients be `target`.
    pub fn add(&mut self, row: &[f64], target: f64, weight: f64) {
        for (i, a) in row.iter().enumerate() {
            self.rhs[i] += weight * a * target;
            row.iter().enumerate().for_each(|(j, b)| self.matrix[(i, j)] += weight * (a * b));
        }
    }

    /// The best coefficients, none negative, held near `near` by `damping` times the diagonal.
    pub fn solve(&self, near: &[f64], damping: f64) -> Option<Vec<f64>> {
        let size = near.len();
        // The columns differ by powers of the load, so each is scaled to length 1.
        let scales: Vec<f64> =
            self.matrix.diagonal().iter().map(|d| if *d > 0.0 { 1.0 / d.sqrt() } else { 1.0 }).collect();
        let quadratic = DMatrix::from_fn(size, size, |i, j| {
            self.matrix[(i, j)] * (scales[i] * scales[j]) + if i == j { damping } else { 0.0 }
        });
        let linear = DVector::from_fn(size, |i, _| -self.rhs[i] * scales[i] - damping * near[i] / scales[i]);
        let problem = qp::Problem {
            inequalities: -DMatrix::identity(size, size),
            at_most: DVector::zeros(size),
            ..qp::Problem::unconstrained(quadratic, linear)
        };
        let solution = problem.solve();
        (solution.status == qp::Status::Solved)
            .then(|| solution.x.iter().zip(scales).map(|(x, scale)| (x * scale).max(0.0)).collect())
    }
}

/// 1 plus the given coefficients of z to zⁿ.
pub(super) fn curve(rising: &[f64]) -> Curve {
    Curve::polynomial([&[1.0], rising].concat())
}
