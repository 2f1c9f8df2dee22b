//! The data sets.

use antihebb_bench::{Event, Settings};
use antihebb_core::Seed;
use antihebb_data::named::{self, Request};
use antihebb_data::preprocess;
use numpy::{IntoPyArray, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::choices::{Choices, observer};
use crate::convert::Array;
use crate::failure::Result;
use crate::work::run;

/// The samples, their labels, their sequences, and the rows and columns of a channel.
type Loaded<'py> = (Array<'py>, Option<Vec<usize>>, Option<Vec<usize>>, Option<(usize, usize)>);

#[pyfunction]
pub(crate) fn dataset<'py>(
    py: Python<'py>,
    name: &str,
    count: Option<usize>,
    test: bool,
    raw: bool,
    choices: Choices,
) -> Result<Loaded<'py>> {
    let Settings { seed, colour, images, sources, .. } = choices.settings()?;
    let request = Request { count, test, colour, images: images.map(|(path, _)| path), sources };
    let (values, labels, groups, shape) = run(py, |caller| {
        let generator = |purpose: &str| Seed::new(seed).stream(purpose);
        let samples =
            named::load(name, &request, generator, &mut |event| observer(caller)(Event::Data(event)))?;
        let steps = if raw { samples.preprocessing.without_steps() } else { samples.preprocessing };
        Ok((steps.apply(samples.raw)?.into_owned(), samples.labels, samples.groups, steps.field_shape()))
    })?;
    Ok((values.into_pyarray(py), labels, groups, shape))
}

#[pyfunction]
pub(crate) fn on_off<'py>(py: Python<'py>, samples: PyReadonlyArray2<f32>) -> Array<'py> {
    preprocess::on_off(samples.as_array()).into_pyarray(py)
}
