//! Linear and rank correlation.

use ndarray::{Array2, ArrayView2};
use serde::Serialize;

use crate::error::{check_enough, check_size};
use crate::input::{check, mean};
use crate::{AccumulatorParams, Real, Result};

/// Pearson's correlation `cov(a, b)/(σ_a·σ_b)` of every pair of units: `units x units`.
///
/// It is undefined for a constant unit.
pub fn correlation_matrix<T: Real>(codes: ArrayView2<T>) -> Result<Array2<Option<f64>>> {
    check_enough("samples", 2, codes.nrows())?;
    AccumulatorParams::default().with_pairs(true).measure_array(codes)?.correlation_matrix()
}

/// The mean magnitude of the correlation over distinct pairs of units that vary.
pub fn mean_absolute_correlation<T: Real>(codes: ArrayView2<T>) -> Result<Option<f64>> {
    Ok(PairCorrelations::of(correlation_matrix(codes)?.view()).mean_absolute)
}

/// The correlations of distinct pairs of units that vary, in a few numbers.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct PairCorrelations {
    /// The number of such pairs.
    pub pairs: usize,
    /// The mean correlation, with its sign.
    pub mean: Option<f64>,
    /// The mean magnitude of the correlations.
    pub mean_absolute: Option<f64>,
    /// The largest magnitude.
    pub max_absolute: Option<f64>,
}

impl PairCorrelations {
    /// Summarises the pairs of a [`correlation_matrix`].
    pub fn of(matrix: ArrayView2<Option<f64>>) -> Self {
        let pairs = || matrix.indexed_iter().filter(|((i, j), _)| i < j).filter_map(|(_, r)| *r);
        let magnitudes = || pairs().map(f64::abs);
        Self {
            pairs: pairs().count(),
            mean: mean(pairs()),
            mean_absolute: mean(magnitudes()),
            max_absolute: magnitudes().reduce(f64::max),
        }
    }
}

/// Pearson's correlation of two series. It is undefined if either is constant.
pub fn pearson(a: &[f64], b: &[f64]) -> Result<Option<f64>> {
    Ok(correlation_matrix(side_by_side(a, b)?.view())?[(0, 1)])
}

/// Spearman's correlation: Pearson's on the ranks, where tied values share their mean rank.
pub fn spearman(a: &[f64], b: &[f64]) -> Result<Option<f64>> {
    check(side_by_side(a, b)?.view(), 2)?;
    pearson(&ranks(a), &ranks(b))
}

fn side_by_side(a: &[f64], b: &[f64]) -> Result<Array2<f64>> {
    check_size("values in the second series", a.len(), b.len())?;
    Ok(Array2::from_shape_fn((a.len(), 2), |(row, series)| [a, b][series][row]))
}

pub(crate) fn ranks(values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_unstable_by(|&i, &j| values[i].total_cmp(&values[j]));
    let mut ranks = vec![0.0; values.len()];
    let mut below = 0;
    for tied in order.chunk_by(|&i, &j| values[i] == values[j]) {
        tied.iter().for_each(|&index| ranks[index] = below as f64 + (tied.len() + 1) as f64 / 2.0);
        below += tied.len();
    }
    ranks
}
