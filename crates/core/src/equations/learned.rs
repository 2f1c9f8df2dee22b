//! The weights and variables of a system: their start, their limits and their stored form.

use antihebb_linalg::vectorised;
use rand::RngExt;
use rand_distr::StandardNormal;

use super::fault::{Checked, fault};
use super::system::{Constants, Fixed, Norm, Projection, Route, Start, System};
use crate::{Error, Result, Seed, State, Stream, Weights};

#[derive(Clone, Debug)]
pub(crate) struct Learned {
    /// Lateral ones have a row for each sender, so that a silent one is skipped. Others have one for each unit.
    pub(crate) weights: Vec<Weights>,
    /// The least and the most of each.
    pub(super) bounds: Vec<[f32; 2]>,
    pub(super) variables: Vec<Vec<f32>>,
    pub(crate) age: u64,
}

impl Learned {
    pub(crate) fn new(system: &System, constants: &Constants, seed: Seed) -> Result<Self> {
        let mut learned = Self { weights: Vec::new(), bounds: Vec::new(), variables: Vec::new(), age: 0 };
        for projection in &system.projections {
            let mut weights = Weights::zeros(constants.units, constants.count(projection.route.axes().1))?;
            let rng = &mut seed.stream(&format!("{} weights", projection.name));
            let bounds = start(projection, constants, &mut weights, rng)
                .map_err(|fault| fault.shown_in(&system.text))?;
            learned.weights.push(weights);
            learned.bounds.push(bounds);
        }
        for variable in &system.variables {
            let mut values = vec![0.0; constants.count(variable.shape)];
            draw(&variable.start, constants, &mut values.iter_mut(), &mut seed.stream(&variable.name))
                .map_err(|fault| fault.shown_in(&system.text))?;
            learned.variables.push(values);
        }
        Ok(learned)
    }

    pub(crate) fn save(&self, system: &System, inputs: usize) -> State {
        let mut state = State::new(inputs, self.age);
        for (projection, weights) in system.projections.iter().zip(&self.weights) {
            let view = weights.view();
            state = state
                .with(&projection.name, if projection.route.is_lateral() { view.t() } else { view.view() });
        }
        system
            .variables
            .iter()
            .zip(&self.variables)
            .fold(state, |state, (own, values)| state.with(&own.name, values))
    }

    pub(crate) fn load(&mut self, system: &System, state: &State) -> Result<()> {
        self.age = state.samples_seen();
        for (projection, weights) in system.projections.iter().zip(&mut self.weights) {
            state.read_weights(&projection.name, weights)?;
            if projection.route.is_lateral() {
                *weights = Weights::from_view(weights.view().t())?;
            }
        }
        system
            .variables
            .iter()
            .zip(&mut self.variables)
            .try_for_each(|(own, values)| state.read_vector(&own.name, values))
    }

    /// The error for a rule that gave `name` no finite value.
    pub(super) fn diverged(&self, name: &str) -> Error {
        let fix = "lower its rate, scale the input down, or guard a division, root or logarithm in its rule";
        Error::VariableDiverged { variable: name.into(), sample: self.age, fix }
    }
}

/// Returns the bounds.
fn start(
    projection: &Projection,
    constants: &Constants,
    weights: &mut Weights,
    rng: &mut Stream,
) -> Checked<[f32; 2]> {
    let Projection { route, start, start_length, bounds: [least, most], norm, .. } = projection;
    let bound =
        |given: &Option<Fixed>, none| given.as_ref().map_or(Ok(none), |given| value(given, constants));
    let bounds = [bound(least, f32::MIN)?, bound(most, f32::MAX)?];
    if let Some(most) = most.as_ref().filter(|_| bounds[0] > bounds[1]) {
        return fault(&most.span, format!("`max` is {}, below `min`: raise it", bounds[1]));
    }
    draw(start, constants, &mut weights.rows_mut().flatten(), rng)?;
    if let Some(given) = start_length {
        let length = value(given, constants)?;
        if length <= 0.0 {
            return fault(&given.span, format!("this is {length}: give a length above 0"));
        }
        constrain(weights, *route, [f32::MIN, f32::MAX], None);
        match route {
            Route::Lateral(_) => drop(constrain(weights, *route, [f32::MIN, f32::MAX], Some(Norm::Length))),
            // As the shipped models do, so that equations can start where those start.
            _ => weights.normalise_rows(),
        }
        weights.rows_mut().flatten().for_each(|weight| *weight *= length);
    }
    constrain(weights, *route, bounds, *norm);
    Ok(bounds)
}

