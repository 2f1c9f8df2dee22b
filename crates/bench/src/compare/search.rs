//! The settings that tuning tries. They are fixed before any is scored, so the search is not greedy.

use std::collections::BTreeMap;

use antihebb_core::models::AnyParams;
use antihebb_core::{InputScale, Seed};
use antihebb_training::overrides::leaves;
use antihebb_training::with_changes;
use rand::RngExt;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::{Result, Scale};

/// The range of the input's factor.
const GAINS: [f64; 2] = [1.0 / 3.0, 3.0];

/// The range of the factor that all learning rates share. Most defaults suit longer runs than these.
const SHARED_FACTORS: [f64; 2] = [0.125, 16.0];

/// The range of each rate's own factor, if a model has several.
const OWN_FACTORS: [f64; 2] = [0.5, 2.0];

/// The step whose multiples fill a circle most evenly.
const GOLDEN_STEP: f64 = 0.618_033_988_749_895;

/// The settings that tuning may change.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "StoredChoice")]
pub struct Choice {
    /// The factor of the input, after it is prepared as the model needs.
    pub gain: f64,
    /// The factor of each parameter that the model declares, by its key.
    pub factors: BTreeMap<String, f64>,
    /// Whether patches of scenes come signed, and not as ON and OFF.
    pub signed: bool,
}

/// A [`Choice`] of any format.
#[derive(Deserialize)]
struct StoredChoice {
    gain: f64,
    #[serde(default)]
    factors: BTreeMap<String, f64>,
    /// The one factor of all learning rates, in format 1.
    rates: Option<f64>,
    signed: bool,
}

impl From<StoredChoice> for Choice {
    fn from(StoredChoice { gain, mut factors, rates, signed }: StoredChoice) -> Self {
        if let Some(factor) = rates {
            factors.insert("rates".into(), factor);
        }
        Self { gain, factors, signed }
    }
}

impl Default for Choice {
    fn default() -> Self {
        Self { gain: 1.0, factors: BTreeMap::new(), signed: false }
    }
}

impl Choice {
    /// Returns `model` with its parameters multiplied by the factors. One that is not set stays so.
    pub(super) fn apply(&self, model: &AnyParams) -> Result<AnyParams> {
        let json = model.in_full();
        let multiplied = |(key, value): (String, &Value)| {
            let product = value.as_f64()? * self.factors.get(&key)?;
            Some((key, product.into()))
        };
        let changes = Vec::from_iter(leaves("", &json).into_iter().filter_map(multiplied));
        with_changes(model, &changes)
    }
}

/// The most settings that a seed tries.
fn budget(scale: Scale) -> usize {
    scale.pick(4, 8, 16)
}

/// Returns the budget and the ranges of the search.
pub(super) fn describe(scale: Scale) -> Value {
    json!({ "trials": budget(scale), "gain": GAINS, "shared_factor": SHARED_FACTORS, "own_factor": OWN_FACTORS })
}

/// Returns the distinct settings to try for `model`: its defaults, and then the points of a Fibonacci lattice over the
/// logarithms of the gain and of the shared factor, which `seed` shifts at random.
///
/// If the samples are `patches` and the model takes negative input, every other point has them signed.
pub(super) fn candidates(model: &AnyParams, patches: bool, scale: Scale, seed: Seed) -> Vec<Choice> {
    let facts = model.facts();
    // The shipped batch methods that suit any scale give the same code at every scale.
    let ignores_gain = model.about().is_shipped && !model.is_online() && facts.needs.scale == InputScale::Any;
    let points = budget(scale) - 1;
    let stream = &mut seed.stream("search");
    let rate_shift: f64 = stream.random();
    let gain_shift: f64 = stream.random();
    let mut choices = vec![Choice::default()];
    for point in 0..points {
        let shared = between(SHARED_FACTORS, (point as f64 + rate_shift) / points as f64);
        let gain = between(GAINS, (point as f64 * GOLDEN_STEP + gain_shift).fract());
        let factor = |key: &String| {
            let own = if facts.tunable.len() > 1 { between(OWN_FACTORS, stream.random()) } else { 1.0 };
            (key.clone(), two_digits(shared * own))
        };
        let choice = Choice {
            gain: if ignores_gain { 1.0 } else { two_digits(gain) },
            factors: facts.tunable.iter().map(factor).collect(),
            signed: patches && !facts.needs.non_negative && point % 2 == 0,
        };
        if !choices.contains(&choice) {
            choices.push(choice);
        }
    }
    choices
}

/// The value at this `fraction` of a range, on a logarithmic scale.
fn between([low, high]: [f64; 2], fraction: f64) -> f64 {
    low * (high / low).powf(fraction)
}

/// Rounds `factor`, so that it can be typed, and is the same on every platform.
fn two_digits(factor: f64) -> f64 {
    format!("{factor:.1e}").parse().unwrap_or(factor)
}

#[cfg(test)]
mod tests {
    use antihebb_training::Registry;

    use super::*;

    #[test]
    fn every_declared_key_is_a_parameter_and_is_multiplied() {
        let registry = Registry::shipped();
        for name in registry.names() {
            let model = registry.params(name, &[]).unwrap();
            let keys = model.facts().tunable;
            assert!(!model.is_online() || model.facts().takes_pictures || !keys.is_empty(), "{name}");
            let factors = keys.iter().map(|key| (key.clone(), 0.5)).collect();
            let halved = Choice { factors, ..Choice::default() }.apply(&model).unwrap();
            for key in keys {
                let value = |model: &AnyParams| {
                    model.in_full().pointer(&format!("/{}", key.replace('.', "/"))).unwrap().as_f64()
                };
                let ratio = value(&halved).zip(value(&model)).map(|(after, before)| after / before);
                assert!(ratio.is_none_or(|ratio| (ratio - 0.5).abs() < 1e-6), "{name}: {key}");
            }
        }
    }

    #[test]
    fn each_seed_covers_the_range_with_the_same_budget() {
        let named = |name| AnyParams::named(name).unwrap();
        let of = |name, seed| candidates(&named(name), false, Scale::Standard, Seed::new(seed));
        for seed in 0..20 {
            assert_eq!([of("hnn", seed).len(), of("lca", seed).len(), of("pca", seed).len()], [8, 8, 1]);
            let rates = Vec::from_iter(of("lca", seed)[1..].iter().map(|choice| choice.factors["rate"]));
            assert!(
                rates[0] <= 0.25 && rates[6] >= 8.0 && rates.windows(2).all(|pair| pair[1] < 2.2 * pair[0])
            );
            assert_ne!(of("hnn", seed), of("hnn", seed + 1));
        }
    }
}
