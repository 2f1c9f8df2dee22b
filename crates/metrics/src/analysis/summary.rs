//! Every measure that needs only the code.

use antihebb_rows::{Description, Rows, Time, Warning, WarningKind, with_block};
use ndarray::{ArrayView2, Axis, s};

use super::chance::{ChanceLevels, unrelated_units};
use super::codes::Sparseness;
use super::context::{Analysis, Context, Measuring, Samples};
use super::estimator::Target;
use super::information::{self, Information, InformationOptions};
use super::measures::{self, Dimensionality, Entropy};
use super::similarity::{Similarity, SimilarityOptions, similarity};
use crate::diagnostics::{Autocorrelation, Baseline};
use crate::input::{Widened, generator, mean, random_subset, some_rates};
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
    /// How many dimensions the code has.
    pub dimensionality: Option<Dimensionality>,
    /// What the measures give by chance.
    pub chance: ChanceLevels,
    /// The units that the measures of pairs take. Mutual information may take only some of them.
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
/// To keep it to seconds, the measures of pairs take a random subset of the units of a large code. They, the dimensions and
/// the entropy may also take a `subsample` of so many samples.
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
    let what = "the measures of pairs, the dimensions, the entropy and the histogram are those of";
    let chosen = work
        .subsample_size(&[samples.rows], subsample)?
        .map(|count| work.subsample(what, count, samples.rows.dim().0, false));
    let chosen = work.in_time_order(samples, chosen);
    let values = with_block!(work.load(samples.rows, chosen.as_deref())?, loaded => {
        let view = loaded.view();
        let rows: &dyn Rows = if chosen.is_some() { samples.rows } else { &view };
        measure(Samples { rows, ..samples }, view, &view, &mut work)?
    });
    Ok(work.finish(samples.rows.dim(), values))
}

/// The summary of `all` samples, of which some or all are `loaded`, in the order of any times. `loaded_rows` are the same
/// values.
fn measure<T: Real>(
    all: Samples,
    loaded: ArrayView2<T>,
    loaded_rows: &dyn Rows,
    work: &mut Measuring,
) -> Result<Summary> {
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
            report_for_one_measure("the entropy", absence, work);
        }
        redundancy = Some(values);
    }
    let paired = paired_units(loaded.dim(), activity, work);
    let subset = (paired.len() < loaded.ncols()).then(|| loaded.select(Axis(1), &paired));
    let pairs = subset.as_ref().map_or(loaded.view(), |subset| subset.view());
    let baseline = Baseline::of(all.description);
    let mut information = None;
    let mut dimensionality = None;
    let mut chance = ChanceLevels::default();
    if has_pairs {
        let step = informed_step(pairs.dim(), activity, work);
        let name =
            |unit: &usize| all.description.names.get(*unit).cloned().unwrap_or_else(|| unit.to_string());
        let names: Vec<_> = paired.iter().step_by(step).map(name).collect();
        information = one_of_many("mutual information", work, |work| {
            pairwise_information(pairs.slice(s![.., ..;step]), &names, baseline, work)
        })?;
        let time = all.description.time.as_ref().map(|time| Time { step: time.step, order: None });
        let description = &Description { time, axes: all.description.axes.clone(), ..Description::default() };
        let in_order = Samples { rows: loaded_rows, description };
        dimensionality =
            one_of_many("the dimensionality", work, |work| measures::dimensions_of(in_order, 0, work))?;
        chance = chance_levels(loaded, pairs, baseline, information.is_some(), work.context)?;
    }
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
        information,
        dimensionality,
        chance,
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

/// Returns the step between those of the paired units whose mutual information takes about a second.
fn informed_step((samples, units): (usize, usize), activity: f64, work: &mut Measuring) -> usize {
    /// Pairs times the samples in which a unit is active.
    const BUDGET: f64 = 1e7;
    let affordable = (2.0 * BUDGET / (samples as f64 * activity.max(0.1))).sqrt().clamp(16.0, 256.0);
    let step = units.div_ceil(affordable as usize);
    if step > 1 {
        let text =
            format!("mutual information takes {} of {units} units, evenly spaced", units.div_ceil(step));
        work.report(Warning::note(WarningKind::Subset, text));
    }
    step
}

