//! What a user should know about a result that is not an error.

use std::fmt;

/// A sentence for the user, and its kind for a program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// What it is about.
    pub kind: WarningKind,
    /// The cause and the fix.
    pub text: String,
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WarningKind {
    /// Iterations stopped at their limit, or a fit ended far from its fixed point.
    Convergence,
    /// The input's scale, rank or outliers do not suit the model.
    Input,
    /// Most units do not respond.
    IdleUnits,
    /// A sample's code depends on those that it is encoded with.
    JointCodes,
    /// Something in the parameters is likely a mistake.
    Parameters,
}

impl WarningKind {
    pub(crate) fn saying(self, text: String) -> Warning {
        Warning { kind: self, text }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.text.fmt(out)
    }
}
