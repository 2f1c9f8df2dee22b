//! A code less its mean, read a block at a time.

use std::ops::Range;

use antihebb_linalg::{Float, add_gram, mirror, product, symmetric_eigen, symmetric_eigenvalues, vectorised};
use antihebb_rows::progress::check_cancelled;
use antihebb_rows::{Block, Rows, each_tile, pass, rows_in, with_block};
use ndarray::{Array1, Array2, ArrayView2, Axis, s};
use rayon::prelude::*;

use crate::error::not_decomposed;
use crate::input::{Real, check_block};
use crate::{Error, Result};

/// The largest side of a matrix that is decomposed. Its eigenvalues take some seconds.
pub(crate) const LARGEST_SIDE: usize = 4096;

/// The units of a strip: the columns of a block that are multiplied at a time.
pub(crate) const STRIP: usize = 1024;

/// The values of a tile in a pass that does little with each.
const TILE: usize = 1 << 17;

/// The most values of a wide code that are read as one block.
const WIDE_BLOCK: usize = 1 << 27;

/// The number of partial sums. It is fixed, so that rounding is the same on any number of threads.
const LANES: usize = 4;

/// A precision in which products are taken.
pub(crate) trait Precision: Float + Real {
    fn round(value: f64) -> Self;
}

impl Precision for f32 {
    fn round(value: f64) -> Self {
        value as f32
    }
}

impl Precision for f64 {
    fn round(value: f64) -> Self {
        value
    }
}

/// A code whose values are given less their unit's mean, and divided by a common `scale`.
#[derive(Clone)]
pub(crate) struct Centred<'a> {
    rows: &'a dyn Rows,
    mean: Vec<f64>,
    /// The largest difference from the first sample, so that no product overflows or vanishes. It is 0 for a constant
    /// code, which cannot be measured.
    pub(crate) scale: f64,
    /// Whether the values are stored in single precision.
    pub(crate) is_single: bool,
}

impl<'a> Centred<'a> {
    /// Finds the mean of `rows` in one pass, and checks that they are finite.
    pub(crate) fn new(rows: &'a dyn Rows) -> Result<Self> {
        let (samples, units) = rows.dim();
        let first = rows.read(0..1)?;
        let is_single = matches!(first, Block::F32(_));
        let origin = first.into_f64().row(0).to_vec();
        let add = |(sums, peaks): &mut (Vec<f64>, Vec<f64>), start, block: Block| {
            check_block(&block, start)?;
            with_block!(block, values => for row in values.rows() {
                let row = row.to_slice().expect("standard layout");
                for (((sum, peak), value), origin) in sums.iter_mut().zip(&mut *peaks).zip(row).zip(&origin) {
                    let offset = value.widen() - origin;
                    *sum += offset;
                    *peak = if offset.abs() > *peak { offset.abs() } else { *peak };
                }
            });
            Ok::<_, Error>(())
        };
        let mut lanes = vec![(vec![0.0; units], vec![0.0; units]); LANES];
        pass(rows, rows_in(TILE, units), &mut lanes, add, Ok)?;
        let offset = |unit: usize| lanes.iter().map(|(sums, _)| sums[unit]).sum::<f64>() / samples as f64;
        let mean = Vec::from_iter((0..units).map(|unit| origin[unit] + offset(unit)));
        let scale = lanes.iter().flat_map(|(_, peaks)| peaks).copied().fold(0.0, f64::max);
        if !(scale * scale).is_finite() || (scale > 0.0 && !(scale * scale).is_normal()) {
            return Err(Error::Invalid("the squares of its values are out of range: rescale them".into()));
        }
        Ok(Self { rows, mean, scale, is_single })
    }

    /// Samples and units.
    pub(crate) fn dim(&self) -> (usize, usize) {
        self.rows.dim()
    }

    /// Centres some `columns` of a `block` of its rows, which is in standard layout, and appends them to `out`.
    fn append<T: Precision>(&self, block: &Block, columns: Range<usize>, out: &mut Vec<T>) {
        let gain = self.scale.recip();
        let mean = &self.mean[columns.clone()];
        with_block!(block, values => for row in values.rows() {
            let row = &row.to_slice().expect("standard layout")[columns.clone()];
            vectorised(
                #[inline(always)]
                || out.extend(row.iter().zip(mean).map(|(value, mean)| T::round((value.widen() - mean) * gain))),
            );
        });
    }

