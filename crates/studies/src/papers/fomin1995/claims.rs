//! The paper's claims, and their tests. A measure is named by its condition, its network and itself.

use antihebb_bench::estimate::Estimate;
use antihebb_rows::statistics::mean;

use super::protocol::NETWORKS;
use crate::Scale;
use crate::claims::Bound::{self, Above, AtLeast, SurelyNegative, SurelyPositive, Under, Within};
use crate::claims::Unit::{self, Percent, Plain, Points};
use crate::claims::{Check, Claim, Measures};

const TOLERATED: Bound = Within { target: 1.0, margin: 0.1 };

pub(super) fn verdicts(measures: &Measures, scale: Scale) -> Vec<Claim> {
    let reason = scale.skip_reason(Scale::Standard);
    Claim::all_withheld(under_both_readings(measures), reason)
}

struct Runs<'a>(&'a Measures);

impl Runs<'_> {
    fn both(&self, what: &str, measure: &str, unit: Unit, bound: Bound) -> [Check; 2] {
        NETWORKS.map(|network| {
            Check::new(
                format!("{what}, {network}"),
                self.0.median(&format!("none 0 {network} {measure}")),
                unit,
                bound,
            )
        })
    }

    /// Each seed's `measure` under a `condition`, against that of its undisturbed twin.
    fn against_twin(
        &self,
        condition: &str,
        network: &str,
        measure: &str,
        combine: fn(f64, f64) -> f64,
    ) -> Vec<f64> {
        self.0.paired(
            &format!("{condition} {network} {measure}"),
            &format!("none 0 {network} {measure}"),
            combine,
        )
    }

    fn kept(&self, condition: &str, network: &str) -> Vec<f64> {
        self.against_twin(condition, network, "quality", |own, twin| own / twin)
    }

    /// A run in which a unit dies counts as having kept nothing.
    fn kept_whole(&self, condition: &str, network: &str) -> Vec<f64> {
        let live = self.0.values(&format!("{condition} {network} live"));
        self.kept(condition, network)
            .into_iter()
            .zip(live)
            .map(|(kept, live)| if *live < 23.5 { 0.0 } else { kept })
            .collect()
    }

    fn tolerance(&self, disturbance: &str, level: u32) -> Vec<Check> {
        let check = |network| {
            let kept = Estimate::median(self.kept_whole(&format!("{disturbance} {level}"), network));
            Check::new(format!("Quality kept at ±{level}%, {network}"), kept, Percent, TOLERATED)
        };
        NETWORKS.map(check).into()
    }

    /// By quality if that falls far enough, and else by the range of the radii.
    fn harm(&self, network: &str) -> Check {
        let kept = Estimate::median(self.kept_whole("noise 20", network));
        let by_quality = Check::new(format!("Quality kept at ±20%, {network}"), kept, Percent, Under(0.9));
        let range = Estimate::median(self.against_twin("noise 20", network, "range", |own, twin| own / twin));
        let by_range = Check::new(
            format!("Range of radii at ±20% over undisturbed, {network}"),
            range,
            Plain(2),
            AtLeast(1.5),
        );
        if by_quality.holds == Some(true) { by_quality } else { by_range }
    }

    fn extra_loss_of_growth(&self, weights: &str) -> Check {
        let levels = [20, 45, 80]
            .map(|level| NETWORKS.map(|network| self.kept(&format!("rates {weights} {level}"), network)));
        let extra =
            |seed: usize| mean(levels.iter().map(|[traditional, growth]| traditional[seed] - growth[seed]));
        let extra = Estimate::mean(&Vec::from_iter((0..levels[0][0].len()).map(extra)));
        Check::new(format!("Growth's extra loss, {weights}"), extra, Points, SurelyPositive)
    }

    /// The surest of four gains, with an interval that is corrected for the choice among them.
    fn help(&self, network: &str) -> Check {
        let gains = [2, 5].into_iter().flat_map(|level| {
            [("quality", "quality"), ("weak", "near-zero weights")].map(|(measure, what)| {
                let gain =
                    self.against_twin(&format!("noise {level}"), network, measure, |own, twin| own - twin);
                Check::new(
                    format!("Surest gain, {network}: {what} at ±{level}%"),
                    Estimate::mean_among(&gain, 4),
                    Points,
                    SurelyPositive,
                )
            })
        });
        let surety = |check: &Check| {
            check.estimate.map_or(f64::MIN, |gain| gain.value / (gain.value - gain.low).max(1e-12))
        };
        gains.max_by(|a, b| surety(a).total_cmp(&surety(b))).expect("there are four")
    }
}

