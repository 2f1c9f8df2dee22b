//! Networks described one sample at a time, and the loops that make models of them.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use antihebb_rows::progress::{Progress, report};
use ndarray::parallel::prelude::*;
use ndarray::{Array2, ArrayView1, ArrayView2, ArrayViewMut2, Axis};

use super::trace::select;
use crate::checks::{all_finite, check_non_negative, check_samples, check_training};
use crate::integrate::Outcome;
use crate::{
    Annotations, Convergence, Cursor, Encoded, Error, Fitted, Learner, Model, OUTPUT, Online, OnlineLearner,
    Order, Result, Seed, State, Trace, Trainer, Training,
};

/// Rows that a thread encodes with one scratch space.
const ROWS_PER_TASK: usize = 64;

/// Dynamics plus rules, for one sample. Every network is a [`Model`] and learns [`Online`].
pub trait Network: Send + Sync {
    /// Working memory, made once for many samples. `()` if none is needed.
    type Scratch;

    /// The parameters to lower if the network diverges, for the error message.
    const STABILITY: &'static str = "the learning rate";

    /// Whether negative input is refused.
    const NON_NEGATIVE: bool = false;

    /// The forward weights: `units x inputs`.
    fn forward(&self) -> ArrayView2<'_, f32>;

    /// The number of calls of [`adapt`](Self::adapt) so far.
    fn age(&self) -> u64;

    /// New working memory.
    fn scratch(&self) -> Self::Scratch;

    /// Computes the response to `input`, and writes it into `rates`. It must not depend on the earlier contents of
    /// `rates` or `scratch`.
    fn respond(&self, input: &[f32], rates: &mut [f32], scratch: &mut Self::Scratch) -> Result<Outcome>;

    /// Changes the weights, given what [`respond`](Self::respond) left in `rates` and `scratch`.
    fn adapt(&mut self, input: &[f32], rates: &[f32], scratch: &mut Self::Scratch) -> Result<()>;

    /// Everything that `adapt` changes.
    fn save(&self) -> State;

    /// Restores what [`save`](Self::save) returned.
    fn load(&mut self, state: &State) -> Result<()>;

    /// Returns the network's [`fields`](Model::fields). By default they are the forward weights.
    fn effective_fields(&self) -> Array2<f32> {
        self.forward().to_owned()
    }

    /// Returns the [`order`](Online::order) in which the network is shown its samples.
    fn sample_order(&self) -> Order {
        Order::Random
    }

    /// Follows the network's variables through each step of its response to `input`. Only a network that settles
    /// overrides it, and gives at least its [`OUTPUT`].
    fn settling(&self, _input: &[f32]) -> Result<Vec<Trace>> {
        Ok(Vec::new())
    }

    /// Calls [`respond`](Self::respond) for each of some checked rows, which are numbered from `first_row`. Only a
    /// network that works on many samples at once overrides it.
    fn respond_to_rows(
        &self,
        samples: ArrayView2<f32>,
        codes: ArrayViewMut2<f32>,
        first_row: usize,
    ) -> Result<Convergence> {
        respond_to_each(self, samples, codes, first_row)
    }

    /// Responds and adapts to each of some checked rows. Only a network that works on many samples at once overrides
    /// it.
    fn learn_from_rows(&mut self, samples: ArrayView2<f32>) -> Result<Convergence> {
        let mut trial = SampleBuffers::new(self);
        for sample in samples.rows() {
            trial.present(self, sample, self.age())?;
            self.adapt(&trial.input, &trial.rates, &mut trial.scratch)?;
        }
        // No response has tried the weights of the last step yet.
        if !self.save().is_finite() {
            return Err(Error::Diverged { sample: self.age(), parameter: Self::STABILITY });
        }
        Ok(trial.convergence)
    }
}

/// The parameters of a [`Network`]. They are a [`Learner`].
pub trait NetworkParams: Sync {
    /// The network that they describe.
    type Network: Network;

    /// An untrained network whose random start comes from `seed`.
    fn build(&self, inputs: usize, seed: Seed) -> Result<Self::Network>;
}

impl<N: Network> Model for N {
    fn inputs(&self) -> usize {
        self.forward().ncols()
    }

    fn units(&self) -> usize {
        self.forward().nrows()
    }

    fn fields(&self) -> Array2<f32> {
        self.effective_fields()
    }

    fn encode(&self, samples: ArrayView2<f32>) -> Result<Encoded> {
        self.encode_with_progress(samples, &|_| true)
    }

    fn encode_with_progress(&self, samples: ArrayView2<f32>, progress: &Progress) -> Result<Encoded> {
        check_input(self, samples)?;
        encode_in_parallel(samples, self.units(), progress, &|samples, codes, first_row| {
            self.respond_to_rows(samples, codes, first_row)
        })
    }

    fn traceable(&self) -> Vec<String> {
        match self.settling(&vec![0.0; self.inputs()]) {
            Ok(traces) if !traces.is_empty() => traces.into_iter().map(|trace| trace.name).collect(),
            _ => vec![OUTPUT.into()],
        }
    }

