//! Image coding (section 7.1).

use antihebb_bench::jobs::Run;
use antihebb_core::models::{AutoencoderParams, GhaParams, Schedule};
use antihebb_core::ndarray::{Array2, ArrayView2, Axis, s};
use antihebb_core::{Learner, Model, NetworkParams, Online, Principal, Rate, Seed, Training};
use antihebb_data::datasets::sha256;
use antihebb_data::files::{ReadOptions, read_pictures};
use antihebb_data::photos;
use antihebb_data::preprocess::Resize;
use antihebb_metrics::subspace_overlap;
use serde::{Deserialize, Serialize};

use super::codec::{Blocks, SIDE, allocate, transmit};
use crate::harness::Experiment;
use crate::results::{NoteKind, StudyRecord};
use crate::row::row;
use crate::{Error, Result};

/// The paper's bits for the picture that was learned, and for another.
const OWN_BITS: [u32; 8] = [5, 5, 3, 2, 2, 2, 2, 2];
const OTHER_BITS: [u32; 8] = [7, 7, 5, 4, 3, 3, 3, 3];
/// The middle of the range that the paper gives.
const RATE: f32 = 0.05;
const PICTURES: [&str; 3] = ["first", "second", "third"];
/// The masks that GHA learned from the first picture, the coded picture's own exact ones, and one flat mask that has all
/// the bits.
const MASKS: [&str; 3] = ["gha", "exact", "flat"];
const METHODS: [&str; 3] = ["GHA", "exact", "autoencoder"];

#[derive(Serialize)]
pub(super) struct Protocol {
    network: GhaParams,
    scans: usize,
    /// The learning rates and the numbers of scans of the course.
    course: ([f32; 4], [usize; 5]),
    autoencoder: AutoencoderParams,
    autoencoder_samples: u64,
    /// The bits a block of the rate-distortion curve.
    rates: Vec<u32>,
}

#[derive(Serialize, Deserialize)]
struct Trial {
    /// The masks of each of the [`METHODS`].
    masks: Vec<Array2<f32>>,
    /// For each picture, the two errors under each of the [`MASKS`].
    errors: Vec<[[f64; 2]; 3]>,
    /// Rate, scans, and the error of each picture.
    course: Vec<(f32, usize, Vec<f64>)>,
    /// Picture, scans, and the error with masks that GHA learned from that picture, in as many samples as those scans
    /// of the first have.
    with_own_masks: Vec<(usize, usize, f64)>,
    /// Method, bits and error.
    curve: Vec<(usize, u32, f64)>,
    overlap: Option<f64>,
    /// The largest output variance over the smallest, of the autoencoder over that of GHA.
    evenness: f64,
}

fn exact(blocks: &Blocks) -> Result<Array2<f32>> {
    let axes = Principal::of(blocks.values.view())?.axes;
    let rank = Some(axes.nrows()).filter(|rank| *rank >= OWN_BITS.len());
    rank.ok_or_else(|| {
        Error::Setting(
            "the photograph is too small or too plain to have eight components: give another".into(),
        )
    })?;
    Ok(axes.slice(s![..OWN_BITS.len(), ..]).mapv(|x| x as f32))
}

fn through(blocks: &Blocks, masks: ArrayView2<f32>, bits: &[u32]) -> Array2<f32> {
    transmit(blocks.values.dot(&masks.t()).view(), bits).dot(&masks)
}

fn bits(picture: usize) -> &'static [u32] {
    if picture == 0 { &OWN_BITS } else { &OTHER_BITS }
}

impl Protocol {
    pub(super) fn new() -> Result<Self> {
        let network =
            GhaParams::default().with_schedule(Schedule::constant(Rate::new(RATE)?)).with_centre(false);
        let autoencoder = AutoencoderParams::default().with_centre(false);
        Ok(Self {
            network,
            scans: 2,
            course: ([0.01, 0.02, 0.05, 0.1], [2, 5, 10, 20, 40]),
            autoencoder,
            autoencoder_samples: 150_000,
            rates: vec![8, 12, 16, 20, 23, 28, 35, 42, 48],
        })
    }

