//! Deciding what must be done to an input so that it suits a model.

use antihebb_core::models::AnyParams;
use antihebb_core::{Annotations, Fitted, InputMean, InputNeeds, InputScale, Learner, Preparation, Training};
use antihebb_linalg::{product, symmetric_eigen};
use antihebb_rows::progress::Progress;
use antihebb_rows::statistics::{median, median_peak};
use antihebb_rows::{Block, Rows, with_block};
use ndarray::{Array2, ArrayView2, Axis};

use crate::input::prepared::Prepared;
use crate::input::sampling::{Survey, probes, second_moments, survey};
use crate::input::statistics::median_length;
use crate::{Error, Result, memory};

/// How much of what a model [needs](InputNeeds) is done to its input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Prepare {
    /// Every step that the input is far from.
    #[default]
    AsNeeded,
    /// The input is prepared as needed, but keeps its scale.
    KeepScale,
    /// Nothing.
    Never,
}

/// The length of a sample that the networks' defaults suit. The papers' bars, discs, digits and patches lie from 3 to 5.
const LENGTH: f64 = 3.5;

/// A longer sample throws a linear rule with a constant rate off its fixed point.
const LONGEST: f64 = 2.0 * LENGTH;

/// Fewer rows say too little about a mean or a covariance.
pub(super) const FEWEST_ROWS: usize = 20;

/// Whitening adds this fraction of the median eigenvalue to each eigenvalue, so that it does not blow up mere noise.
const WHITENING_FLOOR: f64 = 0.01;

/// The steps that bring `inputs` to these `needs`. There are none if the input is near enough.
pub(super) fn choose(
    needs: InputNeeds,
    prepare: Prepare,
    inputs: &dyn Rows,
    survey: &Survey,
) -> Result<Preparation> {
    let mut steps = Preparation::default();
    if prepare == Prepare::Never {
        return Ok(steps);
    }
    let some = probes(inputs)?;
    let has_statistics = inputs.dim().0 >= FEWEST_ROWS;
    if has_statistics && mean_over_spread(some.clone().into_f64().view(), survey) > largest_mean(needs.mean) {
        steps.mean = survey.mean.to_vec();
    }
    steps.on_off = needs.non_negative && (survey.has_negative || !steps.mean.is_empty());
    // Blank samples say nothing of the scale, also once they are centred.
    let mut gain = gain_to(needs.scale, steps.apply(without_blanks(&some))?.view());
    if prepare == Prepare::AsNeeded && needs.is_centred_at_length() {
        let longest = self::survey(&Prepared { inputs, preparation: &steps }, false)?.longest;
        // Beyond a quarter, the other samples would be too small to learn from.
        gain = gain.min(LONGEST / longest).max(gain / 4.0);
    }
    if needs.white && has_statistics {
        let width = inputs.dim().1 as f64;
        memory::require("whitening the input", 80.0 * width * width)?;
        let covariance = second_moments(inputs, true)?;
        if let Some(variance) = covariance.diag().mean().filter(|variance| *variance > 0.0) {
            gain = variance.sqrt().recip();
            if let Some(matrix) = whitening(covariance / variance, inputs.dim().0)? {
                steps.set_whitening(matrix.view())?;
            }
        }
    }
    let is_near = steps.is_identity() && near(needs.scale, needs.white).contains(&gain);
    if prepare == Prepare::AsNeeded && !is_near {
        steps.gain = rounded(gain);
    }
    Ok(steps)
}

/// The `samples` that are not all zeros.
fn without_blanks<'a>(samples: &Block) -> Block<'a> {
    let is_lit =
        |row: &usize| with_block!(samples, values => values.row(*row).iter().any(|value| *value != 0.0));
    samples.select(&Vec::from_iter((0..samples.dim().0).filter(is_lit)))
}

/// The length of the mean sample over the median distance of `some` samples from it. 0 if they do not differ.
fn mean_over_spread(some: ArrayView2<f64>, survey: &Survey) -> f64 {
    let distances = (&some - &survey.mean).map_axis(Axis(1), |offset| offset.dot(&offset).sqrt());
    let varies = some.outer_iter().any(|sample| sample != some.row(0));
    match median(distances).filter(|spread| varies && *spread > 0.0) {
        Some(spread) => survey.mean.dot(&survey.mean).sqrt() / spread,
        None => 0.0,
    }
}

/// The most that [`mean_over_spread`] may be.
fn largest_mean(mean: InputMean) -> f64 {
    match mean {
        InputMean::Zero => 0.1,
        InputMean::Small => 0.5,
        InputMean::Moderate => 2.0,
        InputMean::Representable => 100.0,
        _ => f64::INFINITY,
    }
}

