//! How layers whose energy is quadratic find its minimum: `½·sᵀGs − bᵀs + λ·‖s‖₁`.

use antihebb_linalg::vectorised;
use serde::{Deserialize, Serialize};

use crate::kernels::{Kernels, dot, largest, terms};
use crate::{Convergence, Count, Parameters, Positive, Weights};

/// A unit that stays active moves this many times the way to its minimum, which about halves the number of moves.
const OVERSHOOT: f32 = 1.6;

/// The ways to a layer's resting point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Parameters)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Descent {
    /// The unit that is furthest from rest moves, and then the next. It needs no step size.
    Coordinates,
    /// The paper's dynamics, in steps of time.
    Euler,
}

/// How a layer comes to rest.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Relaxation {
    /// Both end at the same point.
    pub method: Descent,
    /// Euler's step, in time constants. `None` is a stable one, from the largest eigenvalue of the lateral weights.
    pub step: Option<Positive>,
    /// The most steps, or the most moves for each unit.
    pub steps: Count,
    /// Stop when no unit's net drive is above this share of the largest forward drive. `None` takes every step.
    pub tolerance: Option<Positive>,
}

impl Default for Relaxation {
    fn default() -> Self {
        let tolerance = Some(Positive::preset(1e-4));
        Self { method: Descent::Coordinates, step: None, steps: Count::preset(300), tolerance }
    }
}

/// A layer that is ready to settle many samples.
pub(super) struct Quadratic<'a> {
    /// G.
    pub(super) coupling: &'a Weights,
    /// λ.
    pub(super) threshold: f32,
    pub(super) non_negative: bool,
    pub(super) solver: Relaxation,
    pub(super) kernels: Kernels,
}

impl Quadratic<'_> {
    /// Replaces the drives b by the minimum s.
    pub(super) fn descend(&self, values: &mut [f32]) -> Convergence {
        let (units, threshold, goal) = (values.len(), self.threshold, self.goal(values));
        let floor = if self.non_negative { f32::NEG_INFINITY } else { -threshold };
        // At rest, each unit's net drive `b − Gs` lies between its two bounds.
        let (mut net, mut lower, mut upper) = (values.to_vec(), vec![floor; units], vec![threshold; units]);
        values.fill(0.0);
        // A unit's number takes the low bits of its distance from rest, so that one maximum finds both.
        let mask = (units.next_power_of_two() - 1) as i32;
        let (mut unit, mut change) = (0, 0.0);
        let settled = vectorised(
            #[inline(always)]
            || {
                for _ in 0..self.solver.steps.get().saturating_mul(units) {
                    let (row, mut worst) = (&self.coupling.row(unit)[..units], i32::MIN);
                    let (net, lower, upper) = (&mut net[..units], &mut lower[..units], &mut upper[..units]);
                    for other in 0..units {
                        net[other] -= change * row[other];
                        let (over, under) = (net[other] - upper[other], lower[other] - net[other]);
                        let distance = if over > under { over } else { under };
                        worst = worst.max(distance.to_bits() as i32 & !mask | other as i32);
                    }
                    if f32::from_bits((worst & !mask) as u32) <= goal {
                        return true;
                    }
                    unit = (worst & mask) as usize;
                    let (old, own) = (values[unit], self.coupling.row(unit)[unit]);
                    let best = self.soft(net[unit] + own * old) / own;
                    let beyond = old + OVERSHOOT * (best - old);
                    let new = if old * beyond > 0.0 && old * best > 0.0 { beyond } else { best };
                    (values[unit], change) = (new, new - old);
                    if !new.is_finite() {
                        return false;
                    }
                    let side = threshold.copysign(new);
                    (lower[unit], upper[unit]) = if new == 0.0 { (floor, threshold) } else { (side, side) };
                }
                false
            },
        );
        self.ending(settled)
    }

    /// Replaces the drives b by the code at which `state`, from 0, comes to rest.
    ///
    /// `output` gives a unit's code s from its state, and `advance` its state one `step` later from that and its net
    /// drive `b − Gs`.
    #[inline(always)]
    pub(super) fn integrate(
        &self,
        values: &mut [f32],
        step: f32,
        output: impl Fn(f32) -> f32,
        advance: impl Fn(f32, f32) -> f32,
    ) -> Convergence {
        let (drives, goal) = (values.to_vec(), step * self.goal(values));
        let (mut state, mut changes) = (vec![0.0; values.len()], vec![0.0; values.len()]);
        values.fill(0.0);
        for _ in 0..self.solver.steps.get() {
            self.kernels.combine(self.coupling, &terms(values), &mut changes);
            let change = vectorised(
                #[inline(always)]
                || {
                    for (((state, change), drive), value) in
                        state.iter_mut().zip(&mut changes).zip(&drives).zip(&mut *values)
                    {
                        let next = advance(*state, drive - *change);
                        (*change, *state, *value) = (next - *state, next, output(next));
                    }
                    largest(&changes)
                },
            );
            if !change.is_finite() {
                values.fill(f32::NAN);
                break;
            }
            if change <= goal {
                return self.ending(true);
            }
        }
        self.ending(false)
    }

    /// The step that was asked for, or else `1/‖G‖` by power iteration, and at most `most`.
    pub(super) fn step(&self, most: f32) -> f32 {
        let units = self.coupling.nrows();
        let iterate = |(vector, _): (Vec<f32>, f32), _| {
            let mut next = vec![0.0; units];
            self.kernels.combine(self.coupling, &terms(&vector), &mut next);
            let length = dot(&next, &next).sqrt().max(f32::MIN_POSITIVE);
            (next.into_iter().map(|value| value / length).collect(), length)
        };
        let start = || ((0..units).map(|unit| 1.0 + (unit % 7) as f32).collect(), 0.0);
        self.solver.step.map_or_else(|| most.min((0..30).fold(start(), iterate).1.recip()), Positive::get)
    }

    /// `value`, moved toward 0 by the threshold.
    #[inline(always)]
    pub(super) fn soft(&self, value: f32) -> f32 {
        if self.passes(value) { value - self.threshold.copysign(value) } else { 0.0 }
    }

    #[inline(always)]
    pub(super) fn passes(&self, value: f32) -> bool {
        (value > self.threshold) | (value < -self.threshold) & !self.non_negative
    }

    fn goal(&self, drives: &[f32]) -> f32 {
        self.solver.tolerance.map_or(0.0, |share| share.get() * largest(drives))
    }

    fn ending(&self, settled: bool) -> Convergence {
        Convergence::of_one(settled || self.solver.tolerance.is_none())
    }
}
