//! Layers of models, with convolution, normalising and pooling between them.

pub(crate) mod maps;
mod convolved;
mod fields;
mod layer;
mod layer_params;
mod normalise;
mod params;
mod plan;

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use antihebb_rows::progress::{Progress, report};
use ndarray::parallel::prelude::*;
use ndarray::{Array2, ArrayView2, Axis};

use crate::checks::{check_memory, check_samples, check_training};
use crate::{
    Convergence, Count, Encoded, Error, Facts, Fitted, InputNeeds, InputScale, Learner, Model, Online,
    OnlineLearner, Order, Result, Seed, State, Trainer, Training,
};
use layer::{Layer, Turn};
use maps::{Maps, Shape};
use plan::{Plan, volume};

pub use layer_params::{Activation, LayerParams, Pool, PoolKind};
pub use params::StackParams;

pub(crate) fn facts(params: &StackParams) -> Facts {
    let all: Vec<_> = params.layers.iter().map(|layer| layer.model.facts()).collect();
    let units = all.last().and_then(|last| Count::new(last.units).ok()).unwrap_or(Count::preset(1));
    let tunable = all.iter().zip(1..).flat_map(|(facts, layer): (_, usize)| {
        facts.tunable.iter().map(move |key| format!("layer.{layer}.set.{key}"))
    });
    Facts::new(units)
        .with_tunable(tunable.collect())
        .with_batch(params.batch.get())
        .with_limits("the limit of iterations of its layers' models")
        .with_joint_codes(all.iter().find_map(|facts| facts.joint_codes))
        .with_competition(
            all.iter().map(|facts| facts.competition).reduce(|a, b| a.filter(|_| a == b)).flatten(),
        )
        .with_remarks(all.iter().flat_map(|facts| facts.remarks.clone()).collect())
        .with_needs(params.layers.first().map_or_else(InputNeeds::default, needs))
        .with_why_not_lesion("its units share their weights: set those of a layer instead")
        .with_why_not_layer("a stack cannot be a layer: list its layers instead")
        .with_takes_pictures(true)
        .with_needs_shape(
            params.shape.is_none() && params.layers.first().is_some_and(|first| first.kernel.is_some()),
        )
        .with_shape(params.shape.map(|shape| shape.map(Count::get)))
        .with_layers(all)
}

/// What the `first` layer needs of the stack's input. Its channels are fixed, so the input is never split.
fn needs(first: &LayerParams) -> InputNeeds {
    let own = first.model.facts().needs;
    let is_normalised = first.patch_norm.is_some() || first.zca.is_some();
    if first.batch_norm {
        InputNeeds::default()
    } else if first.kernel.is_none() && !is_normalised {
        own.with_non_negative(false)
    } else if is_normalised || own.scale != InputScale::Any {
        // The floors of the normalising, and the patches' models, suit levels up to 1.
        InputNeeds::default().with_scale(InputScale::Peak)
    } else {
        InputNeeds::default()
    }
}

/// About the most values of the pictures that a thread encodes at a time.
const AT_ONCE: f64 = 5.5e6;

/// The network that [`StackParams`] describe. Its codes are flattened in the order channels, rows, columns.
///
/// The arrays of its first layer are saved as `0.forward` and so on. Unless all layers learn together, it must be
/// given its total by [`Online::set_total_samples`], as [`Learner::fit`] does.
pub struct Stack {
    layers: Vec<Layer>,
    batch: usize,
    together: bool,
    seed: Seed,
    goal: u64,
    age: u64,
    /// The samples that do not fill a batch yet.
    waiting: Vec<f32>,
}

impl StackParams {
    fn build(&self, shape: Shape, seed: Seed) -> Result<Stack> {
        let plans = self.plans(shape)?;
        let batch = self.batch.get();
        let mut stack = Stack {
            layers: Vec::new(),
            batch,
            together: self.together,
            seed,
            goal: 0,
            age: 0,
            waiting: Vec::new(),
        };
        for (index, plan) in plans.iter().enumerate() {
            let layer = Layer::new(plan.clone(), seed.child("layers", index as u64));
            stack.layers.push(layer.map_err(|error| error.in_layer(index, &plan::shapes(&plans)))?);
        }
        Ok(stack)
    }
}

