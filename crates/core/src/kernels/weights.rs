//! A weight matrix laid out for SIMD.

use bytemuck::{Pod, Zeroable};
use ndarray::{ArrayView2, s};
use rand::{Rng, RngExt};
use rayon::prelude::*;

use crate::checks::check_memory;
use crate::{Error, Result};

/// Values in the widest SIMD register, and in a cache line.
pub(crate) const LANES: usize = 16;
/// With more units than this, lateral weights no longer stay in a core's own cache, and threads share the layer.
pub(crate) const WIDE: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C, align(64))]
struct Block([f32; LANES]);

/// A matrix whose rows start on cache lines.
///
/// Forward weights have a row for each unit and a column for each input. Lateral weights have a row
/// for each sender and a column for each receiver. Either way a silent unit's row can be skipped.
#[derive(Clone, Debug, PartialEq)]
pub struct Weights {
    /// Each row is padded with zeros to whole blocks.
    blocks: Vec<Block>,
    rows: usize,
    columns: usize,
}

impl Weights {
    /// A matrix of zeros, with at least one row and one column.
    pub fn zeros(rows: usize, columns: usize) -> Result<Self> {
        if rows == 0 || columns == 0 {
            return Err(Error::Empty);
        }
        check_memory(rows, columns)?;
        let length = rows.saturating_mul(columns.div_ceil(LANES));
        let mut blocks = Vec::new();
        blocks.try_reserve_exact(length).map_err(|_| Error::TooLarge { rows, columns })?;
        blocks.resize(length, Block::zeroed());
        Ok(Self { blocks, rows, columns })
    }

    /// A matrix drawn uniformly from `low` to `high`.
    pub fn uniform(rows: usize, columns: usize, low: f32, high: f32, rng: &mut impl Rng) -> Result<Self> {
        let mut weights = Self::zeros(rows, columns)?;
        weights.rows_mut().flatten().for_each(|weight| *weight = low + (high - low) * rng.random::<f32>());
        Ok(weights)
    }

    /// A matrix drawn from the normal distribution with mean 0 and this `deviation`.
    pub fn normal(rows: usize, columns: usize, deviation: f32, rng: &mut impl Rng) -> Result<Self> {
        let mut weights = Self::zeros(rows, columns)?;
        let mut draw = || deviation * rng.sample::<f32, _>(rand_distr::StandardNormal);
        weights.rows_mut().flatten().for_each(|weight| *weight = draw());
        Ok(weights)
    }

    /// A copy of `values`.
    pub fn from_view(values: ArrayView2<f32>) -> Result<Self> {
        let mut weights = Self::zeros(values.nrows(), values.ncols())?;
        weights
            .rows_mut()
            .zip(values.rows())
            .for_each(|(row, values)| ndarray::aview_mut1(row).assign(&values));
        Ok(weights)
    }

    /// The number of rows.
    pub fn nrows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn ncols(&self) -> usize {
        self.columns
    }

    /// The matrix as an array, without a copy.
    pub fn view(&self) -> ArrayView2<'_, f32> {
        ArrayView2::from_shape((self.rows, self.stride()), self.padded())
            .expect("the blocks hold whole rows")
            .slice_move(s![.., ..self.columns])
    }

    /// The rows in order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[f32]> {
        self.padded().chunks_exact(self.stride()).map(|row| &row[..self.columns])
    }

    /// The rows in order, for a rule to change.
    pub fn rows_mut(&mut self) -> impl ExactSizeIterator<Item = &mut [f32]> {
        let stride = self.stride();
        let columns = self.columns;
        bytemuck::cast_slice_mut(&mut self.blocks)
            .chunks_exact_mut(stride)
            .map(move |row| &mut row[..columns])
    }

    #[inline]
    pub(crate) fn row(&self, row: usize) -> &[f32] {
        &self.padded()[row * self.stride()..][..self.columns]
    }

    #[inline]
    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [f32] {
        let stride = self.stride();
        let columns = self.columns;
        &mut self.padded_mut()[row * stride..][..columns]
    }

    /// Becomes the transpose of `original`, whose shape it must have the other way round.
    pub(crate) fn transpose_from(&mut self, original: &Self) {
        let across = self.columns.div_ceil(LANES);
        let original_across = original.columns.div_ceil(LANES);
        // A square of blocks at a time, so that each cache line is read and written whole.
        self.blocks.par_chunks_mut(LANES * across).enumerate().for_each(|(band, out)| {
            for square in 0..across {
                let mut values = [Block::zeroed(); LANES];
                let column = original.blocks[square * LANES * original_across + band..]
                    .iter()
                    .step_by(original_across);
                values.iter_mut().zip(column).for_each(|(value, block)| *value = *block);
                for (lane, block) in out[square..].iter_mut().step_by(across).enumerate().take(LANES) {
                    *block = Block(std::array::from_fn(|row| values[row].0[lane]));
                }
            }
        });
    }

    pub(crate) fn par_rows_mut(&mut self) -> impl IndexedParallelIterator<Item = &mut [f32]> {
        let stride = self.stride();
        let columns = self.columns;
        self.padded_mut().par_chunks_exact_mut(stride).map(move |row| &mut row[..columns]).with_min_len(LANES)
    }

    /// Scales each row to Euclidean length 1. Rows of zeros stay as they are.
    pub fn normalise_rows(&mut self) {
        for row in self.rows_mut() {
            let length = row.iter().map(|weight| weight * weight).sum::<f32>().sqrt();
            if length > 0.0 {
                row.iter_mut().for_each(|weight| *weight /= length);
            }
        }
    }

    /// Becomes a square matrix with so many rows, whose values must all be written. It allocates only if it must grow.
    pub(crate) fn resize_square(&mut self, rows: usize) {
        self.rows = rows;
        self.columns = rows;
        self.blocks.resize(rows * rows.div_ceil(LANES), Block::zeroed());
    }

    /// Copies the rows `units` of `original` into those columns.
    pub(crate) fn mirror(&mut self, original: &Self, units: &[usize]) {
        let values = original.padded();
        let stride = original.stride();
        let own_stride = self.stride();
        // Sixteen rows at a time, so that each cache line of the original is read once.
        for (band, rows) in self.padded_mut().chunks_mut(LANES * own_stride).enumerate() {
            for &unit in units {
                let block = &values[unit * stride + band * LANES..][..LANES];
                rows.chunks_exact_mut(own_stride).zip(block).for_each(|(row, value)| row[unit] = *value);
            }
        }
    }

    /// Returns a matrix of one zero, with the capacity for a matrix like `self`. Capacity that is never used costs no
    /// memory.
    pub(crate) fn with_capacity_like(&self) -> Self {
        let mut blocks = Vec::with_capacity(self.blocks.len());
        blocks.push(Block::zeroed());
        Self { blocks, rows: 1, columns: 1 }
    }

    #[inline]
    pub(crate) fn stride(&self) -> usize {
        self.columns.next_multiple_of(LANES)
    }

    #[inline]
    pub(crate) fn padded(&self) -> &[f32] {
        bytemuck::cast_slice(&self.blocks)
    }

    #[inline]
    pub(crate) fn padded_rows(&self) -> impl Iterator<Item = &[f32]> {
        self.padded().chunks_exact(self.stride())
    }

    /// For working memory, whose padding need not stay zero.
    #[inline]
    pub(crate) fn padded_mut(&mut self) -> &mut [f32] {
        bytemuck::cast_slice_mut(&mut self.blocks)
    }
}