    fn trial(&self, pictures: &[(String, Blocks)], seed: Seed) -> Result<Trial> {
        let own = &pictures[0].1;
        let mut network = self.network.build(SIDE * SIDE, seed)?;
        (0..self.scans).try_for_each(|_| network.learn(own.values.view()).map(drop))?;
        let autoencoder =
            self.autoencoder.fit(own.values.view(), &Training::new(self.autoencoder_samples, seed))?.model;
        let masks = vec![network.fields(), exact(own)?, autoencoder.fields()];

        let errors_of = |picture: usize, masks: ArrayView2<f32>| {
            pictures[picture].1.errors(through(&pictures[picture].1, masks, bits(picture)).view())
        };
        let mut errors = Vec::new();
        let mut course = Vec::new();
        for (picture, (_, blocks)) in pictures.iter().enumerate() {
            let flat = Array2::from_elem((1, SIDE * SIDE), 1.0 / SIDE as f32);
            let by_flat = through(blocks, flat.view(), &[bits(picture).iter().sum()]);
            errors.push([
                errors_of(picture, masks[0].view()),
                errors_of(picture, exact(blocks)?.view()),
                blocks.errors(by_flat.view()),
            ]);
        }
        let mut with_own_masks = Vec::new();
        for (picture, (_, blocks)) in pictures.iter().enumerate().skip(1) {
            let mut network = self.network.build(SIDE * SIDE, seed)?;
            for scans in self.course.1 {
                let samples = network.samples_seen() as usize..scans * own.values.nrows();
                let rows = Vec::from_iter(samples.map(|sample| sample % blocks.values.nrows()));
                network.learn(blocks.values.select(Axis(0), &rows).view())?;
                with_own_masks.push((picture, scans, errors_of(picture, network.fields().view())[0]));
            }
        }
        for rate in self.course.0 {
            let mut params = self.network.clone();
            params.schedule = Schedule::constant(Rate::new(rate)?);
            let mut network = params.build(SIDE * SIDE, seed)?;
            let mut done = 0;
            for scans in self.course.1 {
                // A rate may be too high for a user's picture.
                if (std::mem::replace(&mut done, scans)..scans)
                    .any(|_| network.learn(own.values.view()).is_err())
                {
                    break;
                }
                let masks = network.fields();
                course.push((
                    rate,
                    scans,
                    (0..pictures.len()).map(|picture| errors_of(picture, masks.view())[0]).collect(),
                ));
            }
        }
        let mut curve = Vec::new();
        let mut ranges = Vec::new();
        for (method, masks) in masks.iter().enumerate() {
            let coefficients = own.values.dot(&masks.t());
            for &rate in &self.rates {
                let received = transmit(coefficients.view(), &allocate(coefficients.view(), rate));
                let rebuilt =
                    if method == 2 { autoencoder.decode(received.view())? } else { received.dot(masks) };
                curve.push((method, rate, own.errors(rebuilt.view())[0]));
            }
            let variances = coefficients.var_axis(Axis(0), 0.0);
            ranges.push(f64::from(
                variances.fold(0.0, |a, b| b.max(a)) / variances.fold(f32::MAX, |a, b| b.min(a)),
            ));
        }
        let overlap = subspace_overlap(masks[2].view(), masks[1].view())?;
        Ok(Trial { masks, errors, course, with_own_masks, curve, overlap, evenness: ranges[2] / ranges[0] })
    }

