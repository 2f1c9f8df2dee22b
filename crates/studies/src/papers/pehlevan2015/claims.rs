//! The paper's claims, and their tests.

use crate::Scale;
use crate::claims::Bound::{Above, SurelyNegative, Under};
use crate::claims::Unit::Plain;
use crate::claims::{Check, Claim, Measures};

pub(super) fn verdicts(measures: &Measures, scale: Scale) -> Vec<Claim> {
    Claim::all_withheld(judge(measures), scale.skip_reason(Scale::Standard))
}

fn judge(measures: &Measures) -> Vec<Claim> {
    let sooner = |(name, label): (&str, &str)| {
        let lead = measures.lead("psp samples", &format!("{name} samples"));
        Check::new(
            format!("Samples to an error of 0.1, less those of {label}"),
            lead,
            Plain(0),
            SurelyNegative,
        )
    };
    vec![
        Claim::single(
            "psp.subspace",
            "The filters become an orthonormal basis of the principal subspace",
            [
                measures.check("Subspace error", "default error", Plain(3), Under(0.05)),
                measures.check(
                    "Largest departure of their products from the identity",
                    "default orthonormality",
                    Plain(4),
                    Under(0.05),
                ),
            ],
        ),
        Claim::new(
            "psp.faster",
            "It converges faster than Oja's subspace rule and Sanger's",
            [("oja", "Oja's rule"), ("sanger", "Sanger's")].map(sooner),
        )
        .changed("It has twenty seeds, since the interval of three was too wide to tell."),
        Claim::new(
            "nsm.clusters",
            "The non-negative form clusters",
            [measures
                .check("Adjusted Rand index", "clusters agreement", Plain(3), Above(0.95))
                .with_null("before learning", measures.median("clusters start"))],
        ),
        Claim::new(
            "nsm.gabor",
            "It learns Gabor functions from scenes",
            [measures
                .check("Median SSD of a Gabor fit", "nsm ssd", Plain(2), Under(3.0))
                .with_null("before learning", measures.median("nsm start-ssd"))],
        ),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_claim_can_hold_and_can_fail() {
        let good = Measures::made_up(&[
            ("default error", 0.02),
            ("default orthonormality", 0.01),
            ("psp samples", 500.0),
            ("oja samples", 900.0),
            ("sanger samples", 900.0),
            ("clusters agreement", 0.99),
            ("clusters start", 0.5),
            ("nsm ssd", 1.0),
            ("nsm start-ssd", 9.0),
        ]);
        good.assert_each_can_fail(
            judge,
            &[
                ("psp.subspace", "default error", &[0.06]),
                ("psp.subspace", "default orthonormality", &[0.06]),
                ("psp.faster", "oja samples", &[400.0]),
                ("psp.faster", "sanger samples", &[600.0, 900.0, 1_600.0]),
                ("nsm.clusters", "clusters start", &[0.99]),
                ("nsm.clusters", "clusters agreement", &[0.9]),
                ("nsm.gabor", "nsm ssd", &[3.1]),
            ],
        );
    }
}
