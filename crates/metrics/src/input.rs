//! What the measures take, and the result that several of them share.

use ndarray::{ArrayView1, ArrayView2};
use serde::Serialize;

use crate::error::check_enough;
use crate::{Error, Result};

/// A number that `f64` holds exactly: `f32`, `f64`, and integers of up to 32 bits.
pub trait Real: Copy + Into<f64> + Send + Sync {}

impl<T: Copy + Into<f64> + Send + Sync> Real for T {}

/// The direction in which a `samples x units` array is cut into vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Across {
    /// One vector for each sample: a population measure.
    Units,
    /// One vector for each unit: a lifetime measure.
    Samples,
}

/// A measure of each of many vectors.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PerVector {
    /// The mean over the vectors for which the measure is defined.
    pub mean: Option<f64>,
    /// The number of vectors for which it is not, because they are silent.
    pub silent: usize,
    /// The measure of each vector.
    pub values: Vec<Option<f64>>,
}

impl FromIterator<Option<f64>> for PerVector {
    fn from_iter<I: IntoIterator<Item = Option<f64>>>(values: I) -> Self {
        let values: Vec<_> = values.into_iter().collect();
        let silent = values.iter().filter(|value| value.is_none()).count();
        Self { mean: mean(values.iter().flatten().copied()), silent, values }
    }
}

pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.into_iter().fold((0.0, 0usize), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / count as f64)
}

/// Checks that `values` is finite, with at least one column and at least `rows` rows.
pub(crate) fn check<T: Real>(values: ArrayView2<T>, rows: usize) -> Result<()> {
    check_enough("samples", rows, values.nrows())?;
    check_enough("units", 1, values.ncols())?;
    if values.fold(true, |finite, &value| finite & value.into().is_finite()) {
        return Ok(());
    }
    let mut cells = values.indexed_iter().map(|(place, &value)| (place, value.into()));
    let ((row, column), value) = cells.find(|(_, value)| !value.is_finite()).unwrap_or_default();
    Err(Error::NotFinite { row, column, value })
}

/// The largest magnitude. Dividing by it first keeps squares from overflowing or vanishing.
pub(crate) fn peak<T: Real>(values: ArrayView1<T>) -> f64 {
    values.fold(0.0, |peak, &value| value.into().abs().max(peak))
}
