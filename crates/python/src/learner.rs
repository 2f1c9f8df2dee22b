//! A user's Python object as a learner.

use std::sync::Arc;

use antihebb_core::ndarray::{Array2, ArrayView2};
use antihebb_core::{self as core, Convergence, Encoded, Fitted, Learner, Model, State, Training};
use numpy::{IntoPyArray, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::work::Caller;

/// A Python object whose `fit` returns fields and whose `transform` returns codes, each checked and in `float32`.
#[derive(Clone)]
pub(crate) struct PythonLearner<'a> {
    pub(crate) adapter: Arc<Py<PyAny>>,
    pub(crate) caller: &'a Caller,
}

impl PythonLearner<'_> {
    fn call(&self, method: &'static str, samples: ArrayView2<f32>) -> core::Result<Array2<f32>> {
        let (adapter, samples) = (self.adapter.clone(), samples.to_owned());
        let call = move |py: Python| {
            let answer = adapter.bind(py).call_method1(method, (samples.into_pyarray(py),))?;
            Ok(answer.extract::<PyReadonlyArray2<f32>>()?.as_array().as_standard_layout().into_owned())
        };
        self.caller.ask(call).ok_or(core::Error::Stopped)
    }
}

impl<'a> Learner for PythonLearner<'a> {
    type Model = PythonModel<'a>;

    fn fit(&self, samples: ArrayView2<f32>, _: &Training) -> core::Result<Fitted<PythonModel<'a>>> {
        Ok(Fitted::new(
            PythonModel { object: self.clone(), fields: self.call("fit", samples)? },
            Convergence::default(),
        ))
    }

    fn restore(&self, _: &State) -> core::Result<PythonModel<'a>> {
        Err(core::Error::Other("a Python object keeps its own state".into()))
    }
}

pub(crate) struct PythonModel<'a> {
    object: PythonLearner<'a>,
    fields: Array2<f32>,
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
        Ok(Encoded::new(self.object.call("transform", samples)?, Convergence::default()))
    }

    fn state(&self) -> State {
        State::new(self.inputs(), 0).with("fields", &self.fields)
    }
}
