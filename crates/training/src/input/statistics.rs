//! The scale of an input.

use antihebb_rows::statistics::median;
use ndarray::ArrayView2;

/// A principal component with less than this fraction of the variance is negligible.
pub(crate) const NEGLIGIBLE_SHARE: f64 = 2e-3;

/// The median length of those `samples` that are not blank.
pub(crate) fn median_length(samples: ArrayView2<f32>) -> Option<f64> {
    let lengths =
        samples.outer_iter().map(|sample| sample.fold(0.0, |sum, &x| sum + f64::from(x).powi(2)).sqrt());
    median(lengths.filter(|length| *length > 0.0 && length.is_finite()))
}
