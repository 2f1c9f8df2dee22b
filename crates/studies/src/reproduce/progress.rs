//! The progress of a whole run, from that of its stages.

use crate::harness::Stage;
use crate::{Event, Scale};

/// Estimates the fraction of a run's work that is done. Work that an earlier run left in the cache does not count, so
/// the time that is left follows from the time that has passed.
pub(super) struct RunProgress {
    studies: Vec<StudyProgress>,
}

struct StudyProgress {
    /// The name and the work of each stage that has not begun.
    waiting: Vec<(&'static str, f64)>,
    /// The work of the stages that have ended.
    ended: f64,
    /// The work of the present stage.
    present: f64,
    /// The fraction of the present stage that is done.
    fraction: f64,
}

impl RunProgress {
    /// Takes the stages of each study.
    pub(super) fn new(studies: impl Iterator<Item = &'static [Stage]>, scale: Scale) -> Self {
        let start = |stages: &[Stage]| StudyProgress {
            waiting: stages.iter().map(|stage| (stage.name, stage.work(scale))).collect(),
            ended: 0.0,
            present: 0.0,
            fraction: 0.0,
        };
        Self { studies: studies.map(start).collect() }
    }

    /// Takes in an `event` of the study with this `index`. The progress of a stage is returned as that of the run, and
    /// any other event as it is.
    pub(super) fn translate(&mut self, index: usize, event: Event) -> Event {
        let study = &mut self.studies[index];
        match &event {
            Event::Stage { name, jobs, cached } => {
                let name = name.split_once(": ").map_or(name.as_str(), |(_study, stage)| stage);
                let place = study.waiting.iter().position(|(waiting, _)| *waiting == name);
                let work = place.map_or(0.0, |place| study.waiting.remove(place).1);
                study.ended += study.present;
                study.present = work * (jobs - cached) as f64 / (*jobs).max(1) as f64;
                study.fraction = 0.0;
                event
            }
            Event::Progress(fraction) => {
                study.fraction = study.fraction.max(*fraction);
                Event::Progress(self.fraction())
            }
            _ => event,
        }
    }

    /// Notes that the study with this `index` has ended, so that any stage which it left out is no longer expected.
    pub(super) fn end(&mut self, index: usize) {
        self.studies[index].waiting.clear();
    }

    fn fraction(&self) -> f64 {
        let mut done = 0.0;
        let mut total = 0.0;
        for study in &self.studies {
            done += study.ended + study.fraction * study.present;
            total += study.ended + study.present + study.waiting.iter().map(|(_, work)| work).sum::<f64>();
        }
        if total > 0.0 { done / total } else { 1.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SHORT: &[Stage] = &[Stage::new("a", 10, 0), Stage::new("optional", 40, 0)];
    const LONG: &[Stage] = &[Stage::new("a", 100, 0), Stage::new("b", 50, 0)];

    #[test]
    fn stages_count_by_their_work_and_cached_or_skipped_work_counts_for_nothing() {
        let mut run = RunProgress::new([SHORT, LONG].into_iter(), Scale::Standard);
        let stage = |name: &str, cached| Event::Stage { name: format!("study: {name}"), jobs: 4, cached };
        assert_eq!(run.translate(0, stage("a", 0)), stage("a", 0));
        run.translate(1, stage("a", 0));
        assert_eq!(run.translate(0, Event::Progress(1.0)), Event::Progress(10.0 / 200.0));
        assert_eq!(run.translate(1, Event::Progress(0.5)), Event::Progress(60.0 / 200.0));
        run.end(0);
        // Threads may report out of order.
        assert_eq!(run.translate(1, Event::Progress(0.4)), Event::Progress(60.0 / 160.0));
        run.translate(1, stage("b", 2));
        assert_eq!(run.translate(1, Event::Progress(0.0)), Event::Progress(110.0 / 135.0));
        assert_eq!(run.translate(1, Event::Progress(1.0)), Event::Progress(1.0));
    }
}
