//! The crates' errors as Python's.

use std::io;

use pyo3::exceptions::{PyFileNotFoundError, PyMemoryError, PyValueError};
use pyo3::prelude::*;

use crate::wording::with_advice;

pub(crate) type Result<T> = std::result::Result<T, Failure>;

/// Stands between, since neither side's types are this crate's own.
pub(crate) struct Failure(PyErr);

impl Failure {
    pub(crate) fn value(cause: impl ToString) -> Self {
        Self(PyValueError::new_err(cause.to_string()))
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<antihebb_core::Error> for Failure {
    fn from(error: antihebb_core::Error) -> Self {
        let text = with_advice(&error, error.hint());
        match error {
            antihebb_core::Error::TooLarge { .. } => Self(PyMemoryError::new_err(text)),
            // scikit-learn looks for these first words.
            antihebb_core::Error::Negative { .. } => Self::value(format!("Negative values in data: {text}")),
            _ => Self::value(text),
        }
    }
}

impl From<antihebb_data::Error> for Failure {
    fn from(error: antihebb_data::Error) -> Self {
        let text = with_advice(&error, error.hint());
        match error {
            antihebb_data::Error::Io { cause, .. } => Self(io::Error::new(cause.kind(), text).into()),
            antihebb_data::Error::Unavailable { .. } => Self(PyFileNotFoundError::new_err(text)),
            _ => Self::value(text),
        }
    }
}

impl From<antihebb_training::Error> for Failure {
    fn from(error: antihebb_training::Error) -> Self {
        match error {
            antihebb_training::Error::Model(error) => error.into(),
            antihebb_training::Error::Data(error) => error.into(),
            other => Self::value(with_advice(&other, other.hint())),
        }
    }
}

impl From<antihebb_metrics::Error> for Failure {
    fn from(error: antihebb_metrics::Error) -> Self {
        let text = with_advice(&error, error.hint());
        match error {
            antihebb_metrics::Error::Memory { .. } => Self(PyMemoryError::new_err(text)),
            _ => Self::value(text),
        }
    }
}

impl From<antihebb_rows::Error> for Failure {
    fn from(error: antihebb_rows::Error) -> Self {
        Self::value(with_advice(&error, error.hint()))
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self::value(error)
    }
}
