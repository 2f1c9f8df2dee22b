//! Linear classifiers, and the folds and intervals by which they are judged.

pub(crate) mod confusion;
pub(crate) mod lda;
pub(crate) mod probe;
pub(crate) mod validation;
