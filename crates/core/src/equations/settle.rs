//! One response, by either evaluator.

use super::system::{Constants, Form, System, Wanted};
use crate::checks::all_finite;
use crate::integrate::{Attempt, Dynamics, Method, Outcome, Solver, Workspace};
use crate::{Error, Result};

/// Computes a system's terms for one sample.
pub(super) trait Evaluator {
    /// Writes each of the `wanted` terms for each unit. `state` has each state variable for each unit.
    fn evaluate(&mut self, wanted: Wanted, state: &[f32], out: &mut [f32]) -> Result<()>;

    /// Moves on to this `step` of a spiking layer, for which noise is drawn anew.
    fn set_step(&mut self, step: usize);
}

/// The state of the layer, and scratch space to advance it.
#[derive(Clone, Debug)]
pub(super) struct Settling {
    pub(super) state: Vec<f32>,
    /// The last step that a spiking layer has taken, from 0.
    pub(super) step: usize,
    next: Vec<f32>,
    pub(super) workspace: Workspace,
}

struct SlopeEvaluator<'a, E>(&'a mut E, f32);

impl<E: Evaluator> Dynamics for SlopeEvaluator<'_, E> {
    fn slope(&mut self, state: &[f32], slope: &mut [f32]) -> Result<()> {
        self.0.evaluate(Wanted::Slopes, state, slope)
    }

    fn leak(&self) -> f32 {
        self.1
    }
}

impl Settling {
    pub(super) fn new(system: &System, units: usize) -> Self {
        let state = vec![0.0; system.states.len() * units];
        Self { next: state.clone(), state, step: 0, workspace: Workspace::default() }
    }

    /// Responds from rest, or in a sequence from the state as it is. The solver comes with its [`leak`].
    #[inline]
    pub(super) fn respond(
        &mut self,
        system: &System,
        solver: Option<(Solver, f32)>,
        evaluator: &mut impl Evaluator,
        output: &mut [f32],
    ) -> Result<Outcome> {
        let mut outcome = Outcome::Steady;
        if let Some((solver, leak)) = solver {
            if !system.is_sequence {
                self.state.fill(0.0);
            } else if system.spikes() {
                // The last variable counts the spikes of one sample.
                let counts = self.state.len() - output.len();
                self.state[counts..].fill(0.0);
            }
            self.workspace.restart_history();
            for step in 0..if system.spikes() { solver.steps.get() } else { 1 } {
                self.step = step;
                evaluator.set_step(step);
                let dynamics = &mut SlopeEvaluator(evaluator, leak);
                // A spike lasts one step, so the step is part of a spiking model, and is never shortened.
                outcome = if system.spikes() {
                    Attempt::single_step(&solver).finish(dynamics, &mut self.state, &mut self.workspace)?
                } else {
                    solver.run(dynamics, &mut self.state, &mut self.workspace)?
                };
                if system.spikes() && outcome != Outcome::Diverged {
                    evaluator.evaluate(Wanted::Jumps, &self.state, &mut self.next)?;
                    std::mem::swap(&mut self.state, &mut self.next);
                    if let Some(history) = &mut self.workspace.history {
                        history.amend(&self.state);
                    }
                }
                if let Some(at) = self.state.chunks(output.len()).position(|values| !all_finite(values)) {
                    let fix =
                        "lower `solver.step` or a learning rate, or guard a division, root or logarithm";
                    return Err(undefined(&system.states[at].name, fix));
                }
            }
        }
        evaluator.evaluate(Wanted::Output, &self.state, output)?;
        let fix = "lower a learning rate, scale the input down, or guard a division, root or logarithm";
        if all_finite(output) { Ok(outcome) } else { Err(undefined("output", fix)) }
    }
}

/// The caller knows the sample.
pub(super) fn undefined(name: &str, fix: &'static str) -> Error {
    Error::VariableDiverged { variable: name.into(), sample: 0, fix }
}

/// Refuses an infinite sum through the weights `name`, which a bounded function would hide.
pub(super) fn check_sum(name: &str, values: &[f32]) -> Result<()> {
    let fix =
        "lower a learning rate, scale the input down, or guard a division, root or logarithm in a `rate`";
    if all_finite(values) { Ok(()) } else { Err(undefined(&format!("sum({name})"), fix)) }
}

/// The rate of decay that `solver` integrates exactly, if it suits the system.
pub(super) fn leak(system: &System, constants: &Constants, solver: &Solver) -> Result<f32> {
    let refuse = |problem: &str| Err(Error::Other(problem.into()));
    if system.spikes() && solver.tolerance.is_some() {
        return refuse("spiking units run for `solver.steps` steps: set `solver.tolerance` to none");
    }
    let settling = &system.states[..system.states.len() - 2 * usize::from(system.spikes())];
    // A term that is not linear in the variable is no part of its leak.
    let mut leaks = settling.iter().enumerate().filter_map(|(at, state)| {
        let is_own = |form: &Form| matches!(form, Form::State(own) if *own == at);
        Some(-constants.coefficient(&state.slope, &is_own, Some(0.0))?)
    });
    match (solver.method, leaks.next()) {
        (Method::ExponentialEuler, Some(first)) if first > 0.0 && leaks.all(|other| other == first) => {
            Ok(first)
        }
        (Method::ExponentialEuler, _) => refuse(
            "exponential_euler needs a term such as `- v / tau` in each `settle` equation, with one fixed `tau`: add it, or take euler",
        ),
        _ => Ok(0.0),
    }
}
