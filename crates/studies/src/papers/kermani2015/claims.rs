//! The paper's claims, and their tests. A measure is named by its arm, a colon and itself.

use antihebb_bench::estimate::{ErrorVariance, Estimate};
use antihebb_rows::statistics::mean;

use crate::Scale;
use crate::claims::Bound::{Above, AtLeast, AtMost, SurelyPositive, Under, Within};
use crate::claims::Unit::{Percent, Plain, Points};
use crate::claims::{Check, Claim, Measures};
use crate::harness::digits_skip_reason;

const METHODS: [(&str, &str); 4] =
    [("pcbc", "PC/BC"), ("hnn", "HNN"), ("nmfsc", "NMFSC"), ("fastica", "FastICA")];

/// What the name of an arm of NMFSC begins with if it was fitted to all training pictures, which is done only once.
const WHOLE: &str = "whole-";

/// Why the claims about the HNN's code and fields are calibrated.
const CHOSEN: &str =
    "The HNN's open values were chosen for the paper's sparseness and for whole-digit fields.";

pub(super) fn verdicts(measures: &Measures, scale: Scale) -> Vec<Claim> {
    let withhold = |claim: Claim| {
        let reason = match claim.id.as_str() {
            "hnn.gabor" => scale.skip_reason(Scale::Standard),
            "inhibition.selective" => digits_skip_reason(measures, scale, Scale::Smoke),
            _ => digits_skip_reason(measures, scale, Scale::Standard),
        };
        claim.withheld(reason)
    };
    judge(measures).into_iter().map(withhold).collect()
}

/// The measures of all arms.
struct Arms<'a> {
    measures: &'a Measures,
    /// Whether a fit to all training pictures stands for its arm, where there is one.
    prefers_whole: bool,
}

