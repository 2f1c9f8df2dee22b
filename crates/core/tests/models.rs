//! The models on problems with known answers.

use antihebb_core::kernels::Kernels;
use antihebb_core::models::{
    CompetitiveParams, FoldiakLinearParams, FoldiakParams, FominParams, HnnParams, NmfscParams, PcbcParams,
    WiltschutParams,
};
use antihebb_core::ndarray::{Array2, Axis, aview2};
use antihebb_core::{
    Count, Error, Learner, Model, NetworkParams, Online, Positive, Probability, Rate, Result, Seed, State,
    Training,
};
use rand::RngExt;
use rand_distr::StandardNormal;

fn gaussian(deviations: &[f32]) -> Array2<f32> {
    let mut rng = Seed::new(3).stream("gaussian");
    Array2::from_shape_fn((8_000, deviations.len()), |(_, axis)| {
        deviations[axis] * rng.sample::<f32, _>(StandardNormal)
    })
}

#[test]
fn the_linear_network_finds_the_principal_subspace_and_decorrelates() -> Result<()> {
    let samples = gaussian(&[0.3, 1.0, 0.2, 0.9, 0.8, 0.3, 0.7, 0.1]);
    let fitted = FoldiakLinearParams::default().fit(samples.view(), &Training::new(30_000, Seed::new(1)))?;
    assert_eq!(fitted.convergence.unconverged, 0);
    for field in fitted.model.fields().rows() {
        let inside = field.select(Axis(0), &[1, 3, 4, 6]);
        assert!(inside.dot(&inside) / field.dot(&field) > 0.99);
    }
    // Four uncorrelated outputs inside a four-dimensional subspace span it.
    let codes = fitted.model.encode(samples.view())?.codes;
    let moments = codes.t().dot(&codes);
    for ((i, j), moment) in moments.indexed_iter().filter(|((i, j), _)| i != j) {
        assert!(moment.abs() / (moments[(i, i)] * moments[(j, j)]).sqrt() < 0.25);
    }
    Ok(())
}

#[test]
fn competitive_learning_gives_each_cluster_its_own_unit() -> Result<()> {
    let mut rng = Seed::new(5).stream("clusters");
    let samples =
        Array2::from_shape_fn((400, 12), |(row, i)| f32::from(i / 3 == row % 4) + 0.1 * rng.random::<f32>());
    let mut params = CompetitiveParams::default();
    params.units = Count::new(4)?;
    let codes =
        params.fit(samples.view(), &Training::new(20_000, Seed::new(1)))?.model.encode(samples.view())?.codes;
    assert_eq!(codes.sum_axis(Axis(0)).to_vec(), [100.0; 4]);
    assert!((4..400).all(|row| codes.row(row) == codes.row(row % 4)));
    Ok(())
}

#[test]
fn foldiaks_weights_wait_for_the_thresholds() -> Result<()> {
    let samples = gaussian(&[1.0; 9]).abs();
    let params = FoldiakParams::lines();
    let seed = Seed::new(1);
    let start = params.build(9, seed)?;
    let warm = params.fit(samples.view(), &Training::new(100, seed))?.model;
    assert_eq!((warm.fields(), warm.lateral()), (start.fields(), start.lateral()));
    assert!(warm.thresholds().iter().all(|threshold| *threshold > 1.0));

    let trained = params.fit(samples.view(), &Training::new(600, seed))?.model;
    assert_eq!(trained.lateral(), trained.lateral().t());
    assert!(trained.lateral().iter().all(|w| *w <= 0.0) && trained.lateral().sum() < 0.0);
    Ok(())
}

