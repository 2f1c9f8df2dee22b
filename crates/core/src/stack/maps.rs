//! Pictures with channels, and the windows that slide over them.

use std::ops::Range;

use antihebb_linalg::vectorised;
use ndarray::{Array2, ArrayView2, ArrayViewMut2};
use rayon::prelude::*;

/// Channels, rows and columns.
pub(crate) type Shape = [usize; 3];

/// The shape of a square of up to three channels with so many values. No number has two.
pub(crate) fn square_shape(values: usize) -> Option<Shape> {
    let square = |channels: usize| [channels, (values / channels).isqrt(), (values / channels).isqrt()];
    (1..=3).map(square).find(|shape| shape.iter().product::<usize>() == values)
}

/// How a window moves along one side of a picture. It fits the padded side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Side {
    pub(crate) length: usize,
    pub(crate) size: usize,
    pub(crate) stride: usize,
    pub(crate) padding: usize,
    /// The padding mirrors the picture, without its edge. Else it is zeros.
    pub(crate) reflects: bool,
    /// If the side is cut into so many parts instead, of which the first are the larger.
    pub(crate) parts: Option<usize>,
}

impl Side {
    /// One pixel at a time.
    pub(crate) fn of(length: usize) -> Self {
        Self { length, size: 1, stride: 1, padding: 0, reflects: false, parts: None }
    }

    pub(crate) fn places(&self) -> usize {
        self.parts.unwrap_or_else(|| (self.length + 2 * self.padding - self.size) / self.stride + 1)
    }

    /// What the window covers of the padded side at one of its places.
    #[inline]
    pub(crate) fn span(&self, place: usize) -> Range<usize> {
        match self.parts {
            Some(parts) => (place * self.length).div_ceil(parts)..((place + 1) * self.length).div_ceil(parts),
            None => place * self.stride..place * self.stride + self.size,
        }
    }

    /// The pixel that stands `at` a point of the padded side, if one does.
    #[inline]
    pub(crate) fn pixel(&self, at: usize) -> Option<usize> {
        let offset = at.abs_diff(self.padding);
        match self.reflects {
            true if offset < self.length => Some(offset),
            true => (2 * self.length - 2).checked_sub(offset),
            false => (at >= self.padding && offset < self.length).then_some(offset),
        }
    }
}

/// Down and across.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window(pub(crate) [Side; 2]);

impl Window {
    pub(crate) fn places(&self) -> [usize; 2] {
        self.0.map(|side| side.places())
    }

    /// The places on one picture.
    pub(crate) fn count(&self) -> usize {
        self.0[0].places().saturating_mul(self.0[1].places())
    }

    pub(crate) fn area(&self) -> usize {
        self.0[0].size.saturating_mul(self.0[1].size)
    }

    /// Writes, for each point that it covers at a `place` of any picture, the row in [`Maps`] of the pixel there.
    #[inline]
    pub(crate) fn cover(&self, place: usize, rows: &mut Vec<Option<usize>>) {
        let [down, across] = self.0;
        let [height, width] = self.places();
        let top = place / width / height * down.length;
        let columns = across.span(place % width);
        let inside =
            columns.start.checked_sub(across.padding).filter(|left| left + columns.len() <= across.length);
        rows.clear();
        for y in down.span(place / width % height) {
            match (down.pixel(y).map(|y| (top + y) * across.length), inside) {
                (Some(line), Some(left)) => rows.extend((line + left..line + left + columns.len()).map(Some)),
                (line, _) => rows.extend(columns.clone().map(|x| Some(line? + across.pixel(x)?))),
            }
        }
    }
}

/// Pictures of one size: a row for each pixel of each, and a column for each channel.
#[derive(Clone, Debug)]
pub(crate) struct Maps {
    pub(crate) values: Array2<f32>,
    /// Rows and columns of a picture.
    pub(crate) size: [usize; 2],
}

impl Maps {
    /// From a row for each picture, in the order channels, rows, columns.
    pub(crate) fn of(samples: ArrayView2<f32>, [channels, rows, columns]: Shape) -> Self {
        let planes =
            samples.to_shape((samples.nrows(), channels, rows * columns)).expect("the shape was checked");
        let values = planes.permuted_axes([0, 2, 1]).as_standard_layout().into_owned();
        let values = values.into_shape_with_order((samples.nrows() * rows * columns, channels));
        Self { values: values.expect("standard layout"), size: [rows, columns] }
    }

    /// The inverse of [`of`](Self::of).
    pub(crate) fn flatten_into(&self, out: ArrayViewMut2<f32>) {
        let pixels = self.values.to_shape((self.pictures(), self.size[0] * self.size[1], self.channels()));
        let planes = pixels.expect("whole pictures").permuted_axes([0, 2, 1]);
        out.into_shape_with_order(planes.dim()).expect("standard layout").assign(&planes);
    }

