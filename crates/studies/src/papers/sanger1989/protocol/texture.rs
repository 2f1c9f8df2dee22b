//! Texture segmentation (section 7.2).

use antihebb_core::models::{GhaParams, Schedule};
use antihebb_core::ndarray::{Array1, Array2, ArrayView2, Axis, s};
use antihebb_core::{Learner, Model, Seed, Training};
use antihebb_rows::statistics::mean;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::{blurring, gaussian, separably};
use crate::Result;
use crate::harness::Experiment;
use crate::results::NoteKind;
use crate::row::row;

const SIDE: usize = 128;
const BLOCK: usize = 8;
/// Blocks across the picture.
const PLACES: usize = SIDE - BLOCK + 1;

#[derive(Serialize)]
pub(super) struct Protocol {
    network: GhaParams,
    samples: u64,
    segments: usize,
    segment_length: usize,
}

#[derive(Serialize, Deserialize)]
struct Trial {
    accuracy: f64,
    /// By name.
    arrays: Vec<(String, Array2<f32>)>,
}

impl Protocol {
    pub(super) fn new() -> Result<Self> {
        let schedule = Schedule::default().with_halving(None)?;
        let network = GhaParams::default().with_units(4)?.with_centre(false).with_schedule(schedule);
        Ok(Self { network, samples: 1_000, segments: 700, segment_length: 7 })
    }

    /// Horizontal segments in the left half, and vertical ones in the right.
    fn picture(&self, seed: Seed) -> Array2<f32> {
        let mut picture = Array2::zeros((SIDE, SIDE));
        let mut rng = seed.stream("segments");
        for _ in 0..self.segments {
            let row = rng.random_range(0..SIDE);
            let column = rng.random_range(0..SIDE);
            let around = |centre: usize| {
                centre.saturating_sub(self.segment_length / 2)
                    ..SIDE.min(centre + self.segment_length.div_ceil(2))
            };
            let (rows, columns) = if column < SIDE / 2 {
                (row..row + 1, around(column))
            } else {
                (around(row), column..column + 1)
            };
            picture.slice_mut(s![rows, columns]).fill(1.0);
        }
        separably(&blurring(SIDE, 0.5), picture.view())
    }

    fn trial(&self, seed: Seed) -> Result<Trial> {
        let picture = self.picture(seed);
        let window = |index: usize| gaussian(index as f32 - 3.5, 2.0);
        let blocks = Array2::from_shape_fn((PLACES * PLACES, BLOCK * BLOCK), |(place, pixel)| {
            window(pixel / BLOCK)
                * window(pixel % BLOCK)
                * picture[(place / PLACES + pixel / BLOCK, place % PLACES + pixel % BLOCK)]
        });
        let network = self.network.fit(blocks.view(), &Training::new(self.samples, seed))?.model;
        let responses = network.encode(blocks.view())?.codes.t().as_standard_layout().into_owned();
        let mut energies = responses.abs();
        let blur = blurring(PLACES, 4.0);
        for map in energies.rows_mut() {
            let mut map = map.into_shape_with_order((PLACES, PLACES)).expect("a whole row");
            let smooth = separably(&blur, map.view());
            map.assign(&smooth);
        }
        // Shares of the local energy, so that a dense patch and a thin one of the same texture are alike.
        let clusters = two_means((&energies / &energies.sum_axis(Axis(0)).mapv(|sum| sum.max(1e-12))).t());
        let agreement = mean(
            clusters
                .iter()
                .enumerate()
                .map(|(place, &cluster)| f64::from(cluster == (place % PLACES < PLACES / 2))),
        );
        let clusters = Array2::from_shape_fn((PLACES, PLACES), |(row, column)| {
            f32::from(clusters[row * PLACES + column])
        });
        let arrays = [
            ("picture", picture),
            ("masks", network.fields()),
            ("responses", responses),
            ("energies", energies),
            ("clusters", clusters),
        ];
        Ok(Trial {
            accuracy: agreement.max(1.0 - agreement),
            arrays: arrays.map(|(name, array)| (format!("texture-{name}"), array)).into(),
        })
    }

    pub(super) fn run(&self, experiment: &mut Experiment) -> Result<()> {
        let seeds = &experiment.seeds();
        let Experiment { run, record, measures, .. } = experiment;
        let trials = run.stage("textures", self, seeds, |&seed, _| self.trial(seed))?;
        for (name, array) in trials[0].arrays.iter() {
            record.array(name, array.view());
        }
        record.table(
            "texture",
            &["repeat", "accuracy"],
            trials.iter().enumerate().map(|(repeat, trial)| row![repeat, trial.accuracy]),
        );
        let note = "The textures are 700 segments of seven pixels. The paper judges by eye; we split the pixels in two by k-means, on \
                    each mask's share of the local energy.";
        record.note(NoteKind::FilledIn, note);
        measures.set("texture accuracy", trials.iter().map(|trial| trial.accuracy));
        Ok(())
    }
}

/// Lloyd's algorithm, from a split at the mean of the column that varies most.
fn two_means(points: ArrayView2<f32>) -> Vec<bool> {
    let spreads = points.var_axis(Axis(0), 0.0);
    let widest = points.column(
        (1..spreads.len())
            .fold(0, |best, column| if spreads[column] > spreads[best] { column } else { best }),
    );
    let middle = widest.mean();
    let mut clusters: Vec<bool> = widest.iter().map(|&value| Some(value) > middle).collect();
    for _ in 0..30 {
        let [low, high] = [false, true].map(|side| {
            let members = Array1::from_iter(clusters.iter().map(|&cluster| f32::from(cluster == side)));
            members.dot(&points) / members.sum().max(1.0)
        });
        let boundary = (high.dot(&high) - low.dot(&low)) / 2.0;
        clusters = points.dot(&(high - low)).iter().map(|&place| place > boundary).collect();
    }
    clusters
}
