//! `antihebb metrics mi`.

use std::f64::consts::LOG2_E;
use std::path::PathBuf;

use antihebb_data::{npy, with_values};
use antihebb_metrics::{InformationParams, Kraskov};
use anyhow::Result;
use clap::Args;
use serde_json::json;

use super::{Context, answer, check_aligned, codes, numbered};
use crate::answer::Answer;
use crate::args::ending_in;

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

pub(super) fn run(args: &InformationArgs, context: &mut Context) -> Result<Answer> {
    let (code, survey) = codes::read(&args.file, context)?;
    let mut params = InformationParams::default();
    (params.k, params.ranks) = (args.k.into(), args.ranks);
    params.algorithm = if args.algorithm == 1 { Kraskov::First } else { Kraskov::Second };
    let (unit, factor) = if args.bits { ("bits", LOG2_E) } else { ("nats", 1.0) };
    context
        .reader
        .warnings
        .extend(params.warning(code.dim().0).into_iter().chain(survey.repetition_warning()));
    let labels = args.labels.as_ref().map(|labels| context.reader.labels(labels, &code)).transpose()?;
    let other = args.with.as_ref().map(|other| context.reader.other(other)).transpose()?;

    // The mean, and the values of single units.
    let measure = |params: InformationParams| -> Result<(Option<f64>, Option<Vec<f64>>)> {
        if let Some(other) = &other {
            check_aligned(&code, other)?;
            let [x, y] = [&code, other].map(|matrix| matrix.values.clone().into_f64());
            return Ok((Some(factor * params.between(x.view(), y.view())?), None));
        }
        if let Some(labels) = &labels {
            let each = with_values!(&code.values, values => params.with_labels(values.view(), &numbered(labels.iter()).1))?;
            let varying = each.len() - survey.dead.len() - survey.constant.len();
            let each: Vec<_> = each.iter().map(|value| factor * value).collect();
            return Ok((Some(each.iter().sum::<f64>() / varying as f64), Some(each)));
        }
        let go_on = context.console.lengthy("mutual information");
        let pairs = with_values!(&code.values, values => params.pairwise_with(values.view(), &go_on))?;
        if let (Some(out), None) = (&args.matrix, params.shuffle) {
            npy::write_f64(out, (pairs.matrix * factor).view().into_dyn())?;
        }
        Ok((pairs.mean.map(|mean| factor * mean), None))
    };
    let (mean, each) = measure(params)?;
    let mut answer =
        answer(code.dim(), json!({ "mean": mean, "unit": unit, "k": args.k, "algorithm": args.algorithm }));
    if let Some(each) = each {
        answer.add(json!({ "each_unit": each }));
    }
    if args.shuffle {
        params.shuffle = Some(context.shared.seed);
        answer.add(json!({ "shuffled_mean": measure(params)?.0 }));
    }
    Ok(answer)
}
