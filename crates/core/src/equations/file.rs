//! The tables of a file of equations.

use toml::de::DeTable;

use super::fault::{Checked, Span, fault, unknown};
use super::operations::Binary;
use super::resolve::{Meaning, Names, Place, number};
use super::syntax::{Parser, Statement, Token};
use super::system::{Form, Norm, Projection, Route, Senders, Shape, StateVariable, System, Term, Variable};
use super::tables::{Table, Value};
use crate::checks::check_format;
use crate::integrate::{Method, Solver};
use crate::{Count, InputMean, InputNeeds, InputScale, Positive, Result};

/// The version of the file that this release reads.
const FORMAT: u64 = 1;
const MOST_BYTES: usize = 64 << 10;

const LAYER: Place = Place::Response(Shape::Units);

pub(crate) fn read(text: &str) -> Result<System> {
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    system(&text).map_err(|fault| fault.shown_in(&text))
}

fn system(text: &str) -> Checked<System> {
    if text.len() > MOST_BYTES {
        return fault(&(0..0), format!("a file of equations may have {} KiB: shorten it", MOST_BYTES >> 10));
    }
    let parsed = DeTable::parse(text).or_else(|error| {
        fault(&error.span().unwrap_or_default(), format!("this is not TOML: {}", error.message()))
    })?;
    let file = Table::new(parsed.get_ref(), 0..0, text)?;
    file.read("format", |format| {
        check_format(Some(format.count()?.get() as u64), FORMAT)
            .or_else(|error| fault(&format.span(), error.to_string()))
    })?;
    let file = file.only(&[
        "format",
        "summary",
        "reference",
        "needs",
        "parameters",
        "layer",
        "input",
        "weights",
        "solver",
    ])?;
    let layer = file
        .table("layer")?
        .only(&["units", "start", "settle", "spike", "reset", "rate", "output", "learn"])?;
    let input = file.table("input")?.only(&["start", "rate", "learn"])?;

    let mut names = Names::default();
    let mut parameters = Vec::new();
    let mut starts = Vec::new();
    let mut weights = Vec::new();
    for (name, value) in file.table("parameters")?.entries {
        names.define(&name, Meaning::Parameter(parameters.len()))?;
        parameters.push((name.text.to_owned(), value.number()?));
    }
    for (table, shape) in [(&layer, Shape::Units), (&input, Shape::Inputs)] {
        for (name, start) in table.table("start")?.entries {
            names.define(&name, Meaning::Variable(starts.len(), shape))?;
            starts.push((name.text, shape, start));
        }
    }
    for (name, table) in file.table("weights")?.entries {
        let table = table
            .table()
            .or_else(|_| fault(&name.span, "weights need a name: begin them with [weights.w]"))?;
        let table = table.only(&[
            "from",
            "to",
            "senders",
            "start",
            "start_length",
            "learn",
            "min",
            "max",
            "normalise",
        ])?;
        let route = route(&table)?;
        names.define(&name, Meaning::Weights(weights.len(), route))?;
        weights.push((name.text, route, table));
    }
    if weights.iter().all(|(_, route, _)| *route != Route::Forward) {
        let span = weights.first().map_or(0..0, |(.., table)| table.span.clone());
        return fault(&span, "the layer needs weights from the input: add [weights.w] with from = \"input\"");
    }
    let states = states(&layer, &mut names)?;
    let [input_rate, rate, output] = responses(&input, &layer, &states, &names)?;

    let mut variables = Vec::new();
    for (name, shape, start) in starts {
        variables.push(Variable {
            name: name.into(),
            shape,
            start: names.start(&start.expression()?)?,
            rule: None,
        });
    }
    add_rules(&layer, Shape::Units, &names, &mut variables)?;
    add_rules(&input, Shape::Inputs, &names, &mut variables)?;
    let projections = weights
        .iter()
        .enumerate()
        .map(|(at, (name, route, table))| projection(name, at, *route, table, &names));
    Ok(System {
        text: text.into(),
        summary: file.read("summary", Value::text)?.unwrap_or("").into(),
        reference: file.read("reference", Value::text)?.unwrap_or("").into(),
        needs: needs(&file)?,
        units: layer.read("units", Value::count)?.unwrap_or(Count::preset(16)),
        projections: projections.collect::<Checked<_>>()?,
        solver: solver(&file, &states)?,
        remarks: names.remarks(),
        parameters,
        states,
        variables,
        input_rate,
        rate,
        output,
    })
}

