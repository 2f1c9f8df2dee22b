//! Time, labels, monitors and interventions, from the command.

use antihebb_data::ndarray::ArrayD;
use antihebb_data::npz;
use serde_json::json;

use crate::Desk;

/// The sum of each sequence so far, times a weight that adds up the labels.
const SUMS: &str = r#"
order = "sequence"
state = ["so_far"]
layer = { units = 1, start.so_far = 0, output = "so_far + total(x)", learn = "so_far = post" }
weights.w = { from = "input", start = 0, learn = "w += label * post + 0 * sum(w)" }
"#;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.run("data export bars --count 300 --out x.npy");
    desk
}

fn arrays(desk: &Desk, file: &str, name: &str, counts: &str) -> (ArrayD<f32>, Vec<u64>) {
    let (mut arrays, counts) = npz::read(&desk.path(file), &[name.into()], counts).unwrap();
    (arrays.remove(0), counts)
}

fn codes(desk: &Desk, line: &str) -> Vec<f32> {
    desk.run(&format!("encode {line} --out codes.csv --force"));
    String::from_utf8(desk.read("codes.csv"))
        .unwrap()
        .lines()
        .skip(1)
        .map(|line| line.parse().unwrap())
        .collect()
}

#[test]
fn a_tables_trials_are_sequences_and_its_column_of_rewards_is_no_input() {
    let desk = Desk::new();
    desk.write("sums.toml", SUMS);
    desk.write(
        "t.csv",
        "trial,a,b,reward\n7,1,0.5,0\n7,2,0.5,0\n7,0.5,1.5,1\n3,4,0.5,0\n3,1,3.5,0\n3,0.5,0.5,-2\n",
    );
    desk.refuses(
        1,
        "train sums.toml --input t.csv --skip-columns reward --out m",
        &["reads `label`", "--labels"],
    );
    desk.run("train sums.toml --input t.csv --labels t.csv:reward --samples 6 --record w --record-to r.npz --out m");
    let (w, _) = arrays(&desk, "r.npz", "w", "samples_seen");
    assert_eq!(w.last(), Some(&(6.0 - 2.0 * 10.0)));
    assert_eq!(codes(&desk, "m t.csv --skip-columns reward"), [1.5, 4.0, 6.0, 4.5, 9.0, 10.0]);
    desk.write("g.txt", "p\np\nq\nq\nq\nq\n");
    assert_eq!(
        codes(&desk, "m t.csv --skip-columns reward --groups g.txt"),
        [1.5, 4.0, 2.0, 6.5, 11.0, 12.0]
    );
    desk.write("g.txt", "p\nq\np\nq\np\nq\n");
    desk.refuses(
        1,
        "encode m t.csv --skip-columns reward --groups g.txt --out c.npy",
        &["do not follow each other"],
    );
    desk.refuses(2, "train foldiak --input t.csv --labels t.csv:reward --out f", &["leave out --labels"]);
    desk.write("y.txt", "1\n2\nlost\n4\n5\n6\n");
    desk.refuses(
        1,
        "train sums.toml --input t.csv --skip-columns reward --labels y.txt --out f",
        &["row 2", "lost"],
    );
}

#[test]
fn a_reward_is_any_number_as_a_table_spells_it() {
    let desk = Desk::new();
    let rule = "order = 'sequence'\n[layer]\nunits = 1\noutput = 'sum(w)'\n\
        [weights.w]\nfrom = 'input'\nstart = 0\nlearn = 'w += label * pre'";
    desk.write("rule.toml", rule);
    desk.write("x.csv", "a\n1\n2\n4\n");
    let train =
        "train rule.toml --input x.csv --labels y.csv:reward --samples 3 --no-prepare --out m --force";
    let learned = |rewards: &str, flags: &str| {
        desk.write("y.csv", rewards);
        desk.run(&format!("{train} {flags}"));
        codes(&desk, "m x.csv")[0]
    };
    assert_eq!(learned("reward\n0.5\n-1.25\n2.125\n", ""), 6.5);
    assert_eq!(learned("note;reward\na;0,5\nb;\u{2212}1,25\nc;2,125\n", ""), 6.5);
    assert_eq!(learned("reward\n0.5\n\"1,250\"\n2\n", ""), 2508.5);
    assert_eq!(learned("note;reward\na;1\nb;1,250\nc;2\n", "--decimal comma"), 11.5);
    desk.refuses(1, train, &["1,250", "decimals or thousands", "--decimal"]);
    desk.write("y.csv", "reward\n5%\n10%\n5%\n");
    desk.refuses(1, train, &["5%", "a reward or a name"]);
    desk.write("y.csv", "side\nleft\n\nleft\n");
    desk.refuses(1, &train.replace(":reward", ""), &["line 3 is empty", "side"]);
}

