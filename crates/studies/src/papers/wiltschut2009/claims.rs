//! The paper's claims, and their tests.
//!
//! A measure of `sets` has each of the nineteen sets' median over the seeds. One of `shown`, of `ica` or of the
//! `median set` has a value for each seed.

use antihebb_bench::estimate::Estimate;
use antihebb_metrics::{GaborFit, pearson};

use crate::Scale;
use crate::claims::Bound::{self, Above, Factor, Like, SurelyNegative, SurelyPositive, Under, Within};
use crate::claims::Unit::{Percent, Plain, Points};
use crate::claims::{Check, Claim, Measures};

/// A measure, and its sign: −1 where less is better.
type Signed = (&'static str, f64);

/// Each measure of efficiency, and the paper's correlations of it with the [`PROPERTIES`].
const TRENDS: [(&str, &str, Signed, [f64; 3]); 6] = [
    ("trend.sparseness", "Sparseness", ("sparseness", 1.0), [0.91, 0.94, 0.63]),
    ("trend.information", "Low mutual information", ("information", -1.0), [0.94, 0.92, 0.72]),
    ("trend.correlation", "Low correlation", ("correlation", -1.0), [0.95, 0.88, 0.80]),
    ("trend.conditional", "Low conditional variance", ("conditional_variance", -1.0), [0.47, 0.41, 0.60]),
    ("trend.dispersal", "A flat scree", ("variance_distribution", -1.0), [-0.71, -0.72, -0.34]),
    ("trend.mean", "Evenness of mean rates", ("variance_mean", -1.0), [0.48, 0.71, 0.25]),
];
pub(super) const PROPERTIES: [(&str, Signed); 3] = [
    ("With frequency", ("median_frequency", 1.0)),
    ("With closeness to the macaque", ("macaque_distance", -1.0)),
    ("With good reconstruction", ("reconstruction_error", -1.0)),
];
const CHOSEN: &str = "The reading of the paper was chosen by this printed figure, among others.";

pub(super) fn verdicts(measures: &Measures, scale: Scale) -> Vec<Claim> {
    let reason = scale.skip_reason(Scale::Standard);
    Claim::all_withheld(with_readings(measures), reason)
}

fn correlation(measures: &Measures, a: Signed, b: Signed) -> Option<Estimate> {
    let [x, y] = [a.0, b.0].map(|name| measures.values(&format!("sets {name}")));
    Some(Estimate::correlation(a.1 * b.1 * pearson(x, y).ok()??, x.len()))
}

/// The lowest and the highest of the sets.
fn ends(measures: &Measures, what: &str, name: &str, decimals: usize, bounds: [Bound; 2]) -> Vec<Check> {
    let all = measures.median(&format!("sets {name}"));
    let ends = [("lowest", all.map(|all| all.low)), ("highest", all.map(|all| all.high))];
    let check = |((end, value), bound)| {
        Check::new(format!("{what}, {end}"), Estimate::one(value), Plain(decimals), bound)
    };
    ends.into_iter().zip(bounds).map(check).collect()
}

fn of_fields(measures: &Measures) -> Vec<Claim> {
    let blobs = [("blobs", "amplitude up to 4"), ("free_blobs", "amplitude free")].map(|(name, how)| {
        let lead =
            measures.paired(&format!("shown {name}"), &format!("ica {name}"), |own, ica| own - 3.0 * ica);
        [
            Check::new(
                format!("Blobs among good fits, {how}"),
                measures.median(&format!("shown {name}")),
                Percent,
                Above(0.05),
            ),
            Check::new(
                format!("That less three times ICA's, {how}"),
                Estimate::mean(&lead),
                Points,
                SurelyPositive,
            ),
        ]
    });
    let [[bounded, bounded_lead], [free, free_lead]] = blobs;
    let worst = |name: &str| Estimate::one(measures.median(name).map(|all| all.high));
    let feedback =
        Check::new("Median SSD of the worst set", worst("sets feedback_ssd"), Plain(3), Under(0.5))
            .with_null("each unit against its most similar other", worst("sets other_ssd"));
    let under_each_reading = |name: &str, bound: f64| {
        measures.values(&format!("readings {name}")).iter().map(move |value| *value < bound)
    };
    let gabor =
        Check::new("Median SSD", measures.median("shown median_ssd"), Plain(2), Under(GaborFit::GOOD_SSD));
    vec![
        Claim::new("fields.gabor", "Fields are Gabor functions: in AH.5.1 the median SSD is 1.93", [gabor])
            .calibrated_unless_general(CHOSEN, under_each_reading("median_ssd", GaborFit::GOOD_SSD)),
        Claim::of_parts(
            "fields.blobs",
            "Blobs appear, which ICA lacks",
            [vec![bounded, free], vec![bounded_lead, free_lead]],
        )
        .changed("It must hold with and without our bound on the amplitude, which the paper does not have."),
        Claim::new(
            "feedback.matches",
            "Feedback weights mirror forward weights, with median SSDs from 0.067 to 0.343",
            [feedback],
        )
        .changed("It takes the paper's SSD in every set, beside a null, and not one set's cosine.")
        .calibrated_unless_general(CHOSEN, under_each_reading("feedback_ssd", 0.5)),
    ]
}

fn of_codes(measures: &Measures) -> Vec<Claim> {
    let near = |margin, targets: [f64; 2]| targets.map(|target| Within { target, margin });
    let removal = |what: &str, name: &str| {
        let over = |rival: &str| measures.ratio(&format!("shown {name}"), &format!("shown {rival}_{name}"));
        let against_threshold = measures.lead(&format!("shown {name}"), &format!("shown thresholded_{name}"));
        vec![
            Check::new(format!("{what}, rates over drive"), over("linear"), Plain(2), Under(0.5)),
            Check::new(
                format!("{what}, rates less the drive thresholded to the same activity"),
                against_threshold,
                Plain(4),
                SurelyNegative,
            ),
        ]
    };
    let kurtosis = [21.0, 196.0].map(|target| Factor { target, factor: 1.5 });
    vec![
        Claim::of_parts(
            "sparseness.range",
            "Over the sets, sparseness runs from 0.72 to 0.92 and kurtosis from 21 to 196",
            [
                ends(measures, "Sparseness", "sparseness", 2, near(0.05, [0.72, 0.92])),
                ends(measures, "Kurtosis", "kurtosis", 0, kurtosis),
            ],
        )
        .changed("The kurtosis is judged too.")
        .calibrated(CHOSEN),
        Claim::single(
            "frequency.range",
            "Frequencies run from 0.80 to 1.11",
            ends(measures, "Frequency", "median_frequency", 2, near(0.1, [0.8, 1.11])),
        )
        .calibrated(CHOSEN),
        Claim::of_parts(
            "nonlinear.independence",
            "Competition removes the dependence of the linear responses",
            [removal("Mutual information", "information"), removal("Correlation", "correlation")],
        )
        .changed("A threshold alone lowers both measures, so the rates must be under the thresholded drive too. The paper does not claim that a threshold would fail."),
    ]
}

fn of_trends(measures: &Measures) -> Vec<Claim> {
    let trend = |(id, what, measure, paper): (&str, &str, Signed, [f64; 3])| {
        let check = |((with, property), target)| {
            Check::new(
                with,
                correlation(measures, measure, property),
                Plain(2),
                Like { target, margin: 0.25 },
            )
        };
        let [frequency, macaque, rebuilt] = paper;
        let says = format!(
            "{what} correlates with frequency ({frequency}), closeness to the macaque ({macaque}) and good reconstruction ({rebuilt})"
        );
        Claim::new(id, &says.replace("(-", "(−"), PROPERTIES.into_iter().zip(paper).map(check))
            .changed("The sign must be the paper's, and a wide interval earns nothing.")
    };
    let linear = PROPERTIES[..2].iter().map(|&(with, property)| {
        Check::new(
            with,
            correlation(measures, ("linear_dispersal", -1.0), property),
            Plain(2),
            SurelyNegative,
        )
    });
    let linear = Claim::new(
        "dispersal.linear",
        "A flat scree of the linear responses correlates negatively too",
        linear,
    );
    TRENDS.into_iter().map(trend).chain([linear]).collect()
}

fn of_comparisons(measures: &Measures) -> Vec<Claim> {
    let against = |what: &str, name: &str, bound| {
        let lead = measures.lead(&format!("ica {name}"), &format!("median set {name}"));
        Check::new(format!("ICA's {what} less the median set's"), lead, Plain(3), bound)
    };
    let macaque = [
        Check::new("AH.5.1's distance", measures.median("shown macaque_distance"), Plain(3), Under(0.07)),
        Check::new(
            "That less ICA's",
            measures.lead("shown macaque_distance", "ica macaque_distance"),
            Plain(3),
            SurelyNegative,
        ),
    ];
    let efficiency = [
        against("sparseness", "sparseness", SurelyNegative),
        against("mutual information", "information", SurelyPositive),
        against("template match", "template_match", SurelyPositive),
        against("reconstruction error", "reconstruction_error", SurelyNegative),
    ];
    let tilt = measures.lead("shown high_power", "shown low_power");
    vec![
        Claim::new(
            "macaque.distance",
            "AH.5.1 lies 0.051 from the macaque's cells, closer than ICA",
            macaque,
        ),
        Claim::new(
            "ica.efficiency",
            "ICA is less sparse, more dependent and worse at telling patches apart, and reconstructs better",
            efficiency,
        ),
        Claim::new(
            "reconstruction.spectrum",
            "A rebuilt scene lacks high frequencies",
            [Check::new(
                "Power kept in the top third of the band less the bottom third",
                tilt,
                Plain(2),
                SurelyNegative,
            )],
        ),
    ]
}

/// The claims, with what other readings of the paper's measures would give.
pub(super) fn with_readings(measures: &Measures) -> Vec<Claim> {
    let mut claims = judge(measures);
    let mut reversed = measures.clone();
    for name in ["sets variance_distribution", "sets linear_dispersal"] {
        reversed.set(name, measures.values(name).iter().map(|gradient| -gradient));
    }
    for (name, measures) in [
        ("The mean frequency", measures.replacing("sets median_frequency", "sets frequency")),
        ("Magnitudes of ICA's sources", measures.replacing("ica ", "ica absolute_")),
        ("The scree's axis reversed", reversed),
    ] {
        Claim::add_reading(&mut claims, name, judge(&measures));
    }
    claims
}

fn judge(measures: &Measures) -> Vec<Claim> {
    [of_fields(measures), of_codes(measures), of_trends(measures), of_comparisons(measures)].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_claim_can_hold_and_can_fail() {
        let mut good = Measures::default();
        // A ramp from 0 to 1, and two patterns that have nothing to do with it.
        let mix = |parts: [f64; 3], low: f64, high: f64| {
            let own = move |set: u8| {
                [
                    f64::from(set) / 19.0,
                    [1.0, 0.0, 0.0, 1.0][usize::from(set % 4)],
                    f64::from(u8::from((5..15).contains(&set))),
                ]
            };
            (0..20).map(move |set| {
                low + (high - low) * parts.iter().zip(own(set)).map(|(part, value)| part * value).sum::<f64>()
            })
        };
        let ramp = [1.0, 0.0, 0.0];
        for (name, parts, low, high) in [
            ("sparseness", ramp, 0.72, 0.92),
            ("kurtosis", ramp, 21.0, 196.0),
            ("median_frequency", ramp, 0.8, 1.1),
            ("macaque_distance", ramp, 0.1, 0.05),
            ("reconstruction_error", [1.0, 0.7, 0.0], 0.9, 0.6),
            ("information", ramp, 0.1, 0.0),
            ("correlation", ramp, 0.1, 0.0),
            ("conditional_variance", [1.0, 0.6, 0.9], 0.1, 0.0),
            ("variance_distribution", [1.0, 0.0, 0.6], 0.1, 0.5),
            ("variance_mean", [1.0, 0.0, 0.9], 0.1, 0.0),
            ("linear_dispersal", ramp, 0.1, 0.5),
            ("feedback_ssd", ramp, 0.07, 0.34),
            ("other_ssd", ramp, 2.0, 5.0),
        ] {
            good.set(&format!("sets {name}"), mix(parts, low, high));
        }
        let shown = [
            ("median_ssd", 1.9),
            ("blobs", 0.1),
            ("free_blobs", 0.1),
            ("macaque_distance", 0.05),
            ("high_power", 0.1),
            ("low_power", 1.0),
        ];
        for (name, value) in shown.iter() {
            good.make_up(&format!("shown {name}"), *value);
        }
        for (name, (stage, value)) in ["information", "correlation"]
            .into_iter()
            .flat_map(|name| [("", 0.1), ("linear_", 1.0), ("thresholded_", 0.3)].map(|own| (name, own)))
        {
            good.make_up(&format!("shown {stage}{name}"), value);
        }
        let ica = [
            ("sparseness", 0.4),
            ("information", 0.6),
            ("template_match", 0.6),
            ("reconstruction_error", 0.1),
        ];
        for (name, value) in
            ica.into_iter().chain([("blobs", 0.01), ("free_blobs", 0.01), ("macaque_distance", 0.08)])
        {
            good.make_up(&format!("ica {name}"), value);
            good.make_up(&format!("median set {name}"), 0.5);
        }
        good.set("readings median_ssd", [1.0; 10]);
        good.set("readings feedback_ssd", [0.2; 10]);
        let reversed: Vec<_> = mix(ramp, 0.05, 0.1).collect();
        let mut spoils: Vec<(_, _, &[f64])> = vec![
            ("fields.gabor", "shown median_ssd", &[3.1]),
            ("fields.blobs", "shown free_blobs", &[0.04]),
            ("fields.blobs", "ica blobs", &[0.04]),
            ("feedback.matches", "sets feedback_ssd", &[0.1, 0.1, 0.6]),
            ("feedback.matches", "sets other_ssd", &[0.4]),
            ("sparseness.range", "sets sparseness", &[0.72, 0.98]),
            ("sparseness.range", "sets kurtosis", &[13.0, 196.0]),
            ("frequency.range", "sets median_frequency", &[0.95, 1.1]),
            ("nonlinear.independence", "shown correlation", &[0.6]),
            ("nonlinear.independence", "shown thresholded_information", &[0.09]),
            ("dispersal.linear", "sets macaque_distance", &reversed),
            ("macaque.distance", "shown macaque_distance", &[0.075]),
            ("macaque.distance", "ica macaque_distance", &[0.04, 0.06, 0.07]),
            ("ica.efficiency", "ica template_match", &[0.4]),
            ("reconstruction.spectrum", "shown high_power", &[1.2]),
        ];
        spoils.extend(TRENDS.map(|trend| (trend.0, "sets macaque_distance", &reversed[..])));
        good.assert_each_can_fail(judge, &spoils);
    }
}
