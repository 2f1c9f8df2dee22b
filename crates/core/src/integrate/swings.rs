//! Noticing that a state goes back and forth from one step to the next.

use crate::kernels::{largest, peak};

/// A swing matters if it is above this fraction of the state's largest value.
const NEGLIGIBLE: f32 = 2e-3;

/// Sums, for each variable, the products of successive slopes whose signs differ.
///
/// A smooth course turns round where its slope is near zero, and so adds next to nothing. Too long a step reverses a
/// large slope again and again.
#[derive(Clone, Debug, Default)]
pub(super) struct Swings {
    previous: Vec<f32>,
    reversals: Vec<f32>,
    observed: usize,
}

impl Swings {
    /// Forgets all slopes, and allocates for a state of this `length`.
    pub(super) fn restart(&mut self, length: usize) {
        if self.observed > 0 {
            self.previous.clear();
            self.reversals.clear();
            self.observed = 0;
        }
        self.previous.resize(length, 0.0);
        self.reversals.resize(length, 0.0);
    }

    /// Takes in the next `slope`.
    #[inline(always)]
    pub(super) fn observe(&mut self, slope: &[f32]) {
        for ((reversals, previous), &now) in self.reversals.iter_mut().zip(&mut self.previous).zip(slope) {
            let reversal = -now * *previous;
            *reversals += if reversal > 0.0 { reversal } else { 0.0 };
            *previous = now;
        }
        self.observed += 1;
    }

    /// Whether the root mean square of any variable's swings, in steps of this length, matters beside `state`.
    #[inline(always)]
    pub(super) fn are_large(&self, step: f32, state: &[f32]) -> bool {
        step * (peak(&self.reversals) / self.observed as f32).sqrt() > NEGLIGIBLE * largest(state)
    }
}