    /// Returns some `columns` of a `block` of its rows, which is in standard layout, centred.
    fn strip<T: Precision>(&self, block: &Block, columns: Range<usize>) -> Array2<T> {
        let shape = (block.dim().0, columns.len());
        let mut strip = Vec::with_capacity(shape.0 * shape.1);
        self.append(block, columns, &mut strip);
        Array2::from_shape_vec(shape, strip).expect("whole rows")
    }

    fn strip_ranges(&self) -> Vec<Range<usize>> {
        let units = self.dim().1;
        (0..units).step_by(STRIP).map(|first| first..units.min(first + STRIP)).collect()
    }

    /// Returns these `rows`, centred and cut into strips.
    pub(crate) fn read<T: Precision>(&self, rows: Range<usize>) -> Result<Vec<Array2<T>>> {
        self.rows.prefetch(rows.clone());
        let ranges = self.strip_ranges();
        let mut strips =
            Vec::from_iter(ranges.iter().map(|columns| Vec::with_capacity(rows.len() * columns.len())));
        // Small blocks stay in the cache, but a compressed chunk should be read only once.
        let step = if self.rows.chunk_rows() > 1 { rows.len() } else { rows_in(TILE, self.dim().1) };
        for first in rows.clone().step_by(step) {
            check_cancelled()?;
            let block = self.rows.read(first..rows.end.min(first + step))?.into_standard();
            for (strip, columns) in strips.iter_mut().zip(&ranges) {
                self.append(&block, columns.clone(), strip);
            }
        }
        let shaped = |strip: Vec<T>| Array2::from_shape_vec((rows.len(), strip.len() / rows.len()), strip);
        Ok(strips.into_iter().map(|strip| shaped(strip).expect("whole rows")).collect())
    }

    /// Returns any `rows`, centred and cut into strips.
    pub(crate) fn gather<T: Precision>(&self, rows: &[usize]) -> Result<Vec<Array2<T>>> {
        check_cancelled()?;
        let block = self.rows.gather(rows)?.into_standard();
        Ok(self.strip_ranges().into_iter().map(|columns| self.strip(&block, columns)).collect())
    }

    /// Returns any `rows`, centred, as one array.
    pub(crate) fn select(&self, rows: &[usize]) -> Result<Array2<f64>> {
        Ok(self.strip(&self.rows.gather(rows)?.into_standard(), 0..self.dim().1))
    }

    /// Returns the squared length of each sample.
    pub(crate) fn squared_lengths(&self) -> Result<Array1<f64>> {
        let units = self.dim().1;
        let of_tile = |_, block: Block| {
            let tile = self.strip::<f64>(&block, 0..units);
            Ok::<_, Error>(Vec::from_iter(tile.rows().into_iter().map(|row| row.dot(&row))))
        };
        let mut lengths = Vec::with_capacity(self.dim().0);
        each_tile(self.rows, rows_in(TILE, units), of_tile, |some| {
            lengths.extend(some);
            Ok(())
        })?;
        Ok(lengths.into())
    }

    /// Returns the sum over all tiles of an array of this `shape`. `add` gets a partial sum, a tile's first row and the
    /// tile.
    pub(crate) fn sum(
        &self,
        shape: (usize, usize),
        tile: usize,
        add: impl Fn(&mut Array2<f64>, usize, Array2<f64>) + Sync,
    ) -> Result<Array2<f64>> {
        let work = |sum: &mut Array2<f64>, first, block: Block| {
            add(sum, first, self.strip(&block, 0..self.dim().1));
            Ok::<_, Error>(())
        };
        let mut lanes = vec![Array2::zeros(shape); LANES];
        pass(self.rows, tile, &mut lanes, work, Ok)?;
        Ok(total(lanes))
    }

    /// Returns `weightsᵀ·X`, for `weights` of `samples x any`.
    pub(crate) fn weighted_sums(&self, weights: ArrayView2<f64>) -> Result<Array2<f64>> {
        let units = self.dim().1;
        self.sum((weights.ncols(), units), rows_in(TILE, units).max(8), |sum, first, tile| {
            *sum += &product(weights.slice(s![first..first + tile.nrows(), ..]).t(), tile.view());
        })
    }

