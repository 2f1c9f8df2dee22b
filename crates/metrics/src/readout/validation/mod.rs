//! Cross-validation that does not leak: which samples belong together, their folds, and the interval over them.

mod folds;
mod grouping;
mod interval;

pub(crate) use folds::{Folds, by_class};
pub(crate) use grouping::Grouping;
pub use grouping::{FoldSpec, FoldsBy};
pub(crate) use interval::accuracy_interval;
