//! One model on one benchmark. Each seed draws its own data, tunes the model, and tests it.

use std::sync::OnceLock;

use antihebb_core::models::AnyParams;
use antihebb_core::ndarray::s;
use antihebb_core::{Competition, Seed};
use antihebb_rows::progress::Progress;
use antihebb_training::{open_schedule, with_changes};
use serde::Serialize;
use serde_json::{Map, Value};

use super::leaderboard::{LeaderboardRow, Repeat, Thumbnails};
use super::prepared::PreparedModel;
use super::protocol::{self, Benchmark, Purpose};
use super::search;
use super::tuner::{Trial, Tuner};
use crate::estimate::Estimate;
use crate::jobs::Job;
use crate::suites::{SuiteData, SuiteScores};
use crate::{Error, Result, Scale};

/// The fields that are kept for the page.
const SHOWN: usize = 9;

#[derive(Serialize)]
pub(super) struct Cell<'a> {
    pub(super) benchmark: Benchmark,
    /// `None` is the input itself.
    pub(super) model: Option<&'a AnyParams>,
    /// The sizes, and the hashes of the data.
    pub(super) terms: &'a Value,
    #[serde(skip)]
    pub(super) scale: Scale,
    #[serde(skip)]
    pub(super) data: &'a Result<SuiteData>,
}

impl Job for Cell<'_> {
    fn cost(&self) -> f64 {
        self.benchmark.units(self.scale) as f64 * self.benchmark.shown(self.scale) as f64
    }
}

/// Returns `model` with so many `units`, for a run of so many `samples`.
pub(super) fn sized(model: &AnyParams, units: usize, samples: u64) -> Result<AnyParams> {
    let mut changes = open_schedule(model);
    changes.push(("units".into(), units.into()));
    // A rate that falls over a set number of samples is to end with the run.
    if model.in_full().get("horizon").is_some() {
        changes.push(("horizon".into(), samples.into()));
    }
    // Each suite has pictures of its own shape.
    if model.facts().takes_pictures {
        changes.push(("shape".into(), Value::Null));
    }
    with_changes(model, &changes)
}

/// Rounds `value` to six digits. More would only be noise to store.
fn short(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}

impl Cell<'_> {
    /// Measures the model over the seeds that follow from `seed`. The row has no names yet.
    pub(super) fn run(&self, seed: Seed, progress: &Progress) -> Result<LeaderboardRow> {
        let units = self.benchmark.units(self.scale);
        let model =
            self.model.map(|model| sized(model, units, self.benchmark.shown(self.scale))).transpose()?;
        let seeds = self.benchmark.seeds(self.scale);
        let mut row = LeaderboardRow::default();
        let mut measures = Vec::new();
        for repeat in 0..seeds {
            let progress = |fraction: f64| progress((repeat as f64 + fraction.min(1.0)) / seeds as f64);
            let (scores, trial) = self.repeat(model.as_ref(), seed, repeat, &progress)?;
            let score = scores.measures.get(self.benchmark.measure).and_then(Value::as_f64).map(short);
            let choice = trial.as_ref().map(|trial| trial.choice.clone()).unwrap_or_default();
            row.repeats.push(Repeat { score, choice });
            if let Some(trial) = trial.filter(|_| repeat == 0) {
                let shown = scores.fields.nrows().min(SHOWN);
                row.fields = self
                    .benchmark
                    .keeps_fields()
                    .then(|| Thumbnails::of(scores.fields.slice(s![..shown, ..])));
                row.params = trial.params.to_json();
                row.choice = Some(trial.choice);
            }
            measures.push(scores.measures);
        }
        (row.measures, row.intervals) = means_and_intervals(&measures);
        Ok(row)
    }

    /// Tunes and tests `model` for the `repeat` with this number. All models meet the same data there.
    fn repeat(
        &self,
        model: Option<&AnyParams>,
        run_seed: Seed,
        repeat: usize,
        progress: &Progress,
    ) -> Result<(SuiteScores, Option<Trial>)> {
        let all_data = self.data.as_ref().map_err(|error| Error::Setting(error.to_string()))?;
        let own_pictures = protocol::pictures_of_repeat(all_data, self.scale, run_seed, repeat);
        let data = own_pictures.as_ref().unwrap_or(all_data);
        let seed = run_seed.child("repeats", repeat as u64);

        let validation = self.benchmark.suite(self.scale, Purpose::Validation)?;
        let validate = |trained: &PreparedModel| {
            let scores = validation.run_on(data, trained, seed.child("validation", 0), &|_| true)?;
            Ok(scores.measures.get(self.benchmark.measure).and_then(Value::as_f64))
        };
        let candidates =
            model.map(|model| search::candidates(model, self.benchmark.has_patches(), self.scale, seed));
        let tuner = Tuner {
            model,
            candidates: candidates.unwrap_or_default(),
            validate: &validate,
            best: OnceLock::new(),
        };
        // A suite takes learning for half of its work, but here it is nearly all.
        let progress = |fraction: f64| progress(2.0 * fraction);
        let mut scores =
            self.benchmark.suite(self.scale, Purpose::Test)?.run_on(data, &tuner, seed, &progress)?;

        let trial = tuner.best.into_inner();
        if let Some(trial) = &trial {
            scores.measures.extend([
                ("seconds".into(), trial.seconds.into()),
                ("megabytes".into(), trial.bytes.map(|bytes| bytes as f64 / 1e6).into()),
                ("unsettled".into(), trial.unsettled().into()),
            ]);
        }
        Ok((scores, trial))
    }

    /// Makes the row of the model with this `name` from the `outcome` of [`run`](Self::run). The model's own failure becomes
    /// a part of the row.
    pub(super) fn row(&self, name: &str, outcome: Result<LeaderboardRow>) -> Result<LeaderboardRow> {
        let row = match outcome {
            Ok(row) => row,
            Err(error) if error.is_cancelled() => return Err(error),
            Err(error @ Error::Data(antihebb_data::Error::Io { .. })) => return Err(error),
            Err(error) => LeaderboardRow { error: Some(error.to_string()), ..LeaderboardRow::default() },
        };
        let competition = self.model.map_or(Some(Competition::Absent), |model| model.facts().competition);
        Ok(LeaderboardRow { model: name.into(), suite: self.benchmark.name.into(), competition, ..row })
    }
}

/// Returns the mean of each measure of the `repeats`, and the ends of its interval.
fn means_and_intervals(repeats: &[Map<String, Value>]) -> (Map<String, Value>, Map<String, Value>) {
    let mut means = Map::new();
    let mut intervals = Map::new();
    for name in repeats[0].keys().filter(|name| !name.starts_with("interval_")) {
        let values: Option<Vec<_>> = repeats.iter().map(|measures| measures.get(name)?.as_f64()).collect();
        let mean = values.and_then(|values| Estimate::mean(&values));
        means.insert(name.clone(), mean.map(|mean| short(mean.value)).into());
        if let Some(mean) = mean {
            intervals.insert(name.clone(), vec![short(mean.low), short(mean.high)].into());
        }
    }
    (means, intervals)
}