    pub(super) fn run(&self, experiment: &mut Experiment) -> Result<()> {
        let seeds = &experiment.seeds();
        let Experiment { run, record, measures, .. } = experiment;
        let pictures = pictures(run, record)?;
        let trials =
            run.stage("image coding", &(self, &record.data), seeds, |&seed, _| self.trial(&pictures, seed))?;
        for (method, masks) in METHODS.iter().zip(&trials[0].masks) {
            record.array(&format!("masks-{method}"), masks.view());
        }
        let mut rows = Vec::new();
        for (index, (name, blocks)) in pictures.iter().enumerate() {
            record.array(&format!("picture-{index}"), blocks.picture(blocks.values.view()).view());
            record.array(
                &format!("coded-{index}"),
                blocks.picture(through(blocks, trials[0].masks[0].view(), bits(index)).view()).view(),
            );
            for (repeat, [own, exact, _]) in trials.iter().map(|trial| trial.errors[index]).enumerate() {
                rows.push(row![
                    name,
                    repeat,
                    bits(index).iter().sum::<u32>(),
                    own[0],
                    own[1],
                    exact[0],
                    exact[1]
                ]);
            }
        }
        record.table(
            "coding",
            &[
                "picture",
                "repeat",
                "bits",
                "nmse",
                "nmse_by_variance",
                "exact_nmse",
                "exact_nmse_by_variance",
            ],
            rows,
        );
        let curves = trials.iter().enumerate().flat_map(|(repeat, trial)| {
            trial.curve.iter().map(move |(method, bits, error)| {
                row![METHODS[*method], repeat, f64::from(*bits) / 64.0, error]
            })
        });
        record.table("rate-distortion", &["method", "repeat", "bits_a_pixel", "nmse"], curves);

        let mut rows = Vec::new();
        for (picture, name) in PICTURES.iter().enumerate() {
            for (masks, kind) in MASKS.iter().enumerate() {
                for (prefix, divisor) in [("nmse", 0), ("by variance", 1)] {
                    measures.set(
                        &format!("{prefix} {name} {kind}"),
                        trials.iter().map(|trial| trial.errors[picture][masks][divisor]),
                    );
                }
            }
            for scans in self.course.1.into_iter().filter(|_| picture > 0) {
                let excess = |trial: &Trial| {
                    let borrowed = trial.course.iter().find(|point| (point.0, point.1) == (RATE, scans))?;
                    let own =
                        trial.with_own_masks.iter().find(|point| (point.0, point.1) == (picture, scans))?;
                    Some(borrowed.2[picture] / own.2)
                };
                measures.set(&format!("transfer {name} {scans}"), trials.iter().map(excess));
            }
            for (repeat, trial) in trials.iter().enumerate() {
                rows.extend(trial.course.iter().map(|(rate, scans, errors)| {
                    row![
                        pictures[picture].0,
                        repeat,
                        rate.to_string(),
                        scans,
                        errors[picture] / trial.errors[picture][1][0]
                    ]
                }));
            }
        }
        record.table("scans", &["picture", "repeat", "rate", "scans", "nmse_over_exact"], rows);
        measures.set("autoencoder overlap", trials.iter().map(|trial| trial.overlap));
        measures.set("autoencoder range", trials.iter().map(|trial| trial.evenness));
        let note = format!(
            "The paper's photographs are not published. We learn from {}, and also code {} and {}, shrunk to half and with \
             their mean taken off. The error is divided by the picture's mean square, as in the paper's formula. Each \
             quantiser has even levels over the range that suits it best.",
            pictures[0].0, pictures[1].0, pictures[2].0
        );
        record.note(NoteKind::FilledIn, note);
        Ok(())
    }
}

/// The picture that is learned, and then two others.
fn pictures(run: &Run, record: &mut StudyRecord) -> Result<Vec<(String, Blocks)>> {
    let mut pictures = Vec::new();
    for (name, photo) in photos() {
        let resize = Resize::new(photo.dim(), 0.5)?;
        let half = resize
            .apply(photo.flatten().insert_axis(Axis(0)).view())?
            .into_shape_with_order(resize.output_shape());
        pictures.push((name.to_owned(), half.expect("one picture").mapv(|level| level.clamp(0.0, 1.0))));
    }
    if let Some((path, var)) = &run.settings.photo {
        let mut options = ReadOptions::default();
        options.var.clone_from(var);
        let [photo] = <[_; 1]>::try_from(read_pictures(path, &options)?.0)
            .map_err(|_| Error::Setting("the photograph must be one picture, not several".into()))?;
        // The learning rate is for grey levels from 0 to 1.
        let peak = photo.fold(1.0, |peak, level| level.abs().max(peak));
        pictures[0] = ("your photograph".into(), photo / peak);
    }
    record.add_file("--photo", run.settings.photo.as_ref());
    for (name, picture) in &pictures {
        record.data.insert(
            name.clone(),
            sha256(&picture.iter().flat_map(|level| level.to_le_bytes()).collect::<Vec<_>>()),
        );
    }
    Ok(pictures.into_iter().map(|(name, picture)| (name, Blocks::of(picture.view()))).collect())
}
