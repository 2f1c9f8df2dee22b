//! Running studies, two at a time, so that one fills the threads that the other leaves idle between its stages.

mod progress;

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Mutex, MutexGuard, PoisonError};

use antihebb_bench::jobs::Run;

use crate::papers::Study;
use crate::results::Results;
use crate::{Error, Observer, Result, Settings};
use progress::RunProgress;

/// Runs each of `studies` once, on rayon's current pool, and judges their claims.
///
/// The results depend on the settings and the data alone: not on the number of threads, on which other studies run, or
/// on whether cached results were used. Studies overlap. Each [`Event::Progress`](crate::Event::Progress) is an estimate of
/// the fraction of the whole run that is done, and not of one stage.
pub fn reproduce(studies: &[Study], settings: &Settings, observe: &Observer) -> Result<Results> {
    Reproduction { studies, settings, observe }.run(|_, _, _| Ok(()))
}

/// The arguments of [`reproduce`], for a program that shows each study's results as soon as it ends.
pub struct Reproduction<'a> {
    /// The studies to run.
    pub studies: &'a [Study],
    /// The scale, the seed and the data.
    pub settings: &'a Settings,
    /// Receives the stages, the progress and the warnings.
    pub observe: &'a Observer<'a>,
}

impl Reproduction<'_> {
    /// Runs the studies. Whenever one ends while others remain, `on_study` is called with it, the results so far, and the
    /// studies that remain.
    ///
    /// # Errors
    ///
    /// The error of the first study that failed, or that of `on_study`.
    pub fn run<E: From<Error> + Send>(
        &self,
        on_study: impl Fn(Study, &Results, &[Study]) -> Result<(), E> + Sync,
    ) -> Result<Results, E> {
        let studies: Vec<_> =
            Study::ALL.iter().copied().filter(|study| self.studies.contains(study)).collect();
        let place = |name: &str| studies.iter().position(|study| study.name() == name);
        let gathered = Mutex::new((Results::new(self.settings), studies.clone()));
        let stages = studies.iter().map(|study| study.paper().stages);
        let run_progress = Mutex::new(RunProgress::new(stages, self.settings.scale));
        in_two_lanes(studies.len(), |index, is_abandoned| {
            let study = studies[index];
            let observe = &|event| {
                let event = lock(&run_progress).translate(index, event);
                (self.observe)(event);
            };
            let _span = tracing::info_span!("study", name = study.name()).entered();
            let progress = |_| !is_abandoned.load(Relaxed);
            let mut run = Run::new(study.name(), self.settings, observe).with_progress(&progress);
            run.depend_on(antihebb_derive::source_hash!("src"));
            let record = study.paper().run(study.name(), &run)?;
            lock(&run_progress).end(index);

            let (results, remaining) = &mut *lock(&gathered);
            results.claims.extend(study.paper().judge(&record, self.settings.scale));
            results.claims.sort_by_key(|claim| place(&claim.study));
            results.studies.push(record);
            results.studies.sort_by_key(|record| place(&record.name));
            remaining.retain(|other| *other != study);
            if remaining.is_empty() { Ok(()) } else { on_study(study, results, remaining) }
        })?;
        Ok(gathered.into_inner().unwrap_or_else(PoisonError::into_inner).0)
    }
}

impl Results {
    /// Adds the studies of `earlier` results that these lack, and keeps all in the order of the report.
    pub fn merge(&mut self, earlier: &Self) {
        let own: Vec<_> = self.studies.iter().map(|study| study.name.clone()).collect();
        self.studies.extend(earlier.studies.iter().filter(|study| !own.contains(&study.name)).cloned());
        self.claims.extend(earlier.claims.iter().filter(|claim| !own.contains(&claim.study)).cloned());
        let place = |name: &str| Study::ALL.iter().position(|study| study.name() == name);
        self.studies.sort_by_key(|study| place(&study.name));
        self.claims.sort_by_key(|claim| place(&claim.study));
    }
}

/// Does `count` tasks, and ends as if they had run in turn: a failure sets the flag of each later one.
fn in_two_lanes<E: Send>(
    count: usize,
    task: impl Fn(usize, &AtomicBool) -> Result<(), E> + Sync,
) -> Result<(), E> {
    let abandoned: Vec<_> = (0..count).map(|_| AtomicBool::new(false)).collect();
    let next = AtomicUsize::new(0);
    let lane = || loop {
        let index = next.fetch_add(1, Relaxed);
        let own = abandoned.get(index).filter(|own| !own.load(Relaxed))?;
        if let Err(error) = task(index, own) {
            for later in abandoned[index..].iter() {
                later.store(true, Relaxed);
            }
            return Some((index, error));
        }
    };
    let failures: [_; 2] = rayon::join(lane, lane).into();
    failures.into_iter().flatten().min_by_key(|(index, _)| *index).map_or(Ok(()), |(_, error)| Err(error))
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    fn on_two_threads<T: Send>(work: impl FnOnce() -> T + Send) -> T {
        rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap().install(work)
    }

    #[test]
    fn a_failure_ends_the_later_tasks_and_spares_the_earlier() {
        for failing in [0, 1] {
            let both = Barrier::new(2);
            let task = |index: usize, abandoned: &AtomicBool| {
                if index < 2 {
                    both.wait();
                }
                while index > failing && !abandoned.load(Relaxed) {
                    std::thread::yield_now();
                }
                assert_eq!(abandoned.load(Relaxed), index > failing);
                if index < failing { Ok(()) } else { Err(index) }
            };
            assert_eq!(on_two_threads(|| in_two_lanes(4, task)), Err(failing));
        }
    }
}
