//! Learning from one sample, and the tuned kernels that apply its rules.

use pulp::{Arch, Simd, WithSimd};

use super::circuit::{Circuit, Scratch};
use super::graph::Update;
use super::learned::{Learned, Rules, diverged};
use super::proposal::Proposal;
use super::system::Sample;
use super::tuned::{KnownSums, Sources, map_two};
use crate::checks::all_finite;
use crate::kernels::{Kernels, RowChange};
use crate::{Convergence, Result};

impl Circuit {
    /// Responds to a `sample`, and applies every rule.
    #[inline]
    pub(super) fn learn(
        &self,
        learned: &mut Learned,
        sample: Sample,
        scratch: &mut Scratch,
    ) -> Result<Convergence> {
        let moment = learned.moment(sample);
        let convergence = self.respond(&moment, KnownSums::default(), scratch)?;
        match self.kernels {
            Kernels::Tuned => {
                self.run_after_response(&self.graph.learning, &moment, KnownSums::default(), scratch)?;
                apply(self, learned, sample, scratch, Rules::All)?;
            }
            Kernels::Plain => {
                let walker = self.walker(moment).at(&scratch.settling.state, scratch.settling.step);
                Proposal::of(&self.system, walker)?.apply(&self.system, learned, Rules::All)?;
            }
        }
        Ok(convergence)
    }
}

/// Applies these `rules`, after the graph's steps for learning have been run in `scratch`.
#[inline]
pub(super) fn apply(
    circuit: &Circuit,
    learned: &mut Learned,
    sample: Sample,
    scratch: &mut Scratch,
    rules: Rules,
) -> Result<()> {
    Arch::new().dispatch(Learning { circuit, learned, sample: &sample, scratch, rules })
}

struct Learning<'a> {
    circuit: &'a Circuit,
    learned: &'a mut Learned,
    sample: &'a Sample<'a>,
    scratch: &'a mut Scratch,
    rules: Rules,
}

impl WithSimd for Learning<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) -> Result<()> {
        let Circuit { system, graph, .. } = self.circuit;
        for &(at, id) in &graph.variables {
            if self.learned.changes_variable(system, at, self.rules) {
                let values = self.scratch.memory.value(graph, id);
                if !all_finite(values) {
                    return Err(diverged(&system.variables[at].name));
                }
                self.learned.variables[at].copy_from_slice(values);
            }
        }
        self.scratch.copy_earlier_weights(&self.learned.weights);
        for update in &graph.updates {
            if self.learned.changes_weights(system, update.weights, self.rules)
                && !self.update(simd, update)?
            {
                return Err(diverged(&system.projections[update.weights].name));
            }
        }
        Ok(())
    }
}

impl Learning<'_> {
    /// Applies the rule of one matrix, and returns whether it stayed finite.
    #[inline(always)]
    fn update<S: Simd>(&mut self, simd: S, update: &Update) -> Result<bool> {
        let Self { circuit, learned, sample, scratch, .. } = self;
        let Scratch { memory, settling, .. } = scratch;
        let at = update.weights;
        let projection = &circuit.system.projections[at];
        let rows = learned.weights[at].nrows();
        let columns = learned.weights[at].ncols();
        let stride = learned.weights[at].stride();
        // Normalising may have carried a row over its bounds.
        let can_rest =
            update.adds && (projection.norm.is_none() || projection.bounds.iter().all(Option::is_none));
        let mut is_finite = true;
        let mut change = RowChange::new(simd, update.adds, learned.limits[at].bounds);
        for row in 0..rows {
            if !update.by_row.is_empty() {
                let moment = learned.moment(**sample);
                Sources { row, step: settling.step, ..circuit.sources(&moment) }
                    .run(&update.by_row, memory)?;
            }
            let weights = &mut learned.weights[at].padded_mut()[row * stride..][..stride];
            let half = memory.sums.stride();
            let values = memory.values.padded();
            let (first, second) = memory.sums.padded_mut().split_at_mut(half);
            let growth = gather(&update.places[0], row, values, &mut first[..stride]);
            let decay = gather(&update.places[1], row, values, &mut second[..stride]);
            if can_rest && growth.is_none() && decay.is_none() {
                continue;
            }
            match (growth, decay) {
                (Some(growth), Some((factor, _))) if update.decays_evenly => {
                    change.apply_evenly(weights, growth, factor)
                }
                _ => change.apply(weights, growth, decay),
            }
            is_finite &= learned.limits[at].finish_row(simd, row, weights, columns);
        }
        let weights = &mut learned.weights[at];
        // A synapse that does not exist may have raised the alarm.
        is_finite &= change.stayed_finite() || all_finite(weights.padded());
        Ok(is_finite && learned.limits[at].finish_columns(weights, &mut memory.sums.padded_mut()[..rows]))
    }
}

/// The sum of a `row`'s products at these `places`, as a number and a padded vector. `None` if they are all 0.
#[inline(always)]
fn gather<'a>(
    places: &[(usize, usize)],
    row: usize,
    values: &'a [f32],
    sum: &'a mut [f32],
) -> Option<(f32, &'a [f32])> {
    if let &[(factors, column)] = places {
        let factor = values[factors + row];
        return (factor != 0.0).then_some((factor, &values[column..][..sum.len()]));
    }
    let mut first = None;
    let mut count = 0;
    for &(factors, column) in places {
        let factor = values[factors + row];
        if factor == 0.0 {
            continue;
        }
        let column = &values[column..][..sum.len()];
        match (first, count) {
            (None, _) => first = Some((factor, column)),
            (Some((a, earlier)), 1) => map_two(sum, earlier, column, |x, y| a * x + factor * y),
            _ => sum.iter_mut().zip(column).for_each(|(sum, x)| *sum += factor * x),
        }
        count += 1;
    }
    if count > 1 { Some((1.0, sum)) } else { first }
}
