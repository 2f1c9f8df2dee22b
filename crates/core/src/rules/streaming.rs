//! What the streaming linear models share: a learning rate that suits the input, and its running mean.

use antihebb_linalg::vectorised;
use serde::{Deserialize, Serialize};

use crate::checks::check_size;
use crate::{Count, Parameters, Rate, Result, State};

/// How the learning rate γ is set.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(deny_unknown_fields)]
pub struct Schedule {
    /// γ at the start.
    pub rate: Rate,
    /// Divide it by the input's mean squared length so far, so that it suits input of any scale.
    pub relative: bool,
    /// After t samples the rate is divided by `1 + t/halving`. `None` keeps it constant.
    pub halving: Option<Count>,
}

impl Schedule {
    /// A rate that never changes, as in Sanger's examples.
    pub fn constant(rate: Rate) -> Self {
        Self { rate, relative: false, halving: None }
    }
}

impl Default for Schedule {
    fn default() -> Self {
        Self { rate: Rate::preset(0.2), relative: true, halving: Some(Count::preset(2_000)) }
    }
}

/// The running moments of the input.
#[derive(Clone, Debug)]
pub(crate) struct Moments {
    /// Zero unless it `centres`.
    pub(crate) mean: Vec<f32>,
    centres: bool,
    /// The mean squared length of the centred input.
    energy: [f32; 1],
    pub(crate) age: u64,
}

impl Moments {
    pub(crate) fn new(inputs: usize, centres: bool) -> Self {
        Self { mean: vec![0.0; inputs], centres, energy: [0.0], age: 0 }
    }

    pub(crate) fn centre(&self, input: &[f32], centred: &mut [f32]) -> Result<()> {
        check_size("inputs", self.mean.len(), input.len())?;
        check_size("values of scratch", input.len(), centred.len())?;
        centred.iter_mut().zip(input).zip(&self.mean).for_each(|((centred, x), mean)| *centred = x - mean);
        Ok(())
    }

    /// The weight of the newest sample in a mean that forgets the start, when little had been learned.
    pub(crate) fn recency(&self) -> f32 {
        (3.0 / self.age as f32).min(1.0)
    }

    /// Takes in a centred sample, and returns the rate at which to learn from it.
    pub(crate) fn observe(&mut self, centred: &[f32], schedule: Schedule) -> Rate {
        self.age += 1;
        let share = (self.age as f32).recip();
        let mut squares = [0.0; 16];
        vectorised(
            #[inline(always)]
            || {
                centred
                    .chunks(16)
                    .for_each(|part| squares.iter_mut().zip(part).for_each(|(sum, x)| *sum += x * x));
                if self.centres {
                    self.mean.iter_mut().zip(centred).for_each(|(mean, x)| *mean += share * x);
                }
            },
        );
        // Before there is a mean, a sample is all offset.
        if self.centres && self.age == 1 {
            return Rate::preset(0.0);
        }
        let square: f32 = squares.iter().sum();
        self.energy[0] += self.recency() * (square - self.energy[0]);
        let rate = schedule.rate.get()
            / schedule.halving.map_or(1.0, |halving| 1.0 + self.age as f32 / halving.get() as f32);
        // An outlier must not overshoot.
        let rate = if schedule.relative { (rate / self.energy[0]).min(0.5 / square) } else { rate };
        Rate::new(rate).unwrap_or(Rate::preset(0.0))
    }

    pub(crate) fn save(&self) -> State {
        State::new(self.mean.len(), self.age).with("mean", &self.mean).with("energy", &self.energy)
    }

    pub(crate) fn load(&mut self, state: &State) -> Result<()> {
        self.age = state.samples_seen();
        state.read_vector("mean", &mut self.mean)?;
        state.read_vector("energy", &mut self.energy)
    }

    /// `codes · basis + mean`.
    pub(crate) fn decode(
        &self,
        codes: ndarray::ArrayView2<f32>,
        basis: ndarray::ArrayView2<f32>,
    ) -> Result<ndarray::Array2<f32>> {
        crate::checks::check_samples(codes, basis.nrows())?;
        Ok(antihebb_linalg::product(codes, basis) + ndarray::aview1(&self.mean))
    }
}
