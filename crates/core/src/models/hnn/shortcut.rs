//! Settling only the units that matter, with a proof that the others stay silent.
//!
//! After the first steps most units are far below zero, where they affect nobody. The rest are integrated as a small
//! network of their own. Inhibition grows with every rate, so the lowest rates in a span of steps give an upper
//! bound on each outsider's potential. If a bound passes zero, that unit joins and the small network runs again.
//! The rates are therefore those of the whole network.

use antihebb_linalg::vectorised;

use super::HnnParams;
use super::layer::Layer;
use crate::integrate::{Attempt, Method, Outcome, Solver, Workspace};
use crate::kernels::weights::{LANES, WIDE};
use crate::kernels::{Kernels, Selection};
use crate::{Result, Weights};

/// The time constants for which every unit is integrated.
const OPENING: f32 = 1.0;
/// Silent units that are taken in as well, at the least. With fewer, second attempts cost more than is saved.
const SPARE: usize = 24;
/// Room for the rounding of a potential and of its bound.
const MARGIN: f32 = 1e-5;

#[derive(Clone, Debug)]
pub(super) struct Shortcut {
    /// The units of the small network, in order.
    members: Selection,
    /// Working memory for ranking all units.
    ranked: Vec<usize>,
    /// The higher, the likelier a unit is to fire. Infinite for those that must be members.
    promise: Vec<f32>,
    lateral: Weights,
    /// For the members: drive, potentials, rates and lowest rates.
    small: [Vec<f32>; 4],
    /// For all units: the bounds, and the inhibition that is certain.
    whole: [Vec<f32>; 2],
}

impl Shortcut {
    pub(super) fn new(lateral: &Weights) -> Self {
        let vector = || vec![0.0; lateral.nrows()];
        Self {
            members: Selection::new(lateral.nrows()),
            ranked: Vec::with_capacity(lateral.nrows()),
            promise: vector(),
            lateral: lateral.with_capacity_like(),
            small: std::array::from_fn(|_| vector()),
            whole: std::array::from_fn(|_| vector()),
        }
    }

    /// The bound holds for Euler steps that do not overshoot.
    pub(super) fn suits(params: &HnnParams, run: &Attempt) -> bool {
        let Solver { method, tolerance, .. } = params.solver;
        (params.kernels, method, tolerance) == (Kernels::Tuned, Method::Euler, None)
            && !params.unrectified
            && run.step < params.time_constant.get()
            && params.inhibition_gain.get() > 0.0
            && params.units.get() > 4 * LANES
            && run.steps / 2 > opening(params, run)
    }

    /// Leaves the potentials of silent units at some value that is not above zero.
    pub(super) fn settle(
        &mut self,
        mut run: Attempt,
        layer: &mut Layer,
        potentials: &mut [f32],
        workspace: &mut Workspace,
    ) -> Result<Outcome> {
        let params = layer.params;
        run.advance(opening(params, &run) - 2, layer, potentials, workspace)?;
        self.promise.copy_from_slice(potentials);
        if run.advance(2, layer, potentials, workspace)? == Outcome::Diverged {
            return Ok(Outcome::Diverged);
        }
        // Where each potential is heading, judged over two steps since the rates swing from one to the next.
        let reach = (1.0 - kept(params, &run, 2)).recip();
        for (promise, &m) in self.promise.iter_mut().zip(&*potentials) {
            *promise = if m > 0.0 { f32::INFINITY } else { *promise + reach * (m - *promise) };
        }
        // Where a wide layer swings, the lowest rates prove little, and attempts are costly.
        let firing = |values: &[f32]| values.iter().filter(|value| **value > 0.0).count();
        let is_futile = potentials.len() > WIDE && {
            let before = firing(layer.rates);
            let now = firing(potentials);
            4 * before.abs_diff(now) > before + now
        };
        let mut spare = SPARE;
        while !is_futile && self.choose(std::mem::take(&mut spare)) {
            if let Some(outcome) = self.settle_members(run, layer, potentials, workspace)? {
                potentials.fill(0.0);
                let [_, last, rates, _] = &self.small;
                for (index, &unit) in self.members.columns().iter().enumerate() {
                    potentials[unit as usize] = last[index];
                    layer.rates[unit as usize] = rates[index];
                }
                return Ok(outcome);
            }
        }
        run.finish(layer, potentials, workspace)
    }

    /// Takes those that must be members, and the most promising of the rest. False if that would save too little.
    fn choose(&mut self, spare: usize) -> bool {
        let needed = self.promise.iter().filter(|promise| **promise == f32::INFINITY).count();
        let size = (needed + spare).next_multiple_of(LANES);
        let units = self.promise.len();
        if size == 0 || 2 * size > units {
            return false;
        }
        self.ranked.clear();
        self.ranked.extend(0..units);
        self.ranked.select_nth_unstable_by(size, |&a, &b| self.promise[b].total_cmp(&self.promise[a]));
        self.members.choose(self.ranked[..size].iter().copied());
        true
    }

