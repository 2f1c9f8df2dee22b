//! The experiments of the study, and what they record.

pub(super) mod letters;
mod lines;

use antihebb_core::Convergence;
use antihebb_core::ndarray::{Array2, Array3, Axis, stack};
use serde::Serialize;

use crate::Result;
use crate::harness::Experiment;
use crate::results::{NoteKind, StudyRecord};

/// The study takes seconds, so every scale runs it in full.
const SEEDS: usize = 30;

#[derive(Serialize)]
struct Parameters {
    seeds: usize,
    lines: lines::Protocol,
    letters: letters::Protocol,
}

pub(super) fn run(experiment: &mut Experiment) -> Result<()> {
    let parameters = Parameters { seeds: SEEDS, lines: Default::default(), letters: Default::default() };
    experiment.record.set_parameters(&parameters);

    experiment.record.summary = format!(
        "Sixteen binary units learn forward weights by a Hebbian rule, lateral inhibition by an anti-Hebbian \
         rule, and thresholds that hold each unit's firing rate. One network sees 4,000 random combinations \
         of 16 lines, beside a winner-take-all network on the same patterns. Another sees 8,000 characters, \
         as often as they occur in English. Each experiment has {SEEDS} seeds; pictures show the first."
    );
    let mut convergence = lines::run(experiment, &parameters.lines)?;
    convergence += letters::run(experiment, &parameters.letters)?;
    describe_settling(&mut experiment.record, convergence);
    Ok(())
}

fn describe_settling(record: &mut StudyRecord, Convergence { runs, unconverged, .. }: Convergence) {
    let text = format!(
        "The paper names no integrator. The layer settles from rest by Euler steps of 0.1 until no slope \
         exceeds 0.001. In training, {unconverged} of {runs} patterns reached the limit of 2,000 steps first."
    );
    record.note(NoteKind::FilledIn, text);
}

/// `stages x units x pixels`.
fn stack_stages(fields: &[Array2<f32>]) -> Array3<f32> {
    let views: Vec<_> = fields.iter().map(|array| array.view()).collect();
    stack(Axis(0), &views).expect("a network keeps its shape")
}
