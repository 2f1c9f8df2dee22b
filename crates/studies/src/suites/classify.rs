//! How well a probe reads the classes of whole pictures from a model's frozen code.

use antihebb_core::models::RandomParams;
use antihebb_core::ndarray::{Array2, ArrayView2, Axis};
use antihebb_core::{Count, GoOn, Learner, Model, Order, Parameters, Seed, Training};
use antihebb_data::datasets::Split;
use antihebb_metrics::{Across, Classifier, Confusion, ProbeParams, confusion, hoyer_sparseness};
use antihebb_training::internal::{require, require_for};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::Outcome;
use crate::inputs::Pictures;
use crate::{Error, Result, Scale};

/// The parameters of [`Suite::Classify`](super::Suite::Classify).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ClassifyParams {
    /// The pictures that an online model learns from.
    pub samples: u64,
    /// The most pictures that models and the probe learn from.
    pub training_pictures: Count,
    /// The most pictures that are tested.
    pub test_pictures: Count,
    /// The percentages of the labels with which a probe is trained as well. Every class keeps at least two.
    pub few_labels: Vec<u32>,
    /// Also measure the pixels themselves, and random projections with as many units as the model.
    pub controls: bool,
    /// Test on the last sixth of the training set and leave the test set unseen, as choosing parameters demands.
    pub hold_out: bool,
}

impl ClassifyParams {
    pub(crate) fn at(scale: Scale) -> Self {
        Self {
            samples: scale.pick(4_000, 60_000, 600_000),
            training_pictures: Count::preset(scale.pick(2_000, 60_000, 60_000)),
            test_pictures: Count::preset(scale.pick(1_000, 10_000, 10_000)),
            few_labels: vec![10, 1],
            controls: true,
            hold_out: false,
        }
    }

    pub(crate) fn pictures(&self, split: &Split) -> Result<Pictures> {
        if self.few_labels.iter().any(|percent| !(1..100).contains(percent)) {
            return Err(Error::Setting("give `few_labels` as percentages from 1 to 99".into()));
        }
        Ok(Pictures::new(split, self.hold_out, self.training_pictures.get(), self.test_pictures.get()))
    }

    pub(super) fn run<L: Learner>(
        &self,
        split: &Split,
        learner: &L,
        seed: Seed,
        go_on: &GoOn,
    ) -> Result<Outcome> {
        let (pictures, training) = (self.pictures(split)?, Training::new(self.samples, seed));
        let (train, test) = (pictures.train.view(), pictures.test.view());
        require_for(learner, train.dim(), 2 * train.nrows() + test.nrows())?;
        let fitted = learner.fit_with(train, &training, go_on)?;
        let measure = |model: &dyn Model| {
            let encode = |pixels| model.encode_with(pixels, &|_| go_on(1.0)).map(|encoded| encoded.codes);
            self.measure(&pictures, encode(train)?.view(), encode(test)?.view(), seed)
        };
        let mut measures = measure(&fitted.model)?;
        if self.controls {
            let random =
                RandomParams::default().with_units(fitted.model.units())?.fit(train, &training)?.model;
            for (name, found) in
                [("raw", self.measure(&pictures, train, test, seed)?), ("random", measure(&random)?)]
            {
                let accuracies = found.into_iter().filter(|(key, _)| key.starts_with("accuracy"));
                measures.extend(accuracies.map(|(key, value)| (format!("{name}_{key}"), value)));
            }
        }
        Ok(Outcome::new(&measures, fitted.convergence, fitted.model.fields()))
    }

    /// The measures of the codes of the training and the test pictures.
    pub(crate) fn measure(
        &self,
        pictures: &Pictures,
        train: ArrayView2<f32>,
        test: ArrayView2<f32>,
        seed: Seed,
    ) -> Result<Map<String, Value>> {
        let params = ProbeParams::default().with_seed(seed.get());
        require("the probe", params.memory(train.dim(), &pictures.train_labels))?;
        let probe = |codes: ArrayView2<f32>, labels: &[usize]| -> Result<Confusion> {
            // A code that says nothing of these few pictures is at chance, and no error.
            let predicted = match codes.rows().into_iter().all(|code| code == codes.row(0)) {
                true => vec![labels[0]; test.nrows()],
                false => params.classify(codes, labels, test)?,
            };
            Ok(confusion(&pictures.test_labels, &predicted)?)
        };
        let (all, mut measures) = (probe(train, &pictures.train_labels)?, Map::new());
        let mut note = |name: &str, value: Option<f64>| measures.insert(name.into(), value.into());
        note("accuracy", Some(all.accuracy));
        note("interval_low", Some(all.interval[0]));
        note("interval_high", Some(all.interval[1]));
        for percent in &self.few_labels {
            let rows = some_of_each(&pictures.train_labels, *percent, seed);
            let (codes, labels): (Array2<f32>, Vec<_>) =
                (train.select(Axis(0), &rows), rows.iter().map(|&row| pictures.train_labels[row]).collect());
            note(&format!("accuracy_{percent}"), Some(probe(codes.view(), &labels)?.accuracy));
        }
        note("sparseness", hoyer_sparseness(test, Across::Units).ok().and_then(|found| found.mean));
        Ok(measures)
    }
}

/// A random `percent` of the rows of each class.
fn some_of_each(labels: &[usize], percent: u32, seed: Seed) -> Vec<usize> {
    let mut rows: Vec<_> =
        Order::Epochs.rows(labels.len(), seed.child("labels", 0), 0).take(labels.len()).collect();
    rows.sort_by_key(|&row| labels[row]);
    let some =
        |rows: &[usize]| rows[..((rows.len() * percent as usize + 50) / 100).max(2).min(rows.len())].to_vec();
    rows.chunk_by(|&a, &b| labels[a] == labels[b]).flat_map(some).collect()
}
