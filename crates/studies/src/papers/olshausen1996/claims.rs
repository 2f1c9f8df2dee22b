//! The paper's claims, and their tests.

use antihebb_bench::estimate::Estimate;

use super::protocol::PLANTED;
use crate::Scale;
use crate::claims::Bound::{AtLeast, Under};
use crate::claims::Unit::{Percent, Plain};
use crate::claims::{Check, Claim, Measures};

pub(super) fn verdicts(measures: &Measures, scale: Scale) -> Vec<Claim> {
    let mut claims = judge(measures);
    let as_printed = judge(&measures.replacing("sparsenet", "printed"));
    // The authors' program outranks our reading of their paper, so this is shown and not counted.
    Claim::add_variant(&mut claims, "The paper's stopping rule", as_printed);
    Claim::all_withheld(claims, scale.skip_reason(Scale::Standard))
}

fn judge(measures: &Measures) -> Vec<Claim> {
    let recovered = |(name, _): (&str, _)| {
        measures.check(
            &format!("Atoms recovered, {name}"),
            &format!("{name} recovered"),
            Percent,
            AtLeast(0.95),
        )
    };
    let against_pca = |what, name: &str, unit, bound| {
        let null = measures.median(&format!("pca {name}"));
        measures
            .check(what, &format!("sparsenet {name}"), unit, bound)
            .with_null("principal components", null)
    };
    let fall =
        Estimate::median(
            measures.paired("sparsenet start-entropy", "sparsenet entropy", |start, end| start - end),
        );
    vec![
        Claim::new(
            "atoms.planted",
            "Sparse pixels, gratings and Gabor functions are recovered from their mixtures",
            PLANTED.map(recovered),
        )
        .changed("The planted coefficients are sparse, as the claim says. Laplacian ones alone are too dense to tell Gabor functions apart."),
        Claim::single(
            "atoms.gabor",
            "Scenes give localised, oriented, band-pass atoms",
            [
                against_pca("Median SSD of a Gabor fit", "ssd", Plain(2), Under(3.0)),
                against_pca("Good fits", "good", Percent, AtLeast(0.8)),
            ],
        ),
        Claim::new(
            "code.sparser",
            "Learning raises the kurtosis from 7 to 20, and lowers the entropy from 4.6 to 4.0 bits",
            [
                Check::new(
                    "Kurtosis over the start's",
                    measures.ratio("sparsenet kurtosis", "sparsenet start-kurtosis"),
                    Plain(2),
                    AtLeast(2.0),
                ),
                Check::new("Fall of the entropy, in bits", fall, Plain(2), AtLeast(0.3)),
            ],
        )
        .showing("Kurtosis", measures.median("sparsenet kurtosis"), Plain(1))
        .showing("Error, as a share of the variance (10% in the paper)", measures.median("sparsenet error"), Percent),
        Claim::new(
            "lca.optimal",
            "LCA with a soft threshold solves the lasso (Rozell et al. 2008)",
            [measures.check("Patches that meet its conditions to 0.001", "lca soft", Percent, AtLeast(0.99))
                .with_null("a hard threshold", measures.median("lca hard"))],
        ),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_claim_can_hold_and_can_fail() {
        let good = Measures::made_up(&[
            ("pixels recovered", 0.99),
            ("gratings recovered", 0.99),
            ("gabors recovered", 0.99),
            ("sparsenet ssd", 1.0),
            ("sparsenet good", 0.9),
            ("pca ssd", 9.0),
            ("pca good", 0.1),
            ("sparsenet kurtosis", 20.0),
            ("sparsenet start-kurtosis", 7.0),
            ("sparsenet entropy", 4.0),
            ("sparsenet start-entropy", 4.6),
            ("sparsenet error", 0.1),
            ("lca soft", 0.999),
            ("lca hard", 0.0),
        ]);
        good.assert_each_can_fail(
            judge,
            &[
                ("atoms.planted", "gratings recovered", &[0.9]),
                ("atoms.gabor", "pca ssd", &[2.0]),
                ("atoms.gabor", "sparsenet good", &[0.7]),
                ("code.sparser", "sparsenet kurtosis", &[13.0]),
                ("code.sparser", "sparsenet entropy", &[4.4]),
                ("lca.optimal", "lca soft", &[0.98]),
            ],
        );
    }
}
