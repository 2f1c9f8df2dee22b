//! What describes a stack, and its form as JSON.

use antihebb_derive::Builders;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use serde_json::{Map, json};

use super::layer_params::LayerParams;
use crate::models::{AnyParams, SOFTHEBB, SoftHebbParams};
use crate::parameters::{Json, Kind, Parameter, Parameters, to_json};
use crate::{Count, Error, FindModel, Result};

/// Layers of models, each of which learns from the code of the one before.
///
/// As JSON the layers stand under `layer.1` and so on, each with its model's name, `units`, and other parameters under
/// `set`. A key `units` at the top sets the last layer's.
///
/// ```
/// use antihebb_core::models::{KMEANS, KMeansParams, LayerParams, Pool, PoolKind, StackParams};
/// use antihebb_core::ndarray::Array2;
/// use antihebb_core::{Count, Learner, Model, Seed, Training};
///
/// let kmeans = KMEANS.with(KMeansParams::default().with_units(4)?);
/// let layer = LayerParams::dense(kmeans).with_kernel(3)?.with_pool(Pool::new(PoolKind::Max, Count::new(2)?));
/// let pictures = Array2::from_shape_fn((20, 64), |(picture, pixel)| (picture * pixel % 7) as f32);
/// let stack = StackParams::new(vec![layer]).fit(pictures.view(), &Training::new(20, Seed::new(1)))?.model;
/// assert_eq!(stack.shapes(), [[1, 8, 8], [4, 3, 3]]);
/// assert_eq!(stack.encode(pictures.view())?.codes.dim(), (20, 36));
/// # Ok::<(), antihebb_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Builders)]
#[non_exhaustive]
pub struct StackParams {
    /// The channels, rows and columns of a sample. `None` is the input's own, or else a square of up to three channels.
    pub shape: Option<[Count; 3]>,
    /// The pictures that pass through the layers at a time while they learn.
    pub batch: Count,
    /// All layers learn at once. Else they take turns from the first, and share the samples equally.
    pub together: bool,
    /// The layers, from the input on. There must be at least one.
    pub layers: Vec<LayerParams>,
}

/// One dense layer, to be replaced.
impl Default for StackParams {
    fn default() -> Self {
        let model = SoftHebbParams { units: Count::preset(100), ..SoftHebbParams::default() };
        Self::new(vec![LayerParams::dense(SOFTHEBB.with(model))])
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    units: Option<Count>,
    shape: Option<[Count; 3]>,
    batch: Option<Count>,
    #[serde(default)]
    together: bool,
    layer: Map<String, Json>,
}

impl StackParams {
    /// Creates a stack that learns layer by layer, in batches of ten.
    pub fn new(layers: Vec<LayerParams>) -> Self {
        Self { shape: None, batch: Count::preset(10), together: false, layers }
    }

    /// Reads its JSON. `known` gives any parameters of the model with a name.
    pub fn from_json(json: &Json, known: &FindModel) -> Result<Self> {
        let Stored { units, shape, batch, together, mut layer } = Stored::deserialize(json).map_err(other)?;
        let count = layer.len();
        let read = |number: usize| {
            let mut own = layer.remove(&number.to_string()).ok_or_else(|| other("it is missing"))?;
            let own = own.as_object_mut().ok_or_else(|| other("give a table"))?;
            let [name, own_units, set] =
                ["model", "units", "set"].map(|key| own.remove(key).unwrap_or_default());
            let model =
                name.as_str().and_then(known).ok_or_else(|| other(format!("there is no model {name}")))?;
            let mut set = set.as_object().cloned().unwrap_or_default();
            let units = units.filter(|_| number == count).map_or(own_units, |units| json!(units));
            if !units.is_null() {
                set.insert("units".into(), units);
            }
            let model = model.with_json(&set.into()).map_err(other)?;
            Ok(LayerParams { model, ..LayerParams::deserialize(&*own).map_err(other)? })
        };
        let layers = (1..=count)
            .map(read)
            .zip(0..)
            .map(|(layer, index): (Result<_>, _)| layer.map_err(|error| error.in_layer(index, &[])));
        let defaults = Self::new(layers.collect::<Result<_>>()?);
        Ok(Self { shape, batch: batch.unwrap_or(defaults.batch), together, ..defaults })
    }

    /// [`from_json`](Self::from_json) for the models that `find` knows, those of these layers, and the shipped ones.
    pub(crate) fn with_json(&self, json: &Json, find: &FindModel) -> serde_json::Result<Self> {
        let own = |name: &str| {
            self.layers.iter().map(|layer| &layer.model).find(|model| model.name() == name).cloned()
        };
        Self::from_json(json, &|name| find(name).or_else(|| own(name)).or_else(|| AnyParams::named(name)))
            .map_err(de::Error::custom)
    }

    fn as_json(&self, parameters: fn(&AnyParams) -> Json) -> Json {
        let layer = |(layer, number): (&LayerParams, usize)| {
            let mut set = parameters(&layer.model);
            let units = set.as_object_mut().and_then(|set| set.shift_remove("units"));
            let mut own = json!({ "model": layer.model.name(), "units": units });
            for (key, value) in to_json(layer).as_object().into_iter().flatten() {
                own[key] = value.clone();
            }
            own["set"] = set;
            (number.to_string(), own)
        };
        let layers: Map<_, _> = self.layers.iter().zip(1..).map(layer).collect();
        json!({ "shape": self.shape, "batch": self.batch, "together": self.together, "layer": layers })
    }
}

fn other(problem: impl ToString) -> Error {
    Error::Other(problem.to_string())
}

impl Serialize for StackParams {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        self.as_json(AnyParams::to_json).serialize(out)
    }
}

/// Only with shipped models: for others, take [`from_json`](Self::from_json).
impl<'de> Deserialize<'de> for StackParams {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        Self::from_json(&Json::deserialize(source)?, &AnyParams::named).map_err(de::Error::custom)
    }
}

/// Only what every stack has.
impl Parameters for StackParams {
    fn kind() -> Kind {
        Kind::Group(vec![
            Parameter::of::<Option<Count>>("units", "The units of the last layer."),
            Parameter::of::<Option<Vec<Count>>>("shape", "The channels, rows and columns of a sample."),
            Parameter::of::<Count>("batch", "The pictures that pass through the layers at a time."),
            Parameter::of::<bool>("together", "All layers learn at once."),
        ])
    }

    fn in_full(&self) -> Json {
        let mut json = self.as_json(AnyParams::in_full);
        json["units"] = Json::Null;
        json
    }
}
