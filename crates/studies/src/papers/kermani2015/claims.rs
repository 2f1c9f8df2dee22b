//! The paper's claims, and their tests. A measure is named by its arm, a colon and itself.

use crate::results::Bound::{Above, AtMost, SurelyPositive, Under, Within};
use crate::results::Unit::{Plain, Points};
use crate::results::{Check, Claim, Estimate, Measures, mean};

const METHODS: [(&str, &str); 4] =
    [("pcbc", "PC/BC"), ("hnn", "HNN"), ("nmfsc", "NMFSC"), ("fastica", "FastICA")];

/// How much more robust one arm is than another. The interval allows for the luck of training, and for that of the
/// test pictures, which both arms share.
pub(super) fn lead(m: &Measures, own: &str, other: &str) -> Option<Estimate> {
    let leads = m.paired(&format!("{own}: pictures"), &format!("{other}: pictures"), |a, b| a - b);
    let [own, other] = [own, other].map(|arm| m.values(&format!("{arm}: robustness")));
    Estimate::with_errors(mean(leads.iter().copied()), own.len().max(other.len()), &[&leads, own, other])
}

/// `combine` of one measure of the four methods, repeat by repeat.
fn across(m: &Measures, measure: &str, combine: fn([f64; 4]) -> f64) -> Vec<f64> {
    let all = METHODS.map(|(arm, _)| m.values(&format!("{arm}: {measure}")));
    let repeats = all.iter().map(|values| values.len()).min().unwrap_or(0);
    let of =
        |values: [f64; 4]| if values.iter().any(|value| value.is_nan()) { f64::NAN } else { combine(values) };
    (0..repeats).map(|repeat| of(all.map(|values| values[repeat]))).collect()
}

fn of_accuracy(m: &Measures) -> Vec<Claim> {
    let above =
        |what: &str, own: &str, other: &str| Check::new(what, lead(m, own, other), Points, SurelyPositive);
    let order = METHODS
        .windows(2)
        .map(|pair| above(&format!("{} over {}", pair[0].1, pair[1].1), pair[0].0, pair[1].0));
    let range = |values: [f64; 4]| {
        values.into_iter().fold(f64::MIN, f64::max) - values.into_iter().fold(f64::MAX, f64::min)
    };
    let levels = ["0", "0.75", "0.95"]
        .map(|level| above(&format!("0.85 over {level}"), "nmfsc", &format!("nmfsc-{level}")));
    vec![
        Claim::new("occlusion.hnn", "The HNN is more robust than raw input", [above("HNN over raw input", "hnn", "raw")])
            .calibrated("Robustness on held-out training digits decided between the HNN's open values."),
        Claim::single("occlusion.order", "PC/BC is the most robust, then the HNN, then NMFSC, then FastICA", order),
        Claim::new(
            "occlusion.ica",
            "FastICA is no better than raw input",
            [Check::new("Largest gap at any level", m.median("fastica: gap"), Points, AtMost(0.01))],
        )
        .noting("This follows from algebra, and could not fail: FastICA is an invertible linear map, which LDA undoes."),
        Claim::new(
            "occlusion.clean",
            "Without occlusion no method stands out",
            [Check::new("Best less worst", Estimate::median(across(m, "clean", range)), Points, AtMost(0.05))],
        ),
        Claim::new(
            "competition.off",
            "Without competition, the HNN and PC/BC fall below raw input",
            [above("Raw input over the HNN without", "raw", "hnn-off"), above("Raw input over PC/BC without", "raw", "pcbc-off")],
        )
        .unless_reproduced(
            "One iteration of PC/BC is a linear map of the clipped input. While its weights have nearly full rank, a \
             classifier that is trained again, as the paper's is, reads it as well as it reads the input.",
        ),
        Claim::single("nmfsc.level", "NMFSC is most robust at a sparseness of 0.85", levels)
            .tightened("Being the best is one statement, and every level runs to convergence from the same seeds."),
    ]
}

