//! Which rows are titles, which the header, and where the samples begin.

use std::collections::{BTreeMap, BTreeSet};

use antihebb_rows::{FileHint, Warning};
use ndarray::Array1;

use super::cell::{Cell, is_bare_integer};
use super::rows::Row;
use crate::Error;
use crate::files::table::{Course, Line, LineRole, is_measure_or_status, names_rows};
use crate::files::{Parsed, ReadOptions, refusal};

/// The frame around a table's values.
pub(super) struct Layout {
    pub(super) first_line: u64,
    /// The cells of a whole row.
    pub(super) width: usize,
    /// One for each of them, or none.
    pub(super) names: Vec<String>,
    /// The rows above the samples.
    pub(super) lines: Vec<Line>,
}

/// The first rows of a table that are not empty.
struct Top<'a> {
    rows: &'a [Row],
    width: usize,
    /// The columns but those of row names or labels, where a word does not make a row a header.
    numeric: Vec<usize>,
    /// Whether the samples end in a delimiter.
    ends_empty: bool,
    /// R leaves out the name of its index.
    may_lack_one: bool,
}

impl Layout {
    /// `comment` is the comment just above the first row, in which NumPy puts a header.
    pub(super) fn of(
        rows: &[Row],
        comment: Option<Row>,
        options: &ReadOptions,
        notes: &mut Vec<Warning>,
    ) -> Parsed<Self> {
        let top = Top::of(rows)?;
        let titles = rows.iter().take_while(|row| top.is_title(row)).count();
        let (heads, start) = match options.header_rows.or(options.header.filter(|yes| !yes).map(|_| 0)) {
            Some(0) => (Vec::new(), titles),
            Some(count) => {
                let first = top.headers_above(titles).first().copied().unwrap_or(titles);
                let end = first.saturating_add(count).min(rows.len());
                ((first..end).collect(), end)
            }
            None => top.headers(titles, options, notes)?,
        };
        let first_line =
            rows.get(start).ok_or_else(|| refusal("it holds a header and no rows", FileHint::NoHeader))?.line;
        let (best, mut names) = top.names(&heads);
        let role = |index: usize| match heads.contains(&index) {
            true if Some(index) == best || top.distinct_names(&rows[index]) > 0 => LineRole::Header,
            true => LineRole::Units,
            false => LineRole::Title,
        };
        let lines =
            (0..start).map(|index| Line::new(rows[index].line, role(index), rows[index].opening())).collect();
        if let Some(comment) =
            comment.filter(|row| start == 0 && options.header.is_none() && top.is_all_names(row))
        {
            notes.push(Warning::file(format!(
                "took the columns' names from the comment on line {}",
                comment.line
            )));
            names = comment.cells().map(String::from).collect();
        }
        Ok(Self { first_line, width: top.width, names, lines })
    }
}

impl<'a> Top<'a> {
    fn of(rows: &'a [Row]) -> Parsed<Self> {
        let has_numbers = |row: &&Row| row.cells().any(|cell| Cell::read_loosely(cell).is_number());
        let width = commonest(rows.iter().filter(has_numbers).map(Row::len))
            .ok_or("it holds no numbers: give a table with a row of numbers for each sample")?;
        let body = &rows[rows.len() / 2..];
        let is_wordy = |column| {
            let count = |wanted: fn(Cell) -> bool| {
                body.iter().filter(|row| wanted(Cell::read_loosely(row.cell(column)))).count()
            };
            let numbers = count(Cell::is_number);
            numbers == 0 || body.len() > 8 && count(|cell| cell == Cell::Text) > numbers
        };
        let ends_empty = body.iter().all(|row| row.reach() < width);
        let is_counter = 2 * body.iter().filter(|row| is_bare_integer(row.cell(0))).count() > body.len();
        let numeric = (0..width).filter(|&column| !is_wordy(column)).collect();
        Ok(Self { rows, width, numeric, ends_empty, may_lack_one: ends_empty || is_wordy(0) || is_counter })
    }

