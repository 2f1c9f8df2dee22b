//! The measures that need one code and little else.

use std::path::{Path, PathBuf};

use antihebb_data::files::{Matrix, Stream};
use antihebb_data::memory::shortage;
use antihebb_data::ndarray::Axis;
use antihebb_data::{npy, with_values};
use antihebb_metrics::{
    self as metrics, Accumulator, AccumulatorParams, Autocorrelation, Measure, Surrogate, Survey,
};
use antihebb_rows::Rows;
use anyhow::{Result, bail, ensure};
use clap::Args;
use serde_json::json;

use super::null::NullArgs;
use super::{Context, answer};
use crate::command_output::{CommandOutput, Long};
use crate::parsers::ending_in;

/// Opens a code, if there is room for a measure of its units, or of every pair of them.
pub(super) fn open<'a>(file: &Path, for_pairs: bool, context: &mut Context<'a>) -> Result<Stream<'a>> {
    let code = context.reader.samples(file)?;
    let (samples, units) = code.dim();
    if let Some(shortage) = for_pairs.then(|| metrics::pair_bytes(units)).transpose()?.and_then(shortage) {
        let fix = if units > samples {
            "pass --transpose if its rows are the units"
        } else {
            "take fewer with --columns"
        };
        bail!("every pair of {units} units would take {shortage}: {fix}");
    }
    context.names = code.names().into();
    Ok(code)
}

/// Passes over a code once, and warns of its dead and duplicated units.
pub(super) fn measure(
    code: &dyn Rows,
    params: AccumulatorParams,
    context: &mut Context,
) -> Result<Accumulator> {
    let each = 16 * usize::from(params.repeats) + 16 * usize::from(params.values) * params.population.len();
    // Three sets of sums for each unit.
    if let Some(shortage) = shortage(each as f64 * code.dim().0 as f64 + 400.0 * code.dim().1 as f64) {
        bail!("measuring it would take {shortage}: save a part of it, or allow more memory");
    }
    context.before_long_work();
    let found = params.measure(code)?;
    context.warn(found.warnings(&context.names));
    Ok(found)
}

fn one_pass(file: &Path, params: AccumulatorParams, context: &mut Context) -> Result<Accumulator> {
    measure(&open(file, false, context)?, params, context)
}

/// Each measure under its key, of which the first is empty.
fn both_ways(file: &Path, measures: &[(&str, Measure)], context: &mut Context) -> Result<CommandOutput> {
    let params =
        AccumulatorParams::default().with_population(Vec::from_iter(measures.iter().map(|own| own.1)));
    let found = one_pass(file, params.with_values(context.globals.json), context)?;
    if measures.iter().any(|own| own.1 == Measure::TrevesRolls) {
        context.warn(found.sign_warning("Treves-Rolls sparseness"));
    }
    let mut answer = answer(found.dim(), json!({}));
    for (&(key, _), mut both) in measures.iter().zip(found.into_both_ways()?) {
        let (values, group) =
            (std::mem::take(&mut both.population.values), if key.is_empty() { "" } else { "/" });
        answer.lists.push((format!("{group}{key}/population/values"), Long::Numbers(values)));
        answer.add(if key.is_empty() { json!(both) } else { json!({ key: both }) });
    }
    Ok(answer)
}

pub(super) fn sparseness(file: &Path, signed: bool, context: &mut Context) -> Result<CommandOutput> {
    let treves_rolls = if signed { Measure::SignedTrevesRolls } else { Measure::TrevesRolls };
    both_ways(file, &[("", Measure::Hoyer), ("treves_rolls", treves_rolls)], context)
}

pub(super) fn kurtosis(file: &Path, context: &mut Context) -> Result<CommandOutput> {
    both_ways(file, &[("", Measure::Kurtosis)], context)
}

pub(super) fn dead(file: &Path, context: &mut Context) -> Result<CommandOutput> {
    let found = one_pass(file, AccumulatorParams::default().with_repeats(true), context)?;
    let survey = found.survey()?;
    let mut answer = answer(found.dim(), json!({ "dead_units": survey.dead.len() }));
    answer.add(json!(survey));
    Ok(answer)
}

