//! The error of drawing.

/// The result of drawing.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A figure could not be drawn from what it was given.
#[derive(Debug, thiserror::Error)]
#[error("cannot draw the report: {0}")]
pub struct Error(String);

impl Error {
    /// Creates an error from a sentence that names its cause.
    pub fn new(cause: impl Into<String>) -> Self {
        Self(cause.into())
    }

    /// Creates the error of results in which the table, column or array with this `name` is missing or damaged.
    pub fn missing(name: &str) -> Self {
        Self(format!("the results lack an intact `{name}`: compute them again"))
    }
}
