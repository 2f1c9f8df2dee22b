//! Noise that is a function of the seed, the sample, the step and the unit, and so needs no state.

use antihebb_linalg::scramble;

/// One call of `uniform` or `normal` in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Draw {
    /// The call's number among those of its file.
    pub(super) site: u32,
    pub(super) is_normal: bool,
}

/// The number that stands for a sample's where starts and masks are drawn.
pub(super) const AT_START: u64 = u64::MAX;

/// The key of the sample with this `number`, in a network whose noise has this `seed`.
#[inline(always)]
pub(super) fn sample_key(seed: u64, number: u64) -> u64 {
    scramble(scramble(seed) ^ number)
}

impl Draw {
    /// The key of this call's values for the sample with this `key`, at this `step` of a spiking layer.
    #[inline(always)]
    pub(super) fn key(self, key: u64, step: usize) -> u64 {
        scramble(scramble(key ^ u64::from(self.site)) ^ step as u64)
    }

    /// The key of the synapses in one `row` of a matrix, from the [`key`](Self::key) of all.
    #[inline(always)]
    pub(super) fn row_key(key: u64, row: usize) -> u64 {
        scramble(!key ^ row as u64)
    }

    /// The value with this `index` under a `key`: uniform from 0 to 1, or standard normal.
    #[inline(always)]
    pub(super) fn value(self, key: u64, index: usize) -> f32 {
        const STEP: f32 = 1.0 / (1 << 24) as f32;
        let bits = scramble(key ^ scramble(index as u64));
        let first = (bits >> 40) as f32 * STEP;
        if !self.is_normal {
            return first;
        }
        // Box and Muller's transform.
        let second = (bits & 0xff_ffff) as f32 * STEP;
        (-2.0 * libm::logf(1.0 - first)).sqrt() * libm::cosf(std::f32::consts::TAU * second)
    }
}