impl Arms<'_> {
    /// The name under which `arm` was measured.
    fn resolve(&self, arm: &str) -> String {
        let whole = format!("{WHOLE}{arm}");
        if self.prefers_whole && self.measures.has(&format!("{whole}: robustness")) {
            whole
        } else {
            arm.into()
        }
    }

    fn values(&self, arm: &str, measure: &str) -> &[f64] {
        self.measures.values(&format!("{}: {measure}", self.resolve(arm)))
    }

    fn median(&self, arm: &str, measure: &str) -> Option<Estimate> {
        Estimate::median(self.values(arm, measure).iter().copied())
    }

    /// The error that the chance of training adds to the mean of a measure. A single fit to all pictures is taken to
    /// vary as much as the repeated fits to fewer.
    fn training_error(&self, arm: &str, measure: &str) -> ErrorVariance {
        let repeated = self.measures.values(&format!("{arm}: {measure}"));
        if self.resolve(arm) == arm {
            ErrorVariance::of_mean(repeated)
        } else {
            ErrorVariance::of_one_like(repeated)
        }
    }

    /// The mean of a measure in one arm less that in another, with an interval for their training and a `further` error.
    fn difference(&self, measure: &str, arms: [&str; 2], further: Option<ErrorVariance>) -> Option<Estimate> {
        let [own, other] = arms.map(|arm| self.values(arm, measure));
        let mut errors = arms.map(|arm| self.training_error(arm, measure)).to_vec();
        errors.extend(further);
        let value = mean(own.iter().copied()) - mean(other.iter().copied());
        Estimate::with_errors(value, own.len().max(other.len()), &errors)
    }

    /// How much more robust one arm is than another. The interval allows for the chance of training, and for that of the
    /// test pictures, which both arms share.
    fn lead(&self, own: &str, other: &str) -> Option<Estimate> {
        let variance = self.values(own, &format!("variance against {}", self.resolve(other)))[0];
        let pictures = ErrorVariance::of_mean_with(variance, self.measures.value("test pictures") as usize);
        self.difference("robustness", [own, other], Some(pictures))
    }

    fn above(&self, what: &str, own: &str, other: &str) -> Check {
        Check::new(what, self.lead(own, other), Points, SurelyPositive)
    }

    fn order(&self) -> Claim {
        Claim::new(
            "occlusion.order",
            "PC/BC is the most robust, the HNN is above NMFSC, and NMFSC above FastICA",
            [
                self.above("PC/BC over HNN", "pcbc", "hnn"),
                self.above("HNN over NMFSC", "hnn", "nmfsc"),
                self.above("NMFSC over FastICA", "nmfsc", "fastica"),
            ],
        )
        .showing("PC/BC over raw input", self.lead("pcbc", "raw"), Points)
        .changed("The paper makes three statements, so there are three parts. PC/BC learns its feedback weights, as in Spratling's program; with tied ones it had not finished learning.")
    }

    fn clean(&self) -> Claim {
        let accuracies = METHODS.map(|(arm, _)| self.median(arm, "clean").map(|median| median.value));
        let range = Estimate::one(Estimate::median(accuracies).map(|all| all.high - all.low));
        let check = Check::new("Best less worst", range, Points, AtMost(0.05));
        Claim::new("occlusion.clean", "Without occlusion no method stands out", [check])
    }

    fn of_accuracy(&self) -> Vec<Claim> {
        let levels = ["0", "0.75", "0.95"].map(|level| {
            let other = format!("nmfsc-{level}");
            // Both are fitted to equally many pictures.
            let alike = Arms { measures: self.measures, prefers_whole: self.resolve(&other) != other };
            alike.above(&format!("0.85 over {level}"), "nmfsc", &other)
        });
        vec![
            Claim::new(
                "occlusion.hnn",
                "The HNN is more robust than raw input",
                [self.above("HNN over raw input", "hnn", "raw")],
            )
            .calibrated("Robustness on held-out training digits decided between the HNN's open values."),
            self.order(),
            Claim::new(
                "occlusion.ica",
                "FastICA is no better than raw input",
                [Check::new("Largest gap at any level", self.median("fastica", "gap"), Points, AtMost(0.01))],
            )
            .noting("This follows from algebra, and could not fail: FastICA is an invertible linear map, which LDA undoes."),
            self.clean(),
            Claim::new(
                "competition.off",
                "Without competition, the HNN and PC/BC fall below raw input",
                [
                    self.above("Raw input over the HNN without", "raw", "hnn-off"),
                    self.above("Raw input over PC/BC without", "raw", "pcbc-off"),
                ],
            )
            .unless_reproduced(
                "One iteration of PC/BC is a linear map of the clipped input. While its weights have nearly full rank, a \
                 classifier that is trained again, as the paper's is, reads it as well as it reads the input.",
            ),
            Claim::single("nmfsc.level", "NMFSC is most robust at a sparseness of 0.85", levels)
                .changed("Being the best is one statement, and every level runs to convergence from the same seeds."),
        ]
    }

    fn sparseness(&self) -> Claim {
        let near = |((arm, label), target): ((&str, &str), f64)| {
            Check::new(label, self.median(arm, "sparseness"), Plain(3), Within { target, margin: 0.07 })
        };
        Claim::new(
            "code.sparseness",
            "Sparseness is 0.89 for PC/BC, 0.80 for the HNN, 0.89 for NMFSC and 0.41 for FastICA",
            METHODS.into_iter().zip([0.89, 0.8, 0.89, 0.41]).map(near),
        )
        .changed("FastICA is judged with the cubic contrast alone, which is the default of the package that the paper used.")
        .calibrated(CHOSEN)
    }

    fn stability(&self) -> Claim {
        let against_best = |level: u32| {
            let measure = format!("cosine {level}");
            let rivals = METHODS.into_iter().filter(|(arm, _)| *arm != "hnn");
            let leads = rivals.map(|(arm, label)| (label, self.difference(&measure, ["hnn", arm], None)));
            let lower_end = |lead: &Option<Estimate>| lead.map_or(f64::MIN, |lead| lead.low);
            let (label, lead) = leads
                .min_by(|a, b| lower_end(&a.1).total_cmp(&lower_end(&b.1)))
                .expect("there are three rivals");
            let what = format!("HNN's cosine less that of its nearest rival, {label}, at {level}%");
            Check::new(what, lead, Plain(3), SurelyPositive)
        };
        Claim::single(
            "code.stability",
            "The HNN's code turns least under occlusion",
            [20, 40].map(against_best),
        )
    }

    fn holistic(&self) -> Claim {
        let null = self.measures.median("null likeness");
        let bound = Above(self.measures.value("null likeness") + 0.1);
        let online = &METHODS[..2];
        let like_digits = online.iter().map(|(arm, label)| {
            Check::new(
                format!("Best cosine with a digit, {label}"),
                self.median(arm, "weights"),
                Plain(2),
                bound,
            )
            .with_null("means of ten random digits", null)
        });
        let like_weights = online.iter().map(|(arm, label)| {
            let what = format!("Units whose reverse correlation is nearest their own weights, {label}");
            Check::new(what, self.median(arm, "own matches"), Percent, AtLeast(0.9))
        });
        Claim::of_parts(
            "fields.holistic",
            "Weights look like whole digits, and the fields by reverse correlation look like the weights",
            [like_digits.collect(), like_weights.collect()],
        )
        .changed("The mean digit is taken from weights and digits first, since any blur of digits lies close to some digit. Reverse correlation is compared with the weights, as in the paper, and not with digits.")
        .calibrated(CHOSEN)
    }

    fn claims(&self) -> Vec<Claim> {
        let selective = Check::new(
            "Rank correlation of weight and similarity",
            self.median("hnn", "selectivity"),
            Plain(2),
            Above(0.3),
        );
        let good_ssd = Under(antihebb_metrics::GaborFit::GOOD_SSD);
        let gabors = self.measures.check("Median SSD of the fits", "scenes ssd", Plain(2), good_ssd);
        let mut claims = self.of_accuracy();
        claims.extend([
            self.sparseness(),
            self.stability(),
            self.holistic(),
            Claim::new(
                "inhibition.selective",
                "Units with similar fields inhibit each other most",
                [selective],
            ),
            Claim::new("hnn.gabor", "On natural scenes the HNN learns Gabor functions", [gabors]),
        ]);
        claims
    }
}

