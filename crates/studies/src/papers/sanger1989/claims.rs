//! The paper's claims, and their tests.

use crate::results::Bound::{AtLeast, AtMost, Under};
use crate::results::Unit::{Percent, Plain};
use crate::results::{Check, Claim, Measures};

pub(super) const FORMS: [&str; 3] = ["local form", "matrix form", "averaged form"];

pub(super) fn judge(m: &Measures) -> Vec<Claim> {
    let median = |what: &str, name: &str, unit, bound| Check::new(what, m.median(name), unit, bound);
    let cosines = FORMS
        .iter()
        .chain(&["between forms"])
        .map(|form| median(&format!("Least cosine, {form}"), form, Plain(4), AtLeast(0.99)));
    let over_exact = |masks: &str, picture: &str| {
        m.ratio(&format!("nmse {picture} {masks}"), &format!("nmse {picture} exact"))
    };
    let excess = |picture: &str, bound| {
        Check::new(
            format!("NMSE over the exact transform's, {picture} picture"),
            over_exact("gha", picture),
            Plain(2),
            AtMost(bound),
        )
    };
    let error = |picture: &str, bound| {
        median(&format!("NMSE, {picture} picture"), &format!("nmse {picture} gha"), Plain(4), AtMost(bound))
    };
    let others = ["second", "third"];
    vec![
        Claim::single("gha.eigenvectors", "The rows converge to the eigenvectors, in order", cosines),
        Claim::new(
            "coding.error",
            "Two scans give masks that code the picture at 0.36 bits a pixel, with an NMSE of 0.043",
            [excess("first", 1.15).with_null("the first two exact masks alone", over_exact("two", "first")), error("first", 0.043)],
        )
        .tightened("Each quantiser has its best range: one that spans all values is so noisy that two exact masks beat eight. The error itself is judged too."),
        Claim::of_parts(
            "coding.transfer",
            "The same masks code another picture at 0.55 bits, with an NMSE of 0.023",
            [others.map(|picture| excess(picture, 1.25)).into(), others.map(|picture| error(picture, 0.023)).into()],
        )
        .tightened("The error itself is judged too, with the same quantisers."),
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
            for (masks, error) in [("gha", 0.021), ("exact", 0.02), ("two", 0.05)] {
                good.make_up(&format!("nmse {picture} {masks}"), error);
            }
        }
        good.make_up("autoencoder range", 0.1);
        let spoils: [(_, _, &[f64]); 9] = [
            ("gha.eigenvectors", "matrix form", &[0.98]),
            ("coding.error", "nmse first exact", &[0.015]),
            ("coding.error", "nmse first two", &[0.02]),
            ("coding.transfer", "nmse third exact", &[0.015]),
            ("coding.transfer", "nmse second gha", &[0.024]),
            ("coding.autoencoder", "autoencoder overlap", &[0.8]),
            ("coding.autoencoder", "autoencoder range", &[0.3]),
            ("texture.segmentation", "texture accuracy", &[0.8]),
            ("fields.eigenvectors", "fields overlap", &[0.8]),
        ];
        good.assert_each_can_fail(judge, &spoils);
    }
}
