//! A batch by products of matrices, on several threads.
//!
//! The samples are cut into parts and the weights into blocks of rows, both by their sizes alone, so no result depends
//! on the number of threads.

use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

use super::Samples;
use super::part::{Part, add_scaled};
use crate::checks::all_finite;
use crate::equations::circuit::{Circuit, Scratch};
use crate::equations::graph::{Changes, Step};
use crate::equations::learned::{Learned, Rules, diverged};
use crate::equations::limits::Limits;
use crate::equations::tuned::Memory;
use crate::equations::update;
use crate::kernels::RowChange;
use crate::{Convergence, Result, Weights};

/// The most samples of a part, unless that would make more than [`MOST_PARTS`].
const PART: usize = 64;
const MOST_PARTS: usize = 8;

/// The rows of weights that change together, so that their sums stay in a core's cache.
const BLOCK: usize = 48;

#[derive(Clone, Debug)]
pub(super) struct Workspace {
    /// A sequence is one part, since each sample needs the state that the last has left.
    parts: Vec<(Part, Scratch)>,
    /// The transpose of each matrix through which a batched sum drives the units.
    transposed: Vec<Option<Weights>>,
    /// For each update and each block of its rows: the sums of the products without the weight, and with it.
    blocks: Vec<Vec<[Weights; 2]>>,
}

impl Workspace {
    pub(super) fn new(circuit: &Circuit, learned: &Learned) -> Result<Self> {
        let Circuit { system, graph, batch, .. } = circuit;
        let count = if system.is_sequence { 1 } else { batch.div_ceil(PART).min(MOST_PARTS) };
        let part = |number: usize| {
            let rows = batch * number / count..batch * (number + 1) / count;
            Ok((Part::new(circuit, learned, rows)?, circuit.scratch()?))
        };
        let mut transposed = vec![None; learned.weights.len()];
        for sum in &graph.batched {
            if let Step::Drive(at, _) = graph.nodes[sum.node].step {
                transposed[at] =
                    Some(Weights::zeros(learned.weights[at].ncols(), learned.weights[at].nrows())?);
            }
        }
        let mut blocks = Vec::new();
        for weights in graph.updates.iter().map(|update| &learned.weights[update.weights]) {
            let block = |first: usize| {
                let sums = Weights::zeros(BLOCK.min(weights.nrows() - first), weights.ncols())?;
                Ok([sums.clone(), sums])
            };
            blocks.push((0..weights.nrows()).step_by(BLOCK).map(block).collect::<Result<_>>()?);
        }
        Ok(Self { parts: (0..count).map(part).collect::<Result<_>>()?, transposed, blocks })
    }

    /// Learns from a whole batch. `scratch` has the state of a sequence.
    pub(super) fn learn(
        &mut self,
        circuit: &Circuit,
        learned: &mut Learned,
        scratch: &mut Scratch,
        samples: Samples,
    ) -> Result<Convergence> {
        for (transposed, weights) in self.transposed.iter_mut().zip(&learned.weights) {
            if let Some(transposed) = transposed {
                transposed.transpose_from(weights);
            }
        }
        let convergence = if circuit.system.is_sequence {
            self.observe_sequence(circuit, learned, scratch, samples)?
        } else {
            self.observe_in_parallel(circuit, learned, samples)?
        };
        let last = samples.get(samples.len() - 1).age;
        self.update_variables(circuit, learned).map_err(|error| error.at_sample(last))?;
        self.update_weights(circuit, learned, &mut scratch.memory).map_err(|error| error.at_sample(last))?;
        Ok(convergence)
    }

    fn observe_in_parallel(
        &mut self,
        circuit: &Circuit,
        learned: &Learned,
        samples: Samples,
    ) -> Result<Convergence> {
        let observe = |(part, scratch): &mut (Part, Scratch)| {
            part.begin(circuit, learned, &self.transposed, samples, scratch)?;
            let each = part.rows.clone().map(|place| {
                let observed = part.observe(circuit, learned, (samples, place), scratch);
                observed.map_err(|error| error.at_sample(samples.get(place).age))
            });
            each.sum::<Result<Convergence>>()
        };
        let endings: Vec<_> = self.parts.par_iter_mut().map(observe).collect();
        endings.into_iter().sum()
    }

    fn observe_sequence(
        &mut self,
        circuit: &Circuit,
        learned: &mut Learned,
        scratch: &mut Scratch,
        samples: Samples,
    ) -> Result<Convergence> {
        let (part, _) = &mut self.parts[0];
        part.begin(circuit, learned, &self.transposed, samples, scratch)?;
        let mut convergence = Convergence::default();
        for place in 0..samples.len() {
            if samples.starts_at(place) {
                circuit.restart(learned, scratch);
            }
            let sample = samples.get(place);
            let numbered = |error: crate::Error| error.at_sample(sample.age);
            convergence += part.observe(circuit, learned, (samples, place), scratch).map_err(numbered)?;
            update::apply(circuit, learned, sample, scratch, Rules::OfState).map_err(numbered)?;
        }
        Ok(convergence)
    }

