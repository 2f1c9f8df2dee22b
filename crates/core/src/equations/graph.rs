//! A system as steps on whole vectors, each of which is computed once, and as early as it can be.

use std::collections::HashMap;
use std::ops::Range;

use super::noise::Draw;
use super::operations::{Binary, Pooling, Unary};
use super::system::{Constants, Form, Route, Shape, System, Term, Wanted};
use crate::kernels::weights::LANES;

/// A node's number, which is above those of its operands.
pub(super) type Id = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Step {
    /// A constant, as the bits of its `f32`.
    Constant(u32),
    /// The number of each unit, or of each input.
    Index(Shape),
    Age,
    Label,
    /// Noise for each unit, or for each input.
    Noise(Draw, Shape),
    Sample,
    State(usize),
    Variable(usize),
    Length(usize),
    /// A number, for each of several.
    Repeat(Id),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
    Choice(Id, Id, Id),
    Pooled(Pooling, Id),
    /// Each row of these weights times a vector.
    Drive(usize, Id),
    /// Each column.
    Spread(usize, Id),
    /// The rates for which units would receive a vector through these weights.
    Solve(usize, Id),
    /// The row of these weights that is learning.
    Row(usize),
    /// Noise for each synapse of that row, whose columns have this shape.
    RowNoise(Draw, Shape),
    /// The present row's element of a vector, repeated for each column.
    Pick(Id),
    /// The sum of a row's values and those of the rows before.
    Running(Id),
}

impl Step {
    fn operands(self) -> impl Iterator<Item = Id> {
        match self {
            Self::Choice(a, b, c) => [Some(a), Some(b), Some(c)],
            Self::Binary(_, a, b) => [Some(a), Some(b), None],
            Self::Repeat(a) | Self::Solve(_, a) | Self::Pick(a) | Self::Running(a) => [Some(a), None, None],
            Self::Unary(_, a) | Self::Pooled(_, a) | Self::Drive(_, a) | Self::Spread(_, a) => {
                [Some(a), None, None]
            }
            _ => [None; 3],
        }
        .into_iter()
        .flatten()
    }
}

/// How often a value changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Changes {
    Never,
    BySample,
    ByState,
    ByRow,
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub(super) step: Step,
    pub(super) changes: Changes,
    /// The node's place in memory. Padding follows, to a whole block.
    pub(super) place: Range<usize>,
}

/// `row[j] · column[i]`, times the weight if it `decays`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Product {
    pub(super) row: Id,
    pub(super) column: Id,
    pub(super) decays: bool,
}

/// The rule of a matrix.
#[derive(Clone, Debug)]
pub(super) struct Update {
    pub(super) weights: usize,
    /// Whether the products are added to the weight, or replace it.
    pub(super) adds: bool,
    pub(super) products: Vec<Product>,
    /// Whether one product has the weight, and its column's factor is 1.
    pub(super) decays_evenly: bool,
    /// What each row needs first.
    pub(super) by_row: Vec<Id>,
    /// Where the row's factor and the column's of each product start in memory: of those without the weight, and then of
    /// those with it.
    pub(super) places: [Vec<(usize, usize)>; 2],
}

/// Nodes to compute in order, and those that are the result.
#[derive(Clone, Debug, Default)]
pub(super) struct Program {
    pub(super) steps: Vec<Id>,
    pub(super) results: Vec<Id>,
}

/// A sum through weights that a batch computes for all of its samples at once, as a product of matrices.
#[derive(Clone, Debug)]
pub(super) struct BatchedSum {
    pub(super) node: Id,
    /// The vector that passes through the weights.
    pub(super) operand: Id,
    /// The steps that compute the operand. They need only earlier sums.
    pub(super) steps: Vec<Id>,
}

#[derive(Clone, Debug)]
pub(super) struct Graph {
    pub(super) nodes: Vec<Node>,
    pub(super) once: Vec<Id>,
    /// What stays the same while the layer settles.
    pub(super) before: Vec<Id>,
    /// For each [`Wanted`].
    pub(super) responses: [Program; 3],
    /// What the rules need beyond the output.
    pub(super) learning: Vec<Id>,
    /// Each variable that has a rule, and the node of its next value.
    pub(super) variables: Vec<(usize, Id)>,
    /// What encoding needs beyond the output. The results are the next values of the system's carried variables.
    pub(super) carrying: Program,
    /// The rules of the weights. Those whose weights another rule reads come last.
    pub(super) updates: Vec<Update>,
    pub(super) batched: Vec<BatchedSum>,
}

