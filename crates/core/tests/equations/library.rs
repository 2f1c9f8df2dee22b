//! Each shipped file ends where its theory says.

use antihebb_core::models::{Equations, EquationsParams};
use antihebb_core::ndarray::{Array2, array, s};
use antihebb_core::{Learner, Model, Seed, Training};
use rand::RngExt;

use crate::{array, largest, shipped, uniform};

fn fit(params: EquationsParams, units: usize, samples: &Array2<f32>, count: u64) -> Equations {
    params.with_units(units).unwrap().fit(samples.view(), &Training::new(count, Seed::new(1))).unwrap().model
}

/// Orthonormal rows that lie along no axis.
fn directions() -> Array2<f32> {
    let v = array![[1.0f32, 2.0, -1.0, 1.0, 3.0, 2.0]];
    Array2::eye(6) - v.t().dot(&v) / 10.0
}

#[test]
fn each_is_described_and_wastes_no_parameter() {
    for (name, _) in EquationsParams::library() {
        let params = shipped(name);
        assert!(
            !params.summary().is_empty()
                && params.reference().contains(" (19") != params.reference().contains(" (20")
        );
        assert!(antihebb_core::models::EQUATIONS.with(params).facts().remarks.is_empty(), "{name}");
    }
}

#[test]
fn linear_rules_find_the_principal_components() {
    let samples = (uniform((20_000, 6)) * array![2.4f32, 1.8, 1.2, 0.5, 0.4, 0.3]).dot(&directions());
    for (name, units) in
        [("hebb", 1), ("oja-equations", 1), ("gha-equations", 3), ("rubner-tavan", 3), ("oja-subspace", 3)]
    {
        let model = fit(shipped(name), units, &samples, 50_000);
        let along = model.fields().dot(&directions().t()).slice_move(s![.., ..units]);
        // A subspace rule ends at any rotation.
        let along = if name == "oja-subspace" { along.dot(&along.t()) } else { along.mapv(f32::abs) };
        assert!(
            largest(&(along.diag().to_owned() - 1.0)) < 0.02
                && largest(&(&along - &Array2::<f32>::eye(units))) < 0.15,
            "{name}: {along}"
        );
        assert!(name != "rubner-tavan" || largest(&array(&model, "u")) < 0.25);
    }
}

#[test]
fn a_bcm_unit_answers_one_pattern_with_the_inverse_of_its_probability() {
    let samples =
        (Array2::eye(4) + 0.1f32).select(antihebb_core::ndarray::Axis(0), &[0, 0, 1, 1, 1, 2, 2, 3, 3, 3]);
    for name in ["bcm", "bcm-law-cooper"] {
        let params = shipped(name)
            .with("tau", 500.0)
            .unwrap()
            .with("rate", if name == "bcm" { 3e-4 } else { 1e-3 })
            .unwrap();
        let model = fit(params, 6, &samples, 600_000);
        let codes = model.encode(samples.view()).unwrap().codes;
        let units = codes.columns().into_iter().zip(array(&model, "theta"));
        // These patterns are not centred, so a unit may start below zero for all of them.
        let live: Vec<_> = units.filter(|(rates, _)| largest(*rates) > 0.0).collect();
        assert!(live.len() >= 4, "{name}: {codes}");
        for (rates, theta) in live {
            let peak = largest(rates);
            let share = rates.iter().filter(|rate| **rate == peak).count() as f32 / 10.0;
            assert!(rates.iter().all(|rate| *rate == peak || *rate < 0.05 * peak), "{name}: {rates}");
            assert!(
                (peak * share - 1.0).abs() < 0.15 && (theta * share - 1.0).abs() < 0.3,
                "{name}: {rates} {theta}"
            );
        }
    }
}

#[test]
fn each_nonlinearity_finds_a_sparse_source() {
    let mut rng = Seed::new(3).stream("sources");
    let laplace = Array2::from_shape_simple_fn((50_000, 6), || {
        (rng.random::<f32>() + 1e-9).ln() - (rng.random::<f32>() + 1e-9).ln()
    });
    let samples = (laplace / 2f32.sqrt()).dot(&directions());
    for name in ["quadratic", "linear", "l0", "cauchy", "sigmoid"] {
        // The nonlinearity alone, with no clipping.
        let params = shipped(&format!("brito-{name}")).with("limit", 100.0).unwrap();
        let along = fit(params, 4, &samples, 100_000).fields().dot(&directions().t());
        assert!(along.outer_iter().all(|unit| largest(unit) > 0.97), "{name}: {along}");
    }
}

#[test]
fn the_cauchy_response_solves_its_equation() {
    let samples = uniform((50, 6)) * 4.0;
    let model = fit(shipped("brito-cauchy"), 4, &uniform((1, 6)), 0);
    let drive = model.encode(samples.view()).unwrap().codes.mapv(|y| y + 6.0 * y / (1.0 + y * y));
    assert!(largest(&(drive - samples.dot(&model.fields().t()).mapv(|u| u.max(0.0)))) < 2e-3);
}

#[test]
fn foldiaks_units_fire_with_probability_p() {
    let samples = uniform((2_000, 30)).mapv(|x| f32::from(x > 0.5));
    let model = fit(shipped("foldiak-equations").with("p", 0.2).unwrap(), 8, &samples, 3_000);
    assert!((model.encode(samples.view()).unwrap().codes.mean().unwrap() - 0.2).abs() < 0.03);
}
