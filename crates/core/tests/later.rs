//! The later models reach what their equations promise, and their twins agree.

use antihebb_core::kernels::Kernels;
use antihebb_core::models::*;
use antihebb_core::ndarray::{Array1, Array2, Axis, s};
use antihebb_core::{
    Error, Learner, Model, ModelFile, NetworkParams, Online, Principal, Result, Seed, Training, Weights,
};
use proptest::prelude::*;

const SEED: Seed = Seed::new(1);

fn normal(rows: usize, columns: usize, seed: u64) -> Array2<f32> {
    Weights::normal(rows, columns, 0.3, &mut Seed::new(seed).stream("samples"))
        .expect("small")
        .view()
        .to_owned()
}

fn peak(values: &Array2<f32>) -> f32 {
    values.fold(0.0, |peak, value| value.abs().max(peak))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn lca_meets_the_conditions_of_the_lasso(units in 1..40usize, inputs in 1..30usize, threshold in 0.05..0.5f32, euler: bool) {
        let method = if euler { Descent::Euler } else { Descent::Coordinates };
        let solver = Relaxation::default().with_method(method).with_steps(50_000)?;
        let layer = LcaParams::default().with_units(units)?.with_threshold(threshold)?.with_solver(solver).build(inputs, SEED)?;
        let (samples, atoms) = (normal(4, inputs, 2), layer.fields());
        let codes = layer.encode(samples.view())?.codes;
        for (meeting, code) in (samples - codes.dot(&atoms)).dot(&atoms.t()).iter().zip(&codes) {
            let miss = if *code == 0.0 { meeting.abs() - threshold } else { (meeting - threshold.copysign(*code)).abs() };
            prop_assert!(miss < 5e-4, "{meeting} at {code}");
        }
    }

    /// A blank first part makes the product skip zeros.
    #[test]
    fn a_code_has_the_same_bits_in_any_company(units in 1..150usize, inputs in 1..40usize, rows in 1..20usize) {
        let params = SoftHebbParams::default().with_units(units)?.with_code_sharpness(None)?;
        let (layer, mut samples) = (params.build(inputs, SEED)?, normal(8 + rows, inputs, 3));
        samples.slice_mut(s![..8, ..]).fill(0.0);
        let (sparse, dense) = (layer.encode(samples.view())?.codes, layer.encode(samples.slice(s![8.., ..]))?.codes);
        prop_assert_eq!(sparse.slice(s![8.., ..]), dense.view());
        prop_assert!(peak(&(&sparse - samples.dot(&layer.fields().t()))) < 1e-4);
    }
}

#[test]
fn tuned_and_plain_twins_learn_the_same() -> Result<()> {
    for name in ["sparsenet", "lca", "sailnet", "psp", "nsm", "krotov", "softhebb", "kmeans", "pca", "random"]
    {
        let samples = normal(200, 25, 4);
        let [tuned, plain] = [Kernels::Tuned, Kernels::Plain].map(|kernels| {
            let defaults = AnyParams::named(name).unwrap();
            let mut json = defaults.to_json();
            (json["units"], json["kernels"]) = (19.into(), serde_json::json!(kernels));
            defaults
                .with_json(&json)
                .unwrap()
                .fit(samples.view(), &Training::new(300, SEED))
                .unwrap()
                .model
                .fields()
        });
        assert!(peak(&(&tuned - &plain)) < 1e-3 * peak(&plain), "{name}");
    }
    Ok(())
}

#[test]
fn psp_finds_an_orthonormal_basis_of_the_principal_subspace() -> Result<()> {
    let samples = normal(5_000, 6, 5) * Array1::from(vec![8.0, 6.0, 2.0, 1.0, 1.0, 1.0]) + 7.0;
    let fields =
        PspParams::default().with_units(2)?.fit(samples.view(), &Training::new(20_000, SEED))?.model.fields();
    let axes = Principal::of(samples.view())?.axes.slice(s![..2, ..]).mapv(|x| x as f32);
    assert!(peak(&(fields.t().dot(&fields) - axes.t().dot(&axes))) < 0.02);
    Ok(())
}

#[test]
fn psp_says_when_its_inverse_is_lost() -> Result<()> {
    let params = PspParams::default().with_units(40)?;
    assert!(matches!(
        params.clone().with_rate(0.5)?.build(60, SEED),
        Err(Error::Parameter { name: "rate", .. })
    ));
    let hasty =
        params.with_rate(0.4)?.with_halving(None)?.fit(normal(500, 60, 6).view(), &Training::new(500, SEED));
    assert!(hasty.is_err_and(|error| error.is_divergence()));
    Ok(())
}

