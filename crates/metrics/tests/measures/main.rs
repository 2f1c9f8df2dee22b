//! Every measure against closed forms, and against the values of `scripts/make_fixtures.py`.
#![cfg(test)]

mod codes;
mod efficiency;
mod fields;
mod information;
mod kernels;
mod lda;
mod probe;
mod streams;
mod traces;

use antihebb_metrics::analysis::{self, Classifier, Context, Labelled, Labels, ReadOut, Samples};
use antihebb_metrics::ndarray::Array2;
use antihebb_rows::Rows;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use serde_json::Value;

fn fixture(name: &str) -> Value {
    let path = format!("{}/tests/fixtures/{name}.json", env!("CARGO_MANIFEST_DIR"));
    serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}

fn matrix(value: &Value) -> Array2<f64> {
    let rows: Vec<Vec<f64>> = serde_json::from_value(value.clone()).unwrap();
    Array2::from_shape_vec((rows.len(), rows[0].len()), rows.concat()).unwrap()
}

fn numbers(value: &Value) -> Vec<f64> {
    serde_json::from_value(value.clone()).unwrap()
}

fn labels(value: &Value) -> Vec<usize> {
    serde_json::from_value(value.clone()).unwrap()
}

fn normal(shape: (usize, usize), seed: u64) -> Array2<f64> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    Array2::from_shape_simple_fn(shape, || rng.sample(StandardNormal))
}

#[track_caller]
fn assert_near(found: impl Into<Option<f64>>, expected: impl Into<Option<f64>>, tolerance: f64) {
    let found = found.into().unwrap();
    let expected = expected.into().unwrap();
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}

fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}

fn cross_validated(classifier: Classifier, codes: &dyn Rows, numbers: &[usize]) -> ReadOut {
    let classes = ["a", "b", "c"].map(String::from);
    let train = Labelled { samples: Samples::new(codes), labels: Labels { classes: &classes, numbers } };
    analysis::read_out(train, None, classifier, &Default::default(), &Context::default()).unwrap().values
}
