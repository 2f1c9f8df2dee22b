//! Setting any parameter by its name.

use antihebb_core::models::AnyParams;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::{Error, Result};

/// Parameters as JSON. By way of text, so that an `f32` of 0.1 does not become 0.10000000149.
pub fn to_json(params: &impl Serialize) -> Value {
    serde_json::from_str(&serde_json::to_string(params).expect("parameters are plain data"))
        .expect("just written")
}

/// A shipped model's parameters as JSON, without its name.
pub fn params_json(params: &AnyParams) -> Value {
    to_json(params)["params"].take()
}

/// Parameters that are stored only once they are set, so that all else is stored as the first release did: the
/// model or suite, the key, and the default.
const OPTIONAL: [(&str, &str, Value); 8] = [
    ("fomin-traditional", "/spread/as_rate", Value::Bool(false)),
    ("fomin-growth", "/spread/as_rate", Value::Bool(false)),
    ("wiltschut", "/lateral_rate", Value::Null),
    ("hnn", "/unrectified", Value::Bool(false)),
    ("hnn", "/excitatory", Value::Bool(false)),
    ("pcbc", "/initial_deviation", Value::Null),
    ("nmfsc", "/gradient_steps", Value::Bool(false)),
    ("scenes", "/unit_channels", Value::Bool(false)),
];

/// [`to_json`] of a model's or a suite's parameters, with every key that can be set.
pub(crate) fn in_full(params: &impl Serialize) -> Value {
    let mut json = to_json(params);
    for (owner, pointer, default) in OPTIONAL {
        let (group, key) = pointer.rsplit_once('/').unwrap_or_default();
        if (json["model"] == owner || json["suite"] == owner)
            && let Some(Value::Object(fields)) = json["params"].pointer_mut(group)
        {
            fields.entry(key).or_insert(default);
        }
    }
    json
}

/// [`params_json`] with every key that can be set.
pub fn all_params_json(params: &AnyParams) -> Value {
    in_full(params)["params"].take()
}

/// The defaults of the model with this name, with each of `changes` made. A key such as `solver.step` reaches inside.
pub fn model_params(name: &str, changes: &[(String, Value)]) -> Result<AnyParams> {
    let unknown = || Error::Setting(format!("there is no model {name:?}{}", suggest(name, AnyParams::NAMES)));
    changed(&AnyParams::named(name).ok_or_else(unknown)?, name, changes)
}

/// For a type that is stored with its fields under `params`.
pub(crate) fn changed<T: Serialize + DeserializeOwned + Clone>(
    start: &T,
    owner: &str,
    changes: &[(String, Value)],
) -> Result<T> {
    let (mut json, mut result) = (in_full(start), start.clone());
    for (key, value) in changes {
        let keys = leaves("", &json["params"]);
        let keys: Vec<_> = keys.iter().map(String::as_str).collect();
        let pointer = format!("/params/{}", key.replace('-', "_").replace('.', "/"));
        let unknown = || Error::Setting(format!("{owner} has no parameter {key:?}{}", suggest(key, &keys)));
        // Neither TOML nor a command line has a null.
        merge(
            json.pointer_mut(&pointer).ok_or_else(unknown)?,
            if value == "none" { &Value::Null } else { value },
        );
        result = T::deserialize(&json)
            .map_err(|error| Error::Setting(format!("{key} cannot be {value}: {error}")))?;
    }
    Ok(result)
}

/// An object changes only the keys that it has.
fn merge(old: &mut Value, new: &Value) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            new.iter().for_each(|(key, new)| merge(old.entry(key).or_insert(Value::Null), new))
        }
        (old, new) => old.clone_from(new),
    }
}

fn leaves(prefix: &str, value: &Value) -> Vec<String> {
    let branch = |(key, value): (&String, &Value)| match value {
        Value::Object(_) => leaves(&format!("{prefix}{key}."), value),
        _ => vec![format!("{prefix}{key}")],
    };
    value.as_object().into_iter().flatten().flat_map(branch).collect()
}

/// The rest of a sentence that names the closest of `known`, and then all.
pub(crate) fn suggest(given: &str, known: &[&str]) -> String {
    let likeness =
        |name: &str| strsim::jaro_winkler(given, name).max(if name.contains(given) { 0.85 } else { 0.0 });
    let closest =
        known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).filter(|name| likeness(name) > 0.75);
    format!(
        ".{} Choose from: {}",
        closest.map_or(String::new(), |name| format!(" Did you mean {name:?}?")),
        known.join(", ")
    )
}
