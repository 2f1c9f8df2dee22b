//! The fields and the code that a model learns from natural scenes (Wiltschut and Hamker 2009).

use std::f64::consts::TAU;

use antihebb_core::ndarray::{Array2, Array3, ArrayView2, s};
use antihebb_core::{Count, Learner, Model, Online, Parameters, Positive, Seed, Training};
use antihebb_data::Scenes;
use antihebb_data::preprocess::{Whitening, on_minus_off, on_off};
use antihebb_metrics::{self as metrics, Across, GaborFit, GaborParams, InformationParams};
use antihebb_rows::progress::Progress;
use antihebb_rows::statistics::{mean, median};
use antihebb_training::Trainer;
use antihebb_training::memory::require_for_model;
use rand::Rng;
use serde::{Deserialize, Serialize};

use super::SuiteScores;
use crate::jobs::JobProgress;
use crate::{Result, Scale};

/// A good fit is a blob if nx and ny are both under this.
const BLOB: f64 = 0.2;

/// The fewest good fits whose shapes the suite sets against the macaque's.
const CLOUD: usize = 5;

/// The parameters of [`Suite::Scenes`](super::Suite::Scenes).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ScenesParams {
    /// The patches that an online model learns from.
    pub samples: u64,
    /// The side of a patch.
    pub side: Count,
    /// The root mean square of the input.
    pub gain: Positive,
    /// Split each patch into ON and OFF channels.
    pub on_off: bool,
    /// Scale each patch on its own, instead of each scene.
    pub equal_contrast: bool,
    /// Scale the ON and the OFF channel of each patch to length 1, each on its own. `gain` then has no effect.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub unit_channels: bool,
    /// The stored patches that a model is fitted to.
    pub training_patches: Count,
    /// The fresh patches that it is measured on.
    pub test_patches: Count,
    /// The most units, evenly spaced, whose pairs are measured.
    pub paired_units: Count,
}

impl ScenesParams {
    /// Returns the protocol at the sizes of `scale`.
    pub fn at(scale: Scale) -> Self {
        let count = |count| Count::new(count).expect("above zero");
        Self {
            samples: scale.pick(2_000, 80_000, 400_000),
            side: count(Scenes::PATCH_SIDE),
            gain: Positive::preset(Scenes::INPUT_GAIN),
            on_off: true,
            equal_contrast: false,
            unit_channels: false,
            training_patches: count(scale.pick(2_000, 50_000, 100_000)),
            test_patches: count(scale.pick(500, 10_000, 50_000)),
            paired_units: count(scale.pick(16, 72, 288)),
        }
    }

    /// The factor of whitened pixels. ON and OFF each hold half of the energy.
    pub(crate) fn pixel_gain(&self) -> f32 {
        self.gain.get() * if self.on_off { std::f32::consts::SQRT_2 } else { 1.0 }
    }

    pub(super) fn run<L: Learner>(
        &self,
        scenes: &Scenes,
        learner: &L,
        seed: Seed,
        on_progress: &Progress,
    ) -> Result<SuiteScores> {
        let patches = Patches { scenes, params: self };
        require_for_model(
            learner,
            (self.training_patches.get(), patches.inputs()),
            None,
            self.test_patches.get(),
        )?;
        let pool = patches.draw(self.training_patches.get(), &mut seed.stream("training patches"))?;
        let fitted =
            learner.fit_with_progress(pool.view(), &Training::new(self.samples, seed), on_progress)?;
        drop(pool);
        let measured = patches.measure(&fitted.model, seed)?;
        let distance = macaque_distance(good(&measured.fits), antihebb_data::macaque_cells().view())?;
        let mut outcome = SuiteScores::new(&measured.scores, fitted.convergence, measured.kernels);
        outcome
            .measures
            .insert("macaque".into(), distance.filter(|_| good(&measured.fits).count() >= CLOUD).into());
        Ok(outcome)
    }
}

/// The input of the protocol.
#[derive(Clone, Copy)]
pub struct Patches<'a> {
    /// The whitened scenes from which patches are cut.
    pub scenes: &'a Scenes,
    /// The size, the gain and the channels of a patch.
    pub params: &'a ScenesParams,
}

