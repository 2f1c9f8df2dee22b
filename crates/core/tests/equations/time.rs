//! Rules in time, against closed forms.

use antihebb_core::conformance::check_online;
use antihebb_core::models::EquationsParams;
use antihebb_core::ndarray::{Array2, Axis, array, concatenate, s};
use antihebb_core::{Annotations, Cursor, Error, Learner, Model, Online, Order, Seed, Training};

use crate::{array, both, largest, shipped, uniform};

/// `trace` is state and `count` is learned, by their rules alone.
const LEAKY: &str = r#"
    order = "sequence"
    weights.w = { from = "input", start = 1 }
    [layer]
    units = 1
    start = { trace = 8, count = 0 }
    define = "new = trace + 0.5 * (sum(w) - trace)"
    output = "new + 100 * count"
    learn = ["trace = new", "count += 1"]
"#;

#[test]
fn state_carries_in_encoding_and_starts_afresh_with_each_group_and_what_is_learned_does_neither() {
    let samples = array![[0.0], [0.0], [2.0], [0.0]];
    let groups = Annotations::of_groups(&[1, 1, 2, 2]);
    for params in both(LEAKY) {
        let mut model = params.build(1, Seed::new(1)).unwrap();
        assert_eq!(model.encode(samples.view()).unwrap().codes, array![[4.0], [2.0], [2.0], [1.0]]);
        model.learn_annotated(samples.view(), &groups).unwrap();
        assert_eq!((array(&model, "trace").sum(), array(&model, "count").sum()), (2.5, 4.0));
        let codes =
            model.encode_next(samples.view(), &groups, &mut Cursor::default(), &|_| true).unwrap().codes;
        assert_eq!(codes, array![[404.0], [402.0], [405.0], [402.5]]);
    }
}

#[test]
fn a_sequence_is_never_shuffled_and_each_pass_starts_afresh() {
    let samples = array![[0.0], [2.0], [16.0]];
    let [params, _] = both(LEAKY);
    let trace =
        |training: Training| array(&params.fit(samples.view(), &training).unwrap().model, "trace").sum();
    assert_eq!(
        [1, 2, 3, 4, 5].map(|seen| trace(Training::new(seen, Seed::new(seen)))),
        [4.0, 3.0, 9.5, 4.0, 3.0]
    );
    assert_ne!(trace(Training::new(30, Seed::new(1)).with_order(Order::Random)), 9.5);
    let in_blocks = params.fit(samples.view(), &Training::new(3, Seed::new(1)).with_blocks(1));
    assert!(in_blocks.unwrap_err().to_string().contains("cannot be shuffled"));
}

#[test]
fn a_layer_settles_on_from_the_last_row_and_counts_the_spikes_of_each() {
    let text = r#"
        order = "sequence"
        layer = { units = 1, settle = "dv/dt = sum(w)", spike = "v >= 1", reset = "v = 0" }
        weights.w = { from = "input", start = 1 }
        solver = { step = 0.25, steps = 3 }
    "#;
    for params in both(text) {
        let codes = params.build(1, Seed::new(1)).unwrap().encode(Array2::ones((5, 1)).view()).unwrap().codes;
        assert_eq!(codes.t(), array![[0.0, 1.0, 1.0, 1.0, 0.0]]);
    }
}

#[test]
fn encoding_in_pieces_gives_the_codes_of_the_whole() {
    let samples = uniform((600, 3));
    let noisy = LEAKY.replace("100 * count", "normal(0, 1)");
    for text in [noisy.clone(), noisy.replace("order = \"sequence\"", "")] {
        let model = EquationsParams::parse(&text).unwrap().build(3, Seed::new(1)).unwrap();
        let mut cursor = Cursor::default();
        let pieces = [0..1, 1..290, 290..600].map(|rows| {
            model
                .encode_next(samples.slice(s![rows, ..]), Annotations::NONE, &mut cursor, &|_| true)
                .unwrap()
                .codes
        });
        let joined = concatenate(Axis(0), &pieces.each_ref().map(|piece| piece.view())).unwrap();
        assert_eq!(joined, model.encode(samples.view()).unwrap().codes);
    }
}

