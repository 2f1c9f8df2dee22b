//! Finds the few units that a sample drives most, without computing every drive.

use antihebb_linalg::vectorised;
use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;

use super::filters::{DIVERGED, change_rows};
use super::{Kernels, Term, dot};
use crate::{Result, State, Weights};

/// The units of a panel.
const WIDTH: usize = 32;

/// The length to which rows and samples are scaled before rounding. No entry then passes 16 bits, and no product 32.
const SCALE: f32 = 32_000.0;

/// Two neighbouring inputs, which one instruction multiplies and adds.
type Pair = [i16; 2];

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, align(64))]
struct Pairs([Pair; WIDTH]);

#[derive(Clone, Debug)]
struct Panel {
    directions: Vec<Pairs>,
    /// NaN where there is no unit, which loses every maximum and fails every comparison.
    lengths: [f32; WIDTH],
}

/// Weights of `units x inputs`, whose drives are `Σ sign(w)·|w|^power·x`.
///
/// A rounded copy gives each cosine to within a proven margin. That rules most units out, and the rest are computed
/// in full. So rounding changes no result.
#[derive(Clone, Debug)]
pub(crate) struct Screen {
    weights: Weights,
    panels: Vec<Panel>,
    power: usize,
    kernels: Kernels,
}

impl Screen {
    pub(crate) fn new(weights: Weights, power: usize, kernels: Kernels) -> Result<Self> {
        let directions = vec![Pairs::zeroed(); weights.ncols().div_ceil(2)];
        let panels = vec![Panel { directions, lengths: [f32::NAN; WIDTH] }; weights.nrows().div_ceil(WIDTH)];
        let mut screen = Self { weights, panels, power, kernels };
        screen.change(|_, _| true).map(|()| screen)
    }

    pub(crate) fn weights(&self) -> &Weights {
        &self.weights
    }

    /// Takes the weights `forward` of `state`.
    pub(crate) fn load(&mut self, state: &State) -> Result<()> {
        state.read_weights("forward", &mut self.weights)?;
        self.change(|_, _| true)
    }

    /// As [`Filters::change`](super::filters::Filters::change).
    pub(crate) fn change(&mut self, rule: impl Fn(usize, &mut [f32]) -> bool + Sync) -> Result<()> {
        let power = self.power;
        let panels = self.panels.par_iter_mut().map(|panel| (panel, Vec::new(), Vec::new()));
        change_rows(
            &mut self.weights,
            (panels, WIDTH),
            rule,
            #[inline(always)]
            |row, lane, (panel, raised, pairs)| {
                raised.resize(row.len(), 0.0);
                pairs.resize(panel.directions.len(), [0; 2]);
                panel.lengths[lane] = round(raise(row, power, raised), pairs);
                for (cells, pair) in panel.directions.iter_mut().zip(pairs) {
                    cells.0[lane] = *pair;
                }
            },
        )
    }

    /// For each sample, the `count` units with the largest drives, from the first. Of equals the first ranks higher.
    pub(crate) fn leaders(&self, samples: &Weights, count: usize) -> Result<Vec<Vec<Term>>> {
        let samples: Vec<_> = samples.rows().collect();
        let lists: Vec<_> = samples.par_iter().map(|sample| rounded_terms(sample)).collect();
        let cosines: Vec<Vec<_>> = (self.panels.par_iter())
            .map(|panel| lists.iter().map(|terms| cosines(&panel.directions, terms)).collect())
            .collect();
        let rank = |raised: &mut Vec<f32>, (row, sample): (usize, &&[f32])| {
            let mut best = Vec::with_capacity(WIDTH);
            vectorised(
                #[inline(always)]
                || {
                    for unit in self.candidates(&cosines, row, count) {
                        let weights = raise(self.weights.row(unit as usize), self.power, raised);
                        best.push((unit, self.kernels.dot(weights, sample)));
                    }
                },
            );
            if best.iter().any(|(_, drive)| !drive.is_finite()) {
                return Err(DIVERGED.at_sample(row as u64));
            }
            best.sort_by(|a, b| b.1.total_cmp(&a.1));
            best.truncate(count);
            Ok(best)
        };
        let ranked = samples.par_iter().enumerate().map_init(|| vec![0.0; self.weights.ncols()], rank);
        // In order, so that an error names the same sample on any number of threads.
        ranked.collect::<Vec<_>>().into_iter().collect()
    }