    pub(crate) fn channels(&self) -> usize {
        self.values.ncols()
    }

    pub(crate) fn pictures(&self) -> usize {
        self.values.nrows() / (self.size[0] * self.size[1])
    }

    #[inline]
    pub(crate) fn pixel(&self, row: usize) -> &[f32] {
        self.values.row(row).to_slice().expect("rows are contiguous")
    }

    /// The pixel at a point of a picture that is padded for `window`.
    #[inline]
    pub(crate) fn padded(&self, window: &Window, picture: usize, [y, x]: [usize; 2]) -> Option<&[f32]> {
        let y = window.0[0].pixel(y)?;
        let x = window.0[1].pixel(x)?;
        Some(self.pixel((picture * self.size[0] + y) * self.size[1] + x))
    }

    /// Writes some `values` of the patch at each place, whose order is channels, rows, columns. Zeros are left out.
    pub(crate) fn cut<'a>(
        &self,
        window: &Window,
        patches: impl Iterator<Item = (usize, &'a mut [f32])>,
        values: Range<usize>,
    ) {
        let all = self.values.as_slice().expect("standard layout");
        let area = window.area();
        let mut rows = Vec::new();
        for (place, patch) in patches {
            window.cover(place, &mut rows);
            let mut channel = values.start / area;
            let mut first = values.start % area;
            let mut rest = &mut patch[..values.len()];
            while !rest.is_empty() {
                let part = rest.split_off_mut(..rest.len().min(area - first)).expect("that many are left");
                for (value, row) in part.iter_mut().zip(&rows[first..]) {
                    if let Some(row) = row {
                        *value = all[row * self.channels() + channel];
                    }
                }
                channel += 1;
                first = 0;
            }
        }
    }

    /// A row for the patch at each of `places`.
    pub(crate) fn patches(&self, window: &Window, places: &[usize]) -> Array2<f32> {
        const AT_ONCE: usize = 64;
        let width = self.channels() * window.area();
        let mut patches = Array2::zeros((places.len(), width));
        let blocks = patches.as_slice_mut().expect("standard layout").par_chunks_mut(AT_ONCE * width);
        blocks.zip(places.par_chunks(AT_ONCE)).for_each(|(block, places)| {
            self.cut(window, places.iter().copied().zip(block.chunks_exact_mut(width)), 0..width);
        });
        patches
    }

    /// Has `work` change the values of each picture, in parallel. Mark it `#[inline(always)]`.
    pub(crate) fn each_picture(&mut self, work: impl Fn(usize, &mut [f32]) + Sync) {
        let length = self.size[0] * self.size[1] * self.channels();
        let pictures = self.values.as_slice_mut().expect("standard layout").par_chunks_exact_mut(length);
        pictures.enumerate().for_each(|(picture, values)| {
            vectorised(
                #[inline(always)]
                || work(picture, values),
            );
        });
    }

    /// The largest value under the window at each place, or the mean, in which padding counts as zeros.
    pub(crate) fn pooled(&self, window: &Window, takes_largest: bool) -> Self {
        let count = window.count();
        let channels = self.channels();
        let mut out =
            Self { values: Array2::zeros((self.pictures() * count, channels)), size: window.places() };
        out.each_picture(
            #[inline(always)]
            |picture, values| {
                let mut rows = Vec::new();
                for (place, out) in (picture * count..).zip(values.chunks_exact_mut(channels)) {
                    window.cover(place, &mut rows);
                    if takes_largest {
                        out.fill(f32::NEG_INFINITY);
                    }
                    let share = (rows.len() as f32).recip();
                    for &row in rows.iter().flatten() {
                        let pairs = out.iter_mut().zip(self.pixel(row));
                        if takes_largest {
                            for (top, value) in pairs {
                                *top = top.max(*value);
                            }
                        } else {
                            for (sum, value) in pairs {
                                *sum += share * value;
                            }
                        }
                    }
                }
            },
        );
        out
    }

    /// The transpose of cutting patches: adds `values(place)`, where there are any, to pictures of `channels`.
    pub(crate) fn pasted(
        window: &Window,
        channels: usize,
        mut values: impl FnMut(usize, usize) -> Option<Vec<f32>>,
    ) -> Self {
        let size = window.0.map(|side| side.length);
        let mut sums = Array2::zeros((size[0] * size[1], channels));
        let mut rows = Vec::new();
        for place in 0..window.count() {
            window.cover(place, &mut rows);
            let Some(patch) = values(place, rows.len()) else { continue };
            for (channel, plane) in patch.chunks_exact(rows.len()).enumerate() {
                for (row, value) in rows.iter().zip(plane) {
                    row.iter().for_each(|&row| sums[(row, channel)] += value);
                }
            }
        }
        Self { values: sums, size }
    }
}
