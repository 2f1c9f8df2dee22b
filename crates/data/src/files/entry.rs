//! The named things in a file.

use serde::Serialize;

/// One named thing in a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Variable {
    /// The variable's name. It is empty in a format that holds only one array.
    pub name: String,
    /// The length of each axis, where it is known before reading.
    pub shape: Option<Vec<usize>>,
    /// The variable's type, such as `float32` or `text`.
    #[serde(rename = "type")]
    pub kind: String,
    /// Why it cannot be read, and how to save it instead.
    pub problem: Option<String>,
    /// Whether it only serves another entry, as timestamps or one batch of a list do. It is then read only by its name.
    #[serde(skip)]
    pub is_auxiliary: bool,
}

impl Variable {
    pub(super) const TEXT: &str = "text";
    pub(super) const TABLE: &str = "table";
    pub(super) const SHEET: &str = "sheet";
    pub(super) const SPIKES: &str = "spike times";
    /// An object in a pickle, which is never made.
    pub(super) const OBJECT: &str = "object";
    /// An array of a kind that is not read, and that may well be the one that is meant.
    pub(super) const UNREAD_ARRAY: &str = "unread array";

    /// Whether it is an array of numbers that holds none.
    pub fn is_empty(&self) -> bool {
        self.is_numeric() && self.shape.as_ref().is_some_and(|shape| shape.contains(&0))
    }

    pub(super) fn new(name: &str, shape: &[usize], kind: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            shape: Some(shape.into()),
            kind: kind.into(),
            problem: None,
            is_auxiliary: false,
        }
    }

    pub(super) fn unsized_as(name: &str, kind: &str) -> Self {
        Self { shape: None, ..Self::new(name, &[], kind) }
    }

    pub(super) fn is_table(&self) -> bool {
        [Self::TABLE, Self::SHEET].contains(&self.kind.as_str())
    }

    /// The number of its values, if at most one of its axes is longer than 1.
    pub(super) fn list_length(&self) -> Option<usize> {
        let shape = self.shape.as_ref().filter(|_| self.problem.is_none() && self.kind != Self::SPIKES)?;
        (shape.iter().filter(|length| **length > 1).count() <= 1).then(|| shape.iter().product())
    }

    /// The group, struct or dict that holds it, with the mark that follows that, and then its own name.
    pub(super) fn split_name(name: &str) -> (&str, &str) {
        name.split_at(name.rfind(['/', '.']).map_or(0, |at| at + 1))
    }

    /// Whether it holds numbers that can be read.
    pub fn is_numeric(&self) -> bool {
        self.problem.is_none() && self.kind != Self::TEXT
    }
}

impl std::fmt::Display for Variable {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let lengths: Vec<_> = self.shape.iter().flatten().map(usize::to_string).collect();
        write!(
            out,
            "{} ({})",
            self.name.escape_debug(),
            format!("{} {}", lengths.join(" x "), self.kind).trim()
        )
    }
}
