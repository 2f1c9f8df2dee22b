//! The shipped models. Each has a [`Definition`](crate::Definition), and a parameter type whose presets carry its
//! paper's values.
//!
//! A model's `mod` line registers the `defaults()` of its file, and decides its place in every list.

mod foldiak;
mod foldiak_linear;
mod competitive;
mod gha;
mod autoencoder;
mod fomin;
mod wiltschut;
mod hnn;
mod pcbc;
mod nmfsc;
mod fastica;
mod sparsenet;
mod lca;
mod sailnet;
mod psp;
mod nsm;
mod krotov;
mod softhebb;
mod random;
mod pca;
mod kmeans;
mod equations;
mod stack;

use std::sync::LazyLock;

use serde::{Deserialize, Deserializer, de};

pub use crate::integrate::relaxation::{Descent, Relaxation};
pub use crate::integrate::scratch::LayerScratch;
pub use crate::model::any::AnyModel;
pub use crate::model::definition::AnyParams;
pub use crate::model::fixed::FixedCode;
pub use crate::rules::streaming::Schedule;

macro_rules! models {
    ($(($module:ident $_type_name:ident))*) => {
        $(pub use $module::*;)*

        static SHIPPED: LazyLock<Vec<AnyParams>> = LazyLock::new(|| [$($module::defaults()),*].concat());
    };
}

antihebb_derive::for_modules!("src/models/mod.rs", models);

impl AnyParams {
    /// The defaults of every shipped model.
    pub fn shipped() -> &'static [Self] {
        &SHIPPED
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
        let shipped =
            Self::named(&model).ok_or_else(|| de::Error::custom(format!("there is no model {model:?}")))?;
        shipped.with_json(&params).map_err(de::Error::custom)
    }
}
