//! One model's outcome beside those of the shipped models.

use std::path::Path;

use antihebb_core::Learner;
use antihebb_core::parameters::to_json;
use antihebb_data::write_atomically;
use antihebb_rows::Warning;
use antihebb_training::Table;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Suite, SuiteScores};
use crate::event::WarningLog;
use crate::stored::{read_versioned, warning_texts};
use crate::{Observer, Result, Scale, Settings};

/// Several models on one suite, with one seed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SuiteResults {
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
    #[serde(with = "warning_texts")]
    pub warnings: Vec<Warning>,
    /// The user's model comes first.
    pub models: Vec<ModelScores>,
}

/// One model of a [`SuiteResults`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ModelScores {
    /// What to call it.
    pub name: String,
    /// The model's parameters.
    pub params: Value,
    /// What the suite found.
    #[serde(flatten)]
    pub outcome: SuiteScores,
}

impl SuiteResults {
    /// The version of `suite.json` that this release writes. It reads this one and all before it.
    pub const FORMAT: u32 = 1;

    /// Runs `learner` through `suite`, and records its `name` and `params`. Warnings go into the result, and not to
    /// `observe`.
    pub fn run(
        suite: &Suite,
        name: &str,
        params: &impl Serialize,
        learner: &impl Learner,
        settings: &Settings,
        observe: &Observer,
    ) -> Result<Self> {
        let is_trial = settings.scale == Scale::Smoke && !matches!(suite, Suite::Bars(_));
        let warnings = WarningLog::new(is_trial);
        let outcome = suite.run(learner, settings, &warnings.observer(observe))?;
        Ok(Self {
            format: Self::FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            suite: suite.clone(),
            seed: settings.seed,
            warnings: warnings.take(),
            models: vec![ModelScores { name: name.into(), params: to_json(params), outcome }],
        })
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
        let row = |entry: &ModelScores| {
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
        read_versioned(&folder.join("suite.json"), Self::FORMAT, "run the suite again")
    }
}
