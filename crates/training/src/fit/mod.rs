//! From a user's input to a working model: prepare the input, size the layer, train it, and check the result.

mod checkpoints;
mod continuation;
mod last_good;
mod prepare;
mod resume;
mod size;

use antihebb_core::models::AnyParams;
use antihebb_core::{Annotations, Callback, InputMean, Order, Seed, Trainer, Training};
use antihebb_data::datasets::sha256;
use antihebb_data::preprocess::Preprocessing;
use antihebb_derive::Builders;
use antihebb_rows::progress::Progress;
use antihebb_rows::{Rows, Subset, Warning, WarningKind};
use ndarray::ArrayView2;

use crate::input::sampling::{Survey, probes, survey};
use crate::input::statistics::median_length;
use crate::{Error, Labels, Record, Result, Trained};
use continuation::Base;
use last_good::LastGood;

pub use checkpoints::Checkpoints;
pub use prepare::{Prepare, fit_prepared, preparation_for, suited_gain};
pub use resume::ResumableFit;
pub use size::{open_schedule, with_changes};

/// Samples between two looks at the progress function.
const STAGE: u64 = 256;

/// A run of training, and what the user has left open about it.
///
/// ```
/// use antihebb_core::ndarray::Array2;
/// use antihebb_core::{Model, Seed};
/// use antihebb_training::{Fit, Registry};
///
/// // Two directions, far from the origin.
/// let input = Array2::from_shape_fn((200, 4), |(row, column)| 1e9 + (row % [5, 7][column / 2]) as f64);
/// let fit = Fit::new(Registry::shipped().params("gha", &[])?, Seed::new(1)).with_picks_units(true);
/// let trained = fit.run(&input.view(), &|_| true)?.trained;
/// assert_eq!(trained.model().units(), 2);
/// assert_eq!(trained.preparation_note().unwrap(), "the input is prepared for gha: centred");
/// # Ok::<(), antihebb_training::Error>(())
/// ```
#[derive(Clone, Debug, Builders)]
pub struct Fit {
    /// The model.
    pub params: AnyParams,
    /// Decides the initial weights and the order of the samples.
    pub seed: Seed,
    /// The samples to draw, or the most rows for a batch method. `None` is the model's own length, or all rows.
    pub samples: Option<u64>,
    /// Take as many units as suit the input, and at most those of `params`.
    pub picks_units: bool,
    /// How much of what the model needs is done to the input.
    pub prepare: Prepare,
    /// What the user has had done to the input already.
    pub preprocessing: Preprocessing,
    /// The names of the inputs, if they have any.
    pub names: Vec<String>,
    /// The blocks in which the rows are shuffled, as in [`Training`].
    pub blocks: Option<u64>,
    /// The order that replaces the model's own, if one does.
    pub order: Option<Order>,
    /// The labels of the rows, for a rule that reads them.
    pub labels: Option<Labels>,
    /// Whether each row starts a sequence. Empty if the rows are one sequence, or none.
    pub starts: Vec<bool>,
    /// The arrays that do not learn.
    pub frozen: Vec<String>,
    /// The model from which the run [goes on](Self::continuing), if it makes no new one.
    base: Option<Base>,
}

/// A model that works, and what its user should know.
pub struct FitOutcome {
    /// The model.
    pub trained: Trained,
    /// What may be amiss, without making it useless.
    pub warnings: Vec<Warning>,
}

/// Watches a run.
type Callbacks<'a, 'b> = [&'a mut (dyn Callback<Trained> + 'b)];

impl Fit {
    /// A run of the model's own length, with the units of `params`, on input that is prepared as needed.
    pub fn new(params: AnyParams, seed: Seed) -> Self {
        Self {
            params,
            seed,
            samples: None,
            picks_units: false,
            prepare: Prepare::default(),
            preprocessing: Preprocessing::default(),
            names: Vec::new(),
            blocks: None,
            order: None,
            labels: None,
            starts: Vec::new(),
            frozen: Vec::new(),
            base: None,
        }
    }

    /// Trains a new model on `inputs`, which need not be in memory.
    ///
    /// # Errors
    /// [`Error::Unusable`] if the model ends dead, collapsed or unmoved, and [`Error::Diverged`] if it runs away, besides
    /// those of bad input.
    pub fn run(&self, inputs: &dyn Rows, progress: &Progress) -> Result<FitOutcome> {
        self.run_watched(inputs, progress, None)
    }

