//! The paper's claims, and their tests.

use super::experiment::{Anatomy, Arm, Measured};
use crate::results::{Bound, Check, Claim, Estimate, Unit, mean};
use crate::suites::occlusion::LEVELS;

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
    fn by_picture(&self) -> impl Iterator<Item = f64> {
        let pictures = 0..self.repeats[0].scores.hits.len();
        pictures.map(|picture| {
            mean(self.repeats.iter().map(|repeat| f64::from(repeat.scores.hits[picture])))
                / LEVELS.len() as f64
        })
    }

    /// How much more robust this is than `other`. The interval allows for the luck of training, and for
    /// that of the test pictures, which both arms share.
    fn lead_over(&self, other: &Self) -> Option<Estimate> {
        let leads: Vec<_> =
            self.by_picture().zip(other.by_picture()).map(|(own, other)| own - other).collect();
        let repeats = self.repeats.len().max(other.repeats.len());
        Estimate::with_errors(
            mean(leads.iter().copied()),
            repeats,
            &[&leads, &self.robustness(), &other.robustness()],
        )
    }
}

/// `too_small` is the reason, if there is one, to withhold the verdicts that rest on accuracy.
pub(super) fn judge(arms: &[Arm], too_small: Option<&str>) -> Vec<Claim> {
    let arm = |name: &str| arms.iter().find(|arm| arm.name == name).expect("every arm is run");
    let (raw, hnn) = (arm("raw"), arm("hnn"));
    let above =
        |what: &str, a: &Arm, b: &Arm| Check::new(what, a.lead_over(b), Unit::Points, Bound::SurelyPositive);
    let open = |what: &str| Check::not_made(what, Unit::Points, Bound::SurelyPositive);
    let near = |target| Bound::Within { target, margin: 0.07 };
    let (cosine, holistic) = (Unit::Plain(2), Bound::Above(0.7));
    let missing = "FastICA, NMFSC and PC/BC are not built yet.";
    vec![
        Claim::new(
            "occlusion.hnn",
            "The HNN is more robust than raw input",
            [above("HNN over raw input", hnn, raw)],
        )
        .withheld(too_small),
        Claim::new(
            "competition.off",
            "Without competition, the HNN and PC/BC fall below raw input",
            [
                above("Raw input over the HNN without", raw, arm("hnn-off")),
                open("Raw input over PC/BC without"),
            ],
        )
        .unless_reproduced(missing)
        .withheld(too_small),
        Claim::new(
            "code.sparseness",
            "Sparseness is 0.41 for FastICA, 0.89 for NMFSC, 0.80 for the HNN and 0.89 for PC/BC",
            [
                Check::new("HNN", hnn.median(|repeat| repeat.scores.sparseness), cosine, near(0.8)),
                Check::not_made("FastICA", cosine, near(0.41)),
                Check::not_made("NMFSC", cosine, near(0.89)),
                Check::not_made("PC/BC", cosine, near(0.89)),
            ],
        )
        .unless_reproduced(missing)
        .withheld(too_small),
        Claim::new(
            "fields.holistic",
            "Fields look like whole digits, by their weights and by reverse correlation",
            [
                Check::new("HNN weights", hnn.anatomy(|a| a.by_weights.last()?.likeness), cosine, holistic),
                Check::new("HNN reverse correlation", hnn.anatomy(|a| a.by_dots.likeness), cosine, holistic),
                Check::not_made("PC/BC", cosine, holistic),
            ],
        )
        .unless_reproduced(missing)
        .withheld(too_small),
        Claim::new(
            "inhibition.selective",
            "Units with similar fields inhibit each other most",
            [Check::new(
                "Rank correlation of weight and similarity",
                hnn.anatomy(|anatomy| anatomy.selectivity.rank_correlation),
                cosine,
                Bound::Above(0.3),
            )],
        ),
    ]
}
