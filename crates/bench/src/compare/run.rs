//! Computing every cell of a comparison.

use std::collections::BTreeSet;

use antihebb_core::Seed;
use antihebb_rows::{Warning, WarningKind, progress};
use serde_json::{Value, json};

use super::cell::Cell;
use super::protocol::Purpose;
use super::{Benchmark, Competitors, Leaderboard, LeaderboardRow};
use crate::event::WarningLog;
use crate::jobs::{CellSelection, Run};
use crate::suites::SuiteData;
use crate::{Error, Event, Observer, Result, Scale, Settings};

impl Competitors {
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
