//! Each mistake is shown at its place, and none is a panic.

use antihebb_core::models::EquationsParams;
use antihebb_core::ndarray::{Array2, array};
use antihebb_core::{Error, Learner, Model, Online, Seed, Training};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::{both, seeded, uniform};

const GOOD: &str = r#"[parameters]
beta = 0.02
"γ" = 0.02

[layer]
start = { t = "1" }
settle = "dv/dt = sum(q) + sum(w) - t - v"
rate = "v"
output = "v > 0.5"
learn = ["t += γ * post"]

[weights.q]
from = "input"
start = "uniform(0, 0.22)"
learn = """
q += beta * post \
     * (pre - q)"""

[weights.w]
from = "layer"
start = 0
max = 0
"#;

#[test]
fn the_error_points_at_the_line_and_the_symbol() {
    // In each change, `§` stands before and after what must be marked.
    let cases = [
        ("beta * post", "§betta§ * post", "Did you mean `beta`?"),
        ("(pre - q)", "(§pree§ - q)", "Did you mean `pre`?"),
        ("γ * post", "γ * §Post§", "Did you mean `post`?"),
        ("v > 0.5", "§tan§(v)", "Did you mean `tanh`?"),
        ("sum(w)", "sum(§ww§)", "Did you mean `w`?"),
        ("output =", "§ouput§ =", "Did you mean `output`?"),
        ("[layer]", "[§layers§]", "Did you mean `layer`?"),
        ("\"input\"", "§\"inputs\"§", "Did you mean `input`?"),
        ("t += γ", "§tt§ += γ", "Did you mean `t`?"),
        ("uniform", "§unifrom§", "Did you mean `uniform`?"),
        ("γ * post", "γ * §pre§", "only the rule of weights has"),
        ("v > 0.5", "§q§ * v", "write `sum(q)`"),
        ("v > 0.5", "§post§", "only a `learn` rule has"),
        ("(pre - q)", "(pre - §w§)", "weights of its shape"),
        ("v > 0.5", "v §*§ x", "do not fit together"),
        ("v > 0.5", "§back§(q)", "do not fit together"),
        ("max = 0", "learn = 'w += pre §*§ x'", "do not fit together"),
        ("(pre - q)", "§mean§(q)", "each synapse"),
        ("v > 0.5", "§rank§(beta)", "one number"),
        ("v > 0.5", "§sum§(v)", "`total(...)`"),
        ("v > 0.5", "§clip§(v, 1)", "three arguments, not 2"),
        ("v > 0.5", "§beta§(v)", "write `beta * (...)`"),
        ("v > 0.5", "0 < v §<§ 1", "do not chain"),
        ("v > 0.5", "2§v§", "an operator"),
        ("v > 0.5", "v §=§ 0.5", "`==`"),
        ("v > 0.5", "§(§v > 0.5", "never closed"),
        ("v > 0.5", "v >§§", "ends where"),
        ("v > 0.5", "v §−§ 1", "write `-`"),
        ("v > 0.5", "v§²§", "write `^2`"),
        ("v > 0.5", "v > §1e99§", "single precision"),
        ("v > 0.5", "if v §1§ else 0", "`then`"),
        ("dv/dt =", "§v§ =", "`dv/dt = ...`"),
        ("q += beta", "§w§ += beta", "belongs to `q`"),
        ("t += γ", "§beta§ += γ", "cannot learn"),
        ("\"t += γ * post\"", "\"t += 1\", \"§t§ -= 1\"", "two rules"),
        ("rate = \"v\"", "rate = \"§sum§(w)\"", "let the layer settle"),
        ("rate = \"v\"", "reset = \"§v§ = 0\"", "when to reset"),
        ("{ t = ", "{ §beta§ = 1, t = ", "defined twice"),
        ("beta = 0.02", "§units§ = 3", "[layer]"),
        ("beta = 0.02", "beta = §\"0.02\"§", "without quotes"),
        ("beta = 0.02", "beta = §nan§", "finite"),
        ("max = 0", "max = '§t§'", "only parameters"),
        ("max = 0", "min = 1\nmax = §0§", "below `min`"),
        ("0, 0.22", "0, 1 §/§ 0", "this is inf"),
        ("[weights.w]\nfrom = \"layer\"", "§[weights.w]§", "come from"),
        ("max = 0", "§start§ = 1", "not TOML"),
        ("rate = \"v\"", "rate = 'a'\ndefine = ['a = b + v', 'b = 2 * §a§']", "defined by itself"),
        ("rate = \"v\"", "rate = 'a'\ndefine = 'a = §post§'", "`a` is used outside a rule"),
        ("rate = \"v\"", "rate = 'v'\ndefine = 'unused = §bta§'", "Did you mean `beta`?"),
        ("rate = \"v\"", "rate = 'v'\ndefine = 'a §+=§ 1'", "a name and its value"),
        ("rate = \"v\"", "rate = 'v'\ncode = '§t§ > 0'", "have no rule"),
        ("rate = \"v\"", "rate = 'v'\ncode = 'index §<§ 0'", "no unit is in the code"),
        ("v > 0.5", "v > §label§", "only a `learn` rule has `label`"),
        ("v > 0.5", "v > §normal§(1)", "`normal(mean, deviation)`"),
        ("v > 0.5", "§solve§(w, v)", "senders = \"all\""),
        ("max = 0", "where = '§post§ > 0'", "only parameters, `index`"),
        ("max = 0", "where = '§log§(index)'", "this is -inf"),
        ("max = 0", "max = '§index§'", "one number for all"),
        ("[parameters]", "order = §'sequense'§\n[parameters]", "Did you mean `sequence`?"),
        ("[parameters]", "tune = [§'bta'§]\n[parameters]", "Did you mean `beta`?"),
        ("[parameters]", "batch = §0.5§\n[parameters]", "whole number"),
        ("[parameters]", "state = §['t']§\n[parameters]", "add order"),
        ("[parameters]", "order = 'sequence'\nstate = [§'q'§]\n[parameters]", "Choose from: t"),
        ("[parameters]", "format = §2§\nnovelty = 1\n[parameters]", "upgrade"),
        ("v > 0.5", &format!("{}§v§{}", "(".repeat(32), ")".repeat(32)), "nested over 32"),
    ];
    for (old, new, words) in cases {
        let marked = GOOD.replacen(old, new, 1);
        let [before, symbol, _] = marked.split('§').collect::<Vec<_>>()[..] else { panic!("{new}") };
        let text = marked.replace('§', "").replace('\n', "\r\n");
        let built = EquationsParams::parse(&text).and_then(|params| params.build(3, Seed::new(1)));
        let Err(Error::Equations { line, column, problem, excerpt, .. }) = built else {
            panic!("{new} passes")
        };
        let place = (before.split('\n').count(), before.rsplit('\n').next().unwrap().chars().count() + 1);
        assert!(problem.contains(words) && (line, column) == place, "{new}: {line}, {column}: {problem}");
        let mark = format!("\n {}{}", " ".repeat(column), "^".repeat(symbol.chars().count().max(1)));
        assert!(excerpt.ends_with(&mark), "{excerpt}");
    }
}

