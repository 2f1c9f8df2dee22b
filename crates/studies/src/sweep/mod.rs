//! Grids of parameters and seeds over a suite.

mod plan;

use antihebb_core::Seed;
use serde_json::{Map, Value};

pub use plan::{Sweep, configure};

use crate::overrides::in_full;
use crate::results::Table;
use crate::run::{Job, Meter, Run};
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
        let (cells, material) = (&self.cells[numbers.clone()], self.cells[0].suite.load(settings, observe)?);
        let (mut run, data) = (Run::new("sweep", settings, observe), material.hashes());
        run.trusts_older = true;
        let measure = |cell: &Cell, meter: &Meter| {
            // A failure is kept for whoever only gathers, and is tried again by any other run.
            if work == Work::Nothing {
                return Err(Error::Setting(
                    run.recall("failures", &(&data, cell)).unwrap_or_else(|| "not finished".into()),
                ));
            }
            let outcome = cell.suite.run_on(
                &material,
                &cell.model,
                Seed::new(cell.seed),
                &settings.go_on(|share| meter.reach(share)),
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
            let (suite, model) = (in_full(&cell.suite), in_full(&cell.model));
            let setting = |key: &String| {
                let (owner, key) =
                    key.strip_prefix("suite.").map_or((&model, key.as_str()), |key| (&suite, key));
                owner["params"]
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
