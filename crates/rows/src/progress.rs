//! Reporting the progress of long work, and cancelling it.
//!
//! A [`Progress`] function is passed to the work that can say how far it is. A program that must be able to cancel
//! everything, such as the Python package, [`install`]s one on its worker threads instead.
//!
//! ```
//! use antihebb_rows::progress::{self, Cancelled, Progress};
//!
//! fn count_to(total: usize, progress: &Progress) -> Result<(), Cancelled> {
//!     (0..total).try_for_each(|done| progress::report(progress, done, total))
//! }
//!
//! assert_eq!(count_to(10, &|_| true), Ok(()));
//! assert_eq!(count_to(10, &|fraction| fraction < 0.5), Err(Cancelled));
//! ```

use std::cell::OnceCell;
use std::sync::Arc;

/// A function that is called, from any thread, with the fraction of some work that is done. It returns `false` to
/// cancel the work.
pub type Progress<'a> = dyn Fn(f64) -> bool + Sync + 'a;

/// A [`Progress`] function that several threads own together.
pub type SharedProgress = Arc<dyn Fn(f64) -> bool + Send + Sync>;

/// The error of work that a [`Progress`] function has cancelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the work was stopped")]
pub struct Cancelled;

thread_local! {
    static INSTALLED: OnceCell<SharedProgress> = const { OnceCell::new() };
}

/// Lets `progress` cancel any work on this thread, for as long as the thread lives. Call it once, from the start handler
/// of a rayon pool. The fraction that it is called with is always 0.
pub fn install(progress: SharedProgress) {
    INSTALLED.with(|installed| drop(installed.set(progress)));
}

/// Returns the function that was [`install`]ed on this thread, so that a new thread can inherit it.
pub fn installed() -> Option<SharedProgress> {
    INSTALLED.with(|installed| installed.get().cloned())
}

/// Asks the function that was [`install`]ed on this thread whether to continue.
///
/// # Errors
///
/// [`Cancelled`] if it returns `false`.
pub fn check_cancelled() -> Result<(), Cancelled> {
    let continues = INSTALLED.with(|installed| installed.get().is_none_or(|progress| progress(0.0)));
    if continues { Ok(()) } else { Err(Cancelled) }
}

/// Reports to `progress` that `done` of `total` steps are complete.
///
/// # Errors
///
/// [`Cancelled`] if it returns `false`, or if [`check_cancelled`] fails.
pub fn report(progress: &Progress, done: usize, total: usize) -> Result<(), Cancelled> {
    if progress(done as f64 / total.max(1) as f64) { check_cancelled() } else { Err(Cancelled) }
}

#[cfg(test)]
mod tests {
    use ndarray::Array2;

    use super::*;
    use crate::{Error, each_tile};

    #[test]
    fn an_installed_function_cancels_the_work_of_its_own_pool_alone() {
        let pass = || each_tile::<_, Error>(&Array2::<f32>::zeros((9, 2)).view(), 2, |_, _| Ok(()), Ok);
        let builder = rayon::ThreadPoolBuilder::new().start_handler(|_| install(Arc::new(|_| false)));
        let pool = builder.build().unwrap();
        assert_eq!(pool.install(pass), Err(Cancelled.into()));
        assert_eq!(pool.install(|| report(&|_| true, 0, 1)), Err(Cancelled));
        assert_eq!(pass(), Ok(()));
    }
}
