//! One array of a stream, read as `samples x units`.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use antihebb_rows::{Block, rows_in};
use ndarray::Ix2;
use rayon::prelude::*;

use super::units::Units;
use crate::files::array::{Arrangement, ArraySource, AxisKind, BAND, OpenArray, Region, StatedAxis, aligned};
use crate::files::source::{CHANGED, Stamp};
use crate::files::{Empty, Parsed, ReadOptions, Values, read_content, refusal, with_path};

pub(in crate::files) struct Part {
    pub(super) path: PathBuf,
    /// The state of the file when it was opened.
    pub(super) stamp: Stamp,
    pub(super) source: Box<dyn ArraySource>,
    pub(in crate::files) arrangement: Arrangement,
    /// The units that are read, unless they are all in their order.
    pub(super) units: Option<Vec<usize>>,
}

impl OpenArray {
    /// Decides which axes hold the samples, and which units are read.
    pub(in crate::files) fn arrange(&mut self, options: &ReadOptions) -> Parsed<(Arrangement, Units)> {
        let shape = self.source.shape();
        if shape.contains(&0) {
            return Err(Empty(format!("the array is empty: its shape is {shape:?}")).into());
        }
        let as_it_is =
            ReadOptions { is_list: options.is_list, channel: options.channel, ..ReadOptions::default() };
        let mut arrangement = Arrangement::new(
            shape,
            &self.axes,
            if self.is_arranged { &as_it_is } else { options },
            &mut self.notes,
        )?;
        arrangement.is_stated |= options.transpose || options.no_transpose || options.units_axis.is_some();
        options.admit_piece(&[arrangement.width()], 8)?;
        if let Some(recorded) = self.recorded.as_ref().filter(|recorded| recorded.axes != arrangement.samples)
        {
            let (problem, hint) = recorded.refusal.clone();
            return Err(refusal(problem, hint));
        }
        let names = match arrangement.units[..] {
            [axis] => std::mem::take(&mut self.axes[axis].labels),
            _ => Vec::new(),
        };
        let mut units = Units::all(arrangement.width(), names);
        match &self.units {
            _ if options.is_list => {}
            Some(places) => units.keep(places),
            None if self.is_arranged => {}
            None => units.choose(&options.columns, &options.skip_columns)?,
        }
        units.agree_with(options, &mut self.notes)?;
        Ok((arrangement, units))
    }
}

impl Part {
    pub(in crate::files) fn new(
        path: &Path,
        stamp: Stamp,
        source: Box<dyn ArraySource>,
        arrangement: Arrangement,
    ) -> Self {
        Self { path: path.into(), stamp, source, arrangement, units: None }
    }

    pub(in crate::files) fn rows(&self) -> usize {
        self.arrangement.rows()
    }

    /// Some of its rows. Missing values are NaN.
    pub(in crate::files) fn read<'a>(&self, rows: Range<usize>) -> crate::Result<Block<'a>> {
        self.reading(|| {
            let regions = self.regions(rows);
            let read = |region: &Vec<Range<usize>>| self.flat(self.source.read(region)?);
            if let [only] = &regions[..] {
                return read(only);
            }
            let outcomes: Vec<_> = match self.scattered_map_rows() {
                Some(_) => regions.par_iter().map(read).collect(),
                None => regions.iter().map(read).collect(),
            };
            let blocks = outcomes.into_iter().collect::<Parsed<Vec<_>>>()?;
            Ok(stacked(&blocks).ok_or("no row was asked for")?)
        })
    }

    /// The regions that hold `rows`, in order. Feature maps come a few at a time, to be transposed within the cache.
    fn regions(&self, rows: Range<usize>) -> Vec<Vec<Range<usize>>> {
        /// The values that stay in a core's own cache.
        const CACHED: usize = 1 << 16;
        let most = self
            .scattered_map_rows()
            .map_or(rows.len(), |map| map.max(rows_in(CACHED, self.arrangement.width())));
        let mut regions = Vec::new();
        let mut start = rows.start;
        while start < rows.end {
            let (region, count) = self.arrangement.region(start..rows.end.min(start.saturating_add(most)));
            regions.push(region);
            start += count;
        }
        regions
    }

    /// The rows in each map, if it holds feature maps that can be read one by one. The units of a row are then scattered
    /// over its map, so a few rows cost as much as all of it.
    pub(super) fn scattered_map_rows(&self) -> Option<usize> {
        self.arrangement.map_rows().filter(|_| self.chunk_rows() == 1)
    }

    /// Scattered `rows`, if its source has a quicker way than to read each.
    pub(super) fn pick<'a>(&self, rows: &[usize]) -> crate::Result<Option<Block<'a>>> {
        if self.arrangement.channel.is_some() {
            return Ok(None);
        }
        self.reading(|| {
            self.source.pick(&self.arrangement.samples, rows)?.map(|values| self.flat(values)).transpose()
        })
    }

