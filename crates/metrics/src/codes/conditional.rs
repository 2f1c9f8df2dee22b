//! How one unit's rate is distributed at each rate of another (Wiltschut and Hamker 2009, Figure 4).

use antihebb_rows::progress::check_cancelled;
use ndarray::{Array2, ArrayView1, ArrayView2};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::centring::Centring;
use crate::error::{check_enough, require};
use crate::input::{check, check_pairs, mean, some_rates, variance};
use crate::{Real, Result};

/// A bin with fewer samples gives no variance.
const FEWEST: f64 = 10.0;

/// Counts of pairs of rates. If the columns differ in width, as in a bow-tie, the units are dependent.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ConditionalHistogram {
    /// The rates at the two ends of either axis. Rates beyond them are not counted.
    pub range: (f64, f64),
    /// A column for each bin of the given unit, and a row for each bin of the other, both from the lowest.
    pub counts: Array2<f64>,
}

impl ConditionalHistogram {
    /// The counts with each column scaled to a peak of 1, as the paper draws them.
    pub fn scaled(&self) -> Array2<f64> {
        let peaks = self.counts.fold_axis(ndarray::Axis(0), 1.0, |peak: &f64, count| peak.max(*count));
        &self.counts / &peaks
    }
}

/// Even bins between two values.
struct Bins {
    low: f64,
    high: f64,
    count: usize,
}

impl Bins {
    fn spanning<'a, T: Real + 'a>(values: impl IntoIterator<Item = &'a T>, count: usize) -> Self {
        let ends = |(low, high): (f64, f64), &value: &T| (low.min(value.into()), high.max(value.into()));
        let (low, high) = values.into_iter().fold((f64::MAX, f64::MIN), ends);
        Self { low, high, count }
    }

    fn of(&self, value: impl Real) -> usize {
        let share = (0.5 * value.into() - 0.5 * self.low) / (0.5 * self.high - 0.5 * self.low);
        ((share * self.count as f64) as usize).min(self.count - 1)
    }
}

fn check_request<T: Real>(codes: ArrayView2<T>, bins: usize) -> Result<()> {
    check(codes, 2)?;
    check_enough("units", 2, codes.ncols())?;
    require((2..=1000).contains(&bins), || format!("give from 2 to 1000 bins, not {bins}"))
}

/// The histogram of `samples x units`, summed over all ordered pairs of distinct units. With two units, it
/// is that of the second given the first.
///
/// The axes leave out the outermost thousandth of the rates at each end.
pub fn conditional_histogram<T: Real>(codes: ArrayView2<T>, bins: usize) -> Result<ConditionalHistogram> {
    check_request(codes, bins)?;
    let mut rates = some_rates(codes);
    rates.sort_unstable_by(f64::total_cmp);
    let axis = Bins::spanning(&rates[rates.len() / 1000..rates.len() - rates.len() / 1000], bins);
    let bin = |rate: T| (axis.low..=axis.high).contains(&rate.into()).then(|| axis.of(rate));
    let mut counts = Array2::zeros((bins, bins));
    let mut tally = ndarray::Array1::<f64>::zeros(bins);
    for code in codes.rows() {
        if code.len() == 2 {
            bin(code[1]).zip(bin(code[0])).into_iter().for_each(|cell| counts[cell] += 1.0);
            continue;
        }
        tally.fill(0.0);
        code.iter().filter_map(|&rate| bin(rate)).for_each(|bin| tally[bin] += 1.0);
        for (bin, &units) in tally.iter().enumerate().filter(|(_, units)| **units > 0.0) {
            counts.row_mut(bin).scaled_add(units, &tally);
            counts[(bin, bin)] -= units;
        }
    }
    Ok(ConditionalHistogram { range: (axis.low, axis.high), counts })
}

/// The variance of the conditional distributions (Wiltschut and Hamker 2009): one unit's range is cut into
/// even `bins`, another's variance is taken in each, and the variance of those variances is averaged over
/// all ordered pairs of units that vary.
///
/// It is near 0 for independent units, and has the rates' unit to the fourth power. Bins with fewer than ten
/// samples are left out.
pub fn conditional_variance<T: Real>(codes: ArrayView2<T>, bins: usize) -> Result<Option<f64>> {
    check_request(codes, bins)?;
    check_pairs(codes.ncols())?;
    let centring = Centring::of(codes);
    let varying: Vec<_> = (0..codes.ncols()).filter(|&unit| centring.gains[unit] > 0.0).collect();
    let mut whole = Moments::new(codes.ncols());
    codes.rows().into_iter().for_each(|code| whole.add(code, &centring.means));

    let given = |&unit: &usize| {
        let rates = codes.column(unit).to_vec();
        let axis = Bins::spanning(&rates, bins);
        let mut sizes = vec![0; bins];
        rates.iter().for_each(|&rate| sizes[axis.of(rate)] += 1);
        // The fullest bin is what the others leave of the whole, which spares most rows of a sparse code.
        let fullest = (0..bins).max_by_key(|&bin| sizes[bin]).unwrap_or(0);
        let mut moments = vec![Moments::new(codes.ncols()); bins];
        for (code, &rate) in
            codes.rows().into_iter().zip(&rates).filter(|(_, rate)| axis.of(**rate) != fullest)
        {
            moments[axis.of(rate)].add(code, &centring.means);
        }
        moments[fullest] = moments.iter().fold(whole.clone(), Moments::less);
        moments.retain(|bin| bin.count >= FEWEST);
        let others = varying.iter().filter(|&&other| other != unit && moments.len() > 1);
        mean(
            others.map(|&other| variance(&moments.iter().map(|bin| bin.variance(other)).collect::<Vec<_>>())),
        )
    };
    let by_unit = varying
        .par_iter()
        .map(|unit| check_cancelled().map(|()| given(unit)))
        .collect::<Result<Vec<_>, _>>()?;
    Ok(mean(by_unit.into_iter().flatten()).filter(|value| value.is_finite()))
}

/// Sums of each unit's deviations from its mean, and of their squares.
#[derive(Clone)]
struct Moments {
    count: f64,
    sums: Vec<f64>,
    squares: Vec<f64>,
}

impl Moments {
    fn new(units: usize) -> Self {
        Self { count: 0.0, sums: vec![0.0; units], squares: vec![0.0; units] }
    }

    fn add<T: Real>(&mut self, code: ArrayView1<T>, means: &[f64]) {
        self.count += 1.0;
        ndarray::azip!((sum in &mut self.sums, square in &mut self.squares, &rate in code, mean in means) {
            let deviation = rate.into() - mean;
            (*sum, *square) = (*sum + deviation, *square + deviation * deviation);
        });
    }

    fn less(mut self, part: &Self) -> Self {
        self.count -= part.count;
        let pairs = self.sums.iter_mut().zip(&part.sums).chain(self.squares.iter_mut().zip(&part.squares));
        pairs.for_each(|(own, part)| *own -= part);
        self
    }

    fn variance(&self, unit: usize) -> f64 {
        self.squares[unit] / self.count - (self.sums[unit] / self.count).powi(2)
    }
}
