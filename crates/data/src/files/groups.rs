//! Reading the groups that lie beside the labels.

use std::path::Path;

use super::columns::{Frame, GroupColumn, names_groups};
use super::content::Content;
use super::options::Stay;
use super::source::Source;
use super::{Entry, Parsed, ReadOptions, formats, in_file, read_labels, shards};
use crate::Result;

/// The groups of so many `samples` that lie beside the labels which `options` name: in other columns of their table, or
/// in other arrays of their file. They are in the order of [`read_labels`].
pub fn read_groups(path: &Path, samples: usize, options: &ReadOptions) -> Result<Vec<GroupColumn>> {
    let first = shards(path)?.into_iter().next().unwrap_or_else(|| path.into());
    let Some(labels) = options.var.as_deref().filter(|_| first.is_file()) else { return Ok(Vec::new()) };
    let mut found = Vec::new();
    for (name, is_certain) in in_file(&first, || names_beside(&first, labels, samples, options))? {
        match read_labels(path, samples, &ReadOptions { var: Some(name.clone()), ..options.clone() }) {
            Ok((cells, _)) => found.push(GroupColumn { name, is_certain, cells }),
            Err(error) if is_certain => return Err(error),
            // Remarks and measurements are no groups.
            Err(_) => {}
        }
    }
    Ok(found)
}

/// The names under which groups may be read, and whether each is certain.
fn names_beside(
    path: &Path,
    labels: &str,
    samples: usize,
    options: &ReadOptions,
) -> Parsed<Vec<(String, bool)>> {
    let options = &ReadOptions { stay: Stay::TablesOnly, tolerate_doubts: true, ..options.clone() };
    let source = Source::open(path, options)?;
    let entries = formats::list(&source, options)?.1;
    if !entries.iter().any(|entry| [Entry::TABLE, Entry::SHEET].contains(&entry.kind.as_str())) {
        let parent = |name: &str| name.trim_start_matches('/').rfind(['/', '.']).map_or(0, |at| at + 1);
        let folder = &labels.trim_start_matches('/')[..parent(labels)];
        let is_group = |entry: &Entry| {
            let own = entry.name.strip_prefix(folder).filter(|own| parent(own) == 0);
            let is_list =
                |shape: &Vec<usize>| shape.iter().product::<usize>() == samples && shape.contains(&samples);
            entry.problem.is_none()
                && entry.name != labels.trim_start_matches('/')
                && entry.shape.as_ref().is_some_and(is_list)
                && own.is_some_and(names_groups)
        };
        return Ok(entries.into_iter().filter(is_group).map(|entry| (entry.name, true)).collect());
    }
    let mut content = formats::load(&source, options)?;
    if let Content::Stored(head, _) = content {
        content = *head;
    }
    let (frame, column): (Frame, _) = match content {
        Content::Frame(head) => (head.frame, head.column),
        Content::Table(table) => match table.samples(options) {
            Ok(reading) => (reading.frame, table.column.clone()),
            // A table of words alone has no samples.
            Err(_) => (header_of(&table)?, table.column.clone()),
        },
        _ => return Ok(Vec::new()),
    };
    let column = column.unwrap_or_default();
    let sheet = labels.strip_suffix(&column).unwrap_or_default();
    let is_labels = |at: usize| frame.name(at) == column || (at + 1).to_string() == column;
    let others = frame.group_columns().filter(|(at, _)| !is_labels(*at));
    Ok(others.map(|(at, is_certain)| (format!("{sheet}{}", frame.name(at)), is_certain)).collect())
}

/// A frame with the first row of `table` as its names, and no rows.
fn header_of(table: &super::table::Table) -> Parsed<Frame> {
    let names = table.words().0.into_iter().next().map_or(Vec::new(), |(_, cells)| cells);
    let width = names.len();
    Ok(Frame::new(names, ndarray::Array2::zeros((0, width)))?)
}
