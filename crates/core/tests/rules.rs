//! Each rule, which skips silent units, against its equation written out for every weight.

use antihebb_core::ndarray::Array2;
use antihebb_core::rules::{AntiHebbian, Coactivity, Covariance, Decorrelation, Instar, Oja};
use antihebb_core::{Error, Probability, Rate, Result, Seed, Weights};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::RngExt;

fn sparse(length: usize, seed: u64) -> Vec<f32> {
    let mut rng = Seed::new(seed).stream("activity");
    (0..length).map(|_| rng.random_range(-2.0..1.0f32).max(0.0)).collect()
}

fn assert_step(
    before: &Weights,
    rule: impl Fn(&mut Weights) -> Result<()>,
    equation: impl Fn(usize, usize, f32) -> f32,
) -> Result<()> {
    let mut after = before.clone();
    let before = before.view();
    rule(&mut after)?;
    let expected =
        Array2::from_shape_fn(before.dim(), |(row, column)| equation(row, column, before[(row, column)]));
    assert!((&expected - &after.view()).iter().all(|error| error.abs() < 1e-6));
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn forward_rules_follow_their_equations(units in 1..40usize, inputs in 1..70usize, eta in 0.0..0.5f32, seed: u64) {
        let weights = Weights::uniform(units, inputs, -1.0, 1.0, &mut Seed::new(seed).stream("weights"))?;
        let (x, y, alpha, rate) = (sparse(inputs, seed), sparse(units, !seed), sparse(units, seed / 2), Rate::new(eta)?);
        assert_step(&weights, |w| Instar::new(rate).apply(w, &x, &y), |j, i, w| w + eta * y[j] * (x[i] - w))?;
        assert_step(&weights, |w| Oja::new(rate).apply(w, &x, &y), |j, i, w| w + eta * (y[j] * x[i] - y[j] * y[j] * w))?;
        let (mean_x, mean_y) = (x.iter().sum::<f32>() / inputs as f32, y.iter().sum::<f32>() / units as f32);
        assert_step(&weights, |w| Covariance::new(rate).apply(w, &x, &y, &alpha), |j, i, w| {
            let p = (y[j] - mean_y).max(0.0);
            w + eta * (p * (x[i] - mean_x) - alpha[j] * p * p * w)
        })?;
    }

    #[test]
    fn lateral_rules_follow_their_equations(units in 1..600usize, eta in 0.0..0.5f32, seed: u64) {
        let draw = |low, high| Weights::uniform(units, units, low, high, &mut Seed::new(seed).stream("weights"));
        let (y, rate) = (sparse(units, seed), Rate::new(eta)?);
        let off_diagonal = |i: usize, j: usize, w: f32| if i == j { 0.0 } else { w };
        let rule = AntiHebbian::new(rate, Probability::new(0.5)?);
        assert_step(&draw(-0.2, 0.0)?, |w| rule.apply(w, &y), |i, j, w| off_diagonal(i, j, (w - eta * (y[i] * y[j] - 0.25)).min(0.0)))?;
        assert_step(&draw(-1.0, 1.0)?, |w| Decorrelation::new(rate).apply(w, &y), |i, j, w| off_diagonal(i, j, w - eta * y[i] * y[j]))?;
        let rule = Coactivity::new(rate, Rate::new(0.3)?);
        assert_step(&draw(0.0, 1.0)?, |w| rule.apply(w, &y), |k, j, c| off_diagonal(k, j, c + eta * (y[j] * y[k] - 0.3 * y[j] * c)))?;
    }
}

#[test]
fn wrong_sizes_are_errors() -> Result<()> {
    let mut weights = Weights::zeros(2, 3)?;
    let rate = Rate::new(0.1)?;
    assert!(matches!(Instar::new(rate).apply(&mut weights, &[0.0; 2], &[0.0; 2]), Err(Error::Size { .. })));
    assert!(matches!(Decorrelation::new(rate).apply(&mut weights, &[0.0; 2]), Err(Error::Size { .. })));
    Ok(())
}
