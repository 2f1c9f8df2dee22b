//! What every estimate for one number of samples shares.

use statrs::function::gamma::digamma;

use super::Kraskov;

pub(super) struct Estimator {
    pub(super) k: usize,
    pub(super) algorithm: Kraskov,
    pub(super) theiler: usize,
    /// ψ(n) at index n. Index 0 repeats ψ(1), so that an empty cell adds `0·ψ` and not NaN.
    pub(super) psi: Vec<f64>,
}

impl Estimator {
    pub(super) fn new(k: usize, algorithm: Kraskov, samples: usize) -> Self {
        let mut psi = vec![digamma(1.0); samples + 1];
        let mut sum = psi[0];
        for (entry, n) in psi[2..].iter_mut().zip(1..) {
            sum += 1.0 / f64::from(n);
            *entry = sum;
        }
        Self { k, algorithm, theiler: 0, psi }
    }
}
