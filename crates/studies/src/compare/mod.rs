//! Any models on every suite, with equal sizes and equal tuning.

mod cell;
mod metered;
mod protocol;
mod standings;

use std::sync::{Mutex, PoisonError};

use antihebb_core::models::AnyParams;
use antihebb_core::{Competition, Seed};
use antihebb_training::Registry;
use serde_json::json;

pub use protocol::Discipline;
pub use standings::{Choice, Standing, Standings, Thumbnails};

use crate::run::{Run, Work};
use crate::suites::SuiteData;
use crate::{Error, Event, Observer, Result, Scale, Settings};
use cell::Cell;

/// The name of the row of the input itself.
const RAW: &str = "raw";

/// The models to compare.
#[derive(Clone, Debug)]
pub struct Contest {
    models: Vec<(String, Option<AnyParams>)>,
}

impl Contest {
    /// Of `models`, which are names or files. With none, of every model that is written in Rust and of
    /// the input itself.
    pub fn new(models: &[impl AsRef<str>], registry: &Registry) -> Result<Self> {
        let mut contest = Self { models: Vec::new() };
        if models.is_empty() {
            let all = registry.models().iter().filter(|params| !params.about().takes_file);
            contest.models.extend(
                all.map(|params| (params.name().into(), Some(params.clone()))).chain([(RAW.into(), None)]),
            );
        }
        models.iter().map(AsRef::as_ref).try_fold(contest, |contest, model| {
            contest.with(registry.label(model), registry.params(model, &[])?)
        })
    }

    /// With one more.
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

    /// A row for each model and suite, in that order. Finished cells are kept in the settings' `parts`, and each is
    /// computed on one thread. Warnings are kept, and not told to `observe`.
    pub fn run(&self, work: Work, settings: &Settings, observe: &Observer) -> Result<Standings> {
        let (numbers, width) =
            (work.numbers(self.models.len() * Discipline::ALL.len())?, Discipline::ALL.len());
        let is_smoke = settings.scale == Scale::Smoke;
        let warnings = Mutex::new(Vec::from_iter(
            is_smoke.then(|| "The smoke scale is too short for most models to learn.".into()),
        ));
        let observe = &|event| match event {
            Event::Warning(text) => warnings.lock().unwrap_or_else(PoisonError::into_inner).push(text),
            other => observe(other),
        };
        let load = |(column, discipline): (usize, &Discipline)| {
            let (suite, settings) = (
                discipline.suite(settings.scale, false, 1, true)?,
                settings.clone().with_dataset(discipline.dataset),
            );
            let data = match numbers
                .clone()
                .any(|number| number % width == column)
                .then(|| suite.load(&settings, observe))
            {
                Some(Err(error))
                    if !matches!(error, Error::Data(antihebb_data::Error::Unavailable { .. })) =>
                {
                    return Err(error);
                }
                loaded => loaded.unwrap_or(Ok(SuiteData::None)),
            };
            let hashes = data
                .as_ref()
                .map(SuiteData::hashes)
                .inspect_err(|error| observe(Event::Warning(error.to_string())));
            let terms = json!({ "sizes": discipline.describe(settings.scale)?, "data": hashes.ok() });
            Ok((
                data.map_err(|_| Error::Setting(format!("{} was not found", discipline.dataset.name()))),
                terms,
            ))
        };
        let columns = Discipline::ALL.iter().enumerate().map(load).collect::<Result<Vec<_>>>()?;
        let cell = |number: usize| {
            let ((data, terms), model) = (&columns[number % width], self.models[number / width].1.as_ref());
            Cell { discipline: Discipline::ALL[number % width], model, terms, scale: settings.scale, data }
        };
        let (cells, mut run): (Vec<_>, _) =
            (numbers.clone().map(cell).collect(), Run::new("compare", settings, observe));
        if self.models.iter().flat_map(|(_, params)| params).any(|params| !params.about().is_shipped) {
            run.depend_on_program();
        }
        let outcomes = run.cells(work, &settings.seed, &cells, |cell, progress| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(1)
                .build()
                .map_err(|error| Error::Setting(error.to_string()))?;
            let work = || cell.run(Seed::new(settings.seed), &settings.go_on(|share| progress.reach(share)));
            // From a plain thread, since one of rayon's would take up other cells while it waits, and keep them waiting.
            std::thread::scope(|scope| scope.spawn(|| pool.install(work)).join())
                .unwrap_or_else(|cause| std::panic::resume_unwind(cause))
        });
        let row = |((number, cell), outcome): ((usize, &Cell), Result<Standing>)| {
            let mut found = match outcome {
                Err(
                    error @ (Error::Model(antihebb_core::Error::Stopped)
                    | Error::Data(antihebb_data::Error::Io { .. })),
                ) => return Err(error),
                outcome => outcome.unwrap_or_else(|error| Standing {
                    error: Some(error.to_string()),
                    ..Standing::default()
                }),
            };
            found.measures.extend(cell.unsettled(&found).map(|share| ("unsettled".into(), share.into())));
            let competition = cell.model.map_or(Some(Competition::Absent), |model| model.facts().competition);
            Ok(Standing {
                model: self.models[number / width].0.clone(),
                suite: cell.discipline.name.into(),
                competition,
                ..found
            })
        };
        let rows = numbers.zip(&cells).zip(outcomes).map(row).collect::<Result<_>>()?;
        let mut warnings = warnings.lock().unwrap_or_else(PoisonError::into_inner).clone();
        warnings.dedup();
        warnings.extend(
            self.models.iter().flat_map(|(_, params)| params).flat_map(|params| params.facts().remarks),
        );
        let stacks = self
            .models
            .iter()
            .filter(|(_, params)| params.as_ref().is_some_and(|params| params.facts().takes_pictures));
        warnings.extend(stacks.map(|(name, _)| {
            format!("{name} is a stack: its last layer has the common number of units, but each may respond at many places.")
        }));
        Ok(Standings {
            format: Standings::FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            scale: settings.scale,
            seed: settings.seed,
            protocol: Discipline::ALL
                .iter()
                .zip(&columns)
                .map(|(discipline, (_, terms))| (discipline.name.into(), terms.clone()))
                .collect(),
            warnings,
            rows,
        })
    }
}

