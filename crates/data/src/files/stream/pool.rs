//! One sample from the rows of each sequence.

use std::ops::Range;

use antihebb_rows::{Block, rows_in, with_block};
use ndarray::Array2;
use rayon::prelude::*;

use super::part::stacked;
use super::selection::Selection;
use crate::Result;
use crate::files::Pool;

/// The values that are read at a time.
const STEP: usize = 1 << 19;

/// Reads a range of the rows that are pooled.
type ReadRows<'a> = &'a (dyn Fn(Range<usize>) -> Result<Block<'static>> + Sync);

/// The sequences that have rows left, among the kept rows.
#[derive(Debug)]
pub(super) struct Pooling {
    how: Pool,
    /// The first kept row of each, and then the number of all.
    starts: Vec<usize>,
}

impl Pooling {
    /// `sequences` has the first row of each in the source, of which some rows are `kept`.
    pub(super) fn new(how: Pool, sequences: &[usize], kept: &Selection) -> Self {
        let mut starts: Vec<_> = sequences.iter().map(|&start| kept.kept_before(start)).collect();
        starts.push(kept.len());
        starts.dedup();
        Self { how, starts }
    }

    /// The number of samples.
    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The first kept row of each sample.
    pub(super) fn first_rows(&self) -> &[usize] {
        &self.starts[..self.len()]
    }

    /// The mean number of rows in a sample, rounded up.
    pub(super) fn mean_length(&self) -> usize {
        self.starts[self.len()].div_ceil(self.len())
    }

    /// Some `samples` of so many `units`, in the precision of their rows. Threads share the work if `read` is as quick
    /// for small blocks `in_parallel`.
    pub(super) fn read<'a>(
        &self,
        samples: Range<usize>,
        units: usize,
        in_parallel: bool,
        read: ReadRows,
    ) -> Result<Block<'a>> {
        let step = if in_parallel { rows_in(STEP, units * self.mean_length()) } else { samples.len() };
        let firsts: Vec<_> = samples.clone().step_by(step).collect();
        let parts: Vec<_> = firsts
            .par_iter()
            .map(|&first| self.pool(first..samples.end.min(first + step), units, read))
            .collect();
        let blocks = parts.into_iter().collect::<Result<Vec<_>>>()?;
        Ok(stacked(&blocks).expect("at least one sample"))
    }

    /// Each sample takes its rows in order and in double precision, so it does not depend on how they are read.
    fn pool(&self, samples: Range<usize>, units: usize, read: ReadRows) -> Result<Block<'static>> {
        let rows = self.starts[samples.start]..self.starts[samples.end];
        let initial = if self.how == Pool::Mean { 0.0 } else { f64::NEG_INFINITY };
        let mut pooled = Array2::from_elem((samples.len(), units), initial);
        let mut is_narrow = true;
        let mut sample = samples.start;
        let step = rows_in(STEP, units);
        for start in rows.clone().step_by(step) {
            let block = read(start..rows.end.min(start + step))?.into_standard();
            is_narrow &= matches!(block, Block::F32(_));
            with_block!(&block, values => {
                for (row, rates) in (start..).zip(values.as_slice().expect("standard layout").chunks(units)) {
                    sample += usize::from(row == self.starts[sample + 1]);
                    let own = pooled.row_mut(sample - samples.start).into_slice().expect("standard layout");
                    self.add(own, rates);
                }
            });
        }
        if self.how == Pool::Mean {
            for (sample, mut sums) in samples.zip(pooled.rows_mut()) {
                sums /= (self.starts[sample + 1] - self.starts[sample]) as f64;
            }
        }
        Ok(if is_narrow { pooled.mapv(|value| value as f32).into() } else { pooled.into() })
    }

    fn add<T: Copy + Into<f64>>(&self, pooled: &mut [f64], rates: &[T]) {
        let pairs = pooled.iter_mut().zip(rates.iter().map(|&rate| rate.into()));
        match self.how {
            Pool::Mean => pairs.for_each(|(sum, rate)| *sum += rate),
            Pool::Max => pairs.for_each(|(most, rate)| *most = if rate > *most { rate } else { *most }),
        }
    }
}
