//! What each part of the language means, against values that were worked out by hand or in a plain loop.

use antihebb_core::ndarray::{Array1, Array2, Ix2, array, aview1};
use antihebb_core::{Learner, Model, Online, Seed, State};

use crate::{array, both, largest, uniform};

#[test]
fn operators_and_functions() {
    // `u` is -1, 2, 0.5 and 2.
    let cases: &[(&str, [f32; 4])] = &[
        ("1 + 2 * u - 6 / 3 / 2", [-2.0, 4.0, 1.0, 4.0]),
        ("-u^2 + 2^3^0 + 2**-1", [1.5, -1.5, 2.25, -1.5]),
        ("1 - u - -u * +2", [0.0, 3.0, 1.5, 3.0]),
        ("u > 0 and not u == 2 or u <= -1", [1.0, 0.0, 1.0, 0.0]),
        ("(u >= 0.5) + (u < .5) * 1e1 + (u != 2.) * 1E+2", [110.0, 1.0, 101.0, 1.0]),
        ("if (u < 0) or u > 1 then 7 else if u > 9 then 8 else u + 1", [7.0, 7.0, 1.5, 7.0]),
        ("if(u > 0, log(u), 0) + 1", [1.0, 1.693147, 0.306853, 1.693147]),
        ("abs(u) + sign(u) * 10 + floor(u) * 100", [-109.0, 212.0, 10.5, 212.0]),
        ("sqrt(relu(u)) + pow(u, 3)", [-1.0, 9.414214, 0.832107, 9.414214]),
        ("exp(u) + tanh(u)", [-0.393715, 8.353084, 2.110838, 8.353084]),
        ("sin(pi * u) + 2 * cos(pi * u)", [-2.0, 2.0, 1.0, 2.0]),
        ("logistic(u) + 10 * softplus(u)", [3.401558, 22.150077, 10.363229, 22.150077]),
        ("min(u, 1) + 10 * max(u, 1) + 100 * clip(u, 0, 1)", [9.0, 121.0, 60.5, 121.0]),
        ("u - mean(u) + total(u) * max(u) / min(u)", [-8.875, -5.875, -7.375, -5.875]),
        ("softmax(u + 500)", [0.021904, 0.439964, 0.098169, 0.439964]),
        ("rank(u) + 10 * cumsum(u)", [-7.0, 10.0, 17.0, 36.0]),
        ("index + 10 * units + 100 * inputs + n + mean(x) + length(w)", [249.5, 251.5, 251.0, 253.5]),
    ];
    let state = State::new(2, 7).with("w", &array![[-1.0, 0.0], [2.0, 0.0], [0.5, 0.0], [2.0, 0.0]]);
    for (output, expected) in cases {
        let words = output.split_inclusive(|c: char| !c.is_alphabetic());
        let is_u = |word: &str| word.trim_end_matches(|c: char| !c.is_alphabetic()) == "u";
        let output: String =
            words.map(|word| if is_u(word) { word.replace('u', "sum(w)") } else { word.into() }).collect();
        for params in both(&format!(
            "layer = {{ units = 4, output = '{output}' }}\nweights.w = {{ from = 'input', start = 0 }}"
        )) {
            let codes = params.restore(&state).unwrap().encode(array![[1.0, 2.0]].view()).unwrap().codes;
            assert!(largest(&(&codes - &aview1(expected))) < 1e-5, "{output}: {codes}");
        }
    }
}

#[test]
fn all_rules_see_old_values_and_weights_have_a_row_for_each_unit() {
    let text = r#"
        [input]
        start = { m = 1 }
        rate = "x - m"
        learn = "m += post"
        [layer]
        units = 2
        start = { t = 1, s = 5 }
        rate = "sum(q)"
        output = "sum(q) + sum(w)"
        learn = ["t = s * post", "s /= t"]
        [weights]
        q = { from = "input", start = 0, learn = "q += t * post * pre + pre.m", max = 20 }
        w = { from = "layer", start = 0, learn = "w = 100 * t + 10 * pre.t + pre" }
        b = { from = "layer", to = "input", start = 0, learn = "b -= pre * post * x", normalise = "sum" }
    "#;
    let state = State::new(3, 0)
        .with("m", &[1.0; 3])
        .with("t", &[1.0, 2.0])
        .with("s", &[5.0, 6.0])
        .with("q", &array![[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]])
        .with("w", &array![[0.0, 0.0], [1.0, 0.0]])
        .with("b", &Array2::zeros((2, 3)));
    for params in both(text) {
        let mut model = params.restore(&state).unwrap();
        // The input's rate is 1, 3 and 0, and the output 1 and 4.
        model.learn(array![[2.0, 4.0, 1.0]].view()).unwrap();
        let stored = |name| Vec::from_iter(array(&model, name));
        assert_eq!(
            [stored("m"), stored("t"), stored("s")],
            [vec![2.0, 4.0, 1.0], vec![5.0, 24.0], vec![5.0, 3.0]]
        );
        assert_eq!(stored("q"), [3.0, 4.0, 1.0, 9.0, 20.0, 1.0]);
        assert_eq!(stored("w"), [0.0, 124.0, 211.0, 0.0]);
        assert!(
            largest(&(aview1(&stored("b")).to_owned() * 7.0 + array![1.0, 6.0, 0.0, 1.0, 6.0, 0.0])) < 1e-5
        );
    }
}

