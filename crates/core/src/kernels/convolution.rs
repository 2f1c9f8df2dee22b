//! A convolution, and the sum of its outputs' products with its inputs, for a panel of sixteen units.
//!
//! Both are matrix products over tiles. A tile is one patch, or in Winograd's form 6x6 inputs at each of 36 points.

// Loops over a few registers unroll only when they are written with indices.
#![allow(clippy::needless_range_loop)]

use ndarray::{ArrayView2, ArrayViewMut2};
use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

use super::panels::{Block, add_multiple};
use super::weights::LANES;
use super::winograd::{Evaluate, Gather, Interpolate, both_ways};
use crate::stack::maps::{Maps, Window};
use crate::{Result, Weights};

/// The values of a tile that are multiplied at a time. With [`GROUP`] tiles, that work fits the second cache.
const SLAB: usize = 48;
const GROUP: usize = 84;

/// The step from one point of the transformed weights to the next. It is odd, which spreads them over the cache.
const PITCH: usize = SLAB + 1;

/// Pictures, cut up for the products.
pub(crate) struct Tiles {
    /// For each group of tiles and each slab of their depth, a row for each point and tile.
    slabs: Vec<Weights>,
    /// 36 in Winograd's form, and else 1.
    points: usize,
    /// The channels in Winograd's form, and else the values of a patch.
    depth: usize,
    count: usize,
    group: usize,
    /// Rows and columns of a picture's output.
    places: [usize; 2],
}

impl Tiles {
    pub(crate) fn new(maps: &Maps, window: &Window) -> Result<Self> {
        let places = window.places();
        let channels = maps.channels();
        let is_fast = window.0.iter().all(|side| (side.size, side.stride) == (3, 1))
            && channels >= LANES
            && places[0].min(places[1]) >= 3;
        let (points, depth, side) =
            if is_fast { (36, channels, 4) } else { (1, channels * window.area(), 1) };
        let count = maps.pictures() * places[0].div_ceil(side) * places[1].div_ceil(side);
        let group = count.div_ceil(count.div_ceil(GROUP)).next_multiple_of(6);
        let mut tiles = Self { slabs: Vec::new(), points, depth, count, group, places };
        let cut = |index: usize| {
            let first = index / depth.div_ceil(SLAB) * group;
            let from = index % depth.div_ceil(SLAB) * SLAB;
            let mut slab = Weights::zeros(points * tiles.pitch(), SLAB)?;
            let own = first..count.min(first + group);
            match is_fast {
                true => Arch::new().dispatch(Cut { tiles: &tiles, maps, window, own, from, slab: &mut slab }),
                false => maps.cut(window, own.zip(slab.rows_mut()), from..depth.min(from + SLAB)),
            }
            Ok(slab)
        };
        let slabs = (0..count.div_ceil(group) * depth.div_ceil(SLAB)).into_par_iter().map(cut);
        tiles.slabs = slabs.collect::<Result<_>>()?;
        Ok(tiles)
    }

    /// The rows of the output.
    pub(crate) fn rows(&self) -> usize {
        let side = if self.points == 1 { 1 } else { 4 };
        self.count / self.places[0].div_ceil(side) / self.places[1].div_ceil(side)
            * self.places[0]
            * self.places[1]
    }

    /// Working memory for one thread.
    pub(crate) fn scratch(&self) -> Weights {
        Weights::zeros(self.points * (PITCH + self.pitch()), LANES).expect("it is small")
    }

    /// Writes each patch's weighted sums. `panel` has a block for each value of a patch.
    pub(crate) fn drive(&self, panel: &[Block], out: ArrayViewMut2<f32>, scratch: &mut Weights) {
        Arch::new().dispatch(Drive { tiles: self, panel, out, scratch });
    }

    /// Writes into `panel` the sum over the patches of each one's values times each unit's `rates` there.
    pub(crate) fn hebbian(&self, rates: ArrayView2<f32>, panel: &mut [Block], scratch: &mut Weights) {
        Arch::new().dispatch(Hebbian { tiles: self, rates, panel, scratch });
    }

    /// The step from one point of a group's tiles to the next.
    fn pitch(&self) -> usize {
        self.group + 1
    }

    /// The picture of a tile in Winograd's form, and its first row and column.
    #[inline(always)]
    fn corner(&self, tile: usize) -> [usize; 3] {
        let down = self.places[0].div_ceil(4);
        let across = self.places[1].div_ceil(4);
        [tile / across / down, tile / across % down * 4, tile % across * 4]
    }

