//! Mutual information that is right or absent, also for copies, autocorrelated samples and many dimensions.

use std::f64::consts::LOG2_E;

use antihebb_rows::{Hint, Rows, Subset, UnitName, Warning, WarningKind, with_block};
use ndarray::{Array2, ArrayView2, Axis, concatenate, s};
use serde::Serialize;

use super::codes::check_surrogates;
use super::context::{Analysis, Context, Measuring, Samples};
use super::estimator::{Estimator, Target};
use super::labels::{IgnoredLabel, Labels, pick};
use crate::diagnostics::listing::listed;
use crate::diagnostics::{
    Autocorrelation, Baseline, Copies, Purpose, are_in_runs, label_unit, monotone_copies,
};
use crate::error::{check_enough, check_size, refuse, require};
use crate::input::{Widened, check};
use crate::{AccumulatorParams, InformationParams, Kraskov, NullParams, NullTest, Real, Result, Surrogate};

/// The fewest independent samples for each neighbour from which an estimate is made.
const SAMPLES_PER_NEIGHBOUR: usize = 8;

/// Samples count as independent once their autocorrelation has fallen to this. What is left adds about 0.01 nats.
const INDEPENDENT: f64 = 0.4;

/// A lag up to this, in only a few of the units, needs no window.
const BRIEF: usize = 4;

/// What the units of a code are measured against.
#[derive(Clone, Copy)]
pub enum Against<'a> {
    /// Each unit against each other.
    EachOther,
    /// Each unit against a label for each sample.
    Labels(Labels<'a>),
    /// All units together against all columns of this.
    Other(&'a dyn Rows),
}

/// The options of [`information`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InformationOptions {
    /// The number of neighbours.
    pub k: usize,
    /// The one of Kraskov's two estimators to use.
    pub algorithm: Kraskov,
    /// Replace values by their ranks, so that heavy tails do not bias the estimate.
    pub ranks: bool,
    /// Samples this near in time are never neighbours. With `None` it is taken from their autocorrelation.
    pub theiler: Option<usize>,
    /// Measure copies of a sample as samples of their own.
    pub keep_copies: bool,
    /// Whether to give, against [another code](Against::Other), the information of a Gaussian copula: a lower bound
    /// that can be estimated in many dimensions.
    pub gaussian: bool,
    /// Whether to also measure with each unit's samples shuffled, which leaves the estimator's own noise.
    pub shuffle: bool,
    /// Test the mean against surrogates.
    pub null: Option<NullParams>,
    /// Take only so many samples.
    pub subsample: Option<usize>,
    /// Give bits instead of nats.
    pub bits: bool,
    /// The label of samples that have no class.
    pub ignored: IgnoredLabel,
}

impl Default for InformationOptions {
    fn default() -> Self {
        let InformationParams { k, algorithm, ranks, .. } = InformationParams::default();
        Self {
            k,
            algorithm,
            ranks,
            theiler: None,
            keep_copies: false,
            gaussian: false,
            shuffle: false,
            null: None,
            subsample: None,
            bits: false,
            ignored: IgnoredLabel::Auto,
        }
    }
}

/// Mutual information.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Information {
    /// The mean over the pairs or units that vary, and whose information is finite.
    pub mean: Option<f64>,
    /// `nats` or `bits`.
    pub unit: &'static str,
    /// The number of neighbours.
    pub k: usize,
    /// The number of the estimator of Kraskov that was used: 1 or 2.
    pub algorithm: u8,
    /// Whether the values were replaced by their ranks.
    pub ranks: bool,
    /// The Theiler window that was applied.
    pub theiler: usize,
    /// The copies of other samples that were left out.
    pub copies: usize,
    /// The size of the subsample, if one was taken.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub subsample: Option<usize>,
    /// Each unit's information about the labels.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub each_unit: Option<Vec<f64>>,
    /// The test of the mean, if one was asked for.
    #[serde(flatten)]
    pub null: Option<NullTest>,
    /// The mean of shuffled samples, if it was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shuffled_mean: Option<f64>,
    /// Why there is no estimate, if there is none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// `units x units` with zeros on the diagonal, `1 x units` or `1 x 1`. It is NaN if there is no estimate.
    #[serde(skip)]
    pub matrix: Array2<f64>,
}

