//! Any models on the suites, with equal sizes, equal data and equal tuning.

mod cell;
mod leaderboard;
mod protocol;
mod search;
mod shipped;
mod standings;
mod prepared;
mod tuner;

use std::collections::BTreeSet;
use std::iter::once;

use antihebb_core::models::{AnyParams, RANDOM as RANDOM_MODEL};
use antihebb_core::{DefaultRun, Seed};
use antihebb_rows::{Warning, WarningKind, progress};
use antihebb_training::Registry;
use serde_json::{Value, json};

use crate::event::WarningLog;
use crate::jobs::{CellSelection, Run};
use crate::suites::SuiteData;
use crate::{Error, Event, Observer, Result, Scale, Settings};
use cell::Cell;
use protocol::Purpose;

pub use leaderboard::{Leaderboard, LeaderboardRow, Repeat, Thumbnails};
pub use protocol::Benchmark;
pub use search::Choice;
pub use standings::{FALSE_DISCOVERY_RATE, Place, Standings, Unranked};

/// The name of the row of the input itself.
const RAW: &str = "raw";

/// The name of the row of random projections.
const RANDOM: &str = "random";

/// The names of the controls, which are in every comparison.
pub const CONTROLS: [&str; 2] = [RAW, RANDOM];

/// The shipped files of equations that are compared by default, since no model in Rust learns from time.
const RULES_IN_TIME: [&str; 3] = ["trace", "bio-sfa", "lpl"];

/// A size of layer that every model can have.
const COMMON_UNITS: usize = 100;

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
#[derive(Clone, Debug, Default)]
pub struct Competitors {
    entries: Vec<Entry>,
}

/// A model, and the names under which it was entered.
#[derive(Clone, Debug)]
struct Entry {
    name: String,
    aliases: Vec<String>,
    /// `None` is the input itself.
    params: Option<AnyParams>,
}

/// Whether two models are the same once their layers have one size.
fn are_one_model(model: &AnyParams, other: &AnyParams) -> bool {
    let sized = |params| cell::sized(params, COMMON_UNITS, DefaultRun::SAMPLES);
    matches!((sized(model), sized(other)), (Ok(model), Ok(other)) if model.is_same_model(&other))
}

impl Competitors {
    /// Looks up `models`, which are names or files. If there are none, it takes [`all`](Self::all).
    pub fn new(models: &[impl AsRef<str>], registry: &Registry) -> Result<Self> {
        if models.is_empty() {
            return Self::all(registry);
        }
        models.iter().map(AsRef::as_ref).try_fold(Self::default(), |competitors, model| {
            competitors.with(registry.label(model), registry.params(model, &[])?)
        })
    }

    /// Takes every model of `registry` that is written in Rust, and the rules that learn from time.
    pub fn all(registry: &Registry) -> Result<Self> {
        let in_rust = registry.models().iter().filter(|params| !params.about().takes_file);
        Self::new(&Vec::from_iter(in_rust.map(|params| params.name()).chain(RULES_IN_TIME)), registry)
    }

    /// Adds a model with these `params` under this `name`. If it differs from an earlier one in no more than its size,
    /// the two share a row, which is named after the larger.
    ///
    /// # Errors
    ///
    /// If another model or a control has that name.
    pub fn with(mut self, name: &str, params: AnyParams) -> Result<Self> {
        let is_random = are_one_model(&params, &RANDOM_MODEL.into());
        if self.has(name) || name == RAW || (name == RANDOM && !is_random) {
            return Err(Error::Setting(format!(
                "two models are called {name:?}: name each once, or rename a file"
            )));
        }
        let is_twin =
            |entry: &&mut Entry| entry.params.as_ref().is_some_and(|own| are_one_model(own, &params));
        match self.entries.iter_mut().find(is_twin) {
            Some(twin) => {
                let mut alias = name.to_owned();
                if twin.params.as_ref().is_some_and(|own| own.units() < params.units()) {
                    std::mem::swap(&mut twin.name, &mut alias);
                    twin.params = Some(params);
                }
                twin.aliases.push(alias);
            }
            None => self.entries.push(Entry { name: name.into(), aliases: Vec::new(), params: Some(params) }),
        }
        Ok(self)
    }

