//! The sums of the measures that take one pass.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use antihebb_core::checks::check_format;
use antihebb_metrics::{Accumulator, AccumulatorParams, Measure};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::failure::{Failure, Result};
use crate::source::Source;
use crate::work::run;

/// The format of a pickled accumulator.
const FORMAT: u64 = 1;

/// Any thread may use it at any time. The lock is never locked while Python runs.
#[pyclass(frozen, module = "antihebb._native")]
pub(crate) struct Sums(Mutex<Arc<Accumulator>>);

impl Sums {
    fn new(sums: Accumulator) -> Self {
        Self(Mutex::new(Arc::new(sums)))
    }

    fn lock(&self) -> MutexGuard<'_, Arc<Accumulator>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The sums so far, which later updates do not change.
    pub(crate) fn snapshot(&self) -> Arc<Accumulator> {
        self.lock().clone()
    }

    fn add(&self, part: Arc<Accumulator>) -> Result<()> {
        let mut sums = self.lock();
        if sums.dim().0 == 0 && sums.params() == part.params() {
            *sums = part;
            return Ok(());
        }
        Ok(Arc::make_mut(&mut sums).merge(&part)?)
    }
}

#[pymethods]
impl Sums {
    #[new]
    fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let end = bytes
            .iter()
            .position(|byte| *byte == b'\n')
            .ok_or_else(|| Failure::value("this is no accumulator"))?;
        check_format(serde_json::from_slice::<Value>(&bytes[..end])?["format"].as_u64(), FORMAT)?;
        Ok(Self::new(serde_json::from_slice(&bytes[end..])?))
    }

    /// For `pickle`: a line of JSON with the format, and one with the sums.
    fn __getnewargs__(&self) -> Result<(Vec<u8>,)> {
        let mut bytes = format!("{}\n", json!({ "format": FORMAT })).into_bytes();
        serde_json::to_writer(&mut bytes, &*self.snapshot())?;
        Ok((bytes,))
    }

    #[staticmethod]
    fn empty(population: Vec<String>, values: bool, repeats: bool, pairs: bool) -> Result<Self> {
        let population: Vec<Measure> = serde_json::from_value(population.into())?;
        let params = AccumulatorParams::default().with_population(population).with_values(values);
        Ok(Self::new(Accumulator::new(params.with_repeats(repeats).with_pairs(pairs))))
    }

    fn update(&self, py: Python, codes: Source) -> Result<()> {
        let codes = codes.detach(py);
        let params = self.lock().params().clone();
        let part = run(py, |caller| {
            let codes = codes.rows(caller);
            let units = codes.dim().1;
            if let Err(shortage) = antihebb_rows::memory::require(params.memory(units)) {
                let text = format!(
                    "the sums of {units} units would take {shortage}: take fewer, or keep no correlations"
                );
                return Err(PyMemoryError::new_err(text).into());
            }
            Ok(params.measure(&*codes)?)
        })?;
        self.add(Arc::new(part))
    }

    fn merge(&self, other: &Self) -> Result<()> {
        self.add(other.snapshot())
    }

    fn dim(&self) -> (usize, usize) {
        self.lock().dim()
    }
}
