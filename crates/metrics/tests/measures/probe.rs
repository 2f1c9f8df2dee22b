//! The probe against closed forms.

use antihebb_metrics::analysis::Classifier;
use antihebb_metrics::ndarray::{Array2, Axis, array, s};
use antihebb_metrics::{ProbeParams, Readout};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use crate::cross_validated;

/// Unit k is `shift` higher in class k, and all units share some noise.
fn classes(samples: usize, units: usize, shift: f64) -> (Array2<f64>, Vec<usize>) {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let own = Array2::from_shape_fn((samples, units), |(row, unit)| {
        rng.sample::<f64, _>(StandardNormal) + shift * f64::from(unit == row % 3)
    });
    (&own + &own.slice(s![.., -1..]), (0..samples).map(|row| row % 3).collect())
}

#[test]
fn ridge_on_one_unit_has_its_closed_form() {
    // Standardised to ∓1, so that the weight is 0.5/(1 + λ).
    let params = ProbeParams::default().with_readout(Readout::Ridge).with_penalty(0.25).with_tolerance(1e-9);
    let probe = params.fit(array![[3.0], [7.0], [3.0], [7.0]].view(), &[5, 9, 5, 9]).unwrap();
    let scores = probe.scores(array![[7.0], [1.0]].view()).unwrap();
    assert!((scores - array![[0.1, 0.9], [1.3, -0.3]]).iter().all(|error| error.abs() < 1e-4));
}

#[test]
fn the_logistic_gradient_vanishes_with_and_without_the_correlations() {
    for (samples, units) in [(300, 21), (12, 60)] {
        let (codes, labels) = classes(samples, units, 1.0);
        let penalty = 0.01;
        let probe = ProbeParams::default()
            .with_penalty(penalty)
            .with_tolerance(1e-7)
            .fit(codes.view(), &labels)
            .unwrap();
        let mean = codes.mean_axis(Axis(0)).unwrap();
        let deviation = codes.std_axis(Axis(0), 0.0);
        let scores = |codes: Array2<f64>| probe.scores(codes.view()).unwrap();
        let weights =
            scores(Array2::from_diag(&deviation) + &mean) - scores(mean.clone().insert_axis(Axis(0)));
        let mut errors = scores(codes.clone()).exp();
        errors /= &errors.sum_axis(Axis(1)).insert_axis(Axis(1));
        for (row, &label) in labels.iter().enumerate() {
            errors[(row, label)] -= 1.0;
        }
        let gradient = ((codes - mean) / deviation).t().dot(&errors) / samples as f64 + penalty * weights;
        assert!(gradient.iter().all(|slope| slope.abs() < 3e-4), "{gradient}");
    }
}

#[test]
fn noise_gets_a_strong_penalty_and_no_accuracy() {
    let (noise, labels) = classes(300, 100, 0.0);
    let (signal, _) = classes(300, 100, 8.0);
    let params = ProbeParams::default();
    let penalty = |codes: &Array2<f64>| params.fit(codes.view(), &labels).unwrap().penalty();
    assert!(penalty(&noise) >= 1.0 && penalty(&signal) <= 0.01);
    let [low, high] = cross_validated(Classifier::Probe(params), &noise.view(), &labels).interval;
    assert!(low < 1.0 / 3.0 && 1.0 / 3.0 < high);
}

#[test]
fn threads_change_no_bit_and_hopeless_input_is_named() {
    let (codes, labels) = classes(600, 9, 1.0);
    let params = ProbeParams::default();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| params.fit(codes.view(), &labels).unwrap().scores(codes.view()).unwrap())
    });
    assert_eq!(one, three);
    let says = |codes: Array2<f64>, labels: &[usize], words| {
        params.fit(codes.view(), labels).is_err_and(|error| error.to_string().contains(words))
    };
    assert!(says(Array2::ones((4, 2)), &[0, 0, 1, 1], "constant"));
    assert!(says(Array2::eye(2), &[0, 1], "give a penalty"));
    assert!(says(Array2::eye(2), &[1, 1], "classes"));
    let hasty = params.with_penalty(1e-3).with_iterations(2).fit(codes.view(), &labels);
    assert!(hasty.unwrap_err().to_string().contains("did not converge"));
}

#[test]
fn a_signal_under_much_shared_noise_is_found() {
    let (signal, labels) = classes(600, 4, 6.0);
    let (noise, _) = classes(600, 7, 0.0);
    let codes = signal + 300.0 * &noise.slice(s![.., ..1]);
    for readout in [Readout::Logistic, Readout::Ridge] {
        let predicted = ProbeParams::default()
            .with_readout(readout)
            .fit(codes.view(), &labels)
            .unwrap()
            .predict(codes.view());
        assert!(predicted.unwrap().iter().zip(&labels).filter(|(a, b)| a == b).count() > 580, "{readout:?}");
    }
}
