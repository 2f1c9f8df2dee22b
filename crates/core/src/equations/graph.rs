//! A system as steps on whole vectors, each of which is computed once, and as early as it can be.
//!
//! A rule for weights becomes a sum of products `f(row)·g(column)`, some with the weight itself, which one kernel
//! adds. What does not split so is computed a row at a time, by the same steps.

use std::collections::HashMap;
use std::ops::Range;

use super::operations::{Binary, Pooling, Unary};
use super::system::{Constants, Form, Route, Shape, System, Term, Wanted};
use crate::kernels::weights::LANES;

/// A node's number, which is above those of its operands.
pub(super) type Id = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Step {
    /// A constant, as the bits of its `f32`.
    Constant(u32),
    Index,
    Age,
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
    /// The row of these weights that is learning.
    Row(usize),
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
            Self::Repeat(a) | Self::Pick(a) | Self::Running(a) => [Some(a), None, None],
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
    /// The node's place in memory. Zeros follow, to a whole block.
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
    /// What each row needs first.
    pub(super) by_row: Vec<Id>,
}

/// Nodes to compute in order, and those that are the result.
#[derive(Clone, Debug, Default)]
pub(super) struct Program {
    pub(super) steps: Vec<Id>,
    pub(super) results: Vec<Id>,
}

#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub(super) nodes: Vec<Node>,
    pub(super) once: Vec<Id>,
    /// What stays the same while the layer settles.
    pub(super) before: Vec<Id>,
    /// For each [`Wanted`].
    pub(super) responses: [Program; 3],
    /// What the rules need beyond the output. The results are the variables that have rules.
    pub(super) learning: Program,
    pub(super) updates: Vec<Update>,
}

impl Graph {
    pub(crate) fn new(system: &System, constants: &Constants) -> Self {
        let mut builder =
            Builder { system, constants, nodes: Vec::new(), known: HashMap::new(), named: [None; 3] };
        let roots = [Wanted::Slopes, Wanted::Jumps, Wanted::Output].map(|wanted| {
            Vec::from_iter(system.terms(wanted).into_iter().map(|term| builder.each(term, Shape::Units)))
        });
        let variables =
            system.variables.iter().filter_map(|own| Some(builder.each(own.rule.as_ref()?, own.shape)));
        let variables: Vec<_> = variables.collect();
        let rules =
            system.projections.iter().enumerate().filter_map(|(at, own)| Some((at, own.rule.as_ref()?)));
        let updates: Vec<_> = rules.map(|(at, rule)| builder.update(at, rule)).collect();

        let factors =
            updates.iter().flat_map(|update| &update.products).flat_map(|own| [own.row, own.column]);
        let learned = Vec::from_iter(factors.chain(variables.clone()));
        let last = &roots[Wanted::Output as usize];
        let has_state = builder.needs(last, Changes::ByState);
        let done = [builder.needs(&roots.concat(), Changes::BySample), has_state].concat();
        let mut steps =
            [Changes::BySample, Changes::ByState].map(|changes| builder.needs(&learned, changes)).concat();
        steps.retain(|id| !done.contains(id));
        Self {
            once: builder.needs(&[learned, roots.concat()].concat(), Changes::Never),
            before: builder.needs(&roots.concat(), Changes::BySample),
            responses: roots
                .map(|results| Program { steps: builder.needs(&results, Changes::ByState), results }),
            learning: Program { steps, results: variables },
            updates,
            nodes: builder.nodes,
        }
    }

    /// The numbers that its memory holds.
    pub(crate) fn size(&self) -> usize {
        end(&self.nodes)
    }
}

fn end(nodes: &[Node]) -> usize {
    nodes.last().map_or(0, |last| last.place.end.next_multiple_of(LANES))
}

struct Builder<'a> {
    system: &'a System,
    constants: &'a Constants,
    nodes: Vec<Node>,
    known: HashMap<(Step, usize), Id>,
    /// The input's rate, the layer's, and the output, once they have been needed.
    named: [Option<Id>; 3],
}

