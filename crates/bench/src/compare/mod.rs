//! Any models on the suites of bars, occlusion, scenes and classification, with equal sizes and equal tuning.

mod cell;
mod timed;
mod protocol;
mod leaderboard;

use antihebb_core::Seed;
use antihebb_core::models::AnyParams;
use antihebb_rows::{Warning, WarningKind, progress};
use antihebb_training::Registry;
use serde_json::{Value, json};

use crate::event::WarningLog;
use crate::jobs::{CellSelection, Run};
use crate::suites::SuiteData;
use crate::{Error, Event, Observer, Result, Scale, Settings};
use cell::Cell;

pub use leaderboard::{Choice, Leaderboard, LeaderboardRow, Thumbnails};
pub use protocol::Benchmark;

/// The name of the row of the input itself.
const RAW: &str = "raw";

/// The models to compare.
///
/// ```
/// use antihebb_bench::compare::Competitors;
/// use antihebb_core::models::{HNN, HnnParams};
/// use antihebb_training::Registry;
///
/// let own = HNN.with(HnnParams::default().with_lateral_decay(0.2)?);
/// let competitors = Competitors::new(&["pca"], &Registry::shipped())?.with("own", own)?;
/// assert!(competitors.names().any(|name| name == "own"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Competitors {
    models: Vec<(String, Option<AnyParams>)>,
}

impl Competitors {
    /// Looks up `models`, which are names or files. If there are none, it takes every model that is written in Rust,
    /// and the input itself.
    pub fn new(models: &[impl AsRef<str>], registry: &Registry) -> Result<Self> {
        let mut competitors = Self { models: Vec::new() };
        if models.is_empty() {
            let all = registry.models().iter().filter(|params| !params.about().takes_file);
            competitors.models.extend(
                all.map(|params| (params.name().into(), Some(params.clone()))).chain([(RAW.into(), None)]),
            );
        }
        models.iter().map(AsRef::as_ref).try_fold(competitors, |competitors, model| {
            competitors.with(registry.label(model), registry.params(model, &[])?)
        })
    }

    /// Adds a model with these `params` under this `name`.
    pub fn with(mut self, name: &str, params: AnyParams) -> Result<Self> {
        if self.models.iter().any(|(other, _)| other == name) {
            return Err(Error::Setting(format!(
                "two models are called {name:?}: name each once, or rename a file"
            )));
        }
        self.models.push((name.into(), Some(params)));
        Ok(self)
    }

    /// What each model is called.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.models.iter().map(|(name, _)| name.as_str())
    }

    /// Computes a row for each model and benchmark, in that order. Each cell runs on one thread, and is cached in the
    /// settings' `parts`. Warnings go into the result, and not to `observe`.
    pub fn run(&self, work: CellSelection, settings: &Settings, observe: &Observer) -> Result<Leaderboard> {
        let width = Benchmark::ALL.len();
        let numbers = work.numbers(self.models.len() * width)?;
        let log = WarningLog::new(settings.scale == Scale::Smoke);
        let observe = &log.observer(observe);

        let mut columns = Vec::new();
        for (column, benchmark) in Benchmark::ALL.iter().enumerate() {
            let is_needed = numbers.clone().any(|number| number % width == column);
            columns.push(Column::load(benchmark, is_needed, settings, observe)?);
        }
        let cell = |number: usize| {
            let Column { data, terms } = &columns[number % width];
            let model = self.models[number / width].1.as_ref();
            Cell { benchmark: Benchmark::ALL[number % width], model, terms, scale: settings.scale, data }
        };
        let cells: Vec<_> = numbers.clone().map(cell).collect();

        let mut run = Run::new("compare", settings, observe);
        if self.models.iter().flat_map(|(_, params)| params).any(|params| !params.about().is_shipped) {
            run.depend_on_program();
        }
        let outcomes = run.cells(work, &settings.seed, &cells, |cell, progress| {
            on_one_thread(&|| cell.run(Seed::new(settings.seed), &progress.between(0.0, 1.0)))
        });
        let mut rows = Vec::new();
        for ((number, cell), outcome) in numbers.zip(&cells).zip(outcomes) {
            rows.push(cell.row(&self.models[number / width].0, outcome)?);
        }

        let mut warnings = log.take();
        warnings.dedup();
        warnings.extend(self.remarks().into_iter().map(|text| Warning::new(WarningKind::Parameters, text)));
        let protocol = Benchmark::ALL
            .iter()
            .zip(&columns)
            .map(|(benchmark, column)| (benchmark.name.into(), column.terms.clone()));
        Ok(Leaderboard {
            format: Leaderboard::FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            scale: settings.scale,
            seed: settings.seed,
            protocol: protocol.collect(),
            warnings,
            rows,
        })
    }

    /// Returns what a reader should know about the parameters of the models.
    fn remarks(&self) -> Vec<String> {
        let facts = || self.models.iter().filter_map(|(name, params)| Some((name, params.as_ref()?.facts())));
        let mut remarks: Vec<_> = facts().flat_map(|(_, facts)| facts.remarks).collect();
        for (name, _) in facts().filter(|(_, facts)| facts.takes_pictures) {
            remarks.push(format!(
                "{name} is a stack: its last layer has the common number of units, but each may respond at many places."
            ));
        }
        remarks
    }
}

