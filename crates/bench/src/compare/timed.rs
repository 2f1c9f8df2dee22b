//! A model behind a gain, whose training is timed.

use std::sync::OnceLock;

use antihebb_core::models::{AnyModel, AnyParams};
use antihebb_core::ndarray::{Array2, ArrayView2};
use antihebb_core::{
    Annotations, Convergence, Cursor, Encoded, Error, Fitted, Learner, Model, Result, State, Training,
};
use antihebb_linalg::heap;
use antihebb_rows::progress::Progress;

pub(super) struct TimedLearner {
    /// `None` hands on the input itself.
    pub(super) params: Option<AnyParams>,
    pub(super) gain: f32,
    /// The seconds and the bytes that the fit took on its thread, beside its input.
    pub(super) cost: OnceLock<(f64, Option<usize>)>,
}

pub(super) struct Scaled {
    model: Option<AnyModel>,
    gain: f32,
    inputs: usize,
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

impl Learner for TimedLearner {
    type Model = Scaled;

    fn fit(&self, samples: ArrayView2<f32>, training: &Training) -> Result<Fitted<Scaled>> {
        self.fit_with_progress(samples, training, &|_| true)
    }

    fn fit_with_progress(
        &self,
        samples: ArrayView2<f32>,
        training: &Training,
        progress: &Progress,
    ) -> Result<Fitted<Scaled>> {
        self.fit_annotated(samples, Annotations::NONE, training, progress)
    }

    fn fit_annotated(
        &self,
        samples: ArrayView2<f32>,
        annotations: &Annotations,
        training: &Training,
        progress: &Progress,
    ) -> Result<Fitted<Scaled>> {
        let scaled = |model| Scaled { model, gain: self.gain, inputs: samples.ncols() };
        let Some(params) = &self.params else { return Ok(Fitted::new(scaled(None), Convergence::default())) };
        let samples = &samples * self.gain;
        let start = clock();
        let (fitted, bytes) =
            heap::peak(|| params.fit_annotated(samples.view(), annotations, training, progress));
        self.cost.get_or_init(|| (clock() - start, bytes));
        fitted.map(|fitted| Fitted::new(scaled(Some(fitted.model)), fitted.convergence))
    }

    fn restore(&self, _: &State) -> Result<Scaled> {
        Err(Error::Other("the comparison saves no model".into()))
    }

    fn memory(&self, samples: usize, inputs: usize, encoded: usize) -> Option<f64> {
        self.params.as_ref()?.memory(samples, inputs, encoded)
    }

    fn memory_by_part(&self, inputs: usize, shape: Option<[usize; 3]>) -> Vec<(String, f64)> {
        self.params.iter().flat_map(|params| params.memory_by_part(inputs, shape)).collect()
    }
}

impl Model for Scaled {
    fn inputs(&self) -> usize {
        self.inputs
    }

    fn units(&self) -> usize {
        self.model.as_ref().map_or(self.inputs, Model::units)
    }

    fn fields(&self) -> Array2<f32> {
        self.model.as_ref().map_or_else(|| Array2::eye(self.inputs), Model::fields)
    }

    fn kernels(&self) -> Option<(Array2<f32>, [usize; 3])> {
        self.model.as_ref()?.kernels()
    }

    fn encode(&self, samples: ArrayView2<f32>) -> Result<Encoded> {
        self.encode_next(samples, Annotations::NONE, &mut Cursor::default(), &|_| true)
    }

    fn encode_next(
        &self,
        samples: ArrayView2<f32>,
        annotations: &Annotations,
        cursor: &mut Cursor,
        progress: &Progress,
    ) -> Result<Encoded> {
        match &self.model {
            Some(model) => model.encode_next((&samples * self.gain).view(), annotations, cursor, progress),
            None => Ok(Encoded::new(samples.to_owned(), Convergence::default())),
        }
    }

    fn state(&self) -> State {
        self.model.as_ref().map_or_else(|| State::new(self.inputs, 0), Model::state)
    }
}
