//! The shipped models that stand beside the user's on a suite.

use antihebb_core::Seed;
use antihebb_core::models::AnyParams;
use antihebb_training::Registry;

use super::{Comparison, Entry, Suite};
use crate::run::{Job, Run};
use crate::{Error, Observer, Result, Settings};

impl Job for AnyParams {}

impl Comparison {
    /// Runs the shipped models that suit the protocol, with as many units as the first model has, and adds them.
    /// One that fails is left out with a warning.
    pub fn add_shipped(&mut self, settings: &Settings, observe: &Observer) -> Result<()> {
        let is_new = |params: &AnyParams| {
            self.models.iter().all(|own| own.name != params.name() || own.params != params.to_json())
        };
        let Some(units) = self.models.first().map(|own| own.outcome.fields.nrows()) else { return Ok(()) };
        let peers: Vec<_> = peers(&self.suite, units)?.into_iter().filter(is_new).collect();
        // The first model's run has told of the data already.
        let data = self.suite.load(settings, &|_| {})?;
        let (run, context) =
            (Run::new(self.suite.name(), settings, observe), (&self.suite, self.seed, data.hashes()));
        let outcomes = run.attempt("shipped models", &context, &peers, true, |params, progress| {
            self.suite.run_on(
                &data,
                params,
                Seed::new(self.seed),
                &settings.go_on(|share| progress.reach(share)),
            )
        });
        for (params, outcome) in peers.iter().zip(outcomes) {
            let is_taken = self.models.iter().any(|own| own.name == params.name());
            let name = format!("{}{}", params.name(), if is_taken { " (shipped)" } else { "" });
            match outcome {
                Ok(outcome) => self.models.push(Entry { name, params: params.to_json(), outcome }),
                Err(error @ Error::Model(antihebb_core::Error::Stopped)) => return Err(error),
                Err(error) => self.warnings.push(format!("{name} is left out: {error}")),
            }
        }
        Ok(())
    }
}

/// The shipped models whose facts name `suite`, with so many `units`, in the order of their places.
fn peers(suite: &Suite, units: usize) -> Result<Vec<AnyParams>> {
    let (registry, mut found) = (Registry::shipped(), Vec::new());
    for defaults in registry.models() {
        for peer in defaults.facts().peers.into_iter().filter(|peer| peer.suite == suite.name()) {
            let mut changes = Vec::from_iter(peer.changes.as_object().cloned().unwrap_or_default());
            changes.push(("units".into(), units.into()));
            found.push((peer.place, registry.params(defaults.name(), &changes)?));
        }
    }
    found.sort_by_key(|(place, _)| *place);
    Ok(found.into_iter().map(|(_, params)| params).collect())
}
