//! Benchmarks for any model. The studies measure with the same code.

pub mod bars;
mod classify;
mod results;
pub mod head;
mod invariance;
pub mod occlusion;
mod peers;
pub mod scenes;
mod slow_features;

use antihebb_core::ndarray::Array2;
use antihebb_core::parameters::to_json;
use antihebb_core::{Convergence, Learner, Parameters, Seed};
use antihebb_rows::progress::Progress;
use antihebb_rows::suggest;
use antihebb_training::overrides::changed;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::{Error, Event, Observer, Result, Scale, Settings, inputs};

pub use bars::BarsParams;
pub use classify::ClassifyParams;
pub use invariance::{InvarianceParams, Stimulus};
pub use occlusion::OcclusionParams;
pub use results::{ModelScores, SuiteResults};
pub use scenes::ScenesParams;

/// A protocol that trains a model and measures it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "suite", content = "params", rename_all = "snake_case")]
pub enum Suite {
    /// Does it find the lines that its patterns are made of? (Földiák 1990)
    Bars(BarsParams),
    /// Can digits be read from its code as they lose pixels? (Kermani Kolankeh et al. 2015)
    Occlusion(OcclusionParams),
    /// Does it learn the fields and the code of V1 from natural scenes? (Wiltschut and Hamker 2009)
    Scenes(ScenesParams),
    /// Can a linear probe read the classes of whole pictures from its code?
    Classify(ClassifyParams),
    /// Does it learn from time what stays the same while a stimulus moves? (Földiák 1991)
    Invariance(InvarianceParams),
}

/// What a suite found of one trained model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SuiteScores {
    /// Named numbers, with `null` for one that is undefined.
    pub measures: Map<String, Value>,
    /// The fields as pictures: `units x pixels`. On `classify`, a stack gives its first kernels.
    pub fields: Array2<f32>,
    /// The channels, rows and columns of a field, unless the fields are grey squares.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shape: Option<[usize; 3]>,
}

impl SuiteScores {
    fn new(measures: &impl Serialize, training: Convergence, fields: Array2<f32>) -> Self {
        let mut measures = to_json(measures).as_object().cloned().unwrap_or_default();
        measures.insert("unconverged".into(), training.unconverged.into());
        Self { measures, fields, shape: None }
    }
}

impl Suite {
    /// The name of every suite.
    pub const NAMES: &[&str] = &["bars", "occlusion", "scenes", "classify", "invariance"];

    /// The suite with this name at the sizes of `scale`, with each of `changes` made.
    pub fn named(name: &str, scale: Scale, changes: &[(String, Value)]) -> Result<Self> {
        let suite = match name {
            "bars" => Self::Bars(BarsParams::default()),
            "occlusion" => Self::Occlusion(OcclusionParams::at(scale)),
            "scenes" => Self::Scenes(ScenesParams::at(scale)),
            "classify" => Self::Classify(ClassifyParams::at(scale)),
            "invariance" => Self::Invariance(InvarianceParams::at(scale)),
            _ => {
                return Err(Error::Setting(format!(
                    "there is no suite {name:?}{}",
                    suggest(name, Self::NAMES)
                )));
            }
        };
        let parse = |params: &Value| Self::deserialize(json!({ "suite": name, "params": params }));
        changed(suite.in_full(), &format!("the {name} suite"), changes, parse)
    }

    /// Returns the suite's parameters, with every key that can be set.
    pub(crate) fn in_full(&self) -> Value {
        match self {
            Self::Bars(params) => params.in_full(),
            Self::Occlusion(params) => params.in_full(),
            Self::Scenes(params) => params.in_full(),
            Self::Classify(params) => params.in_full(),
            Self::Invariance(params) => params.in_full(),
        }
    }

    /// Returns the suite's name.
    pub fn name(&self) -> &'static str {
        Self::NAMES[match self {
            Self::Bars(_) => 0,
            Self::Occlusion(_) => 1,
            Self::Scenes(_) => 2,
            Self::Classify(_) => 3,
            Self::Invariance(_) => 4,
        }]
    }

    /// The two measures that say most.
    pub fn headlines(&self) -> [&'static str; 2] {
        match self {
            Self::Bars(_) => ["found", "correlation"],
            Self::Occlusion(_) => ["robustness", "sparseness"],
            Self::Scenes(_) => ["good_fits", "information"],
            Self::Classify(_) => ["accuracy", "sparseness"],
            Self::Invariance(_) => ["score", "invariance"],
        }
    }

    /// Fits `learner` and measures it. The settings give the seed and the data.
    pub fn run<L: Learner>(
        &self,
        learner: &L,
        settings: &Settings,
        observe: &Observer,
    ) -> Result<SuiteScores> {
        let _span = tracing::info_span!("suite", name = self.name()).entered();
        let data = self.load(settings, observe)?;
        observe(Event::Stage { name: format!("{}: your model", self.name()), jobs: 1, cached: 0 });
        let outcome = self.run_on(&data, learner, Seed::new(settings.seed), &|fraction| {
            observe(Event::Progress(fraction));
            true
        });
        observe(Event::Progress(1.0));
        outcome
    }

    pub(crate) fn load(&self, settings: &Settings, observe: &Observer) -> Result<SuiteData> {
        Ok(match self {
            Self::Bars(_) | Self::Invariance(InvarianceParams { stimulus: Stimulus::Bars, .. }) => {
                SuiteData::None
            }
            Self::Occlusion(_) | Self::Classify(_) => {
                let (split, shortage) = match settings.scale {
                    Scale::Smoke => inputs::pictures_or_excerpt(settings, observe)?,
                    _ => (inputs::pictures(settings, observe)?, None),
                };
                if let Some(warning) = shortage {
                    observe(Event::Warning(warning));
                }
                SuiteData::Pictures(split)
            }
            Self::Scenes(_) | Self::Invariance(_) => SuiteData::Scenes(inputs::scenes(settings, observe)?.0),
        })
    }

    pub(crate) fn run_on<L: Learner>(
        &self,
        data: &SuiteData,
        learner: &L,
        seed: Seed,
        progress: &Progress,
    ) -> Result<SuiteScores> {
        // Measuring takes about as long as learning.
        let progress = &|fraction| progress(0.5 * fraction);
        match (self, data) {
            (Self::Occlusion(params), SuiteData::Pictures(split)) => {
                params.run(split, learner, seed, progress)
            }
            (Self::Scenes(params), SuiteData::Scenes(scenes)) => params.run(scenes, learner, seed, progress),
            (Self::Classify(params), SuiteData::Pictures(split)) => {
                params.run(split, learner, seed, progress)
            }
            (Self::Invariance(params), SuiteData::Scenes(scenes)) => {
                params.run(Some(scenes), learner, seed, progress)
            }
            (Self::Invariance(params), _) => params.run(None, learner, seed, progress),
            (Self::Bars(params), _) => params.run(learner, seed, progress),
            _ => unreachable!("a suite runs on what it loaded"),
        }
    }
}

/// The data of a suite.
pub(crate) enum SuiteData {
    None,
    Pictures(antihebb_data::datasets::Split),
    Scenes(antihebb_data::Scenes),
}

impl SuiteData {
    /// Names and SHA-256 sums.
    pub(crate) fn hashes(&self) -> Vec<(String, String)> {
        match self {
            Self::None => Vec::new(),
            Self::Pictures(split) => split.hashes.clone(),
            Self::Scenes(scenes) => vec![("scenes".into(), scenes.hash())],
        }
    }
}
