//! The equations as they read: a walk of the tree, with a whole array for each value.

use ndarray::{Array2, Axis, Zip, aview1};

use super::learned::{Learned, constrain};
use super::operations::{Pooling, choose};
use super::settle::{Evaluator, check_sum};
use super::system::{Constants, Form, Route, Shape, System, Term, Wanted};
use crate::kernels::Kernels;
use crate::{Result, Weights};

/// A value has a row for each unit or one for all, and a column for each input or sender or one for all.
type Values = Array2<f32>;

#[derive(Clone, Copy)]
pub(crate) struct Walker<'a> {
    pub(crate) system: &'a System,
    pub(crate) constants: &'a Constants,
    pub(crate) learned: &'a Learned,
    pub(crate) sample: &'a [f32],
    pub(crate) state: &'a [f32],
}

impl Evaluator for Walker<'_> {
    fn evaluate(&mut self, wanted: Wanted, state: &[f32], out: &mut [f32]) -> Result<()> {
        for (term, out) in self.system.terms(wanted).into_iter().zip(out.chunks_mut(self.constants.units)) {
            out.copy_from_slice(&Walker { state, ..*self }.list(term, Shape::Units)?);
        }
        Ok(())
    }
}

impl Walker<'_> {
    /// What has been learned after this sample.
    pub(crate) fn learn(&self) -> Result<Learned> {
        let mut next = self.learned.clone();
        for (variable, values) in self.system.variables.iter().zip(&mut next.variables) {
            let Some(rule) = &variable.rule else { continue };
            *values = self.list(rule, variable.shape)?;
            if !values.iter().all(|value| value.is_finite()) {
                return Err(self.learned.diverged(&variable.name));
            }
        }
        for (at, (projection, weights)) in self.system.projections.iter().zip(&mut next.weights).enumerate() {
            let Some(rule) = &projection.rule else { continue };
            let changed = stretched(&self.value(rule, at)?, weights.view().dim());
            *weights =
                Weights::from_view(if projection.route.is_lateral() { changed.t() } else { changed.view() })?;
            if !constrain(weights, projection.route, next.bounds[at], projection.norm) {
                return Err(self.learned.diverged(&projection.name));
            }
        }
        next.age += 1;
        Ok(next)
    }

    /// For each unit, or each input.
    fn list(&self, term: &Term, shape: Shape) -> Result<Vec<f32>> {
        Ok(self.value(term, 0)?.iter().copied().cycle().take(self.constants.count(shape)).collect())
    }

    /// With a row for each unit.
    fn weights(&self, at: usize) -> Values {
        let view = self.learned.weights[at].view();
        if self.system.projections[at].route.is_lateral() { view.t().to_owned() } else { view.to_owned() }
    }

    /// In the rule of the weights `own`, if it is in one.
    fn value(&self, term: &Term, own: usize) -> Result<Values> {
        let Self { system, constants, learned, .. } = self;
        let of = |term| self.value(term, own);
        let shaped =
            |list: &[f32]| aview1(list).insert_axis(Axis(usize::from(term.shape == Shape::Units))).to_owned();
        Ok(match &term.form {
            Form::Number(value) => shaped(&[*value]),
            Form::Parameter(at) => shaped(&[constants.parameters[*at]]),
            Form::Units => shaped(&[constants.units as f32]),
            Form::Inputs => shaped(&[constants.inputs as f32]),
            Form::Age => shaped(&[learned.age as f32]),
            Form::Index => shaped(&Vec::from_iter((0..constants.units).map(|unit| unit as f32))),
            Form::Sample => shaped(self.sample),
            Form::State(at) => shaped(&self.state[at * constants.units..][..constants.units]),
            Form::Variable(at) => shaped(&learned.variables[*at]),
            Form::Output => shaped(&self.list(&system.output, Shape::Units)?),
            Form::InputRate => shaped(&self.list(&system.input_rate, Shape::Inputs)?),
            Form::Sum(at) | Form::Back(at) => {
                let weights = &learned.weights[*at];
                let mut sums = vec![0.0; constants.count(term.shape)];
                match (term.shape, system.projections[*at].route) {
                    (Shape::Units, Route::Forward) => {
                        Kernels::Plain.drive(
                            weights,
                            &self.list(&system.input_rate, Shape::Inputs)?,
                            &mut sums,
                        )?;
                    }
                    _ => {
                        Kernels::Plain.spread(weights, &self.list(&system.rate, Shape::Units)?, &mut sums)?
                    }
                }
                // While the layer settles, the state is what diverges.
                if self.state.iter().all(|value| value.abs() < 1e18) {
                    check_sum(&system.projections[*at].name, &sums)?;
                }
                shaped(&sums)
            }
            Form::Length(at) => {
                self.weights(*at).map_axis(Axis(1), |row| row.dot(&row).sqrt()).insert_axis(Axis(1))
            }
            Form::Weight => self.weights(own),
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
            Form::Pooled(pooling, x) => shaped(&pool(*pooling, &Vec::from_iter(of(x)?))),
        })
    }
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
