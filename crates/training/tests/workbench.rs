//! Monitors and interventions, for every shipped model.

#![allow(clippy::unwrap_used)]

use antihebb_core::models::AnyParams;
use antihebb_core::{Annotations, Learner, Model, ModelFile, OUTPUT, Seed};
use antihebb_data::Bars;
use antihebb_training::{Error, Fit, Prepare, Recorder, Registry, Trained};
use ndarray::{Array2, ArrayD, Axis, arr0, s};
use serde_json::Value;

const UNITS: usize = 9;

/// Nine inputs, as many as the units, so that no axis of an array can be told by its length.
fn bars() -> Array2<f32> {
    Bars::new(3, 0.3).unwrap().sample(150, &mut Seed::new(2).stream("bars")).images
        + Array2::from_shape_fn((150, 9), |(row, column)| {
            ((row * 7 + column * column * row) % 11) as f32 / 100.0
        })
}

fn params(name: &str, changes: &[(&str, Value)]) -> AnyParams {
    let changes = changes.iter().map(|(key, value)| (key.to_string(), value.clone()));
    Registry::shipped()
        .params(name, &Vec::from_iter([("units".into(), UNITS.into())].into_iter().chain(changes)))
        .unwrap()
}

fn fit(params: AnyParams, samples: u64) -> Fit {
    Fit::new(params, Seed::new(1)).with_samples(samples).with_prepare(Prepare::Never)
}

fn run(fit: &Fit) -> Trained {
    fit.run(&bars().view(), &|_| true).unwrap().trained
}

fn codes(trained: &Trained) -> Array2<f32> {
    trained.encode(bars().view(), &|_| true).unwrap().codes
}

fn array(trained: &Trained, name: &str) -> ArrayD<f32> {
    trained.model().state().get(name).unwrap().to_owned()
}

/// Every model that is written in Rust, and rules of the library with time, batches and spikes.
fn models() -> Vec<&'static str> {
    let in_rust = AnyParams::shipped().iter().map(AnyParams::name);
    in_rust.chain(["trace", "lpl", "ei-net", "kohonen"]).collect()
}

fn reopened(trained: &Trained) -> Trained {
    let file = ModelFile::from_bytes(&trained.to_file().unwrap().to_bytes().unwrap()).unwrap();
    Trained::from_file(&file, &Registry::shipped()).unwrap()
}

#[test]
fn the_last_step_of_a_trace_is_the_code_and_models_that_settle_take_several() {
    let settling = [
        "foldiak",
        "foldiak-linear",
        "fomin-traditional",
        "fomin-growth",
        "wiltschut",
        "hnn",
        "pcbc",
        "sparsenet",
        "lca",
        "sailnet",
        "nsm",
        "equations",
        "ei-net",
    ];
    for name in models() {
        let trained = run(&fit(params(name, &[]), 300));
        let names = trained.model().traceable();
        let traces = trained.trace(&bars().view(), 20, Annotations::NONE, &names, &|_| true).unwrap();
        let (_, output) = traces.arrays.iter().find(|(own, _)| own == OUTPUT).unwrap();
        let last = output.slice(s![.., -1, ..]).select(Axis(1), &trained.model().code_units());
        let error =
            (last - codes(&trained).slice(s![..20, ..])).abs().fold(0.0, |most: f32, own| most.max(*own));
        assert!(error < 5e-3, "{name}: {error}");
        assert_eq!(output.dim().1 > 1, settling.contains(&name), "{name}");
        assert_eq!(traces.steps_taken.iter().max(), Some(&(output.dim().1 as u64)));
    }
}

#[test]
fn a_record_changes_nothing_and_holds_the_models_of_shorter_runs() {
    let input = bars();
    let input = input.view();
    for name in models().into_iter().filter(|name| params(name, &[]).is_online()) {
        let whole = fit(params(name, &[]), 250);
        let mut recorder = Recorder::new(&whole, &input, Vec::new(), Some(100));
        let watched = whole.run_watched(&input, &|_| true, Some(&mut recorder)).unwrap().trained;
        assert_eq!(watched.model().state(), run(&whole).model().state(), "{name}");
        let recording = recorder.recording();
        assert_eq!(recording.samples_seen, [0, 100, 200, 250]);
        let shorter = run(&fit(params(name, &[]), 200));
        for (own, values) in recording.arrays().into_iter().filter(|(own, _)| *own != OUTPUT) {
            assert_eq!(values.index_axis(Axis(0), 2), array(&shorter, own), "{name} {own}");
        }
    }
}

