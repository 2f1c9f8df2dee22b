//! Any shipped model, chosen by name at run time.

use ndarray::{Array2, ArrayView2};
use serde::{Deserialize, Serialize};

use super::*;
use crate::{Encoded, Fitted, GoOn, Learner, Model, NetworkParams, Online, Result, Seed, State, Training};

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

            /// The number of units asked for.
            pub fn units(&self) -> usize {
                match self {
                    $(Self::$online(params) => params.units.get(),)*
                    $(Self::$batch(params) => params.units.get(),)*
                }
            }

            /// Whether the model learns one sample at a time, and not from a whole batch.
            pub fn is_online(&self) -> bool {
                matches!(self, $(Self::$online(_))|*)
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
                self.fit_with(samples, training, &|_| true)
            }

            fn fit_with(&self, samples: ArrayView2<f32>, training: &Training, go_on: &GoOn) -> Result<Fitted<AnyModel>> {
                match self {
                    $(Self::$online(params) => params.fit_with(samples, training, go_on).map(|fitted| wrap(fitted, |model| Inner::Online(model))),)*
                    $(Self::$batch(params) => params.fit_with(samples, training, go_on).map(|fitted| wrap(fitted, |model| Inner::Batch(model))),)*
                }
            }

            fn restore(&self, state: &State) -> Result<AnyModel> {
                Ok(AnyModel(match self {
                    $(Self::$online(params) => Inner::Online(Box::new(params.restore(state)?)),)*
                    $(Self::$batch(params) => Inner::Batch(Box::new(params.restore(state)?)),)*
                }))
            }

            fn memory(&self, samples: usize, inputs: usize, encoded: usize) -> Option<f64> {
                Some(4.0 * self.values_held(samples as f64, inputs as f64, encoded as f64))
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

impl AnyParams {
    /// The most `f32` at any one time: the weights, a checkpoint's copies of them, and the working arrays.
    fn values_held(&self, samples: f64, inputs: f64, encoded: f64) -> f64 {
        let units = self.units() as f64;
        let (forward, lateral) = match self {
            Self::Nmfsc(_) => return 6.0 * units * (samples.max(encoded) + inputs + units),
            Self::FastIca(_) => return 12.0 * inputs * inputs + units.min(inputs) * (samples + encoded),
            Self::Competitive(_) | Self::Oja(_) | Self::Gha(_) | Self::Pcbc(_) => (3.0, 0.0),
            Self::Autoencoder(_) => (6.0, 0.0),
            Self::Foldiak(_) | Self::FoldiakLinear(_) | Self::Hnn(_) => (3.0, 3.0),
            Self::Wiltschut(_) => (6.0, 3.0),
            Self::FominTraditional(_) | Self::FominGrowth(_) => (6.0, 6.0),
        };
        units * (forward * inputs + lateral * units + encoded)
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

    fn encode_with(&self, samples: ArrayView2<f32>, go_on: &GoOn) -> Result<Encoded> {
        self.model().encode_with(samples, go_on)
    }

    fn state(&self) -> State {
        self.model().state()
    }
}
