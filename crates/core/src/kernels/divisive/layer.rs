//! The iterations of some units for one sample, on the inputs that are not zero.

use pulp::Simd;

use crate::Weights;
use crate::kernels::tuned::dots;

/// The weights of some units at the inputs that are not zero.
pub(super) struct Layer<'a, S> {
    pub(super) simd: S,
    pub(super) error_floor: f32,
    pub(super) rate_floor: f32,
    /// W, in rows of `width` values.
    pub(super) forward: &'a [f32],
    /// V in the same form, before each row is multiplied by its one of `scales`.
    pub(super) feedback: &'a [f32],
    pub(super) scales: &'a [f32],
    pub(super) width: usize,
}

/// One sample's values at its inputs that are not zero, each padded with zeros to whole blocks.
pub(super) struct Inputs<'a> {
    pub(super) x: &'a mut [f32],
    /// e.
    pub(super) errors: &'a mut [f32],
    /// The mean of e over the latest window.
    pub(super) mean_errors: &'a mut [f32],
    /// The strong units' share of `Vᵀy`.
    pub(super) own: &'a mut [f32],
    /// The faint units' share of `Vᵀy`.
    pub(super) background: &'a mut [f32],
}

impl<'a> Inputs<'a> {
    /// The rows of working memory that it needs.
    pub(super) const ROWS: usize = 5;

    /// The row that holds the mean errors.
    pub(super) const MEAN_ERRORS: usize = 2;

    /// Takes `width` values of each row of `memory`, and sets them to zero.
    #[inline(always)]
    pub(super) fn new(memory: &'a mut Weights, width: usize) -> Self {
        let stride = memory.stride();
        let mut rows = memory.padded_mut().chunks_exact_mut(stride);
        let [x, errors, mean_errors, own, background] = std::array::from_fn(|_| {
            let row = &mut rows.next().expect("there are five rows")[..width];
            row.fill(0.0);
            row
        });
        Self { x, errors, mean_errors, own, background }
    }
}

impl<S: Simd> Layer<'_, S> {
    /// Takes a `window` of iterations with the `strong` units, while the background stays as it is.
    #[inline(always)]
    pub(super) fn iterate(
        &self,
        window: usize,
        strong: &[u32],
        inputs: &mut Inputs,
        gains: &mut [f32],
        rates: &mut [f32],
    ) {
        let x = &inputs.x[..self.width];
        let background = &inputs.background[..self.width];
        let errors = &mut inputs.errors[..self.width];
        let mean_errors = &mut inputs.mean_errors[..self.width];
        let own = &mut inputs.own[..self.width];
        mean_errors.fill(0.0);
        for _ in 0..window {
            for i in 0..self.width {
                errors[i] = x[i] / (self.error_floor + own[i] + background[i]);
                mean_errors[i] += errors[i] * (window as f32).recip();
                own[i] = 0.0;
            }
            // A few rows at a time, so that they are still in the nearest cache when they are needed again.
            for units in strong.chunks(16) {
                self.update(units, errors, 1, gains, rates);
                self.predict(units, rates, own);
            }
        }
    }

    #[inline(always)]
    fn row<'a>(&self, packed: &'a [f32], unit: u32) -> &'a [f32] {
        &packed[unit as usize * self.width..][..self.width]
    }

    /// `steps` iterations of the `units` under fixed errors.
    #[inline(always)]
    pub(super) fn update(
        &self,
        units: &[u32],
        errors: &[f32],
        steps: usize,
        gains: &mut [f32],
        rates: &mut [f32],
    ) {
        // Eight at a time, so that their sums do not wait for each other.
        for group in units.chunks(8) {
            let mut rows = [errors; 8];
            let mut y = [0.0; 8];
            for (n, &unit) in group.iter().enumerate() {
                rows[n] = self.row(self.forward, unit);
                y[n] = rates[unit as usize];
            }
            let found = dots(self.simd, rows, errors);
            for _ in 0..steps {
                for n in 0..8 {
                    y[n] = (self.rate_floor + y[n]) * found[n];
                }
            }
            for (n, &unit) in group.iter().enumerate() {
                rates[unit as usize] = y[n];
                gains[unit as usize] = found[n];
            }
        }
    }

    /// Adds the `units`' share of `Vᵀy`.
    #[inline(always)]
    pub(super) fn predict(&self, units: &[u32], rates: &[f32], out: &mut [f32]) {
        let out = S::as_mut_simd_f32s(out).0;
        let mut at = 0;
        while at < out.len() {
            at += match out.len() - at {
                9.. => self.strip::<9>(units, rates, at, out),
                4.. => self.strip::<4>(units, rates, at, out),
                _ => self.strip::<1>(units, rates, at, out),
            };
        }
    }

    #[inline(always)]
    fn strip<const N: usize>(&self, units: &[u32], rates: &[f32], at: usize, out: &mut [S::f32s]) -> usize {
        let mut sums: [S::f32s; N] = out[at..at + N].try_into().expect("N registers");
        for &unit in units {
            let rate = self.simd.splat_f32s(rates[unit as usize] * self.scales[unit as usize]);
            let weights = &S::as_simd_f32s(self.row(self.feedback, unit)).0[at..at + N];
            for n in 0..N {
                sums[n] = self.simd.mul_add_f32s(weights[n], rate, sums[n]);
            }
        }
        out[at..at + N].copy_from_slice(&sums);
        N
    }
}
