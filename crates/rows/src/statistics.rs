//! Means and medians that never skip a value.

use ndarray::ArrayView2;

/// Returns the mean of `values`, summed in order, or NaN if there are none.
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// Returns the median of `values`, or `None` if there are none or any is not finite.
pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<_> =
        values.into_iter().map(|value| value.is_finite().then_some(value)).collect::<Option<_>>()?;
    values.sort_by(f64::total_cmp);
    Some((values.get(values.len() / 2)? + values[(values.len() - 1) / 2]) / 2.0)
}

/// Returns the median, over the rows of `samples`, of the largest magnitude in a row.
pub fn median_peak(samples: ArrayView2<f32>) -> Option<f64> {
    median(samples.rows().into_iter().map(|sample| sample.fold(0.0, |peak: f64, x| peak.max(x.abs().into()))))
}
