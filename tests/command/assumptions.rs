//! Ordinary inputs that would give a wrong number if they were taken at face value.

use antihebb_data::ndarray::{Array2, s};
use antihebb_data::npy;

use crate::Desk;

/// Uniform on 0 to 1.
fn noise(row: usize, column: usize) -> f32 {
    ((row as f64 * 12.9898 + column as f64 * 78.233 + 1.0).sin() * 43758.5453).rem_euclid(1.0) as f32
}

impl Desk {
    fn write_table(&self, name: &str, header: &str, row: impl Fn(usize) -> String) {
        self.write(name, (0..200).fold(format!("{header}\n"), |text, n| text + &row(n) + "\n"));
    }

    fn write_array(&self, name: &str, array: &Array2<f32>) {
        npy::write(&self.path(name), array.view().into_dyn()).unwrap();
    }
}

#[test]
fn labels_never_reach_the_features() {
    let desk = Desk::new();
    desk.write_table("t.csv", "a,odour,b", |n| {
        format!("{},{},{}", noise(n, 0), 22.5 * (n % 2) as f32, noise(n, 1))
    });
    for column in ["odour", "2"] {
        let said = desk.run(&format!("metrics lda --train t.csv --train-labels t.csv:{column} --json"));
        assert!(
            said.json()["accuracy"].as_f64().unwrap() < 0.62
                && said.json()["units"] == 2
                && said.err.is_empty()
        );
    }
    desk.write_table("y.csv", "kind", |n| ["x", "y"][n % 2].into());
    assert!(desk.run("metrics mi t.csv --labels y.csv").err.contains("\"odour\" equals the labels"));
}

#[test]
fn columns_are_matched_by_name_in_a_test_set_and_in_encode() {
    let desk = Desk::new();
    let cells = |n: usize| [noise(n, 0) + (n % 2) as f32, noise(n, 1) - (n % 2) as f32];
    desk.write_table("train.csv", "a,b,label", |n| format!("{},{},{}", cells(n)[0], cells(n)[1], n % 2));
    desk.write_table("test.csv", "label,b,a", |n| format!("{},{},{}", n % 2, cells(n)[1], cells(n)[0]));
    desk.write_table("other.csv", "a,c", |n| format!("{},{}", cells(n)[0], cells(n)[1]));
    let line = "metrics lda --train train.csv --train-labels train.csv:label --test-labels test.csv:label --json --test";
    assert_eq!(desk.run(&format!("{line} test.csv")).json()["accuracy"], 1.0);
    desk.refuses(1, &format!("{line} other.csv"), &["\"b\"", "--by-position"]);
    desk.run("train gha --input train.csv --units 1 --samples 2000 --out m");
    for (file, flag) in [("train", ""), ("test", ""), ("other", "--by-position")] {
        desk.run(&format!("encode m {file}.csv --out {file}.npy {flag}"));
        assert!(desk.read("train.npy") == desk.read(&format!("{file}.npy")));
    }
    desk.refuses(1, "encode m other.csv --out no.npy", &["--by-position"]);
}

#[test]
fn ids_are_found_beside_the_units_or_the_labels_however_they_are_stored() {
    let desk = Desk::new();
    // Twenty trials of ten rows each, which take turns.
    let cells = |n: usize| {
        Vec::from_iter((0..30).map(|unit| (noise(n % 20, unit) + noise(n + 20, unit)).to_string())).join(",")
    };
    let names = Vec::from_iter((0..30).map(|unit| format!("cell{unit}"))).join(",");
    desk.write_table("all.csv", &format!("trial,label,{names}"), |n| {
        format!("{},{},{}", n % 20, n % 2, cells(n))
    });
    desk.write_table("cells.csv", &names, cells);
    desk.write_table("trials.csv", "trial,label", |n| format!("{},{}", n % 20, n % 2));
    desk.write_table("words.csv", "animal,label", |n| format!("m{},{}", n % 20, ["left", "right"][n % 2]));
    let table = String::from_utf8(desk.read("all.csv")).unwrap();
    let lines = Vec::from_iter(table.lines());
    desk.write("shards/1.csv", lines[..70].join("\n"));
    desk.write("shards/2.csv", [&lines[..1], &lines[70..]].concat().join("\n"));

    let lda = |rest: &str| desk.run(&format!("metrics lda --json --train {rest}")).json();
    let expected = lda("cells.csv --train-labels trials.csv:label --groups trials.csv:trial");
    assert!(expected["interval"][0].as_f64() < Some(0.5));
    assert!(lda("all.csv --train-labels all.csv:label --folds-by rows")["accuracy"].as_f64() > Some(0.8));
    for rest in [
        "all.csv --train-labels all.csv:label",
        "all.csv --train-labels all.csv:label --in-memory 1",
        "shards --train-labels shards:label",
        "cells.csv --train-labels trials.csv:label",
        "cells.csv --train-labels words.csv:label",
    ] {
        let found = lda(rest);
        for key in ["accuracy", "interval", "folds_by", "independent"] {
            assert_eq!(found[key], expected[key], "{rest}: {key}");
        }
    }
}

