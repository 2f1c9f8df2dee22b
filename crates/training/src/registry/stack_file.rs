//! A stack as the TOML file that users write.

use antihebb_core::checks::check_format;
use antihebb_core::models::{AnyParams, LayerParams, StackParams};
use antihebb_rows::suggest;
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::overrides::changed;
use crate::{Error, Result};

/// The version of the file that this release reads.
const FORMAT: u64 = 1;

/// The name and the text of each shipped file.
pub(crate) const PRESETS: [(&str, &str); 2] = [
    ("softhebb-deep", include_str!("stacks/softhebb-deep.toml")),
    ("coates", include_str!("stacks/coates.toml")),
];

/// Returns the parameters of a layer's model, from its name or path and some changes.
pub(crate) type Resolve<'a> = dyn Fn(&str, &[(String, Value)]) -> Result<AnyParams> + 'a;

/// Whether `text` is meant as a stack. Equations have one `[layer]`.
pub(crate) fn is_stack(text: &str) -> bool {
    match toml::from_str::<toml::Table>(text) {
        Ok(file) => file.get("layer").is_some_and(toml::Value::is_array),
        Err(_) => text.lines().any(|line| line.replace(' ', "").starts_with("[[layer")),
    }
}

/// Reads a file's `text`, or the same as JSON.
pub(crate) fn parse(text: &str, resolve: &Resolve) -> Result<StackParams> {
    let mut file: Map<String, Value> = match text.starts_with('{') {
        true => serde_json::from_str(text).map_err(setting)?,
        false => toml::from_str(text).map_err(setting)?,
    };
    check_keys(&file, &["format", "shape", "batch", "together", "layer"])?;
    let format = file
        .remove("format")
        .map(|own| own.as_u64().ok_or_else(|| setting("`format` is a whole number: give 1")));
    check_format(format.transpose()?, FORMAT)?;
    let listed = file.insert("layer".into(), Map::new().into());
    let listed = listed.as_ref().and_then(Value::as_array).filter(|listed| !listed.is_empty());
    let listed = listed.ok_or_else(|| setting("a stack needs at least one [[layer]]"))?;
    let layers = listed
        .iter()
        .enumerate()
        .map(|(index, own)| layer(own, resolve).map_err(|error| in_layer(index, error)));
    let layers = layers.collect::<Result<_>>()?;
    let defaults = StackParams::new(Vec::new());
    let changes = Vec::from_iter(file.into_iter().filter(|(key, _)| key != "layer"));
    let stack =
        changed(serde_json::json!(defaults), "a stack", &changes, |json| StackParams::deserialize(json))?;
    Ok(stack.with_layers(layers))
}

/// What [`parse`] reads as `stack`, with no other file.
pub(crate) fn text(stack: &StackParams) -> String {
    let mut json = antihebb_core::parameters::to_json(stack);
    json["layer"] = json["layer"].as_object().into_iter().flat_map(Map::values).cloned().collect();
    spell_nulls(&mut json);
    toml::to_string(&json).expect("parameters are plain data")
}

fn spell_nulls(value: &mut Value) {
    match value {
        Value::Null => *value = "none".into(),
        Value::Object(table) => table.values_mut().for_each(spell_nulls),
        Value::Array(items) => items.iter_mut().for_each(spell_nulls),
        _ => {}
    }
}

pub(crate) fn in_layer(index: usize, error: Error) -> Error {
    setting(format!("layer {}: {error}", index + 1))
}

fn layer(own: &Value, resolve: &Resolve) -> Result<LayerParams> {
    let mut own = own.as_object().cloned().ok_or_else(|| setting("give a table"))?;
    let defaults = antihebb_core::parameters::to_json(&LayerParams::default());
    let keys = defaults.as_object().into_iter().flat_map(Map::keys).map(String::as_str);
    check_keys(&own, &Vec::from_iter(["model", "units", "set"].into_iter().chain(keys)))?;
    let [model, units, set] = ["model", "units", "set"].map(|key| own.remove(key).unwrap_or_default());
    let model = model.as_str().ok_or_else(|| setting("give it a `model`: a name, or a file of equations"))?;
    if !set.is_null() && !set.is_object() {
        return Err(setting("give `set` as a table, such as { rate = 0.01 }"));
    }
    // A group that is off by default has no keys to reach, so each is given whole.
    let mut changes = Vec::from_iter(set.as_object().cloned().unwrap_or_default());
    if !units.is_null() {
        changes.push(("units".into(), units));
    }
    let rest = changed(defaults, "a layer", &Vec::from_iter(own), |json| LayerParams::deserialize(json))?;
    Ok(rest.with_model(resolve(model, &changes)?))
}

fn check_keys(table: &Map<String, Value>, known: &[&str]) -> Result<()> {
    let unknown = table.keys().find(|key| !known.contains(&key.as_str()));
    unknown.map_or(Ok(()), |key| Err(setting(format!("there is no key {key:?}{}", suggest(key, known)))))
}

fn setting(problem: impl ToString) -> Error {
    Error::Setting(problem.to_string())
}
