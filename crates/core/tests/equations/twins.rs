//! Equations against the shipped models, and the tuned evaluator against the plain one.

use antihebb_core::conformance::check_online;
use antihebb_core::models::{FoldiakParams, GhaParams, Schedule};
use antihebb_core::ndarray::s;
use antihebb_core::{Annotations, Cursor, Learner, Model, Online, Rate, Result, Seed, Training};
use proptest::prelude::*;
use proptest::sample::select;

use crate::{array, both, largest, seeded, shipped, uniform};

#[test]
fn foldiak_oja_and_sanger_agree_with_the_shipped_models() -> Result<()> {
    let samples = uniform((500, 37));
    let training = Training::new(2_000, Seed::new(4));
    let binary = samples.mapv(|x| f32::from(x > 0.5));
    let native = FoldiakParams::default().fit(binary.view(), &training)?.model;
    let own = shipped("foldiak-equations").fit(binary.view(), &training)?.model;
    for name in ["forward", "lateral", "thresholds"] {
        assert!(largest(&(array(&own, name) - array(&native, name))) < 1e-4, "{name}");
    }
    for (name, params) in [("oja-equations", GhaParams::oja()), ("gha-equations", GhaParams::default())] {
        let params = params.with_centre(false).with_schedule(Schedule::constant(Rate::new(0.002)?));
        let native = params.fit(samples.view(), &training)?.model;
        let own = shipped(name).fit(samples.view(), &training)?.model;
        assert!(largest(&(own.fields() - native.fields())) < 1e-5, "{name}");
    }
    Ok(())
}

#[test]
fn a_system_with_every_part_conforms_and_allocates_nothing_for_a_sample() {
    let text = r#"
        input = { start.m = 0, rate = "x - m - 0.1 * sum(b)", learn = "m += (x - m) / (n + 1)" }
        [layer]
        units = 19
        start.t = "uniform(0.1, 0.2)"
        settle = ["dv/dt = sum(q) - sum(w) - a - v", "5 * da/dt = -a"]
        spike = "v >= t"
        reset = ["v = 0", "a += 0.1"]
        learn = "t += 0.001 * (post - 1) * softmax(rank(v))"
        [weights]
        q = { from = "input", start = "normal(0, 1)", learn = "q += 0.01 * post * (pre - cumsum(post * q) / 50)", normalise = true }
        w = { from = "layer", start = 0.1, learn = "w += 0.01 * tanh(pre * post - 1)", min = 0, normalise = "sum" }
        b = { from = "layer", to = "input", start = 0, learn = "b += 0.001 * pre * (post - b)" }
        [solver]
        steps = 12
    "#;
    let [params, _] = both(text);
    let samples = uniform((100, 21));
    assert_eq!(check_online(&params, samples.view()), Ok(()));
    let mut model = params.build(21, Seed::new(1)).unwrap();
    let mut allocations = |rows| {
        allocation_counter::measure(|| assert!(model.learn(samples.slice(s![..rows, ..])).is_ok()))
            .count_total
    };
    allocations(1);
    assert_eq!(allocations(1), allocations(100));
}

