use antihebb_metrics::ndarray::{Array2, Array3, Array4, ArrayViewD, Axis, array, s, stack};
use antihebb_metrics::*;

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

fn doubts(codes: &Array2<f64>) -> String {
    InformationParams::default().warnings(codes.view(), Against::EachOther, None).unwrap().join("\n")
}

#[test]
fn on_independent_slow_traces_only_the_shift_keeps_its_false_positive_rate() {
    let rates = |surrogate: Surrogate| {
        let significant = |seed: u64| {
            let (traces, mut null) = (slow((300, 2), 0.95, seed), NullParams::new(surrogate, seed));
            null.count = 19;
            let information =
                InformationParams::default()
                    .measure(traces.view(), Against::EachOther, Some(null), &|_| true);
            let observed = mean_absolute_correlation(traces.view()).unwrap();
            let correlation = null.between_units(traces.view(), observed, mean_absolute_correlation);
            [information.unwrap().null.unwrap(), correlation.unwrap()]
                .map(|test| f64::from(test.p_value.unwrap() <= 0.05))
        };
        Array2::from((0..300).map(significant).collect::<Vec<_>>()).mean_axis(Axis(0)).unwrap()
    };
    // Three binomial deviations about 0.05.
    let (shifted, shuffled) = (rates(Surrogate::Shift), rates(Surrogate::Shuffle));
    assert!(shifted.iter().all(|rate| (0.012..0.088).contains(rate)), "{shifted}");
    assert!(shuffled.iter().all(|rate| *rate > 0.4), "{shuffled}");
}

#[test]
fn the_window_and_the_shift_remove_what_slowness_adds_and_keep_what_is_shared() {
    let (mut params, apart, shared) =
        (InformationParams::default(), slow((2000, 5), 0.98, 1), mixed(slow((4000, 2), 0.9, 2)));
    assert!(params.pairwise(apart.view()).unwrap().mean.unwrap() > 0.07);
    let null = Some(NullParams::new(Surrogate::Shift, 1));
    assert!(
        params.measure(shared.view(), Against::EachOther, null, &|_| true).unwrap().null.unwrap().p_value
            <= Some(0.02)
    );
    for theiler in [60, 100] {
        params.theiler = theiler;
        assert_near(params.pairwise(apart.view()).unwrap().mean, 0.0, 0.035);
        assert_near(params.pairwise(shared.view()).unwrap().mean, 0.511, 0.07);
    }
    params.theiler = 1000;
    assert!(params.pairwise(apart.view()).unwrap_err().to_string().contains("shorten"));
}

#[test]
fn each_broken_assumption_has_its_warning_and_plain_codes_have_none() {
    for seed in 0..20 {
        let plain = normal((200 + 50 * seed as usize, 2 + seed as usize % 5), seed);
        for codes in
            [plain.mapv(|x| (x - 1.0).max(0.0)), plain.mapv(|x| (3.0 * x).round()), plain.abs(), plain]
        {
            assert_eq!((doubts(&codes), orientation_warning(codes.view())), (String::new(), None), "{seed}");
        }
    }
    assert!(doubts(&slow((500, 3), 0.7, 1)).contains("--theiler"));
    let plain = mixed(normal((900, 2), 3));
    assert!(doubts(&plain.mapv(|x| (2.0 * x).exp())).contains("--ranks"));
    let copies =
        plain.select(Axis(0), &Vec::from_iter((0..900).map(|row| row % 300))) + normal((900, 2), 4) * 1e-3;
    assert!(doubts(&copies).contains("near-duplicates"));
    let wide = normal((900, 5), 5);
    let found = InformationParams::default().warnings(wide.view(), Against::Other(plain.view()), None);
    assert!(found.unwrap()[0].contains("7 dimensions"));
    assert!(orientation_warning(slow((250, 40), 0.9, 6).t()).unwrap().contains("--transpose"));
    assert!(
        label_warning(array![[0.3, 7.0], [0.1, 2.0], [0.3, 2.0], [0.2, 7.0]].view(), &[0, 1, 1, 0], &[])
            .unwrap()
            .contains("unit 1")
    );
}

#[test]
fn signed_measures_follow_their_formulas() {
    let codes = array![[3.0, -4.0], [-3.0, 4.0], [4.0, 3.0]];
    assert_near(signed_template_match(codes.view()).unwrap().cosine, -1.0 / 3.0, 1e-12);
    assert_near(
        signed_treves_rolls_sparseness(codes.view(), Across::Units).unwrap().values[0],
        2.0 - 1.0 / 25.0,
        1e-12,
    );
    assert!(sign_warning(codes.view(), "it").is_some() && sign_warning(codes.abs().view(), "it").is_none());
}

