//! Runs a [`Graph`] with the tuned kernels. It never allocates.

use std::cmp::Ordering;

use antihebb_linalg::vectorised;
use pulp::{Arch, Simd, WithSimd};

use super::graph::{Changes, Graph, Id, Product, Step, Update};
use super::learned::{Learned, measure, normalise, reciprocal};
use super::operations::{Binary, Pooling, Unary, choose};
use super::settle::{Evaluator, check_sum};
use super::system::{Norm, System, Wanted};
use crate::checks::all_finite;
use crate::kernels::weights::LANES;
use crate::kernels::{Kernels, RowChange};
use crate::{Result, Weights};

/// The value of each node, and scratch space.
#[derive(Clone, Debug)]
pub(crate) struct Memory {
    values: Weights,
    /// For the sums of a row's products, without the weight and with it.
    sums: Weights,
    order: Vec<u32>,
}

impl Memory {
    /// For vectors of at most `widest` numbers.
    pub(crate) fn new(graph: &Graph, widest: usize) -> Result<Self> {
        Ok(Self {
            values: Weights::zeros(1, graph.size())?,
            sums: Weights::zeros(2, widest)?,
            order: vec![0; widest],
        })
    }
}

/// What steps read besides each other.
#[derive(Clone, Copy)]
struct Sources<'a> {
    system: &'a System,
    graph: &'a Graph,
    learned: &'a Learned,
    sample: &'a [f32],
    state: &'a [f32],
    row: usize,
}

/// The evaluator of one sample.
pub(crate) struct Machine<'a> {
    sources: Sources<'a>,
    memory: &'a mut Memory,
}

impl Evaluator for Machine<'_> {
    fn evaluate(&mut self, wanted: Wanted, state: &[f32], out: &mut [f32]) -> Result<()> {
        let graph = self.sources.graph;
        let program = &graph.responses[wanted as usize];
        Sources { state, ..self.sources }.run(&program.steps, self.memory)?;
        for (&id, out) in program.results.iter().zip(out.chunks_mut(out.len() / program.results.len())) {
            out.copy_from_slice(&self.memory.values.padded()[graph.nodes[id].place.clone()]);
        }
        Ok(())
    }
}

impl<'a> Machine<'a> {
    /// Fills in what never changes.
    pub(crate) fn prepare(
        system: &System,
        graph: &Graph,
        learned: &Learned,
        memory: &mut Memory,
    ) -> Result<()> {
        Sources { system, graph, learned, sample: &[], state: &[], row: 0 }.run(&graph.once, memory)
    }

    /// Computes what stays the same for `sample`.
    pub(crate) fn new(
        system: &'a System,
        graph: &'a Graph,
        learned: &'a Learned,
        sample: &'a [f32],
        memory: &'a mut Memory,
    ) -> Result<Self> {
        let sources = Sources { system, graph, learned, sample, state: &[], row: 0 };
        sources.run(&graph.before, memory)?;
        Ok(Self { sources, memory })
    }

    /// Applies every rule, after the response that left `state` and `memory`.
    pub(crate) fn learn(
        system: &System,
        graph: &Graph,
        learned: &mut Learned,
        (sample, state): (&[f32], &[f32]),
        memory: &mut Memory,
    ) -> Result<()> {
        Sources { system, graph, learned, sample, state, row: 0 }.run(&graph.learning.steps, memory)?;
        let ruled = system.variables.iter().enumerate().filter(|(_, variable)| variable.rule.is_some());
        for ((at, variable), &id) in ruled.zip(&graph.learning.results) {
            learned.variables[at].copy_from_slice(&memory.values.padded()[graph.nodes[id].place.clone()]);
            if !all_finite(&learned.variables[at]) {
                return Err(learned.diverged(&variable.name));
            }
        }
        for update in &graph.updates {
            if !Arch::new().dispatch(Learning { system, graph, update, learned, memory })? {
                return Err(learned.diverged(&system.projections[update.weights].name));
            }
        }
        learned.age += 1;
        Ok(())
    }
}

/// Applies the rule of one matrix, and returns whether it stayed finite.
struct Learning<'a> {
    system: &'a System,
    graph: &'a Graph,
    update: &'a Update,
    learned: &'a mut Learned,
    memory: &'a mut Memory,
}