fn pictures_at_once<'a>(plans: impl IntoIterator<Item = &'a Plan>) -> usize {
    (AT_ONCE / plans.into_iter().map(Plan::load).fold(0.0, f64::max)).clamp(1.0, 64.0) as usize
}

impl OnlineLearner for StackParams {
    fn untrained(&self, inputs: usize, training: &Training) -> Result<Stack> {
        self.build(self.input_shape(inputs, training.shape)?, training.seed)
    }
}

impl Learner for StackParams {
    type Model = Stack;

    fn fit(&self, samples: ArrayView2<f32>, training: &Training) -> Result<Fitted<Stack>> {
        self.fit_with_progress(samples, training, &|_| true)
    }

    fn fit_with_progress(
        &self,
        samples: ArrayView2<f32>,
        training: &Training,
        progress: &Progress,
    ) -> Result<Fitted<Stack>> {
        check_training(samples)?;
        let mut stack = self.untrained(samples.ncols(), training)?;
        check_training(samples)?;
        let convergence = Trainer::new().with_progress(progress).draw(&mut stack, samples, training)?;
        Ok(Fitted::new(stack, convergence))
    }

    fn restore(&self, state: &State) -> Result<Stack> {
        let mut shape = [0.0; 3];
        state.read_vector("shape", &mut shape)?;
        let shape = self.input_shape(state.inputs(), Some(shape.map(|length| (length as usize).max(1))))?;
        let mut stack = self.build(shape, Seed::new(state.number("seed")?))?;
        stack.set_state(state)?;
        Ok(stack)
    }

    fn memory(&self, _: usize, inputs: usize, encoded: usize) -> Option<f64> {
        let plans = self.input_shape(inputs, None).and_then(|shape| self.plans(shape)).ok();
        let codes =
            plans.and_then(|plans| Some(4.0 * volume(plans.last()?.output()) as f64 * encoded as f64));
        Some(codes.unwrap_or(0.0) + self.memory_by_part(inputs, None).last().map_or(0.0, |(_, bytes)| *bytes))
    }

    fn memory_by_part(&self, inputs: usize, shape: Option<Shape>) -> Vec<(String, f64)> {
        let plans = self.input_shape(inputs, shape).and_then(|shape| self.plans(shape)).unwrap_or_default();
        let pictures = self.batch.get().max(rayon::current_num_threads() * pictures_at_once(&plans));
        let shapes = plan::shapes(&plans);
        let mut sum = 0.0;
        let part = |(index, plan): (usize, &Plan)| {
            sum += plan.memory(pictures);
            (crate::error::layer_name(index, &shapes[..index + 2]), sum)
        };
        plans.iter().enumerate().map(part).collect()
    }
}

impl Stack {
    /// The channels, rows and columns of a sample, and then of each layer's output.
    pub fn shapes(&self) -> Vec<[usize; 3]> {
        plan::shapes(self.layers.iter().map(|layer| &layer.plan))
    }

    /// The codes that the model of one `layer`, from 1, gives to patches which are normalised and whitened already.
    pub fn encode_patches(&self, layer: usize, patches: ArrayView2<f32>) -> Result<Encoded> {
        self.layer(layer)?.encode_patches(patches).map_err(self.blame(layer - 1))
    }

    fn layer(&self, number: usize) -> Result<&Layer> {
        let count = self.layers.len();
        let missing =
            || Error::Other(format!("the stack has no layer {number}: give a number from 1 to {count}"));
        self.layers.get(number.wrapping_sub(1)).ok_or_else(missing)
    }

    fn at_once(&self) -> usize {
        pictures_at_once(self.layers.iter().map(|layer| &layer.plan))
    }

