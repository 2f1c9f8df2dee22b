//! The paper's claims, and their tests.

use super::experiment::{Anatomy, Arm, Measured};
use crate::results::{Bound, Check, Claim, Estimate, Unit, mean};
use crate::suites::occlusion::Place;

const METHODS: [(&str, &str); 4] =
    [("pcbc", "PC/BC"), ("hnn", "HNN"), ("nmfsc", "NMFSC"), ("fastica", "FastICA")];
const TWO_DECIMALS: Unit = Unit::Plain(2);

impl Arm {
    fn median(&self, measure: impl Fn(&Measured) -> Option<f64>) -> Option<Estimate> {
        Estimate::median(self.repeats.iter().map(measure))
    }

    fn anatomy(&self, measure: impl Fn(&Anatomy) -> Option<f64>) -> Option<Estimate> {
        self.median(|repeat| measure(repeat.anatomy.as_ref()?))
    }

    fn robustness(&self) -> Vec<f64> {
        self.repeats.iter().map(|repeat| repeat.scores.robustness()).collect()
    }

    /// Each test picture's share of right answers, over levels and repeats.
    fn by_picture(&self) -> Vec<f64> {
        let mut shares = vec![0.0; self.repeats[0].scores.by_picture().len()];
        for repeat in &self.repeats {
            shares
                .iter_mut()
                .zip(repeat.scores.by_picture())
                .for_each(|(sum, share)| *sum += share / self.repeats.len() as f64);
        }
        shares
    }

    /// How much more robust this is than `other`. The interval allows for the luck of training, and for that of the
    /// test pictures, which both arms share.
    fn lead_over(&self, other: &Self) -> Option<Estimate> {
        let leads: Vec<_> =
            self.by_picture().into_iter().zip(other.by_picture()).map(|(own, other)| own - other).collect();
        let repeats = self.repeats.len().max(other.repeats.len());
        Estimate::with_errors(
            mean(leads.iter().copied()),
            repeats,
            &[&leads, &self.robustness(), &other.robustness()],
        )
    }
}

/// From no occlusion upward.
fn accuracies(repeat: &Measured) -> impl Iterator<Item = f64> {
    repeat
        .scores
        .accuracy
        .iter()
        .filter(|(place, ..)| *place == Place::Original)
        .map(|(.., accuracy)| *accuracy)
}

struct Arms<'a>(&'a [Arm]);

