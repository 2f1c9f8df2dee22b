//! A label for each sample.

mod groups;
mod words;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::Path;

use antihebb_rows::{FileHint, Warning};
use unicode_normalization::UnicodeNormalization;

use super::content::Content;
use super::folder::{Files, FilesKind};
use super::formats::Text;
use super::stream::Joined;
use super::table::{Meaning, Name, Table, find, names_rows};
use super::{Empty, Parsed, ReadOptions, in_file, with_path};
use crate::files::refusal;
use crate::{Result, with_values};

pub(super) use groups::names_of_groups;

/// Labels, and notes on how they were read.
type Found = (Vec<String>, Vec<Warning>);

const MATCHED: &str = "matched the labels to the samples by name";

/// How many labels a file may hold.
pub(super) struct Expected {
    /// Each number that would do. The first is that of the rows.
    pub(super) counts: Vec<usize>,
    /// The lengths of the axes of samples. If they are several, an array of labels may have them too.
    pub(super) shape: Vec<usize>,
}

/// Reads one label for each of so many `samples`, from a row or a column of numbers or text, and notes on how.
///
/// Integers are written without a fraction, so `3`, `3.0` and `3e0` are one label. The count decides whether a table has
/// a header or titles. A folder of pictures gives the subfolder of each, and shards give theirs one after another.
///
/// # Errors
///
/// If the file cannot be read, has another number of labels, or lacks one.
pub fn read_labels(
    path: &Path,
    samples: usize,
    options: &ReadOptions,
) -> Result<(Vec<String>, Vec<Warning>)> {
    let (cells, notes) = read_cells(path, &Expected { counts: vec![samples], shape: Vec::new() }, options)?;
    with_path(path, || Ok((canonical(cells)?, notes)))
}

/// The labels as their files spell them, if they are as many as is `expected`.
pub(super) fn read_cells(path: &Path, expected: &Expected, options: &ReadOptions) -> Result<Found> {
    in_file(path, || {
        let files = Files::list(path, options)?;
        let (cells, notes) = match of_paths(&files, options)? {
            Some(cells) => (cells, Vec::new()),
            None if files.is_single() => of_content(files.content(path, options)?, expected, options)?,
            None => (of_shards(&files, expected, options)?, Vec::new()),
        };
        if expected.counts.contains(&cells.len()) {
            return Ok((cells, notes));
        }
        let others: Vec<_> = expected.counts[1..].iter().map(|count| format!(", or {count}")).collect();
        let fix = if others.is_empty() { "" } else { " for each kept sample, sequence, trial or spike" };
        let count = cells.len();
        let samples = expected.counts[0];
        let others = others.concat();
        Err(format!(
            "it holds {count} labels, but there are {samples} samples: give one label for each{others}{fix}"
        )
        .into())
    })
}

/// The class of each picture in a folder, or the value of the partition that the options name for each row.
fn of_paths(files: &Files, options: &ReadOptions) -> Parsed<Option<Vec<String>>> {
    let partition = |path: &Path| {
        files
            .partitions(path)
            .into_iter()
            .find(|(key, _)| Some(key) == options.var.as_ref())
            .map(|(_, value)| value)
    };
    let are_classes = files.kind == FilesKind::Pictures;
    if !are_classes && partition(&files.paths[0]).is_none() {
        return Ok(None);
    }
    let only_rows = ReadOptions { var: None, tolerate_doubts: true, skip_groups: true, ..options.clone() };
    let cell = |path: &Path| partition(path).or_else(|| files.class(path).filter(|_| are_classes));
    let cells = Joined::open(files, &only_rows, &|_, _| {})?.cells_by_path(cell);
    Ok(Some(cells.ok_or("it has no classes: give a folder with a subfolder for each")?))
}

