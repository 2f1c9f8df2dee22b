//! Changing a model from outside.

use std::collections::BTreeMap;
use std::fmt;

use antihebb_core::models::AnyParams;
use antihebb_core::{
    Annotations, Convergence, Error as ModelError, LESIONED, Learner, Model, State, Trainee,
};
use ndarray::{ArrayView2, ArrayViewD, s};
use serde_json::Value;

use super::Trained;
use crate::overrides::leaves;
use crate::{Action, Error, Intervention, Result};

impl Trained {
    /// Keeps what was learned, and continues with other `params` of the same model.
    ///
    /// # Errors
    /// If the learned arrays do not suit them, as after a change of `units`. The model is then as it was.
    pub fn set_params(&mut self, params: AnyParams) -> Result<()> {
        let changes = differences(&self.params, &params);
        if changes.is_empty() {
            return Ok(());
        }
        let state = self.model.state();
        let misfit = |cause: &dyn fmt::Display| {
            Error::Setting(format!(
                "what the model has learned does not suit its new parameters ({cause}): fit it anew"
            ))
        };
        let model = params.restore(&state).map_err(|error| misfit(&error))?;
        if !model.state().arrays().map(|(name, _)| name).eq(state.arrays().map(|(name, _)| name)) {
            return Err(misfit(&"they have other arrays"));
        }
        if changes.contains_key("units") {
            return Err(misfit(&"they have another number of units"));
        }
        self.model = model;
        self.params = params;
        self.note(Action::SetParameters { changes });
        Ok(())
    }

    /// Replaces some of the learned arrays, under their names in the model file. One number fills its whole array.
    ///
    /// # Errors
    /// If a name is unknown, or an array has another shape or values that the model cannot hold. It is then as it was.
    pub fn set_weights(&mut self, arrays: &[(String, ArrayViewD<f32>)]) -> Result<()> {
        let mut state = self.model.state();
        for (name, array) in arrays {
            let shape = find(&state, name)?.shape().to_vec();
            let Some(whole) =
                array.broadcast(&shape[..]).filter(|_| array.ndim() == 0 || array.shape() == shape)
            else {
                return Err(Error::Setting(format!("`{name}` has shape {shape:?}, not {:?}", array.shape())));
            };
            state = state.with(name, whole);
        }
        self.model = self.params.restore(&state).map_err(|error| match error {
            ModelError::State { name, problem } => Error::Setting(format!("`{name}` {problem}")),
            other => other.into(),
        })?;
        let filling = |array: &ArrayViewD<f32>| {
            array.first().copied().filter(|first| array.iter().all(|value| value == first))
        };
        if !arrays.is_empty() {
            self.note(Action::SetWeights {
                arrays: arrays.iter().map(|(name, array)| (name.clone(), filling(array))).collect(),
            });
        }
        Ok(())
    }

    /// Keeps the arrays with these `names` as they are in all later learning, and lets all others learn.
    ///
    /// # Errors
    /// If a name is unknown, or the model is a batch method.
    pub fn freeze(&mut self, names: &[String]) -> Result<()> {
        let names = sorted(names);
        if names == self.record.frozen {
            return Ok(());
        }
        let state = self.model.state();
        names.iter().try_for_each(|name| find(&state, name).map(drop))?;
        if !self.params.is_online() {
            let name = self.params.name();
            return Err(Error::Setting(format!(
                "{name} learns from a whole batch at once, so nothing can be frozen"
            )));
        }
        self.record.frozen.clone_from(&names);
        self.note(Action::Froze { arrays: names });
        Ok(())
    }

    /// The names of the arrays that are [frozen](Self::freeze).
    pub fn frozen(&self) -> &[String] {
        &self.record.frozen
    }