impl Graph {
    pub(super) fn new(system: &System, constants: &Constants) -> Self {
        let mut builder =
            Builder { system, constants, nodes: Vec::new(), known: HashMap::new(), named: [None; 3] };
        let roots = [Wanted::Slopes, Wanted::Jumps, Wanted::Output].map(|wanted| {
            Vec::from_iter(system.terms(wanted).into_iter().map(|term| builder.each(term, Shape::Units)))
        });
        let mut next_value = |at: usize| {
            let variable = &system.variables[at];
            Some(builder.each(variable.rule.as_ref()?, variable.shape))
        };
        let variables =
            Vec::from_iter((0..system.variables.len()).filter_map(|at| Some((at, next_value(at)?))));
        let carried = Vec::from_iter(system.carried.iter().filter_map(|&at| next_value(at)));
        let rules =
            system.projections.iter().enumerate().filter_map(|(at, own)| Some((at, own.rule.as_ref()?)));
        let mut updates: Vec<_> = rules.map(|(at, rule)| builder.update(at, rule)).collect();
        updates.sort_by_key(|update| system.readers(update.weights).next().is_some());

        let factors =
            updates.iter().flat_map(|update| &update.products).flat_map(|own| [own.row, own.column]);
        let learned = Vec::from_iter(factors.chain(variables.iter().map(|(_, id)| *id)));
        let before = builder.needs(&roots.concat(), Changes::BySample);
        let of_output = builder.needs(&roots[Wanted::Output as usize], Changes::ByState);
        let after_output = |roots: &[Id]| {
            let mut steps =
                [Changes::BySample, Changes::ByState].map(|changes| builder.needs(roots, changes)).concat();
            steps.retain(|id| !before.contains(id) && !of_output.contains(id));
            steps
        };
        let all = [&learned[..], &roots.concat()].concat();
        Self {
            once: builder.needs(&all, Changes::Never),
            responses: roots
                .map(|results| Program { steps: builder.needs(&results, Changes::ByState), results }),
            learning: after_output(&learned),
            carrying: Program { steps: after_output(&carried), results: carried },
            batched: builder.batched_sums(&all),
            before,
            variables,
            updates,
            nodes: builder.nodes,
        }
    }

    /// The numbers that its memory holds.
    pub(super) fn size(&self) -> usize {
        end(&self.nodes)
    }
}

fn end(nodes: &[Node]) -> usize {
    nodes.last().map_or(0, |last| last.place.end.next_multiple_of(LANES))
}

pub(super) struct Builder<'a> {
    pub(super) system: &'a System,
    pub(super) constants: &'a Constants,
    nodes: Vec<Node>,
    known: HashMap<(Step, usize), Id>,
    /// The input's rate, the layer's, and the output, once they have been needed.
    named: [Option<Id>; 3],
}