#[test]
fn blocks_and_groups_stop_the_leak_between_neighbours() {
    let (traces, params) = (slow((1200, 40), 0.98, 7), LdaParams::default());
    let (trials, labels): (Vec<_>, Vec<_>) = (0..1200).map(|row| (row / 40, row / 40 % 2)).unzip();
    let accuracy = |predicted: Result<Vec<usize>>| confusion(&labels, &predicted.unwrap()).unwrap().accuracy;
    assert!(accuracy(params.cross_validate(traces.view(), &labels, 5, 1)) > 0.62);
    assert!(accuracy(params.cross_validate_blocks(traces.view(), &labels, 5)) < 0.58);
    assert!(accuracy(params.cross_validate_groups(traces.view(), &labels, &trials, 5)) < 0.58);
    assert!(Autocorrelation::within(traces.view(), &labels).is_some());
    // Samples that are only sorted by class do not leak.
    let sorted = normal((1200, 3), 8) + Array2::from_shape_fn((1200, 3), |(row, _)| 5.0 * labels[row] as f64);
    assert_eq!(Autocorrelation::within(sorted.view(), &labels), None);
    assert!(
        params
            .cross_validate_groups(traces.view(), &labels, &labels, 2)
            .unwrap_err()
            .to_string()
            .contains("wholly")
    );
}

fn field(index: usize, side: usize) -> Array2<f64> {
    let mut gabor = Gabor::default();
    (gabor.x, gabor.y, gabor.sigma_x, gabor.sigma_y) = (4.0 + (index % 3) as f64, 4.5, 1.8, 2.2);
    (gabor.frequency, gabor.orientation, gabor.phase, gabor.amplitude) =
        (0.22, 0.7 * index as f64, index as f64, 1.0);
    gabor.render((side, side))
}

#[test]
fn fields_are_found_however_they_are_stacked() {
    let found = |array: ArrayViewD<f64>| {
        let kernels = Kernels::arrange(array, None, false).unwrap();
        for fit in GaborParams::default().fit(kernels.values.view(), kernels.shape).unwrap() {
            assert_near(fit.unwrap().gabor.frequency, 0.22, 1e-3);
        }
        (kernels.values.nrows(), kernels.shape, kernels.notes.len())
    };
    let fields: Vec<_> = (0..10).map(|index| field(index, 10)).collect();
    let first: Array3<f64> =
        stack(Axis(0), &Vec::from_iter(fields.iter().map(|field| field.view()))).unwrap();
    assert_eq!(found(first.view().into_dyn()), (10, (10, 10), 0));
    assert_eq!(found(first.view().permuted_axes([1, 2, 0]).into_dyn()), (10, (10, 10), 1));
    assert_eq!(found(field(1, 9).view().into_dyn()), (1, (9, 9), 1));
    assert_eq!(found(field(1, 12).slice(s![..9, ..]).into_dyn()), (1, (9, 12), 1));
    // Red against green, which a mean over the channels would cancel.
    let colour = Array4::from_shape_fn((10, 3, 10, 10), |(unit, channel, y, x)| {
        [1.0, -1.0, 0.0][channel] * first[(unit, y, x)]
    });
    for (axes, notes) in [([0, 1, 2, 3], 1), ([0, 2, 3, 1], 2), ([2, 3, 1, 0], 2)] {
        assert_eq!(found(colour.view().permuted_axes(axes).into_dyn()), (10, (10, 10), notes));
    }
    let rows = first.into_shape_with_order((10, 100)).unwrap();
    assert_eq!(found(rows.view().into_dyn()), (10, (10, 10), 0));
    assert!(
        Kernels::arrange(rows.t().into_dyn(), None, false).unwrap_err().to_string().contains("--transpose")
    );
    let nine = Kernels::arrange(rows.slice(s![..9, ..]).t().into_dyn(), None, false).unwrap();
    assert!(nine.notes[0].contains("--transpose"));
}

#[test]
fn a_baseline_is_taken_off_only_where_it_is_allowed_and_present() {
    let fit = |level: f64, baseline: bool| {
        let kernel = (field(2, 11) + level).into_shape_with_order((1, 121)).unwrap();
        GaborParams::default().with_baseline(baseline).fit(kernel.view(), (11, 11)).unwrap()[0].unwrap()
    };
    for level in [0.3, -2.0, 50.0] {
        assert_near(fit(level, true).gabor.frequency, 0.22, 1e-4);
        assert_near(fit(level, true).baseline, level, 1e-4);
    }
    assert_eq!((fit(0.0, true), fit(2.0, false).baseline), (fit(0.0, false), None));
}
