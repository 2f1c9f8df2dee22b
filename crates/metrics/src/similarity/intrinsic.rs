//! The dimension of the manifold on which samples lie, from each one's two nearest neighbours.

use ndarray::ArrayView2;

/// The share of the largest ratios whose size is not used, since outliers and edges cause them.
const CENSORED: f64 = 0.1;

/// Fewer distinct samples give no estimate.
const FEWEST: usize = 20;

/// Squared distances that differ by less than this fraction of the squared lengths are equal.
const ROUNDING: f64 = 1e-12;

/// Returns the TwoNN estimate for samples with this `gram` matrix, and the number of distinct samples; or why there is
/// none.
///
/// On a manifold of dimension d, the logarithm of the ratio of the second distance to the first is exponential with
/// rate d. The estimate is that rate by maximum likelihood, with the largest ratios censored.
pub(crate) fn two_nearest_neighbours(gram: ArrayView2<f64>) -> Result<(f64, usize), &'static str> {
    let lengths = gram.diag().to_vec();
    let distance = |row: usize, other: usize| lengths[row] + lengths[other] - 2.0 * gram[(row, other)];
    let is_copy =
        |row: usize, other: usize| distance(row, other) <= ROUNDING * (lengths[row] + lengths[other]);
    let distinct =
        Vec::from_iter((0..gram.nrows()).filter(|&row| !(0..row).any(|other| is_copy(row, other))));
    if distinct.len() < FEWEST {
        return Err("there are too few distinct samples");
    }
    let log_ratio = |&row: &usize| {
        let mut nearest = [f64::INFINITY; 2];
        for &other in distinct.iter().filter(|other| **other != row) {
            let own = distance(row, other);
            nearest = [nearest[0].min(own), nearest[1].min(nearest[0].max(own))];
        }
        0.5 * (nearest[1] / nearest[0]).ln()
    };
    let mut logs = Vec::from_iter(distinct.iter().map(log_ratio));
    logs.sort_by(f64::total_cmp);
    let censored = (CENSORED * logs.len() as f64) as usize;
    // Equal distances give 0. Distances that merely concentrate, as in a thousand dimensions, give 1e-4.
    if logs[censored] < 1e-6 {
        return Err("many distances are equal, as on a grid or in a binary code");
    }
    let kept = &logs[..logs.len() - censored];
    let exposure = kept.iter().sum::<f64>() + censored as f64 * kept[kept.len() - 1];
    Ok(((kept.len() - 1) as f64 / exposure, distinct.len()))
}
