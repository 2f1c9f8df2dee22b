//! One factor F of a product `F·Gᵀ ≈ X`, improved while G stays fixed.

use antihebb_linalg::{Float, product, vectorised};
use ndarray::parallel::prelude::*;
use ndarray::{Array1, Array2, ArrayView2, ArrayViewMut2, Axis, s};

use super::projection::project_sparse;
use crate::kernels::Kernels;
use crate::kernels::batch::{map_blocks, sum_blocks};
use crate::{Probability, Rate, Result, Weights};

/// Under this fraction of entries that are not zero, visiting them alone beats a dense product.
const SPARSE: f32 = 0.2;

fn is_sparse(block: ArrayView2<f32>) -> bool {
    let active = vectorised(
        #[inline(always)]
        || match block.as_slice_memory_order() {
            Some(values) => values.iter().map(|value| u32::from(*value != 0.0)).sum(),
            None => block.fold(0, |count, value| count + u32::from(*value != 0.0)),
        },
    );
    (active as f32) < SPARSE * block.len() as f32
}

/// `aᵀ·b`, for a tall `a` that may be sparse.
pub(super) fn transposed_product(a: ArrayView2<f32>, b: ArrayView2<f32>, kernels: Kernels) -> Array2<f32> {
    let sum = sum_blocks(a.nrows(), (a.ncols(), b.ncols()), |rows| {
        let a = a.slice(s![rows.clone(), ..]);
        let b = b.slice(s![rows, ..]);
        let mut out = Array2::zeros((a.ncols(), b.ncols()));
        multiply(out.view_mut(), a.t(), b, Weights::from_view(b).ok().as_ref(), kernels);
        out.mapv(f64::from)
    });
    sum.mapv(|value| value as f32)
}

/// `out = a·b`, where `packed` is `b` again.
fn multiply(
    mut out: ArrayViewMut2<f32>,
    a: ArrayView2<f32>,
    b: ArrayView2<f32>,
    packed: Option<&Weights>,
    kernels: Kernels,
) {
    let Some(packed) = packed.filter(|_| is_sparse(a)) else { return f32::multiply(out, a, b) };
    for (rates, mut out) in a.as_standard_layout().rows().into_iter().zip(out.rows_mut()) {
        let rates = rates.to_slice().expect("standard layout");
        let out = out.as_slice_mut().expect("standard layout");
        kernels.spread(packed, rates, out).expect("the shapes agree");
    }
}

/// What the error `‖X − F·Gᵀ‖²` needs of X and G.
pub(super) struct Problem {
    /// `X·G`.
    cross: Array2<f32>,
    /// `Gᵀ·G`.
    gram: Array2<f32>,
    packed: Weights,
    kernels: Kernels,
}

impl Problem {
    pub(super) fn new(cross: Array2<f32>, gram: Array2<f32>, kernels: Kernels) -> Result<Self> {
        Ok(Self { packed: Weights::from_view(gram.view())?, cross, gram, kernels })
    }

    /// For the codes of `samples`, given a `basis` of `inputs x units`.
    pub(super) fn of_codes(
        samples: ArrayView2<f32>,
        basis: ArrayView2<f32>,
        kernels: Kernels,
    ) -> Result<Self> {
        let mut cross = Array2::zeros((samples.nrows(), basis.ncols()));
        map_blocks(&mut cross, |rows, out| f32::multiply(out, samples.slice(s![rows, ..]), basis));
        Self::new(cross, product(basis.t(), basis), kernels)
    }

    /// Each sample's match with each basis vector, which is where its code starts.
    pub(super) fn matches(&self) -> Array2<f32> {
        &self.cross / &self.gram.diag().mapv(|square| square.max(f32::MIN_POSITIVE))
    }

    /// For each column, a step that cannot raise the error: one over its row sum in `GᵀG` scaled to a unit diagonal,
    /// and over its diagonal entry.
    fn scales(&self) -> Array1<f32> {
        let lengths = self.gram.diag().mapv(|square| square.max(1e-30).sqrt());
        (self.gram.dot(&lengths.recip()) * lengths).mapv(|bound| bound.max(1e-30).recip())
    }

