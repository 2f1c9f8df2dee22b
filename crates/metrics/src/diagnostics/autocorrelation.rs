//! How far neighbouring samples resemble each other, as the frames of a recording do.

use std::ops::Range;

use antihebb_rows::{Rows, Subset};
use ndarray::{Array2, ArrayView1, ArrayView2, Axis, s};
use rayon::prelude::*;

use crate::Result;
use crate::correlation::ranks;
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
    // Without any order, the share of the possible excess has a deviation of about 1/√n or less.
    (stays - chance) / (1.0 - chance) > f64::max(0.3, 3.0 / count.sqrt())
}

/// What is taken off each unit first, since a file that is sorted by class is no recording in time.
#[derive(Clone, Copy)]
pub(crate) enum Baseline<'a> {
    /// Its mean in each of these classes.
    Classes(&'a [usize]),
    /// Its mean between sudden steps, which stand for classes that are not known.
    Steps,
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
            Baseline::Steps if plain.slow_units() == 0 => plain,
            Baseline::Steps => {
                let segments = segments(&plain.series);
                Self::less_means(plain.series, &segments)
            }
        })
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

/// The segment of each sample, by binary segmentation at steps that are both large and sudden.
fn segments(series: &[Vec<f64>]) -> Vec<usize> {
    const MOST_STEPS: usize = 1000;
    let samples = series[0].len();
    // Row t holds the sums of the first t samples, of units with variance 1.
    let mut sums = Array2::from_shape_fn((samples + 1, series.len()), |(row, unit)| {
        row.checked_sub(1).map_or(0.0, |row| series[unit][row] * (samples as f64).sqrt())
    });
    sums.accumulate_axis_inplace(Axis(0), |before, now| *now += before);
    let mut steps = Vec::new();
    let mut open = Vec::from([Range { start: 0, end: samples }]);
    while let Some(rows) = open.pop().filter(|_| steps.len() < MOST_STEPS) {
        if let Some(step) = sudden_step(sums.view(), rows.clone()) {
            steps.push(step);
            open.extend([rows.start..step, step..rows.end]);
        }
    }
    steps.sort_unstable();
    (0..samples).map(|row| steps.partition_point(|step| *step <= row)).collect()
}

/// The row at which the mean of these `rows` changes most, if it does so at once. A slow trace gets there gradually.
fn sudden_step(sums: ArrayView2<f64>, rows: Range<usize>) -> Option<usize> {
    /// The fewest rows of a segment.
    const SHORTEST: usize = 8;
    /// The rows on each side of a step from which its size is taken.
    const EDGE: usize = 3;
    let mean = |from: usize, to: usize| (&sums.row(to) - &sums.row(from)) / (to - from) as f64;
    let (first, last) = (sums.row(rows.start), sums.row(rows.end));
    let explained = |row: usize| {
        let share = (row - rows.start) as f64 / rows.len() as f64;
        let units = sums.slice(s![row, ..]).into_iter().zip(first).zip(last);
        let squares: f64 =
            units.map(|((sum, first), last)| (sum - first - share * (last - first)).powi(2)).sum();
        squares / (share * (1.0 - share))
    };
    let candidates = rows.start + SHORTEST..(rows.end + 1).saturating_sub(SHORTEST);
    let (step, _) = candidates.map(|row| (row, explained(row))).max_by(|a, b| a.1.total_cmp(&b.1))?;
    let change = mean(step, rows.end) - mean(rows.start, step);
    let jump = mean(step, step + EDGE) - mean(step - EDGE, step);
    // Along the change, the jump must stand out from the differences of neighbours elsewhere.
    let along = |row: usize| (mean(row, row + 1) - mean(row - 1, row)).dot(&change);
    let usual = (rows.start + 1..rows.end).filter(|row| *row != step).map(|row| along(row).powi(2));
    let usual = crate::input::mean(usual)?.sqrt();
    let size = change.dot(&change);
    (jump.dot(&change) > 0.7 * size && size > usual).then_some(step)
}
