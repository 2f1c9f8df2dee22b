//! Tables as people save them.

mod cell;
mod layout;
mod pieces;
mod rows;
mod text;

use std::io::Read;

use ndarray::Array2;

use super::array::{Line, LineRole};
use super::columns::{Frame, Reading, listed};
use super::source::Source;
use super::{Array, Decimal, Parsed, ReadOptions};
use cell::{Cell, Hint, hint};
use layout::Layout;
pub(super) use pieces::Pieces;
use rows::{Row, detect_delimiter};

/// Rows from which the layout is worked out.
const SAMPLE: usize = 200;

/// A row's line, and its cells.
pub(super) type Words = (u64, Vec<String>);

/// Delimited text without its comments.
pub(super) struct Table {
    text: String,
    delimiter: u8,
    /// The comment just above the first row.
    comment: String,
    has_header: bool,
    /// The lines of its file that come before the text.
    lines_before: u64,
    /// The one column that was asked for by name.
    pub(super) column: Option<String>,
    notes: Vec<String>,
}

impl Table {
    fn new(text: String, delimiter: u8) -> Self {
        Self {
            text,
            delimiter,
            comment: String::new(),
            has_header: false,
            lines_before: 0,
            column: None,
            notes: Vec::new(),
        }
    }

    pub(super) fn from_text(source: &Source, options: &ReadOptions) -> Parsed<Self> {
        options.admit(&[usize::try_from(source.len() / 4).unwrap_or(usize::MAX)], 1)?;
        options.require_room(2.0 * source.len() as f64)?;
        let (mut bytes, mut notes) = (Vec::with_capacity(source.len() as usize + 1), Vec::new());
        source.reader()?.read_to_end(&mut bytes)?;
        let text = text::decode(bytes, options, &mut notes)?;
        // Excel's way of naming the delimiter.
        let first = text.lines().next().unwrap_or("").replace('"', "");
        let declared =
            first.strip_prefix("sep=").filter(|mark| mark.len() == 1).map(|mark| mark.as_bytes()[0]);
        let (text, comment) =
            text::clear_comments(text, options.skip_lines.max(declared.is_some().into()), &mut notes);
        let delimiter = options
            .delimiter
            .or(declared)
            .unwrap_or_else(|| detect_delimiter(&text, options.decimal, &mut notes));
        if !delimiter.is_ascii() || b"\"\n\r".contains(&delimiter) {
            return Err("the delimiter must be an ASCII character other than a quote or a line end".into());
        }
        Ok(Self { comment, notes, ..Self::new(text, delimiter) })
    }

    /// From cells between tabs, in rows of one length.
    pub(super) fn from_sheet(text: String, options: &ReadOptions) -> Self {
        let mut notes = Vec::new();
        let (text, comment) = text::clear_comments(text::narrowed(text), options.skip_lines, &mut notes);
        Self { comment, notes, ..Self::new(text, b'\t') }
    }

    /// For a format that knows its first row to be names.
    pub(super) fn with_header(self, has_header: bool) -> Self {
        Self { has_header, ..self }
    }

    /// Words as one cell of a sheet.
    pub(super) fn quoted(words: &str) -> String {
        format!("\"{}\"", words.replace(['\n', '\r'], " ").replace('"', "\"\""))
    }

    fn rows(&self) -> impl Iterator<Item = Row> {
        let rows = rows::rows(&self.text, self.delimiter).filter(|row| row.reach() > 0);
        rows.map(|mut row| {
            row.line += self.lines_before;
            row
        })
    }

    /// Every row that is not empty, and the notes.
    pub(super) fn words(&self) -> (Vec<Words>, Vec<String>) {
        let words = |row: Row| (row.line, row.cells().take(row.reach()).map(String::from).collect());
        (self.rows().map(words).collect(), self.notes.clone())
    }

    pub(super) fn into_array(self, options: &ReadOptions) -> Parsed<Array> {
        let (layout, reading) = self.read(options)?;
        let asked = if self.column.is_some() { self.column.as_slice() } else { &options.columns };
        let (mut array, bad) = reading.choose(asked)?;
        if let Some((row, column, name)) = bad {
            array.fault = Some(self.describe_fault(&layout, row, column, &name));
        }
        Ok(array)
    }

