//! The paper's claims, and their tests.

use antihebb_bench::estimate::Estimate;

use super::protocol::LAYERS;
use crate::Scale;
use crate::claims::Bound::{AtLeast, SurelyNegative, SurelyPositive};
use crate::claims::Unit::{Accuracy, Plain, Points};
use crate::claims::{Check, Claim, Measures};
use crate::harness::digits_skip_reason;

pub(super) fn verdicts(measures: &Measures, scale: Scale) -> Vec<Claim> {
    let reason = digits_skip_reason(measures, scale, Scale::Paper);
    Claim::all_withheld(judge(measures), reason)
}

fn judge(measures: &Measures) -> Vec<Claim> {
    let reaches = |what, name| measures.check(what, name, Accuracy, AtLeast(0.982));
    let not_above = |(name, label): (&str, &str)| {
        let lead = measures.lead(&format!("{name} accuracy"), "gabor accuracy");
        Check::new(format!("{label} less random Gabors"), lead, Points, SurelyNegative)
    };
    let is_broken = |name| measures.value(&format!("{name} accuracy")) <= measures.value("pixels accuracy");
    let unfair = ["pca", "ica", "sparse"].into_iter().any(is_broken);
    let dead = LAYERS.iter().flat_map(|(name, _)| measures.values(&format!("{name} dead"))).sum();
    vec![
        Claim::new(
            "random.accuracy",
            "Localised random and Gabor layers reach back-propagation's accuracy on MNIST; their spiking forms exceed 98.2%",
            [reaches("Random projections", "local accuracy"), reaches("Random Gabors", "gabor accuracy")],
        )
        .showing("Dead outputs in all read-outs", Estimate::one(Some(dead)), Plain(0))
        .changed("The bound is the abstract's, and not a figure from memory. Random weights have the factor of 3 that the authors' program means, and no output of the read-out can die."),
        Claim::new(
            "random.localised",
            "Localised connections beat all-to-all ones",
            [Check::new(
                "Localised less all-to-all",
                measures.lead("local accuracy", "dense accuracy"),
                Points,
                SurelyPositive,
            )],
        ),
        Claim::single(
            "learning.needless",
            "In large layers, unsupervised learning does not beat fixed random Gabors",
            [("pca", "PCA"), ("ica", "ICA"), ("sparse", "Sparse coding")].map(not_above),
        )
        .changed("The Gabors' read-out no longer loses outputs, and a difference within the noise earns nothing. The claim is withheld if a learned layer does no better than the pixels.")
        .withheld(
            unfair.then_some("A learned layer does no better than the pixels, so it is no fair rival."),
        ),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_claim_can_hold_and_can_fail() {
        let mut good = Measures::made_up(&[
            ("local accuracy", 0.984),
            ("gabor accuracy", 0.989),
            ("dense accuracy", 0.97),
            ("pca accuracy", 0.98),
            ("ica accuracy", 0.98),
            ("sparse accuracy", 0.98),
            ("pixels accuracy", 0.92),
        ]);
        for (name, _) in LAYERS.iter() {
            good.make_up(&format!("{name} dead"), 0.0);
        }
        let broken = judge(&good.replacing("sparse", "pixels"));
        assert_eq!(broken[2].verdict, crate::claims::Verdict::NotTested);
        good.assert_each_can_fail(
            judge,
            &[
                ("random.accuracy", "gabor accuracy", &[0.981]),
                ("random.accuracy", "local accuracy", &[0.98]),
                ("random.localised", "dense accuracy", &[0.984]),
                ("learning.needless", "ica accuracy", &[0.995]),
                ("learning.needless", "ica accuracy", &[0.9, 0.98, 0.995]),
            ],
        );
    }
}
