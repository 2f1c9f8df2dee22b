//! The training loop.

use antihebb_core::{Convergence, GoOn, Online, Training};
use antihebb_rows::Rows;
use ndarray::{Array2, ArrayView2, s};

use crate::Result;
use crate::feed::Feed;

/// What a [`Trainer`] can train: any [`Online`] model, or something that holds one.
pub trait Trainee {
    /// The model that learns.
    fn online(&mut self) -> Result<&mut dyn Online>;

    /// Is told how the iterations of each stage ended.
    fn note(&mut self, _convergence: Convergence) {}
}

impl<M: Online> Trainee for M {
    fn online(&mut self) -> Result<&mut dyn Online> {
        Ok(self)
    }
}

impl Trainee for dyn Online + '_ {
    fn online(&mut self) -> Result<&mut dyn Online> {
        Ok(self)
    }
}

/// Looks at a model between the stages of its training. An error ends the training.
pub trait Callback<T: ?Sized> {
    /// The number of samples above `seen` at which a stage must end, if there is one.
    fn next_stop(&self, _seen: u64) -> Option<u64> {
        None
    }

    /// The model has `seen` so many samples, of `goal`.
    fn after_stage(&mut self, trainee: &mut T, seen: u64, goal: u64) -> Result<()>;

    /// Training is about to end early, since its progress function said so.
    fn on_stop(&mut self, _trainee: &mut T, _seen: u64) -> Result<()> {
        Ok(())
    }
}

/// Shows a model its samples in stages. Where the stages end changes no weight.
pub struct Trainer<'a, T: ?Sized> {
    stage: u64,
    go_on: &'a GoOn<'a>,
    callbacks: Vec<&'a mut dyn Callback<T>>,
}

impl<T: Trainee + ?Sized> Default for Trainer<'_, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a, T: Trainee + ?Sized> Trainer<'a, T> {
    /// With stages of 1,024 samples, and nobody watching.
    pub fn new() -> Self {
        Self { stage: 1024, go_on: &|_| true, callbacks: Vec::new() }
    }

    /// With stages of at most so many samples.
    #[must_use]
    pub fn with_stage(self, samples: u64) -> Self {
        Self { stage: samples.max(1), ..self }
    }

    /// Tells `go_on` before each stage what share is done. If it answers `false`, training ends with
    /// [`Stopped`](antihebb_core::Error::Stopped), and can be taken up again.
    #[must_use]
    pub fn with_progress(self, go_on: &'a GoOn<'a>) -> Self {
        Self { go_on, ..self }
    }

    /// With one more callback, which is called after those before.
    #[must_use]
    pub fn with_callback(mut self, callback: &'a mut dyn Callback<T>) -> Self {
        self.callbacks.push(callback);
        self
    }

    /// Draws rows of `inputs` at random, as [`train`](antihebb_core::train) does, until the model has seen `training.samples`.
    pub fn draw(self, trainee: &mut T, inputs: ArrayView2<f32>, training: &Training) -> Result<Convergence> {
        if trainee.online()?.samples_seen() == 0 && training.samples > 0 {
            antihebb_core::checks::check_training(inputs)?;
        }
        self.draw_rows(trainee, &inputs, training)
    }

    /// The same, with the same bits, from rows that need not be in memory. They are read while the model learns.
    pub fn draw_rows(self, trainee: &mut T, inputs: &dyn Rows, training: &Training) -> Result<Convergence> {
        let model = trainee.online()?;
        model.aim(training.samples)?;
        let (order, seen) = (model.order(), model.samples_seen());
        if seen < training.samples && (inputs.dim().0 == 0 || inputs.dim().1 == 0) {
            return Err(antihebb_core::Error::Empty.into());
        }
        std::thread::scope(|scope| {
            let mut feed = Feed::new(scope, inputs, training, order, seen);
            self.run(trainee, training.samples, &mut |model, start, end| feed.teach(model, end - start))
        })
    }

    /// Shows each row of `inputs` once, in order.
    pub fn pass(self, trainee: &mut T, inputs: ArrayView2<f32>) -> Result<Convergence> {
        let before = trainee.online()?.samples_seen();
        self.run(trainee, before.saturating_add(inputs.nrows() as u64), &mut |model, start, end| {
            let rows = (start - before) as usize..(end - before) as usize;
            Ok(model
                .learn(inputs.slice(s![rows.clone(), ..]))
                .map_err(|error| error.in_rows(|row| rows.start + row))?)
        })
    }

    /// Asks `fresh` for as many new samples as each stage needs, until the model has seen `goal`.
    pub fn stream(
        self,
        trainee: &mut T,
        goal: u64,
        mut fresh: impl FnMut(usize) -> Result<Array2<f32>>,
    ) -> Result<Convergence> {
        trainee.online()?.aim(goal)?;
        self.run(trainee, goal, &mut |model, start, end| {
            let samples = fresh((end - start) as usize)?;
            antihebb_core::checks::check_size("fresh samples", (end - start) as usize, samples.nrows())?;
            Ok(model.learn(samples.view())?)
        })
    }

    fn run(
        mut self,
        trainee: &mut T,
        goal: u64,
        stage: &mut impl FnMut(&mut dyn Online, u64, u64) -> Result<Convergence>,
    ) -> Result<Convergence> {
        let first = trainee.online()?.samples_seen();
        let _span = tracing::debug_span!("training", first, goal).entered();
        let (mut seen, mut total) = (first, Convergence::default());
        while seen < goal {
            if !(self.go_on)((seen - first) as f64 / (goal - first) as f64) {
                self.callbacks.iter_mut().try_for_each(|callback| callback.on_stop(trainee, seen))?;
                return Err(antihebb_core::Error::Stopped.into());
            }
            let stops = self.callbacks.iter().filter_map(|callback| callback.next_stop(seen));
            let end =
                stops.filter(|stop| *stop > seen).fold(goal.min(seen.saturating_add(self.stage)), u64::min);
            let convergence = stage(trainee.online()?, seen, end)?;
            trainee.note(convergence);
            total += convergence;
            seen = end;
            tracing::trace!(seen, convergence.unconverged, "stage");
            self.callbacks.iter_mut().try_for_each(|callback| callback.after_stage(trainee, seen, goal))?;
        }
        // Nothing is left to stop.
        (self.go_on)(1.0);
        Ok(total)
    }
}
