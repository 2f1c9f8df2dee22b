//! Dense algebra in `f64`, through faer. Results do not depend on the number of threads.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par, Side};
use ndarray::{Array1, Array2, ArrayView2, s};
use rayon::prelude::*;

use crate::{Error, Result};

/// Rows that are widened to `f64` at a time.
pub(crate) const BLOCK: usize = 1024;

/// `a · b` on this thread.
pub(crate) fn product(a: ArrayView2<f64>, b: ArrayView2<f64>) -> Array2<f64> {
    let mut out = Array2::zeros((a.nrows(), b.ncols()));
    add_product(&mut out, a, b);
    out
}

fn add_product(out: &mut Array2<f64>, a: ArrayView2<f64>, b: ArrayView2<f64>) {
    let (rows, columns) = out.dim();
    let out =
        MatMut::from_row_major_slice_mut(out.as_slice_mut().expect("made in this module"), rows, columns);
    with_matrix(a, |a| with_matrix(b, |b| matmul(out, Accum::Add, a, b, 1.0, Par::Seq)));
}

fn with_matrix<R>(array: ArrayView2<f64>, then: impl FnOnce(MatRef<f64>) -> R) -> R {
    let (rows, columns) = array.dim();
    if let Some(values) = array.t().to_slice() {
        return then(MatRef::from_column_major_slice(values, rows, columns));
    }
    let array = array.as_standard_layout();
    then(MatRef::from_row_major_slice(array.as_slice().expect("standard layout"), rows, columns))
}

/// `XᵀX` for a matrix of `shape` whose rows `fill(row, out)` writes, without holding all of X.
pub(crate) fn gram(shape: (usize, usize), fill: impl Fn(usize, &mut [f64]) + Sync) -> Array2<f64> {
    // A fixed number of parts, added in order, keeps rounding the same on any number of threads.
    let parts = if shape.1 > 2048 { 2 } else { 8 };
    let (rows, columns) = shape;
    let part = |part: usize| {
        let (mut sum, mut block) =
            (Array2::zeros((columns, columns)), Array2::zeros((BLOCK.min(rows), columns)));
        for start in (part * BLOCK..rows).step_by(parts * BLOCK) {
            for (row, mut out) in (start..rows).zip(block.rows_mut()) {
                fill(row, out.as_slice_mut().expect("rows are contiguous"));
            }
            let block = block.slice(s![..BLOCK.min(rows - start), ..]);
            add_product(&mut sum, block.t(), block);
        }
        sum
    };
    let sums: Vec<_> = (0..parts.min(rows.div_ceil(BLOCK))).into_par_iter().map(part).collect();
    sums.into_iter().reduce(|total, sum| total + sum).unwrap_or_else(|| Array2::zeros((columns, columns)))
}

/// Eigenvalues of a symmetric matrix from the largest down, and the eigenvectors as columns.
pub(crate) fn symmetric_eigen(matrix: ArrayView2<f64>) -> Result<(Array1<f64>, Array2<f64>)> {
    let eigen = with_matrix(matrix, |matrix| matrix.self_adjoint_eigen(Side::Lower))
        .map_err(|_| Error::Invalid("the eigendecomposition did not converge: rescale the units".into()))?;
    let size = matrix.nrows();
    let values = Array1::from_shape_fn(size, |index| eigen.S()[size - 1 - index]);
    Ok((values, Array2::from_shape_fn((size, size), |(row, index)| eigen.U()[(row, size - 1 - index)])))
}
