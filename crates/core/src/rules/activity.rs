//! The codes of a batch as lists, and the sums over them that Hebbian rules take.

use antihebb_linalg::vectorised;
use ndarray::Array2;
use rayon::prelude::*;

use crate::Weights;
use crate::kernels::{Kernels, Term, largest, terms};

/// Has `work` turn each row of `drives` into a code, in parallel, and gives its answers in order.
pub(crate) fn each_sample<T: Send>(
    drives: &mut Array2<f32>,
    work: impl Fn(&mut [f32]) -> T + Sync + Send,
) -> Vec<T> {
    let units = drives.ncols();
    drives
        .as_slice_mut()
        .expect("standard layout")
        .par_chunks_exact_mut(units)
        .with_min_len(2)
        .map(work)
        .collect()
}

/// The values of `samples x units` that are not zero.
pub(crate) struct Activity {
    /// The units of each sample.
    pub(crate) by_sample: Vec<Vec<Term>>,
    /// The samples of each unit, from its place in `starts`.
    by_unit: Vec<Term>,
    starts: Vec<usize>,
    kernels: Kernels,
}

impl Activity {
    pub(crate) fn of(codes: &mut Array2<f32>, kernels: Kernels) -> Self {
        Self::new(each_sample(codes, |code| terms(code)), codes.ncols(), kernels)
    }

    pub(crate) fn new(by_sample: Vec<Vec<Term>>, units: usize, kernels: Kernels) -> Self {
        let mut starts = vec![0; units + 2];
        by_sample.iter().flatten().for_each(|(unit, _)| starts[*unit as usize + 2] += 1);
        (2..starts.len()).for_each(|unit| starts[unit] += starts[unit - 1]);
        let mut by_unit = vec![(0, 0.0); starts[units + 1]];
        for (sample, terms) in (0..).zip(&by_sample) {
            for &(unit, value) in terms {
                let next = &mut starts[unit as usize + 1];
                by_unit[*next] = (sample, value);
                *next += 1;
            }
        }
        Self { by_sample, by_unit, starts, kernels }
    }

    /// The samples in which `unit` is active, with its values.
    #[inline]
    pub(crate) fn of_unit(&self, unit: usize) -> &[Term] {
        &self.by_unit[self.starts[unit]..self.starts[unit + 1]]
    }

    /// `Σ y·x` over the batch, with y the value of `unit` and x a row of `senders`.
    #[inline]
    pub(crate) fn hebbian(&self, unit: usize, senders: &Weights) -> Vec<f32> {
        let mut sum = vec![0.0; senders.ncols()];
        self.kernels.combine(senders, self.of_unit(unit), &mut sum);
        sum
    }

    /// For each row w of `weights`, `d = Σ y·(x − u·w)` over the batch, where `drive` gives u for a sample and a unit.
    pub(crate) fn directions(
        &self,
        weights: &Weights,
        batch: &Weights,
        drive: impl Fn(usize, usize) -> f32 + Sync,
    ) -> Directions {
        let direction = |unit: usize| {
            if self.of_unit(unit).is_empty() {
                return (Vec::new(), 0.0);
            }
            let decay: f32 =
                self.of_unit(unit).iter().map(|&(sample, y)| y * drive(sample as usize, unit)).sum();
            let mut direction = self.hebbian(unit, batch);
            let row = weights.row(unit);
            let peak = vectorised(
                #[inline(always)]
                || {
                    direction.iter_mut().zip(row).for_each(|(d, w)| *d -= decay * w);
                    largest(&direction)
                },
            );
            (direction, peak)
        };
        let rows: Vec<_> = (0..weights.nrows()).into_par_iter().with_min_len(32).map(direction).collect();
        Directions { peak: rows.iter().fold(1e-30, |peak, (_, own)| own.max(peak)), rows }
    }
}

/// Where the rows of the active units are to move, each with its largest entry.
pub(crate) struct Directions {
    rows: Vec<(Vec<f32>, f32)>,
    peak: f32,
}

impl Directions {
    /// Moves the `row` of a unit by its `rate` times its direction, over the largest entry of any. Returns whether
    /// it has one.
    #[inline(always)]
    pub(crate) fn step(&self, unit: usize, row: &mut [f32], rate: impl Fn(&[f32]) -> f32) -> bool {
        let direction = &self.rows[unit].0;
        if !direction.is_empty() {
            let step = rate(row) / self.peak;
            row.iter_mut().zip(direction).for_each(|(w, d)| *w += step * d);
        }
        !direction.is_empty()
    }
}
