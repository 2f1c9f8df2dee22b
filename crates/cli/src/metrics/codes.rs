//! The measures that need one code and little else.

use std::path::{Path, PathBuf};

use antihebb_data::files::Matrix;
use antihebb_data::memory::shortage;
use antihebb_data::ndarray::Axis;
use antihebb_data::{npy, with_values};
use antihebb_metrics::{self as metrics, Autocorrelation, BothWays, Surrogate, Survey};
use anyhow::{Result, bail, ensure};
use clap::Args;
use serde_json::json;

use super::null::NullArgs;
use super::{Context, answer};
use crate::command_output::CommandOutput;
use crate::parsers::ending_in;

/// Reads a code, and warns of its dead and duplicated units.
pub(super) fn read(file: &Path, context: &mut Context) -> Result<(Matrix, Survey)> {
    surveyed(context.reader.samples(file)?, context)
}

/// The same for a measure of every pair of units, if there is room for that.
pub(super) fn read_for_pairs(file: &Path, context: &mut Context) -> Result<(Matrix, Survey)> {
    let code = context.reader.samples(file)?;
    let (samples, units) = code.dim();
    if let Some(shortage) = shortage(metrics::pair_bytes(units)?) {
        let fix = if units > samples {
            "pass --transpose if its rows are the units"
        } else {
            "take fewer with --columns"
        };
        bail!("every pair of {units} units would take {shortage}: {fix}");
    }
    surveyed(code, context)
}

fn surveyed(code: Matrix, context: &mut Context) -> Result<(Matrix, Survey)> {
    // A survey keeps a dozen numbers for each unit, and the measures as many for each sample.
    if let Some(shortage) = shortage(100.0 * (code.dim().0 + code.dim().1) as f64) {
        bail!("measuring it would take {shortage}: save a part of it, or allow more memory");
    }
    let survey = with_values!(&code.values, values => metrics::survey(values.view()))?;
    context.warn(survey.warnings(&code.names));
    context.names.clone_from(&code.names);
    Ok((code, survey))
}

pub(super) fn sparseness(file: &Path, signed: bool, context: &mut Context) -> Result<CommandOutput> {
    let (code, _) = read(file, context)?;
    let mut found = with_values!(&code.values, values => metrics::sparseness(values.view()))?;
    with_values!(&code.values, values => match signed {
        true => found.treves_rolls = BothWays::of(values.view(), metrics::signed_treves_rolls_sparseness)?,
        false => context.warn(metrics::sign_warning(values.view(), "Treves-Rolls sparseness")),
    });
    let mut answer = answer(code.dim(), json!(found.hoyer));
    answer.add(json!({ "treves_rolls": found.treves_rolls }));
    Ok(answer)
}

pub(super) fn kurtosis(file: &Path, context: &mut Context) -> Result<CommandOutput> {
    let (code, _) = read(file, context)?;
    let found = with_values!(&code.values, values => metrics::sparseness(values.view()))?;
    Ok(answer(code.dim(), json!(found.kurtosis)))
}

pub(super) fn dead(file: &Path, context: &mut Context) -> Result<CommandOutput> {
    let (code, survey) = read(file, context)?;
    let mut answer = answer(code.dim(), json!({ "dead_units": survey.dead.len() }));
    answer.add(json!(survey));
    Ok(answer)
}

pub(super) fn correlation(
    file: &Path,
    out: Option<&Path>,
    null: &NullArgs,
    context: &mut Context,
) -> Result<CommandOutput> {
    let ((code, _), null) = (read_for_pairs(file, context)?, null.params(context.globals.seed));
    let slow = with_values!(&code.values, values => Autocorrelation::of(values.view(), 2));
    let is_shifted = null.is_some_and(|null| null.surrogate == Surrogate::Shift);
    context.warn(slow.filter(|_| !is_shifted).map(|slow| slow.correlation_warning()));
    context.before_long_work();
    let matrix = with_values!(&code.values, values => metrics::correlation_matrix(values.view()))?;
    if let Some(out) = out {
        npy::write_f64(out, matrix.mapv(Option::unwrap_or_default).view().into_dyn())?;
    }
    let found = metrics::PairCorrelations::of(matrix.view());
    drop(matrix);
    let mut answer = answer(code.dim(), json!(found));
    if let Some(null) = null {
        answer.add(json!(with_values!(&code.values, values => {
            null.between_units(values.view(), found.mean_absolute, metrics::mean_absolute_correlation)
        })?));
    }
    Ok(answer)
}

pub(super) fn redundancy(file: &Path, context: &mut Context) -> Result<CommandOutput> {
    let (code, survey) = read(file, context)?;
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
    let (mut code, _) = if args.pair.is_empty() { read_for_pairs } else { read }(&args.file, context)?;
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
    let (code, _) = read(file, context)?;
    Ok(answer(code.dim(), json!(with_values!(&code.values, values => metrics::dispersal(values.view()))?)))
}

pub(super) fn template_match(file: &Path, signed: bool, context: &mut Context) -> Result<CommandOutput> {
    let (code, _) = read(file, context)?;
    let found = with_values!(&code.values, values => {
        context.warn(metrics::sign_warning(values.view(), "the template match").filter(|_| !signed));
        if signed { metrics::signed_template_match(values.view()) } else { metrics::template_match(values.view()) }
    });
    Ok(answer(code.dim(), json!(found?)))
}