    fn trace(
        &self,
        sample: ArrayView1<f32>,
        names: &[String],
        _: &Annotations,
        _: &mut Cursor,
    ) -> Result<Vec<Trace>> {
        // Encoding checks the sample, and finds a response that diverges.
        let code = self.encode(sample.insert_axis(Axis(0)))?.codes;
        let mut all = self.settling(&sample.to_vec())?;
        if all.is_empty() {
            all.push(Trace::of_units(OUTPUT, code));
        }
        select(&all, names)
    }

    fn state(&self) -> State {
        self.save()
    }
}

/// Fills the codes of some samples, given the number of the first.
pub(crate) type RespondToRows<'a> =
    dyn Fn(ArrayView2<f32>, ArrayViewMut2<f32>, usize) -> Result<Convergence> + Sync + 'a;

/// Spreads the `samples` over the threads. It is not generic, so that it is compiled once for all networks.
pub(crate) fn encode_in_parallel(
    samples: ArrayView2<f32>,
    units: usize,
    progress: &Progress,
    respond: &RespondToRows,
) -> Result<Encoded> {
    let rows = samples.nrows();
    let done = AtomicUsize::new(0);
    let mut codes = Array2::zeros((rows, units));
    let tasks: Vec<_> = (samples.axis_chunks_iter(Axis(0), ROWS_PER_TASK).into_par_iter())
        .zip(codes.axis_chunks_iter_mut(Axis(0), ROWS_PER_TASK))
        .enumerate()
        .map(|(task, (samples, codes))| {
            report(progress, done.fetch_add(samples.nrows(), Relaxed), rows)?;
            respond(samples, codes, task * ROWS_PER_TASK)
        })
        .collect();
    Ok(Encoded { codes, convergence: tasks.into_iter().sum::<Result<_>>()? })
}

impl<N: Network> Online for N {
    fn learn(&mut self, samples: ArrayView2<f32>) -> Result<Convergence> {
        check_input(self, samples)?;
        self.learn_from_rows(samples)
    }

    fn set_state(&mut self, state: &State) -> Result<()> {
        self.load(state)
    }

    fn order(&self) -> Order {
        self.sample_order()
    }

    fn samples_seen(&self) -> u64 {
        self.age()
    }
}

impl<P: NetworkParams> Learner for P {
    type Model = P::Network;

    fn fit(&self, samples: ArrayView2<f32>, training: &Training) -> Result<Fitted<P::Network>> {
        self.fit_with_progress(samples, training, &|_| true)
    }

    fn fit_with_progress(
        &self,
        samples: ArrayView2<f32>,
        training: &Training,
        progress: &Progress,
    ) -> Result<Fitted<P::Network>> {
        check_training(samples)?;
        let mut model = self.build(samples.ncols(), training.seed)?;
        let convergence = Trainer::new().with_progress(progress).draw(&mut model, samples, training)?;
        Ok(Fitted { model, convergence })
    }

    fn restore(&self, state: &State) -> Result<P::Network> {
        let mut network = self.build(state.inputs(), Seed::default())?;
        network.load(state)?;
        Ok(network)
    }
}

impl<P: NetworkParams> OnlineLearner for P {
    fn untrained(&self, inputs: usize, training: &Training) -> Result<P::Network> {
        self.build(inputs, training.seed)
    }
}

/// Writes the `codes` of some checked `samples` one by one. They are numbered from `first_row`.
pub(crate) fn respond_to_each<N: Network + ?Sized>(
    network: &N,
    samples: ArrayView2<f32>,
    mut codes: ArrayViewMut2<f32>,
    first_row: usize,
) -> Result<Convergence> {
    let mut trial = SampleBuffers::new(network);
    for (row, (sample, mut code)) in samples.rows().into_iter().zip(codes.rows_mut()).enumerate() {
        trial.present(network, sample, (first_row + row) as u64)?;
        code.assign(&ArrayView1::from(&trial.rates));
    }
    Ok(trial.convergence)
}

fn check_input<N: Network>(network: &N, samples: ArrayView2<f32>) -> Result<()> {
    check_samples(samples, network.inputs())?;
    if N::NON_NEGATIVE { check_non_negative(samples) } else { Ok(()) }
}

/// The buffers for presenting samples one after another.
struct SampleBuffers<N: Network + ?Sized> {
    input: Vec<f32>,
    rates: Vec<f32>,
    scratch: N::Scratch,
    convergence: Convergence,
}

impl<N: Network + ?Sized> SampleBuffers<N> {
    fn new(network: &N) -> Self {
        Self {
            input: vec![0.0; network.forward().ncols()],
            rates: vec![0.0; network.forward().nrows()],
            scratch: network.scratch(),
            convergence: Convergence::default(),
        }
    }

    fn present(&mut self, network: &N, sample: ArrayView1<f32>, number: u64) -> Result<()> {
        ndarray::aview_mut1(&mut self.input).assign(&sample);
        let outcome = network
            .respond(&self.input, &mut self.rates, &mut self.scratch)
            .map_err(|error| error.at_sample(number))?;
        if outcome == Outcome::Diverged || !all_finite(&self.rates) {
            return Err(Error::Diverged { sample: number, parameter: N::STABILITY });
        }
        self.convergence += Convergence::of_one(!matches!(outcome, Outcome::Unsettled | Outcome::Swinging));
        Ok(())
    }
}
