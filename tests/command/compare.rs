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

use crate::Desk;

#[test]
fn a_rule_is_placed_among_the_shipped_results_and_its_cells_are_kept() {
    let desk = Desk::new();
    desk.write("<i>.toml", desk.run("models brito-sigmoid --equations").out);
    let line = "compare <i>.toml --scale smoke --offline --out out --json";
    desk.run(&format!("{line} --cell 0"));
    assert!(desk.ends_with(1, &format!("{line} --gather")).err.contains("4 cells are not finished"));
    let said = desk.run(line);
    assert!(
        said.err.contains("1 of 5 parts already done") && said.err.contains("other data on occlusion"),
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
    assert!(said.json()["ranking"].as_array().unwrap().len() > 20);

    let page = desk.read("out/report.html");
    assert!(!String::from_utf8_lossy(&page).contains("<i>"));
    desk.run("report out");
    assert!(desk.read("out/report.html") == page);
    desk.refuses(1, "compare pca --scale smoke --offline --out out", &["--force"]);
    let other_seed = desk.run("compare pca --scale smoke --offline --seed 2 --out second --json");
    assert!(
        other_seed.err.contains("have seed 1") && other_seed.json()["ranking"].as_array().unwrap().len() == 1
    );
    desk.refuses(2, "compare pca pca --out new", &["name each once"]);
}

#[test]
fn a_layer_that_never_comes_to_rest_is_marked() {
    let solver =
        Solver::new(Method::Euler, Positive::preset(0.1), Count::preset(2)).until(Positive::preset(1e-9));
    let competitors = Competitors::new(&["competitive"], &Registry::shipped()).unwrap();
    let competitors =
        competitors.with("hasty", FOLDIAK.with(FoldiakParams::default().with_solver(solver))).unwrap();
    let settings = Settings::new(Scale::Smoke, 1);
    let [calm, hasty] =
        [0, 5].map(|cell| competitors.run(CellSelection::Cell(cell), &settings, &|_| ()).unwrap());
    assert_eq!(
        [&calm, &hasty].map(|leaderboard| leaderboard.rows[0].value("unsettled")),
        [Some(0.0), Some(1.0)]
    );
    assert_eq!(
        [calm, hasty].map(|leaderboard| compare_table(&leaderboard)[1][2].ends_with('†')),
        [false, true]
    );
}

#[test]
fn the_shipped_results_are_whole_and_the_code_still_gives_them() {
    let all = Competitors::new(&[""; 0], &Registry::shipped()).unwrap();
    for scale in [Scale::Smoke, Scale::Standard] {
        let shipped = Leaderboard::shipped(scale).unwrap();
        for (model, benchmark) in
            all.names().flat_map(|model| Benchmark::ALL.iter().map(move |benchmark| (model, benchmark)))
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
                leaderboard
                    .get("competitive", "bars")
                    .map(|row| (row.choice, row.value("found"), row.params.clone()))
            },
        );
    assert_eq!(now, then);
}

#[test]
fn a_comparison_of_format_1_opens_whole() {
    let desk = Desk::new();
    desk.copy_fixture("compare-1");
    let stored: serde_json::Value = serde_json::from_slice(&desk.read("compare-1/compare.json")).unwrap();
    assert_eq!(to_json(&Leaderboard::load(&desk.path("compare-1")).unwrap()), stored);
    desk.run("report compare-1");
}
