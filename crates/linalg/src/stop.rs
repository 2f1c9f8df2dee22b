//! Ending long work from outside, for callers that cannot end the process.

use std::cell::OnceCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::time::Duration;

thread_local! {
    static FLAG: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

struct Stopped;

/// Makes every [`checkpoint`] on this thread heed `flag`.
pub fn heed(flag: Arc<AtomicBool>) {
    FLAG.with(|own| drop(own.set(flag)));
}

/// Unwinds to [`stoppable`] if this thread's flag is set.
pub fn checkpoint() {
    if FLAG.with(|flag| flag.get().is_some_and(|flag| flag.load(Relaxed))) {
        panic::resume_unwind(Box::new(Stopped));
    }
}

/// `None` if `work` was stopped.
pub fn stoppable<T>(work: impl FnOnce() -> T) -> Option<T> {
    match panic::catch_unwind(AssertUnwindSafe(work)) {
        Err(cause) if !cause.is::<Stopped>() => panic::resume_unwind(cause),
        outcome => outcome.ok(),
    }
}

/// For `work` that has no checkpoints: if it is stopped, it runs out on a thread of its own.
pub(crate) fn abandonable<T: Send + 'static>(work: impl FnOnce() -> Option<T> + Send + 'static) -> Option<T> {
    if FLAG.with(|flag| flag.get().is_none()) {
        return work();
    }
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || sender.send(work()).is_ok());
    loop {
        match receiver.recv_timeout(Duration::from_millis(50)) {
            Err(mpsc::RecvTimeoutError::Timeout) => checkpoint(),
            outcome => return outcome.ok()?,
        }
    }
}
