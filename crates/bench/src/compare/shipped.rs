//! The results that come with the release, and how they join a user's.

use std::collections::BTreeSet;

use antihebb_rows::{Warning, WarningKind};
use antihebb_training::Registry;

use super::{Benchmark, CONTROLS, Competitors, Leaderboard, LeaderboardRow};
use crate::Scale;

impl Leaderboard {
    /// The results of every shipped model that came with this release. There are none at the paper's scale.
    pub fn shipped(scale: Scale) -> Option<Self> {
        serde_json::from_str(antihebb_assets::COMPARISONS.get(scale.pick(0, 1, 2))?).ok()
    }

    /// Adds the [`shipped`](Self::shipped) rows of the models that are not among the `competitors` of these results,
    /// for each suite that had the same seed, sizes, search and data there. A warning names the rest.
    pub fn add_shipped(&mut self, competitors: &Competitors) {
        let Some(Self { version, seed, protocol, rows, .. }) = Self::shipped(self.scale) else {
            self.warn("No results ship at this scale: name no model, to run them all.");
            return;
        };
        if seed != self.seed {
            self.warn(format!(
                "The shipped results have seed {seed}, and are left out: take that seed, or name the other models too."
            ));
            return;
        }
        let registry = Registry::shipped();
        let is_entered = |model: &&str| {
            CONTROLS.contains(model)
                || registry.params(model, &[]).is_ok_and(|params| competitors.holds(&params))
        };
        let models = BTreeSet::from_iter(rows.iter().map(|row| row.model.as_str()));
        let entered = Vec::from_iter(models.into_iter().filter(is_entered).map(String::from));
        let mut rows: Vec<_> = rows.into_iter().filter(|row| !entered.contains(&row.model)).collect();
        // The user's model has this name, and other parameters.
        for row in rows.iter_mut().filter(|row| competitors.has(&row.model)) {
            row.model += " (shipped)";
        }
        let is_alike = |suite: &str| self.protocol.get(suite) == protocol.get(suite);
        let unlike: Vec<_> =
            Benchmark::ALL.iter().map(|benchmark| benchmark.name).filter(|suite| !is_alike(suite)).collect();
        let rows: Vec<_> = rows.into_iter().filter(|row| is_alike(&row.suite)).collect();
        if !unlike.is_empty() && !rows.is_empty() {
            let unlike = unlike.join(", ");
            self.warn(format!("The shipped results had other data on {unlike}, and are left out there."));
        }
        self.rows.extend(
            rows.into_iter().map(|row| LeaderboardRow { shipped_with: Some(version.clone()), ..row }),
        );
    }

    fn warn(&mut self, text: impl Into<String>) {
        self.warnings.push(Warning::new(WarningKind::Run, text));
    }
}
