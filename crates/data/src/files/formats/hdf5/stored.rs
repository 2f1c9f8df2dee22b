//! A data set that stays in its file.

use std::ops::Range;

use super::chunks::Chunks;
use super::scaling::Scaling;
use crate::files::source::Source;
use crate::files::stored::Slab;
use crate::files::{Array, Parsed, ReadOptions};

type Problem = Box<dyn std::error::Error + Send + Sync>;

/// The library's complaint, with what to do about it.
pub(super) fn explained(problem: Problem) -> Problem {
    match problem.downcast::<hdf5_reader::error::Error>() {
        Ok(error) => {
            format!("cannot decode it ({error}). If it is intact, save it with gzip compression or none")
                .into()
        }
        Err(own) => own,
    }
}

pub(super) struct Chunked(pub(super) Chunks, pub(super) Source, pub(super) ReadOptions);

impl Slab for Chunked {
    fn shape(&self) -> &[usize] {
        &self.0.shape
    }

    fn read(&self, axis: usize, range: Range<usize>) -> Parsed<Array> {
        Ok(self.0.read(&self.1, axis, range, &self.2).map_err(explained)?.into())
    }

    fn grain(&self, axis: usize) -> usize {
        self.0.chunk[axis].max(2)
    }
}

/// Stored numbers as they are meant: scaled, or with MATLAB's order of axes.
pub(super) struct Meant<S> {
    stored: S,
    shape: Vec<usize>,
    scaling: Scaling,
    is_matlab: bool,
}

impl<S: Slab> Meant<S> {
    pub(super) fn new(stored: S, scaling: Scaling, is_matlab: bool) -> Self {
        let mut shape = stored.shape().to_vec();
        if is_matlab {
            shape.reverse();
        }
        Self { stored, shape, scaling, is_matlab }
    }

    fn meant(&self, Array { values, .. }: Array) -> Parsed<Array> {
        if self.is_matlab { Ok(values.reversed_axes().into()) } else { self.scaling.apply(values) }
    }

    fn stored_axis(&self, axis: usize) -> usize {
        if self.is_matlab { self.shape.len() - 1 - axis } else { axis }
    }
}

impl<S: Slab> Slab for Meant<S> {
    fn shape(&self) -> &[usize] {
        &self.shape
    }

    fn read(&self, axis: usize, range: Range<usize>) -> Parsed<Array> {
        self.meant(self.stored.read(self.stored_axis(axis), range)?)
    }

    fn pick(&self, axis: usize, steps: &[usize]) -> Parsed<Option<Array>> {
        self.stored.pick(self.stored_axis(axis), steps)?.map(|array| self.meant(array)).transpose()
    }

    fn grain(&self, axis: usize) -> usize {
        self.stored.grain(self.stored_axis(axis))
    }

    fn approach(&self, axis: usize, range: Range<usize>) {
        self.stored.approach(self.stored_axis(axis), range);
    }
}
