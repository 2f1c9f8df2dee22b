//! Refusing work that would not fit.

use antihebb_core::Learner;
use antihebb_data::memory::shortage;

use crate::{Error, Result};

/// Checks that there is room for `what`.
pub fn require(what: &str, bytes: f64) -> Result<()> {
    shortage(bytes).map_or(Ok(()), |shortage| {
        Err(Error::Setting(format!("{what} would need about {shortage}: use fewer units or samples")))
    })
}

/// Checks that there is room to fit `learner` to `samples x inputs`, and to encode `encoded` samples.
pub fn require_for(learner: &impl Learner, size: (usize, usize), encoded: usize) -> Result<()> {
    require_for_pictures(learner, size, None, encoded)
}

/// The same for samples whose channels, rows and columns may be known.
pub fn require_for_pictures(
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
