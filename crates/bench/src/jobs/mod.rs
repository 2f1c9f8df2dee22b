//! Running jobs in parallel, with progress, and only if no earlier run has finished them.
//!
//! ```
//! use antihebb_bench::jobs::Run;
//! use antihebb_bench::{Scale, Settings};
//!
//! let settings = Settings::new(Scale::Smoke, 1);
//! let run = Run::new("example", &settings, &|_event| {});
//! let seeds = run.seeds("repeats", 3);
//! let parities = run.stage("parities", &(), &seeds, |seed, _progress| Ok(seed.get() % 2))?;
//! assert_eq!(parities.len(), 3);
//! # Ok::<(), antihebb_bench::Error>(())
//! ```

mod cache;
mod cells;
mod progress;

use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};

use antihebb_core::Seed;
use antihebb_core::kernels::Kernels;
use antihebb_rows::progress::{Progress, report};
use antihebb_rows::{Warning, WarningKind};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Event, Observer, Result, Scale, Settings};
use cache::{CacheFile, Cached};

pub use cells::CellSelection;
pub(crate) use cells::UNFINISHED;
pub use progress::JobProgress;

/// Names the code that computes results. The version alone would let a cached result outlive an edit of that code.
const BUILD: &str = concat!(
    "antihebb ",
    env!("CARGO_PKG_VERSION"),
    " ",
    antihebb_derive::source_hash!(
        "src",
        "../core/src",
        "../data/src",
        "../linalg/src",
        "../metrics/src",
        "../rows/src",
        "../training/src"
    ),
);

/// A piece of work whose result can be cached. Its serialised form is a part of the cache's key.
pub trait Job: Serialize + Sync {
    /// Estimates its running time, relative to the other jobs of its stage.
    fn cost(&self) -> f64 {
        1.0
    }
}

/// A job that differs from the others of its stage by its seed alone.
impl Job for Seed {}

/// What a stage does once one of its jobs has failed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum OnFailure {
    /// It starts no further job.
    Stop,
    Continue,
}

/// Runs the stages of one study or benchmark.
pub struct Run<'a> {
    name: &'a str,
    /// The user's choices.
    pub settings: &'a Settings,
    observe: &'a Observer<'a>,
    progress: &'a Progress<'a>,
    /// Whether results that another version of the code cached are used, with a warning, and not computed again.
    pub(crate) uses_stale_results: bool,
    /// Names the code that computes the results.
    build: String,
}

impl<'a> Run<'a> {
    /// Creates a run. Its `name` decides its seeds, and its folder in the cache.
    pub fn new(name: &'a str, settings: &'a Settings, observe: &'a Observer<'a>) -> Self {
        Self { name, settings, observe, progress: &|_| true, uses_stale_results: false, build: BUILD.into() }
    }

    /// Calls `progress` before each job with the fraction of its stage's jobs that have started, so that it can cancel
    /// the run.
    #[must_use]
    pub fn with_progress(self, progress: &'a Progress<'a>) -> Self {
        Self { progress, ..self }
    }

    /// Makes cached results stale when `hash` changes. It is the hash of any code outside this crate that the jobs run.
    pub fn depend_on(&mut self, hash: &str) {
        self.build += &format!(" {hash}");
    }

    /// Returns how much work the user asked for.
    pub fn scale(&self) -> Scale {
        self.settings.scale
    }

    /// Returns the seed of this run, which follows from the user's seed and the run's name.
    pub fn seed(&self) -> Seed {
        Seed::new(self.settings.seed).child(self.name, 0)
    }

    /// Returns a seed for each of `count` repeats. More repeats leave the first seeds as they are.
    pub fn seeds(&self, purpose: &str, count: usize) -> Vec<Seed> {
        (0..count as u64).map(|index| self.seed().child(purpose, index)).collect()
    }

    /// Reports an `event` to the observer.
    pub fn emit(&self, event: Event) {
        (self.observe)(event);
    }