#[test]
fn a_recorded_response_is_the_one_that_learning_uses() {
    let input = bars();
    let input = input.view();
    let whole = fit(params("trace", &[]), 160).with_starts(Vec::from_iter((0..150).map(|row| row % 7 == 0)));
    let mut recorder = Recorder::new(&whole, &input, vec!["trace".into(), "new".into()], Some(1));
    whole.run_watched(&input, &|_| true, Some(&mut recorder)).unwrap();
    let [(_, trace), (_, new)] = &recorder.recording().arrays()[..] else { panic!("two names") };
    assert_eq!(trace.slice(s![1.., ..]), new.slice(s![..-1, ..]));
}

#[test]
fn a_record_or_a_trace_past_the_limit_is_refused_with_what_would_fit() {
    let input = bars();
    let input = input.view();
    let long = fit(params("foldiak", &[]), 1 << 40);
    let mut recorder = Recorder::new(&long, &input, vec!["forward".into()], Some(1));
    let error = long.run_watched(&input, &|_| true, Some(&mut recorder)).err().unwrap();
    let Error::OverLimit { hint: Some(antihebb_rows::Hint::RecordEvery(every)), .. } = error else {
        panic!("{error}")
    };
    assert_eq!(every, (1u64 << 40).div_ceil((1 << 28) / 81 - 4));

    let trained = run(&fit(params("hnn", &[]), 0));
    let many = input.slice(s![..1, ..]);
    let many = many.broadcast((300_000, 9)).unwrap();
    let error = trained.trace(&many, usize::MAX, Annotations::NONE, &["v".into()], &|_| true).unwrap_err();
    assert_eq!(error.hint(), Some(&antihebb_rows::Hint::TraceSamples((1 << 28) / 900)));
}

#[test]
fn a_run_that_diverges_leaves_a_model_that_works_and_that_the_run_passed_through() {
    for (name, change) in
        [("oja-subspace", ("rate", 3.into())), ("foldiak-linear", ("forward_rate", 3.into()))]
    {
        let diverging = params(name, &[change]);
        let error = fit(diverging.clone(), 5_000).run(&bars().view(), &|_| true).err().unwrap();
        let last_good = error.last_good().unwrap_or_else(|| panic!("{name}: {error}")).restore().unwrap();
        assert!(
            last_good.samples_seen() > 0 && last_good.fields().iter().all(|weight| weight.abs() < 1e6),
            "{name}"
        );
        assert!(codes(&last_good).iter().all(|code| code.is_finite()));
        assert_eq!(last_good.model().state(), run(&fit(diverging, last_good.samples_seen())).model().state());
    }
}

#[test]
fn going_on_with_nothing_changed_is_an_unbroken_run() {
    for name in models()
        .into_iter()
        .filter(|name| params(name, &[]).is_online() && *name != "trace" && *name != "lpl")
    {
        let first = reopened(&run(&fit(params(name, &[]), 130)));
        let second = run(&Fit::continuing(&first).unwrap().with_samples(170));
        assert_eq!(second.model().state(), run(&fit(params(name, &[]), 300)).model().state(), "{name}");
    }
    assert!(Fit::continuing(&run(&fit(params("pca", &[]), 150))).is_err());
}

#[test]
fn frozen_weights_stay_while_the_rest_learns_as_it_would_at_a_rate_of_zero() {
    let twins = [
        ("foldiak", "lateral", "lateral_rate"),
        ("foldiak-equations", "lateral", "alpha"),
        ("hnn", "forward", "forward_rate"),
        ("sailnet", "thresholds", "threshold_rate"),
        ("ei-net", "w", "lateral_rate"),
    ];
    for (name, frozen, rate) in twins {
        let first = run(&fit(params(name, &[]), 200));
        let going_on = Fit::continuing(&first).unwrap().with_samples(350);
        let with_frozen = run(&going_on.clone().with_frozen(vec![frozen.into()]));
        let at_zero = run(&going_on.with_params(params(name, &[(rate, 0.into())])));
        assert_eq!(array(&with_frozen, frozen), array(&first, frozen), "{name}");
        assert_eq!(with_frozen.model().state(), at_zero.model().state(), "{name}");
        assert!(!with_frozen.model().state().arrays().eq(first.model().state().arrays()), "{name}");
    }
}

