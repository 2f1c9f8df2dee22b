//! What the measures take, and the result that several of them share.

use ndarray::{ArrayView1, ArrayView2};
use serde::Serialize;

use crate::error::{check_enough, require};
use crate::{Error, Result};

/// A number that `f64` holds exactly: `f32`, `f64`, and integers of up to 32 bits.
pub trait Real: Copy + Into<f64> + Send + Sync {
    /// The same number as an `f64`.
    fn widen(self) -> f64 {
        self.into()
    }
}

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

/// With the count as divisor.
pub(crate) fn variance(values: &[f64]) -> f64 {
    let centre = mean(values.iter().copied()).unwrap_or(0.0);
    mean(values.iter().map(|value| (value - centre).powi(2))).unwrap_or(0.0)
}

/// The memory that a measure of every pair of so many `units` takes at most, in bytes.
pub fn pair_bytes(units: usize) -> Result<f64> {
    check_pairs(units).map(|()| 32.0 * (units as f64).powi(2))
}

/// Refuses a number of units whose pairs would not fit in memory.
pub(crate) fn check_pairs(units: usize) -> Result<()> {
    const MOST: usize = 16_384;
    require(units <= MOST, || {
        format!(
            "a matrix for every pair of {units} units would take {:.0} GiB, and the limit is {MOST} units: rows \
             must be samples and columns units, so pass --transpose or take fewer columns",
            8.0 * (units as f64).powi(2) / f64::from(1 << 30)
        )
    })
}

/// The rates of evenly spaced samples, about a million at most.
pub(crate) fn some_rates<T: Real>(codes: ArrayView2<T>) -> Vec<f64> {
    codes
        .rows()
        .into_iter()
        .step_by(codes.len().div_ceil(1 << 20))
        .flatten()
        .map(|&rate| rate.into())
        .collect()
}
