//! A model under its name: all that the command, files, suites and sweeps need to take it.

use std::any::Any;
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use antihebb_rows::progress::Progress;
use ndarray::ArrayView2;
use serde::de::DeserializeOwned;
use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::any::AnyModel;
use super::lesion::{self, Layout, Lesioned};
use crate::checks::check_memory;
use crate::parameters::{Json, Kind, Parameters, to_json};
use crate::{
    Annotations, Error, Facts, Fitted, LESIONED, Learner, Model, OnlineLearner, Result, Seed, State, Training,
};

/// The parameters that a [`Definition`] can hold. Derive `Clone`, `Serialize`, `Deserialize` and `Parameters`.
pub trait ModelParams:
    Learner + Parameters + DeserializeOwned + Clone + Send + RefUnwindSafe + 'static
{
}

impl<P: Learner + Parameters + DeserializeOwned + Clone + Send + RefUnwindSafe + 'static> ModelParams for P {}

/// What a model is called, and where it comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct About {
    /// The model's name on the command line and in files.
    pub name: &'static str,
    /// The name of a shipped model's Python class.
    pub class: &'static str,
    /// What it is, in one line.
    pub summary: &'static str,
    /// The paper that the model comes from.
    pub reference: &'static str,
    /// Whether it learns from a stream of samples, and not from all at once.
    pub is_online: bool,
    /// Whether a user's file of equations or of layers says what it computes.
    pub takes_file: bool,
    /// Whether it comes with antihebb.
    pub is_shipped: bool,
}

/// Finds the default parameters of a model by its name.
pub type FindModel<'a> = dyn Fn(&str) -> Option<AnyParams> + 'a;

/// Makes a model that has seen no sample.
type Build<P> = fn(&P, usize, &Training) -> Result<AnyModel>;

/// A model's name, defaults and [`Facts`].
pub struct Definition<P: Learner> {
    about: About,
    defaults: fn() -> P,
    facts: fn(&P) -> Facts,
    parse: fn(&P, &Json, &FindModel) -> serde_json::Result<P>,
    keep_units: fn(&P, &[usize]) -> serde_json::Result<P>,
    wrap: fn(P::Model) -> AnyModel,
    build: Option<Build<P>>,
}

impl<P: ModelParams> Definition<P> {
    /// Defines a model that learns from a stream of samples, and so can be checkpointed and resumed.
    pub const fn online(name: &'static str, defaults: fn() -> P, facts: fn(&P) -> Facts) -> Self
    where
        P: OnlineLearner,
    {
        let mut definition = Self::batch(name, defaults, facts);
        definition.about.is_online = true;
        definition.wrap = AnyModel::of_online;
        definition.build =
            Some(|params, inputs, training| params.untrained(inputs, training).map(AnyModel::of_online));
        definition
    }

    /// Defines a model that is fitted to a whole batch.
    pub const fn batch(name: &'static str, defaults: fn() -> P, facts: fn(&P) -> Facts) -> Self {
        let about = About {
            name,
            class: "",
            summary: "",
            reference: "",
            is_online: false,
            takes_file: false,
            is_shipped: false,
        };
        Self {
            about,
            defaults,
            facts,
            parse: |_, json, _| P::deserialize(json),
            keep_units: |params, kept| {
                let mut json = to_json(params);
                json["units"] = kept.len().into();
                P::deserialize(json)
            },
            wrap: |model| AnyModel::of_batch(Box::new(model)),
            build: None,
        }
    }

    /// Adds a line on what the model is, and its paper.
    #[must_use]
    pub const fn described(mut self, summary: &'static str, reference: &'static str) -> Self {
        self.about.summary = summary;
        self.about.reference = reference;
        self
    }

    /// Marks a shipped model, and names its Python class.
    #[must_use]
    pub(crate) const fn in_python(mut self, class: &'static str) -> Self {
        self.about.class = class;
        self.about.is_shipped = true;
        self
    }

    /// Marks a model that a user's file describes.
    #[must_use]
    pub(crate) const fn taking_file(mut self) -> Self {
        self.about.takes_file = true;
        self
    }

    /// Replaces the way in which its parameters are read, for a model that holds what JSON does not, such as other
    /// models. `parse` gets the earlier parameters too.
    #[must_use]
    pub const fn parsed_by(mut self, parse: fn(&P, &Json, &FindModel) -> serde_json::Result<P>) -> Self {
        self.parse = parse;
        self
    }

    /// Replaces the way in which its parameters are reduced to the units that survive a lesion, for a model whose units
    /// know their numbers.
    #[must_use]
    pub(crate) const fn reduced_by(mut self, keep_units: fn(&P, &[usize]) -> serde_json::Result<P>) -> Self {
        self.keep_units = keep_units;
        self
    }

    /// This model with these parameters.
    pub fn with(&self, params: P) -> AnyParams {
        AnyParams(Arc::new(Defined { definition: Self { ..*self }, params }))
    }
}

/// The model's defaults.
impl<P: ModelParams> From<Definition<P>> for AnyParams {
    fn from(definition: Definition<P>) -> Self {
        definition.with((definition.defaults)())
    }
}

/// The parameters of any model, shipped or not, together with its [`Definition`].
///
/// ```
/// use antihebb_core::models::{AnyParams, HNN, HnnParams};
///
/// let params = HNN.with(HnnParams::default().with_units(8)?);
/// assert_eq!((params.name(), params.units()), ("hnn", 8));
/// assert_eq!(AnyParams::named("hnn").unwrap().downcast(), Some(&HnnParams::default()));
/// # Ok::<(), antihebb_core::Error>(())
/// ```
#[derive(Clone)]
pub struct AnyParams(Arc<dyn Specification>);

impl AnyParams {
    /// The model's name.
    pub fn name(&self) -> &'static str {
        self.about().name
    }

