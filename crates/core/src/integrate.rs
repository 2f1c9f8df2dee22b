//! Integrators for the ordinary differential equations of rate networks.
//!
//! ```
//! use antihebb_core::integrate::{Dynamics, Method, Outcome, Solver, Workspace};
//! use antihebb_core::{Count, Positive, Result};
//!
//! /// dy/dt = 1 − y
//! struct Charge;
//!
//! impl Dynamics for Charge {
//!     fn slope(&mut self, state: &[f32], slope: &mut [f32]) -> Result<()> {
//!         slope[0] = 1.0 - state[0];
//!         Ok(())
//!     }
//! }
//!
//! let solver = Solver::new(Method::Rk4, Positive::new(0.5)?, Count::new(100)?).until(Positive::new(1e-4)?);
//! let mut state = [0.0];
//! assert_eq!(solver.run(&mut Charge, &mut state, &mut Workspace::default())?, Outcome::Steady);
//! assert!((state[0] - 1.0).abs() < 1e-4);
//! # Ok::<(), antihebb_core::Error>(())
//! ```

use antihebb_linalg::vectorised;
use serde::{Deserialize, Serialize};

use crate::checks::all_finite;
use crate::{Count, Parameters, Positive, Result};

/// An autonomous system `dy/dt = F(y)`.
pub trait Dynamics {
    /// Writes `F(state)` into `slope`, which is as long as `state`.
    fn slope(&mut self, state: &[f32], slope: &mut [f32]) -> Result<()>;

    /// The rate `1/τ` of the term `−y/τ` in `F`, which exponential Euler integrates exactly.
    fn leak(&self) -> f32 {
        0.0
    }

    /// Brings `state` back within its bounds after a step.
    #[inline(always)]
    fn bound(&self, state: &mut [f32]) {
        let _ = state;
    }
}

/// How one step is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Parameters)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// `y ← y + h·F(y)`. First order.
    Euler,
    /// `y ← y + τ(1 − exp(−h/τ))·F(y)`. First order, and exact for a leak under constant drive.
    ExponentialEuler,
    /// The classical Runge-Kutta method. Fourth order, at four slopes a step.
    Rk4,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// Every slope is within the tolerance. A response that needs no dynamics is steady too.
    Steady,
    /// The fixed time has passed; no steady state was asked for.
    Elapsed,
    /// A steady state was asked for, and the steps ran out first. Or the model found that its state swings.
    Unsettled,
    /// The state stopped being finite.
    Diverged,
}

/// A method, its step, and when to stop.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Solver {
    /// How one step is taken.
    pub method: Method,
    /// The step h, in the time unit of the dynamics.
    pub step: Positive,
    /// The number of steps; with a tolerance, the most that are taken.
    pub steps: Count,
    /// Stop as soon as no slope is larger than this in magnitude.
    pub tolerance: Option<Positive>,
}

/// A solver's working memory. It allocates on first use only.
#[derive(Clone, Debug, Default)]
pub struct Workspace(Vec<f32>);

impl Solver {
    /// Runs for the fixed time `step · steps`.
    pub const fn new(method: Method, step: Positive, steps: Count) -> Self {
        Self { method, step, steps, tolerance: None }
    }

    /// Runs to a steady state instead, for at most the same time.
    #[must_use]
    pub const fn until(self, tolerance: Positive) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Advances `state` in place.
    pub fn run<D: Dynamics>(
        &self,
        dynamics: &mut D,
        state: &mut [f32],
        workspace: &mut Workspace,
    ) -> Result<Outcome> {
        workspace.0.resize(3 * state.len(), 0.0);
        let outcome = vectorised(
            #[inline(always)]
            || self.advance(dynamics, state, &mut workspace.0),
        )?;
        Ok(if all_finite(state) { outcome } else { Outcome::Diverged })
    }

    #[inline(always)]
    fn advance<D: Dynamics>(
        &self,
        dynamics: &mut D,
        state: &mut [f32],
        memory: &mut [f32],
    ) -> Result<Outcome> {
        let (slope, memory) = memory.split_at_mut(state.len());
        let (step, leak) = (self.step.get(), dynamics.leak());
        let step = match self.method {
            Method::ExponentialEuler if leak != 0.0 => -libm::expm1f(-step * leak) / leak,
            _ => step,
        };
        let mut steps_left = self.steps.get();
        while steps_left > 0 || self.tolerance.is_some() {
            dynamics.slope(state, slope)?;
            if let Some(tolerance) = self.tolerance {
                if slope.iter().fold(true, |small, slope| small & (slope.abs() <= tolerance.get())) {
                    return Ok(Outcome::Steady);
                }
                if steps_left == 0 {
                    return Ok(Outcome::Unsettled);
                }
            }
            match self.method {
                Method::Euler | Method::ExponentialEuler => add_scaled(state, step, slope),
                Method::Rk4 => runge_kutta(dynamics, state, step, slope, memory)?,
            }
            dynamics.bound(state);
            steps_left -= 1;
        }
        Ok(Outcome::Elapsed)
    }
}

/// One step, given the first of the four slopes.
fn runge_kutta<D: Dynamics>(
    dynamics: &mut D,
    state: &mut [f32],
    step: f32,
    slope: &mut [f32],
    memory: &mut [f32],
) -> Result<()> {
    let (probe, sum) = memory.split_at_mut(state.len());
    sum.copy_from_slice(slope);
    for (reach, weight) in [(0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
        probe.copy_from_slice(state);
        add_scaled(probe, reach * step, slope);
        dynamics.bound(probe);
        dynamics.slope(probe, slope)?;
        add_scaled(sum, weight, slope);
    }
    add_scaled(state, step / 6.0, sum);
    Ok(())
}

#[inline(always)]
fn add_scaled(values: &mut [f32], factor: f32, addends: &[f32]) {
    values.iter_mut().zip(addends).for_each(|(value, addend)| *value += factor * addend);
}