pub(super) fn correlation(
    file: &Path,
    out: Option<&Path>,
    null: &NullArgs,
    context: &mut Context,
) -> Result<CommandOutput> {
    let (code, null) = (open(file, true, context)?, null.params(context.globals.seed));
    ensure!(
        null.is_none() || code.fits(),
        "--null moves all samples in memory, and these are too many: raise --max-size, or leave it out"
    );
    let is_shifted = null.is_some_and(|null| null.surrogate == Surrogate::Shift);
    context.warn(
        Autocorrelation::of_rows(&code, 2)?.filter(|_| !is_shifted).map(|slow| slow.correlation_warning()),
    );
    let matrix =
        measure(&code, AccumulatorParams::default().with_pairs(true), context)?.correlation_matrix()?;
    if let Some(out) = out {
        npy::write_f64(out, matrix.mapv(Option::unwrap_or_default).view().into_dyn())?;
    }
    let found = metrics::PairCorrelations::of(matrix.view());
    drop(matrix);
    let mut answer = answer(code.dim(), json!(found));
    if let Some(null) = null {
        context.before_long_work();
        answer.add(json!(with_values!(&code.into_matrix()?.values, values => {
            null.between_units(values.view(), found.mean_absolute, metrics::mean_absolute_correlation)
        })?));
    }
    Ok(answer)
}

/// A code in memory, and its survey.
fn held(file: &Path, for_pairs: bool, context: &mut Context) -> Result<(Matrix, Survey)> {
    surveyed(open(file, for_pairs, context)?.into_matrix()?, context)
}

pub(super) fn surveyed(code: Matrix, context: &mut Context) -> Result<(Matrix, Survey)> {
    let params = AccumulatorParams::default().with_repeats(true);
    let survey = with_values!(&code.values, values => measure(&values.view(), params, context))?.survey()?;
    Ok((code, survey))
}

pub(super) fn redundancy(file: &Path, context: &mut Context) -> Result<CommandOutput> {
    let (code, survey) = held(file, false, context)?;
    let found = with_values!(&code.values, values => metrics::redundancy(values.view()))?;
    context.reader.warnings.extend(found.warning());
    if survey.activity.iter().all(|share| *share > 0.99) {
        context
            .reader
            .warnings
            .push("hardly any rate is zero, so every bit is on: threshold the code first".into());
    }
    Ok(answer(code.dim(), json!(found)))
}

/// Conditional histograms, and how much one unit's variance depends on another's rate
#[derive(Args)]
pub(super) struct ConditionalArgs {
    file: PathBuf,
    /// The number of bins
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u16).range(2..=1000))]
    bins: u16,
    /// Take only unit J given unit I, counted from 0 [default: all pairs]
    #[arg(long, num_args = 2, value_names = ["I", "J"])]
    pair: Vec<usize>,
    /// Save the histogram's counts, with a column for each bin of the given unit
    #[arg(long, value_name = "OUT.npy", value_parser = ending_in(&["npy"]))]
    matrix: Option<PathBuf>,
}

pub(super) fn conditional(args: &ConditionalArgs, context: &mut Context) -> Result<CommandOutput> {
    let (mut code, _) = held(&args.file, args.pair.is_empty(), context)?;
    let (shape, bins) = (code.dim(), args.bins.into());
    ensure!(args.pair.iter().all(|unit| *unit < shape.1), "--pair counts units from 0 to {}", shape.1 - 1);
    if !args.pair.is_empty() {
        code.values = with_values!(&code.values, values => values.select(Axis(1), &args.pair).into());
    }
    let (variance, histogram) = with_values!(&code.values, values => {
        (metrics::conditional_variance(values.view(), bins)?, metrics::conditional_histogram(values.view(), bins)?)
    });
    if let Some(out) = &args.matrix {
        npy::write_f64(out, histogram.counts.view().into_dyn())?;
    }
    let counts: Vec<_> = histogram.counts.rows().into_iter().map(|row| row.to_vec()).collect();
    Ok(answer(
        shape,
        json!({ "variance": variance, "histogram": { "range": histogram.range, "values": counts } }),
    ))
}

pub(super) fn dispersal(file: &Path, context: &mut Context) -> Result<CommandOutput> {
    let found = one_pass(file, AccumulatorParams::default(), context)?;
    Ok(answer(found.dim(), json!(found.dispersal()?)))
}

pub(super) fn template_match(file: &Path, signed: bool, context: &mut Context) -> Result<CommandOutput> {
    let code = open(file, false, context)?;
    let sums = measure(&code, AccumulatorParams::default(), context)?;
    context.warn(sums.sign_warning("the template match").filter(|_| !signed));
    Ok(answer(code.dim(), json!(metrics::template_match_in(&code, signed)?)))
}
