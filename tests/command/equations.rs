//! A file of equations, wherever a model is named.

use antihebb_core::models::EquationsParams;
use serde_json::json;

use crate::Desk;

/// With `rule.toml`, which is Földiák's network in the file's first format, and `x.npy`.
fn desk() -> Desk {
    let desk = Desk::new();
    desk.copy_fixture("equations-1.toml");
    std::fs::rename(desk.path("equations-1.toml"), desk.path("rule.toml")).unwrap();
    desk.run("data export bars --count 300 --out x.npy");
    desk
}

fn edit(desk: &Desk, name: &str, old: &str, new: &str) {
    let text = String::from_utf8(desk.read(name)).unwrap();
    assert!(text.contains(old));
    desk.write(name, text.replace(old, new));
}

#[test]
fn a_file_of_format_1_finds_all_16_lines() {
    let found = desk().run("suite bars rule.toml --alone --out bars --json").json();
    assert_eq!(
        (&found["models"][0]["model"], &found["models"][0]["found"]),
        (&json!("rule.toml"), &json!(16))
    );
}

#[test]
fn it_resumes_bit_for_bit_and_its_model_file_stands_alone() {
    let desk = desk();
    let train = "train rule.toml --input x.npy --units 9 --set alpha=0.05 --set solver.step=0.2";
    for rest in ["--samples 333 --out m", "--samples 900 --out m --resume", "--samples 900 --out unbroken"] {
        desk.run(&format!("{train} {rest}"));
    }
    assert!(desk.read("m") == desk.read("unbroken"));
    desk.refuses(1, &format!("{train} --set p=0.2 --out m --resume"), &["p=0.125, not p=0.2"]);
    desk.refuses(1, &format!("{train} --out rule.toml --force"), &["rule.toml"]);
    edit(&desk, "rule.toml", "10 *", "9 *");
    desk.refuses(1, &format!("{train} --out m --resume"), &["other equations"]);

    std::fs::remove_file(desk.path("rule.toml")).unwrap();
    desk.run("encode m x.npy --out y.npy");
    assert_eq!(desk.array("y.npy").dim(), (300, 9));
    let about = desk.run("inspect m --json").json();
    assert_eq!(about["params"]["alpha"], 0.05);
    assert_eq!(
        about["arrays"],
        json!([{"name": "q", "shape": [9, 64]}, {"name": "t", "shape": [9]}, {"name": "w", "shape": [9, 9]}])
    );
    assert!(desk.run("inspect m --picture m.svg").out.contains("\n[weights.q]\nfrom = \"input\"\n"));
}

#[test]
fn mistakes_name_the_file_the_line_and_the_fix() {
    let desk = desk();
    let train = "train rule.toml --input x.npy --samples 50 --out m";
    desk.refuses(
        2,
        &format!("{train} --set alfa=1"),
        &["rule.toml has no parameter", "Did you mean \"alpha\""],
    );
    desk.refuses(2, &format!("{train} --set alpha=1e60"), &["alpha cannot be"]);
    desk.refuses(1, &format!("{train} --set beta=1e30"), &["diverged at sample"]);
    desk.refuses(1, "suite bars rules.toml --out s", &["rules.toml: cannot read it"]);
    desk.refuses(1, "models x.npy", &["x.npy", "not UTF-8"]);
    desk.refuses(2, "train bmc --input x.npy --out m", &["bcm"]);
    edit(&desk, "rule.toml", "q += beta", "q += betta");
    desk.refuses(
        1,
        train,
        &["rule.toml: line 17, column 15", "Did you mean `beta`", "\n                ^^^^^\n"],
    );
    edit(&desk, "rule.toml", "betta", "0.02");
    for line in [train, "models rule.toml", "suite bars rule.toml --alone --set suite.samples=9 --out s"] {
        assert!(desk.run(line).err.contains("no equation uses the parameter `beta`"), "{line}");
    }
}

#[test]
fn each_rule_of_the_library_is_listed_and_prints_as_a_file_that_trains_alike() {
    let desk = desk();
    let listed = desk.run("models").out;
    for (number, (name, _)) in EquationsParams::library().enumerate() {
        assert!(listed.contains(&format!(" {name} ")), "{name}");
        let text = desk.run(&format!("models {name} --equations")).out;
        // As a Unix shell and as Windows PowerShell would save it.
        let wide = format!("\u{feff}{}", text.replace('\n', "\r\n"))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        desk.write("own.toml", if number % 2 == 0 { text.into_bytes() } else { wide });
        for (model, out) in [(name, "a"), ("own.toml", "b")] {
            let input = if name == "reward-hebb" { "--dataset moving-bars" } else { "--input x.npy" };
            desk.run(&format!("train {model} {input} --samples 200 --out {out} --force"));
        }
        assert!(desk.read("a") == desk.read("b"), "{name}");
    }
    assert_eq!(desk.run("models foldiak --equations").out, desk.run("models equations --equations").out);
    desk.refuses(2, "models hnn --equations", &["Rust alone", "bcm"]);
    desk.refuses(2, "models --equations", &["name it"]);
}

#[test]
fn a_sweep_finds_the_file_beside_it_and_sees_an_edit() {
    let desk = desk();
    desk.write("plans/own.toml", desk.read("rule.toml"));
    desk.write(
        "plans/s.toml",
        "suite = 'bars'\nmodel = 'own.toml'\nset.suite.patterns = 500\ngrid.beta = [0, 0.02]",
    );
    let found = || {
        let cells = desk.run("sweep plans/s.toml --out s --json").json()["cells"].clone();
        [0, 1]
            .map(|cell| (cells[cell]["beta"].as_f64().unwrap(), cells[cell]["found"].as_u64().unwrap() > 12))
    };
    assert_eq!(found(), [(0.0, false), (0.02, true)]);
    edit(&desk, "plans/own.toml", "q += beta", "q += 0 * beta");
    assert_eq!(found(), [(0.0, false), (0.02, false)]);
}

#[test]
#[cfg(unix)]
fn equations_may_come_through_a_pipe() {
    use std::io::Write;
    use std::process::Stdio;
    let desk = Desk::new();
    let text = antihebb_core::models::EquationsParams::library().next().unwrap().1;
    let mut command = desk.command("train /dev/stdin --dataset bars --samples 10 --out m");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
    assert!(child.wait().unwrap().success());
}
