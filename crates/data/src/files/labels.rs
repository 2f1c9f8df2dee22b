//! A label for each sample.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::columns::{Head, find, names_rows};
use super::content::Content;
use super::options::Stay;
use super::table::{Table, Words};
use super::{Parsed, ReadOptions, in_file, read_content, shards};
use crate::{Result, with_values};

/// Labels, and notes on how they were read.
type Found = (Vec<String>, Vec<String>);

/// Reads one label for each of `samples`, from a row or a column of numbers or text, and notes on how.
///
/// Whole numbers are written without a fraction, so `3`, `3.0` and `3e0` are one label. The count tells whether a
/// table has a header. A folder of pictures gives the subfolder of each, and shards give theirs one after another.
pub fn read_labels(path: &Path, samples: usize, options: &ReadOptions) -> Result<(Vec<String>, Vec<String>)> {
    // A column of a large table is read without the others.
    let stay = if options.var.is_some() { Stay::TablesOnly } else { Stay::Never };
    let (shards, options) = (shards(path)?, &ReadOptions { stay, ..options.clone() });
    let mut found = Found::default();
    // Whether the shards have headers is told by the count of all.
    for header in [0, 1].into_iter().take_while(|_| !shards.is_empty()) {
        found.0.clear();
        for shard in &shards {
            found.0.extend(in_file(shard, || match read_content(shard, options)? {
                Content::Table(table) => match from_samples(&table, options) {
                    Some(labels) => Ok(labels),
                    None => Ok(from_table(&table, table.words().0.len().saturating_sub(header), options)?.0),
                },
                content => Ok(of_content(content, 0, options)?.0),
            })?);
        }
        if found.0.len() <= samples {
            break;
        }
    }
    in_file(path, || {
        let (labels, notes) = match path.is_dir() {
            _ if !shards.is_empty() => found,
            true => (super::pictures::classes(path, options)?.classes, Vec::new()),
            false => of_content(read_content(path, options)?, samples, options)?,
        };
        if labels.len() != samples {
            let count = labels.len();
            return Err(format!(
                "it holds {count} labels, but there are {samples} samples: give one label for each"
            )
            .into());
        }
        Ok((canonical(labels)?, notes))
    })
}

fn of_content(content: Content, samples: usize, options: &ReadOptions) -> Parsed<Found> {
    Ok(match content {
        Content::Frame(head) => from_columns(&head, |column| Ok(head.frame.texts(column)), options)?,
        Content::Stored(head, mut body) => {
            let Content::Frame(head) = *head else { unreachable!("only tables stay") };
            body.count(&|_| {}, &mut Vec::new())?;
            from_columns(&head, |column| body.texts(column), options)?
        }
        Content::Text(words) if words.len() == 1 && words[0].chars().count() == samples => {
            (words[0].chars().map(String::from).collect(), Vec::new())
        }
        Content::Text(words) => (words, Vec::new()),
        Content::Numbers(array) if array.values.shape().iter().filter(|&&length| length > 1).count() > 1 => {
            let shape = array.values.shape();
            return Err(format!(
                "labels are one row or one column, not {shape:?}: if they are one-hot, save their argmax"
            )
            .into());
        }
        Content::Numbers(array) => (
            with_values!(&array.values, values => values.iter().map(ToString::to_string).collect()),
            array.notes,
        ),
        Content::Table(table) => {
            match (from_table(&table, samples, options), from_samples(&table, options)) {
                // Read as a table of units is, it may have had other rows that are no samples.
                (_, Some(labels)) if labels.len() == samples && options.pivot.is_some() => {
                    (labels, Vec::new())
                }
                (Ok(found), _) if found.0.len() == samples => found,
                (_, Some(labels)) if labels.len() == samples => (labels, Vec::new()),
                (found, _) => found?,
            }
        }
    })
}

/// From a table whose header is known, and whose `texts` are fetched column by column.
fn from_columns(
    head: &Head,
    texts: impl Fn(usize) -> Parsed<Vec<String>>,
    options: &ReadOptions,
) -> Parsed<Found> {
    let frame = &head.frame;
    let known = BTreeSet::from_iter(frame.known.iter().map(|known| known.0));
    let others: Vec<_> = (0..frame.width()).filter(|column| !known.contains(column)).collect();
    let column = match (head.column.as_ref().or(options.columns.first()), &others[..]) {
        (Some(name), _) => find(std::slice::from_ref(name), &frame.names, frame.width())?[0],
        (None, &[only]) => only,
        (None, &[ids, other]) if names_rows(frame.name(ids)) => other,
        (None, _) => return Err(unnamed(frame.width(), &frame.names[..frame.names.len().min(20)]).into()),
    };
    // Each try reads a column, so the units of a wide table are passed over.
    let may_name = |own: &usize| {
        let is_index = known.contains(own) || names_rows(frame.name(*own)) && !frame.names.is_empty();
        *own != column && (frame.width() <= 32 || is_index || frame.is_wordy(*own))
    };
    let labels = texts(column)?;
    for ids in (0..frame.width()).filter(|_| options.sample_names.len() == labels.len()).filter(may_name) {
        if let Some(order) = order_of(&texts(ids)?, &options.sample_names).filter(|order| !order.is_sorted())
        {
            return Ok((order.into_iter().map(|row| labels[row].clone()).collect(), vec![MATCHED.into()]));
        }
    }
    Ok((labels, Vec::new()))
}

