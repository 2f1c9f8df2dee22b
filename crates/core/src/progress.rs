//! Watching and stopping long work.

/// Is told what share of some work is done, from any thread. If it answers `false`, the work ends with
/// [`Error::Stopped`](crate::Error::Stopped).
#[doc(alias = "progress", alias = "callback", alias = "cancel")]
pub type GoOn<'a> = dyn Fn(f64) -> bool + Sync + 'a;
