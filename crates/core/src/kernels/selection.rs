//! Copying some columns of a matrix, so that they lie side by side.

use super::weights::{LANES, Weights};

/// A choice among the columns of a matrix.
#[derive(Clone, Debug)]
pub(crate) struct Selection {
    /// The chosen columns, in order.
    columns: Vec<u32>,
    /// A bit for each column, in blocks.
    masks: Vec<u16>,
}

impl Selection {
    /// Creates an empty choice among so many `columns`. It never allocates again.
    pub(crate) fn new(columns: usize) -> Self {
        Self { columns: Vec::with_capacity(columns), masks: vec![0; columns.div_ceil(LANES)] }
    }

    /// Replaces the choice by `columns`, which may come in any order.
    pub(crate) fn choose(&mut self, columns: impl IntoIterator<Item = usize>) {
        self.masks.fill(0);
        for column in columns {
            self.masks[column / LANES] |= 1 << (column % LANES);
        }
        self.list_columns();
    }

    /// Replaces the choice by the columns whose one of `values` passes a `test`.
    #[inline(always)]
    pub(crate) fn choose_where<T: Copy>(&mut self, values: &[T], test: impl Fn(T) -> bool) {
        for (mask, block) in self.masks.iter_mut().zip(values.chunks(LANES)) {
            *mask = block.iter().enumerate().map(|(lane, &value)| u16::from(test(value)) << lane).sum();
        }
        self.list_columns();
    }

    fn list_columns(&mut self) {
        self.columns.clear();
        for (block, &mask) in self.masks.iter().enumerate() {
            let mut left = mask;
            while left != 0 {
                self.columns.push((block * LANES) as u32 + left.trailing_zeros());
                left &= left - 1;
            }
        }
    }

    /// Returns the chosen columns, in order.
    #[inline]
    pub(crate) fn columns(&self) -> &[u32] {
        &self.columns
    }

    /// Returns the number of chosen columns, rounded up to whole blocks, and at least one block.
    #[inline]
    pub(crate) fn width(&self) -> usize {
        self.columns.len().next_multiple_of(LANES).max(LANES)
    }

    /// Writes the chosen values of each of `rows` into `out`, in rows that are padded with zeros to the
    /// [`width`](Self::width). One block after the last row may be changed too.
    pub(crate) fn pack<'a>(&self, rows: impl Iterator<Item = &'a [f32]>, out: &mut [f32]) {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = pulp::x86::V4::try_new() {
            return simd.vectorize(
                #[inline(always)]
                || self.compress(simd, rows, out),
            );
        }
        self.gather(rows, out);
    }

    /// Makes `out` the chosen rows and columns of the square matrix `whole`.
    pub(crate) fn pack_square(&self, whole: &Weights, out: &mut Weights) {
        out.resize_square(self.columns.len());
        let stride = whole.stride();
        let rows = self.columns.iter().map(|&unit| &whole.padded()[unit as usize * stride..][..stride]);
        self.pack(rows, out.padded_mut());
    }

    /// Writes the first of the `packed` values into the chosen columns of `row`, and zeros into the others. `packed` must have
    /// a block to spare after them.
    #[inline]
    pub(crate) fn unpack(&self, packed: &[f32], row: &mut [f32]) {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = pulp::x86::V4::try_new() {
            return simd.vectorize(
                #[inline(always)]
                || self.expand(simd, packed, row),
            );
        }
        self.scatter(packed, row);
    }

    fn scatter(&self, packed: &[f32], row: &mut [f32]) {
        row.fill(0.0);
        self.columns.iter().zip(packed).for_each(|(&column, value)| row[column as usize] = *value);
    }

    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn expand(&self, simd: pulp::x86::V4, packed: &[f32], row: &mut [f32]) {
        let mut taken = 0;
        let (blocks, rest) = row.as_chunks_mut::<LANES>();
        for (block, &mask) in blocks.iter_mut().zip(&self.masks) {
            let values: &[f32; LANES] =
                packed[taken..].first_chunk().expect("a block follows the last value");
            *block = pulp::cast(simd.avx512f._mm512_maskz_expand_ps(mask, pulp::cast(*values)));
            taken += mask.count_ones() as usize;
        }
        rest.iter_mut().for_each(|value| *value = 0.0);
        for (&column, value) in self.columns[taken..].iter().zip(&packed[taken..]) {
            rest[column as usize % LANES] = *value;
        }
    }

    fn gather<'a>(&self, rows: impl Iterator<Item = &'a [f32]>, out: &mut [f32]) {
        for (row, out) in rows.zip(out.chunks_exact_mut(self.width())) {
            // The bound spares a check, and lets the loop unroll.
            let Some(last) = row.len().checked_sub(1) else { return };
            out.iter_mut()
                .zip(&self.columns)
                .for_each(|(out, &column)| *out = row[last.min(column as usize)]);
            out[self.columns.len()..].fill(0.0);
        }
    }

    /// AVX-512 moves the chosen values of a whole block to its front in one instruction.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn compress<'a>(&self, simd: pulp::x86::V4, rows: impl Iterator<Item = &'a [f32]>, out: &mut [f32]) {
        let width = self.width();
        for (index, row) in rows.enumerate() {
            let out = &mut out[index * width..];
            out[width - LANES..width].fill(0.0);
            let mut filled = 0;
            let (blocks, rest) = row.as_chunks::<LANES>();
            for (block, &mask) in blocks.iter().zip(&self.masks) {
                let chosen = simd.avx512f._mm512_maskz_compress_ps(mask, pulp::cast(*block));
                let chosen: [f32; LANES] = pulp::cast(chosen);
                match out[filled..].first_chunk_mut() {
                    Some(place) => *place = chosen,
                    None => out[filled..].iter_mut().zip(chosen).for_each(|(out, value)| *out = value),
                }
                filled += mask.count_ones() as usize;
            }
            for (out, &column) in out[filled..].iter_mut().zip(&self.columns[filled..]) {
                *out = rest[column as usize % LANES];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::Seed;

    #[test]
    fn both_ways_of_packing_and_unpacking_keep_the_chosen_columns_alone() {
        let stream = &mut Seed::new(1).stream("test");
        for (columns, share) in [(1, 1.0), (16, 1.0), (40, 0.0), (100, 0.3), (288, 0.5), (288, 1.0)] {
            let weights = Weights::uniform(3, columns, 1.0, 2.0, stream).unwrap();
            let chosen = Vec::from_iter((0..columns).filter(|_| stream.random_bool(share)));
            let mut selection = Selection::new(columns);
            selection.choose(chosen.iter().rev().copied());

            let mut expected = Vec::new();
            for row in weights.rows() {
                expected.extend(chosen.iter().map(|&column| row[column]));
                expected.extend(vec![0.0; selection.width() - chosen.len()]);
            }
            let mut packed = vec![9.0; expected.len()];
            selection.pack(weights.rows(), &mut packed);
            assert_eq!(packed, expected);
            packed.fill(9.0);
            selection.gather(weights.rows(), &mut packed);
            assert_eq!(packed, expected);

            let mut kept = vec![0.0; columns];
            chosen.iter().for_each(|&column| kept[column] = weights.row(0)[column]);
            for unpack in [Selection::unpack, Selection::scatter] {
                let mut row = vec![9.0; columns];
                unpack(&selection, &packed, &mut row);
                assert_eq!(row, kept);
            }
        }
    }
}
