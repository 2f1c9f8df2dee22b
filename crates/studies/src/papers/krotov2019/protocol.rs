//! The experiments of the study, and what they record.

use antihebb_bench::inputs::Pictures;
use antihebb_bench::jobs::{Job, JobProgress};
use antihebb_core::models::KrotovParams;
use antihebb_core::ndarray::{Array2, ArrayView1, Axis, s};
use antihebb_core::{Learner, Model, NetworkParams, Order, Seed, State, Training};
use antihebb_linalg::readout::{Adam, add_gradient, score};
use antihebb_linalg::winner;
use serde::Serialize;

use crate::Result;
use crate::harness::{Experiment, SEEDS, Trial, fraction, rows};
use crate::results::NoteKind;
use crate::row::row;

const CLASSES: usize = 10;

/// The head's samples for each step of Adam.
const BATCH: usize = 100;

/// `tanh(β·S·h)`, trained by Adam on the sixth power of its distance from ±1.
#[derive(Clone, Copy, Serialize)]
struct Head {
    /// Whether it reads the learned rows, or random ones of norm 1.
    is_learned: bool,
    gain: f32,
    epochs: usize,
}

impl Job for Head {}

#[derive(Serialize)]
struct Protocol {
    network: KrotovParams,
    /// The authors' small example.
    example: KrotovParams,
    pictures: usize,
    head_epochs: usize,
}

pub(super) fn run(experiment: &mut Experiment) -> Result<()> {
    let run = experiment.run;
    let scale = experiment.run.scale();
    let split = experiment.digits()?;
    let pictures = Pictures::new(&split, false, scale.pick(1_000, usize::MAX, usize::MAX), usize::MAX);
    let count = pictures.train.nrows();
    let lasting =
        |params: KrotovParams, epochs: usize| params.with_stages(epochs)?.with_horizon(epochs * count);
    let example = KrotovParams::default()
        .with_units(scale.pick(16, 100, 100))?
        .with_norm(2)?
        .with_rank(2)?
        .with_rate(0.02)?;
    let protocol = Protocol {
        network: lasting(
            KrotovParams::default().with_units(scale.pick(32, 2_000, 2_000))?,
            scale.pick(10, 50, 1_000),
        )?,
        example: lasting(example, scale.pick(10, 50, 200))?,
        pictures: count,
        head_epochs: scale.pick(10, 60, 300),
    };
    experiment.record.set_parameters(&protocol);
    experiment.record.summary = format!(
        "{} units learn from {count} digits for {} epochs, without labels. A head then learns to classify from their code, and from \
         that of random rows. The authors' example with {} units runs with and without its anti-Hebbian term. Each experiment has \
         {SEEDS} seeds; pictures show the first.",
        protocol.network.units.get(),
        protocol.network.stages.get(),
        protocol.example.units.get(),
    );
    experiment.record.note(NoteKind::FilledIn, "The authors have published no program for the head. It follows two reimplementations, and starts from zero. These disagree on its gain β, so that is chosen on held-out training digits after a tenth of the epochs, among the powers of ten and then in quarters of a decade around the best, for learned and for random rows alike.");
    experiment.record.note(NoteKind::FilledIn, "Negative weights are counted in the rows whose norm has come to 1, since a unit that never wins keeps its random start.");

    let fit = |params: &KrotovParams, seed, progress: &JobProgress| -> Result<_> {
        let training = Training::new(params.horizon.get() as u64, seed);
        Ok(params
            .fit_with_progress(pictures.train.view(), &training, &progress.between(0.0, 1.0))?
            .model
            .fields())
    };
    let examples = [
        ("repelled", protocol.example.clone()),
        ("unrepelled", protocol.example.clone().with_repulsion(0.0)?),
    ];
    experiment.repeat("example", &count, &examples, |params, seed, trial, progress| {
        describe(params, &fit(params, seed, progress)?, seed, trial)
    })?;

    let seeds = experiment.seeds();
    let context = (&split.hashes, &protocol.network, count);
    let learned =
        run.stage("networks", &context, &seeds, |&seed, progress| fit(&protocol.network, seed, progress))?;
    let rows_of = |seed| &learned[seeds.iter().position(|own| *own == seed).unwrap_or(0)];
    experiment.repeat("norms", &context, &[("network", ())], |(), seed, trial, _| {
        describe(&protocol.network, rows_of(seed), seed, trial)
    })?;

    // The layer has seen the held-out digits, but not their labels.
    let held_out = Pictures::new(&split, true, count * 5 / 6, count / 6);
    let epochs = protocol.head_epochs / 10;
    let try_gains = |stage: &str, grid: Vec<Head>| -> Result<Vec<(Head, f64)>> {
        let accuracies = run.stage(stage, &(context, seeds[0]), &grid, |head, progress| {
            protocol.classify(*head, &learned[0], &held_out, seeds[0], &mut Trial::default(), progress)
        })?;
        Ok(grid.into_iter().zip(accuracies).collect())
    };
    let decades =
        |is_learned| (-6..=0).map(move |power| Head { is_learned, gain: 10f32.powi(power), epochs });
    let mut tried = try_gains("gains", decades(true).chain(decades(false)).collect())?;
    let around_best = |is_learned| {
        let best = best_head(&tried, is_learned);
        [-0.5, -0.25, 0.25, 0.5].map(|power| Head { gain: best.gain * 10f32.powf(power), ..best })
    };
    let finer = [true, false].map(around_best).concat();
    tried.extend(try_gains("finer gains", finer)?);
    experiment.record.table(
        "gains",
        &["learned", "gain", "accuracy"],
        tried.iter().map(|(head, accuracy)| {
            row![head.is_learned, antihebb_core::parameters::to_json(&head.gain), accuracy]
        }),
    );
    let best = |is_learned| Head { epochs: protocol.head_epochs, ..best_head(&tried, is_learned) };
    experiment.repeat(
        "heads",
        &context,
        &[("learned", best(true)), ("random", best(false))],
        |head, seed, trial, progress| {
            protocol.classify(*head, rows_of(seed), &pictures, seed, trial, progress).map(drop)
        },
    )?;
    Ok(())
}

