//! What the measures take, and the result that several of them share.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::ops::Range;

use antihebb_linalg::scramble;
use antihebb_rows::{Block, Hint, Rows, each_tile, rows_in, with_block};
use ndarray::{Array2, ArrayView1, ArrayView2, s};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use serde::Serialize;

use crate::error::{check_enough, refuse};
use crate::{Error, Result};

/// A number that `f64` holds exactly: `f32`, `f64`, and integers of up to 32 bits.
pub trait Real: Copy + Into<f64> + Send + Sync {
    /// Converts the number to an `f64`.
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

/// Checks that a `block` that starts at row `first` is finite.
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

    fn is_in_memory(&self) -> bool {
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

/// Some `columns` of all rows of `codes`.
pub(crate) fn columns_of(codes: &dyn Rows, columns: &[usize]) -> Result<Array2<f64>> {
    let (rows, units) = codes.dim();
    let mut all = Vec::with_capacity(rows * columns.len());
    let select = |_, block: Block| {
        let mut part = Vec::with_capacity(block.dim().0 * columns.len());
        with_block!(block, values => for row in values.rows() {
            part.extend(columns.iter().map(|&column| row[column].widen()));
        });
        Ok::<_, Error>(part)
    };
    each_tile(codes, rows_in(1 << 17, units), select, |part| {
        all.extend(part);
        Ok(())
    })?;
    Ok(Array2::from_shape_vec((rows, columns.len()), all).expect("whole rows"))
}

/// A generator for one `purpose`, so that a new draw in one place moves no other.
pub(crate) fn generator(seed: u64, purpose: &str) -> ChaCha8Rng {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream(purpose.bytes().fold(0, |hash, byte| scramble(hash ^ u64::from(byte))));
    rng
}

/// At most `count` of the numbers below `all`, drawn at random, in rising order.
pub(crate) fn random_subset(all: usize, count: usize, rng: &mut ChaCha8Rng) -> Vec<usize> {
    let mut chosen = rand::seq::index::sample(rng, all, count.min(all)).into_vec();
    chosen.sort_unstable();
    chosen
}

/// Numbers the distinct `values` from 0 in the order in which they first occur, so that their names do not matter.
pub(crate) fn numbered<T: Hash + Eq>(values: impl IntoIterator<Item = T>) -> Vec<usize> {
    let mut numbers = HashMap::new();
    let number = |value| {
        let next = numbers.len();
        *numbers.entry(value).or_insert(next)
    };
    values.into_iter().map(number).collect()
}

/// The distinct `values`. Unlike `collect`, it allocates nothing for each of many values that repeat.
pub(crate) fn distinct<T: Hash + Eq>(values: impl IntoIterator<Item = T>) -> HashSet<T> {
    let mut seen = HashSet::new();
    for value in values {
        seen.insert(value);
    }
    seen
}

/// How often each number from 0 to the largest occurs.
pub(crate) fn counts(numbers: &[usize]) -> Vec<usize> {
    let mut counts = vec![0; numbers.iter().max().map_or(0, |largest| largest + 1)];
    for &number in numbers {
        counts[number] += 1;
    }
    counts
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

/// Refuses a number of units whose pairs would not fit in memory.
pub(crate) fn check_pairs(units: usize) -> Result<()> {
    const MOST: usize = 16_384;
    if units <= MOST {
        return Ok(());
    }
    let size = 8.0 * (units as f64).powi(2) / f64::from(1 << 30);
    refuse(
        format!(
            "a matrix for every pair of {units} units would take {size:.0} GiB, and the limit is {MOST} units"
        ),
        Hint::FewerUnits,
    )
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
