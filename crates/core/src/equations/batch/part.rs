//! Some neighbouring samples of a batch, which one thread takes through the graph.

use std::ops::Range;

use antihebb_linalg::vectorised;

use super::Samples;
use crate::checks::all_finite;
use crate::equations::circuit::{Circuit, Scratch};
use crate::equations::graph::{Changes, Id, Product, Step, Update};
use crate::equations::learned::{Learned, Rules};
use crate::equations::system::Moment;
use crate::equations::tuned::{KnownSums, Sources};
use crate::kernels::Kernels;
use crate::{Convergence, Result, Weights};

/// What is kept of some samples until their batch is complete.
#[derive(Clone, Debug)]
pub(super) struct Part {
    /// The places of the samples in their batch.
    pub(super) rows: Range<usize>,
    /// Each of the graph's batched sums, with a row for each sample.
    sums: Vec<Weights>,
    /// For each node: its values with a row for each sample, if a product of matrices or a mean needs them.
    kept: Vec<Option<Weights>>,
    /// The nodes whose values are kept once a sample's rules are computed.
    factors: Vec<Id>,
    /// Whether all of those values are finite. One in the branch of an `if` that is not taken need not be.
    factors_are_finite: bool,
    /// For each update: the sums of its products that are computed by row, without the weight and with it.
    by_row: Vec<[Option<Weights>; 2]>,
}

impl Part {
    pub(super) fn new(circuit: &Circuit, learned: &Learned, rows: Range<usize>) -> Result<Self> {
        let Circuit { system, graph, .. } = circuit;
        let for_each_sample = |id: Id| Weights::zeros(rows.len(), graph.nodes[id].place.len());
        let mut factors = Vec::from_iter(graph.variables.iter().map(|(_, id)| *id));
        let mut by_row = Vec::new();
        for update in &graph.updates {
            let weights = &learned.weights[update.weights];
            let mut sums = [None, None];
            for product in update.products.iter().filter(|_| !system.projections[update.weights].is_state) {
                match graph.nodes[product.column].changes {
                    Changes::ByRow => {
                        sums[usize::from(product.decays)] =
                            Some(Weights::zeros(weights.nrows(), weights.ncols())?);
                    }
                    Changes::Never => factors.push(product.row),
                    _ => factors.extend([product.row, product.column]),
                }
            }
            by_row.push(sums);
        }
        let operands = Vec::from_iter(graph.batched.iter().map(|sum| sum.operand));
        let mut kept = vec![None; graph.nodes.len()];
        for &id in factors.iter().chain(&operands) {
            kept[id] = Some(for_each_sample(id)?);
        }
        factors.retain(|id| !operands.contains(id));
        factors.sort_unstable();
        factors.dedup();
        let sums = graph.batched.iter().map(|sum| for_each_sample(sum.node)).collect::<Result<_>>()?;
        Ok(Self { rows, sums, kept, factors, factors_are_finite: true, by_row })
    }

    /// The values of the node `id`, with a row for each sample.
    pub(super) fn kept(&self, id: Id) -> &Weights {
        self.kept[id].as_ref().expect("the factors of a batch are kept")
    }

    /// Adds to `out` the sum of a `product` over these samples, for its rows from the `first`.
    pub(super) fn add_product(&self, product: &Product, first: usize, out: &mut Weights) {
        let factors = self.kept(product.row);
        let columns = self.kept(product.column);
        if self.factors_are_finite {
            return Kernels::Tuned.add_transposed_block(factors, first, columns, out);
        }
        for (factors, column) in factors.rows().zip(columns.rows()) {
            out.rows_mut().zip(&factors[first..]).for_each(|(row, factor)| add_scaled(row, *factor, column));
        }
    }

    /// The sum of the products of this `update` that are computed by row, and that have the weight if it `decays`.
    pub(super) fn sum_by_row(&self, update: usize, decays: bool) -> Option<&Weights> {
        self.by_row[update][usize::from(decays)].as_ref()
    }

