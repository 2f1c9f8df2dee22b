//! The information that a Gaussian copula holds, which can be estimated in many dimensions.

use antihebb_linalg::{product, symmetric_eigen};
use ndarray::{Array2, ArrayView2, Axis, s};
use statrs::distribution::{ContinuousCDF, Normal};
use statrs::function::gamma::digamma;

use crate::Result;
use crate::codes::correlation::ranks;
use crate::error::{check_enough, not_decomposed};

/// The mutual information in nats between the `first` columns and the others, if their normal scores were jointly
/// Gaussian. That is a lower bound for continuous variables. It is infinite if one side determines a part of the other.
pub(crate) fn gaussian_copula(columns: ArrayView2<f64>, first: usize) -> Result<f64> {
    let count = columns.nrows();
    check_enough("independent samples (two for each column)", 2 * columns.ncols() + 1, count)?;
    let mut scores = Array2::zeros(columns.dim());
    for (column, mut out) in columns.columns().into_iter().zip(scores.columns_mut()) {
        for (score, rank) in out.iter_mut().zip(ranks(&column.to_vec())) {
            *score = Normal::standard().inverse_cdf(rank / (count + 1) as f64);
        }
    }
    scores -= &scores.mean_axis(Axis(0)).expect("there are samples");
    let covariance = product(scores.t(), scores.view()) / (count - 1) as f64;
    let x = whitening(covariance.slice(s![..first, ..first]))?;
    let y = whitening(covariance.slice(s![first.., first..]))?;
    if x.ncols() == 0 || y.ncols() == 0 {
        return Ok(0.0);
    }
    let cross = product(product(x.t(), covariance.slice(s![..first, first..])).view(), y.view());
    // The squares of the canonical correlations.
    let (squares, _) =
        symmetric_eigen(product(cross.view(), cross.t()).view())?.ok_or_else(not_decomposed)?;
    if squares[0] > 1.0 - 1e-9 {
        return Ok(f64::INFINITY);
    }
    // The bias of the logarithm of a Wishart matrix's determinant, but for a part that cancels.
    let bias = |dimensions: usize| (1..=dimensions).map(|i| digamma((count - i) as f64 / 2.0)).sum::<f64>();
    let plain = -0.5 * squares.iter().map(|square| (1.0 - square).ln()).sum::<f64>();
    Ok(plain - 0.5 * (bias(x.ncols()) + bias(y.ncols()) - bias(x.ncols() + y.ncols())))
}

/// A matrix whose columns give uncorrelated variables of variance 1, one for each direction that varies.
fn whitening(covariance: ArrayView2<f64>) -> Result<Array2<f64>> {
    let (variances, axes) = symmetric_eigen(covariance)?.ok_or_else(not_decomposed)?;
    let rank = variances.iter().filter(|variance| **variance > 1e-10).count();
    Ok(&axes.slice(s![.., ..rank]) / &variances.slice(s![..rank]).sqrt())
}
