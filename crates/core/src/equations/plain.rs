//! The equations as they read: a walk of the tree, with a whole array for each value.

use ndarray::{Array2, Axis, Zip, aview1};

use super::noise::Draw;
use super::operations::{Pooling, choose, solve};
use super::settle::{Evaluator, check_sum};
use super::system::{Constants, Form, Moment, Route, Shape, System, Term, Wanted};
use crate::Result;
use crate::kernels::Kernels;

/// A value has a row for each unit or one for all, and a column for each input or sender or one for all.
pub(super) type Values = Array2<f32>;

#[derive(Clone, Copy)]
pub(super) struct Walker<'a> {
    system: &'a System,
    constants: &'a Constants,
    moment: Moment<'a>,
    state: &'a [f32],
    step: usize,
}

impl Evaluator for Walker<'_> {
    fn evaluate(&mut self, wanted: Wanted, state: &[f32], out: &mut [f32]) -> Result<()> {
        for (term, out) in self.system.terms(wanted).into_iter().zip(out.chunks_mut(self.constants.units())) {
            out.copy_from_slice(&Walker { state, ..*self }.list(term, Shape::Units)?);
        }
        Ok(())
    }

    fn set_step(&mut self, step: usize) {
        self.step = step;
    }
}

impl<'a> Walker<'a> {
    /// Creates the walker of a layer that has not begun to settle.
    pub(super) fn new(system: &'a System, constants: &'a Constants, moment: Moment<'a>) -> Self {
        Self { system, constants, moment, state: &[], step: 0 }
    }

    /// Returns this walker with the layer in this `state`, at this `step` of its spikes.
    pub(super) fn at(self, state: &'a [f32], step: usize) -> Self {
        Self { state, step, ..self }
    }

    /// `term` for each unit, or each input.
    pub(super) fn list(&self, term: &Term, shape: Shape) -> Result<Vec<f32>> {
        Ok(self.value(term)?.iter().copied().cycle().take(self.constants.count(shape)).collect())
    }

    /// `term` for each synapse, in the layout of weights with this `route`.
    pub(super) fn matrix(&self, term: &Term, route: Route) -> Result<Values> {
        let values =
            stretched(&self.value(term)?, (self.constants.units(), self.constants.count(route.axes().1)));
        Ok(by_unit(values, route))
    }

    /// The weights `at`, with a row for each unit.
    fn weights(&self, at: usize) -> Values {
        by_unit(self.moment.weights[at].view().to_owned(), self.system.projections[at].route)
    }

    fn value(&self, term: &Term) -> Result<Values> {
        let of = |term| self.value(term);
        Ok(match &term.form {
            Form::OfSender(x) => of(x)?.reversed_axes(),
            Form::Unary(operation, x) => of(x)?.mapv(|x| operation.of(x)),
            Form::Binary(operation, sides) => {
                let [a, b] = alike([of(&sides[0])?, of(&sides[1])?]);
                Zip::from(&a).and(&b).map_collect(|a, b| operation.of(*a, *b))
            }
            Form::Choice(parts) => {
                let [a, b, c] = alike([of(&parts[0])?, of(&parts[1])?, of(&parts[2])?]);
                Zip::from(&a).and(&b).and(&c).map_collect(|a, b, c| choose(*a, *b, *c))
            }
            Form::Pooled(_, x) if x.shape == Shape::Synapses => {
                let mut sums = of(x)?;
                sums.accumulate_axis_inplace(Axis(0), |before, own| *own += before);
                sums
            }
            Form::Length(at) => {
                self.weights(*at).map_axis(Axis(1), |row| row.dot(&row).sqrt()).insert_axis(Axis(1))
            }
            Form::Weight(at) => self.weights(*at),
            Form::SynapseNoise(draw, route) => self.synapse_noise(*draw, *route),
            _ => aview1(&self.vector(term)?)
                .insert_axis(Axis(usize::from(term.shape == Shape::Units)))
                .to_owned(),
        })
    }