    /// Trains as [`run`](Self::run) does, with a `callback` that watches the model learn, such as a
    /// [`Recorder`](crate::Recorder).
    pub fn run_watched(
        &self,
        inputs: &dyn Rows,
        progress: &Progress,
        callback: Option<&mut dyn Callback<Trained>>,
    ) -> Result<FitOutcome> {
        let survey = survey(inputs, self.base.is_some())?;
        let trained = self.start(inputs, &survey, progress)?;
        let (trained, warnings) =
            self.complete(trained, inputs, survey.outlier, progress, &mut Vec::from_iter(callback))?;
        Ok(FitOutcome { trained, warnings: warnings? })
    }

    /// The labels and the starts of the rows, as the model reads them. Any new names of classes are added to `classes`.
    pub(crate) fn annotations(&self, classes: &mut Vec<String>) -> Annotations {
        let facts = self.params.facts();
        let labels = self.labels.as_ref().filter(|_| facts.reads_labels);
        Annotations {
            labels: labels.map_or_else(Vec::new, |labels| labels.numbered(classes)),
            starts: if facts.is_sequence { self.starts.clone() } else { Vec::new() },
        }
    }

    /// The SHA-256 of its [`annotations`](Self::annotations), if there are any.
    fn hash_annotations(&self, classes: &mut Vec<String>) -> Option<String> {
        let Annotations { labels, starts } = self.annotations(classes);
        let bytes =
            labels.iter().flat_map(|label| label.to_le_bytes()).chain(starts.into_iter().map(u8::from));
        Some(Vec::from_iter(bytes)).filter(|bytes| !bytes.is_empty()).map(|bytes| sha256(&bytes))
    }

    /// The parameters with which a model that has the `earlier` ones would resume: these, with what they leave open
    /// taken from there.
    pub fn params_after(&self, earlier: &AnyParams) -> Result<AnyParams> {
        size::completed_like(&self.params, earlier, self.picks_units)
    }

    /// The samples to draw, or the rows of so many that a batch method takes, if it is not the `earlier` number.
    fn goal(&self, rows: usize, earlier: Option<u64>) -> u64 {
        if !self.params.is_online() {
            return self.samples.or(earlier).unwrap_or(u64::MAX).min(rows as u64);
        }
        let before = self.first_sample();
        let asked = self.samples.map(|samples| before.saturating_add(samples));
        asked.or(earlier).unwrap_or_else(|| before.saturating_add(self.params.facts().default_run.samples))
    }

    /// The model at the start of this run, with its settings noted. A batch method is fitted already.
    fn start(&self, inputs: &dyn Rows, whole: &Survey, progress: &Progress) -> Result<Trained> {
        if self.params.facts().reads_labels && self.labels.is_none() {
            return Err(antihebb_core::Error::NoLabels.into());
        }
        let mut trained = match &self.base {
            Some(base) => self.continued(base, inputs, whole)?,
            None => self.new_model(inputs, whole, progress)?,
        };
        let record = &mut trained.record;
        record.order = self.order.filter(|_| self.params.is_online());
        record.annotations = self.hash_annotations(&mut record.classes);
        trained.freeze(&self.frozen)?;
        Ok(trained)
    }

    /// An online model that has seen no sample, or a batch method that is fitted.
    fn new_model(&self, inputs: &dyn Rows, whole: &Survey, progress: &Progress) -> Result<Trained> {
        let goal = self.goal(inputs.dim().0, None);
        if !self.params.is_online() && goal < inputs.dim().0 as u64 {
            let first = Subset::new(inputs, (0..goal as usize).collect());
            return self.new_model(&first, &survey(&first, false)?, progress);
        }
        let preparation = prepare::choose(self.params.facts().needs, self.prepare, inputs, whole)?;
        let mut changes = if self.samples.is_none() { size::open_schedule(&self.params) } else { Vec::new() };
        if self.picks_units {
            // A first batch says nothing of how many rows will follow.
            let rows = if goal == 0 { usize::MAX } else { inputs.dim().0 };
            let units = size::default_units(&self.params, rows, preparation.apply(probes(inputs)?)?.view())?;
            if units != self.params.units() {
                changes.push(("units".into(), units.into()));
            }
        }
        let record = Record {
            goal,
            input_length: median_length(probes(inputs)?.into_f32().view()),
            names: self.names.clone(),
            blocks: self.blocks.filter(|_| self.params.is_online()),
            ..Record::default()
        };
        let params = size::with_changes(&self.params, &changes)?;
        Trained::start(params, self.seed, (self.preprocessing.clone(), preparation), record, inputs, progress)
    }

