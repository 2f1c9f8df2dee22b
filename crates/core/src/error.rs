//! What can go wrong, and the checks that find it.

use ndarray::ArrayView2;

use crate::GoOn;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed. Rows, columns and samples count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number is outside its range.
    #[error("{value} is out of range: give {expected}")]
    OutOfRange {
        /// The number that was given.
        value: f64,
        /// What would do.
        expected: &'static str,
    },
    /// An array does not have the size that its partner needs.
    #[error("expected {expected} {what}, found {found}")]
    Size {
        /// What was counted.
        what: &'static str,
        /// The count that would fit.
        expected: usize,
        /// The count that was given.
        found: usize,
    },
    /// There is nothing to learn from.
    #[error("the input has no samples or no columns: give at least one of each")]
    Empty,
    /// The input holds NaN or infinity.
    #[error("the input holds {value} at row {row}, column {column} (from 0): drop or fill that row")]
    NotFinite {
        /// The sample.
        row: usize,
        /// The input.
        column: usize,
        /// What stands there.
        value: f32,
    },
    /// The model takes no negative input.
    #[error(
        "this model takes no negative input, and row {row}, column {column} (from 0) holds {value}: split the input into ON and OFF channels (--on-off), or shift it"
    )]
    Negative {
        /// The sample.
        row: usize,
        /// The input.
        column: usize,
        /// What stands there.
        value: f32,
    },
    /// The data does not let the method work.
    #[error("{0}")]
    Degenerate(&'static str),
    /// Activity or weights stopped being finite.
    #[error("the network diverged by sample {sample}: lower {parameter}, or scale the input down")]
    Diverged {
        /// When learning, the samples seen so far; when encoding, the row.
        sample: u64,
        /// The parameters that govern stability.
        parameter: &'static str,
    },
    /// A matrix does not fit in memory.
    #[error("{rows} x {columns} weights need {:.1} GiB, which is not available: use fewer units", *.rows as f64 * *.columns as f64 * 4.0 / 1024f64.powi(3))]
    TooLarge {
        /// Rows asked for.
        rows: usize,
        /// Columns asked for.
        columns: usize,
    },
    /// A saved state does not belong to this model.
    #[error("the saved array `{name}` {problem}: restore it with the parameters that it was trained with")]
    State {
        /// The array's name.
        name: String,
        /// What is wrong with it.
        problem: String,
    },
    /// Bytes are not a model file that this release can open.
    #[error("{0}")]
    File(String),
    /// The caller asked for the work to end.
    #[error("the work was stopped")]
    Stopped,
    /// An error of a model defined outside this crate.
    #[error("{0}")]
    Other(String),
}

/// Tells `go_on` that `done` of `all` steps are taken, and asks whether to take more.
pub(crate) fn check_go_on(go_on: &GoOn, done: usize, all: usize) -> Result<()> {
    if go_on(done as f64 / all.max(1) as f64) { Ok(()) } else { Err(Error::Stopped) }
}

#[inline]
pub(crate) fn check_size(what: &'static str, expected: usize, found: usize) -> Result<()> {
    if expected == found { Ok(()) } else { Err(Error::Size { what, expected, found }) }
}

/// Checks that `samples` has `inputs` columns of finite numbers.
pub(crate) fn check_samples(samples: ArrayView2<f32>, inputs: usize) -> Result<()> {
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
pub(crate) fn check_training(samples: ArrayView2<f32>) -> Result<()> {
    if samples.is_empty() { Err(Error::Empty) } else { check_samples(samples, samples.ncols()) }
}

pub(crate) fn check_non_negative(samples: ArrayView2<f32>) -> Result<()> {
    if !samples.fold(false, |any, value| any | (*value < 0.0)) {
        return Ok(());
    }
    let ((row, column), &value) = samples.indexed_iter().find(|(_, value)| **value < 0.0).expect("just seen");
    Err(Error::Negative { row, column, value })
}

/// Refuses a matrix that the system would not grant, without touching any memory.
pub(crate) fn check_memory(rows: usize, columns: usize) -> Result<()> {
    let mut probe = Vec::<f32>::new();
    let granted = probe.try_reserve_exact(rows.saturating_mul(columns));
    // Or the unused allocation would be optimised away, and always succeed.
    std::hint::black_box(&probe);
    granted.map_err(|_| Error::TooLarge { rows, columns })
}

/// Has no early exit, so that it vectorises.
#[inline]
pub(crate) fn all_finite(values: &[f32]) -> bool {
    values.iter().fold(true, |finite, value| finite & value.is_finite())
}
