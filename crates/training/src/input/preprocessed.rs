//! Samples with the preprocessing that the user asked for.

use std::ops::Range;

use antihebb_data::files::Stream;
use antihebb_data::preprocess::Preprocessing;
use antihebb_rows::{Block, Rows, Subset};

use super::sampling::PROBES;
use crate::Result;

/// Samples after their [`Preprocessing`], as [`Rows`]. The rows of a large file are read as they are needed.
pub struct Preprocessed<'a> {
    source: Source<'a>,
    steps: Preprocessing,
    dim: (usize, usize),
}

enum Source<'a> {
    /// All samples, after the steps.
    InMemory(Block<'static>),
    /// A file, and its evenly spaced samples before the steps. Those are wanted often, and of a compressed file they
    /// cost a whole pass.
    Streamed(Box<Stream<'a>>, Block<'static>),
}

impl<'a> Preprocessed<'a> {
    /// Samples that are in memory, with nothing done to them yet.
    pub fn of_array(samples: impl Into<Block<'static>>) -> Self {
        let samples = samples.into();
        Self { dim: samples.dim(), source: Source::InMemory(samples), steps: Preprocessing::default() }
    }

    /// Takes at most `count` of the first samples of a file, with nothing done to them yet.
    pub fn of_stream(stream: Stream<'a>, count: usize) -> Result<Self> {
        let dim = (count.min(stream.dim().0), stream.dim().1);
        let source = if stream.is_in_memory() {
            Source::InMemory(Block::from(stream.into_matrix()?.values).into_first(dim.0))
        } else {
            let probes = Subset::new(&stream, probe_rows(dim.0).collect()).load()?.into_owned();
            Source::Streamed(Box::new(stream), probes)
        };
        Ok(Self { source, steps: Preprocessing::default(), dim })
    }

    /// Applies `steps` to these samples. Call it once.
    pub fn after(self, steps: Preprocessing) -> Result<Self> {
        let (source, width) = match self.source {
            Source::InMemory(samples) => {
                let samples = steps.apply_to_block(samples)?;
                let width = samples.dim().1;
                (Source::InMemory(samples), width)
            }
            Source::Streamed(stream, probes) => {
                let width = steps.apply_to_block(probes.rows(0..1))?.dim().1;
                (Source::Streamed(stream, probes), width)
            }
        };
        Ok(Self { source, steps, dim: (self.dim.0, width) })
    }

    /// What is done to the samples.
    pub fn steps(&self) -> &Preprocessing {
        &self.steps
    }

    fn stream(&self) -> Option<&Stream<'a>> {
        match &self.source {
            Source::InMemory(_) => None,
            Source::Streamed(stream, _) => Some(stream),
        }
    }

    fn apply<'b>(&self, raw: Block<'b>) -> antihebb_rows::Result<Block<'b>> {
        self.steps.apply_to_block(raw.into_standard()).map_err(antihebb_rows::Error::new)
    }
}

fn probe_rows(rows: usize) -> impl Iterator<Item = usize> {
    (0..rows).step_by(rows.div_ceil(PROBES).max(1))
}

impl Rows for Preprocessed<'_> {
    fn dim(&self) -> (usize, usize) {
        self.dim
    }

    fn read(&self, rows: Range<usize>) -> antihebb_rows::Result<Block<'_>> {
        match &self.source {
            Source::InMemory(samples) => Ok(samples.rows(rows)),
            Source::Streamed(stream, _) => self.apply(stream.read(rows)?),
        }
    }

    fn gather(&self, rows: &[usize]) -> antihebb_rows::Result<Block<'_>> {
        match &self.source {
            Source::InMemory(samples) => Ok(samples.select(rows)),
            Source::Streamed(_, probes) if rows.iter().copied().eq(probe_rows(self.dim.0)) => {
                self.apply(probes.rows(0..rows.len()))
            }
            Source::Streamed(stream, _) => self.apply(stream.gather(rows)?),
        }
    }

    fn chunk_rows(&self) -> usize {
        self.stream().map_or(1, Rows::chunk_rows)
    }

    fn is_in_memory(&self) -> bool {
        self.stream().is_none()
    }

    fn prefetch(&self, rows: Range<usize>) {
        if let Some(stream) = self.stream() {
            stream.prefetch(rows);
        }
    }

    fn stamp(&self) -> Option<String> {
        self.stream()?.stamp()
    }
}
