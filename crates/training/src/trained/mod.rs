//! A model on a user's data: training it, keeping it, and encoding with it.

mod advice;
mod file;
mod fixed_point;

use antihebb_core::models::{AnyModel, AnyParams, Stack};
use antihebb_core::ndarray::{Array2, ArrayView2, s};
use antihebb_core::{Convergence, Encoded, GoOn, Learner, Model, Online, Seed, Training};
use antihebb_data::preprocess::Preprocessing;
use antihebb_metrics::{Across, hoyer_sparseness, reconstruction_error};
use antihebb_rows::internal::{pass, rows_in};
use antihebb_rows::{Block, Rows};
use serde::{Deserialize, Serialize};

pub use advice::{scale_advice, suited_gain};

use crate::inputs::{self, PROBES, look_over};
use crate::statistics::mean;
use crate::{Error, Result, Table, Trainee, Trainer, memory};

/// The samples that an online model learns from, unless the user says otherwise.
pub const DEFAULT_SAMPLES: u64 = 50_000;

/// A model with everything that its file holds.
pub struct Trained {
    params: AnyParams,
    model: AnyModel,
    seed: Seed,
    /// What [`encode`](Self::encode) does to its input first.
    pub preprocessing: Preprocessing,
    /// How training went.
    pub record: Record,
    /// The sample that outweighs all others, in input that is too large to look over again.
    pub(crate) outlier: Option<usize>,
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
    /// The blocks of its [`Training`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blocks: Option<u64>,
    /// What tells the files of its input again without reading them, if it was streamed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) stamp: Option<String>,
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
        memory::require_for_pictures(&params, inputs.dim(), training.shape, 0)?;
        let _span =
            tracing::info_span!("fit", model = params.name(), rows, inputs = inputs.ncols()).entered();
        let first = if params.is_online() { training.with_samples(0) } else { *training };
        let fitted = params.fit_with(inputs, &first, go_on)?;
        let record = Record {
            goal: if params.is_online() { training.samples } else { rows },
            input_length: advice::median_length(inputs),
            convergence: fitted.convergence,
            blocks: training.blocks.filter(|_| params.is_online()),
            ..Record::default()
        };
        let mut trained = Self {
            params,
            model: fitted.model,
            seed: training.seed,
            preprocessing: Preprocessing::default(),
            record,
            outlier: None,
        };
        if trained.params.is_online() && training.samples > 0 {
            Trainer::new().with_progress(go_on).draw(&mut trained, inputs, training)?;
        }
        Ok(trained)
    }

    /// The same, with the same bits, for rows that need not be in memory. All are checked first, in one pass. A batch
    /// method loads those that it takes.
    pub fn fit_rows(params: AnyParams, inputs: &dyn Rows, training: &Training, go_on: &GoOn) -> Result<Self> {
        let found =
            (!inputs.is_held() && params.is_online()).then(|| look_over(inputs, false)).transpose()?;
        Ok(Self {
            outlier: found.and_then(|found| found.outlier),
            ..Self::fit_checked(params, inputs, training, go_on)?
        })
    }

    pub(crate) fn fit_checked(
        params: AnyParams,
        inputs: &dyn Rows,
        training: &Training,
        go_on: &GoOn,
    ) -> Result<Self> {
        let (all, width) = inputs.dim();
        if inputs.is_held() || !params.is_online() {
            let rows = if params.is_online() { u64::MAX } else { training.samples }.min(all as u64) as usize;
            memory::require_for_pictures(&params, (rows, width), training.shape, 0)?;
            let values = if rows == 0 { inputs.gather(&[]) } else { inputs.read(0..rows) }?;
            return Self::fit(params, values.into_f32().view(), training, go_on);
        }
        let mut trained =
            Self::fit(params, inputs::probes(inputs)?.view(), &training.with_samples(0), go_on)?;
        trained.record.goal = training.samples;
        if training.samples > 0 {
            Trainer::new().with_progress(go_on).draw_rows(&mut trained, inputs, training)?;
        }
        Ok(trained)
    }

    /// Checks that `params` could be trained on `samples x inputs`, before any data is read.
    pub fn check_size(params: &AnyParams, size: (usize, usize)) -> Result<()> {
        memory::require_for(params, size, 0)
    }

    /// Goes on with [`fit`](Self::fit) on the same `inputs`, until `samples` have been seen.
    pub fn train(&mut self, inputs: ArrayView2<f32>, samples: u64) -> Result<()> {
        let training = Training::new(samples, self.seed).with_blocks(self.record.blocks);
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
        memory::require("the codes", 4.0 * inputs.nrows() as f64 * self.model.units() as f64)?;
        Ok(self.model.encode_with(inputs, go_on)?)
    }

    /// The same from one `layer` of a stack, from 1. Any other model has one layer.
    pub fn encode_layer(&self, layer: usize, inputs: ArrayView2<f32>, go_on: &GoOn) -> Result<Encoded> {
        let Some(stack) = self.stack() else {
            let name = self.params.name();
            let refusal = || {
                Err(Error::Setting(format!("{name} is no stack, and has no layer {layer}: leave that out")))
            };
            return if layer == 1 { self.encode_prepared(inputs, go_on) } else { refusal() };
        };
        let units = stack
            .shapes()
            .get(layer)
            .map_or(0.0, |shape| shape.iter().map(|&length| length as f64).product());
        memory::require("the codes", 4.0 * inputs.nrows() as f64 * units)?;
        Ok(stack.encode_layer(layer, inputs, go_on)?)
    }

    /// Hands the codes of `inputs`, which have had their preprocessing, to `take`, some rows at a time and in order. They
    /// are those of a `layer` if one is given. A model whose codes depend on each other loads all rows.
    pub fn encode_rows(
        &self,
        inputs: &dyn Rows,
        layer: Option<usize>,
        go_on: &GoOn,
        mut take: impl FnMut(ArrayView2<f32>) -> Result<()> + Send,
    ) -> Result<Convergence> {
        let ((rows, width), mut convergence) = (inputs.dim(), Convergence::default());
        let layers =
            self.stack().into_iter().flat_map(|stack| stack.shapes()).map(|shape| shape.iter().product());
        let tile = match self.params.facts().joint_codes {
            Some(_) => memory::require("all samples at once", 8.0 * rows as f64 * width as f64)
                .map(|()| rows.max(1))?,
            None => {
                rows_in(1 << 22, layers.fold(width.max(self.model.units()), usize::max)).next_multiple_of(64)
            }
        };
        let encode = |take: &mut &mut (dyn FnMut(ArrayView2<f32>) -> Result<()> + Send),
                      first: usize,
                      block: Block| {
            let values = block.into_f32();
            let go_on = |share: f64| go_on((first as f64 + share * values.nrows() as f64) / rows as f64);
            antihebb_core::checks::check_go_on(&go_on, 0, 1)?;
            let encoded = match layer {
                Some(layer) => self.encode_layer(layer, values.view(), &go_on),
                None => self.encode_prepared(values.view(), &go_on),
            };
            let encoded = encoded.map_err(|error| match error {
                Error::Model(error) => error.in_rows(|row| first + row).into(),
                other => other,
            })?;
            take(encoded.codes.view()).map(|()| encoded.convergence)
        };
        pass(inputs, tile, &mut [&mut take as _], encode, |own| {
            convergence += own;
            Ok(())
        })?;
        Ok(convergence)
    }

    /// The model, if it is a stack.
    pub fn stack(&self) -> Option<&Stack> {
        self.model.downcast()
    }

    /// Adds a point to the learning curve, measured on some of `inputs`.
    pub fn note_progress(&mut self, inputs: ArrayView2<f32>) -> Result<()> {
        if self.stack().is_some_and(|stack| !stack.can_encode()) {
            return Ok(());
        }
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
            reconstruction_error: match self.stack() {
                Some(_) => None,
                None => reconstruction_error(signed.view(), codes.view(), self.signed_fields()?.view())?,
            },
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

    /// The fields, or a stack's first kernels, with any OFF channel taken from its ON channel.
    pub fn signed_fields(&self) -> Result<Array2<f32>> {
        let fields = self.model.kernels().map_or_else(|| self.model.fields(), |(kernels, _)| kernels);
        Ok(self.preprocessing.signed(fields.view())?)
    }

    /// Rows and columns in which to draw a signed field: a square, or else one row, if the input has no shape. Three
    /// channels are colours, and any others stand one below the other.
    pub fn field_shape(&self) -> (usize, usize) {
        let halves = 1 + usize::from(self.preprocessing.on_off);
        if let Some([channels, rows, columns]) =
            self.model.kernels().map(|(_, shape)| shape).or(self.preprocessing.input_shape())
        {
            return match channels / halves {
                _ if rows * columns == 1 => (1, channels / halves),
                3 => (rows, columns),
                _ => (channels * rows / halves, columns),
            };
        }
        let pixels = self.model.inputs() / halves;
        let side = pixels.isqrt();
        if side * side == pixels { (side, side) } else { (1, pixels) }
    }

    /// The values in a sample before its preprocessing.
    pub fn sample_width(&self) -> usize {
        let channel = self.model.inputs() / (1 + usize::from(self.preprocessing.on_off));
        let planes = self.preprocessing.channels.unwrap_or(1);
        self.preprocessing
            .shape
            .map_or(channel, |(rows, columns)| rows.saturating_mul(columns).saturating_mul(planes))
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
        // A stack keeps its own count, since its layers may start again.
        let own = self.stack().map(|stack| stack.convergence().sum());
        self.record.convergence = own.unwrap_or([self.record.convergence, convergence].into_iter().sum());
    }
}
