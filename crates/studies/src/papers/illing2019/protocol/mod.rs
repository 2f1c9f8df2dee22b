//! The experiments of the study, and what they record.

mod features;

use antihebb_bench::inputs::Pictures;
use antihebb_bench::jobs::JobProgress;
use antihebb_core::ndarray::{Array2, aview_mut1, aview1};
use antihebb_core::{Order, Seed, Weights};
use antihebb_linalg::readout::score;
use antihebb_linalg::{vectorised, winner};
use antihebb_training::memory::require;
use rand::RngExt;
use serde::Serialize;

use crate::Result;
use crate::harness::{Experiment, SEEDS, Trial, fraction, rows};
use crate::results::NoteKind;
use features::{Features, Layer};

const CLASSES: usize = 10;

/// Each layer, with the rate of its read-out.
pub(super) const LAYERS: [(&str, (Features, f32)); 7] = [
    ("sparse", (Features::SparseCoding, 0.001)),
    ("ica", (Features::Ica, 0.001)),
    ("pca", (Features::Pca, 0.001)),
    ("gabor", (Features::Gabors, 0.001)),
    ("local", (Features::Localised, 0.005)),
    ("dense", (Features::Dense, 0.005)),
    ("pixels", (Features::Pixels, 0.0001)),
];

#[derive(Serialize)]
struct Protocol {
    layer: Layer,
    pictures: usize,
    /// The samples from which the read-out learns.
    steps: usize,
}

pub(super) fn run(experiment: &mut Experiment) -> Result<()> {
    let scale = experiment.run.scale();
    let pictures = Pictures::new(
        &experiment.digits()?,
        false,
        scale.pick(600, usize::MAX, usize::MAX),
        scale.pick(500, usize::MAX, usize::MAX),
    );
    let layer = Layer {
        units: scale.pick(50, 1_000, 5_000),
        fitted_pictures: 10_000,
        sparse_samples: scale.pick(1_000, 100_000, 100_000),
    };
    let protocol = Protocol {
        layer,
        pictures: pictures.train.nrows(),
        steps: scale.pick(10_000, 2_000_000, 10_000_000),
    };
    let values_in_memory = (pictures.train.nrows() + pictures.test.nrows())
        * protocol.layer.units
        * rayon::current_num_threads().min(SEEDS * LAYERS.len());
    require("one layer's codes for each thread", 4.0 * values_in_memory as f64)?;
    experiment.record.set_parameters(&protocol);
    experiment.record.summary = format!(
        "One hidden layer of {} rectified units, each of which sees 10x10 pixels of a digit, is random or learns without labels. Ten \
         rectified outputs then learn from {} digits by the delta rule. Each layer has {SEEDS} seeds; pictures show the first.",
        protocol.layer.units, protocol.steps,
    );
    experiment.record.note(NoteKind::FilledIn, "The constants are those of the authors' program. They optimised the ranges of the Gabor filters, so these are not untuned.");
    experiment.record.note(NoteKind::Changed, "Test digits are centred by the training set's mean, and ICA never sees them; the authors' program does otherwise. PCA and ICA are fitted to the first 10,000 training digits.");
    experiment.record.note(NoteKind::Changed, "Random weights have the factor of 3 that the authors' program computes and then loses by a typo. The Gabors' read-out learns at 0.001, as the learned layers' does: the program's 0.005 is for 1,000 units. A silent output still learns from a digit of its own class, so none can die.");
    experiment.repeat("layers", &protocol, &LAYERS, |&(features, rate), seed, trial, progress| {
        let codes = protocol.layer.encode(features, &pictures, seed, trial, progress)?;
        protocol.read_out(&codes, &pictures, rate, seed, trial, progress)
    })?;
    Ok(())
}

