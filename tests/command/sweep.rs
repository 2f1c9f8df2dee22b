//! `sweep`.

use crate::Desk;

#[test]
fn a_sweep_survives_a_failed_cell_and_skips_the_finished_ones() {
    let desk = Desk::new();
    let head = "suite = 'bars'\nmodel = 'foldiak'\nseeds = [1, 2]\n";
    desk.write(
        "s.toml",
        format!("{head}[set]\nsuite.samples = 5000\n[grid]\nforward_rate = [0.0, 0.02, 1e30]"),
    );
    let first = desk.ends_with(1, "sweep s.toml --out out --json").json();
    let found: Vec<_> =
        first["cells"].as_array().unwrap().iter().map(|cell| cell["found"].as_u64()).collect();
    assert_eq!(found, [Some(0), Some(0), Some(16), Some(16), None, None]);
    assert!(first["cells"][5]["error"].as_str().unwrap().contains("diverged"));
    assert!(String::from_utf8(desk.read("out/sweep.svg")).unwrap().contains("found against forward_rate"));
    let table = desk.read("out/sweep.csv");
    assert!(desk.ends_with(1, "sweep s.toml --out out").err.contains("4 of 6 parts already done"));
    assert_eq!(desk.read("out/sweep.csv"), table);

    desk.write("s.toml", format!("{head}[grid]\nforwrad_rate = [0.1]"));
    desk.refuses(1, "sweep s.toml --out out", &["s.toml", "Did you mean \"forward_rate\""]);
}

#[test]
fn the_shipped_sweeps_are_valid() {
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../sweeps")).unwrap() {
        assert!(
            antihebb_bench::sweep::Sweep::read(&file.unwrap().path(), &Default::default()).unwrap().cells()
                > 1
        );
    }
}
