//! The values of a system that can be followed through a response.

use ndarray::Array2;

use super::circuit::Circuit;
use super::settle::Settling;
use super::system::{Form, Moment, Route, Shape, System, Term};
use crate::checks::check_memory;
use crate::{Error, OUTPUT, Result, Trace};

/// Terms of the units or of the inputs, each under its name.
pub(super) struct Traceable(Vec<(String, Term)>);

impl Traceable {
    /// Every value of `system` that has a name, and the sum through each table of weights.
    pub(super) fn of(system: &System) -> Self {
        let mut all = vec![(OUTPUT.to_owned(), system.output.clone())];
        for (at, state) in system.states.iter().enumerate() {
            all.push((state.name.clone(), Term { shape: Shape::Units, form: Form::State(at) }));
        }
        for (at, variable) in system.variables.iter().enumerate() {
            all.push((variable.name.clone(), Term { shape: variable.shape, form: Form::Variable(at) }));
        }
        all.extend(system.definitions.iter().cloned());
        for (at, weights) in system.projections.iter().enumerate().filter(|(at, _)| system.transmits(*at)) {
            let term = match weights.route {
                Route::Feedback => Term { shape: Shape::Inputs, form: Form::Back(at) },
                _ => Term { shape: Shape::Units, form: Form::Sum(at) },
            };
            all.push((format!("sum({})", weights.name), term));
        }
        // A file's own name hides the built-in one.
        if all[1..].iter().any(|(name, _)| name == OUTPUT) {
            all.remove(0);
        }
        Self(all)
    }

    pub(super) fn names(&self) -> Vec<String> {
        self.0.iter().map(|(name, _)| name.clone()).collect()
    }

    /// Those with these `names`, for a sample that `has_label` or has none.
    pub(super) fn select(&self, names: &[String], has_label: bool) -> Result<Self> {
        let known = Vec::from_iter(self.0.iter().map(|(name, _)| name.as_str()));
        let find = |name: &String| match self.0.iter().find(|(own, _)| own == name) {
            Some((_, term)) if !has_label && term.contains(&|form| matches!(form, Form::Label)) => {
                Err(Error::Other(format!(
                    "`{name}` reads `label`, and these samples have none: record it in training"
                )))
            }
            Some(found) => Ok(found.clone()),
            None => Err(Error::unknown("variable", name, &known)),
        };
        names.iter().map(find).collect::<Result<_>>().map(Self)
    }

    /// Computes each of them after every step of the response at this `moment`, which `settling` has kept.
    pub(super) fn follow(
        &self,
        circuit: &Circuit,
        moment: Moment,
        settling: &Settling,
    ) -> Result<Vec<Trace>> {
        let states = settling.workspace.steps(&settling.state)?;
        let follow_one = |(name, term): &(String, Term)| {
            let width = circuit.constants.count(term.shape);
            check_memory(states.nrows(), width)?;
            let mut values = Vec::with_capacity(states.nrows() * width);
            for (step, state) in states.rows().into_iter().enumerate() {
                let state = state.to_slice().unwrap_or_default();
                let step = if circuit.system.spikes() { step } else { 0 };
                values.extend(circuit.walker(moment).at(state, step).list(term, term.shape)?);
            }
            let values = Array2::from_shape_vec((states.nrows(), width), values).expect("whole rows");
            Ok(Trace { name: name.clone(), values, is_of_units: term.shape == Shape::Units })
        };
        self.0.iter().map(follow_one).collect()
    }
}
