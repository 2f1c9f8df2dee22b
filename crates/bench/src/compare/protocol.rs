//! The sizes that every model is given.

use antihebb_data::datasets::Dataset;
use serde::Serialize;
use serde_json::{Value, json};

use crate::suites::Suite;
use crate::{Result, Scale};

/// The seeds of each cell.
pub(super) const SEEDS: usize = 3;

/// A rule that learns from batches is shown its samples so many times as often, since it changes its weights seldom.
pub(super) const BATCH_FACTOR: u64 = 10;

/// A suite on one data set: a column of the comparison.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Benchmark {
    /// The benchmark's name in the results.
    pub name: &'static str,
    /// The measure by which models are ranked.
    pub measure: &'static str,
    /// Whether more of that is better.
    pub is_gain: bool,
    /// The measure by which settings are chosen.
    pub(super) objective: &'static str,
    suite: &'static str,
    #[serde(skip)]
    pub(super) dataset: Dataset,
}

impl Benchmark {
    /// Every one, in the order of the table.
    pub const ALL: &[Self] = &[
        Self::of("bars", "found"),
        Self::of("occlusion", "robustness"),
        // The macaque's cells are the test, so nothing is chosen by them.
        Self { measure: "macaque", is_gain: false, ..Self::of("scenes", "good_fits") },
        Self::of("classify", "accuracy"),
        Self { name: "classify-fashion", dataset: Dataset::FashionMnist, ..Self::of("classify", "accuracy") },
    ];

    const fn of(suite: &'static str, measure: &'static str) -> Self {
        Self { name: suite, measure, is_gain: true, objective: measure, suite, dataset: Dataset::Mnist }
    }

    /// The suite at the comparison's sizes. A `trial` has half the pictures, measures less, and never sees the test set.
    pub(super) fn suite(&self, scale: Scale, trial: bool, factor: u64, on_off: bool) -> Result<Suite> {
        let samples = scale.pick(2_000, 20_000, 200_000);
        let stored = scale.pick(1_000, 10_000, 60_000);
        let tested = |full: usize| if trial { full / 2 } else { full };
        let stored = tested(stored);
        let changes = match self.suite {
            "bars" => json!({ "samples": factor * samples.min(20_000), "patterns": stored.min(5_000) }),
            "occlusion" => json!({
                "samples": factor * samples,
                "training_pictures": stored,
                "test_pictures": tested(scale.pick(200, 2_000, 10_000)),
                "levels": if trial { vec![20, 50] } else { vec![10, 20, 30, 40, 50, 60] },
                "hold_out": trial,
            }),
            "scenes" => json!({
                "samples": factor * samples,
                "training_patches": 2 * stored,
                "on_off": on_off,
                "test_patches": if trial { 100 } else { scale.pick(200, 2_000, 20_000) },
                "paired_units": if trial { 2 } else { 16 },
            }),
            _ => json!({
                "samples": factor * samples,
                "training_pictures": stored,
                "test_pictures": if trial { stored / 3 } else { scale.pick(500, 10_000, 10_000) },
                "few_labels": if trial { vec![] } else { vec![10, 1] },
                "controls": false,
                "hold_out": trial,
            }),
        };
        Suite::named(self.suite, scale, &Vec::from_iter(changes.as_object().cloned().unwrap_or_default()))
    }

    /// The size of every layer. The bars have sixteen lines.
    pub(super) fn units(&self, scale: Scale) -> usize {
        if self.suite == "bars" { 16 } else { scale.pick(36, 100, 288) }
    }

    /// All that a result depends on, but for its model, its seed and its data.
    pub(super) fn describe(&self, scale: Scale) -> Result<Value> {
        let [test, trial] =
            [false, true].map(|trial| self.suite(scale, trial, 1, true).map(|suite| suite.in_full()));
        Ok(json!({
            "units": self.units(scale),
            "seeds": SEEDS,
            "batch_factor": BATCH_FACTOR,
            "test": test?,
            "tuning": trial?,
        }))
    }
}
