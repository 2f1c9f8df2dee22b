//! `suite`.

use crate::Desk;

#[test]
fn a_suite_puts_a_model_beside_the_shipped_ones() {
    let desk = Desk::new();
    let models = desk.run("suite bars foldiak --set forward_rate=0 --out out --json").json()["models"].take();
    let found =
        |index: usize| (models[index]["model"].as_str().unwrap(), models[index]["found"].as_u64().unwrap());
    assert_eq!([found(0), found(1)], [("foldiak", 0), ("foldiak (shipped)", 16)]);
    desk.refuses(1, "suite bars foldiak --out out", &["--force"]);
    desk.refuses(2, "suite bars foldiak --set suite.sample=1 --out new", &["Did you mean \"samples\""]);

    let page = desk.read("out/report.html");
    desk.write("out/report.html", "");
    desk.run("report out");
    assert!(desk.read("out/report.html") == page);
}

#[test]
fn suite_results_of_format_1_open_whole() {
    let desk = Desk::new();
    desk.copy_fixture("suite-1");
    for name in ["bars", "occlusion", "scenes"] {
        let stored: serde_json::Value =
            serde_json::from_slice(&desk.read(&format!("suite-1/{name}/suite.json"))).unwrap();
        let comparison =
            antihebb_bench::suites::SuiteResults::load(&desk.path(&format!("suite-1/{name}"))).unwrap();
        assert_eq!(antihebb_core::parameters::to_json(&comparison), stored);
        desk.run(&format!("report suite-1/{name}"));
    }
}
