//! A SIMD register of `f64`, with the usual operators.

use std::ops::{Add, Mul, Neg, Sub};

use pulp::Simd;

/// The most lanes that a register has.
pub(crate) const WIDEST: usize = 8;

#[derive(Clone, Copy)]
pub(crate) struct Wide<S: Simd>(S, S::f64s);

impl<S: Simd> Wide<S> {
    #[inline(always)]
    pub(crate) fn splat(simd: S, value: f64) -> Self {
        Self(simd, simd.splat_f64s(value))
    }

    /// The first values of a slice that is long enough.
    #[inline(always)]
    pub(crate) fn load(simd: S, values: &[f64]) -> Self {
        Self(simd, S::as_simd_f64s(&values[..S::F64_LANES]).0[0])
    }

    /// Loads narrower numbers, and widens them.
    #[inline(always)]
    pub(crate) fn widened<T: Copy + Into<f64>>(simd: S, values: &[T]) -> Self {
        let mut wide = [0.0; WIDEST];
        for (wide, &value) in wide.iter_mut().zip(&values[..S::F64_LANES]) {
            *wide = value.into();
        }
        Self::load(simd, &wide)
    }

    #[inline(always)]
    pub(crate) fn store(self, values: &mut [f64]) {
        S::as_mut_simd_f64s(&mut values[..S::F64_LANES]).0[0] = self.1;
    }

    /// `value` in every lane.
    #[inline(always)]
    pub(crate) fn all(self, value: f64) -> Self {
        Self::splat(self.0, value)
    }

    #[inline(always)]
    pub(crate) fn min(self, other: Self) -> Self {
        Self(self.0, self.0.min_f64s(self.1, other.1))
    }

    #[inline(always)]
    pub(crate) fn max(self, other: Self) -> Self {
        Self(self.0, self.0.max_f64s(self.1, other.1))
    }

    #[inline(always)]
    pub(crate) fn abs(self) -> Self {
        Self(self.0, self.0.abs_f64s(self.1))
    }

    /// `self · factor + addend`.
    #[inline(always)]
    pub(crate) fn mul_add(self, factor: Self, addend: Self) -> Self {
        Self(self.0, self.0.mul_add_e_f64s(self.1, factor.1, addend.1))
    }

    #[inline(always)]
    pub(crate) fn sum(self) -> f64 {
        self.0.reduce_sum_f64s(self.1)
    }

    /// The number of lanes that are at most `other`'s.
    #[inline(always)]
    pub(crate) fn count_at_most(self, other: Self) -> usize {
        // A mask has a bit or a whole word for each lane.
        match bytemuck::bytes_of(&self.0.less_than_or_equal_f64s(self.1, other.1)) {
            [bits] => bits.count_ones() as usize,
            words => {
                words.as_chunks::<8>().0.iter().map(|word| (u64::from_ne_bytes(*word) >> 63) as usize).sum()
            }
        }
    }

    /// `then` in the lanes that are at most `other`'s, and 0 in the rest.
    #[inline(always)]
    pub(crate) fn if_at_most(self, other: Self, then: Self) -> Self {
        Self(
            self.0,
            self.0.select_f64s(self.0.less_than_or_equal_f64s(self.1, other.1), then.1, self.all(0.0).1),
        )
    }
}

macro_rules! operator {
    ($operator:ident, $method:ident, $lanewise:ident) => {
        impl<S: Simd> $operator for Wide<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$lanewise(self.1, other.1))
            }
        }

        impl<S: Simd> $operator<f64> for Wide<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.all(other))
            }
        }
    };
}
operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);

impl<S: Simd> Neg for Wide<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0, self.0.neg_f64s(self.1))
    }
}
