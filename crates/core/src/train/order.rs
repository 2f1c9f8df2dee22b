//! The order in which a model meets the rows of a data set.

use antihebb_linalg::scramble;
use rand::Rng;
use serde::{Deserialize, Serialize};

use crate::{Parameters, Seed};

/// How [`train`](crate::train) picks rows. In each case the n-th row depends on the seed and on n alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Parameters)]
#[serde(rename_all = "snake_case")]
pub enum Order {
    /// Rows are drawn at random, with replacement.
    #[default]
    Random,
    /// Every row once, in a new random order for each pass.
    Epochs,
    /// The rows as they stand, from the first to the last and then from the first again.
    Sequence,
}

impl Order {
    /// The rows, of so many, that follow the first `seen`.
    pub fn rows(self, rows: usize, seed: Seed, seen: u64) -> impl Iterator<Item = usize> + use<> {
        let rows = rows.max(1) as u64;
        let mut stream = seed.stream("sample order");
        stream.set_word_pos(2 * u128::from(seen));
        let key = seed.stream("epochs").next_u64();
        (seen..).map(move |position| match self {
            // Exactly two words a draw, which rejection sampling would not promise.
            Self::Random => ((u128::from(stream.next_u64()) * u128::from(rows)) >> 64) as usize,
            Self::Sequence => (position % rows) as usize,
            Self::Epochs => {
                shuffled(position % rows, rows, scramble(key ^ scramble(position / rows))) as usize
            }
        })
    }
}

/// The blocks whose rows are shuffled together.
pub(crate) const TOGETHER: u64 = 32;

/// The order of [`Training::blocks`](crate::Training::blocks).
pub(crate) fn in_blocks(block: u64, rows: usize, seed: Seed, seen: u64) -> impl Iterator<Item = usize> {
    let rows = rows.max(1) as u64;
    let key = seed.stream("blocks").next_u64();
    let block = block.clamp(1, rows);
    let window = block * TOGETHER;
    let whole = rows / block;
    (seen..).map(move |position| {
        let key = scramble(key ^ scramble(position / rows));
        let place = position % rows;
        let start = place / window * window;
        let slot = start + shuffled(place - start, window.min(rows - start), scramble(key ^ !start));
        let number = if slot / block < whole { shuffled(slot / block, whole, key) } else { whole };
        // The short block comes last, so each pass starts its blocks at another row.
        ((number * block + slot % block + scramble(!key) % rows) % rows) as usize
    })
}

/// Entry `index` of a random permutation of `0..length`, which is never stored: a Feistel network permutes the
/// numbers below a power of four, and is applied until the result is in range (Black and Rogaway 2002).
fn shuffled(mut index: u64, length: u64, key: u64) -> u64 {
    let half = (u64::BITS - length.leading_zeros()).div_ceil(2).max(3);
    let mask = (1 << half) - 1;
    loop {
        let round = |(left, right), round: u64| (right, left ^ scramble(key ^ right ^ round << 56) & mask);
        let (left, right) = (0..8).fold((index >> half, index & mask), round);
        index = left << half | right;
        if index < length {
            return index;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_epoch_holds_every_row_once_wherever_it_is_entered() {
        for length in [1, 2, 7, 64, 1000] {
            let rows: Vec<_> = Order::Epochs.rows(length, Seed::new(3), 0).take(3 * length).collect();
            for epoch in rows.chunks(length) {
                let mut sorted = epoch.to_vec();
                sorted.sort_unstable();
                assert!(sorted.into_iter().eq(0..length));
            }
            assert!(length < 7 || rows[..length] != rows[length..2 * length]);
            assert!(rows[2..].iter().zip(Order::Epochs.rows(length, Seed::new(3), 2)).all(|(a, b)| *a == b));
        }
    }

    #[test]
    fn blocks_give_every_row_once_and_a_window_few_stretches() {
        for (length, block) in [(1, 5), (7, 2), (1000, 3), (5000, 10), (5003, 10)] {
            let rows: Vec<_> = in_blocks(block, length, Seed::new(3), 0).take(2 * length).collect();
            for pass in rows.chunks(length) {
                let sorted = |rows: &[usize]| {
                    Vec::from_iter(std::collections::BTreeSet::from_iter(rows.iter().copied()))
                };
                assert!(sorted(pass).into_iter().eq(0..length));
                for window in pass.chunks((block * TOGETHER) as usize) {
                    assert!(sorted(window).chunk_by(|a, b| a + 1 == *b).count() as u64 <= TOGETHER + 1);
                }
                let neighbours =
                    pass.windows(2).filter(|pair| pair[0].abs_diff(pair[1]) < block as usize).count();
                assert!(length < 1000 || neighbours < length / 20);
            }
            assert!(length < 7 || rows[..length] != rows[length..]);
            assert!(rows[1..].iter().zip(in_blocks(block, length, Seed::new(3), 1)).all(|(a, b)| *a == b));
        }
    }

    #[test]
    fn every_order_of_four_rows_is_as_likely() {
        let rows: Vec<_> = Order::Epochs.rows(4, Seed::new(1), 0).take(4 * 2400).collect();
        let mut counts = std::collections::BTreeMap::new();
        rows.chunks(4).for_each(|epoch| *counts.entry(epoch).or_insert(0.0) += 1.0);
        let chi_square: f64 = counts.values().map(|count: &f64| (count - 100.0).powi(2) / 100.0).sum();
        // The 99.9th percentile at 23 degrees of freedom.
        assert!(counts.len() == 24 && chi_square < 49.7, "{chi_square}");
    }
}
