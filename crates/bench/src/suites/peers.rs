//! The shipped models that stand beside the user's on a suite.

use antihebb_core::Seed;
use antihebb_core::models::AnyParams;
use antihebb_rows::{Warning, WarningKind};
use antihebb_training::Registry;
use serde_json::json;

use super::{ModelScores, Suite, SuiteResults};
use crate::jobs::{Job, OnFailure, Run};
use crate::{Observer, Result, Settings};

impl Job for AnyParams {}

impl SuiteResults {
    /// Runs the shipped models that suit the protocol, with as many units as the first model has, and adds them.
    /// One that fails is left out with a warning.
    pub fn add_shipped(&mut self, settings: &Settings, observe: &Observer) -> Result<()> {
        let is_new = |(name, params): &(&str, AnyParams)| {
            self.models.iter().all(|own| own.name != *name || own.params != params.to_json())
        };
        let Some(units) = self.models.first().map(|own| own.outcome.fields.nrows()) else { return Ok(()) };
        let (names, peers): (Vec<_>, Vec<_>) = peers(&self.suite, units)?.into_iter().filter(is_new).unzip();
        // The first model's run has already reported any problem with the data.
        let data = self.suite.load(settings, &|_| {})?;
        let run = Run::new(self.suite.name(), settings, observe);
        let context = (&self.suite, self.seed, data.hashes());
        let outcomes =
            run.try_stage("shipped models", &context, &peers, OnFailure::Continue, &|params, progress| {
                self.suite.run_on(&data, params, Seed::new(self.seed), &progress.between(0.0, 1.0))
            });
        for ((name, params), outcome) in names.into_iter().zip(&peers).zip(outcomes) {
            let is_taken = self.models.iter().any(|own| own.name == name);
            let name = format!("{name}{}", if is_taken { " (shipped)" } else { "" });
            match outcome {
                Ok(outcome) => self.models.push(ModelScores { name, params: params.to_json(), outcome }),
                Err(error) if error.is_cancelled() => return Err(error),
                Err(error) => {
                    self.warnings.push(Warning::new(WarningKind::Run, format!("{name} is left out: {error}")))
                }
            }
        }
        Ok(())
    }
}

/// Returns the names and the parameters of the shipped models that stand beside the user's on `suite`, each with so many `units`.
fn peers(suite: &Suite, units: usize) -> Result<Vec<(&'static str, AnyParams)>> {
    let names = match suite {
        Suite::Bars(_) => &["foldiak", "competitive", "fastica", "nmfsc"][..],
        Suite::Occlusion(_) => &["pcbc", "hnn", "nmfsc", "fastica"],
        Suite::Scenes(_) => &["wiltschut", "hnn", "fastica"],
        Suite::Classify(_) => &["pca", "kmeans", "softhebb", "nsm"],
        Suite::Invariance(_) => &["trace", "bio-sfa", "lpl", "competitive"],
    };
    let registry = Registry::shipped();
    let params = |name: &&'static str| {
        let changes = match (suite, *name) {
            (Suite::Bars(_), "nmfsc") => json!({ "code_sparseness": null, "units": units }),
            (Suite::Occlusion(_), "fastica") => {
                json!({ "contrast": "cube", "iterations": 100, "units": units })
            }
            _ => json!({ "units": units }),
        };
        Ok((*name, registry.params(name, &Vec::from_iter(changes.as_object().cloned().unwrap_or_default()))?))
    };
    names.iter().map(params).collect()
}
