//! A model under its name: all that the command, files, suites and sweeps need to take it.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use ndarray::ArrayView2;
use serde::de::DeserializeOwned;

use crate::any_model::AnyModel;
use crate::parameters::{Json, Kind, Parameters, to_json};
use crate::{Facts, Fitted, GoOn, Learner, Online, Result, State, Training};

/// The parameters that a [`Definition`] can hold. Derive `Clone`, `Serialize`, `Deserialize` and `Parameters`.
pub trait ModelParams:
    Learner + Parameters + DeserializeOwned + Clone + Send + RefUnwindSafe + 'static
{
}

impl<P: Learner + Parameters + DeserializeOwned + Clone + Send + RefUnwindSafe + 'static> ModelParams for P {}

/// What a model is called, and where it comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct About {
    /// On the command line and in files.
    pub name: &'static str,
    /// The name of a shipped model's Python class.
    pub class: &'static str,
    /// What it is, in one line.
    pub summary: &'static str,
    /// Its paper.
    pub reference: &'static str,
    /// Whether it learns from a stream of samples, and not from all at once.
    pub is_online: bool,
}

/// A model's name, defaults and [`Facts`].
pub struct Definition<P: Learner> {
    pub(crate) about: About,
    pub(crate) defaults: fn() -> P,
    facts: fn(&P) -> Facts,
    wrap: fn(P::Model) -> AnyModel,
}

impl<P: ModelParams> Definition<P> {
    /// Of a model that learns from a stream of samples, and so can be checkpointed and resumed.
    pub const fn online(name: &'static str, defaults: fn() -> P, facts: fn(&P) -> Facts) -> Self
    where
        P::Model: Online,
    {
        let mut definition = Self::batch(name, defaults, facts);
        definition.about.is_online = true;
        definition.wrap = AnyModel::of_online;
        definition
    }

    /// Of a model that is fitted to a whole batch.
    pub const fn batch(name: &'static str, defaults: fn() -> P, facts: fn(&P) -> Facts) -> Self {
        let about = About { name, class: "", summary: "", reference: "", is_online: false };
        Self { about, defaults, facts, wrap: |model| AnyModel::of_batch(Box::new(model)) }
    }

    /// With a line on what it is, and its paper.
    #[must_use]
    pub const fn described(mut self, summary: &'static str, reference: &'static str) -> Self {
        (self.about.summary, self.about.reference) = (summary, reference);
        self
    }

    #[must_use]
    pub(crate) const fn in_python(mut self, class: &'static str) -> Self {
        self.about.class = class;
        self
    }

    pub(crate) fn with(&self, params: P) -> CustomParams {
        CustomParams(Arc::new((Self { ..*self }, params)))
    }
}

/// The parameters of a model that is not shipped, with its [`Definition`].
#[derive(Clone)]
pub struct CustomParams(pub(crate) Arc<dyn DynLearner>);

impl PartialEq for CustomParams {
    fn eq(&self, other: &Self) -> bool {
        self.0.about() == other.0.about() && self.0.to_json() == other.0.to_json()
    }
}

impl fmt::Debug for CustomParams {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} {}", self.0.about().name, self.0.to_json())
    }
}

/// A definition with parameters, without their type.
pub(crate) trait DynLearner: Send + Sync + RefUnwindSafe {
    fn about(&self) -> About;
    fn facts(&self) -> Facts;
    fn kind(&self) -> Kind;
    fn to_json(&self) -> Json;
    fn in_full(&self) -> Json;
    fn with_json(&self, json: &Json) -> serde_json::Result<CustomParams>;
    fn fit(&self, samples: ArrayView2<f32>, training: &Training, go_on: &GoOn) -> Result<Fitted<AnyModel>>;
    fn restore(&self, state: &State) -> Result<AnyModel>;
    fn memory(&self, samples: usize, inputs: usize, encoded: usize) -> Option<f64>;
}

impl<P: ModelParams> DynLearner for (Definition<P>, P) {
    fn about(&self) -> About {
        self.0.about
    }

    fn facts(&self) -> Facts {
        (self.0.facts)(&self.1)
    }

    fn kind(&self) -> Kind {
        P::kind()
    }

    fn to_json(&self) -> Json {
        to_json(&self.1)
    }

    fn in_full(&self) -> Json {
        self.1.in_full()
    }

    fn with_json(&self, json: &Json) -> serde_json::Result<CustomParams> {
        Ok(self.0.with(P::deserialize(json)?))
    }

    fn fit(&self, samples: ArrayView2<f32>, training: &Training, go_on: &GoOn) -> Result<Fitted<AnyModel>> {
        let fitted = self.1.fit_with(samples, training, go_on)?;
        Ok(Fitted::new((self.0.wrap)(fitted.model), fitted.convergence))
    }

    fn restore(&self, state: &State) -> Result<AnyModel> {
        self.1.restore(state).map(self.0.wrap)
    }

    fn memory(&self, samples: usize, inputs: usize, encoded: usize) -> Option<f64> {
        self.1.memory(samples, inputs, encoded)
    }
}
