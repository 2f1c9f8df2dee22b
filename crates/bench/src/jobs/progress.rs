//! The progress of one job, as a part of its stage's.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::{Event, Observer};

/// Progress is counted in whole ticks, so that threads can add to it atomically.
const TICKS_PER_STAGE: f64 = 1e12;

/// The handle through which a job reports how far it is.
pub struct JobProgress<'a> {
    observe: &'a Observer<'a>,
    /// The job's fraction of the stage's work.
    weight: f64,
    job_ticks: AtomicU64,
    stage_ticks: &'a AtomicU64,
}

impl<'a> JobProgress<'a> {
    pub(super) fn new(observe: &'a Observer<'a>, weight: f64, stage_ticks: &'a AtomicU64) -> Self {
        Self { observe, weight, job_ticks: AtomicU64::new(0), stage_ticks }
    }

    /// Reports that this `fraction` of the job is done.
    pub fn set(&self, fraction: f64) {
        let ticks = (fraction.clamp(0.0, 1.0) * self.weight * TICKS_PER_STAGE) as u64;
        let gain = ticks.saturating_sub(self.job_ticks.fetch_max(ticks, Relaxed));
        let stage_ticks = self.stage_ticks.fetch_add(gain, Relaxed) + gain;
        (self.observe)(Event::Progress(stage_ticks as f64 / TICKS_PER_STAGE));
    }

    /// Returns the [`Progress`](antihebb_rows::progress::Progress) function for work that takes the job from the fraction
    /// `start` to the fraction `end`.
    pub fn between(&self, start: f64, end: f64) -> impl Fn(f64) -> bool + Sync {
        move |fraction| {
            self.set(start + fraction * (end - start));
            true
        }
    }
}
