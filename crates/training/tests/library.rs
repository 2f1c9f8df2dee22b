//! The later rules of the library reach their known results with their defaults, and a control of each does not.

#![allow(clippy::unwrap_used)]

use antihebb_core::{Annotations, Model, Online, Order, Seed, Stream};
use antihebb_data::{MovingBars, Scenes};
use antihebb_linalg::{Cholesky, winner};
use antihebb_metrics::{GaborParams, correlation_matrix};
use antihebb_training::{Fit, Labels, Registry, Trained};
use ndarray::{Array1, Array2, ArrayView1, Axis, array, s};
use rand::RngExt;
use rand_distr::StandardNormal;

fn fit(name: &str, changes: &[(&str, f64)], seed: u64) -> Fit {
    let value = |number: f64| if number.fract() == 0.0 { (number as u64).into() } else { number.into() };
    let changes = Vec::from_iter(changes.iter().map(|&(key, number)| (key.to_owned(), value(number))));
    Fit::new(Registry::shipped().params(name, &changes).unwrap(), Seed::new(seed))
}

fn train(fit: &Fit, input: &Array2<f32>) -> Trained {
    fit.run(&input.view(), &|_| true).unwrap().trained
}

fn codes(trained: &Trained, input: &Array2<f32>) -> Array2<f32> {
    trained.encode(input.view(), &|_| true).unwrap().codes
}

fn stream() -> Stream {
    Seed::new(11).stream("test")
}

fn normal(shape: (usize, usize), rng: &mut Stream) -> Array2<f32> {
    Array2::from_shape_simple_fn(shape, || rng.sample(StandardNormal))
}

/// The share of the variance of `target` that a linear map of `codes` explains.
fn explained(codes: &Array2<f32>, target: ArrayView1<f32>) -> f64 {
    let codes = (codes - codes.mean_axis(Axis(0)).unwrap()).mapv(f64::from);
    let target = (&target - target.mean().unwrap()).mapv(f64::from);
    let products = codes.t().dot(&target);
    let weights = Cholesky::of(codes.t().dot(&codes)).unwrap().solve(products.clone().insert_axis(Axis(1)));
    weights.column(0).dot(&products) / target.dot(&target)
}

#[test]
fn the_trace_rule_gives_one_unit_for_each_orientation_and_needs_both_trace_and_time() {
    let purity = |fit: Fit| {
        let frames = MovingBars.sample(4_000, &mut fit.seed.stream("bars"));
        let mut wins = [[0; 4]; 4];
        let codes = codes(&train(&fit.with_samples(8_000), &frames.values), &frames.values);
        for (code, orientation) in codes.rows().into_iter().zip(frames.stimuli) {
            wins[winner(code)][orientation] += 1;
        }
        f64::from(wins.iter().map(|counts| counts.iter().max().unwrap()).sum::<u32>()) / 4_000.0
    };
    assert!((1..=10).filter(|&seed| purity(fit("trace", &[], seed)) >= 0.9).count() >= 9);
    assert!(purity(fit("trace", &[("delta", 1.0)], 1)) < 0.6);
    assert!(purity(fit("trace", &[], 1).with_order(Order::Random)) < 0.6);
}

#[test]
fn bio_sfa_finds_the_two_slowest_of_six_sources_unless_they_are_shuffled() {
    let rng = &mut stream();
    let kept = array![0.98f32, 0.9, 0.6, 0.4, 0.2, 0.0];
    let mut sources = normal((20_000, 6), rng) * (1.0 - kept.pow2()).sqrt();
    for frame in 1..sources.nrows() {
        let before = &sources.row(frame - 1) * &kept;
        sources.row_mut(frame).scaled_add(1.0, &before);
    }
    let mixed = sources.dot(&(Array2::<f32>::eye(6) + 0.3 * normal((6, 6), rng)));
    let worse_of_two = |fit: Fit| {
        let codes = codes(&train(&fit, &mixed), &mixed);
        explained(&codes, sources.column(0)).min(explained(&codes, sources.column(1)))
    };
    let rule = fit("bio-sfa", &[("units", 2.0)], 1);
    assert!(worse_of_two(rule.clone()) > 0.98);
    assert!(worse_of_two(rule.with_order(Order::Random)) < 0.6);
}

#[test]
fn lpl_takes_the_axis_between_two_clusters_where_hebbian_rules_take_the_noise() {
    let rng = &mut stream();
    let sides = Array1::from_iter((0..20_000).map(|frame| [1.0, -1.0][frame / 50 % 2]));
    let mut points = normal((20_000, 2), rng) * array![0.1, 2.0];
    points.column_mut(0).scaled_add(1.0, &sides);
    let of_sides =
        |name, changes| explained(&codes(&train(&fit(name, changes, 1), &points), &points), sides.view());
    assert!(of_sides("lpl", &[("units", 1.0)]) > 0.95);
    assert!(of_sides("lpl", &[("units", 1.0), ("prediction", 0.0)]) < 0.05);
    assert!(of_sides("oja-equations", &[]) < 0.05);
}

