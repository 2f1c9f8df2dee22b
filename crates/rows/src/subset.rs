//! Some of the rows of others.

use std::ops::Range;

use crate::{Block, Result, Rows};

/// Chosen rows of a source, with no copy of them. Reading is quickest if they rise.
pub struct Subset<'a> {
    all: &'a dyn Rows,
    chosen: Vec<usize>,
}

impl<'a> Subset<'a> {
    /// Creates the subset whose row n is row `chosen[n]` of `all`.
    pub fn new(all: &'a dyn Rows, chosen: Vec<usize>) -> Self {
        Self { all, chosen }
    }

    /// Creates the subset of at `most` so many evenly spaced rows, from the first.
    pub fn spaced(all: &'a dyn Rows, most: usize) -> Self {
        let rows = all.dim().0;
        Self::new(all, (0..rows).step_by(rows.div_ceil(most.max(1)).max(1)).collect())
    }

    /// The row of the source that each of its rows is.
    pub fn chosen(&self) -> &[usize] {
        &self.chosen
    }

    /// All of them, in memory.
    pub fn load(&self) -> Result<Block<'a>> {
        self.all.gather(&self.chosen)
    }
}

impl Rows for Subset<'_> {
    fn dim(&self) -> (usize, usize) {
        (self.chosen.len(), self.all.dim().1)
    }

    fn read(&self, rows: Range<usize>) -> Result<Block<'_>> {
        self.all.gather(&self.chosen[rows])
    }

    fn chunk_rows(&self) -> usize {
        self.all.chunk_rows()
    }

    fn is_in_memory(&self) -> bool {
        self.all.is_in_memory()
    }

    fn prefetch(&self, rows: Range<usize>) {
        let start = self.chosen.get(rows.start).copied().unwrap_or(self.all.dim().0);
        // As many rows as were asked for: what lies between scattered ones is not worth fetching.
        self.all.prefetch(start..self.all.dim().0.min(start + rows.len()));
    }
}
