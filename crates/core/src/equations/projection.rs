//! A table of weights.

use super::fault::{Checked, fault};
use super::names::{Names, Owner, Phase, Place};
use super::syntax::{Parser, Statement};
use super::system::{Norm, Projection, Route, Senders};
use super::tables::Table;

/// The keys of such a table.
pub(super) const KEYS: &[&str] = &[
    "from",
    "to",
    "senders",
    "where",
    "define",
    "start",
    "start_length",
    "learn",
    "min",
    "max",
    "normalise",
];

pub(super) fn route(table: &Table) -> Checked<Route> {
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

pub(super) fn projection(name: &str, route: Route, table: &Table, names: &Names) -> Checked<Projection> {
    let owner = Owner::Synapses(route);
    let constant = |key| table.read(key, |value| names.constant(&value.expression()?));
    let Some(start) = table.get("start") else {
        return fault(&table.span, "these weights need a start, such as start = \"normal(0, 0.1)\"");
    };
    let rule = match &table.each("learn", Parser::assignment)?[..] {
        [] => None,
        [Statement { target, value }] if target.text == name => {
            Some(names.equation(value, Place::new(owner, Phase::Learning))?)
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
        start: names.start(&start.expression()?, owner)?,
        start_length: constant("start_length")?,
        bounds: [constant("min")?, constant("max")?],
        norm: table.read("normalise", |norm| norm.choice(&norms))?.flatten(),
        mask: table.read("where", |mask| names.fixed(&mask.expression()?, owner))?,
        rule,
        is_state: false,
    })
}