impl Arms<'_> {
    fn get(&self, name: &str) -> &Arm {
        self.0.iter().find(|arm| arm.name == name).expect("every arm is run")
    }

    fn lead(&self, what: &str, (a, b): (&str, &str), bound: Bound) -> Check {
        Check::new(what, self.get(a).lead_over(self.get(b)), Unit::Points, bound)
    }

    fn points_over_raw(&self, name: &str) -> f64 {
        100.0 * self.get(name).lead_over(self.get("raw")).map_or(f64::NAN, |lead| lead.value)
    }

    /// `combine` of one value from each of the four methods, repeat by repeat.
    fn across(
        &self,
        value: impl Fn(&Measured) -> Option<f64>,
        combine: impl Fn(Vec<f64>) -> f64,
    ) -> Option<Estimate> {
        let values = |repeat: usize| {
            METHODS.iter().map(|(name, _)| value(&self.get(name).repeats[repeat])).collect::<Option<_>>()
        };
        Estimate::median((0..self.get("hnn").repeats.len()).map(|repeat| values(repeat).map(&combine)))
    }

    fn of_accuracy(&self) -> Vec<Claim> {
        let above = |what: &str, pair| self.lead(what, pair, Bound::SurelyPositive);
        let order = METHODS
            .windows(2)
            .map(|pair| above(&format!("{} over {}", pair[0].1, pair[1].1), (pair[0].0, pair[1].0)));
        let raw = &self.get("raw").repeats[0];
        let ica_gap = self
            .get("fastica")
            .median(|ica| accuracies(ica).zip(accuracies(raw)).map(|(a, b)| (a - b).abs()).reduce(f64::max));
        let range = |values: Vec<f64>| {
            values.iter().fold(0.0, |range: f64, a| values.iter().fold(range, |range, b| range.max(a - b)))
        };
        let clean = self.across(|repeat| accuracies(repeat).next(), range);
        let levels = ["0", "0.75", "0.95"].map(|level| {
            self.lead(&format!("0.85 over {level}"), ("nmfsc", &format!("nmfsc-{level}")), Bound::Above(0.0))
        });
        let leads =
            METHODS.map(|(name, label)| format!("{label} {:+.1}", self.points_over_raw(name))).join(", ");
        vec![
            Claim::new("occlusion.hnn", "The HNN is more robust than raw input", [above("HNN over raw input", ("hnn", "raw"))]),
            Claim::new("occlusion.order", "PC/BC is the most robust, then the HNN, then NMFSC, then FastICA", order)
                .unless_reproduced(format!("Points over raw input: {leads}.")),
            Claim::new("occlusion.ica", "FastICA is no better than raw input", [Check::new("Largest gap at any level", ica_gap, Unit::Points, Bound::AtMost(0.01))]),
            Claim::new("occlusion.clean", "Without occlusion no method stands out", [Check::new("Best less worst", clean, Unit::Points, Bound::AtMost(0.05))]),
            Claim::new(
                "competition.off",
                "Without competition, the HNN and PC/BC fall below raw input",
                [above("Raw input over the HNN without", ("raw", "hnn-off")), above("Raw input over PC/BC without", ("raw", "pcbc-off"))],
            )
            .unless_reproduced(
                "One iteration of PC/BC is a linear map of the clipped input. While its weights have nearly full rank, a \
                 linear classifier reads it as well as it reads the input.",
            ),
            Claim::new("nmfsc.level", "NMFSC is most robust at a sparseness of 0.85", levels).unless_reproduced(format!(
                "With no constraint NMFSC is {:+.1} points from raw input: codes that cannot be negative already compete \
                 for the input. The constraint makes every unit equally active in each test set, however occluded.",
                self.points_over_raw("nmfsc-0")
            )),
        ]
    }

    fn of_codes(&self) -> Vec<Claim> {
        let sparseness = METHODS.iter().zip([0.89, 0.8, 0.89, 0.41]).map(|((name, label), target)| {
            Check::new(
                *label,
                self.get(name).median(|repeat| repeat.scores.sparseness),
                TWO_DECIMALS,
                Bound::Within { target, margin: 0.07 },
            )
        });
        let stability = [20, 40].map(|level| {
            let cosine = |repeat: &Measured| repeat.scores.stability.iter().find(|(own, _)| *own == level)?.1;
            let lead = self.across(cosine, |cosines| cosines[1] - cosines[0].max(cosines[2]).max(cosines[3]));
            Check::new(
                format!("HNN's cosine less the next best, at {level}%"),
                lead,
                Unit::Plain(3),
                Bound::Above(0.0),
            )
        });
        let holistic = METHODS[..2].iter().flat_map(|(name, label)| {
            let arm = self.get(name);
            [
                ("weights", arm.anatomy(|a| a.by_weights.last()?.likeness)),
                ("reverse correlation", arm.anatomy(|a| a.by_dots.likeness)),
            ]
            .map(|(how, likeness)| {
                Check::new(format!("{label}, {how}"), likeness, TWO_DECIMALS, Bound::Above(0.7))
            })
        });
        vec![
            Claim::new(
                "code.sparseness",
                "Sparseness is 0.89 for PC/BC, 0.80 for the HNN, 0.89 for NMFSC and 0.41 for FastICA",
                sparseness,
            ),
            Claim::new("code.stability", "The HNN's code turns least under occlusion", stability),
            Claim::new(
                "fields.holistic",
                "Fields look like whole digits: each has a digit at a small angle",
                holistic,
            ),
        ]
    }
}

/// `too_small` is the reason, if there is one, to withhold the verdicts that need a full run.
pub(super) fn judge(arms: &[Arm], too_small: Option<&str>) -> Vec<Claim> {
    let arms = Arms(arms);
    let selectivity = arms.get("hnn").anatomy(|anatomy| anatomy.selectivity.as_ref()?.rank_correlation);
    let check =
        Check::new("Rank correlation of weight and similarity", selectivity, TWO_DECIMALS, Bound::Above(0.3));
    let selective =
        Claim::new("inhibition.selective", "Units with similar fields inhibit each other most", [check]);
    arms.of_accuracy()
        .into_iter()
        .chain(arms.of_codes())
        .map(|claim| claim.withheld(too_small))
        .chain([selective])
        .collect()
}

pub(super) fn gabors(median_ssds: &[Option<f64>]) -> Claim {
    let check = Check::new(
        "Median SSD of the fits",
        Estimate::median(median_ssds.iter().copied()),
        TWO_DECIMALS,
        Bound::Under(antihebb_metrics::GaborFit::GOOD_SSD),
    );
    Claim::new("hnn.gabor", "On natural scenes the HNN learns Gabor functions", [check])
}
