//! What the columns and the rows of a table were taken for.

use serde::Serialize;

/// A column of a table, and what it was taken for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Column {
    /// The column's number, from 1.
    pub number: usize,
    /// The column's name. It is empty if there is none.
    pub name: String,
    /// What it was taken for.
    pub role: Role,
}

/// What a column of a table is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// The activity of one unit. Only these are read.
    Unit,
    /// The time at which each sample was taken.
    Time,
    /// The name or number of a sample, or of its trial, session or subject.
    Id,
    /// The class of each sample.
    Label,
    /// Anything else.
    Metadata,
}

impl Role {
    pub(in crate::files) fn word(self) -> &'static str {
        match self {
            Self::Unit => "a unit",
            Self::Time => "time",
            Self::Id => "an id",
            Self::Label => "a label",
            Self::Metadata => "metadata",
        }
    }
}

/// A row of a table that is no sample.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Line {
    /// The number of the line in the file, from 1.
    #[serde(rename = "line")]
    pub number: u64,
    /// What it was taken for.
    pub role: LineRole,
    /// The line's first word or cell.
    pub text: String,
}

/// What a row that is no sample is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum LineRole {
    /// Words above the header.
    Title,
    /// The names of the columns.
    Header,
    /// The units of measure of the columns, or their status.
    Units,
    /// Statistics or notes below the samples.
    Footer,
}

impl Line {
    pub(in crate::files) fn new(number: u64, role: LineRole, text: &str) -> Self {
        Self { number, role, text: text.into() }
    }
}
