//! `reproduce` and `report`.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::Value;

use crate::Desk;

fn verdict<'a>(results: &'a Value, id: &str) -> &'a str {
    let claims = results["claims"].as_array().unwrap();
    claims.iter().find(|claim| claim["id"] == id).unwrap()["verdict"].as_str().unwrap()
}

#[test]
fn without_mnist_the_excerpt_is_used_loudly_and_threads_change_nothing() {
    let desk = Desk::new();
    let said = desk.run("reproduce kermani2015 --scale smoke --offline --threads 1 --json --quiet --out one");
    assert!(said.err.contains("NOT TESTED") && said.err.contains("--data-dir"), "{}", said.err);
    assert_eq!(verdict(&said.json(), "occlusion.hnn"), "not_tested");
    assert_eq!(verdict(&said.json(), "inhibition.selective"), "not_tested");
    assert!(String::from_utf8(desk.read("one/report.html")).unwrap().contains("NOT TESTED"));

    desk.run("reproduce kermani2015 --scale smoke --offline --threads 2 --out two");
    for file in ["results.json", "report.html", "kermani2015/hnn-forward.npy", "kermani2015/accuracy.csv"] {
        assert!(desk.read(&format!("one/{file}")) == desk.read(&format!("two/{file}")), "{file} differs");
    }
}

#[test]
fn a_killed_run_goes_on_and_ends_as_an_unbroken_one() {
    let desk = Desk::new();
    let line = "reproduce sanger1989 --scale smoke";
    let mut child = desk.command(line).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().contains("image coding")));
    child.kill().unwrap();
    child.wait().unwrap();

    let resumed = desk.run(line);
    assert!(resumed.err.contains("eigenvectors (3 of 3 parts already done)"), "{}", resumed.err);
    assert!(resumed.out.contains("gha.eigenvectors") && resumed.out.contains("report.html"));
    let unbroken = desk.run(&format!("{line} --out unbroken --json")).json();
    assert!(desk.read("results/results.json") == desk.read("unbroken/results.json"));
    assert_eq!((&unbroken["format"], &unbroken["seed"]), (&1.into(), &1.into()));
    assert_eq!(verdict(&unbroken, "gha.eigenvectors"), "reproduced");

    let page = desk.read("results/report.html");
    std::fs::remove_file(desk.path("results/report.html")).unwrap();
    desk.run("report results");
    assert!(desk.read("results/report.html") == page);
}

