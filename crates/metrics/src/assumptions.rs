//! Signs that a code is not what a measure takes it for. Each sentence names the command-line flag that helps.

use std::collections::HashMap;

use antihebb_rows::internal::rows_in;
use antihebb_rows::{Rows, Subset, with_block};
use ndarray::{Array2, ArrayView2, s};
use rayon::prelude::*;

use crate::centring::Centring;
use crate::input::{Widened, columns_of, mean, variance};
use crate::{Accumulator, Real, Result};

/// The most units that a check looks at, evenly spaced, and the most samples, from the first.
const SEEN: (usize, usize) = (64, 20_000);

/// What a check looks at.
fn seen(codes: &dyn Rows) -> Result<Array2<f64>> {
    let (rows, units) = codes.dim();
    columns_of(&Subset::new(codes, (0..rows.min(SEEN.1)).collect()), units, units.div_ceil(SEEN.0).max(1))
}

/// Each row is a unit that varies, less its mean or its mean in each class.
fn centred<T: Real>(codes: ArrayView2<T>, labels: Option<&[usize]>) -> Vec<Vec<f64>> {
    let codes = codes.slice(s![..codes.nrows().min(SEEN.1), ..;codes.ncols().div_ceil(SEEN.0).max(1)]);
    let (centring, class) = (Centring::of(codes), |row: usize| labels.map_or(0, |labels| labels[row]));
    let series = |unit: usize| {
        let scaled = |value: &T| (value.widen() - centring.means[unit]) * centring.gains[unit];
        let (mut values, mut sums) =
            (codes.column(unit).iter().map(scaled).collect::<Vec<_>>(), HashMap::new());
        for (row, value) in values.iter().enumerate() {
            let (sum, count) = sums.entry(class(row)).or_insert((0.0, 0.0));
            (*sum, *count) = (*sum + value, *count + 1.0);
        }
        values
            .iter_mut()
            .enumerate()
            .for_each(|(row, value)| *value -= sums[&class(row)].0 / sums[&class(row)].1);
        values
    };
    (0..codes.ncols()).map(series).filter(|values| variance(values) > 1e-20).collect()
}

fn lagged(series: &[f64], lag: usize) -> f64 {
    let product = |other: &[f64]| series.iter().zip(other).map(|(a, b)| a * b).sum::<f64>();
    product(&series[lag.min(series.len())..]) / product(series)
}

/// How far neighbouring samples resemble each other, as the frames of a recording do.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Autocorrelation {
    /// The mean correlation of a sample with the next, in the units where that is high.
    pub next: f64,
    /// A number of samples after which it has fallen under 0.05, up to a quarter of all.
    pub window: usize,
}

impl Autocorrelation {
    /// `None` unless it is beyond 0.3 and beyond chance in a tenth of the units, and in `least` of them.
    pub fn of<T: Real>(codes: ArrayView2<T>, least: usize) -> Option<Self> {
        Self::of_series(centred(codes, None), least)
    }

    /// The same of the first rows of `codes`.
    pub fn of_rows(codes: &dyn Rows, least: usize) -> Result<Option<Self>> {
        Ok(Self::of(seen(codes)?.view(), least))
    }

    /// Of what the classes do not explain. `None` too if `labels` do not come in runs, since then no neighbour
    /// gives one away.
    pub fn within<T: Real>(codes: ArrayView2<T>, labels: &[usize]) -> Option<Self> {
        Self::within_rows(&Widened(codes), labels).ok()?
    }

    /// The same of the first rows of `codes`.
    pub fn within_rows(codes: &dyn Rows, labels: &[usize]) -> Result<Option<Self>> {
        let (count, mut sizes) = (labels.len() as f64, HashMap::new());
        labels.iter().for_each(|label| *sizes.entry(label).or_insert(0.0) += 1.0 / count);
        let chance: f64 = sizes.values().map(|share| share * share).sum();
        let stays = mean(labels.windows(2).map(|pair| f64::from(pair[0] == pair[1]))).unwrap_or(0.0);
        let are_in_runs = labels.len() == codes.dim().0 && stays - chance > 0.3 * (1.0 - chance);
        Ok(if are_in_runs { Self::of_series(centred(seen(codes)?.view(), Some(labels)), 1) } else { None })
    }

