//! How many dimensions a code has.

use antihebb_linalg::product;
use antihebb_rows::{Subset, Warning, WarningKind};
use ndarray::{Array1, ArrayView1};
use serde::Serialize;

use crate::Result;
use crate::analysis::context::{Analysis, Context, Measuring, Samples};
use crate::analysis::definition::{Compute, MeasureDefinition, MeasureOption, OptionKind};
use crate::analysis::independent::Taken;
use crate::error::{check_enough, require};
use crate::input::{generator, random_subset};
use crate::similarity::centred::{Centred, LARGEST_SIDE, eigenvalues};
use crate::similarity::distances::{DistanceSums, Moments};
use crate::similarity::intrinsic::two_nearest_neighbours;

pub(super) const DEFINITION: MeasureDefinition = MeasureDefinition {
    name: "dimensionality",
    aliases: &[],
    summary: "How many dimensions a code has: its participation ratio, its spectrum and its intrinsic dimension",
    description: "Gives the `participation_ratio`, corrected for the number of samples, with its \
                  `chance` level for unrelated units; the variances along the principal axes as the `spectrum`; the \
                  `components_90` that hold 90% of them; and the `intrinsic` dimension, by TwoNN. If the \
                  samples are too few for either of the last two it is absent, and `plain` has a lower bound.",
    options: &[MeasureOption {
        name: "stride",
        help: "The step between the rows that are taken; 0 takes all, unless they are autocorrelated",
        kind: OptionKind::Integer(0),
    }],
    compute: Compute::FromSamples(|samples, options, context| {
        Ok(dimensionality(samples, options.integer("stride"), context)?.into_json())
    }),
};

/// The most samples of a narrow code among which neighbours are sought.
const NEIGHBOURS_AMONG: usize = 2048;

/// The samples that each of the components needs, for their number to be within about a fifth of the source's.
const SAMPLES_PER_COMPONENT: usize = 5;

/// The dimensions that each doubling of the samples resolves. Beyond that, neighbours give too low an estimate.
const DIMENSIONS_PER_DOUBLING: f64 = 1.5;

/// The number of a code's dimensions, by several definitions.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Dimensionality {
    /// `(Σλ)²/Σλ²` of the variances λ along the principal axes of the samples' source. The numerator and the
    /// denominator are each unbiased.
    pub participation_ratio: Option<f64>,
    /// The participation ratio of a large population from which the units were drawn at random. It is absent if they
    /// may be unrelated, which would make it infinite.
    pub population_participation_ratio: Option<f64>,
    /// The participation ratio that these units would have if they were unrelated.
    pub chance: Option<f64>,
    /// The number of principal components that hold 90% of the variance, if the samples are enough to estimate it.
    pub components_90: Option<usize>,
    /// The dimension of the manifold on which the samples lie, if they are enough to estimate it.
    pub intrinsic: Option<f64>,
    /// The values of the samples as they stand, which are too low for their source.
    pub plain: PlainDimensionality,
    /// The samples' variances along their principal axes, from the largest.
    pub spectrum: Vec<f64>,
    /// The number of rows that were measured.
    pub samples_taken: usize,
}

/// The dimensions of some samples, with no correction for their number.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct PlainDimensionality {
    /// The participation ratio of the samples' spectrum.
    pub participation_ratio: f64,
    /// The number of the samples' principal components that hold 90% of their variance.
    pub components_90: usize,
    /// The estimate from two nearest neighbours, unless many distances are equal.
    pub intrinsic: Option<f64>,
}

/// Measures how many dimensions a code has. It takes every `stride`-th row; with 0 it takes all, unless they are
/// autocorrelated.
///
/// ```
/// use antihebb_metrics::analysis::{Context, Samples, dimensionality};
/// use antihebb_metrics::ndarray::Array2;
///
/// // Points of a circle, each stored three times over.
/// let circle = Array2::from_shape_fn((500, 6), |(row, unit)| ((row * row) as f64 + (unit % 2) as f64 * 11.0).sin());
/// let found = dimensionality(Samples::new(&circle.view()), 0, &Context::default())?.values;
/// assert_eq!(found.components_90, Some(2));
/// assert!((found.participation_ratio.unwrap() - 2.0).abs() < 0.05);
/// # Ok::<(), antihebb_metrics::Error>(())
/// ```
///
/// # Errors
///
/// If there are under four samples, or they are all equal. Rows that are autocorrelated over a twentieth of their
/// number are [refused](crate::Error::Refused).
pub fn dimensionality(
    samples: Samples,
    stride: usize,
    context: &Context,
) -> Result<Analysis<Dimensionality>> {
    let mut work = Measuring::new(context);
    work.check_layout(samples)?;
    let values = dimensions_of(samples, stride, &mut work)?;
    Ok(work.finish(samples.rows.dim(), values))
}