impl Builder<'_> {
    fn node(&mut self, step: Step, count: usize) -> Id {
        let own = match step {
            Step::Row(_) | Step::Pick(_) | Step::Running(_) => Changes::ByRow,
            Step::State(_) => Changes::ByState,
            Step::Age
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
    fn needs(&self, roots: &[Id], changes: Changes) -> Vec<Id> {
        let mut is_needed = vec![false; self.nodes.len()];
        roots.iter().for_each(|&id| is_needed[id] = true);
        for (id, node) in self.nodes.iter().enumerate().rev() {
            node.step.operands().for_each(|operand| is_needed[operand] |= is_needed[id]);
        }
        (0..self.nodes.len()).filter(|&id| is_needed[id] && self.nodes[id].changes == changes).collect()
    }

    fn constant(&mut self, value: f32, count: usize) -> Id {
        self.node(Step::Constant(value.to_bits()), count)
    }

    fn count(&self, id: Id) -> usize {
        self.nodes[id].place.len()
    }

    fn binary(&mut self, operation: Binary, a: Id, b: Id) -> Id {
        let is = |id: Id, value: f32| self.nodes[id].step == Step::Constant(value.to_bits());
        match operation {
            Binary::Multiply if is(a, 1.0) => b,
            Binary::Multiply | Binary::Divide | Binary::Power if is(b, 1.0) => a,
            Binary::Power if is(b, 2.0) => self.binary(Binary::Multiply, a, a),
            _ => self.node(Step::Binary(operation, a, b), self.count(a)),
        }
    }

    /// `term` for each of `shape`.
    fn each(&mut self, term: &Term, shape: Shape) -> Id {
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
            Form::Index => Step::Index,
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

    fn elementwise(&mut self, term: &Term, operand: &dyn Fn(&mut Self, &Term) -> Id) -> Id {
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

    /// `term` for each column of one row of the weights `at`.
    fn along_row(&mut self, term: &Term, at: usize) -> Id {
        let (rows, columns) = self.system.projections[at].route.axes();
        let step = match &term.form {
            _ if term.shape == rows => Step::Pick(self.each(term, rows)),
            _ if term.shape != Shape::Synapses => return self.each(term, columns),
            Form::Weight => Step::Row(at),
            Form::Pooled(_, x) if rows == Shape::Units => Step::Running(self.along_row(x, at)),
            Form::Pooled(pooling, x) => Step::Pooled(*pooling, self.along_row(x, at)),
            _ => return self.elementwise(term, &|builder, part| builder.along_row(part, at)),
        };
        self.node(step, self.constants.count(columns))
    }

    fn update(&mut self, at: usize, rule: &Term) -> Update {
        let mut all = self.products(rule, at);
        let one = self.one(at);
        let old = all.iter().position(|own| own.decays && (own.row, own.column) == (one.row, one.column));
        let adds = old.map(|old| all.remove(old)).is_some();
        let mut products: Vec<Product> = Vec::new();
        for new in all {
            match products.iter_mut().find(|own| (own.column, own.decays) == (new.column, new.decays)) {
                Some(own) => own.row = self.binary(Binary::Add, own.row, new.row),
                None => products.push(new),
            }
        }
        let by_row = self.needs(&Vec::from_iter(products.iter().map(|own| own.column)), Changes::ByRow);
        Update { weights: at, adds, products, by_row }
    }

    fn one(&mut self, at: usize) -> Product {
        let columns = self.constants.count(self.system.projections[at].route.axes().1);
        Product {
            row: self.constant(1.0, self.constants.units),
            column: self.constant(1.0, columns),
            decays: false,
        }
    }

    /// `term` as a sum.
    fn products(&mut self, term: &Term, at: usize) -> Vec<Product> {
        let one = self.one(at);
        let (rows, columns) = self.system.projections[at].route.axes();
        let is_of_row = |term: &Term| [Shape::Number, rows].contains(&term.shape);
        let split = match &term.form {
            _ if self.constants.of(term) == Some(0.0) => Some(Vec::new()),
            _ if is_of_row(term) => Some(vec![Product { row: self.each(term, rows), ..one }]),
            _ if term.shape == columns => None,
            Form::Weight => Some(vec![Product { decays: true, ..one }]),
            Form::Unary(Unary::Negate, x) => Some(self.scaled(x, at, |row| Step::Unary(Unary::Negate, row))),
            Form::Binary(Binary::Add, sides) => {
                Some(sides.each_ref().map(|side| self.products(side, at)).concat())
            }
            Form::Binary(Binary::Subtract, sides) => {
                let added = self.products(&sides[0], at);
                Some([added, self.scaled(&sides[1], at, |row| Step::Unary(Unary::Negate, row))].concat())
            }
            Form::Binary(Binary::Divide, sides) if is_of_row(&sides[1]) => {
                let divisor = self.each(&sides[1], rows);
                Some(self.scaled(&sides[0], at, |row| Step::Binary(Binary::Divide, row, divisor)))
            }
            Form::Binary(Binary::Multiply, sides) => {
                let [a, b] = sides.each_ref().map(|side| self.products(side, at));
                // Multiplying two sums out would cancel digits.
                let is_simple = a.len().min(b.len()) == 1
                    && !(a.iter().any(|own| own.decays) && b.iter().any(|own| own.decays));
                is_simple.then(|| {
                    a.iter()
                        .flat_map(|a| b.iter().map(move |b| (a, b)))
                        .map(|(a, b)| self.times(a, b))
                        .collect()
                })
            }
            Form::Choice(parts) if is_of_row(&parts[0]) => {
                let holds = self.each(&parts[0], rows);
                let zero = self.constant(0.0, self.constants.units);
                let then = self.scaled(&parts[1], at, |row| Step::Choice(holds, row, zero));
                Some([then, self.scaled(&parts[2], at, |row| Step::Choice(holds, zero, row))].concat())
            }
            _ => None,
        };
        split.unwrap_or_else(|| vec![Product { column: self.along_row(term, at), ..one }])
    }

    /// The products of `term`, with `change` made to each row's factor.
    fn scaled(&mut self, term: &Term, at: usize, change: impl Fn(Id) -> Step) -> Vec<Product> {
        let products = self.products(term, at).into_iter();
        products.map(|own| Product { row: self.node(change(own.row), self.constants.units), ..own }).collect()
    }

    fn times(&mut self, a: &Product, b: &Product) -> Product {
        Product {
            row: self.binary(Binary::Multiply, a.row, b.row),
            column: self.binary(Binary::Multiply, a.column, b.column),
            decays: a.decays || b.decays,
        }
    }
}
