//! Sorted values that count their neighbours in nearly constant time.

use pulp::{Arch, Simd, WithSimd};

use crate::codes::wide::{WIDEST, Wide};

pub(super) struct Line {
    /// −∞, the values, and a register of +∞.
    padded: Vec<f64>,
    /// For each cell of an even grid, the number of values in the cells before it.
    before: Vec<u32>,
    origin: f64,
    cells_per_unit: f64,
}

impl Line {
    pub(super) fn new(sorted: Vec<f64>) -> Self {
        let count = sorted.len();
        let cells = sorted.len() + 1;
        // The grid leaves out the far tails, which would squeeze the rest into a few cells.
        let at = |index: usize| sorted.get(index).copied().unwrap_or_default();
        let origin = at(count / 500);
        let end = at(count.saturating_sub(1 + count / 500));
        let padded = [&[f64::NEG_INFINITY], &sorted[..], &[f64::INFINITY; WIDEST]].concat();
        drop(sorted);
        let cells_per_unit = cells as f64 / (end - origin);
        let mut line = Self { padded, before: vec![0; cells + 1], origin, cells_per_unit };
        for index in 1..=count {
            let cell = line.cell(line.padded[index]);
            line.before[cell + 1] = index as u32;
        }
        let mut most = 0;
        for before in &mut line.before {
            most = most.max(*before);
            *before = most;
        }
        line
    }

    pub(super) fn values(&self) -> &[f64] {
        &self.padded[1..self.padded.len() - WIDEST]
    }

    /// The sum of `table[n]` over pairs of a value and a radius, where n counts the other values that are closer
    /// to it than the radius.
    pub(super) fn sum_over_counts(&self, table: &[f64], queries: impl Iterator<Item = (f64, f64)>) -> f64 {
        Arch::new().dispatch(Counts { line: self, table, queries })
    }

    #[inline(always)]
    fn cell(&self, value: f64) -> usize {
        // Adding 2^52 leaves an integer in the low bits, which is quicker than a saturating cast.
        let place = (value - self.origin) * self.cells_per_unit;
        let last = (self.before.len() - 2) as f64;
        let place = if place > 0.0 { place } else { 0.0 };
        ((if place < last { place } else { last }) + (1u64 << 52) as f64).to_bits() as u32 as usize
    }

    /// One more than the number of values whose `value − centre` is under `offset`, which is near `start`.
    ///
    /// That repeats the subtraction which gave the radius, so the neighbour at its end falls on the right side.
    #[inline(always)]
    fn rank<S: Simd>(&self, simd: S, start: usize, centre: f64, offset: f64) -> usize {
        let window = &self.padded[start..start + WIDEST];
        let mut count = 0;
        for values in window.chunks_exact(S::F64_LANES) {
            count +=
                S::F64_LANES - Wide::splat(simd, offset).count_at_most(Wide::load(simd, values) - centre);
        }
        if (1..WIDEST).contains(&count) { start + count } else { self.search(start, centre, offset) }
    }

    /// Searches by doubling steps, for a cell that is crowded.
    #[cold]
    fn search(&self, start: usize, centre: f64, offset: f64) -> usize {
        let is_below = |value: &f64| value - centre < offset;
        let start = if is_below(&self.padded[start]) { start } else { 0 };
        let mut reach = 2 * WIDEST;
        while self.padded.get(start + reach).is_some_and(is_below) {
            reach *= 2;
        }
        start + self.padded[start..self.padded.len().min(start + reach)].partition_point(is_below)
    }
}

struct Counts<'a, I> {
    line: &'a Line,
    table: &'a [f64],
    queries: I,
}

impl<I: Iterator<Item = (f64, f64)>> WithSimd for Counts<'_, I> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        const BATCH: usize = 64;
        let Self { line, table, mut queries } = self;
        let mut sum = 0.0;
        let mut centres = [0.0; BATCH];
        let mut offsets = [[0.0; BATCH]; 2];
        // Each step runs over a batch, so that its reads from memory overlap.
        loop {
            let mut count = 0;
            for (index, (centre, radius)) in (0..BATCH).zip(&mut queries) {
                // The next number below the radius turns "at most" into "under".
                let inside = f64::from_bits(radius.to_bits().saturating_sub(1));
                centres[index] = centre;
                offsets[0][index] = -inside;
                offsets[1][index] = radius;
                count = index + 1;
            }
            let mut ranks = [[0; BATCH]; 2];
            for (ranks, offsets) in ranks.iter_mut().zip(&offsets) {
                for index in 0..BATCH {
                    ranks[index] = line.cell(centres[index] + offsets[index]);
                }
                for rank in &mut ranks[..count] {
                    *rank = line.before[*rank] as usize;
                }
                for index in 0..count {
                    ranks[index] = line.rank(simd, ranks[index], centres[index], offsets[index]);
                }
            }
            for (lower, upper) in ranks[0][..count].iter().zip(&ranks[1]) {
                sum += table[upper.saturating_sub(lower + 1)];
            }
            if count < BATCH {
                return sum;
            }
        }
    }
}
