//! Ctrl-C, a hang-up or a request to end. No temporary file is left, and training saves its model first.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use antihebb_data::exit_cleanly;

use super::Console;

/// The status by which shells report Ctrl-C.
const INTERRUPTED_STATUS: i32 = 130;

/// `timeout` and a closing terminal send one request twice within this time.
const ECHO: Duration = Duration::from_millis(40);

static LISTENING: AtomicBool = AtomicBool::new(false);
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// What the work does before it ends, if it looks at [`interrupted`].
static LAST_TASK: Mutex<Option<String>> = Mutex::new(None);

/// From now on a signal ends the process at once, unless it is [deferred](defer).
///
/// A signal that was ignored when the program started, as under `nohup`, stays ignored.
pub(crate) fn listen(console: &Arc<Console>) -> Result<(), ctrlc::Error> {
    if LISTENING.swap(true, Relaxed) {
        return Ok(());
    }
    #[cfg(unix)]
    let ignored = [libc::SIGHUP, libc::SIGINT, libc::SIGTERM].map(|signal| (signal, ignore(signal)));
    let console = console.clone();
    let mut first: Option<Instant> = None;
    ctrlc::set_handler(move || {
        let task = LAST_TASK.lock().unwrap_or_else(PoisonError::into_inner).clone();
        match (task, first) {
            (Some(task), None) => {
                first = Some(Instant::now());
                console.line(&format!("interrupted: {task}. A second signal ends it at once"));
                INTERRUPTED.store(true, Relaxed);
            }
            (_, Some(first)) if first.elapsed() < ECHO => {}
            _ => exit_cleanly(INTERRUPTED_STATUS),
        }
    })?;
    #[cfg(unix)]
    for (signal, _) in ignored.into_iter().filter(|(_, was_ignored)| *was_ignored) {
        ignore(signal);
    }
    Ok(())
}

/// From now on the first signal only sets [`interrupted`], and announces the `task` that comes first.
pub(crate) fn defer(task: String) {
    *LAST_TASK.lock().unwrap_or_else(PoisonError::into_inner) = Some(task);
}

/// Whether a deferred signal has come.
pub(crate) fn interrupted() -> bool {
    INTERRUPTED.load(Relaxed)
}

/// Says whether it was ignored already.
#[cfg(unix)]
#[allow(unsafe_code)]
fn ignore(signal: libc::c_int) -> bool {
    // SAFETY: no handler is installed, so no code runs in a signal's context.
    unsafe { libc::signal(signal, libc::SIG_IGN) == libc::SIG_IGN }
}
