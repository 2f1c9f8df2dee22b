//! The paper's claims, and their tests.

use antihebb_bench::estimate::Estimate;

use super::protocol::letters;
use crate::Scale;
use crate::claims::Bound::{AtLeast, AtMost, SurelyPositive, Under, Within};
use crate::claims::Unit::{Percent, Plain};
use crate::claims::{Check, Claim, Measures};

/// Every scale runs the study in full, and decides every claim.
pub(super) fn verdicts(measures: &Measures, _: Scale) -> Vec<Claim> {
    let mut claims = judge(measures);
    for (name, ..) in &letters::INPUTS[1..] {
        Claim::add_variant(&mut claims, name, judge(&measures.replacing("letters", name)));
    }
    let at_birth = measures.replacing("letters untrained", "letters at birth");
    Claim::add_reading(&mut claims, "Thresholds still at zero", judge(&at_birth));
    claims
}

pub(super) fn judge(measures: &Measures) -> Vec<Claim> {
    let median = |what: &str, name: &str, unit, bound| Check::new(what, measures.median(name), unit, bound);
    let complete = Estimate::fraction(measures.values("lines found").iter().map(|found| *found == 16.0));
    let extra_bits = Estimate::mean(measures.values("letters extra bits"));
    vec![
        Claim::new(
            "lines.detectors",
            "Each unit learns one line",
            [Check::new("Seeds that find all 16 lines", complete, Percent, AtLeast(0.9))],
        ),
        Claim::new(
            "lines.code",
            "The code loses nothing, and its bits are independent",
            [
                median("Fresh patterns coded exactly", "lines exact", Percent, AtLeast(0.95)),
                median("Mean absolute correlation", "lines correlation", Plain(3), Under(0.03)),
            ],
        ),
        Claim::new(
            "lines.competitive",
            "Winner-take-all learning cannot code combinations",
            [Check::new("Entropy over winner-take-all's", measures.ratio("lines entropy", "lines rival entropy"), Plain(2), AtLeast(1.8))],
        ),
        Claim::new(
            "letters.information",
            "The code keeps 97% of the entropy",
            [median("Entropy kept", "letters kept", Percent, AtLeast(0.9))],
        ),
        Claim::single(
            "letters.redundancy",
            "Redundancy falls from 456% to 39%",
            [
                median("Redundancy of the font", "letters input redundancy", Percent, Within { target: 4.56, margin: 1.14 }),
                median("Redundancy of the code", "letters redundancy", Percent, AtMost(0.6)),
            ],
        )
        .changed("The font must be about as redundant as the paper's, since the fall from a heavier one says less.")
        .calibrated("Letters were scaled to length 1 because the code of unscaled ones stays redundant."),
        Claim::new(
            "letters.untrained",
            "An untrained network keeps under half of the entropy",
            [median("Entropy kept", "letters untrained", Percent, Under(0.5))],
        )
        .changed("The paper does not say whether the untrained network's thresholds have settled, so both readings count."),
        Claim::new(
            "letters.frequent",
            "Frequent letters get few active bits, and codes of their own",
            [
                median("Distinct codes of the top ten", "letters distinct", Plain(0), AtLeast(10.0)),
                Check::new("Extra active bits of the rest", extra_bits, Plain(2), SurelyPositive),
            ],
        ),
        Claim::new(
            "letters.smooth",
            "Similar letters tend to get similar codes",
            [Check::new(
                "Bits by which the code of a letter's nearest neighbour is nearer than the mean code",
                Estimate::mean(measures.values("letters nearness")),
                Plain(2),
                SurelyPositive,
            )
            .with_null("shuffled codes", Estimate::mean(measures.values("letters shuffled nearness")))],
        )
        .changed("It compares each letter with its nearest neighbour, as the paper's examples do. The paper states no correlation over all pairs."),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_claim_can_hold_and_can_fail() {
        let mut good = Measures::default();
        good.set("lines found", [16.0; 10]);
        for (name, value) in
            [("exact", 0.98), ("correlation", 0.01), ("entropy", 8.0), ("rival entropy", 4.0)]
        {
            good.make_up(&format!("lines {name}"), value);
        }
        let names =
            ["kept", "input redundancy", "redundancy", "untrained", "distinct", "extra bits", "nearness"];
        for (name, value) in names.into_iter().zip([0.97, 4.6, 0.4, 0.4, 10.0, 1.0, 0.5]) {
            good.make_up(&format!("letters {name}"), value);
        }
        good.set("letters shuffled nearness", [-0.1, 0.0, 0.1]);
        let spoils: [(_, _, &[f64]); 13] = [
            ("lines.detectors", "lines found", &[16.0, 16.0, 15.0]),
            ("lines.code", "lines exact", &[0.9]),
            ("lines.code", "lines correlation", &[0.04]),
            ("lines.competitive", "lines rival entropy", &[5.0]),
            ("letters.information", "letters kept", &[0.89]),
            ("letters.redundancy", "letters redundancy", &[0.61]),
            ("letters.redundancy", "letters input redundancy", &[8.7]),
            ("letters.untrained", "letters untrained", &[0.5]),
            ("letters.frequent", "letters distinct", &[9.0]),
            ("letters.frequent", "letters extra bits", &[0.5, -0.2, 0.3]),
            ("letters.smooth", "letters nearness", &[-0.1]),
            ("letters.smooth", "letters nearness", &[0.1, 0.2, 0.9]),
            ("letters.smooth", "letters shuffled nearness", &[0.4, 0.41, 0.42]),
        ];
        good.assert_each_can_fail(judge, &spoils);
    }
}
