//! One dense layer on digits (Moraitis et al. 2022), read by its units' labels and by a head.

use antihebb_bench::inputs::Pictures;
use antihebb_bench::jobs::{Job, JobProgress};
use antihebb_bench::suites::head::Head;
use antihebb_core::models::SoftHebbParams;
use antihebb_core::ndarray::{Array2, ArrayView2, Axis, s};
use antihebb_core::parameters::to_json;
use antihebb_core::{Learner, Model, Seed, Training};
use antihebb_data::datasets::Split;
use antihebb_linalg::winner;
use serde::Serialize;

use super::Protocol;
use crate::Result;
use crate::harness::{Experiment, Trial, fraction};
use crate::results::NoteKind;
use crate::row::row;

#[derive(Clone, Serialize)]
struct Single {
    params: SoftHebbParams,
    /// Each digit is scaled to length 1. Else its levels run from 0 to 1, and its length is near 10.
    is_scaled: bool,
    epochs: usize,
    /// Whether a head reads it too.
    head: Option<Head>,
}

impl Job for Single {}

impl Single {
    /// Returns the layer's accuracy by labels and by the head.
    fn test(
        &self,
        mut pictures: Pictures,
        seed: Seed,
        trial: &mut Trial,
        progress: &JobProgress,
    ) -> Result<(f64, Option<f64>)> {
        for images in [&mut pictures.train, &mut pictures.test].into_iter().filter(|_| self.is_scaled) {
            for mut image in images.rows_mut() {
                image /= image.dot(&image).sqrt().max(1e-9);
            }
        }
        let training = Training::new((self.epochs * pictures.train.nrows()) as u64, seed);
        let model = self
            .params
            .fit_with_progress(pictures.train.view(), &training, &progress.between(0.0, 0.6))?
            .model;
        trial.array("fields", model.fields().slice(s![..model.units().min(100), ..]));
        let by_head = self
            .head
            .map(|head| head.test(&model, &pictures, seed, &progress.between(0.6, 1.0)))
            .transpose()?;
        Ok((by_labels(&model, &pictures)?, by_head.map(|(accuracy, _)| accuracy)))
    }
}

/// Chooses the layer's settings by labels, and then its code's by the head, both on held-out training digits.
pub(super) fn run(protocol: &Protocol, experiment: &mut Experiment, digits: &Split) -> Result<()> {
    let run = experiment.run;
    let seed = experiment.seeds()[0];
    let mut table = Vec::new();
    let mut choose = |stage: &str, grid: Vec<Single>| -> Result<Single> {
        let tried = run.stage(stage, &(&digits.hashes, protocol, seed), &grid, |single, progress| {
            single.test(protocol.pictures(digits, true), seed, &mut Trial::default(), progress)
        })?;
        for (Single { params, is_scaled, epochs, .. }, (by_labels, by_head)) in grid.iter().zip(&tried) {
            let [sharpness, start, code] =
                ["sharpness", "initial_length", "code_sharpness"].map(|key| to_json(params)[key].clone());
            table.push(row![is_scaled, epochs, sharpness, start, code, by_labels, by_head]);
        }
        Ok(grid
            [winner(&Vec::from_iter(tried.iter().map(|(by_labels, by_head)| by_head.unwrap_or(*by_labels))))]
        .clone())
    };
    let preset = SoftHebbParams::default().with_units(2_000 / protocol.narrowing)?;
    let epochs = run.scale().pick(2, 3, 10);
    let layers = [
        (false, 1, 12.0, 35.0),
        (false, epochs, 12.0, 35.0),
        (true, epochs, 200.0, 3.0),
        (true, epochs, 1_000.0, 3.0),
    ];
    let layer = |(is_scaled, epochs, sharpness, start)| {
        Ok(Single {
            params: preset.clone().with_sharpness(sharpness)?.with_initial_length(start)?,
            is_scaled,
            epochs,
            head: None,
        })
    };
    let best = choose("dense settings", layers.into_iter().map(layer).collect::<Result<_>>()?)?;
    let code = |sharpness: f32| {
        let params = best.params.clone().with_code_sharpness(if best.is_scaled {
            sharpness
        } else {
            sharpness / 10.0
        })?;
        Ok(Single { params, head: Some(Head { dropout: false, ..protocol.head }), ..best })
    };
    let best = choose("dense codes", [10.0, 20.0, 50.0].into_iter().map(code).collect::<Result<_>>()?)?;
    experiment.record.table(
        "settings",
        &["scaled", "epochs", "sharpness", "initial_length", "code_sharpness", "by_labels", "by_head"],
        table,
    );
    experiment.record.note(NoteKind::FilledIn, "The authors' program has no script for the dense layer of 2022. Its preset of 2023 is set against three variants on held-out training digits, and the best against three softnesses of its code. The layer has no biases.");
    experiment.repeat("dense", protocol, &[("single", best)], |single, seed, trial, progress| {
        let (by_labels, by_head) = single.test(protocol.pictures(digits, false), seed, trial, progress)?;
        trial.value("label accuracy", by_labels);
        trial.value("accuracy", by_head);
        Ok(())
    })
}

/// The accuracy if each unit stands for the class that it wins most often, and a digit gets its winner's.
fn by_labels(model: &dyn Model, pictures: &Pictures) -> Result<f64> {
    let winners = |images: ArrayView2<f32>| -> Result<Vec<usize>> {
        let some = |images| Ok(model.encode(images)?.codes.map_axis(Axis(1), winner).to_vec());
        Ok(images.axis_chunks_iter(Axis(0), 1024).map(some).collect::<Result<Vec<_>>>()?.concat())
    };
    let mut wins = Array2::<u32>::zeros((model.units(), 10));
    winners(pictures.train.view())?
        .into_iter()
        .zip(&pictures.train_labels)
        .for_each(|(unit, &label)| wins[(unit, label)] += 1);
    let answers = winners(pictures.test.view())?.into_iter().map(|unit| winner(wins.row(unit)));
    Ok(fraction(answers.zip(&pictures.test_labels).map(|(answer, label)| answer == *label)))
}
