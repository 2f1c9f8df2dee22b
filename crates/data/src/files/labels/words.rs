//! Labels in rows of words, whose number shows which rows are titles and which the header.

use std::collections::BTreeSet;

use antihebb_rows::Warning;

use super::{Found, MATCHED, named_as_labels, number, order_of, unnamed};
use crate::files::formats::Words;
use crate::files::{Parsed, ReadOptions};

/// The most rows above the labels.
const MOST_ABOVE: usize = 20;

/// The labels in `rows`, if so many `samples` want one. They lie in the `column` of this name or number, if one is given.
pub(super) fn labels(
    mut rows: Vec<Words>,
    samples: usize,
    column: Option<&String>,
    options: &ReadOptions,
) -> Parsed<Found> {
    let column = column.or(options.columns.first());
    if let ([(_, row)] | [_, (_, row)], None) = (&rows[..], column)
        && samples > 2
    {
        return Ok((row.clone(), Vec::new()));
    }
    if let Some(line) = gap_below_header(&rows, samples, options) {
        let header = rows[0].1.join(",");
        return Err(format!(
            "line {line} is empty, so either a label is missing or {header:.40?} is no header: fill that line, or delete it"
        )
        .into());
    }
    let mut notes = Vec::new();
    let above: Vec<_> = rows.drain(..rows_above(&rows, samples, options)).collect();
    let mut names = above.last().map_or(Vec::new(), |(_, cells)| cells.clone());
    if let [(first, _), .., (last, _)] = &above[..] {
        notes.push(Warning::file(format!("took lines {first} to {last} as titles and a header")));
    } else if names.last().is_some_and(|name| number(name).is_some()) {
        notes.push(Warning::file(format!("read the first row, {:?}, as a header", names.join(","))));
    }
    let width = rows.iter().map(|row| row.1.len()).max().unwrap_or(1);
    if names.len() + 1 == width && !names.is_empty() && is_index(&rows) {
        names.insert(0, String::new());
    }
    let index = match column {
        Some(name) => {
            names.iter().position(|own| own == name).or_else(|| name.parse::<usize>().ok()?.checked_sub(1))
        }
        None if width == 1 => Some(0),
        None => named_as_labels(&names).or_else(|| {
            (width == 2 && is_index(&rows)).then(|| {
                notes.push(Warning::file("skipped column 1 as an index of the rows"));
                1
            })
        }),
    };
    let index = index.filter(|index| *index < width).ok_or_else(|| unnamed(width, &names))?;
    let order_by = |column: usize| {
        let cells: Vec<_> = rows.iter().filter_map(|row| row.1.get(column).cloned()).collect();
        order_of(&cells, &options.sample_names)
    };
    if rows.len() == options.sample_names.len()
        && let Some(order) = (0..width).find_map(order_by).filter(|order| !order.is_sorted())
    {
        notes.push(Warning::file(MATCHED));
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

/// The only empty line among `rows` that are as many as the `samples` only because a header makes up for that line.
fn gap_below_header(rows: &[Words], samples: usize, options: &ReadOptions) -> Option<u64> {
    let ((first_line, first), (last_line, _)) = (rows.first()?, rows.last()?);
    let has_one_gap = rows.len() == samples && last_line - first_line == samples as u64;
    let has_header = || number(&first[0]).is_none() && rows_above(rows, samples - 1, options) == 1;
    let before_gap = rows.windows(2).find(|pair| pair[1].0 > pair[0].0 + 1)?;
    (has_one_gap && has_header()).then_some(before_gap[0].0 + 1)
}

/// Whether the first cell of each row is another.
fn is_index(rows: &[Words]) -> bool {
    rows.iter().map(|row| &row.1[0]).collect::<BTreeSet<_>>().len() == rows.len()
}

/// The rows that are too many, if they look like titles and a header, and unlike the labels below them.
fn rows_above(rows: &[Words], samples: usize, options: &ReadOptions) -> usize {
    let extra = rows.len().saturating_sub(samples);
    match options.header {
        Some(has_header) if extra <= 1 || !has_header => return usize::from(has_header).min(rows.len()),
        _ if extra == 0 || extra > MOST_ABOVE => return 0,
        _ => {}
    }
    let (above, below) = rows.split_at(extra);
    let recurs =
        |column: usize, cell: &String| below.iter().any(|(_, cells)| cells.get(column) == Some(cell));
    let is_heading = |(_, cells): &Words| {
        let is_new_word = |(column, cell): (usize, &String)| {
            !cell.is_empty() && number(cell).is_none() && !recurs(column, cell)
        };
        let last = cells.len() - 1;
        // pandas calls a column with no name 0. A title may be a setting, such as `rate,30`.
        cells[last] == "0" && extra == 1
            || is_new_word((last, &cells[last]))
            || extra > 1 && is_new_word((0, &cells[0])) && !is_index(below)
    };
    if above.iter().all(is_heading) { extra } else { 0 }
}
