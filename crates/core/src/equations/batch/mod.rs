//! Rules whose updates are averaged over a batch of samples.
//!
//! Every sample of a batch meets the same weights. The mean of what the rules give for each becomes the next value, and
//! is then bounded and normalised. State still moves with each sample.

mod part;
mod tuned;

use super::circuit::{Circuit, Scratch};
use super::learned::{Learned, Rules};
use super::noise::sample_key;
use super::proposal::Proposal;
use super::system::Sample;
use super::tuned::KnownSums;
use crate::kernels::Kernels;
use crate::{Convergence, Error, Result, Seed, State};

const SAMPLES: &str = "batch.samples";
const LABELS: &str = "batch.labels";
const STARTS: &str = "batch.starts";

/// The samples that wait for their batch to fill.
#[derive(Clone, Debug, Default)]
pub(super) struct Batch {
    values: Vec<f32>,
    labels: Vec<f32>,
    /// 1 for a sample that starts a sequence, and else 0.
    starts: Vec<f32>,
    /// The working memory of the tuned version, once a batch has been full.
    workspace: Option<tuned::Workspace>,
}

/// The samples of a full batch.
#[derive(Clone, Copy)]
struct Samples<'a> {
    values: &'a [f32],
    labels: &'a [f32],
    starts: &'a [f32],
    /// The samples that came before the batch.
    age: u64,
    seed: Seed,
}

impl<'a> Samples<'a> {
    fn len(&self) -> usize {
        self.labels.len()
    }

    #[inline(always)]
    fn get(&self, row: usize) -> Sample<'a> {
        let inputs = self.values.len() / self.len();
        let age = self.age + row as u64;
        let values = &self.values[row * inputs..][..inputs];
        Sample { values, label: self.labels[row], age, noise: sample_key(self.seed.get(), age) }
    }

    fn starts_at(&self, row: usize) -> bool {
        self.starts[row] != 0.0
    }
}

impl Batch {
    /// Restores the samples that were waiting for a batch of this `size`.
    pub(super) fn load(state: &State, size: usize) -> Result<Self> {
        let Some(rows) = state.get(LABELS).map(|labels| labels.len()) else { return Ok(Self::default()) };
        if rows >= size || rows as u64 > state.samples_seen() {
            let problem =
                format!("holds {rows} samples that wait for their batch, which `batch` must exceed");
            return Err(Error::State { name: SAMPLES.into(), problem });
        }
        let read = |name, shape: &[usize]| {
            state.array(name, shape).map(|array| Vec::from_iter(array.iter().copied()))
        };
        Ok(Self {
            values: read(SAMPLES, &[rows, state.inputs()])?,
            labels: read(LABELS, &[rows])?,
            starts: read(STARTS, &[rows])?,
            workspace: None,
        })
    }

    /// Adds any waiting samples to `state`.
    pub(super) fn save(&self, state: State) -> State {
        if self.labels.is_empty() {
            return state;
        }
        let inputs = state.inputs();
        state.with_rows(SAMPLES, &self.values, inputs).with(LABELS, &self.labels).with(STARTS, &self.starts)
    }

    /// Adds a `sample`, which `starts` a sequence or does not. Returns how many are waiting.
    pub(super) fn push(&mut self, sample: Sample, starts: bool) -> usize {
        self.values.extend_from_slice(sample.values);
        self.labels.push(sample.label);
        self.starts.push(starts.into());
        self.labels.len()
    }

    /// Learns from the waiting samples, with which the network has seen `age` in all.
    pub(super) fn learn(
        &mut self,
        circuit: &Circuit,
        learned: &mut Learned,
        scratch: &mut Scratch,
        (age, seed): (u64, Seed),
    ) -> Result<Convergence> {
        let Self { values, labels, starts, workspace } = self;
        let samples = Samples { values, labels, starts, age: age - labels.len() as u64, seed };
        let outcome = match (circuit.kernels, workspace) {
            (Kernels::Plain, _) => learn_plainly(circuit, learned, scratch, samples),
            (Kernels::Tuned, Some(workspace)) => workspace.learn(circuit, learned, scratch, samples),
            (Kernels::Tuned, empty) => empty
                .insert(tuned::Workspace::new(circuit, learned)?)
                .learn(circuit, learned, scratch, samples),
        };
        values.clear();
        labels.clear();
        starts.clear();
        outcome
    }
}

fn learn_plainly(
    circuit: &Circuit,
    learned: &mut Learned,
    scratch: &mut Scratch,
    samples: Samples,
) -> Result<Convergence> {
    let mut convergence = Convergence::default();
    let mut proposals = Vec::new();
    for row in 0..samples.len() {
        if samples.starts_at(row) {
            circuit.restart(learned, scratch);
        }
        let sample = samples.get(row);
        let mut propose = || {
            let moment = learned.moment(sample);
            convergence += circuit.respond(&moment, KnownSums::default(), scratch)?;
            let proposal = Proposal::of(
                &circuit.system,
                circuit.walker(moment).at(&scratch.settling.state, scratch.settling.step),
            )?;
            proposal.apply(&circuit.system, learned, Rules::OfState).map(|()| proposal)
        };
        proposals.push(propose().map_err(|error| error.at_sample(sample.age))?);
    }
    let last = samples.get(samples.len() - 1).age;
    Proposal::mean(&proposals)
        .apply(&circuit.system, learned, Rules::OfLearning)
        .map_err(|error| error.at_sample(last))?;
    Ok(convergence)
}
