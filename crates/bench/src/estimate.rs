//! A measured value and its spread.

use antihebb_rows::statistics::{mean, median};
use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, StudentsT};

/// What the ends of an [`Estimate`] mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Spread {
    /// The value is the median over seeds, and the ends are the lowest and the highest.
    Range,
    /// The ends are a 95% confidence interval.
    Interval,
}

/// A value, with its spread over `n` seeds or other repeats.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    /// The value itself.
    pub value: f64,
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
    /// The number of repeats.
    pub n: usize,
    /// What the ends mean.
    pub spread: Spread,
}

impl Estimate {
    /// The median and range of `values`. `None` if there are none, or if any is undefined: no seed is
    /// ever left out.
    pub fn median(values: impl IntoIterator<Item = impl Into<Option<f64>>>) -> Option<Self> {
        let values: Vec<f64> = values.into_iter().map(Into::into).collect::<Option<_>>()?;
        let low = values.iter().copied().min_by(f64::total_cmp)?;
        let high = values.iter().copied().max_by(f64::total_cmp)?;
        Some(Self { low, high, n: values.len(), value: median(values)?, spread: Spread::Range })
    }

    /// A single measurement.
    pub fn one(value: Option<f64>) -> Option<Self> {
        Self::median([value])
    }

    /// Pearson's correlation of `n` pairs, with Fisher's interval.
    pub fn correlation(value: f64, n: usize) -> Self {
        let reach = 1.959964 / (n as f64 - 3.0).max(1e-9).sqrt();
        let end = |side: f64| (value.clamp(-0.999_999, 0.999_999).atanh() + side * reach).tanh();
        Self { value, low: end(-1.0), high: end(1.0), n, spread: Spread::Interval }
    }

    /// The fraction of `outcomes` that are true, with its Clopper-Pearson interval.
    pub fn fraction(outcomes: impl IntoIterator<Item = bool>) -> Option<Self> {
        let (hits, n) = outcomes.into_iter().fold((0, 0), |(hits, n), hit| (hits + usize::from(hit), n + 1));
        let [low, high] = antihebb_metrics::binomial_interval(hits, n);
        (n > 0).then(|| Self { value: hits as f64 / n as f64, low, high, n, spread: Spread::Interval })
    }

    /// The mean, with Student's interval. `None` for under three values, which say too little of the noise.
    pub fn mean(values: &[f64]) -> Option<Self> {
        Self::mean_among(values, 1)
    }

    /// The mean, with an interval that Bonferroni's correction widens for so many `comparisons`.
    pub fn mean_among(values: &[f64], comparisons: usize) -> Option<Self> {
        if values.len() < 3 {
            return None;
        }
        let errors = [ErrorVariance::of_mean(values)];
        Self::with_interval(mean(values.iter().copied()), values.len(), &errors, 0.05 / comparisons as f64)
    }

    /// `value` with the Welch-Satterthwaite 95% interval of independent `errors`.
    pub fn with_errors(value: f64, n: usize, errors: &[ErrorVariance]) -> Option<Self> {
        Self::with_interval(value, n, errors, 0.05)
    }

    /// The interval misses the true value with the probability `risk`.
    fn with_interval(value: f64, n: usize, errors: &[ErrorVariance], risk: f64) -> Option<Self> {
        let variance: f64 = errors.iter().map(|error| error.variance).sum();
        let reach = if variance == 0.0 {
            0.0
        } else {
            let weighted: f64 = errors.iter().map(|error| error.variance.powi(2) / error.freedom).sum();
            let student = StudentsT::new(0.0, 1.0, variance.powi(2) / weighted).ok()?;
            student.inverse_cdf(1.0 - risk / 2.0) * variance.sqrt()
        };
        let estimate = Self { value, low: value - reach, high: value + reach, n, spread: Spread::Interval };
        estimate.high.is_finite().then_some(estimate)
    }
}

/// The variance of one source of error in an estimate, with its degrees of freedom.
#[derive(Clone, Copy, Debug)]
pub struct ErrorVariance {
    variance: f64,
    freedom: f64,
}

impl ErrorVariance {
    /// The error of the mean of `sample`. A single value is taken to be exact.
    pub fn of_mean(sample: &[f64]) -> Self {
        Self::of_mean_with(sample_variance(sample), sample.len())
    }

    /// The error of the mean of `count` values, whose sample variance is `variance`.
    pub fn of_mean_with(variance: f64, count: usize) -> Self {
        Self { variance: variance / count as f64, freedom: count.saturating_sub(1).max(1) as f64 }
    }

    /// The error of a single value that varies as those of `sample` do.
    pub fn of_one_like(sample: &[f64]) -> Self {
        Self { variance: sample_variance(sample), ..Self::of_mean(sample) }
    }
}

/// The unbiased variance, or 0 for a single value.
pub fn sample_variance(sample: &[f64]) -> f64 {
    let centre = mean(sample.iter().copied());
    let squares: f64 = sample.iter().map(|value| (value - centre).powi(2)).sum();
    squares / sample.len().saturating_sub(1).max(1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_ends(estimate: Option<Estimate>, low: f64, high: f64) {
        let estimate = estimate.unwrap();
        assert!((estimate.low - low).abs() < 1e-4 && (estimate.high - high).abs() < 1e-4, "{estimate:?}");
    }

    #[test]
    fn a_median_needs_every_seed() {
        assert_eq!(median([4.0, 1.0, 2.0, 9.0]), Some(3.0));
        assert_eq!(median([1.0, f64::NAN]), None);
        assert_eq!(Estimate::median([Some(1.0), None]), None);
    }

    #[test]
    fn intervals_agree_with_scipy() {
        // binomtest(k, 30).proportion_ci()
        assert_ends(Estimate::fraction((0..30).map(|trial| trial < 27)), 0.734712, 0.978883);
        assert_ends(Estimate::fraction([true; 30]), 0.884297, 1.0);
        // pearsonr(x, y).confidence_interval(), for 19 pairs with r = 0.5
        assert_ends(Some(Estimate::correlation(0.5, 19)), 0.059246, 0.777614);
        // ttest_ind(a, b, equal_var=False).confidence_interval()
        let errors = [&[1.0, 2.0, 3.0][..], &[2.0, 4.0, 8.0, 10.0]].map(ErrorVariance::of_mean);
        assert_ends(Estimate::with_errors(-4.0, 3, &errors), -9.574312, 1.574312);
        // ttest_1samp([2, 4, 8, 10], 0).confidence_interval(1 - 0.05 / 4)
        assert_ends(Estimate::mean_among(&[2.0, 4.0, 8.0, 10.0], 4), -3.844306, 15.844306);
        // t.interval(0.95, 2, loc=5, scale=1)
        let one = ErrorVariance::of_one_like(&[1.0, 2.0, 3.0]);
        assert_ends(Estimate::with_errors(5.0, 1, &[one]), 0.697347, 9.302653);
    }
}
