//! Grids of parameters and seeds over a suite.

mod plan;

use antihebb_core::Seed;
use antihebb_training::Table;
use serde_json::{Map, Value};

use crate::jobs::{CellSelection, Job, Run};
use crate::{Error, Observer, Result, Settings};
use plan::Cell;

pub use plan::{Sweep, configure};

type Measures = Map<String, Value>;

impl Job for Cell {}

impl Sweep {
    /// A row for each cell: its number, its parameters, its seed, the suite's measures, and `error`, which is empty
    /// unless the cell failed or is not finished. Finished cells are kept in the settings' `parts`.
    pub fn run(&self, work: CellSelection, settings: &Settings, observe: &Observer) -> Result<Table> {
        let numbers = work.numbers(self.cells())?;
        let cells = &self.cells[numbers.clone()];
        let suite_data = self.cells[0].suite.load(settings, observe)?;
        let mut run = Run::new("sweep", settings, observe);
        let data = suite_data.hashes();
        run.uses_stale_results = true;
        if !cells[0].model.about().is_shipped {
            run.depend_on_program();
        }
        let results = run.cells(work, &data, cells, |cell, progress| {
            let on_progress = progress.between(0.0, 1.0);
            Ok(cell.suite.run_on(&suite_data, &cell.model, Seed::new(cell.seed), &on_progress)?.measures)
        });

        let names: Vec<_> =
            results.iter().flatten().next().into_iter().flat_map(Map::keys).cloned().collect();
        let row = |((cell, result), number): ((&Cell, &Result<Measures>), usize)| {
            let suite = cell.suite.in_full();
            let model = cell.model.in_full();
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