#[test]
fn a_sequence_gives_one_model_from_a_data_set_a_file_a_stream_and_a_resumed_run() {
    let desk = Desk::new();
    desk.run("data export drifting-scenes --count 400 --out x.npy --groups g.npy");
    let train = |rest: &str| desk.run(&format!("train lpl --no-prepare {rest}"));
    train("--dataset drifting-scenes --count 400 --samples 900 --out named");
    train("--input x.npy --groups g.npy --samples 900 --out file");
    for samples in [333, 900] {
        train(&format!(
            "--input x.npy --groups g.npy --in-memory 1K --samples {samples} --out stream --resume"
        ));
    }
    train("--input x.npy --samples 900 --out ungrouped");
    let [named, file, stream, ungrouped] = ["named", "file", "stream", "ungrouped"].map(|model| {
        desk.run(&format!("encode {model} x.npy --prepared --out {model}.npy"));
        desk.read(&format!("{model}.npy"))
    });
    assert!(named == file && file == stream && file != ungrouped);
    let again = "train lpl --no-prepare --input x.npy --samples 999 --out file --resume";
    desk.refuses(1, again, &["other labels or groups"]);
    desk.refuses(1, &format!("{again} --groups g.npy --order random"), &["another order"]);
    desk.refuses(1, "train lpl --input x.npy --shuffle-blocks --out blocks", &["cannot be shuffled"]);
}

#[test]
fn a_resumed_run_continues_its_record() {
    let desk = desk();
    let train = "train foldiak --input x.npy --record thresholds,v --record-every 100";
    desk.run(&format!("{train} --samples 500 --record-to whole.npz --out whole"));
    for samples in [250, 500] {
        desk.run(&format!("{train} --samples {samples} --record-to parts.npz --out parts --resume"));
    }
    for name in ["thresholds", "v"] {
        let (whole, moments) = arrays(&desk, "whole.npz", name, "samples_seen");
        let (parts, with_the_stop) = arrays(&desk, "parts.npz", name, "samples_seen");
        assert_eq!(
            (moments, with_the_stop),
            (vec![0, 100, 200, 300, 400, 500], vec![0, 100, 200, 250, 300, 400, 500])
        );
        assert_eq!(whole, parts.select(antihebb_data::ndarray::Axis(0), &[0, 1, 2, 4, 5, 6]));
    }
    desk.refuses(
        1,
        "train foldiak --input x.npy --record treshold --record-to r.npz --out m",
        &["\"thresholds\""],
    );
    desk.refuses(2, "train foldiak --input x.npy --record thresholds --out m", &["--record-to"]);
    let long = "train foldiak --input x.npy --samples 9000000 --record-every 1 --record-to r.npz --out m";
    desk.refuses(1, long, &["the limit is 1 GiB", "--record-every 44 or more"]);
    assert!(!desk.path("m").exists() && !desk.path("r.npz").exists());
}

