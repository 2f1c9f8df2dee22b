//! The models of a comparison, each entered once.

use std::iter::once;

use antihebb_core::DefaultRun;
use antihebb_core::models::{AnyParams, RANDOM as RANDOM_MODEL};
use antihebb_training::Registry;

use super::{RANDOM, RAW, cell};
use crate::{Error, Result};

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
pub(super) struct Entry {
    pub(super) name: String,
    pub(super) aliases: Vec<String>,
    /// `None` is the input itself.
    pub(super) params: Option<AnyParams>,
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

    /// Whether `model` is among them, under any name and at any size.
    pub(super) fn holds(&self, model: &AnyParams) -> bool {
        self.entries.iter().flat_map(|entry| &entry.params).any(|own| are_one_model(own, model))
    }

    /// Returns the models and both controls. A model that is the random control is entered under that name.
    pub(super) fn with_controls(&self) -> Vec<Entry> {
        let random = AnyParams::from(RANDOM_MODEL);
        let is_random = |entry: &Entry| entry.params.as_ref().is_some_and(|own| are_one_model(own, &random));
        let (twins, mut entries): (Vec<_>, Vec<_>) = self.entries.iter().cloned().partition(is_random);
        let names = twins.into_iter().flat_map(|twin| once(twin.name).chain(twin.aliases));
        let aliases = names.filter(|name| name != RANDOM).collect();
        entries.push(Entry { name: RANDOM.into(), aliases, params: Some(random) });
        entries.push(Entry { name: RAW.into(), aliases: Vec::new(), params: None });
        entries
    }

    /// Returns what a reader should know about the parameters of the models.
    pub(super) fn remarks(&self) -> Vec<String> {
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
