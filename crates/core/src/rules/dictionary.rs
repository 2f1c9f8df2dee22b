//! Atoms whose weighted sum rebuilds a sample: what Sparsenet and LCA share.

use antihebb_linalg::vectorised;
use ndarray::{Array2, ArrayView2};
use rayon::prelude::*;

use super::activity::Activity;
use crate::kernels::filters::Filters;
use crate::kernels::{Kernels, dot};
use crate::{Result, State, Weights};

#[derive(Clone, Debug)]
pub(crate) struct Dictionary {
    /// The rows.
    pub(crate) atoms: Filters,
    /// Their products with each other.
    pub(crate) overlaps: Weights,
    kernels: Kernels,
}

impl Dictionary {
    /// With the rows of `start`, scaled to length 1.
    pub(crate) fn new(mut start: Weights, kernels: Kernels) -> Result<Self> {
        start.normalise_rows();
        let atoms = Filters::new(start, kernels)?;
        Ok(Self { overlaps: atoms.overlaps()?, atoms, kernels })
    }

    /// Adds `rate · Σ s·(x − Aᵀs)` to each atom, and then scales it to its `length`.
    pub(crate) fn learn(
        &mut self,
        batch: ArrayView2<f32>,
        codes: &mut Array2<f32>,
        rate: f32,
        length: impl Fn(usize) -> f32 + Sync,
    ) -> Result<()> {
        let activity = Activity::of(codes, self.kernels);
        let mut residuals = Weights::from_view(batch)?;
        residuals.par_rows_mut().zip(&activity.by_sample).for_each(|(residual, code)| {
            let mut rebuilt = vec![0.0; residual.len()];
            self.kernels.combine(self.atoms.weights(), code, &mut rebuilt);
            residual.iter_mut().zip(rebuilt).for_each(|(x, rebuilt)| *x -= rebuilt);
        });
        self.atoms.change(|unit, atom| {
            let mut next = activity.hebbian(unit, &residuals);
            vectorised(
                #[inline(always)]
                || {
                    next.iter_mut().zip(&*atom).for_each(|(sum, a)| *sum = a + rate * *sum);
                    let square = dot(&next, &next);
                    // An overflow must not pass for an atom of zeros, and one that cancels out keeps its direction.
                    let gain = if square.is_finite() { length(unit) / square.sqrt() } else { f32::NAN };
                    atom.iter_mut()
                        .zip(next)
                        .filter(|_| square != 0.0)
                        .for_each(|(a, next)| *a = gain * next);
                },
            );
            true
        })?;
        self.atoms.overlaps().map(|overlaps| self.overlaps = overlaps)
    }

    pub(crate) fn load(&mut self, state: &State) -> Result<()> {
        self.atoms.load(state)?;
        self.atoms.overlaps().map(|overlaps| self.overlaps = overlaps)
    }
}
