//! A model's input: samples with their preprocessing.

use std::ops::Range;

use antihebb_data::files::Stream;
use antihebb_data::ndarray::{Array2, ArrayView2, s};
use antihebb_data::preprocess::Preprocessing;
use antihebb_rows::{Block, Rows, Subset};
use antihebb_training::internal::PROBES;
use anyhow::Result;

/// Samples as they were read.
pub(crate) enum Raw<'a> {
    Held(Array2<f32>),
    /// So many of the first.
    Stored(Box<Stream<'a>>, usize),
}

impl<'a> Raw<'a> {
    /// At most `count` of the first.
    pub(crate) fn of(stream: Stream<'a>, count: usize) -> Result<Self> {
        let count = count.min(stream.dim().0);
        Ok(match stream.is_held() {
            true => Self::Held(stream.into_matrix()?.values.into_f32().slice_move(s![..count, ..])),
            false => Self::Stored(Box::new(stream), count),
        })
    }
}

pub(crate) struct Prepared<'a> {
    /// All samples after their preprocessing, or before it the evenly spaced ones of a stream.
    values: Array2<f32>,
    stream: Option<Box<Stream<'a>>>,
    dim: (usize, usize),
    steps: Preprocessing,
}

impl<'a> Prepared<'a> {
    /// `settle` may change the `steps`, given evenly spaced samples as they were read.
    pub(crate) fn new(
        raw: Raw<'a>,
        mut steps: Preprocessing,
        settle: impl FnOnce(&mut Preprocessing, ArrayView2<f32>) -> Result<()>,
    ) -> Result<Self> {
        Ok(match raw {
            Raw::Held(raw) => {
                settle(&mut steps, raw.slice(s![..;step(raw.nrows()), ..]))?;
                let values = steps.apply(raw)?.into_owned();
                Self { dim: values.dim(), values, stream: None, steps }
            }
            Raw::Stored(stream, rows) => {
                let values = Subset::new(&*stream, (0..rows).step_by(step(rows)).collect())
                    .load()?
                    .into_f32()
                    .into_owned();
                settle(&mut steps, values.view())?;
                Self {
                    dim: (rows, steps.apply(values.slice(s![..1, ..]))?.ncols()),
                    values,
                    stream: Some(stream),
                    steps,
                }
            }
        })
    }

    pub(crate) fn steps(&self) -> &Preprocessing {
        &self.steps
    }

    /// Exactly what half the gain would have given.
    pub(crate) fn halve(&mut self) {
        self.steps.gain *= 0.5;
        if self.stream.is_none() {
            self.values *= 0.5;
        }
    }

    fn prepare<'b>(&self, raw: Block<'b>) -> antihebb_rows::Result<Block<'b>> {
        Ok(self.steps.apply(raw.into_standard().into_f32()).map_err(antihebb_rows::Error::new)?.into())
    }
}

fn step(rows: usize) -> usize {
    rows.div_ceil(PROBES).max(1)
}

impl Rows for Prepared<'_> {
    fn dim(&self) -> (usize, usize) {
        self.dim
    }

    fn read(&self, rows: Range<usize>) -> antihebb_rows::Result<Block<'_>> {
        match &self.stream {
            Some(stream) => self.prepare(stream.read(rows)?),
            None => Ok(self.values.slice(s![rows, ..]).into()),
        }
    }

    fn gather(&self, rows: &[usize]) -> antihebb_rows::Result<Block<'_>> {
        match &self.stream {
            // These are wanted often, and of a compressed file they cost a whole pass.
            Some(_) if rows.iter().copied().eq((0..self.dim.0).step_by(step(self.dim.0))) => {
                self.prepare(self.values.view().into())
            }
            Some(stream) => self.prepare(stream.gather(rows)?),
            None => Ok(self.values.view().gather(rows)?.into_f32().into_owned().into()),
        }
    }

    fn grain(&self) -> usize {
        self.stream.as_ref().map_or(1, |stream| stream.grain())
    }

    fn is_held(&self) -> bool {
        self.stream.is_none()
    }

    fn approach(&self, rows: Range<usize>) {
        self.stream.iter().for_each(|stream| stream.approach(rows.clone()));
    }

    fn stamp(&self) -> Option<String> {
        self.stream.as_ref()?.stamp()
    }
}
