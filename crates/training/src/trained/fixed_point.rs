//! Whether a fit ended where its rule leads, for the rules whose end is known.

use antihebb_core::ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis, s};
use antihebb_core::{FixedPoint, Model};
use antihebb_linalg::{gram, product, symmetric_eigen};

use super::{Trained, probes};
use crate::statistics::mean;
use crate::{Result, Warning, WarningKind};

/// The widest input whose exact components are computed, and the most samples that they are taken from.
const LIMITS: (usize, usize) = (1024, 50_000);

impl Trained {
    /// A sentence if the fit to `inputs` ended far from its fixed point.
    pub(super) fn fixed_point_warning(&self, inputs: ArrayView2<f32>) -> Result<Option<Warning>> {
        let sign = match self.params.facts().fixed_point {
            Some(FixedPoint::Components { centred }) => self.off_components(inputs, centred, true),
            Some(FixedPoint::Subspace { centred }) => self.off_components(inputs, centred, false),
            Some(FixedPoint::MeanRate(goal)) if inputs.nrows() >= 100 => {
                let activity = mean(self.model.encode(probes(inputs))?.codes.iter().map(|&y| y.into()));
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
        let energies =
            inputs.map_axis(Axis(1), |sample| sample.fold(0.0, |sum, &x| sum + f64::from(x).powi(2)));
        let total = energies.sum();
        let outlier = energies.iter().position(|energy| 2.0 * energy > total && energies.len() >= 100);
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
    fn off_components(&self, inputs: ArrayView2<f32>, centre: bool, ordered: bool) -> Option<String> {
        let inputs = inputs.slice(s![..;inputs.nrows().div_ceil(LIMITS.1), ..]);
        let fields = Some(self.model.fields().mapv(f64::from))
            .filter(|fields| fields.ncols().max(fields.nrows()) <= LIMITS.0)?;
        let means = inputs
            .map_axis(Axis(0), |input| if centre { mean(input.iter().map(|&x| x.into())) } else { 0.0 });
        let scatter = gram(inputs.dim(), &|row, out| {
            out.iter_mut()
                .zip(inputs.row(row))
                .zip(&means)
                .for_each(|((out, &x), mean)| *out = f64::from(x) - mean);
        });
        let seen_by = |rows: &Array2<f64>| product(product(rows.view(), scatter.view()).view(), rows.t());
        let (variances, _) = symmetric_eigen(scatter.view())?;
        let (lengths, axes) = symmetric_eigen(product(fields.view(), fields.t()).view())?;
        let gains: Array1<_> =
            lengths.mapv(|square| if square > 1e-8 * lengths[0] { square.sqrt().recip() } else { 0.0 });
        let kept = seen_by(&product((axes * gains).t(), fields.view())).diag().sum();
        let share = kept / variances.iter().take(fields.nrows()).sum::<f64>();
        if share < 0.8 {
            return Some(format!(
                "its fields hold {:.0}% of the variance that the principal components do",
                100.0 * share
            ));
        }
        // Units beyond the input's rank have nothing to converge to.
        let rank =
            variances.iter().take(fields.nrows()).filter(|variance| **variance > 1e-9 * variances[0]).count();
        let (outputs, units) = (seen_by(&fields), if ordered { rank } else { 0 });
        let correlation =
            |(i, j): (usize, usize)| outputs[(i, j)] / (outputs[(i, i)] * outputs[(j, j)]).sqrt();
        let (i, j) = (0..units)
            .flat_map(|j| (0..j).map(move |i| (i, j)))
            .find(|&pair| correlation(pair).abs() > 0.5)?;
        Some(format!("units {i} and {j} (from 0) correlate at {:.2}", correlation((i, j))))
    }
}