    /// Runs the members to the end. If an outsider may have fired, it is marked to join and there is no outcome.
    fn settle_members(
        &mut self,
        mut run: Attempt,
        layer: &mut Layer,
        start: &[f32],
        workspace: &mut Workspace,
    ) -> Result<Option<Outcome>> {
        let params = layer.params;
        let members = self.members.columns();
        let [drive, potentials, rates, least] =
            self.small.each_mut().map(|vector| &mut vector[..members.len()]);
        let [bounds, inhibition] = &mut self.whole;
        self.members.pack_square(layer.lateral, &mut self.lateral);
        for (index, &unit) in members.iter().enumerate() {
            drive[index] = layer.drive[unit as usize];
            potentials[index] = start[unit as usize];
        }
        bounds.copy_from_slice(start);
        layer.rates.fill(0.0);

        let mut outcome = Outcome::Elapsed;
        while run.done < run.steps && outcome == Outcome::Elapsed {
            // Rates change ever more slowly, so the spans can grow.
            let span = run.done.div_ceil(4).min(run.steps - run.done);
            least.fill(f32::INFINITY);
            let small = &mut Layer { params, lateral: &self.lateral, drive, rates, least };
            outcome = run.advance(span, small, potentials, workspace)?;

            members.iter().zip(&*least).for_each(|(&unit, least)| layer.rates[unit as usize] = *least);
            params.kernels.inhibition(layer.lateral, layer.rates, inhibition)?;
            let kept = kept(params, &run, span);
            let gain = params.inhibition_gain.get() * (1.0 - MARGIN);
            vectorised(
                #[inline(always)]
                || {
                    // A bound moves steadily toward its goal, so it is highest at one end of the span.
                    for ((bound, drive), inhibition) in bounds.iter_mut().zip(layer.drive).zip(&*inhibition) {
                        *bound = kept * *bound + (1.0 - kept) * (drive - gain * inhibition);
                    }
                },
            );
            members.iter().for_each(|&unit| bounds[unit as usize] = -1.0);
            if bounds.iter().fold(false, |any, bound| any | (*bound > -MARGIN)) {
                let doubtful = self.promise.iter_mut().zip(&*bounds).filter(|(_, bound)| **bound > -MARGIN);
                doubtful.for_each(|(promise, _)| *promise = f32::INFINITY);
                members.iter().for_each(|&unit| self.promise[unit as usize] = f32::INFINITY);
                return Ok(None);
            }
        }
        Ok(Some(outcome))
    }
}

fn opening(params: &HnnParams, run: &Attempt) -> usize {
    ((OPENING * params.time_constant.get() / run.step).round() as usize).max(3)
}

/// The fraction of its distance from a fixed goal that a potential keeps after `steps`.
fn kept(params: &HnnParams, run: &Attempt, steps: usize) -> f32 {
    libm::powf(1.0 - run.step / params.time_constant.get(), steps as f32)
}

#[cfg(test)]
mod tests {
    use ndarray::Array2;
    use rand::RngExt;

    use super::super::layer::transfer;
    use super::*;
    use crate::{Network, NetworkParams, Seed};

    #[test]
    fn the_rates_have_the_bits_of_the_whole_network_s_throughout_learning() {
        let params = HnnParams::default();
        let stream = &mut Seed::new(1).stream("test");
        let parts = Array2::from_shape_simple_fn((40, 64), || f32::from(stream.random_bool(0.15)));
        let mut network = params.build(64, Seed::new(1)).unwrap();
        let mut scratch = network.scratch();
        let mut rates = [0.0; 288];
        let mut expected = [0.0; 288];
        let mut short = 0;
        for _ in 0..4_000 {
            let input =
                (&parts.row(stream.random_range(0..40)) + &parts.row(stream.random_range(0..40))).to_vec();
            network.respond(&input, &mut rates, &mut scratch).unwrap();
            short += usize::from(scratch.potentials.contains(&0.0));

            let lateral = &network.lateral;
            let drive = &scratch.drive[..];
            let mut potentials = [0.0; 288];
            let whole = &mut Layer { params: &params, lateral, drive, rates: &mut expected, least: &mut [] };
            params.solver.run(whole, &mut potentials, &mut Workspace::default()).unwrap();
            transfer(&potentials, &mut expected);
            assert_eq!(rates, expected);
            network.adapt(&input, &rates, &mut scratch).unwrap();
        }
        assert!(short > 1_000, "the shortcut was taken only {short} times");
    }
}
