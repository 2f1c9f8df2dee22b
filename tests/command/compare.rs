//! `compare`.

use antihebb_bench::compare::{Benchmark, Competitors, Leaderboard};
use antihebb_bench::jobs::CellSelection;
use antihebb_bench::{Scale, Settings};
use antihebb_core::integrate::{Method, Solver};
use antihebb_core::models::{FOLDIAK, FoldiakParams};
use antihebb_core::parameters::to_json;
use antihebb_core::{Count, Positive};
use antihebb_report::compare_table;
use antihebb_training::Registry;
use serde_json::json;

use crate::Desk;

#[test]
fn a_rule_is_placed_among_the_shipped_results_and_its_cells_are_kept() {
    let desk = Desk::new();
    desk.write("<i>.toml", desk.run("models oja-subspace --equations").out);
    let line = "compare <i>.toml --scale smoke --offline --out out --json";
    desk.run(&format!("{line} --cell 0"));
    assert!(desk.ends_with(1, &format!("{line} --gather")).err.contains("26 cells are not finished"));
    let said = desk.run(line);
    assert!(
        said.err.contains("1 of 27 parts already done") && said.err.contains("other data on occlusion"),
        "{}",
        said.err
    );

    let leaderboard = Leaderboard::load(&desk.path("out")).unwrap();
    let own = |suite| leaderboard.get("<i>.toml", suite).unwrap();
    assert!(own("classify").value("accuracy") > Some(0.5) && own("classify").margin("accuracy") > Some(0.0));
    // Its weights alone are 16 x 784 x 4 bytes.
    assert!(own("classify").value("megabytes").is_some_and(|size| (0.05..10.0).contains(&size)));
    // The system may have Fashion-MNIST.
    let fashion = own("classify-fashion");
    assert!(
        fashion
            .error
            .as_ref()
            .map_or(fashion.value("accuracy") > Some(0.5), |error| error.contains("not found"))
    );
    assert!(
        leaderboard.get("foldiak", "bars").unwrap().shipped_with.is_some()
            && own("bars").shipped_with.is_none()
    );
    // The excerpt of MNIST is not what the shipped rows were measured on.
    assert!(leaderboard.get("foldiak", "classify").is_none());
    assert!(said.json()["standings"][0]["ranked"].as_array().unwrap().len() > 20);

    let page = desk.read("out/report.html");
    assert!(!String::from_utf8_lossy(&page).contains("<i>"));
    desk.run("report out");
    assert!(desk.read("out/report.html") == page);
    desk.refuses(1, "compare pca --scale smoke --offline --out out", &["--force"]);
    desk.refuses(2, "compare pca pca --out new", &["name each once"]);
}

/// Computes the first cell, which is the first model on the bars, under this `seed`.
fn on_the_bars(competitors: &Competitors, seed: u64) -> Leaderboard {
    competitors.run(CellSelection::Cell(0), &Settings::new(Scale::Smoke, seed), &|_| ()).unwrap()
}

fn named(names: &[&str]) -> Competitors {
    Competitors::new(names, &Registry::shipped()).unwrap()
}

#[test]
fn shipped_results_join_only_on_the_same_terms() {
    let competitors = named(&["pca"]);
    let joined = |mut own: Leaderboard| {
        own.add_shipped(&competitors);
        own.get("foldiak", "bars").is_some()
    };
    let own = on_the_bars(&competitors, 1);
    let mut other_search = own.clone();
    other_search.protocol.get_mut("bars").unwrap()["sizes"]["search"]["trials"] = 5.into();
    assert_eq!([own, other_search, on_the_bars(&competitors, 2)].map(joined), [true, false, false]);
}

#[test]
fn one_model_under_two_names_is_one_row() {
    let both = on_the_bars(&named(&["oja", "gha"]), 1);
    assert_eq!((both.rows[0].model.as_str(), &both.rows[0].aliases[..]), ("gha", &["oja".to_owned()][..]));
    let competitors = named(&["oja"]);
    let mut alone = on_the_bars(&competitors, 1);
    alone.add_shipped(&competitors);
    assert!(alone.get("gha", "bars").is_none() && alone.get("psp", "bars").is_some());

    let changed = FOLDIAK.with(FoldiakParams::default().with_gain(5.0).unwrap());
    let competitors = Competitors::default().with("foldiak", changed).unwrap();
    let mut beside = on_the_bars(&competitors, 1);
    beside.add_shipped(&competitors);
    assert!(beside.own_models() == ["foldiak"] && beside.get("foldiak (shipped)", "bars").is_some());
}

