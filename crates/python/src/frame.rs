//! Data frames and arrays with named axes, read as the command line reads files.

use std::collections::BTreeMap;

use antihebb_data::files::{Arrangement, AxisChoice, Frame, ReadOptions, names_groups};
use antihebb_rows::Groups;
use numpy::{IntoPyArray, PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::failure::Result;
use crate::work::run;

/// What `antihebb._cells.Cells` holds.
#[derive(FromPyObject)]
pub(crate) struct Cells<'py> {
    names: Vec<String>,
    numbers: PyReadonlyArray2<'py, f64>,
    words: BTreeMap<usize, Vec<String>>,
    lists: Vec<(String, usize, usize)>,
    seconds: Vec<usize>,
    has_index: bool,
}

impl Cells<'_> {
    fn into_frame(self) -> Result<Frame> {
        let mut frame = Frame::new(self.names, self.numbers.as_array().to_owned())?;
        for (column, words) in self.words {
            frame = frame.with_words(column, words)?;
        }
        for (name, start, end) in self.lists {
            frame = frame.with_list(name, start..end)?;
        }
        Ok(self.seconds.into_iter().try_fold(frame, Frame::with_seconds)?)
    }
}

/// A column's name, whether that says that it holds ids, and a number for each of its distinct cells.
pub(crate) type Ids = (String, bool, Vec<usize>);

/// The seconds from one sample to the next, and the rows in the order of their times, as far as those are known.
pub(crate) type Clock = (Option<f64>, Option<Vec<usize>>);

/// The values of the units, their names, the columns that may group the samples, and any time.
type Units<'py> = (Bound<'py, PyArray2<f64>>, Vec<String>, Vec<Ids>, Option<Clock>);

fn ids(groups: Groups) -> Ids {
    (groups.name, groups.is_certain, groups.ids)
}

/// An axis by its place or by its name.
#[derive(FromPyObject)]
pub(crate) enum Axis {
    Index(isize),
    Name(String),
}

/// The axes of the samples and those of the units, whether that is stated, and whether the samples follow in time.
#[pyfunction]
pub(crate) fn arrangement(
    shape: Vec<usize>,
    names: Vec<String>,
    units_axis: Option<Axis>,
) -> Result<(Vec<usize>, Vec<usize>, bool, bool)> {
    let mut options = ReadOptions::default();
    options.units_axis = units_axis.map(|axis| match axis {
        Axis::Index(index) => AxisChoice::Index(index),
        Axis::Name(name) => AxisChoice::Name(name),
    });
    let found = Arrangement::of_named(&shape, &names, &options)?;
    Ok((found.samples, found.units, found.is_stated, found.is_in_time))
}

/// A level of a frame's index as ids, if its `name` says that it holds some.
#[pyfunction]
pub(crate) fn index_ids(name: &str, cells: Vec<String>) -> Option<Ids> {
    names_groups(name).then(|| ids(Groups::of_cells(name.into(), true, &cells)))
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
    let mut options = ReadOptions::default();
    options.units = like;
    options.label_columns = labels;
    options.samples_expected = are_samples;
    options.index = cells.has_index.then_some(true);
    options.max_size = u64::MAX;
    let frame = cells.into_frame()?;
    let matrix = run(py, |caller| {
        let matrix = frame.into_matrix(&options)?;
        caller.warn(matrix.notes.clone());
        Ok(matrix)
    })?;
    let description = matrix.description;
    Ok((
        matrix.values.into_f64().into_pyarray(py),
        description.names,
        description.groups.into_iter().map(ids).collect(),
        description.time.map(|time| (time.step, time.order)),
    ))
}
