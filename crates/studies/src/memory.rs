//! Refusing work that would not fit. The system grants any allocation, and only ends the process once it is used.

use antihebb_core::Learner;
use sysinfo::System;

use crate::{Error, Result};

const GIB: f64 = (1u64 << 30) as f64;

/// Checks that there is room for `what`.
pub(crate) fn require(what: &str, bytes: f64) -> Result<()> {
    if bytes < GIB / 4.0 {
        return Ok(());
    }
    let Ok(mut system) = System::new() else { return Ok(()) };
    system.refresh_memory();
    let memory =
        system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory).min(system.total_memory())
            as f64;
    // Zero means that the system does not tell.
    if memory > 0.0 && bytes > memory {
        return Err(Error::Setting(format!(
            "{what} would need about {:.1} GiB of memory, and there are {:.1} GiB: use fewer units or samples",
            bytes / GIB,
            memory / GIB
        )));
    }
    Ok(())
}

/// Checks that there is room to fit `learner` to `samples x inputs`, and to encode `encoded` samples.
pub(crate) fn require_for(
    learner: &impl Learner,
    (samples, inputs): (usize, usize),
    encoded: usize,
) -> Result<()> {
    let input = 4.0 * inputs as f64 * (samples as f64 + encoded as f64);
    require("this model and its input", input + learner.memory(samples, inputs, encoded).unwrap_or(0.0))
}
