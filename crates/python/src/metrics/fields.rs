//! The measures of receptive fields.

use antihebb_metrics::GaborParams;
use antihebb_metrics::analysis::{self, FieldLayout};
use numpy::{IntoPyArray, PyArray2, PyReadonlyArray2, PyReadonlyArrayDyn};
use pyo3::prelude::*;

use super::{analyse, dict};
use crate::convert::Object;
use crate::failure::Result;
use crate::work::run;

type Doubles<'py> = PyReadonlyArray2<'py, f64>;

/// The shape of a field, whether it has ON and OFF halves, and whether the rows are known to be the fields.
type Layout = (Option<(usize, usize)>, bool, bool);

/// The seed of the measures that draw nothing.
const UNUSED_SEED: u64 = 1;

fn field_layout((shape, on_off, rows_are_fields): Layout) -> FieldLayout {
    FieldLayout { shape, on_off, rows_are_fields }
}

#[pyfunction]
pub(crate) fn gabor<'py>(
    py: Python<'py>,
    fields: PyReadonlyArrayDyn<f64>,
    layout: Layout,
    max_amplitude: f64,
    baseline: bool,
    seed: u64,
) -> Result<Object<'py>> {
    let fields = fields.as_array();
    let params = GaborParams::default().with_max_amplitude(max_amplitude).with_baseline(baseline);
    dict(py, &analyse(py, seed, |_, context| analysis::gabor(fields, field_layout(layout), params, context))?)
}

#[pyfunction]
pub(crate) fn geometry<'py>(
    py: Python<'py>,
    fields: PyReadonlyArrayDyn<f64>,
    layout: Layout,
    lateral: Option<Doubles>,
) -> Result<Object<'py>> {
    let fields = fields.as_array();
    let lateral = lateral.as_ref().map(|lateral| lateral.as_array());
    dict(
        py,
        &analyse(py, UNUSED_SEED, |_, context| {
            analysis::geometry(fields, field_layout(layout), lateral, context)
        })?,
    )
}

#[pyfunction]
pub(crate) fn reconstruction<'py>(
    py: Python<'py>,
    inputs: Doubles,
    codes: Doubles,
    fields: Doubles,
    as_published: bool,
) -> Result<Object<'py>> {
    let [inputs, codes, fields] = [&inputs, &codes, &fields].map(|array| array.as_array());
    dict(
        py,
        &analyse(py, UNUSED_SEED, |_, context| {
            analysis::reconstruction(inputs, codes, fields, as_published, context)
        })?,
    )
}

#[pyfunction]
pub(crate) fn cloud_distance<'py>(py: Python<'py>, a: Doubles, b: Doubles) -> Result<Object<'py>> {
    let [a, b] = [&a, &b].map(|array| array.as_array());
    dict(py, &analyse(py, UNUSED_SEED, |_, context| analysis::cloud_distance(a, b, context))?)
}

#[pyfunction]
pub(crate) fn subspace<'py>(py: Python<'py>, a: Doubles, b: Doubles) -> Result<Object<'py>> {
    let [a, b] = [&a, &b].map(|array| array.as_array());
    dict(py, &analyse(py, UNUSED_SEED, |_, context| analysis::subspace(a, b, context))?)
}

#[pyfunction]
pub(crate) fn reverse_correlation<'py>(
    py: Python<'py>,
    stimuli: Doubles,
    codes: Doubles,
) -> Result<Bound<'py, PyArray2<f64>>> {
    let [stimuli, codes] = [&stimuli, &codes].map(|array| array.as_array());
    Ok(run(py, |_| Ok(antihebb_metrics::reverse_correlation(stimuli, codes)?))?.into_pyarray(py))
}