/// The claims. Where NMFSC was fitted to all pictures, as in the paper, that fit is judged and the smaller ones are shown
/// beside it.
pub(super) fn judge(measures: &Measures) -> Vec<Claim> {
    let mut claims = Arms { measures, prefers_whole: true }.claims();
    let with_fewer = Arms { measures, prefers_whole: false }.claims();
    Claim::add_variant(&mut claims, "NMFSC fitted to 10,000 digits", with_fewer);
    claims
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::claims::Verdict;

    /// From the most robust to the least.
    const ARMS: [&str; 10] = [
        "pcbc",
        "hnn",
        "nmfsc",
        "fastica",
        "raw",
        "hnn-off",
        "pcbc-off",
        "nmfsc-0",
        "nmfsc-0.75",
        "nmfsc-0.95",
    ];

    /// Measures under which every claim holds.
    fn good() -> Measures {
        let mut good = Measures::default();
        for (rank, arm) in ARMS.into_iter().enumerate() {
            let cosine = if arm == "hnn" { 0.9 } else { 0.8 };
            for (name, value) in [
                ("robustness", 0.9 - 0.02 * rank as f64),
                ("clean", 0.9),
                ("sparseness", [0.89, 0.8, 0.89, 0.41][rank.min(3)]),
                ("cosine 20", cosine),
                ("cosine 40", cosine),
                ("weights", 0.8),
                ("own matches", 0.95),
                ("selectivity", 0.5),
                ("gap", 0.001),
            ] {
                good.make_up(&format!("{arm}: {name}"), value);
            }
            for other in ARMS.into_iter().chain(["whole-nmfsc"]) {
                good.set(&format!("{arm}: variance against {other}"), [0.04]);
            }
        }
        good.set("test pictures", [10_000.0]);
        good.make_up("null likeness", 0.6);
        good.make_up("scenes ssd", 1.0);
        good
    }

    fn order(measures: &Measures) -> Claim {
        judge(measures).into_iter().find(|claim| claim.id == "occlusion.order").unwrap()
    }

    #[test]
    fn every_claim_can_hold_and_can_fail() {
        let spoils: [(_, _, &[f64]); 14] = [
            ("occlusion.hnn", "hnn: robustness", &[0.7, 0.88, 1.0]),
            ("occlusion.hnn", "hnn: variance against raw", &[100.0]),
            ("occlusion.order", "nmfsc: robustness", &[0.89]),
            ("occlusion.ica", "fastica: gap", &[0.02]),
            ("occlusion.clean", "nmfsc: clean", &[0.8]),
            ("competition.off", "pcbc-off: robustness", &[0.83]),
            ("nmfsc.level", "nmfsc-0: robustness", &[0.87]),
            ("code.sparseness", "fastica: sparseness", &[0.5]),
            ("code.stability", "pcbc: cosine 40", &[0.91, 0.85, 0.89]),
            ("fields.holistic", "null likeness", &[0.75]),
            ("fields.holistic", "hnn: own matches", &[0.85]),
            ("fields.holistic", "pcbc: weights", &[f64::NAN]),
            ("inhibition.selective", "hnn: selectivity", &[0.2]),
            ("hnn.gabor", "scenes ssd", &[3.5]),
        ];
        good().assert_each_can_fail(judge, &spoils);
    }

    #[test]
    fn the_order_has_three_parts() {
        let mut measures = good();
        measures.make_up("nmfsc: robustness", 0.8);
        let claim = order(&measures);
        let outcomes = Vec::from_iter(claim.checks.iter().map(|check| check.holds));
        assert_eq!((claim.verdict, outcomes), (Verdict::Partly, vec![Some(true), Some(true), Some(false)]));
    }

    #[test]
    fn one_fit_to_all_digits_is_judged_with_the_noise_of_the_smaller_fits() {
        let mut measures = good().replacing("whole-nmfsc:", "nmfsc:");
        measures.set("whole-nmfsc: robustness", [0.86]);
        measures.make_up("nmfsc: robustness", 0.8);
        let claim = order(&measures);
        assert_eq!((claim.verdict, claim.readings[0].verdict), (Verdict::Reproduced, Verdict::Partly));
        let level = judge(&measures).into_iter().find(|claim| claim.id == "nmfsc.level").unwrap();
        assert!((level.checks[1].estimate.unwrap().value - (0.8 - 0.74)).abs() < 1e-9);
        measures.set("nmfsc: robustness", [0.78, 0.8, 0.82]);
        assert_eq!(order(&measures).checks[2].holds, None);
    }
}
