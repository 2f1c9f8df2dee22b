//! A user's Python object as a model that a comparison can size and tune.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use antihebb_core::models::AnyParams;
use antihebb_core::ndarray::{Array2, ArrayView2};
use antihebb_core::parameters::{Json, Kind, Parameters};
use antihebb_core::{
    Convergence, Count, Definition, Encoded, Error, Facts, Fitted, Learner, Model, Order, Result, State,
    Training,
};
use antihebb_rows::progress::check_cancelled;
use numpy::IntoPyArray;
use pyo3::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::Map;

use crate::learner::matrix;

/// The settings of an `antihebb._compare.Entrant`.
#[derive(Clone, Serialize, Deserialize)]
struct EntrantParams {
    units: Count,
    /// Tells it from other objects, and is equal for equal ones.
    identity: String,
    is_sequence: bool,
    /// The parameters that it declares, with their values.
    tune: Map<String, Json>,
    #[serde(skip)]
    entrant: Option<Arc<AssertUnwindSafe<Py<PyAny>>>>,
}

const ENTRANT: Definition<EntrantParams> =
    Definition::batch("python", defaults, facts).parsed_by(|earlier, json, _| {
        Ok(EntrantParams { entrant: earlier.entrant.clone(), ..EntrantParams::deserialize(json)? })
    });

fn defaults() -> EntrantParams {
    EntrantParams {
        units: Count::preset(1),
        identity: String::new(),
        is_sequence: false,
        tune: Map::new(),
        entrant: None,
    }
}

fn facts(params: &EntrantParams) -> Facts {
    Facts::new(params.units)
        .with_is_sequence(params.is_sequence)
        .with_tunable(params.tune.keys().map(|key| format!("tune.{key}")).collect())
}

/// Returns the model of an `entrant`, whose settings are the JSON object `json`.
pub(crate) fn params_of(entrant: Py<PyAny>, json: &str) -> serde_json::Result<AnyParams> {
    let entrant = Some(Arc::new(AssertUnwindSafe(entrant)));
    Ok(ENTRANT.with(EntrantParams { entrant, ..serde_json::from_str(json)? }))
}

/// Runs Python's code on this thread. An exception fails only the trial that raised it.
fn in_python<T>(call: impl FnOnce(Python) -> PyResult<T>) -> Result<T> {
    check_cancelled()?;
    Python::attach(|py| call(py).map_err(|error| Error::Other(error.to_string())))
}

impl Parameters for EntrantParams {
    fn kind() -> Kind {
        Kind::Group(Vec::new())
    }
}

impl Learner for EntrantParams {
    type Model = EntrantModel;

    fn fit(&self, samples: ArrayView2<f32>, training: &Training) -> Result<Fitted<EntrantModel>> {
        let entrant =
            self.entrant.as_ref().ok_or_else(|| Error::Other("the Python object is gone".into()))?;
        let rows = Vec::from_iter(
            training.rows(Order::Sequence, samples.nrows(), 0).take(training.samples as usize),
        );
        let settings = (self.units.get(), Json::from(self.tune.clone()).to_string());
        in_python(|py| {
            let arguments = (samples.to_owned().into_pyarray(py), rows, settings, training.seed.get());
            let (adapter, fields): (Py<PyAny>, Bound<PyAny>) =
                entrant.bind(py).call_method1("fit", arguments)?.extract()?;
            Ok(Fitted::new(EntrantModel { adapter, fields: matrix(fields)? }, Convergence::default()))
        })
    }

    fn restore(&self, _: &State) -> Result<EntrantModel> {
        Err(Error::Other("a Python object keeps its own state".into()))
    }
}

struct EntrantModel {
    adapter: Py<PyAny>,
    fields: Array2<f32>,
}

impl Model for EntrantModel {
    fn inputs(&self) -> usize {
        self.fields.ncols()
    }

    fn units(&self) -> usize {
        self.fields.nrows()
    }

    fn fields(&self) -> Array2<f32> {
        self.fields.clone()
    }

    fn encode(&self, samples: ArrayView2<f32>) -> Result<Encoded> {
        let codes = in_python(|py| {
            matrix(self.adapter.bind(py).call_method1("transform", (samples.to_owned().into_pyarray(py),))?)
        })?;
        Ok(Encoded::new(codes, Convergence::default()))
    }

    fn state(&self) -> State {
        State::new(self.inputs(), 0).with("fields", &self.fields)
    }
}
