//! Levenberg-Marquardt descent within bounds, which can be paused.

use std::array::from_fn;

use super::Gabor;
use super::model::{Misfit, Params, Target};

/// A step that lowers the misfit by less than this fraction is the last.
const TOLERANCE: f64 = 1e-7;

pub(super) fn to_gabor(params: &Params) -> Gabor {
    let [x, y, sigma_x, sigma_y, frequency, orientation, phase, amplitude] = *params;
    Gabor { x, y, sigma_x, sigma_y, frequency, orientation, phase, amplitude }
}

pub(super) struct Descent<'a> {
    target: &'a Target,
    low: Params,
    high: Params,
    params: Params,
    misfit: Misfit,
    damping: f64,
    pub(super) at_rest: bool,
}

impl<'a> Descent<'a> {
    pub(super) fn new(target: &'a Target, start: &Params, max_amplitude: f64) -> Self {
        let rows = target.shape.0 as f64;
        let columns = target.shape.1 as f64;
        let widest = 2.0 * rows.max(columns);
        let low = [-1.0, -1.0, 0.25, 0.25, 0.0, f64::MIN, f64::MIN, 0.0];
        let high = [columns, rows, widest, widest, 0.5, f64::MAX, f64::MAX, max_amplitude];
        let params = from_fn(|i| start[i].clamp(low[i], high[i]));
        let misfit = target.misfit(&params);
        Self { target, low, high, params, misfit, damping: 0.03, at_rest: false }
    }

    pub(super) fn ssd(&self) -> f64 {
        self.misfit.ssd
    }

    pub(super) fn gabor(&self) -> Gabor {
        to_gabor(&self.params)
    }

    pub(super) fn advance(&mut self, steps: usize) {
        for _ in 0..steps {
            if self.at_rest {
                return;
            }
            let step = self.step();
            let params = from_fn(|i| (self.params[i] - step[i]).clamp(self.low[i], self.high[i]));
            // The gradient bounds what a step can gain, which spares trying those that cannot matter.
            let promised: f64 =
                step.iter().zip(&self.misfit.gradient).map(|(step, slope)| 2.0 * step * slope).sum();
            if promised < TOLERANCE * self.misfit.ssd && self.damping < 1.0 {
                self.at_rest = true;
                return;
            }
            let misfit = self.target.misfit(&params);
            let gain = self.misfit.ssd - misfit.ssd;
            if gain > 0.0 {
                self.at_rest = gain < TOLERANCE * misfit.ssd + 1e-16 && self.damping < 1.0;
                (self.params, self.misfit, self.damping) = (params, misfit, (self.damping / 4.0).max(1e-9));
            } else {
                self.damping *= 5.0;
                self.at_rest = self.damping > 1e6;
            }
        }
    }

    /// Solves the damped normal equations by `LDLᵀ`. A parameter that presses against its bound stays.
    fn step(&self) -> Params {
        let Misfit { gradient, curvature, .. } = &self.misfit;
        let mut rows = [[0.0; 8]; 8];
        let mut step = *gradient;
        let mut inverses = [0.0; 8];
        // Whole rows are eliminated at once, which vectorises.
        for i in 0..8 {
            rows[i] = from_fn(|j| curvature[i.max(j)][i.min(j)]);
            // The constant damps parameters that have no effect, such as the orientation of a round blob.
            rows[i][i] += self.damping * (curvature[i][i] + 1e-2);
        }
        for i in 0..8 {
            let is_free = self.params[i] != if gradient[i] > 0.0 { self.low[i] } else { self.high[i] };
            inverses[i] = if is_free { rows[i][i].recip() } else { 0.0 };
            let pivot = rows[i];
            for below in i + 1..8 {
                let factor = pivot[below] * inverses[i];
                rows[below] = from_fn(|j| rows[below][j] - factor * pivot[j]);
                step[below] -= factor * step[i];
            }
        }
        for i in (0..8).rev() {
            step[i] *= inverses[i];
            for above in 0..i {
                step[above] -= rows[above][i] * step[i];
            }
        }
        step
    }
}
