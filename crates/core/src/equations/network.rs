//! The network that a file of equations describes: how it learns from rows, encodes them, and is saved.

use antihebb_rows::progress::{Progress, report};
use ndarray::{Array2, ArrayView1, ArrayView2, ArrayViewMut2, Axis};

use super::batch::Batch;
use super::circuit::{Circuit, Scratch};
use super::learned::Learned;
use super::noise::sample_key;
use super::start::Starts;
use super::system::{Moment, Route, Sample};
use super::trace::Traceable;
use super::tuned::KnownSums;
use crate::checks::check_samples;
use crate::integrate::Workspace;
use crate::model::network::encode_in_parallel;
use crate::{
    Annotations, Convergence, Cursor, Encoded, Error, Model, Online, Order, Result, Seed, State, Trace,
};

/// The array that holds the seed of a network that draws noise, or that returns its state to a start.
const SEED: &str = "noise.seed";

/// The rows of a sequence that are encoded between two reports of progress.
const ROWS_PER_REPORT: usize = 256;

/// The network that [`EquationsParams`](crate::models::EquationsParams) describe. Its fields are the first weights
/// through which the input drives its units.
#[derive(Clone, Debug)]
pub struct Equations {
    circuit: Circuit,
    seed: Seed,
    learned: Learned,
    age: u64,
    /// The places of the units that are the code, if not all are.
    code: Option<Vec<usize>>,
    /// The working memory of learning. In a sequence it holds the state of the layer.
    scratch: Scratch,
    batch: Batch,
}

/// A pass over samples with learning frozen.
struct Pass<'a> {
    network: &'a Equations,
    scratch: Scratch,
    /// The network's variables, with the pass's own state.
    variables: Vec<Vec<f32>>,
    /// The number of the next sample.
    number: u64,
}

impl Equations {
    /// Creates a network that has seen no sample.
    pub(crate) fn new(circuit: Circuit, seed: Seed) -> Result<Self> {
        Self::with(circuit, seed, None)
    }

    /// Creates the network whose [`state`](Model::state) this was.
    pub(crate) fn restore(circuit: Circuit, state: &State) -> Result<Self> {
        let seed = if keeps_seed(&circuit) { state.number(SEED)? } else { 0 };
        let mut network = Self::with(circuit, Seed::new(seed), Some(state))?;
        network.age = state.samples_seen();
        network.batch = Batch::load(state, network.circuit.batch)?;
        let Circuit { system, constants, .. } = &network.circuit;
        if system.is_sequence {
            for (variable, values) in
                system.states.iter().zip(network.scratch.settling.state.chunks_mut(constants.units()))
            {
                state.read_vector(&variable.name, values)?;
            }
        }
        Ok(network)
    }

    fn with(circuit: Circuit, seed: Seed, stored: Option<&State>) -> Result<Self> {
        let starts = Starts { system: &circuit.system, constants: &circuit.constants, seed };
        let learned = Learned::new(starts, stored)?;
        let code = starts.code(&learned.variables)?;
        let scratch = circuit.learning_scratch(&learned.weights)?;
        Ok(Self { circuit, seed, learned, age: 0, code, scratch, batch: Batch::default() })
    }

    /// The sample with this `number`, as the equations read it.
    #[inline(always)]
    fn sample<'a>(&self, values: &'a [f32], number: u64, label: Option<f32>) -> Sample<'a> {
        Sample {
            values,
            label: label.unwrap_or(0.0),
            age: self.age,
            noise: sample_key(self.seed.get(), number),
        }
    }

    fn learn_from_rows(&mut self, values: &[f32], annotations: &Annotations) -> Result<Convergence> {
        let mut convergence = Convergence::default();
        for (row, values) in values.chunks_exact(self.inputs()).enumerate() {
            let sample = self.sample(values, self.age, annotations.label(row));
            let starts = annotations.starts_at(row);
            let Self { circuit, learned, scratch, batch, age, seed, .. } = self;
            *age += 1;
            if circuit.batch == 1 {
                if starts {
                    circuit.restart(learned, scratch);
                }
                convergence +=
                    circuit.learn(learned, sample, scratch).map_err(|error| error.at_sample(sample.age))?;
            } else if batch.push(sample, starts) == circuit.batch {
                convergence += batch.learn(circuit, learned, scratch, (*age, *seed))?;
            }
        }
        Ok(convergence)
    }
}

/// Whether a network needs its seed after its start.
fn keeps_seed(circuit: &Circuit) -> bool {
    circuit.system.has_noise || circuit.system.is_sequence
}

