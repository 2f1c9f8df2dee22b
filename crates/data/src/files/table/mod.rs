//! From a table's cells to its samples and units.
//!
//! A table of any size is judged on its head, which is all of a small one, and on its last rows.

mod array;
mod cells;
mod choice;
mod course;
mod footer;
mod frame;
mod names;
mod pivot;
mod roles;
mod select;
mod types;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use antihebb_rows::{Warning, rows_in};

use super::{Parsed, ReadOptions};
use choice::Choice;

pub(super) use cells::{Cells, Origin};
pub(super) use course::Course;
pub use frame::Frame;
pub(super) use frame::listed;
pub use names::names_groups;
pub use names::natural_order;
pub(super) use names::{Meaning, Name, has_word, is_measure_or_status, names_rows, ticks_per_second};
pub(super) use select::{find, find_one, match_names};
pub use types::{Column, Line, LineRole, Role};

/// A table below its header.
pub(super) struct Table {
    cells: Box<dyn Cells>,
    /// The number of rows, without any footer once that is cut off.
    rows: usize,
    /// The first rows, on which the columns are judged.
    pub(super) head: Arc<Frame>,
    /// After a pivot, the columns from this one on are the units.
    first_unit: Option<usize>,
    /// The rows that are no samples.
    pub(super) lines: Vec<Line>,
    pub(super) notes: Vec<Warning>,
    /// The one column that was asked for by name.
    pub(super) column: Option<String>,
}

impl Table {
    /// A table of `cells`, whose first rows are `head`.
    pub(super) fn new(cells: impl Cells + 'static, head: impl Into<Arc<Frame>>) -> Self {
        Self {
            rows: cells.height(),
            cells: Box::new(cells),
            head: head.into(),
            first_unit: None,
            lines: Vec::new(),
            notes: Vec::new(),
            column: None,
        }
    }

    pub(super) fn in_memory(frame: Frame) -> Self {
        let frame = Arc::new(frame);
        Self::new(frame.clone(), frame)
    }

    pub(super) fn names(&self) -> &[String] {
        &self.head.names
    }

    pub(super) fn height(&self) -> usize {
        self.rows
    }

    /// Whether its head is all of it.
    fn is_small(&self) -> bool {
        self.head.height() >= self.rows
    }

    /// Takes off the footer, and pivots if the options ask for it.
    pub(super) fn into_samples(mut self, options: &ReadOptions) -> Parsed<Self> {
        self.cut_footer(options)?;
        self.notes.extend(self.describe_lines(options));
        let pivot = options.pivot.as_ref().filter(|_| options.bin.is_none());
        if !self.is_small() && options.bin.is_none() && (pivot.is_some() || self.needs_all_rows(options)) {
            self.head = Arc::new(self.load(options)?.into_owned());
        }
        if let Some(list) = pivot {
            let (wide, first_unit) = Choice::new(&self.head, None, options).pivot(list, &mut self.notes)?;
            let wide = Self::in_memory(wide);
            self = Self {
                cells: wide.cells,
                rows: wide.rows,
                head: wide.head,
                first_unit: Some(first_unit),
                ..self
            };
        }
        Ok(self)
    }

    /// Whether it may be a long table, which its head cannot show if it is sorted by unit.
    fn needs_all_rows(&self, options: &ReadOptions) -> bool {
        let head = &self.head;
        let columns = || 0..head.width();
        let names_units = head.width() <= 100
            && columns().any(|column| Name::of(head.name(column)).meaning == Meaning::Entity);
        let may_be_grid = head.width() <= 5 && columns().any(|column| head.course(column).is_whole());
        let is_judged = options.columns.is_empty() && self.column.is_none() && !options.transpose;
        is_judged
            && (names_units || may_be_grid && options.within_limit(&[self.rows, head.width()], 8).is_ok())
    }

    /// Some of its rows.
    fn frame(&self, rows: Range<usize>) -> Parsed<Frame> {
        if rows.end <= self.head.height() { Ok(self.head.slice(rows)) } else { self.cells.frame(rows) }
    }

    /// Splits the first so many `rows` into blocks that are quick to read one after another.
    fn blocks(&self, rows: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        let step = rows_in(1 << 21, self.head.width());
        (0..rows).step_by(step).map(move |start| start..rows.min(start + step))
    }

    /// All its rows, if they are within the size limit.
    pub(super) fn load(&self, options: &ReadOptions) -> Parsed<Cow<'_, Frame>> {
        if self.is_small() {
            return Ok(Cow::Borrowed(&self.head));
        }
        options.require_memory(2.0 * options.within_limit(&[self.rows, self.head.width()], 8)?)?;
        let rest = self.blocks(self.rows).map(|rows| self.cells.frame(rows)).collect::<Parsed<Vec<_>>>()?;
        Ok(Cow::Owned(self.head.slice(0..0).followed_by(rest)?))
    }

    /// Every cell of a column, as text.
    pub(super) fn texts(&self, column: usize) -> Parsed<Vec<String>> {
        if self.is_small() {
            return Ok(Frame::texts(&self.head, column));
        }
        self.cells.all_texts(self.rows, column)
    }

    /// One note on the empty rows, and one on the rows that are no samples, unless those are a plain header or the user
    /// has counted them.
    fn describe_lines(&self, options: &ReadOptions) -> Vec<Warning> {
        let mut notes = Vec::new();
        let mut gaps = self.head.lines.windows(2).filter(|pair| pair[1] > pair[0] + 1);
        if let Some(first) = gaps.next() {
            notes.push(Warning::file(format!(
                "skipped empty rows in {} places, from line {}",
                gaps.count() + 1,
                first[0] + 1
            )));
        }
        let noun = if self.head.lines.is_empty() { "row" } else { "line" };
        let headers = self.lines.iter().filter(|line| line.role == LineRole::Header).count();
        let described = self.lines.iter().filter_map(|line| {
            let role = match line.role {
                LineRole::Title => Some("a title"),
                LineRole::Header => (headers > 1 && options.header_rows.is_none()).then_some("a header"),
                LineRole::Units => options.header_rows.is_none().then_some("units or status"),
                LineRole::Footer => options.skip_footer.is_none().then_some("a footer"),
            };
            Some(format!("{noun} {} ({:.40?}) as {}", line.number, line.text, role?))
        });
        let described: Vec<_> = described.collect();
        if !described.is_empty() {
            notes.push(Warning::file(format!("took {}", listed(described.into_iter()))));
        }
        notes
    }
}
