//! What is noted while a model learns: its record and its learning curve.

use antihebb_rows::Block;
use antihebb_training::{Callback, Recorder, Result, Trained, curve_marks};

pub(crate) struct Watchers<'a> {
    pub(crate) recorder: Option<Recorder<'a>>,
    /// The samples on which the curve is measured, if one is wanted.
    pub(crate) probes: Option<Block<'a>>,
    /// The samples that the model had seen when the run began.
    pub(crate) first: u64,
    /// The numbers of samples at which the curve gets a point.
    pub(crate) marks: Vec<u64>,
}

impl Watchers<'_> {
    fn extend_curve(&self, trained: &mut Trained) -> Result<()> {
        let is_due = self.marks.contains(&trained.samples_seen()) || !trained.params().is_online();
        match &self.probes {
            Some(probes) if is_due => trained.note_progress(probes.clone()),
            _ => Ok(()),
        }
    }
}

impl Callback<Trained> for Watchers<'_> {
    fn on_start(&mut self, trained: &mut Trained) -> Result<()> {
        if let Some(recorder) = &mut self.recorder {
            recorder.on_start(trained)?;
        }
        if self.probes.is_some() {
            self.marks = curve_marks(self.first, trained.record.goal);
        }
        self.extend_curve(trained)
    }

    fn next_stop(&self, seen: u64) -> Option<u64> {
        let of_record = self.recorder.as_ref().and_then(|recorder| recorder.next_stop(seen));
        self.marks.iter().copied().find(|mark| *mark > seen).into_iter().chain(of_record).min()
    }

    fn after_stage(&mut self, trained: &mut Trained, seen: u64, goal: u64) -> Result<()> {
        if let Some(recorder) = &mut self.recorder {
            recorder.after_stage(trained, seen, goal)?;
        }
        self.extend_curve(trained)
    }
}