/// What all cells of one benchmark share.
struct Column {
    /// An error if the data set was not found, which fails only these cells.
    data: Result<SuiteData>,
    /// The sizes, and the hashes of the data.
    terms: Value,
}

impl Column {
    fn load(benchmark: &Benchmark, is_needed: bool, settings: &Settings, observe: &Observer) -> Result<Self> {
        let suite = benchmark.suite(settings.scale, false, 1, true)?;
        let settings = settings.clone().with_dataset(benchmark.dataset);
        let loaded = if is_needed { suite.load(&settings, observe) } else { Ok(SuiteData::None) };
        let data = match loaded {
            Ok(data) => Ok(data),
            Err(Error::Data(error @ antihebb_data::Error::Unavailable { .. })) => {
                observe(Event::Warning(error.into_warning()));
                Err(Error::Setting(format!("{} was not found", benchmark.dataset.name())))
            }
            Err(error) => return Err(error),
        };
        let hashes = data.as_ref().ok().map(SuiteData::hashes);
        Ok(Self { data, terms: json!({ "sizes": benchmark.describe(settings.scale)?, "data": hashes }) })
    }
}

/// Runs `work` in a pool of one thread, so that its time and its memory can be measured.
fn on_one_thread(work: &(dyn Fn() -> Result<LeaderboardRow> + Sync)) -> Result<LeaderboardRow> {
    let inherited = progress::installed();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .start_handler(move |_| inherited.iter().cloned().for_each(progress::install))
        .build()
        .map_err(|error| Error::Setting(error.to_string()))?;
    // From a plain thread, since one of rayon's would take up other cells while it waits, and keep them waiting.
    std::thread::scope(|scope| scope.spawn(|| pool.install(work)).join())
        .unwrap_or_else(|cause| std::panic::resume_unwind(cause))
}

impl Leaderboard {
    /// The results of every shipped model that came with this release. There are none at the paper's scale.
    pub fn shipped(scale: Scale) -> Option<Self> {
        serde_json::from_str(antihebb_assets::COMPARISONS.get(scale.pick(0, 1, 2))?).ok()
    }

    /// Adds the [`shipped`](Self::shipped) rows of the other models, for each suite that had the same seed, sizes
    /// and data there. A warning names the rest.
    pub fn add_shipped(&mut self) {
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
        let rows: Vec<_> =
            rows.into_iter().filter(|row| self.get(&row.model, &row.suite).is_none()).collect();
        let is_alike = |suite: &str| self.protocol.get(suite) == protocol.get(suite);
        let unlike: Vec<_> =
            Benchmark::ALL.iter().map(|benchmark| benchmark.name).filter(|suite| !is_alike(suite)).collect();
        let rows: Vec<_> = rows.into_iter().filter(|row| is_alike(&row.suite)).collect();
        if !unlike.is_empty() && !rows.is_empty() {
            let unlike = unlike.join(", ");
            self.warn(format!(
                "The shipped results had other data on {unlike}, and are left out there and in the ranks."
            ));
        }
        self.rows.extend(
            rows.into_iter().map(|row| LeaderboardRow { shipped_with: Some(version.clone()), ..row }),
        );
    }

    fn warn(&mut self, text: impl Into<String>) {
        self.warnings.push(Warning::new(WarningKind::Run, text));
    }
}
