//! Runs the steps of a [`Graph`] with the tuned kernels. It never allocates.

use std::cmp::Ordering;

use antihebb_linalg::vectorised;

use super::graph::{Changes, Graph, Id, Step};
use super::limits::measure;
use super::noise::Draw;
use super::operations::{Binary, Pooling, Unary, choose, solve};
use super::settle::{Evaluator, check_sum};
use super::system::{Constants, Moment, Norm, System, Wanted};
use crate::kernels::Kernels;
use crate::kernels::weights::LANES;
use crate::{Result, Weights};

/// The value of each node, and scratch space.
#[derive(Clone, Debug)]
pub(super) struct Memory {
    pub(super) values: Weights,
    /// For the sums of a row's products, without the weight and with it.
    pub(super) sums: Weights,
    /// A copy of those weights that a rule reads after their own has changed them.
    pub(super) earlier: Vec<Option<Weights>>,
    order: Vec<u32>,
    equations: Vec<f64>,
}

impl Memory {
    pub(super) fn new(graph: &Graph, constants: &Constants) -> Result<Self> {
        let widest = constants.units().max(constants.inputs);
        Ok(Self {
            values: Weights::zeros(1, graph.size())?,
            sums: Weights::zeros(2, widest)?,
            earlier: Vec::new(),
            order: vec![0; widest],
            equations: Vec::new(),
        })
    }

    /// The value of the node `id`.
    #[inline(always)]
    pub(super) fn value(&self, graph: &Graph, id: Id) -> &[f32] {
        &self.values.padded()[graph.nodes[id].place.clone()]
    }
}

/// The first of a graph's batched sums, each with a row for every sample, and the row of the present sample.
#[derive(Clone, Copy, Default)]
pub(super) struct KnownSums<'a> {
    pub(super) sums: &'a [Weights],
    pub(super) row: usize,
}

/// What steps read besides each other.
#[derive(Clone, Copy)]
pub(super) struct Sources<'a> {
    pub(super) system: &'a System,
    pub(super) constants: &'a Constants,
    pub(super) graph: &'a Graph,
    pub(super) moment: &'a Moment<'a>,
    pub(super) known: KnownSums<'a>,
    /// The state of the layer.
    pub(super) state: &'a [f32],
    /// The step of a spiking layer.
    pub(super) step: usize,
    /// The row of weights that is learning.
    pub(super) row: usize,
}

/// The evaluator of one sample.
pub(super) struct Machine<'a> {
    sources: Sources<'a>,
    memory: &'a mut Memory,
}

impl<'a> Machine<'a> {
    /// Computes what stays the same for the sample.
    #[inline]
    pub(super) fn new(sources: Sources<'a>, memory: &'a mut Memory) -> Result<Self> {
        sources.run(&sources.graph.before, memory)?;
        Ok(Self { sources, memory })
    }
}

impl Evaluator for Machine<'_> {
    #[inline]
    fn evaluate(&mut self, wanted: Wanted, state: &[f32], out: &mut [f32]) -> Result<()> {
        let graph = self.sources.graph;
        let program = &graph.responses[wanted as usize];
        if !program.steps.is_empty() {
            Sources { state, ..self.sources }.run(&program.steps, self.memory)?;
        }
        for (&id, out) in program.results.iter().zip(out.chunks_mut(self.sources.constants.units())) {
            out.copy_from_slice(self.memory.value(graph, id));
        }
        Ok(())
    }

    fn set_step(&mut self, step: usize) {
        self.sources.step = step;
    }
}

/// Makes a loop for each of the cheap `operations`, so that it vectorises, and one for all others.
macro_rules! specialised {
    ($given:expr, $kind:ident: $($operation:ident)*, |$own:ident| $work:expr) => {
        match $given {
            $($kind::$operation => {
                let $own = $kind::$operation;
                $work
            })*
            $own => $work,
        }
    };
}

