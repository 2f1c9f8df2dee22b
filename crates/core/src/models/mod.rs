//! The shipped models. Each has a [`Definition`](crate::Definition), and a parameter type whose presets carry its
//! paper's values.

mod autoencoder;
mod competitive;
mod dictionary;
mod equations;
mod fastica;
mod fixed;
mod foldiak;
mod foldiak_linear;
mod fomin;
mod gha;
mod hnn;
mod kmeans;
mod krotov;
mod lca;
mod nmfsc;
mod nsm;
mod pca;
mod pcbc;
mod psp;
mod random;
mod relaxation;
mod sailnet;
mod scratch;
mod sigmoid;
mod softhebb;
mod sparsenet;
mod stack;
mod streaming;
mod wiltschut;

use std::sync::LazyLock;

use serde::{Deserialize, Deserializer, de};

pub use autoencoder::*;
pub use competitive::*;
pub use equations::*;
pub use fastica::*;
pub use fixed::FixedCode;
pub use foldiak::*;
pub use foldiak_linear::*;
pub use fomin::*;
pub use gha::*;
pub use hnn::*;
pub use kmeans::*;
pub use krotov::*;
pub use lca::*;
pub use nmfsc::*;
pub use nsm::*;
pub use pca::*;
pub use pcbc::*;
pub use psp::*;
pub use random::*;
pub use relaxation::{Descent, Relaxation};
pub use sailnet::*;
pub use scratch::LayerScratch;
pub use softhebb::*;
pub use sparsenet::*;
pub use stack::*;
pub use streaming::Schedule;
pub use wiltschut::*;

pub use crate::any_model::AnyModel;
pub use crate::definition::AnyParams;

impl AnyParams {
    /// The defaults of every shipped model.
    pub fn shipped() -> &'static [Self] {
        static ALL: LazyLock<Vec<AnyParams>> = LazyLock::new(|| {
            vec![
                FOLDIAK.into(),
                FOLDIAK_LINEAR.into(),
                COMPETITIVE.into(),
                OJA.into(),
                GHA.into(),
                AUTOENCODER.into(),
                FOMIN_TRADITIONAL.into(),
                FOMIN_GROWTH.into(),
                WILTSCHUT.into(),
                HNN.into(),
                PCBC.into(),
                NMFSC.into(),
                FASTICA.into(),
                SPARSENET.into(),
                LCA.into(),
                SAILNET.into(),
                PSP.into(),
                NSM.into(),
                KROTOV.into(),
                SOFTHEBB.into(),
                RANDOM.into(),
                RANDOM_GABOR.into(),
                PCA.into(),
                KMEANS.into(),
                EQUATIONS.into(),
                STACK.into(),
            ]
        });
        &ALL
    }

    /// The defaults of the shipped model with this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::shipped().iter().find(|params| params.name() == name).cloned()
    }
}

/// Reads only a shipped model: for another, take [`with_json`](Self::with_json).
impl<'de> Deserialize<'de> for AnyParams {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        struct Stored {
            model: String,
            params: serde_json::Value,
        }
        let Stored { model, params } = Stored::deserialize(source)?;
        let defaults =
            Self::named(&model).ok_or_else(|| de::Error::custom(format!("there is no model {model:?}")))?;
        defaults.with_json(&params).map_err(de::Error::custom)
    }
}
