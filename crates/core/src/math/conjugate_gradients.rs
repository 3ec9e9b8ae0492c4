//! The conjugate gradient method of Hestenes and Stiefel, with a diagonal preconditioner.
//!
//! It solves a symmetric positive definite system from products with the matrix alone, so the matrix is never formed.

use super::{Status, dot};

/// An approximate solution, and how the search for it ended.
pub(crate) struct Approximation {
    /// The solution.
    pub x: Vec<f64>,
    /// How the method ended.
    pub status: Status,
}

/// Solves M x = `rhs`, where `product` multiplies by the symmetric positive definite M and `diagonal` is the
/// preconditioner, which may be empty. It stops when the residual has fallen to `tolerance` times its initial size.
pub(crate) fn conjugate_gradients(
    mut product: impl FnMut(&[f64]) -> Vec<f64>,
    diagonal: &[f64],
    rhs: &[f64],
    tolerance: f64,
    max_steps: usize,
) -> Approximation {
    let precondition = |r: &[f64]| -> Vec<f64> { r.iter().zip(diagonal).map(|(r, d)| r / d).collect() };
    let mut x = vec![0.0; rhs.len()];
    let mut residual = rhs.to_vec();
    let mut direction = if diagonal.is_empty() { residual.clone() } else { precondition(&residual) };
    let mut size = dot(&residual, &direction);
    let goal = tolerance * tolerance * size;
    let mut unfinished = Status::OutOfIterations;
    for _ in 0..max_steps {
        if size <= goal || !size.is_finite() {
            break;
        }
        // Step to the minimum along the direction.
        let image = product(&direction);
        let curvature = dot(&direction, &image);
        if curvature <= 0.0 {
            unfinished = Status::Stalled;
            break;
        }
        let step = size / curvature;
        x.iter_mut().zip(&direction).for_each(|(x, d)| *x += step * d);
        residual.iter_mut().zip(&image).for_each(|(r, m)| *r -= step * m);
        // Make the next direction from the new residual, conjugate to the earlier ones.
        let preconditioned = precondition(&residual);
        let scaled = if diagonal.is_empty() { &residual } else { &preconditioned };
        let next = dot(&residual, scaled);
        let kept = next / size;
        direction.iter_mut().zip(scaled).for_each(|(d, s)| *d = s + kept * *d);
        size = next;
    }
    Approximation { x, status: if size <= goal { Status::Converged } else { unfinished }.if_finite(size) }
}
