//! Batch norm, and what is done to patches before a model sees them.

use antihebb_linalg::{gram, mean_row, product, vectorised};
use ndarray::{Array1, Array2, ArrayView2, azip};

use super::maps::Maps;
use crate::kernels::batch::symmetric_eigen;
use crate::kernels::filters::Filters;
use crate::kernels::{Kernels, dot, total};
use crate::rules::activity::each_sample;
use crate::{Error, Result, State, Weights};

/// PyTorch's defaults: what is added to a variance, and the weight of a batch in the running means.
const EPSILON: f32 = 1e-5;
const MOMENTUM: f32 = 0.1;

/// The running means of each channel's mean and unbiased variance.
#[derive(Clone, Debug)]
pub(super) struct BatchNorm {
    means: Vec<f32>,
    variances: Vec<f32>,
}

impl BatchNorm {
    pub(super) fn new(channels: usize) -> Self {
        Self { means: vec![0.0; channels], variances: vec![1.0; channels] }
    }

    pub(super) fn gains(&self) -> Vec<f32> {
        self.variances.iter().map(|variance| (variance + EPSILON).sqrt().recip()).collect()
    }

    pub(super) fn apply(&self, maps: &mut Maps) {
        let gains = self.gains();
        maps.each_picture(
            #[inline(always)]
            |_, values| {
                for pixel in values.chunks_exact_mut(gains.len()) {
                    for ((value, mean), gain) in pixel.iter_mut().zip(&self.means).zip(&gains) {
                        *value = (*value - mean) * gain;
                    }
                }
            },
        );
    }

    /// Normalises a batch by its own statistics, and notes those.
    pub(super) fn learn(&mut self, maps: &mut Maps) -> Result<()> {
        let count = maps.values.nrows() as f64;
        let first = maps.pixel(0);
        let mut sums = vec![0.0; first.len()];
        let mut squares = vec![0.0; first.len()];
        vectorised(
            #[inline(always)]
            || {
                for row in 0..maps.values.nrows() {
                    // From the first pixel, so that a large mean cancels no digits.
                    let offsets = maps.pixel(row).iter().zip(first);
                    for ((sum, square), (x, first)) in sums.iter_mut().zip(&mut squares).zip(offsets) {
                        let offset = f64::from(*x) - f64::from(*first);
                        *sum += offset;
                        *square += offset * offset;
                    }
                }
            },
        );
        let mut own = self.clone();
        for (channel, (sum, square)) in sums.iter().zip(squares).enumerate() {
            let mean = f64::from(first[channel]) + sum / count;
            let scatter = (square - sum * sum / count).max(0.0);
            own.means[channel] = mean as f32;
            own.variances[channel] = (scatter / count) as f32;
            self.means[channel] += MOMENTUM * (mean as f32 - self.means[channel]);
            self.variances[channel] +=
                MOMENTUM * ((scatter / (count - 1.0)) as f32 - self.variances[channel]);
        }
        own.apply(maps);
        let overflow = Error::Degenerate("the variance of its input overflowed: scale the input toward 1");
        self.variances.iter().all(|variance| variance.is_finite()).then_some(()).ok_or(overflow)
    }

    pub(super) fn save(&self, state: State) -> State {
        state.with("norm.mean", &self.means).with("norm.variance", &self.variances)
    }

    pub(super) fn load(&mut self, state: &State) -> Result<()> {
        state.read_vector("norm.mean", &mut self.means)?;
        state.read_vector("norm.variance", &mut self.variances)
    }
}

/// Takes each row's mean from it, and divides it by the root of its unbiased variance plus `floor`.
pub(super) fn standardise(patches: &mut Array2<f32>, floor: f32) {
    each_sample(patches, |patch| {
        vectorised(
            #[inline(always)]
            || {
                let mean = total(patch) / patch.len() as f32;
                patch.iter_mut().for_each(|value| *value -= mean);
                let variance = dot(patch, patch) / (patch.len() - 1) as f32;
                // An overflow must not turn the patch into zeros.
                let gain = if variance.is_finite() { (variance + floor).sqrt().recip() } else { f32::NAN };
                patch.iter_mut().for_each(|value| *value *= gain);
            },
        );
    });
}

/// The whitening that changes patches least.
#[derive(Clone, Debug)]
pub(super) struct Zca {
    mean: Array1<f32>,
    pub(super) matrix: Filters,
}

impl Zca {
    /// With `floor` added to each eigenvalue of the unbiased covariance.
    pub(super) fn fit(patches: ArrayView2<f32>, floor: f32) -> Result<Self> {
        let mean = mean_row(patches);
        let scatter = gram(patches.dim(), &|row, out| {
            azip!((out in out, &x in patches.row(row), mean in &mean) *out = f64::from(x) - mean);
        })?;
        let (variances, axes) = symmetric_eigen((scatter / (patches.nrows().max(2) - 1) as f64).view())?;
        let gains = variances.mapv(|variance| (variance.max(0.0) + f64::from(floor)).sqrt().recip());
        let matrix = product((&axes * &gains).view(), axes.t()).mapv(|value| value as f32);
        Self::new(mean.mapv(|value| value as f32), matrix.view())
    }

    fn new(mean: Array1<f32>, matrix: ArrayView2<f32>) -> Result<Self> {
        Ok(Self { mean, matrix: Filters::new(Weights::from_view(matrix)?, Kernels::default())? })
    }

    pub(super) fn apply(&self, patches: Array2<f32>) -> Result<Array2<f32>> {
        self.matrix.drive((patches - &self.mean).view())
    }

    pub(super) fn save(&self, state: State) -> State {
        state.with("zca.mean", &self.mean).with("zca.matrix", self.matrix.view())
    }

    pub(super) fn load(state: &State, width: usize) -> Result<Self> {
        let mean = state.array("zca.mean", &[width])?.iter().copied().collect();
        state.array("zca.matrix", &[width, width])?;
        Self::new(mean, state.matrix("zca.matrix", width)?.view())
    }
}
