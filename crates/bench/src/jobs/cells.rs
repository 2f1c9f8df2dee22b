//! Jobs that may be computed all at once, or one by one in other processes and gathered later.

use std::ops::Range;

use antihebb_data::datasets::sha256;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::cache::{CacheFile, Cached};
use super::{Job, JobProgress, OnFailure, Run};
use crate::{Error, Result};

/// The cells to compute, among those that no earlier run finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellSelection {
    /// All of them.
    All,
    /// Compute only the cell with this number, from 0.
    Cell(usize),
    /// Compute nothing, and gather the cells that are finished.
    Nothing,
}

impl CellSelection {
    /// The numbers, of so many `cells`, that it concerns.
    pub(crate) fn numbers(self, cells: usize) -> Result<Range<usize>> {
        match self {
            Self::Cell(number) if number >= cells => {
                Err(Error::Setting(format!("there is no cell {number}: they count from 0 to {}", cells - 1)))
            }
            Self::Cell(number) => Ok(number..number + 1),
            _ => Ok(0..cells),
        }
    }
}

impl Run<'_> {
    /// For results of a model from another crate, whose source is not ours to hash.
    pub(crate) fn depend_on_program(&mut self) {
        let program = std::env::current_exe().and_then(std::fs::read).unwrap_or_default();
        self.depend_on(&sha256(&program));
    }

    /// The outcome of each of `cells`. A failure is kept for whoever only gathers, and is tried again by any other run.
    pub(crate) fn cells<J: Job, T: Serialize + DeserializeOwned + Send + Sync>(
        &self,
        work: CellSelection,
        context: &(impl Serialize + Sync),
        cells: &[J],
        compute: impl Fn(&J, &JobProgress) -> Result<T> + Sync,
    ) -> Vec<Result<T>> {
        self.try_stage("cells", context, cells, OnFailure::Continue, &|cell, progress| {
            let failure_file = self.cache_file("failures", &(context, cell));
            if work == CellSelection::Nothing {
                let failure = failure_file.and_then(|file| self.cached_failure(&file));
                return Err(Error::Setting(failure.unwrap_or_else(|| UNFINISHED.into())));
            }
            let outcome = compute(cell, progress);
            if let (Err(error), Some(file)) = (&outcome, failure_file) {
                file.save(&Value::from(error.to_string()).to_string())?;
            }
            outcome
        })
    }

    fn cached_failure(&self, file: &CacheFile) -> Option<String> {
        match file.load() {
            Cached::Current(json) => serde_json::from_str(&json).ok(),
            Cached::Stale(json) if self.uses_stale_results => serde_json::from_str(&json).ok(),
            _ => None,
        }
    }
}

/// The error of a cell that no run has ended.
pub(crate) const UNFINISHED: &str = "not finished";
