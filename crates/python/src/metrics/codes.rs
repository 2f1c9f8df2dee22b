//! The measures that need one code and little else.

use std::mem::take;

use antihebb_metrics::BothWays;
use antihebb_metrics::analysis::{self, MeasureDefinition, SparsenessOptions};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use super::input::{Code, Null, OnePass, null_params};
use super::{analyse, dict};
use crate::convert::{Object, filled};
use crate::failure::{Failure, Result};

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

/// Takes the measure with this `name` from its definition. `options` is a JSON object.
#[pyfunction]
pub(crate) fn measure<'py>(
    py: Python<'py>,
    name: &str,
    source: OnePass,
    options: &str,
) -> Result<Object<'py>> {
    let definition = MeasureDefinition::named(name)
        .ok_or_else(|| Failure::value(format!("there is no measure {name:?}")))?;
    let options = serde_json::from_str(options)?;
    let source = source.detach(py);
    let found = analyse(py, SEED, |caller, context| {
        source.measure(caller, |source| definition.run(source, &options, context))
    })?;
    dict(py, &found)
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
