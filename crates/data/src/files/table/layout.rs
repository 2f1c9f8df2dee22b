//! Which rows are titles or the header, and which columns are an index.

use std::collections::{BTreeMap, BTreeSet};

use super::cell::{Cell, is_bare_integer};
use super::rows::Row;
use crate::files::{Parsed, ReadOptions};

/// The frame around a table's values.
pub(super) struct Layout {
    pub(super) first_line: u64,
    /// The cells of a whole row.
    pub(super) width: usize,
    /// One for each of them, or none.
    pub(super) names: Vec<String>,
}

impl Layout {
    /// From the first rows of a table that are not empty.
    pub(super) fn of(rows: &[Row], options: &ReadOptions, notes: &mut Vec<String>) -> Parsed<Self> {
        let has_numbers = |row: &&Row| row.cells().any(|cell| Cell::read_loosely(cell).is_number());
        let width = commonest(rows.iter().filter(has_numbers).map(Row::len)).ok_or("it holds no numbers")?;
        // Columns such as row names or labels, where a word does not make a row a header.
        let body = &rows[rows.len() / 2..];
        let is_wordy = |column| body.iter().all(|row| !Cell::read_loosely(row.cell(column)).is_number());
        let numeric: Vec<_> = (0..width).filter(|&column| !is_wordy(column)).collect();
        let count = |row: &Row, wanted: fn(Cell) -> bool| {
            numeric.iter().filter(|&&column| wanted(Cell::read_loosely(row.cell(column)))).count()
        };
        let words = |row: &Row| count(row, |cell| cell == Cell::Text);
        let ends_empty = body.iter().all(|row| row.reach() < width);
        // R leaves out the name of its index; a spreadsheet pads a title with empty cells.
        let may_lack_one = ends_empty || is_wordy(0) || body.iter().all(|row| is_bare_integer(row.cell(0)));
        let could_head = |row: &Row| {
            let filled = row.cells().filter(|cell| !cell.is_empty()).count();
            (row.len() + usize::from(may_lack_one) >= width && row.reach() <= width)
                && (2 * filled > numeric.len() || filled + 1 == width)
        };
        let is_title = |row: &Row| {
            let opening = row.cells().find(|cell| !cell.is_empty()).unwrap_or("");
            Cell::read_loosely(opening) == Cell::Text
                && (count(row, Cell::is_number) == 0 || words(row) > 0 && !could_head(row))
        };
        let mut start = rows
            .iter()
            .take_while(|row| is_title(row) || words(row) > 0 && count(row, Cell::is_number) == 0)
            .count();
        let first = rows.get(start).ok_or("it holds no rows of numbers")?;
        let above = (0..start)
            .rev()
            .filter(|&index| could_head(&rows[index]))
            .min_by_key(|&index| rows[index].len().abs_diff(width));
        let header = match (options.header, above) {
            (Some(false), _) => None,
            (_, Some(above)) => Some(above),
            (Some(true), None) => Some(start),
            (None, None) => {
                is_numeric_header(first, &rows[start + 1..], &numeric, words(first), notes)?.then_some(start)
            }
        };
        start += usize::from(header == Some(start));
        for title in (0..start).filter(|&index| Some(index) != header).map(|index| &rows[index]).take(5) {
            let opening = title.cells().find(|cell| !cell.is_empty()).unwrap_or("");
            notes.push(format!("skipped line {} as a title: {opening:.40?}", title.line));
        }
        let first_line = rows
            .get(start)
            .ok_or("it holds a header and no rows: if that line is data, pass --no-header")?
            .line;
        let mut names: Vec<String> =
            header.map_or(Vec::new(), |header| rows[header].cells().map(String::from).collect());
        if !names.is_empty() {
            if names.len() + 1 == width && !ends_empty {
                names.insert(0, String::new());
            }
            names.resize(width, String::new());
        }
        Ok(Self { first_line, width, names })
    }

    /// A column by its name and number, for a message.
    pub(super) fn describe(&self, column: usize) -> String {
        match self.names.get(column).filter(|name| !name.is_empty()) {
            Some(name) => format!("column {} ({name:?})", column + 1),
            None => format!("column {}", column + 1),
        }
    }

