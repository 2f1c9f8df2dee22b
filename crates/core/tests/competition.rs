//! FastICA, NMFSC and PC/BC on problems with known answers.
#![cfg(test)]

use antihebb_core::kernels::Kernels;
use antihebb_core::models::{
    Approach, Contrast, FastIcaParams, Feedback, NmfscParams, PcbcParams, project_sparse,
};
use antihebb_core::ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis};
use antihebb_core::{Count, Error, Learner, Model, Probability, Rate, Seed, Training};
use proptest::prelude::*;
use rand::RngExt;

fn training(samples: u64) -> Training {
    Training::new(samples, Seed::new(1))
}

/// The worst of the cosines between each of `wanted` and its best match in `found`.
fn worst_match(wanted: ArrayView2<f32>, found: ArrayView2<f32>) -> f32 {
    let cosine =
        |a: ArrayView1<f32>, b: ArrayView1<f32>| a.dot(&b).abs() / (a.dot(&a) * b.dot(&b)).sqrt().max(1e-20);
    let best = |wanted| found.rows().into_iter().map(|found| cosine(wanted, found)).fold(0.0, f32::max);
    wanted.rows().into_iter().map(best).fold(1.0, f32::min)
}

fn sparseness(values: ArrayView1<f32>) -> f64 {
    let (values, root) = (values.mapv(f64::from), (values.len() as f64).sqrt());
    (root - values.sum() / values.dot(&values).sqrt()) / (root - 1.0)
}

/// Sixteen 3x3 squares in 6x6 pixels, or the sixteen lines of 8x8.
fn components(squares: bool) -> Array2<f32> {
    let is_on = |part: usize, pixel: usize| match squares {
        true => {
            (part / 4..part / 4 + 3).contains(&(pixel / 6)) && (part % 4..part % 4 + 3).contains(&(pixel % 6))
        }
        false => part == pixel / 8 || part == 8 + pixel % 8,
    };
    Array2::from_shape_fn((16, if squares { 36 } else { 64 }), |(part, pixel)| f32::from(is_on(part, pixel)))
}

fn presences(count: usize) -> Array2<f32> {
    let mut rng = Seed::new(2).stream("parts");
    Array2::from_shape_simple_fn((count, 16), || f32::from(rng.random_bool(0.1)))
}

#[test]
fn fastica_unmixes_known_sources_and_agrees_with_scikit_learn() {
    let reference: serde_json::Value = serde_json::from_str(include_str!("fixtures/mixture.json")).unwrap();
    let matrix = |name: &str| {
        let rows: Vec<Vec<f32>> = serde_json::from_value(reference[name].clone()).unwrap();
        Array2::from_shape_vec((rows.len(), rows[0].len()), rows.concat()).unwrap()
    };
    let mixed = matrix("mixed");
    for (contrast, name) in [(Contrast::Logcosh, "logcosh"), (Contrast::Exp, "exp"), (Contrast::Cube, "cube")]
    {
        for approach in [Approach::Symmetric, Approach::Deflation] {
            let mut params = FastIcaParams::default();
            params.contrast = contrast;
            params.approach = approach;
            params.tolerance = 1e-7.try_into().unwrap();
            let fitted = params.fit(mixed.view(), &training(0)).unwrap();
            assert_eq!(
                (fitted.model.units(), fitted.convergence.unconverged),
                (3, 0),
                "four inputs of rank three"
            );
            assert!(worst_match(matrix("mixing").view(), fitted.model.fields().view()) > 0.99);
            assert!(
                approach == Approach::Deflation
                    || worst_match(matrix(name).view(), fitted.model.fields().view()) > 0.99999
            );
            let sources = fitted.model.encode(mixed.view()).unwrap().codes;
            assert!(
                (sources.t().dot(&sources) / mixed.nrows() as f32 - Array2::<f32>::eye(3))
                    .abs()
                    .iter()
                    .all(|error| *error < 1e-3)
            );

            params.iterations = Count::new(1).unwrap();
            assert!(params.fit(mixed.view(), &training(0)).unwrap().convergence.unconverged > 0);
        }
    }
}

#[test]
fn nmfsc_meets_its_sparseness_never_raises_its_error_and_recovers_parts() {
    let parts = components(false);
    let present = presences(1_000);
    let samples = present.dot(&parts);
    let level = |level: f64| Some(Probability::new(level as f32).unwrap());
    let of_codes = level(sparseness(present.column(0)));
    let of_basis = level(sparseness(parts.row(0)));
    for (codes, basis) in [(of_codes, None), (None, of_basis), (of_codes, of_basis), (None, None)] {
        let mut params = NmfscParams::default();
        let mut errors = Vec::new();
        params.units = Count::new(20).unwrap();
        params.iterations = Count::new(200).unwrap();
        params.code_sparseness = codes;
        params.basis_sparseness = basis;
        let (fitted, found) =
            params.factorise(samples.view(), &training(0), &mut |error| errors.push(error)).unwrap();
        let fields = fitted.model.fields();
        assert!(errors.windows(2).all(|pair| pair[1] <= pair[0] + 1e-6), "{errors:?}");
        let error = (&samples - found.dot(&fields)).pow2().sum() / samples.pow2().sum();
        assert!((f64::from(error) - errors[errors.len() - 1]).abs() < 1e-4 && error < 0.02, "{error}");
        assert!(worst_match(parts.view(), fields.view()) > 0.95, "{codes:?} {basis:?}");
        for (level, vectors) in [(codes, found.t()), (basis, fields.view())] {
            let hits = |level: Probability| {
                vectors
                    .rows()
                    .into_iter()
                    .all(|vector| (sparseness(vector) - f64::from(level.get())).abs() < 1e-4)
            };
            assert!(level.is_none_or(hits));
        }
    }
}