/// Measures `samples` whose layout has been checked.
pub(in crate::analysis) fn dimensions_of(
    samples: Samples,
    stride: usize,
    work: &mut Measuring,
) -> Result<Dimensionality> {
    check_enough("samples", 4, samples.rows.dim().0)?;
    let independent = Taken::new(&[samples], stride, work)?.of(samples.rows);
    let (available, units) = independent.dim();
    check_enough("samples", 4, available)?;
    let mut subset = None;
    if available.min(units) > LARGEST_SIDE {
        let seed = work.context.seed;
        let text = format!(
            "the dimensions are those of {LARGEST_SIDE} of the {available} samples, drawn at random with seed {seed}"
        );
        work.report(Warning::note(WarningKind::Subset, text));
        let chosen = random_subset(available, LARGEST_SIDE, &mut generator(seed, "subsample"));
        subset = Some(Subset::new(&*independent, chosen));
    }
    let code = Centred::new(subset.as_ref().map_or(&*independent, |subset| subset))?;
    require(code.scale > 0.0, || "every unit is constant, so the code has no dimensions".into())?;
    let count = code.dim().0;
    work.require_memory("its spectrum", 48.0 * (count.min(units) as f64).powi(2))?;

    let (scatter, intrinsic, lengths) = if units >= count {
        let gram = code.gram()?;
        let intrinsic = two_nearest_neighbours(gram.view());
        let lengths = gram.diag().to_owned();
        (gram, intrinsic, lengths)
    } else {
        let rng = &mut generator(work.context.seed, "neighbours");
        let some = code.select(&random_subset(count, NEIGHBOURS_AMONG, rng))?;
        let intrinsic = two_nearest_neighbours(product(some.view(), some.t()).view());
        (code.scatter()?, intrinsic, code.squared_lengths()?)
    };
    let spectrum = eigenvalues(scatter)?;
    let plain = PlainDimensionality {
        participation_ratio: spectrum.sum().powi(2) / spectrum.dot(&spectrum),
        components_90: components_holding(0.9, spectrum.view()),
        intrinsic: intrinsic.ok().map(|(estimate, _)| estimate),
    };

    let mut absent = |what: &str, reason: String| {
        work.report(Warning::new(
            WarningKind::Undefined,
            format!("{what} cannot be estimated, since {reason}"),
        ));
    };
    let [participation_ratio, population_participation_ratio, chance] =
        participation(&code, &lengths, &spectrum)?;
    if participation_ratio.is_none() {
        absent("the participation ratio", "the distances between the samples have no pattern".into());
    }
    let has_components = SAMPLES_PER_COMPONENT * plain.components_90 <= count;
    if !has_components {
        let reason = format!("{count} samples are too few: it is at least {}", plain.components_90);
        absent("the number of components for 90% of the variance", reason);
    }
    let intrinsic = intrinsic.map_err(String::from).and_then(|(estimate, distinct)| {
        let is_resolved = estimate <= DIMENSIONS_PER_DOUBLING * (distinct as f64).log2();
        is_resolved
            .then_some(estimate)
            .ok_or(format!("{distinct} samples are too few: it is at least {estimate:.0}"))
    });
    if let Err(reason) = &intrinsic {
        absent("the intrinsic dimension", reason.clone());
    }
    let to_variance = code.scale.powi(2) / (count - 1) as f64;
    Ok(Dimensionality {
        participation_ratio,
        population_participation_ratio,
        chance,
        components_90: has_components.then_some(plain.components_90),
        intrinsic: intrinsic.ok(),
        plain,
        spectrum: spectrum.iter().map(|value| value * to_variance).collect(),
        samples_taken: count,
    })
}

/// Returns the participation ratios of the units, of their population, and of unrelated units. `lengths` are the squared
/// lengths of the samples, and `spectrum` the eigenvalues of their products.
fn participation(code: &Centred, lengths: &Array1<f64>, spectrum: &Array1<f64>) -> Result<[Option<f64>; 3]> {
    let samples = lengths.len();
    let with_itself = |trace: f64, diagonal: f64, products: f64| {
        Moments { samples, traces: [trace; 2], diagonal, products }.distances()
    };
    let whole = with_itself(lengths.sum(), lengths.dot(lengths), spectrum.dot(spectrum));
    let Some(squares) = whole.spread(DistanceSums::hsic) else { return Ok([None; 3]) };
    let squared_sum = whole.variance_product();
    // What each unit adds to either sum with itself: its squared variance.
    let powers = code.unit_powers()?;
    let own: f64 =
        powers.columns().into_iter().map(|unit| with_itself(unit[0], unit[1], unit[0].powi(2)).hsic()).sum();
    let ratio = |above: f64, below: f64| (below > 1e-9 * squares && above > 0.0).then(|| above / below);
    // Among unrelated units, the sum over distinct ones scatters about 0 with this deviation.
    let are_related = squares - own > 3.0 * (2.0 * own / samples as f64);
    let of_population = ratio(squared_sum - own, squares - own).filter(|_| are_related);
    Ok([ratio(squared_sum, squares), of_population, ratio(squared_sum, own)])
}

/// Returns the number of the first values of a falling `spectrum` that hold this `share` of its sum.
fn components_holding(share: f64, spectrum: ArrayView1<f64>) -> usize {
    let mut missing = share * spectrum.sum() * (1.0 - 1e-12);
    let is_short = |value: &&f64| {
        missing -= **value;
        missing > 0.0
    };
    1 + spectrum.iter().take_while(is_short).count()
}
