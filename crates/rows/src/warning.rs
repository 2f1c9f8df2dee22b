//! What a user should know about a result that is not an error.

use crate::Hint;

/// A fact about the data, or about what was done with it. It never stands beside a value that it makes wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    /// The subject, for a program that treats some warnings differently.
    pub kind: WarningKind,
    /// Whether it only describes the method, and so needs no attention.
    pub is_note: bool,
    /// The finding, as a sentence.
    pub text: String,
    /// The option that changes what was done.
    pub hint: Option<Hint>,
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WarningKind {
    /// Units are silent, constant or copies of others.
    Units,
    /// Samples are copies of others.
    Copies,
    /// Neighbouring samples resemble each other.
    Autocorrelation,
    /// Labels were ignored, or cannot be predicted.
    Labels,
    /// Only some of the samples or units were measured.
    Subset,
    /// Samples were kept together in folds.
    Folds,
    /// A covariance was shrunk.
    Shrinkage,
    /// A value cannot be estimated, and is absent.
    Undefined,
    /// Noise would score about as well.
    Chance,
    /// How the axes of an array were read.
    Axes,
    /// How fields were read or fitted.
    Fields,
    /// Iterations stopped at their limit, or a fit ended far from its fixed point.
    Convergence,
    /// The input's scale, rank or outliers do not suit the model.
    Input,
    /// Most units of a trained model do not respond.
    IdleUnits,
    /// A sample's code depends on the samples that it is encoded with.
    JointCodes,
    /// Something in the parameters is likely a mistake.
    Parameters,
    /// Something in a file was skipped or inferred, or a file is missing or damaged.
    File,
    /// A run is unfinished, too short, or uses results that were computed earlier.
    Run,
}

impl Warning {
    /// Creates a warning without a hint.
    pub fn new(kind: WarningKind, text: impl Into<String>) -> Self {
        Self { kind, is_note: false, text: text.into(), hint: None }
    }

    /// Creates a [note](Self::is_note) without a hint.
    pub fn note(kind: WarningKind, text: impl Into<String>) -> Self {
        Self { is_note: true, ..Self::new(kind, text) }
    }

    /// Creates a warning about a [file](WarningKind::File).
    pub fn file(text: impl Into<String>) -> Self {
        Self::new(WarningKind::File, text)
    }

    /// Adds the option that changes what was done.
    #[must_use]
    pub fn with_hint(self, hint: Hint) -> Self {
        Self { hint: Some(hint), ..self }
    }

    /// Puts the `subject`, such as a file's name, before the text.
    #[must_use]
    pub fn about(self, subject: impl std::fmt::Display) -> Self {
        Self { text: format!("{subject}: {}", self.text), ..self }
    }
}

impl std::fmt::Display for Warning {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.text.fmt(out)
    }
}
