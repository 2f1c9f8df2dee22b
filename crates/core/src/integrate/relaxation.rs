//! How layers whose energy is quadratic find its minimum: `½·sᵀGs − bᵀs + λ·‖s‖₁`.

use antihebb_linalg::vectorised;
use serde::{Deserialize, Serialize};

use super::Outcome;
use crate::kernels::{Kernels, dot, largest, terms};
use crate::model::trace::History;
use crate::{Convergence, Count, Parameters, Positive, Weights};

/// A unit that stays active moves this many times the way to its minimum, which about halves the number of moves.
const OVERSHOOT: f32 = 1.6;

/// The layer is searched in so many parts, and one unit of each may move before all net drives are renewed.
const PARTS: usize = 4;

/// The ways to a layer's resting point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Parameters)]
#[serde(rename_all = "snake_case")]
pub enum Descent {
    /// The units that are furthest from rest move, one after another. It needs no step size.
    Coordinates,
    /// The paper's dynamics, in steps of time.
    Euler,
}

/// How a layer comes to rest.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
pub struct Relaxation {
    /// The method of descent. Both methods end at the same point.
    pub method: Descent,
    /// Euler's step, in time constants. `None` is a stable one, from the largest eigenvalue of the lateral weights, which
    /// also replaces a step that swings.
    pub step: Option<Positive>,
    /// The most steps. In one step up to four single units move.
    pub steps: Count,
    /// Stop when no unit's net drive is above this fraction of the largest forward drive. `None` takes every step.
    pub tolerance: Option<Positive>,
}

impl Default for Relaxation {
    fn default() -> Self {
        let tolerance = Some(Positive::preset(1e-4));
        Self { method: Descent::Coordinates, step: None, steps: Count::preset(3_000), tolerance }
    }
}

/// The lengths of Euler's step for one layer.
#[derive(Clone, Copy)]
pub(crate) struct EulerSteps {
    asked: f32,
    stable: f32,
}

/// A layer that is ready to settle many samples.
pub(crate) struct Quadratic<'a> {
    /// G.
    pub(crate) coupling: &'a Weights,
    /// λ.
    pub(crate) threshold: f32,
    pub(crate) non_negative: bool,
    pub(crate) solver: Relaxation,
    pub(crate) kernels: Kernels,
}