    /// Names the layer in an error.
    fn blame(&self, index: usize) -> impl Fn(Error) -> Error {
        move |error| error.in_layer(index, &self.shapes())
    }

    /// The output of the first `layers`, with learning frozen.
    fn through(&self, layers: usize, samples: ArrayView2<f32>, ending: &mut Convergence) -> Result<Maps> {
        let mut maps = Maps::of(samples, self.layers[0].plan.input);
        for (index, layer) in self.layers[..layers].iter().enumerate() {
            maps = layer
                .respond(maps, ending)
                .and_then(|codes| layer.finish(codes))
                .map_err(self.blame(index))?;
        }
        Ok(maps)
    }

    /// Whether all layers learn from every batch, for as long as there are any.
    pub fn is_endless(&self) -> bool {
        (self.together || self.layers.len() == 1) && !self.layers[0].plan.params.stores()
    }

    /// Where a layer stands after so many samples.
    fn turn(&self, index: usize, age: u64) -> Turn {
        let steps = age / self.batch as u64;
        let count = self.layers.len() as u128;
        if self.is_endless() {
            return Turn { done: steps, length: u64::MAX };
        }
        let start = |index: usize| (u128::from(self.goal / self.batch as u64) * index as u128 / count) as u64;
        let length = start(index + 1) - start(index);
        Turn { done: steps.saturating_sub(start(index)).min(length), length }
    }

    /// Learns from the waiting batch, which follows `seen` samples.
    fn step(&mut self, seen: u64) -> Result<()> {
        let count = self.layers.len();
        let is_open = |turn: Turn| turn.done < turn.length;
        let first =
            (0..count).find(|&index| is_open(self.turn(index, seen))).expect("the goal is not passed");
        let end = if self.is_endless() { count } else { first + 1 };
        let batch =
            ArrayView2::from_shape((self.batch, self.inputs()), &self.waiting).expect("a whole batch");
        let mut maps = Some(self.through(first, batch, &mut Convergence::default())?);
        for index in first..end {
            let turn = self.turn(index, seen);
            let input = maps.take().expect("the layer before has handed on");
            let output = self.layers[index].learn(input, turn, index + 1 < end);
            maps = output.map_err(|error| self.blame(index)(error.at_sample(seen)))?;
        }
        Ok(())
    }
}

impl Model for Stack {
    fn inputs(&self) -> usize {
        volume(self.layers[0].plan.input)
    }

    fn units(&self) -> usize {
        volume(self.layers[self.layers.len() - 1].plan.output())
    }

    fn fields(&self) -> Array2<f32> {
        self.projected_fields()
    }

    fn kernels(&self) -> Option<(Array2<f32>, [usize; 3])> {
        let first = &self.layers[0];
        let side = self.inputs().isqrt();
        let is_flat_square = first.plan.input == [side * side, 1, 1];
        Some((first.kernels(), if is_flat_square { [1, side, side] } else { first.plan.patch() }))
    }

    fn encode(&self, samples: ArrayView2<f32>) -> Result<Encoded> {
        self.encode_with_progress(samples, &|_| true)
    }

    fn encode_with_progress(&self, samples: ArrayView2<f32>, progress: &Progress) -> Result<Encoded> {
        self.encode_layer(self.layers.len(), samples, progress)
    }

    fn layer_shapes(&self) -> Vec<[usize; 3]> {
        self.shapes()
    }

    fn layer_convergence(&self) -> Vec<Convergence> {
        self.layers.iter().map(|layer| layer.ending).collect()
    }