const MATCHED: &str = "matched the labels to the samples by name";

fn unnamed(width: usize, names: &[String]) -> String {
    format!(
        "it has {width} columns {names:?}: name the one that holds the labels, as FILE:NAME or FILE:NUMBER"
    )
}

fn from_samples(table: &Table, options: &ReadOptions) -> Option<Vec<String>> {
    let column = table.column.as_ref().or(options.columns.first())?;
    let frame = table.samples(options).ok()?.frame;
    Some(frame.texts(find(std::slice::from_ref(column), &frame.names, frame.width()).ok()?[0]))
}

fn from_table(table: &Table, samples: usize, options: &ReadOptions) -> Parsed<Found> {
    let (mut rows, mut notes) = table.words();
    let column = table.column.as_ref().or(options.columns.first());
    if let ([(_, row)] | [_, (_, row)], None) = (&rows[..], &column)
        && samples > 2
    {
        return Ok((row.clone(), notes));
    }
    // A line too many is a header only if it does not look like the labels below it.
    let last = |row: &Words| row.1.last().cloned().unwrap_or_default();
    let is_heading = |first| {
        first == "0" || number(&last(&rows[0])).is_none() && rows[1..].iter().all(|row| last(row) != first)
    };
    let has_header =
        options.header.unwrap_or_else(|| rows.len() == samples + 1 && is_heading(last(&rows[0])));
    let mut names = if has_header && !rows.is_empty() { rows.remove(0).1 } else { Vec::new() };
    if has_header && names.last().is_some_and(|name| number(name).is_some()) {
        notes.push(format!("read the first row, {:?}, as a header", names.join(",")));
    }
    let width = rows.iter().map(|row| row.1.len()).max().unwrap_or(1);
    if names.len() + 1 == width {
        names.insert(0, String::new());
    }
    let is_distinct = || rows.iter().map(|row| &row.1[0]).collect::<BTreeSet<_>>().len() == rows.len();
    let index = match &column {
        Some(name) => {
            names.iter().position(|own| own == *name).or_else(|| name.parse::<usize>().ok()?.checked_sub(1))
        }
        None if width == 2 && is_distinct() => {
            notes.push("skipped column 1 as an index of the rows".into());
            Some(1)
        }
        None => (width == 1).then_some(0),
    };
    let index = index.filter(|index| *index < width).ok_or_else(|| unnamed(width, &names))?;
    let order_by = |column: usize| {
        let cells = rows
            .iter()
            .filter(|_| rows.len() == options.sample_names.len())
            .filter_map(|row| row.1.get(column));
        order_of(&Vec::from_iter(cells.cloned()), &options.sample_names)
    };
    if let Some(order) = (0..width).find_map(order_by)
        && !order.is_sorted()
    {
        notes.push(MATCHED.into());
        rows = order.into_iter().map(|row| rows[row].clone()).collect();
    }
    let label = |(line, cells): Words| {
        cells
            .into_iter()
            .nth(index)
            .ok_or_else(|| format!("row {line} of the file has no label: give it one").into())
    };
    Ok((rows.into_iter().map(label).collect::<Parsed<_>>()?, notes))
}

/// The row of each sample, if a column `names` just those.
fn order_of(names: &[String], samples: &[String]) -> Option<Vec<usize>> {
    let key = |name: &String| name.parse::<f64>().map_or_else(|_| name.clone(), |number| number.to_string());
    let mut places: BTreeMap<_, _> = names.iter().map(key).zip(0..).collect();
    samples.iter().map(|name| places.remove(name)).collect()
}

fn number(label: &str) -> Option<f64> {
    label.replace(',', ".").parse().ok()
}

fn canonical(mut labels: Vec<String>) -> Parsed<Vec<String>> {
    let is_missing =
        |label: &String| label.is_empty() || label == "NA" || number(label).is_some_and(f64::is_nan);
    if let Some(row) = labels.iter().position(is_missing) {
        return Err(format!("label {row} (from 0) is missing: give every sample a label").into());
    }
    let Some(numbers) = labels.iter().map(|label| number(label)).collect::<Option<Vec<_>>>() else {
        return Ok(labels);
    };
    // Fractions that repeat are classes, such as angles; those that do not are measurements.
    let are_classes = numbers.iter().all(|number| number.fract() == 0.0)
        || 2 * numbers.iter().map(|number| number.to_bits()).collect::<BTreeSet<_>>().len() <= labels.len();
    match numbers
        .iter()
        .position(|number| number.fract() != 0.0 && !are_classes || number.abs() > 2f64.powi(53))
    {
        Some(row) => Err(format!(
            "label {row} (from 0) is {}: labels are whole numbers up to 2^53, fractions that repeat, or text",
            labels[row]
        )
        .into()),
        None => {
            labels.iter_mut().zip(numbers).for_each(|(label, number)| *label = (number + 0.0).to_string());
            Ok(labels)
        }
    }
}
