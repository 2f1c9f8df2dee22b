//! How much of a vector's weight lies in few of its entries.

use ndarray::{ArrayView1, ArrayView2};

use crate::error::check_enough;
use crate::input::{check, peak};
use crate::{Across, PerVector, Real, Result};

/// Hoyer's sparseness `(√n − ‖r‖₁/‖r‖₂)/(√n − 1)` of each vector r of n entries (Hoyer 2004).
///
/// It is 0 when all entries have the same magnitude and 1 when only one is not zero. A silent vector has
/// no sparseness, and is counted apart.
pub fn hoyer_sparseness<T: Real>(codes: ArrayView2<T>, across: Across) -> Result<PerVector> {
    check(codes, 1)?;
    let (vectors, what) = match across {
        Across::Units => (codes, "units"),
        Across::Samples => (codes.reversed_axes(), "samples"),
    };
    check_enough(what, 2, vectors.ncols())?;
    Ok(vectors.rows().into_iter().map(hoyer).collect())
}

fn hoyer<T: Real>(vector: ArrayView1<T>) -> Option<f64> {
    let peak = Some(peak(vector)).filter(|peak| *peak > 0.0)?;
    let magnitudes = vector.iter().map(|&value| value.into().abs() / peak);
    let (l1, squares) = magnitudes.fold((0.0, 0.0), |(l1, squares), r| (l1 + r, squares + r * r));
    let root = (vector.len() as f64).sqrt();
    Some(((root - l1 / f64::sqrt(squares)) / (root - 1.0)).clamp(0.0, 1.0))
}