    /// Computes `work` for each of `jobs` on rayon's current pool, and returns the results in order.
    ///
    /// A result is cached under `stage`, `context` and its job. Between them, these must hold every parameter and the
    /// hash of all data that `work` uses.
    ///
    /// # Errors
    ///
    /// The error of the first job that failed. No job is started after a failure.
    pub fn stage<J: Job, T: Serialize + DeserializeOwned + Send + Sync>(
        &self,
        stage: &str,
        context: &impl Serialize,
        jobs: &[J],
        work: impl Fn(&J, &JobProgress) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        self.try_stage(stage, context, jobs, OnFailure::Stop, &work).into_iter().collect()
    }

    /// Runs a [`stage`](Self::stage), and returns the outcome of each job that was cached or started.
    pub(crate) fn try_stage<J: Job, T: Serialize + DeserializeOwned + Send + Sync>(
        &self,
        stage: &str,
        context: &impl Serialize,
        jobs: &[J],
        on_failure: OnFailure,
        work: &(dyn Fn(&J, &JobProgress) -> Result<T> + Sync),
    ) -> Vec<Result<T>> {
        let files: Vec<_> = jobs.iter().map(|job| self.cache_file(stage, &(context, job))).collect();
        let costs: Vec<_> = jobs.iter().map(Job::cost).collect();
        let results: Vec<OnceLock<Result<T>>> = jobs.iter().map(|_| OnceLock::new()).collect();

        let restore = |index: usize, json: &str| {
            serde_json::from_str(json).is_ok_and(|value| results[index].set(Ok(value)).is_ok())
        };
        let pending = self.restore_cached(stage, &files, &restore);

        let compute = |index: usize, progress: &JobProgress| {
            let value = work(&jobs[index], progress)?;
            if let Some(file) = &files[index] {
                file.save(&serde_json::to_string(&value).expect("results are plain data"))?;
            }
            results[index].get_or_init(|| Ok(value));
            Ok(())
        };
        let fail = |index: usize, error| drop(results[index].set(Err(error)));
        self.compute_pending(stage, &costs, pending, on_failure, &compute, &fail);
        results.into_iter().filter_map(OnceLock::into_inner).collect()
    }

    fn cache_file(&self, stage: &str, key: &impl Serialize) -> Option<CacheFile<'_>> {
        let mut folder = self.settings.parts.as_ref()?.join(self.name);
        if Kernels::default() == Kernels::Plain {
            folder.push("plain");
        }
        let key = serde_json::to_vec(&(stage, key)).expect("keys are plain data");
        Some(CacheFile::new(&folder, &self.build, stage, &key))
    }

    /// Hands each usable result in `files` to `restore`, which returns whether it could parse it. Returns the indices of
    /// the other jobs.
    fn restore_cached(
        &self,
        stage: &str,
        files: &[Option<CacheFile>],
        restore: &dyn Fn(usize, &str) -> bool,
    ) -> Vec<usize> {
        let warn = |text: String| self.emit(Event::Warning(Warning::new(WarningKind::Run, text)));
        let mut pending = Vec::new();
        let mut stale = 0;
        for (index, file) in files.iter().enumerate() {
            let is_restored = file.as_ref().is_some_and(|file| match file.load() {
                Cached::Absent => false,
                Cached::Current(json) if restore(index, &json) => true,
                Cached::Stale(json) => {
                    stale += 1;
                    self.uses_stale_results && restore(index, &json)
                }
                Cached::Current(_) | Cached::Damaged => {
                    warn(format!("{} is damaged, and is computed again", file.path.display()));
                    false
                }
            });
            if !is_restored {
                pending.push(index);
            }
        }
        if stale > 0 {
            let fate = if self.uses_stale_results {
                "kept: delete the folder `parts` to compute them again"
            } else {
                "computed again"
            };
            warn(format!(
                "{stale} finished parts of {stage:?} are from another version of the code, and are {fate}"
            ));
        }
        pending
    }

    /// Calls `compute` with the index of each `pending` job, and `fail` with any error.
    fn compute_pending(
        &self,
        stage: &str,
        costs: &[f64],
        mut pending: Vec<usize>,
        on_failure: OnFailure,
        compute: &(dyn Fn(usize, &JobProgress) -> Result<()> + Sync),
        fail: &(dyn Fn(usize, crate::Error) + Sync),
    ) {
        // The longest first, so that the threads finish together.
        pending.sort_by(|&a, &b| costs[b].total_cmp(&costs[a]));
        let name = format!("{}: {stage}", self.name);
        self.emit(Event::Stage { name, jobs: costs.len(), cached: costs.len() - pending.len() });

        let span = tracing::info_span!("stage", name = stage, jobs = costs.len(), open = pending.len());
        let total_cost: f64 = pending.iter().map(|&index| costs[index]).sum();
        let next = AtomicUsize::new(0);
        let must_stop = AtomicBool::new(false);
        let stage_ticks = AtomicU64::new(0);
        in_lanes(&|| {
            let position = next.fetch_add(1, Relaxed);
            if position >= pending.len() || must_stop.load(Relaxed) {
                return false;
            }
            let index = pending[position];
            let _span = tracing::info_span!(parent: &span, "job", index).entered();
            let progress = JobProgress::new(self.observe, costs[index] / total_cost, &stage_ticks);
            let started = report(self.progress, position, pending.len()).map_err(Into::into);
            if let Err(error) = started.and_then(|()| compute(index, &progress)) {
                must_stop.fetch_or(on_failure == OnFailure::Stop, Relaxed);
                fail(index, error);
            }
            progress.set(1.0);
            true
        });
        drop(span);
        self.emit(Event::Progress(1.0));
    }
}

