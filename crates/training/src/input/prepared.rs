//! A model's input, as the model itself gets it.

use std::ops::Range;

use antihebb_core::Preparation;
use antihebb_rows::{Block, Error, Result, Rows};

/// `inputs` after a `preparation`, which is applied as they are read.
pub(crate) struct Prepared<'a> {
    pub(crate) inputs: &'a dyn Rows,
    pub(crate) preparation: &'a Preparation,
}

impl Prepared<'_> {
    fn prepare<'b>(&self, rows: Block<'b>) -> Result<Block<'b>> {
        Ok(self.preparation.apply(rows).map_err(Error::new)?.into())
    }
}

impl Rows for Prepared<'_> {
    fn dim(&self) -> (usize, usize) {
        let (rows, width) = self.inputs.dim();
        (rows, width * self.preparation.inputs_per_value())
    }

    fn read(&self, rows: Range<usize>) -> Result<Block<'_>> {
        self.prepare(self.inputs.read(rows)?)
    }

    fn gather(&self, rows: &[usize]) -> Result<Block<'_>> {
        self.prepare(self.inputs.gather(rows)?)
    }

    fn chunk_rows(&self) -> usize {
        self.inputs.chunk_rows()
    }

    fn is_in_memory(&self) -> bool {
        self.inputs.is_in_memory()
    }

    fn prefetch(&self, rows: Range<usize>) {
        self.inputs.prefetch(rows);
    }
}
