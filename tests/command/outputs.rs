//! No command destroys a file, or leaves one behind.

use std::fs::{self, File};

use crate::Desk;

/// A desk with the recordings `a.npy` and `b.npy`, and a file of the user's own.
fn desk() -> Desk {
    let desk = Desk::new();
    desk.run("data export bars --count 300 --out a.npy");
    desk.run("data export bars --count 300 --seed 2 --out b.npy");
    desk.write("thesis.html", "years of work");
    desk
}

impl Desk {
    /// The names and contents of the files on it.
    pub(crate) fn files(&self) -> Vec<(String, Vec<u8>)> {
        let entries = self.path("").read_dir().unwrap().map(|entry| entry.unwrap());
        let files = entries.filter(|entry| entry.path().is_file());
        let names = files.map(|entry| entry.file_name().into_string().unwrap());
        let mut files: Vec<_> = names.map(|name| (name.clone(), self.read(&name))).collect();
        files.sort();
        files
    }

    /// The command must be refused with these `words`, and change no file.
    fn refuses_harmlessly(&self, line: &str, words: &str) {
        let before = self.files();
        self.refuses(1, line, &[words]);
        assert!(self.files() == before, "{line}");
    }
}

#[test]
fn an_input_is_never_an_output() {
    let desk = desk();
    desk.run("train pca --input a.npy --units 2 --out m.npy");
    desk.write("page.html", desk.read("a.npy"));
    desk.write("rule.toml", desk.run("models bcm --equations").out);
    desk.write("stack.toml", "[[layer]]\nmodel = 'rule.toml'\nunits = 2\n");
    desk.write("shards/1.npy", desk.read("a.npy"));
    fs::hard_link(desk.path("a.npy"), desk.path("hard.npy")).unwrap();
    for line in [
        "metrics correlation a.npy --matrix a.npy",
        "metrics correlation a.npy --matrix ./shards/../a.npy",
        "metrics correlation a.npy --matrix hard.npy",
        "metrics correlation shards --matrix shards/1.npy",
        "metrics correlation ?.npy --matrix b.npy",
        "metrics mi a.npy --matrix a.npy",
        "metrics conditional a.npy --matrix a.npy",
        "metrics summary a.npy page.html --report=page.html",
        "train oja --input a.npy --out a.npy",
        "train rule.toml --input a.npy --out rule.toml",
        "train stack.toml --input a.npy --out rule.toml",
        "encode m.npy a.npy --out m.npy",
        "encode m.npy a.npy --out hard.npy",
    ] {
        desk.refuses_harmlessly(&format!("{line} --force"), "also the input");
    }
    let mut piped = desk.command("metrics correlation - --matrix a.npy --force");
    let ended = piped.stdin(File::open(desk.path("a.npy")).unwrap()).output().unwrap();
    assert!(String::from_utf8_lossy(&ended.stderr).contains("also the input"));
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("a.npy", desk.path("soft.npy")).unwrap();
        desk.refuses_harmlessly("metrics correlation soft.npy --matrix a.npy --force", "also the input");
        desk.refuses_harmlessly("metrics correlation a.npy --matrix soft.npy --force", "also the input");
    }
}

#[test]
fn only_a_commands_own_output_is_replaced_without_force() {
    let desk = desk();
    desk.refuses_harmlessly("metrics correlation --matrix a.npy b.npy", "--force");
    desk.refuses_harmlessly("metrics summary a.npy --report=thesis.html", "--force");
    desk.refuses_harmlessly("train oja --input a.npy --out b.npy", "--force");
    for file in ["a.npy", "b.npy"] {
        desk.run(&format!("metrics correlation {file} --matrix r.npy"));
        desk.run(&format!("metrics summary {file} --subsample 50 --report"));
    }
    desk.refuses_harmlessly("metrics mi a.npy --matrix r.npy", "--force");
    desk.write("r.npy", desk.read("a.npy"));
    desk.refuses_harmlessly("metrics correlation b.npy --matrix r.npy", "--force");
    desk.run("metrics correlation b.npy --matrix r.npy --force");
    assert_eq!(desk.array("r.npy").dim(), (64, 64));
}

#[test]
fn two_outputs_cannot_take_one_name() {
    let desk = desk();
    desk.refuses_harmlessly("train oja --input a.npy --out m.csv --curve ./m.csv --force", "two outputs");
    desk.refuses_harmlessly("data export bars --out c.npy --labels ./c.npy --force", "two outputs");
}

#[test]
fn a_second_study_is_merged_and_other_settings_are_refused() {
    let desk = Desk::new();
    let reproduce = |rest: &str| format!("reproduce --scale smoke --offline {rest}");
    desk.run(&reproduce("sanger1989"));
    desk.run(&reproduce("foldiak1990"));
    desk.run(&reproduce("foldiak1990 sanger1989 --out both"));
    for file in ["results.json", "report.html"] {
        assert!(desk.read(&format!("results/{file}")) == desk.read(&format!("both/{file}")), "{file}");
    }
    desk.refuses(1, &reproduce("sanger1989 --seed 2"), &["seed 1", "--force"]);
    assert!(desk.read("results/results.json") == desk.read("both/results.json"));

    for file in ["report.html", "results.json", "sanger1989/notes.txt"] {
        let folder = file.replace('/', "-");
        let path = format!("{}/{file}", file.replace('/', "-"));
        desk.write(&path, "mine");
        desk.ends_with(1, &reproduce(&format!("sanger1989 --out {folder}")));
        assert_eq!(desk.read(&path), b"mine");
    }
}

#[test]
fn another_sweep_does_not_replace_a_finished_one() {
    let desk = Desk::new();
    let sweep = |rates: &str| {
        let head = "suite = 'bars'\nmodel = 'foldiak'\n[set]\nsuite.samples = 50\n";
        desk.write("s.toml", format!("{head}[grid]\nforward_rate = [{rates}]"));
        "sweep s.toml --out out"
    };
    desk.run(sweep("0.01, 0.02"));
    desk.run(sweep("0.01, 0.02, 0.03"));
    let table = desk.read("out/sweep.csv");
    desk.refuses(1, sweep("0.04"), &["--force"]);
    assert!(desk.read("out/sweep.csv") == table);
    desk.run(&format!("{} --force", sweep("0.04")));
    assert!(desk.read("out/sweep.csv") != table);
}

#[test]
fn a_stack_file_is_read_whole_or_refused() {
    let desk = Desk::new();
    let layer = "[[layer]]\nmodel = 'oja'\nunits = 2\n";
    desk.write("stack.toml", format!("shape = [1, 8, 8]\n{layer}{layer}"));
    assert_eq!(desk.run("models stack.toml --layers --offline").out.matches("[[layer]]").count(), 2);
    desk.write("long.toml", format!("{layer}{}{layer}", "# a remark\n".repeat(100_000)));
    desk.refuses(1, "models long.toml", &["1 MiB"]);
}

#[test]
fn a_stray_spike_is_named_at_once() {
    let desk = Desk::new();
    for (stray, bin) in [("1700000000.5", "0.05"), ("90000.5", "0.01")] {
        desk.write("spikes.csv", format!("unit,time\n1,0.11\n2,0.25\n1,0.31\n2,{stray}\n"));
        for measure in ["summary", "correlation"] {
            desk.refuses(1, &format!("metrics {measure} spikes.csv --bin {bin}"), &[stray]);
        }
    }
}
