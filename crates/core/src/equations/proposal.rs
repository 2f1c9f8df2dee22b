//! The rules as the plain evaluator applies them: all are computed first, and then all are written.

use ndarray::{Axis, aview1};

use super::learned::{Learned, Rules, diverged};
use super::plain::{Values, Walker};
use super::system::System;
use crate::checks::all_finite;
use crate::{Result, Weights};

/// What the rules give for one sample, before any bounds. A value that has no rule has `None`.
pub(super) struct Proposal {
    variables: Vec<Option<Values>>,
    weights: Vec<Option<Values>>,
}

impl Proposal {
    /// Computes every rule of the `system`.
    pub(super) fn of(system: &System, walker: Walker) -> Result<Self> {
        let mut proposal = Self { variables: Vec::new(), weights: Vec::new() };
        for variable in &system.variables {
            let values = variable.rule.as_ref().map(|rule| walker.list(rule, variable.shape)).transpose()?;
            proposal.variables.push(values.map(|values| aview1(&values).insert_axis(Axis(0)).to_owned()));
        }
        for weights in &system.projections {
            proposal
                .weights
                .push(weights.rule.as_ref().map(|rule| walker.matrix(rule, weights.route)).transpose()?);
        }
        Ok(proposal)
    }

    /// The mean of `all`, which are at least one.
    pub(super) fn mean(all: &[Self]) -> Self {
        let mean = |of: &dyn Fn(&Self) -> &Option<Values>| {
            let each = all.iter().map(|one| of(one).as_ref().map(|values| values.mapv(f64::from)));
            let sum = each.reduce(|sum, one| Some(sum? + one?))??;
            Some(sum.mapv(|sum| (sum / all.len() as f64) as f32))
        };
        Self {
            variables: (0..all[0].variables.len()).map(|at| mean(&|one| &one.variables[at])).collect(),
            weights: (0..all[0].weights.len()).map(|at| mean(&|one| &one.weights[at])).collect(),
        }
    }

    /// Writes what these `rules` give into `learned`, within its limits.
    pub(super) fn apply(&self, system: &System, learned: &mut Learned, rules: Rules) -> Result<()> {
        for (at, values) in self.variables.iter().enumerate() {
            let Some(values) = values.as_ref().filter(|_| learned.changes_variable(system, at, rules)) else {
                continue;
            };
            learned.variables[at] = values.iter().copied().collect();
            if !all_finite(&learned.variables[at]) {
                return Err(diverged(&system.variables[at].name));
            }
        }
        for (at, values) in self.weights.iter().enumerate() {
            let Some(values) = values.as_ref().filter(|_| learned.changes_weights(system, at, rules)) else {
                continue;
            };
            learned.weights[at] = Weights::from_view(values.view())?;
            if !learned.limits[at].apply(&mut learned.weights[at]) {
                return Err(diverged(&system.projections[at].name));
            }
        }
        Ok(())
    }
}
