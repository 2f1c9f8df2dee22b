//! Data frames, read as the command line reads tables.

use std::collections::BTreeMap;

use antihebb_data::Error;
use antihebb_data::files::{Frame, GroupColumn, ReadOptions};
use antihebb_metrics::{Hint, IdColumn};
use numpy::{IntoPyArray, PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::failure::{Failure, Result};
use crate::wording::advice;
use crate::work::run;

/// The names, the numbers, the columns of words, and whether the first column is the frame's index.
type Cells<'py> = (Vec<String>, PyReadonlyArray2<'py, f64>, BTreeMap<usize, Vec<String>>, bool);

/// A column's name, whether that says that it holds ids, and a number for each of its distinct cells.
pub(crate) type Ids = (String, bool, Vec<usize>);

/// The values of the units, their names, and the columns that may group the samples.
type Units<'py> = (Bound<'py, PyArray2<f64>>, Vec<String>, Vec<Ids>);

fn ids(column: GroupColumn) -> Ids {
    let IdColumn { name, is_certain, values } = IdColumn::new(column.name, column.is_certain, &column.cells);
    (name, is_certain, values)
}

/// A level of a frame's index as ids, if its `name` says that it holds some.
#[pyfunction]
pub(crate) fn index_ids(name: &str, cells: Vec<String>) -> Option<Ids> {
    GroupColumn::if_named_so(name, cells).map(ids)
}

/// Reads a frame. `like` are those of other data, and `labels` the columns that hold labels.
#[pyfunction]
pub(crate) fn frame_units<'py>(
    py: Python<'py>,
    cells: Cells,
    like: Vec<String>,
    labels: Vec<String>,
    are_samples: bool,
) -> Result<Units<'py>> {
    let ((names, values, words, has_index), mut options) = (cells, ReadOptions::default());
    (options.units, options.label_columns, options.samples_expected) = (like, labels, are_samples);
    (options.index, options.max_size) = (has_index.then_some(true), u64::MAX);
    let frame = Frame::new(names, values.as_array().to_owned())?;
    let frame =
        words.into_iter().try_fold(frame, |frame, (column, words)| frame.with_words(column, words))?;
    let matrix = run(py, |caller| {
        let matrix = frame.into_matrix(&options).map_err(|error| match error {
            Error::Doubt { problem, fix } if fix.contains("--transpose") => {
                Failure::value(format!("{problem}: {}", advice(&Hint::Transpose)))
            }
            Error::Doubt { problem, .. } => Failure::value(format!(
                "{problem}: drop or pivot what is no unit, or pass .to_numpy() and keep_columns=True to take it all"
            )),
            other => other.into(),
        })?;
        caller.warn(matrix.notes.clone());
        Ok(matrix)
    })?;
    Ok((
        matrix.values.into_f64().into_pyarray(py),
        matrix.names,
        matrix.groups.into_iter().map(ids).collect(),
    ))
}
