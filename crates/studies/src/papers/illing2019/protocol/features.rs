//! The hidden layers: random, or learned in groups of ten units that share a patch.

use antihebb_bench::inputs::Pictures;
use antihebb_bench::jobs::JobProgress;
use antihebb_core::integrate::Outcome;
use antihebb_core::kernels::Kernels;
use antihebb_core::models::{
    FastIcaParams, PcaParams, RANDOM, RANDOM_GABOR, RandomGaborParams, RandomParams,
};
use antihebb_core::ndarray::{Array2, ArrayView2, Axis, s};
use antihebb_core::{Learner, Model, Network, Seed, State, Training, Weights, train};
use antihebb_data::datasets::SIDE;
use antihebb_linalg::vectorised;
use rand::RngExt;
use serde::Serialize;

use crate::Result;
use crate::harness::Trial;

/// The side of a patch, and the units that share one.
const PATCH: usize = 10;
const GROUP: usize = 10;

/// The factor of random weights. One copy of it in the authors' program takes effect; the other is computed and then lost
/// by a typo.
const RANDOM_GAIN: f32 = 3.0;

/// The fields that are kept for the figure.
const SHOWN: usize = 30;

#[derive(Clone, Copy, PartialEq, Serialize)]
pub(crate) enum Features {
    Pixels,
    Dense,
    Localised,
    Gabors,
    Pca,
    Ica,
    SparseCoding,
}

#[derive(Serialize)]
pub(super) struct Layer {
    pub(super) units: usize,
    /// The most that PCA and ICA are fitted to.
    pub(super) fitted_pictures: usize,
    /// The samples that each group of sparse coding learns from.
    pub(super) sparse_samples: u64,
}

impl Layer {
    /// The codes of the training and of the test pictures.
    pub(super) fn encode(
        &self,
        features: Features,
        pictures: &Pictures,
        seed: Seed,
        trial: &mut Trial,
        progress: &JobProgress,
    ) -> Result<[Array2<f32>; 2]> {
        let random = RandomParams::default().with_units(self.units)?;
        let params = match features {
            Features::Dense => RANDOM.with(random),
            Features::Localised => RANDOM.with(random.with_patch(PATCH)?),
            Features::Gabors => RANDOM_GABOR.with(RandomGaborParams::default().with_units(self.units)?),
            _ => {
                let mean = pictures.train.mean_axis(Axis(0)).unwrap_or_default();
                let centred = [&pictures.train - &mean, &pictures.test - &mean];
                return if features == Features::Pixels {
                    Ok(centred)
                } else {
                    self.in_groups(features, &centred, seed, trial, progress)
                };
            }
        };
        let mut model = params.fit(pictures.train.view(), &Training::new(0, seed))?.model;
        if features != Features::Gabors {
            model = params.restore(&model.state().with("forward", &(model.fields() * RANDOM_GAIN)))?;
        }
        trial.array("fields", model.fields().slice(s![..SHOWN, ..]));
        Ok([model.encode(pictures.train.view())?.codes, model.encode(pictures.test.view())?.codes])
    }

    fn in_groups(
        &self,
        features: Features,
        pictures: &[Array2<f32>; 2],
        seed: Seed,
        trial: &mut Trial,
        progress: &JobProgress,
    ) -> Result<[Array2<f32>; 2]> {
        let mut codes = pictures.each_ref().map(|pictures| Array2::zeros((pictures.nrows(), self.units)));
        let stream = &mut seed.stream("places");
        let mut shown = Array2::zeros((SHOWN, SIDE * SIDE));
        for first in (0..self.units).step_by(GROUP) {
            let [top, left] = [(); 2].map(|()| stream.random_range(0..=(SIDE - PATCH) as u32) as usize);
            let pixel = |index: usize| (top + index / PATCH) * SIDE + left + index % PATCH;
            let patches = pictures.each_ref().map(|pictures| {
                let lines = super::rows(pictures)
                    .into_iter()
                    .flat_map(|picture| (0..PATCH).map(move |line| &picture[pixel(line * PATCH)..][..PATCH]));
                let mut values = Vec::with_capacity(pictures.nrows() * PATCH * PATCH);
                lines.for_each(|line| values.extend_from_slice(line));
                Array2::from_shape_vec((pictures.nrows(), PATCH * PATCH), values)
                    .expect("a patch of each picture")
            });
            let model = self.group(features, patches[0].view(), seed.child("groups", first as u64))?;
            for (codes, patches) in codes.iter_mut().zip(&patches) {
                codes
                    .slice_mut(s![.., first..first + model.units()])
                    .assign(&model.encode(patches.view())?.codes);
            }
            for ((unit, index), weight) in
                model.fields().indexed_iter().filter(|((unit, _), _)| first + unit < SHOWN)
            {
                shown[(first + unit, pixel(index))] = *weight;
            }
            progress.set(0.4 * first as f64 / self.units as f64);
        }
        trial.array("fields", shown.view());
        // Without this, thousands of units make the read-out's step unstable.
        let peak = codes[0].fold(f32::MIN_POSITIVE, |peak, value| value.max(peak));
        for codes in codes.iter_mut() {
            codes.mapv_inplace(|value| (value / peak).max(0.0));
        }
        Ok(codes)
    }