#[test]
fn the_hnn_follows_its_closed_form() -> Result<()> {
    // Unit 0 inhibits unit 1 and not the reverse; unit 2 saturates; unit 3 stays below its threshold.
    let mut lateral = Array2::zeros((4, 4));
    lateral[(0, 1)] = 0.5;
    let state = State::new(1, 0)
        .with("forward", aview2(&[[0.5], [0.9], [1.4], [0.2]]))
        .with("lateral", lateral.view())
        .with("thresholds", &[0.1, 0.0, 0.0, 0.3])
        .with("decay", &[3.0; 4]);
    let mut params = HnnParams::default();
    params.units = Count::new(4)?;
    let mut network = params.restore(&state)?;
    let expected = [0.4, 0.9 - 0.8 * 1.5f32.ln(), 0.5 + 1.0 / (1.0 + (-1.4f32).exp()), 0.0];
    let input = aview2(&[[1.0]]);
    for (rate, expected) in network.encode(input)?.codes.iter().zip(expected) {
        assert!((rate - expected).abs() < 2e-4, "{rate} is not {expected}");
    }
    assert!((network.without_competition().encode(input)?.codes[(0, 1)] - 0.9).abs() < 1e-4);

    network.learn(input)?;
    assert!((network.thresholds()[0] - (0.1 + 0.01 * (0.4 - 0.1))).abs() < 1e-6);
    let mut decay = [0.0; 4];
    network.state().read_vector("decay", &mut decay)?;
    assert!((decay[2] - (3.0 + 0.01 * (1.4 * 1.4 - 0.25))).abs() < 1e-5);
    assert!((decay[3] - (3.0 - 0.01 * 0.25)).abs() < 1e-6);
    Ok(())
}

#[test]
fn tuned_and_plain_networks_learn_the_same() -> Result<()> {
    let samples = gaussian(&[0.4; 50]).mapv(|x| x.max(0.0));
    let mut params = HnnParams::default();
    params.units = Count::new(40)?;
    let training = Training::new(300, Seed::new(1));
    let tuned = params.fit(samples.view(), &training)?.model;
    params.kernels = Kernels::Plain;
    let plain = params.fit(samples.view(), &training)?.model;
    assert!(plain.lateral().sum() > 1.0);
    assert!((tuned.fields() - plain.fields()).iter().all(|error| error.abs() < 1e-5));
    assert!((&tuned.lateral() - &plain.lateral()).iter().all(|error| error.abs() < 1e-5));
    Ok(())
}

#[test]
fn divergence_names_the_sample_and_the_parameter() -> Result<()> {
    let mut params = FoldiakLinearParams::default();
    params.forward_rate = Rate::new(50.0)?;
    let error = params.fit(gaussian(&[1.0; 8]).view(), &Training::new(1_000, Seed::new(1))).unwrap_err();
    assert!(matches!(error, Error::Diverged { sample: 1..20, .. }), "{error}");
    assert!(error.to_string().contains("forward_rate"));
    Ok(())
}

#[test]
fn a_layer_that_does_not_settle_is_counted() -> Result<()> {
    let mut params = FoldiakParams::lines();
    params.solver.steps = Count::new(2)?;
    let convergence = params.build(4, Seed::new(1))?.encode(Array2::ones((70, 4)).view())?.convergence;
    assert_eq!((convergence.runs, convergence.unconverged), (70, 70));
    Ok(())
}