#[test]
fn the_longest_equations_run_and_longer_ones_are_refused() {
    for link in ["+q", "*q", "-pre*post", "*(q+pre)"] {
        let rule = |count| GOOD.replace("(pre - q)", &format!("q{}", link.repeat(count)));
        for params in both(&rule(970 / link.len())) {
            params.fit(Array2::zeros((1, 3)).view(), &Training::new(2, Seed::new(1))).unwrap();
        }
        assert!(EquationsParams::parse(&rule(500)).unwrap_err().to_string().contains("1000 characters"));
    }
    assert!(EquationsParams::parse(&GOOD.repeat(300)).unwrap_err().to_string().contains("64 KiB"));
}

#[test]
fn named_expressions_that_multiply_or_nest_without_end_are_refused() {
    let chain = |link: &str| {
        let links = Vec::from_iter(
            (1..60).map(|at| format!("'d{at} = {}'", link.replace('D', &format!("d{}", at - 1)))),
        );
        GOOD.replace("rate = \"v\"", &format!("rate = 'd59'\ndefine = ['d0 = v', {}]", links.join(", ")))
    };
    assert!(EquationsParams::parse(&chain("D + 1")).is_ok());
    for link in ["D + D", "uniform(D, 1)", &format!("D{}", "+1".repeat(400))] {
        assert!(EquationsParams::parse(&chain(link)).unwrap_err().to_string().contains("too long"), "{link}");
    }
}

