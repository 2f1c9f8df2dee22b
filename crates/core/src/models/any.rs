//! Any shipped model, chosen by name at run time.

use ndarray::{Array2, ArrayView2};
use serde::{Deserialize, Serialize};

use super::*;
use crate::{Encoded, Fitted, Learner, Model, NetworkParams, Online, Result, Seed, State, Training};

macro_rules! models {
    (online { $($online:ident($online_params:ty) = $online_name:literal, $preset:expr;)* } batch { $($batch:ident($batch_params:ty) = $batch_name:literal;)* }) => {
        /// The parameters of any shipped model.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(tag = "model", content = "params")]
        #[non_exhaustive]
        pub enum AnyParams {
            $(#[doc = concat!("`", $online_name, "`.")] #[serde(rename = $online_name)] $online($online_params),)*
            $(#[doc = concat!("`", $batch_name, "`.")] #[serde(rename = $batch_name)] $batch($batch_params),)*
        }

        impl AnyParams {
            /// The name of every model.
            pub const NAMES: &[&str] = &[$($online_name,)* $($batch_name,)*];

            /// The defaults of the model with this name.
            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($online_name => Some(Self::$online($preset)),)*
                    $($batch_name => Some(Self::$batch(Default::default())),)*
                    _ => None,
                }
            }

            /// The model's name.
            pub fn name(&self) -> &'static str {
                match self {
                    $(Self::$online(_) => $online_name,)*
                    $(Self::$batch(_) => $batch_name,)*
                }
            }

            /// An untrained model, if it is one that learns online.
            pub fn build(&self, inputs: usize, seed: Seed) -> Result<Option<AnyModel>> {
                match self {
                    $(Self::$online(params) => Ok(Some(AnyModel(Inner::Online(Box::new(params.build(inputs, seed)?))))),)*
                    $(Self::$batch(_) => Ok(None),)*
                }
            }
        }

        impl Learner for AnyParams {
            type Model = AnyModel;

            fn fit(&self, samples: ArrayView2<f32>, training: &Training) -> Result<Fitted<AnyModel>> {
                match self {
                    $(Self::$online(params) => params.fit(samples, training).map(|fitted| wrap(fitted, |model| Inner::Online(model))),)*
                    $(Self::$batch(params) => params.fit(samples, training).map(|fitted| wrap(fitted, |model| Inner::Batch(model))),)*
                }
            }

            fn restore(&self, state: &State) -> Result<AnyModel> {
                Ok(AnyModel(match self {
                    $(Self::$online(params) => Inner::Online(Box::new(params.restore(state)?)),)*
                    $(Self::$batch(params) => Inner::Batch(Box::new(params.restore(state)?)),)*
                }))
            }
        }
    };
}

models! {
    online {
    Foldiak(FoldiakParams) = "foldiak", Default::default();
    FoldiakLinear(FoldiakLinearParams) = "foldiak-linear", Default::default();
    Competitive(CompetitiveParams) = "competitive", Default::default();
    Oja(GhaParams) = "oja", GhaParams::oja();
    Gha(GhaParams) = "gha", Default::default();
    Autoencoder(AutoencoderParams) = "autoencoder", Default::default();
    FominTraditional(FominParams) = "fomin-traditional", FominParams::traditional();
    FominGrowth(FominParams) = "fomin-growth", FominParams::growth();
    Wiltschut(WiltschutParams) = "wiltschut", Default::default();
    Hnn(HnnParams) = "hnn", Default::default();
    Pcbc(PcbcParams) = "pcbc", Default::default();
    }
    batch {
    Nmfsc(NmfscParams) = "nmfsc";
    FastIca(FastIcaParams) = "fastica";
    }
}

fn wrap<M>(fitted: Fitted<M>, inner: fn(Box<M>) -> Inner) -> Fitted<AnyModel> {
    Fitted::new(AnyModel(inner(Box::new(fitted.model))), fitted.convergence)
}

/// The model that [`AnyParams`] make.
pub struct AnyModel(Inner);

enum Inner {
    Online(Box<dyn Online>),
    Batch(Box<dyn Model>),
}

impl AnyModel {
    /// The model as one that can learn more, unless it is a batch method.
    pub fn online(&mut self) -> Option<&mut dyn Online> {
        match &mut self.0 {
            Inner::Online(model) => Some(&mut **model),
            Inner::Batch(_) => None,
        }
    }

    fn model(&self) -> &dyn Model {
        match &self.0 {
            Inner::Online(model) => &**model,
            Inner::Batch(model) => &**model,
        }
    }
}

impl Model for AnyModel {
    fn inputs(&self) -> usize {
        self.model().inputs()
    }

    fn units(&self) -> usize {
        self.model().units()
    }

    fn fields(&self) -> Array2<f32> {
        self.model().fields()
    }

    fn encode(&self, samples: ArrayView2<f32>) -> Result<Encoded> {
        self.model().encode(samples)
    }

    fn state(&self) -> State {
        self.model().state()
    }
}
