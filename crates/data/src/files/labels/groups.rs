//! Finding the groups that lie beside the labels.

use std::path::Path;

use ndarray::Array2;

use super::{Expected, for_labels};
use crate::Result;
use crate::files::content::Content;
use crate::files::folder::{Files, FilesKind};
use crate::files::source::Source;
use crate::files::table::{Frame, names_groups};
use crate::files::{Empty, Parsed, ReadOptions, Variable, formats, in_file};

/// The names under which groups may be read beside the labels that `options` name, and whether each is certain: other
/// columns of their table, or other arrays of their file.
pub(in crate::files) fn names_of_groups(
    path: &Path,
    expected: &Expected,
    options: &ReadOptions,
) -> Result<Vec<(String, bool)>> {
    let Some(labels) = options.var.as_deref() else { return Ok(Vec::new()) };
    in_file(path, || {
        let files = Files::list(path, options)?;
        let is_partition = files.partitions(&files.paths[0]).iter().any(|(key, _)| key == labels);
        if files.kind == FilesKind::Pictures || is_partition {
            return Ok(Vec::new());
        }
        for file in files.paths.iter().filter(|file| file.is_file()) {
            match names_beside(&Source::open(file, options)?, labels, expected, &for_labels(options)) {
                Err(problem) if problem.is::<Empty>() => {}
                outcome => return outcome,
            }
        }
        Ok(Vec::new())
    })
}

fn names_beside(
    source: &Source,
    labels: &str,
    expected: &Expected,
    options: &ReadOptions,
) -> Parsed<Vec<(String, bool)>> {
    let entries = formats::list(source, options)?.1;
    if !entries.iter().any(Variable::is_table) {
        let labels = &entries[formats::choose(&entries, Some(labels))?].name;
        let is_group = |entry: &Variable| {
            let (parent, own) = Variable::split_name(&entry.name);
            let has_one_for_each =
                entry.list_length().is_some_and(|length| expected.counts.contains(&length));
            entry.name != *labels
                && parent == Variable::split_name(labels).0
                && has_one_for_each
                && names_groups(own)
        };
        return Ok(entries
            .iter()
            .filter(|entry| is_group(entry))
            .map(|entry| (entry.name.clone(), true))
            .collect());
    }
    let (head, column) = match formats::load(source, options)? {
        Content::Table(table) => (table.head, table.column),
        Content::Text(text) => {
            match text.to_table(options, &|_| {}).and_then(|table| table.into_samples(options)) {
                Ok(table) => (table.head, table.column),
                // A table of words alone has no samples.
                Err(_) => {
                    let names =
                        text.words(options)?.0.into_iter().next().map_or(Vec::new(), |(_, cells)| cells);
                    let grid = Array2::zeros((0, names.len()));
                    (Frame::new(names, grid)?.into(), text.column)
                }
            }
        }
        _ => return Ok(Vec::new()),
    };
    let column = column.unwrap_or_default();
    let sheet = labels.strip_suffix(&column).unwrap_or_default();
    let is_labels = |at: usize| head.name(at) == column || (at + 1).to_string() == column;
    let others = head.group_columns().filter(|(at, _)| !is_labels(*at));
    Ok(others.map(|(at, is_certain)| (format!("{sheet}{}", head.name(at)), is_certain)).collect())
}