impl Standings {
    /// The results of every shipped model that came with this release. There are none at the paper's scale.
    pub fn shipped(scale: Scale) -> Option<Self> {
        serde_json::from_str(antihebb_assets::COMPARISONS.get(scale.pick(0, 1, 2))?).ok()
    }

    /// Adds the [`shipped`](Self::shipped) rows of the other models, for each suite that had the same seed, sizes
    /// and data there. A warning names the rest.
    pub fn add_shipped(&mut self) {
        let Some(Self { version, seed, protocol, rows, .. }) = Self::shipped(self.scale) else {
            self.warnings.push("No results ship at this scale: name no model, to run them all.".into());
            return;
        };
        if seed != self.seed {
            self.warnings.push(format!(
                "The shipped results have seed {seed}, and are left out: take that seed, or name the other models too."
            ));
            return;
        }
        let rows: Vec<_> =
            rows.into_iter().filter(|row| self.get(&row.model, &row.suite).is_none()).collect();
        let is_alike = |suite: &str| self.protocol.get(suite) == protocol.get(suite);
        let unlike: Vec<_> = Discipline::ALL
            .iter()
            .map(|discipline| discipline.name)
            .filter(|suite| !is_alike(suite))
            .collect();
        let rows: Vec<_> = rows.into_iter().filter(|row| is_alike(&row.suite)).collect();
        if !unlike.is_empty() && !rows.is_empty() {
            let unlike = unlike.join(", ");
            self.warnings.push(format!(
                "The shipped results had other data on {unlike}, and are left out there and in the ranks."
            ));
        }
        self.rows.extend(rows.into_iter().map(|row| Standing { shipped_with: Some(version.clone()), ..row }));
    }
}