#[test]
fn lesioned_units_stay_silent_and_unchanged_in_every_model_and_in_its_file() {
    for name in models() {
        let mut trained = run(&fit(params(name, &[]), 300));
        let intact = trained.model().state();
        let outcome = trained.lesion(&[4, 1]);
        if ["stack", "psp"].contains(&name) {
            assert!(outcome.unwrap_err().to_string().contains("cannot be lesioned, since"));
            continue;
        }
        outcome.unwrap_or_else(|error| panic!("{name}: {error}"));
        let mut state = trained.model().state();
        state.remove(antihebb_core::LESIONED).unwrap();
        assert_eq!(state, intact, "{name}");
        assert_eq!(codes(&reopened(&trained)), codes(&trained), "{name}");
        if trained.params().is_online() {
            let later = run(&Fit::continuing(&trained).unwrap().with_samples(200));
            let fields = |state| trained.params().restore(&state).unwrap().fields();
            let mut healed = later.model().state();
            healed.remove(antihebb_core::LESIONED);
            let (before, after) = (fields(intact), fields(healed));
            assert!(before.row(4) == after.row(4) && before != after, "{name}");
            trained = later;
        }
        assert_eq!(codes(&trained).select(Axis(1), &[1, 4]), Array2::<f32>::zeros((150, 2)), "{name}");
        assert_eq!(trained.lesioned(), [1, 4]);
    }
}

#[test]
fn a_lesioned_unit_neither_inhibits_nor_wins() {
    // In Földiák's network, a unit whose threshold is out of reach is as silent as a lesioned one.
    for name in ["foldiak", "foldiak-equations"] {
        let mut lesioned = run(&fit(params(name, &[]), 900));
        let mut silenced = reopened(&lesioned);
        let intact = codes(&lesioned);
        let mut thresholds = array(&silenced, "thresholds");
        thresholds.slice_mut(s![..4]).fill(1e3);
        silenced.set_weights(&[("thresholds".into(), thresholds.view())]).unwrap();
        lesioned.lesion(&[0, 1, 2, 3]).unwrap();
        assert_eq!(codes(&lesioned), codes(&silenced));
        assert!(codes(&lesioned).sum() > intact.slice(s![.., 4..]).sum());
    }
    for name in ["competitive", "trace", "kohonen"] {
        let mut trained = run(&fit(params(name, &[]), 900));
        let intact = codes(&trained);
        trained.lesion(&[antihebb_linalg::winner(&intact.sum_axis(Axis(0)))]).unwrap();
        assert_eq!(codes(&trained).sum_axis(Axis(1)), intact.sum_axis(Axis(1)), "{name}");
    }
}

#[test]
fn the_file_tells_what_was_done_and_a_refused_change_leaves_no_mark() {
    let mut trained = run(&fit(params("foldiak", &[]), 200));
    assert!(trained.lesion(&[UNITS]).is_err() && trained.lesion(&Vec::from_iter(0..UNITS)).is_err());
    assert!(
        trained.freeze(&["latteral".into()]).unwrap_err().to_string().contains("Did you mean \"lateral\"")
    );
    assert!(trained.set_weights(&[("lateral".into(), arr0(f32::NAN).into_dyn().view())]).is_err());
    trained.set_weights(&[("lateral".into(), arr0(0.0).into_dyn().view())]).unwrap();
    trained.lesion(&[2, 3, 4, 7]).unwrap();
    let fit = Fit::continuing(&trained).unwrap().with_params(params("foldiak", &[("warm_up", 5.into())]));
    let mut later = run(&fit.with_samples(50).with_frozen(vec!["lateral".into()]));
    later.learn(bars().view(), &|_| true).unwrap();
    let history = Vec::from_iter(reopened(&later).record.history.iter().map(ToString::to_string));
    let expected = [
        "200: set lateral to 0",
        "200: lesioned units 2-4, 7",
        "200: changed warm_up from 100 to 5",
        "200: trained further on input with the hash",
        "200: froze lateral",
        "250: learned from further rows",
    ];
    assert!(
        history.len() == 6 && history.iter().zip(expected).all(|(own, words)| own.contains(words)),
        "{history:?}"
    );
    assert_eq!(array(&later, "lateral").abs().sum(), 0.0);
}
