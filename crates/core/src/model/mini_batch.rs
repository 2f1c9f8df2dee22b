//! Rules that change their weights once for a batch of samples.

use ndarray::{ArrayView2, ArrayViewMut2, aview_mut1};

use crate::checks::check_size;
use crate::integrate::Outcome;
use crate::{Convergence, Count, Encoded, Error, Network, Order, Result, State, Trace};

/// A response and a rule for several samples at once. In a [`MiniBatch`] it is a [`Network`].
///
/// Its methods may use rayon, if no result depends on the number of threads. Either returns
/// [`Diverged`](Error::Diverged), with any row of its input as the sample, if a value stops being finite.
pub trait BatchRule: Send + Sync {
    /// The parameters to lower if it diverges, for the error message.
    const STABILITY: &'static str = "`rate`";

    /// The forward weights: `units x inputs`.
    fn forward(&self) -> ArrayView2<'_, f32>;

    /// The code of each row of `inputs`, which must not depend on the other rows.
    fn respond(&self, inputs: ArrayView2<f32>) -> Result<Encoded>;

    /// Follows the rule's variables through each step of its response to `input`, as [`Network::settling`] does.
    fn settling(&self, _input: &[f32]) -> Result<Vec<Trace>> {
        Ok(Vec::new())
    }

    /// Learns from one whole `batch`, which follows `seen` earlier samples.
    fn update(&mut self, batch: ArrayView2<f32>, seen: u64) -> Result<Convergence>;

    /// Adds to `state` everything that [`update`](Self::update) changes.
    fn save(&self, state: State) -> State;

    /// Restores what [`save`](Self::save) added to `state`.
    fn load(&mut self, state: &State) -> Result<()>;
}

/// A [`BatchRule`] that takes any number of samples at a time.
///
/// Samples wait until they fill a batch, and are saved with the weights as `waiting`. So it makes no difference how
/// they are handed over, or where a run is interrupted.
#[derive(Clone, Debug)]
pub struct MiniBatch<R> {
    rule: R,
    size: usize,
    order: Order,
    waiting: Vec<f32>,
    age: u64,
}

impl<R: BatchRule> MiniBatch<R> {
    /// Wraps `rule` with batches of `size` samples, which [`train`](crate::train) draws in this `order`.
    pub fn new(rule: R, size: Count, order: Order) -> Self {
        Self { rule, size: size.get(), order, waiting: Vec::new(), age: 0 }
    }

    /// The weights and their rule.
    pub fn rule(&self) -> &R {
        &self.rule
    }
}

fn as_rows(values: &[f32], inputs: usize) -> ArrayView2<'_, f32> {
    ArrayView2::from_shape((values.len() / inputs, inputs), values).expect("it holds whole rows")
}

/// For an error in rows that are numbered from `first`.
fn renumbered<R: BatchRule>(error: Error, first: u64) -> Error {
    match error {
        Error::Diverged { sample, .. } => Error::Diverged { sample: first + sample, parameter: R::STABILITY },
        other => other,
    }
}

impl<R: BatchRule> Network for MiniBatch<R> {
    type Scratch = ();

    const STABILITY: &'static str = R::STABILITY;

    fn forward(&self) -> ArrayView2<'_, f32> {
        self.rule.forward()
    }

    fn age(&self) -> u64 {
        self.age
    }

    fn scratch(&self) {}

    fn respond(&self, input: &[f32], rates: &mut [f32], (): &mut ()) -> Result<Outcome> {
        check_size("inputs", self.forward().ncols(), input.len())?;
        check_size("units", self.forward().nrows(), rates.len())?;
        let codes = aview_mut1(rates).insert_axis(ndarray::Axis(0));
        let ending = self.respond_to_rows(as_rows(input, input.len()), codes, 0)?;
        Ok(if ending.unconverged == 0 { Outcome::Steady } else { Outcome::Unsettled })
    }

    fn adapt(&mut self, input: &[f32], _: &[f32], (): &mut ()) -> Result<()> {
        check_size("inputs", self.forward().ncols(), input.len())?;
        self.learn_from_rows(as_rows(input, input.len())).map(drop)
    }

    fn save(&self) -> State {
        let inputs = self.forward().ncols();
        let state = self.rule.save(State::new(inputs, self.age));
        if self.waiting.is_empty() { state } else { state.with_rows("waiting", &self.waiting, inputs) }
    }

    fn load(&mut self, state: &State) -> Result<()> {
        self.age = state.samples_seen();
        self.waiting = match (self.age % self.size as u64) as usize {
            0 => Vec::new(),
            rows => state.array("waiting", &[rows, self.forward().ncols()])?.iter().copied().collect(),
        };
        self.rule.load(state)
    }

    fn settling(&self, input: &[f32]) -> Result<Vec<Trace>> {
        self.rule.settling(input)
    }

    fn sample_order(&self) -> Order {
        self.order
    }

    fn respond_to_rows(
        &self,
        samples: ArrayView2<f32>,
        mut codes: ArrayViewMut2<f32>,
        first_row: usize,
    ) -> Result<Convergence> {
        let encoded = self.rule.respond(samples).and_then(Encoded::checked);
        let encoded = encoded.map_err(|error| renumbered::<R>(error, first_row as u64))?;
        check_size("rows of codes", codes.nrows(), encoded.codes.nrows())?;
        check_size("columns of codes", codes.ncols(), encoded.codes.ncols())?;
        codes.assign(&encoded.codes);
        Ok(encoded.convergence)
    }

    fn learn_from_rows(&mut self, samples: ArrayView2<f32>) -> Result<Convergence> {
        let (samples, inputs) = (samples.as_standard_layout(), samples.ncols());
        // On a thread of the pool, from which each parallel loop starts at once.
        rayon::scope(|_| {
            let mut convergence = Convergence::default();
            for sample in samples.as_slice().expect("standard layout").chunks_exact(inputs) {
                self.waiting.extend_from_slice(sample);
                self.age += 1;
                if self.waiting.len() / inputs == self.size {
                    let seen = self.age - self.size as u64;
                    let ending = self.rule.update(as_rows(&self.waiting, inputs), seen);
                    self.waiting.clear();
                    convergence += ending.map_err(|error| renumbered::<R>(error, seen))?;
                }
            }
            Ok(convergence)
        })
    }
}