/// The claims, where each kind of rate may be read in two ways.
pub(super) fn under_both_readings(measures: &Measures) -> Vec<Claim> {
    let mut claims = judge(measures);
    for (name, to, from) in [
        ("Time constants drawn", "threshold", "time constant"),
        ("A rate for each weight", "rates", "each weight"),
    ] {
        Claim::add_reading(&mut claims, name, judge(&measures.replacing(to, from)));
    }
    claims
}

fn judge(measures: &Measures) -> Vec<Claim> {
    let runs = Runs(measures);
    let growth_less = |measure: &str| {
        measures.paired(
            &format!("none 0 growth {measure}"),
            &format!("none 0 traditional {measure}"),
            |a, b| a - b,
        )
    };
    let difference =
        |what: &str, measure, bound| Check::new(what, Estimate::mean(&growth_less(measure)), Plain(3), bound);
    let lower = NETWORKS.map(|network| {
        let [far, near] = ["saturation 80", "saturation 20"].map(|condition| runs.kept(condition, network));
        let fall: Vec<_> = far.iter().zip(near).map(|(far, near)| far - near).collect();
        Check::new(format!("At ±80% less at ±20%, {network}"), Estimate::mean(&fall), Points, SurelyNegative)
    });
    let narrower = Estimate::fraction(growth_less("range").iter().map(|excess| *excess < 0.0));
    let bend = Estimate::mean(measures.values("none 0 growth bend"));
    vec![
        Claim::of_parts(
            "filters.local",
            "Local filters of one size tile the plane",
            [
                runs.both("Live units", "live", Plain(0), AtLeast(24.0)).into(),
                runs.both("Deviation of the radii", "spread", Percent, Under(0.1)).into(),
            ],
        ),
        Claim::single(
            "geometry.sparse",
            "75% of the lateral weights are near zero",
            runs.both("Under a tenth of the largest", "weak", Percent, AtLeast(0.7)),
        ),
        Claim::single(
            "geometry.neighbours",
            "Inhibition joins neighbours",
            runs.both("Quality", "quality", Plain(2), AtLeast(0.85)),
        ),
        Claim::new(
            "geometry.overlap",
            "In the traditional network, lateral weight is linear in the fields' overlap",
            [Check::new("Correlation", measures.median("none 0 traditional linearity"), Plain(2), AtLeast(0.9))],
        ),
        Claim::single(
            "growth.narrower",
            "Growth gives a narrower range of field sizes",
            [
                Check::new("Seeds with a smaller range of radii", narrower, Percent, Above(0.5)),
                difference("Growth's range less the other's, in pixels", "range", SurelyNegative),
            ],
        )
        .changed("It takes the range of the radii, of which the paper speaks, and not their deviation."),
        Claim::of_parts(
            "growth.clustered",
            "Growth clusters the strong weights, and makes weight non-linear in overlap",
            [
                vec![difference(
                    "Deviation of the distances that strong weights join, growth less traditional",
                    "scatter",
                    SurelyNegative,
                )],
                vec![
                    Check::new(
                        "Variance that a sigmoid explains beyond a line, growth",
                        bend,
                        Plain(3),
                        SurelyPositive,
                    ),
                    difference("That less the traditional network's", "bend", SurelyPositive),
                ],
            ],
        ),
        Claim::of_parts(
            "robust.saturation",
            "Saturations that differ by ±20% change little, and ±80% more",
            [runs.tolerance("saturation", 20), lower.into()],
        ),
        Claim::of_parts(
            "robust.noise",
            "Input noise of ±10% is harmless, and ±20% hurts",
            [runs.tolerance("noise", 10), NETWORKS.map(|network| runs.harm(network)).into()],
        )
        .changed(
            "Quality is blind to uneven fields, so a range of radii that grows by half counts as harm too.",
        ),
        Claim::single(
            "robust.threshold",
            "The thresholds' rates may differ by ±80%",
            runs.tolerance("threshold", 80),
        )
        .changed("The paper varies γ, which works only as a time constant, and calls it a rate. Both readings count.")
.unless_reproduced("A run in which a unit dies counts as having kept nothing."),
        Claim::new(
            "robust.rates",
            "Growth is more sensitive to uneven learning rates",
            ["lateral", "forward"].map(|weights| runs.extra_loss_of_growth(weights)),
        )
        .changed("The difference must exceed the noise between seeds. The paper does not say whether a unit or a weight has its own rate, so both readings count."),
        Claim::new(
            "robust.helps",
            "A little noise improves the geometry",
            NETWORKS.map(|network| runs.help(network)),
        )
        .changed("Each network is a part of its own, and its interval is corrected for taking the best of four comparisons."),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::claims::Verdict;

    /// Measures under which every claim holds.
    fn good() -> Measures {
        let mut good = Measures::default();
        let rates = ["lateral", "forward"]
            .into_iter()
            .flat_map(|weights| [20, 45, 80].map(|level| (format!("rates {weights} {level}"), [0.9, 0.7])));
        let others = [
            ("none 0", 0.9),
            ("saturation 20", 0.9),
            ("saturation 80", 0.6),
            ("noise 2", 0.93),
            ("noise 5", 0.9),
        ];
        let others = others.into_iter().chain([("noise 10", 0.9), ("noise 20", 0.6), ("threshold 80", 0.9)]);
        for (condition, qualities) in
            rates.chain(others.map(|(condition, quality)| (condition.into(), [quality; 2])))
        {
            let even = [("live", 24.0), ("spread", 0.03), ("weak", 0.8), ("linearity", 0.95)]
                .map(|(name, value)| (name, [value; 2]));
            let uneven = [
                ("quality", qualities),
                ("range", [0.3, 0.2]),
                ("scatter", [0.5, 0.3]),
                ("bend", [0.0, 0.1]),
            ];
            for (name, values) in even.into_iter().chain(uneven) {
                for (network, value) in NETWORKS.iter().zip(values) {
                    good.make_up(&format!("{condition} {network} {name}"), value)
                }
            }
        }
        good
    }

    fn verdict(claims: &[Claim], id: &str) -> Verdict {
        claims.iter().find(|claim| claim.id == id).unwrap().verdict
    }

    #[test]
    fn a_gain_that_only_the_best_of_four_comparisons_shows_earns_nothing() {
        let mut measures = good();
        let gains = [0.02, 0.03, 0.035];
        assert!(Estimate::mean(&gains).unwrap().low > 0.0);
        let undisturbed = measures.values("none 0 growth quality").to_vec();
        measures.set("noise 2 growth quality", undisturbed.iter().zip(gains).map(|(own, gain)| own + gain));
        assert_eq!(verdict(&judge(&measures), "robust.helps"), Verdict::Partly);
    }

    #[test]
    fn thresholds_that_hold_under_one_reading_alone_hold_partly() {
        let mut measures = good().replacing("time constant", "threshold").replacing("each weight", "rates");
        assert_eq!(verdict(&under_both_readings(&measures), "robust.threshold"), Verdict::Reproduced);
        measures.make_up("threshold 80 growth live", 20.0);
        assert_eq!(verdict(&under_both_readings(&measures), "robust.threshold"), Verdict::Partly);
        measures.make_up("time constant 80 growth live", 20.0);
        assert_eq!(verdict(&under_both_readings(&measures), "robust.threshold"), Verdict::NotReproduced);
    }

    #[test]
    fn every_claim_can_hold_and_can_fail() {
        let spoils: [(_, _, &[f64]); 15] = [
            ("filters.local", "none 0 growth live", &[23.0]),
            ("filters.local", "none 0 growth spread", &[0.11]),
            ("geometry.sparse", "none 0 growth weak", &[0.6]),
            ("geometry.neighbours", "none 0 traditional quality", &[0.8]),
            ("geometry.overlap", "none 0 traditional linearity", &[0.8]),
            ("growth.narrower", "none 0 growth range", &[0.2, 0.29, 0.35]),
            ("growth.clustered", "none 0 growth scatter", &[0.6]),
            ("growth.clustered", "none 0 traditional bend", &[0.2]),
            ("robust.saturation", "saturation 80 growth quality", &[0.95, 0.8, 0.89]),
            ("robust.saturation", "saturation 20 growth quality", &[0.7]),
            ("robust.noise", "noise 20 traditional quality", &[0.9]),
            ("robust.noise", "noise 10 growth live", &[23.0]),
            ("robust.threshold", "threshold 80 traditional live", &[22.0]),
            ("robust.rates", "rates lateral 80 traditional quality", &[0.1, 0.9, 0.5]),
            ("robust.helps", "noise 2 growth quality", &[0.95, 0.88, 0.92]),
        ];
        good().assert_each_can_fail(judge, &spoils);
    }
}
