//! The training loop.

use std::ops::Range;

use antihebb_rows::progress::{Progress, report};
use antihebb_rows::{Block, Rows};
use ndarray::{Array2, ArrayView2};

use super::feed::Feed;
use crate::checks::{check_size, check_training};
use crate::{Annotations, Convergence, Error, Online, Result, Training};

/// Shows `model` rows of `samples`, in its own [`order`](Online::order), until it has seen `training.samples`.
///
/// This is a [`Trainer`] with no progress and no callback.
pub fn train(model: &mut dyn Online, samples: ArrayView2<f32>, training: &Training) -> Result<Convergence> {
    check_training(samples)?;
    Trainer::new().draw(model, samples, training)
}

/// What a [`Trainer`] can train: any [`Online`] model, or something that holds one.
pub trait Trainee {
    /// The error of its training, and of its [`Callback`]s.
    type Error: From<Error>;

    /// The model that learns.
    fn online(&mut self) -> Result<&mut dyn Online>;

    /// Trains the model on each of `rows`, in order.
    fn learn_from(&mut self, rows: Block, annotations: &Annotations) -> Result<Convergence> {
        self.online()?.learn_annotated(rows.into_f32().view(), annotations)
    }
}

impl<M: Online> Trainee for M {
    type Error = Error;

    fn online(&mut self) -> Result<&mut dyn Online> {
        Ok(self)
    }
}

impl Trainee for dyn Online + '_ {
    type Error = Error;

    fn online(&mut self) -> Result<&mut dyn Online> {
        Ok(self)
    }
}

/// Looks at a model between the stages of its training. An error ends the training.
pub trait Callback<T: Trainee + ?Sized> {
    /// Runs before the first stage.
    fn on_start(&mut self, _trainee: &mut T) -> Result<(), T::Error> {
        Ok(())
    }

    /// The number of samples above `seen` at which a stage must end, if there is one.
    fn next_stop(&self, _seen: u64) -> Option<u64> {
        None
    }

    /// Runs after each stage, when the model has `seen` so many samples of its `goal`.
    fn after_stage(&mut self, trainee: &mut T, seen: u64, goal: u64) -> Result<(), T::Error>;

    /// Runs before training ends early, because the progress function cancelled it.
    fn on_stop(&mut self, _trainee: &mut T, _seen: u64) -> Result<(), T::Error> {
        Ok(())
    }
}

/// Shows a model its samples in stages.
///
/// The n-th row drawn depends on the seed and n alone. Training in stages, or resuming from a saved state, therefore
/// ends with the weights of one unbroken run.
///
/// ```
/// use antihebb_core::models::FoldiakParams;
/// use antihebb_core::ndarray::Array2;
/// use antihebb_core::{NetworkParams, Online, Seed, Trainer, Training};
///
/// let patterns = Array2::from_shape_fn((16, 64), |(row, input)| f32::from(input / 4 == row));
/// let training = Training::new(500, Seed::new(1));
/// let mut network = FoldiakParams::lines().build(64, training.seed)?;
/// Trainer::new().with_stage(100).draw(&mut network, patterns.view(), &training)?;
/// assert_eq!(network.samples_seen(), 500);
/// # Ok::<(), antihebb_core::Error>(())
/// ```
pub struct Trainer<'a, T: Trainee + ?Sized> {
    stage: u64,
    progress: &'a Progress<'a>,
    annotations: &'a Annotations,
    callbacks: Vec<&'a mut dyn Callback<T>>,
}

impl<T: Trainee + ?Sized> Default for Trainer<'_, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a, T: Trainee + ?Sized> Trainer<'a, T> {
    /// Creates a trainer with stages of 1,024 samples, no progress function and no callback.
    pub fn new() -> Self {
        Self { stage: 1024, progress: &|_| true, annotations: Annotations::NONE, callbacks: Vec::new() }
    }

    /// Sets the largest number of `samples` in a stage.
    #[must_use]
    pub fn with_stage(self, samples: u64) -> Self {
        Self { stage: samples.max(1), ..self }
    }

    /// Calls `progress` before each stage with the fraction that is done. If it returns `false`, training ends with
    /// [`Cancelled`](Error::Cancelled), and can be resumed.
    #[must_use]
    pub fn with_progress(self, progress: &'a Progress<'a>) -> Self {
        Self { progress, ..self }
    }

    /// Gives the labels of the rows that [`draw`](Self::draw) or [`pass`](Self::pass) takes, and the starts of their
    /// sequences.
    #[must_use]
    pub fn with_annotations(self, annotations: &'a Annotations) -> Self {
        Self { annotations, ..self }
    }