    /// Returns each unit's sum of squares as a first row, and its sum of fourth powers as a second.
    pub(crate) fn unit_powers(&self) -> Result<Array2<f64>> {
        let units = self.dim().1;
        self.sum((2, units), rows_in(TILE, units), |sum, _, tile| {
            for row in tile.rows() {
                sum.row_mut(0).zip_mut_with(&row, |sum, value| *sum += value.powi(2));
                sum.row_mut(1).zip_mut_with(&row, |sum, value| *sum += value.powi(4));
            }
        })
    }

    /// Returns `Xᵀ·X`, of `units x units`.
    pub(crate) fn scatter(&self) -> Result<Array2<f64>> {
        let units = self.dim().1;
        let mut scatter = self.sum((units, units), 512, |sum, _, tile| add_gram(sum, tile.view()))?;
        mirror(&mut scatter);
        Ok(scatter)
    }

    /// Returns `X·Xᵀ`, of `samples x samples`. Two blocks of rows are in memory at a time.
    pub(crate) fn gram(&self) -> Result<Array2<f64>> {
        let (samples, units) = self.dim();
        let step = samples.div_ceil(samples.div_ceil(rows_in(WIDE_BLOCK, units)));
        let blocks = Vec::from_iter((0..samples).step_by(step).map(|first| first..samples.min(first + step)));
        let mut gram = Array2::zeros((samples, samples));
        for (number, own) in blocks.iter().enumerate() {
            let lower = self.rows.read(own.clone())?.into_standard();
            gram.slice_mut(s![own.clone(), own.clone()]).assign(&self.block_products(&lower, None)?);
            for other in &blocks[..number] {
                let upper = self.rows.read(other.clone())?.into_standard();
                gram.slice_mut(s![own.clone(), other.clone()])
                    .assign(&self.block_products(&lower, Some(&upper))?);
            }
        }
        mirror(&mut gram);
        Ok(gram)
    }

    /// Returns the products of the rows of `block` with those of an `other`, or the lower triangle of those with its own.
    fn block_products(&self, block: &Block, other: Option<&Block>) -> Result<Array2<f64>> {
        let ranges = self.strip_ranges();
        let of_lane = |ranges: &[Range<usize>]| {
            let mut sum = Array2::zeros((block.dim().0, other.map_or(block.dim(), Block::dim).0));
            for columns in ranges {
                check_cancelled()?;
                let strip = self.strip::<f64>(block, columns.clone());
                match other {
                    Some(other) => sum += &product(strip.view(), self.strip(other, columns.clone()).t()),
                    None => add_gram(&mut sum, strip.t()),
                }
            }
            Ok(sum)
        };
        Ok(total(ranges.par_chunks(ranges.len().div_ceil(LANES)).map(of_lane).collect::<Result<_>>()?))
    }

    /// Returns coordinates of the samples on their principal axes, of `samples x samples`. They have the same distances as
    /// the samples, so they stand for a code with more units than samples.
    pub(crate) fn principal_coordinates(&self) -> Result<Array2<f64>> {
        let (values, vectors) = symmetric_eigen(self.gram()?.view())?.ok_or_else(not_decomposed)?;
        Ok(vectors * without_rounding(values).sqrt().insert_axis(Axis(0)))
    }
}

fn total(lanes: Vec<Array2<f64>>) -> Array2<f64> {
    lanes.into_iter().reduce(|sum, lane| sum + lane).expect("there is a lane")
}

/// Returns the eigenvalues of a matrix of `products`, from the largest down. Only its lower triangle is read.
pub(crate) fn eigenvalues(products: Array2<f64>) -> Result<Array1<f64>> {
    Ok(without_rounding(symmetric_eigenvalues(products)?.ok_or_else(not_decomposed)?))
}

/// Sets those of the falling `eigenvalues` to zero that rounding alone explains.
fn without_rounding(eigenvalues: Array1<f64>) -> Array1<f64> {
    let floor = 16.0 * f64::EPSILON * eigenvalues[0];
    eigenvalues.mapv_into(|value| if value > floor { value } else { 0.0 })
}
