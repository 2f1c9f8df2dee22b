//! The paper's claims, and their tests.

use antihebb_bench::estimate::Estimate;

use crate::Scale;
use crate::claims::Bound::{Above, AtLeast};
use crate::claims::Unit::{Accuracy, Percent, Plain, Points};
use crate::claims::{Check, Claim, Measures};
use crate::harness::digits_skip_reason;

pub(super) fn verdicts(measures: &Measures, scale: Scale) -> Vec<Claim> {
    let withhold = |claim: Claim| {
        // Units that seldom win need the paper's thousand epochs to reach their norm.
        let least = if claim.id == "norms.converge" { Scale::Paper } else { Scale::Standard };
        claim.withheld(digits_skip_reason(measures, scale, least))
    };
    let mut claims: Vec<_> = judge(measures).into_iter().map(withhold).collect();
    claims.push(
        Claim::without_source("mnist.accuracy", "With a head, the layer reads MNIST about as well as one trained by back-propagation")
            .showing("Test accuracy", measures.median("learned accuracy"), Accuracy)
            .showing("The same head on random rows of norm 1", measures.median("random accuracy"), Accuracy)
            .changed("Its bound was a figure from memory, which decides nothing. The head's gain is chosen on a finer grid."),
    );
    claims
}

fn judge(measures: &Measures) -> Vec<Claim> {
    let excess =
        Estimate::median(
            measures.paired("repelled negative", "unrepelled negative", |with, without| with - 5.0 * without),
        );
    vec![
        Claim::new(
            "norms.converge",
            "Rows tend to a p-norm of 1",
            [measures.check(
                "Units that learned and are within 0.05 of it",
                "network converged",
                Percent,
                AtLeast(0.95),
            )],
        )
        .showing("Units that never learned", measures.median("network idle"), Plain(0)),
        Claim::new(
            "fields.negative",
            "The anti-Hebbian term gives negative regions",
            [Check::new(
                "Weights under −5% of their row's peak, less five times their share without it",
                excess,
                Points,
                Above(0.0),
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
            ("network converged", 0.99),
            ("network idle", 0.0),
            ("repelled negative", 0.2),
            ("unrepelled negative", 0.01),
        ]);
        good.assert_each_can_fail(
            judge,
            &[
                ("norms.converge", "network converged", &[0.9]),
                ("fields.negative", "unrepelled negative", &[0.05]),
            ],
        );
    }
}