    /// Hands `each` the number within a tile, and the row in the output, of every place that the tile covers.
    #[inline(always)]
    fn each_place(&self, tile: usize, mut each: impl FnMut(usize, usize)) {
        let [picture, top, left] = self.corner(tile);
        let [rows, columns] = self.places;
        for y in 0..(rows - top).min(4) {
            for x in 0..(columns - left).min(4) {
                each(4 * y + x, (picture * rows + top + y) * columns + left + x);
            }
        }
    }

    /// Each group's first tile, its number of tiles, and its slabs.
    #[inline(always)]
    fn groups(&self) -> impl Iterator<Item = (usize, usize, &[Weights])> {
        let slabs = self.slabs.chunks(self.depth.div_ceil(SLAB));
        (0..)
            .step_by(self.group)
            .zip(slabs)
            .map(|(first, slabs)| (first, self.group.min(self.count - first), slabs))
    }
}

struct Cut<'a> {
    tiles: &'a Tiles,
    maps: &'a Maps,
    window: &'a Window,
    own: std::ops::Range<usize>,
    /// The first channel.
    from: usize,
    slab: &'a mut Weights,
}

impl WithSimd for Cut<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        const PARTS: usize = SLAB / LANES;
        let out = self.slab.padded_mut().as_chunks_mut().0;
        let width = SLAB.min(self.tiles.depth - self.from);
        for (index, tile) in self.own.enumerate() {
            let [picture, top, left] = self.tiles.corner(tile);
            let mut square = [[0.0; SLAB]; 36];
            for (at, cell) in square.iter_mut().enumerate() {
                if let Some(pixel) = self.maps.padded(self.window, picture, [top + at / 6, left + at % 6]) {
                    cell[..width].copy_from_slice(&pixel[self.from..][..width]);
                }
            }
            for part in 0..PARTS {
                let from = (&square.as_flattened().as_chunks().0[part..], PARTS);
                let to = (&mut out[index * PARTS + part..], self.tiles.pitch() * PARTS);
                both_ways::<S, Interpolate, 6, 6>(simd, from, to);
            }
        }
    }
}

struct Drive<'a, 'b> {
    tiles: &'a Tiles,
    panel: &'a [Block],
    out: ArrayViewMut2<'b, f32>,
    scratch: &'a mut Weights,
}

impl WithSimd for Drive<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let tiles = self.tiles;
        let pitch = self.tiles.pitch();
        let (kernels, sums) = self.scratch.padded_mut().as_chunks_mut().0.split_at_mut(tiles.points * PITCH);
        for (first, count, slabs) in tiles.groups() {
            sums.fill([0.0; LANES]);
            for (from, slab) in (0..).step_by(SLAB).zip(slabs) {
                let depth = SLAB.min(tiles.depth - from);
                let rows = slab.padded().as_chunks().0;
                let mut weights = &self.panel[from..];
                if tiles.points > 1 {
                    for channel in 0..depth {
                        let from = (&self.panel[9 * (from + channel)..], 1);
                        both_ways::<S, Evaluate, 3, 6>(simd, from, (&mut kernels[channel..], PITCH));
                    }
                    weights = kernels;
                }
                for point in 0..tiles.points {
                    let weights = &weights[point * PITCH..][..depth];
                    let start = point * pitch;
                    let (whole, rest) = sums[start..][..count].as_chunks_mut::<6>();
                    for (sums, rows) in whole.iter_mut().zip(rows[start..].as_chunks().0) {
                        add_products(simd, sums, rows, weights);
                    }
                    // Rows past the last tile are zeros.
                    let at = start + count - rest.len();
                    match rest.len() {
                        0 => {}
                        1..=4 => {
                            add_products::<S, 4>(simd, head_mut(&mut sums[at..]), head(&rows[at..]), weights)
                        }
                        _ => {
                            add_products::<S, 6>(simd, head_mut(&mut sums[at..]), head(&rows[at..]), weights)
                        }
                    }
                }
            }
            for tile in 0..count {
                if tiles.points == 1 {
                    write(&mut self.out, first + tile, &sums[tile]);
                    continue;
                }
                let mut square = [[0.0; LANES]; 16];
                both_ways::<S, Gather, 6, 4>(simd, (&sums[tile..], pitch), (&mut square, 1));
                tiles.each_place(
                    first + tile,
                    #[inline(always)]
                    |at, row| write(&mut self.out, row, &square[at]),
                );
            }
        }
    }
}

