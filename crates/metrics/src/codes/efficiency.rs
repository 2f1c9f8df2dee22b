//! Wiltschut and Hamker's (2009) measures of how evenly and how well a code works.

use antihebb_linalg::{BLOCK, product};
use antihebb_rows::progress::check_cancelled;
use antihebb_rows::{Block, Rows, each_tile};
use ndarray::{Array1, ArrayView2, Axis};
use serde::Serialize;

use super::accumulator::small_tile;
use crate::error::{check_enough, check_size};
use crate::input::{check, check_block, check_rows, mean, variance};
use crate::similarity::angles::direction;
use crate::{Accumulator, AccumulatorParams, Real, Result};

/// How evenly the units take part in a code (Willmore et al. 2000). Both measures are 0 if all are alike.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Dispersal {
    /// The units' variances over the largest, in falling order. Empty if no unit varies.
    pub scree: Vec<f64>,
    /// How far the least-squares line through the scree falls from the first unit to the last.
    pub variance_distribution: Option<f64>,
    /// The variance of the units' mean rates.
    pub variance_mean: Option<f64>,
}

/// The [`Dispersal`] of `samples x units`.
pub fn dispersal<T: Real>(codes: ArrayView2<T>) -> Result<Dispersal> {
    check_enough("samples", 2, codes.nrows())?;
    AccumulatorParams::default().measure_array(codes)?.dispersal()
}

impl Accumulator {
    /// The [`Dispersal`] so far.
    pub fn dispersal(&self) -> Result<Dispersal> {
        let columns = self.columns(2)?;
        check_enough("units", 2, columns.units.len())?;
        let (mut spreads, means): (Vec<_>, Vec<_>) =
            columns.units.iter().map(|unit| (columns.spread(unit), unit.mean / unit.scale)).unzip();
        spreads.sort_by(|a, b| b.total_cmp(a));
        let scree: Vec<_> = spreads
            .iter()
            .map(|spread| (spread / spreads[0]).powi(2))
            .filter(|share| share.is_finite())
            .collect();
        let ranks: Vec<_> =
            (0..spreads.len()).map(|rank| 0.5 - rank as f64 / (spreads.len() - 1) as f64).collect();
        let covariance = mean(scree.iter().zip(&ranks).map(|(share, rank)| share * rank));
        Ok(Dispersal {
            variance_distribution: covariance.map(|covariance| covariance / variance(&ranks)),
            variance_mean: Some(variance(&means)).filter(|value| value.is_finite()),
            scree,
        })
    }
}

/// How much of `inputs` is lost when they are rebuilt as `codes · fields` (equation 13): `Σ(x − x̂)²/Σx²`.
///
/// Each rebuilt sample is first scaled to its input's mean magnitude, since a Hebbian network's rates have no
/// set scale. The shapes are `samples x pixels`, `samples x units` and `units x pixels`. Undefined if the inputs
/// are all zero. Nothing is added, so a model that takes off its input's mean needs
/// [`analysis::reconstruction`](crate::analysis::reconstruction).
pub fn reconstruction_error<T: Real>(
    inputs: ArrayView2<T>,
    codes: ArrayView2<T>,
    fields: ArrayView2<T>,
) -> Result<Option<f64>> {
    check_factors(inputs, codes, fields)?;
    let fields = fields.mapv(Into::into);
    let mut lost = 0.0;
    let mut whole = 0.0;
    for (inputs, codes) in inputs.axis_chunks_iter(Axis(0), BLOCK).zip(codes.axis_chunks_iter(Axis(0), BLOCK))
    {
        let rebuilt = product(codes.mapv(Into::into).view(), fields.view());
        for (input, rebuilt) in inputs.mapv(Into::<f64>::into).rows().into_iter().zip(rebuilt.rows()) {
            let gain =
                Some(input.abs().sum() / rebuilt.abs().sum()).filter(|gain| gain.is_finite()).unwrap_or(0.0);
            lost += (&input - &rebuilt * gain).pow2().sum();
            whole += input.dot(&input);
        }
    }
    Ok(Some(lost / whole).filter(|error: &f64| error.is_finite()))
}

