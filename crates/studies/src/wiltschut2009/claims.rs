//! The paper's claims, and their tests.

use antihebb_core::ndarray::{Array2, ArrayView2};
use antihebb_metrics::{cloud_distance, pearson};

use super::macaque::ADVICE;
use super::sets::{Detail, ICA, Set};
use super::{EXCLUDED, SHOWN};
use crate::Result;
use crate::results::{Bound, Check, Claim, Estimate, Unit, median};
use crate::suites::scenes::{SceneScores, good, is_blob};

type Measure = fn(&SceneScores) -> Option<f64>;

const TWO_DECIMALS: Unit = Unit::Plain(2);

/// Each measure of efficiency, negated where less is better, with the paper's correlations with frequency, closeness
/// to the macaque and quality of reconstruction.
const TRENDS: [(&str, &str, Measure, [f64; 3]); 6] = [
    ("trend.sparseness", "Sparseness", |s| s.sparseness, [0.91, 0.94, 0.63]),
    ("trend.information", "Low mutual information", |s| Some(-s.dependence.information?), [0.94, 0.92, 0.72]),
    ("trend.correlation", "Low correlation", |s| Some(-s.dependence.correlation?), [0.95, 0.88, 0.80]),
    ("trend.conditional", "Low conditional variance", |s| Some(-s.conditional_variance?), [0.47, 0.41, 0.60]),
    ("trend.dispersal", "A flat scree", |s| Some(-s.variance_distribution?), [-0.71, -0.72, -0.34]),
    ("trend.mean", "Evenness of mean rates", |s| Some(-s.variance_mean?), [0.48, 0.71, 0.25]),
];

/// The sets and FastICA, each with its distance from the macaque's cells.
pub(super) struct Comparison<'a> {
    pub(super) sets: Vec<(&'a Set, Option<f64>)>,
    has_macaque: bool,
}

