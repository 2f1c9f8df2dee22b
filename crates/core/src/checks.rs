//! The checks that the shipped models make, for a model of your own to make too. A [`Network`](crate::Network) gets
//! those of its samples for free.

use ndarray::ArrayView2;

use crate::{Error, GoOn, Result};

/// Tells `go_on` that `done` of `all` steps are taken, and asks whether to take more.
pub fn check_go_on(go_on: &GoOn, done: usize, all: usize) -> Result<()> {
    if go_on(done as f64 / all.max(1) as f64) { Ok(()) } else { Err(Error::Stopped) }
}

/// Checks that there are as many of `what` as `expected`.
#[inline]
pub fn check_size(what: &'static str, expected: usize, found: usize) -> Result<()> {
    if expected == found { Ok(()) } else { Err(Error::Size { what, expected, found }) }
}

/// Checks that `samples` has `inputs` columns of finite numbers.
pub fn check_samples(samples: ArrayView2<f32>, inputs: usize) -> Result<()> {
    check_size("columns (rows are samples, columns are inputs)", inputs, samples.ncols())?;
    if samples.as_slice_memory_order().is_some_and(all_finite) {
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

/// Refuses a matrix that the system would not grant, without touching any memory.
pub fn check_memory(rows: usize, columns: usize) -> Result<()> {
    let mut probe = Vec::<f32>::new();
    let granted = probe.try_reserve_exact(rows.saturating_mul(columns));
    // Or the unused allocation would be optimised away, and always succeed.
    std::hint::black_box(&probe);
    granted.map_err(|_| Error::TooLarge { rows, columns })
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
