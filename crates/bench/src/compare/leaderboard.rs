//! What the comparison found, and its files.

use std::collections::BTreeMap;
use std::path::Path;

use antihebb_core::Competition;
use antihebb_core::ndarray::{Array2, ArrayView2};
use antihebb_data::write_atomically;
use antihebb_rows::Warning;
use antihebb_rows::statistics::mean;
use antihebb_training::Table;
use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::Benchmark;
use crate::stored::{read_versioned, warning_texts};
use crate::{Result, Scale};

/// Models on the suites that are ranked. It is `compare.json`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Leaderboard {
    /// The [`FORMAT`](Self::FORMAT) that it was written in.
    pub format: u32,
    /// The version of antihebb that wrote it.
    pub version: String,
    /// How much work was done.
    pub scale: Scale,
    /// The root of every random draw.
    pub seed: u64,
    /// The sizes and the hashes of the data, for each benchmark.
    pub protocol: BTreeMap<String, Value>,
    /// What a reader should know before trusting it.
    #[serde(with = "warning_texts")]
    pub warnings: Vec<Warning>,
    /// One for each model and suite.
    pub rows: Vec<LeaderboardRow>,
}

/// One model on one suite.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LeaderboardRow {
    /// What to call it.
    pub model: String,
    /// The name of a [`Benchmark`].
    pub suite: String,
    /// Means over the seeds, with `null` for one that any seed leaves undefined. `seconds` and `megabytes` are those of
    /// training on one thread, beside the input.
    pub measures: Map<String, Value>,
    /// The two ends of the 95% interval of each.
    pub intervals: Map<String, Value>,
    /// Why there are no measures.
    pub error: Option<String>,
    /// What tuning chose.
    pub choice: Option<Choice>,
    /// The model's parameters after that.
    pub params: Value,
    /// How its units compete.
    pub competition: Option<Competition>,
    /// The release that the row came with, if it was not measured here.
    pub shipped_with: Option<String>,
    /// The model's first fields, from the first seed.
    pub fields: Option<Thumbnails>,
}

/// The settings that tuning may change.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Choice {
    /// The factor of the input.
    pub gain: f64,
    /// The factor of every learning rate.
    pub rates: f64,
    /// Whether patches of scenes come signed, and not as ON and OFF.
    pub signed: bool,
}

impl Default for Choice {
    fn default() -> Self {
        Self { gain: 1.0, rates: 1.0, signed: false }
    }
}

/// Square pictures, each scaled to a peak of 127 and kept as signed bytes in Base64.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Thumbnails {
    pixels: usize,
    levels: String,
}

impl Thumbnails {
    pub(super) fn of(fields: ArrayView2<f32>) -> Self {
        let levels = |field: antihebb_core::ndarray::ArrayView1<f32>| {
            let peak = field.fold(f32::MIN_POSITIVE, |peak, weight| weight.abs().max(peak));
            field.mapv(|weight| (127.0 * (weight / peak)).round() as i8 as u8)
        };
        Self {
            pixels: fields.ncols(),
            levels: BASE64_STANDARD.encode(fields.outer_iter().flat_map(levels).collect::<Vec<_>>()),
        }
    }

    /// Decodes the pictures as `pictures x pixels`. Returns `None` if they are damaged.
    pub fn to_array(&self) -> Option<Array2<f32>> {
        let levels: Vec<_> = BASE64_STANDARD
            .decode(&self.levels)
            .ok()?
            .into_iter()
            .map(|level| f32::from(level as i8))
            .collect();
        Array2::from_shape_vec((levels.len().checked_div(self.pixels)?, self.pixels), levels).ok()
    }
}

impl LeaderboardRow {
    /// The mean of `measure`.
    pub fn value(&self, measure: &str) -> Option<f64> {
        self.measures.get(measure)?.as_f64()
    }

    /// Half the width of its interval.
    pub fn margin(&self, measure: &str) -> Option<f64> {
        let ends = self.intervals.get(measure)?;
        Some((ends[1].as_f64()? - ends[0].as_f64()?) / 2.0)
    }

    /// What to tell the reader of a row that [`is_unsettled`](Self::is_unsettled).
    pub const UNSETTLED: &str =
        "In training, over a tenth of its iterations stopped at their limit before they came to rest.";

    /// Whether its results are those of iterations that were cut short.
    pub fn is_unsettled(&self) -> bool {
        self.value("unsettled").is_some_and(|fraction| fraction > 0.1)
    }

    /// Whether no run has ended this cell yet.
    pub fn is_unfinished(&self) -> bool {
        self.error.as_deref() == Some(crate::jobs::UNFINISHED)
    }
}