    /// Takes these `units` of the layer out of it, from 0. They neither respond, nor act on the others, nor learn. Their
    /// columns of a code stay, and are 0.
    ///
    /// # Errors
    /// If there is no such unit, none would be left, or the model cannot be lesioned. It is then as it was.
    pub fn lesion(&mut self, units: &[usize]) -> Result<()> {
        let units = sorted(units);
        let Some(&last) = units.last() else { return Ok(()) };
        let state = self.model.state();
        let mut flags = state
            .get(LESIONED)
            .map_or_else(|| vec![0.0; self.layer_size()], |flags| flags.iter().copied().collect());
        if last >= flags.len() {
            return Err(Error::Setting(format!(
                "there is no unit {last}: give numbers from 0 to {}",
                flags.len() - 1
            )));
        }
        units.iter().for_each(|&unit| flags[unit] = 1.0);
        self.model = self.params.restore(&state.with(LESIONED, &flags))?;
        self.note(Action::Lesioned { units });
        Ok(())
    }

    /// The units of the layer that are lesioned.
    pub fn lesioned(&self) -> Vec<usize> {
        let state = self.model.state();
        let flags = state.get(LESIONED);
        flags.iter().flatten().zip(0..).filter(|(flag, _)| **flag != 0.0).map(|(_, unit)| unit).collect()
    }

    /// The units of the group with this `name`, such as the `I` of a file of equations.
    pub fn population(&self, name: &str) -> Result<Vec<usize>> {
        let all = self.model.populations();
        match all.iter().find(|(own, _)| own == name) {
            Some((_, units)) if units.is_empty() => {
                Err(Error::Setting(format!("no unit is in the group {name:?}")))
            }
            Some((_, units)) => Ok(units.clone()),
            None if all.is_empty() => Err(Error::Setting(format!(
                "the model has no group of units, such as {name:?}: give their numbers"
            ))),
            None => Err(ModelError::unknown(
                "group of units",
                name,
                &Vec::from_iter(all.iter().map(|(own, _)| own.as_str())),
            )
            .into()),
        }
    }

    /// The units of the layer, with any that are not in the code.
    pub fn layer_size(&self) -> usize {
        if self.params.is_online() { self.params.units() } else { self.model.units() }
    }

    pub(crate) fn note(&mut self, action: Action) {
        self.record.history.push(Intervention { at_sample: self.samples_seen(), action });
    }

    /// Learns from prepared `inputs`, and leaves the frozen arrays as they are.
    pub(super) fn learn_unfrozen(
        &mut self,
        inputs: ArrayView2<f32>,
        annotations: &Annotations,
    ) -> antihebb_core::Result<Convergence> {
        let frozen = self.record.frozen.clone();
        if self.online()?.freeze(&frozen) || frozen.is_empty() {
            return self.online()?.learn_annotated(inputs, annotations);
        }
        let batch = self.params.facts().batch as u64;
        let model = self.online()?;
        let before = model.state();
        let mut convergence = Convergence::default();
        let mut first = 0;
        while first < inputs.nrows() {
            let end = inputs.nrows().min(first + (batch - model.samples_seen() % batch) as usize);
            let learned =
                model.learn_annotated(inputs.slice(s![first..end, ..]), &annotations.rows(first..end));
            convergence += learned.map_err(|error| error.in_rows(|row| first + row))?;
            let kept = frozen.iter().filter_map(|name| Some((name, before.get(name)?)));
            model.set_state(&kept.fold(model.state(), |state, (name, array)| state.with(name, array)))?;
            first = end;
        }
        Ok(convergence)
    }
}

fn find<'a>(state: &'a State, name: &str) -> Result<ArrayViewD<'a, f32>> {
    let names = || Vec::from_iter(state.arrays().map(|(name, _)| name));
    state.get(name).ok_or_else(|| ModelError::unknown("array", name, &names()).into())
}

/// `items` in order, each once.
pub(crate) fn sorted<T: Clone + Ord>(items: &[T]) -> Vec<T> {
    let mut items = items.to_vec();
    items.sort();
    items.dedup();
    items
}

/// The value in `old` and that in `new` of each parameter in which they differ.
fn differences(old: &AnyParams, new: &AnyParams) -> BTreeMap<String, [Value; 2]> {
    let mut values = BTreeMap::<_, [Value; 2]>::new();
    for (side, params) in [old, new].into_iter().enumerate() {
        values.entry("model".into()).or_default()[side] = params.name().into();
        for (key, value) in leaves("", &params.in_full()) {
            values.entry(key).or_default()[side] = value.clone();
        }
    }
    values.retain(|_, [old, new]| old != new);
    values
}