fn of_codes(m: &Measures) -> Vec<Claim> {
    let sparse = |arm: &str, label: &str, target| {
        Check::new(label, m.median(&format!("{arm}: sparseness")), Plain(2), Within { target, margin: 0.07 })
    };
    let sparseness = [
        vec![sparse("pcbc", "PC/BC", 0.89)],
        vec![sparse("hnn", "HNN", 0.8)],
        vec![sparse("nmfsc", "NMFSC", 0.89)],
        vec![sparse("fastica", "FastICA, cubic", 0.41), sparse("fastica-logcosh", "FastICA, log cosh", 0.41)],
    ];
    let stability = [20, 40].map(|level| {
        let leads =
            across(m, &format!("cosine {level}"), |[pcbc, hnn, nmfsc, ica]| hnn - pcbc.max(nmfsc).max(ica));
        Check::new(
            format!("HNN's cosine less the next best, at {level}%"),
            Estimate::mean(&leads),
            Plain(3),
            SurelyPositive,
        )
    });
    let null = m.value("null likeness");
    let bound = Above(if null < 0.7 { f64::min(0.7, null + 0.1) } else { null + 0.1 });
    let holistic = METHODS[..2].iter().map(|(arm, label)| {
        let check = |how: &str| {
            Check::new(format!("{label}, {how}"), m.median(&format!("{arm}: {how}")), Plain(2), bound)
                .with_null("means of ten random digits", m.median("null likeness"))
        };
        vec![check("weights"), check("reverse correlation")]
    });
    let chosen = "The HNN's open values were chosen for the paper's sparseness and for whole-digit fields.";
    vec![
        Claim::of_parts("code.sparseness", "Sparseness is 0.89 for PC/BC, 0.80 for the HNN, 0.89 for NMFSC and 0.41 for FastICA", sparseness)
            .calibrated(chosen),
        Claim::single("code.stability", "The HNN's code turns least under occlusion", stability),
        Claim::of_parts("fields.holistic", "Fields look like whole digits: each has a digit at a small angle", holistic)
            .tightened("The mean digit is taken from fields and digits first, since any blur of digits lies close to some digit.")
            .calibrated(chosen),
    ]
}

/// The claims that need the whole of the pictures and a full run, and then the two that do not.
pub(super) fn judge(m: &Measures) -> Vec<Claim> {
    let selective = Check::new(
        "Rank correlation of weight and similarity",
        m.median("hnn: selectivity"),
        Plain(2),
        Above(0.3),
    );
    let gabors = Check::new(
        "Median SSD of the fits",
        m.median("scenes ssd"),
        Plain(2),
        Under(antihebb_metrics::GaborFit::GOOD_SSD),
    );
    let last = vec![
        Claim::new("inhibition.selective", "Units with similar fields inhibit each other most", [selective]),
        Claim::new("hnn.gabor", "On natural scenes the HNN learns Gabor functions", [gabors]),
    ];
    [of_accuracy(m), of_codes(m), last].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_claim_can_hold_and_can_fail() {
        let mut good = Measures::default();
        let arms =
            "pcbc hnn nmfsc fastica fastica-logcosh raw hnn-off pcbc-off nmfsc-0 nmfsc-0.75 nmfsc-0.95"
                .split(' ');
        for (arm, rank) in arms.zip(0..) {
            let (level, sparseness) =
                (0.9 - 0.02 * f64::from(rank), [0.89, 0.8, 0.89, 0.41][rank.min(3) as usize]);
            let cosine = if arm == "hnn" { 0.9 } else { 0.8 };
            let values = [level, level, 0.9, sparseness, cosine, cosine, 0.8, 0.8, 0.5, 0.001];
            let names = "pictures,robustness,clean,sparseness,cosine 20,cosine 40,weights,reverse correlation,selectivity,gap";
            names
                .split(',')
                .zip(values)
                .for_each(|(name, value)| good.make_up(&format!("{arm}: {name}"), value));
        }
        good.make_up("null likeness", 0.6);
        good.make_up("scenes ssd", 1.0);
        let spoils: [(_, _, &[f64]); 13] = [
            ("occlusion.hnn", "hnn: robustness", &[0.7, 0.88, 1.0]),
            ("occlusion.order", "nmfsc: pictures", &[0.89]),
            ("occlusion.ica", "fastica: gap", &[0.02]),
            ("occlusion.clean", "nmfsc: clean", &[0.8]),
            ("competition.off", "pcbc-off: pictures", &[0.8]),
            ("nmfsc.level", "nmfsc-0: pictures", &[0.87]),
            ("code.sparseness", "fastica-logcosh: sparseness", &[0.5]),
            ("code.stability", "pcbc: cosine 40", &[0.91, 0.85, 0.89]),
            ("fields.holistic", "null likeness", &[0.75]),
            ("fields.holistic", "hnn: reverse correlation", &[0.65]),
            ("fields.holistic", "pcbc: weights", &[f64::NAN]),
            ("inhibition.selective", "hnn: selectivity", &[0.2]),
            ("hnn.gabor", "scenes ssd", &[3.5]),
        ];
        good.assert_each_can_fail(judge, &spoils);
    }
}
