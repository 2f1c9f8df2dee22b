//! Setting any parameter by its name.

use antihebb_core::models::AnyParams;
use antihebb_rows::suggest;
use serde_json::Value;

use crate::{Error, Result};

/// What `parse` makes of the parameters `json` of `owner`, after each of `changes`.
pub fn changed<T>(
    mut json: Value,
    owner: &str,
    changes: &[(String, Value)],
    parse: impl Fn(&Value) -> serde_json::Result<T>,
) -> Result<T> {
    for (key, value) in changes {
        let keys: Vec<_> = leaves("", &json).into_iter().map(|(key, _)| key).collect();
        let keys: Vec<_> = keys.iter().map(String::as_str).collect();
        let unknown = || Error::Setting(format!("{owner} has no parameter {key:?}{}", suggest(key, &keys)));
        merge(json.pointer_mut(&pointer(key)).ok_or_else(unknown)?, value);
        parse(&json).map_err(|error| Error::Setting(format!("{key} cannot be {value}: {error}")))?;
    }
    parse(&json).map_err(|error| Error::Setting(format!("{owner} cannot read its own parameters: {error}")))
}

/// The JSON pointer to the parameter with this `key`, such as `solver.step`.
pub(crate) fn pointer(key: &str) -> String {
    format!("/{}", key.replace('-', "_").replace('.', "/"))
}

/// Each parameter as the `KEY=VALUE` that would set it, but for the text of equations.
pub fn settings(params: &AnyParams) -> Vec<String> {
    let setting = |(key, value): (String, &Value)| match value {
        Value::Null => format!("{key}=none"),
        Value::String(text) => format!("{key}={text}"),
        _ => format!("{key}={value}"),
    };
    // A size that is not set is that of a last layer, which is listed itself.
    let is_short = |(key, value): &(String, &Value)| {
        key.rsplit('.').next() != Some("equations") && !(key == "units" && value.is_null())
    };
    leaves("", &params.in_full()).into_iter().filter(is_short).map(setting).collect()
}

/// An object changes only the keys that it has.
fn merge(old: &mut Value, new: &Value) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            new.iter().for_each(|(key, new)| merge(old.entry(key).or_insert(Value::Null), new))
        }
        // Neither TOML nor a command line has a null.
        (old, new) if new == "none" => *old = Value::Null,
        (old, Value::Object(_)) => {
            *old = serde_json::Map::new().into();
            merge(old, new);
        }
        (old, new) => old.clone_from(new),
    }
}

/// Each value within nested objects, under its keys joined by dots.
pub fn leaves<'a>(prefix: &str, value: &'a Value) -> Vec<(String, &'a Value)> {
    let branch = |(key, value): (&String, &'a Value)| match value {
        Value::Object(_) => leaves(&format!("{prefix}{key}."), value),
        _ => vec![(format!("{prefix}{key}"), value)],
    };
    value.as_object().into_iter().flatten().flat_map(branch).collect()
}