    /// What each model is called, with its other names.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().flat_map(|entry| once(&entry.name).chain(&entry.aliases)).map(String::as_str)
    }

    /// Whether a model has this `name`.
    pub fn has(&self, name: &str) -> bool {
        self.names().any(|own| own == name)
    }

    /// Returns the models and both controls. A model that is the random control is entered under that name.
    fn with_controls(&self) -> Vec<Entry> {
        let random = AnyParams::from(RANDOM_MODEL);
        let is_random = |entry: &Entry| entry.params.as_ref().is_some_and(|own| are_one_model(own, &random));
        let (twins, mut entries): (Vec<_>, Vec<_>) = self.entries.iter().cloned().partition(is_random);
        let names = twins.into_iter().flat_map(|twin| once(twin.name).chain(twin.aliases));
        let aliases = names.filter(|name| name != RANDOM).collect();
        entries.push(Entry { name: RANDOM.into(), aliases, params: Some(random) });
        entries.push(Entry { name: RAW.into(), aliases: Vec::new(), params: None });
        entries
    }

    /// Computes a row for each model and benchmark, in that order, and then those of the controls. Each cell runs on one
    /// thread, and is cached in the settings' `parts`. Warnings go into the result, and not to `observe`.
    pub fn run(&self, work: CellSelection, settings: &Settings, observe: &Observer) -> Result<Leaderboard> {
        let entries = self.with_controls();
        let mut grid = Vec::new();
        for entry in &entries {
            for (column, benchmark) in Benchmark::ALL.iter().enumerate() {
                // The input has neither fields nor a size.
                if entry.params.is_some()
                    || (!benchmark.judges_fields() && benchmark == benchmark.first_of_task())
                {
                    grid.push((entry, column));
                }
            }
        }
        let grid = &grid[work.numbers(grid.len())?];
        let log = WarningLog::new(settings.scale == Scale::Smoke);
        let observe = &log.observer(observe);

        let mut columns = Vec::new();
        for (column, benchmark) in Benchmark::ALL.iter().enumerate() {
            let is_needed = grid.iter().any(|(_, own)| *own == column);
            columns.push(Column::load(benchmark, is_needed, settings, observe)?);
        }
        let cells = Vec::from_iter(grid.iter().map(|&(entry, column)| Cell {
            benchmark: Benchmark::ALL[column],
            model: entry.params.as_ref(),
            terms: &columns[column].terms,
            scale: settings.scale,
            data: &columns[column].data,
        }));

        let mut run = Run::new("compare", settings, observe);
        if entries.iter().flat_map(|entry| &entry.params).any(|params| !params.about().is_shipped) {
            run.depend_on_program();
        }
        let outcomes = run.cells(work, &settings.seed, &cells, |cell, progress| {
            on_one_thread(&|| cell.run(Seed::new(settings.seed), &progress.between(0.0, 1.0)))
        });
        let mut rows = Vec::new();
        for (((entry, _), cell), outcome) in grid.iter().zip(&cells).zip(outcomes) {
            rows.push(LeaderboardRow { aliases: entry.aliases.clone(), ..cell.row(&entry.name, outcome)? });
        }

        let mut warnings = log.take();
        let mut seen = BTreeSet::new();
        warnings.retain(|warning| seen.insert(warning.text.clone()));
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
        let facts =
            || self.entries.iter().filter_map(|entry| Some((&entry.name, entry.params.as_ref()?.facts())));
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
        let suite = benchmark.suite(settings.scale, Purpose::Test)?;
        let settings = settings.clone().with_dataset(benchmark.dataset());
        let loaded = if is_needed { suite.load(&settings, observe) } else { Ok(SuiteData::None) };
        let data = match loaded {
            Ok(data) => Ok(data),
            Err(Error::Data(error @ antihebb_data::Error::Unavailable { .. })) => {
                observe(Event::Warning(error.into_warning()));
                Err(Error::Setting(format!("{} was not found", benchmark.dataset().name())))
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
