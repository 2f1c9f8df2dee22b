//! One model's outcome beside those of the shipped models.

use std::fs;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use antihebb_core::models::AnyParams;
use antihebb_core::{Learner, Seed};
use antihebb_data::write_atomically;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Outcome, Suite};
use crate::overrides::{model_params, params_json, to_json};
use crate::results::Table;
use crate::run::{Job, Run};
use crate::{Error, Event, Observer, Result, Scale, Settings};

/// Several models on one suite, with one seed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The [`FORMAT`](Self::FORMAT) that it was written in.
    pub format: u32,
    /// The version of antihebb that measured it.
    pub version: String,
    /// The protocol.
    #[serde(flatten)]
    pub suite: Suite,
    /// The root of every random draw.
    pub seed: u64,
    /// What a reader should know before trusting it.
    pub warnings: Vec<String>,
    /// The user's model comes first.
    pub models: Vec<Entry>,
}

/// One model of a [`Comparison`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Entry {
    /// What to call it.
    pub name: String,
    /// Its parameters.
    pub params: Value,
    /// What the suite found.
    #[serde(flatten)]
    pub outcome: Outcome,
}

impl Job for AnyParams {}

impl Comparison {
    /// The version of `suite.json` that this release writes. It reads this one and all before it.
    pub const FORMAT: u32 = 1;

    /// Puts `learner` through `suite`, and notes its `name` and `params`. Warnings are kept, and not told to `observe`.
    pub fn run(
        suite: &Suite,
        name: &str,
        params: &impl Serialize,
        learner: &impl Learner,
        settings: &Settings,
        observe: &Observer,
    ) -> Result<Self> {
        let is_trial = settings.scale == Scale::Smoke && !matches!(suite, Suite::Bars(_));
        let warnings = Mutex::new(Vec::from_iter(
            is_trial.then(|| "The smoke scale is too short for most models to learn.".into()),
        ));
        let outcome = suite.run(learner, settings, &|event| match event {
            Event::Warning(text) => warnings.lock().unwrap_or_else(PoisonError::into_inner).push(text),
            other => observe(other),
        })?;
        Ok(Self {
            format: Self::FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            suite: suite.clone(),
            seed: settings.seed,
            warnings: warnings.into_inner().unwrap_or_else(PoisonError::into_inner),
            models: vec![Entry { name: name.into(), params: to_json(params), outcome }],
        })
    }

    /// Runs the shipped models that suit the protocol, and adds them. One that fails is left out with a warning.
    pub fn add_shipped(&mut self, settings: &Settings, observe: &Observer) -> Result<()> {
        let is_new = |params: &AnyParams| {
            self.models.iter().all(|own| own.name != params.name() || own.params != params_json(params))
        };
        let peers: Vec<_> = self.peers()?.into_iter().filter(is_new).collect();
        // The first model's run has told of the data already.
        let material = self.suite.load(settings, &|_| {})?;
        let (run, context) =
            (Run::new(self.suite.name(), settings, observe), (&self.suite, self.seed, material.hashes()));
        let outcomes = run.attempt("shipped models", &context, &peers, true, |params, meter| {
            self.suite.run_on(
                &material,
                params,
                Seed::new(self.seed),
                &settings.go_on(|share| meter.reach(share)),
            )
        });
        for (params, outcome) in peers.iter().zip(outcomes) {
            let is_taken = self.models.iter().any(|own| own.name == params.name());
            let name = format!("{}{}", params.name(), if is_taken { " (shipped)" } else { "" });
            match outcome {
                Ok(outcome) => self.models.push(Entry { name, params: params_json(params), outcome }),
                Err(error @ Error::Model(antihebb_core::Error::Stopped)) => return Err(error),
                Err(error) => self.warnings.push(format!("{name} is left out: {error}")),
            }
        }
        Ok(())
    }

    fn peers(&self) -> Result<Vec<AnyParams>> {
        let with = |name, changes: Value| {
            model_params(
                name,
                &changes
                    .as_object()
                    .into_iter()
                    .flatten()
                    .map(|(key, value)| (key.clone(), value.clone()))
                    .collect::<Vec<_>>(),
            )
        };
        match &self.suite {
            Suite::Bars(bars) => {
                let units = 2 * bars.side.get();
                let one_each =
                    ["foldiak", "competitive", "fastica"].map(|name| with(name, json!({ "units": units })));
                one_each
                    .into_iter()
                    .chain([with("nmfsc", json!({ "units": units, "code_sparseness": null }))])
                    .collect()
            }
            Suite::Occlusion(_) => {
                let fastica = with("fastica", json!({ "contrast": "cube", "iterations": 100 }));
                ["pcbc", "hnn", "nmfsc"]
                    .map(|name| with(name, Value::Null))
                    .into_iter()
                    .chain([fastica])
                    .collect()
            }
            Suite::Scenes(_) => {
                ["wiltschut", "hnn", "fastica"].map(|name| with(name, Value::Null)).into_iter().collect()
            }
        }
    }

    /// A row for each model: its name, and then its measures.
    pub fn table(&self) -> Table {
        let names: Vec<_> = self
            .models
            .iter()
            .take(1)
            .flat_map(|first| first.outcome.measures.keys())
            .map(String::as_str)
            .collect();
        let row = |entry: &Entry| {
            let measures =
                names.iter().map(|name| entry.outcome.measures.get(*name).cloned().unwrap_or_default());
            [entry.name.as_str().into()].into_iter().chain(measures).collect()
        };
        Table::new(&[&["model"], &names[..]].concat(), self.models.iter().map(row))
    }

    /// Writes `suite.csv` and `suite.json` into `folder`.
    pub fn save(&self, folder: &Path) -> Result<()> {
        write_atomically(&folder.join("suite.csv"), |out| self.table().write_csv(out))?;
        Ok(write_atomically(&folder.join("suite.json"), |out| Ok(serde_json::to_writer(out, self)?))?)
    }

    /// Reads what this release or an earlier one saved in `folder`.
    pub fn load(folder: &Path) -> Result<Self> {
        let path = folder.join("suite.json");
        let stored = |problem: String| Error::Stored { path: path.clone(), problem };
        let bytes = fs::read(&path).map_err(|error| stored(format!("cannot read it: {error}")))?;
        let json: Value = serde_json::from_slice(&bytes).unwrap_or_default();
        if let Some(format) = json["format"].as_u64().filter(|format| *format > Self::FORMAT.into()) {
            return Err(stored(format!(
                "it has format {format}, and this release knows up to {}: upgrade",
                Self::FORMAT
            )));
        }
        Self::deserialize(json)
            .map_err(|error| stored(format!("it is damaged ({error}): run the suite again")))
    }
}
