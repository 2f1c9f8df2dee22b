//! `antihebb metrics mi`.

use std::f64::consts::LOG2_E;
use std::path::PathBuf;

use antihebb_data::{npy, with_values};
use antihebb_metrics::{Against, InformationParams, Kraskov, Surrogate, label_warning};
use antihebb_rows::Rows;
use anyhow::{Result, ensure};
use clap::Args;
use serde_json::json;

use super::null::NullArgs;
use super::subsample::SubsampleArgs;
use super::{Context, answer, check_aligned, codes, numbered};
use crate::command_output::CommandOutput;
use crate::parsers::ending_in;

/// Mutual information of every pair of units, by Kraskov's estimator; zeros and other ties need no flag
#[derive(Args)]
pub(super) struct InformationArgs {
    file: PathBuf,
    /// The number of neighbours
    #[arg(long, short, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..))]
    k: u16,
    /// Kraskov's first or second algorithm
    #[arg(long, value_name = "1|2", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=2))]
    algorithm: u8,
    /// Replace values by their ranks first, which helps with heavy tails
    #[arg(long)]
    ranks: bool,
    /// Also measure with each unit's samples shuffled, which leaves only the estimator's noise
    #[arg(long)]
    shuffle: bool,
    /// Never take samples this near in time as neighbours, which helps with autocorrelated traces
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    theiler: usize,
    #[command(flatten)]
    null: NullArgs,
    #[command(flatten)]
    subsample: SubsampleArgs,
    /// Give bits instead of nats
    #[arg(long)]
    bits: bool,
    /// Measure each unit against these labels instead
    #[arg(long, value_name = "FILE", conflicts_with_all = ["with", "matrix"])]
    labels: Option<PathBuf>,
    /// Measure all units together against all columns of this file instead
    #[arg(long, value_name = "FILE", conflicts_with = "matrix")]
    with: Option<PathBuf>,
    /// Save units x units, with zeros on the diagonal
    #[arg(long, value_name = "OUT.npy", value_parser = ending_in(&["npy"]))]
    matrix: Option<PathBuf>,
}

pub(super) fn run(args: &InformationArgs, context: &mut Context) -> Result<CommandOutput> {
    context.reader.set_apart(args.labels.iter().chain(&args.with).filter(|given| **given != args.file));
    let is_pairwise = args.labels.is_none() && args.with.is_none();
    let code = codes::open(&args.file, is_pairwise, context)?;
    let (mut params, null) = (InformationParams::default(), args.null.params(context.globals.seed));
    (params.k, params.ranks, params.theiler) = (args.k.into(), args.ranks, args.theiler);
    params.algorithm = if args.algorithm == 1 { Kraskov::First } else { Kraskov::Second };
    let (unit, factor) = if args.bits { ("bits", LOG2_E) } else { ("nats", 1.0) };
    let labels = args.labels.as_ref().map(|labels| context.reader.labels(labels, &code)).transpose()?;
    let mut labels = labels.map(|labels| numbered(labels).1);
    let other = args
        .with
        .as_ref()
        .map(|other| context.reader.stream(context.reader.args.resolve_other(other)))
        .transpose()?;
    if let Some(other) = &other {
        check_aligned((code.dropped(), &code.sample_names()?), (other.dropped(), &other.sample_names()?))?;
        let (expected, found) = (code.dim().0, other.dim().0);
        ensure!(
            expected == found,
            antihebb_metrics::Error::Size { what: "samples in the second variable", expected, found }
        );
    }
    let (dim, in_time) =
        (code.dim(), args.theiler > 0 || null.is_some_and(|null| null.surrogate == Surrogate::Shift));
    let both = Vec::from_iter([&code].into_iter().chain(&other));
    let chosen = args.subsample.choose(&both, "mutual information is that of", in_time, context);
    if let (Some(labels), Some(rows)) = (&mut labels, &chosen.0) {
        *labels = rows.iter().map(|&row| labels[row]).collect();
    }
    let (code, survey) = codes::surveyed(chosen.hold(code)?, context)?;
    let other = other.map(|other| chosen.hold(other)).transpose()?;
    let other = other.map(|mut other| {
        other.reorder(&code.names);
        other.values.into_f64()
    });
    let against = match (&labels, &other) {
        (Some(labels), _) => Against::Labels(labels),
        (_, Some(other)) => Against::Other(other.view()),
        _ => Against::EachOther,
    };
    context.warn(survey.repetition_warning().filter(|_| other.is_none()));
    with_values!(&code.values, values => {
        context.warn(params.warnings(values.view(), against, null)?);
        context.warn(labels.as_ref().and_then(|labels| label_warning(values.view(), labels, &code.names)));
    });
    context.before_long_work();

    let measure = |params: InformationParams, null| {
        let go_on = context.console.lengthy("mutual information");
        with_values!(&code.values, values => params.measure(values.view(), against, null, &go_on))
    };
    let (found, scaled) = (measure(params, null)?, |nats: Option<f64>| nats.map(|nats| factor * nats));
    let values = found.values * factor;
    if let Some(out) = &args.matrix {
        npy::write_f64(out, values.view().into_dyn())?;
    }
    let mut answer = answer(
        dim,
        json!({ "mean": scaled(found.mean), "unit": unit, "k": args.k, "algorithm": args.algorithm }),
    );
    chosen.0.iter().for_each(|rows| answer.add(json!({ "subsample": rows.len() })));
    if labels.is_some() {
        answer.add(json!({ "each_unit": values.row(0).to_vec() }));
    }
    if let Some(test) = found.null {
        answer.add(json!({ "null_mean": scaled(test.null_mean), "p_value": test.p_value }));
    }
    if args.shuffle {
        params.shuffle = Some(context.globals.seed);
        answer.add(json!({ "shuffled_mean": scaled(measure(params, None)?.mean) }));
    }
    Ok(answer)
}
