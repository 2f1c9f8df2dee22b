//! The trait, and arrays as its simplest case.

use std::ops::Range;

use ndarray::{Array2, ArrayView2, s};

use crate::{Block, Description, Result};

/// The most values that are read at once, unless one row or one tile has more.
pub(crate) const SPAN: usize = 1 << 22;

/// The rows of so many `units` that make about so many `values`, and at least one.
pub fn rows_in(values: usize, units: usize) -> usize {
    (values / units.max(1)).max(1)
}

/// `samples x units`, of which any part can be read, from several threads.
pub trait Rows: Sync {
    /// Samples and units.
    fn dim(&self) -> (usize, usize);

    /// Reads these `rows`, which are at least one and all exist. They must be the same whenever they are read.
    fn read(&self, rows: Range<usize>) -> Result<Block<'_>>;

    /// The axes, the names of the units, the groups and the time, as far as they are known.
    fn description(&self) -> &Description {
        Description::unknown()
    }

    /// The rows that cost about as much to read as one does, as those of a compressed chunk do. If it is above 1, large
    /// blocks are read one after another; else each thread reads small ones for itself.
    fn chunk_rows(&self) -> usize {
        1
    }

    /// Whether all of it is in memory, so that a copy is affordable.
    fn is_in_memory(&self) -> bool {
        false
    }

    /// Announces that a pass has finished all rows before these, and reads them next. At the end of a pass the range
    /// is empty.
    fn prefetch(&self, _rows: Range<usize>) {}

    /// A text that is cheap to get, and differs once the source has been written to.
    fn stamp(&self) -> Option<String> {
        None
    }

    /// Any `rows`, in their order and with their repeats. Neighbours are read together.
    fn gather(&self, rows: &[usize]) -> Result<Block<'_>> {
        gather_runs(self, rows)
    }
}

/// Implements [`Rows::gather`] by way of [`Rows::read`], for a source that overrides it only in some cases.
pub fn gather_runs<'a>(source: &'a (impl Rows + ?Sized), rows: &[usize]) -> Result<Block<'a>> {
    let units = source.dim().1;
    let gap = source.chunk_rows().max(rows_in(1 << 12, units));
    let span = rows_in(SPAN, units);
    let mut order: Vec<_> = rows.iter().copied().zip(0..).collect();
    order.sort_unstable();
    let mut rest = &order[..];
    let mut all = None::<Block>;
    while let Some(&(first, _)) = rest.first() {
        let near =
            rest.windows(2).take_while(|pair| pair[1].0 - pair[0].0 <= gap && pair[1].0 - first < span);
        let run;
        (run, rest) = rest.split_at(1 + near.count());
        let block = source.read(first..run[run.len() - 1].0 + 1)?;
        let all = all.get_or_insert_with(|| block.zeros_like(rows.len()));
        run.iter().for_each(|&(row, place)| all.write(place, &block.rows(row - first..row - first + 1)));
    }
    Ok(all.unwrap_or_else(|| Array2::<f32>::zeros((0, units)).into()))
}

impl<R: Rows + ?Sized> Rows for &R {
    fn dim(&self) -> (usize, usize) {
        R::dim(self)
    }

    fn read(&self, rows: Range<usize>) -> Result<Block<'_>> {
        R::read(self, rows)
    }

    fn description(&self) -> &Description {
        R::description(self)
    }

    fn chunk_rows(&self) -> usize {
        R::chunk_rows(self)
    }

    fn is_in_memory(&self) -> bool {
        R::is_in_memory(self)
    }

    fn prefetch(&self, rows: Range<usize>) {
        R::prefetch(self, rows);
    }

    fn stamp(&self) -> Option<String> {
        R::stamp(self)
    }

    fn gather(&self, rows: &[usize]) -> Result<Block<'_>> {
        R::gather(self, rows)
    }
}

macro_rules! array {
    ($float:ty) => {
        impl Rows for ArrayView2<'_, $float> {
            fn dim(&self) -> (usize, usize) {
                (self.nrows(), self.ncols())
            }

            fn read(&self, rows: Range<usize>) -> Result<Block<'_>> {
                Ok(self.slice(s![rows, ..]).into())
            }

            fn is_in_memory(&self) -> bool {
                true
            }

            fn gather(&self, rows: &[usize]) -> Result<Block<'_>> {
                Ok(Block::from(self.view()).select(rows))
            }
        }
    };
}
array!(f32);
array!(f64);
