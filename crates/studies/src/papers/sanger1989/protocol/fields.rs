//! Receptive fields from filtered noise (section 7.3).

use antihebb_core::models::{GhaParams, Schedule};
use antihebb_core::ndarray::{Array2, Axis, concatenate, s};
use antihebb_core::{Model, NetworkParams, Online, Principal, Seed};
use antihebb_metrics::subspace_overlap;
use rand::RngExt;
use rand_distr::StandardNormal;
use serde::Serialize;

use super::{blurring, gaussian, separably};
use crate::Result;
use crate::harness::Experiment;
use crate::results::NoteKind;
use crate::row::row;

const SIDE: usize = 64;

#[derive(Serialize)]
pub(super) struct Protocol {
    network: GhaParams,
    samples: usize,
    blur: f32,
    window: f32,
}

impl Protocol {
    pub(super) fn new() -> Result<Self> {
        let schedule = Schedule::default().with_rate(0.5)?.with_halving(300)?;
        let network = GhaParams::default().with_units(16)?.with_centre(false).with_schedule(schedule);
        Ok(Self { network, samples: 2_000, blur: 3.0, window: 6.0 })
    }

    /// Blurs and then windows one axis.
    fn filter(&self) -> Array2<f32> {
        let window =
            Array2::from_shape_fn((SIDE, 1), |(pixel, _)| gaussian(pixel as f32 - 31.5, self.window));
        blurring(SIDE, self.blur) * window
    }

    /// The filter is separable, so the eigenvectors are products of those along one axis.
    fn exact(&self) -> Result<Array2<f32>> {
        let columns = self.filter().reversed_axes();
        let Principal { variances, axes, .. } =
            Principal::of(concatenate![Axis(0), columns, -&columns].view())?;
        let mut orders: Vec<_> = (0..6).flat_map(|i| (0..6).map(move |j| (i, j))).collect();
        orders
            .sort_by(|a, b| (variances[b.0] * variances[b.1]).total_cmp(&(variances[a.0] * variances[a.1])));
        Ok(Array2::from_shape_fn((16, SIDE * SIDE), |(rank, pixel)| {
            (axes[(orders[rank].0, pixel / SIDE)] * axes[(orders[rank].1, pixel % SIDE)]) as f32
        }))
    }

    fn masks(&self, seed: Seed) -> Result<Array2<f32>> {
        let mut network = self.network.build(SIDE * SIDE, seed)?;
        let mut rng = seed.stream("noise");
        let filter = self.filter();
        for start in (0..self.samples).step_by(200) {
            let mut samples = Array2::zeros(((self.samples - start).min(200), SIDE * SIDE));
            for mut sample in samples.rows_mut() {
                let noise = Array2::from_shape_simple_fn((SIDE, SIDE), || rng.sample(StandardNormal));
                sample.assign(&separably(&filter, noise.view()).flatten());
            }
            network.learn(samples.view())?;
        }
        Ok(network.fields())
    }

    pub(super) fn run(&self, experiment: &mut Experiment) -> Result<()> {
        let seeds = &experiment.seeds();
        let Experiment { run, record, measures, .. } = experiment;
        let trials = run.stage("receptive fields", self, seeds, |&seed, _| self.masks(seed))?;
        let exact = self.exact()?;
        let overlap =
            |masks: &Array2<f32>| subspace_overlap(masks.slice(s![..6, ..]), exact.slice(s![..6, ..]));
        let overlaps = trials.iter().map(overlap).collect::<Result<Vec<_>, _>>()?;
        record.array("fields", trials[0].view());
        record.array("fields-exact", exact.view());
        record.table(
            "fields",
            &["repeat", "overlap"],
            overlaps.iter().enumerate().map(|(repeat, overlap)| row![repeat, overlap]),
        );
        let note = "The paper holds its rate at an unstated value from 0.01 to 0.1. Image coding has 0.05; elsewhere the rate is scaled \
                    to the input's energy, and it falls with time for the eigenvectors and the receptive fields.";
        record.note(NoteKind::Changed, note);
        measures.set("fields overlap", overlaps);
        Ok(())
    }
}
