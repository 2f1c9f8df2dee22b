//! `metrics` and `inspect`.

use std::fs::File;

use antihebb_data::ndarray::Array2;
use antihebb_data::npy;
use serde_json::{Value, json};

use crate::Desk;

/// A desk with `code.csv`: 200 samples of three sparse units and a dead one, and their labels.
fn desk() -> Desk {
    let desk = Desk::new();
    let rate =
        |sample: usize, unit: usize| if sample % 3 == unit { 1.5 + (sample as f64).sin() } else { 0.0 };
    let rows = (0..200).map(|n| format!("{:?},{:?},{:?},0.0\n", rate(n, 0), rate(n, 1), rate(n, 2)));
    desk.write("code.csv", format!("a,b,c,<dead>\n{}", rows.collect::<String>()));
    desk.write("labels.txt", (0..200).map(|n| ["x\n", "y\n", "z\n"][n % 3]).collect::<String>());
    desk
}

fn measure(desk: &Desk, line: &str) -> Value {
    assert!(desk.run(&format!("metrics {line}")).out.to_lowercase().contains("samples"));
    desk.run(&format!("metrics {line} --json")).json()
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() <= tolerance, "{found} is not {expected}");
}

#[test]
fn every_measure_of_a_code_states_its_shape_and_names_the_dead_unit() {
    let desk = desk();
    for command in [
        "summary",
        "sparseness",
        "kurtosis",
        "dead",
        "correlation",
        "redundancy",
        "mi",
        "conditional",
        "dispersal",
        "template-match",
    ] {
        let answer = measure(&desk, &format!("{command} code.csv"));
        assert_eq!((&answer["samples"], &answer["units"]), (&json!(200), &json!(4)));
        assert!(answer["warnings"][0].as_str().unwrap().contains("<dead>"), "{command}");
    }
    let sparseness = measure(&desk, "sparseness code.csv");
    assert_eq!(
        (&sparseness["population"]["mean"], &sparseness["lifetime"]["silent"]),
        (&json!(1.0), &json!(1))
    );
    assert_near(&measure(&desk, "redundancy code.csv")["entropy"], 3f64.log2(), 1e-3);
    // Two of three exclusive units share ln 3 − (4/3) ln 2 nats, and each has all its entropy from the label.
    assert_near(&measure(&desk, "mi code.csv --matrix mi.npy")["mean"], 0.1744, 0.01);
    assert_eq!(desk.run("inspect mi.npy --json").json()["shape"], json!([4, 4]));
    let labelled = measure(&desk, "mi code.csv --labels labels.txt --bits --shuffle");
    assert_near(&labelled["mean"], 0.918, 0.02);
    assert_near(&labelled["shuffled_mean"], 0.0, 0.08);
}

#[test]
fn lda_tests_or_cross_validates_and_tells_of_unseen_labels() {
    let desk = desk();
    let validated = measure(&desk, "lda --train code.csv --train-labels labels.txt");
    assert!(validated["accuracy"].as_f64().unwrap() > 0.9 && validated["classes"] == json!(["x", "y", "z"]));
    desk.write("test.csv", "2.5,0,0,0\n0,nan,0,0\n0,2.5,0,0\n");
    desk.write("test.txt", "x\ny\nnew\n");
    let call = "lda --train code.csv --train-labels labels.txt --test test.csv --test-labels test.txt";
    desk.refuses(1, &format!("metrics {call}"), &["test.csv", "row 2", "--drop-invalid"]);
    let tested = measure(&desk, &format!("{call} --drop-invalid"));
    assert_eq!((&tested["accuracy"], &tested["predictions"]), (&json!(0.5), &json!(["x", "y"])));
    assert!(tested["warnings"].to_string().contains("new"));
}

#[test]
fn fields_are_fitted_from_on_and_off_halves_and_a_blank_one_is_null() {
    let desk = desk();
    let gabor = |pixel: usize| {
        let x = (pixel % 12) as f32 - 5.5;
        let y = (pixel / 12) as f32 - 5.5;
        (-(x * x + y * y) / 10.0).exp() * (std::f32::consts::TAU * 0.25 * y).cos()
    };
    let split = |(row, input): (usize, usize)| {
        (gabor(input % 144) * [1.0, -1.0][input / 144] * [1.0, 0.0][row]).max(0.0)
    };
    npy::write(&desk.path("w.npy"), Array2::from_shape_fn((2, 288), split).view().into_dyn()).unwrap();
    desk.refuses(1, "metrics gabor w.npy", &["--on-off"]);
    let fits = &measure(&desk, "gabor w.npy --shape 12x12 --on-off")["fits"];
    assert_near(&fits[0]["frequency"], 0.25, 1e-4);
    assert_near(&fits[0]["orientation"], std::f64::consts::FRAC_PI_2, 1e-4);
    assert_eq!(fits[1].get("ssd"), Some(&Value::Null));
    assert_eq!(measure(&desk, "geometry w.npy --on-off")["live"], 1);
    assert_near(&measure(&desk, "subspace w.npy w.npy")["overlap"], 1.0, 1e-9);
    assert_eq!(measure(&desk, "cloud-distance w.npy w.npy")["distance"], 0.0);

    let both = measure(&desk, "summary code.csv w.npy --fields w.npy --on-off --report");
    assert_eq!(both["files"][1]["units"], 288);
    let page = String::from_utf8(desk.read("metrics.html")).unwrap();
    assert!(page.contains("&lt;dead&gt;") && page.contains("Their fits"));
    desk.refuses(2, "metrics summary --report code.csv w.npy", &[".html"]);
}

#[test]
fn standard_input_is_a_file_like_any_other() {
    let desk = desk();
    let piped = desk
        .command("metrics sparseness - --json")
        .stdin(File::open(desk.path("code.csv")).unwrap())
        .output();
    assert_eq!(
        serde_json::from_slice::<Value>(&piped.unwrap().stdout).unwrap(),
        measure(&desk, "sparseness code.csv")
    );
    assert_eq!(desk.run("inspect code.csv:b --json").json()["names"], json!(["b"]));
}