impl Quadratic<'_> {
    /// Replaces the drives b by the minimum s. Any `history` gets s after each step.
    pub(crate) fn descend(&self, values: &mut [f32], mut history: Option<&mut History>) -> Convergence {
        let units = values.len();
        let threshold = self.threshold;
        let goal = self.goal(values);
        let floor = if self.non_negative { f32::NEG_INFINITY } else { -threshold };
        // At rest, each unit's net drive `b − Gs` lies between its two bounds.
        let mut net = values.to_vec();
        let mut lower = vec![floor; units];
        let mut upper = vec![threshold; units];
        values.fill(0.0);
        // A unit's number takes the low bits of its distance from rest, so that one maximum finds both.
        let mask = (units.next_power_of_two() - 1) as i32;
        let size = units.div_ceil(PARTS).next_multiple_of(32);
        let mut moves = [(0, 0.0); PARTS];
        let settled = vectorised(
            #[inline(always)]
            || {
                for _ in 0..self.solver.steps.get() {
                    let mut worst = [i32::MIN; PARTS];
                    for (part, worst) in worst.iter_mut().enumerate().take(units.div_ceil(size)) {
                        let range = part * size..units.min((part + 1) * size);
                        let bounds = [&lower[range.clone()], &upper[range.clone()]];
                        *worst = self.renew(&mut net[range], part * size, &moves, bounds, mask);
                    }
                    worst.sort_unstable_by(|a, b| b.cmp(a));
                    let distances = worst.map(|bits| f32::from_bits((bits & !mask) as u32));
                    if distances[0] <= goal {
                        return true;
                    }
                    moves = [((worst[0] & mask) as usize, 0.0); PARTS];
                    for part in (0..PARTS).filter(|&part| part == 0 || distances[part] > 0.5 * distances[0]) {
                        let unit = (worst[part] & mask) as usize;
                        let old = values[unit];
                        let row = self.coupling.row(unit);
                        let net = moves[..part]
                            .iter()
                            .fold(net[unit], |net, &(other, change)| net - change * row[other]);
                        let best = self.soft(net + row[unit] * old) / row[unit];
                        let beyond = old + OVERSHOOT * (best - old);
                        let new = if old * beyond > 0.0 && old * best > 0.0 { beyond } else { best };
                        values[unit] = new;
                        moves[part] = (unit, new - old);
                        if !new.is_finite() {
                            return false;
                        }
                        let side = threshold.copysign(new);
                        (lower[unit], upper[unit]) =
                            if new == 0.0 { (floor, threshold) } else { (side, side) };
                    }
                    if let Some(history) = &mut history {
                        history.push(values);
                    }
                }
                false
            },
        );
        self.ending(settled)
    }

    /// Takes `moves` from the `net` drives of the units from `first`. Gives the bits of the largest distance from the
    /// bounds, with that unit's number under the `mask`.
    #[inline(always)]
    fn renew(
        &self,
        net: &mut [f32],
        first: usize,
        moves: &[(usize, f32); PARTS],
        bounds: [&[f32]; 2],
        mask: i32,
    ) -> i32 {
        let length = net.len();
        let [(_, a), (_, b), (_, c), (_, d)] = *moves;
        let mut rows = [bounds[0]; PARTS];
        for part in 0..PARTS {
            rows[part] = &self.coupling.row(moves[part].0)[first..][..length];
        }
        let lower = &bounds[0][..length];
        let upper = &bounds[1][..length];
        let mut unit = first as i32;
        let mut worst = i32::MIN;
        for at in 0..length {
            let value = net[at] - ((a * rows[0][at] + b * rows[1][at]) + (c * rows[2][at] + d * rows[3][at]));
            let over = value - upper[at];
            let under = lower[at] - value;
            let distance = if over > under { over } else { under };
            net[at] = value;
            worst = worst.max(distance.to_bits() as i32 & !mask | unit);
            unit = unit.wrapping_add(1);
        }
        worst
    }

    /// Replaces the drives b by the code at which the state, from 0, comes to rest.
    ///
    /// `output` gives a unit's code s from its state. `advance` gives its next state from the step, its state and its
    /// net drive `b − Gs`. If the step that was asked for swings or runs away, the stable one covers the same time.
    /// Any `history` gets s after each step.
    #[inline(always)]
    pub(crate) fn integrate(
        &self,
        values: &mut [f32],
        mut history: Option<&mut History>,
        steps: EulerSteps,
        output: impl Fn(f32) -> f32,
        advance: impl Fn(f32, f32, f32) -> f32,
    ) -> Convergence {
        let drives = values.to_vec();
        let goal = self.goal(&drives);
        let mut run = |step: f32, count: usize| {
            let mut state = vec![0.0; values.len()];
            let mut changes = vec![0.0; values.len()];
            let mut previous = vec![0.0; values.len()];
            values.fill(0.0);
            if let Some(history) = &mut history {
                history.clear();
            }
            for _ in 0..count {
                std::mem::swap(&mut changes, &mut previous);
                self.kernels.combine(self.coupling, &terms(values), &mut changes);
                let change = vectorised(
                    #[inline(always)]
                    || {
                        for (((state, change), drive), value) in
                            state.iter_mut().zip(&mut changes).zip(&drives).zip(&mut *values)
                        {
                            let next = advance(step, *state, drive - *change);
                            *change = next - *state;
                            *state = next;
                            *value = output(next);
                        }
                        largest(&changes)
                    },
                );
                if let Some(history) = &mut history {
                    history.push(values);
                }
                if !change.is_finite() {
                    values.fill(f32::NAN);
                    return Outcome::Diverged;
                }
                if change <= step * goal {
                    return Outcome::Steady;
                }
            }
            let is_reversed = dot(&changes, &previous) < 0.0 && largest(&changes) > 1e-3 * largest(values);
            if is_reversed { Outcome::Swinging } else { Outcome::Unsettled }
        };
        let count = self.solver.steps.get();
        let mut outcome = run(steps.asked, count);
        if matches!(outcome, Outcome::Swinging | Outcome::Diverged) && steps.asked > steps.stable {
            outcome = run(
                steps.stable,
                count.saturating_mul((steps.asked / steps.stable).ceil().min(256.0) as usize),
            );
        }
        self.ending(outcome == Outcome::Steady)
    }

    /// The step that was asked for, and the stable one: `1/‖G‖` by power iteration, and at most `most`.
    pub(crate) fn steps(&self, most: f32) -> EulerSteps {
        let units = self.coupling.nrows();
        let iterate = |(vector, _): (Vec<f32>, f32), _| {
            let mut next = vec![0.0; units];
            self.kernels.combine(self.coupling, &terms(&vector), &mut next);
            let length = dot(&next, &next).sqrt().max(f32::MIN_POSITIVE);
            (next.into_iter().map(|value| value / length).collect(), length)
        };
        let start = ((0..units).map(|unit| 1.0 + (unit % 7) as f32).collect(), 0.0);
        let stable = most.min((0..30).fold(start, iterate).1.recip());
        EulerSteps { asked: self.solver.step.map_or(stable, Positive::get), stable }
    }

    /// `value`, moved toward 0 by the threshold.
    #[inline(always)]
    pub(crate) fn soft(&self, value: f32) -> f32 {
        if self.passes(value) { value - self.threshold.copysign(value) } else { 0.0 }
    }

    #[inline(always)]
    pub(crate) fn passes(&self, value: f32) -> bool {
        (value > self.threshold) | (value < -self.threshold) & !self.non_negative
    }

    fn goal(&self, drives: &[f32]) -> f32 {
        self.solver.tolerance.map_or(0.0, |share| share.get() * largest(drives))
    }

    fn ending(&self, settled: bool) -> Convergence {
        Convergence::of_one(settled || self.solver.tolerance.is_none())
    }
}
