//! The one exact decomposition, through faer or, with the feature `lapack`, through the system's LAPACK.

use std::sync::mpsc;
use std::time::Duration;

use antihebb_rows::progress::{self, Cancelled};
use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};
use faer::{Mat, Par};
use ndarray::{Array1, Array2, ArrayView2};

type Eigen = (Array1<f64>, Array2<f64>);
type Route = fn(Array2<f64>) -> Option<Eigen>;

/// Eigenvalues of a symmetric matrix from the largest down, and the eigenvectors as columns, each with its largest
/// entry positive. `None` if the matrix is not finite or the iteration fails.
pub fn symmetric_eigen(matrix: ArrayView2<f64>) -> Result<Option<Eigen>, Cancelled> {
    #[cfg(feature = "lapack")]
    return ordered(matrix, through_lapack);
    #[cfg(not(feature = "lapack"))]
    ordered(matrix, through_faer)
}

/// Eigenvalues of a symmetric matrix from the largest down, in about a third of the time that the eigenvectors take too.
/// Only the lower triangle is read. `None` if the matrix is not finite or the iteration fails.
pub fn symmetric_eigenvalues(matrix: Array2<f64>) -> Result<Option<Array1<f64>>, Cancelled> {
    if matrix.iter().any(|entry| !entry.is_finite()) {
        return Ok(None);
    }
    let peak = matrix.fold(f64::MIN_POSITIVE, |peak, entry| entry.abs().max(peak));
    let rising = cancellable(values_through_faer, matrix / peak)?;
    Ok(rising.map(|(values, _)| values.iter().rev().map(|value| peak * value).collect()))
}

/// `route` gives the eigenvalues from the smallest up.
fn ordered(matrix: ArrayView2<f64>, route: Route) -> Result<Option<Eigen>, Cancelled> {
    if matrix.iter().any(|entry| !entry.is_finite()) {
        return Ok(None);
    }
    let size = matrix.nrows();
    let peak = matrix.fold(f64::MIN_POSITIVE, |peak, entry| entry.abs().max(peak));
    let Some((values, vectors)) = cancellable(route, &matrix / peak)? else { return Ok(None) };
    let sign = |vector: ndarray::ArrayView1<f64>| {
        vector
            .fold(0.0f64, |largest, &entry| if entry.abs() > largest.abs() { entry } else { largest })
            .signum()
    };
    let signs: Vec<_> = vectors.columns().into_iter().map(sign).collect();
    let entry = |(row, index)| signs[size - 1 - index] * vectors[(row, size - 1 - index)];
    Ok(Some((
        Array1::from_shape_fn(size, |index| peak * values[size - 1 - index]),
        Array2::from_shape_fn((size, size), entry),
    )))
}

/// A decomposition cannot be interrupted. So a long one runs on a thread of its own, which is left to finish if the work
/// is cancelled.
fn cancellable(route: Route, matrix: Array2<f64>) -> Result<Option<Eigen>, Cancelled> {
    if matrix.nrows() < 500 || progress::installed().is_none() {
        return Ok(route(matrix));
    }
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || sender.send(route(matrix)).is_ok());
    loop {
        match receiver.recv_timeout(Duration::from_millis(50)) {
            Err(mpsc::RecvTimeoutError::Timeout) => progress::check_cancelled()?,
            received => return Ok(received.ok().flatten()),
        }
    }
}

#[cfg(any(test, not(feature = "lapack")))]
fn through_faer(matrix: Array2<f64>) -> Option<Eigen> {
    faer_eigen(matrix, ComputeEigenvectors::Yes)
}

fn values_through_faer(matrix: Array2<f64>) -> Option<Eigen> {
    faer_eigen(matrix, ComputeEigenvectors::No)
}

/// The array of eigenvectors is empty unless they are `wanted`.
fn faer_eigen(matrix: Array2<f64>, wanted: ComputeEigenvectors) -> Option<Eigen> {
    let size = matrix.nrows();
    let has_vectors = wanted == ComputeEigenvectors::Yes;
    let side = if has_vectors { size } else { 0 };
    let mut values = Diag::zeros(size);
    let mut vectors = Mat::zeros(side, side);
    let memory =
        &mut MemBuffer::new(self_adjoint_evd_scratch::<f64>(size, wanted, Par::Seq, Default::default()));
    crate::with_matrix(matrix.view(), |matrix| {
        self_adjoint_evd(
            matrix,
            values.as_mut(),
            has_vectors.then(|| vectors.as_mut()),
            Par::Seq,
            MemStack::new(memory),
            Default::default(),
        )
    })
    .ok()?;
    Some((
        Array1::from_shape_fn(size, |index| values[index]),
        Array2::from_shape_fn((side, side), |place| vectors[place]),
    ))
}

#[cfg(feature = "lapack")]
fn through_lapack(matrix: Array2<f64>) -> Option<Eigen> {
    use ndarray_linalg::{Eigh, UPLO};
    matrix.eigh(UPLO::Lower).ok()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    #[test]
    fn the_second_difference_has_its_closed_form() {
        let matrix = Array2::from_shape_fn((40, 40), |(i, j)| [2.0, -1.0, 0.0][i.abs_diff(j).min(2)]);
        let (values, vectors) = symmetric_eigen(matrix.view()).unwrap().unwrap();
        for (index, value) in values.iter().enumerate() {
            assert!((value - 2.0 - 2.0 * (PI * (index + 1) as f64 / 41.0).cos()).abs() < 1e-12);
        }
        assert!((matrix.dot(&vectors) - &vectors * &values).iter().all(|error| error.abs() < 1e-12));
        let alone = symmetric_eigenvalues(matrix.clone()).unwrap().unwrap();
        assert!((alone - &values).iter().all(|error| error.abs() < 1e-12));
        assert_eq!(symmetric_eigen((matrix * f64::NAN).view()), Ok(None));
    }

    #[cfg(feature = "lapack")]
    #[test]
    fn both_routes_agree() {
        for size in [1, 2, 7, 64, 288] {
            let factor =
                Array2::from_shape_fn((size, size), |(i, j)| ((1 + i * size + j).pow(2) as f64).sin());
            let matrix = &factor + &factor.t();
            let [a, b] =
                [through_faer, through_lapack].map(|route| ordered(matrix.view(), route).unwrap().unwrap());
            assert!((a.0 - b.0).iter().chain(&(a.1 - b.1)).all(|error| error.abs() < 1e-9), "{size}");
        }
    }
}
