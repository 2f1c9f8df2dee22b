//! `train`, `encode`, `data`, and `inspect` of a model.

use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

use antihebb_core::models::AnyParams;
use antihebb_core::{Model, ModelFile};
use antihebb_data::files::{ReadOptions, read_matrix};
use antihebb_data::ndarray::{Array2, Array3, s};
use antihebb_data::npy;
use antihebb_training::{Registry, Trained};

use crate::Desk;

impl Desk {
    fn with_bars() -> Self {
        let desk = Self::new();
        desk.run("data export bars --count 500 --out x.npy");
        desk
    }

    pub(crate) fn array(&self, name: &str) -> Array2<f32> {
        read_matrix(&self.path(name), &ReadOptions::default()).unwrap().values.into_f32()
    }

    /// Starts training with no end, and waits for its first checkpoint in the file `m`.
    fn start_training(&self, line: &str) -> Child {
        let line = format!("{line} --samples 1000000000 --checkpoint-every 300 --out m");
        let mut child = self.command(&line).stderr(Stdio::piped()).spawn().unwrap();
        while !self.path("m").exists() {
            assert!(child.try_wait().unwrap().is_none(), "{line}");
            sleep(Duration::from_millis(5));
        }
        child
    }
}

#[test]
fn every_model_ends_the_same_after_a_kill() {
    for name in AnyParams::shipped().iter().map(AnyParams::name) {
        let desk = Desk::with_bars();
        let line = format!("train {name} --input x.npy --units 6 --seed 3");
        let seen = if AnyParams::named(name).unwrap().is_online() {
            let mut child = desk.start_training(&line);
            child.kill().and_then(|()| child.wait()).unwrap();
            let checkpoint = desk.run("inspect m --json");
            assert!(checkpoint.err.contains("checkpoint"));
            checkpoint.json()["samples_seen"].as_u64().unwrap()
        } else {
            0
        };
        desk.run(&format!("{line} --samples {} --out m --resume", seen + 450));
        desk.run(&format!("{line} --samples {} --out unbroken", seen + 450));
        assert!(desk.read("m") == desk.read("unbroken"), "{name}");
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_saves_and_a_failed_write_destroys_nothing() {
    let shell = |desk: &Desk, script: &str| {
        let mut command = std::process::Command::new("sh");
        command
            .args(["-c", script, env!("CARGO_BIN_EXE_antihebb")])
            .current_dir(desk.path(""))
            .output()
            .unwrap()
    };
    let desk = Desk::with_bars();
    let child = desk.start_training("train foldiak --input x.npy");
    // A job in the background of a script ignores Ctrl-C from its start, and hands that down.
    let signal = if shell(&desk, "kill -INT $$").status.success() { "TERM" } else { "INT" };
    shell(&desk, &format!("kill -{signal} {}", child.id()));
    let ended = child.wait_with_output().unwrap();
    let seen = Trained::load(&desk.path("m"), &Registry::shipped()).unwrap().samples_seen();
    assert_eq!(ended.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&ended.stderr).contains(&format!("interrupted at sample {seen} ")));

    let before = desk.read("m");
    let full = shell(
        &desk,
        "trap '' XFSZ; ulimit -f 2; \"$0\" train foldiak --input x.npy --samples 9 --out m --force",
    );
    assert!(String::from_utf8_lossy(&full.stderr).contains("cannot write m"));
    assert!(desk.read("m") == before && desk.path("").read_dir().unwrap().count() == 2);
}

#[test]
fn mistakes_are_refused_and_leave_files_alone() {
    let desk = Desk::with_bars();
    let train = "train foldiak --input x.npy --samples 500";
    desk.run(&format!("{train} --out m"));
    desk.run("data export bars --count 500 --test --out other.npy");
    let model = desk.read("m");
    let data = desk.read("x.npy");
    for (code, rest, word) in [
        (1, "--out m", "--resume"),
        (1, "--out x.npy --force", "also the input"),
        (1, "--out other.npy --resume", "not a model file"),
        (1, "--out m --resume --units 3", "units=16, not units=3"),
        (1, "--out m --resume --seed 2", "seed 1, not seed 2"),
        (1, "--out m --resume --gain 2", "other input"),
        (1, "--out m --force --set forward_rate=1e30", "diverged"),
        (1, "--out new --units 10000000", "GiB"),
        (1, "--out new --whiten", "--shape"),
        (2, "--out new --set solver.stpe=1", "Did you mean \"solver.step\""),
        (2, "--out new --set gain=-1", "gain"),
    ] {
        desk.refuses(code, &format!("{train} {rest}"), &[word]);
    }
    desk.refuses(1, "train foldiak --input other.npy --out m --resume", &["other input"]);
    desk.refuses(1, "train gha --input x.npy --units 1000000000 --out new", &["GiB"]);
    desk.refuses(1, "suite scenes hnn --units 10000000 --out new", &["GiB"]);
    desk.refuses(1, "encode m x.npy --out other.npy", &["--force"]);
    desk.refuses(1, "encode m x.npy --transpose --out y.npy", &["64 values a sample"]);
    desk.refuses(1, "data export bars --out y.npy --labels z.npy", &["no classes"]);
    desk.refuses(1, "data fetch mnist --offline", &["not available"]);
    // The excerpt never stands in for a data set that is named.
    for line in [
        "train gha --dataset mnist --out new",
        "data export mnist --out new.npy",
        "suite classify pca --out no",
    ] {
        desk.refuses(1, &format!("{line} --offline --data-dir ."), &["mnist is not available"]);
    }
    assert!(desk.read("m") == model && desk.read("x.npy") == data && !desk.path("new").exists());

    desk.write("cut", &model[..model.len() - 9]);
    desk.refuses(1, "inspect cut", &["cut off"]);
    let key = br#"format\":1"#;
    let mut newer = model.clone();
    newer[model.windows(key.len()).position(|bytes| bytes == key).unwrap() + key.len() - 1] = b'2';
    desk.write("newer", newer);
    desk.refuses(1, &format!("{train} --out newer --resume"), &["format 2", "upgrade"]);
}

#[test]
fn input_on_another_scale_is_prepared_unless_a_flag_keeps_it() {
    let desk = Desk::with_bars();
    npy::write(&desk.path("big.npy"), (desk.array("x.npy") * 255.0).view().into_dyn()).unwrap();
    for flag in ["--no-prepare", "--gain 1"] {
        let kept =
            desk.run(&format!("train foldiak --input big.npy --samples 10 {flag} --out kept --force --json"));
        assert_eq!(kept.json()["notes"], serde_json::json!([]));
    }
    assert!(!desk.run("train foldiak --input x.npy --samples 10 --out suited").err.contains("prepared"));
    let said = desk.run("train foldiak --input big.npy --samples 9000 --out m --curve c.csv --json");
    let note = "the input is prepared for foldiak: multiplied by 0.0034";
    assert_eq!(said.json()["notes"], serde_json::json!([note]));
    assert!(said.err.starts_with(note) && said.err.lines().count() == 1, "{}", said.err);
    desk.refuses(1, "train foldiak --input big.npy --no-prepare --out m --resume", &["prepared input"]);
    let fields = Trained::load(&desk.path("m"), &Registry::shipped()).unwrap().model().fields();
    assert!(
        fields.rows().into_iter().all(|field| field.iter().filter(|weight| **weight > 0.55).count() == 8)
    );
    let errors = desk.array("c.csv").column(0).to_vec();
    assert!(errors[errors.len() - 1] < 0.7 * errors[1], "{errors:?}");
    assert!(desk.run("encode m x.npy --out y.npy").err.contains("as large as in training"));
}

#[test]
fn encode_repeats_the_preprocessing() {
    let desk = Desk::new().with_mnist();
    desk.run("train gha --dataset mnist --offline --samples 500 --out digits");
    for (name, flag) in [("raw", "--raw"), ("prepared", "")] {
        desk.run(&format!("data export mnist --offline --test {flag} --out {name}.npy"));
        desk.run(&format!("encode digits {name}.npy --out {name}-codes.npy"));
    }
    assert_eq!((desk.array("raw.npy").ncols(), desk.array("prepared.npy").ncols()), (784, 288));
    assert_eq!(desk.array("raw-codes.npy"), desk.array("prepared-codes.npy"));

    let pictures = Array3::from_shape_fn((2, 9, 13), |(picture, row, column)| {
        ((picture + row * column) % 7) as f32 - 3.0
    });
    npy::write(&desk.path("pictures.npy"), pictures.view().into_dyn()).unwrap();
    desk.run(
        "train pcbc --input pictures.npy --patches 4 --on-off --gain 0.25 --units 5 --samples 200 --out m",
    );
    desk.run("encode m pictures.npy --out codes.npy");
    let last = pictures.slice(s![1, 4..8, 8..12]).into_iter().map(|pixel| pixel / 4.0);
    let input: Vec<_> = last.clone().chain(last.map(|pixel| -pixel)).map(|pixel| pixel.max(0.0)).collect();
    let expected = Trained::load(&desk.path("m"), &Registry::shipped())
        .unwrap()
        .model()
        .encode(Array2::from_shape_vec((1, 32), input).unwrap().view());
    assert_eq!(desk.array("codes.npy").slice(s![11.., ..]), expected.unwrap().codes);
}

#[test]
fn model_files_of_format_1_open_whole() {
    let desk = Desk::new();
    desk.copy_fixture("models-1");
    // Every shipped model has one, which `generated` sees to.
    for name in AnyParams::shipped().iter().map(AnyParams::name) {
        let path = format!("models-1/{name}.safetensors");
        let stored = ModelFile::from_bytes(&desk.read(&path)).unwrap();
        let mut again = Trained::load(&desk.path(&path), &Registry::shipped()).unwrap().to_file().unwrap();
        if name == "pcbc" {
            // What such a file leaves out has its former default, which is now written.
            let params = again.params.as_object_mut().unwrap();
            assert_eq!(params.shift_remove("feedback"), Some("tied".into()));
            assert_eq!(params.shift_remove("initial_deviation"), Some(().into()));
        }
        assert_eq!(again, stored);
        if name == "nmfsc" {
            // Its codes were made together, which it now does only on request.
            again.params["joint_encoding"] = true.into();
            desk.write(&path, again.to_bytes().unwrap());
        }
        desk.run(&format!("encode {path} models-1/input.npy --out {name}.npy"));
        let now = desk.array(&format!("{name}.npy"));
        let then = desk.array(&format!("models-1/{name}.npy"));
        assert!((now - &then).iter().all(|change| change.abs() < 1e-3), "{name}");
    }
}

#[test]
#[cfg(unix)]
fn a_hang_up_under_nohup_does_not_stop_training() {
    let desk = Desk::with_bars();
    let script = "trap '' HUP; exec \"$0\" train foldiak --input x.npy --samples 1000000000 --checkpoint-every 300 --out m";
    let mut shell = std::process::Command::new("sh");
    let mut child = shell
        .args(["-c", script, env!("CARGO_BIN_EXE_antihebb")])
        .current_dir(desk.path(""))
        .spawn()
        .unwrap();
    let seen =
        || Trained::load(&desk.path("m"), &Registry::shipped()).map_or(0, |trained| trained.samples_seen());
    let wait_for = |samples: u64, child: &mut Child| {
        while seen() < samples {
            assert!(child.try_wait().unwrap().is_none());
            sleep(Duration::from_millis(5));
        }
    };
    wait_for(1, &mut child);
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -HUP {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    wait_for(seen() + 6000, &mut child);
    child.kill().and_then(|()| child.wait()).unwrap();
}

#[test]
fn a_shape_of_a_third_of_the_pixels_is_not_drawn_as_colour() {
    let desk = Desk::new();
    desk.write("x.csv", "1.5,2,3,4,5,6,7,8,9,1,2,3.5\n3.5,2,1,4,5,6,7,8,9,1,2,0.5\n");
    desk.run("train oja --input x.csv --gain 0.1 --samples 10 --out m");
    desk.refuses(1, "inspect m --picture m.svg --shape 2x2", &["4 pixels", "has 12"]);
    desk.run("inspect m --picture m.svg --shape 3x4");
}

#[test]
fn a_checkpoint_from_before_a_default_changed_goes_on_with_its_own() {
    let desk = Desk::new();
    desk.copy_fixture("models-1");
    let former = "--set feedback=tied --set rate=0.0125 --set initial_deviation=none --samples 200";
    desk.run(&format!(
        "train pcbc --input models-1/input.npy {former} --out models-1/pcbc.safetensors --force"
    ));
    for name in ["pcbc", "equations"] {
        let path = format!("models-1/{name}.safetensors");
        let before = Trained::load(&desk.path(&path), &Registry::shipped()).unwrap();
        let same = format!("--units {} --seed {}", before.params().units(), before.seed().get());
        desk.run(&format!(
            "train {name} --input models-1/input.npy {same} --samples 700 --out {path} --resume"
        ));
        let after = Trained::load(&desk.path(&path), &Registry::shipped()).unwrap();
        assert_eq!((after.samples_seen(), after.params()), (700, before.params()));
    }
    // PC/BC's former rate excuses no other model's.
    let line = "train competitive --input models-1/input.npy --samples 200 --out m";
    desk.run(&format!("{line} --set rate=0.0125"));
    desk.refuses(1, &format!("{line} --set rate=0.005 --resume"), &["rate=0.0125, not rate=0.005"]);
}

#[test]
fn a_stored_preparation_gives_its_codes() {
    let desk = Desk::new();
    desk.copy_fixture("prepared-1");
    desk.run("encode prepared-1/model.safetensors prepared-1/input.npy --out codes.npy");
    let change = desk.array("codes.npy") - desk.array("prepared-1/codes.npy");
    assert!(change.iter().all(|change| change.abs() < 1e-4));
}

#[test]
fn a_run_of_the_default_size_and_length_resumes_to_the_same_file() {
    let desk = Desk::with_bars();
    let line = "train krotov --input x.npy";
    let mut child = desk
        .command(&format!("{line} --checkpoint-every 5000 --out m"))
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    while !desk.path("m").exists() {
        sleep(Duration::from_millis(1));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    desk.run(&format!("{line} --out m --resume"));
    assert_eq!(desk.run(&format!("{line} --out unbroken --json")).json()["units"], 50);
    assert!(desk.read("m") == desk.read("unbroken"));
}
