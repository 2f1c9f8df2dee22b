//! The weights and variables of a network, and their stored form.

use super::limits::Limits;
use super::start::Starts;
use super::system::{Moment, Sample, System};
use crate::{Error, Result, State, Weights};

/// The rules that are applied at one time.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rules {
    All,
    /// Those of state, which follow each sample even where the others wait for a batch.
    OfState,
    /// All but those of state.
    OfLearning,
}

impl Rules {
    fn include(self, is_state: bool) -> bool {
        self == Self::All || is_state == (self == Self::OfState)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Learned {
    /// Lateral ones have a row for each sender, so that a silent one is skipped. Others have one for each unit.
    pub(super) weights: Vec<Weights>,
    pub(super) limits: Vec<Limits>,
    pub(super) variables: Vec<Vec<f32>>,
    /// The start of each variable, to which state returns.
    first_variables: Vec<Vec<f32>>,
    /// The start of those weights that are state.
    first_weights: Vec<Option<Weights>>,
    frozen_variables: Vec<bool>,
    frozen_weights: Vec<bool>,
}

impl Learned {
    /// Creates the values of a network that has seen no sample, or else those that are `stored`.
    pub(super) fn new(starts: Starts, stored: Option<&State>) -> Result<Self> {
        let system = starts.system;
        let first_variables = starts.variables()?;
        let mut variables = first_variables.clone();
        if let Some(state) = stored {
            for (variable, values) in system.variables.iter().zip(&mut variables) {
                state.read_vector(&variable.name, values)?;
            }
        }
        let mut learned = Self {
            weights: Vec::new(),
            limits: Vec::new(),
            variables,
            first_variables,
            first_weights: Vec::new(),
            frozen_variables: vec![false; system.variables.len()],
            frozen_weights: vec![false; system.projections.len()],
        };
        for projection in &system.projections {
            let limits = starts.limits(projection, &learned.variables)?;
            let mut weights = starts.weights(projection, &limits, &learned.variables)?;
            learned.first_weights.push(projection.is_state.then(|| weights.clone()));
            if let Some(state) = stored {
                state.read_weights(&projection.name, &mut weights)?;
                if projection.route.is_lateral() {
                    weights = Weights::from_view(weights.view().t())?;
                }
                // Weights that were set by hand make no new synapses.
                limits.apply_with(&mut weights, Limits::UNBOUNDED, None);
            }
            learned.weights.push(weights);
            learned.limits.push(limits);
        }
        Ok(learned)
    }

    /// Adds every array to `state`.
    pub(super) fn save(&self, system: &System, mut state: State) -> State {
        for (projection, weights) in system.projections.iter().zip(&self.weights) {
            let view = weights.view();
            state = state
                .with(&projection.name, if projection.route.is_lateral() { view.t() } else { view.view() });
        }
        for (variable, values) in system.variables.iter().zip(&self.variables) {
            state = state.with(&variable.name, values);
        }
        state
    }

    /// What the equations read for this `sample`.
    #[inline(always)]
    pub(super) fn moment<'a>(&'a self, sample: Sample<'a>) -> Moment<'a> {
        Moment { weights: &self.weights, variables: &self.variables, sample }
    }

    /// Stops the rules of the arrays with these `names`, and resumes all others.
    pub(super) fn freeze(&mut self, system: &System, names: &[String]) {
        self.frozen_variables = system.variables.iter().map(|own| names.contains(&own.name)).collect();
        self.frozen_weights = system.projections.iter().map(|own| names.contains(&own.name)).collect();
    }

    /// Whether these `rules` change the variable `at`.
    #[inline(always)]
    pub(super) fn changes_variable(&self, system: &System, at: usize, rules: Rules) -> bool {
        !self.frozen_variables[at] && rules.include(system.variables[at].is_state)
    }

    /// Whether these `rules` change the weights `at`.
    #[inline(always)]
    pub(super) fn changes_weights(&self, system: &System, at: usize, rules: Rules) -> bool {
        !self.frozen_weights[at] && rules.include(system.projections[at].is_state)
    }

    /// Returns all state to its start, for a new sequence.
    pub(super) fn restart(&mut self, system: &System) {
        for at in 0..self.variables.len() {
            if self.changes_variable(system, at, Rules::OfState) {
                self.variables[at].copy_from_slice(&self.first_variables[at]);
            }
        }
        for at in 0..self.weights.len() {
            if let Some(first) = self.first_weights[at].as_ref().filter(|_| !self.frozen_weights[at]) {
                self.weights[at].padded_mut().copy_from_slice(first.padded());
            }
        }
    }

    /// Returns the state in a copy of the `variables` to its start.
    pub(super) fn restart_copy(&self, system: &System, variables: &mut [Vec<f32>]) {
        for at in (0..variables.len()).filter(|&at| system.variables[at].is_state) {
            variables[at].copy_from_slice(&self.first_variables[at]);
        }
    }
}

/// The error for a rule that gave `name` no finite value. The caller knows the sample.
pub(super) fn diverged(name: &str) -> Error {
    let fix = "lower its rate, scale the input down, or guard a division, root or logarithm in its rule";
    Error::VariableDiverged { variable: name.into(), sample: 0, fix }
}
