//! Models as equations.

#![allow(clippy::unwrap_used)]

mod batches;
mod language;
mod library;
mod mistakes;
mod noise_and_masks;
mod time;
mod twins;

use antihebb_core::kernels::Kernels;
use antihebb_core::models::EquationsParams;
use antihebb_core::ndarray::{Array2, ArrayD};
use antihebb_core::{Model, Seed};
use proptest::test_runner::{Config, RngSeed};
use rand::RngExt;

/// With each evaluator.
fn both(text: &str) -> [EquationsParams; 2] {
    [Kernels::Tuned, Kernels::Plain].map(|kernels| {
        let mut params = EquationsParams::parse(text).unwrap_or_else(|error| panic!("{error}"));
        params.kernels = kernels;
        params
    })
}

fn shipped(name: &str) -> EquationsParams {
    EquationsParams::parse(EquationsParams::library().find(|(own, _)| *own == name).unwrap().1).unwrap()
}

fn array(model: &impl Model, name: &str) -> ArrayD<f32> {
    model.state().arrays().find(|(own, _)| *own == name).unwrap().1.to_owned()
}

fn uniform(shape: (usize, usize)) -> Array2<f32> {
    let mut rng = Seed::new(5).stream("samples");
    Array2::from_shape_simple_fn(shape, || rng.random_range(-1.0..1.0))
}

fn largest<'a>(values: impl IntoIterator<Item = &'a f32>) -> f32 {
    values.into_iter().map(|value| value.abs()).max_by(f32::total_cmp).unwrap()
}

fn seeded(cases: u32) -> Config {
    Config { rng_seed: RngSeed::Fixed(1), cases, failure_persistence: None, ..Config::default() }
}