#[test]
fn plain_kernels_reach_every_model_and_take_no_part_of_a_tuned_run() {
    let desk = Desk::new();
    let line = "reproduce sanger1989 --scale smoke --json";
    let tuned = desk.run(line).json();
    let said = desk.run(&format!("{line} --kernels plain"));
    assert!(!said.err.contains("already done"), "{}", said.err);
    let plain = said.json();
    let [tuned_study, plain_study] = [&tuned, &plain].map(|results| &results["studies"][0]);
    assert!(plain_study["command"].as_str().unwrap().ends_with("--seed 1 --kernels plain"));
    let parameters = tuned_study["parameters"].to_string();
    assert!(parameters.contains(r#""kernels":"tuned""#));
    assert_eq!(plain_study["parameters"].to_string(), parameters.replace(r#":"tuned""#, r#":"plain""#));
    assert_ne!(plain_study["tables"], tuned_study["tables"]);
    assert_eq!(verdict(&plain, "gha.eigenvectors"), "reproduced");
}

/// An object may gain keys, and nothing else may change.
fn assert_kept(stored: &Value, opened: &Value) {
    match (stored, opened) {
        (Value::Object(stored), Value::Object(opened)) => {
            for (key, value) in stored.iter() {
                assert_kept(value, &opened[key]);
            }
        }
        (Value::Array(stored), Value::Array(opened)) if stored.len() == opened.len() => {
            for (stored, opened) in stored.iter().zip(opened) {
                assert_kept(stored, opened);
            }
        }
        _ => assert_eq!(stored, opened),
    }
}

#[test]
fn results_of_format_1_open_whole_and_their_text_stays_text() {
    let desk = Desk::new();
    desk.copy_fixture("results-1");
    let text = String::from_utf8(desk.read("results-1/results.json")).unwrap();
    let opened = desk.run("report results-1 --json").json();
    assert_kept(&serde_json::from_str(&text).unwrap(), &opened);
    assert_eq!(opened["claims"][0]["calibrated"], false);

    let hostile = text.replace("unit length", "<script>").replace("Each unit learns", "<script>");
    desk.write("results-1/results.json", hostile);
    desk.run("report results-1");
    for file in ["report.html", "foldiak1990/letters-course.svg"] {
        let drawn = String::from_utf8(desk.read(&format!("results-1/{file}"))).unwrap();
        assert!(drawn.contains("&lt;script&gt;") && !drawn.contains("<script>"));
    }
    desk.write("results-1/results.json", text.replace("\"foldiak1990\"", "\"../elsewhere\""));
    desk.refuses(1, "report results-1", &["not a plain file name"]);
}

#[test]
fn a_table_of_cells_replaces_the_shipped_ones_and_a_wrong_one_is_refused_at_once() {
    let desk = Desk::new();
    desk.write("three.csv", "0.1,0.2,0.3\n0.4,0.5,0.6\n0.7,0.8,0.9\n");
    desk.refuses(1, "reproduce wiltschut2009 --macaque three.csv", &["three.csv", "two columns"]);
    // Two made-up points, far from any real cell: every fit is about 100 from them.
    desk.write("synthetic.csv", "nx,ny\n100.0,0.5\n100.0,0.25\n");
    let results = desk.run("reproduce wiltschut2009 --scale smoke --macaque synthetic.csv --json").json();
    let distances = results["studies"][0]["tables"]["sets"]["rows"]
        .as_array()
        .unwrap()
        .iter()
        .filter_map(|row| row[1].as_f64());
    let distances: Vec<_> = distances.collect();
    assert!(
        !distances.is_empty() && distances.iter().all(|distance| (98.0..=100.0).contains(distance)),
        "{distances:?}"
    );
    let page = String::from_utf8(desk.read("results/report.html")).unwrap();
    assert!(page.contains(">macaque</text>"));
    assert_eq!(desk.array("results/wiltschut2009/macaque.npy").dim(), (2, 2));
}

#[test]
fn foreign_and_newer_results_are_left_alone() {
    let desk = Desk::new();
    for (content, word) in
        [(r#"{"mine": 1}"#, "not from antihebb"), (r#"{"format": 99, "claims": []}"#, "upgrade")]
    {
        desk.write("results/results.json", content);
        desk.refuses(1, "reproduce foldiak1990", &["results.json", word]);
        assert_eq!(desk.read("results/results.json"), content.as_bytes());
    }
}

#[test]
fn a_wrong_call_ends_with_2_and_says_what_would_do() {
    let desk = Desk::new();
    desk.refuses(2, "reproduce foldiak", &["foldiak1990"]);
    desk.refuses(2, "reproduce --scale huge", &["smoke"]);
    desk.refuses(2, "reproduce --threads 0", &["--threads"]);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let desk = Desk::new();
    desk.copy_fixture("results-1");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = desk.command("report results-1").stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn the_default_studies_are_the_five_of_the_first_release() {
    let names: Vec<_> = antihebb_studies::Study::DEFAULT.iter().map(|study| study.name()).collect();
    assert_eq!(names, ["foldiak1990", "sanger1989", "fomin1995", "wiltschut2009", "kermani2015"]);
}

#[test]
fn a_study_is_in_the_report_before_the_next_has_ended() {
    let desk = Desk::new();
    desk.refuses(1, "reproduce foldiak1990 sanger1989 --scale smoke --photo absent.png", &["absent.png"]);
    let page = String::from_utf8(desk.read("results/report.html")).unwrap();
    assert!(page.contains("lines.detectors") && page.contains("Still to come: sanger1989."));
    assert!(
        desk.path("results/foldiak1990/lines-fields.svg").exists()
            && !desk.path("results/results.json").exists()
    );
}

#[test]
fn with_no_folder_the_report_shows_the_shipped_measurements_of_every_paper() {
    let desk = Desk::new();
    let said = desk.run("report");
    assert!(said.out.contains("lines.detectors") && said.out.contains("shipped-report.html"));
    let page = String::from_utf8(desk.read("shipped-report.html")).unwrap();
    assert!(page.contains("Nothing was trained on this machine"));
    for &study in antihebb_studies::Study::ALL {
        let shipped = antihebb_studies::Measurements::shipped(study);
        assert!(page.contains(&format!("<figure id=\"{}-{}\"", study.name(), shipped.picture().0)));
        assert!(shipped.claims().iter().all(|claim| page.contains(&format!("<code>{}</code>", claim.id))));
    }
    // A figure that is drawn from tables, and is no study's shipped picture.
    assert!(page.contains("id=\"kermani2015-stability\""));

    // Its own page is replaced, and another file is not.
    let again = desk.run("report --json").json();
    assert_eq!(verdict(&again, "lines.detectors"), "reproduced");
    assert_eq!(again["shipped"][0]["scale"], "paper");
    desk.write("mine.html", "my notes");
    desk.refuses(1, "report --out mine.html", &["mine.html", "--force"]);
    desk.refuses(2, "report results --out other.html", &["--out"]);
}

#[test]
fn a_run_first_names_its_page() {
    let said = Desk::new().run("reproduce sanger1989 --scale smoke");
    let first = said.err.lines().next().unwrap();
    assert!(first.starts_with("Report: ") && first.contains("report.html"), "{}", said.err);
}
