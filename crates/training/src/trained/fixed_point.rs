//! Whether a fit ended where its rule leads, for the rules whose end is known.

use antihebb_core::ndarray::{Array2, ArrayView1, ArrayView2, Axis};
use antihebb_core::{FixedPoint, Model};
use antihebb_linalg::{product, symmetric_eigen};
use antihebb_rows::Rows;
use antihebb_rows::statistics::mean;

use super::Trained;
use crate::Result;
use crate::input::sampling::second_moments;
use crate::input::statistics::NEGLIGIBLE_SHARE;

/// The widest input whose exact components are computed.
const WIDEST: usize = 1024;

/// The fraction of the principal subspace's variance under which fields have not converged.
const LEAST_SUBSPACE_SHARE: f64 = 0.8;

/// The fraction of a principal component's variance under which its field has not converged.
const LEAST_COMPONENT_SHARE: f64 = 0.9;

impl Trained {
    /// The sign and the fix, if the fit to the prepared `inputs` ended far from its fixed point. `codes` are those of some.
    pub(super) fn off_fixed_point(
        &self,
        inputs: &dyn Rows,
        codes: ArrayView2<f32>,
    ) -> Result<Option<(String, &'static str)>> {
        let fields = self.model.fields();
        let is_small = fields.nrows().max(fields.ncols()) <= WIDEST;
        let sign = match self.params.facts().fixed_point {
            Some(FixedPoint::Components { centred }) if is_small => {
                off_components(fields.mapv(f64::from), &second_moments(inputs, centred)?)?
            }
            Some(FixedPoint::Subspace { centred }) if is_small => {
                off_subspace(fields.mapv(f64::from), &second_moments(inputs, centred)?)?
            }
            Some(FixedPoint::MeanRate(goal)) if inputs.dim().0 >= 100 => {
                let activity = mean(codes.iter().map(|&y| y.into()));
                (!(1.0 / 3.0..3.0).contains(&(activity / f64::from(goal))))
                    .then(|| format!("its units fire with probability {activity:.3}, and not {goal}"))
            }
            Some(FixedPoint::UnitNorm(order)) => {
                let norm = |row: ArrayView1<f32>| {
                    row.fold(0.0, |sum, w| sum + w.abs().powf(order as f32)).powf(1.0 / order as f32)
                };
                let norms = fields.map_axis(Axis(1), norm);
                let far = norms.iter().filter(|norm| (**norm - 1.0).abs() > 0.5).count();
                (2 * far > norms.len())
                    .then(|| format!("{far} of its {} rows are far from a norm of 1", norms.len()))
            }
            _ => None,
        };
        let fix = "train longer, use fewer units, or change its rate";
        Ok(sign.map(|sign| (format!("it has not converged to its fixed point, since {sign}"), fix)))
    }
}

/// The variance along each of the `fields` that the earlier ones leave.
fn variances_along(fields: Array2<f64>, covariance: &Array2<f64>) -> Vec<f64> {
    let axes = orthonormal_in_order(fields);
    (product(axes.view(), covariance.view()) * &axes).sum_axis(Axis(1)).to_vec()
}

/// How the span of the `fields` falls short of the principal subspace, if it does.
fn off_subspace(fields: Array2<f64>, covariance: &Array2<f64>) -> Result<Option<String>> {
    let Some((variances, _)) = symmetric_eigen(covariance.view())? else { return Ok(None) };
    let best: f64 = variances.iter().take(fields.nrows()).sum();
    let fraction = variances_along(fields, covariance).iter().sum::<f64>() / best;
    Ok((fraction < LEAST_SUBSPACE_SHARE).then(|| {
        format!("its fields hold {:.0}% of the variance that the principal components do", 100.0 * fraction)
    }))
}

/// How many of the `fields` are the principal components in order, if not all. Components with equal variances may mix,
/// and those that are negligible together are not judged.
fn off_components(fields: Array2<f64>, covariance: &Array2<f64>) -> Result<Option<String>> {
    let Some((variances, _)) = symmetric_eigen(covariance.view())? else { return Ok(None) };
    let lengths = fields.map_axis(Axis(1), |field| field.dot(&field).sqrt());
    let found = variances_along(fields, covariance);
    let matters =
        |unit: &usize| variances.iter().skip(*unit).sum::<f64>() > NEGLIGIBLE_SHARE * variances.sum();
    let is_wrong = |unit: &usize| {
        found[*unit] < LEAST_COMPONENT_SHARE * variances[*unit] || (lengths[*unit] - 1.0).abs() > 0.1
    };
    let right = (0..found.len()).take_while(matters).find(is_wrong);
    Ok(right.map(|right| {
        format!("only the first {right} of its {} fields are the principal components", found.len())
    }))
}

/// Gram and Schmidt's method. A row that adds no direction becomes zero.
fn orthonormal_in_order(mut rows: Array2<f64>) -> Array2<f64> {
    let longest = rows.rows().into_iter().map(|row| row.dot(&row).sqrt()).fold(0.0, f64::max);
    for at in 0..rows.nrows() {
        let (before, mut rest) = rows.view_mut().split_at(Axis(0), at);
        let mut row = rest.row_mut(0);
        for axis in before.rows() {
            let along = row.dot(&axis);
            row.scaled_add(-along, &axis);
        }
        let length = row.dot(&row).sqrt();
        row *= if length > 1e-4 * longest { length.recip() } else { 0.0 };
    }
    rows
}