#[test]
fn a_run_that_diverges_keeps_its_record_its_page_and_its_last_good_model_but_no_finished_one_is_lost() {
    let desk = desk();
    let rule = "parameters.rate = 0.01\nlayer.output = 'sum(w)'\n\
                weights.w = { from = 'input', start = 0.1, learn = 'w += rate * post * pre' }";
    desk.write("<i>.toml", rule);
    let train = "train <i>.toml --input x.npy --record-to r.npz --report r.html --out m";
    desk.refuses(1, train, &["diverged at sample", "m holds the checkpoint of sample"]);
    let seen = desk.run("inspect m --json").json()["samples_seen"].as_u64().unwrap();
    let (w, moments) = arrays(&desk, "r.npz", "w", "samples_seen");
    assert!(seen > 50 && moments.len() > 8 && w.iter().all(|weight| weight.is_finite()));
    desk.run("encode m x.npy --out codes.npy");
    let page = String::from_utf8(desk.read("r.html")).unwrap();
    assert!(page.contains("diverged at sample") && page.contains("&lt;i&gt;.toml") && !page.contains("<i>"));

    desk.run("train foldiak --input x.npy --samples 100 --out m --force");
    let finished = desk.read("m");
    desk.refuses(1, &format!("{train} --force"), &["diverged at sample"]);
    assert!(desk.read("m") == finished);
}

#[test]
fn a_trace_has_samples_steps_and_units() {
    let desk = desk();
    desk.run("train sailnet --input x.npy --units 7 --samples 20000 --out m");
    desk.run("encode m x.npy --trace spike,spikes --trace-samples 20 --trace-to t.npz");
    let (spike, steps) = arrays(&desk, "t.npz", "spike", "steps_taken");
    let (spikes, _) = arrays(&desk, "t.npz", "spikes", "steps_taken");
    assert_eq!((spike.shape(), steps), (&[20, 50, 7][..], vec![50; 20]));
    let last = spikes.index_axis(antihebb_data::ndarray::Axis(1), 49);
    assert!(spike.sum() > 0.0 && spike.sum() == last.sum());
    desk.refuses(1, "encode m x.npy --trace spkie --trace-to u.npz", &["Did you mean \"spike\""]);
    desk.refuses(2, "encode m x.npy", &["--out"]);
}

#[test]
fn training_goes_on_from_a_file_with_its_seed_and_preprocessing_and_resumes() {
    let desk = desk();
    let first = "train gha --input x.npy --on-off --seed 5 --units 3";
    desk.run(&format!("{first} --samples 300 --out a"));
    desk.run(&format!("{first} --samples 800 --out unbroken"));
    let stored = desk.read("a");
    for samples in [200, 500] {
        desk.run(&format!("train a --input x.npy --samples {samples} --out b --resume"));
    }
    for model in ["b", "unbroken"] {
        desk.run(&format!("encode {model} x.npy --out {model}.npy"));
    }
    assert!(desk.read("b.npy") == desk.read("unbroken.npy") && desk.read("a") == stored);
    let told = desk.run("inspect b --json").json();
    assert_eq!((&told["samples_seen"], &told["history"][0]["same_data"]), (&json!(800), &json!(true)));
    desk.refuses(1, "train a --input x.npy --out a --force", &["also the input"]);
    desk.refuses(1, "train unbroken --input x.npy --out b --resume", &["did not go on from that model"]);
    desk.refuses(2, "train a --input x.npy --gain 2 --out c", &["keeps what is done to its input"]);
    desk.refuses(1, "train a --input x.npy --units 4 --out c", &["does not suit"]);
    desk.refuses(1, "train a --dataset circles --out c", &["400"]);
}

