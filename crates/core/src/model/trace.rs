//! The course of a variable while a model responds to one sample.

use ndarray::{Array2, ArrayView2};

use crate::{Error, Result};

/// The name under which every model traces its code.
pub const OUTPUT: &str = "output";

/// The values of one variable after each step of a response. A response that takes no time has one step.
#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    /// The variable's name.
    pub name: String,
    /// `steps x units`, or `steps x inputs`.
    pub values: Array2<f32>,
    /// Whether there is a column for each unit of the layer.
    pub is_of_units: bool,
}

impl Trace {
    /// The trace of a variable of the units, from its `values` as `steps x units`.
    pub fn of_units(name: &str, values: Array2<f32>) -> Self {
        Self { name: name.into(), values, is_of_units: true }
    }

    /// The trace of a variable of the inputs, from its `values` as `steps x inputs`.
    pub fn of_inputs(name: &str, values: Array2<f32>) -> Self {
        Self { name: name.into(), values, is_of_units: false }
    }
}

/// Picks from `all` the traces that have these `names`, in that order.
pub(crate) fn select(all: &[Trace], names: &[String]) -> Result<Vec<Trace>> {
    let known = Vec::from_iter(all.iter().map(|trace| trace.name.as_str()));
    let find = |name: &String| all.iter().find(|trace| trace.name == *name).cloned();
    names.iter().map(|name| find(name).ok_or_else(|| Error::unknown("variable", name, &known))).collect()
}

/// Traces the output of a model that has `descend` replace the `drives` of one sample by its code, step by step.
pub(crate) fn trace_descent<T>(
    mut drives: Array2<f32>,
    descend: impl FnOnce(&mut [f32], Option<&mut History>) -> T,
) -> Result<Vec<Trace>> {
    let code = drives.as_slice_mut().expect("one row");
    let mut history = History::default();
    descend(code, Some(&mut history));
    Ok(vec![Trace::of_units(OUTPUT, history.steps(code)?)])
}

/// The state of a layer after each step so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct History(Vec<f32>);

impl History {
    /// The most values that are kept, which take 1 GiB.
    const MOST: usize = 1 << 28;

    /// Adds the `state` after one more step.
    #[cold]
    pub(crate) fn push(&mut self, state: &[f32]) {
        if self.0.len() <= Self::MOST {
            self.0.extend_from_slice(state);
        }
    }

    /// Replaces the state after the last step.
    pub(crate) fn amend(&mut self, state: &[f32]) {
        self.0.truncate(self.0.len().saturating_sub(state.len()));
        self.0.extend_from_slice(state);
    }

    /// Forgets every step.
    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    /// Returns `steps x values`. If no step was taken, the `last` state is the only row.
    pub(crate) fn steps(&self, last: &[f32]) -> Result<Array2<f32>> {
        if self.0.len() > Self::MOST {
            return Err(Error::Degenerate("the trace of one sample would take over 1 GiB: take fewer steps"));
        }
        let values = if self.0.is_empty() { last } else { &self.0 };
        let steps = values.len().checked_div(last.len()).unwrap_or(1);
        Ok(ArrayView2::from_shape((steps, last.len()), values).expect("whole states").to_owned())
    }
}