    /// Adds a `callback`, which runs after those that were added before.
    #[must_use]
    pub fn with_callback(mut self, callback: &'a mut dyn Callback<T>) -> Self {
        self.callbacks.push(callback);
        self
    }

    /// Draws rows of `inputs`, in the model's own [`order`](Online::order), until it has seen `training.samples`. Rows that
    /// are not in memory are read while the model learns, with the same result.
    pub fn draw(
        self,
        trainee: &mut T,
        inputs: impl Rows,
        training: &Training,
    ) -> Result<Convergence, T::Error> {
        let model = trainee.online()?;
        model.set_total_samples(training.samples)?;
        let order = model.order();
        let seen = model.samples_seen();
        let (rows, width) = inputs.dim();
        if seen < training.samples && (rows == 0 || width == 0) {
            return Err(Error::Empty.into());
        }
        if training.blocks.is_some() && training.is_sequence(order) {
            return Err(Error::Degenerate("the rows are a sequence, and cannot be shuffled in blocks").into());
        }
        let annotations = self.annotations;
        annotations.check(rows)?;
        std::thread::scope(|scope| {
            let mut feed = Feed::new(scope, &inputs, annotations, training, order, seen);
            self.run(trainee, training.samples, &mut |trainee, stage| {
                Ok(feed.show(stage.end - stage.start, &mut |rows, own| trainee.learn_from(rows, own))?)
            })
        })
    }

    /// Shows each row of `inputs` once, in order.
    pub fn pass<'b>(self, trainee: &mut T, inputs: impl Into<Block<'b>>) -> Result<Convergence, T::Error> {
        let inputs = inputs.into();
        let before = trainee.online()?.samples_seen();
        let annotations = self.annotations;
        annotations.check(inputs.dim().0)?;
        self.run(trainee, before.saturating_add(inputs.dim().0 as u64), &mut |trainee, stage| {
            let rows = (stage.start - before) as usize..(stage.end - before) as usize;
            let learned = trainee.learn_from(inputs.rows(rows.clone()), &annotations.rows(rows.clone()));
            Ok(learned.map_err(|error| error.in_rows(|row| rows.start + row))?)
        })
    }

    /// Asks `fresh` for as many new samples as each stage needs, until the model has seen `goal`.
    pub fn stream<E: From<Error> + From<T::Error>>(
        self,
        trainee: &mut T,
        goal: u64,
        mut fresh: impl FnMut(usize) -> Result<Array2<f32>, E>,
    ) -> Result<Convergence, E> {
        trainee.online()?.set_total_samples(goal)?;
        self.run(trainee, goal, &mut |trainee, stage| {
            let count = (stage.end - stage.start) as usize;
            let samples = fresh(count)?;
            check_size("fresh samples", count, samples.nrows())?;
            Ok(trainee.learn_from(samples.into(), Annotations::NONE)?)
        })
    }

    fn run<E: From<Error> + From<T::Error>>(
        mut self,
        trainee: &mut T,
        goal: u64,
        learn: &mut LearnStage<T, E>,
    ) -> Result<Convergence, E> {
        let first = trainee.online()?.samples_seen();
        let _span = tracing::debug_span!("training", first, goal).entered();
        self.callbacks.iter_mut().try_for_each(|callback| callback.on_start(trainee))?;
        let mut seen = first;
        let mut total = Convergence::default();
        while seen < goal {
            if let Err(cancelled) = report(self.progress, (seen - first) as usize, (goal - first) as usize) {
                self.callbacks.iter_mut().try_for_each(|callback| callback.on_stop(trainee, seen))?;
                return Err(Error::from(cancelled).into());
            }
            let stops = self.callbacks.iter().filter_map(|callback| callback.next_stop(seen));
            let end =
                stops.filter(|stop| *stop > seen).fold(goal.min(seen.saturating_add(self.stage)), u64::min);
            let convergence = learn(trainee, seen..end)?;
            total += convergence;
            seen = end;
            tracing::trace!(seen, convergence.unconverged, "stage");
            self.callbacks.iter_mut().try_for_each(|callback| callback.after_stage(trainee, seen, goal))?;
        }
        // Nothing is left to stop.
        (self.progress)(1.0);
        Ok(total)
    }
}

/// Has a trainee learn from the samples with these numbers.
type LearnStage<'a, T, E> = dyn FnMut(&mut T, Range<u64>) -> Result<Convergence, E> + 'a;
