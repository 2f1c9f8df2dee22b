//! `tracing`'s events on standard error.

use std::io;
use std::sync::Arc;

use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::format::FmtSpan;
use tracing_subscriber::fmt::time::uptime;
use tracing_subscriber::prelude::*;

use super::Console;

/// `-v` sets the level of antihebb's own crates. `RUST_LOG` is a level, or a list such as `antihebb_data=debug,info`.
pub(crate) fn start(verbose: u8, console: &Arc<Console>) {
    let given = std::env::var("RUST_LOG").ok().filter(|text| !text.trim().is_empty());
    let filter = given.and_then(|text| {
        let ignored =
            |error: &_| console.warn(&format!("RUST_LOG is ignored ({error}): give a level, such as info"));
        text.parse::<Targets>().inspect_err(ignored).ok()
    });
    let filter = match (verbose, filter) {
        (0, None) => return,
        (0, Some(filter)) => filter,
        (_, filter) => {
            let level =
                [LevelFilter::INFO, LevelFilter::DEBUG, LevelFilter::TRACE][usize::from(verbose.min(3)) - 1];
            filter.unwrap_or_default().with_target("antihebb", level)
        }
    };
    let console = console.clone();
    let lines = tracing_subscriber::fmt::layer()
        .with_timer(uptime())
        .with_span_events(FmtSpan::NEW | FmtSpan::CLOSE)
        .with_writer(move || Lines(console.clone()));
    // A program that has set its own subscriber keeps it.
    let _ = tracing_subscriber::registry().with(lines).with(filter).try_init();
}

/// Is given one whole event at a time.
struct Lines(Arc<Console>);

impl io::Write for Lines {
    fn write(&mut self, event: &[u8]) -> io::Result<usize> {
        self.0.line(String::from_utf8_lossy(event).trim_end());
        Ok(event.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
