//! The claims of a paper, their checks, and the verdicts that follow from a study's measures.

mod check;
mod claim;
mod measures;

pub(crate) use check::{Bound, Unit};
pub use check::{Check, Null};
pub use claim::{Claim, Context, Reading, Verdict};
pub(crate) use measures::Measures;
