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

pub(crate) mod relaxation;
pub(crate) mod scratch;
mod attempt;
mod swings;

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use crate::model::trace::History;
use crate::{Count, Parameters, Positive, Result};
use swings::Swings;

pub(crate) use attempt::Attempt;

/// The step is halved at most so many times.
const MOST_HALVINGS: u32 = 8;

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
pub enum Outcome {
    /// Every slope is within the tolerance. A response that needs no dynamics is steady too.
    Steady,
    /// The fixed time has passed; no steady state was asked for.
    Elapsed,
    /// A steady state was asked for, and the steps ran out first.
    Unsettled,
    /// The state goes back and forth from step to step, and the step could not be shortened enough.
    Swinging,
    /// The state stopped being finite.
    Diverged,
}

/// A method, its step, and when to stop.
///
/// A step that is too long for the dynamics makes the state swing back and forth, or run away. The solver notices
/// either, and starts again with twice the steps of half the length, down to 1/256 of `step`. It decides for each run
/// on its own, so a result depends on no other run.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Solver {
    /// How one step is taken.
    pub method: Method,
    /// The step h, in the time unit of the dynamics. Where the state swings or runs away, it is shortened.
    pub step: Positive,
    /// The number of steps; with a tolerance, the most that are taken.
    pub steps: Count,
    /// Stop as soon as no slope is larger than this in magnitude.
    pub tolerance: Option<Positive>,
    /// Never shorten the step, as in a paper that prints it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub fixed_step: bool,
}

/// A solver's working memory. It allocates on first use only.
#[derive(Clone, Debug, Default)]
pub struct Workspace {
    /// The state from which each attempt starts.
    start: Vec<f32>,
    /// The slope, and the two vectors of a Runge-Kutta step.
    slopes: Vec<f32>,
    swings: Swings,
    /// The state after each step of the latest run, while a response is traced.
    pub(crate) history: Option<History>,
}

impl Workspace {
    /// Creates a workspace that keeps the state after each step.
    pub(crate) fn tracing() -> Self {
        Self { history: Some(History::default()), ..Self::default() }
    }

    /// Forgets the steps that it has kept, since a run starts again.
    pub(crate) fn restart_history(&mut self) {
        if let Some(history) = &mut self.history {
            history.clear();
        }
    }

    /// The state after each step of the run that ended in the `last` one: `steps x values`.
    pub(crate) fn steps(&self, last: &[f32]) -> Result<Array2<f32>> {
        self.history.as_ref().unwrap_or(&History::default()).steps(last)
    }
}

impl Solver {
    /// Runs for the fixed time `step · steps`.
    pub const fn new(method: Method, step: Positive, steps: Count) -> Self {
        Self { method, step, steps, tolerance: None, fixed_step: false }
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
        workspace.start.clear();
        workspace.start.extend_from_slice(state);
        self.until_stable(|mut attempt| {
            state.copy_from_slice(&workspace.start);
            workspace.restart_history();
            attempt.finish(dynamics, state, workspace)
        })
    }

    /// Calls `run` with ever shorter steps, until it neither swings nor runs away. Each call must start afresh.
    pub(crate) fn until_stable(&self, mut run: impl FnMut(Attempt) -> Result<Outcome>) -> Result<Outcome> {
        let most = if self.fixed_step { 0 } else { MOST_HALVINGS };
        for halvings in 0..most {
            match run(Attempt::new(self, halvings, false)) {
                Ok(Outcome::Swinging | Outcome::Diverged) => {}
                Err(error) if error.is_divergence() => {}
                stable => return stable,
            }
        }
        run(Attempt::new(self, most, true))
    }
}
