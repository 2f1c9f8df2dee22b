//! The checks that the shipped models make, for a model of your own to make too. A [`Network`](crate::Network) gets
//! those of its samples for free.

use antihebb_linalg::vectorised;
use antihebb_rows::memory;
use ndarray::ArrayView2;

use crate::{Error, Result};

/// Checks that there are as many of `what` as `expected`.
#[inline]
pub fn check_size(what: &'static str, expected: usize, found: usize) -> Result<()> {
    if expected == found { Ok(()) } else { Err(Error::Size { what, expected, found }) }
}

/// Checks that `samples` has `inputs` columns of finite numbers.
pub fn check_samples(samples: ArrayView2<f32>, inputs: usize) -> Result<()> {
    check_size("columns (rows are samples, columns are inputs)", inputs, samples.ncols())?;
    let is_finite = |values| {
        vectorised(
            #[inline(always)]
            || all_finite(values),
        )
    };
    if samples.as_slice_memory_order().is_some_and(is_finite) {
        return Ok(());
    }
    match samples.indexed_iter().find(|(_, value)| !value.is_finite()) {
        Some(((row, column), &value)) => Err(Error::NotFinite { row, column, value }),
        None => Ok(()),
    }
}

/// Checks that there are samples to learn from, and that they are finite.
pub fn check_training(samples: ArrayView2<f32>) -> Result<()> {
    if samples.is_empty() { Err(Error::Empty) } else { check_samples(samples, samples.ncols()) }
}

/// Checks that no value is below zero.
pub fn check_non_negative(samples: ArrayView2<f32>) -> Result<()> {
    if !samples.fold(false, |any, value| any | (*value < 0.0)) {
        return Ok(());
    }
    let ((row, column), &value) = samples.indexed_iter().find(|(_, value)| **value < 0.0).expect("just seen");
    Err(Error::Negative { row, column, value })
}

/// Checks that a matrix of `f32` with so many `rows` and `columns` fits in memory.
pub fn check_memory(rows: usize, columns: usize) -> Result<()> {
    memory::require(4.0 * rows as f64 * columns as f64).map_err(|_| Error::TooLarge { rows, columns })
}

/// Has no early exit, so that it vectorises.
#[inline(always)]
pub(crate) fn all_finite(values: &[f32]) -> bool {
    values.iter().fold(true, |finite, value| finite & value.is_finite())
}

/// Refuses a stored file of a later `format` than this release `knows`.
pub fn check_format(format: Option<u64>, knows: u64) -> Result<()> {
    format.filter(|format| *format > knows).map_or(Ok(()), |format| {
        Err(Error::File(format!(
            "it has format {format}, and this release knows up to {knows}: upgrade antihebb"
        )))
    })
}
