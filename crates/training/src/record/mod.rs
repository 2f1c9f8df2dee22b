//! What is kept of a model besides its arrays.

mod history;
mod snapshot;

use antihebb_core::{Convergence, Order};
use serde::{Deserialize, Serialize};

use crate::Table;

pub use history::{Action, Intervention};
pub use snapshot::Snapshot;

/// What is remembered of a model's training.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Record {
    /// The samples that it was to learn from.
    pub goal: u64,
    /// The SHA-256 of its input, if the trainer gave it.
    pub data: Option<String>,
    /// The median length of a sample of its input.
    pub input_length: Option<f64>,
    /// How its iterations ended.
    pub convergence: Convergence,
    /// The names of its inputs, if they had any.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub names: Vec<String>,
    /// The blocks of its [`Training`](antihebb_core::Training).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blocks: Option<u64>,
    /// The order of its rows, if that was not the model's own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order: Option<Order>,
    /// The samples that it had seen when it first met the input of its latest run.
    #[serde(skip_serializing_if = "is_zero")]
    pub(crate) origin: u64,
    /// The SHA-256 of the labels and the groups of that input, if it had any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) annotations: Option<String>,
    /// The name of each class, in the order of the numbers that its rule reads, if its labels were names.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub classes: Vec<String>,
    /// The arrays that do not learn.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) frozen: Vec<String>,
    /// What has been done to it besides its first training, from the earliest.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub history: Vec<Intervention>,
    /// What identifies the files of its input without reading them, if it was streamed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) stamp: Option<String>,
    pub(crate) curve: Vec<Point>,
}

fn is_zero(number: &u64) -> bool {
    *number == 0
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Point {
    pub(crate) samples: u64,
    pub(crate) reconstruction_error: Option<f64>,
    pub(crate) sparseness: Option<f64>,
    pub(crate) activity: f64,
}

/// Returns the numbers of samples at which to measure a run from `first` to `goal`: closer together at first, when most
/// changes.
pub fn curve_marks(first: u64, goal: u64) -> Vec<u64> {
    const STEPS: u32 = 40;
    let length = (goal - first) as f64;
    (0..=STEPS).map(|step| first + ((f64::from(step) / f64::from(STEPS)).powi(2) * length) as u64).collect()
}

impl Record {
    /// The learning curve: a row for each call of [`Trained::note_progress`](crate::Trained::note_progress).
    pub fn curve(&self) -> Table {
        let rows = self.curve.iter().map(|point| {
            vec![
                point.samples.into(),
                point.reconstruction_error.into(),
                point.sparseness.into(),
                point.activity.into(),
            ]
        });
        Table::new(&["samples", "reconstruction_error", "sparseness", "activity"], rows)
    }
}