    fn count(&self, row: &Row, wanted: fn(Cell) -> bool) -> usize {
        self.numeric.iter().filter(|&&column| wanted(Cell::read_loosely(row.cell(column)))).count()
    }

    fn words(&self, row: &Row) -> usize {
        self.count(row, |cell| cell == Cell::Text)
    }

    /// A spreadsheet pads a title with empty cells.
    fn could_head(&self, row: &Row) -> bool {
        let filled = row.cells().filter(|cell| !cell.is_empty()).count();
        (row.len() + usize::from(self.may_lack_one) >= self.width && row.reach() <= self.width)
            && (2 * filled > self.numeric.len() || filled + 1 == self.width)
    }

    /// Whether a row is words, or a setting such as `rate,30`.
    fn is_title(&self, row: &Row) -> bool {
        let words = self.words(row);
        let numbers = self.count(row, Cell::is_number);
        let opens_with_word = Cell::read_loosely(row.opening()) == Cell::Text;
        numbers == 0 && (words > 0 || opens_with_word)
            || opens_with_word && words > 0 && !self.could_head(row)
    }

    fn is_index_name(&self, row: &Row) -> bool {
        row.reach() == 1 && self.width > 1 && row.len() == self.width && self.is_title(row)
    }

    fn is_all_names(&self, row: &Row) -> bool {
        row.len() == self.width && row.cells().all(|cell| Cell::read_loosely(cell) == Cell::Text)
    }

    /// The last run of rows above `end` that are as wide as a header.
    fn headers_above(&self, end: usize) -> Vec<usize> {
        let fitting = (0..end).rev().filter(|&index| self.could_head(&self.rows[index]));
        let Some(last) = fitting.min_by_key(|&index| self.rows[index].len().abs_diff(self.width)) else {
            return Vec::new();
        };
        let is_alike = |index: &usize| {
            self.could_head(&self.rows[*index]) && self.rows[*index].len() == self.rows[last].len()
        };
        ((0..=last).rev().take_while(is_alike).last().unwrap_or(last)..=last).collect()
    }

    /// The rows of the header, and the first after them.
    fn headers(
        &self,
        titles: usize,
        options: &ReadOptions,
        notes: &mut Vec<Warning>,
    ) -> Parsed<(Vec<usize>, usize)> {
        let mut heads = self.headers_above(titles);
        let mut start = titles;
        self.rows.get(start).ok_or("it holds no rows of numbers")?;
        if heads.is_empty()
            && (options.header.is_some() || options.settle(self.is_first_header(start, notes), notes)?)
        {
            heads.push(start);
            start += 1;
        }
        while !heads.is_empty() && start + 1 < self.rows.len() {
            if self.is_index_name(&self.rows[start]) {
                start += 1;
            } else if options.settle(self.is_further_header(&heads, start, options), notes)? {
                heads.push(start);
                start += 1;
            } else {
                break;
            }
        }
        Ok((heads, start))
    }

    fn padded(&self, row: &Row) -> Vec<String> {
        let corner = (row.len() + 1 == self.width && !self.ends_empty).then(String::new);
        let mut cells: Vec<_> = corner.into_iter().chain(row.cells().map(String::from)).collect();
        cells.resize(self.width, String::new());
        cells
    }

    fn distinct_names(&self, row: &Row) -> usize {
        let cells = self.padded(row);
        let named = cells
            .iter()
            .skip(usize::from(self.width > 1))
            .filter(|cell| !cell.is_empty() && !is_measure_or_status(cell) && !names_rows(cell));
        named.collect::<BTreeSet<_>>().len()
    }

