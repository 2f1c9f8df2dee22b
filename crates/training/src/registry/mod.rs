//! The models that a program knows by name.

pub mod overrides;
mod stack_file;
mod text_file;

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use antihebb_core::models::{AnyParams, EQUATIONS, EquationsParams, STACK, StackParams};
use antihebb_core::{Definition, ModelParams, Parameters};
use antihebb_rows::suggest;
use serde_json::Value;

use crate::overrides::changed;
use crate::{Error, Result};
use stack_file::PRESETS;

/// The shipped models, the preset stacks, the library of equations, and any models of your own.
///
/// ```
/// use antihebb_training::Registry;
///
/// let params = Registry::shipped().params("hnn", &[("units".into(), 64.into())])?;
/// assert_eq!((params.name(), params.units()), ("hnn", 64));
/// # Ok::<(), antihebb_training::Error>(())
/// ```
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
        Self { defaults: AnyParams::shipped().to_vec() }
    }

    /// Adds a model. It takes the place of a shipped one of its name, so that a later release which ships that name
    /// breaks nothing.
    pub fn register<P: ModelParams>(mut self, definition: Definition<P>) -> Result<Self> {
        let defaults = AnyParams::from(definition);
        let name = defaults.name();
        let json = defaults.in_full();
        let refuse = |problem: &str| Err(Error::Setting(format!("cannot register {name:?}: {problem}")));
        if !name.starts_with(|c: char| c.is_ascii_alphabetic())
            || !name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
        {
            return refuse("give a name of letters, digits, - and _ that begins with a letter");
        }
        if self.get(name).is_some_and(|other| !other.about().is_shipped) {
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

    /// The names of those, and then of the shipped files of layers and of equations.
    pub fn names(&self) -> Vec<&'static str> {
        self.defaults.iter().map(AnyParams::name).chain(self.files().map(|(name, _)| name)).collect()
    }

    fn files(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        PRESETS.into_iter().chain(EquationsParams::library()).filter(|(name, _)| self.get(name).is_none())
    }

    /// The text of the shipped stack with this name. Its first line is a comment that says what it is.
    pub fn preset(&self, name: &str) -> Option<&'static str> {
        PRESETS.into_iter().find(|(own, _)| *own == name && self.get(name).is_none()).map(|(_, text)| text)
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

    /// Every file that [`params`](Self::params) reads for `model`: its own, and those of a stack's layers.
    pub fn sources(&self, model: &str, changes: &[(String, Value)]) -> Vec<PathBuf> {
        let named = RefCell::new(vec![model.to_owned()]);
        let visit = |text: &str, folder: &Path| {
            // Only the names are wanted: `params` reports any mistake.
            let _ = stack_file::parse(text, &|layer, changes| {
                let layer = self.beside(folder, layer);
                named.borrow_mut().push(layer.clone());
                self.single(&layer, changes)
            });
        };
        // A pipe can be read only once.
        if let Some(path) = self.path(model).filter(|path| path.is_file())
            && let Ok(text) = text_file::read(path, |text| Ok(text.to_owned()))
        {
            visit(&text, path.parent().unwrap_or(path));
        }
        for (key, value) in changes {
            match value.as_str() {
                Some(text) if key == "layers" => visit(text, Path::new("")),
                Some(layer) if key.ends_with(".model") => named.borrow_mut().push(layer.into()),
                _ => {}
            }
        }
        named.into_inner().iter().filter_map(|name| self.path(name)).map(Path::to_owned).collect()
    }

    /// The text of `model` as a file of equations or of layers, once it is checked.
    pub fn text(&self, model: &str) -> Result<String> {
        match (self.preset(model), self.path(model)) {
            (Some(text), _) => Ok(text.into()),
            (_, Some(path)) => text_file::read(path, |text| {
                if stack_file::is_stack(text) {
                    self.stack(text, path.parent().unwrap_or(path))?.check()?;
                } else {
                    EquationsParams::parse(text)?;
                }
                Ok(text.into())
            }),
            _ => Ok(self.equations(model)?.text().into()),
        }
    }

    /// What a report calls `model`.
    pub fn label<'a>(&self, model: &'a str) -> &'a str {
        self.path(model).and_then(|path| path.file_name()?.to_str()).unwrap_or(model)
    }

    /// The parameters of `model`, which is a name or the path of equations or of a stack, with each of `changes` made. A
    /// key such as `solver.step` reaches inside. For a stack, the key `layers` takes the text of a file.
    pub fn params(&self, model: &str, changes: &[(String, Value)]) -> Result<AnyParams> {
        let found = match (self.get(model), self.preset(model), self.path(model)) {
            (Some(defaults), ..) => defaults.clone(),
            (_, Some(text), _) => STACK.with(self.stack(text, Path::new(""))?),
            // Once only, since it may be a pipe.
            (.., Some(path)) => text_file::read(path, |text| match stack_file::is_stack(text) {
                true => self.stack(text, path.parent().unwrap_or(path)).map(|stack| STACK.with(stack)),
                false => Ok(EQUATIONS.with(EquationsParams::parse(text)?)),
            })?,
            _ => return self.single(model, changes),
        };
        let stack = match found.downcast::<StackParams>() {
            Some(stack) => self.changed_stack(stack.clone(), self.label(model), changes),
            None => return self.changed_single(found, model, changes),
        };
        // Sizes are checked last, since a change may mend them.
        stack.map(|stack| STACK.with(stack)).map_err(|error| {
            match self.path(model).filter(|_| changes.is_empty()) {
                Some(path) => Error::Stored { path: path.into(), problem: error.to_string() },
                None => error,
            }
        })
    }

    /// The `params` of a model that exists already, with each of `changes` made.
    pub fn changed(&self, params: &AnyParams, changes: &[(String, Value)]) -> Result<AnyParams> {
        match params.downcast::<StackParams>() {
            Some(stack) => {
                self.changed_stack(stack.clone(), params.name(), changes).map(|stack| STACK.with(stack))
            }
            None => self.changed_single(params.clone(), params.name(), changes),
        }
    }

    /// Returns how to write `params` into a file, if that can be done: their model's name, the key that takes a file's
    /// text, and a text that needs no other file.
    pub fn inlined(params: &AnyParams) -> Option<(&'static str, &'static str, String)> {
        if let Some(own) = params.downcast::<EquationsParams>() {
            return Some((params.name(), "equations", own.text().into()));
        }
        params.downcast().map(|own| (params.name(), "layers", stack_file::text(own)))
    }

    /// A line on what `model` is, and its paper. `params` are its parameters.
    pub fn description<'a>(&self, model: &str, params: &'a AnyParams) -> [&'a str; 2] {
        let about = params.about();
        if model == about.name {
            return [about.summary, about.reference];
        }
        match params.downcast::<EquationsParams>() {
            Some(own) => [own.summary(), own.reference()],
            None => [
                self.preset(model)
                    .and_then(|text| text.lines().next()?.strip_prefix("# "))
                    .unwrap_or("A stack"),
                "",
            ],
        }
    }

    /// Files of equations are looked for in `folder` first.
    fn stack(&self, text: &str, folder: &Path) -> Result<StackParams> {
        stack_file::parse(text, &|model, changes| self.single(&self.beside(folder, model), changes))
    }

    /// The path of `model` within `folder`, if it is no name and a file there.
    pub fn beside(&self, folder: &Path, model: &str) -> String {
        let path = Some(folder.join(model)).filter(|path| path.is_file() && !self.names().contains(&model));
        path.as_deref().and_then(Path::to_str).unwrap_or(model).into()
    }

    /// Other layers and other models have other parameters, so those changes come first.
    fn changed_stack(
        &self,
        mut stack: StackParams,
        label: &str,
        changes: &[(String, Value)],
    ) -> Result<StackParams> {
        let mut rest = Vec::new();
        if let Some(text) =
            changes.iter().rfind(|(key, _)| key == "layers").and_then(|(_, text)| text.as_str())
        {
            stack = self.stack(text, Path::new(""))?;
        }
        for (key, value) in changes.iter().filter(|(key, value)| key != "layers" || !value.is_string()) {
            let number =
                key.strip_prefix("layer.").and_then(|key| key.strip_suffix(".model")?.parse::<usize>().ok());
            let index =
                number.and_then(|number| number.checked_sub(1)).filter(|index| *index < stack.layers.len());
            let Some((index, name)) = index.zip(value.as_str()) else {
                rest.push((key.clone(), value.clone()));
                continue;
            };
            let layer = &mut stack.layers[index];
            if layer.model.name() != name {
                let model = self.single(name, &[("units".into(), layer.model.units().into())]);
                layer.model = model.map_err(|error| stack_file::in_layer(index, error))?;
                layer.whole_batch = false;
            }
        }
        let stack = changed(stack.in_full(), label, &rest, |json| {
            StackParams::from_json(json, &|name| self.get(name).cloned()).map_err(serde::de::Error::custom)
        })?;
        Ok(stack.check().map(|()| stack)?)
    }

    /// [`params`](Self::params) of a model that is no stack.
    fn single(&self, model: &str, changes: &[(String, Value)]) -> Result<AnyParams> {
        let defaults = match self.get(model) {
            Some(defaults) => defaults.clone(),
            None => EQUATIONS.with(self.equations(model)?),
        };
        self.changed_single(defaults, model, changes)
    }

    fn changed_single(
        &self,
        mut defaults: AnyParams,
        model: &str,
        changes: &[(String, Value)],
    ) -> Result<AnyParams> {
        // Another text has other parameters.
        let text = changes.iter().rfind(|(key, _)| key == "equations").and_then(|(_, text)| text.as_str());
        if let Some(text) = text.filter(|_| defaults.downcast::<EquationsParams>().is_some()) {
            defaults = EQUATIONS.with(EquationsParams::parse(text)?);
        }
        changed(defaults.in_full(), self.label(model), changes, |json| defaults.with_json(json))
    }

    /// `model` as equations. Some of those in Rust have a twin in the library.
    pub fn equations(&self, model: &str) -> Result<EquationsParams> {
        let twin = format!("{model}-equations");
        let mut library = EquationsParams::library().filter(|(name, _)| self.get(name).is_none());
        match (library.find(|(name, _)| [model, &twin].contains(name)), self.get(model), self.path(model)) {
            (Some((_, text)), ..) => Ok(EquationsParams::parse(text)?),
            (_, Some(defaults), _) => defaults.downcast().cloned().ok_or_else(|| {
                let others = Vec::from_iter(self.files().map(|(name, _)| name)).join(", ");
                Error::Setting(format!("{model} is written in Rust alone. These have files: {others}"))
            }),
            _ if self.preset(model).is_some() => Err(not_equations()),
            (.., Some(path)) => text_file::read(path, |text| match stack_file::is_stack(text) {
                true => Err(not_equations()),
                false => Ok(EquationsParams::parse(text)?),
            }),
            _ => Err(Error::Setting(format!("there is no model {model:?}{}", suggest(model, &self.names())))),
        }
    }
}

fn not_equations() -> Error {
    Error::Setting("it is a stack: give one model here, or a file of equations".into())
}