/// The mutual information of the units with each other, with labels, or with another code.
///
/// Copies of samples are left out. Autocorrelated samples are split into interleaved series, each of which skips the
/// Theiler window, and their estimates are averaged. With too few independent samples there is no estimate.
///
/// # Errors
///
/// [`Refused`](crate::Error::Refused) if the dimensions are too many for the samples, or if samples may or may not be
/// copies.
pub fn information(
    samples: Samples,
    against: Against,
    options: &InformationOptions,
    context: &Context,
) -> Result<Analysis<Information>> {
    let mut work = Measuring::new(context);
    let (rows, units) = samples.rows.dim();
    require(!options.gaussian || matches!(against, Against::Other(_)), || {
        "the Gaussian copula is for the information with another code".into()
    })?;
    match against {
        Against::EachOther => work.require_pairs(units)?,
        Against::Other(other) => check_size("samples in the second variable", rows, other.dim().0)?,
        Against::Labels(_) => {}
    }
    let labelled = match against {
        Against::Labels(labels) => labels.kept_rows(rows, &options.ignored, &mut work)?,
        _ => None,
    };
    match against {
        Against::Labels(_) => work.check_units(samples)?,
        _ => work.check_layout(samples)?,
    }
    let labelled = work.in_time_order(samples, labelled);
    let names = &samples.description.names;
    let baseline = Baseline::of(samples.description);
    let chosen = choose_rows(samples.rows, against, labelled, options, &mut work)?;
    let (chosen, subsample) = (chosen.0.as_deref(), chosen.1);

    let loaded = work.load(samples.rows, chosen)?;
    with_block!(&loaded, codes => work.sums(Samples { rows: &codes.view(), ..samples }, AccumulatorParams::default()))?;
    let (values, warnings) = match against {
        Against::EachOther => {
            with_block!(&loaded, codes => estimate(codes.view(), Target::Pairs, names, baseline, options, context))?
        }
        Against::Labels(labels) => {
            let numbers = chosen.map_or_else(|| labels.numbers.to_vec(), |rows| pick(labels.numbers, rows));
            if let Some(unit) = with_block!(&loaded, codes => label_unit(&codes.view(), &numbers))? {
                let text = format!("{} equals the labels, or a part of them", UnitName::of(unit, names));
                work.report(Warning::new(WarningKind::Labels, text));
            }
            with_block!(&loaded, codes => estimate(codes.view(), Target::Labels(numbers), names, baseline, options, context))?
        }
        Against::Other(other) => {
            let other = work.load(other, chosen)?.into_f64();
            check(other.view(), 1)?;
            let both = concatenate![Axis(1), loaded.into_f64(), other];
            estimate(both.view(), Target::Split(units), &[], baseline, options, context)?
        }
    };
    for warning in warnings {
        work.report(warning);
    }
    Ok(work.finish((rows, units), Information { subsample, ..values }))
}

/// The rows to measure, unless they are all; and their number if they are a subsample of the `labelled` ones.
fn choose_rows(
    codes: &dyn Rows,
    against: Against,
    labelled: Option<Vec<usize>>,
    options: &InformationOptions,
    work: &mut Measuring,
) -> Result<(Option<Vec<usize>>, Option<usize>)> {
    let subset = labelled.clone().map(|rows| Subset::new(codes, rows));
    let mut all = vec![subset.as_ref().map_or(codes, |subset| subset)];
    if let Against::Other(other) = against {
        all.push(other);
    }
    let Some(count) = work.subsample_size(&all, options.subsample)? else { return Ok((labelled, None)) };
    let in_time = options.null.is_some_and(|null| null.surrogate == Surrogate::Shift)
        || options.theiler.is_some_and(|window| window > 0);
    let rows = work.subsample("mutual information is that of", count, all[0].dim().0, in_time);
    Ok((Some(labelled.map_or_else(|| rows.clone(), |labelled| pick(&labelled, &rows))), Some(count)))
}

