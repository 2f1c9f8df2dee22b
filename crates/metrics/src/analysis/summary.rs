//! Every measure that needs only the code.

use antihebb_rows::{Rows, Warning, WarningKind, with_block};
use ndarray::{ArrayView2, Axis};

use super::codes::Sparseness;
use super::context::{Analysis, Context, Measuring, Samples};
use super::estimator::Target;
use super::information::{self, Information, InformationOptions};
use super::measures::{self, Entropy};
use crate::diagnostics::Baseline;
use crate::input::{generator, mean, random_subset, some_rates};
use crate::{
    AccumulatorParams, BothWays, ConditionalHistogram, Dispersal, Error, Measure, Real, Result, Signs,
    Survey, TemplateMatch, conditional_histogram, conditional_variance, mean_absolute_correlation,
    template_match,
};

/// A code's measures at their default settings. Those that do not apply are `None`.
#[derive(Clone, Debug, PartialEq)]
pub struct Summary {
    /// Dead and duplicated parts.
    pub survey: Survey,
    /// The fraction of rates that are not zero.
    pub activity: f64,
    /// The rates of evenly spaced samples, about a million at most.
    pub rates: Vec<f64>,
    /// Sparseness across units and across samples.
    pub sparseness: Sparseness,
    /// Excess kurtosis across units and across samples.
    pub kurtosis: BothWays,
    /// The entropies, for a code with zeros.
    pub redundancy: Option<Entropy>,
    /// How evenly the units take part.
    pub dispersal: Option<Dispersal>,
    /// How alike the samples' codes are.
    pub template_match: Option<TemplateMatch>,
    /// The units that the measures of pairs take.
    pub paired: Vec<usize>,
    /// The mean absolute correlation of two units, as in [`mean_absolute_correlation`].
    pub correlation: Option<f64>,
    /// Mutual information, in nats.
    pub information: Option<Information>,
    /// The [`conditional_variance`], in ten bins.
    pub conditional_variance: Option<f64>,
    /// The bow-tie plot.
    pub conditional_histogram: Option<ConditionalHistogram>,
}

/// Takes every measure that needs only the code.
///
/// To keep it to seconds, the measures of pairs take a random subset of the units of a large code. They and the entropy
/// may also take a `subsample` of so many samples.
///
/// ```
/// use antihebb_metrics::analysis::{Context, Samples, summary};
/// use antihebb_metrics::ndarray::Array2;
///
/// // One of four units is active in each sample.
/// let codes = Array2::from_shape_fn((200, 4), |(row, unit)| f64::from(row % 4 == unit) * (row + 1) as f64);
/// let found = summary(Samples::new(&codes.view()), None, &Context::default())?;
/// assert_eq!(found.values.activity, 0.25);
/// # Ok::<(), antihebb_metrics::Error>(())
/// ```
pub fn summary(samples: Samples, subsample: Option<usize>, context: &Context) -> Result<Analysis<Summary>> {
    let mut work = Measuring::new(context);
    work.check_layout(samples)?;
    let what = "the measures of pairs, the entropy and the histogram are those of";
    let chosen = work
        .subsample_size(&[samples.rows], subsample)?
        .map(|count| work.subsample(what, count, samples.rows.dim().0, false));
    let chosen = work.in_time_order(samples, chosen);
    let values = with_block!(work.load(samples.rows, chosen.as_deref())?, loaded => {
        let view = loaded.view();
        let rows: &dyn Rows = if chosen.is_some() { samples.rows } else { &view };
        measure(Samples { rows, ..samples }, view, &mut work)?
    });
    Ok(work.finish(samples.rows.dim(), values))
}

