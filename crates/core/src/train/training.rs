//! What a fit takes beside its parameters and samples.

use antihebb_derive::Builders;
use serde::{Deserialize, Serialize};

use super::order::{TOGETHER, in_blocks};
use crate::{Order, Seed};

/// How long to train, and from which seed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Builders)]
#[non_exhaustive]
pub struct Training {
    /// Samples that an online model will have seen at the end. A batch method uses each row instead.
    pub samples: u64,
    /// Decides the random start and the order of the samples.
    pub seed: Seed,
    /// The channels, rows and columns of a sample, if they are known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shape: Option<[usize; 3]>,
    /// The size of the blocks of neighbouring rows that replace the model's own order, if any do. Each pass then shows
    /// every row once, and 32 blocks at a time are shuffled together. A slow disk or a compressed file is so read in
    /// large pieces, each once.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub blocks: Option<u64>,
    /// The order that replaces the model's own, if one does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub order: Option<Order>,
    /// The samples that the model had seen before it met these rows. A sequence begins there with its first row.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub origin: u64,
}

fn is_zero(number: &u64) -> bool {
    *number == 0
}

impl Training {
    /// Train until `samples` have been seen.
    pub fn new(samples: u64, seed: Seed) -> Self {
        Self { samples, seed, shape: None, blocks: None, order: None, origin: 0 }
    }

    /// The rows, of so many, that a model of this `order` meets after the first `seen`.
    pub fn rows(&self, order: Order, rows: usize, seen: u64) -> Box<dyn Iterator<Item = usize> + Send> {
        match (self.blocks, self.order.unwrap_or(order)) {
            (Some(block), _) => Box::new(in_blocks(block, rows, self.seed, seen)),
            (None, order @ Order::Sequence) => {
                Box::new(order.rows(rows, self.seed, seen.saturating_sub(self.origin)))
            }
            (None, order) => Box::new(order.rows(rows, self.seed, seen)),
        }
    }

    /// Whether a model of this `order` meets the rows as a sequence.
    pub fn is_sequence(&self, order: Order) -> bool {
        self.order.unwrap_or(order) == Order::Sequence
    }

    /// The rows that are shuffled together, if they come in [`blocks`](Self::blocks).
    pub fn window(&self) -> Option<u64> {
        self.blocks.map(|block| block.max(1).saturating_mul(TOGETHER))
    }
}
