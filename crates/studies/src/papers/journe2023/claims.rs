//! The paper's claims, and their tests.

use super::protocol::{HAS_CIFAR, IS_COPY};
use crate::Scale;
use crate::claims::Bound::{AtLeast, SurelyPositive};
use crate::claims::Unit::{Accuracy, Percent, Points};
use crate::claims::{Check, Claim, Measures};
use crate::harness::digits_skip_reason;

pub(super) fn verdicts(measures: &Measures, scale: Scale) -> Vec<Claim> {
    let missing = (!measures.flag(HAS_CIFAR)).then_some("This needs CIFAR-10.");
    let copy = measures
        .flag(IS_COPY)
        .then_some("This needs the official files of CIFAR-10. These figures are from a copy.");
    let withhold = |claim: Claim| {
        let reason = match claim.id.as_str() {
            "deep.mnist" => digits_skip_reason(measures, scale, Scale::Paper),
            "deep.cifar" => missing.or(copy).or(scale.skip_reason(Scale::Paper)),
            _ => missing.or(scale.skip_reason(Scale::Paper)),
        };
        claim.withheld(reason)
    };
    let single = Claim::without_source(
        "single.mnist",
        "One dense layer classifies MNIST by its units' labels, and with a head (Moraitis et al. 2022)",
    )
    .showing("By labels", measures.median("single label accuracy"), Accuracy)
    .showing("With a head", measures.median("single accuracy"), Accuracy)
    .changed("Its bounds were figures from memory, which decide nothing.");
    [single].into_iter().chain(judge(measures).into_iter().map(withhold)).collect()
}

fn judge(measures: &Measures) -> Vec<Claim> {
    let reaches = |what: &str, name: &str, least| {
        measures.check(what, &format!("{name} accuracy"), Percent, AtLeast(least))
    };
    let lead = |a: &str, b: &str| measures.lead(&format!("{a} accuracy"), &format!("{b} accuracy"));
    let above = |what: &str, a: &str, b: &str| Check::new(what, lead(a, b), Points, SurelyPositive);
    let fair = "random rows of length 1 with calibrated batch norm";
    vec![
        Claim::new(
            "deep.mnist",
            "Three layers give 99.4% on MNIST",
            [measures.check("Test accuracy", "mnist-soft accuracy", Accuracy, AtLeast(0.992))],
        )
        .showing(&format!("With {fair}"), measures.median("mnist-fair accuracy"), Accuracy),
        Claim::new(
            "deep.cifar",
            "One, two and three layers give 71.1, 77.7 and 80.3% on CIFAR-10",
            [
                reaches("One", "soft1", 0.701),
                reaches("Two", "soft2", 0.767),
                reaches("Three", "soft3", 0.793),
            ],
        ),
        Claim::single(
            "depth.helps",
            "Accuracy grows with depth",
            [above("Two layers less one", "soft2", "soft1"), above("Three less two", "soft3", "soft2")],
        )
        .showing("Three layers less one", lead("soft3", "soft1"), Points)
        .showing(&format!("The same for {fair}"), lead("fair3", "fair1"), Points),
        Claim::new(
            "soft.beats",
            "With three layers, soft competition beats hard competition, and random weights",
            [
                above("Soft less hard", "soft3", "hard3"),
                above("Soft less the authors' random weights", "soft3", "start3"),
                above(&format!("Soft less {fair}"), "soft3", "fair3"),
            ],
        )
        .changed("An order among methods is judged as stated. Calibrated random rows are a third rival, and not a null for the other two."),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_claim_can_hold_and_can_fail() {
        // The fair control beats the other two rivals, which takes nothing from SoftHebb's lead over them.
        let good = Measures::made_up(&[
            ("mnist-soft accuracy", 0.994),
            ("mnist-fair accuracy", 0.992),
            ("soft1 accuracy", 0.71),
            ("soft2 accuracy", 0.78),
            ("soft3 accuracy", 0.8),
            ("hard3 accuracy", 0.6),
            ("start3 accuracy", 0.65),
            ("fair1 accuracy", 0.6),
            ("fair3 accuracy", 0.73),
        ]);
        good.assert_each_can_fail(
            judge,
            &[
                ("deep.mnist", "mnist-soft accuracy", &[0.991]),
                ("deep.cifar", "soft2 accuracy", &[0.76]),
                ("depth.helps", "soft2 accuracy", &[0.81]),
                ("soft.beats", "hard3 accuracy", &[0.81]),
                ("soft.beats", "start3 accuracy", &[0.81]),
                ("soft.beats", "fair3 accuracy", &[0.81]),
            ],
        );
    }
}