/// The measures of the paper. Those of the fields take the good fits.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SceneScores {
    /// The median sum of squared differences between a field and its Gabor fit.
    pub median_ssd: Option<f64>,
    /// The fraction of fields with a [`good`] fit.
    pub good_fits: f64,
    /// The fraction of good fits that are blobs.
    pub blobs: Option<f64>,
    /// The mean, in radians a pixel.
    pub frequency: Option<f64>,
    /// The median frequency of the good fits, in radians a pixel.
    pub median_frequency: Option<f64>,
    /// The fraction of rates that are not zero.
    pub activity: f64,
    /// The mean population sparseness (Hoyer).
    pub sparseness: Option<f64>,
    /// The mean population kurtosis.
    pub kurtosis: Option<f64>,
    /// The dependence between pairs of units.
    #[serde(flatten)]
    pub dependence: Dependence,
    /// The variance of one unit's conditional variances, given another's rate.
    pub conditional_variance: Option<f64>,
    /// The variance of the units' variances.
    pub variance_distribution: Option<f64>,
    /// The paper's variance-mean measure of dispersal.
    pub variance_mean: Option<f64>,
    /// The error of the patches that are rebuilt from the codes.
    pub reconstruction_error: Option<f64>,
    /// The normalised mean cosine of two codes.
    pub template_match: Option<f64>,
}

/// Means over pairs of units.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Dependence {
    /// The mean mutual information, in nats.
    pub information: Option<f64>,
    /// The mean absolute correlation.
    pub correlation: Option<f64>,
}

/// A model's scores, with the arrays from which they were computed.
pub struct Measured {
    /// The paper's measures.
    pub scores: SceneScores,
    /// The fields as signed pictures: `units x pixels`.
    pub kernels: Array2<f32>,
    /// The Gabor fit of each field, if it has one.
    pub fits: Vec<Option<GaborFit>>,
    /// The test patches.
    pub inputs: Array2<f32>,
    /// The codes of the test patches.
    pub codes: Array2<f32>,
}

/// Returns the `fits` whose misfit is under the paper's bound.
pub fn good(fits: &[Option<GaborFit>]) -> impl Iterator<Item = &GaborFit> {
    fits.iter().flatten().filter(|fit| fit.ssd < GaborFit::GOOD_SSD)
}

/// Returns the median frequency of the good `fits`, in radians a pixel.
pub fn median_frequency(fits: &[Option<GaborFit>]) -> Option<f64> {
    median(good(fits).map(|fit| TAU * fit.gabor.frequency))
}

/// The mean distance between the shapes of some good `fits` and those of the macaque's `cells`.
pub fn macaque_distance<'a>(
    fits: impl Iterator<Item = &'a GaborFit>,
    cells: ArrayView2<f64>,
) -> Result<Option<f64>> {
    let cloud = Array2::from(fits.map(|fit| [fit.nx, fit.ny]).collect::<Vec<_>>());
    Ok((!cloud.is_empty()).then(|| metrics::cloud_distance(cloud.view(), cells.view())).transpose()?)
}

/// Returns whether the envelope of `fit` is so small, in periods, that the field has no stripes.
pub fn is_blob(fit: &GaborFit) -> bool {
    fit.nx.max(fit.ny) < BLOB
}

