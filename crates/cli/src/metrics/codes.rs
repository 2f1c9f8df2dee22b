//! The measures that need one code and little else.

use std::path::{Path, PathBuf};

use antihebb_data::files::Matrix;
use antihebb_data::ndarray::Axis;
use antihebb_data::{npy, with_values};
use antihebb_metrics::{self as metrics, Survey};
use anyhow::{Result, ensure};
use clap::Args;
use serde_json::json;

use super::{Context, answer};
use crate::answer::Answer;
use crate::args::ending_in;

/// Reads a code, and warns of its dead and duplicated units.
pub(super) fn read(file: &Path, context: &mut Context) -> Result<(Matrix, Survey)> {
    let code = context.reader.main(file)?;
    let survey = with_values!(&code.values, values => metrics::survey(values.view()))?;
    context.reader.warnings.extend(survey.warnings(&code.names));
    Ok((code, survey))
}

pub(super) fn sparseness(file: &Path, context: &mut Context) -> Result<Answer> {
    let (code, _) = read(file, context)?;
    let found = with_values!(&code.values, values => metrics::sparseness(values.view()))?;
    let mut answer = answer(code.dim(), json!(found.hoyer));
    answer.add(json!({ "treves_rolls": found.treves_rolls }));
    Ok(answer)
}

pub(super) fn kurtosis(file: &Path, context: &mut Context) -> Result<Answer> {
    let (code, _) = read(file, context)?;
    let found = with_values!(&code.values, values => metrics::sparseness(values.view()))?;
    Ok(answer(code.dim(), json!(found.kurtosis)))
}

pub(super) fn dead(file: &Path, context: &mut Context) -> Result<Answer> {
    let (code, survey) = read(file, context)?;
    let mut answer = answer(code.dim(), json!({ "dead_units": survey.dead.len() }));
    answer.add(json!(survey));
    Ok(answer)
}

pub(super) fn correlation(file: &Path, out: Option<&Path>, context: &mut Context) -> Result<Answer> {
    let (code, _) = read(file, context)?;
    let matrix = with_values!(&code.values, values => metrics::correlation_matrix(values.view()))?;
    if let Some(out) = out {
        npy::write_f64(out, matrix.mapv(Option::unwrap_or_default).view().into_dyn())?;
    }
    Ok(answer(code.dim(), json!(metrics::PairCorrelations::of(matrix.view()))))
}

pub(super) fn redundancy(file: &Path, context: &mut Context) -> Result<Answer> {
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

pub(super) fn conditional(args: &ConditionalArgs, context: &mut Context) -> Result<Answer> {
    let (mut code, _) = read(&args.file, context)?;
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

pub(super) fn dispersal(file: &Path, context: &mut Context) -> Result<Answer> {
    let (code, _) = read(file, context)?;
    Ok(answer(code.dim(), json!(with_values!(&code.values, values => metrics::dispersal(values.view()))?)))
}

pub(super) fn template_match(file: &Path, context: &mut Context) -> Result<Answer> {
    let (code, _) = read(file, context)?;
    Ok(answer(
        code.dim(),
        json!(with_values!(&code.values, values => metrics::template_match(values.view()))?),
    ))
}
