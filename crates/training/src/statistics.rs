//! Means and medians.

use ndarray::ArrayView2;

/// A principal component with less than this share of the variance is negligible.
pub(crate) const NEGLIGIBLE_SHARE: f64 = 2e-3;

/// NaN if there are no values.
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// The median. `None` if there are no values, or if any is not finite: none is ever left out.
pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<_> =
        values.into_iter().map(|value| value.is_finite().then_some(value)).collect::<Option<_>>()?;
    values.sort_by(f64::total_cmp);
    Some((values.get(values.len() / 2)? + values[(values.len() - 1) / 2]) / 2.0)
}

/// The median over `samples` of their largest magnitude.
pub fn median_peak(samples: ArrayView2<f32>) -> Option<f64> {
    median(samples.rows().into_iter().map(|sample| sample.fold(0.0, |peak: f64, x| peak.max(x.abs().into()))))
}

/// The median length of those `samples` that are not blank.
pub(crate) fn median_length(samples: ArrayView2<f32>) -> Option<f64> {
    let lengths =
        samples.outer_iter().map(|sample| sample.fold(0.0, |sum, &x| sum + f64::from(x).powi(2)).sqrt());
    median(lengths.filter(|length| *length > 0.0 && length.is_finite()))
}
