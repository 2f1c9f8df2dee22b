//! Grids of parameters and seeds over a suite.

mod plan;

use antihebb_core::Seed;
use antihebb_core::models::AnyParams;
use antihebb_data::datasets::sha256;
use serde_json::{Map, Value};

pub use plan::{Sweep, configure, configure_with};

use crate::results::Table;
use crate::run::{Job, JobProgress, Run};
use crate::{Error, Observer, Result, Settings};
use plan::Cell;

type Measures = Map<String, Value>;

impl Job for Cell {}

/// Which cells to compute, of those that no earlier run finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Work {
    /// All of them.
    All,
    /// Only the one with this number, from 0.
    Cell(usize),
    /// None: only gather what is finished.
    Nothing,
}

impl Sweep {
    /// A row for each cell: its number, its parameters, its seed, the suite's measures, and `error`, which is empty
    /// unless the cell failed or is not finished. Finished cells are kept in the settings' `parts`.
    pub fn run(&self, work: Work, settings: &Settings, observe: &Observer) -> Result<Table> {
        let numbers = match work {
            Work::Cell(number) if number >= self.cells() => {
                return Err(Error::Setting(format!(
                    "there is no cell {number}: they count from 0 to {}",
                    self.cells() - 1
                )));
            }
            Work::Cell(number) => number..number + 1,
            _ => 0..self.cells(),
        };
        let (cells, suite_data) =
            (&self.cells[numbers.clone()], self.cells[0].suite.load(settings, observe)?);
        let (mut run, data) = (Run::new("sweep", settings, observe), suite_data.hashes());
        run.trusts_older = true;
        if matches!(cells[0].model, AnyParams::Custom(_)) {
            // The source of such a model is not ours to hash.
            let program = std::env::current_exe().and_then(std::fs::read).unwrap_or_default();
            run.build += &format!(" {}", sha256(&program));
        }
        let measure = |cell: &Cell, progress: &JobProgress| {
            // A failure is kept for whoever only gathers, and is tried again by any other run.
            if work == Work::Nothing {
                return Err(Error::Setting(
                    run.recall("failures", &(&data, cell)).unwrap_or_else(|| "not finished".into()),
                ));
            }
            let outcome = cell.suite.run_on(
                &suite_data,
                &cell.model,
                Seed::new(cell.seed),
                &settings.go_on(|share| progress.reach(share)),
            );
            if let Err(error) = &outcome {
                run.remember("failures", &(&data, cell), &error.to_string())?;
            }
            Ok(outcome?.measures)
        };
        let results = run.attempt("cells", &data, cells, true, measure);

        let names: Vec<_> =
            results.iter().flatten().next().into_iter().flat_map(Map::keys).cloned().collect();
        let row = |((cell, result), number): ((&Cell, &Result<Measures>), usize)| {
            let (suite, model) = (cell.suite.in_full(), cell.model.in_full());
            let setting = |key: &String| {
                let (owner, key) =
                    key.strip_prefix("suite.").map_or((&model, key.as_str()), |key| (&suite, key));
                owner
                    .pointer(&format!("/{}", key.replace('-', "_").replace('.', "/")))
                    .cloned()
                    .unwrap_or_default()
            };
            let measures = names.iter().map(|name| {
                result.as_ref().ok().and_then(|found| found.get(name).cloned()).unwrap_or_default()
            });
            let error = result.as_ref().err().map(Error::to_string).into();
            [number.into()]
                .into_iter()
                .chain(self.keys.iter().map(setting))
                .chain([cell.seed.into()])
                .chain(measures)
                .chain([error])
                .collect()
        };
        let columns = ["cell"].into_iter().chain(self.keys.iter().map(String::as_str)).chain(["seed"]);
        let columns: Vec<_> = columns.chain(names.iter().map(String::as_str)).chain(["error"]).collect();
        Ok(Table::new(&columns, cells.iter().zip(&results).zip(numbers).map(row)))
    }
}
