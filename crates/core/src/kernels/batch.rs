//! What the batch methods share. Work is cut into fixed blocks, so no result depends on the number of threads.

use std::ops::Range;

use antihebb_linalg::{BLOCK, gram, product};
use ndarray::parallel::prelude::*;
use ndarray::{Array1, Array2, ArrayView1, ArrayView2, ArrayViewMut2, Axis, s};

use crate::checks::{check_memory, check_training};
use crate::{Encoded, Error, Result};

/// The sum of `term` over blocks of `0..rows`.
pub(crate) fn sum_blocks(
    rows: usize,
    shape: (usize, usize),
    term: impl Fn(Range<usize>) -> Array2<f64> + Sync,
) -> Array2<f64> {
    const PARTS: usize = 8;
    let part = |part: usize| {
        let blocks = (part * BLOCK..rows).step_by(PARTS * BLOCK);
        blocks.map(|start| term(start..rows.min(start + BLOCK))).reduce(|sum, term| sum + term)
    };
    let parts: Vec<_> = (0..PARTS).into_par_iter().map(part).collect();
    parts.into_iter().flatten().reduce(|sum, part| sum + part).unwrap_or_else(|| Array2::zeros(shape))
}

/// Has `fill` write each block of the rows of `out`, and returns its answers in order.
pub(crate) fn map_blocks<T: Send>(
    out: &mut Array2<f32>,
    fill: impl Fn(Range<usize>, ArrayViewMut2<f32>) -> T + Sync,
) -> Vec<T> {
    let blocks = out.axis_chunks_iter_mut(Axis(0), BLOCK).into_par_iter().enumerate();
    blocks.map(|(index, block)| fill(index * BLOCK..index * BLOCK + block.nrows(), block)).collect()
}

/// `(samples − mean) · filtersᵀ`, in double precision since whitening filters cancel large terms.
pub(crate) fn project_rows(
    samples: ArrayView2<f32>,
    mean: ArrayView1<f64>,
    filters: ArrayView2<f64>,
) -> Result<Array2<f32>> {
    let mut out = Array2::zeros((samples.nrows(), filters.nrows()));
    map_blocks(&mut out, |rows, mut out| {
        let centred = samples.slice(s![rows, ..]).as_standard_layout().mapv(f64::from) - mean;
        out.zip_mut_with(&product(centred.view(), filters.t()), |out, &value| *out = value as f32);
    });
    Ok(Encoded::direct(out).checked()?.codes)
}

pub(crate) fn symmetric_eigen(matrix: ArrayView2<f64>) -> Result<(Array1<f64>, Array2<f64>)> {
    antihebb_linalg::symmetric_eigen(matrix)?
        .ok_or(Error::Degenerate("an eigendecomposition failed: scale the input toward 1"))
}

/// The exact principal components of a data set, as many as its numerical rank.
#[derive(Clone, Debug, PartialEq)]
pub struct Principal {
    /// The mean sample.
    pub mean: Array1<f64>,
    /// The eigenvalues of the covariance, from the largest.
    pub variances: Array1<f64>,
    /// The eigenvectors of the covariance, as rows.
    pub axes: Array2<f64>,
}

impl Principal {
    /// Computes the components of `samples x inputs`. Directions with under 1e-12 of the largest variance are
    /// rounding, and are left out.
    pub fn of(samples: ArrayView2<f32>) -> Result<Self> {
        check_training(samples)?;
        check_memory(samples.ncols(), samples.ncols().saturating_mul(8))?;
        let mean = antihebb_linalg::mean_row(samples);
        let scatter = gram(samples.dim(), &|row, out| {
            ndarray::azip!((out in out, &x in samples.row(row), mean in &mean) *out = f64::from(x) - mean);
        })?;
        let (variances, axes) = symmetric_eigen((scatter / samples.nrows() as f64).view())?;
        // Rounding the input to f32 leaves about 1e-15 of its mean square in a direction that should have none.
        let floor = (1e-12 * variances[0]).max(1e-14 * mean.dot(&mean) / mean.len() as f64);
        match variances.iter().filter(|variance| **variance > floor).count() {
            0 => Err(Error::Degenerate("the input does not vary: give more than one sample, not all alike")),
            rank => Ok(Self {
                mean,
                variances: variances.slice_move(s![..rank]),
                axes: axes.t().slice(s![..rank, ..]).to_owned(),
            }),
        }
    }
}
