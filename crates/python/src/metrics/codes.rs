//! The measures that need one code and little else.

use std::mem::take;

use antihebb_metrics::analysis::{self, SparsenessOptions};
use antihebb_metrics::{BothWays, Signs};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use super::input::{Code, Null, OnePass, null_params};
use super::{analyse, dict, dict_of};
use crate::convert::{Object, filled};
use crate::failure::Result;

/// The seed of the measures that take none: it decides only what their checks look at.
const SEED: u64 = 1;

/// The values of each sample and of each unit, on their way into a dict as arrays.
struct Vectors([Vec<Option<f64>>; 2]);

impl Vectors {
    fn take(both: &mut BothWays) -> Self {
        Self([take(&mut both.population.values), take(&mut both.lifetime.values)])
    }

    fn put(self, dict: &Object) -> PyResult<()> {
        for (way, values) in ["population", "lifetime"].into_iter().zip(self.0) {
            let array =
                PyArray1::from_iter(dict.py(), values.into_iter().map(|value| value.unwrap_or(f64::NAN)));
            dict.get_item(way)?.set_item("values", array)?;
        }
        Ok(())
    }
}

#[pyfunction]
pub(crate) fn summary<'py>(
    py: Python<'py>,
    code: Code,
    subsample: Option<usize>,
    seed: u64,
) -> Result<Object<'py>> {
    let code = code.detach(py);
    let found = analyse(py, seed, |caller, context| {
        analysis::summary(code.open(caller).samples(), subsample, context)
    })?;
    dict_of(py, antihebb_report::measures_json(&found), &found.warnings)
}

#[pyfunction]
pub(crate) fn sparseness<'py>(py: Python<'py>, source: OnePass, signed: bool) -> Result<Object<'py>> {
    let source = source.detach(py);
    let options = SparsenessOptions { signed, per_sample: true };
    let mut found = analyse(py, SEED, |caller, context| {
        source.measure(caller, |source| analysis::sparseness(source, options, context))
    })?;
    let hoyer = Vectors::take(&mut found.values.hoyer);
    let treves_rolls = Vectors::take(&mut found.values.treves_rolls);
    let dict = dict(py, &found)?;
    hoyer.put(&dict)?;
    treves_rolls.put(&dict.get_item("treves_rolls")?)?;
    Ok(dict)
}

#[pyfunction]
pub(crate) fn kurtosis<'py>(py: Python<'py>, source: OnePass) -> Result<Object<'py>> {
    let source = source.detach(py);
    let mut found = analyse(py, SEED, |caller, context| {
        source.measure(caller, |source| analysis::kurtosis(source, true, context))
    })?;
    let vectors = Vectors::take(&mut found.values);
    let dict = dict(py, &found)?;
    vectors.put(&dict)?;
    Ok(dict)
}

#[pyfunction]
pub(crate) fn dead<'py>(py: Python<'py>, source: OnePass) -> Result<Object<'py>> {
    let source = source.detach(py);
    dict(
        py,
        &analyse(py, SEED, |caller, context| {
            source.measure(caller, |source| analysis::dead(source, context))
        })?,
    )
}

#[pyfunction]
pub(crate) fn dispersal<'py>(py: Python<'py>, source: OnePass) -> Result<Object<'py>> {
    let source = source.detach(py);
    dict(
        py,
        &analyse(py, SEED, |caller, context| {
            source.measure(caller, |source| analysis::dispersal(source, context))
        })?,
    )
}

#[pyfunction]
pub(crate) fn correlation<'py>(
    py: Python<'py>,
    source: OnePass,
    null: Null,
    seed: u64,
) -> Result<Object<'py>> {
    let source = source.detach(py);
    let null = null_params(null, seed);
    let found = analyse(py, seed, |caller, context| {
        source.measure(caller, |source| analysis::correlation(source, null, context))
    })?;
    let dict = dict(py, &found)?;
    dict.set_item("matrix", filled(&found.values.matrix).into_pyarray(py))?;
    Ok(dict)
}

#[pyfunction]
pub(crate) fn redundancy<'py>(py: Python<'py>, code: Code, plug_in: bool) -> Result<Object<'py>> {
    let code = code.detach(py);
    dict(
        py,
        &analyse(py, SEED, |caller, context| {
            analysis::redundancy(code.open(caller).samples(), plug_in, context)
        })?,
    )
}

#[pyfunction]
pub(crate) fn template_match<'py>(py: Python<'py>, code: Code, signed: bool) -> Result<Object<'py>> {
    let code = code.detach(py);
    let signs = if signed { Signs::Kept } else { Signs::Dropped };
    dict(
        py,
        &analyse(py, SEED, |caller, context| {
            analysis::template_match(code.open(caller).samples(), signs, context)
        })?,
    )
}

#[pyfunction]
pub(crate) fn conditional<'py>(
    py: Python<'py>,
    code: Code,
    bins: usize,
    pair: Option<[usize; 2]>,
) -> Result<Object<'py>> {
    let code = code.detach(py);
    dict(
        py,
        &analyse(py, SEED, |caller, context| {
            analysis::conditional(code.open(caller).samples(), bins, pair, context)
        })?,
    )
}
