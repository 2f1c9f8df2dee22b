//! How far neighbouring samples resemble each other, as the frames of a recording do.

use antihebb_rows::{Description, Rows, Subset};
use ndarray::{ArrayView1, Axis};
use rayon::prelude::*;

use super::segmentation::Segmentation;
use crate::Result;
use crate::codes::correlation::ranks;
use crate::input::{columns_of, counts, generator, mean, numbered, random_subset, variance};

/// The most units that are looked at, drawn at random.
const UNITS: usize = 64;

/// The most samples that are looked at, from the first.
const SAMPLES: usize = 20_000;

/// A unit is slow if a sample correlates with the next by more than this.
const SLOW: f64 = 0.5;

/// Whether equal `labels` follow each other far more often than by chance.
pub(crate) fn are_in_runs(labels: &[usize]) -> bool {
    let count = labels.len() as f64;
    let sizes = counts(&numbered(labels));
    let chance: f64 = sizes.iter().map(|&size| (size as f64 / count).powi(2)).sum();
    let stays = mean(labels.windows(2).map(|pair| f64::from(pair[0] == pair[1]))).unwrap_or(0.0);
    // Without any order, the fraction of the possible excess has a deviation of about 1/√n or less.
    (stays - chance) / (1.0 - chance) > f64::max(0.3, 3.0 / count.sqrt())
}

/// What is taken off each unit first, since a file that is sorted by class is no recording in time.
#[derive(Clone, Copy)]
pub(crate) enum Baseline<'a> {
    /// The unit's mean in each of these classes.
    Classes(&'a [usize]),
    /// The unit's mean between sudden steps, which stand for classes that are not known.
    Steps,
    /// The unit's mean over all samples.
    Mean,
}

impl Baseline<'_> {
    /// The baseline for rows without labels. In a recording or a sequence, a step is a part of the course in time.
    pub(crate) fn of(description: &Description) -> Self {
        if description.is_ordered() { Self::Mean } else { Self::Steps }
    }
}

/// The autocorrelation of some units.
pub(crate) struct Autocorrelation {
    /// Each unit that varies, less its baseline, with a sum of squares of 1.
    series: Vec<Vec<f64>>,
}

impl Autocorrelation {
    /// Looks at the ranks of the values, so that no outlier decides.
    pub(crate) fn of(codes: &dyn Rows, baseline: Baseline, seed: u64) -> Result<Self> {
        let (rows, units) = codes.dim();
        let chosen = random_subset(units, UNITS, &mut generator(seed, "autocorrelation"));
        let seen = columns_of(&Subset::new(codes, (0..rows.min(SAMPLES)).collect()), &chosen)?;
        let ranked = seen.axis_iter(Axis(1)).into_par_iter().map(|unit| ranks(&unit.to_vec())).collect();
        let plain = Self::less_means(ranked, &vec![0; seen.nrows()]);
        Ok(match baseline {
            Baseline::Classes(labels) => Self::less_means(plain.series, &numbered(&labels[..seen.nrows()])),
            Baseline::Mean => plain,
            Baseline::Steps if plain.slow_units() == 0 => plain,
            Baseline::Steps => plain.less_steps().unwrap_or(plain),
        })
    }

    /// What is left without the means of a few segments, if that is not slow and the steps between them are sudden.
    fn less_steps(&self) -> Option<Self> {
        /// The mean autocorrelation that may be left, as within the classes of real data.
        const LEFT: f64 = 0.25;
        // A few cells' calcium events are sudden too, but there are many of them.
        let most = 8 + 4 * self.series.len();
        let mut segmentation = Segmentation::new(&self.series);
        while segmentation.steps() < most && segmentation.split() {
            // Each look takes a pass over the samples, so they get rarer.
            for _ in 0..segmentation.steps() / 8 {
                segmentation.split();
            }
            let rest = Self::less_means(self.series.clone(), &segmentation.segments());
            let left = mean(rest.series.iter().map(|unit| lagged(unit, 1))).unwrap_or(0.0);
            if rest.slow_units() == 0 && left < LEFT {
                return segmentation.is_sudden().then_some(rest);
            }
        }
        None
    }

    fn less_means(mut series: Vec<Vec<f64>>, classes: &[usize]) -> Self {
        let sizes = counts(classes);
        series.retain_mut(|values| {
            let before = dot(values, values);
            let mut sums = vec![0.0; sizes.len()];
            for (value, &class) in values.iter().zip(classes) {
                sums[class] += value;
            }
            for (value, &class) in values.iter_mut().zip(classes) {
                *value -= sums[class] / sizes[class] as f64;
            }
            let squares = dot(values, values);
            values.iter_mut().for_each(|value| *value /= squares.sqrt());
            squares > 1e-16 * before
        });
        Self { series }
    }

    fn slow(&self) -> impl Iterator<Item = &Vec<f64>> {
        self.series.iter().filter(|unit| lagged(unit, 1) > SLOW.max(4.0 / (unit.len() as f64).sqrt()))
    }

    /// The number of units whose samples clearly follow from the one before.
    pub(crate) fn slow_units(&self) -> usize {
        self.slow().count()
    }

    /// Whether a tenth of the units are slow.
    pub(crate) fn is_slow(&self) -> bool {
        self.slow_units() > 0 && 10 * self.slow_units() >= self.series.len()
    }

    /// The slow units' mean correlation of a sample with the next.
    pub(crate) fn next(&self) -> f64 {
        mean(self.slow().map(|unit| lagged(unit, 1))).unwrap_or(0.0)
    }

    /// The lag at which three quarters of the slow units have fallen under `level`. It is 1 if none is slow.
    pub(crate) fn slow_lag(&self, level: f64) -> usize {
        let mut lags: Vec<_> =
            self.slow().map(|unit| first_lag(unit.len(), |lag| lagged(unit, lag) < level)).collect();
        lags.sort_unstable();
        lags.get(3 * lags.len().saturating_sub(1) / 4).copied().unwrap_or(1)
    }

    /// The lag at which the mean over all units has fallen to a fifth of that at lag 1. It is 1 if that is within chance.
    pub(crate) fn shared_lag(&self) -> usize {
        let Some(samples) = self.series.first().map(Vec::len) else { return 1 };
        // The spread of the single products gives the standard error, however the units correlate with each other.
        let products: Vec<f64> =
            (1..samples).map(|row| self.series.iter().map(|unit| unit[row - 1] * unit[row]).sum()).collect();
        let total: f64 = products.iter().sum();
        if total <= 4.0 * (variance(&products) * products.len() as f64).sqrt() {
            return 1;
        }
        first_lag(samples, |lag| self.series.iter().map(|unit| lagged(unit, lag)).sum::<f64>() < 0.2 * total)
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    ArrayView1::from(&a[..length]).dot(&ArrayView1::from(&b[..length]))
}

fn lagged(series: &[f64], lag: usize) -> f64 {
    dot(series, &series[lag.min(series.len())..])
}

/// The first lag that `is_enough`, in steps of an eighth, up to half of the `samples`.
fn first_lag(samples: usize, is_enough: impl Fn(usize) -> bool) -> usize {
    let mut lag = 1;
    while 2 * lag < samples && !is_enough(lag) {
        lag += 1 + lag / 8;
    }
    lag
}
