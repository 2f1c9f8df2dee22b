//! The tables `layer`, `input` and `solver`: the variables, and the response to a sample.

use super::fault::{Checked, Span, fault, unknown};
use super::names::{Meaning, Names, Owner, Phase, Place};
use super::operations::Binary;
use super::syntax::{Parser, Statement, Token};
use super::system::{Form, Shape, StateVariable, Term, Variable};
use super::tables::{Table, Value};
use super::terms::number;
use crate::integrate::{Method, Solver};
use crate::{Count, Positive};

const LAYER: Place = Place::new(Owner::Units, Phase::Response);

/// Resolves the start of each variable of these `tables`, in order. Their rules are added later.
pub(super) fn variables(tables: [(&Table, Owner); 2], names: &mut Names) -> Checked<Vec<Variable>> {
    let mut variables = Vec::new();
    for (table, owner) in tables {
        let rules = table.each("learn", Parser::assignment)?;
        for (name, start) in table.table("start")?.entries {
            let start = names.start(&start.expression()?, owner)?;
            if rules.iter().all(|rule| rule.target.text != name.text) {
                names.constant_variables.push(variables.len());
            }
            variables.push(Variable {
                name: name.text.into(),
                shape: owner.shape(),
                start,
                rule: None,
                is_state: false,
            });
        }
    }
    Ok(variables)
}

/// Gives the variables of the `owner` the rules that `table` has for them.
pub(super) fn add_rules(
    table: &Table,
    owner: Owner,
    names: &Names,
    variables: &mut [Variable],
) -> Checked<()> {
    let shape = owner.shape();
    for Statement { target: Token { text: name, span }, value } in table.each("learn", Parser::assignment)? {
        let rule = match names.meaning(name) {
            Some(Meaning::Variable(at, own)) if own == shape => &mut variables[at].rule,
            Some(Meaning::Weights(..)) => {
                return fault(&span, format!("the rule of `{name}` belongs in [weights.{name}]"));
            }
            Some(_) => {
                return fault(
                    &span,
                    format!("`{name}` cannot learn here: only what this table's `start` names can"),
                );
            }
            None => {
                return match &names
                    .those(|meaning| matches!(meaning, Meaning::Variable(_, own) if own == shape))[..]
                {
                    [] => fault(
                        &span,
                        format!("`{name}` needs a start: add start = {{ {name} = 0 }} to this table"),
                    ),
                    known => unknown(&span, "`start` for", name, known),
                };
            }
        };
        if rule.replace(names.equation(&value, Place::new(owner, Phase::Learning))?).is_some() {
            return fault(&span, format!("`{name}` has two rules: join them in a sum"));
        }
    }
    Ok(())
}

fn of_units(form: Form) -> Term {
    Term { shape: Shape::Units, form }
}

/// The variables that move while the layer settles, and any that count its spikes.
pub(super) fn states(layer: &Table, names: &mut Names) -> Checked<Vec<StateVariable>> {
    let slopes = layer.each("settle", Parser::differential)?;
    let resets = layer.each("reset", Parser::assignment)?;
    let spike = layer.read("spike", Value::expression)?;
    let counters = spike
        .iter()
        .flat_map(|spike| ["spike", "spikes"].map(|text| Token { text, span: spike.span.clone() }));
    for (at, name) in slopes.iter().map(|slope| slope.target.clone()).chain(counters).enumerate() {
        names.define(&name, Meaning::State(at))?;
    }
    let state = |Statement { target, value }: &Statement| {
        Ok(StateVariable { name: target.text.into(), slope: names.equation(value, LAYER)?, jump: None })
    };
    let mut states = slopes.iter().map(state).collect::<Checked<Vec<_>>>()?;
    let condition = match (spike, resets.first()) {
        (Some(spike), _) if states.is_empty() => {
            return fault(&spike.span, "spikes need a `settle` equation");
        }
        (Some(spike), _) => names.equation(&spike, LAYER)?,
        (None, Some(reset)) => {
            return fault(&reset.target.span, "say when to reset, such as spike = \"v >= 1\"");
        }
        (None, None) => return Ok(states),
    };
    let fires = of_units(Form::Binary(Binary::Unequal, [condition, number(0.0)].into()));
    for Statement { target, value } in &resets {
        let Some(at) = states.iter().position(|state| state.name == target.text) else {
            let known = Vec::from_iter(slopes.iter().map(|slope| slope.target.text));
            return unknown(&target.span, "`settle` equation for", target.text, &known);
        };
        let parts = [fires.clone(), names.equation(value, LAYER)?, of_units(Form::State(at))];
        if states[at].jump.replace(of_units(Form::Choice(parts.into()))).is_some() {
            return fault(&target.span, format!("`{}` has two resets: keep one", target.text));
        }
    }
    for (at, state) in states.iter_mut().enumerate() {
        state.jump.get_or_insert(of_units(Form::State(at)));
    }
    let count =
        of_units(Form::Binary(Binary::Add, [of_units(Form::State(states.len() + 1)), fires.clone()].into()));
    let counter = |(name, jump): (&str, Term)| StateVariable {
        name: name.into(),
        slope: number(0.0),
        jump: Some(jump),
    };
    states.extend([("spike", fires), ("spikes", count)].map(counter));
    Ok(states)
}

