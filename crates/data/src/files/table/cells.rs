//! The cells of a table, wherever they lie.

use std::ops::Range;
use std::sync::Arc;

use antihebb_rows::rows_in;
use ndarray::Ix2;

use super::Frame;
use crate::files::{Parsed, Values};

/// Where in a table the units lie.
#[derive(Clone, Debug, Default)]
pub(in crate::files) struct Origin {
    /// The column of each unit.
    pub(in crate::files) columns: Vec<usize>,
    /// The columns of times or frame numbers. A word there marks a row that is no sample, such as a header that
    /// comes again.
    pub(in crate::files) clocks: Vec<usize>,
}

/// The rows of a table below its header, of which any can be read.
pub(in crate::files) trait Cells: Send + Sync {
    /// The number of rows, with any footer.
    fn height(&self) -> usize;

    /// Every column of some `rows`.
    fn frame(&self, rows: Range<usize>) -> Parsed<Frame>;

    /// The values of the `units` in some `rows`. Missing ones are NaN.
    fn numbers(&self, rows: Range<usize>, units: &Origin) -> Parsed<Values<Ix2>> {
        Ok(self.frame(rows)?.take(units).into())
    }

    /// The cells of some `rows` as text, for each of the `columns`.
    fn texts(&self, rows: Range<usize>, columns: &[usize]) -> Parsed<Vec<Vec<String>>> {
        let frame = self.frame(rows)?;
        Ok(columns.iter().map(|&column| frame.texts(column)).collect())
    }

    /// The first so many `rows` of one `column`, as text.
    fn all_texts(&self, rows: usize, column: usize) -> Parsed<Vec<String>> {
        let mut all = Vec::with_capacity(rows);
        while all.len() < rows {
            all.append(&mut self.texts(self.block_from(all.len(), rows), &[column])?[0]);
        }
        Ok(all)
    }

    /// The next rows from `start` that are worth reading together, up to `end` at most.
    fn block_from(&self, start: usize, end: usize) -> Range<usize> {
        let wanted = start..end.min(start + 16 * self.chunk_rows());
        start..self.widen(wanted).end.min(end)
    }

    /// Returns the number of rows that cost about as much to read as one does.
    fn chunk_rows(&self) -> usize {
        1
    }

    /// The rows that are worth reading in place of these. They hold the first of these.
    fn widen(&self, rows: Range<usize>) -> Range<usize> {
        rows
    }

    /// Is called with `rows` that will be read soon.
    fn prefetch(&self, _rows: Range<usize>) {}

    /// Whether it takes memory in proportion to its size.
    fn is_in_memory(&self) -> bool;

    /// Why a `row` holds no finite number for one of the `units`, in the terms of its file.
    fn fault(&self, row: usize, units: &Origin) -> Option<String> {
        let frame = self.frame(row..row + 1).ok()?;
        Some(format!(
            "row {row} (from 0) has no finite number in {}",
            frame.describe(frame.bad_cell(0, units)?)
        ))
    }
}

impl Cells for Arc<Frame> {
    fn height(&self) -> usize {
        Frame::height(self)
    }

    fn frame(&self, rows: Range<usize>) -> Parsed<Frame> {
        Ok(self.slice(rows))
    }

    fn block_from(&self, start: usize, end: usize) -> Range<usize> {
        start..end.min(start + rows_in(1 << 21, self.width()))
    }

    fn is_in_memory(&self) -> bool {
        true
    }
}
