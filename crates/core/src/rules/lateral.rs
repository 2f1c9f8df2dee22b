//! Rules for lateral weights, which have a row for each sender, a column for each receiver and a zero
//! diagonal.

use antihebb_linalg::vectorised;
use rayon::prelude::*;

use crate::checks::check_size;
use crate::kernels::weights::WIDE;
use crate::{Probability, Rate, Result, Weights};

/// Földiák's anti-Hebbian rule: units that fire together more than chance inhibit each other more.
///
/// `Δw[i][j] = −rate · (y[i]·y[j] − p²)`, with `w ≤ 0` (Földiák 1990, section 7).
#[derive(Clone, Copy, Debug)]
pub struct AntiHebbian {
    /// α in the paper.
    rate: Rate,
    /// p in the paper: how often each unit should fire.
    bit_probability: Probability,
}

impl AntiHebbian {
    /// The rule with this learning rate, for units that fire with `bit_probability`.
    pub fn new(rate: Rate, bit_probability: Probability) -> Self {
        Self { rate, bit_probability }
    }

    /// Takes one step.
    pub fn apply(&self, weights: &mut Weights, output: &[f32]) -> Result<()> {
        check_square(weights, output)?;
        let rate = self.rate.get();
        let p = self.bit_probability.get();
        for (i, (row, y_i)) in weights.rows_mut().zip(output).enumerate() {
            row.iter_mut().zip(output).for_each(|(w, y_j)| *w = (*w - rate * (y_i * y_j - p * p)).min(0.0));
            row[i] = 0.0;
        }
        Ok(())
    }
}

/// The anti-Hebbian rule for linear units: weights of either sign, at rest when outputs are uncorrelated.
///
/// `Δw[i][j] = −rate · y[i]·y[j]` (Földiák 1989).
#[derive(Clone, Copy, Debug)]
pub struct Decorrelation {
    rate: Rate,
}

impl Decorrelation {
    /// The rule with this learning rate.
    pub fn new(rate: Rate) -> Self {
        Self { rate }
    }

    /// Takes one step.
    pub fn apply(&self, weights: &mut Weights, output: &[f32]) -> Result<()> {
        check_square(weights, output)?;
        for (i, (row, y_i)) in weights.rows_mut().zip(output).enumerate() {
            row.iter_mut().zip(output).for_each(|(w, y_j)| *w -= self.rate.get() * (y_i * y_j));
            row[i] = 0.0;
        }
        Ok(())
    }
}

/// Inhibition that grows with how active the sender k is whenever the receiver j is.
///
/// `Δc[k][j] = rate · y[j] · (y[k] − decay·c[k][j])`, with `c ≥ 0` (Wiltschut and Hamker 2009, equation 9).
#[derive(Clone, Copy, Debug)]
pub struct Coactivity {
    /// The time step over τ_c in the paper.
    rate: Rate,
    /// α_c in the paper.
    decay: Rate,
}

impl Coactivity {
    /// The rule with this learning rate. The smaller `decay` is, the stronger inhibition gets.
    pub fn new(rate: Rate, decay: Rate) -> Self {
        Self { rate, decay }
    }

    /// Takes one step.
    pub fn apply(&self, weights: &mut Weights, output: &[f32]) -> Result<()> {
        check_square(weights, output)?;
        if output.len() > WIDE {
            let rows = weights.par_rows_mut().enumerate();
            rows.for_each(|(k, row)| self.change(std::iter::once((k, row)), output));
        } else {
            self.change(weights.rows_mut().enumerate(), output);
        }
        Ok(())
    }

    fn change<'a>(&self, rows: impl Iterator<Item = (usize, &'a mut [f32])>, output: &[f32]) {
        let rate = self.rate.get();
        let decay = self.decay.get();
        vectorised(
            #[inline(always)]
            move || {
                for (k, row) in rows {
                    let y_k = output[k];
                    for (c, y_j) in row.iter_mut().zip(output) {
                        let changed = *c + rate * y_j * (y_k - decay * *c);
                        *c = if changed > 0.0 { changed } else { 0.0 };
                    }
                    row[k] = 0.0;
                }
            },
        );
    }
}

fn check_square(weights: &Weights, output: &[f32]) -> Result<()> {
    check_size("sending units", weights.nrows(), output.len())?;
    check_size("receiving units", weights.ncols(), output.len())
}
