//! The flags that choose a model and its parameters.

use std::path::{Path, PathBuf};

use antihebb_core::models::AnyParams;
use antihebb_training::{Registry, Trained};
use clap::Args;
use clap::builder::TypedValueParser;
use serde_json::Value;

use super::parsers::NameOr;
use super::wrong_call;

/// An argument whose value has this name is parsed by [`model_parser`].
pub(crate) const MODEL: &str = "MODEL";

/// Takes the name of a model in the registry, or a path.
pub(crate) fn model_parser(registry: Registry) -> impl TypedValueParser<Value = String> {
    NameOr(registry.names(), move |text: &str| registry.path(text).is_some())
}

/// A bad name or setting is a wrong call, and a bad file is not.
pub(crate) fn blame(error: antihebb_training::Error) -> anyhow::Error {
    if matches!(error, antihebb_training::Error::Stored { .. }) { error.into() } else { wrong_call(error) }
}

#[derive(Args)]
pub(crate) struct ModelArgs {
    /// The model, or a TOML file of equations or of layers; `antihebb models` lists the parameters of each
    #[arg(value_name = MODEL)]
    pub(crate) model: String,
    /// The number of units, in a stack's last layer [default: the model's own; in `train`, as many as suit the input]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    units: Option<u64>,
    /// Change a parameter, such as solver.steps=50; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = change)]
    set: Vec<(String, Value)>,
}

impl ModelArgs {
    pub(crate) fn changes(&self) -> Vec<(String, Value)> {
        self.units
            .map(|units| ("units".into(), units.into()))
            .into_iter()
            .chain(self.set.iter().cloned())
            .collect()
    }

    /// Whether the user has left the number of units to us.
    pub(crate) fn leaves_units_open(&self) -> bool {
        self.changes().iter().all(|(key, _)| key != "units")
    }

    /// The files of equations and of layers that the model is made from.
    pub(crate) fn sources(&self, registry: &Registry) -> Vec<PathBuf> {
        registry.sources(&self.model, &self.changes())
    }

    /// The file of a trained model, if that is what the user named.
    pub(crate) fn stored(&self, registry: &Registry) -> Option<&Path> {
        registry.path(&self.model).filter(|path| Trained::is_at(path))
    }

    pub(crate) fn params(&self, registry: &Registry) -> anyhow::Result<AnyParams> {
        registry.params(&self.model, &self.changes()).map_err(blame)
    }
}

/// The value is JSON if it can be, and else a number such as `.5`, or else text.
pub(crate) fn change(text: &str) -> Result<(String, Value), &'static str> {
    let (key, value) = text.split_once('=').ok_or("give a key and a value, such as units=16")?;
    let number = || value.parse().ok().and_then(serde_json::Number::from_f64).map(Value::Number);
    let parsed = serde_json::from_str(value).ok().or_else(number).unwrap_or_else(|| value.into());
    Ok((key.trim().into(), whole(parsed)))
}

/// So that a count may be written as 1e5.
fn whole(value: Value) -> Value {
    match value
        .as_f64()
        .filter(|number| value.is_f64() && number.fract() == 0.0 && (0.0..1e15).contains(number))
    {
        Some(number) => (number as u64).into(),
        None => value,
    }
}