impl<'a> Comparison<'a> {
    pub(super) fn new(sets: &'a [Set], macaque: Option<ArrayView2<f64>>) -> Result<Self> {
        let distance = |set: &'a Set| {
            let cloud = Array2::from(good(&set.fits).map(|fit| [fit.nx, fit.ny]).collect::<Vec<_>>());
            Ok((
                set,
                macaque
                    .filter(|_| !cloud.is_empty())
                    .map(|cells| cloud_distance(cloud.view(), cells.view()))
                    .transpose()?,
            ))
        };
        Ok(Self { sets: sets.iter().map(distance).collect::<Result<_>>()?, has_macaque: macaque.is_some() })
    }

    fn named(&self, name: &str) -> (&'a Set, Option<f64>) {
        *self.sets.iter().find(|(set, _)| set.name == name).expect("every set is run")
    }

    pub(super) fn shown(&self) -> (&'a Set, &'a Detail) {
        let (set, _) = self.named(SHOWN);
        (set, set.detail.as_ref().expect("the shown set has its detail"))
    }

    /// A value of each of the nineteen sets that the paper compares. `None` if any lacks it.
    fn over_sets(&self, of: impl Fn(&SceneScores, Option<f64>) -> Option<f64>) -> Option<Vec<f64>> {
        self.sets
            .iter()
            .filter(|(set, _)| set.name != EXCLUDED && set.name != ICA)
            .map(|(set, distance)| of(&set.scores, *distance))
            .collect()
    }

    fn trend(&self, (id, what, measure, paper): (&str, &str, Measure, [f64; 3])) -> Result<Claim> {
        let properties = [
            ("With frequency", self.over_sets(|s, _| s.frequency)),
            ("With closeness to the macaque", self.over_sets(|_, distance| Some(-distance?))),
            ("With good reconstruction", self.over_sets(|s, _| Some(-s.reconstruction_error?))),
        ];
        let mut checks = Vec::new();
        for (index, (with, values)) in properties.into_iter().enumerate() {
            let bound = Bound::Like { target: paper[index], margin: 0.25 };
            let estimate = match (self.over_sets(|s, _| measure(s)), values) {
                (Some(x), Some(y)) => pearson(&x, &y)?.map(|r| Estimate::correlation(r, x.len())),
                _ => None,
            };
            let is_open = index == 1 && !self.has_macaque;
            checks.push(if is_open {
                Check::not_made(with, TWO_DECIMALS, bound)
            } else {
                Check::new(with, estimate, TWO_DECIMALS, bound)
            });
        }
        let [frequency, macaque, rebuilt] = paper;
        let says = format!(
            "{what} correlates with frequency ({frequency}), closeness to the macaque ({macaque}) and good reconstruction ({rebuilt})"
        );
        let note = "Reconstruction is best at middling sparseness and worse toward both ends, which a correlation cannot show. \
                    The scenes are also not the paper's.";
        let fails_on_reconstruction = checks[2].holds == Some(false);
        let claim = Claim::new(id, &says.replace("(-", "(−"), checks).on_what_was_measured();
        Ok(if fails_on_reconstruction {
            claim.unless_reproduced(note)
        } else {
            claim.unless_reproduced("This measure has the scale of the rates, which falls as the code grows sparser. It therefore follows sparseness.")
        })
    }

    fn of_fields(&self) -> Vec<Claim> {
        let ((shown, detail), (ica, _)) = (self.shown(), self.named(ICA));
        let ssd = Estimate::median(shown.fits.iter().flatten().map(|fit| fit.ssd));
        let blob_lead =
            Estimate::one(shown.scores.blobs.zip(ica.scores.blobs).map(|(own, ica)| own - 3.0 * ica));
        let blobs = [
            Check::new(
                "Blobs among good fits",
                Estimate::share(good(&shown.fits).map(is_blob)),
                Unit::Percent,
                Bound::Above(0.05),
            ),
            Check::new("That share less three times ICA's", blob_lead, Unit::Points, Bound::Above(0.0)),
        ];
        let cosines = Estimate::median(detail.cosines.iter().copied());
        vec![
            Claim::new(
                "fields.gabor",
                "Fields are Gabor functions: in AH.5.1 the median SSD is 1.93",
                [Check::new(
                    "Median SSD over units",
                    ssd,
                    TWO_DECIMALS,
                    Bound::Under(antihebb_metrics::GaborFit::GOOD_SSD),
                )],
            ),
            Claim::new("fields.blobs", "Blobs appear, which ICA lacks", blobs),
            Claim::new(
                "feedback.matches",
                "Feedback weights mirror forward weights",
                [Check::new("Median cosine over units", cosines, TWO_DECIMALS, Bound::Above(0.8))],
            ),
        ]
    }

    fn of_codes(&self) -> Vec<Claim> {
        let (shown, detail) = self.shown();
        let grid = self.over_sets(|s, _| s.sparseness).and_then(Estimate::median);
        let end = |what, value, target| {
            Check::new(what, Estimate::one(value), TWO_DECIMALS, Bound::Within { target, margin: 0.05 })
        };
        let share = |what, rates: Option<f64>, linear: Option<f64>| {
            Check::new(
                what,
                Estimate::one(rates.zip(linear).map(|(a, b)| a / b)),
                TWO_DECIMALS,
                Bound::Under(0.5),
            )
        };
        let (rates, linear) = (shown.scores.dependence, detail.linear);
        vec![
            Claim::new(
                "sparseness.range",
                "Sparseness runs from 0.72 to 0.92 over the sets",
                [
                    end("Lowest", grid.map(|grid| grid.low), 0.72),
                    end("Highest", grid.map(|grid| grid.high), 0.92),
                ],
            ),
            Claim::new(
                "nonlinear.independence",
                "Competition removes the dependence of the linear responses",
                [
                    share("Mutual information, rates over drive", rates.information, linear.information),
                    share("Correlation, rates over drive", rates.correlation, linear.correlation),
                ],
            ),
        ]
    }

    fn of_comparisons(&self) -> Vec<Claim> {
        let ((ica, ica_distance), (_, distance), rebuilt) =
            (self.named(ICA), self.named(SHOWN), &self.shown().1.rebuilt);
        let macaque = [
            ("AH.5.1's distance", distance, 0.07),
            ("That less ICA's", distance.zip(ica_distance).map(|(own, ica)| own - ica), 0.0),
        ];
        let macaque = macaque.map(|(what, value, bound)| match self.has_macaque {
            true => Check::new(what, Estimate::one(value), Unit::Plain(3), Bound::Under(bound)),
            false => Check::not_made(what, Unit::Plain(3), Bound::Under(bound)),
        });
        let against = |what: &str, measure: Measure, bound| {
            let typical = self.over_sets(|s, _| measure(s)).and_then(median);
            Check::new(
                format!("ICA's {what} less the median set's"),
                Estimate::one(measure(&ica.scores).zip(typical).map(|(a, b)| a - b)),
                Unit::Plain(3),
                bound,
            )
        };
        let efficiency = [
            against("sparseness", |s| s.sparseness, Bound::Under(0.0)),
            against("mutual information", |s| s.dependence.information, Bound::Above(0.0)),
            against("template match", |s| s.template_match, Bound::Above(0.0)),
            against("reconstruction error", |s| s.reconstruction_error, Bound::Under(0.0)),
        ];
        let tilt =
            Estimate::one(Some(rebuilt.power_ratio(1.0 / 3.0..0.5) / rebuilt.power_ratio(0.0..1.0 / 6.0)));
        vec![
            Claim::new(
                "macaque.distance",
                "AH.5.1 lies 0.051 from the macaque's cells, closer than ICA",
                macaque,
            )
            .withheld((!self.has_macaque).then_some(ADVICE)),
            Claim::new(
                "ica.efficiency",
                "ICA is less sparse, more dependent and worse at telling patches apart, and reconstructs better", efficiency)
                .unless_reproduced("The template match is divided by what chance gives at the same sparseness, as in the paper. That takes out nearly all of a dense code's overlap."),
            Claim::new(
                "reconstruction.spectrum",
                "A rebuilt scene lacks high frequencies",
                [Check::new(
                    "Power kept in the top third over the bottom third",
                    tilt,
                    Unit::Plain(3),
                    Bound::Under(1.0),
                )],
            ),
        ]
    }

    pub(super) fn claims(&self) -> Result<Vec<Claim>> {
        let trends = TRENDS.into_iter().map(|trend| self.trend(trend)).collect::<Result<_>>()?;
        Ok([self.of_fields(), self.of_codes(), trends, self.of_comparisons()].concat())
    }
}
