//! Lines of text as cells, and cells as numbers.

use antihebb_rows::Warning;
use ndarray::Array2;

use super::Words;
use super::cell::{Cell, DecimalMarks};
use super::layout::Layout;
use super::lines::clear_comments;
use super::rows::{self, Row, detect_delimiter};
use crate::files::table::Frame;
use crate::files::{Decimal, Parsed, ReadOptions};

/// Rows from which the layout is worked out.
const SAMPLE: usize = 200;

/// Whole lines of delimited text, without their comments.
pub(super) struct Delimited {
    text: String,
    pub(super) delimiter: u8,
    /// The comment just above the first row.
    comment: String,
    /// The lines at its top that were passed over.
    pub(super) skipped: usize,
    /// The lines of its file that come before the text.
    lines_before: u64,
}

impl Delimited {
    /// The first lines of a file, or all. The `delimiter` is worked out if there is none.
    pub(super) fn of_beginning(
        text: String,
        delimiter: Option<u8>,
        options: &ReadOptions,
        notes: &mut Vec<Warning>,
    ) -> Parsed<Self> {
        // Excel's way of naming the delimiter.
        let first = text.lines().next().unwrap_or("").replace('"', "");
        let declared =
            first.strip_prefix("sep=").filter(|mark| mark.len() == 1).map(|mark| mark.as_bytes()[0]);
        let skipped = options.skip_lines.max(declared.is_some().into());
        let (text, comment) = clear_comments(text, skipped, notes);
        let delimiter =
            delimiter.or(declared).unwrap_or_else(|| detect_delimiter(&text, options.decimal, notes));
        if !delimiter.is_ascii() || b"\"\n\r".contains(&delimiter) {
            return Err("the delimiter must be an ASCII character other than a quote or a line end".into());
        }
        Ok(Self { text, delimiter, comment, skipped, lines_before: 0 })
    }

    /// Lines that follow so many others, without the first `skipped` of their own.
    pub(super) fn of_piece(text: String, delimiter: u8, skipped: usize, lines_before: u64) -> Self {
        let (text, comment) = clear_comments(text, skipped, &mut Vec::new());
        Self { text, delimiter, comment, skipped, lines_before }
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Row> {
        let rows = rows::rows(&self.text, self.delimiter).filter(|row| row.reach() > 0);
        rows.map(|mut row| {
            row.line += self.lines_before;
            row
        })
    }

    /// Every row that is not empty.
    pub(super) fn words(&self) -> Vec<Words> {
        self.rows().map(|row| (row.line, row.cells().take(row.reach()).map(String::from).collect())).collect()
    }

    /// Which of its first rows are titles and headers.
    pub(super) fn layout(&self, options: &ReadOptions, notes: &mut Vec<Warning>) -> Parsed<Layout> {
        // Between spaces a sentence has as many words as chance gives, so only terse ones count as names.
        let is_terse =
            |cell: &str| cell.len() <= 2 || cell.contains(|c: char| c.is_ascii_digit() || "_([".contains(c));
        let comment = rows::rows(&self.comment, self.delimiter).find(|row| {
            self.delimiter != b' ' || 2 * row.cells().filter(|cell| is_terse(cell)).count() >= row.len()
        });
        Layout::of(&self.rows().take(SAMPLE).collect::<Vec<_>>(), comment, options, notes)
    }

    fn body(&self, layout: &Layout) -> impl Iterator<Item = Row> {
        self.rows().skip_while(|row| row.line < layout.first_line)
    }

    /// Infers the decimal mark from the numbers, if they show one.
    pub(super) fn detect_decimal(&self, layout: &Layout) -> Parsed<Option<Decimal>> {
        let has_commas_in_cells = self.text.contains(if self.delimiter == b',' { '"' } else { ',' });
        let mut marks = DecimalMarks::default();
        for row in self.body(layout).take_while(|_| has_commas_in_cells) {
            row.cells().for_each(|cell| marks.note(cell, || format!("on line {}", row.line)));
        }
        marks.decide()
    }

    /// Parses the samples. The `decimal` mark is inferred if none is given.
    pub(super) fn frame(&self, layout: &Layout, decimal: Option<Decimal>) -> Parsed<Frame> {
        let decimal =
            if decimal.is_some() { decimal } else { self.detect_decimal(layout)? }.unwrap_or(Decimal::Point);
        let options = ReadOptions::unlimited();
        let width = layout.width;
        let most = self.text.bytes().filter(|byte| *byte == b'\n').count();
        options.require_memory(16.0 * (most as f64 * width as f64).min(self.text.len() as f64))?;
        let mut values = Vec::new();
        let mut lines = Vec::new();
        let mut words = vec![Vec::new(); width];
        let mut is_blank = vec![true; width];
        for row in self.body(layout) {
            // Asking the system for every row would take longer than reading it.
            if (lines.len() + 1).is_power_of_two() {
                options.require_memory(16.0 * values.len() as f64)?;
            }
            let is_too_long = row.reach() > width;
            for column in 0..width {
                let text = row.cell(column);
                let cell = Cell::read(text, decimal);
                values.push(if is_too_long { f64::NAN } else { cell.number() });
                if cell == Cell::Text {
                    words[column].push((lines.len(), text.to_owned()));
                }
                is_blank[column] &= text.is_empty();
            }
            lines.push(row.line);
        }
        let frame = Frame::new(layout.names.clone(), Array2::from_shape_vec((lines.len(), width), values)?)?;
        let is_unnamed = |column: usize| layout.names.get(column).is_none_or(String::is_empty);
        let margins = (0..width).filter(|&column| is_blank[column] && is_unnamed(column)).collect();
        Ok(Frame { words, lines, margins, ..frame })
    }

    /// What is wrong with a cell, whose column has this `name`.
    pub(super) fn describe_fault(&self, layout: &Layout, row: usize, column: usize, name: &str) -> String {
        let row = self.body(layout).nth(row).unwrap_or_default();
        let place = format!("row {} of the file, {name}", row.line);
        match row.cell(column) {
            _ if row.reach() > layout.width || row.len() < layout.width => {
                format!(
                    "row {} of the file is ragged: it has {} columns, and the others {}",
                    row.line,
                    row.len(),
                    layout.width
                )
            }
            "" => format!("{place} is empty"),
            cell => format!("{place} holds {cell:.40?}, which is not a finite number"),
        }
    }
}