impl Builder<'_> {
    pub(super) fn node(&mut self, step: Step, count: usize) -> Id {
        let own = match step {
            Step::Row(_) | Step::RowNoise(..) | Step::Pick(_) | Step::Running(_) => Changes::ByRow,
            Step::State(_) => Changes::ByState,
            Step::Noise(..) if self.system.spikes() => Changes::ByState,
            Step::Age
            | Step::Label
            | Step::Noise(..)
            | Step::Solve(..)
            | Step::Sample
            | Step::Variable(_)
            | Step::Length(_)
            | Step::Drive(..)
            | Step::Spread(..) => Changes::BySample,
            _ => Changes::Never,
        };
        let nodes = &mut self.nodes;
        *self.known.entry((step, count)).or_insert_with(|| {
            let changes = step.operands().map(|id| nodes[id].changes).fold(own, Changes::max);
            nodes.push(Node { step, changes, place: end(nodes)..end(nodes) + count });
            nodes.len() - 1
        })
    }

    /// The nodes that `roots` need and that change so, in order.
    pub(super) fn needs(&self, roots: &[Id], changes: Changes) -> Vec<Id> {
        let mut is_needed = vec![false; self.nodes.len()];
        roots.iter().for_each(|&id| is_needed[id] = true);
        for (id, node) in self.nodes.iter().enumerate().rev() {
            node.step.operands().for_each(|operand| is_needed[operand] |= is_needed[id]);
        }
        (0..self.nodes.len()).filter(|&id| is_needed[id] && self.nodes[id].changes == changes).collect()
    }

    /// The sums that `roots` need, and that depend neither on the layer's settling nor on state from the last sample.
    fn batched_sums(&self, roots: &[Id]) -> Vec<BatchedSum> {
        let is_state = |id: &Id| matches!(self.nodes[*id].step, Step::Variable(at) if self.system.variables[at].is_state);
        let sum = |node: Id| {
            let (Step::Drive(_, operand) | Step::Spread(_, operand)) = self.nodes[node].step else {
                return None;
            };
            let steps = self.needs(&[operand], Changes::BySample);
            (!steps.iter().any(is_state)).then_some(BatchedSum { node, operand, steps })
        };
        self.needs(roots, Changes::BySample).into_iter().filter_map(sum).collect()
    }

    pub(super) fn constant(&mut self, value: f32, count: usize) -> Id {
        self.node(Step::Constant(value.to_bits()), count)
    }

    /// Where the node `id` starts in memory.
    pub(super) fn start(&self, id: Id) -> usize {
        self.nodes[id].place.start
    }

    fn count(&self, id: Id) -> usize {
        self.nodes[id].place.len()
    }

    pub(super) fn binary(&mut self, operation: Binary, a: Id, b: Id) -> Id {
        let is = |id: Id, value: f32| self.nodes[id].step == Step::Constant(value.to_bits());
        match operation {
            Binary::Multiply if is(a, 1.0) => b,
            Binary::Multiply | Binary::Divide | Binary::Power if is(b, 1.0) => a,
            Binary::Power if is(b, 2.0) => self.binary(Binary::Multiply, a, a),
            _ => self.node(Step::Binary(operation, a, b), self.count(a)),
        }
    }

    /// `term` for each of `shape`.
    pub(super) fn each(&mut self, term: &Term, shape: Shape) -> Id {
        let count = self.constants.count(shape);
        if let Some(value) = self.constants.of(term) {
            return self.constant(value, count);
        }
        let id = self.vector(term);
        if self.count(id) == count { id } else { self.node(Step::Repeat(id), count) }
    }

    fn named(&mut self, at: usize) -> Id {
        let System { input_rate, rate, output, .. } = self.system;
        let (term, shape) = [(input_rate, Shape::Inputs), (rate, Shape::Units), (output, Shape::Units)][at];
        let id = self.named[at].unwrap_or_else(|| self.each(term, shape));
        *self.named[at].insert(id)
    }

    /// A term that is neither constant nor of synapses.
    fn vector(&mut self, term: &Term) -> Id {
        let step = match &term.form {
            Form::Age => Step::Age,
            Form::Label => Step::Label,
            Form::Index => Step::Index(term.shape),
            Form::Noise(draw) => Step::Noise(*draw, term.shape),
            Form::Solve(at, drive) => Step::Solve(*at, self.each(drive, Shape::Units)),
            Form::Sample => Step::Sample,
            Form::State(at) => Step::State(*at),
            Form::Variable(at) => Step::Variable(*at),
            Form::Length(at) => Step::Length(*at),
            Form::InputRate => return self.named(0),
            Form::Output => return self.named(2),
            Form::OfSender(x) => return self.each(x, Shape::Units),
            Form::Sum(at) if self.system.projections[*at].route == Route::Forward => {
                Step::Drive(*at, self.named(0))
            }
            Form::Sum(at) | Form::Back(at) => Step::Spread(*at, self.named(1)),
            Form::Pooled(pooling, x) => Step::Pooled(*pooling, self.each(x, x.shape)),
            _ => return self.elementwise(term, &|builder, part| builder.each(part, term.shape)),
        };
        self.node(step, self.constants.count(term.shape))
    }

    pub(super) fn elementwise(&mut self, term: &Term, operand: &dyn Fn(&mut Self, &Term) -> Id) -> Id {
        match &term.form {
            Form::Unary(operation, x) => {
                let x = operand(self, x);
                self.node(Step::Unary(*operation, x), self.count(x))
            }
            Form::Binary(operation, sides) => {
                let [a, b] = sides.each_ref().map(|side| operand(self, side));
                self.binary(*operation, a, b)
            }
            Form::Choice(parts) => {
                let [a, b, c] = parts.each_ref().map(|part| operand(self, part));
                self.node(Step::Choice(a, b, c), self.count(a))
            }
            _ => unreachable!("any other term is a leaf"),
        }
    }
}