    /// The model's name, summary and paper.
    pub fn about(&self) -> About {
        self.0.about()
    }

    /// What is known of the model with these parameters.
    pub fn facts(&self) -> Facts {
        self.0.facts()
    }

    /// The name, meaning and kind of each parameter.
    pub fn kind(&self) -> Kind {
        self.0.kind()
    }

    /// The parameters as they are stored, without the model's name.
    pub fn to_json(&self) -> Json {
        self.0.to_json()
    }

    /// The parameters with every key that can be set, also those that are stored only once they are set.
    pub fn in_full(&self) -> Json {
        self.0.in_full()
    }

    /// The number of units asked for.
    pub fn units(&self) -> usize {
        self.facts().units
    }

    /// Whether the model learns from a stream of samples, and not from all at once.
    pub fn is_online(&self) -> bool {
        self.about().is_online
    }

    /// The parameters under their own type, if that is `P`.
    pub fn downcast<P: ModelParams>(&self) -> Option<&P> {
        self.0.params().downcast_ref()
    }

    /// Whether `other` has the same rule and the same parameters, under whatever name.
    pub fn is_same_model(&self, other: &Self) -> bool {
        self.0.params().type_id() == other.0.params().type_id() && self.to_json() == other.to_json()
    }

    /// Returns this model with its default parameters.
    pub fn defaults(&self) -> Self {
        self.0.defaults()
    }

    /// Returns this model with the parameters that `json` holds.
    pub fn with_json(&self, json: &Json) -> serde_json::Result<Self> {
        self.with_json_among(json, &|_| None)
    }

    /// Returns this model with the parameters that `json` holds. `find` looks up the models of any layers.
    pub(crate) fn with_json_among(&self, json: &Json, find: &FindModel) -> serde_json::Result<Self> {
        self.0.with_json(json, find)
    }

    /// A model that has seen no sample, or `None` for a batch method.
    pub fn build(&self, inputs: usize, training: &Training) -> Result<Option<AnyModel>> {
        check_memory(1, inputs)?;
        self.0.build(inputs, training).transpose()
    }

    /// Restores a model of which only the `survivors` take part.
    fn restore_lesioned(&self, state: &State, survivors: Vec<usize>) -> Result<AnyModel> {
        if let Some(cause) = self.facts().why_not_lesion {
            return Err(Error::Other(format!("{} cannot be lesioned, since {cause}", self.name())));
        }
        let intact = self.0.restore(state)?;
        let layer_size = if self.is_online() { self.units() } else { intact.units() };
        state.array(LESIONED, &[layer_size])?;
        if survivors.len() == layer_size {
            return Ok(intact);
        }
        if !intact.code_units().iter().any(|unit| survivors.binary_search(unit).is_ok()) {
            return Err(Error::Degenerate("a lesion must leave at least one unit of the code"));
        }
        let reduced = self.0.keep_units(&survivors).map_err(|error| {
            Error::Other(format!(
                "{} cannot be made with fewer units ({error}), so it cannot be lesioned",
                self.name()
            ))
        })?;
        let smaller = reduced.build(state.inputs(), &Training::new(0, Seed::default()))?;
        let layout = Layout::new(state, smaller.map(|model| model.state()).as_ref(), survivors);
        let rest = reduced.0.restore(&layout.reduce(state))?;
        Ok(Lesioned::wrap(rest, &intact, state.clone(), layout))
    }
}

impl PartialEq for AnyParams {
    fn eq(&self, other: &Self) -> bool {
        self.about() == other.about() && self.to_json() == other.to_json()
    }
}

impl fmt::Debug for AnyParams {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} {}", self.name(), self.to_json())
    }
}

impl Serialize for AnyParams {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let mut fields = out.serialize_struct("AnyParams", 2)?;
        fields.serialize_field("model", self.name())?;
        fields.serialize_field("params", &self.to_json())?;
        fields.end()
    }
}

impl Learner for AnyParams {
    type Model = AnyModel;

    fn fit(&self, samples: ArrayView2<f32>, training: &Training) -> Result<Fitted<AnyModel>> {
        self.fit_with_progress(samples, training, &|_| true)
    }

