//! A sweep's file, and the cells that it describes.

use std::fs;
use std::path::Path;

use antihebb_core::checks::check_format;
use antihebb_core::models::AnyParams;
use antihebb_training::Registry;
use antihebb_training::overrides::leaves;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::suites::Suite;
use crate::{Error, Result, Scale};

/// The version of the file that this release reads.
const FORMAT: u64 = 1;
const MOST_CELLS: usize = 100_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    format: Option<u64>,
    suite: String,
    model: String,
    #[serde(default)]
    scale: Scale,
    seeds: Option<Vec<u64>>,
    #[serde(default)]
    set: Map<String, Value>,
    #[serde(default)]
    grid: Map<String, Value>,
    #[serde(default)]
    vary: Map<String, Value>,
}

/// One model with one set of parameters and one seed, on one suite.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Cell {
    pub(crate) suite: Suite,
    pub(crate) model: AnyParams,
    pub(crate) seed: u64,
}

/// A grid of parameters and seeds over a suite.
///
/// ```
/// use antihebb_bench::sweep::Sweep;
/// use antihebb_training::Registry;
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("sweep.toml");
/// std::fs::write(&path, "suite = 'bars'\nmodel = 'foldiak'\nseeds = [1, 2, 3]\ngrid.units = [16, 20]")?;
/// assert_eq!(Sweep::read(&path, &Registry::shipped())?.cells(), 6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sweep {
    /// The keys that differ between cells.
    pub(super) keys: Vec<String>,
    pub(super) cells: Vec<Cell>,
    text: String,
}

type Changes = Vec<(String, Value)>;

/// TOML reads `solver.step = 1` as a table within a table.
fn flatten(table: &Map<String, Value>) -> Changes {
    leaves("", &table.clone().into()).into_iter().map(|(key, value)| (key, value.clone())).collect()
}

fn lists(table: &Map<String, Value>) -> Result<Vec<(String, Vec<Value>)>> {
    let list = |(key, values): (String, Value)| match values {
        Value::Array(values) if !values.is_empty() => Ok((key, values)),
        _ => Err(Error::Setting(format!("{key} needs a list of at least one value, such as [0.1, 0.2]"))),
    };
    flatten(table).into_iter().map(list).collect()
}

/// The sweep `text` with its model's file in place of that file's path.
fn with_file(text: &str, (model, key, file): (&str, &str, String)) -> Result<String> {
    let mut sweep: toml::Table = toml::from_str(text).map_err(|error| Error::Setting(error.to_string()))?;
    sweep.insert("model".into(), model.into());
    if let toml::Value::Table(set) = sweep.entry("set").or_insert(toml::Table::new().into()) {
        set.entry(key).or_insert(file.into());
    }
    Ok(sweep.to_string())
}

/// Returns the suite and the model with these names, after each of `changes`. A key that begins `suite.` changes the suite.
pub fn configure(
    suite: &str,
    model: &str,
    scale: Scale,
    changes: &[(String, Value)],
    registry: &Registry,
) -> Result<(Suite, AnyParams)> {
    let own = |(key, value): &(String, Value)| Some((key.strip_prefix("suite.")?.to_owned(), value.clone()));
    let of_suite: Changes = changes.iter().filter_map(own).collect();
    let of_model: Changes = changes.iter().filter(|change| own(change).is_none()).cloned().collect();
    Ok((Suite::named(suite, scale, &of_suite)?, registry.params(model, &of_model)?))
}

impl Sweep {
    /// Reads a sweep file, and checks every cell of it. `registry` must know its model.
    pub fn read(path: &Path, registry: &Registry) -> Result<Self> {
        let stored = |problem: String| Error::Stored { path: path.into(), problem };
        let text = fs::read_to_string(path)
            .map_err(|error| stored(format!("cannot read it as UTF-8 text: {error}")))?;
        Self::parse(&text, path.parent().unwrap_or(path), registry).map_err(|error| stored(error.to_string()))
    }

    /// A model's file is looked for in `folder` first.
    fn parse(text: &str, folder: &Path, registry: &Registry) -> Result<Self> {
        let file: File = toml::from_str(text).map_err(|error| Error::Setting(error.to_string()))?;
        check_format(file.format, FORMAT).map_err(|error| Error::Setting(error.to_string()))?;
        let model = registry.beside(folder, &file.model);
        if registry.path(&model).is_some()
            && let Some(own) = Registry::inlined(&registry.params(&model, &[])?)
        {
            return Self::parse(&with_file(text, own)?, folder, registry);
        }
        let grid = lists(&file.grid)?;
        let vary = lists(&file.vary)?;
        let seeds = file.seeds.clone().unwrap_or(vec![1]);
        let alone = vary
            .iter()
            .flat_map(|(key, values)| values.iter().map(|value| vec![(key.clone(), value.clone())]));
        let mut points: Vec<Changes> = [Vec::new()].into_iter().chain(alone).collect();
        let count = grid
            .iter()
            .fold(points.len() * seeds.len(), |count, (_, values)| count.saturating_mul(values.len()));
        if !(1..=MOST_CELLS).contains(&count) {
            return Err(Error::Setting(format!("it has {count} cells: give from 1 to {MOST_CELLS}")));
        }
        for (key, values) in grid.iter().rev() {
            let with = |value: &Value| {
                points
                    .iter()
                    .map(|point| [&[(key.clone(), value.clone())], &point[..]].concat())
                    .collect::<Vec<_>>()
            };
            points = values.iter().flat_map(with).collect();
        }
        let mut cells = Vec::new();
        for point in points {
            let (suite, model) = configure(
                &file.suite,
                &file.model,
                file.scale,
                &[flatten(&file.set), point].concat(),
                registry,
            )?;
            cells.extend(seeds.iter().map(|&seed| Cell { suite: suite.clone(), model: model.clone(), seed }));
        }
        let keys: Vec<_> = grid.into_iter().chain(vary).map(|(key, _)| key).collect();
        if let Some((_, key)) = keys.iter().enumerate().find(|(index, key)| keys[..*index].contains(key)) {
            return Err(Error::Setting(format!("{key} stands in both [grid] and [vary]: keep one")));
        }
        Ok(Self { keys, cells, text: text.into() })
    }

    /// The text of a sweep file that describes these cells, and needs no other file.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What in the model's parameters is likely a mistake.
    pub fn remarks(&self) -> Vec<String> {
        self.cells[0].model.facts().remarks
    }

    /// The number of cells.
    pub fn cells(&self) -> usize {
        self.cells.len()
    }

    /// The first cell's suite.
    pub fn suite(&self) -> &Suite {
        &self.cells[0].suite
    }

    /// The parameters that differ between cells.
    pub fn keys(&self) -> &[String] {
        &self.keys
    }
}
