//! What every model offers, whether it learns online or from a batch.

pub(crate) mod annotations;
pub(crate) mod any;
pub(crate) mod definition;
pub(crate) mod facts;
pub(crate) mod file;
pub(crate) mod fixed;
pub(crate) mod lesion;
pub(crate) mod mini_batch;
pub(crate) mod needs;
pub(crate) mod network;
pub(crate) mod preparation;
pub(crate) mod state;
pub(crate) mod trace;

use std::iter::Sum;
use std::ops::AddAssign;

use antihebb_linalg::vectorised;
use antihebb_rows::progress::Progress;
use ndarray::{Array2, ArrayView1, ArrayView2, Axis};
use serde::{Deserialize, Serialize};

use crate::checks::all_finite;
use crate::{Annotations, Cursor, Error, OUTPUT, Order, Result, State, Trace, Training};

/// Turns samples into codes.
pub trait Model: Send + Sync {
    /// The number of columns of a sample.
    fn inputs(&self) -> usize;

    /// The number of columns of a code.
    fn units(&self) -> usize;

    /// What each unit looks for or stands for in the input: `units x inputs`.
    fn fields(&self) -> Array2<f32>;

    /// What to draw in place of the [`fields`](Self::fields), if its units share their weights: a row for each kernel
    /// of its first layer, and their channels, rows and columns.
    fn kernels(&self) -> Option<(Array2<f32>, [usize; 3])> {
        None
    }

    /// The codes of `samples x inputs`, with learning frozen.
    ///
    /// Work is spread over rayon's current pool; the result does not depend on its size.
    fn encode(&self, samples: ArrayView2<f32>) -> Result<Encoded>;

    /// Encodes as [`encode`](Self::encode) does, and reports to a progress function that can cancel the work. The
    /// default implementation does not report.
    fn encode_with_progress(&self, samples: ArrayView2<f32>, _progress: &Progress) -> Result<Encoded> {
        self.encode(samples)
    }

    /// Encodes `samples` that follow those which the `cursor` has passed, and moves it on.
    ///
    /// Only a model with noise, or with state that carries from row to row, overrides it. Its state starts afresh
    /// wherever the `annotations` start a sequence.
    fn encode_next(
        &self,
        samples: ArrayView2<f32>,
        _annotations: &Annotations,
        _cursor: &mut Cursor,
        progress: &Progress,
    ) -> Result<Encoded> {
        self.encode_with_progress(samples, progress)
    }

    /// The names of the variables that [`trace`](Self::trace) can follow. [`OUTPUT`] is always one.
    fn traceable(&self) -> Vec<String> {
        vec![OUTPUT.into()]
    }

    /// Follows the variables with these `names` through each step of the response to one `sample`, with learning
    /// frozen. The `annotations` and the `cursor` are those of [`encode_next`](Self::encode_next), for that one row.
    fn trace(
        &self,
        sample: ArrayView1<f32>,
        names: &[String],
        _annotations: &Annotations,
        _cursor: &mut Cursor,
    ) -> Result<Vec<Trace>> {
        let code = self.encode(sample.insert_axis(Axis(0)))?.codes;
        trace::select(&[Trace::of_units(OUTPUT, code)], names)
    }

    /// The units of the layer whose outputs are the columns of a code. By default they are all of them.
    fn code_units(&self) -> Vec<usize> {
        (0..self.units()).collect()
    }

    /// The groups of the layer's units that have a name, such as its inhibitory ones.
    fn populations(&self) -> Vec<(String, Vec<usize>)> {
        Vec::new()
    }

    /// Returns the channels, rows and columns of a sample, and then of each layer's output. It is empty unless the
    /// model has several layers.
    fn layer_shapes(&self) -> Vec<[usize; 3]> {
        Vec::new()
    }

    /// Returns how the iterations of each layer's learning ended. It is empty unless the model has several layers.
    fn layer_convergence(&self) -> Vec<Convergence> {
        Vec::new()
    }

    /// The output of the `layer` with this number, from 1.
    fn encode_layer(&self, layer: usize, samples: ArrayView2<f32>, progress: &Progress) -> Result<Encoded> {
        if layer != 1 {
            return Err(Error::Other(format!(
                "this model is no stack, and has no layer {layer}: leave that out"
            )));
        }
        self.encode_with_progress(samples, progress)
    }

    /// Whether it can give codes yet. A layer that is fitted at the end of its training cannot before.
    fn can_encode(&self) -> bool {
        true
    }

    /// Everything learned so far, for [`Learner::restore`].
    fn state(&self) -> State;
}

/// A model that learns from a stream of samples.
pub trait Online: Model {
    /// Learns from each row of `samples x inputs`, in order.
    ///
    /// Invalid input leaves the model as it was. After [`Diverged`](crate::Error::Diverged) the model is corrupt, and
    /// must be restored from an earlier state.
    fn learn(&mut self, samples: ArrayView2<f32>) -> Result<Convergence>;

    /// Learns as [`learn`](Self::learn) does, from rows that have labels or form several sequences. Only a model that
    /// reads either overrides it.
    fn learn_annotated(
        &mut self,
        samples: ArrayView2<f32>,
        _annotations: &Annotations,
    ) -> Result<Convergence> {
        self.learn(samples)
    }

    /// Where its learning stands. With this, [`trace`](Model::trace) gives the response that learning would give next.
    fn cursor(&self) -> Cursor {
        Cursor::default()
    }

    /// Asks the model to keep the arrays with these `names` as they are, and no others. Returns whether it can. If it
    /// cannot, its trainer puts them back after each update, through [`set_state`](Self::set_state).
    fn freeze(&mut self, _names: &[String]) -> bool {
        false
    }