/// What the file's key `needs` asks of the input.
fn needs(file: &Table) -> Checked<InputNeeds> {
    type Demand = fn(InputNeeds) -> InputNeeds;
    let centred: Demand = |needs| needs.with_mean(InputMean::Zero);
    let words: [(&str, Demand); 7] = [
        ("centred", centred),
        ("centered", centred),
        ("white", |needs| {
            needs.with_mean(InputMean::Zero).with_scale(InputScale::UnitVariance).with_white(true)
        }),
        ("non-negative", |needs| needs.with_non_negative(true)),
        ("unit-variance", |needs| needs.with_scale(InputScale::UnitVariance)),
        ("moderate-length", |needs| needs.with_scale(InputScale::Length)),
        ("moderate-mean", |needs| {
            if needs.mean == InputMean::Zero { needs } else { needs.with_mean(InputMean::Moderate) }
        }),
    ];
    let mut needs = InputNeeds::default();
    for word in file.items("needs")? {
        let next = word.choice(&words)?(needs);
        if needs.scale != InputScale::Any && next.scale != needs.scale {
            return fault(
                &word.span(),
                "the input can have only one scale: keep this word or the earlier one",
            );
        }
        needs = next;
    }
    Ok(needs)
}

fn route(table: &Table) -> Checked<Route> {
    let is_layer = |key| table.read(key, |end| end.choice(&[("input", false), ("layer", true)]));
    let choices = [("others", Senders::Others), ("earlier", Senders::Earlier), ("all", Senders::All)];
    match (is_layer("from")?, is_layer("to")?.unwrap_or(true), table.get("senders")) {
        (Some(true), true, senders) => {
            Ok(Route::Lateral(senders.map_or(Ok(Senders::Others), |senders| senders.choice(&choices))?))
        }
        (Some(_), _, Some(senders)) => fault(&senders.span(), "`senders` is for weights within the layer"),
        (Some(true), false, _) => Ok(Route::Feedback),
        (Some(false), true, _) => Ok(Route::Forward),
        (Some(false), false, _) => fault(&table.span, "weights to the input must have from = \"layer\""),
        (None, ..) => {
            fault(&table.span, "say where these weights come from: from = \"input\" or from = \"layer\"")
        }
    }
}

fn projection(name: &str, at: usize, route: Route, table: &Table, names: &Names) -> Checked<Projection> {
    let fixed = |key| table.read(key, |value| names.fixed(&value.expression()?));
    let Some(start) = table.get("start") else {
        return fault(&table.span, "these weights need a start, such as start = \"normal(0, 0.1)\"");
    };
    let rule = match &table.each("learn", Parser::assignment)?[..] {
        [] => None,
        [Statement { target, value }] if target.text == name => {
            Some(names.equation(value, Place::Synapse(at, route))?)
        }
        [Statement { target, .. }] => {
            return fault(&target.span, format!("this rule belongs to `{name}`: begin it with `{name} +=`"));
        }
        [_, second, ..] => return fault(&second.target.span, "weights have one rule: join the two in a sum"),
    };
    let norms = [
        ("length", Some(Norm::Length)),
        ("sum", Some(Norm::Sum)),
        ("true", Some(Norm::Length)),
        ("false", None),
    ];
    Ok(Projection {
        name: name.into(),
        route,
        start: names.start(&start.expression()?)?,
        start_length: fixed("start_length")?,
        bounds: [fixed("min")?, fixed("max")?],
        norm: table.read("normalise", |norm| norm.choice(&norms))?.flatten(),
        rule,
    })
}

/// Returns the variables of `shape` the rules that `table` has for them.
fn add_rules(table: &Table, shape: Shape, names: &Names, variables: &mut [Variable]) -> Checked<()> {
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
        if rule.replace(names.equation(&value, Place::Learning(shape))?).is_some() {
            return fault(&span, format!("`{name}` has two rules: join them in a sum"));
        }
    }
    Ok(())
}

fn of_units(form: Form) -> Term {
    Term { shape: Shape::Units, form }
}

fn states(layer: &Table, names: &mut Names) -> Checked<Vec<StateVariable>> {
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
fn responses(input: &Table, layer: &Table, states: &[StateVariable], names: &Names) -> Checked<[Term; 3]> {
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
        with_sums(input, "rate", Place::Response(Shape::Inputs))?.unwrap_or(sample),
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

fn solver(file: &Table, states: &[StateVariable]) -> Checked<Option<Solver>> {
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
