//! Linear and rank correlation.

use antihebb_linalg::{BLOCK, gram, product};
use ndarray::parallel::prelude::*;
use ndarray::{Array2, ArrayView2, Axis};
use serde::Serialize;

use crate::error::check_size;
use crate::input::{check, check_pairs, mean};
use crate::{Real, Result};

/// Maps each unit's range onto an interval of length 1 around its mean, so that no scale overflows.
#[derive(Clone, Debug)]
pub(crate) struct Centring {
    pub(crate) means: Vec<f64>,
    /// One over the range; 0 for a constant unit.
    pub(crate) gains: Vec<f64>,
}

impl Centring {
    pub(crate) fn of<T: Real>(codes: ArrayView2<T>) -> Self {
        let [mut means, mut lows, mut highs] =
            [0.0, f64::INFINITY, f64::NEG_INFINITY].map(|start| vec![start; codes.ncols()]);
        let share = 1.0 / codes.nrows() as f64;
        for code in codes.rows() {
            let code = code.as_standard_layout();
            let units = means.iter_mut().zip(&mut lows).zip(&mut highs);
            for (((mean, low), high), value) in units.zip(code.as_slice().expect("standard layout")) {
                let value = value.widen();
                *mean += share * value;
                (*low, *high) =
                    (if value < *low { value } else { *low }, if value > *high { value } else { *high });
            }
        }
        let gain = |low: f64, high: f64| Some(0.5 / (0.5 * high - 0.5 * low)).filter(|gain| gain.is_finite());
        let gains = lows.into_iter().zip(highs).map(|(low, high)| gain(low, high).unwrap_or(0.0)).collect();
        Self { means, gains }
    }

    pub(crate) fn apply<T: Real>(&self, code: ndarray::ArrayView1<T>, out: &mut [f64]) {
        let cells = out.iter_mut().zip(&self.means).zip(&self.gains);
        let centre = |(((out, mean), gain), &value): (((&mut f64, &f64), &f64), &T)| {
            *out = (value.into() - mean) * gain
        };
        // A slice vectorises.
        match code.to_slice() {
            Some(code) => cells.zip(code).for_each(centre),
            None => cells.zip(code).for_each(centre),
        }
    }

    /// The mapped `codes` times `weights`.
    pub(crate) fn project<T: Real>(&self, codes: ArrayView2<T>, weights: ArrayView2<f64>) -> Array2<f64> {
        let (mut scores, weights) =
            (Array2::zeros((codes.nrows(), weights.ncols())), weights.as_standard_layout());
        let blocks = scores.axis_chunks_iter_mut(Axis(0), BLOCK).into_par_iter();
        blocks.zip(codes.axis_chunks_iter(Axis(0), BLOCK)).for_each(|(mut scores, codes)| {
            let mut centred = Array2::zeros(codes.dim());
            for (code, mut out) in codes.rows().into_iter().zip(centred.rows_mut()) {
                self.apply(code, out.as_slice_mut().expect("rows are contiguous"));
            }
            scores.assign(&product(centred.view(), weights.view()));
        });
        scores
    }
}

/// Pearson's correlation `cov(a, b)/(σ_a·σ_b)` of every pair of units: `units x units`.
///
/// It is undefined for a constant unit.
pub fn correlation_matrix<T: Real>(codes: ArrayView2<T>) -> Result<Array2<Option<f64>>> {
    check(codes, 2)?;
    check_pairs(codes.ncols())?;
    let centring = Centring::of(codes);
    let scatter = gram(codes.dim(), &|row, out| centring.apply(codes.row(row), out));
    Ok(Array2::from_shape_fn(scatter.dim(), |(i, j)| {
        let scale = (scatter[(i, i)] * scatter[(j, j)]).sqrt();
        (scale > 0.0).then(|| (scatter[(i, j)] / scale).clamp(-1.0, 1.0))
    }))
}

/// The mean magnitude of the correlation over distinct pairs of units that vary.
pub fn mean_absolute_correlation<T: Real>(codes: ArrayView2<T>) -> Result<Option<f64>> {
    Ok(PairCorrelations::of(correlation_matrix(codes)?.view()).mean_absolute)
}

/// The correlations of distinct pairs of units that vary, in a few numbers.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PairCorrelations {
    /// The number of such pairs.
    pub pairs: usize,
    /// With their signs.
    pub mean: Option<f64>,
    /// Of their magnitudes.
    pub mean_absolute: Option<f64>,
    /// The largest magnitude.
    pub max_absolute: Option<f64>,
}

impl PairCorrelations {
    /// Of a [`correlation_matrix`].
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
    let (mut ranks, mut below) = (vec![0.0; values.len()], 0);
    for tied in order.chunk_by(|&i, &j| values[i] == values[j]) {
        tied.iter().for_each(|&index| ranks[index] = below as f64 + (tied.len() + 1) as f64 / 2.0);
        below += tied.len();
    }
    ranks
}
