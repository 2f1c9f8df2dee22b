//! The Generalized Hebbian Algorithm's rule, in its three forms.

use antihebb_linalg::vectorised;
use ndarray::{Array2, ArrayView2, Axis, aview_mut1, aview1};

use super::forward::check_ends;
use crate::checks::check_size;
use crate::{Rate, Result, Weights};

/// Oja's rule for each unit, on what the units before it have left of the input.
///
/// `ΔC = rate · (y·xᵀ − LT[y·yᵀ]·C)`, where LT keeps the lower triangle with its diagonal (Sanger 1989).
#[derive(Clone, Copy, Debug)]
pub struct Sanger {
    /// γ in the paper.
    rate: Rate,
}

impl Sanger {
    /// The rule with this learning rate.
    pub fn new(rate: Rate) -> Self {
        Self { rate }
    }

    /// One step in the local form (equation 13): each unit subtracts what it explains from `input`, and learns from the rest.
    pub fn apply(&self, weights: &mut Weights, input: &mut [f32], output: &[f32]) -> Result<()> {
        check_ends(weights, input, output)?;
        vectorised(
            #[inline(always)]
            || {
                for (row, &y) in weights.rows_mut().zip(output) {
                    let step = self.rate.get() * y;
                    for (c, x) in row.iter_mut().zip(&mut *input) {
                        *x -= y * *c;
                        *c += step * *x;
                    }
                }
            },
        );
        Ok(())
    }

    /// Takes the step of [`apply`](Self::apply) in its matrix form, which is slower.
    pub(crate) fn apply_as_matrices(
        &self,
        weights: &mut Weights,
        input: &[f32],
        output: &[f32],
    ) -> Result<()> {
        check_ends(weights, input, output)?;
        let x = aview1(input).insert_axis(Axis(0));
        let y = aview1(output).insert_axis(Axis(1));
        self.step(weights, y.dot(&x), y.dot(&y.t()));
        Ok(())
    }

    /// The mean step over inputs whose second moments are Q: `ΔC = rate · (CQ − LT[CQCᵀ]·C)` (equation 8).
    pub fn apply_averaged(&self, weights: &mut Weights, moments: ArrayView2<f32>) -> Result<()> {
        moments
            .shape()
            .iter()
            .try_for_each(|&length| check_size("rows and columns of moments", weights.ncols(), length))?;
        let growth = weights.view().dot(&moments);
        let outputs = growth.dot(&weights.view().t());
        self.step(weights, growth, outputs);
        Ok(())
    }

    fn step(&self, weights: &mut Weights, growth: Array2<f32>, mut outputs: Array2<f32>) {
        outputs.indexed_iter_mut().filter(|((i, k), _)| k > i).for_each(|(_, product)| *product = 0.0);
        let change = growth - outputs.dot(&weights.view());
        weights
            .rows_mut()
            .zip(change.rows())
            .for_each(|(row, change)| aview_mut1(row).scaled_add(self.rate.get(), &change));
    }
}