/// Calls `step` until it answers false, at most once for each thread at a time. A parallel iterator would start more
/// while one waits for its own parallel loops, and hold the memory of them all.
fn in_lanes(step: &(dyn Fn() -> bool + Sync)) {
    // A lane is queued anew after each step, so a thread that takes one up while it waits is soon free again.
    fn queue<'a>(scope: &rayon::Scope<'a>, step: &'a (dyn Fn() -> bool + Sync)) {
        scope.spawn(move |scope| {
            if step() {
                queue(scope, step);
            }
        });
    }
    rayon::scope(|scope| (0..rayon::current_num_threads()).for_each(|_| queue(scope, step)));
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::sync::Mutex;

    use super::*;
    use crate::Error;

    #[test]
    fn a_stage_goes_on_where_it_stopped_and_redoes_what_changed_or_broke() {
        let folder = tempfile::tempdir().unwrap();
        let settings = Settings { parts: Some(folder.path().into()), ..Settings::new(Scale::Smoke, 1) };
        let warnings = Mutex::new(Vec::new());
        let observe = |event| {
            if let Event::Warning(text) = event {
                warnings.lock().unwrap().push(text);
            }
        };
        let run = Run::new("study", &settings, &observe);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        let attempt = |factor: u64, fail_at: u64| {
            let ran = Mutex::new(Vec::new());
            let work = |job: &Seed, _: &JobProgress| {
                ran.lock().unwrap().push(job.get());
                if job.get() == fail_at { Err(Error::Setting("stop".into())) } else { Ok(job.get() * factor) }
            };
            let results = pool.install(|| run.stage("stage", &factor, &[1, 2, 3].map(Seed::new), work));
            (results.ok(), ran.into_inner().unwrap())
        };
        assert_eq!(attempt(10, 2), (None, vec![1, 2]));
        let first_part = fs::read_dir(folder.path().join("study")).unwrap().next().unwrap().unwrap().path();
        assert_eq!(attempt(10, 0), (Some(vec![10, 20, 30]), vec![2, 3]));
        assert_eq!(attempt(7, 0), (Some(vec![7, 14, 21]), vec![1, 2, 3]));
        assert_eq!(attempt(10, 0), (Some(vec![10, 20, 30]), vec![]));

        let text = fs::read_to_string(&first_part).unwrap();
        fs::write(&first_part, text.replace("\n10", "\n11")).unwrap();
        assert_eq!(attempt(10, 0), (Some(vec![10, 20, 30]), vec![1]));
        fs::write(&first_part, format!("another build {text}")).unwrap();
        assert_eq!(attempt(10, 0), (Some(vec![10, 20, 30]), vec![1]));
        let warnings = warnings.lock().unwrap();
        assert!(
            warnings.len() == 2
                && warnings[0].text.contains("damaged")
                && warnings[1].text.contains("another version")
        );
    }
}
