//! Running studies, two at a time, so that one fills the threads that the other leaves idle between its stages.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Mutex, MutexGuard, PoisonError};

use antihebb_bench::jobs::Run;
use antihebb_data::datasets;

use crate::papers::Study;
use crate::results::Results;
use crate::{Error, Event, Observer, Result, Settings};

/// Runs each of `studies` once, on rayon's current pool, and judges their claims.
///
/// The results depend on the settings and the data alone: not on the number of threads, on which other studies run, or
/// on whether cached results were used. Studies overlap, but their stages are reported in order.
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
        in_two_lanes(studies.len(), self.observe, |index, observe, is_abandoned| {
            let study = studies[index];
            let _span = tracing::info_span!("study", name = study.name()).entered();
            let progress = |_| !is_abandoned.load(Relaxed);
            let mut run = Run::new(study.name(), self.settings, observe).with_progress(&progress);
            run.depend_on(antihebb_derive::source_hash!("src"));
            let record = study.paper().run(study.name(), &run)?;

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
    observe: &Observer,
    task: impl Fn(usize, &Observer, &AtomicBool) -> Result<(), E> + Sync,
) -> Result<(), E> {
    let abandoned: Vec<_> = (0..count).map(|_| AtomicBool::new(false)).collect();
    let next = AtomicUsize::new(0);
    let events = Mutex::new(OrderedEvents::new(count, observe));
    let lane = || loop {
        let index = next.fetch_add(1, Relaxed);
        let own = abandoned.get(index).filter(|own| !own.load(Relaxed))?;
        if let Err(error) = task(index, &|event| lock(&events).report(index, event), own) {
            for later in abandoned[index..].iter() {
                later.store(true, Relaxed);
            }
            return Some((index, error));
        }
        lock(&events).end(index);
    };
    let failures: [_; 2] = rayon::join(lane, lane).into();
    failures.into_iter().flatten().min_by_key(|(index, _)| *index).map_or(Ok(()), |(_, error)| Err(error))
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Reports the progress of the first task that has not ended. The stages of the others wait for their turn.
struct OrderedEvents<'a> {
    observe: &'a Observer<'a>,
    front: usize,
    tasks: Vec<Pending>,
}

#[derive(Clone, Default)]
struct Pending {
    stages: Vec<Event>,
    /// The fraction of the present stage that was done out of sight. Progress is reported as a share of the rest, so that
    /// the time that is left can be worked out.
    share: f64,
    has_ended: bool,
}

impl<'a> OrderedEvents<'a> {
    fn new(count: usize, observe: &'a Observer<'a>) -> Self {
        Self { observe, front: 0, tasks: vec![Pending::default(); count] }
    }

    fn report(&mut self, task: usize, event: Event) {
        let pending = &mut self.tasks[task];
        let waits = task != self.front;
        if matches!(event, Event::Stage { .. }) {
            pending.share = 0.0;
        }
        match event {
            Event::Stage { .. } if waits => pending.stages.push(event),
            Event::Progress(share) if waits => pending.share = pending.share.max(share),
            Event::Progress(share) if share < 1.0 => {
                (self.observe)(Event::Progress(((share - pending.share) / (1.0 - pending.share)).max(0.0)));
            }
            Event::Data(datasets::DatasetEvent::Download { .. }) if waits => {}
            _ => (self.observe)(event),
        }
    }

    fn end(&mut self, task: usize) {
        self.tasks[task].has_ended = true;
        while self.tasks.get(self.front).is_some_and(|front| front.has_ended) {
            self.front += 1;
            let Some(pending) = self.tasks.get_mut(self.front) else { return };
            let last = pending.stages.len();
            for (number, stage) in (1..).zip(pending.stages.drain(..)) {
                (self.observe)(stage);
                if number < last || pending.share >= 1.0 {
                    (self.observe)(Event::Progress(1.0));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    fn on_two_threads<T: Send>(work: impl FnOnce() -> T + Send) -> T {
        rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap().install(work)
    }

    #[test]
    fn tasks_overlap_and_are_told_in_order() {
        let reported = Mutex::new(Vec::new());
        let both = Barrier::new(2);
        let stage = |name: &str| Event::Stage { name: name.into(), jobs: 1, cached: 0 };
        let warning = Event::Warning(antihebb_rows::Warning::file("at once"));
        let task = |index: usize, observe: &Observer, _: &AtomicBool| {
            if index == 1 {
                let events = [stage("b"), Event::Progress(1.0), stage("c"), Event::Progress(0.5)];
                events.into_iter().chain([warning.clone()]).for_each(observe);
            }
            both.wait();
            if index == 0 {
                observe(stage("a"));
            } else {
                while !lock(&reported).contains(&stage("c")) {
                    std::thread::yield_now();
                }
                observe(Event::Progress(0.75));
            }
            Ok::<_, ()>(())
        };
        on_two_threads(|| in_two_lanes(2, &|event| lock(&reported).push(event), task)).unwrap();
        let expected =
            [warning, stage("a"), stage("b"), Event::Progress(1.0), stage("c"), Event::Progress(0.5)];
        assert_eq!(*lock(&reported), expected);
    }

    #[test]
    fn a_failure_ends_the_later_tasks_and_spares_the_earlier() {
        for failing in [0, 1] {
            let both = Barrier::new(2);
            let task = |index: usize, _: &Observer, abandoned: &AtomicBool| {
                if index < 2 {
                    both.wait();
                }
                while index > failing && !abandoned.load(Relaxed) {
                    std::thread::yield_now();
                }
                assert_eq!(abandoned.load(Relaxed), index > failing);
                if index < failing { Ok(()) } else { Err(index) }
            };
            assert_eq!(on_two_threads(|| in_two_lanes(4, &|_| {}, task)), Err(failing));
        }
    }
}
