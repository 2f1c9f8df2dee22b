//! What was done to a model from outside.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// One thing that was done to a model, as its file has it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Intervention {
    /// The samples that the model had seen by then.
    pub at_sample: u64,
    /// What was done.
    #[serde(flatten)]
    pub action: Action,
}

/// What can be done to a model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "action", rename_all = "snake_case")]
pub enum Action {
    /// A new run of training began from it.
    Continued {
        /// The SHA-256 of the model's file as it was then.
        from: String,
        /// The SHA-256 of the run's input.
        data: Option<String>,
        /// Whether that input is known to be the one that it had before.
        same_data: bool,
        /// The seed of the run's order.
        seed: u64,
    },
    /// It learned from further rows, as they were handed to it.
    LearnedMore,
    /// Its parameters were changed.
    SetParameters {
        /// The old and the new value of each that was.
        changes: BTreeMap<String, [Value; 2]>,
    },
    /// Some of its arrays were replaced.
    SetWeights {
        /// The name of each, and its one value if it was filled with one.
        arrays: BTreeMap<String, Option<f32>>,
    },
    /// From then on these arrays did not learn, and all others did.
    Froze {
        /// Their names.
        arrays: Vec<String>,
    },
    /// Some of its units were lesioned.
    Lesioned {
        /// Their numbers, from 0.
        units: Vec<usize>,
    },
}

impl fmt::Display for Intervention {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let text = match &self.action {
            Action::Continued { same_data: true, .. } => "trained further on the same input".into(),
            Action::Continued { data, .. } => {
                format!("trained further on input with the hash {:.12}", data.as_deref().unwrap_or_default())
            }
            Action::LearnedMore => "learned from further rows".into(),
            Action::SetParameters { changes } => {
                let change = |(key, [old, new]): (&String, &[Value; 2])| match new.as_str() {
                    Some(text) if text.contains('\n') => format!("the text of {key}"),
                    _ => format!("{key} from {old} to {new}"),
                };
                format!("changed {}", Vec::from_iter(changes.iter().map(change)).join(", "))
            }
            Action::SetWeights { arrays } => {
                let array = |(name, value): (&String, &Option<f32>)| {
                    value.map_or(name.clone(), |all| format!("{name} to {all}"))
                };
                format!("set {}", Vec::from_iter(arrays.iter().map(array)).join(", "))
            }
            Action::Froze { arrays } if arrays.is_empty() => "let all arrays learn again".into(),
            Action::Froze { arrays } => format!("froze {}", arrays.join(", ")),
            Action::Lesioned { units } => {
                let range = |run: &[usize]| match run {
                    [first, .., last] => format!("{first}-{last}"),
                    _ => run[0].to_string(),
                };
                format!(
                    "lesioned units {}",
                    Vec::from_iter(units.chunk_by(|a, b| a.wrapping_add(1) == *b).map(range)).join(", ")
                )
            }
        };
        write!(out, "at sample {}: {text}", self.at_sample)
    }
}
