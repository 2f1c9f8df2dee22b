//! Files that are read in blocks.

use std::time::UNIX_EPOCH;

use antihebb_data::files::{ReadOptions, RowWriter, read_matrix};
use antihebb_data::ndarray::{Array2, ArrayView2, s};
use antihebb_data::npy;
use antihebb_training::{Registry, Trained};
use rand::{RngExt, SeedableRng};
use serde_json::Value;

use crate::Desk;

const ROWS: usize = 2_500;

/// The same samples, and how each is named so that it stays in its files.
const STREAMED: [&str; 7] = [
    "x.npy --in-memory 1",
    "x.safetensors --max-size 50K",
    "turned.npy --transpose --in-memory 1",
    "npy --in-memory 1",
    "safetensors/part*:codes --in-memory 1",
    "x.parquet --in-memory 1",
    "parquet --in-memory 1",
];

fn save(desk: &Desk, name: &str, values: ArrayView2<f32>) {
    let mut writer = RowWriter::create(&desk.path(name), values.dim()).unwrap();
    writer.write(values).unwrap();
    writer.finish().unwrap();
}

fn desk() -> (Desk, Array2<f32>) {
    let desk = Desk::new();
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let labels = Vec::from_iter((0..ROWS).map(|_| rng.random_range(0..3)));
    let rate = |(row, unit): (usize, usize)| {
        (rng.random::<f32>() - if unit % 3 == labels[row] { 0.3 } else { 0.5 }).max(0.0)
    };
    let values = Array2::from_shape_fn((ROWS, 9), rate);
    npy::write_labels(&desk.path("y.npy"), &labels).unwrap();
    save(&desk, "turned.npy", values.t());
    for ending in RowWriter::ENDINGS {
        save(&desk, &format!("x.{ending}"), values.view());
        for (number, rows) in [(2, 0..1_100), (10, 1_100..1_101), (11, 1_101..ROWS)] {
            save(&desk, &format!("{ending}/part{number}.{ending}"), values.slice(s![rows, ..]));
        }
    }
    (desk, values)
}

fn figures(desk: &Desk, line: &str) -> Value {
    let mut found = desk.run(&format!("{line} --json")).json();
    found.as_object_mut().unwrap().retain(|key, _| !["warnings", "names", "file"].contains(&key.as_str()));
    found
}

fn weights(desk: &Desk, name: &str) -> Vec<Vec<f32>> {
    let state =
        antihebb_core::Model::state(Trained::load(&desk.path(name), &Registry::shipped()).unwrap().model());
    state.arrays().map(|(_, array)| array.iter().copied().collect()).collect()
}

#[test]
fn every_measure_gives_the_same_bits_from_a_stream() {
    let (desk, _) = desk();
    let readouts = ["lda", "probe --penalty 0.01"].map(|name| format!("{name} --train-labels y.npy --train"));
    let plain = ["sparseness", "kurtosis", "dead", "correlation", "dispersal", "template-match"];
    for measure in plain.into_iter().chain(readouts.iter().map(String::as_str)) {
        let held = figures(&desk, &format!("metrics {measure} x.npy"));
        for file in STREAMED {
            assert!(figures(&desk, &format!("metrics {measure} {file}")) == held, "{measure} {file}");
        }
        // Text holds the nearest decimals, and so other doubles.
        assert!(
            figures(&desk, &format!("metrics {measure} csv --in-memory 1"))
                == figures(&desk, &format!("metrics {measure} x.csv"))
        );
    }
    assert_eq!(
        figures(&desk, "metrics sparseness x.npy")["treves_rolls"]["population"]["values"]
            .as_array()
            .unwrap()
            .len(),
        ROWS
    );
}

#[test]
fn what_must_be_held_takes_a_stated_subsample_or_is_refused() {
    let (desk, _) = desk();
    let found = desk.run("metrics mi x.npy --max-size 36K --json").json();
    assert_eq!((&found["samples"], &found["subsample"]), (&ROWS.into(), &512.into()));
    assert!(
        found["warnings"]
            .to_string()
            .contains("subsample of 512 of the 2500 samples, drawn at random with seed 1")
    );
    assert_eq!(found["mean"], figures(&desk, "metrics mi x.npy --subsample 512")["mean"]);
    assert_ne!(found["mean"], figures(&desk, "metrics mi x.npy --subsample 512 --seed 2")["mean"]);
    assert!(desk.run("metrics mi x.npy --subsample 300 --theiler 2").err.contains("the stretch from row"));
    let each = figures(&desk, "metrics mi npy --labels y.npy --subsample 1500")["mean"].as_f64().unwrap();
    assert!(each > 0.05, "the labels must stay with their rows: {each}");

    let held = figures(&desk, "metrics summary x.npy");
    let streamed = figures(&desk, "metrics summary x.npy --max-size 36K");
    assert!(
        held["sparseness"] == streamed["sparseness"] && !held["sparseness"].is_null() && held != streamed
    );
    desk.refuses(1, "metrics conditional x.npy --max-size 36K", &["2500 samples", "--max-size"]);
    desk.refuses(1, "metrics correlation x.npy --max-size 36K --null shift", &["2500 samples", "--max-size"]);
    assert_eq!(desk.run("inspect x.npy --max-size 36K --json").json()["shape"], serde_json::json!([ROWS, 9]));
    assert_eq!(desk.run("inspect csv --json").json()["samples"], ROWS);

    let said = desk.run("train pca --input x.npy --units 3 --max-size 36K --out pca.safetensors --json");
    assert!(
        said.err.contains("kept 512 of the 2500 rows") && said.json()["rows_kept"] == 512,
        "{}",
        said.err
    );
}

