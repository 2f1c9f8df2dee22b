//! The models that a program knows by name.

use antihebb_core::models::AnyParams;
use antihebb_core::{Definition, ModelParams};
use serde_json::Value;

use crate::overrides::{changed, suggest};
use crate::{Error, Result};

/// The shipped models, and any of your own.
#[derive(Clone, Debug)]
pub struct Registry {
    defaults: Vec<AnyParams>,
}

impl Default for Registry {
    fn default() -> Self {
        Self::shipped()
    }
}

impl Registry {
    /// The shipped models alone.
    pub fn shipped() -> Self {
        Self { defaults: AnyParams::NAMES.iter().filter_map(|name| AnyParams::named(name)).collect() }
    }

    /// Adds a model. It takes the place of a shipped one of its name, so that a later release which ships that name
    /// breaks nothing.
    pub fn register<P: ModelParams>(mut self, definition: Definition<P>) -> Result<Self> {
        let defaults = AnyParams::from(definition);
        let (name, json) = (defaults.name(), defaults.in_full());
        let refuse = |problem: &str| Err(Error::Setting(format!("cannot register {name:?}: {problem}")));
        if !name.starts_with(|c: char| c.is_ascii_alphabetic())
            || !name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
        {
            return refuse("give a name of letters, digits, - and _ that begins with a letter");
        }
        if self.get(name).is_some_and(|other| matches!(other, AnyParams::Custom(_))) {
            return refuse("that name is registered already");
        }
        // Or its model files would not open, or a change would be lost.
        let stored = [&json, &defaults.to_json()].map(|json| defaults.with_json(json).ok());
        if !json.is_object()
            || stored.iter().any(|stored| stored.as_ref().map(AnyParams::in_full).as_ref() != Some(&json))
        {
            return refuse(
                "its parameters do not come back from JSON: give a struct of finite values, and rename no field",
            );
        }
        self.defaults.retain(|other| other.name() != name);
        self.defaults.push(defaults);
        Ok(self)
    }

    /// The defaults of every model.
    pub fn models(&self) -> &[AnyParams] {
        &self.defaults
    }

    /// The name of every model.
    pub fn names(&self) -> Vec<&'static str> {
        self.defaults.iter().map(AnyParams::name).collect()
    }

    /// The defaults of the model with this name.
    pub fn get(&self, name: &str) -> Option<&AnyParams> {
        self.defaults.iter().find(|defaults| defaults.name() == name)
    }

    /// The same with each of `changes` made. A key such as `solver.step` reaches inside.
    pub fn params(&self, name: &str, changes: &[(String, Value)]) -> Result<AnyParams> {
        let unknown =
            || Error::Setting(format!("there is no model {name:?}{}", suggest(name, &self.names())));
        let defaults = self.get(name).ok_or_else(unknown)?;
        changed(defaults.in_full(), name, changes, |json| defaults.with_json(json))
    }
}
