//! Numbers that lie in a file at even steps along each axis.

use std::io::{self, Read, Seek};
use std::ops::Range;

use super::scalar::{Packing, Scalar};
use super::{ArraySource, Region};
use crate::files::source::{Input, Source};
use crate::files::{CUT_OFF, Parsed, ReadOptions, Values};
use crate::with_values;

#[derive(Clone)]
pub(in crate::files) struct Strided {
    /// In bytes.
    start: u64,
    scalar: Scalar,
    shape: Vec<usize>,
    /// In values.
    strides: Vec<usize>,
}

impl Strided {
    /// `bytes` are those of the file that it may use.
    pub(in crate::files) fn new(
        scalar: Scalar,
        shape: &[usize],
        strides: &[usize],
        bytes: Range<u64>,
    ) -> Parsed<Self> {
        let steps = shape.iter().zip(strides).map(|(&length, &stride)| (length as f64 - 1.0) * stride as f64);
        let reach = if shape.contains(&0) { 0.0 } else { (1.0 + steps.sum::<f64>()) * scalar.size as f64 };
        if shape.len() != strides.len() || reach > bytes.end.saturating_sub(bytes.start) as f64 {
            return Err(CUT_OFF.into());
        }
        // The stride of an axis of one step may be anything.
        let strides = shape.iter().zip(strides).map(|(&length, &stride)| if length > 1 { stride } else { 0 });
        Ok(Self { start: bytes.start, scalar, shape: shape.into(), strides: strides.collect() })
    }

    /// With no gaps.
    pub(in crate::files) fn packed(scalar: Scalar, packing: Packing, bytes: Range<u64>) -> Parsed<Self> {
        let shape = packing.shape;
        let is_reversed = packing.column_major;
        let faster = |axis: usize| if is_reversed { &shape[..axis] } else { &shape[axis + 1..] };
        let stride =
            |axis| faster(axis).iter().fold(1, |stride, length: &usize| length.saturating_mul(stride));
        Self::new(scalar, shape, &Vec::from_iter((0..shape.len()).map(stride)), bytes)
    }

    pub(in crate::files) fn read(&self, source: &Source, options: &ReadOptions) -> Parsed<Values> {
        self.read_at(source, 0, &[0], options)
    }

    /// What [`read`](Self::read) gives from each of these `starts`, in bytes from its own. If they are several, they take
    /// the place of an `axis` of one step.
    fn read_at(&self, source: &Source, axis: usize, starts: &[u64], options: &ReadOptions) -> Parsed<Values> {
        // The axes as they lie in the file, the slowest first.
        let mut order: Vec<_> = (0..self.shape.len()).collect();
        order.sort_by_key(|&axis| (self.shape[axis] > 1, std::cmp::Reverse(self.strides[axis])));
        let shape: Vec<_> =
            order.iter().map(|&own| self.shape[own] * if own == axis { starts.len() } else { 1 }).collect();
        let mut axes: Vec<_> =
            order.iter().map(|&axis| (self.shape[axis] as u64, self.strides[axis] as u64)).collect();
        let mut run = 1;
        while let Some((length, _)) = axes.pop_if(|(length, stride)| *length <= 1 || *stride == run) {
            run = run.saturating_mul(length);
        }
        let size = self.scalar.size as u64;
        // A buffer saves calls to the system only if it holds several runs.
        let input = source.buffered_at(self.start, if run.saturating_mul(size) < 256 { 4096 } else { 0 })?;
        let runs = &mut Runs { input, starts, axes, size, run: run.saturating_mul(size), done: 0, at: 0 };
        let values =
            self.scalar.read(runs, u64::MAX, Packing { shape: &shape, column_major: false }, options)?;
        let mut back: Vec<_> = (0..order.len()).collect();
        back.sort_by_key(|&place| order[place]);
        Ok(with_values!(values, values => values.permuted_axes(back).into()))
    }

    /// These numbers, left in their `source`.
    pub(in crate::files) fn in_source(self, source: &Source) -> impl ArraySource + use<> {
        InSource { layout: self, source: source.clone() }
    }
}

/// The bytes of equal runs of values, one after another.
struct Runs<'a> {
    input: Box<dyn Input>,
    /// The start of each set of runs, in bytes.
    starts: &'a [u64],
    /// The length and stride of each axis along which the runs lie.
    axes: Vec<(u64, u64)>,
    /// The bytes of a value, of a run, and that have been given.
    size: u64,
    run: u64,
    done: u64,
    /// Where the input stands, from the first value.
    at: u64,
}

impl Read for Runs<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let mut number = self.done / self.run.max(1);
        let within = self.done % self.run.max(1);
        let mut place = within;
        for (length, stride) in self.axes.iter().rev() {
            place += number % length * stride * self.size;
            number /= length;
        }
        place += self.starts.get(number as usize).ok_or(io::ErrorKind::UnexpectedEof)?;
        if place != self.at {
            self.input.seek_relative(place as i64 - self.at as i64)?;
        }
        let wanted = out.len().min((self.run - within) as usize);
        let count = self.input.read(&mut out[..wanted])?;
        self.done += count as u64;
        self.at = place + count as u64;
        Ok(count)
    }
}

struct InSource {
    layout: Strided,
    source: Source,
}

impl InSource {
    /// The bytes from the first value to so many `steps` along `axis`.
    fn bytes(&self, axis: usize, steps: usize) -> u64 {
        (steps * self.layout.strides[axis] * self.layout.scalar.size) as u64
    }
}

impl ArraySource for InSource {
    fn shape(&self) -> &[usize] {
        &self.layout.shape
    }

    fn read(&self, region: &Region) -> Parsed<Values> {
        let mut part = self.layout.clone();
        for (axis, steps) in region.iter().enumerate() {
            part.start += self.bytes(axis, steps.start);
            part.shape[axis] = steps.len();
        }
        part.read(&self.source, ReadOptions::unlimited())
    }

    fn pick(&self, axes: &[usize], rows: &[usize]) -> Parsed<Option<Values>> {
        let Some(&first_axis) = axes.first() else { return Ok(None) };
        let mut sample = self.layout.clone();
        for &axis in axes {
            sample.shape[axis] = 1;
        }
        let start_of = |&row: &usize| {
            let mut rest = row;
            let mut start = 0;
            for &axis in axes.iter().rev() {
                start += self.bytes(axis, rest % self.layout.shape[axis]);
                rest /= self.layout.shape[axis];
            }
            start
        };
        let starts: Vec<_> = rows.iter().map(start_of).collect();
        sample.read_at(&self.source, first_axis, &starts, ReadOptions::unlimited()).map(Some)
    }

    fn chunk_rows(&self, axis: usize) -> usize {
        let strides = &self.layout.strides;
        let is_slowest =
            self.layout.shape[axis] == 1 || strides.iter().all(|stride| *stride <= strides[axis]);
        // Else a step is scattered all over the file, and a page of it holds many.
        if is_slowest { 1 } else { 1024 }
    }

    fn prefetch(&self, axis: usize, steps: Range<usize>) {
        if self.chunk_rows(axis) == 1 {
            let [start, end] =
                [steps.start, steps.end].map(|step| self.layout.start + self.bytes(axis, step));
            self.source.read_ahead(start..end);
        }
    }

    fn is_in_memory(&self) -> bool {
        self.source.is_in_memory()
    }
}
