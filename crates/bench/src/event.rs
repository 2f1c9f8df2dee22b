//! What is reported while a benchmark or a study runs.

use std::sync::{Mutex, PoisonError};

use antihebb_data::datasets::DatasetEvent;
use antihebb_rows::{Warning, WarningKind};

/// Something that the user may want to know while a benchmark or a study runs.
#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    /// A stage begins.
    Stage {
        /// What the stage does.
        name: String,
        /// The number of its jobs.
        jobs: usize,
        /// The number of its jobs whose results an earlier run left in the cache.
        cached: usize,
    },
    /// This fraction of the stage's work is done, from 0 to 1. A reproduction reports that of the whole run.
    Progress(f64),
    /// Something is amiss, but the run continues.
    Warning(Warning),
    /// A data set is being looked for or downloaded.
    Data(DatasetEvent),
}

/// A function that is called with each [`Event`], from any thread.
pub type Observer<'a> = dyn Fn(Event) + Sync + 'a;

/// Collects the warnings of a run, which are stored with its results.
#[derive(Default)]
pub(crate) struct WarningLog(Mutex<Vec<Warning>>);

impl WarningLog {
    /// Starts with the warning that the smoke scale is too short, if that applies.
    pub(crate) fn new(is_too_short: bool) -> Self {
        let warning =
            Warning::new(WarningKind::Run, "The smoke scale is too short for most models to learn.");
        Self(Mutex::new(if is_too_short { vec![warning] } else { Vec::new() }))
    }

    /// Returns an observer that logs warnings, and passes all other events on to `observe`.
    pub(crate) fn observer(&self, observe: &Observer) -> impl Fn(Event) + Sync {
        move |event| match event {
            Event::Warning(warning) => self.0.lock().unwrap_or_else(PoisonError::into_inner).push(warning),
            other => observe(other),
        }
    }

    pub(crate) fn take(&self) -> Vec<Warning> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