impl Patches<'_> {
    /// Returns the number of a model's inputs.
    pub fn inputs(&self) -> usize {
        self.params.side.get().saturating_pow(2).saturating_mul(1 + usize::from(self.params.on_off))
    }

    /// Cuts `count` patches at random, and returns them as a model's inputs.
    pub fn draw(&self, count: usize, rng: &mut impl Rng) -> Result<Array2<f32>> {
        Ok(self.present(self.scenes.patches(count, self.params.side.get(), rng)?))
    }

    /// Scales `patches` of the whitened scenes, and splits them into channels, as a model's inputs.
    pub fn present(&self, mut patches: Array2<f32>) -> Array2<f32> {
        for mut patch in patches.rows_mut().into_iter().filter(|_| self.params.equal_contrast) {
            patch /= (patch.dot(&patch) / patch.len() as f32).sqrt().max(1e-6);
        }
        patches *= self.params.pixel_gain();
        let pixels = patches.ncols();
        let mut inputs = if self.params.on_off { on_off(patches.view()) } else { patches };
        if self.params.unit_channels {
            for mut channel in inputs.exact_chunks_mut((1, pixels)) {
                channel /= channel.pow2().sum().sqrt().max(1e-9);
            }
        }
        inputs
    }

    /// Inputs or weights as signed pictures.
    pub fn signed(&self, split: ArrayView2<f32>) -> Result<Array2<f32>> {
        Ok(if self.params.on_off { on_minus_off(split)? } else { split.to_owned() })
    }

    /// Trains on a stream of fresh patches, as the first `fraction` of a job.
    pub fn train(
        &self,
        model: &mut dyn Online,
        seed: Seed,
        progress: &JobProgress,
        fraction: f64,
    ) -> Result<()> {
        let stream = &mut seed.stream("training patches");
        let on_progress = progress.between(0.0, fraction);
        let trainer = Trainer::new().with_stage(2_000).with_progress(&on_progress);
        trainer.stream(model, self.params.samples, |count| self.draw(count, stream)).map(drop)
    }

    /// The fits of `kernels` as receptive fields.
    pub fn fit(&self, kernels: ArrayView2<f32>) -> Result<Vec<Option<GaborFit>>> {
        Ok(GaborParams::published()
            .fit(self.behind_filter(kernels)?.view(), (self.params.side.get(), self.params.side.get()))?)
    }

    /// Receptive fields, which are the kernels behind the whitening filter.
    pub fn behind_filter(&self, kernels: ArrayView2<f32>) -> Result<Array2<f32>> {
        // A margin keeps the filter from wrapping around.
        let side = self.params.side.get();
        let count = kernels.nrows();
        let mut padded = Array3::zeros((count, 2 * side, 2 * side));
        for (pixel, weight) in padded.slice_mut(s![.., ..side, ..side]).iter_mut().zip(kernels) {
            *pixel = *weight;
        }
        let flat = padded.into_shape_with_order((count, 4 * side * side)).expect("the same size");
        let filtered = Whitening::new((2 * side, 2 * side), Scenes::CUTOFF)?.apply(flat.view())?;
        Ok(Array2::from_shape_fn(kernels.dim(), |(unit, pixel)| {
            filtered[(unit, pixel / side * 2 * side + pixel % side)]
        }))
    }

    /// Returns the evenly spaced columns of `codes` whose pairs are measured.
    pub fn paired<'a>(&self, codes: ArrayView2<'a, f32>) -> ArrayView2<'a, f32> {
        codes.slice_move(s![.., ..;codes.ncols().div_ceil(self.params.paired_units.get())])
    }

    /// Measures how pairs of units of `codes` depend on each other.
    pub fn dependence(&self, codes: ArrayView2<f32>) -> Result<Dependence> {
        let information = InformationParams::published().pairwise(self.paired(codes), &|_| true)?.mean;
        Ok(Dependence { information, correlation: metrics::mean_absolute_correlation(codes)? })
    }

    /// Measures a trained `model` on fresh patches that are drawn from `seed`.
    pub fn measure(&self, model: &dyn Model, seed: Seed) -> Result<Measured> {
        let inputs = self.draw(self.params.test_patches.get(), &mut seed.stream("test patches"))?;
        let codes = model.encode(inputs.view())?.codes;
        let kernels = self.signed(model.fields().view())?;
        let fits = self.fit(kernels.view())?;
        let rates = codes.view();
        let dispersal = metrics::dispersal(rates)?;
        let defined = |value: f64| value.is_finite().then_some(value);
        let scores = SceneScores {
            median_ssd: median(fits.iter().flatten().map(|fit| fit.ssd)),
            good_fits: good(&fits).count() as f64 / fits.len() as f64,
            blobs: defined(mean(good(&fits).map(|fit| f64::from(is_blob(fit))))),
            frequency: defined(mean(good(&fits).map(|fit| TAU * fit.gabor.frequency))),
            median_frequency: median_frequency(&fits),
            activity: mean(codes.iter().map(|rate| f64::from(*rate != 0.0))),
            sparseness: metrics::hoyer_sparseness(rates, Across::Units)?.mean,
            kurtosis: metrics::kurtosis(rates, Across::Units)?.mean,
            dependence: self.dependence(rates)?,
            conditional_variance: metrics::conditional_variance(self.paired(rates), 10)?,
            variance_distribution: dispersal.variance_distribution,
            variance_mean: dispersal.variance_mean,
            reconstruction_error: metrics::reconstruction_error(
                self.signed(inputs.view())?.view(),
                rates,
                kernels.view(),
            )?,
            template_match: metrics::template_match(&rates, metrics::Signs::Dropped)?.normalised,
        };
        Ok(Measured { scores, kernels, fits, inputs, codes })
    }
}
