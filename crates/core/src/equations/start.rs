//! The values that a network has before any sample: its variables, its weights, their limits, and its code's units.

use ndarray::Array2;
use rand::RngExt;
use rand_distr::StandardNormal;

use super::fault::{Checked, fault};
use super::limits::Limits;
use super::noise::{AT_START, sample_key};
use super::plain::Walker;
use super::system::{Constants, Fixed, Moment, Norm, Projection, Route, Sample, Shape, Start, System, Term};
use crate::{Error, Result, Seed, Stream, Weights};

/// Computes the starts of one network.
#[derive(Clone, Copy)]
pub(super) struct Starts<'a> {
    pub(super) system: &'a System,
    pub(super) constants: &'a Constants,
    pub(super) seed: Seed,
}

impl Starts<'_> {
    /// The start of each variable.
    pub(super) fn variables(&self) -> Result<Vec<Vec<f32>>> {
        let mut variables = Vec::new();
        for variable in &self.system.variables {
            let mut values = vec![0.0; self.constants.count(variable.shape)];
            match &variable.start {
                Start::Varied(given) => {
                    values = self.walk(&variables, |walker| walker.list(&given.term, variable.shape))?;
                    self.shown(check_moderate(given, &values))?;
                }
                start => self.shown(self.draw(
                    start,
                    &mut values.iter_mut(),
                    &mut self.seed.stream(&variable.name),
                ))?,
            }
            variables.push(values);
        }
        Ok(variables)
    }

    /// The limits of these weights, whose mask may read the `variables`.
    pub(super) fn limits(&self, projection: &Projection, variables: &[Vec<f32>]) -> Result<Limits> {
        let Projection { route, bounds: [least, most], norm, mask, .. } = projection;
        let bound = |given: &Option<Fixed>, none| {
            self.shown(given.as_ref().map_or(Ok(none), |given| self.value(given)))
        };
        let bounds = [bound(least, f32::MIN)?, bound(most, f32::MAX)?];
        if let Some(most) = most.as_ref().filter(|_| bounds[0] > bounds[1]) {
            return self.shown(fault(&most.span, format!("`max` is {}, below `min`: raise it", bounds[1])));
        }
        let mask = mask.as_ref().map(|mask| self.matrix(mask, *route, variables)).transpose()?;
        Ok(Limits { route: *route, bounds, norm: *norm, mask })
    }

    /// The start of these weights, within their `limits`.
    pub(super) fn weights(
        &self,
        projection: &Projection,
        limits: &Limits,
        variables: &[Vec<f32>],
    ) -> Result<Weights> {
        let route = projection.route;
        let mut weights = Weights::zeros(self.constants.units(), self.constants.count(route.axes().1))?;
        match &projection.start {
            Start::Varied(given) => weights = self.matrix(given, route, variables)?,
            start => {
                let rng = &mut self.seed.stream(&format!("{} weights", projection.name));
                self.shown(self.draw(start, &mut weights.rows_mut().flatten(), rng))?;
            }
        }
        if let Some(given) = &projection.start_length {
            let length = self.shown(self.value(given))?;
            if length <= 0.0 {
                return self.shown(fault(&given.span, format!("this is {length}: give a length above 0")));
            }
            limits.apply_with(&mut weights, Limits::UNBOUNDED, route.is_lateral().then_some(Norm::Length));
            if !route.is_lateral() {
                // As the shipped models do, so that equations can start where those start.
                weights.normalise_rows();
            }
            weights.rows_mut().flatten().for_each(|weight| *weight *= length);
        }
        limits.apply(&mut weights);
        Ok(weights)
    }

    /// The places of the units that are the code, if not all are.
    pub(super) fn code(&self, variables: &[Vec<f32>]) -> Result<Option<Vec<usize>>> {
        let Some(code) = &self.system.code else { return Ok(None) };
        let units = self.members(&code.term, variables)?;
        // A layer that has lost units is checked against the code of the whole.
        if units.is_empty() && self.constants.units() == self.constants.layer_size {
            return self.shown(fault(
                &code.span,
                "with these parameters no unit is in the code: make this true for some",
            ));
        }
        Ok(Some(units))
    }

    /// The places of the units for which `term` is true.
    pub(super) fn members(&self, term: &Term, variables: &[Vec<f32>]) -> Result<Vec<usize>> {
        let values = self.walk(variables, |walker| walker.list(term, Shape::Units))?;
        Ok((0..values.len()).filter(|&unit| values[unit].abs() > 0.0).collect())
    }

    /// `given` for each synapse, in the layout of weights with this `route`.
    fn matrix(&self, given: &Fixed, route: Route, variables: &[Vec<f32>]) -> Result<Weights> {
        crate::checks::check_memory(self.constants.units(), 4 * self.constants.count(route.axes().1))?;
        let mut values: Array2<f32> = self.walk(variables, |walker| walker.matrix(&given.term, route))?;
        // A distance may be divided by, where it is 0 only between a unit and itself.
        for (at, mut row) in values.rows_mut().into_iter().enumerate() {
            route.gap(at).for_each(|column| row[column] = 0.0);
        }
        self.shown(check_moderate(given, &values))?;
        Weights::from_view(values.view())
    }

    fn walk<T>(&self, variables: &[Vec<f32>], work: impl FnOnce(Walker) -> T) -> T {
        let sample = Sample { noise: sample_key(self.seed.get(), AT_START), ..Sample::default() };
        work(Walker::new(self.system, self.constants, Moment { weights: &[], variables, sample }))
    }

    fn value(&self, fixed: &Fixed) -> Checked<f32> {
        let value = self.constants.of(&fixed.term).expect("it has only parameters");
        check_moderate(fixed, [&value]).map(|()| value)
    }

    fn draw(
        &self,
        start: &Start,
        values: &mut dyn Iterator<Item = &mut f32>,
        rng: &mut Stream,
    ) -> Checked<()> {
        match start {
            Start::Constant(given) | Start::Varied(given) => {
                self.value(given).map(|all| values.for_each(|x| *x = all))
            }
            Start::Uniform([low, high]) => match (self.value(low)?, self.value(high)?) {
                (low, top) if top < low => {
                    fault(&high.span, format!("this is {top}, below {low}: give `uniform(low, high)`"))
                }
                (low, high) => {
                    values.for_each(|x| *x = low + (high - low) * rng.random::<f32>());
                    Ok(())
                }
            },
            Start::Normal([mean, deviation]) => match (self.value(mean)?, self.value(deviation)?) {
                (_, size) if size < 0.0 => {
                    fault(&deviation.span, format!("this is {size}: give a deviation of 0 or more"))
                }
                (mean, size) => {
                    values.for_each(|x| *x = mean + size * rng.sample::<f32, _>(StandardNormal));
                    Ok(())
                }
            },
        }
    }

    fn shown<T>(&self, outcome: Checked<T>) -> Result<T, Error> {
        outcome.map_err(|fault| fault.shown_in(&self.system.text))
    }
}

fn check_moderate<'a>(given: &Fixed, values: impl IntoIterator<Item = &'a f32>) -> Checked<()> {
    match values.into_iter().find(|value| value.is_nan() || value.abs() >= 1e18) {
        Some(value) => {
            fault(&given.span, format!("with these parameters this is {value:e}: give a moderate number"))
        }
        None => Ok(()),
    }
}