fn of_shards(files: &Files, expected: &Expected, options: &ReadOptions) -> Parsed<Vec<String>> {
    let mut all = Vec::new();
    // Whether the shards have headers is inferred from the count of all.
    for header in [0, 1] {
        all.clear();
        for path in &files.paths {
            let of_shard = || -> Parsed<_> {
                match files.content(path, options)? {
                    Content::Text(text) => match of_samples(&text, options) {
                        Ok(Some((labels, _))) => Ok(labels),
                        _ => {
                            let rows = text.words(options)?.0;
                            let count = rows.len().saturating_sub(header);
                            Ok(words::labels(rows, count, text.column.as_ref(), options)?.0)
                        }
                    },
                    content => Ok(of_content(
                        content,
                        &Expected { counts: Vec::new(), shape: expected.shape.clone() },
                        options,
                    )?
                    .0),
                }
            };
            all.extend(in_file(path, || match of_shard() {
                Err(problem) if problem.is::<Empty>() => Ok(Vec::new()),
                outcome => outcome,
            })?);
        }
        if expected.counts.contains(&all.len()) {
            break;
        }
    }
    Ok(all)
}

fn of_content(content: Content, expected: &Expected, options: &ReadOptions) -> Parsed<Found> {
    match content {
        Content::Table(table) => of_table(&table.into_samples(&for_labels(options))?, options),
        Content::Words(words) if words.len() == 1 && expected.counts.contains(&words[0].chars().count()) => {
            Ok((words[0].chars().map(String::from).collect(), Vec::new()))
        }
        Content::Words(words) => Ok((words, Vec::new())),
        Content::Events(_) => Err(refusal(
            "it holds spike times, and no array of labels",
            FileHint::Array { listing: String::new() },
        )),
        Content::Arrays(arrays) => {
            let mut found = Found::default();
            let is_whole = arrays.len() == 1 && !expected.counts.is_empty();
            for mut array in arrays {
                let shape = array.source.shape();
                let lengths: Vec<_> = shape.iter().copied().filter(|length| *length > 1).collect();
                if lengths.len() > 1 && (expected.shape.len() < 2 || is_whole && lengths != expected.shape) {
                    let fix = "if they are one-hot, save their argmax";
                    return Err(format!(
                        "labels are one row or one column, or shaped as the samples are, not {shape:?}: {fix}"
                    )
                    .into());
                }
                with_values!(array.load(options)?, values => found.0.extend(values.iter().map(ToString::to_string)));
                found.1.append(&mut array.notes);
            }
            Ok(found)
        }
        Content::Text(text) => of_text(&text, expected, options),
    }
}

/// The options for a table of which only labels are read. Its last rows may equal a statistic without harm.
fn for_labels(options: &ReadOptions) -> ReadOptions {
    ReadOptions { tolerate_doubts: true, ..options.clone() }
}

/// From a text, read as a list of words or else as a table of samples, whichever gives the right count.
fn of_text(text: &Text, expected: &Expected, options: &ReadOptions) -> Parsed<Found> {
    let as_samples =
        || of_samples(text, options).ok().flatten().filter(|found| expected.counts.contains(&found.0.len()));
    // A column of a large table is read without the others.
    if let Some(found) = (options.pivot.is_some() || text.is_large()).then(as_samples).flatten() {
        return Ok(found);
    }
    let (rows, notes) = text.words(options)?;
    let mut first_outcome = None;
    for &count in &expected.counts {
        let outcome = words::labels(rows.clone(), count, text.column.as_ref(), options);
        match outcome {
            Ok((labels, more)) if labels.len() == count => return Ok((labels, [notes, more].concat())),
            outcome => first_outcome = first_outcome.or(Some(outcome)),
        }
    }
    as_samples().map(Ok).or(first_outcome).unwrap_or_else(|| Ok(Found::default()))
}

/// The named column of a `text` that is read as a table of samples is, without its titles and its footer.
fn of_samples(text: &Text, options: &ReadOptions) -> Parsed<Option<Found>> {
    if text.column.is_none() && options.columns.is_empty() {
        return Ok(None);
    }
    let options = &for_labels(options);
    of_table(&text.to_table(options, &|_| {})?.into_samples(options)?, options).map(Some)
}

