//! The measures that need one code and little else.

use antihebb_rows::{Hint, Subset, Warning, WarningKind, with_block};
use ndarray::{Array2, ArrayView2, Axis};
use serde::Serialize;

use super::context::{Analysis, Context, Measuring, Samples};
use crate::diagnostics::{Autocorrelation, Baseline};
use crate::error::{refuse, require};
use crate::{
    Accumulator, AccumulatorParams, BothWays, Measure, NullParams, NullTest, PairCorrelations, Real, Result,
    Surrogate, conditional_histogram, conditional_variance, mean_absolute_correlation,
};

/// The input of a measure that takes one pass.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// The samples themselves.
    Samples(Samples<'a>),
    /// The sums of samples that are gone, and the names of their units.
    Sums(&'a Accumulator, &'a [String]),
}

impl<'a> From<Samples<'a>> for Source<'a> {
    fn from(samples: Samples<'a>) -> Self {
        Self::Samples(samples)
    }
}

impl Source<'_> {
    pub(super) fn sums(self, params: AccumulatorParams, work: &mut Measuring) -> Result<Accumulator> {
        match self {
            Self::Samples(samples) => {
                work.check_layout(samples)?;
                work.sums(samples, params)
            }
            Self::Sums(sums, names) => {
                work.report_units(sums, names);
                Ok(sums.clone())
            }
        }
    }
}

/// The options of [`sparseness`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SparsenessOptions {
    /// Keep the signs of the rates in Treves and Rolls's measure. Noise about zero then counts as the sparsest code.
    pub signed: bool,
    /// Keep the value of each sample, and not only their mean.
    pub per_sample: bool,
}

/// Two measures of sparseness.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Sparseness {
    /// Hoyer's measure, as in [`hoyer_sparseness`](crate::hoyer_sparseness).
    #[serde(flatten)]
    pub hoyer: BothWays,
    /// Treves and Rolls's measure, as in [`treves_rolls_sparseness`](crate::treves_rolls_sparseness).
    pub treves_rolls: BothWays,
}

/// The sparseness of each sample and of each unit.
pub fn sparseness<'a>(
    source: impl Into<Source<'a>>,
    options: SparsenessOptions,
    context: &Context,
) -> Result<Analysis<Sparseness>> {
    let mut work = Measuring::new(context);
    let treves_rolls = if options.signed { Measure::SignedTrevesRolls } else { Measure::TrevesRolls };
    let params = AccumulatorParams::default().with_population(vec![Measure::Hoyer, treves_rolls]);
    let mut sums = source.into().sums(params.with_values(options.per_sample), &mut work)?;
    let values = Sparseness {
        hoyer: sums.take_both_ways(Measure::Hoyer)?,
        treves_rolls: sums.take_both_ways(treves_rolls)?,
    };
    Ok(work.finish(sums.dim(), values))
}

/// The excess kurtosis of each unit, and that of the samples: their mean, and if `per_sample` each one's.
pub fn kurtosis<'a>(
    source: impl Into<Source<'a>>,
    per_sample: bool,
    context: &Context,
) -> Result<Analysis<BothWays>> {
    let mut work = Measuring::new(context);
    let params = AccumulatorParams::default().with_population(vec![Measure::Kurtosis]);
    let mut sums = source.into().sums(params.with_values(per_sample), &mut work)?;
    let values = sums.take_both_ways(Measure::Kurtosis)?;
    Ok(work.finish(sums.dim(), values))
}

/// Pearson's correlations.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Correlation {
    /// The means of the correlations over all pairs.
    #[serde(flatten)]
    pub pairs: PairCorrelations,
    /// The test of their mean magnitude, if one was asked for.
    #[serde(flatten)]
    pub null: Option<NullTest>,
    /// `units x units`, undefined for a constant unit.
    #[serde(skip)]
    pub matrix: Array2<Option<f64>>,
}

