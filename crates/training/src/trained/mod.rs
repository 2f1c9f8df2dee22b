//! A model on a user's data: training it, keeping it, and encoding with it.

mod advice;
mod file;
mod fixed_point;

use antihebb_core::models::{AnyModel, AnyParams};
use antihebb_core::ndarray::{Array2, ArrayView2, s};
use antihebb_core::{Convergence, Encoded, GoOn, Learner, Model, Online, Seed, Training};
use antihebb_data::preprocess::Preprocessing;
use antihebb_metrics::{Across, hoyer_sparseness, reconstruction_error};
use serde::{Deserialize, Serialize};

pub use advice::{scale_advice, suited_gain};

use crate::statistics::mean;
use crate::{Error, Result, Table, Trainee, Trainer, memory};

/// The samples that an online model learns from, unless the user says otherwise.
pub const DEFAULT_SAMPLES: u64 = 50_000;

/// The most samples on which a model is watched.
const PROBES: usize = 256;

/// A model with everything that its file holds.
pub struct Trained {
    params: AnyParams,
    model: AnyModel,
    seed: Seed,
    /// What [`encode`](Self::encode) does to its input first.
    pub preprocessing: Preprocessing,
    /// How training went.
    pub record: Record,
}

/// What is remembered of a model's training.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Record {
    /// The samples that it was to learn from.
    pub goal: u64,
    /// The SHA-256 of its input, if the trainer gave it.
    pub data: Option<String>,
    /// The median length of a sample of its input.
    pub input_length: Option<f64>,
    /// How its iterations ended.
    pub convergence: Convergence,
    /// The names of its inputs, if they had any.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub names: Vec<String>,
    curve: Vec<Point>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Point {
    samples: u64,
    reconstruction_error: Option<f64>,
    sparseness: Option<f64>,
    activity: f64,
}

impl Record {
    /// The learning curve: a row for each call of [`Trained::note_progress`].
    pub fn curve(&self) -> Table {
        let rows = self.curve.iter().map(|point| {
            vec![
                point.samples.into(),
                point.reconstruction_error.into(),
                point.sparseness.into(),
                point.activity.into(),
            ]
        });
        Table::new(&["samples", "reconstruction_error", "sparseness", "activity"], rows)
    }
}

impl Trained {
    /// Trains a new model on `samples x inputs`. An online model draws `training.samples` of them at random, and a
    /// batch method takes the first, up to that many.
    pub fn fit(
        params: AnyParams,
        inputs: ArrayView2<f32>,
        training: &Training,
        go_on: &GoOn,
    ) -> Result<Self> {
        let rows = if params.is_online() { u64::MAX } else { training.samples }.min(inputs.nrows() as u64);
        let inputs = inputs.slice(s![..rows as usize, ..]);
        memory::require_for(&params, inputs.dim(), 0)?;
        let _span =
            tracing::info_span!("fit", model = params.name(), rows, inputs = inputs.ncols()).entered();
        let first = if params.is_online() { Training::new(0, training.seed) } else { *training };
        let fitted = params.fit_with(inputs, &first, go_on)?;
        let record = Record {
            goal: if params.is_online() { training.samples } else { rows },
            input_length: advice::median_length(inputs),
            convergence: fitted.convergence,
            ..Record::default()
        };
        let mut trained = Self {
            params,
            model: fitted.model,
            seed: training.seed,
            preprocessing: Preprocessing::default(),
            record,
        };
        if trained.params.is_online() && training.samples > 0 {
            Trainer::new().with_progress(go_on).draw(&mut trained, inputs, training)?;
        }
        Ok(trained)
    }

    /// Checks that `params` could be trained on `samples x inputs`, before any data is read.
    pub fn check_size(params: &AnyParams, size: (usize, usize)) -> Result<()> {
        memory::require_for(params, size, 0)
    }

    /// Goes on with [`fit`](Self::fit) on the same `inputs`, until `samples` have been seen.
    pub fn train(&mut self, inputs: ArrayView2<f32>, samples: u64) -> Result<()> {
        let training = Training::new(samples, self.seed);
        Trainer::new().draw(self, inputs, &training).map(drop)
    }

