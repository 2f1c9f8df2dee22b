//! The working memory that recurrent layers share.

use ndarray::Array2;

use super::{Outcome, Workspace};
use crate::Result;

/// The working memory of a network with one layer of recurrent units.
#[derive(Clone, Debug)]
pub struct LayerScratch {
    /// The input's share of each unit's drive, which does not change while the layer settles.
    pub drive: Vec<f32>,
    /// The variable of the differential equation, where that is not the output itself.
    pub state: Vec<f32>,
    /// The solver's own.
    pub solver: Workspace,
}

impl LayerScratch {
    /// Creates the scratch space for a layer of so many `units`.
    pub fn new(units: usize) -> Self {
        Self { drive: vec![0.0; units], state: vec![0.0; units], solver: Workspace::default() }
    }

    /// Has a layer of so many `units` `settle` into the rates that it is handed, and returns them after each step.
    pub(crate) fn steps_of(
        units: usize,
        settle: impl FnOnce(&mut [f32], &mut Self) -> Result<Outcome>,
    ) -> Result<Array2<f32>> {
        let mut scratch = Self { solver: Workspace::tracing(), ..Self::new(units) };
        let mut rates = vec![0.0; units];
        settle(&mut rates, &mut scratch)?;
        scratch.solver.steps(&rates)
    }
}