#[test]
fn a_step_that_leaves_psp_no_fields_is_a_divergence() -> Result<()> {
    for (kernels, seed) in
        [Kernels::Tuned, Kernels::Plain].into_iter().flat_map(|k| (0..5).map(move |s| (k, s)))
    {
        let params = PspParams::default().with_units(40)?.with_rate(0.4)?.with_halving(None)?;
        let mut network = params.with_kernels(kernels).build(60, SEED)?;
        let samples = normal(500, 60, seed);
        let error = samples.axis_chunks_iter(Axis(0), 1).find_map(|sample| {
            let error = network.learn(sample).err();
            assert!(error.is_some() || network.fields().iter().all(|weight| weight.is_finite()));
            error
        });
        assert!(error.is_some_and(|error| error.is_divergence()));
    }
    Ok(())
}

#[test]
fn sailnet_holds_its_rates_and_krotovs_rows_their_norm() -> Result<()> {
    let samples = normal(2_000, 16, 7);
    let params = SailnetParams::default().with_units(12)?.with_slow_after(20_000)?;
    let counts =
        params.fit(samples.view(), &Training::new(30_000, SEED))?.model.encode(samples.view())?.codes;
    assert!(counts.mean_axis(Axis(0)).unwrap().iter().all(|rate| (rate - 0.05).abs() < 0.015));

    let params = KrotovParams::default()
        .with_units(4)?
        .with_rank(2)?
        .with_repulsion(0.1)?
        .with_batch(20)?
        .with_horizon(40_000)?;
    let rows = params.fit(samples.view(), &Training::new(40_000, SEED))?.model.fields();
    assert!(rows.abs().powi(3).sum_axis(Axis(1)).iter().all(|cube| (cube - 1.0).abs() < 0.1), "{rows}");
    Ok(())
}

#[test]
fn long_silence_and_flat_samples_make_no_nan() -> Result<()> {
    let samples = normal(40, 9, 8);
    for name in ["sparsenet", "lca", "sailnet", "psp", "nsm", "krotov", "softhebb"] {
        let defaults = AnyParams::named(name).unwrap();
        let mut json = defaults.to_json();
        json["units"] = 5.into();
        // Many updates make a long decay. SAILnet's rates are stable only for large batches.
        if let Some(batch) = json.get_mut("batch").filter(|_| name != "sailnet") {
            *batch = 1.into();
        }
        let mut model = defaults.with_json(&json).unwrap().build(9, &Training::new(0, SEED))?.unwrap();
        for part in [&Array2::zeros((6_000, 9)), &samples, &Array2::from_elem((300, 9), 0.3), &samples] {
            model.online().unwrap().learn(part.view()).unwrap_or_else(|error| panic!("{name}: {error}"));
        }
        assert!(
            model.encode(samples.view())?.codes.iter().chain(&model.fields()).all(|value| value.is_finite()),
            "{name}"
        );
    }
    Ok(())
}

#[test]
fn a_step_that_is_too_long_gives_way_to_a_stable_one() -> Result<()> {
    let solver = Relaxation::default().with_method(Descent::Euler).with_step(50.0)?;
    let samples = normal(20, 9, 9);
    let codes = |params: LcaParams| params.with_units(6)?.build(9, SEED)?.encode(samples.view());
    let gap = codes(LcaParams::default().with_solver(solver))?.codes - codes(LcaParams::default())?.codes;
    assert!(gap.iter().all(|error| error.abs() < 0.01), "{gap}");
    Ok(())
}

#[test]
fn training_and_saving_hold_at_most_four_copies_of_the_weights() {
    let samples = normal(100, 512, 10);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for name in ["krotov", "softhebb", "sailnet"] {
        let params = AnyParams::named(name).unwrap();
        let mut size = 0;
        let work = || {
            let mut model = params.fit(samples.view(), &Training::new(96, SEED)).unwrap().model;
            model.encode(samples.view()).unwrap();
            model.online().unwrap().learn(samples.slice(s![..4, ..])).unwrap();
            size = ModelFile::new(name, &(), model.state(), SEED).unwrap().to_bytes().unwrap().len();
        };
        let held = pool.install(|| allocation_counter::measure(work)).bytes_max;
        assert!((held as f64) < 4.15 * size as f64, "{name}: {held} bytes for {size}");
    }
}
