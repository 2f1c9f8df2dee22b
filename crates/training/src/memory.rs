//! Refusing work that would not fit in memory.

use antihebb_core::Learner;
use antihebb_rows::memory;

use crate::{Error, Result};

/// Checks that so many `bytes` are available. `what` names the work in the error.
pub fn require(what: &str, bytes: f64) -> Result<()> {
    memory::require(bytes).map_err(|shortage| {
        Error::Setting(format!("{what} would need about {shortage}: use fewer units or samples"))
    })
}

/// Checks that there is memory to fit `learner` to `samples x inputs`, and to encode `encoded` samples. `shape` has the
/// channels, rows and columns of a sample, if they are known.
pub fn require_for_model(
    learner: &impl Learner,
    (samples, inputs): (usize, usize),
    shape: Option<[usize; 3]>,
    encoded: usize,
) -> Result<()> {
    let input = 4.0 * inputs as f64 * (samples as f64 + encoded as f64);
    for (part, bytes) in learner.memory_by_part(inputs, shape) {
        require(&format!("the stack up to {part}"), input + bytes)?;
    }
    require("this model and its input", input + learner.memory(samples, inputs, encoded).unwrap_or(0.0))
}
