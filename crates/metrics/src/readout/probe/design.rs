//! What a probe learns from: standardised units in single precision, and a last column of ones.

use std::ops::Range;

use antihebb_linalg::BLOCK;
use antihebb_rows::{Block, Result, Rows};
use ndarray::parallel::prelude::*;
use ndarray::{Array2, Axis, s};

use crate::codes::centring::Centring;

pub(super) struct Design<'a> {
    codes: &'a dyn Rows,
    centring: &'a Centring,
    /// The whole matrix, if the codes are in memory too.
    copy: Option<Array2<f32>>,
}

impl<'a> Design<'a> {
    pub(super) fn new(codes: &'a dyn Rows, centring: &'a Centring) -> Result<Self> {
        let mut design = Self { codes, centring, copy: None };
        if codes.is_in_memory() {
            let mut copy = Array2::zeros(design.dim());
            let blocks = copy.axis_chunks_iter_mut(Axis(0), BLOCK / 8).into_par_iter().enumerate();
            blocks.try_for_each(|(number, mut out)| {
                let first = number * (BLOCK / 8);
                design.read(first..first + out.nrows()).map(|block| out.assign(&block.into_f32()))
            })?;
            design.copy = Some(copy);
        }
        Ok(design)
    }

    fn standardised(&self, codes: Block) -> Block<'_> {
        self.centring.apply_as(&codes.into_standard(), |value| value as f32, Some(1.0)).into()
    }
}

impl Rows for Design<'_> {
    fn dim(&self) -> (usize, usize) {
        (self.codes.dim().0, self.codes.dim().1 + 1)
    }

    fn read(&self, rows: Range<usize>) -> Result<Block<'_>> {
        Ok(match &self.copy {
            Some(copy) => copy.slice(s![rows, ..]).into(),
            None => self.standardised(self.codes.read(rows)?),
        })
    }

    fn chunk_rows(&self) -> usize {
        if self.copy.is_some() { 1 } else { self.codes.chunk_rows() }
    }

    fn prefetch(&self, rows: Range<usize>) {
        self.codes.prefetch(rows);
    }

    fn gather(&self, rows: &[usize]) -> Result<Block<'_>> {
        Ok(match &self.copy {
            Some(copy) => copy.select(Axis(0), rows).into(),
            None => self.standardised(self.codes.gather(rows)?),
        })
    }
}