fn value(fixed: &Fixed, constants: &Constants) -> Checked<f32> {
    match constants.of(&fixed.term).expect("it has only parameters") {
        value if value.abs() < 1e18 => Ok(value),
        value => {
            fault(&fixed.span, format!("with these parameters this is {value:e}: give a moderate number"))
        }
    }
}

fn draw(
    start: &Start,
    constants: &Constants,
    values: &mut dyn Iterator<Item = &mut f32>,
    rng: &mut Stream,
) -> Checked<()> {
    match start {
        Start::Constant(given) => value(given, constants).map(|all| values.for_each(|x| *x = all)),
        Start::Uniform([low, high]) => match (value(low, constants)?, value(high, constants)?) {
            (low, top) if top < low => {
                fault(&high.span, format!("this is {top}, below {low}: give `uniform(low, high)`"))
            }
            (low, high) => {
                values.for_each(|x| *x = low + (high - low) * rng.random::<f32>());
                Ok(())
            }
        },
        Start::Normal([mean, deviation]) => match (value(mean, constants)?, value(deviation, constants)?) {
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

/// Removes the synapses that do not exist, bounds the rest, and normalises them. Returns whether all were finite.
pub(super) fn constrain(
    weights: &mut Weights,
    route: Route,
    [least, most]: [f32; 2],
    norm: Option<Norm>,
) -> bool {
    let mut is_finite = true;
    for (at, row) in weights.rows_mut().enumerate() {
        for (column, weight) in row.iter_mut().enumerate() {
            let exists = !route.gap(at).contains(&column);
            is_finite &= weight.is_finite() || !exists;
            *weight = if exists { weight.clamp(least, most) } else { 0.0 };
        }
    }
    is_finite && norm.is_none_or(|norm| normalise(weights, route, norm, &mut vec![0.0; weights.nrows()]))
}

/// Scales each unit's weights to size 1, unless they are all 0. `sizes` is scratch space for each unit. Returns
/// whether the weights were finite.
pub(super) fn normalise(weights: &mut Weights, route: Route, norm: Norm, sizes: &mut [f32]) -> bool {
    measure(weights, route, norm, sizes);
    let is_finite = crate::checks::all_finite(sizes);
    sizes.iter_mut().for_each(|size| *size = reciprocal(*size));
    for (row, own) in weights.rows_mut().zip(&*sizes) {
        match route {
            Route::Lateral(_) => row.iter_mut().zip(&*sizes).for_each(|(weight, gain)| *weight *= gain),
            _ => row.iter_mut().for_each(|weight| *weight *= own),
        }
    }
    is_finite
}

/// The factor that brings weights of this size to 1.
#[inline(always)]
pub(super) fn reciprocal(size: f32) -> f32 {
    if size.is_normal() { size.recip() } else { 1.0 }
}

/// The size of each unit's weights.
pub(super) fn measure(weights: &Weights, route: Route, norm: Norm, sizes: &mut [f32]) {
    vectorised(
        #[inline(always)]
        || {
            if !route.is_lateral() {
                return sizes.iter_mut().zip(weights.rows()).for_each(|(size, row)| *size = norm.of(row));
            }
            sizes.fill(0.0);
            for row in weights.rows() {
                sizes.iter_mut().zip(row).for_each(|(sum, weight)| *sum += norm.part(*weight));
            }
            sizes.iter_mut().for_each(|sum| *sum = norm.whole(*sum));
        },
    );
}

impl Norm {
    #[inline(always)]
    pub(super) fn of(self, values: &[f32]) -> f32 {
        // Sums that do not wait for each other.
        let mut sums = [0.0; 32];
        let (blocks, rest) = values.as_chunks::<32>();
        for block in blocks {
            sums.iter_mut().zip(block).for_each(|(sum, value)| *sum += self.part(*value));
        }
        sums.iter_mut().zip(rest).for_each(|(sum, value)| *sum += self.part(*value));
        let sums: [f32; 8] =
            std::array::from_fn(|at| (sums[at] + sums[at + 8]) + (sums[at + 16] + sums[at + 24]));
        self.whole(sums.iter().sum())
    }

    #[inline(always)]
    fn part(self, value: f32) -> f32 {
        if self == Self::Length { value * value } else { value.abs() }
    }

    #[inline(always)]
    fn whole(self, sum: f32) -> f32 {
        if self == Self::Length { sum.sqrt() } else { sum }
    }
}
