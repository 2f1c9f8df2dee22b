//! Winograd's F(4x4, 3x3), which takes 36 products for a tile of 4x4 outputs where a 3x3 kernel takes 144 (Lavin and
//! Gray 2016). Kernels are read as polynomials, whose values at six points are multiplied with the inputs'.

use pulp::Simd;

use super::panels::Block;

/// The points are 0, ±NEAR, ±FAR and infinity. These round several times less than the textbook's 1 and 2.
const NEAR: f32 = 0.625;
const FAR: f32 = 1.5;

/// A linear map from I registers to O.
pub(super) trait Transform<const I: usize, const O: usize> {
    fn apply<S: Simd>(simd: S, from: [S::f32s; I]) -> [S::f32s; O];
}

/// From the coefficients of a polynomial to its values at the points.
pub(super) struct Evaluate;

/// The transpose of [`Evaluate`].
pub(super) struct Gather;

/// From six inputs to their products with each point's Lagrange polynomial.
pub(super) struct Interpolate;

/// `factor·a + b`.
#[inline(always)]
fn add<S: Simd>(simd: S, factor: f32, a: S::f32s, b: S::f32s) -> S::f32s {
    simd.mul_add_f32s(simd.splat_f32s(factor), a, b)
}

impl<const N: usize> Transform<N, 6> for Evaluate {
    #[inline(always)]
    fn apply<S: Simd>(simd: S, x: [S::f32s; N]) -> [S::f32s; 6] {
        let mut out = [x[0]; 6];
        for (at, point) in [(1, NEAR), (3, FAR)] {
            let even = add(simd, point * point, x[2], x[0]);
            let odd = if N == 4 { add(simd, point * point, x[N - 1], x[1]) } else { x[1] };
            out[at] = add(simd, point, odd, even);
            out[at + 1] = add(simd, -point, odd, even);
        }
        out[5] = x[N - 1];
        out
    }
}

impl<const N: usize> Transform<6, N> for Gather {
    #[inline(always)]
    fn apply<S: Simd>(simd: S, x: [S::f32s; 6]) -> [S::f32s; N] {
        let mut out = [simd.splat_f32s(0.0); N];
        out[0] = x[0];
        out[N - 1] = x[5];
        for (at, point) in [(1, NEAR), (3, FAR)] {
            let even = simd.add_f32s(x[at], x[at + 1]);
            let odd = simd.sub_f32s(x[at], x[at + 1]);
            out[0] = simd.add_f32s(out[0], even);
            out[1] = add(simd, point, odd, out[1]);
            out[2] = add(simd, point * point, even, out[2]);
            if N == 4 {
                out[N - 1] = add(simd, point * point * point, odd, out[N - 1]);
            }
        }
        out
    }
}

impl Transform<6, 6> for Interpolate {
    #[inline(always)]
    fn apply<S: Simd>(simd: S, x: [S::f32s; 6]) -> [S::f32s; 6] {
        let product = NEAR * NEAR * FAR * FAR;
        let sum = NEAR * NEAR + FAR * FAR;
        let mut out = x;
        out[0] = add(simd, product.recip(), x[4], add(simd, -sum / product, x[2], x[0]));
        out[5] = add(simd, product, x[1], add(simd, -sum, x[3], x[5]));
        for (at, point, other) in [(1, NEAR, FAR), (3, FAR, NEAR)] {
            let gain = (2.0 * point * point * (point * point - other * other)).recip();
            let even = simd.mul_f32s(simd.splat_f32s(gain), add(simd, -other * other, x[2], x[4]));
            let odd = add(simd, -other * other, x[1], x[3]);
            out[at] = add(simd, gain * point, odd, even);
            out[at + 1] = add(simd, -gain * point, odd, even);
        }
        out
    }
}

/// Applies T down the columns and along the rows of a square. Each square's blocks stand a step apart.
// Loops over a few registers unroll only when they are written with indices.
#[allow(clippy::needless_range_loop)]
#[inline(always)]
pub(super) fn both_ways<S: Simd, T: Transform<I, O>, const I: usize, const O: usize>(
    simd: S,
    (from, from_step): (&[Block], usize),
    (to, to_step): (&mut [Block], usize),
) {
    let from = &from[..=(I * I - 1) * from_step];
    let to = &mut to[..=(O * O - 1) * to_step];
    for part in 0..size_of::<Block>() / size_of::<S::f32s>() {
        let mut half = [[simd.splat_f32s(0.0); I]; O];
        for column in 0..I {
            let mut line = half[0];
            for row in 0..I {
                line[row] = S::as_simd_f32s(&from[(row * I + column) * from_step]).0[part];
            }
            let line = T::apply(simd, line);
            for row in 0..O {
                half[row][column] = line[row];
            }
        }
        for row in 0..O {
            let line = T::apply(simd, half[row]);
            for column in 0..O {
                S::as_mut_simd_f32s(&mut to[(row * O + column) * to_step]).0[part] = line[column];
            }
        }
    }
}
