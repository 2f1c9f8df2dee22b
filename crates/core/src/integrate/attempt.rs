//! One run of a solver, with one length of step.

use antihebb_linalg::vectorised;

use super::swings::Swings;
use super::{Dynamics, Method, Outcome, Solver, Workspace};
use crate::Result;
use crate::checks::all_finite;

/// A run to a steady state is watched for swings after so many of the solver's own steps. Most have ended by then.
const UNWATCHED: usize = 128;

/// The state is checked after every so many steps.
const CHECK_INTERVAL: usize = 64;

/// A run with one length of step, which may be taken a few steps at a time.
///
/// A swing early in a run is often damped and harmless, so only the last third is watched.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Attempt {
    /// The length of a step.
    pub(crate) step: f32,
    /// The steps of the whole run.
    pub(crate) steps: usize,
    /// The steps taken so far.
    pub(crate) done: usize,
    method: Method,
    tolerance: Option<f32>,
    /// The first step that is watched for swings.
    watched_from: usize,
    /// Whether no attempt follows, so that it runs to its end even if it swings.
    is_last: bool,
}

impl Attempt {
    /// A run over the time of `solver`, whose step has had so many `halvings`.
    pub(super) fn new(solver: &Solver, halvings: u32, is_last: bool) -> Self {
        let factor = 1 << halvings;
        let steps = solver.steps.get().saturating_mul(factor);
        let last_third = steps - steps / 3;
        Self {
            step: solver.step.get() / factor as f32,
            steps,
            done: 0,
            method: solver.method,
            tolerance: solver.tolerance.map(|tolerance| tolerance.get()),
            watched_from: if solver.tolerance.is_some() {
                last_third.min(UNWATCHED * factor)
            } else {
                last_third
            },
            is_last,
        }
    }

    /// A run of one step of `solver`, which is too short to swing.
    pub(crate) fn single_step(solver: &Solver) -> Self {
        Self { steps: 1, watched_from: 1, ..Self::new(solver, 0, true) }
    }

    /// Takes all steps that are left.
    pub(crate) fn finish<D: Dynamics>(
        &mut self,
        dynamics: &mut D,
        state: &mut [f32],
        workspace: &mut Workspace,
    ) -> Result<Outcome> {
        self.advance(self.steps, dynamics, state, workspace)
    }

    /// Takes up to `count` more steps. Once the run is watched, `state` must hold the same variables in each call.
    pub(crate) fn advance<D: Dynamics>(
        &mut self,
        count: usize,
        dynamics: &mut D,
        state: &mut [f32],
        workspace: &mut Workspace,
    ) -> Result<Outcome> {
        let end = self.steps.min(self.done.saturating_add(count));
        workspace.slopes.resize(3 * state.len(), 0.0);
        if self.done <= self.watched_from {
            workspace.swings.restart(state.len());
        }
        let outcome = vectorised(
            #[inline(always)]
            || self.take_steps(end, dynamics, state, workspace),
        )?;
        Ok(if all_finite(state) { outcome } else { Outcome::Diverged })
    }

    #[inline(always)]
    fn take_steps<D: Dynamics>(
        &mut self,
        end: usize,
        dynamics: &mut D,
        state: &mut [f32],
        workspace: &mut Workspace,
    ) -> Result<Outcome> {
        let Workspace { slopes, swings, history, .. } = workspace;
        let (slope, memory) = slopes.split_at_mut(state.len());
        let leak = dynamics.leak();
        let step = match self.method {
            Method::ExponentialEuler if leak != 0.0 => -libm::expm1f(-self.step * leak) / leak,
            _ => self.step,
        };
        while self.done < end || self.tolerance.is_some() {
            dynamics.slope(state, slope)?;
            if let Some(tolerance) = self.tolerance {
                if slope.iter().fold(true, |small, slope| small & (slope.abs() <= tolerance)) {
                    self.done = end;
                    return Ok(Outcome::Steady);
                }
                if self.done == end {
                    break;
                }
            }
            let is_watched = self.done >= self.watched_from;
            if is_watched {
                swings.observe(slope);
            }
            match self.method {
                Method::Euler | Method::ExponentialEuler => add_scaled(state, step, slope),
                Method::Rk4 => {
                    runge_kutta(dynamics, state, step, slope, memory, is_watched.then_some(swings))?
                }
            }
            dynamics.bound(state);
            if let Some(history) = history {
                history.push(state);
            }
            self.done += 1;
            if self.done.is_multiple_of(CHECK_INTERVAL) {
                if !all_finite(state) {
                    return Ok(Outcome::Diverged);
                }
                // A run to a steady state has far more steps than it should need, so it does not wait for their end.
                if is_watched && self.tolerance.is_some() && !self.is_last && swings.are_large(step, state) {
                    return Ok(Outcome::Swinging);
                }
            }
        }
        Ok(if self.done == self.steps && self.done > self.watched_from && swings.are_large(step, state) {
            Outcome::Swinging
        } else if self.tolerance.is_some() {
            Outcome::Unsettled
        } else {
            Outcome::Elapsed
        })
    }
}

/// One step, given the first of the four slopes.
fn runge_kutta<D: Dynamics>(
    dynamics: &mut D,
    state: &mut [f32],
    step: f32,
    slope: &mut [f32],
    memory: &mut [f32],
    mut swings: Option<&mut Swings>,
) -> Result<()> {
    let (probe, sum) = memory.split_at_mut(state.len());
    sum.copy_from_slice(slope);
    for (reach, weight) in [(0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
        probe.copy_from_slice(state);
        add_scaled(probe, reach * step, slope);
        dynamics.bound(probe);
        dynamics.slope(probe, slope)?;
        // Too long a step of this method grows with no change of sign, but its trial slopes do reverse.
        swings.iter_mut().for_each(|swings| swings.observe(slope));
        add_scaled(sum, weight, slope);
    }
    add_scaled(state, step / 6.0, sum);
    Ok(())
}

#[inline(always)]
fn add_scaled(values: &mut [f32], factor: f32, addends: &[f32]) {
    values.iter_mut().zip(addends).for_each(|(value, addend)| *value += factor * addend);
}
