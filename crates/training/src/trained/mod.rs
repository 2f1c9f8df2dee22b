//! A model on a user's data: training it, keeping it, and encoding with it.

mod advice;
mod copy;
mod encode;
mod file;
mod fixed_point;
mod health;
mod intervene;

use antihebb_core::models::{AnyModel, AnyParams, Stack};
use antihebb_core::ndarray::{Array2, Axis};
use antihebb_core::{
    Annotations, Convergence, Learner, Model, Online, Preparation, Seed, Trainee, Trainer, Training,
};
use antihebb_data::preprocess::Preprocessing;
use antihebb_metrics::{Across, hoyer_sparseness, reconstruction_error};
use antihebb_rows::progress::Progress;
use antihebb_rows::statistics::mean;
use antihebb_rows::{Block, Rows};

use crate::record::Point;
use crate::{Action, Error, Intervention, Labels, Record, Result, memory};

pub(crate) use intervene::sorted;

/// A model with everything that its file holds.
///
/// A sample passes through the [`preprocessing`](Self::preprocessing) that the user asked for, then through the
/// [`preparation`](Self::preparation) that the model needs, and then through the [`model`](Self::model).
pub struct Trained {
    params: AnyParams,
    model: AnyModel,
    pub(crate) seed: Seed,
    /// What the user has had done to each sample first.
    pub preprocessing: Preprocessing,
    preparation: Preparation,
    /// How training went.
    pub record: Record,
}

impl Trained {
    /// An online model that has seen no sample, or a batch method that is fitted to all of `inputs`.
    pub(crate) fn start(
        params: AnyParams,
        seed: Seed,
        (preprocessing, preparation): (Preprocessing, Preparation),
        mut record: Record,
        inputs: &dyn Rows,
        progress: &Progress,
    ) -> Result<Self> {
        let rows = inputs.dim().0;
        let width = inputs.dim().1 * preparation.inputs_per_value();
        let shape = preprocessing
            .input_shape()
            .map(|[channels, rows, columns]| [channels * preparation.inputs_per_value(), rows, columns]);
        let loaded = if params.is_online() && !inputs.is_in_memory() { 1 } else { rows };
        memory::require_for_model(&params, (loaded, width), shape, 0)?;
        let _span = tracing::info_span!("fit", model = params.name(), rows, inputs = width).entered();
        let training = Training::new(record.goal, seed).with_shape(shape);
        let model = match params.build(width, &training)? {
            Some(untrained) => untrained,
            None => {
                let fitted = params.fit_with_progress(
                    preparation.apply(inputs.read(0..rows)?)?.view(),
                    &training,
                    progress,
                )?;
                record.convergence = fitted.convergence;
                fitted.model
            }
        };
        Ok(Self { params, model, seed, preprocessing, preparation, record })
    }

    /// Returns this run at its beginning, with another `preparation`.
    pub(crate) fn restarted(
        self,
        preparation: Preparation,
        inputs: &dyn Rows,
        progress: &Progress,
    ) -> Result<Self> {
        let record = Record { convergence: Convergence::default(), curve: Vec::new(), ..self.record };
        Self::start(self.params, self.seed, (self.preprocessing, preparation), record, inputs, progress)
    }

    /// Checks that `params` could be trained on `samples x inputs`, before any data is read.
    pub fn check_size(params: &AnyParams, size: (usize, usize)) -> Result<()> {
        memory::require_for_model(params, size, None, 0)
    }