    /// Trains to the goal, and checks the model. Returns it with its warnings, or with the reason why it is of no use.
    ///
    /// If the input's largest samples make training diverge, it starts again with half the gain. `outlier` is a sample
    /// that outweighs all others.
    fn complete(
        &self,
        mut trained: Trained,
        inputs: &dyn Rows,
        outlier: Option<usize>,
        progress: &Progress,
        callbacks: &mut Callbacks,
    ) -> Result<(Trained, Result<Vec<Warning>>)> {
        if !self.params.is_online() {
            callbacks.iter_mut().try_for_each(|callback| callback.on_start(&mut trained))?;
            let warnings = self.check(&trained, inputs, outlier)?;
            return Ok((trained, Ok(warnings)));
        }
        let training = trained.training();
        let annotations = self.annotations(&mut trained.record.classes);
        let mut last_good = LastGood::new(inputs, &annotations);
        let (cause, sample) = loop {
            let mut trainer =
                Trainer::new().with_stage(STAGE).with_progress(progress).with_annotations(&annotations);
            for callback in callbacks.iter_mut() {
                trainer = trainer.with_callback(*callback);
            }
            match trainer.with_callback(&mut last_good).draw(&mut trained, inputs, &training) {
                Err(Error::Model(cause)) if cause.is_divergence() && self.may_halve(&trained, inputs)? => {
                    let mut preparation = trained.preparation().clone();
                    preparation.gain /= 2.0;
                    trained = trained.restarted(preparation, inputs, progress)?;
                }
                Err(Error::Model(cause)) if cause.is_divergence() => break (cause, trained.samples_seen()),
                Err(error) => return Err(error),
                Ok(_) => match self.check(&trained, inputs, outlier) {
                    // Weights can be finite, and yet too large to use.
                    Err(Error::Model(cause)) if cause.is_divergence() => break (cause, training.samples),
                    checked @ (Ok(_) | Err(Error::Unusable(_))) => return Ok((trained, checked)),
                    Err(error) => return Err(error),
                },
            }
        };
        drop(trained);
        Err(Error::Diverged { cause, last_good: last_good.before(sample, progress)?.into() })
    }

    /// Whether the gain is ours to choose, and has not yet brought the longest sample well under the model's scale.
    fn may_halve(&self, trained: &Trained, inputs: &dyn Rows) -> Result<bool> {
        let is_ours = self.prepare == Prepare::AsNeeded && self.base.is_none();
        Ok(is_ours && prepare::may_halve(self.params.facts().needs.scale, trained.preparation(), inputs)?)
    }

    /// The warnings about a model that has reached its goal. `outlier` is a sample that outweighs all others.
    fn check(&self, trained: &Trained, inputs: &dyn Rows, outlier: Option<usize>) -> Result<Vec<Warning>> {
        let mut warnings = trained.diagnose(inputs, self.picks_units, outlier)?;
        let needs = self.params.facts().needs;
        if needs.mean == InputMean::Zero
            && self.prepare != Prepare::Never
            && self.base.is_none()
            && inputs.dim().0 < prepare::FEWEST_ROWS
        {
            warnings.push(Warning::new(WarningKind::Input, format!(
                "the model needs centred input, and {} rows tell no mean: give it at least {} to start from",
                inputs.dim().0,
                prepare::FEWEST_ROWS
            )));
        }
        Ok(warnings)
    }
}

impl Trained {
    /// Trains a new model on `samples x inputs`, which are prepared as it needs. An online model draws
    /// `training.samples` of them, and a batch method takes the first, up to that many. [`Fit`] has more choices.
    pub fn fit(
        params: AnyParams,
        inputs: ArrayView2<f32>,
        training: &Training,
        progress: &Progress,
    ) -> Result<Self> {
        let mut fit = Fit::new(params, training.seed)
            .with_samples(training.samples)
            .with_blocks(training.blocks)
            .with_order(training.order);
        if let Some([channels, rows, columns]) = training.shape {
            fit.preprocessing = fit.preprocessing.with_channels(channels).with_shape((rows, columns));
        }
        Ok(fit.run(&inputs, progress)?.trained)
    }
}
