//! Any model, chosen by name at run time.

use ndarray::{Array2, ArrayView2};
use serde::{Deserialize, Deserializer, de};

use super::{AnyModel, AnyParams};
use crate::parameters::{Json, Kind};
use crate::{About, Definition, Facts, Fitted, GoOn, Learner, ModelParams, Result, Seed, State, Training};

/// Makes [`AnyParams`] from lines of `module: Variant(Params) = DEFINITION;`, and exports what each module does.
macro_rules! shipped {
    ($($module:ident: $($variant:ident($params:ty) = $definition:ident),+;)*) => {
        $(mod $module; pub use $module::*;)*

        /// The parameters of any model.
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum AnyParams {
            $($(#[doc = concat!("See [`", stringify!($params), "`].")] $variant($params),)+)*
            /// A model that is defined in another crate.
            Custom(CustomParams),
        }

        impl AnyParams {
            /// The name of every shipped model.
            pub const NAMES: &[&str] = &[$($($module::$definition.about.name,)+)*];

            /// The defaults of the shipped model with this name.
            pub fn named(name: &str) -> Option<Self> {
                $($(if name == $module::$definition.about.name {
                    return Some(Self::$variant(($module::$definition.defaults)()));
                })+)*
                None
            }

            /// The same model with the parameters that `json` holds.
            pub fn with_json(&self, json: &serde_json::Value) -> serde_json::Result<Self> {
                // Its layers may hold models that are not shipped.
                if let Self::Stack(stack) = self {
                    return stack.with_json(json).map(Self::Stack);
                }
                match self {
                    $($(Self::$variant(_) => serde::Deserialize::deserialize(json).map(Self::$variant),)+)*
                    Self::Custom(own) => own.0.with_json(json).map(Self::Custom),
                }
            }

            fn untyped(&self) -> CustomParams {
                match self {
                    $($(Self::$variant(params) => $module::$definition.with(params.clone()),)+)*
                    Self::Custom(own) => own.clone(),
                }
            }
        }

        impl serde::Serialize for AnyParams {
            fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                use serde::ser::SerializeStruct;
                let mut fields = out.serialize_struct("AnyParams", 2)?;
                fields.serialize_field("model", self.name())?;
                match self {
                    $($(Self::$variant(params) => fields.serialize_field("params", params),)+)*
                    Self::Custom(_) => fields.serialize_field("params", &self.to_json()),
                }?;
                fields.end()
            }
        }
    };
}
pub(super) use shipped;

impl AnyParams {
    /// The model's name.
    pub fn name(&self) -> &'static str {
        self.about().name
    }

    /// Its name, summary and paper.
    pub fn about(&self) -> About {
        self.untyped().0.about()
    }

    /// What is known of it with these parameters.
    pub fn facts(&self) -> Facts {
        self.untyped().0.facts()
    }

    /// The name, meaning and kind of each parameter.
    pub fn kind(&self) -> Kind {
        self.untyped().0.kind()
    }

    /// The parameters as they are stored, without the model's name.
    pub fn to_json(&self) -> Json {
        self.untyped().0.to_json()
    }

    /// The same with every key that can be set.
    pub fn in_full(&self) -> Json {
        self.untyped().0.in_full()
    }

    /// The number of units asked for.
    pub fn units(&self) -> usize {
        self.facts().units
    }

    /// Whether the model learns from a stream of samples, and not from all at once.
    pub fn is_online(&self) -> bool {
        self.about().is_online
    }

    /// An untrained model, if it is one that learns online.
    pub fn build(&self, inputs: usize, seed: Seed) -> Result<Option<AnyModel>> {
        let untrained = || {
            crate::checks::check_memory(1, inputs)?;
            Ok(self.fit(Array2::zeros((1, inputs)).view(), &Training::new(0, seed))?.model)
        };
        self.is_online().then(untrained).transpose()
    }
}

/// The model's defaults.
impl<P: ModelParams> From<Definition<P>> for AnyParams {
    fn from(definition: Definition<P>) -> Self {
        Self::Custom(definition.with((definition.defaults)()))
    }
}

/// Only of a shipped model: for another, take [`with_json`](Self::with_json).
impl<'de> Deserialize<'de> for AnyParams {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        struct Stored {
            model: String,
            params: Json,
        }
        let Stored { model, params } = Stored::deserialize(source)?;
        let defaults = Self::named(&model).ok_or_else(|| de::Error::unknown_variant(&model, Self::NAMES))?;
        defaults.with_json(&params).map_err(de::Error::custom)
    }
}

impl Learner for AnyParams {
    type Model = AnyModel;

    fn fit(&self, samples: ArrayView2<f32>, training: &Training) -> Result<Fitted<AnyModel>> {
        self.fit_with(samples, training, &|_| true)
    }

    fn fit_with(
        &self,
        samples: ArrayView2<f32>,
        training: &Training,
        go_on: &GoOn,
    ) -> Result<Fitted<AnyModel>> {
        self.untyped().0.fit(samples, training, go_on)
    }

    fn restore(&self, state: &State) -> Result<AnyModel> {
        self.untyped().0.restore(state)
    }

    fn memory(&self, samples: usize, inputs: usize, encoded: usize) -> Option<f64> {
        let Facts { units, forward_matrices, lateral_matrices, batch, .. } = self.facts();
        let row = forward_matrices as f64 * inputs as f64 + lateral_matrices as f64 * units as f64;
        // A checkpoint makes two copies of the weights.
        let of_network = 4.0 * units as f64 * (3.0 * row + encoded as f64);
        let of_batch = 12.0 * (batch - batch.min(1)) as f64 * (inputs as f64 + 2.0 * units as f64);
        self.untyped().0.memory(samples, inputs, encoded).or(Some(of_network + of_batch))
    }

    fn memory_by_part(&self, inputs: usize, shape: Option<[usize; 3]>) -> Vec<(String, f64)> {
        if let Self::Stack(stack) = self { stack.memory_by_part(inputs, shape) } else { Vec::new() }
    }
}