    fn of_series(mut units: Vec<Vec<f64>>, least: usize) -> Option<Self> {
        let (count, samples) = (units.len(), units.first()?.len());
        units.retain(|unit| lagged(unit, 1) > f64::max(0.3, 4.0 / (samples as f64).sqrt()));
        let at = |lag: usize| mean(units.iter().map(|unit| lagged(unit, lag)));
        let mut lags = std::iter::successors(Some(1), |lag| Some(lag + 1 + lag / 4));
        let window = lags.find(|&lag| 4 * lag >= samples || at(lag) < Some(0.05))?;
        Some(Self { next: at(1)?, window }).filter(|_| units.len() >= least.max(count / 10))
    }

    /// For mutual information.
    pub fn information_warning(&self) -> String {
        self.warning(&format!("inflates mutual information: pass --theiler {} or --null shift", self.window))
    }

    /// For correlations.
    pub fn correlation_warning(&self) -> String {
        self.warning("lets unrelated units correlate by chance: pass --null shift")
    }

    /// For cross-validation.
    pub fn leak_warning(&self) -> String {
        self.warning("leaks between random folds and inflates the accuracy: pass --blocks or --groups")
    }

    fn warning(&self, effect: &str) -> String {
        format!("the samples are autocorrelated ({:.2} from one to the next), which {effect}", self.next)
    }
}

/// A sentence if `codes` look like `units x samples`: far wider than long, or smooth along their rows.
pub fn orientation_warning<T: Real>(codes: ArrayView2<T>) -> Option<String> {
    orientation_warning_in(&Widened(codes)).ok()?
}

/// [`orientation_warning`], from a few of the rows of `codes`.
pub fn orientation_warning_in(codes: &dyn Rows) -> Result<Option<String>> {
    let (rows, columns) = codes.dim();
    // The pixels of pictures are smooth too.
    let is_picture = (1..=3).any(|channels| channels * (columns / channels).isqrt().pow(2) == columns);
    let is_wide = columns > rows && columns >= 30 && (!is_picture || columns >= 4 * rows);
    let mut is_likely = columns >= 100 && columns >= 10 * rows;
    if !is_likely && (is_wide || columns >= 200 && !is_picture) {
        let smoothness =
            |codes: Array2<f64>| mean(centred(codes.view(), None).iter().map(|unit| lagged(unit, 1)));
        let some = columns_of(&Subset::spaced(codes, SEEN.0), columns.min(SEEN.1), 1)?;
        let across = smoothness(some.reversed_axes()).unwrap_or(0.0);
        is_likely = across > if is_wide { 0.4 } else { 0.5 }
            && across > smoothness(seen(codes)?).unwrap_or(0.0) + 0.25;
    }
    Ok(is_likely.then(|| {
        format!("it has {rows} samples of {columns} units: if its rows are the units, pass --transpose")
    }))
}

/// A sentence if `codes` hold negative rates, of which `measure` takes the magnitudes.
pub fn sign_warning<T: Real>(codes: ArrayView2<T>, measure: &str) -> Option<String> {
    codes.iter().any(|rate| rate.widen() < 0.0).then(|| takes_magnitudes(measure))
}

impl Accumulator {
    /// The [`sign_warning`] of the samples so far.
    pub fn sign_warning(&self, measure: &str) -> Option<String> {
        self.columns(1).ok()?.units.iter().any(|unit| unit.low < 0.0).then(|| takes_magnitudes(measure))
    }
}

fn takes_magnitudes(measure: &str) -> String {
    format!(
        "the code is signed, and {measure} takes its magnitudes (absolute values): --signed keeps the signs"
    )
}

/// A sentence if a unit holds the labels themselves, under any numbering. Units go by their `names`, if any.
pub fn label_warning<T: Real>(codes: ArrayView2<T>, labels: &[usize], names: &[String]) -> Option<String> {
    label_warning_in(&Widened(codes), labels, names).ok()?
}