    fn encode_layer(&self, layer: usize, samples: ArrayView2<f32>, progress: &Progress) -> Result<Encoded> {
        let units = volume(self.layer(layer)?.plan.output());
        check_samples(samples, self.inputs())?;
        check_memory(samples.nrows(), units)?;
        let mut codes = Array2::zeros((samples.nrows(), units));
        let done = AtomicUsize::new(0);
        let step = self.at_once();
        let tasks: Vec<_> = (samples.axis_chunks_iter(Axis(0), step).into_par_iter())
            .zip(codes.axis_chunks_iter_mut(Axis(0), step))
            .map(|(some, codes)| {
                report(progress, done.fetch_add(some.nrows(), Relaxed), samples.nrows())?;
                let mut ending = Convergence::default();
                self.through(layer, some, &mut ending)?.flatten_into(codes);
                Ok(ending)
            })
            .collect();
        Ok(Encoded::new(codes, tasks.into_iter().sum::<Result<_>>()?))
    }

    fn can_encode(&self) -> bool {
        self.layers.iter().all(Layer::has_model)
    }

    fn state(&self) -> State {
        let mut state = State::new(self.inputs(), self.age)
            .with("shape", &self.layers[0].plan.input.map(|length| length as f32))
            .with_number("seed", self.seed.get())
            .with_number("goal", self.goal);
        if !self.waiting.is_empty() {
            state = state.with_rows("waiting", &self.waiting, self.inputs());
        }
        (0..)
            .zip(&self.layers)
            .fold(state, |state, (index, layer)| state.with_part(&format!("{index}."), layer.save()))
    }
}

impl Online for Stack {
    fn learn(&mut self, samples: ArrayView2<f32>) -> Result<Convergence> {
        check_samples(samples, self.inputs())?;
        if !self.is_endless() && self.age.saturating_add(samples.nrows() as u64) > self.goal {
            return Err(Error::Degenerate(
                "this stack learns layer by layer, so it must know all its samples beforehand: fit it anew, or set `together`",
            ));
        }
        // On a thread of the pool, from which each parallel loop starts at once.
        rayon::scope(|_| {
            let before: Convergence = self.layer_convergence().into_iter().sum();
            for sample in samples.rows() {
                self.waiting.extend(sample);
                self.age += 1;
                if self.age.is_multiple_of(self.batch as u64) {
                    let outcome = self.step(self.age - self.batch as u64);
                    self.waiting.clear();
                    outcome?;
                }
            }
            let Convergence { runs, unconverged } = self.layer_convergence().into_iter().sum();
            Ok(Convergence { runs: runs - before.runs, unconverged: unconverged - before.unconverged })
        })
    }

    fn set_state(&mut self, state: &State) -> Result<()> {
        self.goal = state.number("goal")?;
        self.age = state.samples_seen();
        self.waiting = match (self.age % self.batch as u64) as usize {
            0 => Vec::new(),
            rows => state.array("waiting", &[rows, state.inputs()])?.iter().copied().collect(),
        };
        for index in 0..self.layers.len() {
            let turn = self.turn(index, self.age);
            self.layers[index].load(state, &format!("{index}."), turn).map_err(self.blame(index))?;
        }
        Ok(())
    }

    fn samples_seen(&self) -> u64 {
        self.age
    }

    fn order(&self) -> Order {
        Order::Epochs
    }

    fn set_total_samples(&mut self, goal: u64) -> Result<()> {
        if self.is_endless() || goal == self.goal {
            return Ok(());
        }
        let least = (self.layers.len() as u64).saturating_mul(self.batch as u64);
        if goal < least {
            return Err(Error::Other(format!(
                "each layer needs a batch of its own, so the stack needs {least} samples and not {goal}: give more, or lower `batch`"
            )));
        }
        // The first turn is the same under any goal, for as long as it lasts. All that follows starts again.
        let done = self.turn(0, self.age).done;
        self.goal = goal;
        let is_kept = !self.layers[0].plan.params.stores() && done <= self.turn(0, 0).length;
        for index in usize::from(is_kept)..self.layers.len() {
            self.layers[index] =
                Layer::new(self.layers[index].plan.clone(), self.seed.child("layers", index as u64))?;
        }
        self.age = if is_kept { done * self.batch as u64 } else { 0 };
        self.waiting = Vec::new();
        Ok(())
    }
}
