//! Finding the last good model of a run that has diverged.
//!
//! Training repeats bit for bit. So a run keeps only one copy of its model, about a minute old, and after a divergence
//! it learns again from there and looks at the model on the way.

use std::time::{Duration, Instant};

use antihebb_core::{Annotations, Callback, Model, State, Trainer};
use antihebb_rows::progress::Progress;
use antihebb_rows::{Rows, Subset};

use crate::{Error, Result, Snapshot, Trained};

const INTERVAL: Duration = Duration::from_secs(60);

/// A model has begun to run away once a value is so many times the largest that it began with, or 1.
const RUNAWAY: f32 = 1e6;

/// The samples to which a good model must be able to respond.
const PROBES: usize = 32;

/// A [`Callback`] that keeps a recent copy of a model which is still good.
pub(super) struct LastGood<'a> {
    inputs: &'a dyn Rows,
    annotations: &'a Annotations,
    kept: Option<Snapshot>,
    /// The largest magnitude that a good model's values may have.
    bound: f32,
    looked: Instant,
    /// The numbers of samples at which it looks while the run is repeated.
    marks: Vec<u64>,
}

impl<'a> LastGood<'a> {
    pub(super) fn new(inputs: &'a dyn Rows, annotations: &'a Annotations) -> Self {
        Self { inputs, annotations, kept: None, bound: 0.0, looked: Instant::now(), marks: Vec::new() }
    }

    /// The last good model before the run diverged at this `sample`. It is looked for at 1, 2, 4 and so on samples from
    /// either end of the stretch that is repeated.
    pub(super) fn before(mut self, sample: u64, progress: &Progress) -> Result<Snapshot> {
        let mut trained = self.kept.as_ref().expect("the run has started").restore()?;
        let first = trained.samples_seen();
        let distances =
            (0..u64::BITS).map(|power| 1 << power).take_while(|distance| first + distance <= sample);
        self.marks = distances.flat_map(|distance| [first + distance, sample + 1 - distance]).collect();
        let training = trained.training();
        let inputs = self.inputs;
        let trainer = Trainer::new().with_progress(progress).with_annotations(self.annotations);
        if !self.marks.is_empty() {
            match trainer.with_callback(&mut self).draw(&mut trained, inputs, &training) {
                Err(Error::Model(cause)) if cause.is_divergence() => {}
                Err(error) if error.is_cancelled() => {}
                outcome => drop(outcome?),
            }
        }
        Ok(self.kept.expect("the run has started"))
    }

    fn keep_if_good(&mut self, trained: &Trained) -> Result<()> {
        let snapshot = trained.snapshot();
        let responds = || -> Result<bool> {
            let probes = Subset::spaced(self.inputs, PROBES).load()?;
            Ok(trained.encode_preprocessed(probes, None, &|_| true).is_ok())
        };
        if largest(&snapshot.state) <= self.bound && (!trained.model().can_encode() || responds()?) {
            self.kept = Some(snapshot);
        }
        self.looked = Instant::now();
        Ok(())
    }
}

impl Callback<Trained> for LastGood<'_> {
    fn on_start(&mut self, trained: &mut Trained) -> Result<()> {
        if self.marks.is_empty() {
            let snapshot = trained.snapshot();
            self.bound = RUNAWAY * largest(&snapshot.state).max(1.0);
            self.kept = Some(snapshot);
        }
        Ok(())
    }

    fn next_stop(&self, seen: u64) -> Option<u64> {
        self.marks.iter().copied().filter(|mark| *mark > seen).min()
    }

    fn after_stage(&mut self, trained: &mut Trained, seen: u64, goal: u64) -> Result<()> {
        let is_due = if self.marks.is_empty() {
            self.looked.elapsed() >= INTERVAL && seen < goal
        } else {
            self.marks.contains(&seen)
        };
        if is_due { self.keep_if_good(trained) } else { Ok(()) }
    }
}

/// The largest magnitude in `state`, which is infinite if any value is not finite.
fn largest(state: &State) -> f32 {
    let magnitude = |value: &f32| if value.is_nan() { f32::INFINITY } else { value.abs() };
    state
        .arrays()
        .map(|(_, array)| array.fold(0.0, |most, value| magnitude(value).max(most)))
        .fold(0.0, f32::max)
}
