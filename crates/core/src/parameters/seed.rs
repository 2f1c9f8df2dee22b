//! Random streams that derive from a seed and a purpose.

use rand::{Rng, SeedableRng};
use serde::{Deserialize, Serialize};

/// The generator behind every draw. It gives the same numbers on every platform.
pub type Stream = rand_chacha::ChaCha8Rng;

/// The root of a family of independent random streams.
///
/// Each purpose has its own stream, so adding a draw in one place moves no other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Seed(u64);

impl Seed {
    /// Any number will do.
    pub const fn new(value: u64) -> Self {
        Self(value)
    }

    /// The number itself.
    pub const fn get(self) -> u64 {
        self.0
    }

    /// The stream for `purpose`, from its start.
    pub fn stream(self, purpose: &str) -> Stream {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&self.0.to_le_bytes());
        key[16..].copy_from_slice(&fnv1a(purpose).to_le_bytes());
        Stream::from_seed(key)
    }

    /// The seed of repeat number `index` of `purpose`.
    pub fn child(self, purpose: &str, index: u64) -> Self {
        let mut stream = self.stream(purpose);
        // ChaCha's stream 0 holds the purpose's own draws.
        stream.set_stream(1);
        stream.set_word_pos(2 * u128::from(index));
        Self(stream.next_u64())
    }
}

/// The standard library's hash may change between releases; this one is fixed.
fn fnv1a(text: &str) -> u128 {
    const OFFSET: u128 = 0x6c62272e07bb014262b821756295c58d;
    const PRIME: u128 = 0x0000000001000000000000000000013b;
    text.bytes().fold(OFFSET, |hash, byte| (hash ^ u128::from(byte)).wrapping_mul(PRIME))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn seeds_purposes_and_children_give_distinct_streams() {
        let seed = Seed::new(1);
        let mut draws = vec![
            seed.stream("a").next_u64(),
            seed.stream("b").next_u64(),
            Seed::new(2).stream("a").next_u64(),
            seed.child("a", 0).get(),
            seed.child("a", 1).get(),
        ];
        assert_eq!(draws[0], seed.stream("a").next_u64());
        draws.sort_unstable();
        draws.dedup();
        assert_eq!(draws.len(), 5);
    }

    #[test]
    fn the_hash_matches_the_published_vector() {
        assert_eq!(fnv1a("a"), 0xd228cb696f1a8caf78912b704e4a8964);
    }
}