/// The gains that are so near 1 that the input is left as it is.
fn near(scale: InputScale, is_white: bool) -> std::ops::RangeInclusive<f64> {
    match scale {
        // The thresholds of rules for white input are in standard deviations.
        _ if is_white => 0.9..=1.1,
        // Some of these models clip their input at 1.
        InputScale::Peak => 0.6..=2.0,
        _ => 0.5..=2.0,
    }
}

/// The factor that brings `samples` to this `scale`. It is 1 if any scale will do.
fn gain_to(scale: InputScale, samples: ArrayView2<f32>) -> f64 {
    let to_length = |length: f64| median_length(samples).map(|own| length / own);
    let width = samples.ncols() as f64;
    let gain = match scale {
        InputScale::Length => to_length(LENGTH),
        InputScale::Peak => median_peak(samples).map(f64::recip),
        InputScale::Variance => to_length((0.1 * width).sqrt()),
        InputScale::UnitVariance => to_length(width.sqrt()),
        _ => None,
    };
    gain.filter(|gain| gain.is_normal()).unwrap_or(1.0)
}

/// Two digits of `gain`, so that it can be typed.
fn rounded(gain: f64) -> f64 {
    format!("{gain:.1e}").parse().unwrap_or(gain)
}

/// The factor, to two digits, that brings `samples` to the scale which the model's defaults suit. It is 1 if any does.
pub fn suited_gain(params: &AnyParams, samples: ArrayView2<f32>) -> f32 {
    rounded_gain_to(params.facts().needs.scale, samples)
}

fn rounded_gain_to(scale: InputScale, samples: ArrayView2<f32>) -> f32 {
    let gain = rounded(gain_to(scale, without_blanks(&samples.into()).into_f32().view())) as f32;
    if gain.is_normal() { gain } else { 1.0 }
}

/// Whether a `preparation` has not yet brought the longest of `inputs` well under the model's `scale`. A run that
/// diverges is then worth another try with half the gain.
pub(super) fn may_halve(scale: InputScale, preparation: &Preparation, inputs: &dyn Rows) -> Result<bool> {
    if scale == InputScale::Any {
        return Ok(false);
    }
    let prepared = Prepared { inputs, preparation };
    let some = probes(&prepared)?.into_f32();
    let suited = median_length(some.view()).unwrap_or(0.0) * f64::from(rounded_gain_to(scale, some.view()));
    Ok(survey(&prepared, false)?.longest > 0.5 * suited && suited > 0.0)
}

/// Returns the steps that bring `samples` to these `needs`, as [`Fit`](crate::Fit) chooses them by default.
pub fn preparation_for(needs: InputNeeds, samples: ArrayView2<f32>) -> Result<Preparation> {
    choose(needs, Prepare::AsNeeded, &samples, &survey(&samples, false)?)
}

/// Fits any `learner` to `samples`, which are prepared for its declared needs as [`Fit`](crate::Fit) prepares them.
/// Returns the model, and the steps that its input must take.
pub fn fit_prepared<L: Learner>(
    learner: &L,
    samples: ArrayView2<f32>,
    annotations: &Annotations,
    training: &Training,
    progress: &Progress,
) -> Result<(Fitted<L::Model>, Preparation)> {
    let Some(needs) = learner.declared_needs() else {
        return Ok((
            learner.fit_annotated(samples, annotations, training, progress)?,
            Preparation::default(),
        ));
    };
    let mut preparation = preparation_for(needs, samples)?;
    loop {
        let prepared = preparation.apply(samples.into())?;
        match learner.fit_annotated(prepared.view(), annotations, training, progress) {
            Err(cause) if cause.is_divergence() && may_halve(needs.scale, &preparation, &samples)? => {
                preparation.gain /= 2.0;
            }
            fitted => return Ok((fitted?, preparation)),
        }
    }
}

/// The symmetric matrix (ZCA) that whitens input with this `covariance`, whose mean variance is 1. `None` if so many
/// `rows` of white input could have it by chance.
fn whitening(covariance: Array2<f64>, rows: usize) -> Result<Option<Array2<f32>>> {
    let failed = || Error::Setting("the input cannot be whitened, since its covariance overflows".into());
    let (variances, axes) = symmetric_eigen(covariance.view())?.ok_or_else(failed)?;
    // The upper edge of Marchenko and Pastur's law.
    let by_chance = (1.0 + (variances.len() as f64 / rows as f64).sqrt()).powi(2);
    if variances[0] <= 1.2 * by_chance {
        return Ok(None);
    }
    // In input of low rank the median is rounding error.
    let floor = (WHITENING_FLOOR * variances[variances.len() / 2]).max(1e-7);
    let gains = variances.mapv(|variance| (variance.max(0.0) + floor).sqrt().recip());
    Ok(Some(product((&axes * &gains).view(), axes.t()).mapv(|value| value as f32)))
}
