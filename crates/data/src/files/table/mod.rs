//! Tables as people save them.

mod cell;
mod layout;
mod rows;
mod text;

use std::io::Read;

use ndarray::{Array2, Axis};

use super::source::Source;
use super::{Array, Decimal, Parsed, ReadOptions, Values};
use cell::{Cell, Hint, hint};
use layout::Layout;
use rows::{Row, detect_delimiter};

/// Rows from which the layout is worked out.
const SAMPLE: usize = 200;

/// A row's line, and its cells.
pub(super) type Words = (u64, Vec<String>);

/// Delimited text without its comments.
pub(super) struct Table {
    text: String,
    delimiter: u8,
    /// The one column that was asked for by name.
    column: Option<String>,
    /// A sheet does not store the empty cells at the end of a row.
    is_sheet: bool,
    notes: Vec<String>,
}

impl Table {
    pub(super) fn from_text(source: &Source, options: &ReadOptions) -> Parsed<Self> {
        options.admit(&[usize::try_from(source.len() / 4).unwrap_or(usize::MAX)], 1)?;
        let (mut bytes, mut notes) = (Vec::with_capacity(source.len() as usize + 1), Vec::new());
        source.reader()?.read_to_end(&mut bytes)?;
        let text = text::decode(bytes, options, &mut notes)?;
        // Excel's way of naming the delimiter.
        let first = text.lines().next().unwrap_or("").replace('"', "");
        let declared =
            first.strip_prefix("sep=").filter(|mark| mark.len() == 1).map(|mark| mark.as_bytes()[0]);
        let text = text::clear_comments(text, options.skip_lines.max(declared.is_some().into()), &mut notes);
        let delimiter = options
            .delimiter
            .or(declared)
            .unwrap_or_else(|| detect_delimiter(&text, options.decimal, &mut notes));
        if !delimiter.is_ascii() || b"\"\n\r".contains(&delimiter) {
            return Err("the delimiter must be an ASCII character other than a quote or a line end".into());
        }
        Ok(Self { text, delimiter, column: options.var.clone(), is_sheet: false, notes })
    }

    pub(super) fn from_sheet(text: String, options: &ReadOptions) -> Self {
        let mut notes = Vec::new();
        let text = text::clear_comments(text, options.skip_lines, &mut notes);
        Self { text, delimiter: b'\t', column: None, is_sheet: true, notes }
    }

    fn rows(&self) -> impl Iterator<Item = Row> {
        rows::rows(&self.text, self.delimiter).filter(|row| row.reach() > 0)
    }

    /// Every row that is not empty, the column that was asked for, and the notes.
    pub(super) fn into_words(self) -> (Vec<Words>, Option<String>, Vec<String>) {
        let rows = self
            .rows()
            .map(|row| (row.line, row.cells().take(row.reach()).map(String::from).collect()))
            .collect();
        (rows, self.column, self.notes)
    }

    pub(super) fn into_array(mut self, options: &ReadOptions) -> Parsed<Array> {
        let mut notes = std::mem::take(&mut self.notes);
        let layout = Layout::of(&self.rows().take(SAMPLE).collect::<Vec<_>>(), options, &mut notes)?;
        let decimal = options.decimal.map_or_else(|| self.detect_decimal(&layout), Ok)?;
        let grid = self.grid(&layout, decimal, options, &mut notes)?;
        let columns = self.choose_columns(&layout, &grid, options, &mut notes)?;
        let values =
            if columns.iter().copied().eq(0..layout.width) { grid } else { grid.select(Axis(1), &columns) };
        let bad = values.indexed_iter().find(|(_, value)| !value.is_finite());
        let fault = bad.map(|((row, column), _)| self.describe_fault(&layout, row, columns[column]));
        let names = columns.iter().filter_map(|&column| layout.names.get(column).cloned()).collect();
        Ok(Array { values: Values::F64(values.into_dyn()), names, notes, fault })
    }

    fn body(&self, layout: &Layout) -> impl Iterator<Item = Row> {
        self.rows().skip_while(|row| row.line < layout.first_line)
    }

    fn is_ragged(&self, row: &Row, layout: &Layout) -> bool {
        row.reach() > layout.width || row.len() < layout.width && !self.is_sheet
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

    /// All cells, with NaN for those that are not numbers.
    fn grid(
        &self,
        layout: &Layout,
        decimal: Decimal,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Parsed<Array2<f64>> {
        let (mut values, mut count, mut last) = (Vec::new(), 0, Row::default());
        let mut gaps = Vec::new();
        for row in self.body(layout) {
            count += 1;
            options.admit(&[count, layout.width], 8)?;
            if count > 1 && row.line > last.line + 1 {
                gaps.push(last.line + 1);
            }
            let is_too_long = row.reach() > layout.width;
            values.extend((0..layout.width).map(|column| match Cell::read(row.cell(column), decimal) {
                Cell::Number(number) if !is_too_long => number,
                _ => f64::NAN,
            }));
            last = row;
        }
        if let Some(first) = gaps.first() {
            notes.push(format!("skipped empty rows in {} places, from line {first}", gaps.len()));
        }
        if ["total", "sum", "mean", "average"]
            .iter()
            .any(|word| last.cell(0).to_lowercase().starts_with(word))
        {
            return Err(format!(
                "line {} is named {:?}, so it is not a sample: remove it",
                last.line,
                last.cell(0)
            )
            .into());
        }
        Ok(Array2::from_shape_vec((count, layout.width), values)?)
    }

    fn choose_columns(
        &self,
        layout: &Layout,
        grid: &Array2<f64>,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Parsed<Vec<usize>> {
        let asked =
            layout.find(if self.column.is_some() { self.column.as_slice() } else { &options.columns })?;
        let skipped = layout.find(&options.skip_columns)?;
        let has_no_number = |column: usize| grid.column(column).iter().all(|value| value.is_nan());
        let is_blank = |column: usize| {
            let is_unnamed = layout.names.get(column).is_none_or(String::is_empty);
            is_unnamed && has_no_number(column) && self.body(layout).all(|row| row.cell(column).is_empty())
        };
        let mut columns = if asked.is_empty() {
            (0..layout.width).filter(|&column| !is_blank(column)).collect()
        } else {
            asked.clone()
        };
        columns.retain(|column| !skipped.contains(column));
        let mut index = options.index;
        while asked.is_empty()
            && columns.len() > 1
            && index
                .map_or_else(|| layout.is_index(columns[0], &grid.column(columns[0]).to_vec(), notes), Ok)?
        {
            if index.is_none() {
                notes.push(format!(
                    "skipped {} as an index of the rows (--no-index keeps it)",
                    layout.describe(columns[0])
                ));
            }
            columns.remove(0);
            index = index.map(|_| false);
        }
        match columns.iter().find(|&&column| has_no_number(column)) {
            Some(&column) => Err(format!(
                "{} holds no numbers: leave it out with --skip-columns {}",
                layout.describe(column),
                column + 1
            )
            .into()),
            None => Ok(columns),
        }
    }

    fn describe_fault(&self, layout: &Layout, row: usize, column: usize) -> String {
        let row = self.body(layout).nth(row).unwrap_or_default();
        let place = format!("row {} of the file, {}", row.line, layout.describe(column));
        match row.cell(column) {
            _ if self.is_ragged(&row, layout) => {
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
