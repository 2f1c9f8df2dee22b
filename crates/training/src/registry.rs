//! The models that a program knows by name.

use std::path::Path;

use antihebb_core::models::{AnyParams, EquationsParams};
use antihebb_core::{Definition, ModelParams};
use serde_json::Value;

use crate::overrides::{changed, suggest};
use crate::{Error, Result, equations_file};

/// The shipped models, the library of equations, and any models of your own.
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

    /// The defaults of every model that is written in Rust.
    pub fn models(&self) -> &[AnyParams] {
        &self.defaults
    }

    /// The names of those, and then of the library's.
    pub fn names(&self) -> Vec<&'static str> {
        let library =
            EquationsParams::library().map(|(name, _)| name).filter(|name| self.get(name).is_none());
        self.defaults.iter().map(AnyParams::name).chain(library).collect()
    }

    /// The one of [`models`](Self::models) that a model file means by this name.
    pub fn get(&self, name: &str) -> Option<&AnyParams> {
        self.defaults.iter().find(|defaults| defaults.name() == name)
    }

    /// The file that `model` stands for, if it is no name, and ends in `.toml` or exists.
    pub fn path<'a>(&self, model: &'a str) -> Option<&'a Path> {
        let is_file = |path: &&Path| {
            path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"))
                || path.exists() && !path.is_dir()
        };
        Some(Path::new(model)).filter(|_| !self.names().contains(&model)).filter(is_file)
    }

    /// What a report calls `model`.
    pub fn label<'a>(&self, model: &'a str) -> &'a str {
        self.path(model).and_then(|path| path.file_name()?.to_str()).unwrap_or(model)
    }

    /// The parameters of `model`, which is a name or the path of equations, with each of `changes` made. A key such as
    /// `solver.step` reaches inside.
    pub fn params(&self, model: &str, changes: &[(String, Value)]) -> Result<AnyParams> {
        let mut defaults = match self.get(model) {
            Some(defaults) => defaults.clone(),
            None => AnyParams::Equations(self.equations(model)?),
        };
        // Another text has other parameters.
        let text = changes.iter().rfind(|(key, _)| key == "equations").and_then(|(_, text)| text.as_str());
        if let (AnyParams::Equations(own), Some(text)) = (&mut defaults, text) {
            *own = EquationsParams::parse(text)?;
        }
        changed(defaults.in_full(), self.label(model), changes, |json| defaults.with_json(json))
    }

    /// `model` as equations. Some of those in Rust have a twin in the library.
    pub fn equations(&self, model: &str) -> Result<EquationsParams> {
        let twin = format!("{model}-equations");
        let mut library = EquationsParams::library().filter(|(name, _)| self.get(name).is_none());
        match (library.find(|(name, _)| [model, &twin].contains(name)), self.get(model), self.path(model)) {
            (Some((_, text)), ..) => Ok(EquationsParams::parse(text)?),
            (_, Some(AnyParams::Equations(defaults)), _) => Ok(defaults.clone()),
            (_, Some(_), _) => {
                let others = self.names().split_off(self.defaults.len()).join(", ");
                Err(Error::Setting(format!(
                    "{model} is written in Rust alone. These have equations: {others}"
                )))
            }
            (.., Some(path)) => equations_file::read(path),
            _ => Err(Error::Setting(format!("there is no model {model:?}{}", suggest(model, &self.names())))),
        }
    }
}