impl WithSimd for Learning<'_> {
    type Output = Result<bool>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Result<bool> {
        let Self { system, graph, update, learned, memory } = self;
        let at = update.weights;
        let projection = &system.projections[update.weights];
        let route = projection.route;
        let bounds = learned.bounds[at];
        let rows = learned.weights[at].nrows();
        let columns = learned.weights[at].ncols();
        let stride = learned.weights[at].stride();
        // Normalising may have carried a row over its bounds.
        let can_rest =
            update.adds && (projection.norm.is_none() || projection.bounds.iter().all(Option::is_none));
        let by_row_norm = projection.norm.filter(|_| !route.is_lateral());
        let mut is_finite = true;
        let mut change = RowChange::new(simd, update.adds, bounds);
        for row in 0..rows {
            if !update.by_row.is_empty() {
                Sources { system, graph, learned, sample: &[], state: &[], row }
                    .run(&update.by_row, memory)?;
            }
            let weights = &mut learned.weights[at].padded_mut()[row * stride..][..stride];
            let half = memory.sums.stride();
            let values = memory.values.padded();
            let (first, second) = memory.sums.padded_mut().split_at_mut(half);
            let growth = gather(graph, &update.products, false, row, values, &mut first[..stride]);
            let decay = gather(graph, &update.products, true, row, values, &mut second[..stride]);
            if can_rest && growth.is_none() && decay.is_none() {
                continue;
            }
            change.apply(weights, growth, decay);
            let (weights, padding) = weights.split_at_mut(columns);
            for unused in [&mut weights[route.gap(row)], padding] {
                match unused {
                    [] => {}
                    [only] => *only = 0.0,
                    many => many.fill(0.0),
                }
            }
            if let Some(norm) = by_row_norm {
                let size = norm.of(weights);
                is_finite &= size.is_finite();
                weights.iter_mut().for_each(|weight| *weight *= reciprocal(size));
            }
        }
        let weights = &mut learned.weights[at];
        // A synapse that does not exist may have raised the alarm.
        is_finite &= change.stayed_finite() || all_finite(weights.padded());
        let by_column_norm = projection.norm.filter(|_| route.is_lateral());
        Ok(is_finite
            && by_column_norm
                .is_none_or(|norm| normalise(weights, route, norm, &mut memory.sums.padded_mut()[..rows])))
    }
}

/// A row's products with the weight, or those without, as a number and a padded vector. `None` if they are all 0.
#[inline(always)]
fn gather<'a>(
    graph: &Graph,
    products: &[Product],
    decays: bool,
    row: usize,
    values: &'a [f32],
    sum: &'a mut [f32],
) -> Option<(f32, &'a [f32])> {
    let mut first = None;
    let mut count = 0;
    for product in products {
        let factor = values[graph.nodes[product.row].place.start + row];
        if product.decays != decays || factor == 0.0 {
            continue;
        }
        let column = &values[graph.nodes[product.column].place.start..][..sum.len()];
        match (first, count) {
            (None, _) => first = Some((factor, column)),
            (Some((a, earlier)), 1) => map_two(sum, earlier, column, |x, y| a * x + factor * y),
            _ => sum.iter_mut().zip(column).for_each(|(sum, x)| *sum += factor * x),
        }
        count += 1;
    }
    if count > 1 { Some((1.0, sum)) } else { first }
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
    fn run(&self, steps: &[Id], memory: &mut Memory) -> Result<()> {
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
        let Self { system, graph, learned, .. } = self;
        let node = &graph.nodes[id];
        let (earlier, later) = memory.values.padded_mut().split_at_mut(node.place.start);
        let of = |id: Id| &earlier[graph.nodes[id].place.clone()];
        let out = &mut later[..node.place.len()];
        match node.step {
            Step::Constant(bits) => out.fill(f32::from_bits(bits)),
            Step::Index => out.iter_mut().enumerate().for_each(|(at, out)| *out = at as f32),
            Step::Age => out.fill(learned.age as f32),
            Step::Sample => out.copy_from_slice(self.sample),
            Step::State(at) => out.copy_from_slice(&self.state[at * out.len()..][..out.len()]),
            Step::Variable(at) => out.copy_from_slice(&learned.variables[at]),
            Step::Length(at) => {
                measure(&learned.weights[at], system.projections[at].route, Norm::Length, out)
            }
            Step::Repeat(a) => out.fill(of(a)[0]),
            Step::Pick(a) => out.fill(of(a)[self.row]),
            Step::Row(at) => {
                out.copy_from_slice(
                    &learned.weights[at].padded()[self.row * out.len().next_multiple_of(LANES)..]
                        [..out.len()],
                );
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
                Binary: Add Subtract Multiply Divide Min Max Less AtMost Greater AtLeast Equal Unequal And Or,
                |own| map_two(out, of(a), of(b), #[inline(always)] |a, b| own.of(a, b))
            ),
            Step::Choice(a, b, c) => {
                for (((out, a), b), c) in out.iter_mut().zip(of(a)).zip(of(b)).zip(of(c)) {
                    *out = choose(*a, *b, *c);
                }
            }
            Step::Pooled(pooling, a) => pool(pooling, of(a), out, &mut memory.order),
            Step::Drive(at, a) | Step::Spread(at, a) => {
                match node.step {
                    Step::Drive(..) => Kernels::Tuned.drive(&learned.weights[at], of(a), out)?,
                    _ => Kernels::Tuned.spread(&learned.weights[at], of(a), out)?,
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
fn map_two(out: &mut [f32], a: &[f32], b: &[f32], of: impl Fn(f32, f32) -> f32) {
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
