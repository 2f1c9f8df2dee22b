//! Benchmarks for any model. The studies measure with the same code.

pub(crate) mod bars;
pub(crate) mod occlusion;
pub(crate) mod scenes;

use antihebb_core::ndarray::Array2;
use antihebb_core::{Convergence, Learner, Seed};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

pub use bars::BarsParams;
pub use occlusion::OcclusionParams;
pub use scenes::ScenesParams;

use crate::overrides::{changed, suggest, to_json};
use crate::{Error, Observer, Result, Scale, Settings, inputs};

/// A protocol that trains a model and measures it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "suite", content = "params", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Suite {
    /// Does it find the lines that its patterns are made of? (Földiák 1990)
    Bars(BarsParams),
    /// Can digits be read from its code as they lose pixels? (Kermani Kolankeh et al. 2015)
    Occlusion(OcclusionParams),
    /// Does it learn the fields and the code of V1 from natural scenes? (Wiltschut and Hamker 2009)
    Scenes(ScenesParams),
}

/// What a suite found of one trained model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// Named numbers, with `null` for one that is undefined.
    pub measures: Map<String, Value>,
    /// The fields as square pictures: `units x pixels`.
    pub fields: Array2<f32>,
}

impl Outcome {
    fn new(measures: &impl Serialize, training: Convergence, fields: Array2<f32>) -> Self {
        let mut measures = to_json(measures).as_object().cloned().unwrap_or_default();
        measures.insert("unconverged".into(), training.unconverged.into());
        Self { measures, fields }
    }
}

impl Suite {
    /// The name of every suite.
    pub const NAMES: &[&str] = &["bars", "occlusion", "scenes"];

    /// The suite with this name at the sizes of `scale`, with each of `changes` made.
    pub fn named(name: &str, scale: Scale, changes: &[(String, Value)]) -> Result<Self> {
        let suite = match name {
            "bars" => Self::Bars(BarsParams::default()),
            "occlusion" => Self::Occlusion(OcclusionParams::at(scale)),
            "scenes" => Self::Scenes(ScenesParams::at(scale)),
            _ => {
                return Err(Error::Setting(format!(
                    "there is no suite {name:?}{}",
                    suggest(name, Self::NAMES)
                )));
            }
        };
        changed(&suite, &format!("the {name} suite"), changes)
    }

    /// Its name.
    pub fn name(&self) -> &'static str {
        Self::NAMES[match self {
            Self::Bars(_) => 0,
            Self::Occlusion(_) => 1,
            Self::Scenes(_) => 2,
        }]
    }

    /// Fits `learner` and measures it. The settings give the seed and the data.
    pub fn run<L: Learner>(&self, learner: &L, settings: &Settings, observe: &Observer) -> Result<Outcome> {
        self.run_on(&self.load(settings, observe)?, learner, Seed::new(settings.seed))
    }

    pub(crate) fn load(&self, settings: &Settings, observe: &Observer) -> Result<Material> {
        Ok(match self {
            Self::Bars(_) => Material::None,
            Self::Occlusion(_) => Material::Pictures(inputs::pictures(settings, observe)?.0),
            Self::Scenes(_) => Material::Scenes(inputs::scenes(settings, observe)?.0),
        })
    }

    pub(crate) fn run_on<L: Learner>(&self, material: &Material, learner: &L, seed: Seed) -> Result<Outcome> {
        match (self, material) {
            (Self::Occlusion(params), Material::Pictures(split)) => params.run(split, learner, seed),
            (Self::Scenes(params), Material::Scenes(scenes)) => params.run(scenes, learner, seed),
            (Self::Bars(params), _) => params.run(learner, seed),
            _ => unreachable!("a suite runs on what it loaded"),
        }
    }
}

/// The data of a suite.
pub(crate) enum Material {
    None,
    Pictures(antihebb_data::datasets::Split),
    Scenes(antihebb_data::Scenes),
}

impl Material {
    /// Names and SHA-256 sums.
    pub(crate) fn hashes(&self) -> Vec<(String, String)> {
        match self {
            Self::None => Vec::new(),
            Self::Pictures(split) => split.hashes.clone(),
            Self::Scenes(scenes) => vec![("scenes".into(), scenes.hash())],
        }
    }
}
