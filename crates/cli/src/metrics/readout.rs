//! `antihebb metrics lda` and `antihebb metrics probe`.

use std::path::PathBuf;

use antihebb_data::files::Stream;
use antihebb_metrics::{
    AccumulatorParams, Autocorrelation, Classifier, Folds, LdaParams, Priors, ProbeParams, Readout,
    confusion, label_warning_in,
};
use antihebb_rows::Rows;
use antihebb_training::internal::require;
use anyhow::Result;
use clap::Args;
use serde_json::{Value, json};

use super::{Context, answer, codes, numbered};
use crate::command_output::{CommandOutput, Long};
use crate::parsers::{one_of, positive};

#[derive(Args)]
struct LabelledArgs {
    /// The codes to learn from
    #[arg(long, value_name = "FILE")]
    train: PathBuf,
    /// One label for each of them: numbers or text
    #[arg(long, value_name = "FILE")]
    train_labels: PathBuf,
    /// The codes to test on [default: cross-validate]
    #[arg(long, value_name = "FILE", requires = "test_labels")]
    test: Option<PathBuf>,
    /// One label for each of them
    #[arg(long, value_name = "FILE", requires = "test")]
    test_labels: Option<PathBuf>,
    /// The folds of cross-validation
    #[arg(long, value_name = "N", default_value_t = 5, conflicts_with = "test", value_parser = clap::value_parser!(u32).range(2..))]
    folds: u32,
    /// Make each fold an unbroken stretch of the samples, for a recording in time
    #[arg(long, conflicts_with_all = ["test", "groups"])]
    blocks: bool,
    /// The trial, session or animal of each sample: each stays whole in one fold
    #[arg(long, value_name = "FILE", conflicts_with = "test")]
    groups: Option<PathBuf>,
}

/// How well linear discriminant analysis reads labels from a code
#[derive(Args)]
pub(super) struct LdaArgs {
    #[command(flatten)]
    labelled: LabelledArgs,
    /// From 0 to 1: how far the covariance is drawn toward its diagonal, which helps when samples are few
    #[arg(long, value_name = "SHARE", default_value_t = 0.0, value_parser = share)]
    shrinkage: f64,
    /// Classes are equally likely, as in MATLAB, or as frequent as in training, as in scikit-learn
    #[arg(long, default_value = "uniform", value_parser = one_of(&[Priors::Uniform, Priors::Empirical], name))]
    priors: Priors,
}

/// How well a logistic or ridge read-out reads labels from a code
#[derive(Args)]
pub(super) struct ProbeArgs {
    #[command(flatten)]
    labelled: LabelledArgs,
    /// Multinomial logistic regression, or least squares
    #[arg(long, default_value = "logistic", value_parser = one_of(&[Readout::Logistic, Readout::Ridge], readout_name))]
    readout: Readout,
    /// The weight of the squared weights against the mean loss [default: the best on a fifth of the training samples]
    #[arg(long, value_name = "LAMBDA", value_parser = positive)]
    penalty: Option<f64>,
}

fn readout_name(readout: Readout) -> &'static str {
    if readout == Readout::Logistic { "logistic" } else { "ridge" }
}

fn name(priors: Priors) -> &'static str {
    if priors == Priors::Uniform { "uniform" } else { "empirical" }
}

fn share(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|share| (0.0..=1.0).contains(share)).ok_or("give a number from 0 to 1")
}

pub(super) fn lda(args: &LdaArgs, context: &mut Context) -> Result<CommandOutput> {
    let params = LdaParams::default().with_priors(args.priors).with_shrinkage(args.shrinkage);
    let advise = |train: &Stream, _: &[usize]| {
        let is_short = train.dim().0 < 2 * train.dim().1 && args.shrinkage == 0.0;
        Ok(is_short.then(|| "there are few samples for so many units: try --shrinkage 0.5".into()))
    };
    classify(&args.labelled, context, &params, true, advise, |train, labels, test, _| {
        let classifier = params.fit_rows(train, labels)?;
        let predicted = classifier.predict_rows(test)?;
        Ok((predicted, json!({ "rank": classifier.rank() })))
    })
}

pub(super) fn probe(args: &ProbeArgs, context: &mut Context) -> Result<CommandOutput> {
    let params = ProbeParams::default().with_readout(args.readout).with_penalty(args.penalty);
    let params = params.with_seed(context.globals.seed);
    let advise = |train: &Stream, labels: &[usize]| {
        Ok(require(
            "the probe",
            params.memory((if train.is_held() { train.dim().0 } else { 0 }, train.dim().1), labels),
        )
        .map(|()| None)?)
    };
    classify(&args.labelled, context, &params, false, advise, |train, labels, test, warnings| {
        let probe = params.fit_rows(train, labels)?;
        let predicted = probe.predict_rows(test)?;
        warnings.extend(probe.warning());
        Ok((
            predicted,
            json!({ "readout": args.readout, "penalty": probe.penalty(), "held_out": probe.trials() }),
        ))
    })
}

