//! JSON: nested lists of numbers, tables as records or columns, and objects that hold such things.

use std::collections::BTreeSet;
use std::fmt::Write;

use ndarray::ArrayD;
use serde_json::{Map, Value};

use super::{Text, Visitor};
use crate::files::content::Content;
use crate::files::source::{Source, read_all};
use crate::files::{Parsed, Values, Variable, damaged};

/// A table's first line may begin with a bracket too, as in `[ms],a,b`.
pub(super) fn is_json(head: &[u8]) -> bool {
    let mut marks =
        head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(head).iter().filter(|byte| !byte.is_ascii_whitespace());
    matches!(
        (marks.next(), marks.next()),
        (Some(b'{'), Some(b'"' | b'}'))
            | (
                Some(b'['),
                Some(b'[' | b']' | b'{' | b'"' | b'-' | b'0'..=b'9' | b't' | b'f' | b'n' | b'N') | None
            )
    )
}

pub(super) fn visit(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    visitor.options.require_memory(16.0 * source.len() as f64)?;
    let text = strict(&String::from_utf8(read_all(source.reader()?, visitor.options)?).map_err(damaged)?);
    // JSON Lines has a row on each line.
    let values = serde_json::Deserializer::from_str(&text).into_iter().collect::<Result<Vec<Value>, _>>();
    let mut values = values.map_err(|error| damaged(format!("it is not JSON: {error}")))?;
    member("", &if values.len() == 1 { values.remove(0) } else { values.into() }, visitor)
}

/// Python writes `NaN` and `Infinity`, which JSON does not have. They become missing values.
fn strict(text: &str) -> String {
    let mut strict = String::new();
    let mut is_quoted = false;
    for part in text.trim_start_matches('\u{feff}').split_inclusive('"') {
        if is_quoted {
            strict += part;
        } else {
            strict += &part.replace("-Infinity", "null").replace("Infinity", "null").replace("NaN", "null");
        }
        is_quoted ^= part.bytes().rev().skip(1).take_while(|byte| *byte == b'\\').count() % 2 == 0;
    }
    strict
}

fn is_cell(value: &Value) -> bool {
    !value.is_array() && !value.is_object()
}

fn member(name: &str, value: &Value, visitor: &mut Visitor) -> Parsed<()> {
    let options = visitor.options;
    if let Some(rows) = as_rows(value) {
        return visitor
            .offer(Variable::unsized_as(name, Variable::TABLE), || table(&rows, !value[0].is_array()));
    }
    match value {
        Value::Object(members) => members.iter().try_for_each(|(key, value)| {
            member(&if name.is_empty() { key.clone() } else { format!("{name}.{key}") }, value, visitor)
        }),
        Value::Array(items) if !items.is_empty() && items.iter().all(Value::is_string) => {
            let words =
                || Ok(Content::Words(items.iter().filter_map(Value::as_str).map(String::from).collect()));
            visitor.offer(Variable::new(name, &[items.len()], Variable::TEXT), words)
        }
        Value::Array(_) => {
            let lists = std::iter::successors(value.as_array(), |list| list.first()?.as_array());
            let shape: Vec<_> = lists.map(Vec::len).collect();
            visitor.offer(Variable::new(name, &shape, "float64"), || {
                let mut numbers = Vec::with_capacity(options.admit(&shape, 8)?);
                gather(value, &shape, &mut numbers)?;
                Ok(Values::F64(ArrayD::from_shape_vec(shape.clone(), numbers)?).into())
            })
        }
        _ => Ok(()),
    }
}

fn gather(value: &Value, shape: &[usize], numbers: &mut Vec<f64>) -> Parsed<()> {
    match (value, shape) {
        (Value::Array(items), [length, rest @ ..]) if items.len() == *length => {
            return items.iter().try_for_each(|item| gather(item, rest, numbers));
        }
        (Value::Number(_) | Value::Null, []) => numbers.push(value.as_f64().unwrap_or(f64::NAN)),
        (Value::Bool(truth), []) => numbers.push(f64::from(*truth)),
        (Value::String(word), _) => {
            return Err(format!("it holds {word:.40?} among numbers: remove it").into());
        }
        _ => return Err("its lists are ragged: give them one length".into()),
    }
    Ok(())
}

/// The rows of a table, the header first: of records, of columns, or of pandas' `columns` and `data`.
fn as_rows(value: &Value) -> Option<Vec<Vec<Value>>> {
    let cells = |list: &Value| list.as_array().filter(|list| list.iter().all(is_cell)).cloned();
    let header = |names: &[&String]| names.iter().map(|&name| Value::from(name.as_str())).collect();
    let records = |records: Vec<&Map<String, Value>>| {
        let mut seen = BTreeSet::new();
        let names: Vec<_> =
            records.iter().flat_map(|record| record.keys()).filter(|key| seen.insert(*key)).collect();
        let stored: usize = records.iter().map(|record| record.len()).sum();
        let is_flat = records.iter().all(|record| record.values().all(is_cell));
        let row = |record: &&Map<_, _>| {
            names.iter().map(|&name| record.get(name).cloned().unwrap_or_default()).collect()
        };
        (is_flat && stored > 0 && names.len() * records.len() <= 4 * stored)
            .then(|| [header(&names)].into_iter().chain(records.iter().map(row)).collect::<Vec<Vec<_>>>())
    };
    let transposed = |rows: Vec<Vec<Value>>| {
        (0..rows[0].len()).map(|at| rows.iter().map(|row| row[at].clone()).collect()).collect::<Vec<_>>()
    };
    match value {
        Value::Array(items) if items.first()?.is_object() => {
            records(items.iter().map(Value::as_object).collect::<Option<_>>()?)
        }
        Value::Array(items) if items[0].as_array()?.iter().any(Value::is_string) => {
            items.iter().map(cells).collect()
        }
        Value::Object(parts) if parts.contains_key("columns") && parts.contains_key("data") => {
            [&parts["columns"]].into_iter().chain(parts["data"].as_array()?).map(cells).collect()
        }
        Value::Object(columns) if columns.len() > 1 => {
            let lists = match columns.values().map(Value::as_object).collect::<Option<Vec<_>>>() {
                Some(indexed) => records(indexed)?.split_off(1),
                None => columns.values().map(cells).collect::<Option<_>>()?,
            };
            let names = header(&columns.keys().collect::<Vec<_>>());
            lists
                .iter()
                .all(|list| list.len() == lists[0].len())
                .then(|| [vec![names], transposed(lists)].concat())
        }
        _ => None,
    }
}

fn table(rows: &[Vec<Value>], has_header: bool) -> Parsed<Content> {
    let mut text = String::new();
    for row in rows {
        for (column, cell) in row.iter().enumerate() {
            text += if column > 0 { "\t" } else { "" };
            match cell {
                Value::String(words) => text += &Text::quoted(words),
                other => write!(text, "{other}")?,
            }
        }
        text.push('\n');
    }
    Ok(Content::Text(Text::of_sheet(text, has_header)))
}
