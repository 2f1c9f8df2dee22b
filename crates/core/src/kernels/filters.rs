//! Forward weights that many samples pass at once.

use std::borrow::Cow;

use antihebb_linalg::vectorised;
use ndarray::parallel::prelude::*;
use ndarray::{Array2, ArrayView2, Axis};
use rayon::prelude::*;

use super::weights::LANES;
use super::{Factors, Kernels, STRIP, terms, tidy};
use crate::checks::check_memory;
use crate::{Encoded, Error, Result, State, Weights};

/// Input with a smaller fraction of values other than zero is faster as a list.
const SPARSE: f64 = 0.35;

/// What a rule returns if its weights are no longer finite.
pub(crate) const DIVERGED: Error = Error::Diverged { sample: 0, parameter: "the learning rate" };

/// Weights of `units x inputs`, and a copy in the order in which a product reads it.
#[derive(Clone, Debug)]
pub(crate) struct Filters {
    weights: Weights,
    /// A row for each sixteen units, in which their weights from one input stand together.
    panels: Weights,
    kernels: Kernels,
}

impl Filters {
    pub(crate) fn new(weights: Weights, kernels: Kernels) -> Result<Self> {
        let rows = weights.nrows().div_ceil(LANES).next_multiple_of(STRIP);
        let panels = Weights::zeros(rows, weights.ncols().saturating_mul(LANES))?;
        let mut filters = Self { weights, panels, kernels };
        filters
            .change(|_, _| true)
            .map_err(|_| Error::Degenerate("the weights overflowed: scale the input toward 1"))?;
        Ok(filters)
    }

    pub(crate) fn weights(&self) -> &Weights {
        &self.weights
    }

    pub(crate) fn view(&self) -> ArrayView2<'_, f32> {
        self.weights.view()
    }

    /// Takes the weights `forward` of `state`.
    pub(crate) fn load(&mut self, state: &State) -> Result<()> {
        state.read_weights("forward", &mut self.weights)?;
        self.change(|_, _| true)
    }

    /// Hands each unit's number and row to `rule`, which returns whether it has changed the row. Mark it
    /// `#[inline(always)]`.
    pub(crate) fn change(&mut self, rule: impl Fn(usize, &mut [f32]) -> bool + Sync) -> Result<()> {
        let panels = self.panels.padded_mut().par_chunks_exact_mut(LANES * self.weights.ncols());
        change_rows(
            &mut self.weights,
            (panels, LANES),
            rule,
            #[inline(always)]
            |row, lane, panel| pack(row, lane, panel),
        )
    }

    /// Each unit's weighted sum of each row of `inputs`: `samples x units`.
    pub(crate) fn drive(&self, inputs: ArrayView2<f32>) -> Result<Array2<f32>> {
        let size = STRIP * LANES * self.weights.ncols();
        through(&self.weights, inputs, self.kernels, &|strip| {
            self.panels.padded()[strip * size..][..size].into()
        })
    }

    /// The products of all pairs of rows.
    pub(crate) fn overlaps(&self) -> Result<Weights> {
        Weights::from_view(
            self.drive(self.view())
                .map_err(|error| if error.is_divergence() { DIVERGED } else { error })?
                .view(),
        )
    }
}

/// [`Filters::change`] for any copy whose panels hold so many rows. `repack` writes a row into its lane of one.
pub(crate) fn change_rows<P: Send>(
    weights: &mut Weights,
    (panels, width): (impl IndexedParallelIterator<Item = P>, usize),
    rule: impl Fn(usize, &mut [f32]) -> bool + Sync,
    repack: impl Fn(&[f32], usize, &mut P) + Sync,
) -> Result<()> {
    let stride = weights.stride();
    let inputs = weights.ncols();
    let change_group = |(group, (rows, mut panel)): (usize, (&mut [f32], P))| {
        let mut finite = true;
        vectorised(
            #[inline(always)]
            || {
                for (lane, row) in (0..width).zip(rows.chunks_exact_mut(stride)) {
                    let row = &mut row[..inputs];
                    if rule(group * width + lane, row) {
                        finite &= tidy(row);
                        repack(row, lane, &mut panel);
                    }
                }
            },
        );
        finite
    };
    let groups = weights.padded_mut().par_chunks_mut(width * stride).zip(panels);
    if groups.enumerate().map(change_group).reduce(|| true, |a, b| a & b) { Ok(()) } else { Err(DIVERGED) }
}

/// [`Filters::drive`] for bare weights. Each strip of panels is made as it is needed, which saves a copy of them all.
pub(crate) fn drive_once(
    weights: &Weights,
    inputs: ArrayView2<f32>,
    kernels: Kernels,
) -> Result<Array2<f32>> {
    through(weights, inputs, kernels, &|strip| {
        let size = LANES * weights.ncols();
        let mut panels = vec![0.0; STRIP * size];
        for (unit, row) in weights.rows().skip(strip * STRIP * LANES).take(STRIP * LANES).enumerate() {
            pack(row, unit % LANES, &mut panels[unit / LANES * size..]);
        }
        panels.into()
    })
}

fn through<'a>(
    weights: &Weights,
    inputs: ArrayView2<f32>,
    kernels: Kernels,
    panels: &(dyn Fn(usize) -> Cow<'a, [f32]> + Sync),
) -> Result<Array2<f32>> {
    check_memory(inputs.nrows(), weights.nrows())?;
    let inputs = inputs.as_standard_layout();
    let width = weights.ncols();
    let values = inputs.as_slice().expect("standard layout");
    let first = &values[..values.len().min(8 * width)];
    let is_sparse = (first.iter().filter(|x| **x != 0.0).count() as f64) < SPARSE * first.len() as f64;
    let lists: Option<Vec<_>> =
        (is_sparse && kernels == Kernels::Tuned).then(|| values.par_chunks_exact(width).map(terms).collect());
    let factors = lists.as_deref().map_or(Factors::Dense(values), Factors::Sparse);
    let mut drives = Array2::zeros((inputs.nrows(), weights.nrows()));
    (drives.axis_chunks_iter_mut(Axis(1), STRIP * LANES).into_par_iter())
        .enumerate()
        .for_each(|(strip, out)| kernels.project(factors, &panels(strip), out));
    Ok(Encoded::direct(drives).checked()?.codes)
}

/// Writes one unit's `row` into its `lane` of a `panel`.
#[inline(always)]
fn pack(row: &[f32], lane: usize, panel: &mut [f32]) {
    for (block, w) in panel.as_chunks_mut::<LANES>().0.iter_mut().zip(row) {
        block[lane] = *w;
    }
}
