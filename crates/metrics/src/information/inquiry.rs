//! One question about mutual information, with its reasons for doubt and its null.

use ndarray::{Array2, ArrayView2};

use super::InformationParams;
use crate::assumptions::{has_heavy_tails, has_near_copies};
use crate::input::mean;
use crate::{Autocorrelation, NullParams, NullTest, Real, Result, Surrogate, survey};

/// What the units of a code are measured against.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Against<'a> {
    /// Each unit against each other.
    EachOther,
    /// Each unit against a label for each sample.
    Labels(&'a [usize]),
    /// All units together against all columns of this.
    Other(ArrayView2<'a, f64>),
}

/// Mutual information in nats.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Information {
    /// Over the pairs or units that vary.
    pub mean: Option<f64>,
    /// `units x units`, `1 x units` or `1 x 1`.
    pub values: Array2<f64>,
    /// Of the mean, if a test was asked for.
    pub null: Option<NullTest>,
}

impl InformationParams {
    /// Measures `samples x units`, and tests the mean against a `null`. `go_on` is as in
    /// [`pairwise_with`](Self::pairwise_with).
    pub fn measure<T: Real>(
        &self,
        codes: ArrayView2<T>,
        against: Against,
        null: Option<NullParams>,
        go_on: &(dyn Fn(f64) -> bool + Sync),
    ) -> Result<Information> {
        let (rounds, mut round) = (1.0 + null.map_or(0.0, |null| null.count as f64), -1.0);
        let mut once = |codes: ArrayView2<T>| {
            round += 1.0;
            let go_on = |share: f64| go_on((round + share) / rounds);
            let (mean, values) = match against {
                _ if !go_on(0.0) => return Err(crate::Error::Stopped),
                Against::EachOther => {
                    self.pairwise_with(codes, &go_on).map(|pairs| (pairs.mean, pairs.matrix))?
                }
                Against::Labels(labels) => {
                    let each = ndarray::Array1::from(self.with_labels(codes, labels)?);
                    let varies = |unit: &usize| {
                        codes.column(*unit).iter().any(|x| x.widen() != codes[(0, *unit)].widen())
                    };
                    (
                        mean((0..each.len()).filter(varies).map(|unit| each[unit])),
                        each.insert_axis(ndarray::Axis(0)),
                    )
                }
                Against::Other(other) => {
                    let value = self.between(codes.mapv(Real::widen).view(), other.view())?;
                    (Some(value), Array2::from_elem((1, 1), value))
                }
            };
            Ok(Information { mean, values, null: None })
        };
        let found = once(codes)?;
        let measure = |codes: ArrayView2<T>| Ok(once(codes)?.mean);
        let null = null.map(|null| match against {
            Against::EachOther => null.between_units(codes, found.mean, measure),
            _ => null.against_other(codes, found.mean, measure),
        });
        Ok(Information { null: null.transpose()?, ..found })
    }

    /// A sentence for each reason to doubt what [`measure`](Self::measure) gives.
    pub fn warnings<T: Real>(
        &self,
        codes: ArrayView2<T>,
        against: Against,
        null: Option<NullParams>,
    ) -> Result<Vec<String>> {
        let (samples, mut warnings) = (codes.nrows(), Vec::from_iter(self.warning(codes.nrows())));
        let (slow, near_copies, heavy_tails) = match against {
            Against::EachOther => {
                (Autocorrelation::of(codes, 2), has_near_copies(codes), has_heavy_tails(codes))
            }
            Against::Labels(labels) => {
                (Autocorrelation::within(codes, labels), has_near_copies(codes), false)
            }
            Against::Other(other) => {
                crate::error::check_size("samples in the second variable", samples, other.nrows())?;
                let (own, dimensions) = (codes.ncols(), codes.ncols() + other.ncols());
                if dimensions > 2 && 4f64.powf(dimensions as f64) > samples as f64 {
                    warnings.push(format!(
                        "{dimensions} dimensions bias the estimate from {samples} samples, mostly downward: take a few columns or components of each side"
                    ));
                }
                let cell = |(row, at): (usize, usize)| {
                    if at < own { codes[(row, at)].widen() } else { other[(row, at - own)] }
                };
                let both = Array2::from_shape_fn((samples, dimensions), cell);
                warnings.extend(survey(both.view())?.repetition_warning());
                let slow = Autocorrelation::of(other, 1).and(Autocorrelation::of(codes, 1));
                (slow, has_near_copies(both.view()), has_heavy_tails(both.view()))
            }
        };
        let is_shifted = null.is_some_and(|null| null.surrogate == Surrogate::Shift);
        let slow = slow.filter(|slow| !is_shifted && 2 * self.theiler < slow.window);
        warnings.extend(slow.map(|slow| slow.information_warning()));
        if near_copies && self.theiler == 0 && !is_shifted {
            warnings.push("many rows are near-duplicates of others, which inflates mutual information: keep one of each".into());
        }
        if heavy_tails && !self.ranks {
            warnings.push(
                "some units are skewed or have heavy tails, which biases mutual information: pass --ranks"
                    .into(),
            );
        }
        Ok(warnings)
    }
}
