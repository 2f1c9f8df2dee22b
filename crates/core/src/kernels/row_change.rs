//! One step of a rule for a row of weights: `w += a·g + b·h·w`, for numbers a and b and vectors g and h.

use pulp::Simd;

/// A number, and a vector as long as the padded row.
type Scaled<'a> = Option<(f32, &'a [f32])>;

pub(crate) struct RowChange<S: Simd> {
    simd: S,
    /// Whether the change is added to the weight, or replaces it.
    adds: bool,
    bounds: Option<[S::f32s; 2]>,
    /// Has a bit set once a weight was not finite.
    alarm: S::f32s,
}

impl<S: Simd> RowChange<S> {
    #[inline(always)]
    pub(crate) fn new(simd: S, adds: bool, [least, most]: [f32; 2]) -> Self {
        let bounds = [simd.splat_f32s(least), simd.splat_f32s(most)];
        let bounds = if (least, most) == (f32::MIN, f32::MAX) { None } else { Some(bounds) };
        Self { simd, adds, bounds, alarm: simd.splat_f32s(0.0) }
    }

    /// A weight that is not finite stays so, whatever its bounds.
    #[inline(always)]
    pub(crate) fn apply(&mut self, row: &mut [f32], growth: Scaled, decay: Scaled) {
        match (growth, decay) {
            (Some(growth), Some(decay)) => self.apply_with::<true, true, false>(row, growth, decay),
            (Some(growth), None) => self.apply_with::<true, false, false>(row, growth, growth),
            (None, Some(decay)) => self.apply_with::<false, true, false>(row, decay, decay),
            (None, None) => self.apply_with::<false, false, false>(row, (0.0, &[]), (0.0, &[])),
        }
    }

    /// Applies the change for which h is 1 throughout, with a `decay` of b.
    #[inline(always)]
    pub(crate) fn apply_evenly(&mut self, row: &mut [f32], growth: (f32, &[f32]), decay: f32) {
        self.apply_with::<true, true, true>(row, growth, (decay, growth.1));
    }

    #[inline(always)]
    fn apply_with<const GROWS: bool, const DECAYS: bool, const EVENLY: bool>(
        &mut self,
        row: &mut [f32],
        growth: (f32, &[f32]),
        decay: (f32, &[f32]),
    ) {
        let Self { simd, adds, bounds, .. } = *self;
        // The row has an alarm of its own, which stays in a register.
        let mut alarm = simd.splat_f32s(0.0);
        let row = S::as_mut_simd_f32s(row).0;
        let length = if GROWS || DECAYS { row.len() } else { 0 };
        let a = simd.splat_f32s(growth.0);
        let g = &S::as_simd_f32s(growth.1).0[..length];
        let b = simd.splat_f32s(decay.0);
        let h = &S::as_simd_f32s(decay.1).0[..length];
        // Macros, since a closure would not be compiled for the processor's own instructions.
        macro_rules! change_each {
            ($adds:literal, |$new:ident, $zero_if_finite:ident| $bounded:expr) => {
                for (at, weight) in row.iter_mut().enumerate() {
                    // The change is summed first, so that a small one is not rounded away twice.
                    let mut change = if GROWS { simd.mul_f32s(a, g[at]) } else { simd.splat_f32s(0.0) };
                    if DECAYS {
                        let decay = if EVENLY { b } else { simd.mul_f32s(b, h[at]) };
                        change = simd.mul_add_f32s(decay, *weight, change);
                    }
                    let $new = if $adds { simd.add_f32s(*weight, change) } else { change };
                    let $zero_if_finite = simd.sub_f32s($new, $new);
                    alarm = simd.or_f32s(alarm, $zero_if_finite);
                    *weight = $bounded;
                }
            };
        }
        macro_rules! change_within_bounds {
            ($adds:literal) => {
                match bounds {
                    Some([least, most]) => change_each!($adds, |new, zero_if_finite| {
                        simd.add_f32s(simd.min_f32s(simd.max_f32s(new, least), most), zero_if_finite)
                    }),
                    None => change_each!($adds, |new, zero_if_finite| new),
                }
            };
        }
        if adds {
            change_within_bounds!(true)
        } else {
            change_within_bounds!(false)
        }
        self.alarm = simd.or_f32s(self.alarm, alarm);
    }

    /// Whether every weight so far was finite.
    #[inline(always)]
    pub(crate) fn stayed_finite(&self) -> bool {
        self.simd.reduce_sum_f32s(self.alarm) == 0.0
    }
}