    fn group(&self, features: Features, patches: ArrayView2<f32>, seed: Seed) -> Result<Box<dyn Model>> {
        let some = patches.slice(s![..patches.nrows().min(self.fitted_pictures), ..]);
        let training = Training::new(self.sparse_samples, seed);
        Ok(match features {
            Features::Pca => Box::new(PcaParams::default().with_units(GROUP)?.fit(some, &training)?.model),
            Features::Ica => {
                Box::new(FastIcaParams::default().with_units(GROUP)?.fit(some, &training)?.model)
            }
            _ => {
                let mut forward =
                    Weights::normal(GROUP, patches.ncols(), 1.0, &mut seed.stream("forward weights"))?;
                forward.normalise_rows();
                let mut network =
                    SparseCoding { forward, lateral: [[0.0; 16]; GROUP], means: [0.0; GROUP], age: 0 };
                train(&mut network, patches, &training)?;
                Box::new(network)
            }
        })
    }
}

/// Brito and Gerstner's (2016) network, with the authors' constants and a fixed size, which keeps it in registers.
struct SparseCoding {
    forward: Weights,
    /// A row for each sender.
    lateral: [[f32; 16]; GROUP],
    means: [f32; GROUP],
    age: u64,
}

impl Network for SparseCoding {
    type Scratch = ();

    fn forward(&self) -> ArrayView2<'_, f32> {
        self.forward.view()
    }

    fn age(&self) -> u64 {
        self.age
    }

    fn scratch(&self) {}

    fn respond(&self, input: &[f32], rates: &mut [f32], (): &mut ()) -> antihebb_core::Result<Outcome> {
        let mut drives = [0.0; 16];
        Kernels::default().drive(&self.forward, input, &mut drives[..GROUP])?;
        let outputs = vectorised(
            #[inline(always)]
            || {
                let mut potentials = [0.0f32; 16];
                let mut outputs = [0.0f32; 16];
                for _ in 0..50 {
                    // Two sums, so that each waits for half as many terms.
                    let mut currents = [drives, [0.0; 16]];
                    for (sender, row) in self.lateral.iter().enumerate() {
                        for (current, weight) in currents[sender % 2].iter_mut().zip(row) {
                            *current -= weight * outputs[sender];
                        }
                    }
                    for unit in 0..16 {
                        potentials[unit] =
                            0.9 * potentials[unit] + 0.1 * (currents[0][unit] + currents[1][unit]);
                        outputs[unit] = if potentials[unit] > 0.01 { potentials[unit] - 0.01 } else { 0.0 };
                    }
                }
                outputs
            },
        );
        rates.copy_from_slice(&outputs[..GROUP]);
        Ok(Outcome::Steady)
    }

    fn adapt(&mut self, input: &[f32], rates: &[f32], (): &mut ()) -> antihebb_core::Result<()> {
        self.age += 1;
        let recency = (self.age as f32).recip().max(0.01);
        for (mean, y) in self.means.iter_mut().zip(rates) {
            *mean = (*mean + recency * (y - *mean)).max(1e-20);
        }
        for ((sender, row), &pre) in self.forward.rows_mut().enumerate().zip(rates).filter(|(_, y)| **y > 0.0)
        {
            for unit in (0..GROUP).filter(|unit| *unit != sender) {
                let weight = &mut self.lateral[sender][unit];
                *weight = (*weight + 0.01 * (rates[unit] - self.means[unit]) * pre).max(0.0);
            }
            let mut row = antihebb_core::ndarray::aview_mut1(row);
            row.scaled_add(0.001 * pre, &antihebb_core::ndarray::aview1(input));
            row *= row.dot(&row).sqrt().recip();
        }
        Ok(())
    }

    fn save(&self) -> State {
        State::new(self.forward.ncols(), self.age)
            .with("forward", self.forward.view())
            .with("lateral", self.lateral.as_flattened())
            .with("means", &self.means)
    }

    fn load(&mut self, state: &State) -> antihebb_core::Result<()> {
        self.age = state.samples_seen();
        state.read_vector("lateral", self.lateral.as_flattened_mut())?;
        state.read_vector("means", &mut self.means)?;
        state.read_weights("forward", &mut self.forward)
    }
}
