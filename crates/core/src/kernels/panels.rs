//! Sums of whole blocks of weights. Each lane adds its terms in order, so that a product has the same bits whether
//! or not zeros are skipped, and however it is cut into tiles.

use ndarray::ArrayViewMut2;
use pulp::{Simd, WithSimd};

use super::plain;
use super::weights::LANES;
use crate::Weights;

pub(crate) type Block = [f32; LANES];

/// The number of a row or of an input, and its factor.
pub(crate) type Term = (u32, f32);

/// Blocks that are summed at a time: enough to keep the processor busy while a sum waits for the one before.
pub(crate) const STRIP: usize = 4;

/// The rows of a matrix, whole or as their terms that are not zero.
#[derive(Clone, Copy)]
pub(crate) enum Factors<'a> {
    Dense(&'a [f32]),
    Sparse(&'a [Vec<Term>]),
}

/// `factors · panels`. A panel has a block for each input, which holds the weights of sixteen units.
pub(super) struct Project<'a, 'b> {
    pub(super) factors: Factors<'a>,
    /// [`STRIP`] of them.
    pub(super) panels: &'a [f32],
    pub(super) out: ArrayViewMut2<'b, f32>,
}

impl WithSimd for Project<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let blocks = self.panels.as_chunks::<LANES>().0;
        let rows = self.out.nrows();
        match self.factors {
            Factors::Sparse(all) => {
                for (row, terms) in all.iter().enumerate() {
                    let sums = sum::<S, STRIP>(simd, blocks, terms, 1, blocks.len() / STRIP);
                    self.write(row, 0, sums.as_flattened());
                }
            }
            Factors::Dense(values) if S::F32_LANES == LANES => {
                (0..rows).step_by(6).for_each(
                    #[inline(always)]
                    |row| self.tile::<S, 6, STRIP>(simd, values, row, 0),
                );
            }
            Factors::Dense(values) => {
                for panel in 0..self.out.ncols().div_ceil(LANES) {
                    for row in (0..rows).step_by(6) {
                        self.tile::<S, 6, 1>(simd, values, row, panel);
                    }
                }
            }
        }
    }
}

impl Project<'_, '_> {
    /// M rows from `row`, by N panels from `panel`. Rows past the end repeat the last, and are not written.
    #[inline(always)]
    fn tile<S: Simd, const M: usize, const N: usize>(
        &mut self,
        simd: S,
        values: &[f32],
        row: usize,
        panel: usize,
    ) {
        let blocks = self.panels.as_chunks::<LANES>().0;
        let last = self.out.nrows() - 1;
        let depth = blocks.len() / STRIP;
        let mut rows = [values; M];
        let mut panels = [blocks; N];
        for m in 0..M {
            rows[m] = &values[(row + m).min(last) * depth..][..depth];
        }
        for n in 0..N {
            panels[n] = &blocks[(panel + n) * depth..][..depth];
        }
        let mut sums = [[[0.0; LANES]; N]; M];
        for input in 0..depth {
            for m in 0..M {
                for n in 0..N {
                    add_multiple(simd, &mut sums[m][n], rows[m][input], &panels[n][input]);
                }
            }
        }
        for m in 0..M {
            if row + m <= last {
                let sums = sums[m];
                self.write(row + m, panel * LANES, sums.as_flattened());
            }
        }
    }

    #[inline(always)]
    fn write(&mut self, row: usize, column: usize, sums: &[f32]) {
        let out = &mut self.out.row_mut(row).into_slice().expect("rows are contiguous")[column..];
        match out.get_mut(..sums.len()) {
            Some(out) => out.copy_from_slice(sums),
            None => out.copy_from_slice(&sums[..out.len()]),
        }
    }

    pub(super) fn plainly(mut self) {
        let depth = self.panels.len() / (STRIP * LANES);
        let Factors::Dense(values) = self.factors else { unreachable!("only the tuned kernel skips zeros") };
        self.out.fill(0.0);
        for (out, factors) in self.out.rows_mut().into_iter().zip(values.chunks_exact(depth)) {
            let outs = out.into_slice().expect("rows are contiguous").chunks_mut(LANES);
            for (out, panel) in outs.zip(self.panels.chunks_exact(depth * LANES)) {
                plain::add_rows(|| panel.chunks_exact(LANES).zip(factors.iter().copied()), out);
            }
        }
    }
}

/// The sum of some `rows`, each times its factor.
pub(super) struct Combine<'a> {
    pub(super) rows: &'a Weights,
    pub(super) terms: &'a [Term],
    pub(super) out: &'a mut [f32],
}

impl WithSimd for Combine<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let blocks = self.rows.padded().as_chunks::<LANES>().0;
        let width = self.rows.stride() / LANES;
        let (strips, rest) = self.out.as_chunks_mut::<{ STRIP * LANES }>();
        for (strip, out) in strips.iter_mut().enumerate() {
            out.copy_from_slice(
                sum::<S, STRIP>(simd, &blocks[strip * STRIP..], self.terms, width, 1).as_flattened(),
            );
        }
        for (block, out) in (strips.len() * STRIP..).zip(rest.chunks_mut(LANES)) {
            out.copy_from_slice(&sum::<S, 1>(simd, &blocks[block..], self.terms, width, 1)[0][..out.len()]);
        }
    }
}

impl Combine<'_> {
    pub(super) fn plainly(self) {
        self.out.fill(0.0);
        let terms = || self.terms.iter().map(|&(row, factor)| (self.rows.row(row as usize), factor));
        plain::add_rows(terms, self.out);
    }
}

/// For each n, the sum over `terms` of `factor · blocks[number · step + n · gap]`.
#[inline(always)]
fn sum<S: Simd, const N: usize>(
    simd: S,
    blocks: &[Block],
    terms: &[Term],
    step: usize,
    gap: usize,
) -> [Block; N] {
    // Equal lengths leave one check for each term.
    let length = blocks.len() - (N - 1) * gap;
    let mut parts = [blocks; N];
    for n in 0..N {
        parts[n] = &blocks[n * gap..][..length];
    }
    let mut sums = [[0.0; LANES]; N];
    for &(number, factor) in terms {
        for n in 0..N {
            add_multiple(simd, &mut sums[n], factor, &parts[n][number as usize * step]);
        }
    }
    sums
}

#[inline(always)]
pub(super) fn add_multiple<S: Simd>(simd: S, sums: &mut Block, factor: f32, block: &Block) {
    for (sum, part) in S::as_mut_simd_f32s(sums).0.iter_mut().zip(S::as_simd_f32s(block).0) {
        *sum = simd.mul_add_f32s(simd.splat_f32s(factor), *part, *sum);
    }
}