#[test]
fn training_gives_the_same_bits_from_a_stream_in_every_order() {
    let (desk, _) = desk();
    let mut all = Vec::new();
    for model in
        ["hnn --gain auto", "softhebb --shape 3x3 --whiten --on-off", "gha --shuffle-blocks=10", "gha", "pca"]
    {
        let line = format!("train {model} --units 4 --samples 6000 --force --out");
        desk.run(&format!("{line} held.safetensors --input x.npy"));
        for file in STREAMED.iter().filter(|file| !(model == "pca" && file.contains("--max-size"))) {
            desk.run(&format!("{line} streamed.safetensors --input {file}"));
            assert!(
                weights(&desk, "streamed.safetensors") == weights(&desk, "held.safetensors"),
                "{model} {file}"
            );
        }
        all.push(weights(&desk, "held.safetensors"));
    }
    assert!(all[2] != all[3]);
}

#[test]
fn resuming_knows_its_file_without_reading_it_and_refuses_another() {
    let (desk, mut values) = desk();
    let line = "train gha --units 3 --shuffle-blocks=10 --input x.npy";
    desk.run(&format!("{line} --samples 900 --out whole.safetensors"));
    let resume =
        |samples: u64| format!("{line} --in-memory 1 --samples {samples} --out part.safetensors --resume");
    let touch = |time| {
        std::fs::File::options().write(true).open(desk.path("x.npy")).unwrap().set_modified(time).unwrap()
    };
    // From memory, from a stream, and from one that was only touched.
    desk.run(&format!("{line} --samples 300 --out part.safetensors"));
    desk.run(&resume(600));
    touch(UNIX_EPOCH);
    desk.run(&resume(900));
    assert!(weights(&desk, "part.safetensors") == weights(&desk, "whole.safetensors"));
    desk.refuses(1, &resume(1000).replace("=10", "=20"), &["shuffled blocks of 10 rows"]);

    values[(1_001, 4)] += 1.0;
    save(&desk, "x.npy", values.view());
    desk.refuses(1, &resume(1000), &["other input"]);
    // Only a pass over all rows could tell now.
    touch(UNIX_EPOCH);
    desk.run(&resume(1000));
}

#[test]
fn codes_are_written_in_every_format_and_a_failure_leaves_none() {
    let (desk, mut values) = desk();
    desk.run("train hnn --input x.npy --units 5 --samples 500 --out m.safetensors");
    let expected = Trained::load(&desk.path("m.safetensors"), &Registry::shipped())
        .unwrap()
        .encode(values.view(), &|_| true)
        .unwrap()
        .codes;
    for (file, ending) in STREAMED.iter().zip(RowWriter::ENDINGS.iter().cycle()) {
        desk.run(&format!("encode m.safetensors {file} --out codes.{ending} --force"));
        let codes = read_matrix(&desk.path(&format!("codes.{ending}")), &ReadOptions::default()).unwrap();
        assert!(codes.values.into_f32() == expected, "{file} {ending}");
    }
    desk.refuses(1, "encode m.safetensors npy --out npy/part2.npy --force", &["also the input"]);
    values[(2_400, 3)] = f32::NAN;
    save(&desk, "bad.npy", values.view());
    desk.refuses(
        1,
        "encode m.safetensors bad.npy --in-memory 1 --out out/codes.csv",
        &["bad.npy", "row 2400, column 3"],
    );
    #[cfg(unix)]
    for ending in RowWriter::ENDINGS {
        // A limit on the size of files stands in for a full disk.
        let line = format!(
            "trap '' XFSZ; ulimit -f 8; exec \"$0\" encode m.safetensors x.npy --out out/codes.{ending}"
        );
        let mut shell = std::process::Command::new("sh");
        let said = shell
            .args(["-c", &line, env!("CARGO_BIN_EXE_antihebb")])
            .current_dir(desk.path(""))
            .output()
            .unwrap();
        assert!(
            String::from_utf8_lossy(&said.stderr).contains(&format!("cannot write out/codes.{ending}")),
            "{said:?}"
        );
    }
    assert_eq!(desk.path("out").read_dir().unwrap().count(), 0);
}
