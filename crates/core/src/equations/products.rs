//! A rule for weights as a sum of products `f(row)·g(column)`, some with the weight itself, which one kernel adds.
//!
//! What does not split so is computed a row at a time, by the steps of the graph.

use super::graph::{Builder, Changes, Id, Product, Step, Update};
use super::operations::{Binary, Unary};
use super::system::{Form, Shape, Term};

impl Builder<'_> {
    /// `term` for each column of one row of the weights `at`.
    fn along_row(&mut self, term: &Term, at: usize) -> Id {
        let (rows, columns) = self.system.projections[at].route.axes();
        let step = match &term.form {
            _ if term.shape == rows => Step::Pick(self.each(term, rows)),
            _ if term.shape != Shape::Synapses => return self.each(term, columns),
            Form::Weight(own) => Step::Row(*own),
            Form::SynapseNoise(draw, _) => Step::RowNoise(*draw, columns),
            Form::Pooled(_, x) if rows == Shape::Units => Step::Running(self.along_row(x, at)),
            Form::Pooled(pooling, x) => Step::Pooled(*pooling, self.along_row(x, at)),
            _ => return self.elementwise(term, &|builder, part| builder.along_row(part, at)),
        };
        self.node(step, self.constants.count(columns))
    }

    /// The `rule` of the weights `at`.
    pub(super) fn update(&mut self, at: usize, rule: &Term) -> Update {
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
        let places = [false, true].map(|decays| {
            let those = products.iter().filter(|own| own.decays == decays);
            those.map(|own| (self.start(own.row), self.start(own.column))).collect()
        });
        let decays_evenly = products.iter().filter(|own| own.decays).map(|own| own.column).eq([one.column]);
        Update { weights: at, adds, products, decays_evenly, by_row, places }
    }

    fn one(&mut self, at: usize) -> Product {
        let columns = self.constants.count(self.system.projections[at].route.axes().1);
        Product {
            row: self.constant(1.0, self.constants.units()),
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
            Form::Weight(own) if *own == at => Some(vec![Product { decays: true, ..one }]),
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
                let zero = self.constant(0.0, self.constants.units());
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
        products
            .map(|own| Product { row: self.node(change(own.row), self.constants.units()), ..own })
            .collect()
    }

    fn times(&mut self, a: &Product, b: &Product) -> Product {
        Product {
            row: self.binary(Binary::Multiply, a.row, b.row),
            column: self.binary(Binary::Multiply, a.column, b.column),
            decays: a.decays || b.decays,
        }
    }
}