    fn fit_with_progress(
        &self,
        samples: ArrayView2<f32>,
        training: &Training,
        progress: &Progress,
    ) -> Result<Fitted<AnyModel>> {
        self.fit_annotated(samples, Annotations::NONE, training, progress)
    }

    fn fit_annotated(
        &self,
        samples: ArrayView2<f32>,
        annotations: &Annotations,
        training: &Training,
        progress: &Progress,
    ) -> Result<Fitted<AnyModel>> {
        self.0.fit(samples, annotations, training, progress)
    }

    fn restore(&self, state: &State) -> Result<AnyModel> {
        match lesion::survivors(state)? {
            Some(survivors) => self.restore_lesioned(state, survivors),
            None => self.0.restore(state),
        }
    }

    fn declared_needs(&self) -> Option<crate::InputNeeds> {
        Some(self.facts().needs)
    }

    fn memory(&self, samples: usize, inputs: usize, encoded: usize) -> Option<f64> {
        let Facts { units, forward_matrices, lateral_matrices, batch, .. } = self.facts();
        let row = forward_matrices as f64 * inputs as f64 + lateral_matrices as f64 * units as f64;
        // A checkpoint makes two copies of the weights.
        let of_network = 4.0 * units as f64 * (3.0 * row + encoded as f64);
        let of_batch = 12.0 * batch.saturating_sub(1) as f64 * (inputs as f64 + 2.0 * units as f64);
        self.0.memory(samples, inputs, encoded).or(Some(of_network + of_batch))
    }

    fn memory_by_part(&self, inputs: usize, shape: Option<[usize; 3]>) -> Vec<(String, f64)> {
        self.0.memory_by_part(inputs, shape)
    }
}

/// A definition with parameters.
struct Defined<P: Learner> {
    definition: Definition<P>,
    params: P,
}

/// [`Defined`] without the type of its parameters.
trait Specification: Send + Sync + RefUnwindSafe {
    fn about(&self) -> About;
    fn facts(&self) -> Facts;
    fn kind(&self) -> Kind;
    fn params(&self) -> &dyn Any;
    fn defaults(&self) -> AnyParams;
    fn to_json(&self) -> Json;
    fn in_full(&self) -> Json;
    fn with_json(&self, json: &Json, find: &FindModel) -> serde_json::Result<AnyParams>;
    fn keep_units(&self, kept: &[usize]) -> serde_json::Result<AnyParams>;
    fn build(&self, inputs: usize, training: &Training) -> Option<Result<AnyModel>>;
    fn fit(
        &self,
        samples: ArrayView2<f32>,
        annotations: &Annotations,
        training: &Training,
        progress: &Progress,
    ) -> Result<Fitted<AnyModel>>;
    fn restore(&self, state: &State) -> Result<AnyModel>;
    fn memory(&self, samples: usize, inputs: usize, encoded: usize) -> Option<f64>;
    fn memory_by_part(&self, inputs: usize, shape: Option<[usize; 3]>) -> Vec<(String, f64)>;
}

impl<P: ModelParams> Specification for Defined<P> {
    fn about(&self) -> About {
        self.definition.about
    }

    fn facts(&self) -> Facts {
        (self.definition.facts)(&self.params)
    }

    fn kind(&self) -> Kind {
        P::kind()
    }

    fn params(&self) -> &dyn Any {
        &self.params
    }

    fn defaults(&self) -> AnyParams {
        self.definition.with((self.definition.defaults)())
    }

    fn to_json(&self) -> Json {
        to_json(&self.params)
    }

    fn in_full(&self) -> Json {
        self.params.in_full()
    }

    fn with_json(&self, json: &Json, find: &FindModel) -> serde_json::Result<AnyParams> {
        Ok(self.definition.with((self.definition.parse)(&self.params, json, find)?))
    }

    fn keep_units(&self, kept: &[usize]) -> serde_json::Result<AnyParams> {
        Ok(self.definition.with((self.definition.keep_units)(&self.params, kept)?))
    }

    fn build(&self, inputs: usize, training: &Training) -> Option<Result<AnyModel>> {
        self.definition.build.map(|build| build(&self.params, inputs, training))
    }

    fn fit(
        &self,
        samples: ArrayView2<f32>,
        annotations: &Annotations,
        training: &Training,
        progress: &Progress,
    ) -> Result<Fitted<AnyModel>> {
        let fitted = self.params.fit_annotated(samples, annotations, training, progress)?;
        Ok(Fitted::new((self.definition.wrap)(fitted.model), fitted.convergence))
    }

    fn restore(&self, state: &State) -> Result<AnyModel> {
        self.params.restore(state).map(self.definition.wrap)
    }

    fn memory(&self, samples: usize, inputs: usize, encoded: usize) -> Option<f64> {
        self.params.memory(samples, inputs, encoded)
    }

    fn memory_by_part(&self, inputs: usize, shape: Option<[usize; 3]>) -> Vec<(String, f64)> {
        self.params.memory_by_part(inputs, shape)
    }
}
