//! Values on their way between the two languages.

use antihebb_core::ndarray::Array2;
use antihebb_rows::Block;
use numpy::{PyArray2, PyReadonlyArray2};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use serde_json::{Map, Value};

use crate::failure::Result;

pub(crate) type Array<'py> = Bound<'py, PyArray2<f32>>;
pub(crate) type Object<'py> = Bound<'py, PyAny>;

/// A NumPy array of either precision, where it lies.
#[derive(FromPyObject)]
pub(crate) enum Matrix<'py> {
    Single(PyReadonlyArray2<'py, f32>),
    Double(PyReadonlyArray2<'py, f64>),
}

impl Matrix<'_> {
    pub(crate) fn block(&self) -> Block<'_> {
        match self {
            Self::Single(array) => array.as_array().into(),
            Self::Double(array) => array.as_array().into(),
        }
    }
}

/// Evaluates `$body` with a view of a [`Matrix`].
macro_rules! viewing {
    ($matrix:ident => $body:expr) => {
        match &$matrix {
            Matrix::Single(array) => {
                let $matrix = array.as_array();
                $body
            }
            Matrix::Double(array) => {
                let $matrix = array.as_array();
                $body
            }
        }
    };
}
pub(crate) use viewing;

/// With NaN for what is undefined, as is NumPy's custom.
pub(crate) fn filled(values: &Array2<Option<f64>>) -> Array2<f64> {
    values.mapv(|value| value.unwrap_or(f64::NAN))
}

/// Parameters from the text of a JSON object.
pub(crate) fn changes(json: &str) -> Result<Vec<(String, Value)>> {
    Ok(serde_json::from_str::<Map<_, _>>(json)?.into_iter().collect())
}

pub(crate) fn object<'py>(py: Python<'py>, value: &Value) -> PyResult<Object<'py>> {
    match value {
        Value::Null => Ok(py.None().into_bound(py)),
        Value::Bool(truth) => truth.into_bound_py_any(py),
        Value::Number(number) => match number.as_i128() {
            Some(whole) => whole.into_bound_py_any(py),
            None => number.as_f64().into_bound_py_any(py),
        },
        Value::String(text) => text.into_bound_py_any(py),
        Value::Array(items) => {
            Ok(PyList::new(py, items.iter().map(|item| object(py, item)).collect::<PyResult<Vec<_>>>()?)?
                .into_any())
        }
        Value::Object(fields) => {
            let dict = PyDict::new(py);
            fields.iter().try_for_each(|(key, field)| dict.set_item(key, object(py, field)?))?;
            Ok(dict.into_any())
        }
    }
}
