use antihebb_metrics::ndarray::{Array2, Axis, concatenate, s};
use antihebb_metrics::{Error, InformationParams, Kraskov};
use proptest::prelude::*;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, Poisson};

use crate::{assert_near, fixture, labels, matrix, normal, numbers, seeded};

fn params(k: usize, algorithm: Kraskov) -> InformationParams {
    let mut params = InformationParams::published();
    params.k = k;
    params.algorithm = algorithm;
    params
}

fn mean(codes: &Array2<f64>) -> f64 {
    InformationParams::default().pairwise(codes.view(), &|_| true).unwrap().mean.unwrap()
}

fn correlated(correlation: f64, samples: usize, seed: u64) -> Array2<f64> {
    let mut pair = normal((samples, 2), seed);
    for mut z in pair.rows_mut() {
        z[1] = correlation * z[0] + (1.0 - correlation.powi(2)).sqrt() * z[1];
    }
    pair
}

#[test]
fn without_ties_it_equals_scikit_learn_and_a_search_of_all_pairs() {
    let reference = fixture("information");
    let codes = matrix(&reference["codes"]);
    for k in [1, 3, 10] {
        let expected = |name: &str| numbers(&reference[format!("{name} {k}")]);
        let pairs = params(k, Kraskov::First).pairwise(codes.view(), &|_| true).unwrap().matrix;
        let by_label =
            params(k, Kraskov::First).with_labels(codes.view(), &labels(&reference["labels"])).unwrap();
        // scikit-learn clamps at zero.
        let found = pairs.row(0).into_iter().skip(1).chain(&by_label).map(|value| value.max(0.0));
        for (found, expected) in found.zip([expected("first"), expected("labels")].concat()) {
            assert_near(found, expected, 1e-6);
        }
        for (index, algorithm) in [Kraskov::First, Kraskov::Second].into_iter().enumerate() {
            let between = |x, y| params(k, algorithm).between(codes.slice(x), codes.slice(y)).unwrap();
            assert_near(between(s![.., 0..1], s![.., 2..3]), expected("plane")[index], 1e-6);
            assert_near(between(s![.., 0..3], s![.., 3..4]), expected("space")[index], 1e-6);
        }
    }
}

#[test]
fn gaussians_and_rectified_gaussians_give_their_exact_values() {
    // The rectified ones by numerical integration.
    let cases = [
        (0.8, -9.0, 0.5108),
        (0.0, -9.0, 0.0),
        (0.8, -0.5, 0.4255),
        (0.8, 1.3, 0.0978),
        (0.5, 1.5, 0.0176),
        (-0.6, 0.5, 0.0714),
    ];
    for (seed, (correlation, cut, exact)) in (0..).zip(cases) {
        let pair = correlated(correlation, 50_000, seed).mapv(|z| f64::max(z - cut, 0.0));
        for algorithm in [Kraskov::First, Kraskov::Second] {
            assert_near(params(3, algorithm).pairwise(pair.view(), &|_| true).unwrap().mean, exact, 0.01);
        }
        assert_near(mean(&(5.0 - &pair)), exact, 0.01);
    }
}

#[test]
fn rounding_and_ranks_leave_the_information_of_gaussians() {
    let pair = correlated(0.8, 50_000, 7);
    for steps in [10.0, 100.0, 10_000.0] {
        assert_near(mean(&pair.mapv(|z| (steps * z).round())), 0.5108, 0.01);
    }
    let mut ranked = InformationParams::default();
    assert_near(
        ranked.pairwise(pair.mapv(|z| (8.0 * z).exp()).view(), &|_| true).unwrap().mean,
        0.5108,
        0.015,
    );
    ranked.shuffle = Some(1);
    assert_near(ranked.pairwise(pair.view(), &|_| true).unwrap().mean, 0.0, 0.01);
}

#[test]
fn independent_units_average_zero_whatever_their_ties() {
    let z = normal((50_000, 12), 1);
    let counts = |rate: f64| {
        let poisson = Poisson::new(rate).unwrap();
        let mut rng = ChaCha8Rng::seed_from_u64(2);
        z.mapv(|_| poisson.sample(&mut rng))
    };
    let sparse = z.mapv(|z| f64::max(z - 1.3, 0.0));
    let others = [
        sparse.mapv(|x| (100.0 * x).round()),
        z.mapv(|z| z.clamp(-0.2, 1.0)),
        z.mapv(|z| (30.0 * z).round()),
    ];
    for codes in [sparse, counts(0.1), counts(3.0), counts(40.0)].iter().chain(&others) {
        assert_near(mean(codes), 0.0, 0.001);
    }
}

#[test]
fn a_discrete_unit_shares_its_entropy_with_its_copy_and_its_label() {
    let labels: Vec<usize> = (0..40_000).map(|sample| sample % 4).collect();
    let codes = Array2::from_shape_fn((labels.len(), 2), |(sample, _)| labels[sample] as f64);
    assert_near(mean(&codes), 4f64.ln(), 1e-3);
    assert_near(InformationParams::default().with_labels(codes.view(), &labels).unwrap()[0], 4f64.ln(), 1e-3);
}

#[test]
fn information_adds_over_independent_dimensions_with_zeros_too() {
    for (cut, exact) in [(-9.0, 0.5108), (1.3, 0.0978)] {
        let [a, b] = [1, 2].map(|seed| correlated(0.8, 20_000, seed).mapv(|z| f64::max(z - cut, 0.0)));
        let [x, y] = [0, 1]
            .map(|side| concatenate![Axis(1), a.slice(s![.., side..=side]), b.slice(s![.., side..=side])]);
        assert_near(InformationParams::default().between(x.view(), y.view()).unwrap(), 2.0 * exact, 0.04);
    }
}

#[test]
fn blocks_and_threads_change_nothing_and_constant_units_stay_out_of_the_mean() {
    // Large enough for two blocks.
    let mut codes = normal((200_000, 6), 3);
    codes.column_mut(2).fill(4.0);
    let run = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| InformationParams::default().pairwise(codes.view(), &|_| true).unwrap())
    };
    let pairs = run(1);
    assert_eq!(pairs, run(3));
    assert_eq!(pairs.matrix.iter().filter(|value| **value != 0.0).count(), 20);
    assert_near(pairs.mean, pairs.matrix.sum() / 20.0, 1e-12);
    assert_eq!(
        InformationParams::default().pairwise(codes.view(), &|_| false),
        Err(Error::Cancelled(antihebb_rows::progress::Cancelled))
    );
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn scale_and_sign_do_not_matter(samples in 4..400usize, cut in -3.0..2.0f64, steps in 0..5i32, power in -200..200i32, k in 1..4usize, seed: u64) {
        let codes = correlated(0.7, samples, seed).mapv(|z| (f64::max(z - cut, 0.0) * 30f64.powi(steps)).round());
        let mut scaled = codes.clone();
        scaled.column_mut(1).mapv_inplace(|x| -3.7 * 10f64.powi(power) * x);
        for algorithm in [Kraskov::First, Kraskov::Second] {
            let [plain, scaled] = [&codes, &scaled].map(|codes| params(k, algorithm).pairwise(codes.view(), &|_| true).unwrap().matrix[(0, 1)]);
            prop_assert!((plain - scaled).abs() < 1e-9, "{plain} against {scaled}");
        }
    }
}
