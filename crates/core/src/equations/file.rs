//! A file of equations as a whole: its keys, its names and its tables.

use toml::de::DeTable;

use super::fault::{Checked, fault, unknown};
use super::names::{Meaning, Names, Owner, Phase, Place};
use super::syntax::Parser;
use super::system::{Form, Route, Shape, System, Term};
use super::tables::{Table, Value};
use super::{layer, projection, state};
use crate::checks::check_format;
use crate::{Count, InputMean, InputNeeds, InputScale, Result};

/// The version of the file that this release reads.
const FORMAT: u64 = 1;
const MOST_BYTES: usize = 64 << 10;

const KEYS: &[&str] = &[
    "format",
    "summary",
    "reference",
    "needs",
    "order",
    "state",
    "batch",
    "samples",
    "tune",
    "parameters",
    "layer",
    "input",
    "weights",
    "solver",
];
const LAYER_KEYS: &[&str] =
    &["units", "start", "define", "settle", "spike", "reset", "rate", "output", "code", "learn"];
const INPUT_KEYS: &[&str] = &["start", "define", "rate", "learn"];

pub(crate) fn read(text: &str) -> Result<System> {
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    parse(&text).map_err(|fault| fault.shown_in(&text))
}

fn parse(text: &str) -> Checked<System> {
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
    system(&file.only(KEYS)?, text)
}

fn system(file: &Table, text: &str) -> Checked<System> {
    let layer = file.table("layer")?.only(LAYER_KEYS)?;
    let input = file.table("input")?.only(INPUT_KEYS)?;
    let owners = [(&layer, Owner::Units), (&input, Owner::Inputs)];

    let mut names = Names::default();
    let parameters = parameters(file, &mut names)?;
    let mut variable_count = 0;
    for (table, owner) in owners {
        for (name, _) in table.table("start")?.entries {
            names.define(&name, Meaning::Variable(variable_count, owner.shape()))?;
            variable_count += 1;
        }
        names.define_expressions(table.each("define", Parser::definition)?, owner)?;
    }
    let weights = weights(file, &mut names)?;

    let states = layer::states(&layer, &mut names)?;
    let [input_rate, rate, output] = layer::responses(&input, &layer, &states, &names)?;
    let mut variables = layer::variables(owners, &mut names)?;
    for (table, owner) in owners {
        layer::add_rules(table, owner, &names, &mut variables)?;
    }
    let projections =
        weights.iter().map(|(name, route, table)| projection::projection(name, *route, table, &names));
    let order = |word: Value| word.choice(&[("random", false), ("sequence", true)]);
    let mut system = System {
        text: text.into(),
        summary: file.read("summary", Value::text)?.unwrap_or("").into(),
        reference: file.read("reference", Value::text)?.unwrap_or("").into(),
        needs: needs(file)?,
        units: layer.read("units", Value::count)?.unwrap_or(Count::preset(16)),
        is_sequence: file.read("order", order)?.unwrap_or(false),
        batch: file.read("batch", Value::count)?,
        samples: file.read("samples", Value::count)?,
        tunable: tunable(file, &names)?,
        projections: projections.collect::<Checked<_>>()?,
        solver: layer::solver(file, &states)?,
        code: layer.read("code", |code| names.fixed(&code.expression()?, Owner::Units))?,
        parameters,
        states,
        variables,
        input_rate,
        rate,
        output,
        definitions: Vec::new(),
        populations: Vec::new(),
        carried: Vec::new(),
        has_noise: false,
        remarks: Vec::new(),
    };
    // Before the named expressions are resolved for their own sake, which is no use of what they name.
    system.remarks = remarks(&system, &names);
    add_definitions(&mut system, &names)?;
    system.has_noise = !names.draws.borrow().is_empty();
    state::mark(&mut system, file)?;
    Ok(system)
}

/// Defines the parameters, and returns each with its default.
fn parameters(file: &Table, names: &mut Names) -> Checked<Vec<(String, f64)>> {
    let mut parameters = Vec::new();
    for (name, value) in file.table("parameters")?.entries {
        if name.text == "batch" && file.get("batch").is_some() {
            return fault(&name.span, "`batch` is set above the tables already: rename this parameter");
        }
        names.define(&name, Meaning::Parameter(parameters.len()))?;
        parameters.push((name.text.to_owned(), value.number()?));
    }
    Ok(parameters)
}

/// Defines the weights and their named expressions, and returns the name, the route and the table of each.
fn weights<'a>(file: &Table<'a>, names: &mut Names<'a>) -> Checked<Vec<(&'a str, Route, Table<'a>)>> {
    let mut weights = Vec::new();
    for (name, table) in file.table("weights")?.entries {
        let table = table
            .table()
            .or_else(|_| fault(&name.span, "weights need a name: begin them with [weights.w]"))?;
        let table = table.only(projection::KEYS)?;
        let route = projection::route(&table)?;
        names.define(&name, Meaning::Weights(weights.len(), route))?;
        names.define_expressions(table.each("define", Parser::definition)?, Owner::Synapses(route))?;
        weights.push((name.text, route, table));
    }
    if weights.iter().all(|(_, route, _)| *route != Route::Forward) {
        let span = weights.first().map_or(0..0, |(.., table)| table.span.clone());
        return fault(&span, "the layer needs weights from the input: add [weights.w] with from = \"input\"");
    }
    Ok(weights)
}

/// Checks every named expression, and keeps those that can be traced or that stand for a group of units.
fn add_definitions(system: &mut System, names: &Names) -> Checked<()> {
    for (at, definition) in names.definitions.iter().enumerate() {
        let resolve =
            |phase| names.definition(at, &definition.name.span, Place::new(definition.owner, phase));
        let name = definition.name.text;
        let term = resolve(Phase::Learning)?;
        if matches!(definition.owner, Owner::Synapses(_)) {
            continue;
        }
        if term.shape == Shape::Units && resolve(Phase::Start).is_ok() {
            system.populations.push((name.into(), term.clone()));
        }
        system.definitions.push((name.into(), term));
    }
    for &at in names.constant_variables.iter().filter(|at| system.variables[**at].shape == Shape::Units) {
        let term = Term { shape: Shape::Units, form: Form::Variable(at) };
        system.populations.push((system.variables[at].name.clone(), term));
    }
    Ok(())
}

/// A sentence for each parameter that no equation uses, and for weights that neither a sum nor another rule does.
fn remarks(system: &System, names: &Names) -> Vec<String> {
    let mut remarks = Vec::new();
    for (at, (name, _)) in system.parameters.iter().enumerate() {
        if !names.is_used(Meaning::Parameter(at)) {
            let advice = if name == "batch" { ": for mini-batches, move it above the tables" } else { "" };
            remarks.push(format!("no equation uses the parameter `{name}`, so it has no effect{advice}"));
        }
    }
    for (at, weights) in system.projections.iter().enumerate() {
        if !names.is_used(Meaning::Weights(at, weights.route)) && system.readers(at).next().is_none() {
            remarks.push(format!("no equation has `sum({})`, so those weights have no effect", weights.name));
        }
    }
    remarks
}

/// The parameters that the key `tune` names.
fn tunable(file: &Table, names: &Names) -> Checked<Vec<String>> {
    let known = names.those(|meaning| matches!(meaning, Meaning::Parameter(_)));
    let check = |item: Value| match item.text()? {
        name if known.contains(&name) => Ok(name.to_owned()),
        name => unknown(&item.span(), "parameter", name, &known),
    };
    file.items("tune")?.into_iter().map(check).collect()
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
