//! Training a model under each of several settings, and keeping the best.

use std::sync::OnceLock;

use antihebb_core::models::AnyParams;
use antihebb_core::ndarray::ArrayView2;
use antihebb_core::{
    Annotations, Convergence, Error, Fitted, Learner, Order, Preparation, Result, State, Training,
};
use antihebb_linalg::heap;
use antihebb_rows::progress::{Cancelled, Progress};
use antihebb_training::preparation_for;

use super::Choice;
use super::leaderboard::MOST_UNSETTLED;
use super::prepared::{PreparedModel, present};

/// Returns the score of a trained model on data that the test does not use.
pub(super) type Validate<'a> = dyn Fn(&PreparedModel) -> crate::Result<Option<f64>> + Sync + 'a;

/// A learner that trains `model` under each of the `candidates`, and returns the one that validates best.
pub(super) struct Tuner<'a> {
    /// `None` hands on the input itself.
    pub(super) model: Option<&'a AnyParams>,
    pub(super) candidates: Vec<Choice>,
    pub(super) validate: &'a Validate<'a>,
    /// The best trial, once it has been fitted.
    pub(super) best: OnceLock<Trial>,
}

/// A model that was trained under one setting.
pub(super) struct Trial {
    pub(super) choice: Choice,
    pub(super) params: AnyParams,
    model: PreparedModel,
    training: Convergence,
    /// The processor time of training.
    pub(super) seconds: f64,
    /// The most memory that training held beside its input.
    pub(super) bytes: Option<usize>,
}

impl Trial {
    /// The share of iterations that stopped at their limit, in training or in encoding, whichever is larger.
    pub(super) fn unsettled(&self) -> f64 {
        let share = |count: Convergence| count.unconverged as f64 / count.runs.max(1) as f64;
        share(self.training).max(share(self.model.encoding()))
    }
}

/// The seconds that this thread has worked, which other work on the machine hardly changes.
#[cfg(unix)]
fn clock() -> f64 {
    let time = rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime);
    time.tv_sec as f64 + 1e-9 * time.tv_nsec as f64
}

#[cfg(not(unix))]
fn clock() -> f64 {
    std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64()
}

/// What all trials of one seed learn from.
struct TrainingSet<'a> {
    model: &'a AnyParams,
    samples: ArrayView2<'a, f32>,
    annotations: &'a Annotations,
    training: &'a Training,
    /// The steps that the model needs, for samples as they are and for signed ones.
    preparations: [Option<Preparation>; 2],
}

impl TrainingSet<'_> {
    fn train(&mut self, choice: &Choice, progress: &Progress) -> crate::Result<Trial> {
        let facts = self.model.facts();
        let presented = present(self.samples, choice.signed);
        let mut preparation = match &mut self.preparations[usize::from(choice.signed)] {
            Some(known) => known.clone(),
            unknown => unknown.insert(preparation_for(facts.needs, presented.view())?).clone(),
        };
        preparation.gain *= choice.gain;
        let prepared = preparation.apply(presented.view().into())?;

        let mut training = *self.training;
        if let Some([channels, ..]) = &mut training.shape {
            *channels *= preparation.inputs_per_value();
        }
        // Draws with replacement would hide a third of the samples from some models.
        if !facts.is_sequence {
            training.order = Some(Order::Epochs);
        }
        let params = choice.apply(self.model)?;
        let start = clock();
        let (fitted, bytes) =
            heap::peak(|| params.fit_annotated(prepared.view(), self.annotations, &training, progress));
        let seconds = clock() - start;
        let fitted = fitted?;
        let model = PreparedModel::new(fitted.model, self.samples.ncols(), choice.signed, preparation);
        Ok(Trial { choice: choice.clone(), params, model, training: fitted.convergence, seconds, bytes })
    }
}

impl Learner for Tuner<'_> {
    type Model = PreparedModel;

    fn fit(&self, samples: ArrayView2<f32>, training: &Training) -> Result<Fitted<PreparedModel>> {
        self.fit_with_progress(samples, training, &|_| true)
    }

    fn fit_with_progress(
        &self,
        samples: ArrayView2<f32>,
        training: &Training,
        progress: &Progress,
    ) -> Result<Fitted<PreparedModel>> {
        self.fit_annotated(samples, Annotations::NONE, training, progress)
    }

    /// A trial that settles beats any that does not, and the earlier of equals wins. If all fail, the error is that of
    /// the first.
    fn fit_annotated(
        &self,
        samples: ArrayView2<f32>,
        annotations: &Annotations,
        training: &Training,
        progress: &Progress,
    ) -> Result<Fitted<PreparedModel>> {
        let Some(model) = self.model else {
            return PreparedModel::identity(samples.ncols()).fit(samples, training);
        };
        let mut set = TrainingSet { model, samples, annotations, training, preparations: [None, None] };
        let mut best: Option<((bool, Option<f64>), Trial)> = None;
        let mut first_error = None;
        for (number, choice) in self.candidates.iter().enumerate() {
            let progress =
                |fraction: f64| progress((number as f64 + fraction) / self.candidates.len() as f64);
            let outcome = set.train(choice, &progress).and_then(|trial| {
                let score = if self.candidates.len() > 1 { (self.validate)(&trial.model)? } else { None };
                Ok(((trial.unsettled() <= MOST_UNSETTLED, score), trial))
            });
            match outcome {
                Ok((merit, trial)) if best.as_ref().is_none_or(|(known, _)| merit > *known) => {
                    best = Some((merit, trial));
                }
                Ok(_) => {}
                Err(error) if error.is_cancelled() => return Err(Cancelled.into()),
                Err(error) => first_error = first_error.or(Some(error.to_string())),
            }
        }
        let (_, trial) = best.ok_or_else(|| Error::Other(first_error.unwrap_or_default()))?;
        let trial = self.best.get_or_init(|| trial);
        Ok(Fitted::new(trial.model.clone(), trial.training))
    }

    fn restore(&self, state: &State) -> Result<PreparedModel> {
        PreparedModel::identity(state.inputs()).restore(state)
    }

    fn memory(&self, samples: usize, inputs: usize, encoded: usize) -> Option<f64> {
        self.model?.memory(samples, inputs, encoded)
    }

    fn memory_by_part(&self, inputs: usize, shape: Option<[usize; 3]>) -> Vec<(String, f64)> {
        self.model.iter().flat_map(|params| params.memory_by_part(inputs, shape)).collect()
    }
}
