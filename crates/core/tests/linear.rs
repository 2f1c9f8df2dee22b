//! The streaming linear models, and the layered ones against their plain twins.
#![cfg(test)]

use antihebb_core::kernels::Kernels;
use antihebb_core::models::{AutoencoderParams, FominParams, GhaParams, WiltschutParams};
use antihebb_core::ndarray::{Array2, s};
use antihebb_core::{Count, Learner, Model, NetworkParams, Online, Principal, Probability, Seed, Training};
use rand::RngExt;
use rand_distr::StandardNormal;

/// Axis i has the deviation `scale · 0.6^i`, around `5 · scale`.
fn gaussian(scale: f32) -> Array2<f32> {
    let mut rng = Seed::new(3).stream("gaussian");
    Array2::from_shape_fn((20_000, 10), |(_, axis)| {
        scale * (5.0 + 0.6f32.powi(axis as i32) * rng.sample::<f32, _>(StandardNormal))
    })
}

fn largest(values: Array2<f32>) -> f32 {
    values.fold(0.0, |largest, value| value.abs().max(largest))
}

#[test]
fn the_default_gha_is_a_pca_at_any_scale() {
    for scale in [1e-4, 1.0, 1e4] {
        let samples = gaussian(scale);
        let mut params = GhaParams::default();
        params.units = Count::new(3).unwrap();
        let network = params.fit(samples.view(), &Training::new(200_000, Seed::new(1))).unwrap().model;
        let exact = Principal::of(samples.view()).unwrap();
        for unit in 0..3 {
            assert!(network.fields()[(unit, unit)].abs() > 0.99 && exact.axes[(unit, unit)].abs() > 0.999);
            assert!(
                (network.explained_variance()[unit] / (scale * 0.6f32.powi(unit as i32)).powi(2) - 1.0).abs()
                    < 0.06
            );
        }
        let rebuilt = network.decode(network.encode(samples.view()).unwrap().codes.view()).unwrap();
        let lost = f64::from((rebuilt - &samples).pow2().mean().unwrap()) * 10.0;
        assert!((lost / exact.variances.slice(s![3..]).sum() - 1.0).abs() < 0.05);
    }
}

#[test]
fn the_autoencoder_loses_no_more_than_the_principal_subspace() {
    let samples = gaussian(3.0);
    let mut params = AutoencoderParams::default();
    params.units = Count::new(3).unwrap();
    let network = params.fit(samples.view(), &Training::new(300_000, Seed::new(1))).unwrap().model;
    let rebuilt = network.decode(network.encode(samples.view()).unwrap().codes.view()).unwrap();
    let least = Principal::of(samples.view()).unwrap().variances.slice(s![3..]).sum();
    assert!(f64::from((rebuilt - &samples).pow2().mean().unwrap()) * 10.0 < 1.05 * least);
}

fn sparse_input() -> Array2<f32> {
    let mut rng = Seed::new(4).stream("input");
    Array2::from_shape_simple_fn((300, 40), || (0.4 * rng.sample::<f32, _>(StandardNormal)).max(0.0))
}

#[test]
fn wiltschut_follows_its_printed_equations_and_holding_the_feedback_changes_little() {
    let input = sparse_input();
    let mut params = WiltschutParams::default();
    params.units = Count::new(30).unwrap();
    params.feedback_hold = Count::new(1).unwrap();
    let network = params.fit(input.view(), &Training::new(5_000, Seed::new(1))).unwrap().model;
    let codes = network.encode(input.view()).unwrap().codes;
    let f = |z: f32| ((1.0 + z.min(0.999)) / (1.0 - z.min(0.999))).ln();
    for (x, code) in input.rows().into_iter().zip(codes.rows()).take(20) {
        let mut u = &x * 0.0;
        let mut r = &code * 0.0;
        for _ in 0..50 {
            let room = |ceiling: f32, rates: &antihebb_core::ndarray::Array1<f32>| {
                (ceiling - rates.fold(0.0, |a, b| b.max(a))).max(0.0)
            };
            let du = &x * (1.0 + room(1.0, &u) * r.dot(&network.feedback())) - &u;
            let inhibition = (&network.lateral().t() * &r).mapv(f).sum_axis(antihebb_core::ndarray::Axis(1));
            let dr = network.fields().dot(&u) + 2.0 * room(0.9, &r) * r.mapv(f) - inhibition - &r;
            u = u + du / 10.0;
            r = (r + dr / 10.0).mapv(|rate| rate.max(0.0));
        }
        assert!((r - code).abs().iter().all(|error| *error < 1e-3) && code.sum() > 0.0);
    }
    params.feedback_hold = Count::new(5).unwrap();
    let held = params.restore(&network.state()).unwrap().encode(input.view()).unwrap().codes;
    assert!((held - &codes).pow2().sum() < 0.02f32.powi(2) * codes.pow2().sum());
}

#[test]
fn fomin_agrees_with_its_plain_twin_and_a_disturbance_leaves_its_start_alone() {
    for mut params in [FominParams::traditional(), FominParams::growth()] {
        let undisturbed = params.build(40, Seed::new(1)).unwrap();
        params.spread.saturation = Probability::new(0.5).unwrap();
        let mut tuned = params.build(40, Seed::new(1)).unwrap();
        params.kernels = Kernels::Plain;
        let mut plain = params.build(40, Seed::new(1)).unwrap();
        assert_eq!(tuned.fields(), undisturbed.fields());
        let peak = largest(tuned.encode(sparse_input().view()).unwrap().codes);
        assert!((1.2..=1.5).contains(&peak), "{peak}");
        for network in [&mut tuned, &mut plain] {
            network.learn(sparse_input().slice(s![..5, ..])).unwrap();
        }
        assert!(largest(tuned.fields() - plain.fields()) < 1e-4 && tuned.fields() != undisturbed.fields());
    }
}
