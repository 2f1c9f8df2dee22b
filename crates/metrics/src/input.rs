//! What the measures take, and the result that several of them share.

use std::ops::Range;

use antihebb_rows::{Block, Rows, with_block};
use ndarray::{Array2, ArrayView1, ArrayView2, s};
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

/// The same of a `block` that starts at row `first`.
pub(crate) fn check_block(block: &Block, first: usize) -> Result<()> {
    with_block!(block, values => check(values.view(), 0)).map_err(|error| match error {
        Error::NotFinite { row, column, value } => Error::NotFinite { row: first + row, column, value },
        other => other,
    })
}

/// The shape of `codes`, if they have a unit and so many `rows`.
pub(crate) fn check_rows(codes: &dyn Rows, rows: usize) -> Result<(usize, usize)> {
    check_enough("samples", rows, codes.dim().0)?;
    check_enough("units", 1, codes.dim().1).map(|()| codes.dim())
}

/// An array of any real type.
pub(crate) struct Widened<'a, T>(pub(crate) ArrayView2<'a, T>);

impl<T: Real> Rows for Widened<'_, T> {
    fn dim(&self) -> (usize, usize) {
        self.0.dim()
    }

    fn read(&self, rows: Range<usize>) -> antihebb_rows::Result<Block<'_>> {
        Ok(self.0.slice(s![rows, ..]).mapv(Real::widen).into())
    }

    fn is_held(&self) -> bool {
        true
    }

    fn gather(&self, rows: &[usize]) -> antihebb_rows::Result<Block<'_>> {
        let mut all = Array2::zeros((rows.len(), self.0.ncols()));
        for (mut out, &row) in all.rows_mut().into_iter().zip(rows) {
            out.zip_mut_with(&self.0.row(row), |out, value| *out = value.widen());
        }
        Ok(all.into())
    }
}

/// Every `step`-th of the first `columns` of `codes`.
pub(crate) fn columns_of(codes: &dyn Rows, columns: usize, step: usize) -> Result<Array2<f64>> {
    let (mut all, (rows, units)) = (Vec::new(), codes.dim());
    let some = |_, block: Block| {
        Ok::<_, Error>(with_block!(block, values => values.slice(s![.., ..columns;step]).mapv(Real::widen)))
    };
    antihebb_rows::internal::each_tile(
        codes,
        antihebb_rows::internal::rows_in(1 << 17, units),
        some,
        |part| {
            all.extend(&part);
            Ok(())
        },
    )?;
    Ok(Array2::from_shape_vec((rows, columns.div_ceil(step)), all).expect("whole rows"))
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