#[test]
fn edit_sets_weights_and_parameters_and_lesions_and_the_file_tells() {
    let desk = desk();
    desk.run("train ei-net --input x.npy --units 10 --samples 200 --out a");
    desk.write("t.csv", "1,2,3,4,5,6,7,8,9,10.5\n");
    desk.run(
        "edit a --set batch=50 --set-weights threshold=t.csv --set-weights w=0 --lesion I,0,2-3 --out b",
    );
    let told = desk.run("inspect b --json").json();
    assert_eq!(told["lesioned"], json!([0, 2, 3, 9]));
    assert_eq!(told["history"][0]["changes"], json!({ "batch": [100, 50] }));
    assert_eq!(told["history"][2]["arrays"], json!({ "w": 0.0 }));
    assert!(desk.run("inspect b").out.contains("at sample 200: lesioned units 0, 2-3, 9"));
    desk.run("encode b x.npy --trace threshold --trace-samples 1 --trace-to t.npz");
    let (threshold, _) = arrays(&desk, "t.npz", "threshold", "steps_taken");
    assert_eq!(threshold.as_slice().unwrap()[..10], [0.0, 2.0, 0.0, 0.0, 5.0, 6.0, 7.0, 8.0, 9.0, 0.0]);
    desk.refuses(1, "edit a --lesion E --out c", &["at least one unit of the code"]);
    desk.refuses(1, "edit a --lesion 3-99999999999 --out c", &["from 0 to 9"]);
    desk.refuses(1, "edit a --set-weights q=t.csv --out c", &["has shape [10, 64]"]);
}

#[test]
fn the_invariance_suite_sets_the_trace_rule_above_slow_features_and_the_input() {
    let desk = Desk::new();
    let run = |rest: &str| {
        desk.run(&format!("suite invariance {rest} --scale smoke --alone --out s --force --json")).json()["models"][0].clone()
    };
    let with_trace = run("trace");
    let score = |key: &str| with_trace[key].as_f64().unwrap();
    assert!(score("score") > 0.9 && (0.5..0.8).contains(&score("sfa_score")) && score("raw_score") == 0.0);
    assert!(run("trace --set delta=1")["score"].as_f64().unwrap() < 0.1);
    // A response that is smoothed over time has learned nothing.
    let smooth = "order = 'sequence'\nweights.w = { from = 'input', start = 'normal(0, 1)' }\n\
                  layer = { start.old = 0, output = '0.9 * old + sum(w)', learn = 'old = post' }";
    desk.write("smooth.toml", smooth);
    assert!(run("smooth.toml")["score"].as_f64().unwrap() < 0.1);
    assert!(run("lpl --set suite.stimulus=scenes")["sfa_slowness"].as_f64().unwrap() < 1.0);
    // On frames that were not centred for it, one unit would win them all.
    assert!(run("trace --set suite.stimulus=scenes")["selectivity"].as_f64().unwrap() > 0.0);
    desk.run("report s");
}

/// The fixture is a rule like [`SUMS`] with two units, one of them lesioned. It has seen the rows 1, 2 and 4, of which
/// the last waits for its batch of two.
#[test]
fn a_stored_model_keeps_its_state_its_batch_its_classes_and_its_lesion() {
    let desk = Desk::new();
    desk.copy_fixture("workbench-1.safetensors");
    desk.write("x.csv", "a\n1\n2\n4\n");
    desk.write("y.txt", "left\nright\nright\n");
    desk.run(
        "train workbench-1.safetensors --input x.csv --labels y.txt --samples 1 --record w --record-to r.npz --out m",
    );
    let (w, moments) = arrays(&desk, "r.npz", "w", "samples_seen");
    assert_eq!(moments, [3, 4]);
    assert_eq!(w.as_slice().unwrap(), [1.5, 1.5, 1.5 + 7.0 / 2.0, 1.5]);
    assert_eq!(desk.run("inspect m --json").json()["history"][0]["units"], json!([1]));
}

#[test]
fn a_variable_is_recorded_though_its_name_is_like_one_of_ours() {
    let desk = Desk::new();
    let rule = "layer = { units = 1, start.waiting_time = 0, output = 'sum(w)', learn = 'waiting_time += 1' }\n\
                weights.w = { from = 'input', start = 1 }";
    desk.write("rule.toml", rule);
    desk.write("x.csv", "a\n1\n2\n4\n");
    desk.run("train rule.toml --input x.csv --samples 2 --record waiting_time --record-to r.npz --out m");
    assert_eq!(arrays(&desk, "r.npz", "waiting_time", "samples_seen").0.as_slice().unwrap(), [0.0, 1.0, 2.0]);
}