    /// The columns that these names, or numbers from 1, stand for.
    pub(super) fn find(&self, wanted: &[String]) -> Parsed<Vec<usize>> {
        let find = |name: &String| {
            let numbered = || {
                name.parse::<usize>()
                    .ok()
                    .filter(|number| (1..=self.width).contains(number))
                    .map(|number| number - 1)
            };
            self.names.iter().position(|own| own == name).or_else(numbered).ok_or_else(|| {
                let names = &self.names[..self.names.len().min(20)];
                format!(
                    "it has no column {name:?}: give a number from 1 to {}, or one of the names {names:?}",
                    self.width
                )
                .into()
            })
        };
        wanted.iter().map(find).collect()
    }

    /// Whether a column at the left edge names or counts the rows. `values` are NaN where there is no number.
    pub(super) fn is_index(&self, column: usize, values: &[f64], notes: &mut Vec<String>) -> Parsed<bool> {
        let name = self.names.get(column).map(|name| name.to_lowercase());
        let step = values.get(1).map_or(0.0, |second| second - values[0]);
        let is_even =
            step > 0.0 && values.windows(2).all(|pair| (pair[1] - pair[0] - step).abs() < 0.01 * step);
        let counts = is_even && step == 1.0 && matches!(values[0], 0.0 | 1.0);
        let usual = [
            "#", "index", "idx", "id", "row", "sample", "trial", "frame", "step", "time", "t", "n", "no",
            "nr",
        ];
        match name.as_deref() {
            _ if values.iter().all(|value| value.is_nan()) => Ok(true),
            Some(name) if name.is_empty() || name.starts_with("unnamed: ") || name == "index" => Ok(true),
            Some(name) if is_even && usual.contains(&name) => Ok(true),
            _ if counts && values.len() >= 5 => Err(format!(
                "{} counts the rows, and may be an index or data: pass --index or --no-index",
                self.describe(column)
            )
            .into()),
            _ => {
                if is_even && values.len() > 2 {
                    notes.push(format!(
                        "{} rises evenly, and was read as data (--index skips it)",
                        self.describe(column)
                    ));
                }
                Ok(false)
            }
        }
    }
}

/// The larger wins a tie.
fn commonest(lengths: impl Iterator<Item = usize>) -> Option<usize> {
    let mut counts = BTreeMap::new();
    lengths.for_each(|length| *counts.entry(length).or_insert(0) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).map(|(length, _)| length)
}

/// Whether a first row that holds numbers is a header all the same.
fn is_numeric_header(
    first: &Row,
    rest: &[Row],
    numeric: &[usize],
    words: usize,
    notes: &mut Vec<String>,
) -> Parsed<bool> {
    let doubt =
        || Err(format!("line {} may be a header or data: pass --header or --no-header", first.line).into());
    let cells: Vec<_> = first.cells().take(first.reach()).skip_while(|cell| !is_bare_integer(cell)).collect();
    let has_corner = cells.len() < first.reach();
    let counts_from = |start: usize| {
        !cells.is_empty() && cells.iter().zip(start..).all(|(cell, number)| *cell == number.to_string())
    };
    let corner_is_name =
        first.cells().take(first.reach() - cells.len()).all(|cell| !Cell::read_loosely(cell).is_number());
    // Where every other number is written with a fraction, whole ones stand out.
    let last = &numeric[numeric.len().saturating_sub(cells.len())..];
    let stands_out = !rest.is_empty()
        && rest.iter().all(|row| last.iter().all(|&column| !is_bare_integer(row.cell(column))));
    let is_corner_empty =
        has_corner && first.cell(0).is_empty() && rest.iter().all(|row| !row.cell(0).is_empty());
    if corner_is_name && counts_from(0) && !rest.is_empty() {
        if stands_out || is_corner_empty || cells.len() >= 5 {
            notes.push(format!(
                "line {} counts the columns, and was read as a header (--no-header keeps it)",
                first.line
            ));
            return Ok(true);
        }
        if cells.len() > 1 {
            return doubt();
        }
    }
    let are_distinct = cells.iter().all(|cell| is_bare_integer(cell))
        && cells.iter().collect::<BTreeSet<_>>().len() == cells.len();
    let look_like_names = corner_is_name
        && are_distinct
        && cells.len() > 1
        && (stands_out && rest.len() > 2 || counts_from(1) && cells.len() >= 5);
    if words > 0 || look_like_names { doubt() } else { Ok(false) }
}
