//! What the units of a trained model look for (sections 2.4 and 3.4).

use antihebb_bench::suites::occlusion::Occlusion;
use antihebb_core::Seed;
use antihebb_core::ndarray::{Array2, ArrayView2, Axis, concatenate};
use antihebb_data::datasets::SIDE;
use antihebb_data::preprocess::{Retina, occlude, on_minus_off};
use antihebb_metrics::reverse_correlation;
use antihebb_metrics::{cosine_matrix, spearman};
use antihebb_rows::statistics::mean;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::Result;

const DOTS: usize = 90;

/// Pictures of random dots.
pub(super) struct Dots {
    small: Array2<f32>,
    pub(super) inputs: Array2<f32>,
}

impl Dots {
    pub(super) fn new(count: usize, retina: &Retina, seed: Seed) -> Result<Self> {
        // The large pictures would take five times the memory of the small ones, so they come in batches.
        const BATCH: usize = 5_000;
        let stream = &mut seed.stream("dots");
        let mut batches = Vec::new();
        for start in (0..count).step_by(BATCH) {
            let mut pictures = Array2::ones((BATCH.min(count - start), SIDE * SIDE));
            occlude(pictures.view_mut(), 1.0 - DOTS as f64 / (SIDE * SIDE) as f64, stream)?;
            batches.push(retina.shrink(pictures.view())?);
        }
        let views: Vec<_> = batches.iter().map(|array| array.view()).collect();
        let small = concatenate(Axis(0), &views).expect("there are batches, and all are as wide");
        Ok(Self { inputs: retina.transduce(small.view())?, small })
    }

    /// Each unit's mean picture, weighted by its `responses` to the inputs.
    pub(super) fn fields(&self, responses: ArrayView2<f32>) -> Result<Array2<f32>> {
        Ok(reverse_correlation(self.small.view(), responses)?.mapv(|x| x as f32))
    }
}

/// Receptive fields, and how much they look like whole pictures.
#[derive(Serialize, Deserialize)]
pub(super) struct Fields {
    /// `units x 144`.
    pub(super) kernels: Array2<f32>,
    /// The median over units of the best cosine with a whitened training picture, apart from the mean picture.
    pub(super) likeness: Option<f64>,
}

impl Fields {
    pub(super) fn new(kernels: Array2<f32>, occlusion: &Occlusion) -> Result<Self> {
        Ok(Self { likeness: occlusion.centred_likeness(kernels.view())?, kernels })
    }

    /// The fraction of units whose kernel has a higher cosine with their own row of `weights` than with any other row.
    pub(super) fn share_nearest_to_own(&self, weights: ArrayView2<f32>) -> Result<f64> {
        let cosines = cosine_matrix(self.kernels.view(), weights)?;
        let is_nearest = |unit: usize| {
            let row = cosines.row(unit);
            row.indexed_iter().all(|(other, cosine)| other == unit || row[unit] > *cosine)
        };
        Ok(mean((0..cosines.nrows()).map(|unit| f64::from(is_nearest(unit)))))
    }
}

/// 288 means of ten random training pictures, which are no whole pictures.
pub(super) fn blurs(occlusion: &Occlusion, seed: Seed) -> Result<Array2<f32>> {
    let stream = &mut seed.stream("blurs");
    let mut sums = Array2::zeros((288, occlusion.training.ncols()));
    for mut sum in sums.rows_mut() {
        for _ in 0..10 {
            sum += &occlusion.training.row(stream.random_range(0..occlusion.training.nrows()));
        }
    }
    Ok(on_minus_off(sums.view())?)
}

/// How lateral weights follow the cosine of the two units' kernels, over all connections.
#[derive(Serialize, Deserialize)]
pub(super) struct Selectivity {
    pub(super) rank_correlation: Option<f64>,
    /// The mean weight at each tenth of the cosine.
    pub(super) profile: Vec<(f64, f64)>,
}

impl Selectivity {
    pub(super) fn new(kernels: ArrayView2<f32>, lateral: ArrayView2<f32>) -> Result<Self> {
        let similarity = cosine_matrix(kernels, kernels)?;
        let connections = lateral.indexed_iter().filter(|((sender, receiver), _)| sender != receiver);
        let (weights, cosines): (Vec<_>, Vec<_>) =
            connections.map(|(pair, &weight)| (f64::from(weight), similarity[pair])).unzip();
        let step = |tenth: i32| {
            let near =
                weights.iter().zip(&cosines).filter(|(_, cosine)| (10.0 * *cosine).round() as i32 == tenth);
            (f64::from(tenth) / 10.0, mean(near.map(|(weight, _)| *weight)))
        };
        let profile = (-10..=10).map(step).filter(|(_, weight)| weight.is_finite()).collect();
        Ok(Self { rank_correlation: spearman(&weights, &cosines)?, profile })
    }
}

#[cfg(test)]
mod tests {
    use antihebb_core::ndarray::array;

    use super::*;

    #[test]
    fn a_field_that_is_blank_or_like_another_units_weights_is_no_match() {
        let kernels = array![[2.0, 1.0, 0.0], [1.0, 0.5, 0.0], [0.0, 0.0, 0.0]];
        let fields = Fields { kernels, likeness: None };
        assert_eq!(fields.share_nearest_to_own(Array2::eye(3).view()).unwrap(), 1.0 / 3.0);
    }
}
