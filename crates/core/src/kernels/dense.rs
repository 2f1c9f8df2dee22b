//! Products of matrices that fit the second cache. Their rows are padded already, so nothing needs packing.

use pulp::{Simd, WithSimd};

use crate::Weights;

/// Adds `a·b`, or `aᵀ·b`, to the first rows of `out`.
pub(super) struct Product<'a, const TRANSPOSED: bool> {
    pub(super) a: &'a Weights,
    pub(super) b: &'a Weights,
    pub(super) out: &'a mut Weights,
}

impl<const TRANSPOSED: bool> WithSimd for Product<'_, TRANSPOSED> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let (width, mut at) = (self.b.ncols().div_ceil(S::F32_LANES), 0);
        while at < width {
            // Tiles as large as the registers allow.
            at += match (width - at, S::REGISTER_COUNT >= 32) {
                (1, _) => self.strip::<S, 8, 1>(simd, at),
                (2 | 4, true) => self.strip::<S, 8, 2>(simd, at),
                (2 | 4, false) => self.strip::<S, 4, 2>(simd, at),
                (_, true) => self.strip::<S, 8, 3>(simd, at),
                (_, false) => self.strip::<S, 4, 3>(simd, at),
            };
        }
    }
}

impl<const TRANSPOSED: bool> Product<'_, TRANSPOSED> {
    /// The N registers of every row from number `at`.
    #[inline(always)]
    fn strip<S: Simd, const M: usize, const N: usize>(&mut self, simd: S, at: usize) -> usize {
        let rows = if TRANSPOSED { self.a.ncols() } else { self.a.nrows() };
        for row in (0..rows - rows % M).step_by(M) {
            self.tile::<S, M, N>(simd, row, at);
        }
        for row in rows - rows % M..rows {
            self.tile::<S, 1, N>(simd, row, at);
        }
        N
    }

    #[inline(always)]
    fn tile<S: Simd, const M: usize, const N: usize>(&mut self, simd: S, row: usize, at: usize) {
        let (a, depth, width) = (self.a.padded(), self.b.nrows(), self.b.stride() / S::F32_LANES);
        let (b, stride) = (S::as_simd_f32s(self.b.padded()).0, self.a.stride());
        let mut rows = [a; M];
        if !TRANSPOSED {
            for m in 0..M {
                rows[m] = &a[(row + m) * stride..][..depth];
            }
        }
        let mut sums = [[simd.splat_f32s(0.0); N]; M];
        for k in 0..depth {
            let (b, across) =
                (&b[k * width + at..][..N], if TRANSPOSED { &a[k * stride + row..][..M] } else { a });
            for m in 0..M {
                let a = simd.splat_f32s(if TRANSPOSED { across[m] } else { rows[m][k] });
                for n in 0..N {
                    sums[m][n] = simd.mul_add_f32s(a, b[n], sums[m][n]);
                }
            }
        }
        let out = S::as_mut_simd_f32s(self.out.padded_mut()).0;
        for m in 0..M {
            let out = &mut out[(row + m) * width + at..][..N];
            for n in 0..N {
                out[n] = simd.add_f32s(out[n], sums[m][n]);
            }
        }
    }
}