impl<'a> Pass<'a> {
    /// Continues from a `cursor`. At the start, all state is fresh.
    fn new(network: &'a Equations, cursor: &Cursor) -> Result<Self> {
        let scratch = network.circuit.scratch()?;
        let mut pass =
            Self { network, scratch, variables: network.learned.variables.clone(), number: cursor.sample };
        pass.restart();
        if cursor.state.is_empty() {
            return Ok(pass);
        }
        let lengths = |state: &[Vec<f32>]| Vec::from_iter(state.iter().map(Vec::len));
        if lengths(&cursor.state) != lengths(&pass.cursor().state) {
            return Err(Error::Degenerate("the cursor is that of another model"));
        }
        let (layer, variables) = cursor.state.split_first().expect("it is not empty");
        pass.scratch.settling.state.clone_from(layer);
        for at in (0..variables.len()).filter(|&at| network.circuit.system.variables[at].is_state) {
            pass.variables[at].clone_from(&variables[at]);
        }
        Ok(pass)
    }

    fn cursor(&self) -> Cursor {
        cursor(self.number, &self.scratch, &self.variables)
    }

    fn restart(&mut self) {
        self.network.learned.restart_copy(&self.network.circuit.system, &mut self.variables);
        self.scratch.settling.state.fill(0.0);
    }

    /// Responds to one row, has `look` at the response, and carries the state on.
    #[inline]
    fn step<T>(
        &mut self,
        values: &[f32],
        (annotations, row): (&Annotations, usize),
        look: impl FnOnce(Moment, &Scratch) -> Result<T>,
    ) -> Result<(T, Convergence)> {
        let Equations { circuit, learned, .. } = self.network;
        if circuit.system.is_sequence && annotations.starts_at(row) {
            self.restart();
        }
        let sample = self.network.sample(values, self.number, annotations.label(row));
        let number = self.number;
        let numbered = |error: Error| error.at_sample(number);
        let moment = Moment { weights: &learned.weights, variables: &self.variables, sample };
        let convergence =
            circuit.respond(&moment, KnownSums::default(), &mut self.scratch).map_err(numbered)?;
        let seen = look(moment, &self.scratch).map_err(numbered)?;
        if !circuit.system.carried.is_empty() {
            circuit
                .carry(&learned.weights, &mut self.variables, sample, &mut self.scratch)
                .map_err(numbered)?;
        }
        self.number += 1;
        Ok((seen, convergence))
    }

    /// Fills the `codes` of `samples`, which have these `annotations`.
    fn encode(
        &mut self,
        samples: ArrayView2<f32>,
        annotations: &Annotations,
        mut codes: ArrayViewMut2<f32>,
    ) -> Result<Convergence> {
        let network = self.network;
        let samples = samples.as_standard_layout();
        let rows = samples.as_slice().expect("standard layout").chunks_exact(network.inputs());
        let mut convergence = Convergence::default();
        for (row, (values, code)) in rows.zip(codes.rows_mut()).enumerate() {
            let code = code.into_slice().expect("standard layout");
            let write = |_: Moment, scratch: &Scratch| {
                match &network.code {
                    Some(units) => {
                        code.iter_mut().zip(units).for_each(|(out, &unit)| *out = scratch.output[unit])
                    }
                    None => code.copy_from_slice(&scratch.output),
                }
                Ok(())
            };
            convergence += self.step(values, (annotations, row), write)?.1;
        }
        Ok(convergence)
    }
}

fn cursor(sample: u64, scratch: &Scratch, variables: &[Vec<f32>]) -> Cursor {
    Cursor { sample, state: [std::slice::from_ref(&scratch.settling.state), variables].concat() }
}

impl Model for Equations {
    fn inputs(&self) -> usize {
        self.circuit.constants.inputs
    }

    fn units(&self) -> usize {
        self.code.as_ref().map_or(self.circuit.constants.units(), Vec::len)
    }

    fn fields(&self) -> Array2<f32> {
        let system = &self.circuit.system;
        let forward =
            (0..system.projections.len()).filter(|&at| system.projections[at].route == Route::Forward);
        // An eligibility trace may stand first.
        let is_trace = |&at: &usize| !system.transmits(at) && system.readers(at).next().is_some();
        let first = forward.min_by_key(is_trace).expect("the file was checked");
        self.learned.weights[first].view().select(Axis(0), &self.code_units())
    }

    fn encode(&self, samples: ArrayView2<f32>) -> Result<Encoded> {
        self.encode_with_progress(samples, &|_| true)
    }

    fn encode_with_progress(&self, samples: ArrayView2<f32>, progress: &Progress) -> Result<Encoded> {
        self.encode_next(samples, Annotations::NONE, &mut Cursor::default(), progress)
    }