    /// The header row that tells most columns apart, and the names that it gives with the others' help.
    fn names(&self, heads: &[usize]) -> (Option<usize>, Vec<String>) {
        let worth = |index: &usize| {
            let row = &self.rows[*index];
            (self.count(row, Cell::is_number) == 0, self.distinct_names(row))
        };
        let Some(best) = heads.iter().copied().max_by_key(worth) else { return (None, Vec::new()) };
        let all: Vec<_> = heads.iter().map(|&index| self.padded(&self.rows[index])).collect();
        let own = self.padded(&self.rows[best]);
        // pandas gives the name of its index a row of its own, and the corner then names the header's rows.
        let next = self.rows.get(heads[heads.len() - 1] + 1).filter(|row| self.is_index_name(row));
        let index_name = next.map(Row::opening).map(|name| if names_rows(name) { name } else { "" });
        let named = own.iter().filter(|name| !name.is_empty());
        let repeats = named.clone().collect::<BTreeSet<_>>().len() < named.count();
        let name = |(column, name): (usize, &String)| {
            let cells = || all.iter().map(|row| row[column].as_str()).filter(|cell| !cell.is_empty());
            match () {
                () if column == 0 && index_name.is_some() => index_name.unwrap_or("").into(),
                () if repeats && !cells().any(names_rows) => cells().collect::<Vec<_>>().join(" "),
                () if name.is_empty() || column == 0 && !names_rows(name) => {
                    let fitting = cells().find(|cell| names_rows(cell) && !is_measure_or_status(cell));
                    fitting
                        .or(Some(name.as_str()).filter(|name| !name.is_empty()))
                        .or(cells().next())
                        .unwrap_or("")
                        .into()
                }
                () => name.clone(),
            }
        };
        (Some(best), own.iter().enumerate().map(name).collect())
    }

    /// The numbers below a row in one column, but for the last few, which may be a footer.
    fn below(&self, start: usize, column: usize) -> Array1<f64> {
        let rest = &self.rows[start + 1..];
        let samples = &rest[..rest.len() - (rest.len() / 4).min(6)];
        samples.iter().map(|row| Cell::read_loosely(row.cell(column)).number()).collect()
    }

    /// The columns in which a row has numbers, and whether those are whole where all below are written as fractions.
    fn numbers_in(&self, start: usize) -> (Vec<usize>, bool) {
        let row = &self.rows[start];
        let rest = &self.rows[start + 1..];
        let is_number = |column: &usize| Cell::read_loosely(row.cell(*column)).is_number();
        let columns: Vec<_> = self.numeric.iter().copied().filter(is_number).collect();
        let stands_out = |&column: &usize| {
            let whole = rest.iter().filter(|row| is_bare_integer(row.cell(column))).count();
            is_bare_integer(row.cell(column)) && 10 * whole < rest.len()
        };
        let all_stand_out = !columns.is_empty() && columns.iter().all(stands_out);
        (columns, all_stand_out)
    }

    fn are_distinct(&self, start: usize, columns: &[usize]) -> bool {
        columns.iter().map(|&column| self.rows[start].cell(column)).collect::<BTreeSet<_>>().len()
            == columns.len()
    }

    /// Whether a row's numbers are unlike the samples, as the numbers of cells or the times of frames are.
    fn looks_like_names(&self, start: usize, columns: &[usize]) -> bool {
        let across = |row: &Row| -> Array1<f64> {
            columns.iter().map(|&column| Cell::read_loosely(row.cell(column)).number()).collect()
        };
        let own = across(&self.rows[start]);
        let rest = &self.rows[start + 1..];
        let is_far = |(&column, &value): (&usize, &f64)| {
            let below = self.below(start, column);
            let [low, high] =
                [f64::min, f64::max].map(|extreme| below.iter().copied().fold(f64::NAN, extreme));
            let margin = 0.5 * (high - low) + 1.0;
            value < low - margin || value > high + margin
        };
        let are_whole = columns.iter().all(|&column| is_bare_integer(self.rows[start].cell(column)));
        let is_ordered =
            Course(own.view()).ticks() || are_whole && own.len() >= 6 && Course(own.view()).rises();
        self.are_distinct(start, columns)
            && columns.len() > 1
            && (is_ordered && !rest.is_empty() && !rest.iter().any(|row| Course(across(row).view()).rises())
                || are_whole
                    && rest.len() >= 8
                    && 2 * columns.iter().zip(&own).filter(|&pair| is_far(pair)).count() >= columns.len())
    }

