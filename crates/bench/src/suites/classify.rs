//! How well a probe reads the classes of whole pictures from a model's frozen code.

use antihebb_core::models::RandomParams;
use antihebb_core::ndarray::{ArrayView2, Axis, s};
use antihebb_core::parameters::to_json;
use antihebb_core::{Count, Learner, Model, Order, Parameters, Seed, Training};
use antihebb_data::datasets::Split;
use antihebb_metrics::confusion;
use antihebb_metrics::{Across, Confusion, ProbeParams, hoyer_sparseness};
use antihebb_rows::progress::Progress;
use antihebb_training::memory::{require, require_for_model};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::SuiteScores;
use super::head::{Codes, Head};
use crate::inputs::Pictures;
use crate::{Error, Result, Scale};

/// The widest code that the probe reads. With its copy, that of 60,000 pictures takes 3.7 GiB.
const WIDEST: usize = 8_192;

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
    /// Whether to measure two controls as well: the pixels themselves, and random projections with as many units as
    /// the model.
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
        progress: &Progress,
    ) -> Result<SuiteScores> {
        let pictures = self.pictures(split)?;
        let training = Training::new(self.samples, seed).with_shape(split.shape);
        let train = pictures.train.view();
        let test = pictures.test.view();
        require_for_model(learner, train.dim(), training.shape, (train.nrows() + test.nrows()) / 2)?;
        let fitted = learner.fit_with_progress(train, &training, progress)?;
        let measure = |model: &dyn Model, progress: &Progress| {
            if model.units() > WIDEST {
                return self.measure_wide(&pictures, model, seed, progress);
            }
            require("the codes", 4.0 * model.units() as f64 * (train.nrows() + test.nrows()) as f64)?;
            let encode =
                |pixels| model.encode_with_progress(pixels, &|_| progress(1.0)).map(|encoded| encoded.codes);
            self.measure(&pictures, encode(train)?.view(), encode(test)?.view(), seed)
        };
        let mut measures = measure(&fitted.model, &|fraction| progress(1.0 + 0.6 * fraction))?;
        if self.controls {
            let mut random = RandomParams::default().with_units(fitted.model.units())?;
            if fitted.model.units() > WIDEST {
                // The head does not centre a code, so under dropout the biases would only be noise.
                random = random.with_bias(0.0)?;
            }
            let random = random.fit(train, &training)?.model;
            for (name, found) in [
                ("raw", self.measure(&pictures, train, test, seed)?),
                ("random", measure(&random, &|fraction| progress(1.6 + 0.4 * fraction))?),
            ] {
                let accuracies = found.into_iter().filter(|(key, _)| key.starts_with("accuracy"));
                measures.extend(accuracies.map(|(key, value)| (format!("{name}_{key}"), value)));
            }
        }
        let (fields, shape) = fitted.model.kernels().unwrap_or_else(|| (fitted.model.fields(), split.shape));
        let shape = Some(shape).filter(|[channels, rows, columns]| *channels > 1 || rows != columns);
        Ok(SuiteScores { shape, ..SuiteScores::new(&measures, fitted.convergence, fields) })
    }

    /// [`measure`](Self::measure) by the head.
    fn measure_wide(
        &self,
        pictures: &Pictures,
        model: &dyn Model,
        seed: Seed,
        progress: &Progress,
    ) -> Result<Map<String, Value>> {
        let train = Codes::of(model, pictures.train.view(), &|fraction| progress(0.6 * fraction))?;
        let test = Codes::of(model, pictures.test.view(), &|_| progress(0.6))?;
        let mut rate = None;
        let mut measures = self.accuracies(pictures, seed, &mut |rows| {
            let head = Head { epochs: 50, dropout: true };
            let progress = |fraction: f64| progress(0.7 + 0.3 * fraction);
            let readout = head.fit(&train, rows, &pictures.train_labels, seed, &progress)?;
            rate.get_or_insert(readout.rate);
            Ok(readout.predict(&test))
        })?;
        let some = model.encode(pictures.test.slice(s![..pictures.test.nrows().min(1_000), ..]))?.codes;
        measures.extend([sparseness(some.view()), ("head_rate".into(), to_json(&rate))]);
        Ok(measures)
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
        let mut measures = self.accuracies(pictures, seed, &mut |rows| {
            let some = (rows.len() < train.nrows() || !rows.is_sorted()).then(|| train.select(Axis(0), rows));
            let codes = some.as_ref().map_or(train.view(), |some| some.view());
            let labels: Vec<_> = rows.iter().map(|&row| pictures.train_labels[row]).collect();
            // A code that says nothing of these few pictures is at chance, and no error.
            Ok(match codes.rows().into_iter().all(|code| code == codes.row(0)) {
                true => vec![labels[0]; test.nrows()],
                false => params.fit(codes, &labels)?.predict(test.view())?,
            })
        })?;
        measures.extend([sparseness(test)]);
        Ok(measures)
    }

    /// `predict` classifies the test pictures, once it has learned from some rows of the training pictures.
    fn accuracies(
        &self,
        pictures: &Pictures,
        seed: Seed,
        predict: &mut dyn FnMut(&[usize]) -> Result<Vec<usize>>,
    ) -> Result<Map<String, Value>> {
        let mut test = |rows: Vec<usize>| -> Result<Confusion> {
            Ok(confusion(&pictures.test_labels, &predict(&rows)?)?)
        };
        let all = test((0..pictures.train_labels.len()).collect())?;
        let mut measures = Map::new();
        let mut note = |name: &str, value: f64| measures.insert(name.into(), value.into());
        note("accuracy", all.accuracy);
        note("interval_low", all.interval[0]);
        note("interval_high", all.interval[1]);
        for percent in &self.few_labels {
            note(
                &format!("accuracy_{percent}"),
                test(some_of_each(&pictures.train_labels, *percent, seed))?.accuracy,
            );
        }
        Ok(measures)
    }
}

fn sparseness(codes: ArrayView2<f32>) -> (String, Value) {
    ("sparseness".into(), hoyer_sparseness(codes, Across::Units).ok().and_then(|found| found.mean).into())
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