    /// Writes `F·GᵀG` into `rebuilt`, and returns the error less `‖X‖²`.
    fn evaluate(&self, values: &Array2<f32>, rebuilt: &mut Array2<f32>) -> f64 {
        let errors = map_blocks(rebuilt, |rows, mut rebuilt| {
            let values = values.slice(s![rows.clone(), ..]);
            let cross = self.cross.slice(s![rows, ..]);
            multiply(rebuilt.view_mut(), values, self.gram.view(), Some(&self.packed), self.kernels);
            let rows = values.rows().into_iter().zip(rebuilt.rows()).zip(cross.rows());
            rows.map(|((f, rebuilt), cross)| f64::from(f.dot(&rebuilt)) - 2.0 * f64::from(f.dot(&cross)))
                .sum::<f64>()
        });
        errors.iter().sum()
    }
}

/// What each column of a factor must meet.
#[derive(Clone, Copy)]
pub(super) struct Constraint {
    pub(super) sparseness: Probability,
    /// `None` leaves each column the length that it has.
    pub(super) length: Option<f32>,
}

pub(super) struct Factor {
    /// In standard layout, with a column for each unit.
    pub(super) values: Array2<f32>,
    constraint: Option<Constraint>,
    /// Whether its steps follow the gradient, and do not multiply.
    descends: bool,
    /// Working memory, which is kept because fresh pages cost as much as a step.
    spare: [Array2<f32>; 3],
    columns: Array2<f32>,
    /// As a multiple of [`Problem::scales`].
    step: f32,
}

impl Factor {
    pub(super) fn new(start: Array2<f32>, constraint: Option<Constraint>, descends: bool) -> Result<Self> {
        let mut values =
            if start.is_standard_layout() { start } else { start.as_standard_layout().into_owned() };
        let mut columns = Array2::zeros(if constraint.is_some() { values.t().dim() } else { (0, 0) });
        constraint.map_or(Ok(()), |constraint| constraint.impose(&mut values, &mut columns))?;
        let descends = descends || constraint.is_some();
        Ok(Self { spare: [(); 3].map(|()| values.clone()), values, constraint, descends, columns, step: 1.0 })
    }

    /// Takes up to `steps` steps, none of which raises the error, while `progress(error before, error after)`. Returns
    /// the last error less `‖X‖²`, and whether it stopped before its limit.
    pub(super) fn improve(
        &mut self,
        problem: &Problem,
        steps: usize,
        mut progress: impl FnMut(f64, f64) -> bool,
    ) -> Result<(f64, bool)> {
        let [rebuilt, trial, trial_rebuilt] = &mut self.spare;
        let mut error = problem.evaluate(&self.values, rebuilt);
        let scales = problem.scales();
        let mut streak = 0.0;
        for _ in 0..steps {
            let lower = loop {
                // The trial arrays still hold the step before, and the gradient is linear, so momentum is free.
                let step = Step {
                    sizes: self.descends.then(|| (&scales * self.step).to_vec()),
                    momentum: streak / (streak + 2.0),
                    floor: if self.constraint.is_some() { f32::NEG_INFINITY } else { 0.0 },
                };
                map_blocks(trial, |rows, trial| {
                    let [values, rebuilt, before, cross] =
                        [&self.values, &*rebuilt, &*trial_rebuilt, &problem.cross]
                            .map(|all| flat(all.slice(s![rows.clone(), ..])));
                    step.take(trial.into_slice().expect("standard layout"), values, [rebuilt, before], cross);
                });
                self.constraint.map_or(Ok(()), |constraint| constraint.impose(trial, &mut self.columns))?;
                let trial_error = problem.evaluate(trial, trial_rebuilt);
                if trial_error < error {
                    self.step *= if streak < 2.0 { 1.2 } else { 1.0 };
                    streak += 1.0;
                    break trial_error;
                }
                if !self.descends || self.step < 0.1 {
                    return Ok((error, true));
                }
                self.step /= 2.0;
                streak = 0.0;
            };
            std::mem::swap(&mut self.values, trial);
            std::mem::swap(rebuilt, trial_rebuilt);
            if !progress(std::mem::replace(&mut error, lower), lower) {
                return Ok((error, true));
            }
        }
        Ok((error, false))
    }
}

