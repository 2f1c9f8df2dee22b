//! A system with its parameters and its sizes: what responds to one sample, by either evaluator.

use std::sync::Arc;

use super::graph::Graph;
use super::learned::{Learned, diverged};
use super::plain::Walker;
use super::settle::{Settling, leak};
use super::system::{Constants, Moment, Sample, System};
use super::tuned::{KnownSums, Machine, Memory, Sources};
use crate::checks::all_finite;
use crate::integrate::{Outcome, Solver};
use crate::kernels::Kernels;
use crate::{Convergence, Error, Result, Weights};

/// The part of a network that never changes.
#[derive(Clone, Debug)]
pub(crate) struct Circuit {
    pub(super) system: Arc<System>,
    pub(super) constants: Constants,
    pub(super) kernels: Kernels,
    /// The samples over which each update is averaged.
    pub(super) batch: usize,
    pub(super) graph: Graph,
    /// The solver, with its leak.
    solver: Option<(Solver, f32)>,
}

/// The working memory for one sample after another.
#[derive(Clone, Debug)]
pub(super) struct Scratch {
    pub(super) memory: Memory,
    pub(super) settling: Settling,
    /// The output of each unit of the layer.
    pub(super) output: Vec<f32>,
}

impl Scratch {
    /// Renews the copies of those `weights` that a rule reads after their own has changed them.
    #[inline(always)]
    pub(super) fn copy_earlier_weights(&mut self, weights: &[Weights]) {
        for (copy, weights) in self.memory.earlier.iter_mut().zip(weights) {
            if let Some(copy) = copy {
                copy.padded_mut().copy_from_slice(weights.padded());
            }
        }
    }
}

impl Circuit {
    pub(crate) fn new(
        system: Arc<System>,
        constants: Constants,
        solver: Option<Solver>,
        kernels: Kernels,
        batch: usize,
    ) -> Result<Self> {
        let solver =
            solver.map(|solver| leak(&system, &constants, &solver).map(|leak| (solver, leak))).transpose()?;
        let graph = Graph::new(&system, &constants);
        Ok(Self { system, constants, kernels, batch, graph, solver })
    }

    /// Creates working memory, with what never changes filled in.
    pub(super) fn scratch(&self) -> Result<Scratch> {
        let units = self.constants.units();
        let mut memory = Memory::new(&self.graph, &self.constants)?;
        let nothing = Moment { weights: &[], variables: &[], sample: Sample::default() };
        self.sources(&nothing).run(&self.graph.once, &mut memory)?;
        Ok(Scratch { memory, settling: Settling::new(&self.system, units), output: vec![0.0; units] })
    }

    /// Creates the working memory of learning. All rules read the weights from before the sample, so it has a copy of
    /// any that are read after their own update.
    pub(super) fn learning_scratch(&self, weights: &[Weights]) -> Result<Scratch> {
        let updates = &self.graph.updates;
        let turn = |at: usize| updates.iter().position(|update| update.weights == at);
        let is_read_later =
            |at: usize| turn(at).is_some() && self.system.readers(at).any(|reader| turn(reader) > turn(at));
        let mut scratch = self.scratch()?;
        scratch.memory.earlier =
            (0..weights.len()).map(|at| is_read_later(at).then(|| weights[at].clone())).collect();
        Ok(scratch)
    }

    /// What the tuned evaluator reads at this `moment`, before the layer settles.
    #[inline(always)]
    pub(super) fn sources<'a>(&'a self, moment: &'a Moment<'a>) -> Sources<'a> {
        let Self { system, constants, graph, .. } = self;
        Sources { system, constants, graph, moment, known: KnownSums::default(), state: &[], step: 0, row: 0 }
    }

    /// The plain evaluator at this `moment`, before the layer settles.
    pub(super) fn walker<'a>(&'a self, moment: Moment<'a>) -> Walker<'a> {
        Walker::new(&self.system, &self.constants, moment)
    }

    /// Computes the layer's output into `scratch`, with any sums that are `known`.
    #[inline]
    pub(super) fn respond(
        &self,
        moment: &Moment,
        known: KnownSums,
        scratch: &mut Scratch,
    ) -> Result<Convergence> {
        let Scratch { memory, settling, output } = scratch;
        let outcome = match self.kernels {
            Kernels::Tuned => {
                let mut machine = Machine::new(Sources { known, ..self.sources(moment) }, memory)?;
                settling.respond(&self.system, self.solver, &mut machine, output)?
            }
            Kernels::Plain => {
                settling.respond(&self.system, self.solver, &mut self.walker(*moment), output)?
            }
        };
        if outcome == Outcome::Diverged {
            return Err(Error::Diverged { sample: 0, parameter: "the learning rate" });
        }
        Ok(Convergence::of_one(!matches!(outcome, Outcome::Unsettled | Outcome::Swinging)))
    }

    /// Runs some `steps` of the graph, after the response that left `scratch`.
    #[inline]
    pub(super) fn run_after_response(
        &self,
        steps: &[usize],
        moment: &Moment,
        known: KnownSums,
        scratch: &mut Scratch,
    ) -> Result<()> {
        let Scratch { memory, settling, .. } = scratch;
        Sources { known, state: &settling.state, step: settling.step, ..self.sources(moment) }
            .run(steps, memory)
    }

    /// Returns all state to its start, for a new sequence of learning.
    pub(super) fn restart(&self, learned: &mut Learned, scratch: &mut Scratch) {
        if self.system.is_sequence {
            learned.restart(&self.system);
            scratch.settling.state.fill(0.0);
        }
    }

    /// Moves on the `variables` that encoding carries, after the response to `sample` that left `scratch`.
    pub(super) fn carry(
        &self,
        weights: &[Weights],
        variables: &mut [Vec<f32>],
        sample: Sample,
        scratch: &mut Scratch,
    ) -> Result<()> {
        let Self { system, graph, .. } = self;
        let moment = Moment { weights, variables, sample };
        match self.kernels {
            Kernels::Tuned => {
                self.run_after_response(&graph.carrying.steps, &moment, KnownSums::default(), scratch)?;
                for (&at, &id) in system.carried.iter().zip(&graph.carrying.results) {
                    variables[at].copy_from_slice(scratch.memory.value(graph, id));
                }
            }
            Kernels::Plain => {
                let walker = self.walker(moment).at(&scratch.settling.state, scratch.settling.step);
                let carried = system.carried.iter().map(|&at| &system.variables[at]);
                let next = carried.filter_map(|own| Some(walker.list(own.rule.as_ref()?, own.shape)));
                for (&at, values) in system.carried.iter().zip(next.collect::<Result<Vec<_>>>()?) {
                    variables[at] = values;
                }
            }
        }
        match system.carried.iter().find(|&&at| !all_finite(&variables[at])) {
            Some(&at) => Err(diverged(&system.variables[at].name)),
            None => Ok(()),
        }
    }
}