#[test]
fn a_doubtful_layout_is_refused_with_the_flag_that_settles_it() {
    let desk = Desk::new();
    let trace = |(unit, row): (usize, usize)| (row..row + 20).map(|at| noise(at, unit)).sum();
    desk.write_array("turned.npy", &Array2::from_shape_fn((3, 300), trace));
    let clocked =
        |(row, column): (usize, usize)| if column == 2 { row as f32 / 30.0 } else { noise(row, column) };
    desk.write_array("clocked.npy", &Array2::from_shape_fn((300, 4), clocked));
    desk.write_table("regions.csv", "Mean1,Max1,Mean2,Max2", |n| {
        Vec::from_iter((0..4).map(|column| noise(n, column).to_string())).join(",")
    });
    for (file, named, flags, units) in [
        ("turned.npy", "--transpose", "--transpose", 3),
        ("turned.npy", "--no-transpose", "--no-transpose", 300),
        ("clocked.npy", "--skip-columns 3", "--skip-columns 3", 3),
        ("clocked.npy", "--keep-columns 3", "--keep-columns 3", 4),
        ("regions.csv", "--columns 'Mean*'", "--columns Mean*", 2),
    ] {
        desk.refuses(1, &format!("metrics kurtosis {file}"), &[named]);
        desk.refuses(1, &format!("train pca --units 1 --input {file} --out m"), &[named]);
        assert_eq!(desk.run(&format!("metrics kurtosis {file} {flags} --json")).json()["units"], units);
    }
}

#[test]
fn training_that_goes_wrong_says_so() {
    let desk = Desk::new();
    let mut samples =
        Array2::from_shape_fn((400, 6), |(row, column)| (column + 1) as f32 * noise(row, column));
    desk.write_array("x.npy", &samples);
    assert_eq!(desk.run("train gha --input x.npy --units 2 --out m").err, "");
    assert!(
        desk.run("train gha --input x.npy --units 2 --samples 3 --out m --force").err.contains("fixed point")
    );
    desk.write_array("few.npy", &samples.slice(s![..9, ..]).to_owned());
    desk.run("train nmfsc --input x.npy --units 2 --set joint_encoding=true --out m --force");
    assert!(desk.run("encode m few.npy --out c.npy").err.contains("one batch"));
    assert!(!desk.run("encode m x.npy --out c.npy --force").err.contains("one batch"));

    samples.slice_mut(s![..;40, ..]).mapv_inplace(|value| 60.0 * value);
    desk.write_array("events.npy", &samples);
    let line = "train hnn --input events.npy --units 4 --gain auto --samples";
    let halved = desk.run(&format!("{line} 3000 --out whole --json")).json();
    assert!(halved["notes"][0].as_str().unwrap().contains("multiplied by 0."), "{halved}");
    desk.run(&format!("{line} 2500 --out part"));
    desk.run(&format!("{line} 3000 --out part --resume"));
    assert!(desk.read("whole") == desk.read("part"));

    desk.write_array("white.npy", &Array2::from_shape_fn((64, 64), |(row, column)| 5.0 + noise(row, column)));
    let whitened =
        desk.run("train oja --input white.npy --patches 4 --whiten --count 200 --samples 10 --out w");
    assert!(whitened.err.contains("white already"));
}

#[test]
#[cfg(target_os = "linux")]
fn work_that_exceeds_the_processs_own_limit_is_refused_by_name() {
    let desk = Desk::new();
    desk.write_array("wide.npy", &Array2::from_shape_fn((5, 12_000), |(row, column)| noise(row, column)));
    desk.write("sparse.mtx", "%%MatrixMarket matrix coordinate real general\n20000 20000 0\n");
    for (line, word) in [
        ("mi wide.npy", "--transpose"),
        ("correlation wide.npy", "--transpose"),
        ("dead sparse.mtx", "too large"),
    ] {
        let mut shell = std::process::Command::new("sh");
        shell.args([
            "-c",
            &format!("ulimit -v 2000000; exec \"$0\" metrics {line}"),
            env!("CARGO_BIN_EXE_antihebb"),
        ]);
        let ended = shell.current_dir(desk.path("")).output().unwrap();
        let said = String::from_utf8_lossy(&ended.stderr);
        assert!(
            ended.status.code() == Some(1) && said.contains(word) && said.contains("are available"),
            "{said}"
        );
    }
}

#[test]
fn a_sweep_keeps_its_cells_across_builds_and_gathering_never_empties_its_table() {
    let desk = Desk::new();
    desk.write(
        "s.toml",
        "suite = \"bars\"\nmodel = \"foldiak\"\nseeds = [1, 2]\n[set]\nsuite.samples = 50\n",
    );
    desk.run("sweep s.toml --out out");
    let table = desk.read("out/sweep.csv");
    for part in desk.path("out/parts/sweep").read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        std::fs::write(&part, [b"older ".to_vec(), std::fs::read(&part).unwrap()].concat()).unwrap();
    }
    assert!(desk.run("sweep s.toml --out out --gather").err.contains("another version"));
    std::fs::remove_dir_all(desk.path("out/parts")).unwrap();
    desk.refuses(1, "sweep s.toml --out out --gather", &["2 finished cells"]);
    assert!(desk.read("out/sweep.csv") == table);
}