    fn encode_next(
        &self,
        samples: ArrayView2<f32>,
        annotations: &Annotations,
        cursor: &mut Cursor,
        progress: &Progress,
    ) -> Result<Encoded> {
        let rows = samples.nrows();
        check_samples(samples, self.inputs())?;
        annotations.check(rows)?;
        if !self.circuit.system.carries_in_encoding() {
            let first = cursor.sample;
            cursor.sample += rows as u64;
            return encode_in_parallel(samples, self.units(), progress, &|samples, codes, first_row| {
                let start = Cursor { sample: first + first_row as u64, state: Vec::new() };
                Pass::new(self, &start)?.encode(samples, Annotations::NONE, codes)
            });
        }
        let mut pass = Pass::new(self, cursor)?;
        let mut encoded = Encoded::direct(Array2::zeros((rows, self.units())));
        for first in (0..rows).step_by(ROWS_PER_REPORT) {
            report(progress, first, rows)?;
            let some = first..rows.min(first + ROWS_PER_REPORT);
            let codes = encoded.codes.slice_axis_mut(Axis(0), some.clone().into());
            encoded.convergence += pass.encode(
                samples.slice_axis(Axis(0), some.clone().into()),
                &annotations.rows(some),
                codes,
            )?;
        }
        *cursor = pass.cursor();
        Ok(encoded)
    }

    fn traceable(&self) -> Vec<String> {
        Traceable::of(&self.circuit.system).names()
    }

    fn trace(
        &self,
        sample: ArrayView1<f32>,
        names: &[String],
        annotations: &Annotations,
        cursor: &mut Cursor,
    ) -> Result<Vec<Trace>> {
        check_samples(sample.insert_axis(Axis(0)), self.inputs())?;
        annotations.check(1)?;
        let chosen = Traceable::of(&self.circuit.system).select(names, annotations.label(0).is_some())?;
        let mut pass = Pass::new(self, cursor)?;
        pass.scratch.settling.workspace = Workspace::tracing();
        let follow =
            |moment: Moment, scratch: &Scratch| chosen.follow(&self.circuit, moment, &scratch.settling);
        let (traces, _) = pass.step(&sample.to_vec(), (annotations, 0), follow)?;
        *cursor = pass.cursor();
        Ok(traces)
    }

    fn code_units(&self) -> Vec<usize> {
        self.code.clone().unwrap_or_else(|| (0..self.units()).collect())
    }

    fn populations(&self) -> Vec<(String, Vec<usize>)> {
        let Circuit { system, constants, .. } = &self.circuit;
        let starts = Starts { system, constants, seed: self.seed };
        let members = |(name, term): &(String, _)| {
            Some((name.clone(), starts.members(term, &self.learned.variables).ok()?))
        };
        system.populations.iter().filter_map(members).collect()
    }

    fn state(&self) -> State {
        let Circuit { system, constants, .. } = &self.circuit;
        let mut state = self.batch.save(self.learned.save(system, State::new(self.inputs(), self.age)));
        if keeps_seed(&self.circuit) {
            state = state.with_number(SEED, self.seed.get());
        }
        if system.is_sequence {
            for (variable, values) in
                system.states.iter().zip(self.scratch.settling.state.chunks(constants.units()))
            {
                state = state.with(&variable.name, values);
            }
        }
        state
    }
}

impl Online for Equations {
    fn learn(&mut self, samples: ArrayView2<f32>) -> Result<Convergence> {
        self.learn_annotated(samples, Annotations::NONE)
    }

    fn learn_annotated(
        &mut self,
        samples: ArrayView2<f32>,
        annotations: &Annotations,
    ) -> Result<Convergence> {
        check_samples(samples, self.inputs())?;
        annotations.check(samples.nrows())?;
        if annotations.labels.len() < samples.nrows() && self.circuit.system.reads_labels() {
            return Err(Error::NoLabels);
        }
        let samples = samples.as_standard_layout();
        let values = samples.as_slice().expect("standard layout");
        if self.circuit.batch == 1 {
            return self.learn_from_rows(values, annotations);
        }
        // On a thread of the pool, from which each parallel loop starts at once.
        rayon::scope(|_| self.learn_from_rows(values, annotations))
    }

    fn cursor(&self) -> Cursor {
        cursor(self.age, &self.scratch, &self.learned.variables)
    }

    fn freeze(&mut self, names: &[String]) -> bool {
        self.learned.freeze(&self.circuit.system, names);
        true
    }

    fn set_state(&mut self, state: &State) -> Result<()> {
        *self = Self::restore(self.circuit.clone(), state)?;
        Ok(())
    }

    fn samples_seen(&self) -> u64 {
        self.age
    }

    fn order(&self) -> Order {
        if self.circuit.system.is_sequence { Order::Sequence } else { Order::Random }
    }
}
