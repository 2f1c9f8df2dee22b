//! How much of a vector's weight lies in few of its entries.

use ndarray::ArrayView2;

use crate::error::check_enough;
use crate::input::check;
use crate::{Across, PerVector, Real, Result};

/// Hoyer's sparseness `(√n − ‖r‖₁/‖r‖₂)/(√n − 1)` of each vector r of n entries (Hoyer 2004).
///
/// It is 0 when all entries have the same magnitude and 1 when only one is not zero. A silent vector has
/// no sparseness, and is counted apart.
pub fn hoyer_sparseness<T: Real>(codes: ArrayView2<T>, across: Across) -> Result<PerVector> {
    of_norms(codes, across, |n, ratio| (n.sqrt() - ratio) / (n.sqrt() - 1.0))
}

/// Treves and Rolls's (1991) activity ratio `a = (Σ|r|/n)²/(Σr²/n)`, as the sparseness `(1 − a)/(1 − 1/n)`
/// (Vinje and Gallant 2000). Its ends, and silent vectors, are as in [`hoyer_sparseness`].
pub fn treves_rolls_sparseness<T: Real>(codes: ArrayView2<T>, across: Across) -> Result<PerVector> {
    of_norms(codes, across, |n, ratio| (n - ratio * ratio) / (n - 1.0))
}

/// [`treves_rolls_sparseness`] with `Σr` for `Σ|r|`, as they printed it for rates that cannot be negative. A vector
/// whose mean is zero counts as the sparsest, at `n/(n − 1)`.
pub fn signed_treves_rolls_sparseness<T: Real>(codes: ArrayView2<T>, across: Across) -> Result<PerVector> {
    let vectors = Vectors::new(codes, across)?;
    let (n, sums) =
        (vectors.length, vectors.fold((0.0, 0.0), |(sum, squares), _, r| (sum + r, squares + r * r)));
    let of =
        |(sum, squares): (f64, f64)| (squares > 0.0).then(|| (n - sum * sum / squares).max(0.0) / (n - 1.0));
    Ok(sums.into_iter().map(of).collect())
}

/// The excess kurtosis `m₄/m₂² − 3` of each vector, from its central moments with no correction for the
/// sample's size, as in SciPy. It is 0 for a Gaussian. A constant vector has none, and is counted apart.
pub fn kurtosis<T: Real>(codes: ArrayView2<T>, across: Across) -> Result<PerVector> {
    let vectors = Vectors::new(codes, across)?;
    let n = vectors.length;
    let means = vectors.fold(0.0, |sum, _, r| sum + r / n);
    let moments = vectors.fold((0.0, 0.0, f64::MAX, f64::MIN), |(second, fourth, low, high), vector, r| {
        let square = (r - means[vector]).powi(2);
        (second + square, fourth + square * square, r.min(low), r.max(high))
    });
    let excess = |(second, fourth, low, high): (f64, f64, f64, f64)| {
        (low < high).then(|| n * fourth / (second * second) - 3.0)
    };
    Ok(moments.into_iter().map(excess).collect())
}

/// `measure(n, ‖r‖₁/‖r‖₂)` of each vector that is not silent.
fn of_norms<T: Real>(
    codes: ArrayView2<T>,
    across: Across,
    measure: fn(f64, f64) -> f64,
) -> Result<PerVector> {
    let vectors = Vectors::new(codes, across)?;
    let norms = vectors.fold((0.0, 0.0), |(l1, squares), _, r| (l1 + r.abs(), squares + r * r));
    let of = |(l1, squares): (f64, f64)| {
        (l1 > 0.0).then(|| measure(vectors.length, l1 / squares.sqrt()).clamp(0.0, 1.0))
    };
    Ok(norms.into_iter().map(of).collect())
}

/// The vectors of an array, each divided by its peak so that no power of it overflows or vanishes.
struct Vectors<'a, T> {
    /// One vector in each row.
    values: ArrayView2<'a, T>,
    peaks: Vec<f64>,
    length: f64,
}

impl<'a, T: Real> Vectors<'a, T> {
    fn new(codes: ArrayView2<'a, T>, across: Across) -> Result<Self> {
        check(codes, 1)?;
        let (values, what) = match across {
            Across::Units => (codes, "units"),
            Across::Samples => (codes.reversed_axes(), "samples"),
        };
        check_enough(what, 2, values.ncols())?;
        let raw = Self { values, peaks: vec![1.0; values.nrows()], length: values.ncols() as f64 };
        Ok(Self { peaks: raw.fold(f64::MIN_POSITIVE, |peak, _, r| r.abs().max(peak)), ..raw })
    }

    /// Folds `step(state, vector, entry)` along each vector, walking the array in its memory's order.
    fn fold<S: Copy>(&self, start: S, step: impl Fn(S, usize, f64) -> S) -> Vec<S> {
        let mut states = vec![start; self.values.nrows()];
        let mut visit = |vector: usize, r: T| {
            states[vector] = step(states[vector], vector, r.into() / self.peaks[vector])
        };
        if self.values.strides()[0].abs() < self.values.strides()[1].abs() {
            for entries in self.values.columns() {
                entries.iter().enumerate().for_each(|(vector, &r)| visit(vector, r));
            }
        } else {
            for (vector, entries) in self.values.rows().into_iter().enumerate() {
                entries.iter().for_each(|&r| visit(vector, r));
            }
        }
        states
    }
}