impl Sources<'_> {
    #[inline(never)]
    pub(super) fn run(&self, steps: &[Id], memory: &mut Memory) -> Result<()> {
        vectorised(
            #[inline(always)]
            || {
                for &id in steps {
                    self.compute(id, memory)?;
                }
                Ok(())
            },
        )
    }

    #[inline(always)]
    fn compute(&self, id: Id, memory: &mut Memory) -> Result<()> {
        let Self { system, constants, graph, moment, .. } = self;
        let sample = &moment.sample;
        let node = &graph.nodes[id];
        let (earlier, later) = memory.values.padded_mut().split_at_mut(node.place.start);
        let of = |id: Id| &earlier[graph.nodes[id].place.clone()];
        if let Step::Binary(operation, a, b) = node.step
            && operation.suits_padding()
        {
            let padded = |id: Id| earlier[graph.nodes[id].place.start..].as_chunks::<LANES>().0;
            let blocks = &mut later.as_chunks_mut::<LANES>().0[..node.place.len().div_ceil(LANES)];
            specialised!(
                operation,
                Binary: Add Subtract Multiply Min Max Less AtMost Greater AtLeast Equal Unequal And Or,
                |own| for ((out, a), b) in blocks.iter_mut().zip(padded(a)).zip(padded(b)) {
                    // Copies, so that the compiler sees that the blocks do not overlap.
                    let (mut block, other) = (*a, *b);
                    for lane in 0..LANES {
                        block[lane] = own.of(block[lane], other[lane]);
                    }
                    *out = block;
                }
            );
            return Ok(());
        }
        let out = &mut later[..node.place.len()];
        match node.step {
            Step::Constant(bits) => out.fill(f32::from_bits(bits)),
            Step::Index(shape) => {
                out.iter_mut().enumerate().for_each(|(at, out)| *out = constants.index(shape, at) as f32);
            }
            Step::Age => out.fill(sample.age as f32),
            Step::Label => out.fill(sample.label),
            Step::Sample => out.copy_from_slice(sample.values),
            Step::Noise(draw, shape) | Step::RowNoise(draw, shape) => {
                let mut key = draw.key(sample.noise, self.step);
                if node.changes == Changes::ByRow {
                    key = Draw::row_key(key, constants.indices[self.row]);
                }
                for (at, out) in out.iter_mut().enumerate() {
                    *out = draw.value(key, constants.index(shape, at));
                }
            }
            Step::State(at) => out.copy_from_slice(&self.state[at * out.len()..][..out.len()]),
            Step::Variable(at) => out.copy_from_slice(&moment.variables[at]),
            Step::Length(at) => measure(&moment.weights[at], system.projections[at].route, Norm::Length, out),
            Step::Repeat(a) => out.fill(of(a)[0]),
            Step::Pick(a) => out.fill(of(a)[self.row]),
            Step::Row(at) => {
                let earlier = memory.earlier.get(at).and_then(Option::as_ref);
                out.copy_from_slice(earlier.unwrap_or(&moment.weights[at]).row(self.row));
            }
            Step::Solve(at, a) => {
                out.copy_from_slice(of(a));
                solve(&moment.weights[at], out, &mut memory.equations);
            }
            Step::Running(a) if self.row == 0 => out.copy_from_slice(of(a)),
            Step::Running(a) => out.iter_mut().zip(of(a)).for_each(|(sum, x)| *sum += x),
            Step::Unary(Unary::Logistic, a) => {
                out.copy_from_slice(of(a));
                Kernels::Tuned.logistic(1.0, out);
            }
            Step::Unary(operation, a) => {
                specialised!(operation, Unary: Negate Not Abs Sign Sqrt Relu, |own| {
                    for (out, x) in out.iter_mut().zip(of(a)) {
                        *out = own.of(*x);
                    }
                })
            }
            Step::Binary(operation, a, b) => specialised!(
                operation,
                Binary: Divide,
                |own| map_two(out, of(a), of(b), #[inline(always)] |a, b| own.of(a, b))
            ),
            Step::Choice(a, b, c) => {
                for (((out, a), b), c) in out.iter_mut().zip(of(a)).zip(of(b)).zip(of(c)) {
                    *out = choose(*a, *b, *c);
                }
            }
            Step::Pooled(pooling, a) => pool(pooling, of(a), out, &mut memory.order),
            Step::Drive(at, a) | Step::Spread(at, a) => {
                let known = self.known.sums.iter().zip(&graph.batched).find(|(_, sum)| sum.node == id);
                match (known, node.step) {
                    (Some((sums, _)), _) => out.copy_from_slice(sums.row(self.known.row)),
                    (None, Step::Drive(..)) => Kernels::Tuned.drive(&moment.weights[at], of(a), out)?,
                    (None, _) => Kernels::Tuned.spread(&moment.weights[at], of(a), out)?,
                }
                // While the layer settles, the state is what diverges.
                if node.changes == Changes::BySample {
                    check_sum(&system.projections[at].name, out)?;
                }
            }
        }
        Ok(())
    }
}

#[inline(always)]
pub(super) fn map_two(out: &mut [f32], a: &[f32], b: &[f32], of: impl Fn(f32, f32) -> f32) {
    for ((out, a), b) in out.iter_mut().zip(a).zip(b) {
        *out = of(*a, *b);
    }
}

fn pool(pooling: Pooling, values: &[f32], out: &mut [f32], order: &mut [u32]) {
    let sum = |values: &[f32]| {
        let mut sums = [0.0; 8];
        values
            .chunks(8)
            .for_each(|part| sums.iter_mut().zip(part).for_each(|(sum, x)| *sum += f64::from(*x)));
        sums.iter().sum::<f64>()
    };
    let extreme = |which: Binary| values.iter().fold(values[0], |so_far, x| which.of(so_far, *x));
    match pooling {
        Pooling::Total => out[0] = sum(values) as f32,
        Pooling::Mean => out[0] = (sum(values) / values.len() as f64) as f32,
        Pooling::Least => out[0] = extreme(Binary::Min),
        Pooling::Most => out[0] = extreme(Binary::Max),
        Pooling::Softmax => {
            let most = extreme(Binary::Max);
            out.iter_mut().zip(values).for_each(|(out, x)| *out = libm::expf(x - most));
            let total = sum(out) as f32;
            out.iter_mut().for_each(|out| *out /= total);
        }
        Pooling::Rank if extreme(Binary::Max).is_nan() => out.fill(f32::NAN),
        // Counting takes no branch, and so beats sorting in a small layer.
        Pooling::Rank if values.len() <= 32 => {
            for (unit, (out, own)) in out.iter_mut().zip(values).enumerate() {
                let earlier = values[..unit].iter().filter(|other| *other >= own).count();
                let later = values[unit + 1..].iter().filter(|other| *other > own).count();
                *out = (earlier + later) as f32;
            }
        }
        Pooling::Rank => {
            let order = &mut order[..values.len()];
            order.iter_mut().enumerate().for_each(|(at, unit)| *unit = at as u32);
            let by_value = |a: u32, b: u32| {
                values[b as usize].partial_cmp(&values[a as usize]).unwrap_or(Ordering::Equal)
            };
            order.sort_unstable_by(|a, b| by_value(*a, *b).then(a.cmp(b)));
            order.iter().enumerate().for_each(|(rank, unit)| out[*unit as usize] = rank as f32);
        }
        Pooling::Cumulative => {
            let mut so_far = 0.0;
            for (out, x) in out.iter_mut().zip(values) {
                so_far += f64::from(*x);
                *out = so_far as f32;
            }
        }
    }
}