#[test]
fn divergence_names_the_variable_and_the_sample_and_nothing_hides_it() {
    let cases = [
        ("γ * post", "1 / (n - 3)", "t", 3),
        ("(pre - q)", "(pre - q) + log(2 - n) * pre", "q", 2),
        ("max = 0", "max = 0\nlearn = 'w += 1e-3 * (pre * post + 1 / (n - 4))'", "w", 4),
        ("max = 0", "min = 0\nlearn = 'w = 1e-3 * sqrt(0.5 - n + 0 * w)'", "w", 1),
        ("- t - v", "- t + 9 * v", "v", 0),
        ("v > 0.5", "max(sqrt(1 - n), 0) > 0 or 1", "output", 2),
        ("v > 0.5", "rank(if(log(-t), 1, 0))", "output", 0),
    ];
    for (old, new, name, number) in cases {
        for params in both(&GOOD.replacen(old, new, 1)) {
            let error = params.build(3, Seed::new(1)).unwrap().learn(uniform((9, 3)).view()).unwrap_err();
            assert!(
                error.is_divergence()
                    && error.to_string().starts_with(&format!("`{name}` diverged at sample {number} ")),
                "{new}: {error}"
            );
        }
    }
    for params in both("layer.output = 'logistic(sum(q))'\nweights.q = { from = 'input', start = 10 }") {
        let error = params.build(1, Seed::new(1)).unwrap().encode(array![[1.0], [1e38]].view()).unwrap_err();
        assert!(error.to_string().starts_with("`sum(q)` diverged at sample 1 "), "{error}");
    }
    // The synapse from a unit to itself does not exist.
    for params in both(&GOOD.replace("max = 0", "learn = 'w = 0.01 / (pre.index - index)'")) {
        params.build(3, Seed::new(1)).unwrap().learn(uniform((2, 3)).view()).unwrap();
    }
}

proptest! {
    #![proptest_config(seeded(20_000))]

    #[test]
    fn a_damaged_file_is_an_error_or_a_model(
        text in select(Vec::from_iter(EquationsParams::library().map(|(_, text)| text).chain([GOOD; 5]))),
        edits in prop::collection::vec(
            (any::<Index>(), 0..4usize, "[-+*/^()<>=,.!\"'\\[\\]{}\n\\\\ 0-9a-zé²\u{1}]{0,2}| if | then |sum\\(w\\)|pre|post|\\\\u0020|\\PC"),
            1..3,
        ),
    ) {
        let mut text: Vec<_> = text[text.find('[').unwrap()..].chars().collect();
        for (place, length, new) in edits {
            let at = place.index(text.len() - 3);
            text.splice(at..at + length, new.chars());
        }
        let fitted = EquationsParams::parse(&String::from_iter(text))
            .and_then(|params| params.with_units(2)?.fit(uniform((2, 3)).view(), &Training::new(2, Seed::new(1))));
        match fitted {
            Ok(fitted) => prop_assert!(fitted.model.fields().iter().all(|weight| weight.is_finite())),
            Err(error) => prop_assert!(error.is_divergence() || matches!(error, Error::Equations { .. }), "{error}"),
        }
    }
}
