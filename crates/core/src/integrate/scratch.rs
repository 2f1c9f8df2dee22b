//! The working memory that recurrent layers share.

use super::Workspace;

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
}