/// [`label_warning`], which reads `codes` only until every unit has differed from the labels.
pub fn label_warning_in(codes: &dyn Rows, labels: &[usize], names: &[String]) -> Result<Option<String>> {
    let ((rows, units), mut first) = (codes.dim(), 0);
    // Each with its value for each label, and its label for each value.
    let mut suspects: Vec<_> = (0..units).map(|unit| (unit, HashMap::new(), HashMap::new())).collect();
    while first < rows.min(labels.len()) && !suspects.is_empty() {
        let end = rows.min(first + rows_in(1 << 20, units));
        with_block!(codes.read(first..end)?, block => suspects.retain_mut(|(unit, values, classes)| {
            block.column(*unit).iter().zip(&labels[first..]).all(|(value, label)| {
                let value = (value.widen() + 0.0).to_bits();
                *values.entry(*label).or_insert(value) == value && *classes.entry(value).or_insert(*label) == *label
            })
        }));
        first = end;
    }
    Ok(suspects.iter().find(|(_, values, _)| (2..=labels.len() / 2).contains(&values.len())).map(|&(unit, ..)| {
        let name = names.get(unit).map_or_else(|| format!("{unit} (from 0)"), |name| format!("{name:?}"));
        format!("unit {name} equals the labels, which makes the result meaningless: leave it out with --skip-columns")
    }))
}

/// Whether many samples lie far closer to a few others than to the rest, as noisy copies do.
pub(crate) fn has_near_copies<T: Real>(codes: ArrayView2<T>) -> bool {
    const NEAREST: usize = 33;
    let codes = codes.slice(s![.., ..;codes.ncols().div_ceil(8).max(1)]);
    // Whole numbers lie on a grid, which has gaps of its own.
    if codes.nrows() < 2 * NEAREST
        || codes.ncols() < 2
        || codes.iter().all(|value| value.widen().fract() == 0.0)
    {
        return false;
    }
    let gains = Centring::of(codes).gains;
    let points = Array2::from_shape_fn(codes.dim(), |(row, unit)| codes[(row, unit)].widen() * gains[unit]);
    let has_gap = |probe: usize| {
        let (mut nearest, own) = ([f64::INFINITY; NEAREST], points.row(probe));
        for (row, point) in points.outer_iter().enumerate() {
            let square: f64 = point.iter().zip(own).map(|(a, b)| (a - b) * (a - b)).sum();
            // Exact copies, such as silent samples, are another matter.
            if square == 0.0 && row != probe {
                return false;
            }
            if square > 0.0 && square < nearest[NEAREST - 1] {
                nearest[NEAREST - 1] = square;
                nearest.sort_by(f64::total_cmp);
            }
        }
        // Even along a line, the j-th distance is under a share r of the next only with chance r^j.
        nearest.windows(2).zip(1..).any(|(pair, j)| {
            let share = (pair[0] / pair[1]).sqrt();
            pair[1].is_finite() && share < 1.0 / 3.0 && share.powi(j) < if j == 1 { 0.02 } else { 0.002 }
        })
    };
    let probes = (50_000_000 / points.len()).clamp(64, 256).min(points.nrows());
    let found = (0..probes).into_par_iter().filter(|probe| has_gap(probe * points.nrows() / probes)).count();
    5 * found > probes
}

/// Whether a tenth of the units have tails that hold most of their spread, apart from their commonest value.
pub(crate) fn has_heavy_tails<T: Real>(codes: ArrayView2<T>) -> bool {
    let is_heavy = |unit: &Vec<f64>| {
        let mut sorted = unit.clone();
        sorted.sort_by(f64::total_cmp);
        let runs = sorted.chunk_by(|a, b| a == b).filter(|tied| tied.len().pow(2) < 4 * unit.len());
        let rest: Vec<_> = runs.flatten().copied().collect();
        // A Gaussian's quartiles lie 1.35 deviations apart.
        rest.len() >= 100
            && 1.35 * variance(&rest).sqrt() > 4.0 * (rest[3 * rest.len() / 4] - rest[rest.len() / 4])
    };
    let units = centred(codes, None);
    units.iter().filter(|unit| is_heavy(unit)).count() >= units.len().div_ceil(10).max(1)
}
