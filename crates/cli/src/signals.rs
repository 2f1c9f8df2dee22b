//! Ctrl-C, a hang-up or a request to end, noted so that training can save first, and encoding leaves no part of a file.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

static LISTENING: AtomicBool = AtomicBool::new(false);
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// A signal that was ignored when the program started, as under `nohup`, stays ignored.
pub(crate) fn listen() -> Result<(), ctrlc::Error> {
    if LISTENING.swap(true, Relaxed) {
        return Ok(());
    }
    #[cfg(unix)]
    let ignored = [libc::SIGHUP, libc::SIGINT, libc::SIGTERM].map(|signal| (signal, ignore(signal)));
    ctrlc::set_handler(|| INTERRUPTED.store(true, Relaxed))?;
    #[cfg(unix)]
    for (signal, _) in ignored.into_iter().filter(|(_, was_ignored)| *was_ignored) {
        ignore(signal);
    }
    Ok(())
}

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
