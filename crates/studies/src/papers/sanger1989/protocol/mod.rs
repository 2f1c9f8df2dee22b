//! The experiments of the study, and what they record.

mod codec;
mod coding;
mod eigenvectors;
mod fields;
mod texture;

use antihebb_core::ndarray::{Array2, ArrayView2};
use antihebb_core::parameters::to_json;
use serde_json::json;

use crate::Result;
use crate::harness::Experiment;

pub(super) fn run(experiment: &mut Experiment) -> Result<()> {
    let seeds = experiment.run.scale().pick(3, 20, 20);

    experiment.record.summary = format!(
        "The Generalized Hebbian Algorithm (GHA) learns from Gaussian data with known eigenvectors, from 8x8 blocks of a \
         photograph that it then codes, from two textures that it then tells apart, and from filtered noise on 4,096 inputs. Each \
         result is set against the exact decomposition. Each experiment has {seeds} seeds; pictures show the first."
    );
    let eigenvectors = eigenvectors::Protocol::new()?;
    let coding = coding::Protocol::new()?;
    let texture = texture::Protocol::new()?;
    let fields = fields::Protocol::new()?;
    experiment.record.set_parameters(&json!({
        "seeds": seeds,
        "eigenvectors": to_json(&eigenvectors),
        "coding": to_json(&coding),
        "texture": to_json(&texture),
        "fields": to_json(&fields),
    }));

    experiment.repeats = seeds;
    eigenvectors.run(experiment)?;
    coding.run(experiment)?;
    texture.run(experiment)?;
    fields.run(experiment)
}

fn gaussian(offset: f32, deviation: f32) -> f32 {
    (-0.5 * (offset / deviation).powi(2)).exp()
}

/// The matrix that blurs `length` values with a Gaussian, each row summing to 1.
fn blurring(length: usize, deviation: f32) -> Array2<f32> {
    // Far tails would be subnormal, which is slow.
    let weight = |(to, from): (usize, usize)| {
        Some(gaussian(to as f32 - from as f32, deviation)).filter(|weight| *weight > 1e-9).unwrap_or(0.0)
    };
    let mut matrix = Array2::from_shape_fn((length, length), weight);
    for mut row in matrix.rows_mut() {
        row /= row.sum();
    }
    matrix
}

/// A square picture, filtered down its columns and along its rows.
fn separably(filter: &Array2<f32>, picture: ArrayView2<f32>) -> Array2<f32> {
    filter.dot(&picture).dot(&filter.t())
}
