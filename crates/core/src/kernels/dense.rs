//! Products of matrices that fit the second cache. Their rows are padded already, so nothing needs packing.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use crate::Weights;

/// Adds some `rows` of `a·b`, or of `aᵀ·b`, to the first rows of `out`.
pub(super) struct Product<'a, const TRANSPOSED: bool> {
    pub(super) a: &'a Weights,
    pub(super) b: &'a Weights,
    pub(super) rows: Range<usize>,
    pub(super) out: &'a mut Weights,
}

impl<const TRANSPOSED: bool> WithSimd for Product<'_, TRANSPOSED> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let width = self.b.ncols().div_ceil(S::F32_LANES);
        let mut at = 0;
        while at < width {
            // Tiles as large as the registers allow.
            at += match (width - at, S::REGISTER_COUNT >= 32) {
                (1, _) => self.strip::<S, 8, 1>(simd, at),
                (2 | 4, true) => self.strip::<S, 8, 2>(simd, at),
                (_, true) => self.strip::<S, 8, 3>(simd, at),
                (_, false) => self.strip::<S, 6, 2>(simd, at),
            };
        }
    }
}

impl<const TRANSPOSED: bool> Product<'_, TRANSPOSED> {
    /// The N registers of every row from number `at`.
    #[inline(always)]
    fn strip<S: Simd, const M: usize, const N: usize>(&mut self, simd: S, at: usize) -> usize {
        let rows = self.rows.len();
        for row in (0..rows - rows % M).step_by(M) {
            self.tile::<S, M, N>(simd, row, at);
        }
        for row in (rows - rows % M..rows - rows % 2).step_by(2) {
            self.tile::<S, 2, N>(simd, row, at);
        }
        if rows % 2 == 1 {
            self.tile::<S, 1, N>(simd, rows - 1, at);
        }
        N
    }

    #[inline(always)]
    fn tile<S: Simd, const M: usize, const N: usize>(&mut self, simd: S, out_row: usize, at: usize) {
        let row = self.rows.start + out_row;
        let a = self.a.padded();
        let depth = self.b.nrows();
        let width = self.b.stride() / S::F32_LANES;
        let b = S::as_simd_f32s(self.b.padded()).0;
        let stride = self.a.stride();
        let mut sums = [[simd.splat_f32s(0.0); N]; M];
        // With these facts known, the loops need no checks of their own.
        assert!(at < width && N <= width - at && (!TRANSPOSED || row < stride && M <= stride - row));
        let b = b.chunks_exact(width);
        if TRANSPOSED {
            for (a, b) in a.chunks_exact(stride).zip(b) {
                add_outer(
                    simd,
                    &mut sums,
                    #[inline(always)]
                    |m| a[row..][m],
                    &b[at..][..N],
                );
            }
        } else {
            let mut rows = [a; M];
            for m in 0..M {
                rows[m] = &a[(row + m) * stride..][..depth];
            }
            for (k, b) in (0..depth).zip(b) {
                add_outer(
                    simd,
                    &mut sums,
                    #[inline(always)]
                    |m| rows[m][k],
                    &b[at..][..N],
                );
            }
        }
        let out = S::as_mut_simd_f32s(self.out.padded_mut()).0;
        for m in 0..M {
            let out = &mut out[(out_row + m) * width + at..][..N];
            for n in 0..N {
                out[n] = simd.add_f32s(out[n], sums[m][n]);
            }
        }
    }
}

#[inline(always)]
fn add_outer<S: Simd, const M: usize, const N: usize>(
    simd: S,
    sums: &mut [[S::f32s; N]; M],
    a: impl Fn(usize) -> f32,
    b: &[S::f32s],
) {
    for (m, sums) in sums.iter_mut().enumerate() {
        let a = simd.splat_f32s(a(m));
        for n in 0..N {
            sums[n] = simd.mul_add_f32s(a, b[n], sums[n]);
        }
    }
}
