//! The measures of one pass.

use antihebb_core::checks::check_format;
use antihebb_data::memory::shortage;
use antihebb_metrics::{self as metrics, AccumulatorParams, Measure, PairCorrelations, PerVector};
use numpy::{IntoPyArray, PyArray1, PyArray2};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::convert::{Object, filled, object};
use crate::failure::{Failure, Result};
use crate::source::Source;
use crate::wording::for_python;
use crate::work::run;

/// Of a pickled accumulator.
const FORMAT: u64 = 1;

pub(crate) fn check_pairs(units: usize) -> Result<()> {
    shortage(metrics::pair_bytes(units)?).map_or(Ok(()), |shortage| {
        let text =
            format!("every pair of {units} units would take {shortage}: take fewer, or transpose the array");
        Err(PyMemoryError::new_err(text).into())
    })
}

/// The mean, the count of undefined values, and each value.
type Vectors<'py> = (Option<f64>, usize, Bound<'py, PyArray1<f64>>);

fn measure(name: &str) -> Result<Measure> {
    Ok(serde_json::from_value(name.into())?)
}

#[pyclass(module = "antihebb._native")]
pub(crate) struct Sums(metrics::Accumulator);

#[pymethods]
impl Sums {
    #[new]
    fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let end = bytes
            .iter()
            .position(|byte| *byte == b'\n')
            .ok_or_else(|| Failure::value("this is no accumulator"))?;
        check_format(serde_json::from_slice::<Value>(&bytes[..end])?["format"].as_u64(), FORMAT)?;
        Ok(Self(serde_json::from_slice(&bytes[end..])?))
    }

    /// For `pickle`: a line of JSON with the format, and one with the sums.
    fn __getnewargs__(&self) -> Result<(Vec<u8>,)> {
        let mut bytes = format!("{}\n", json!({ "format": FORMAT })).into_bytes();
        serde_json::to_writer(&mut bytes, &self.0)?;
        Ok((bytes,))
    }

    #[staticmethod]
    fn empty(population: Vec<String>, values: bool, repeats: bool, pairs: bool) -> Result<Self> {
        let population = population.iter().map(|name| measure(name)).collect::<Result<Vec<_>>>()?;
        let params = AccumulatorParams::default().with_population(population).with_values(values);
        Ok(Self(metrics::Accumulator::new(params.with_repeats(repeats).with_pairs(pairs))))
    }

    fn update(&mut self, py: Python, codes: Source) -> Result<()> {
        let (codes, params) = (codes.detach(py), self.0.params());
        let part = run(py, |caller| {
            let codes = codes.rows(caller);
            params.pairs.then(|| check_pairs(codes.dim().1)).transpose()?;
            Ok(params.measure(&*codes)?)
        })?;
        if self.0.dim().0 == 0 {
            self.0 = part;
            return Ok(());
        }
        Ok(self.0.merge(&part)?)
    }

    fn merge(&mut self, other: &Self) -> Result<()> {
        Ok(self.0.merge(&other.0)?)
    }

    fn dim(&self) -> (usize, usize) {
        self.0.dim()
    }

    /// Of each sample and of each unit, and a warning if signs are lost.
    fn both_ways<'py>(&self, py: Python<'py>, name: &str) -> Result<([Vectors<'py>; 2], Option<String>)> {
        let vectors = |found: PerVector| {
            (
                found.mean,
                found.silent,
                PyArray1::from_iter(py, found.values.iter().map(|value| value.unwrap_or(f64::NAN))),
            )
        };
        let measure = measure(name)?;
        let warning =
            self.0.sign_warning("Treves-Rolls sparseness").filter(|_| measure == Measure::TrevesRolls);
        Ok((
            [self.0.population(measure)?, self.0.lifetime(measure)?].map(vectors),
            warning.as_deref().map(for_python),
        ))
    }

    fn dead<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        Ok(object(py, &json!(self.0.survey()?))?)
    }

    fn dispersal<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        Ok(object(py, &json!(self.0.dispersal()?))?)
    }

    fn correlation<'py>(&self, py: Python<'py>) -> Result<(Object<'py>, Bound<'py, PyArray2<f64>>)> {
        let matrix = self.0.correlation_matrix()?;
        Ok((object(py, &json!(PairCorrelations::of(matrix.view())))?, filled(&matrix).into_pyarray(py)))
    }
}