    /// The samples, before any column is chosen.
    pub(super) fn samples<'a>(&self, options: &'a ReadOptions) -> Parsed<Reading<'a>> {
        Ok(self.read(options)?.1)
    }

    fn read<'a>(&self, options: &'a ReadOptions) -> Parsed<(Layout, Reading<'a>)> {
        let mut notes = self.notes.clone();
        // Between spaces a sentence has as many words as chance gives, so only terse ones count as names.
        let is_terse =
            |cell: &str| cell.len() <= 2 || cell.contains(|c: char| c.is_ascii_digit() || "_([".contains(c));
        let comment = rows::rows(&self.comment, self.delimiter).find(|row| {
            self.delimiter != b' ' || 2 * row.cells().filter(|cell| is_terse(cell)).count() >= row.len()
        });
        let known = ReadOptions {
            header_rows: options.header_rows.or(self.has_header.then_some(1)),
            ..options.clone()
        };
        let layout = Layout::of(&self.rows().take(SAMPLE).collect::<Vec<_>>(), comment, &known, &mut notes)?;
        let decimal = options.decimal.map_or_else(|| self.detect_decimal(&layout), Ok)?;
        let frame = self.frame(&layout, decimal, options)?;
        let lines = frame.lines.clone();
        let mut reading = Reading::new(frame, options)?;
        let samples = &lines[..lines.len() - reading.lines.len()];
        let mut gaps = samples.windows(2).filter(|pair| pair[1] > pair[0] + 1);
        if let Some(first) = gaps.next() {
            notes.push(format!(
                "skipped empty rows in {} places, from line {}",
                gaps.count() + 1,
                first[0] + 1
            ));
        }
        reading.lines.splice(..0, layout.lines.iter().cloned());
        notes.extend(told(&reading.lines, options));
        reading.notes.splice(..0, notes);
        Ok((layout, reading))
    }

    fn body(&self, layout: &Layout) -> impl Iterator<Item = Row> {
        self.rows().skip_while(|row| row.line < layout.first_line)
    }

    fn detect_decimal(&self, layout: &Layout) -> Parsed<Decimal> {
        let has_commas_in_cells = self.text.contains(if self.delimiter == b',' { '"' } else { ',' });
        let mut first =
            [Hint::Is(Decimal::Point), Hint::Is(Decimal::Comma), Hint::Doubt].map(|hint| (hint, None));
        for row in self.body(layout).take_while(|_| has_commas_in_cells) {
            for cell in row.cells() {
                let hint = hint(cell);
                if let Some((_, place @ None)) = first.iter_mut().find(|(kind, _)| *kind == hint) {
                    *place = Some(format!("{cell:?} on line {}", row.line));
                }
            }
        }
        match first.map(|(_, place)| place) {
            [Some(point), Some(comma), _] => {
                Err(format!("it mixes decimal marks, as in {point} and {comma}: use one, or pass --decimal")
                    .into())
            }
            [None, Some(_), _] => Ok(Decimal::Comma),
            [None, None, Some(doubt)] => Err(format!(
                "the comma of {doubt} may mark decimals or thousands: pass --decimal comma or --decimal point"
            )
            .into()),
            _ => Ok(Decimal::Point),
        }
    }

    fn frame(&self, layout: &Layout, decimal: Decimal, options: &ReadOptions) -> Parsed<Frame> {
        let (width, most) = (layout.width, self.text.bytes().filter(|byte| *byte == b'\n').count());
        options.require_room(16.0 * (most as f64 * width as f64).min(self.text.len() as f64))?;
        let (mut values, mut lines) = (Vec::new(), Vec::new());
        let (mut words, mut is_blank) = (vec![Vec::new(); width], vec![true; width]);
        for row in self.body(layout) {
            // Asking the system for every row would take longer than reading it.
            if (lines.len() + 1).is_power_of_two() {
                options.require_room(16.0 * values.len() as f64)?;
            }
            options.within_limit(&[lines.len() + 1, width], 8)?;
            let is_too_long = row.reach() > width;
            for column in 0..width {
                let text = row.cell(column);
                let cell = Cell::read(text, decimal);
                values.push(if is_too_long { f64::NAN } else { cell.number() });
                words[column].extend((cell == Cell::Text).then(|| (lines.len(), text.to_owned())));
                is_blank[column] &= text.is_empty();
            }
            lines.push(row.line);
        }
        let frame = Frame::new(layout.names.clone(), Array2::from_shape_vec((lines.len(), width), values)?)?;
        let is_unnamed = |column: usize| layout.names.get(column).is_none_or(String::is_empty);
        let margins = (0..width).filter(|&column| is_blank[column] && is_unnamed(column)).collect();
        Ok(Frame { words, lines, margins, ..frame })
    }

    fn describe_fault(&self, layout: &Layout, row: usize, column: usize, name: &str) -> String {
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

/// One line on the rows that are no samples, unless they are a plain header or the user counted them.
fn told(lines: &[Line], options: &ReadOptions) -> Option<String> {
    let headers = lines.iter().filter(|line| line.role == LineRole::Header).count();
    let told = lines.iter().filter_map(|line| {
        let role = match line.role {
            LineRole::Title => Some("a title"),
            LineRole::Header => (headers > 1 && options.header_rows.is_none()).then_some("a header"),
            LineRole::Units => options.header_rows.is_none().then_some("units or status"),
            LineRole::Footer => options.skip_footer.is_none().then_some("a footer"),
        };
        Some(format!("line {} ({:.40?}) as {}", line.number, line.text, role?))
    });
    let told: Vec<_> = told.collect();
    (!told.is_empty()).then(|| format!("took {}", listed(told.into_iter())))
}
