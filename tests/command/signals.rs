//! Runs that are interrupted, killed, or started twice.
#![cfg(unix)]

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::Desk;

fn signal(child: &Child, name: &str) {
    assert!(
        Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]).status().unwrap().success()
    );
}

fn hidden_files(desk: &Desk) -> Vec<String> {
    let names =
        desk.path("").read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.filter(|name| name.starts_with('.')).collect()
}

/// Starts a command, and waits until it has a hidden file whose name ends so.
fn start_until(desk: &Desk, line: &str, ending: &str) -> Child {
    let mut command = desk.command(line);
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    while !hidden_files(desk).iter().any(|name| name.ends_with(ending)) {
        assert!(child.try_wait().unwrap().is_none(), "{line}");
        sleep(Duration::from_millis(2));
    }
    child
}

#[test]
fn two_runs_cannot_take_one_new_name() {
    let desk = Desk::new();
    desk.run("data export bars --count 300 --out x.npy");
    let mut first = start_until(&desk, "train pca --input - --units 2 --out m", "lock");
    desk.refuses(1, "train pca --input x.npy --units 3 --out m --force", &["another run"]);
    first.stdin.take().unwrap().write_all(&desk.read("x.npy")).unwrap();
    assert!(first.wait().unwrap().success());
    assert_eq!(desk.run("inspect m --json").json()["units"], 2);
    assert!(hidden_files(&desk).is_empty());
}

#[test]
fn training_says_that_it_saves_and_a_second_signal_ends_it() {
    let desk = Desk::new();
    // Each sample takes many seconds.
    let line = "train hnn --dataset bars --units 400 --set solver.steps=10000000 --out m";
    let mut child = start_until(&desk, line, "lock");
    sleep(Duration::from_millis(500));
    signal(&child, "TERM");
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().contains("saving m")));
    sleep(Duration::from_millis(100));
    signal(&child, "TERM");
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert!(hidden_files(&desk).is_empty());
}

#[test]
fn an_ended_run_leaves_nothing_and_a_killed_one_is_cleared_by_the_next() {
    let desk = Desk::new();
    desk.run("data export bars --count 50000 --out x.npy");
    desk.run("data export bars --count 10 --out few.npy");
    desk.run("train hnn --input x.npy --units 200 --samples 10 --out m");
    for name in ["TERM", "KILL"] {
        let mut child = start_until(&desk, "encode m x.npy --in-memory 1 --out codes.npy", "partial");
        signal(&child, name);
        child.wait().unwrap();
        assert_eq!(hidden_files(&desk).is_empty(), name == "TERM");
        assert!(!desk.path("codes.npy").exists());
    }
    desk.run("encode m few.npy --out other.npy --offline");
    assert!(hidden_files(&desk).is_empty());
}

#[test]
fn the_copy_of_a_transposed_table_has_no_name() {
    let desk = Desk::new();
    let row = |unit: usize| {
        Vec::from_iter((0..40_000).map(|at| ((at * at + 31 * unit) % 97).to_string())).join(",")
    };
    desk.write("turned.csv", Vec::from_iter((0..20).map(row)).join("\n"));
    std::fs::create_dir(desk.path("temporary")).unwrap();
    let mut command = desk.command("metrics kurtosis turned.csv --transpose --in-memory 1");
    let mut child = command.env("TMPDIR", desk.path("temporary")).stdout(Stdio::null()).spawn().unwrap();
    // It may have one for the moment between its creation and its unlinking.
    let mut sightings = 0;
    while child.try_wait().unwrap().is_none() {
        sightings += desk.path("temporary").read_dir().unwrap().count();
        sleep(Duration::from_millis(1));
    }
    assert!(sightings <= 2 && child.wait().unwrap().success());
}