    /// Learns from each row of `samples` in order, after the preprocessing. After an error the model is as it was.
    pub fn learn<'a>(&mut self, samples: impl Into<Block<'a>>, progress: &Progress) -> Result<Convergence> {
        self.learn_annotated(samples, None, Vec::new(), progress)
    }

    /// Learns as [`learn`](Self::learn) does, from rows that have `labels`, or of which some are the `starts` of
    /// sequences. A first row that is no start follows the last row of the call before.
    pub fn learn_annotated<'a>(
        &mut self,
        samples: impl Into<Block<'a>>,
        labels: Option<&Labels>,
        starts: Vec<bool>,
        progress: &Progress,
    ) -> Result<Convergence> {
        let inputs = self.preprocessing.apply_to_block(samples.into())?;
        let state = self.model.state();
        let convergence = self.record.convergence;
        let mut classes = self.record.classes.clone();
        let labels = labels.map_or_else(Vec::new, |labels| labels.numbered(&mut classes));
        let annotations = Annotations { labels, starts };
        let outcome =
            Trainer::new().with_progress(progress).with_annotations(&annotations).pass(self, inputs);
        if outcome.is_err() {
            self.model = self.params.restore(&state)?;
            self.record.convergence = convergence;
            return outcome;
        }
        self.record.classes = classes;
        let is_noted = self.record.history.last().is_some_and(|last| last.action == Action::LearnedMore);
        if self.record.goal > 0 && !is_noted {
            self.record
                .history
                .push(Intervention { at_sample: state.samples_seen(), action: Action::LearnedMore });
        }
        outcome
    }

    /// The length, the seed and the order of the run that it is in, or that it has finished.
    pub fn training(&self) -> Training {
        let Record { goal, blocks, order, origin, .. } = self.record;
        Training::new(goal, self.seed).with_blocks(blocks).with_order(order).with_origin(origin)
    }

    /// The model, if it is a stack.
    pub fn stack(&self) -> Option<&Stack> {
        self.model.downcast()
    }

    /// Adds a point to the learning curve, measured on `probes`: a few samples that have had their preprocessing.
    pub fn note_progress(&mut self, probes: Block) -> Result<()> {
        if !self.model.can_encode() {
            return Ok(());
        }
        let samples = self.samples_seen();
        let mut inputs = self.preparation.apply(probes)?.into_owned();
        let codes = self.model.encode(inputs.view())?.codes;
        // Models that take off the mean do not rebuild it.
        if let Ok(mean) = self.model.state().array("mean", &[self.model.inputs()]) {
            inputs -= &mean.flatten().insert_axis(Axis(0));
        }
        let signed = |rows: Array2<f32>| self.preprocessing.signed(self.preparation.signed(rows).view());
        let point = Point {
            samples,
            reconstruction_error: match self.model.kernels() {
                Some(_) => None,
                None => reconstruction_error(
                    signed(inputs)?.view(),
                    codes.view(),
                    signed(self.model.fields())?.view(),
                )?,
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

    /// Returns the model's parameters.
    pub fn params(&self) -> &AnyParams {
        &self.params
    }

    /// What is done to a sample, after its preprocessing, so that it suits the model.
    pub fn preparation(&self) -> &Preparation {
        &self.preparation
    }

    /// The model itself, which takes input that has had its preprocessing and its preparation.
    pub fn model(&self) -> &AnyModel {
        &self.model
    }

    /// The seed of its start and of the order of its samples.
    pub fn seed(&self) -> Seed {
        self.seed
    }

    /// The samples that it has learned from.
    pub fn samples_seen(&self) -> u64 {
        self.model.as_online().map_or_else(|| self.model.state().samples_seen(), Online::samples_seen)
    }

    /// The values in a sample after its preprocessing, and before its preparation.
    pub fn inputs(&self) -> usize {
        self.model.inputs() / self.preparation.inputs_per_value()
    }

    /// The fields, or a stack's first kernels, as weights on a sample that has had its preprocessing.
    pub fn fields(&self) -> Array2<f32> {
        match self.model.kernels() {
            Some((kernels, _)) => kernels,
            None => self.preparation.fields_on_samples(self.model.fields()),
        }
    }

    /// The [`fields`](Self::fields), with any OFF channel taken from its ON channel.
    pub fn signed_fields(&self) -> Result<Array2<f32>> {
        Ok(self.preprocessing.signed(self.fields().view())?)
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
        let pixels = self.inputs() / halves;
        let side = pixels.isqrt();
        if side * side == pixels { (side, side) } else { (1, pixels) }
    }

    /// The values in a sample before its preprocessing.
    pub fn sample_width(&self) -> usize {
        let channel = self.inputs() / (1 + usize::from(self.preprocessing.on_off));
        let planes = self.preprocessing.channels.unwrap_or(1);
        self.preprocessing
            .shape
            .map_or(channel, |(rows, columns)| rows.saturating_mul(columns).saturating_mul(planes))
    }
}

/// Takes rows that have had their preprocessing, and prepares them.
/// The error for a batch method with this `name` that is asked to learn more.
pub(crate) fn cannot_continue(name: &str) -> antihebb_core::Error {
    antihebb_core::Error::Other(format!(
        "{name} learns from a whole batch, and cannot continue: fit it again"
    ))
}

impl Trainee for Trained {
    type Error = Error;

    fn online(&mut self) -> antihebb_core::Result<&mut dyn Online> {
        let name = self.params.name();
        self.model.online().ok_or_else(|| cannot_continue(name))
    }

    fn learn_from(&mut self, rows: Block, annotations: &Annotations) -> antihebb_core::Result<Convergence> {
        let inputs = self.preparation.apply(rows)?;
        let convergence = self.learn_unfrozen(inputs.view(), annotations)?;
        // Layers keep their own counts, since they may start again.
        let by_layer = self.model.layer_convergence();
        if by_layer.is_empty() {
            self.record.convergence += convergence;
        } else {
            self.record.convergence = by_layer.into_iter().sum();
        }
        Ok(convergence)
    }
}
