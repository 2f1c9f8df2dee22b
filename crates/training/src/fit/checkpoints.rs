//! Saving a model while it learns.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use antihebb_core::Callback;

use crate::{Result, Trained};

const INTERVAL: Duration = Duration::from_secs(60);

/// A [`Callback`] that replaces the model file at intervals, and when training is stopped. The finished model is for
/// the caller to check and save.
#[derive(Debug)]
pub struct Checkpoints {
    path: PathBuf,
    every: Option<u64>,
    saved: Instant,
    latest: Option<u64>,
}

impl Checkpoints {
    /// Saves to `path` after `every` so many samples, or else every minute.
    pub fn new(path: impl Into<PathBuf>, every: Option<u64>) -> Self {
        Self {
            path: path.into(),
            every: every.map(|every| every.max(1)),
            saved: Instant::now(),
            latest: None,
        }
    }

    /// The samples that the model had seen when it was last saved.
    pub fn latest(&self) -> Option<u64> {
        self.latest
    }

    /// Notes that the run resumes from its file, in which the model has `seen` so many samples.
    pub(super) fn note_resumed(&mut self, seen: u64) {
        self.latest = Some(seen).filter(|seen| *seen > 0);
    }

    fn save(&mut self, trained: &Trained, seen: u64) -> Result<()> {
        trained.save(&self.path)?;
        self.saved = Instant::now();
        self.latest = Some(seen);
        Ok(())
    }
}

impl Callback<Trained> for Checkpoints {
    fn next_stop(&self, seen: u64) -> Option<u64> {
        self.every.and_then(|every| (seen / every + 1).checked_mul(every))
    }

    fn after_stage(&mut self, trained: &mut Trained, seen: u64, goal: u64) -> Result<()> {
        let is_due = self.every.map_or(self.saved.elapsed() >= INTERVAL, |every| seen.is_multiple_of(every));
        if is_due && seen < goal { self.save(trained, seen) } else { Ok(()) }
    }

    fn on_stop(&mut self, trained: &mut Trained, seen: u64) -> Result<()> {
        self.save(trained, seen)
    }
}