/// Checks that `codes · fields` has the shape of `inputs`, and that all are finite.
pub(crate) fn check_factors<T: Real>(
    inputs: ArrayView2<T>,
    codes: ArrayView2<T>,
    fields: ArrayView2<T>,
) -> Result<()> {
    [inputs.view(), codes.view(), fields.view()].into_iter().try_for_each(|array| check(array, 1))?;
    check_size("codes, one for each input", inputs.nrows(), codes.nrows())?;
    check_size("fields, one for each unit", codes.ncols(), fields.nrows())?;
    check_size("pixels in each field", inputs.ncols(), fields.ncols())
}

/// How alike the codes of different samples are (equation 14). Lower is easier to tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct TemplateMatch {
    /// The mean cosine over all pairs of samples that are not silent.
    pub cosine: Option<f64>,
    /// The expected cosine if each sample's rates were assigned to the units at random.
    pub chance: Option<f64>,
    /// The cosine over that, which takes out the advantage of sparse codes. Undefined if signs bring chance near zero.
    pub normalised: Option<f64>,
}

/// What a measure does with negative rates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Signs {
    /// The rates keep their signs.
    #[default]
    Kept,
    /// The magnitudes of the rates are taken, as Wiltschut and Hamker do for independent components.
    Dropped,
}

/// The [`TemplateMatch`] of `samples x units`, in one pass.
pub fn template_match(codes: &dyn Rows, signs: Signs) -> Result<TemplateMatch> {
    /// The least chance cosine by which that of a signed code is divided.
    const LEAST_CHANCE: f64 = 0.02;
    let signed = signs == Signs::Kept;
    let units = check_rows(codes, 2)?.1;
    // The sum over all pairs is the square of the sum, less each sample with itself.
    let none = || (Array1::<f64>::zeros(units), 0.0, 0.0, false);
    let of_tile = |first, block: Block| -> Result<_> {
        check_block(&block, first)?;
        let (mut sum, mut count, mut own_totals, _) = none();
        let codes = block.into_f64();
        for direction in codes.rows().into_iter().filter_map(direction) {
            let direction = if signed { direction } else { direction.mapv_into(f64::abs) };
            sum += &direction;
            count += 1.0;
            own_totals += direction.sum().powi(2);
        }
        Ok((sum, count, own_totals, signed && codes.iter().any(|rate| *rate < 0.0)))
    };
    let (mut sum, mut count, mut own_totals, mut has_signs) = none();
    each_tile(codes, small_tile(units), of_tile, |tile| {
        sum += &tile.0;
        count += tile.1;
        own_totals += tile.2;
        has_signs |= tile.3;
        Ok(())
    })?;
    let observed = sum.dot(&sum) - count;
    let expected = (sum.sum().powi(2) - own_totals) / units as f64;
    let defined = |value: f64| (count > 1.0).then_some(value.max(if signed { -1.0 } else { 0.0 }));
    let pairs = count * (count - 1.0);
    Ok(TemplateMatch {
        cosine: defined(observed / pairs),
        chance: defined(expected / pairs),
        normalised: defined(observed / expected).filter(|_| !has_signs || expected / pairs > LEAST_CHANCE),
    })
}

/// The mean distance from each point of one cloud to the nearest of the other, averaged over both directions.
/// Rows are points: in the paper, the `(nx, ny)` of a model's fields and of macaque cells.
pub fn cloud_distance<T: Real>(a: ArrayView2<T>, b: ArrayView2<T>) -> Result<f64> {
    check(a, 1)?;
    check(b, 1)?;
    check_size("columns in the second cloud", a.ncols(), b.ncols())?;
    let mut from_a = Array1::from_elem(a.nrows(), f64::MAX);
    let mut from_b = Array1::from_elem(b.nrows(), f64::MAX);
    for (p, from_a) in a.rows().into_iter().zip(&mut from_a) {
        check_cancelled()?;
        for (q, from_b) in b.rows().into_iter().zip(&mut from_b) {
            let distance = p.iter().zip(q).fold(0.0, |sum: f64, (&p, &q)| sum.hypot(p.into() - q.into()));
            *from_a = from_a.min(distance);
            *from_b = from_b.min(distance);
        }
    }
    Ok((from_a / a.nrows() as f64).sum() / 2.0 + (from_b / b.nrows() as f64).sum() / 2.0)
}
