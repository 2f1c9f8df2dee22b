//! The data sets.

use antihebb_data::preprocess;
use antihebb_studies::samples::{self, Selection};
use numpy::{IntoPyArray, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::choices::{Choices, observer};
use crate::convert::Array;
use crate::failure::Result;
use crate::work::run;

/// The samples, their labels, and the rows and columns of a channel.
type Loaded<'py> = (Array<'py>, Option<Vec<usize>>, Option<(usize, usize)>);

#[pyfunction]
pub(crate) fn dataset<'py>(
    py: Python<'py>,
    name: &str,
    count: Option<usize>,
    test: bool,
    raw: bool,
    choices: Choices,
) -> Result<Loaded<'py>> {
    let selection = Selection::default().with_count(count).with_test(test);
    let (values, labels, shape) = run(py, |caller| {
        let samples = samples::load(name, selection, &choices.settings(caller)?, &observer(caller))?;
        let steps = if raw { samples.preprocessing.without_steps() } else { samples.preprocessing };
        Ok((steps.apply(samples.raw)?.into_owned(), samples.labels, steps.field_shape()))
    })?;
    Ok((values.into_pyarray(py), labels, shape))
}

#[pyfunction]
pub(crate) fn on_off<'py>(py: Python<'py>, samples: PyReadonlyArray2<f32>) -> Array<'py> {
    preprocess::on_off(samples.as_array()).into_pyarray(py)
}