    /// Computes the batched sums of all samples. `transposed` has the transpose of each matrix that drives the units.
    pub(super) fn begin(
        &mut self,
        circuit: &Circuit,
        learned: &Learned,
        transposed: &[Option<Weights>],
        samples: Samples,
        scratch: &mut Scratch,
    ) -> Result<()> {
        let graph = &circuit.graph;
        self.by_row.iter_mut().flatten().flatten().for_each(|sums| sums.padded_mut().fill(0.0));
        self.factors_are_finite = true;
        for (number, sum) in graph.batched.iter().enumerate() {
            let (known, rest) = self.sums.split_at_mut(number);
            let operands = self.kept[sum.operand].as_mut().expect("the operands are kept");
            for (row, operand) in operands.rows_mut().enumerate() {
                let moment = learned.moment(samples.get(self.rows.start + row));
                let sources = Sources { known: KnownSums { sums: known, row }, ..circuit.sources(&moment) };
                sources
                    .run(&sum.steps, &mut scratch.memory)
                    .map_err(|error| error.at_sample(moment.sample.age))?;
                operand.copy_from_slice(scratch.memory.value(graph, sum.operand));
            }
            let weights = match graph.nodes[sum.node].step {
                Step::Spread(at, _) => &learned.weights[at],
                Step::Drive(at, _) => transposed[at].as_ref().expect("weights that drive are transposed"),
                _ => unreachable!("only sums are batched"),
            };
            Kernels::Tuned.product(operands, weights, &mut rest[0]);
        }
        Ok(())
    }

    /// Responds to the sample at this `place` of the batch, and keeps what its rules give.
    pub(super) fn observe(
        &mut self,
        circuit: &Circuit,
        learned: &Learned,
        (samples, place): (Samples, usize),
        scratch: &mut Scratch,
    ) -> Result<Convergence> {
        let Circuit { system, graph, .. } = circuit;
        let row = place - self.rows.start;
        let moment = learned.moment(samples.get(place));
        let known = KnownSums { sums: &self.sums, row };
        let convergence = circuit.respond(&moment, known, scratch)?;
        circuit.run_after_response(&graph.learning, &moment, known, scratch)?;
        for &id in &self.factors {
            let kept = self.kept[id].as_mut().expect("the factors are kept");
            let values = scratch.memory.value(graph, id);
            kept.row_mut(row).copy_from_slice(values);
            self.factors_are_finite &= vectorised(
                #[inline(always)]
                || all_finite(values),
            );
        }
        scratch.copy_earlier_weights(&learned.weights);
        for (update, sums) in graph.updates.iter().zip(&mut self.by_row) {
            if !update.by_row.is_empty() && learned.changes_weights(system, update.weights, Rules::OfLearning)
            {
                add_by_row(circuit, &moment, update, sums, scratch)?;
            }
        }
        Ok(convergence)
    }
}

/// Adds to `sums` the products of an `update` that are computed a row at a time.
fn add_by_row(
    circuit: &Circuit,
    moment: &Moment,
    update: &Update,
    sums: &mut [Option<Weights>; 2],
    scratch: &mut Scratch,
) -> Result<()> {
    let graph = &circuit.graph;
    let Scratch { memory, settling, .. } = scratch;
    for row in 0..circuit.constants.units() {
        Sources { row, step: settling.step, ..circuit.sources(moment) }.run(&update.by_row, memory)?;
        for product in update.products.iter().filter(|own| graph.nodes[own.column].changes == Changes::ByRow)
        {
            let factor = memory.value(graph, product.row)[row];
            if let Some(sums) = sums[usize::from(product.decays)].as_mut() {
                add_scaled(sums.row_mut(row), factor, memory.value(graph, product.column));
            }
        }
    }
    Ok(())
}

/// Adds `factor` times `values`. With a factor of 0 they may be anything.
pub(super) fn add_scaled(sums: &mut [f32], factor: f32, values: &[f32]) {
    if factor == 0.0 {
        return;
    }
    vectorised(
        #[inline(always)]
        || sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value),
    );
}
