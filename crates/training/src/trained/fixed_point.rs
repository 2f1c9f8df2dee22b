//! Whether a fit ended where its rule leads, for the rules whose end is known.

use antihebb_core::ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis};
use antihebb_core::{FixedPoint, Model};
use antihebb_linalg::{BLOCK, add_gram, mirror, product, symmetric_eigen};
use antihebb_rows::internal::pass;
use antihebb_rows::{Block, Rows, Subset};

use super::Trained;
use crate::inputs::look_over;
use crate::statistics::mean;
use crate::{Result, Warning, WarningKind};

/// The widest input whose exact components are computed, and the most samples that they are taken from.
const LIMITS: (usize, usize) = (1024, 50_000);

/// The share of the principal components' variance under which fields have not converged.
const LEAST_SHARE: f64 = 0.8;

impl Trained {
    /// A sentence if the fit to `inputs` ended far from its fixed point. `codes` are those of some.
    pub(super) fn fixed_point_warning(
        &self,
        inputs: &dyn Rows,
        codes: ArrayView2<f32>,
    ) -> Result<Option<Warning>> {
        let sign = match self.params.facts().fixed_point {
            Some(FixedPoint::Components { centred }) => self.off_components(inputs, centred, true)?,
            Some(FixedPoint::Subspace { centred }) => self.off_components(inputs, centred, false)?,
            Some(FixedPoint::MeanRate(goal)) if inputs.dim().0 >= 100 => {
                let activity = mean(codes.iter().map(|&y| y.into()));
                (!(1.0 / 3.0..3.0).contains(&(activity / f64::from(goal))))
                    .then(|| format!("its units fire with probability {activity:.3}, and not {goal}"))
            }
            Some(FixedPoint::UnitNorm(order)) => {
                let norm = |row: ArrayView1<f32>| {
                    row.fold(0.0, |sum, w| sum + w.abs().powf(order as f32)).powf(1.0 / order as f32)
                };
                let norms = self.model.fields().map_axis(Axis(1), norm);
                let far = norms.iter().filter(|norm| (**norm - 1.0).abs() > 0.5).count();
                (2 * far > norms.len())
                    .then(|| format!("{far} of its {} rows are far from a norm of 1", norms.len()))
            }
            _ => None,
        };
        let outlier = if inputs.is_held() { look_over(inputs, false)?.outlier } else { self.outlier };
        let outlier = outlier.map(|row| {
            format!("sample {row} (from 0) outweighs all others together: remove it, or clip the input")
        });
        Ok(match sign {
            Some(sign) => {
                let fix = outlier.unwrap_or_else(|| "train longer, or change its rate".into());
                Some(
                    WarningKind::Convergence
                        .saying(format!("it has not converged to its fixed point, since {sign}: {fix}")),
                )
            }
            None => outlier.map(|text| WarningKind::Input.saying(text)),
        })
    }

    /// How the fields differ from the principal subspace, or if they are `ordered` from its axes.
    fn off_components(&self, inputs: &dyn Rows, centre: bool, ordered: bool) -> Result<Option<String>> {
        let (some, width) = (Subset::spaced(inputs, LIMITS.1), inputs.dim().1);
        if width.max(self.model.units()) > LIMITS.0 {
            return Ok(None);
        }
        // Around the first sample, which is near enough to the mean that nothing is lost in taking that off.
        let origin = &inputs.read(0..1)?.into_f64().row(0) * f64::from(centre);
        let (mut lanes, mut sum) = (vec![Array2::zeros((width, width)); 4], Array1::zeros(width));
        let add = |scatter: &mut _, _, block: Block| -> Result<_> {
            let values = block.into_f64().into_owned() - &origin;
            add_gram(scatter, values.view());
            Ok(values.sum_axis(Axis(0)))
        };
        pass(&some, BLOCK, &mut lanes, add, |own| {
            sum += &own;
            Ok(())
        })?;
        let of_mean = Array2::from_shape_fn((width, width), |(i, j)| {
            -f64::from(centre) * sum[i] * sum[j] / some.dim().0 as f64
        });
        let mut scatter = lanes.into_iter().fold(of_mean, |total, own| total + own);
        mirror(&mut scatter);
        Ok(self.off_scatter(&scatter, ordered))
    }

    fn off_scatter(&self, scatter: &Array2<f64>, ordered: bool) -> Option<String> {
        let axes = orthonormal_in_order(self.model.fields().mapv(f64::from));
        let held = (product(axes.view(), scatter.view()) * &axes).sum_axis(Axis(1));
        let (variances, _) = symmetric_eigen(scatter.view())?;
        let share =
            |count: usize| held.iter().take(count).sum::<f64>() / variances.iter().take(count).sum::<f64>();
        let units = axes.nrows();
        let fewest = if ordered { 1 } else { units };
        let count = (fewest..=units).rev().find(|&count| share(count) < LEAST_SHARE)?;
        let fields = match count {
            _ if count == units => "its fields hold".into(),
            1 => "its first field holds".into(),
            _ => format!("its first {count} fields hold"),
        };
        Some(format!(
            "{fields} {:.0}% of the variance that the principal components do",
            100.0 * share(count)
        ))
    }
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