    /// Learns from each row of `samples` in order, after the preprocessing. After an error the model is as it was.
    pub fn learn(&mut self, samples: ArrayView2<f32>, go_on: &GoOn) -> Result<Convergence> {
        let (inputs, before) =
            (self.preprocessing.apply(samples)?, (self.model.state(), self.record.convergence));
        let outcome = Trainer::new().with_progress(go_on).pass(self, inputs.view());
        if outcome.is_err() {
            (self.model, self.record.convergence) = (self.params.restore(&before.0)?, before.1);
        }
        outcome
    }

    /// The codes of `samples`, after the preprocessing.
    pub fn encode(&self, samples: ArrayView2<f32>, go_on: &GoOn) -> Result<Encoded> {
        self.encode_prepared(self.preprocessing.apply(samples)?.view(), go_on)
    }

    /// The codes of `inputs` that have had their preprocessing.
    pub fn encode_prepared(&self, inputs: ArrayView2<f32>, go_on: &GoOn) -> Result<Encoded> {
        memory::require_for(&self.params, (0, self.model.inputs()), inputs.nrows())?;
        Ok(self.model.encode_with(inputs, go_on)?)
    }

    /// Adds a point to the learning curve, measured on some of `inputs`.
    pub fn note_progress(&mut self, inputs: ArrayView2<f32>) -> Result<()> {
        let (probes, samples) = (probes(inputs), self.samples_seen());
        let (codes, signed) = (self.model.encode(probes)?.codes, self.preprocessing.signed(probes)?);
        // Models that take off the mean do not rebuild it.
        let signed = match self.model.state().array("mean", &[self.model.inputs()]) {
            Ok(mean) => {
                signed - self.preprocessing.signed(mean.flatten().insert_axis(ndarray::Axis(0)).view())?
            }
            Err(_) => signed,
        };
        let point = Point {
            samples,
            reconstruction_error: reconstruction_error(
                signed.view(),
                codes.view(),
                self.signed_fields()?.view(),
            )?,
            sparseness: hoyer_sparseness(codes.view(), Across::Units)
                .ok()
                .and_then(|sparseness| sparseness.mean),
            activity: mean(codes.iter().map(|rate| f64::from(*rate != 0.0))),
        };
        self.record.curve.retain(|earlier| earlier.samples < samples);
        self.record.curve.push(point);
        Ok(())
    }

    /// Its parameters.
    pub fn params(&self) -> &AnyParams {
        &self.params
    }

    /// The model itself, which takes input that has had its preprocessing.
    pub fn model(&self) -> &AnyModel {
        &self.model
    }

    /// The seed of its start and of the order of its samples.
    pub fn seed(&self) -> Seed {
        self.seed
    }

    /// The samples that it has learned from.
    pub fn samples_seen(&self) -> u64 {
        self.model.state().samples_seen()
    }

    /// The fields, with any OFF channel taken from its ON channel.
    pub fn signed_fields(&self) -> Result<Array2<f32>> {
        Ok(self.preprocessing.signed(self.model.fields().view())?)
    }

    /// Rows and columns in which to draw a signed field: a square, or else one row, if the input has no shape.
    pub fn field_shape(&self) -> (usize, usize) {
        let pixels = self.model.inputs() / (1 + usize::from(self.preprocessing.on_off));
        let side = pixels.isqrt();
        self.preprocessing.field_shape().unwrap_or(if side * side == pixels {
            (side, side)
        } else {
            (1, pixels)
        })
    }

    /// The values in a sample before its preprocessing.
    pub fn sample_width(&self) -> usize {
        let channel = self.model.inputs() / (1 + usize::from(self.preprocessing.on_off));
        self.preprocessing.shape.map_or(channel, |(rows, columns)| rows.saturating_mul(columns))
    }
}

/// Evenly spaced rows.
fn probes(inputs: ArrayView2<f32>) -> ArrayView2<f32> {
    inputs.slice_move(s![..;inputs.nrows().div_ceil(PROBES).max(1), ..])
}

impl Trainee for Trained {
    fn online(&mut self) -> Result<&mut dyn Online> {
        let name = self.params.name();
        self.model.online().ok_or_else(|| {
            Error::Setting(format!("{name} learns from a whole batch, and cannot go on: fit it again"))
        })
    }

    fn note(&mut self, convergence: Convergence) {
        self.record.convergence += convergence;
    }
}