/// The information in `codes`, whose units have these `names`, and what there is to report about it. The
/// `baseline` is taken off before the autocorrelation of unlabelled samples is judged.
pub(super) fn estimate<T: Real>(
    codes: ArrayView2<T>,
    mut target: Target,
    names: &[String],
    baseline: Baseline,
    options: &InformationOptions,
    context: &Context,
) -> Result<(Information, Vec<Warning>)> {
    check_enough("neighbours", 1, options.k)?;
    let mut warnings = Vec::new();
    let originals =
        if options.keep_copies { None } else { originals(codes, baseline, context.seed, &mut warnings)? };
    let copies = originals.as_ref().map_or(0, |rows| codes.nrows() - rows.len());
    if let (Target::Labels(labels), Some(rows)) = (&mut target, &originals) {
        *labels = pick(labels, rows);
    }
    let distinct = originals.map(|rows| codes.select(Axis(0), &rows));
    let codes = distinct.as_ref().map_or(codes.view(), |distinct| distinct.view());

    let lag = independent_lag(codes, &target, baseline, context.seed)?.filter(|_| options.theiler != Some(0));
    check_surrogates(options.null, lag.is_some())?;
    let fewest = SAMPLES_PER_NEIGHBOUR.saturating_mul(options.k);
    let lag = lag.filter(|_| options.theiler.is_none()).unwrap_or(1);
    let series = lag.min(codes.nrows() / fewest).max(1);
    let params = InformationParams {
        k: options.k,
        algorithm: options.algorithm,
        ranks: options.ranks,
        shuffle: None,
        theiler: options.theiler.unwrap_or(0),
    };
    let shape = match target {
        Target::Pairs => (codes.ncols(), codes.ncols()),
        Target::Labels(_) => (1, codes.ncols()),
        Target::Split(_) => (1, 1),
    };
    let mut found = Information {
        mean: None,
        unit: if options.bits { "bits" } else { "nats" },
        k: options.k,
        algorithm: if options.algorithm == Kraskov::First { 1 } else { 2 },
        ranks: options.ranks,
        theiler: params.theiler.max(series - 1),
        copies,
        subsample: None,
        each_unit: None,
        null: None,
        shuffled_mean: None,
        reason: None,
        matrix: Array2::from_elem((0, 0), 0.0),
    };

    let infinite =
        if let Target::Labels(_) = target { Vec::new() } else { monotone_copies(codes, context.seed) };
    let absence = match target {
        _ if codes.nrows() < fewest => {
            Some((format!("there are too few samples: {} for k = {}", codes.nrows(), options.k), None))
        }
        _ if lag > 2 * series => Some((
            format!(
                "the rows are autocorrelated over {lag} rows, which leaves about {} independent samples",
                codes.nrows() / lag
            ),
            Some(Hint::Theiler),
        )),
        Target::Split(first) if infinite.iter().any(|&(a, b)| a < first && b >= first) => {
            Some(("it is infinite: a column of one side is a function of one of the other".into(), None))
        }
        _ => None,
    };
    if let Some((reason, hint)) = absence {
        let text = format!("mutual information cannot be estimated, since {reason}");
        warnings.push(Warning { hint, ..Warning::new(WarningKind::Undefined, text) });
        if let Target::Labels(_) = target {
            found.each_unit = Some(vec![f64::NAN; codes.ncols()]);
        }
        let matrix = Array2::from_elem(shape, f64::NAN);
        return Ok((Information { reason: Some(reason), matrix, ..found }, warnings));
    }
    if series > 1 {
        let text =
            format!("the rows are autocorrelated, so a Theiler window of {} rows was applied", series - 1);
        warnings.push(Warning::note(WarningKind::Autocorrelation, text).with_hint(Hint::Theiler));
    }
    if matches!(target, Target::Pairs) && !infinite.is_empty() {
        let name = |unit: usize| names.get(unit).map_or_else(|| unit.to_string(), |name| format!("{name:?}"));
        let pairs = listed(infinite.iter().map(|&(a, b)| format!("{} and {}", name(a), name(b))));
        let text = format!(
            "the mean leaves out units that are functions of each other, whose information is infinite: {pairs}"
        );
        warnings.push(Warning::new(WarningKind::Units, text));
    }

    let estimator =
        Estimator { params, target: &target, series, gaussian: options.gaussian, infinite: &infinite };
    let rounds = 1 + usize::from(options.shuffle) + options.null.map_or(0, |null| null.count);
    let mut round = 0.0;
    let mut measure = |estimator: &Estimator, codes: ArrayView2<T>| {
        let done = round;
        round += 1.0;
        estimator.measure(codes, &|share| (context.progress)((done + share) / rounds as f64))
    };
    estimator.check_dimensions(codes)?;
    if !options.keep_copies {
        estimator.check_clusters(codes, context.seed)?;
    }
    let (observed, values) = measure(&estimator, codes)?;
    estimator.check_against_bound(codes, observed)?;
    let factor = if options.bits { LOG2_E } else { 1.0 };
    if let Some(null) = options.null {
        let moved = if let Target::Split(first) = target { first } else { codes.ncols() };
        let mean_of = |surrogate: ArrayView2<T>| {
            let whole =
                concatenate(Axis(1), &[surrogate.view(), codes.slice(s![.., moved..])]).expect("equal rows");
            Ok(measure(&estimator, whole.view())?.0)
        };
        let test = match target {
            Target::Pairs => null.between_units(codes, observed, mean_of)?,
            _ => null.against_other(codes.slice(s![.., ..moved]), observed, mean_of)?,
        };
        found.null = Some(NullTest { null_mean: test.null_mean.map(|nats| factor * nats), ..test });
    }
    if options.shuffle {
        let shuffled = Estimator { params: params.with_shuffle(context.seed), gaussian: false, ..estimator };
        found.shuffled_mean = measure(&shuffled, codes)?.0.map(|nats| factor * nats);
    }
    found.mean = observed.map(|nats| factor * nats);
    found.matrix = values * factor;
    if let Target::Labels(_) = target {
        found.each_unit = Some(found.matrix.row(0).to_vec());
    }
    Ok((found, warnings))
}

