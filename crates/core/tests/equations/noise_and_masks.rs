//! Noise, masks, and the units that are the code.

use antihebb_core::ndarray::{Array2, Axis, array, s};
use antihebb_core::{Learner, Model, Online, Seed, Training};

use crate::{array, both, largest, uniform};

fn noise(layer: &str, seed: u64) -> Array2<f32> {
    let [params, _] =
        both(&format!("weights.w = {{ from = 'input', start = 0 }}\n[layer]\nunits = 20\n{layer}"));
    params.build(1, Seed::new(seed)).unwrap().encode(Array2::zeros((5000, 1)).view()).unwrap().codes
}

#[test]
fn noise_has_its_moments_and_differs_by_sample_unit_call_and_seed() {
    for (call, mean, variance, kurtosis) in
        [("uniform(1, 4)", 2.5, 0.75, 1.8), ("normal(-1, 2)", -1.0, 4.0, 3.0)]
    {
        let standard = (noise(&format!("output = '{call}'"), 1) - mean) / f32::sqrt(variance);
        let moments = [1, 2, 4].map(|power| standard.powi(power).mean().unwrap());
        assert!(
            moments[0].abs() < 0.01
                && (moments[1] - 1.0).abs() < 0.015
                && (moments[2] - kurtosis).abs() < 0.1,
            "{moments:?}"
        );
        let between_units = standard.t().dot(&standard) / 5000.0 - Array2::<f32>::eye(20);
        let between_samples = (&standard.slice(s![1.., ..]) * &standard.slice(s![..-1, ..])).mean().unwrap();
        assert!(largest(&between_units) < 0.07 && between_samples.abs() < 0.01);
    }
    let two_calls = noise("output = 'normal(0, 1) - normal(0, 1)'", 1);
    assert!((two_calls.var(0.0) - 2.0).abs() < 0.03);
    assert_eq!(largest(&noise("define = 'z = normal(0, 1)'\noutput = 'z - z'", 1)), 0.0);
    let of_seeds = [1, 2].map(|seed| noise("output = 'normal(0, 1)'", seed));
    assert!((&of_seeds[0] * &of_seeds[1]).mean().unwrap().abs() < 0.01);
}

#[test]
fn spiking_units_draw_anew_at_each_step() {
    let counts = noise("settle = 'dv/dt = 0'\nspike = 'uniform(0, 1) < 0.2'", 1);
    // The binomial distribution of 50 steps.
    assert!((counts.mean().unwrap() - 10.0).abs() < 0.05 && (counts.var(0.0) - 8.0).abs() < 0.15);
}

#[test]
fn a_mask_holds_from_the_start_in_learning_and_for_weights_that_are_set() {
    // A group of units may be a named expression, or a variable that has no rule.
    for group in ["define = 'E = index < 2'", "start.E = 'index < 2'"] {
        let text = format!(
            "weights.q = {{ from = 'input', where = 'pre.index <= index', start = '1 + index + 10 * pre.index' }}\n\
             weights.w = {{ from = 'layer', where = 'pre.E and not E', start = 1, learn = 'w += 1 / pre.E' }}\n\
             [layer]\nunits = 3\n{group}\nrate = 'sum(q)'\noutput = 'sum(q) + sum(w)'\ncode = 'index != 1'"
        );
        for params in both(&text) {
            let mut model =
                params.fit(uniform((2, 2)).view(), &Training::new(2, Seed::new(1))).unwrap().model;
            let to_the_last = array![[0.0, 0.0, 0.0], [0.0, 0.0, 0.0], [1.0, 1.0, 0.0]];
            assert_eq!(array(&model, "w"), (&to_the_last * 3.0).into_dyn());
            assert_eq!(model.fields(), array![[1.0, 0.0], [3.0, 13.0]]);
            assert_eq!(
                model.encode(array![[1.0, 1.0]].view()).unwrap().codes,
                array![[1.0, 16.0 + 3.0 * (1.0 + 14.0)]]
            );
            assert_eq!(model.populations(), [("E".into(), vec![0, 1])]);
            model.set_state(&model.state().with("w", &Array2::ones((3, 3)))).unwrap();
            assert_eq!(array(&model, "w"), to_the_last.into_dyn());
        }
    }
}

#[test]
fn a_random_mask_has_its_density_and_comes_back_with_the_model() {
    let [params, _] = both(
        "layer = { units = 50, output = 'sum(w)' }\n\
         weights.w = { from = 'input', where = 'uniform(0, 1) < 0.3', start = 1, learn = 'w += 1' }",
    );
    let model = params.build(100, Seed::new(7)).unwrap();
    assert!(
        (model.fields().mean().unwrap() - 0.3).abs() < 0.02
            && model.fields().var_axis(Axis(0), 0.0).sum() > 15.0
    );
    let mut restored = params.restore(&model.state()).unwrap();
    restored.learn(uniform((1, 100)).view()).unwrap();
    assert_eq!(restored.fields(), model.fields() * 2.0);
}