/// Cross-validates `classifier`, or has `on_test` give the labels of the test set and some facts.
fn classify(
    args: &LabelledArgs,
    context: &mut Context,
    classifier: &impl Classifier,
    for_pairs: bool,
    advise: impl FnOnce(&Stream, &[usize]) -> Result<Option<String>>,
    on_test: impl FnOnce(&Stream, &[usize], &Stream, &mut Vec<String>) -> Result<(Vec<usize>, Value)>,
) -> Result<CommandOutput> {
    context.reader.set_apart([&args.train_labels].into_iter().chain(&args.test_labels).chain(&args.groups));
    let train = codes::open(&args.train, for_pairs, context)?;
    let mut labels = context.reader.labels(&args.train_labels, &train)?;
    let test = args.test.as_ref().map(|test| context.reader.like(test, train.names())).transpose()?;
    let test_labels = args
        .test_labels
        .as_ref()
        .zip(test.as_ref())
        .map(|(labels, test)| context.reader.labels(labels, test));
    labels.extend(test_labels.transpose()?.unwrap_or_default());
    let (classes, numbers) = numbered(labels);
    let (known, tested) = numbers.split_at(train.dim().0);
    let sums = codes::measure(&train, AccumulatorParams::default().with_repeats(test.is_none()), context)?;
    let repeats =
        test.is_none().then(|| sums.survey()).transpose()?.and_then(|survey| survey.repetition_warning());
    drop(sums);

    let mut sizes = vec![0; classes.len()];
    known.iter().for_each(|&class| sizes[class] += 1);
    for (size, what) in [
        (0, "test labels that training never saw, and so count as errors"),
        (1, "classes with one training sample"),
    ] {
        let names: Vec<_> = classes
            .iter()
            .zip(&sizes)
            .filter(|(_, own)| **own == size)
            .map(|(name, _)| name)
            .take(20)
            .collect();
        context.reader.warnings.extend((!names.is_empty()).then(|| format!("{what}: {names:?}")));
    }
    context.reader.warnings.extend(advise(&train, known)?);
    context.warn(label_warning_in(&train, known, train.names())?);

    let (truth, predicted, how) = match &test {
        Some(test) => {
            let (predicted, mut how) = on_test(&train, known, test, &mut context.reader.warnings)?;
            how["test_samples"] = tested.len().into();
            (tested, predicted, how)
        }
        None => {
            context.reader.warnings.extend(repeats);
            let (folds, seed) = (args.folds as usize, context.globals.seed);
            let groups =
                args.groups.as_ref().map(|groups| context.reader.labels(groups, &train)).transpose()?;
            let groups = groups.map(|groups| numbered(groups).1);
            let dealing = match &groups {
                Some(groups) => Folds::Groups(groups),
                None if args.blocks => Folds::Blocks,
                None => {
                    let slowness = Autocorrelation::within_rows(&train, known)?;
                    context.warn(slowness.map(|slow| slow.leak_warning()));
                    Folds::Random(seed)
                }
            };
            let predicted = dealing.predict_rows(classifier, &train, known, folds)?;
            (known, predicted, json!({ "folds": folds }))
        }
    };
    let found = confusion(truth, &predicted)?;
    let names = |numbers: &[usize]| -> Vec<_> { numbers.iter().map(|&class| &classes[class]).collect() };
    let mut answer = answer(train.dim(), how);
    answer.add(json!({ "accuracy": found.accuracy, "interval": found.interval }));
    if context.globals.json {
        answer.add(json!({ "classes": names(&found.classes), "confusion": found.counts, "predictions": [] }));
        answer.lists.push(("/predictions".into(), Long::Labels(classes.clone(), predicted)));
    } else {
        let row = |(truth, counts): (&&String, &Vec<usize>)| {
            let cells = names(&found.classes)
                .into_iter()
                .zip(counts)
                .map(|(name, count)| (name.clone(), json!(count)));
            [("true \\ predicted".to_owned(), json!(truth))]
                .into_iter()
                .chain(cells)
                .collect::<serde_json::Map<_, _>>()
        };
        let rows: Vec<_> = names(&found.classes).iter().zip(&found.counts).map(row).collect();
        answer.add(json!({ "classes": if rows.len() <= 20 { json!(rows) } else { json!(rows.len()) } }));
    }
    Ok(answer)
}
