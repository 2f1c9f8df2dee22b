//! Jobs that may be computed all at once, or one by one in other processes and gathered later.

use std::ops::Range;

use antihebb_data::datasets::sha256;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Job, JobProgress, Run};
use crate::{Error, Result};

/// Which cells to compute, of those that no earlier run finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Work {
    /// All of them.
    All,
    /// Only the one with this number, from 0.
    Cell(usize),
    /// None: only gather what is finished.
    Nothing,
}

impl Work {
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
        self.build += &format!(" {}", sha256(&program));
    }

    /// The outcome of each of `cells`. A failure is kept for whoever only gathers, and is tried again by any other run.
    pub(crate) fn cells<J: Job, T: Serialize + DeserializeOwned + Send + Sync>(
        &self,
        work: Work,
        context: &(impl Serialize + Sync),
        cells: &[J],
        compute: impl Fn(&J, &JobProgress) -> Result<T> + Sync,
    ) -> Vec<Result<T>> {
        self.attempt("cells", context, cells, true, |cell, progress| {
            if work == Work::Nothing {
                return Err(Error::Setting(
                    self.recall("failures", &(context, cell)).unwrap_or_else(|| UNFINISHED.into()),
                ));
            }
            let outcome = compute(cell, progress);
            if let Err(error) = &outcome {
                self.remember("failures", &(context, cell), &error.to_string())?;
            }
            outcome
        })
    }
}

/// The error of a cell that no run has ended.
pub(crate) const UNFINISHED: &str = "not finished";