/// The input's rate, the layer's rate and its output.
pub(super) fn responses(
    input: &Table,
    layer: &Table,
    states: &[StateVariable],
    names: &Names,
) -> Checked<[Term; 3]> {
    let with_sums = |table: &Table, key, place| -> Checked<Option<(Term, Vec<_>)>> {
        names.sums.take();
        table.read(key, |value| Ok((names.equation(&value.expression()?, place)?, names.sums.take())))
    };
    let state = |at| Some((of_units(Form::State(at)), Vec::new()));
    let mut rate = with_sums(layer, "rate", LAYER)?;
    let mut output = with_sums(layer, "output", LAYER)?;
    if layer.get("spike").is_some() {
        rate = rate.or(state(states.len() - 2));
        output = output.or(state(states.len() - 1));
    }
    let Some(output) = output.or(rate.clone()).or(state(0).filter(|_| !states.is_empty())) else {
        return fault(
            &layer.span,
            "the layer needs its code: add [layer] with output = \"sum(w)\", for weights `w`",
        );
    };
    let sample = (Term { shape: Shape::Inputs, form: Form::Sample }, Vec::new());
    let (rate, input_rate) = (
        rate.unwrap_or(output.clone()),
        with_sums(input, "rate", Place::new(Owner::Inputs, Phase::Response))?.unwrap_or(sample),
    );
    let find =
        |sums: &[(bool, Span)], of_layer| sums.iter().find(|sum| sum.0 == of_layer).map(|sum| sum.1.clone());
    let through_both = find(&input_rate.1, true).and(find(&rate.1, false));
    match find(&rate.1, true).or(find(&input_rate.1, false)).or(through_both) {
        Some(span) => fault(
            &span,
            "this sum needs the very value that it is part of: let the layer settle, as in settle = \"dv/dt = ... - v\" with rate = \"v\"",
        ),
        None => Ok([input_rate.0, rate.0, output.0]),
    }
}

pub(super) fn solver(file: &Table, states: &[StateVariable]) -> Checked<Option<Solver>> {
    let table = file.table("solver")?.only(&["method", "step", "steps", "tolerance", "fixed_step"])?;
    if states.is_empty() {
        return file.read("solver", |_| fault(&table.span, "a solver needs a `settle` equation in [layer]"));
    }
    let positive = |value: Value| {
        Positive::new(value.number()? as f32).or_else(|error| fault(&value.span(), error.to_string()))
    };
    let methods =
        [("euler", Method::Euler), ("exponential_euler", Method::ExponentialEuler), ("rk4", Method::Rk4)];
    let (steps, tolerance) =
        if states[0].jump.is_some() { (50, None) } else { (2000, Some(Positive::preset(1e-3))) };
    let given = |value: Value| {
        if value.text().is_ok() { value.choice(&[("none", None)]) } else { positive(value).map(Some) }
    };
    Ok(Some(Solver {
        method: table.read("method", |method| method.choice(&methods))?.unwrap_or(Method::Euler),
        step: table.read("step", positive)?.unwrap_or(Positive::preset(0.1)),
        steps: table.read("steps", Value::count)?.unwrap_or(Count::preset(steps)),
        tolerance: table.read("tolerance", given)?.unwrap_or(tolerance),
        fixed_step: table
            .read("fixed_step", |flag| flag.choice(&[("true", true), ("false", false)]))?
            .unwrap_or(false),
    }))
}
