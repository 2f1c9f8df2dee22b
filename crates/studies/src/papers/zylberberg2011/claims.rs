//! The paper's claims, and their tests.

use super::protocol::KINDS;
use crate::Scale;
use crate::claims::Bound::{Above, AtLeast, SurelyNegative, Under};
use crate::claims::Unit::{Percent, Plain};
use crate::claims::{Check, Claim, Measures};

pub(super) fn verdicts(measures: &Measures, scale: Scale) -> Vec<Claim> {
    Claim::all_withheld(judge(measures), scale.skip_reason(Scale::Standard))
}

fn judge(measures: &Measures) -> Vec<Claim> {
    let kinds = KINDS.map(|kind| {
        measures.check(
            &format!("Good fits that are {kind}"),
            &format!("sailnet {kind}"),
            Percent,
            AtLeast(0.05),
        )
    });
    let nearer = measures.lead("sailnet equal-macaque", "fastica macaque");
    let correlation = measures.ratio("sailnet correlation", "sailnet uninhibited-correlation");
    vec![
        Claim::new(
            "rates.target",
            "The thresholds hold each unit at p spikes",
            [measures.check("Units within 20% of p while they learn", "sailnet learning-on-target", Percent, AtLeast(0.95))],
        )
        .showing("The same once learning is stopped", measures.median("sailnet on-target"), Percent)
        .noting("This nearly follows from algebra: a threshold changes by the summed excess over p, so it stays bounded only if the mean count is p.")
        .changed("The rule promises the mean count while it acts, and not that of a frozen network."),
        Claim::of_parts(
            "fields.diverse",
            "An overcomplete layer learns blobs, Gabors and edges, like the macaque's",
            [
                kinds.into(),
                vec![Check::new(
                    "Distance from the macaque less FastICA's, with equally many fields",
                    nearer,
                    Plain(3),
                    SurelyNegative,
                )],
            ],
        )
        .showing("The same with all fields", measures.lead("sailnet macaque", "fastica macaque"), Plain(3))
        .changed("A distance to the nearest field favours the model with more fields, so both have equally many."),
        Claim::single(
            "counts.uncorrelated",
            "Spike counts are nearly uncorrelated",
            [
                Check::new(
                    "Mean absolute correlation over that without inhibition",
                    correlation,
                    Plain(2),
                    Under(0.5),
                ),
                measures.check(
                    "Units within 20% of p, without inhibition",
                    "sailnet uninhibited-on-target",
                    Percent,
                    AtLeast(0.5),
                ),
            ],
        ),
        Claim::new(
            "inhibition.overlap",
            "Inhibition grows with the overlap of the fields",
            [measures.check(
                "Rank correlation, among pairs that overlap positively",
                "sailnet overlap",
                Plain(2),
                Above(0.3),
            )],
        ),
        Claim::new(
            "decoding.linear",
            "The patch can be read out linearly",
            [measures.check(
                "Correlation of the patch with the fields times the counts",
                "sailnet decoding",
                Plain(2),
                Above(0.6),
            )],
        ),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_claim_can_hold_and_can_fail() {
        let good = Measures::made_up(&[
            ("sailnet learning-on-target", 0.99),
            ("sailnet on-target", 0.8),
            ("sailnet blobs", 0.3),
            ("sailnet edges", 0.3),
            ("sailnet gabors", 0.3),
            ("sailnet macaque", 0.03),
            ("sailnet equal-macaque", 0.05),
            ("fastica macaque", 0.1),
            ("sailnet correlation", 0.01),
            ("sailnet uninhibited-correlation", 0.03),
            ("sailnet uninhibited-on-target", 0.9),
            ("sailnet overlap", 0.5),
            ("sailnet decoding", 0.8),
        ]);
        good.assert_each_can_fail(
            judge,
            &[
                ("rates.target", "sailnet learning-on-target", &[0.9]),
                ("fields.diverse", "sailnet blobs", &[0.04]),
                ("fields.diverse", "fastica macaque", &[0.04]),
                ("counts.uncorrelated", "sailnet correlation", &[0.016]),
                ("counts.uncorrelated", "sailnet uninhibited-on-target", &[0.1]),
                ("inhibition.overlap", "sailnet overlap", &[0.2]),
                ("decoding.linear", "sailnet decoding", &[0.5]),
            ],
        );
    }
}
