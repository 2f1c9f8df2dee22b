//! The shipped models. Each has a parameter type, whose presets carry its paper's values.

mod any;
mod autoencoder;
mod competitive;
mod fastica;
mod foldiak;
mod foldiak_linear;
mod fomin;
mod gha;
mod hnn;
mod nmfsc;
mod pcbc;
mod sigmoid;
mod streaming;
mod wiltschut;

pub use any::{AnyModel, AnyParams};
pub use autoencoder::{Autoencoder, AutoencoderParams};
pub use competitive::{Competitive, CompetitiveParams};
pub use fastica::{Approach, Contrast, FastIca, FastIcaParams};
pub use foldiak::{Foldiak, FoldiakParams};
pub use foldiak_linear::{FoldiakLinear, FoldiakLinearParams};
pub use fomin::{Fomin, FominParams, Growth, Spreads};
pub use gha::{Gha, GhaParams};
pub use hnn::{Hnn, HnnParams, HnnScratch};
pub use nmfsc::{Nmfsc, NmfscParams, project_sparse};
pub use pcbc::{Pcbc, PcbcParams, PcbcScratch};
pub use streaming::Schedule;
pub use wiltschut::{Wiltschut, WiltschutParams, WiltschutScratch};

use crate::integrate::Workspace;

/// The working memory of a network with one layer of recurrent units.
#[derive(Clone, Debug)]
pub struct LayerScratch {
    /// The input's share of each unit's drive, which does not change while the layer settles.
    drive: Vec<f32>,
    /// The variable of the differential equation, where that is not the output itself.
    state: Vec<f32>,
    solver: Workspace,
}

impl LayerScratch {
    fn new(units: usize) -> Self {
        Self { drive: vec![0.0; units], state: vec![0.0; units], solver: Workspace::default() }
    }
}
