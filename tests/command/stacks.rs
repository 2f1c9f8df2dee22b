//! Files of layers, wherever a model may stand.

use serde_json::json;

use crate::Desk;

const STACK: &str = r#"
shape = [1, 8, 8]

[[layer]]
model = "softhebb"
units = 6
kernel = 3
padding = 1
pool = { kind = "max", size = 2 }
set = {}

[[layer]]
model = "rule.toml"
units = 4
kernel = 2
activation = "relu"
set = { rate = 0.001 }

[[layer]]
model = "kmeans"
units = 5
kernel = 2
"#;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("own/stack.toml", STACK);
    desk.write("own/rule.toml", desk.run("models oja-subspace --equations").out);
    desk.run("data export bars --count 40 --out x.npy");
    desk
}

#[test]
fn a_stack_trains_resumes_encodes_and_is_drawn() {
    let desk = desk();
    let train = "train own/stack.toml --input x.npy --json";
    let told = desk
        .run(&format!("{train} --samples 125 --out unbroken --curve curve.csv --animation film.gif"))
        .json();
    assert_eq!(told["shapes"], json!([[1, 8, 8], [6, 4, 4], [4, 3, 3], [5, 2, 2]]));
    desk.run(&format!("{train} --samples 125 --out unbroken --force"));
    desk.run(&format!("{train} --samples 60 --out resumed"));
    desk.run(&format!("{train} --samples 125 --out resumed --resume"));
    assert!(desk.read("resumed") == desk.read("unbroken"));
    desk.refuses(
        1,
        &format!("{train} --out resumed --resume --set layer.2.set.rate=0.5"),
        &["layer.2.set.rate=0.001"],
    );

    std::fs::remove_dir_all(desk.path("own")).unwrap();
    let units = |flag: &str| {
        desk.run(&format!("encode resumed x.npy --out y.npy --force --json {flag}")).json()["units"].clone()
    };
    assert_eq!(["--layer 1", "--layer 2", ""].map(units), [96, 36, 20]);
    desk.refuses(1, "encode resumed x.npy --out z.npy --layer 4", &["no layer 4", "1 to 3"]);
    desk.run("inspect resumed --picture layers.svg --input x.npy");
    let picture = String::from_utf8(desk.read("layers.svg")).unwrap();
    assert!(
        ["6 of 6 fields of layer 1", "layer 2 most", "layer 3 most"]
            .iter()
            .all(|title| picture.contains(title))
    );
}

#[test]
fn a_stored_stack_of_every_kind_of_layer_gives_its_codes() {
    let desk = Desk::new();
    desk.copy_fixture("stack-1");
    for (file, flag) in [("finished", ""), ("storing", "--layer 2")] {
        desk.run(&format!("encode stack-1/{file}.safetensors stack-1/input.npy --out {file}.npy {flag}"));
        let read = |path: &str| {
            antihebb_data::files::read_matrix(&desk.path(path), &Default::default())
                .unwrap()
                .values
                .into_f32()
        };
        let now = read(&format!("{file}.npy"));
        let then = read(&format!("stack-1/{file}.npy"));
        assert!(then.iter().any(|code| *code > 0.1) && (now - then).iter().all(|error| error.abs() < 1e-4));
    }
    desk.refuses(
        1,
        "encode stack-1/storing.safetensors stack-1/input.npy --out y.npy",
        &["layer 3", "finish"],
    );
    desk.run("train stack-1/stack.toml --input stack-1/input.npy --out stack-1/storing.safetensors --resume");
}

#[test]
fn suites_and_sweeps_take_a_stack() {
    let desk = desk();
    desk.write("own/one.toml", "[[layer]]\nmodel = 'foldiak'\nunits = 16");
    assert_eq!(desk.run("suite bars own/one.toml --alone --out one --json").json()["models"][0]["found"], 16);
    let grid = "[grid]\n'layer.3.model' = ['kmeans', 'pca']\n[set]\nsuite.samples = 60\nsuite.patterns = 50";
    desk.write("own/sweep.toml", format!("suite = 'bars'\nmodel = 'stack.toml'\n{grid}"));
    let cells = desk.run("sweep own/sweep.toml --out sweep --json").json()["cells"].clone();
    assert!(cells[1]["correlation"].is_f64() && cells[0]["correlation"] != cells[1]["correlation"]);
}

#[test]
fn a_stack_comes_back_from_its_text_which_needs_no_other_file() {
    let desk = desk();
    let registry = antihebb_training::Registry::shipped();
    let own = desk.path("own/stack.toml");
    let change =
        [("layer.1.model".into(), "hnn".into()), ("layer.1.set.solver.tolerance".into(), "none".into())];
    for (model, changes) in [("softhebb-deep", &[][..]), ("coates", &[]), (own.to_str().unwrap(), &change)] {
        let params = registry.params(model, changes).unwrap();
        desk.write("copy.toml", antihebb_training::Registry::inlined(&params).unwrap().2);
        assert_eq!(registry.params(desk.path("copy.toml").to_str().unwrap(), &[]).unwrap(), params);
    }
}

#[test]
fn a_mistake_is_refused_with_its_layer_before_any_work() {
    let desk = desk();
    for (from, to, words) in [
        ("kernel = 2\nact", "kernel = 5\nact", &["layer 2 (1x8x8 → 6x4x4)", "kernel of 5"][..]),
        ("[1, 8, 8]", "[3, 8, 8]", &["layer 1", "3x8x8", "channels"]),
        ("units = 4", "units = 4000000000", &["layer 2 (1x8x8 → 6x4x4 → 4000000000x3x3)", "memory"]),
        ("padding", "pading", &["stack.toml", "layer 1", "Did you mean \"padding\""]),
        ("rate =", "rat =", &["layer 2", "Did you mean \"rate\""]),
        ("\"max\"", "\"most\"", &["layer 1", "`max` or `mean`"]),
        ("rule.toml", "stack.toml", &["layer 2", "it is a stack"]),
        ("shape", "format = 2\nshape", &["upgrade"]),
        ("units = 6", "units = ", &["line 6"]),
    ] {
        desk.write("own/stack.toml", STACK.replace(from, to));
        desk.refuses(1, "train own/stack.toml --input x.npy --out model", words);
    }
    desk.refuses(1, "train coates --input x.npy --samples 5 --out model", &["10 samples"]);
    assert!(!desk.path("model").exists());
}
