//! Mutual information and the read-outs: the measures that may take labels.

use antihebb_metrics::analysis::{
    self, Against, Classifier, IgnoredLabel, InformationOptions, Labelled, Labels, ReadOutOptions,
};
use antihebb_metrics::{FoldSpec, Kraskov, LdaParams, Priors, ProbeParams, Readout};
use numpy::{IntoPyArray, PyArray2};
use pyo3::prelude::*;

use super::input::{Code, Null, null_params};
use super::{analyse, dict};
use crate::convert::Object;
use crate::failure::{Failure, Result};

/// The names of the classes, and the place of each sample's among them.
type Classes = (Vec<String>, Vec<usize>);

/// Whether the label is inferred, and else its name, if there is one.
type Ignored = (bool, Option<String>);

fn ignored_label(ignored: Ignored) -> IgnoredLabel {
    match ignored {
        (true, _) => IgnoredLabel::Auto,
        (false, name) => name.map_or(IgnoredLabel::None, IgnoredLabel::Named),
    }
}

/// What becomes [`InformationOptions`].
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Estimate {
    k: usize,
    algorithm: u8,
    ranks: bool,
    theiler: Option<usize>,
    keep_copies: bool,
    gaussian: bool,
    shuffle: bool,
    null: Null,
    subsample: Option<usize>,
    bits: bool,
    ignored: Ignored,
    seed: u64,
}

/// The information of the units with `labels`, with the `other` code, or else with each other.
#[pyfunction]
pub(crate) fn information<'py>(
    py: Python<'py>,
    code: Code,
    labels: Option<Classes>,
    other: Option<Code>,
    how: Estimate,
) -> Result<Object<'py>> {
    let Estimate { k, ranks, theiler, keep_copies, gaussian, shuffle, subsample, bits, seed, .. } = how;
    let algorithm = match how.algorithm {
        1 => Kraskov::First,
        2 => Kraskov::Second,
        _ => return Err(Failure::value("algorithm must be 1 or 2")),
    };
    let null = null_params(how.null, seed);
    let ignored = ignored_label(how.ignored);
    let options = InformationOptions {
        k,
        algorithm,
        ranks,
        theiler,
        keep_copies,
        gaussian,
        shuffle,
        null,
        subsample,
        bits,
        ignored,
    };
    let code = code.detach(py);
    let other = other.as_ref().map(|other| other.detach(py));
    let found = analyse(py, seed, |caller, context| {
        let other = other.map(|other| other.open(caller));
        let against = match (&labels, &other) {
            (Some((classes, numbers)), _) => Against::Labels(Labels { classes, numbers }),
            (_, Some(other)) => Against::Other(other.samples().rows),
            _ => Against::EachOther,
        };
        analysis::information(code.open(caller).samples(), against, &options, context)
    })?;
    let dict = dict(py, &found)?;
    dict.set_item("matrix", found.values.matrix.into_pyarray(py))?;
    Ok(dict)
}

/// What becomes a [`Classifier`].
#[derive(FromPyObject)]
pub(crate) enum Choice {
    #[pyo3(from_item_all)]
    Lda { shrinkage: Option<f64>, empirical: bool },
    #[pyo3(from_item_all)]
    Probe { penalty: Option<f64>, ridge: bool },
}

impl From<Choice> for Classifier {
    fn from(choice: Choice) -> Self {
        match choice {
            Choice::Lda { shrinkage, empirical } => {
                let priors = if empirical { Priors::Empirical } else { Priors::Uniform };
                Self::Lda(LdaParams::default().with_shrinkage(shrinkage).with_priors(priors))
            }
            Choice::Probe { penalty, ridge } => {
                let readout = if ridge { Readout::Ridge } else { Readout::Logistic };
                Self::Probe(ProbeParams::default().with_readout(readout).with_penalty(penalty))
            }
        }
    }
}

/// What becomes [`ReadOutOptions`].
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Validation {
    folds: usize,
    by_rows: bool,
    blocks: bool,
    groups: Option<Vec<usize>>,
    ignored: Ignored,
    keep_label_units: bool,
    seed: u64,
}

/// A read-out, whose `classes` and `predictions` are places among the given `classes`.
#[pyfunction]
pub(crate) fn read_out<'py>(
    py: Python<'py>,
    classes: Vec<String>,
    train: (Code, Vec<usize>),
    test: Option<(Code, Vec<usize>)>,
    classifier: Choice,
    how: Validation,
) -> Result<Object<'py>> {
    let spec = match how.groups {
        Some(groups) => FoldSpec::Groups(groups),
        None if how.blocks => FoldSpec::Blocks,
        None if how.by_rows => FoldSpec::Rows,
        None => FoldSpec::Auto,
    };
    let ignored = ignored_label(how.ignored);
    let options = ReadOutOptions { folds: how.folds, spec, ignored, keep_label_units: how.keep_label_units };
    let (train, known) = (train.0.detach(py), &train.1);
    let test = test.as_ref().map(|(code, numbers)| (code.detach(py), numbers));
    let found = analyse(py, how.seed, |caller, context| {
        let train = train.open(caller);
        let test = test.map(|(code, numbers)| (code.open(caller), numbers));
        let labelled = |samples, numbers| Labelled { samples, labels: Labels { classes: &classes, numbers } };
        let testing = test.as_ref().map(|(code, numbers)| labelled(code.samples(), numbers));
        analysis::read_out(labelled(train.samples(), known), testing, classifier.into(), &options, context)
    })?;
    let dict = dict(py, &found)?;
    dict.set_item("confusion", PyArray2::from_vec2(py, &found.values.confusion).map_err(PyErr::from)?)?;
    dict.set_item("classes", found.values.classes.into_pyarray(py))?;
    dict.set_item("predictions", found.values.predictions.into_pyarray(py))?;
    Ok(dict)
}