    /// The units that may be among the first `count` for a sample.
    #[inline(always)]
    fn candidates(&self, cosines: &[Vec<[f32; WIDTH]>], sample: usize, count: usize) -> Vec<u32> {
        if self.kernels == Kernels::Plain || count > WIDTH {
            return (0..self.weights.nrows() as u32).collect();
        }
        // Rounding moves each direction by up to half the root of its size. The rest covers sums in single precision.
        let inputs = self.weights.ncols() as f32;
        let margin = (1.0 + 0.5 * inputs.sqrt() / SCALE).powi(2) - 1.0 + (inputs + 64.0) * f32::EPSILON;
        // Of the best lower bounds in each lane, the one of this rank is a floor that few units can pass.
        let mut tops = [f32::NEG_INFINITY; WIDTH];
        for (panel, cosines) in self.panels.iter().zip(cosines) {
            for ((top, cosine), length) in tops.iter_mut().zip(&cosines[sample]).zip(&panel.lengths) {
                *top = top.max((cosine - margin) * length);
            }
        }
        let floor = *tops.select_nth_unstable_by(WIDTH - count, f32::total_cmp).1;
        let mut found = Vec::with_capacity(WIDTH);
        for ((first, panel), cosines) in (0..).step_by(WIDTH).zip(&self.panels).zip(cosines) {
            let mut passing = 0u32;
            for (lane, (cosine, length)) in cosines[sample].iter().zip(&panel.lengths).enumerate() {
                passing |= u32::from((cosine + margin) * length >= floor) << lane;
            }
            while passing != 0 {
                found.push(first + passing.trailing_zeros());
                passing &= passing - 1;
            }
        }
        found
    }
}

/// `sign(w)·|w|^power` of each weight in `row`, written to `out`.
#[inline(always)]
fn raise<'a>(row: &[f32], power: usize, out: &'a mut [f32]) -> &'a [f32] {
    let cells = out.iter_mut().zip(row);
    // A loop for each case, since one that holds a call is not vectorised.
    if power == 1 {
        out.copy_from_slice(row);
    } else if power == 2 {
        for (out, w) in cells {
            *out = w * w.abs();
        }
    } else {
        cells.for_each(|(out, w)| *out = signed_power(*w, power));
    }
    out
}

fn signed_power(weight: f32, power: usize) -> f32 {
    let size = if weight == 0.0 { 0.0 } else { libm::powf(weight.abs(), power as f32) };
    if size < 1e-36 { 0.0 } else { size.copysign(weight) }
}

/// Writes the rounded direction of `values`, and gives their length. Where single precision cannot resolve that, it
/// gives zeros and infinity, which rule nothing out.
#[inline(always)]
fn round(values: &[f32], pairs: &mut [Pair]) -> f32 {
    let length = dot(values, values).sqrt();
    if !(1e-15..f32::INFINITY).contains(&length) {
        pairs.fill([0; 2]);
        return f32::INFINITY;
    }
    let gain = SCALE / length;
    for (cell, value) in pairs.as_flattened_mut().iter_mut().zip(values) {
        // Adding 1.5·2²³ leaves the nearest integer in the low bits, and vectorises as a cast does not.
        *cell = (gain * value + 12_582_912.0).to_bits() as i16;
    }
    length
}

