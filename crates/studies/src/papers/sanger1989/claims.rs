//! The paper's claims, and their tests.

use antihebb_bench::estimate::Estimate;

use crate::Scale;
use crate::claims::Bound::{AtLeast, AtMost, SurelyPositive, Under};
use crate::claims::Unit::{Percent, Plain, Points};
use crate::claims::{Check, Claim, Measures};

pub(super) const FORMS: [&str; 3] = ["local form", "matrix form", "averaged form"];

/// Every scale runs each experiment at the paper's size, and decides every claim.
pub(super) fn verdicts(measures: &Measures, _: Scale) -> Vec<Claim> {
    judge(measures)
}

fn coding_error(measures: &Measures) -> Claim {
    let kept = Estimate::median(measures.values("by variance first gha").iter().map(|error| 1.0 - error));
    let over_flat = measures.lead("by variance first flat", "by variance first gha");
    Claim::single(
        "coding.error",
        "Two scans give masks that code the picture at 0.36 bits a pixel, with an NMSE of 0.043",
        [
            Check::new("Variance kept", kept, Percent, AtLeast(0.9)),
            Check::new("That less what one flat mask keeps with all the bits", over_flat, Points, SurelyPositive),
        ],
    )
    .showing("NMSE", measures.median("nmse first gha"), Plain(4))
    .showing("NMSE of the exact transform", measures.median("nmse first exact"), Plain(4))
    .showing("NMSE of the flat mask", measures.median("nmse first flat"), Plain(4))
    .changed("The paper does not claim the exact transform's error, and its 0.043 belongs to its own photograph. The code must keep most of the variance, and more than a flat mask.")
}

fn coding_transfer(measures: &Measures) -> Claim {
    let excess = |picture: &str| {
        let what = format!("NMSE over that with masks from the picture itself, {picture} picture");
        measures.check(&what, &format!("transfer {picture} 2"), Plain(2), AtMost(1.25))
    };
    Claim::single(
        "coding.transfer",
        "The same masks code another picture at 0.55 bits, with an NMSE of 0.023",
        ["second", "third"].map(excess),
    )
    .showing("NMSE, second picture", measures.median("nmse second gha"), Plain(4))
    .showing("NMSE, third picture", measures.median("nmse third gha"), Plain(4))
    .changed("The masks are set against those that GHA learns from the other picture in as many samples. Against the exact transform, the test measured convergence and not transfer.")
}

pub(super) fn judge(measures: &Measures) -> Vec<Claim> {
    let median = |what: &str, name: &str, unit, bound| Check::new(what, measures.median(name), unit, bound);
    let cosines = FORMS
        .iter()
        .chain(&["between forms"])
        .map(|form| median(&format!("Least cosine, {form}"), form, Plain(4), AtLeast(0.99)));
    vec![
        Claim::single("gha.eigenvectors", "The rows converge to the eigenvectors, in order", cosines),
        coding_error(measures),
        coding_transfer(measures),
        Claim::new(
            "coding.autoencoder",
            "Back-propagation finds the same subspace, with nearly equal variances",
            [
                median("Subspace overlap", "autoencoder overlap", Plain(2), AtLeast(0.9)),
                median("Range of variances over GHA's", "autoencoder range", Plain(3), Under(0.2)),
            ],
        ),
        Claim::new(
            "texture.segmentation",
            "The masks' local energy separates two textures",
            [median("Pixels in the right cluster", "texture accuracy", Percent, AtLeast(0.9))],
        ),
        Claim::new(
            "fields.eigenvectors",
            "Filtered noise gives centre, edge and bar masks",
            [median("Overlap of the first six with the exact six", "fields overlap", Plain(2), AtLeast(0.9))],
        ),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_claim_can_hold_and_can_fail() {
        let mut good = Measures::default();
        for name in FORMS.iter().chain(&[
            "between forms",
            "autoencoder overlap",
            "texture accuracy",
            "fields overlap",
        ]) {
            good.make_up(name, 0.995);
        }
        for picture in ["first", "second", "third"] {
            for (masks, error) in [("gha", 0.021), ("exact", 0.02), ("flat", 0.04)] {
                good.make_up(&format!("nmse {picture} {masks}"), error);
            }
        }
        for (name, value) in [
            ("by variance first gha", 0.06),
            ("by variance first flat", 0.12),
            ("transfer second 2", 1.1),
            ("transfer third 2", 0.9),
            ("autoencoder range", 0.1),
        ] {
            good.make_up(name, value);
        }
        let spoils: [(_, _, &[f64]); 9] = [
            ("gha.eigenvectors", "matrix form", &[0.98]),
            ("coding.error", "by variance first gha", &[0.11]),
            ("coding.error", "by variance first flat", &[0.05]),
            ("coding.transfer", "transfer second 2", &[1.3]),
            ("coding.transfer", "transfer third 2", &[1.3]),
            ("coding.autoencoder", "autoencoder overlap", &[0.8]),
            ("coding.autoencoder", "autoencoder range", &[0.3]),
            ("texture.segmentation", "texture accuracy", &[0.8]),
            ("fields.eigenvectors", "fields overlap", &[0.8]),
        ];
        good.assert_each_can_fail(judge, &spoils);
    }
}
