//! `antihebb metrics lda` and `antihebb metrics probe`.

use std::path::{Path, PathBuf};

use antihebb_data::files::Stream;
use antihebb_metrics::analysis::{
    self, Classifier, Labelled, Labels, ReadOut, ReadOutOptions, Samples, number_labels,
};
use antihebb_metrics::{FoldSpec, LdaParams, Priors, ProbeParams, Readout};
use antihebb_rows::Rows;
use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use serde_json::{Map, Value, json};

use super::labels::IgnoreArgs;
use super::session::{Session, answer};
use crate::args::parsers::{one_of, positive};
use crate::output::answer::{CommandOutput, LongList};

/// The most classes whose confusion is shown without `--json`.
const SHOWN_CLASSES: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum FoldsBy {
    /// A repeating id, a run of one label and copies of a sample each stay in one fold
    Auto,
    /// Every row is independent
    Rows,
}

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
    /// Keep only the test samples for which this array is true, as --mask does in training
    #[arg(long, value_name = "FILE", requires = "test")]
    test_mask: Option<PathBuf>,
    /// The folds of cross-validation
    #[arg(long, value_name = "N", default_value_t = 5, conflicts_with = "test", value_parser = clap::value_parser!(u32).range(2..))]
    folds: u32,
    /// Make each fold an unbroken stretch of the samples, for a recording in time
    #[arg(long, conflicts_with_all = ["test", "groups"])]
    blocks: bool,
    /// The trial, session or animal of each sample: each stays whole in one fold
    #[arg(long, value_name = "FILE", conflicts_with = "test")]
    groups: Option<PathBuf>,
    /// What the folds and the interval keep together
    #[arg(long, value_name = "WHAT", default_value = "auto", conflicts_with_all = ["blocks", "groups"])]
    folds_by: FoldsBy,
    #[command(flatten)]
    ignored: IgnoreArgs,
    /// Allow a unit that never varies within a class, as a column of labels does
    #[arg(long)]
    keep_label_units: bool,
}

/// How well linear discriminant analysis reads labels from a code
#[derive(Args)]
pub(super) struct LdaArgs {
    #[command(flatten)]
    labelled: LabelledArgs,
    /// From 0 to 1: how far the covariance is drawn toward its diagonal [default: Ledoit and Wolf's, under ten samples a unit]
    #[arg(long, value_name = "FRACTION", value_parser = fraction)]
    shrinkage: Option<f64>,
    /// Classes are equally likely, as in MATLAB, or as frequent as in training, as in scikit-learn
    #[arg(long, default_value = "empirical", value_parser = one_of(&[Priors::Uniform, Priors::Empirical], name))]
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

fn fraction(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|fraction| (0.0..=1.0).contains(fraction)).ok_or("give a number from 0 to 1")
}

pub(super) fn lda(args: &LdaArgs, session: &mut Session) -> Result<CommandOutput> {
    let params = LdaParams::default().with_priors(args.priors).with_shrinkage(args.shrinkage);
    read_out(&args.labelled, Classifier::Lda(params), session)
}

pub(super) fn probe(args: &ProbeArgs, session: &mut Session) -> Result<CommandOutput> {
    let params = ProbeParams::default().with_readout(args.readout).with_penalty(args.penalty);
    read_out(&args.labelled, Classifier::Probe(params), session)
}

/// A code as it was read, with its labels.
struct LabelledFile<'a> {
    code: Stream<'a>,
    labels: Vec<String>,
}

impl LabelledArgs {
    /// Reads a `file`, with the `units` of another if there are any.
    fn read<'a>(
        &self,
        file: &Path,
        labels: &Path,
        units: &[String],
        session: &mut Session<'a>,
    ) -> Result<LabelledFile<'a>> {
        let reader = &mut session.reader;
        reader.wants_groups = self.folds_by == FoldsBy::Auto && self.groups.is_none();
        let mut code = reader.like(file, units)?;
        let found = reader.labels(labels, &code)?;
        if reader.wants_groups {
            reader.add_groups(file, &mut code, labels)?;
        }
        Ok(LabelledFile { code, labels: found })
    }

    fn options(&self, train: &Stream, session: &mut Session) -> Result<ReadOutOptions> {
        let spec = match &self.groups {
            Some(groups) => FoldSpec::Groups(number_labels(&session.reader.labels(groups, train)?).1),
            None if self.blocks => FoldSpec::Blocks,
            None if self.folds_by == FoldsBy::Rows => FoldSpec::Rows,
            None => FoldSpec::Auto,
        };
        let ignored = self.ignored.label();
        Ok(ReadOutOptions {
            folds: self.folds as usize,
            spec,
            ignored,
            keep_label_units: self.keep_label_units,
        })
    }
}

fn read_out(args: &LabelledArgs, classifier: Classifier, session: &mut Session) -> Result<CommandOutput> {
    session.reader.set_apart(
        [&args.train_labels].into_iter().chain(&args.test_labels).chain(&args.groups).chain(&args.test_mask),
    );
    ensure!(
        args.test.is_none() || args.test_mask.is_some() || session.reader.args.mask.is_none(),
        "--mask is for the training samples: give those of --test theirs with --test-mask"
    );
    let train = args.read(&args.train, &args.train_labels, &[], session)?;
    session.reader.args.mask.clone_from(&args.test_mask);
    let test = args.test.as_ref().zip(args.test_labels.as_ref());
    let test = test.map(|(file, labels)| args.read(file, labels, train.code.names(), session)).transpose()?;
    let options = args.options(&train.code, session)?;

    let mut labels = train.labels;
    labels.extend(test.iter().flat_map(|test| test.labels.iter().cloned()));
    let (classes, numbers) = number_labels(&labels);
    drop(labels);
    let (known, tested) = numbers.split_at(train.code.dim().0);
    let training = Labelled {
        samples: session.describe(&train.code),
        labels: Labels { classes: &classes, numbers: known },
    };
    let testing = test.as_ref().map(|test| Labelled {
        samples: Samples::new(&test.code),
        labels: Labels { classes: &classes, numbers: tested },
    });
    let found = session
        .measure("", |context| analysis::read_out(training, testing, classifier, &options, context))?;

    let mut answer = answer(&found);
    let ReadOut { classes: present, confusion, predictions, .. } = found.values;
    let names: Vec<_> = present.iter().map(|&class| classes[class].as_str()).collect();
    if session.globals.json {
        answer.add(json!({ "classes": names, "confusion": [], "predictions": [] }));
        answer.lists.push(("/confusion".into(), LongList::Counts(confusion)));
        answer.lists.push(("/predictions".into(), LongList::Labels(classes, predictions)));
    } else if names.len() <= SHOWN_CLASSES {
        answer.add(json!({ "classes": confusion_rows(&names, &confusion) }));
    } else {
        answer.add(json!({ "classes": names.len() }));
    }
    Ok(answer)
}

/// A row for each true class, with a key for each predicted one.
fn confusion_rows(names: &[&str], confusion: &[Vec<usize>]) -> Vec<Map<String, Value>> {
    let row = |(truth, counts): (&&str, &Vec<usize>)| {
        let mut row = Map::from_iter([("true \\ predicted".to_owned(), json!(truth))]);
        row.extend(names.iter().zip(counts).map(|(name, count)| (name.to_string(), json!(count))));
        row
    };
    names.iter().zip(confusion).map(row).collect()
}
