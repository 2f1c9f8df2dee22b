//! Exact linear slow feature analysis (Wiskott and Sejnowski 2002), the control of the invariance suite.

use antihebb_core::Principal;
use antihebb_linalg::{product, symmetric_eigen};
use ndarray::{Array1, Array2, ArrayView2, Axis, s};

use crate::{Error, Result};

/// The linear signals of unit variance, uncorrelated with each other, that change least from frame to frame.
pub(super) struct SlowFeatures {
    mean: Array1<f64>,
    /// `inputs x features`, from the slowest.
    filters: Array2<f64>,
}

impl SlowFeatures {
    /// Finds `count` features of `frames`, or as many as their rank. No change is counted into a frame that `starts` a
    /// sequence.
    pub(super) fn of(frames: ArrayView2<f32>, starts: &[bool], count: usize) -> Result<Self> {
        let Principal { mean, variances, axes } = Principal::of(frames)?;
        let whitening = &axes.t() / variances.sqrt();
        let followers = Vec::from_iter((1..frames.nrows()).filter(|&frame| starts.get(frame) != Some(&true)));
        let mut scatter = Array2::<f64>::zeros((variances.len(), variances.len()));
        for some in followers.chunks(4096) {
            let before = Vec::from_iter(some.iter().map(|frame| frame - 1));
            let changes = frames.select(Axis(0), some).mapv(f64::from)
                - frames.select(Axis(0), &before).mapv(f64::from);
            let white = product(changes.view(), whitening.view());
            scatter += &product(white.t(), white.view());
        }
        let failed = || Error::Setting("slow feature analysis failed: scale the input toward 1".into());
        // The eigenvalues come from the largest.
        let (_, directions) = symmetric_eigen(scatter.view())?.ok_or_else(failed)?;
        let slowest = directions.slice(s![.., ..;-1]).slice_move(s![.., ..count.min(variances.len())]);
        Ok(Self { mean, filters: product(whitening.view(), slowest) })
    }

    /// The features of `frames`.
    pub(super) fn encode(&self, frames: ArrayView2<f32>) -> Array2<f32> {
        product((frames.mapv(f64::from) - &self.mean).view(), self.filters.view()).mapv(|value| value as f32)
    }
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[test]
    fn of_mixed_sines_the_slowest_come_first_and_jumps_between_sequences_do_not_count() {
        let wave = |frame: usize, cycles: f32| (std::f32::consts::TAU * cycles * frame as f32 / 1000.0).sin();
        // The last source is constant in each sequence of two frames, and jumps between them.
        let sources = Array2::from_shape_fn((1000, 3), |(frame, source)| match source {
            0 => wave(frame, 11.0),
            1 => wave(frame, 3.0),
            _ => [1.0, -1.0][frame / 2 % 2] / 2f32.sqrt(),
        });
        let frames =
            sources.dot(&array![[1.0, 2.0, 0.0, 1.0], [0.1, -0.1, 0.3, 0.0], [5.0, 1.0, 1.0, 0.0]]) + 2.0;
        let pairs = Vec::from_iter((0..1000).map(|frame| frame % 2 == 0));
        for (starts, expected) in [(&[][..], [1, 0]), (&pairs[..], [2, 1])] {
            let features = SlowFeatures::of(frames.view(), starts, 2).unwrap().encode(frames.view());
            for (feature, source) in features.columns().into_iter().zip(expected) {
                let correlation = feature.dot(&sources.column(source)) * 2f32.sqrt() / 1000.0;
                assert!((correlation.abs() - 1.0).abs() < 1e-3, "{correlation}");
            }
        }
    }
}
