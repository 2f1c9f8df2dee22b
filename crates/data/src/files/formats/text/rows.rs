//! From lines to cells.

use antihebb_rows::{FileHint, Warning};

use super::cell::{Cell, is_bare_integer};
use crate::files::Decimal;

/// A line that is not blank.
#[derive(Clone, Default)]
pub(super) struct Row {
    /// From 1.
    pub(super) line: u64,
    cells: csv::StringRecord,
}

impl Row {
    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    /// Empty past the row's end.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or("").trim()
    }

    pub(super) fn cells(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator {
        (0..self.len()).map(|column| self.cell(column))
    }

    /// The first cell that is not empty.
    pub(super) fn opening(&self) -> &str {
        self.cells().find(|cell| !cell.is_empty()).unwrap_or("")
    }

    /// The number of cells up to the last that is not empty.
    pub(super) fn reach(&self) -> usize {
        self.cells().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }
}

/// Every line of `text` that holds anything, were it only delimiters.
pub(super) fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    std::iter::from_fn(move || {
        // Text in memory, split at an ASCII byte, cannot fail to be read.
        reader.read_record(&mut record).ok().filter(|more| *more)?;
        let cells = if delimiter == b' ' {
            record.iter().flat_map(|cell| cell.split('\t')).filter(|cell| !cell.is_empty()).collect()
        } else {
            record.clone()
        };
        Some(Row { line: reader.position().line() - 1, cells })
    })
}

/// The delimiter under which the last lines hold the most numbers.
pub(super) fn detect_delimiter(text: &str, decimal: Option<Decimal>, notes: &mut Vec<Warning>) -> u8 {
    let lines = || text.lines().filter(|line| !line.trim().is_empty());
    let sample: String = lines().rev().take(50).flat_map(|line| [line, "\n"]).collect();
    let score = |delimiter: u8| {
        let mut numbers = 0.0;
        let mut others = 0.0;
        let mut balance = 0i32;
        for row in rows(&sample, delimiter).filter(|row| row.reach() > 0) {
            balance += if row.len() > 1 { 1 } else { -1 };
            let cells = row.cells().map(Cell::read_loosely);
            cells.for_each(|cell| *(if cell == Cell::Text { &mut others } else { &mut numbers }) += 1.0);
        }
        // A table of words alone splits at any delimiter but the space.
        let splits = (balance >= 0 || numbers > others)
            && sample.as_bytes().contains(&delimiter)
            && (delimiter != b' ' || numbers > 0.0);
        // Commas and spaces also occur inside cells, so they must do better than the others to win.
        let handicap = match delimiter {
            b',' => 0.1,
            b' ' => 0.11,
            _ => 0.0,
        };
        splits.then(|| numbers / (numbers + others + 1e-9) - handicap)
    };
    let candidates = [b'\t', b';', b'|', b',', b' ']
        .into_iter()
        .filter(|&byte| byte != b',' || decimal != Some(Decimal::Comma));
    let best = candidates
        .filter_map(|byte| Some((byte, score(byte)?)))
        .fold((b'\t', f64::MIN), |best, next| if next.1 > best.1 { next } else { best });
    if best.0 != b',' || decimal.is_some() {
        return best.0;
    }
    settle_single_comma(lines(), notes)
}

/// `1,5` is two integers, or one with a decimal comma. Returns a tab for one.
fn settle_single_comma<'a>(lines: impl Iterator<Item = &'a str>, notes: &mut Vec<Warning>) -> u8 {
    let mut heading = None;
    let mut is_one_column = false;
    let mut any_numbers = false;
    for line in lines.map(str::trim) {
        match line.split_once(',') {
            _ if Cell::read(line, Decimal::Comma) == Cell::Text && !any_numbers => {
                heading = Some(line);
                continue;
            }
            None if is_bare_integer(line) => is_one_column = true,
            Some((whole, part))
                if is_bare_integer(whole)
                    && part.starts_with(|c: char| c.is_ascii_digit())
                    && !part.contains([',', '.']) =>
            {
                is_one_column |= whole == "-0" || part.len() > 1 && part.starts_with('0');
            }
            _ => return b',',
        }
        any_numbers = true;
    }
    match heading {
        _ if !any_numbers => b',',
        Some(heading) if heading.contains(',') => b',',
        _ if is_one_column => {
            notes.push(
                Warning::file("read one column with decimal commas")
                    .with_hint(FileHint::CommaDelimiter.into()),
            );
            b'\t'
        }
        _ => {
            notes.push(
                Warning::file("read two columns of whole numbers").with_hint(FileHint::DecimalComma.into()),
            );
            b','
        }
    }
}