#[test]
fn bad_parameters_cannot_be_read() -> Result<()> {
    for text in [r#"{"units": 0}"#, r#"{"forward_rate": -1}"#, r#"{"bit_probability": 2}"#, r#"{"unit": 3}"#]
    {
        assert!(serde_json::from_str::<FoldiakParams>(text).is_err(), "{text}");
    }
    assert!(Rate::new(f32::NAN).is_err());
    let mut params = HnnParams::default();
    params.units = Count::new(usize::MAX / 2)?;
    assert!(matches!(params.build(4, Seed::new(1)), Err(Error::TooLarge { .. })));
    Ok(())
}

#[test]
fn growth_and_the_spreads_follow_their_printed_equations() -> Result<()> {
    let mut params = FominParams::growth();
    let mut network = params.build(9, Seed::new(1))?;
    network
        .learn(Array2::from_shape_fn((3_000, 9), |(row, pixel)| f32::from((row + pixel) % 9 < 2)).view())?;
    // Equation 4, with the values of Table I.
    let sigmoid =
        |z: f32, height: f32, gain: f32, threshold: f32| height / (1.0 + (-gain * (z - threshold)).exp());
    for (q, effect) in network.fields().iter().zip(network.excitation()) {
        assert!((effect - sigmoid(*q, 0.3, 50.0, 0.15)).abs() < 1e-5);
    }
    assert!(network.lateral().iter().any(|w| *w > 0.3));
    for (((i, k), w), effect) in network.lateral().indexed_iter().zip(network.inhibition()) {
        assert!((effect - if i == k { 0.0 } else { sigmoid(*w, 2.0, 10.0, 1.0) }).abs() < 1e-4);
    }

    let spread = Probability::new(0.8)?;
    params.units = Count::new(1_000)?;
    params.spread.saturation = spread;
    params.spread.threshold = spread;
    params.spread.forward = spread;
    params.spread.lateral = spread;
    for as_rate in [true, false] {
        params.spread.as_rate = as_rate;
        let state = params.build(1, Seed::new(2))?.state();
        for (name, centre) in [
            ("saturations", 1.0),
            ("forward_limits", 10.0),
            ("lateral_limits", 100.0),
            ("threshold_factors", 1.0),
        ] {
            let drawn =
                state.arrays().find(|array| array.0 == name).expect("it is saved").1.mapv(f64::from) / centre;
            let drawn = if name == "threshold_factors" && !as_rate { drawn.recip() } else { drawn };
            // Uniform from 0.2 to 1.8.
            assert!(drawn.iter().all(|factor| (0.199..1.801).contains(factor)), "{name}");
            assert!(
                (drawn.mean().unwrap_or(0.0) - 1.0).abs() < 0.05
                    && (drawn.std(0.0) - 0.8 / 3f64.sqrt()).abs() < 0.03,
                "{name}"
            );
        }
    }
    Ok(())
}

#[test]
fn the_other_readings_of_the_models_do_what_they_say() -> Result<()> {
    let samples = gaussian(&[1.0; 12]).abs();
    let training = Training::new(300, Seed::new(1));
    let array = |state: State, name: &str| {
        state.arrays().find(|array| array.0 == name).expect("it is saved").1.to_owned()
    };
    let mut hnn = HnnParams::default();
    hnn.units = Count::new(8)?;
    let usual = hnn.fit(samples.view(), &training)?.model;
    hnn.excitatory = true;
    assert!(
        usual.fields().iter().any(|w| *w < 0.0)
            && hnn.fit(samples.view(), &training)?.model.fields().iter().all(|w| *w >= 0.0)
    );
    hnn.excitatory = false;
    hnn.unrectified = true;
    assert!(
        array(hnn.fit(samples.view(), &training)?.model.state(), "decay").sum()
            > array(usual.state(), "decay").sum()
    );

    let mut wiltschut = WiltschutParams::default();
    wiltschut.units = Count::new(8)?;
    wiltschut.lateral_rate = Some(Rate::new(0.0)?);
    assert_eq!(wiltschut.fit(samples.view(), &training)?.model.lateral().sum(), 0.0);

    let mut pcbc = PcbcParams::default();
    pcbc.initial_deviation = Some(Positive::new(0.05)?);
    let start = pcbc.build(100, Seed::new(1))?.fields().mapv(f64::from);
    assert!((start.mean().unwrap_or(0.0) - 0.5).abs() < 1e-3 && (start.std(0.0) - 0.05).abs() < 1e-3);

    // At the least error no code can fall further, and none that is above zero has a slope.
    let mut nmf = NmfscParams::default();
    let few = samples.slice(antihebb_core::ndarray::s![..200, ..]);
    nmf.units = Count::new(4)?;
    nmf.code_sparseness = None;
    nmf.gradient_steps = true;
    nmf.encoding_steps = Count::new(500)?;
    nmf.tolerance = Positive::new(1e-9)?;
    let model = nmf.fit(few, &training)?.model;
    let codes = model.encode(few)?.codes;
    let basis = model.fields();
    let slopes = (codes.dot(&basis) - few).dot(&basis.t());
    assert!(
        codes
            .iter()
            .zip(&slopes)
            .all(|(code, slope)| *code >= 0.0 && *slope > -0.02 && (*code == 0.0 || *slope < 0.02))
    );
    Ok(())
}