impl Protocol {
    /// Trains rectified outputs on their squared error, a sample at a time, and tests them.
    fn read_out(
        &self,
        [train, test]: &[Array2<f32>; 2],
        pictures: &Pictures,
        rate: f32,
        seed: Seed,
        trial: &mut Trial,
        progress: &JobProgress,
    ) -> Result<()> {
        let units = train.ncols();
        let stream = &mut seed.stream("read-out");
        let mut weights: Vec<_> = Weights::normal(CLASSES, units, 0.1 / (units as f32).sqrt(), stream)?
            .view()
            .iter()
            .copied()
            .collect();
        let mut biases = [(); CLASSES].map(|()| 0.1 * stream.random::<f32>());
        let drives = |code: &[f32], weights: &[f32], biases: &[f32]| {
            let mut drives = [0.0; CLASSES];
            score(&[code], weights, &mut drives);
            aview_mut1(&mut drives).scaled_add(1.0, &aview1(biases));
            drives
        };
        let train = rows(train);
        let test = rows(test);
        let mut course = Vec::new();
        for (row, step) in Order::Random.rows(train.len(), seed, 0).zip(1..=self.steps) {
            let label = pictures.train_labels[row];
            for (class, drive) in drives(train[row], &weights, &biases).into_iter().enumerate() {
                // The rectifier has no slope here, but an output that never learned from its own class would be lost.
                if drive <= 0.0 && class != label {
                    continue;
                }
                let change = rate * (f32::from(class == label) - drive.max(0.0));
                biases[class] += change;
                let cells = weights[class * units..].iter_mut().zip(train[row]);
                vectorised(
                    #[inline(always)]
                    || {
                        for (weight, x) in cells {
                            *weight += change * x;
                        }
                    },
                );
            }
            if step % (self.steps / 20) == 0 {
                let answers = test
                    .iter()
                    .map(|code| winner(&drives(code, &weights, &biases).map(|drive| drive.max(0.0))));
                course.push([
                    step as f64,
                    fraction(answers.zip(&pictures.test_labels).map(|(answer, label)| answer == *label)),
                ]);
                progress.set(0.4 + 0.6 * step as f64 / self.steps as f64);
            }
        }
        trial.value("accuracy", course.last().map(|[_, accuracy]| *accuracy));
        let answers: Vec<_> = test.iter().map(|code| drives(code, &weights, &biases)).collect();
        let is_dead = |class: &usize| {
            answers
                .iter()
                .zip(&pictures.test_labels)
                .all(|(drives, label)| label != class || drives[*class] <= 0.0)
        };
        trial.value("dead", (0..CLASSES).filter(is_dead).count() as f64);
        trial.points("course", course.into_iter().map(|[step, accuracy]| [step / 1e6, 100.0 * accuracy]));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use antihebb_bench::jobs::Run;

    use super::*;
    use crate::Scale;
    use crate::Settings;
    use crate::results::StudyRecord;

    #[test]
    fn an_output_that_a_step_has_silenced_learns_again() {
        // All codes share a large value, so each step overshoots and drives an output under zero for every class.
        let value =
            |(class, unit): (usize, usize)| if unit == CLASSES { 3.0 } else { f32::from(unit == class) };
        let codes = Array2::from_shape_fn((CLASSES, CLASSES + 1), value);
        let pictures = Pictures {
            train: codes.clone(),
            train_labels: (0..CLASSES).collect(),
            test: codes.clone(),
            test_labels: (0..CLASSES).collect(),
            shape: [1, 1, CLASSES + 1],
        };
        let layer = Layer { units: CLASSES + 1, fitted_pictures: 0, sparse_samples: 0 };
        let protocol = Protocol { layer, pictures: CLASSES, steps: 20_000 };
        let settings = Settings::new(Scale::Smoke, 1);
        let run = Run::new("test", &settings, &|_| {});
        let record = StudyRecord::default();
        let mut experiment = Experiment::new(&run, record);
        let read_out = |_: &(), seed, trial: &mut Trial, progress: &JobProgress| {
            protocol.read_out(&[codes.clone(), codes.clone()], &pictures, 0.15, seed, trial, progress)
        };
        experiment.repeat("read-out", &(), &[("shared", ())], read_out).unwrap();
        assert_eq!(experiment.measures.values("shared dead"), [0.0; SEEDS]);
        assert_eq!(experiment.measures.values("shared accuracy"), [1.0; SEEDS]);
    }
}