    /// A term that is one number or one list, and no arithmetic.
    fn vector(&self, term: &Term) -> Result<Vec<f32>> {
        let Self { system, constants, moment, .. } = self;
        let indices = (0..constants.count(term.shape)).map(|place| constants.index(term.shape, place));
        Ok(match &term.form {
            Form::Age => vec![moment.sample.age as f32],
            Form::Label => vec![moment.sample.label],
            Form::Index => indices.map(|index| index as f32).collect(),
            Form::Noise(draw) => {
                indices.map(|index| draw.value(draw.key(moment.sample.noise, self.step), index)).collect()
            }
            Form::Sample => moment.sample.values.into(),
            Form::State(at) => self.state[at * constants.units()..][..constants.units()].into(),
            Form::Variable(at) => moment.variables[*at].clone(),
            Form::Output => self.list(&system.output, Shape::Units)?,
            Form::InputRate => self.list(&system.input_rate, Shape::Inputs)?,
            Form::Sum(at) | Form::Back(at) => self.sums(*at, term.shape)?,
            Form::Solve(at, drive) => {
                let mut rates = self.list(drive, Shape::Units)?;
                solve(&moment.weights[*at], &mut rates, &mut Vec::new());
                rates
            }
            Form::Pooled(pooling, x) => pool(*pooling, &Vec::from_iter(self.value(x)?)),
            _ => vec![constants.of(term).expect("what is left is a number")],
        })
    }

    /// What each of `shape` receives through the weights `at`.
    fn sums(&self, at: usize, shape: Shape) -> Result<Vec<f32>> {
        let system = self.system;
        let weights = &self.moment.weights[at];
        let mut sums = vec![0.0; self.constants.count(shape)];
        match (shape, system.projections[at].route) {
            (Shape::Units, Route::Forward) => {
                Kernels::Plain.drive(weights, &self.list(&system.input_rate, Shape::Inputs)?, &mut sums)?;
            }
            _ => Kernels::Plain.spread(weights, &self.list(&system.rate, Shape::Units)?, &mut sums)?,
        }
        // While the layer settles, the state is what diverges.
        if self.state.iter().all(|value| value.abs() < 1e18) {
            check_sum(&system.projections[at].name, &sums)?;
        }
        Ok(sums)
    }

    fn synapse_noise(&self, draw: Draw, route: Route) -> Values {
        let constants = self.constants;
        let key = draw.key(self.moment.sample.noise, self.step);
        let columns = route.axes().1;
        let values = Array2::from_shape_fn((constants.units(), constants.count(columns)), |(row, column)| {
            draw.value(Draw::row_key(key, constants.indices[row]), constants.index(columns, column))
        });
        by_unit(values, route)
    }
}

/// Changes between the layout of weights with this `route`, and one with a row for each unit.
fn by_unit(values: Values, route: Route) -> Values {
    if route.is_lateral() { values.reversed_axes() } else { values }
}

fn pool(pooling: Pooling, values: &[f32]) -> Vec<f32> {
    let sum = |values: &[f32]| values.iter().map(|&x| f64::from(x)).sum::<f64>();
    let each = |of: &dyn Fn(usize, f32) -> f32| values.iter().enumerate().map(|(at, &x)| of(at, x)).collect();
    let most = values.iter().copied().fold(f32::NEG_INFINITY, f32::max);
    match pooling {
        Pooling::Cumulative => each(&|at, _| sum(&values[..=at]) as f32),
        _ if values.iter().any(|x| x.is_nan()) => {
            vec![f32::NAN; if pooling.is_number() { 1 } else { values.len() }]
        }
        Pooling::Total => vec![sum(values) as f32],
        Pooling::Mean => vec![(sum(values) / values.len() as f64) as f32],
        Pooling::Least => vec![values.iter().copied().fold(f32::INFINITY, f32::min)],
        Pooling::Most => vec![most],
        Pooling::Softmax => {
            let powers: Vec<_> = each(&|_, x| libm::expf(x - most));
            each(&|at, _| powers[at] / sum(&powers) as f32)
        }
        Pooling::Rank => each(&|at, x| {
            values.iter().enumerate().filter(|&(other, &y)| y > x || y == x && other < at).count() as f32
        }),
    }
}

fn stretched(values: &Values, size: (usize, usize)) -> Values {
    values.broadcast(size).expect("the shapes were checked").to_owned()
}

fn alike<const N: usize>(all: [Values; N]) -> [Values; N] {
    let size =
        all.iter().fold((1, 1), |size, values| (size.0.max(values.nrows()), size.1.max(values.ncols())));
    all.map(|values| stretched(&values, size))
}
