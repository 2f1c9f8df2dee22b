//! `tracing`'s events as records of Python's `logging`.

use std::io;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use tracing::{Dispatch, Level, Metadata};
use tracing_subscriber::fmt::MakeWriter;
use tracing_subscriber::fmt::format::FmtSpan;

/// Each level and its number in Python, from the least detail.
const LEVELS: [(Level, u8); 5] =
    [(Level::ERROR, 40), (Level::WARN, 30), (Level::INFO, 20), (Level::DEBUG, 10), (Level::TRACE, 5)];

/// The events of one call, which wait for the caller's thread.
pub(crate) struct Log {
    dispatch: Dispatch,
    events: Mutex<Receiver<(u8, String)>>,
}

fn logger(py: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
    py.import("logging")?.call_method1("getLogger", ("antihebb",))
}

impl Log {
    /// Records what the logger `antihebb` would pass on. The crates log nothing above INFO.
    pub(crate) fn start(py: Python) -> PyResult<Self> {
        let least: i64 = logger(py)?.call_method0("getEffectiveLevel")?.extract()?;
        let (sender, events) = mpsc::channel();
        let dispatch = match LEVELS[2..].iter().rfind(|(_, number)| i64::from(*number) >= least) {
            Some(&(level, _)) => {
                let lines =
                    tracing_subscriber::fmt().with_max_level(level).with_level(false).with_target(false);
                let timed = lines.with_span_events(FmtSpan::NEW | FmtSpan::CLOSE).with_timer(());
                timed.with_writer(Outbox(sender, 0)).into()
            }
            None => Dispatch::none(),
        };
        Ok(Self { dispatch, events: events.into() })
    }

    pub(crate) fn dispatch(&self) -> &Dispatch {
        &self.dispatch
    }

    pub(crate) fn forward(&self, py: Python) -> PyResult<()> {
        let events: Vec<_> = self.events.lock().unwrap_or_else(PoisonError::into_inner).try_iter().collect();
        events
            .into_iter()
            .try_for_each(|(level, text)| logger(py)?.call_method1("log", (level, "%s", text)).map(drop))
    }
}

/// Is given one whole event at a time, of this level.
#[derive(Clone)]
struct Outbox(Sender<(u8, String)>, u8);

impl MakeWriter<'_> for Outbox {
    type Writer = Self;

    fn make_writer(&self) -> Self {
        self.clone()
    }

    fn make_writer_for(&self, event: &Metadata) -> Self {
        Self(
            self.0.clone(),
            LEVELS.iter().find(|(level, _)| level == event.level()).map_or(0, |level| level.1),
        )
    }
}

impl io::Write for Outbox {
    fn write(&mut self, event: &[u8]) -> io::Result<usize> {
        // Once the call has returned, nobody listens.
        let _ = self.0.send((self.1, String::from_utf8_lossy(event).trim().into()));
        Ok(event.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