#[test]
fn starts_have_their_distributions_limits_and_gaps() {
    let text = r#"
        parameters.spread = 4
        layer = { units = 200, output = "sum(a)", start.t = "uniform(2, 3)" }
        [weights]
        a = { from = "input", start = "normal(1, spread / sqrt(inputs))" }
        b = { from = "input", start = "uniform(-1, 1)", min = 0 }
        c = { from = "layer", senders = "earlier", start = 5, start_length = 2 }
        d = { from = "layer", senders = "all", start = 5, normalise = "sum" }
    "#;
    let model = both(text)[0].build(64, Seed::new(1)).unwrap();
    let [a, b, c, d, t] = ["a", "b", "c", "d", "t"].map(|name| array(&model, name));
    assert!((a.mean().unwrap() - 1.0).abs() < 0.02 && (a.std(0.0) - 0.5).abs() < 0.02);
    assert!((b.mean().unwrap() - 0.25).abs() < 0.02 && t.iter().all(|t| (2.0..3.0).contains(t)));
    let earlier =
        Array2::from_shape_fn(
            (200, 200),
            |(unit, sender)| if sender < unit { 2.0 / (unit as f32).sqrt() } else { 0.0 },
        );
    assert!(largest(&(c - earlier)) < 1e-5 && largest(&(d - 0.005)) < 1e-7);
}

#[test]
fn each_method_settles_as_its_closed_form_says() {
    let z = -0.25f32;
    let factors = [
        ("euler", 1.0 + z),
        ("exponential_euler", z.exp()),
        ("rk4", 1.0 + z + z * z / 2.0 + z.powi(3) / 6.0 + z.powi(4) / 24.0),
    ];
    for (method, factor) in factors {
        let text = format!(
            "parameters.tau = 2\nlayer = {{ units = 1, settle = 'tau * du/dt = sum(w) - u' }}\n\
             weights.w = {{ from = 'input', start = 3 }}\nsolver = {{ method = '{method}', step = 0.5, steps = 4, tolerance = 'none' }}"
        );
        for params in both(&text) {
            let codes = params.build(1, Seed::new(1)).unwrap().encode(array![[1.0]].view()).unwrap().codes;
            assert!((codes[(0, 0)] - 3.0 * (1.0 - factor.powi(4))).abs() < 1e-6, "{method}");
        }
    }
}

#[test]
fn feedback_settles_at_the_ridge_solution() {
    for sent in ["back(w)", "sum(b)"] {
        let text = format!(
            "input.rate = 'x - {sent}'\nlayer = {{ units = 3, settle = 'dv/dt = sum(w) - 0.5 * v' }}\nsolver.tolerance = 1e-5\n\
             weights.w = {{ from = 'input', start = 0 }}\nweights.b = {{ from = 'layer', to = 'input', start = 0 }}"
        );
        let w = uniform((3, 5));
        let x = uniform((4, 5)) + 0.5;
        for params in both(&text) {
            let encoded = params
                .restore(&State::new(5, 0).with("w", &w).with("b", &w))
                .unwrap()
                .encode(x.view())
                .unwrap();
            let gram = w.dot(&w.t()) + Array2::<f32>::eye(3) * 0.5;
            assert!(
                largest(&(encoded.codes.dot(&gram) - x.dot(&w.t()))) < 1e-4
                    && encoded.convergence.unconverged == 0
            );
        }
    }
}

/// The response of Zylberberg, Murphy and DeWeese (2011).
#[test]
fn spikes_are_counted_and_reset_as_in_a_plain_loop() {
    let text = r#"
        layer = { units = 20, settle = "dv/dt = sum(q) - sum(w) - v", spike = "v >= 0.4", reset = "v = 0" }
        weights.q = { from = "input", start = "normal(0, 1)" }
        weights.w = { from = "layer", start = "uniform(0, 1)" }
    "#;
    for params in both(text) {
        let model = params.build(9, Seed::new(2)).unwrap();
        let samples = uniform((10, 9));
        let codes = model.encode(samples.view()).unwrap().codes;
        let w = array(&model, "w").into_dimensionality::<Ix2>().unwrap();
        for (drive, code) in samples.dot(&model.fields().t()).outer_iter().zip(codes.outer_iter()) {
            let [mut v, mut spikes, mut counts] = [(); 3].map(|()| Array1::<f32>::zeros(20));
            for _ in 0..50 {
                v = 0.9 * v + 0.1 * (&drive - &w.dot(&spikes));
                spikes = v.mapv(|v| f32::from(v >= 0.4));
                v = v * (1.0 - &spikes);
                counts += &spikes;
            }
            assert_eq!(code, counts);
        }
        assert!(codes.sum() > 100.0);
    }
}