/// The first row of each set of copies, if there are copies.
fn originals<T: Real>(
    codes: ArrayView2<T>,
    baseline: Baseline,
    seed: u64,
    warnings: &mut Vec<Warning>,
) -> Result<Option<Vec<usize>>> {
    let rows = Widened(codes);
    let sums = AccumulatorParams::default().measure(&rows)?;
    let mut copies = Copies::find(&rows, &sums, Purpose::Information, &|_, _| false, seed)?;
    let is_in_doubt = copies.as_ref().is_some_and(|copies| !copies.are_certain);
    if is_in_doubt && Autocorrelation::of(&rows, baseline, seed)?.is_slow() {
        // The Theiler window takes care of neighbours in time.
        copies = Copies::find(&rows, &sums, Purpose::Information, &|a, b| a.abs_diff(b) <= 2, seed)?;
    }
    let Some(copies) = copies else { return Ok(None) };
    if !copies.are_certain {
        return refuse(
            format!(
                "{} of the {} rows are near-duplicates of others: copies would inflate mutual information, and responses to stimuli that recur would not",
                copies.repeats,
                codes.nrows()
            ),
            Hint::KeepCopies,
        );
    }
    let text = format!("left out {} rows that are copies or near copies of others", copies.repeats);
    warnings.push(Warning::new(WarningKind::Copies, text).with_hint(Hint::KeepCopies));
    let mut firsts = Vec::new();
    for (row, &group) in copies.groups.iter().enumerate() {
        if group == firsts.len() {
            firsts.push(row);
        }
    }
    Ok(Some(firsts))
}

/// The lag at which samples are independent, if both sides of the `target` are autocorrelated. One side alone inflates
/// nothing.
fn independent_lag<T: Real>(
    codes: ArrayView2<T>,
    target: &Target,
    baseline: Baseline,
    seed: u64,
) -> Result<Option<usize>> {
    let lag = |codes: ArrayView2<T>, baseline: Baseline, slow_units: usize| -> Result<_> {
        let time = Autocorrelation::of(&Widened(codes), baseline, seed)?;
        let lag = (time.slow_units() >= slow_units).then(|| time.slow_lag(INDEPENDENT));
        Ok(lag.filter(|lag| time.is_slow() || *lag > BRIEF))
    };
    match target {
        Target::Pairs => lag(codes, baseline, 2),
        Target::Labels(labels) if are_in_runs(labels) => lag(codes, Baseline::Classes(labels), 1),
        Target::Labels(_) => Ok(None),
        Target::Split(first) => {
            let (x, y) = codes.split_at(Axis(1), *first);
            Ok(lag(x, baseline, 1)?.min(lag(y, baseline, 1)?))
        }
    }
}
