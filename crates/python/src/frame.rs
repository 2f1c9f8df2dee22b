//! Data frames, read as the command line reads tables.

use std::collections::BTreeMap;

use antihebb_data::Error;
use antihebb_data::files::{Frame, ReadOptions};
use numpy::{IntoPyArray, PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::failure::{Failure, Result};
use crate::work::run;

/// The names, the numbers, the columns of words, and whether the first column is the frame's index.
type Cells<'py> = (Vec<String>, PyReadonlyArray2<'py, f64>, BTreeMap<usize, Vec<String>>, bool);

/// The units and their names. `like` are those of other data, and `labels` the columns that hold labels.
#[pyfunction]
pub(crate) fn frame_units<'py>(
    py: Python<'py>,
    cells: Cells,
    like: Vec<String>,
    labels: Vec<String>,
    are_samples: bool,
) -> Result<(Bound<'py, PyArray2<f64>>, Vec<String>)> {
    let ((names, values, words, has_index), mut options) = (cells, ReadOptions::default());
    (options.units, options.label_columns, options.samples_expected) = (like, labels, are_samples);
    (options.index, options.max_size) = (has_index.then_some(true), u64::MAX);
    let frame = Frame::new(names, values.as_array().to_owned())?;
    let frame =
        words.into_iter().try_fold(frame, |frame, (column, words)| frame.with_words(column, words))?;
    let matrix = run(py, |caller| {
        let matrix = frame.into_matrix(&options).map_err(|error| match error {
            Error::Doubt { problem, .. } => Failure::value(format!(
                "{problem}: drop or pivot what is no unit, or pass .to_numpy() to take it all"
            )),
            other => other.into(),
        })?;
        caller.warn(matrix.notes.clone());
        Ok(matrix)
    })?;
    Ok((matrix.values.into_f64().into_pyarray(py), matrix.names))
}