#[test]
fn a_slow_variable_must_be_declared_as_state_or_not() {
    let slow = LEAKY.replace("count += 1", "count += (post - count) / 100");
    let error = EquationsParams::parse(&slow).unwrap_err().to_string();
    assert!(error.contains(r#"state = ["trace", "count"] if it is state, or state = ["trace"]"#), "{error}");
    for (state, second_code) in [("['trace']", 2.0), ("['trace', 'count']", 6.0)] {
        let model = EquationsParams::parse(&format!("state = {state}\n{slow}"))
            .unwrap()
            .build(1, Seed::new(1))
            .unwrap();
        assert_eq!(model.encode(Array2::zeros((2, 1)).view()).unwrap().codes[(1, 0)], second_code);
    }
    let cheats = LEAKY.replace("trace = new", "trace = label");
    assert!(EquationsParams::parse(&cheats).unwrap_err().to_string().contains("keep it out of the response"));
}

#[test]
fn a_late_reward_reaches_the_synapses_that_were_eligible_in_its_own_sequence() {
    let text = r#"
        order = "sequence"
        layer = { units = 1, output = "1 + 0 * sum(w)" }
        weights.e = { from = "input", start = 0, learn = "e = 0.5 * e + post * pre" }
        weights.w = { from = "input", start = 0, learn = "w += label * e" }
    "#;
    let samples = concatenate![Axis(0), Array2::<f32>::eye(3), Array2::zeros((1, 3))];
    let mut annotations = Annotations::of_groups(&[1, 2, 2, 2]);
    for params in both(text) {
        let mut model = params.build(3, Seed::new(1)).unwrap();
        annotations.labels.clear();
        assert_eq!(model.learn_annotated(samples.view(), &annotations), Err(Error::NoLabels));
        annotations.labels = vec![0.0, 0.0, 0.0, 4.0];
        model.learn_annotated(samples.view(), &annotations).unwrap();
        assert_eq!(model.fields(), array![[0.0, 2.0, 4.0]]);
    }
}

#[test]
fn two_rules_that_read_each_other_both_see_the_weights_from_before() {
    let text = r#"
        layer = { units = 2, output = "sum(a) + sum(b)" }
        weights.a = { from = "input", start = 1, learn = "a = b" }
        weights.b = { from = "input", start = 2, learn = "b = a" }
    "#;
    for params in both(text) {
        let model = params.fit(uniform((1, 3)).view(), &Training::new(3, Seed::new(1))).unwrap().model;
        assert_eq!((array(&model, "a").mean(), array(&model, "b").mean()), (Some(2.0), Some(1.0)));
    }
}

#[test]
fn solve_gives_the_rates_whose_sum_through_the_weights_is_the_drive() {
    let text = r#"
        layer = { units = 7, output = "solve(m, sum(w))" }
        weights.w = { from = "input", start = "normal(0, 1)" }
        weights.m = { from = "layer", senders = "all", start = "(index != pre.index) * normal(0, 1)" }
    "#;
    let samples = uniform((5, 4));
    for params in both(text) {
        let model = params.build(4, Seed::new(1)).unwrap();
        let lateral = array(&model, "m").into_shape_with_order((7, 7)).unwrap();
        let received = model.encode(samples.view()).unwrap().codes.dot(&lateral.t());
        assert!(largest(&(received - samples.dot(&model.fields().t()))) < 1e-4);
    }
    let [singular, _] = both(&text.replace("(index != pre.index) * normal(0, 1)", "1"));
    assert!(singular.build(4, Seed::new(1)).unwrap().encode(samples.view()).unwrap_err().is_divergence());
}

#[test]
fn the_rules_in_time_and_in_batches_conform() {
    for name in ["trace", "bio-sfa", "lpl", "kohonen", "ei-net"] {
        let params = shipped(name).with_units(10).unwrap();
        assert_eq!(check_online(&params, (uniform((130, 12)) * 2.0).view()), Ok(()), "{name}");
    }
}

#[test]
fn temporal_differences_learn_the_discounted_reward() {
    let text = r#"
        order = "sequence"
        layer = { units = 1, start.last = 0, output = "sum(w)", learn = "last = post" }
        weights.w = { from = "input", start = 0, learn = "w += 0.05 * (label + 0.9 * post - last) * e" }
        weights.e = { from = "input", start = 0, learn = "e = 0.9 * 0.8 * e + pre" }
    "#;
    // Four cues follow each other, and then a reward.
    let trial = concatenate![Axis(0), Array2::<f32>::eye(4), Array2::zeros((1, 4))];
    let rewards = Annotations { labels: vec![0.0, 0.0, 0.0, 0.0, 1.0], starts: Vec::new() };
    for params in both(text) {
        let fitted =
            params.fit_annotated(trial.view(), &rewards, &Training::new(2_000, Seed::new(1)), &|_| true);
        assert!(largest(&(fitted.unwrap().model.fields() - array![[0.729, 0.81, 0.9, 1.0]])) < 1e-4);
    }
}