/// The head with the highest accuracy, among those `tried` on learned rows or on random ones.
fn best_head(tried: &[(Head, f64)], is_learned: bool) -> Head {
    let own = tried.iter().filter(|(head, _)| head.is_learned == is_learned);
    own.max_by(|a, b| a.1.total_cmp(&b.1)).expect("both kinds were tried").0
}

fn norm(params: &KrotovParams, row: ArrayView1<f32>) -> f64 {
    let order = params.norm.get() as f64;
    row.fold(0.0, |sum, &w| sum + f64::from(w).abs().powf(order)).powf(order.recip())
}

fn describe(params: &KrotovParams, fields: &Array2<f32>, seed: Seed, trial: &mut Trial) -> Result<()> {
    let start = params.build(fields.ncols(), seed)?.fields();
    let learned: Vec<_> = fields
        .outer_iter()
        .zip(start.outer_iter())
        .filter(|(row, start)| row != start)
        .map(|(row, _)| row)
        .collect();
    let has_converged = |row: &ArrayView1<f32>| (norm(params, *row) - 1.0).abs() <= 0.05;
    let negative = |row: &ArrayView1<f32>| {
        let peak = row.fold(0.0, |peak, w| w.abs().max(peak));
        row.mapv(|w| w < -0.05 * peak)
    };
    trial.value("idle", (fields.nrows() - learned.len()) as f64);
    trial.value("converged", fraction(learned.iter().map(has_converged)));
    trial.value("negative", fraction(learned.iter().filter(|row| has_converged(row)).flat_map(negative)));
    trial.points("norms", fields.outer_iter().map(|row| [norm(params, row)]));
    trial.array("fields", fields.slice(s![..fields.nrows().min(100), ..]));
    Ok(())
}

impl Protocol {
    /// The head's accuracy on the test pictures.
    fn classify(
        &self,
        head: Head,
        learned: &Array2<f32>,
        pictures: &Pictures,
        seed: Seed,
        trial: &mut Trial,
        progress: &JobProgress,
    ) -> Result<f64> {
        let mut fields = learned.clone();
        if !head.is_learned {
            fields = self.network.build(fields.ncols(), seed)?.fields();
            fields /= &fields.map_axis(Axis(1), |row| norm(&self.network, row) as f32).insert_axis(Axis(1));
        }
        let layer = self.network.restore(&State::new(fields.ncols(), 0).with("forward", &fields))?;
        let train = layer.encode(pictures.train.view())?.codes;
        let test = layer.encode(pictures.test.view())?.codes;
        let train = rows(&train);
        let test = rows(&test);
        let size = CLASSES * fields.nrows();
        let accuracy = |weights: &[f32], codes: &[&[f32]], labels: &[usize]| {
            let mut scores = vec![0.0; CLASSES * codes.len()];
            score(codes, weights, &mut scores);
            fraction(scores.chunks(CLASSES).zip(labels).map(|(scores, label)| winner(scores) == *label))
        };

        let mut adam = Adam::new(size);
        let mut order = Order::Epochs.rows(train.len(), seed, 0);
        let mut course = Vec::new();
        for epoch in 0..head.epochs {
            // 0.001 for the first third, and then half as much after each sixth.
            let rate = 1e-3 * 0.5f32.powi((6 * epoch / head.epochs).saturating_sub(1) as i32);
            for _ in 0..train.len() / BATCH {
                let drawn: Vec<_> = order.by_ref().take(BATCH).collect();
                for drawn in drawn.chunks(BATCH / 5) {
                    let codes: Vec<_> = drawn.iter().map(|&row| train[row]).collect();
                    let mut errors = [0.0; CLASSES * BATCH / 5];
                    score(&codes, &adam.weights, &mut errors);
                    for (index, error) in errors.iter_mut().enumerate() {
                        let target = if pictures.train_labels[drawn[index / CLASSES]] == index % CLASSES {
                            1.0
                        } else {
                            -1.0
                        };
                        let output = (head.gain * *error).tanh();
                        let miss = Some(output - target).filter(|miss| miss.abs() > 1e-3).unwrap_or(0.0);
                        *error = 6.0 * miss.powi(5) * (1.0 - output * output) * head.gain;
                    }
                    add_gradient(&codes, &errors, &mut adam.gradient);
                }
                adam.step(rate);
            }
            if (epoch + 1) % head.epochs.div_ceil(30) == 0 {
                course.push([
                    (epoch + 1) as f64,
                    100.0 * accuracy(&adam.weights, &test, &pictures.test_labels),
                ]);
            }
            progress.set((epoch + 1) as f64 / head.epochs as f64);
        }
        let found = accuracy(&adam.weights, &test, &pictures.test_labels);
        trial.value("accuracy", found);
        trial.value("training-accuracy", accuracy(&adam.weights, &train, &pictures.train_labels));
        trial.points("course", course);
        Ok(found)
    }
}