/// Pearson's correlation of every pair of units, and a test of their mean magnitude against any `null`.
///
/// # Errors
///
/// Shuffled surrogates are refused for autocorrelated samples, which they would find related.
pub fn correlation<'a>(
    source: impl Into<Source<'a>>,
    null: Option<NullParams>,
    context: &Context,
) -> Result<Analysis<Correlation>> {
    let mut work = Measuring::new(context);
    let source = source.into();
    let mut loaded = None;
    let mut order = None;
    if let Source::Samples(samples) = source {
        work.require_pairs(samples.rows.dim().1)?;
        order = work.in_time_order(samples, None);
        loaded = null.map(|_| work.load(samples.rows, order.as_deref())).transpose()?;
    }
    require(null.is_none() || loaded.is_some(), || "a test against surrogates needs the samples".into())?;
    let sums = source.sums(AccumulatorParams::default().with_pairs(true), &mut work)?;
    if let Source::Samples(samples) = source {
        let sorted = order.map(|order| Subset::new(samples.rows, order));
        let rows = sorted.as_ref().map_or(samples.rows, |sorted| sorted);
        let time = Autocorrelation::of(rows, Baseline::of(samples.description), context.seed)?;
        check_surrogates(null, time.slow_units() >= 2)?;
        if time.slow_units() >= 2 && null.is_none() {
            let text = format!(
                "the rows are autocorrelated ({:.2} from one to the next), so unrelated units correlate as they would in about {} samples",
                time.next(),
                sums.dim().0 / time.slow_lag(0.4)
            );
            work.report(Warning::note(WarningKind::Autocorrelation, text).with_hint(Hint::NullShift));
        }
    }
    let matrix = sums.correlation_matrix()?;
    let dim = sums.dim();
    drop(sums);
    let pairs = PairCorrelations::of(matrix.view());
    let test = null.zip(loaded).map(|(null, all)| {
        with_block!(all, codes => null.between_units(codes.view(), pairs.mean_absolute, mean_absolute_correlation))
    });
    Ok(work.finish(dim, Correlation { pairs, null: test.transpose()?, matrix }))
}

/// Refuses to shuffle samples that are `in_time`.
pub(super) fn check_surrogates(null: Option<NullParams>, in_time: bool) -> Result<()> {
    if in_time && null.is_some_and(|null| null.surrogate == Surrogate::Shuffle) {
        return refuse(
            "the rows are autocorrelated, so a shuffle would find even unrelated units related",
            Hint::NullShift,
        );
    }
    Ok(())
}

/// How one unit's rate depends on another's.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Conditional {
    /// The variance of the conditional variances, as in [`conditional_variance`].
    pub variance: Option<f64>,
    /// The counts of pairs of rates, as in [`conditional_histogram`].
    pub histogram: Histogram,
}

/// Counts of pairs of rates.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Histogram {
    /// The rates at the two ends of either axis.
    pub range: (f64, f64),
    /// A column for each bin of the given unit, and a row for each bin of the other.
    pub values: Vec<Vec<f64>>,
}

/// The conditional histogram and variance in so many `bins`: of all pairs, or of the second of a `pair` given the first.
pub fn conditional(
    samples: Samples,
    bins: usize,
    pair: Option<[usize; 2]>,
    context: &Context,
) -> Result<Analysis<Conditional>> {
    fn measure<T: Real>(codes: ArrayView2<T>, bins: usize) -> Result<Conditional> {
        let histogram = conditional_histogram(codes, bins)?;
        let values = histogram.counts.rows().into_iter().map(|row| row.to_vec()).collect();
        let variance = conditional_variance(codes, bins)?;
        Ok(Conditional { variance, histogram: Histogram { range: histogram.range, values } })
    }
    let mut work = Measuring::new(context);
    let (_, units) = samples.rows.dim();
    match pair {
        Some(pair) => require(pair.iter().all(|unit| *unit < units), || {
            format!("a pair counts units from 0 to {}", units.saturating_sub(1))
        })?,
        None => work.require_pairs(units)?,
    }
    work.check_layout(samples)?;
    let values = with_block!(work.load(samples.rows, None)?, codes => {
        work.sums(Samples { rows: &codes.view(), ..samples }, AccumulatorParams::default())?;
        match pair {
            Some(pair) => measure(codes.select(Axis(1), &pair).view(), bins)?,
            None => measure(codes.view(), bins)?,
        }
    });
    Ok(work.finish(samples.rows.dim(), values))
}