    /// Replaces everything that it has learned by `state`.
    fn set_state(&mut self, _state: &State) -> Result<()> {
        Err(Error::Degenerate("this model cannot take other weights while it learns, so none can be frozen"))
    }

    /// The number of samples learned from so far.
    fn samples_seen(&self) -> u64;

    /// How [`train`](crate::train) picks its samples.
    fn order(&self) -> Order {
        Order::Random
    }

    /// Announces how many samples the model will have seen when training ends. A model that has planned for another
    /// total may go back to fewer [`samples_seen`](Self::samples_seen).
    fn set_total_samples(&mut self, _goal: u64) -> Result<()> {
        Ok(())
    }
}

/// Parameters from which a model can be made.
pub trait Learner: Sync {
    /// The model that they make.
    type Model: Model;

    /// Makes a new model and trains it on `samples x inputs`.
    fn fit(&self, samples: ArrayView2<f32>, training: &Training) -> Result<Fitted<Self::Model>>;

    /// Fits as [`fit`](Self::fit) does, and reports to a progress function that can cancel the work. The default
    /// implementation does not report.
    fn fit_with_progress(
        &self,
        samples: ArrayView2<f32>,
        training: &Training,
        _progress: &Progress,
    ) -> Result<Fitted<Self::Model>> {
        self.fit(samples, training)
    }

    /// Fits as [`fit_with_progress`](Self::fit_with_progress) does, to rows that have labels or form several sequences.
    /// Only a model that reads either overrides it.
    fn fit_annotated(
        &self,
        samples: ArrayView2<f32>,
        _annotations: &Annotations,
        training: &Training,
        progress: &Progress,
    ) -> Result<Fitted<Self::Model>> {
        self.fit_with_progress(samples, training, progress)
    }

    /// Makes the model whose [`Model::state`] was `state`.
    fn restore(&self, state: &State) -> Result<Self::Model>;

    /// What the model needs of its input, if that is declared. Fitting does not prepare the input itself.
    fn declared_needs(&self) -> Option<crate::InputNeeds> {
        None
    }

    /// About how many bytes it takes to fit `samples x inputs` and to encode `encoded` samples, if that is known.
    fn memory(&self, _samples: usize, _inputs: usize, _encoded: usize) -> Option<f64> {
        None
    }

    /// Estimates the memory of a model that has parts: the name of each, and the bytes that it takes with those before
    /// it. `shape` is that of [`Training`].
    fn memory_by_part(&self, _inputs: usize, _shape: Option<[usize; 3]>) -> Vec<(String, f64)> {
        Vec::new()
    }
}

/// Parameters of a model that learns from a stream of samples. Every [`NetworkParams`](crate::NetworkParams) is one.
pub trait OnlineLearner: Learner<Model: Online> {
    /// A model that has seen no sample, whose random weights come from the seed of `training`.
    fn untrained(&self, inputs: usize, training: &Training) -> Result<Self::Model>;
}

/// How many iterations were run, and how many of them stopped at their limit instead of their goal.
///
/// A network runs one for each sample; a batch method runs one for the whole fit. Dynamics that run
/// for a fixed time have no goal to miss.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Convergence {
    /// Iterations run.
    pub runs: u64,
    /// The number of iterations that hit their limit.
    pub unconverged: u64,
}

impl Convergence {
    /// The record of a single iteration.
    pub fn of_one(converged: bool) -> Self {
        Self { runs: 1, unconverged: u64::from(!converged) }
    }
}

impl AddAssign for Convergence {
    fn add_assign(&mut self, other: Self) {
        self.runs += other.runs;
        self.unconverged += other.unconverged;
    }
}

impl Sum for Convergence {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let mut total = Self::default();
        parts.for_each(|part| total += part);
        total
    }
}

/// Codes, and whether the dynamics that made them converged.
#[derive(Clone, Debug, PartialEq)]
pub struct Encoded {
    /// `samples x units`.
    pub codes: Array2<f32>,
    /// How the iterations ended.
    pub convergence: Convergence,
}

impl Encoded {
    /// Combines `codes` with the record of how their iterations ended.
    pub fn new(codes: Array2<f32>, convergence: Convergence) -> Self {
        Self { codes, convergence }
    }

    /// Wraps the `codes` of a response that takes no iteration.
    pub(crate) fn direct(codes: Array2<f32>) -> Self {
        Self::new(codes, Convergence::default())
    }

    /// Itself, if it is finite.
    pub(crate) fn checked(self) -> Result<Self> {
        if self.codes.as_slice_memory_order().is_some_and(|codes| {
            vectorised(
                #[inline(always)]
                || all_finite(codes),
            )
        }) {
            return Ok(self);
        }
        match self.codes.rows().into_iter().position(|code| code.iter().any(|value| !value.is_finite())) {
            Some(row) => Err(Error::Diverged { sample: row as u64, parameter: "the size of that sample" }),
            None => Ok(self),
        }
    }
}

/// A trained model, and whether its training converged.
#[derive(Clone, Debug)]
pub struct Fitted<M> {
    /// The model.
    pub model: M,
    /// How the iterations ended.
    pub convergence: Convergence,
}

impl<M> Fitted<M> {
    /// Combines a trained `model` with the record of how its iterations ended.
    pub fn new(model: M, convergence: Convergence) -> Self {
        Self { model, convergence }
    }
}

impl<M: Model> Fitted<M> {
    /// The result of a batch method, if it is finite.
    pub(crate) fn checked(model: M, convergence: Convergence) -> Result<Self> {
        if model.state().is_finite() {
            Ok(Self { model, convergence })
        } else {
            Err(Error::Degenerate("the fit overflowed: scale the input toward 1"))
        }
    }
}