/// From a table whose header is known.
fn of_table(table: &Table, options: &ReadOptions) -> Parsed<Found> {
    let head = &table.head;
    let known = BTreeSet::from_iter(head.known.iter().map(|known| known.0));
    let others: Vec<_> = (0..head.width()).filter(|column| !known.contains(column)).collect();
    let columns = match (table.column.as_ref().or(options.columns.first()), &others[..]) {
        (Some(name), _) => find(std::slice::from_ref(name), &head.names, head.width())?,
        (None, &[only]) => vec![only],
        (None, &[ids, other]) if names_rows(head.name(ids)) => vec![other],
        (None, _) => vec![named_as_labels(&head.names).ok_or_else(|| unnamed(head.width(), &head.names))?],
    };
    if head.lists.iter().any(|(_, list)| list.clone().eq(columns.iter().copied())) {
        // A list in each row has a label for each of its tokens.
        let items = columns.iter().map(|&column| table.texts(column)).collect::<Parsed<Vec<_>>>()?;
        let row = |row: usize| items.iter().map(move |cells| cells[row].clone());
        return Ok(((0..table.height()).flat_map(row).collect(), Vec::new()));
    }
    let labels = table.texts(columns[0])?;
    // Each try reads a column, so the units of a wide table are passed over.
    let may_name = |own: &usize| {
        let is_index = known.contains(own) || names_rows(head.name(*own)) && !head.names.is_empty();
        *own != columns[0] && (head.width() <= 32 || is_index || head.is_wordy(*own))
    };
    for ids in (0..head.width()).filter(|_| options.sample_names.len() == labels.len()).filter(may_name) {
        match order_of(&table.texts(ids)?, &options.sample_names) {
            Some(order) if order.is_sorted() => break,
            Some(order) => {
                return Ok((
                    order.into_iter().map(|row| labels[row].clone()).collect(),
                    vec![Warning::file(MATCHED)],
                ));
            }
            None => {}
        }
    }
    Ok((labels, Vec::new()))
}

/// The only one of some column `names` that is a name for labels.
fn named_as_labels(names: &[String]) -> Option<usize> {
    let is_label = |name: &str| matches!(Name::of(name).meaning, Meaning::Label | Meaning::Letter('y'));
    let mut those = (0..names.len()).filter(|&column| is_label(&names[column]));
    those.next().filter(|_| those.next().is_none())
}

fn unnamed(width: usize, names: &[String]) -> String {
    let names = &names[..names.len().min(20)];
    format!(
        "it has {width} columns {names:?}: name the one that holds the labels, as FILE:NAME or FILE:NUMBER"
    )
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

/// The `labels` with each accent in one spelling. Refuses one that is missing.
pub(super) fn complete(mut labels: Vec<String>) -> Parsed<Vec<String>> {
    // Two classes may differ only in the letters that were replaced.
    if let Some(label) = labels.iter().find(|label| label.contains(char::REPLACEMENT_CHARACTER)) {
        return Err(refusal(format!("the label {label:.40?} is not UTF-8"), FileHint::Encoding));
    }
    // macOS writes a letter and its accent as two characters, and other systems as one.
    for label in labels.iter_mut().filter(|label| !label.is_ascii()) {
        *label = label.nfc().collect();
    }
    let is_missing =
        |label: &String| label.is_empty() || label == "NA" || number(label).is_some_and(f64::is_nan);
    if let Some(row) = labels.iter().position(is_missing) {
        return Err(format!("label {row} (from 0) is missing: give every sample a label").into());
    }
    Ok(labels)
}

/// The [`complete`] `labels`, with each number in one spelling. Refuses one that is a measurement.
pub(super) fn canonical(labels: Vec<String>) -> Parsed<Vec<String>> {
    let mut labels = complete(labels)?;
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
            for (label, number) in labels.iter_mut().zip(numbers) {
                label.clear();
                write!(label, "{}", number + 0.0)?;
            }
            Ok(labels)
        }
    }
}