    fn update_variables(&self, circuit: &Circuit, learned: &mut Learned) -> Result<()> {
        let system = &circuit.system;
        for &(at, id) in &circuit.graph.variables {
            if !learned.changes_variable(system, at, Rules::OfLearning) {
                continue;
            }
            let values = &mut learned.variables[at];
            // The changes are summed, since a small one would be lost in a sum of the values.
            let mut changes = vec![0.0; values.len()];
            for proposed in self.parts.iter().flat_map(|(part, _)| part.kept(id).rows()) {
                for ((change, new), old) in changes.iter_mut().zip(proposed).zip(&*values) {
                    *change += new - old;
                }
            }
            add_scaled(values, (circuit.batch as f32).recip(), &changes);
            if !all_finite(values) {
                return Err(diverged(&system.variables[at].name));
            }
        }
        Ok(())
    }

    /// `memory` has the graph's constants, and space for each unit.
    fn update_weights(
        &mut self,
        circuit: &Circuit,
        learned: &mut Learned,
        memory: &mut Memory,
    ) -> Result<()> {
        let Circuit { system, graph, .. } = circuit;
        for (number, (update, blocks)) in graph.updates.iter().zip(&mut self.blocks).enumerate() {
            let at = update.weights;
            if !learned.changes_weights(system, at, Rules::OfLearning) {
                continue;
            }
            let limits = &learned.limits[at];
            let weights = &mut learned.weights[at];
            let stride = weights.stride();
            let change = |(block, (rows, [growth, decay])): (usize, (&mut [f32], &mut [Weights; 2]))| {
                let first = block * BLOCK;
                let sum =
                    |decays, out| sum_products(circuit, &self.parts, memory, (number, decays), first, out);
                let sums = [sum(false, growth), sum(true, decay)];
                let share = (circuit.batch as f32).recip();
                Arch::new().dispatch(ChangeBlock {
                    rows,
                    first,
                    stride,
                    sums,
                    share,
                    adds: update.adds,
                    limits,
                    columns: circuit.constants.count(limits.route.axes().1),
                })
            };
            let each = weights.padded_mut().par_chunks_mut(BLOCK * stride).zip(blocks).enumerate();
            let is_finite = each.map(change).reduce(|| true, |a, b| a & b);
            let sizes = &mut memory.sums.padded_mut()[..weights.nrows()];
            if !(is_finite && limits.finish_columns(weights, sizes)) {
                return Err(diverged(&system.projections[at].name));
            }
        }
        Ok(())
    }
}

/// Sums over the batch the products of the update with this `number`, for the rows of `out` from the `first`. It takes
/// those with the weight if it `decays`, and else the others. Returns `None` if there are none.
fn sum_products<'a>(
    circuit: &Circuit,
    parts: &[(Part, Scratch)],
    constants: &Memory,
    (number, decays): (usize, bool),
    first: usize,
    out: &'a mut Weights,
) -> Option<&'a Weights> {
    let graph = &circuit.graph;
    let mut products =
        graph.updates[number].products.iter().filter(|product| product.decays == decays).peekable();
    products.peek()?;
    out.padded_mut().fill(0.0);
    let parts = parts.iter().map(|(part, _)| part);
    for product in products {
        match graph.nodes[product.column].changes {
            Changes::ByRow => {}
            // The column is the same for every sample, so only the factors of the rows need a sum.
            Changes::Never => {
                let mut factors = [0.0; BLOCK];
                for of_sample in parts.clone().flat_map(|part| part.kept(product.row).rows()) {
                    factors.iter_mut().zip(&of_sample[first..]).for_each(|(sum, factor)| *sum += factor);
                }
                for (row, factor) in out.rows_mut().zip(factors) {
                    add_scaled(row, factor, constants.value(graph, product.column));
                }
            }
            _ => parts.clone().for_each(|part| part.add_product(product, first, out)),
        }
    }
    for sums in parts.filter_map(|part| part.sum_by_row(number, decays)) {
        for (row, sum) in out.rows_mut().zip(sums.rows().skip(first)) {
            add_scaled(row, 1.0, sum);
        }
    }
    Some(out)
}

/// Changes a block of padded `rows` by a `share` of their `sums`, and returns whether they stayed finite.
struct ChangeBlock<'a> {
    rows: &'a mut [f32],
    /// The number of the block's first row.
    first: usize,
    stride: usize,
    columns: usize,
    sums: [Option<&'a Weights>; 2],
    share: f32,
    adds: bool,
    limits: &'a Limits,
}

impl WithSimd for ChangeBlock<'_> {
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> bool {
        let Self { rows, first, stride, columns, sums, share, adds, limits } = self;
        let mut change = RowChange::new(simd, adds, limits.bounds);
        let mut is_finite = true;
        for (row, weights) in rows.chunks_exact_mut(stride).enumerate() {
            let [growth, decay] =
                sums.map(|sums| sums.map(|sums| (share, &sums.padded()[row * stride..][..stride])));
            change.apply(weights, growth, decay);
            is_finite &= limits.finish_row(simd, first + row, weights, columns);
        }
        // A synapse that does not exist may have raised the alarm.
        is_finite && (change.stayed_finite() || all_finite(rows))
    }
}
