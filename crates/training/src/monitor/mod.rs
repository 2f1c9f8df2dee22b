//! Looking inside a model: a record of its values as it learns, and traces of its response to single samples.

mod recorder;
mod recording;
mod traces;

pub use recorder::Recorder;
pub use recording::Recording;
pub use traces::{Glimpse, Traces};

use antihebb_rows::Hint;

use crate::{Error, Result, memory};

/// The most bytes that a record or a trace may take: 1 GiB.
pub const MONITOR_LIMIT: u64 = 1 << 30;

/// Checks that so many `values` stay within the limit, and fit in memory. `what` names them, and the `hint` says what
/// would fit.
fn check_limit(what: &str, values: f64, hint: Option<Hint>) -> Result<()> {
    let bytes = 4.0 * values;
    if bytes > MONITOR_LIMIT as f64 {
        let problem =
            format!("{what} would take {:.2} GiB, and the limit is 1 GiB", bytes / MONITOR_LIMIT as f64);
        return Err(Error::OverLimit { problem, hint });
    }
    memory::require(what, bytes)
}

/// Checks that `names` has each once, and none that is `reserved` for the file's own list.
fn check_names(names: &[String], reserved: &str) -> Result<()> {
    match names.iter().enumerate().find(|(at, name)| *name == reserved || names[..*at].contains(name)) {
        Some((_, name)) => {
            Err(Error::Setting(format!("the name {name:?} would stand twice in the file: leave it out")))
        }
        None => Ok(()),
    }
}