/// The pairs of a sample's rounded direction that are not zero, with their numbers.
fn rounded_terms(sample: &[f32]) -> Vec<(u32, Pair)> {
    let mut pairs = vec![[0; 2]; sample.len().div_ceil(2)];
    vectorised(
        #[inline(always)]
        || round(sample, &mut pairs),
    );
    let mut terms = vec![(0, [0; 2]); pairs.len()];
    let mut found = 0;
    for term in (0..).zip(pairs) {
        terms[found] = term;
        found += usize::from(term.1 != [0; 2]);
    }
    terms.truncate(found);
    terms
}

fn cosines(directions: &[Pairs], terms: &[(u32, Pair)]) -> [f32; WIDTH] {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = pulp::x86::V3::try_new() {
        return simd.vectorize(
            #[inline(always)]
            || {
                let mut sums = [simd.splat_i32x8(0); WIDTH / 8];
                for &(number, pair) in terms {
                    let pair = bytemuck::cast(simd.splat_i32x8(bytemuck::cast(pair)));
                    let parts: &[pulp::i16x16; WIDTH / 8] = bytemuck::cast_ref(&directions[number as usize]);
                    for (sum, part) in sums.iter_mut().zip(parts) {
                        let products = simd.multiply_wrapping_add_adjacent_i16x16(pair, *part);
                        *sum = simd.wrapping_add_i32x8(*sum, products);
                    }
                }
                unscaled(bytemuck::cast(sums))
            },
        );
    }
    portable_cosines(directions, terms)
}

fn portable_cosines(directions: &[Pairs], terms: &[(u32, Pair)]) -> [f32; WIDTH] {
    let mut sums = [0; WIDTH];
    for &(number, [a, b]) in terms {
        for (sum, &[c, d]) in sums.iter_mut().zip(&directions[number as usize].0) {
            *sum += i32::from(a) * i32::from(c) + i32::from(b) * i32::from(d);
        }
    }
    unscaled(sums)
}

#[inline(always)]
fn unscaled(sums: [i32; WIDTH]) -> [f32; WIDTH] {
    let mut cosines = [0.0; WIDTH];
    for (cosine, sum) in cosines.iter_mut().zip(sums) {
        *cosine = sum as f32 * (SCALE * SCALE).recip();
    }
    cosines
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::Seed;

    #[test]
    fn the_leaders_are_those_of_all_drives_however_close_or_unequal_the_rows() {
        let stream = &mut Seed::new(5).stream("screen");
        for case in 0..120 {
            let units = stream.random_range(1..150);
            let inputs = stream.random_range(1..70);
            let power = case % 3 + 1;
            let count = stream.random_range(1..=units.min(36));
            // Rows around one centre, down to less than rounding tells apart, and some far shorter or longer.
            let spread = [1.0, 1e-2, 1e-4, 0.0][case % 4];
            let mut weights = Weights::normal(units, inputs, spread, stream).unwrap();
            for row in weights.rows_mut() {
                let size = [0.0, 1e-9, 3.0].get(stream.random_range(0..40)).unwrap_or(&1.0);
                (0..).zip(row).for_each(|(at, w)| *w = size * (*w + (at as f32).cos()));
            }
            let mut samples = Weights::normal(6, inputs, 1.0, stream).unwrap();
            for (sample, size) in samples.rows_mut().zip([0.0, 1e-20, 1e25, 1.0, 1.0, 1.0]) {
                sample.iter_mut().for_each(|x| *x *= size * f32::from(stream.random_bool(0.6)));
            }
            let screen = Screen::new(weights, power, Kernels::Tuned).unwrap();
            for (sample, found) in samples.rows().zip(screen.leaders(&samples, count).unwrap()) {
                let drive = |row| dot(raise(row, power, &mut vec![0.0; inputs]), sample);
                let mut all: Vec<Term> = (0..).zip(screen.weights.rows().map(drive)).collect();
                all.sort_by(|a, b| b.1.total_cmp(&a.1));
                assert_eq!(found, all[..count], "case {case}");
                let directions = &screen.panels[0].directions;
                let terms = rounded_terms(sample);
                assert_eq!(cosines(directions, &terms), portable_cosines(directions, &terms));
            }
        }
    }
}
