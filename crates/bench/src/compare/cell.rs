//! One model on one suite: the choice of its settings, and then its seeds.

use std::cmp::Ordering;
use std::sync::OnceLock;

use antihebb_core::models::AnyParams;
use antihebb_core::ndarray::s;
use antihebb_core::{Competition, Seed};
use antihebb_rows::progress::Progress;
use antihebb_training::overrides::{changed, leaves};
use serde::Serialize;
use serde_json::{Map, Value};

use super::leaderboard::{Choice, LeaderboardRow, Thumbnails};
use super::protocol::{BATCH_FACTOR, Benchmark, SEEDS};
use super::timed::TimedLearner;
use crate::estimate::Estimate;
use crate::jobs::Job;
use crate::suites::{Suite, SuiteData, SuiteScores};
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

impl Job for Cell<'_> {}

/// Whether a parameter of `model` is tuned as a learning rate: the model declares it so, or else it has such a name.
fn is_rate(model: &AnyParams, key: &str) -> bool {
    if let Some(declared) = model.facts().tunable {
        return declared.iter().any(|own| own == key);
    }
    let name = key.rsplit('.').next().unwrap_or(key);
    name.ends_with("_rate") || ["rate", "eta", "alpha", "beta", "gamma"].contains(&name)
}

impl Cell<'_> {
    /// The model at the common size, with its rates multiplied.
    fn params(&self, model: &AnyParams, rates: f64, samples: &Value) -> Result<AnyParams> {
        let json = model.in_full();
        let scaled = |(key, value): (String, &Value)| Some((key, (value.as_f64()? * rates).into()));
        let mut changes: Vec<_> =
            leaves("", &json).into_iter().filter(|(key, _)| is_rate(model, key)).filter_map(scaled).collect();
        changes.push(("units".into(), self.benchmark.units(self.scale).into()));
        // A rate that falls over a set number of samples is to end with the run.
        changes.extend(json.get("horizon").map(|_| ("horizon".into(), samples.clone())));
        // Each suite has pictures of its own shape.
        if model.facts().takes_pictures {
            changes.push(("shape".into(), Value::Null));
        }
        changed(json, model.name(), &changes, |json| model.with_json(json))
    }

    fn suite(&self, choice: Choice, is_trial: bool) -> Result<Suite> {
        // A stack's rules learn from many patches of each sample.
        let is_slow = |model: &AnyParams| model.facts().batch > 1 && !model.facts().takes_pictures;
        let factor = if self.model.is_some_and(is_slow) { BATCH_FACTOR } else { 1 };
        self.benchmark.suite(self.scale, is_trial, factor, !choice.signed)
    }

    /// The fraction of the iterations behind `row` that hit their limit. A model that is not online has one for its fit.
    fn unsettled(&self, row: &LeaderboardRow) -> Option<f64> {
        let samples = self.suite(row.choice?, false).ok()?.in_full()["samples"].as_f64()?;
        Some(row.value("unconverged")? / if self.model?.is_online() { samples } else { 1.0 })
    }

    fn once(
        &self,
        choice: Choice,
        is_trial: bool,
        seed: Seed,
        progress: &Progress,
    ) -> Result<(SuiteScores, Value)> {
        let suite = self.suite(choice, is_trial)?;
        let params = self
            .model
            .map(|model| self.params(model, choice.rates, &suite.in_full()["samples"]))
            .transpose()?;
        let learner = TimedLearner { params, gain: choice.gain as f32, cost: OnceLock::new() };
        let data = self.data.as_ref().map_err(|error| Error::Setting(error.to_string()))?;
        let mut outcome = suite.run_on(data, &learner, seed, progress)?;
        if let Some(&(seconds, bytes)) = learner.cost.get() {
            outcome.measures.insert("seconds".into(), seconds.into());
            outcome.measures.insert("megabytes".into(), bytes.map(|bytes| bytes as f64 / 1e6).into());
        }
        Ok((outcome, learner.params.map_or(Value::Null, |params| params.to_json())))
    }

    /// The choices that ran, from the best: the defaults, signed patches, two gains and two factors on all learning
    /// rates. The larger gain or factor is tried first; then one as much larger again if it helped, and else as much
    /// smaller. A model that has failed so far starts with the smaller. If none ran, the last is given.
    fn tune(&self, model: &AnyParams, seed: Seed, progress: &Progress) -> Result<Vec<Choice>> {
        let score = |choice| match self.once(choice, true, seed, &|_| progress(0.25)) {
            Err(error) if error.is_cancelled() => Err(error),
            outcome => Ok(outcome
                .ok()
                .and_then(|(outcome, _)| outcome.measures.get(self.benchmark.objective)?.as_f64())),
        };
        let mut best = (Choice::default(), score(Choice::default())?);
        let mut tried = vec![best];
        // While nothing has run, each change is kept, so that the changes add up.
        let mut offer = |best: &mut (Choice, Option<f64>), choice: Choice| -> Result<bool> {
            let found = score(choice)?;
            tried.push((choice, found));
            let is_kept = found > best.1 || best.1.is_none();
            *best = if is_kept { (choice, found) } else { *best };
            Ok(is_kept)
        };
        if self.benchmark.name == "scenes" {
            offer(&mut best, Choice { signed: true, ..Choice::default() })?;
        }
        let has_rates = leaves("", &model.in_full()).iter().any(|(key, _)| is_rate(model, key));
        for (gain, rates) in [(3.0f64, 1.0f64), (1.0, 4.0)].into_iter().take(1 + usize::from(has_rates)) {
            let mut power = if best.1.is_some() { 1 } else { -1 };
            for _ in 0..2 {
                let next = Choice {
                    gain: best.0.gain * gain.powi(power),
                    rates: best.0.rates * rates.powi(power),
                    ..best.0
                };
                power *= if offer(&mut best, next)? { 1 } else { -1 };
            }
        }
        tried.retain(|(_, score)| score.is_some());
        tried.sort_by(|a, b| b.1.partial_cmp(&a.1).unwrap_or(Ordering::Equal));
        Ok(if tried.is_empty() {
            vec![best.0]
        } else {
            tried.into_iter().map(|(choice, _)| choice).collect()
        })
    }

    /// Makes the row of the model with this `name` from the `outcome` of [`run`](Self::run). The model's own failure becomes
    /// a part of the row.
    pub(super) fn row(&self, name: &str, outcome: Result<LeaderboardRow>) -> Result<LeaderboardRow> {
        let mut row = match outcome {
            Ok(row) => row,
            Err(error) if error.is_cancelled() => return Err(error),
            Err(error @ Error::Data(antihebb_data::Error::Io { .. })) => return Err(error),
            Err(error) => LeaderboardRow { error: Some(error.to_string()), ..LeaderboardRow::default() },
        };
        if let Some(fraction) = self.unsettled(&row) {
            row.measures.insert("unsettled".into(), fraction.into());
        }
        let competition = self.model.map_or(Some(Competition::Absent), |model| model.facts().competition);
        Ok(LeaderboardRow { model: name.into(), suite: self.benchmark.name.into(), competition, ..row })
    }

    /// Tunes the model, and measures it over the seeds. The row has no names yet.
    pub(super) fn run(&self, seed: Seed, progress: &Progress) -> Result<LeaderboardRow> {
        let choices = match self.model {
            Some(model) => self.tune(model, seed.child("tuning", 0), progress)?,
            None if matches!(self.benchmark.name, "bars" | "scenes") => {
                return Err(Error::Setting("it has no fields".into()));
            }
            None => vec![Choice::default()],
        };
        let mut outcome = self.repeat(choices[0], seed, progress);
        for &choice in &choices[1..] {
            // The best trial may lie at the edge of what is stable.
            if matches!(&outcome, Err(Error::Model(error)) if error.is_divergence()) {
                outcome = self.repeat(choice, seed, progress);
            }
        }
        outcome
    }

    fn repeat(&self, choice: Choice, seed: Seed, progress: &Progress) -> Result<LeaderboardRow> {
        let repeat = |index: usize| {
            let progress = |fraction: f64| progress(0.5 + 0.5 * (index as f64 + fraction) / SEEDS as f64);
            self.once(choice, false, seed.child("repeats", index as u64), &progress)
        };
        let repeats = (0..SEEDS).map(repeat).collect::<Result<Vec<_>>>()?;
        let (first, params) = &repeats[0];
        let mut measures = Map::new();
        let mut intervals = Map::new();
        for name in first.measures.keys().filter(|name| !name.starts_with("interval_")) {
            let values: Option<Vec<_>> =
                repeats.iter().map(|(outcome, _)| outcome.measures[name].as_f64()).collect();
            let mean = values.and_then(|values| Estimate::mean(&values));
            // More digits would only be noise to store.
            let short = |value: f64| format!("{value:.5e}").parse::<f64>().ok();
            measures.insert(name.clone(), mean.and_then(|mean| short(mean.value)).into());
            intervals
                .extend(mean.map(|mean| (name.clone(), [mean.low, mean.high].map(short).to_vec().into())));
        }
        let fields =
            self.model.map(|_| Thumbnails::of(first.fields.slice(s![..first.fields.nrows().min(SHOWN), ..])));
        Ok(LeaderboardRow {
            measures,
            intervals,
            choice: Some(choice),
            params: params.clone(),
            fields,
            ..LeaderboardRow::default()
        })
    }
}