/// The summary of `all` samples, of which some or all are `loaded`.
fn measure<T: Real>(all: Samples, loaded: ArrayView2<T>, work: &mut Measuring) -> Result<Summary> {
    let population = vec![Measure::Hoyer, Measure::TrevesRolls, Measure::Kurtosis];
    let params =
        AccumulatorParams::default().with_population(population).with_values(true).with_repeats(true);
    let mut sums = work.sums(all, params)?;
    let survey = sums.survey()?;
    let activity = mean(survey.activity.iter().copied()).unwrap_or(0.0);
    let has_pairs = loaded.nrows() > 1 && loaded.ncols() > 1;

    let mut redundancy = None;
    if activity < 0.99 {
        let (values, absence) = measures::estimate(loaded, false)?;
        if let Some(absence) = absence {
            report_for_one_measure(absence, work);
        }
        redundancy = Some(values);
    }
    let paired = paired_units(loaded.dim(), activity, work);
    let subset = (paired.len() < loaded.ncols()).then(|| loaded.select(Axis(1), &paired));
    let pairs = subset.as_ref().map_or(loaded.view(), |subset| subset.view());
    let name = |&unit: &usize| all.description.names.get(unit).cloned().unwrap_or_else(|| unit.to_string());
    let names: Vec<_> = paired.iter().map(name).collect();
    Ok(Summary {
        activity,
        rates: some_rates(loaded),
        dispersal: has_pairs.then(|| sums.dispersal()).transpose()?,
        sparseness: Sparseness {
            hoyer: sums.take_both_ways(Measure::Hoyer)?,
            treves_rolls: sums.take_both_ways(Measure::TrevesRolls)?,
        },
        kurtosis: sums.take_both_ways(Measure::Kurtosis)?,
        redundancy,
        template_match: has_pairs.then(|| template_match(all.rows, Signs::Kept)).transpose()?,
        correlation: has_pairs.then(|| mean_absolute_correlation(pairs)).transpose()?.flatten(),
        information: has_pairs
            .then(|| pairwise_information(pairs, &names, Baseline::of(all.description), work))
            .transpose()?
            .flatten(),
        conditional_variance: has_pairs.then(|| conditional_variance(pairs, 10)).transpose()?.flatten(),
        conditional_histogram: has_pairs.then(|| conditional_histogram(pairs, 31)).transpose()?,
        survey,
        paired,
    })
}

/// As many units, drawn at random, as the measures of pairs can take in seconds.
fn paired_units((samples, units): (usize, usize), activity: f64, work: &mut Measuring) -> Vec<usize> {
    /// Pairs times the samples in which a unit is active.
    const BUDGET: f64 = 3e8;
    let seed = work.context.seed;
    let affordable = (2.0 * BUDGET / (samples as f64 * activity.max(0.1))).sqrt().clamp(8.0, 1024.0);
    let paired = random_subset(units, affordable as usize, &mut generator(seed, "paired units"));
    if paired.len() < units {
        let text = format!(
            "the measures of pairs take {} of the {units} units, drawn at random with seed {seed}: each on its own takes all",
            paired.len()
        );
        work.report(Warning::note(WarningKind::Subset, text));
    }
    paired
}

/// `None` if it is refused, which leaves the other measures right.
fn pairwise_information<T: Real>(
    codes: ArrayView2<T>,
    names: &[String],
    baseline: Baseline,
    work: &mut Measuring,
) -> Result<Option<Information>> {
    match information::estimate(
        codes,
        Target::Pairs,
        names,
        baseline,
        &InformationOptions::default(),
        work.context,
    ) {
        Ok((found, warnings)) => {
            for warning in warnings {
                report_for_one_measure(warning, work);
            }
            Ok(Some(found))
        }
        Err(Error::Refused { cause, .. }) => {
            work.report(Warning::new(
                WarningKind::Undefined,
                format!("mutual information is left out, since {cause}"),
            ));
            Ok(None)
        }
        Err(other) => Err(other),
    }
}

/// Reports without the hint, whose option only that measure has. That one of many values is absent is only a note.
fn report_for_one_measure(warning: Warning, work: &mut Measuring) {
    let is_note = warning.is_note || warning.kind == WarningKind::Undefined;
    let text = match warning.kind {
        WarningKind::Copies | WarningKind::Autocorrelation => {
            format!("for mutual information, {}", warning.text)
        }
        _ => warning.text,
    };
    work.report(Warning { kind: warning.kind, is_note, text, hint: None });
}