#[test]
fn eghr_unmixes_laplace_sources_without_whitening_and_principal_components_do_not() {
    let rng = &mut stream();
    let mut laplace = || (rng.random::<f32>() + 1e-9).ln() - (rng.random::<f32>() + 1e-9).ln();
    let mixing = array![[1.0, 0.7], [0.3, 1.0]];
    let mixed = Array2::from_shape_simple_fn((100_000, 2), &mut laplace).dot(&mixing);
    let cross_talk = |name| {
        let trained = train(&fit(name, &[("units", 2.0)], 1), &mixed);
        assert!(trained.preparation().whitening().is_none());
        let gains = trained.fields().dot(&mixing.t()).abs();
        let is_straight = gains[(0, 0)] > gains[(0, 1)];
        let ratios = [gains[(0, 1)] / gains[(0, 0)], gains[(1, 0)] / gains[(1, 1)]];
        ratios.map(|ratio| if is_straight { ratio } else { ratio.recip() }).into_iter().fold(0.0, f32::max)
    };
    assert!(cross_talk("eghr") < 0.06);
    assert!(cross_talk("pca") > 0.5);
}

#[test]
fn ei_net_learns_gabor_fields_and_its_few_inhibitory_units_decorrelate_the_rest() {
    let patches = Scenes::shipped().patches(40_000, 10, &mut stream()).unwrap();
    let rule = fit("ei-net", &[], 1);
    let mut trained = train(&rule, &patches);
    let gabor_share = |trained: &Trained| {
        let fits =
            GaborParams::default().fit(trained.model().fields().slice(s![..30, ..]), (10, 10)).unwrap();
        fits.iter().flatten().map(|fit| fit.explained).sum::<f64>() / 30.0
    };
    let [learned, untrained] = [gabor_share(&trained), gabor_share(&train(&rule.with_samples(0), &patches))];
    assert!(learned > 0.65 && untrained < 0.45, "{learned} {untrained}");

    let some = patches.slice(s![..5_000, ..]).to_owned();
    let activity = |trained: &Trained| {
        let codes = codes(trained, &some);
        let squares = correlation_matrix(codes.view()).unwrap().mapv(|r| r.unwrap().powi(2));
        (codes.mean().unwrap(), ((squares.sum() - 400.0) / (400.0 * 399.0)).sqrt())
    };
    let (rate, correlation) = activity(&trained);
    let inhibitory = trained.population("I").unwrap();
    assert!((trained.model().units(), inhibitory.len()) == (400, 49) && (rate - 0.1).abs() < 0.02, "{rate}");
    trained.lesion(&inhibitory).unwrap();
    let (_, without) = activity(&trained);
    assert!(without > 2.0 * correlation, "{correlation} {without}");
}

#[test]
fn kohonens_map_is_ordered_and_without_a_neighbourhood_it_is_not() {
    let rng = &mut stream();
    let points = Array2::from_shape_simple_fn((5_000, 2), || rng.random::<f32>());
    // The share of points whose two nearest units are no neighbours on the sheet.
    let topographic_error = |changes| {
        let centres = train(&fit("kohonen", changes, 1), &points).fields();
        let is_torn = |point: &ArrayView1<f32>| {
            let mut nearness = -(&centres - point).pow2().sum_axis(Axis(1));
            let first = winner(&nearness);
            nearness[first] = f32::MIN;
            let second = winner(&nearness);
            (first / 8).abs_diff(second / 8) > 1 || (first % 8).abs_diff(second % 8) > 1
        };
        points.rows().into_iter().filter(is_torn).count() as f64 / 5_000.0
    };
    assert!(topographic_error(&[]) < 0.01);
    assert!(topographic_error(&[("reach", 0.0), ("narrowest", 0.01)]) > 0.7);
}

#[test]
fn the_mean_update_of_reward_modulated_hebb_is_the_gradient_of_the_expected_reward() {
    const DRAWS: usize = 100_000;
    let text = format!("batch = {DRAWS}\n{}", Registry::shipped().equations("reward-hebb").unwrap().text());
    let params = antihebb_core::models::EquationsParams::parse(&text).unwrap();
    let mut model = params.with_units(3).unwrap().with("rate", 1.0).unwrap().build(2, Seed::new(1)).unwrap();
    let before = array![[0.5, -1.0], [0.2, 0.1], [1.0, 1.0]];
    model.set_state(&model.state().with("w", &before)).unwrap();
    let sample = array![[1.0f32, 0.5]];
    let annotations = Annotations { labels: vec![1.0; DRAWS], starts: Vec::new() };
    model.learn_annotated(sample.broadcast((DRAWS, 2)).unwrap(), &annotations).unwrap();
    // The expected reward is p of unit 1, plus 1 - p of each other unit.
    let chances = before.dot(&sample.t()).mapv(|drive| 1.0 / (1.0 + (-drive).exp()));
    let gradient = (&chances * (1.0 - &chances) * array![[-1.0], [1.0], [-1.0]]).dot(&sample);
    let change = model.fields() - before;
    assert!((&change - &gradient).abs().iter().all(|error| *error < 0.01), "{change} {gradient}");
}

#[test]
fn reward_modulated_hebb_learns_classes_unless_the_reward_is_for_others() {
    let rng = &mut stream();
    let classes = Vec::from_iter((0..3_000).map(|row| row % 3));
    let points = normal((3_000, 5), rng) + 4.0 * Array2::<f32>::eye(5).select(Axis(0), &classes);
    let accuracy = |rewarded: Vec<usize>| {
        let labels = Labels::Numbers(rewarded.into_iter().map(|class| class as f32).collect());
        let codes =
            codes(&train(&fit("reward-hebb", &[("units", 3.0)], 1).with_labels(labels), &points), &points);
        codes.rows().into_iter().zip(&classes).filter(|(code, class)| winner(code) == **class).count() as f64
            / 3_000.0
    };
    assert!(accuracy(classes.clone()) > 0.98);
    assert!(accuracy((0..3_000).map(|row| row / 3 % 3).collect()) < 0.7);
}
