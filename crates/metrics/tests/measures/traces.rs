//! Information and correlation of samples that are slow in time.

use antihebb_metrics::analysis::{self, Against, Context, Information, InformationOptions, Samples};
use antihebb_metrics::ndarray::{Array2, Axis, array};
use antihebb_metrics::{Error, NullParams, Result, Surrogate, mean_absolute_correlation};
use antihebb_rows::Hint;

use crate::{assert_near, normal};

/// Independent AR(1) traces of variance 1.
fn slow(shape: (usize, usize), memory: f64, seed: u64) -> Array2<f64> {
    let mut traces = normal(shape, seed);
    traces.accumulate_axis_inplace(Axis(0), |before, now| {
        *now = memory * before + (1.0 - memory * memory).sqrt() * *now
    });
    traces
}

/// Two units that correlate at 0.8, and so share 0.511 nats.
fn mixed(sources: Array2<f64>) -> Array2<f64> {
    sources.dot(&array![[1.0, 0.8], [0.0, 0.6]])
}

fn information(codes: &Array2<f64>, options: InformationOptions) -> Result<Information> {
    let found =
        analysis::information(Samples::new(&codes.view()), Against::EachOther, &options, &Context::default());
    Ok(found?.values)
}

#[test]
fn on_independent_slow_traces_only_the_shift_keeps_its_false_positive_rate() {
    let rates = |surrogate: Surrogate| {
        let significant = |seed: u64| {
            let traces = slow((300, 2), 0.95, seed);
            let mut null = NullParams::new(surrogate, seed);
            null.count = 19;
            let options = InformationOptions { null: Some(null), theiler: Some(0), ..Default::default() };
            let observed = mean_absolute_correlation(traces.view()).unwrap();
            let correlation = null.between_units(traces.view(), observed, mean_absolute_correlation);
            [information(&traces, options).unwrap().null.unwrap(), correlation.unwrap()]
                .map(|test| f64::from(test.p_value.unwrap() <= 0.05))
        };
        Array2::from((0..300).map(significant).collect::<Vec<_>>()).mean_axis(Axis(0)).unwrap()
    };
    // Three binomial deviations about 0.05.
    let shifted = rates(Surrogate::Shift);
    let shuffled = rates(Surrogate::Shuffle);
    assert!(shifted.iter().all(|rate| (0.012..0.088).contains(rate)), "{shifted}");
    assert!(shuffled.iter().all(|rate| *rate > 0.4), "{shuffled}");
}

#[test]
fn slow_traces_are_not_tested_against_a_shuffle() {
    let traces = slow((2000, 3), 0.9, 1);
    let null = Some(NullParams::new(Surrogate::Shuffle, 1));
    let errors = [
        information(&traces, InformationOptions { null, ..Default::default() }).unwrap_err(),
        analysis::correlation(Samples::new(&traces.view()), null, &Context::default()).unwrap_err(),
    ];
    assert!(errors.iter().all(|error| matches!(error, Error::Refused { hint: Hint::NullShift, .. })));
}

#[test]
fn the_window_removes_what_slowness_adds_and_keeps_what_is_shared() {
    let apart = slow((2000, 5), 0.98, 1);
    let shared = mixed(slow((4000, 2), 0.9, 2));
    let with = |theiler| InformationOptions { theiler, ..Default::default() };
    assert!(information(&apart, with(Some(0))).unwrap().mean.unwrap() > 0.07);
    for theiler in [None, Some(60), Some(100)] {
        assert_near(information(&apart, with(theiler)).unwrap().mean, 0.0, 0.035);
        assert_near(information(&shared, with(theiler)).unwrap().mean, 0.511, 0.07);
    }
    assert!(information(&apart, with(Some(1000))).unwrap_err().to_string().contains("shorten"));
    let null = Some(NullParams::new(Surrogate::Shift, 1));
    let tested = information(&shared, InformationOptions { null, ..Default::default() }).unwrap();
    assert!(tested.null.unwrap().p_value <= Some(0.02));
}

#[test]
fn independent_rows_get_no_window_and_no_warning() {
    for seed in 0..20 {
        let plain = normal((200 + 50 * seed as usize, 2 + seed as usize % 5), seed);
        for codes in
            [plain.mapv(|x| (x - 1.0).max(0.0)), plain.mapv(|x| (3.0 * x).round()), plain.abs(), plain]
        {
            let view = codes.view();
            let options = InformationOptions::default();
            let found =
                analysis::information(Samples::new(&view), Against::EachOther, &options, &Context::default());
            assert_eq!(
                found.map(|found| (found.values.theiler, found.warnings)),
                Ok((0, Vec::new())),
                "{seed}"
            );
        }
    }
}
