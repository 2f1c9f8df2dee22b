//! Bringing every unit to mean 0 and a size near 1, so that no scale matters or overflows.

use antihebb_linalg::{product, vectorised};
use antihebb_rows::{Block, Rows, each_tile, with_block};
use ndarray::{Array2, ArrayView1, ArrayView2, Axis};

use super::accumulator::small_tile;
use super::moments::{Columns, Moments, PANEL};
use crate::error::check_size;
use crate::input::{check_block, check_rows};
use crate::readout::confusion::winners;
use crate::{Real, Result};

#[derive(Clone, Debug)]
pub(crate) struct Centring {
    pub(crate) means: Vec<f64>,
    /// One over the size; 0 for a constant unit.
    pub(crate) gains: Vec<f64>,
}

impl Centring {
    /// [`by_range`](Self::by_range), of an array that may be empty.
    pub(crate) fn of<T: Real>(codes: ArrayView2<T>) -> Self {
        let mut columns = Columns::default();
        for some in codes.axis_chunks_iter(Axis(0), PANEL).filter(|some| !some.is_empty()) {
            columns.add(&Block::from(some.mapv(Real::widen)).into_standard());
        }
        let mut found = Self::by_range(&columns);
        [&mut found.means, &mut found.gains].into_iter().for_each(|own| own.resize(codes.ncols(), 0.0));
        found
    }

    /// Scales each unit to a range of 1.
    pub(crate) fn by_range(columns: &Columns) -> Self {
        Self::by(columns, |unit| 0.5 / (0.5 * unit.high - 0.5 * unit.low))
    }

    /// Scales each unit to a variance of 1.
    pub(crate) fn by_spread(columns: &Columns) -> Self {
        Self::by(columns, |unit| columns.spread(unit).recip())
    }

    fn by(columns: &Columns, gain: impl Fn(&Moments) -> f64) -> Self {
        let of = |unit: &Moments| {
            (unit.mean / unit.scale, Some(gain(unit)).filter(|gain| gain.is_finite()).unwrap_or(0.0))
        };
        let (means, gains) = columns.units.iter().map(of).unzip();
        Self { means, gains }
    }

    /// `block` is in standard layout.
    pub(crate) fn apply(&self, block: &Block) -> Array2<f64> {
        self.apply_as(block, |value| value, None)
    }

    /// Centres the values into another type, and appends any `last` column.
    pub(crate) fn apply_as<T: Copy>(
        &self,
        block: &Block,
        convert: impl Fn(f64) -> T,
        last: Option<T>,
    ) -> Array2<T> {
        let rows = block.dim().0;
        let width = self.means.len() + usize::from(last.is_some());
        let mut all = Vec::with_capacity(rows * width);
        with_block!(block, values => vectorised(#[inline(always)] || {
            for code in values.as_slice().expect("standard layout").chunks_exact(self.means.len()) {
                let cells = code.iter().zip(&self.means).zip(&self.gains);
                all.extend(cells.map(|((value, mean), gain)| convert((value.widen() - mean) * gain)));
                all.extend(last);
            }
        }));
        Array2::from_shape_vec((rows, width), all).expect("whole rows")
    }

    /// The centred `codes` times `weights` plus `offsets`, of which only what `reduce` makes of each tile is kept.
    pub(crate) fn score<T: Send>(
        &self,
        codes: &dyn Rows,
        weights: ArrayView2<f64>,
        offsets: ArrayView1<f64>,
        reduce: impl Fn(Array2<f64>) -> Vec<T> + Sync,
    ) -> Result<Vec<T>> {
        check_size("units, as in training", weights.nrows(), check_rows(codes, 0)?.1)?;
        let weights = weights.as_standard_layout();
        let score_tile = |first, block: Block| -> Result<_> {
            check_block(&block, first)?;
            Ok(reduce(product(self.apply(&block).view(), weights.view()) + offsets))
        };
        let mut all = Vec::new();
        each_tile(codes, small_tile(weights.nrows().max(weights.ncols())), score_tile, |kept| {
            all.extend(kept);
            Ok(())
        })?;
        Ok(all)
    }

    /// For each sample, that of the `classes` which scores highest.
    pub(crate) fn predict(
        &self,
        codes: &dyn Rows,
        weights: ArrayView2<f64>,
        offsets: ArrayView1<f64>,
        classes: &[usize],
    ) -> Result<Vec<usize>> {
        self.score(codes, weights, offsets, |scores| winners(scores.view(), classes))
    }
}