    /// Whether a first row that holds numbers is a header all the same.
    fn is_first_header(&self, start: usize, notes: &mut Vec<Warning>) -> Result<bool, Error> {
        let row = &self.rows[start];
        let rest = &self.rows[start + 1..];
        let (columns, stands_out) = self.numbers_in(start);
        let counts_from = |first: usize| {
            !columns.is_empty()
                && columns.iter().zip(first..).all(|(&column, n)| row.cell(column) == n.to_string())
        };
        let is_index = || {
            let is_filled = rest.iter().all(|row| !row.cell(0).is_empty());
            is_filled && (self.numeric.first() != Some(&0) || Course(self.below(start, 0).view()).rises())
        };
        let has_corner = names_rows(row.cell(0)) && (!row.cell(0).is_empty() || is_index());
        let has_corner = has_corner && self.are_distinct(start, &columns);
        if has_corner || counts_from(0) && (stands_out || columns.len() >= 5) {
            notes.push(
                Warning::file(format!("read the numbers on line {} as a header", row.line))
                    .with_hint(FileHint::NoHeader.into()),
            );
            return Ok(true);
        }
        let is_numbered = counts_from(0) && columns.len() > 1 || counts_from(1) && columns.len() >= 5;
        let is_distinct =
            stands_out && rest.len() > 2 && columns.len() > 1 && self.are_distinct(start, &columns);
        if self.words(row) > 0 || is_numbered || is_distinct || self.looks_like_names(start, &columns) {
            let problem = format!("line {} may be a header or data", row.line);
            return Err(Error::refused(problem, FileHint::Header));
        }
        Ok(false)
    }

    /// Returns whether the row below a header is a further header.
    fn is_further_header(&self, heads: &[usize], start: usize, options: &ReadOptions) -> Result<bool, Error> {
        let row = &self.rows[start];
        let names = self.names(heads).1;
        let (mut columns, stands_out) = self.numbers_in(start);
        if self.is_title(row) && self.could_head(row) && self.words(row) > 0 {
            return Ok(true);
        }
        // A word or nothing in place of the first time or frame number.
        let has_corner = self.numeric.first() == Some(&0)
            && columns.first().is_some_and(|first| *first > 0)
            && names_rows(&names[0])
            && Course(self.below(start, 0).view()).rises();
        let joined =
            columns.iter().map(|&column| (&names[column], row.cell(column))).collect::<BTreeSet<_>>();
        let alone = columns.iter().map(|&column| &names[column]).collect::<BTreeSet<_>>();
        let tells_apart = alone.len() < columns.len() && joined.len() == columns.len();
        let is_whole =
            columns.iter().all(|&column| Cell::read_loosely(row.cell(column)).number().fract() == 0.0);
        if has_corner && stands_out && self.are_distinct(start, &columns) || tells_apart && stands_out {
            return Ok(true);
        }
        columns.retain(|&column| !names_rows(&names[column]));
        let is_odd = stands_out
            && columns.len() > 2
            && self.rows.len() > start + 5
            && self.are_distinct(start, &columns);
        let is_filled_below =
            |column| self.rows[start + 1..].iter().take(5).all(|row| !row.cell(column).is_empty());
        let has_gap = (0..self.width).any(|column| row.cell(column).is_empty() && is_filled_below(column));
        let is_bare = has_gap && is_whole && columns.len() > 1 && self.are_distinct(start, &columns);
        if is_odd
            || is_bare && !options.drop_invalid
            || tells_apart && is_whole && alone.len() > 1
            || self.looks_like_names(start, &columns)
        {
            let problem = format!("line {} may be a further header or data", row.line);
            let count = heads.len();
            return Err(Error::refused(problem, FileHint::HeaderRows(count)));
        }
        Ok(false)
    }
}

/// The larger wins a tie.
fn commonest(lengths: impl Iterator<Item = usize>) -> Option<usize> {
    let mut counts = BTreeMap::new();
    lengths.for_each(|length| *counts.entry(length).or_insert(0) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).map(|(length, _)| length)
}
