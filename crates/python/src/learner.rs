//! A user's Python object as a learner.

use std::sync::Arc;

use antihebb_core::ndarray::{Array2, ArrayView2};
use antihebb_core::{
    self as core, Convergence, Encoded, Fitted, Learner, Model, Online, Order, Seed, State, Training,
};
use antihebb_training::Trainer;
use numpy::{IntoPyArray, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::failure::Result;
use crate::source::Source;
use crate::work::{Caller, run};

/// A Python object whose `fit` returns fields and whose `transform` returns codes, each checked and in `float32`.
#[derive(Clone)]
pub(crate) struct PythonLearner<'a> {
    pub(crate) adapter: Arc<Py<PyAny>>,
    pub(crate) caller: &'a Caller,
}

impl PythonLearner<'_> {
    /// Calls `method` with the samples, and with the budget and the seed of `training` if there is one.
    fn call<T: Send + 'static>(
        &self,
        method: &'static str,
        samples: ArrayView2<f32>,
        training: Option<Training>,
        read: fn(Bound<PyAny>) -> PyResult<T>,
    ) -> core::Result<T> {
        let adapter = self.adapter.clone();
        let samples = samples.to_owned();
        let call = move |py: Python| {
            let method = adapter.bind(py).getattr(method)?;
            let samples = samples.into_pyarray(py);
            read(match training {
                Some(training) => method.call1((samples, training.samples, training.seed.get()))?,
                None => method.call1((samples,))?,
            })
        };
        self.caller.ask(call).ok_or(core::Error::Cancelled(antihebb_rows::progress::Cancelled))
    }
}

pub(crate) fn matrix(answer: Bound<PyAny>) -> PyResult<Array2<f32>> {
    Ok(answer.extract::<PyReadonlyArray2<f32>>()?.as_array().as_standard_layout().into_owned())
}

impl<'a> Learner for PythonLearner<'a> {
    type Model = PythonModel<'a>;

    fn fit(&self, samples: ArrayView2<f32>, training: &Training) -> core::Result<Fitted<PythonModel<'a>>> {
        let fields = self.call("fit", samples, Some(*training), matrix)?;
        Ok(Fitted::new(PythonModel { object: self.clone(), fields, seen: 0 }, Convergence::default()))
    }

    fn restore(&self, _: &State) -> core::Result<PythonModel<'a>> {
        Err(core::Error::Other("a Python object keeps its own state".into()))
    }
}

pub(crate) struct PythonModel<'a> {
    object: PythonLearner<'a>,
    fields: Array2<f32>,
    seen: u64,
}

impl Model for PythonModel<'_> {
    fn inputs(&self) -> usize {
        self.fields.ncols()
    }

    fn units(&self) -> usize {
        self.fields.nrows()
    }

    fn fields(&self) -> Array2<f32> {
        self.fields.clone()
    }

    fn encode(&self, samples: ArrayView2<f32>) -> core::Result<Encoded> {
        Ok(Encoded::new(self.object.call("transform", samples, None, matrix)?, Convergence::default()))
    }

    fn state(&self) -> State {
        State::new(self.inputs(), 0).with("fields", &self.fields)
    }
}

impl Online for PythonModel<'_> {
    fn learn(&mut self, samples: ArrayView2<f32>) -> core::Result<Convergence> {
        self.object.call("learn", samples, None, |_| Ok(()))?;
        self.seen += samples.nrows() as u64;
        Ok(Convergence::default())
    }

    fn samples_seen(&self) -> u64 {
        self.seen
    }
}

/// Has the trainer hand rows of `inputs` to the method `learn` of `adapter`, from sample `seen` to `goal`. They
/// are drawn at random, unless they come `in_sequence`.
#[pyfunction]
pub(crate) fn draw(
    py: Python,
    adapter: Py<PyAny>,
    inputs: Source,
    seen: u64,
    goal: u64,
    seed: u64,
    in_sequence: bool,
) -> Result<()> {
    let inputs = inputs.detach(py);
    run(py, |caller| {
        let inputs = &*inputs.rows(caller);
        let object = PythonLearner { adapter: Arc::new(adapter), caller };
        let mut model = PythonModel { object, fields: Array2::zeros((0, inputs.dim().1)), seen };
        let training =
            Training::new(goal, Seed::new(seed)).with_order(in_sequence.then_some(Order::Sequence));
        Trainer::new().draw(&mut model, inputs, &training)?;
        Ok(())
    })
}
