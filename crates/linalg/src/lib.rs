//! The dense algebra that antihebb's crates share, through faer. No result depends on the number of threads.
//!
//! This crate is internal: its items may change in any release.

mod cholesky;
mod eigen;
pub mod heap;
pub mod readout;

use antihebb_rows::progress::{Cancelled, check_cancelled};
use faer::linalg::matmul::{matmul, triangular};
use faer::{Accum, MatMut, MatRef, Par};
use ndarray::{Array1, Array2, ArrayView2, ArrayViewMut2, s};
use rayon::prelude::*;

pub use cholesky::Cholesky;
pub use eigen::{symmetric_eigen, symmetric_eigenvalues};

/// Rows that are worked on at a time.
pub const BLOCK: usize = 1024;

/// Runs `work`, compiled for the best instruction set of this machine. Mark the closure, and whatever it
/// calls, `#[inline(always)]`. Rust neither fuses nor reorders floating-point operations, so every version
/// gives the same bits.
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}

/// `f32` or `f64`.
pub trait Float: ndarray::LinalgScalar {
    /// `out = a · b` on this thread. `out` must be in standard layout.
    fn multiply(out: ArrayViewMut2<Self>, a: ArrayView2<Self>, b: ArrayView2<Self>);
}

// Not generic, so that faer's kernels are compiled here once and not in every caller.
macro_rules! float {
    ($float:ty) => {
        impl Float for $float {
            fn multiply(out: ArrayViewMut2<Self>, a: ArrayView2<Self>, b: ArrayView2<Self>) {
                with_matrix(a, |a| {
                    with_matrix(b, |b| matmul(matrix_mut(out), Accum::Replace, a, b, 1.0, Par::Seq))
                });
            }
        }
    };
}
float!(f32);
float!(f64);

/// `a · b` on this thread.
pub fn product<T: Float>(a: ArrayView2<T>, b: ArrayView2<T>) -> Array2<T> {
    let mut out = Array2::zeros((a.nrows(), b.ncols()));
    T::multiply(out.view_mut(), a, b);
    out
}

fn matrix_mut<T>(array: ArrayViewMut2<T>) -> MatMut<T> {
    let (rows, columns) = array.dim();
    MatMut::from_row_major_slice_mut(
        array.into_slice().expect("the output is in standard layout"),
        rows,
        columns,
    )
}

fn with_matrix<T: Clone, R>(array: ArrayView2<T>, then: impl FnOnce(MatRef<T>) -> R) -> R {
    let (rows, columns) = array.dim();
    if let Some(values) = array.t().to_slice() {
        return then(MatRef::from_column_major_slice(values, rows, columns));
    }
    let array = array.as_standard_layout();
    then(MatRef::from_row_major_slice(array.as_slice().expect("standard layout"), rows, columns))
}

/// `XᵀX` for a matrix of `shape` whose rows `fill(row, out)` writes, without holding all of X.
pub fn gram(
    shape: (usize, usize),
    fill: &(dyn Fn(usize, &mut [f64]) + Sync),
) -> Result<Array2<f64>, Cancelled> {
    // A fixed number of parts, added in order, keeps rounding the same on any number of threads.
    let parts = if shape.1 > 2048 { 2 } else { 8 };
    let (rows, columns) = shape;
    let part = |part: usize| {
        let mut sum = Array2::zeros((columns, columns));
        let mut block = Array2::zeros((BLOCK.min(rows), columns));
        for start in (part * BLOCK..rows).step_by(parts * BLOCK) {
            check_cancelled()?;
            for (row, mut out) in (start..rows).zip(block.rows_mut()) {
                fill(row, out.as_slice_mut().expect("rows are contiguous"));
            }
            add_gram(&mut sum, block.slice(s![..BLOCK.min(rows - start), ..]));
        }
        Ok(sum)
    };
    let sums =
        (0..parts.min(rows.div_ceil(BLOCK))).into_par_iter().map(part).collect::<Result<Vec<_>, _>>()?;
    let mut total = sums
        .into_iter()
        .reduce(|total, sum| total + sum)
        .unwrap_or_else(|| Array2::zeros((columns, columns)));
    mirror(&mut total);
    Ok(total)
}

/// Adds `XᵀX` to the lower triangle of `sum`, on this thread.
pub fn add_gram(sum: &mut Array2<f64>, x: ArrayView2<f64>) {
    use triangular::BlockStructure::{Rectangular as Full, TriangularLower as Lower};
    with_matrix(x, |x| {
        triangular::matmul(
            matrix_mut(sum.view_mut()),
            Lower,
            Accum::Add,
            x.transpose(),
            Full,
            x,
            Full,
            1.0,
            Par::Seq,
        );
    });
}

/// Copies the lower triangle to the upper.
pub fn mirror(matrix: &mut Array2<f64>) {
    (0..matrix.nrows()).for_each(|i| (0..i).for_each(|j| matrix[(j, i)] = matrix[(i, j)]));
}

/// SplitMix64's output function: a fixed, random-looking number for each input.
#[inline]
pub fn scramble(input: u64) -> u64 {
    let z = input.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ z >> 31
}

/// The place of the largest of `values`, and the first of equals.
#[inline]
pub fn winner<'a, T: PartialOrd + 'a>(values: impl IntoIterator<Item = &'a T>) -> usize {
    let best = (0..).zip(values).reduce(|best, next| if next.1 > best.1 { next } else { best });
    best.map_or(0, |(place, _)| place)
}

/// The mean of `rows`, summed in double precision.
pub fn mean_row(rows: ArrayView2<f32>) -> Array1<f64> {
    let mut sum = Array1::<f64>::zeros(rows.ncols());
    rows.rows().into_iter().for_each(|row| sum.zip_mut_with(&row, |sum, &x| *sum += f64::from(x)));
    sum / rows.nrows() as f64
}