impl Leaderboard {
    /// The version of `compare.json` that this release writes. It reads this one and all before it.
    pub const FORMAT: u32 = 1;

    /// The row of `model` on `suite`.
    pub fn get(&self, model: &str, suite: &str) -> Option<&LeaderboardRow> {
        self.rows.iter().find(|row| row.model == model && row.suite == suite)
    }

    /// Every model with its mean rank over the suites, from the best. Equal values share their ranks, and a missing
    /// one is the worst. A suite counts only if some model has a value on it, and every model a row.
    pub fn ranking(&self) -> Vec<(&str, f64)> {
        let mut models: Vec<&str> = Vec::new();
        for row in &self.rows {
            if !models.contains(&row.model.as_str()) {
                models.push(row.model.as_str());
            }
        }
        let scores = |benchmark: &Benchmark| {
            let sign = if benchmark.is_gain { 1.0 } else { -1.0 };
            let score = |model: &&str| {
                Some(self.get(model, benchmark.name)?.value(benchmark.measure).map(|value| sign * value))
            };
            models
                .iter()
                .map(score)
                .collect::<Option<Vec<_>>>()
                .filter(|scores| scores.iter().any(Option::is_some))
        };
        let columns: Vec<_> = Benchmark::ALL.iter().filter_map(scores).collect();
        let rank = |scores: &Vec<Option<f64>>, own: usize| {
            0.5 + scores
                .iter()
                .map(|other| f64::from(*other > scores[own]) + 0.5 * f64::from(*other == scores[own]))
                .sum::<f64>()
        };
        let mut ranking: Vec<_> = models
            .iter()
            .enumerate()
            .map(|(own, model)| (*model, mean(columns.iter().map(|scores| rank(scores, own)))))
            .collect();
        ranking.sort_by(|a, b| a.1.total_cmp(&b.1));
        ranking
    }

    /// A row for each model, suite and measure, or for the error that stands for those.
    pub fn table(&self) -> Table {
        let lines = |row: &LeaderboardRow| {
            let line = |name: Option<&String>, value: &Value| {
                let ends = name.and_then(|name| row.intervals.get(name)).unwrap_or(&Value::Null);
                let cells =
                    json!([row.model, row.suite, name, value, ends[0], ends[1], row.error, row.shipped_with]);
                cells.as_array().cloned().unwrap_or_default()
            };
            let measures = row.measures.iter().map(|(name, value)| line(Some(name), value));
            measures.chain(row.error.as_ref().map(|_| line(None, &Value::Null))).collect::<Vec<_>>()
        };
        Table::new(
            &["model", "suite", "measure", "mean", "low", "high", "error", "shipped_with"],
            self.rows.iter().flat_map(lines),
        )
    }

    /// Writes `compare.csv` and `compare.json` into `folder`.
    pub fn save(&self, folder: &Path) -> Result<()> {
        write_atomically(&folder.join("compare.csv"), |out| self.table().write_csv(out))?;
        Ok(write_atomically(&folder.join("compare.json"), |out| Ok(serde_json::to_writer(out, self)?))?)
    }

    /// Reads what this release or an earlier one saved in `folder`.
    pub fn load(folder: &Path) -> Result<Self> {
        read_versioned(&folder.join("compare.json"), Self::FORMAT, "run the comparison again")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_follow_each_measures_direction_and_are_shared() {
        let cells = [
            ("a", "bars", json!({ "found": 16 })),
            ("b", "bars", json!({ "found": 16 })),
            ("c", "bars", json!({})),
            ("a", "scenes", json!({ "macaque": 0.2 })),
            ("b", "scenes", json!({ "macaque": 0.1 })),
            ("c", "scenes", json!({ "macaque": 0.3 })),
            // The others have no row here.
            ("c", "classify", json!({ "accuracy": 0.9 })),
        ];
        let row = |(model, suite, measures): (&str, &str, Value)| {
            let measures = measures.as_object().unwrap().clone();
            LeaderboardRow { model: model.into(), suite: suite.into(), measures, ..LeaderboardRow::default() }
        };
        let protocol = BTreeMap::new();
        let warnings = Vec::new();
        let rows = cells.map(row).into();
        let leaderboard = Leaderboard {
            format: 1,
            version: String::new(),
            scale: Scale::Smoke,
            seed: 1,
            protocol,
            warnings,
            rows,
        };
        assert_eq!(leaderboard.ranking(), [("b", 1.25), ("a", 1.75), ("c", 3.0)]);
    }
}
