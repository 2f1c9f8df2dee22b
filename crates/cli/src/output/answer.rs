//! A command's result, as JSON or as the same keys in tables.

use std::io;

use antihebb_plot::number;
use antihebb_rows::Warning;
use antihebb_training::overrides::leaves;
use serde::{Serialize, Serializer};
use serde_json::{Map, Value};

use crate::args::Globals;
use crate::console::hints::warning_text;
use crate::console::{Console, printable, printable_lines, table};

/// The longest list that is shown without `--json`.
const SHOWN: usize = 24;

/// A value for every sample, which as a [`Value`] would take many times the memory.
pub(crate) enum LongList {
    Numbers(Vec<Option<f64>>),
    /// The names of classes, and places among them.
    Labels(Vec<String>, Vec<usize>),
    /// A table of counts, such as one of a thousand classes against each other.
    Counts(Vec<Vec<usize>>),
}

/// A `value` at a JSON pointer, with the long lists that stand in for parts of it.
struct Spliced<'a>(&'a Value, String, &'a [(String, LongList)]);

impl Serialize for Spliced<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let Self(value, pointer, lists) = self;
        match (lists.iter().find(|list| list.0 == *pointer), value) {
            (Some((_, LongList::Numbers(numbers))), _) => numbers.serialize(out),
            (Some((_, LongList::Counts(counts))), _) => counts.serialize(out),
            (Some((_, LongList::Labels(names, places))), _) => {
                out.collect_seq(places.iter().map(|&place| &names[place]))
            }
            (_, Value::Object(fields)) => out.collect_map(
                fields.iter().map(|(key, field)| (key, Self(field, format!("{pointer}/{key}"), lists))),
            ),
            _ => value.serialize(out),
        }
    }
}

pub(crate) struct CommandOutput {
    fields: Map<String, Value>,
    /// Each takes the place of the field at its JSON pointer.
    pub(crate) lists: Vec<(String, LongList)>,
    pub(crate) warnings: Vec<String>,
    /// How many of them were shown already.
    shown: usize,
    /// Stands for the fields when people read.
    pub(crate) text: Option<String>,
}

impl CommandOutput {
    pub(crate) fn new(fields: Value) -> Self {
        let mut answer =
            Self { fields: Map::new(), lists: Vec::new(), warnings: Vec::new(), shown: 0, text: None };
        answer.add(fields);
        answer
    }

    /// Adds the keys of an object.
    pub(crate) fn add(&mut self, fields: Value) {
        if let Value::Object(fields) = fields {
            self.fields.extend(fields);
        }
    }

    /// Adds warnings of a library, with their hints worded as flags.
    pub(crate) fn warn(&mut self, warnings: impl IntoIterator<Item = Warning>) {
        self.warnings.extend(warnings.into_iter().map(|warning| warning_text(&warning)));
    }

    /// Adds warnings that should not wait for the end of the work.
    pub(crate) fn warn_now(&mut self, warnings: impl IntoIterator<Item = String>, console: &Console) {
        self.warnings.extend(warnings);
        for warning in self.warnings[self.shown..].iter() {
            console.warn(warning);
        }
        self.shown = self.warnings.len();
    }

    /// With warnings that the user has seen.
    pub(crate) fn with_shown(self, warnings: Vec<String>) -> Self {
        Self { shown: warnings.len(), warnings, ..self }
    }

    /// When people read, shows the text under `key` of `group` after the tables.
    pub(crate) fn set_apart(&mut self, group: &str, key: &str) {
        let mut fields = self.fields.clone();
        if let Some(Value::String(text)) =
            fields[group].as_object_mut().and_then(|group| group.shift_remove(key))
        {
            self.text = Some(format!("{}\n\n{}", as_text(&fields.into()), printable_lines(&text)));
        }
    }

    pub(crate) fn present(mut self, globals: &Globals, console: &Console) -> io::Result<()> {
        self.warn_now([], console);
        if globals.json {
            self.fields.insert("warnings".into(), self.warnings.into());
            return console.print_json(&Spliced(&self.fields.into(), String::new(), &self.lists));
        }
        console.print(self.text.unwrap_or_else(|| as_text(&self.fields.into())))
    }
}

fn as_text(fields: &Value) -> String {
    let leaves = leaves("", fields);
    let rows_of = |value: &Value| -> Option<Vec<Map<String, Value>>> {
        value.as_array().filter(|rows| !rows.is_empty())?.iter().map(|row| row.as_object().cloned()).collect()
    };
    let mut summary = table(&[]);
    for (key, value) in leaves.iter().filter(|(_, value)| rows_of(value).is_none()) {
        // Values for every sample or unit are for scripts.
        if !key.ends_with("values") && value.as_array().is_none_or(|list| !list.is_empty()) {
            summary.add_row([key.clone(), cell(value)]);
        }
    }
    let mut text = summary.trim_fmt();
    for (key, rows) in leaves.iter().filter_map(|(key, value)| Some((key, rows_of(value)?))) {
        let columns: Vec<_> = rows[0]
            .keys()
            .map(String::as_str)
            .filter(|column| rows.iter().any(|row| row.get(*column).is_some_and(|value| !value.is_null())))
            .collect();
        let mut list = table(&columns);
        let shown = if ["arrays", "columns"].contains(&key.as_str()) { rows.len() } else { SHOWN };
        for row in rows.iter().take(shown) {
            list.add_row(columns.iter().map(|column| cell(row.get(*column).unwrap_or_default())));
        }
        text += &format!("\n\n{}", list.trim_fmt());
        if rows.len() > shown {
            text += &format!("\n({} more {key} with --json)", rows.len() - shown);
        }
    }
    text.trim_start_matches('\n').into()
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => number(None),
        Value::Number(figure) if figure.is_f64() => number(figure.as_f64()),
        Value::String(text) => printable(text),
        Value::Array(list) => {
            let more = if list.len() > SHOWN {
                format!(", and {} more with --json", list.len() - SHOWN)
            } else {
                String::new()
            };
            let cells: Vec<_> = list.iter().take(SHOWN).map(cell).collect();
            cells.join(if list.iter().any(Value::is_array) { "\n" } else { ", " }) + &more
        }
        other => other.to_string(),
    }
}