struct Hebbian<'a, 'b> {
    tiles: &'a Tiles,
    rates: ArrayView2<'b, f32>,
    panel: &'a mut [Block],
    scratch: &'a mut Weights,
}

impl WithSimd for Hebbian<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let tiles = self.tiles;
        let pitch = self.tiles.pitch();
        let (sums, rates) = self.scratch.padded_mut().as_chunks_mut().0.split_at_mut(tiles.points * PITCH);
        self.panel.fill([0.0; LANES]);
        for (first, count, slabs) in tiles.groups() {
            for tile in 0..count {
                if tiles.points == 1 {
                    rates[tile] = read(&self.rates, first + tile);
                    continue;
                }
                let mut square = [[0.0; LANES]; 16];
                tiles.each_place(
                    first + tile,
                    #[inline(always)]
                    |at, row| square[at] = read(&self.rates, row),
                );
                both_ways::<S, Evaluate, 4, 6>(simd, (&square, 1), (&mut rates[tile..], pitch));
            }
            for (from, slab) in (0..).step_by(SLAB).zip(slabs) {
                let depth = SLAB.min(tiles.depth - from);
                let rows = slab.padded().as_chunks().0;
                for point in 0..tiles.points {
                    let rows = &rows[point * pitch..][..count];
                    let rates = &rates[point * pitch..][..count];
                    let sixes = sums[point * PITCH..][..depth.next_multiple_of(6)].as_chunks_mut().0;
                    for (six, sums) in sixes.iter_mut().enumerate() {
                        *sums = column_sums(simd, rows, 6 * six, rates);
                    }
                }
                for at in 0..depth {
                    if tiles.points == 1 {
                        add_multiple(simd, &mut self.panel[from + at], 1.0, &sums[at]);
                        continue;
                    }
                    let mut kernel = [[0.0; LANES]; 9];
                    both_ways::<S, Gather, 6, 3>(simd, (&sums[at..], PITCH), (&mut kernel, 1));
                    for (sum, term) in self.panel[9 * (from + at)..].iter_mut().zip(&kernel) {
                        add_multiple(simd, sum, 1.0, term);
                    }
                }
            }
        }
    }
}

/// Adds the product of M `rows` with `weights`.
#[inline(always)]
fn add_products<S: Simd, const M: usize>(
    simd: S,
    out: &mut [Block; M],
    rows: &[[f32; SLAB]; M],
    weights: &[Block],
) {
    let mut sums = *out;
    for at in 0..weights.len().min(SLAB) {
        for m in 0..M {
            add_multiple(simd, &mut sums[m], rows[m][at], &weights[at]);
        }
    }
    *out = sums;
}

/// The products of six columns of `rows`, from `first`, with `rates`.
#[inline(always)]
fn column_sums<S: Simd>(simd: S, rows: &[[f32; SLAB]], first: usize, rates: &[Block]) -> [Block; 6] {
    let mut sums = [[0.0; LANES]; 6];
    let first = first.min(SLAB - 6);
    for (row, rates) in rows.iter().zip(rates) {
        for m in 0..6 {
            add_multiple(simd, &mut sums[m], row[first + m], rates);
        }
    }
    sums
}

#[inline(always)]
fn head<T, const N: usize>(all: &[T]) -> &[T; N] {
    all.first_chunk().expect("a group holds whole sixes")
}

#[inline(always)]
fn head_mut<T, const N: usize>(all: &mut [T]) -> &mut [T; N] {
    all.first_chunk_mut().expect("a group holds whole sixes")
}

#[inline(always)]
fn read(matrix: &ArrayView2<f32>, row: usize) -> Block {
    let values = matrix.row(row).to_slice().expect("rows are contiguous");
    values.try_into().unwrap_or_else(|_| std::array::from_fn(|lane| values.get(lane).copied().unwrap_or(0.0)))
}

#[inline(always)]
fn write(matrix: &mut ArrayViewMut2<f32>, row: usize, block: &Block) {
    let values = matrix.row_mut(row).into_slice().expect("rows are contiguous");
    match values.first_chunk_mut() {
        Some(whole) => *whole = *block,
        None => values.copy_from_slice(&block[..values.len()]),
    }
}