/// Any expression of `leaves` that is finite, and continuous in them.
fn expression(leaves: &[&'static str]) -> BoxedStrategy<String> {
    let leaves = select([leaves, &["k", "0", "1", "0.3", "n"]].concat()).prop_map(String::from);
    let forms = vec![
        "(A + B)",
        "(A - B)",
        "(A + B - C)",
        "A * B",
        "A * B",
        "A * (B - C)",
        "A * (B - C)",
        "-A",
        "A / k",
        "A / (2 + abs(B))",
        "(A)^2",
        "tanh(A)",
        "sin(A)",
        "logistic(A)",
        "softplus(A)",
        "relu(A)",
        "sqrt(1 + abs(A))",
        "min(A, B)",
        "clip(A, -1, B)",
        "if(n < 1, A, B)",
        "if(t > 0.5, A, B)",
        "(t < 0.7) * A",
        "if(t > 2, log(-1) * A, B)",
    ];
    let grow = move |inner: BoxedStrategy<String>| {
        (select(forms.clone()), [inner.clone(), inner.clone(), inner])
            .prop_map(|(form, [a, b, c])| form.replace('A', &a).replace('B', &b).replace('C', &c))
    };
    leaves.prop_recursive(3, 16, 3, grow).boxed()
}

prop_compose! {
    fn system()(
        drive in expression(&["sum(q)", "sum(w)", "v", "t", "mean(v)", "softmax(sum(q))", "length(q)", "rank(t) / units"]),
        output in expression(&["v", "sum(w)", "sum(q)", "t", "max(v)", "cumsum(v) / units", "length(w)"]),
        threshold in expression(&["post", "t", "v", "sum(w)", "min(post)", "mean(x)"]),
        forward in expression(&["pre", "pre", "post", "post", "q", "q", "t", "x", "m", "back(q)", "sum(q)", "cumsum(post * q) / units"]),
        lateral in expression(&["pre", "pre", "post", "post", "w", "w", "t", "pre.t", "pre.v", "mean(pre)", "cumsum(w) / units"]),
        feedback in expression(&["pre", "post", "b", "t", "m", "sum(b)"]),
        operators in [select(vec!["+=", "-=", "=", "*="]), select(vec!["+=", "-=", "="])],
        limits in [0..5usize, 0..5],
        senders in select(vec!["others", "earlier", "all"]),
        units in 1..40,
    ) -> String {
        let limits = limits.map(|at| ["", "", ", min = -0.1, max = 0.2", ", min = 0.05, normalise = 'sum'", ", min = 0.01, normalise = true"][at]);
        format!(
            "parameters.k = 1.5\nsolver = {{ steps = 3, tolerance = 'none' }}\n\
             input = {{ start.m = 'normal(0, 1)', rate = 'x - 0.1 * sum(b)', learn = 'm += 0.1 * post' }}\n\
             [layer]\nunits = {units}\nstart = {{ t = 'uniform(0, 1)', s = 0 }}\nsettle = 'dv/dt = tanh({drive})'\n\
             rate = 'v'\noutput = 'relu(tanh({output}))'\nlearn = 's = {threshold}'\n[weights]\n\
             q = {{ from = 'input', start = 'normal(0, 0.3)', learn = 'q {} 0.1 * ({forward})'{} }}\n\
             w = {{ from = 'layer', senders = '{senders}', start = 'normal(0, 0.3)', learn = 'w {} ({lateral}) / 10'{} }}\n\
             b = {{ from = 'layer', to = 'input', start = 'normal(0, 0.3)', learn = 'b += 0.1 * ({feedback})' }}",
            operators[0], limits[0], operators[1], limits[1]
        )
    }
}

proptest! {
    #![proptest_config(seeded(2_000))]

    #[test]
    fn the_tuned_evaluator_agrees_with_a_walk_of_the_tree(text in system(), inputs in 1..40usize) {
        let samples = uniform((2, inputs));
        let [mut tuned, mut plain] = both(&text).map(|params| params.build(inputs, Seed::new(1)).unwrap());
        let codes = [&tuned, &plain].map(|model| model.encode(samples.view()).unwrap().codes);
        prop_assert!(largest(&(&codes[0] - &codes[1])) < 1e-4);
        for model in [&mut tuned, &mut plain] {
            model.learn(samples.view()).unwrap();
        }
        for ((name, own), (_, walked)) in tuned.state().arrays().zip(plain.state().arrays()) {
            prop_assert!(largest(&(&own - &walked)) <= 1e-4 * largest(&walked).max(1.0), "{name}: {own} {walked}");
        }
    }
}

prop_compose! {
    /// A system with any of time, batches, named expressions, noise, labels, masks and eligibility traces.
    fn later_system()(
        drive in expression(&["sum(q)", "sum(w)", "v", "t", "trace", "jitter", "E", "0.1 * solve(m, sum(q))"]),
        output in expression(&["v", "sum(q)", "t", "trace", "jitter", "uniform(0, t)", "index / units"]),
        trace in expression(&["post", "trace", "v", "jitter", "mean(last)"]),
        gate in expression(&["post", "label", "trace", "jitter", "normal(t, 0.1)"]),
        forward in expression(&["pre", "gate", "q", "e", "last", "back(q)", "pre.index / inputs", "uniform(0, 1)", "cumsum(post * q) / units"]),
        eligible in expression(&["pre", "post", "e", "q", "gate", "label"]),
        lateral in expression(&["pre", "post", "w", "m", "pre.gate", "pre.E", "normal(0, 1)"]),
        order in select(vec!["", "order = 'sequence'\nstate = ['trace', 'last', 'e']", "order = 'sequence'\nstate = []"]),
        batch in select(vec![1, 1, 2, 3, 70]),
        input_rate in select(vec!["x", "x - 0.1 * last", "x + normal(0, 0.1)"]),
        mask in select(vec!["1", "pre.E and not E", "uniform(0, 1) < 0.5", "abs(index - pre.index) < 3"]),
        operator in select(vec!["+=", "-=", "="]),
        limits in select(vec!["", "", ", min = -0.1, max = 0.2", ", min = 0.01, normalise = true"]),
        units in prop_oneof![4 => 1..20, 1 => 49..52],
    ) -> String {
        format!(
            "{order}\nbatch = {batch}\nparameters.k = 1.5\nsolver = {{ steps = 2, tolerance = 'none' }}\n\
             input = {{ start.last = 0, rate = '{input_rate}', learn = 'last = x' }}\n\
             [layer]\nunits = {units}\nstart = {{ t = 'uniform(0, 1)', trace = '0.1 * index / units' }}\n\
             define = ['E = index < 0.7 * units', 'jitter = normal(0, 0.3)', 'gate = tanh({gate})']\n\
             settle = 'dv/dt = tanh({drive}) - v'\nrate = 'v'\noutput = 'tanh({output})'\ncode = 'E'\n\
             learn = 'trace += 0.5 * (tanh({trace}) - trace)'\n[weights]\n\
             e = {{ from = 'input', start = 0, learn = 'e = tanh({eligible})' }}\n\
             q = {{ from = 'input', where = 'index + pre.index != 3', start = 'normal(0, 0.3)', learn = 'q {operator} 0.1 * ({forward})'{limits} }}\n\
             w = {{ from = 'layer', where = '{mask}', start = 'E * uniform(0, 0.3)', learn = 'w += ({lateral}) / 10'{limits} }}\n\
             m = {{ from = 'layer', senders = 'all', start = '(index == pre.index) + normal(0, 0.01)' }}"
        )
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_evaluators_agree_on_the_later_language_and_each_resumes_bit_for_bit(text in later_system(), inputs in 1..20usize) {
        // The sample's number would soon dwarf the weights.
        let text = text.replace("batch = 70\nparameters.k", "batch = 70\nparameters.n = 1\nparameters.k");
        let rows = if text.contains("batch = 70") { 72 } else { 4 };
        let samples = uniform((rows, inputs));
        let mut annotations = Annotations::of_groups(&Vec::from_iter((0..rows).map(|row| row / 3)));
        annotations.labels = (0..rows).map(|row| (row % 3) as f32).collect();
        let [tuned, plain] = both(&text).map(|params| {
            let mut model = params.build(inputs, Seed::new(1)).unwrap();
            let codes = model.encode_next(samples.view(), &annotations, &mut Cursor::default(), &|_| true).unwrap().codes;
            let mut resumed = model.clone();
            model.learn_annotated(samples.view(), &annotations).unwrap();
            for part in [0..2, 2..rows] {
                resumed = params.restore(&resumed.state()).unwrap();
                resumed.learn_annotated(samples.slice(s![part.clone(), ..]), &annotations.rows(part)).unwrap();
            }
            assert_eq!(resumed.state(), model.state());
            (codes, model.state())
        });
        prop_assert!(largest(&(&tuned.0 - &plain.0)) < 1e-4);
        for ((name, own), (_, walked)) in tuned.1.arrays().zip(plain.1.arrays()) {
            prop_assert!(largest(&(&own - &walked)) <= 2e-4 * largest(&walked).max(1.0), "{name}: {own} {walked}");
        }
    }
}