/// One step of a factor.
struct Step {
    /// The size of a gradient step for each column, or `None` for Lee and Seung's multiplicative rule.
    sizes: Option<Vec<f32>>,
    momentum: f32,
    /// The least value after a gradient step.
    floor: f32,
}

impl Step {
    /// Replaces some rows of the factor before the present `values`, which `trial` holds, by those after them. `rebuilt`
    /// is `F·GᵀG` of the present and of the earlier factor.
    fn take(&self, trial: &mut [f32], values: &[f32], rebuilt: [&[f32]; 2], cross: &[f32]) {
        let Some(sizes) = &self.sizes else {
            for (((trial, value), rebuilt), cross) in trial.iter_mut().zip(values).zip(rebuilt[0]).zip(cross)
            {
                let moved = value * (cross / rebuilt);
                // Tiny values would turn subnormal, which is slow.
                *trial = if moved > 1e-15 { moved } else { 0.0 };
            }
            return;
        };
        let Self { momentum, floor, .. } = *self;
        let width = sizes.len();
        vectorised(
            #[inline(always)]
            || {
                for (row, trial) in trial.chunks_exact_mut(width).enumerate() {
                    let values = &values[row * width..][..width];
                    let now = &rebuilt[0][row * width..][..width];
                    let before = &rebuilt[1][row * width..][..width];
                    let cross = &cross[row * width..][..width];
                    for i in 0..width {
                        let gradient = now[i] + momentum * (now[i] - before[i]) - cross[i];
                        let moved = values[i] + momentum * (values[i] - trial[i]) - sizes[i] * gradient;
                        trial[i] = if moved < floor { floor } else { moved };
                    }
                }
            },
        );
    }
}

/// Returns whole rows of a matrix in standard layout as one slice.
fn flat(rows: ArrayView2<'_, f32>) -> &[f32] {
    rows.to_slice().expect("standard layout")
}

impl Constraint {
    /// `columns` is working memory of the transposed shape.
    fn impose(self, values: &mut Array2<f32>, columns: &mut Array2<f32>) -> Result<()> {
        transpose(values, columns);
        columns.outer_iter_mut().into_par_iter().try_for_each(|column| {
            let column = column.into_slice().expect("standard layout");
            let length =
                self.length.unwrap_or_else(|| column.iter().map(|value| value * value).sum::<f32>().sqrt());
            project_sparse(column, self.sparseness, Rate::new(length)?)
        })?;
        transpose(columns, values);
        Ok(())
    }
}

/// In slabs across the longer axis, each of which stays in the cache.
fn transpose(from: &Array2<f32>, to: &mut Array2<f32>) {
    const SLAB: usize = 128;
    let long = usize::from(from.ncols() > from.nrows());
    let slabs = from
        .axis_chunks_iter(Axis(long), SLAB)
        .into_par_iter()
        .zip(to.axis_chunks_iter_mut(Axis(1 - long), SLAB));
    slabs.for_each_init(Vec::new, |slab: &mut Vec<f32>, (from, mut to)| {
        // Whole runs are read and written in order; only the small copy is walked across.
        let width = from.ncols() + 1;
        slab.resize(from.nrows() * width, 0.0);
        for (row, copy) in from.rows().into_iter().zip(slab.chunks_exact_mut(width)) {
            copy[..width - 1].copy_from_slice(row.to_slice().expect("standard layout"));
        }
        for (column, out) in to.rows_mut().into_iter().enumerate() {
            let out = out.into_slice().expect("standard layout");
            out.iter_mut().zip(slab.chunks_exact(width)).for_each(|(out, copy)| *out = copy[column]);
        }
    });
}