#[test]
fn pcbc_recovers_bars_and_overlapping_squares_on_either_path() {
    let learned = PcbcParams::default().with_rate(0.02).unwrap();
    let mut tied = PcbcParams::default().with_feedback(Feedback::Tied).with_rate(0.05).unwrap();
    tied = tied.with_initial_weight(0.1).unwrap();
    tied.initial_deviation = None;
    for (squares, params) in [(false, &learned), (true, &learned), (false, &tied), (true, &tied)] {
        let parts = components(squares);
        let samples = presences(2_000).dot(&parts).mapv(|x| x.min(1.0));
        let mut params = params.clone().with_units(32).unwrap();
        let network = params.fit(samples.view(), &training(20_000)).unwrap().model;
        // Some unit's weakest weight on the part must be twice its strongest elsewhere.
        let detects = |field: ArrayView1<f32>, part: ArrayView1<f32>| {
            let weights = |on: f32| field.iter().zip(part).filter(move |(_, x)| **x == on).map(|(w, _)| *w);
            weights(1.0).fold(f32::MAX, f32::min) > 2.0 * weights(0.0).fold(0.0, f32::max)
        };
        let fields = network.fields();
        let found = parts
            .rows()
            .into_iter()
            .filter(|part| fields.rows().into_iter().any(|field| detects(field, *part)));
        assert_eq!(found.count(), 16, "squares: {squares}");

        params.kernels = Kernels::Plain;
        let some = samples.slice_axis(Axis(0), (..100).into());
        let plain = params.restore(&network.state()).unwrap().encode(some).unwrap().codes;
        let gap = (network.encode(some).unwrap().codes - plain).abs().fold(0.0, |gap, error| error.max(gap));
        assert!(gap < 1e-3, "{gap}");
    }
}

#[test]
fn negative_input_is_refused_with_its_place() {
    let mut samples = presences(50);
    samples[(7, 3)] = -0.5;
    let refusal = Error::Negative { row: 7, column: 3, value: -0.5 };
    assert_eq!(PcbcParams::default().fit(samples.view(), &training(2_000)).unwrap_err(), refusal);
    assert_eq!(NmfscParams::default().fit(samples.view(), &training(0)).unwrap_err(), refusal);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_projection_meets_both_norms_and_is_the_closest_such_vector(count in 2..300usize, level in 0.0..=1.0f32, steps in prop::sample::select(vec![0.0, 2.0, 1e6]), seed: u64) {
        let (mut rng, level) = (Seed::new(seed).stream("values"), Probability::new(level).unwrap());
        let mut projected = |near: Option<&Array1<f32>>| {
            let start = Array1::from_shape_fn(count, |index| match near {
                Some(near) => near[index] + 0.05 * rng.random::<f32>(),
                None => (steps * rng.random_range(-1.0..1.0f32)).round(),
            });
            let mut values = start.to_vec();
            project_sparse(&mut values, level, Rate::new(2.0).unwrap()).unwrap();
            (start, Array1::from(values))
        };
        let (start, found) = projected(None);
        prop_assert!(found.iter().all(|value| *value >= 0.0) && (found.dot(&found) - 4.0).abs() < 1e-3);
        prop_assert!((sparseness(found.view()) - f64::from(level.get())).abs() < 1e-3, "{}", sparseness(found.view()));
        // At equal length, closer means a larger product.
        prop_assert!(start.dot(&found) >= start.dot(&projected(Some(&found)).1) - 1e-3 * steps);
    }
}

#[test]
fn pcbc_encodes_a_sample_alike_in_any_batch_and_near_the_plain_kernels() {
    let stream = &mut Seed::new(3).stream("parts");
    let parts = Array2::from_shape_simple_fn((16, 75), || f32::from(stream.random_bool(0.15)));
    let samples = presences(150).dot(&parts);
    for (feedback, iterations) in
        [(Feedback::Learned, 200), (Feedback::Tied, 200), (Feedback::Tied, 60), (Feedback::Learned, 1)]
    {
        let params = PcbcParams::default().with_units(50).unwrap().with_feedback(feedback);
        let state = params.fit(samples.view(), &training(3_000)).unwrap().model.state();
        let params = params.with_iterations(iterations).unwrap();
        let network = params.restore(&state).unwrap();
        let codes = network.encode(samples.view()).unwrap().codes;
        for row in [0, 70, 149] {
            let alone = network.encode(samples.row(row).insert_axis(Axis(0))).unwrap().codes;
            assert_eq!(alone.row(0), codes.row(row));
        }
        let plain = params.with_kernels(Kernels::Plain).restore(&state).unwrap();
        let exact = plain.encode(samples.view()).unwrap().codes;
        let largest = |values: &Array2<f32>| values.fold(0.0, |largest, value| value.abs().max(largest));
        assert!(largest(&(&codes - &exact)) < 1e-3 * largest(&exact), "{feedback:?}");
    }
}