fn pairwise_information<T: Real>(
    codes: ArrayView2<T>,
    names: &[String],
    baseline: Baseline,
    work: &mut Measuring,
) -> Result<Information> {
    let options = InformationOptions::default();
    let (found, warnings) =
        information::estimate(codes, Target::Pairs, names, baseline, &options, work.context)?;
    for warning in warnings {
        work.report(warning);
    }
    Ok(found)
}

/// Returns the chance levels of `codes`, of whose units some are `paired`. That of mutual information is left out
/// unless the code `has_information`.
fn chance_levels<T: Real>(
    codes: ArrayView2<T>,
    paired: ArrayView2<T>,
    baseline: Baseline,
    has_information: bool,
    context: &Context,
) -> Result<ChanceLevels> {
    /// The most units whose mutual information gives its chance level.
    const INFORMED_UNITS: usize = 16;
    let in_time = Autocorrelation::of(&Widened(paired), baseline, context.seed)?.is_slow();
    let unrelated = unrelated_units(paired, in_time, context.seed);
    let mut levels = ChanceLevels::of_vectors(codes, context.seed)?;
    levels.correlation = mean_absolute_correlation(unrelated.view())?;
    levels.conditional_variance = conditional_variance(unrelated.view(), 10)?;
    if has_information {
        let quiet = Context { on_warning: &|_| {}, ..*context };
        let found = one_of_many("", &mut Measuring::new(&quiet), |work| {
            let some = unrelated.slice(s![.., ..;unrelated.ncols().div_ceil(INFORMED_UNITS)]);
            pairwise_information(some, &[], baseline, work)
        })?;
        levels.information = found.and_then(|found| found.mean);
    }
    Ok(levels)
}

/// Measures how alike the named `codes` of a summary are. If they cannot be compared, as when their rows differ, there
/// is a note and no value.
pub fn similarity_for_summary(
    codes: &[(&str, Samples)],
    context: &Context,
) -> Result<Analysis<Option<Similarity>>> {
    let mut work = Measuring::new(context);
    let values = one_of_many("the similarity", &mut work, |work| {
        let found = similarity(codes, SimilarityOptions::default(), work.context)?;
        // Each code's own summary has said how its axes were read.
        for warning in found.warnings.into_iter().filter(|warning| warning.kind != WarningKind::Axes) {
            work.report(warning);
        }
        Ok(found.values)
    })?;
    Ok(work.finish(codes.first().map_or((0, 0), |(_, samples)| samples.rows.dim()), values))
}

/// Takes a `measure`, which is `what` a summary calls it. It is left out if it does not suit the data, since that leaves
/// the other measures right.
fn one_of_many<T>(
    what: &str,
    work: &mut Measuring,
    measure: impl FnOnce(&mut Measuring) -> Result<T>,
) -> Result<Option<T>> {
    let quiet = Context { on_warning: &|_| {}, ..*work.context };
    let mut own = Measuring::new(&quiet);
    let left_out = |cause: Error| format!("{what} is left out, since {cause}");
    match measure(&mut own) {
        Ok(values) => {
            for warning in own.finish((0, 0), ()).warnings {
                report_for_one_measure(what, warning, work);
            }
            return Ok(Some(values));
        }
        Err(cause @ (Error::Refused { .. } | Error::Memory { .. })) => {
            work.report(Warning::new(WarningKind::Undefined, left_out(cause)));
        }
        Err(cause @ (Error::TooFew { .. } | Error::Invalid(_))) => {
            work.report(Warning::note(WarningKind::Undefined, left_out(cause)));
        }
        Err(other) => return Err(other),
    }
    Ok(None)
}

/// Reports without the hint, whose option only `what` has. That one of many values is absent is only a note.
fn report_for_one_measure(what: &str, warning: Warning, work: &mut Measuring) {
    let is_note = warning.is_note || matches!(warning.kind, WarningKind::Undefined | WarningKind::Chance);
    let text = match warning.kind {
        WarningKind::Copies | WarningKind::Autocorrelation => format!("for {what}, {}", warning.text),
        _ => warning.text,
    };
    work.report(Warning { kind: warning.kind, is_note, text, hint: None });
}
