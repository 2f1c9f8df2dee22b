//! What the comparison found, and its files.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use antihebb_core::Competition;
use antihebb_core::ndarray::{Array2, ArrayView2};
use antihebb_data::write_atomically;
use antihebb_rows::Warning;
use antihebb_training::Table;
use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::{Benchmark, CONTROLS, Choice, RAW};
use crate::stored::{read_versioned, warning_texts};
use crate::{Result, Scale};

/// The largest share of a model's iterations that may stop at their limit, if it is to be ranked.
pub(super) const MOST_UNSETTLED: f64 = 0.1;

/// Models on the benchmarks. It is `compare.json`.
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
    /// The other names under which the same model was entered.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub aliases: Vec<String>,
    /// The name of a [`Benchmark`].
    pub suite: String,
    /// Means over the seeds, with `null` for one that any seed leaves undefined. `seconds` and `megabytes` are those of
    /// training on one thread, beside the input.
    pub measures: Map<String, Value>,
    /// The two ends of the 95% interval of each.
    pub intervals: Map<String, Value>,
    /// Why there are no measures.
    pub error: Option<String>,
    /// Each seed's score and settings. Format 1 has none.
    #[serde(default)]
    pub repeats: Vec<Repeat>,
    /// What the first seed's tuning chose.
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

/// What one seed of a row found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Repeat {
    /// The measure by which the benchmark ranks.
    pub score: Option<f64>,
    /// What its tuning chose.
    pub choice: Choice,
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
        "Not ranked: over a tenth of its iterations stopped at their limit before they came to rest.";

    /// Whether its results are those of iterations that were cut short.
    pub fn is_unsettled(&self) -> bool {
        self.value("unsettled").is_some_and(|fraction| fraction > MOST_UNSETTLED)
    }

    /// Whether no run has ended this cell yet.
    pub fn is_unfinished(&self) -> bool {
        self.error.as_deref() == Some(crate::jobs::UNFINISHED)
    }
}

impl Leaderboard {
    /// The version of `compare.json` that this release writes. It reads this one and all before it.
    pub const FORMAT: u32 = 2;

    /// Returns the row of `model` on `suite`. The input itself has one row for all sizes of layer.
    pub fn get(&self, model: &str, suite: &str) -> Option<&LeaderboardRow> {
        let benchmark = Benchmark::ALL.iter().find(|benchmark| benchmark.name == suite && model == RAW);
        let suite = benchmark.map_or(suite, |benchmark| benchmark.first_of_task().name);
        self.rows.iter().find(|row| row.model == model && row.suite == suite)
    }

    /// Returns the name of every model, in alphabetical order.
    pub fn models(&self) -> Vec<&str> {
        Vec::from_iter(BTreeSet::from_iter(self.rows.iter().map(|row| row.model.as_str())))
    }

    /// Returns the models that were measured here and joined to shipped results, without the controls.
    pub fn own_models(&self) -> Vec<&str> {
        let has_shipped = self.rows.iter().any(|row| row.shipped_with.is_some());
        let is_measured =
            |model: &str| self.rows.iter().any(|row| row.model == model && row.shipped_with.is_none());
        let mut models = self.models();
        models.retain(|model| has_shipped && !CONTROLS.contains(model) && is_measured(model));
        models
    }

    /// Returns the sizes and the search of `suite`, or `null` if it was not run.
    pub fn sizes(&self, suite: &str) -> &Value {
        self.protocol.get(suite).map(|terms| &terms["sizes"]).unwrap_or_default()
    }

    /// Returns the size of every layer on `suite`.
    pub fn units(&self, suite: &str) -> Option<u64> {
        self.sizes(suite)["units"].as_u64()
    }

    /// A row for each model, suite and measure, or for the error that stands for those. The measure `lead` is a ranked
    /// model's lead over the better control.
    pub fn table(&self) -> Table {
        let standings = self.standings();
        let mut lines = Vec::new();
        for row in &self.rows {
            let mut add = |name: Option<&str>, value: &Value, ends: &Value| {
                let cells =
                    json!([row.model, row.suite, name, value, ends[0], ends[1], row.error, row.shipped_with]);
                lines.push(cells.as_array().cloned().unwrap_or_default());
            };
            for (name, value) in &row.measures {
                add(Some(name), value, row.intervals.get(name).unwrap_or(&Value::Null));
            }
            let own = standings.iter().find(|standings| standings.suite == row.suite);
            if let Some(lead) = own.and_then(|standings| standings.place(&row.model)?.lead) {
                add(Some("lead"), &lead.value.into(), &json!([lead.low, lead.high]));
            }
            if row.error.is_some() {
                add(None, &Value::Null, &Value::Null);
            }
        }
        Table::new(&["model", "suite", "measure", "mean", "low", "high", "error", "shipped_with"], lines)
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