#[test]
fn each_seed_tunes_for_itself_and_a_rule_with_batches_sees_no_more() {
    let leaderboard = on_the_bars(&named(&["krotov"]), 1);
    let row = &leaderboard.rows[0];
    assert!(row.repeats.iter().any(|repeat| repeat.choice != row.repeats[0].choice));
    // Its rate falls to zero at the last sample that it is shown.
    assert_eq!(row.params["horizon"], leaderboard.protocol["bars"]["sizes"]["test"]["samples"]);
}

#[test]
fn a_layer_that_never_comes_to_rest_is_not_ranked() {
    let solver =
        Solver::new(Method::Euler, Positive::preset(0.1), Count::preset(2)).until(Positive::preset(1e-9));
    let hasty =
        Competitors::default().with("hasty", FOLDIAK.with(FoldiakParams::default().with_solver(solver)));
    let [calm, hasty] = [named(&["foldiak"]), hasty.unwrap()].map(|competitors| on_the_bars(&competitors, 1));
    assert_eq!([&calm, &hasty].map(|leaderboard| leaderboard.standings()[0].ranked.len()), [1, 0]);
    assert!(hasty.standings()[0].unranked[0].reason.contains("came to rest"));
    assert_eq!(
        [calm, hasty].map(|leaderboard| compare_table(&leaderboard)[1][1].ends_with('†')),
        [false, true]
    );
}

#[test]
fn the_shipped_results_are_whole_and_the_code_still_gives_them() {
    let all = Competitors::all(&Registry::shipped()).unwrap();
    for scale in [Scale::Smoke, Scale::Standard] {
        let shipped = Leaderboard::shipped(scale).unwrap();
        for (model, benchmark) in all
            .names()
            .filter(|name| *name != "oja")
            .flat_map(|model| Benchmark::ALL.iter().map(move |benchmark| (model, benchmark)))
        {
            let row = shipped.get(model, benchmark.name);
            assert!(
                row.is_some_and(|row| !row.is_unfinished()),
                "{model} lacks results: see CONTRIBUTING.md"
            );
        }
    }
    let desk = Desk::new();
    desk.run("compare competitive --scale smoke --offline --out out --cell 0");
    desk.ends_with(1, "compare competitive --scale smoke --offline --out out --gather");
    let [now, then] =
        [Leaderboard::load(&desk.path("out")).unwrap(), Leaderboard::shipped(Scale::Smoke).unwrap()].map(
            |leaderboard| {
                leaderboard.get("competitive", "bars").map(|row| (row.repeats.clone(), row.params.clone()))
            },
        );
    assert_eq!(now, then);
}

#[test]
fn a_comparison_of_format_1_opens_whole() {
    let desk = Desk::new();
    desk.copy_fixture("compare-1");
    let mut stored: serde_json::Value = serde_json::from_slice(&desk.read("compare-1/compare.json")).unwrap();
    // Its one factor of all rates moves among the factors of parameters, and it has no scores of single seeds.
    for row in stored["rows"].as_array_mut().unwrap() {
        row["repeats"] = json!([]);
        if let Some(choice) = row["choice"].as_object_mut() {
            let factor = choice.shift_remove("rates").unwrap();
            choice.insert("factors".into(), json!({ "rates": factor }));
        }
    }
    let leaderboard = Leaderboard::load(&desk.path("compare-1")).unwrap();
    assert_eq!(to_json(&leaderboard), stored);
    assert!(leaderboard.standings().iter().all(|standings| standings.ranked.is_empty()));
    desk.run("report compare-1");
    let accuracy = leaderboard.rows.iter().find_map(|row| row.value("accuracy")).unwrap();
    assert!(
        String::from_utf8_lossy(&desk.read("compare-1/report.html"))
            .contains(&format!("{:.1}", 100.0 * accuracy))
    );
}

#[test]
fn a_comparison_of_format_2_opens_whole() {
    let desk = Desk::new();
    desk.copy_fixture("compare-2");
    let stored: serde_json::Value = serde_json::from_slice(&desk.read("compare-2/compare.json")).unwrap();
    assert_eq!(to_json(&Leaderboard::load(&desk.path("compare-2")).unwrap()), stored);
    assert!(desk.run("report compare-2 --json").json()["standings"][0]["control"] == "random");
}