    fn flat<'a>(&self, values: Values) -> Parsed<Block<'a>> {
        let flat: Values<Ix2> = self.arrangement.flatten(values)?;
        Ok(match &self.units {
            Some(units) => flat.with_columns(units).into(),
            None => flat.into(),
        })
    }

    /// Returns the part's [`Rows::chunk_rows`](antihebb_rows::Rows::chunk_rows).
    pub(super) fn chunk_rows(&self) -> usize {
        match self.arrangement.outer_axis() {
            Some((axis, rows_in_step)) if self.source.chunk_rows(axis) > 1 => {
                let most = rows_in(BAND, self.arrangement.width());
                // Whole steps, unless one alone is too large.
                let most = if most >= rows_in_step { most / rows_in_step * rows_in_step } else { most };
                self.source.chunk_rows(axis).saturating_mul(rows_in_step).min(most).max(2)
            }
            _ => 1,
        }
    }

    /// The rows that are worth reading and keeping in place of these. They hold the first of these.
    pub(super) fn widen(&self, rows: Range<usize>) -> Range<usize> {
        let uneven = self.steps(&rows).and_then(|(axis, steps, rows_in_step)| {
            self.source.widen(axis, steps).map(|steps| steps.start * rows_in_step..steps.end * rows_in_step)
        });
        uneven.unwrap_or_else(|| aligned(rows, self.chunk_rows(), self.rows()))
    }

    pub(super) fn prefetch(&self, rows: Range<usize>) {
        if let Some((axis, steps, _)) = self.steps(&rows) {
            self.source.prefetch(axis, steps);
        }
    }

    /// The slowest axis of samples, the steps along it that hold `rows`, and the rows in each step.
    fn steps(&self, rows: &Range<usize>) -> Option<(usize, Range<usize>, usize)> {
        let (axis, rows_in_step) = self.arrangement.outer_axis()?;
        Some((axis, rows.start / rows_in_step..rows.end.div_ceil(rows_in_step), rows_in_step))
    }

    /// Where a `value` that is not finite lies, in the terms of its file.
    pub(super) fn fault(&self, row: usize, unit: usize, value: f64) -> String {
        let column = self.units.as_ref().map_or(unit, |units| units[unit]);
        let in_table = (self.arrangement.samples == [0]).then(|| self.source.fault(row, column)).flatten();
        in_table.unwrap_or_else(|| format!("row {row}, column {column} (from 0) holds {value}"))
    }

    /// A change of the file is the likeliest cause of any other error, and spoils any success.
    pub(super) fn reading<T>(&self, read: impl FnOnce() -> Parsed<T>) -> crate::Result<T> {
        let outcome = with_path(&self.path, read);
        if self.stamp != Stamp::default() {
            with_path(&self.path, || self.stamp.check(&self.path))?;
        }
        outcome
    }
}

/// The rows of all `blocks` one after another, or `None` if there is no block.
pub(super) fn stacked<'a>(blocks: &[Block]) -> Option<Block<'a>> {
    let mut all = blocks.first()?.zeros_like(blocks.iter().map(|block| block.dim().0).sum());
    let mut done = 0;
    for block in blocks {
        all.write(done, block);
        done += block.dim().0;
    }
    Some(all)
}

/// Whether the file states that the `axes` at these places are units, and so hold no clock and no labels.
pub(super) fn are_stated(axes: &[StatedAxis], places: &[usize]) -> bool {
    places.iter().any(|&axis| axes[axis].kind == AxisKind::Units)
}

/// A shard whose format can only be read whole. It is read again each time, so that only one is in memory.
pub(super) struct Reopened {
    pub(super) path: PathBuf,
    pub(super) options: Arc<ReadOptions>,
    /// The array's place among the batches of its file.
    pub(super) batch: usize,
    pub(super) shape: Vec<usize>,
}

impl Reopened {
    fn open(&self) -> Parsed<Box<dyn ArraySource>> {
        let arrays = read_content(&self.path, &self.options)?.into_arrays(&self.options)?;
        let array = arrays.into_iter().nth(self.batch).filter(|array| array.source.shape() == self.shape);
        Ok(array.ok_or(CHANGED)?.source)
    }
}

impl ArraySource for Reopened {
    fn shape(&self) -> &[usize] {
        &self.shape
    }

    fn read(&self, region: &Region) -> Parsed<Values> {
        self.open()?.read(region)
    }

    fn chunk_rows(&self, axis: usize) -> usize {
        self.shape[axis].max(2)
    }

    fn widen(&self, axis: usize, _: Range<usize>) -> Option<Range<usize>> {
        Some(0..self.shape[axis])
    }

    fn is_in_memory(&self) -> bool {
        false
    }

    fn fault(&self, row: usize, column: usize) -> Option<String> {
        self.open().ok()?.fault(row, column)
    }

    fn row_names(&self) -> Parsed<Vec<String>> {
        self.open()?.row_names()
    }
}
