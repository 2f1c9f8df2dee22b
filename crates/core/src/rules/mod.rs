//! Local plasticity rules: each changes a weight from the activity at its two ends alone.
//!
//! In the formulas x is the input, y the output, and `(z)+` is `max(z, 0)`. A rule skips the weights
//! that a silent unit leaves unchanged, and never allocates.

pub(crate) mod activity;
pub(crate) mod dictionary;
pub(crate) mod streaming;
mod forward;
mod homeostatic;
mod lateral;
mod sanger;

pub use forward::{Covariance, Instar, Modulation, Oja, Trace};
pub use homeostatic::{Homeostasis, RunningMean};
pub use lateral::{AntiHebbian, Coactivity, Decorrelation};
pub use sanger::Sanger;
