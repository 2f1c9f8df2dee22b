//! Running Rust's work on other threads, while the caller's thread waits without the GIL and listens for Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use antihebb_rows::{Warning, WarningKind, progress};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

use crate::failure::Result;
use crate::logging::Log;
use crate::wording::warning_text;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

type Request = Box<dyn FnOnce(Python) -> PyResult<()> + Send>;

/// The work's line to the thread that asked for it.
pub(crate) struct Caller {
    requests: Sender<Request>,
}

impl Caller {
    /// Runs `call` on the caller's thread, where a user's code expects to be. `None` if it raised.
    pub(crate) fn ask<T: Send + 'static>(
        &self,
        call: impl FnOnce(Python) -> PyResult<T> + Send + 'static,
    ) -> Option<T> {
        let (reply, answer) = mpsc::channel();
        self.requests.send(Box::new(move |py| call(py).map(|value| drop(reply.send(value))))).ok()?;
        answer.recv().ok()
    }

    /// Issues each as a `ConvergenceWarning` or a `UserWarning`.
    pub(crate) fn warn(&self, warnings: impl IntoIterator<Item = Warning>) {
        for warning in warnings {
            let args = (warning_text(&warning), warning.kind == WarningKind::Convergence);
            self.ask(move |py| py.import("antihebb._arguments")?.call_method1("warn", args).map(drop));
        }
    }
}

/// joblib and Dask limit their workers through OpenMP's variable. Zero means every core.
fn threads() -> usize {
    let limit = |name| std::env::var(name).ok()?.split(',').next()?.trim().parse().ok();
    ["RAYON_NUM_THREADS", "OMP_NUM_THREADS"].into_iter().find_map(limit).unwrap_or(0)
}

pub(crate) fn run<T: Send>(py: Python, work: impl FnOnce(&Caller) -> Result<T> + Send) -> Result<T> {
    // Once Python has raised an exception, that takes the place of the result, and the work is cancelled.
    let has_raised = Arc::new(AtomicBool::new(false));
    let continues: progress::SharedProgress = {
        let has_raised = has_raised.clone();
        Arc::new(move |_| !has_raised.load(Relaxed))
    };
    let (requests, inbox) = mpsc::channel();
    let log = Log::start(py)?;
    let dispatch = log.dispatch();
    // A pool for each call: a lasting one would not survive `fork`, and could be waiting for this very call.
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads())
        .start_handler(move |_| progress::install(continues.clone()));
    let pool = pool.spawn_handler(|thread| {
        let dispatch = dispatch.clone();
        let run = move || tracing::dispatcher::with_default(&dispatch, || thread.run());
        std::thread::Builder::new().spawn(run).map(drop)
    });
    let pool = pool.build().map_err(|error| PyOSError::new_err(error.to_string()))?;
    let caller = Caller { requests };
    let mut result = None;
    let slot = &mut result;
    let log = &log;
    py.detach(move || -> PyResult<()> {
        pool.in_place_scope(move |scope| {
            scope.spawn(move |_| *slot = Some(work(&caller)));
            loop {
                let outcome = match inbox.recv_timeout(SIGNAL_INTERVAL) {
                    Ok(request) => Python::attach(|py| log.forward(py).and_then(|()| request(py))),
                    Err(RecvTimeoutError::Timeout) => {
                        Python::attach(|py| log.forward(py).and_then(|()| py.check_signals()))
                    }
                    Err(RecvTimeoutError::Disconnected) => return Ok(()),
                };
                // Leaving drops the inbox, which refuses all later requests. The scope waits for the work to end.
                outcome.inspect_err(|_| has_raised.store(true, Relaxed))?;
            }
        })
    })?;
    log.forward(py)?;
    result.expect("the scope has waited for the work")
}
