//! Progress and warnings on standard error, and results on standard output.

pub(crate) mod hints;
pub(crate) mod logging;
pub(crate) mod signals;

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};

use antihebb_bench::Event;
use antihebb_data::datasets;
use comfy_table::{ContentArrangement, Table, TableComponent, presets};
use indicatif::{HumanBytes, HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};

use hints::warning_text;

/// How often a log gets a line about a stage that is still running.
const LOG_INTERVAL: Duration = Duration::from_secs(20);

/// A download that has not advanced for so long has ended, or stalls.
const DOWNLOAD_PAUSE: Duration = Duration::from_secs(5);

pub(crate) struct Console {
    quiet: bool,
    stage: Mutex<Option<Stage>>,
}

struct Stage {
    name: String,
    /// On a terminal.
    bar: Option<ProgressBar>,
    started: Instant,
    logged: Instant,
    /// When its fraction last grew.
    updated: Instant,
    fraction: f64,
    /// The size of the files that the stage reads.
    bytes: Option<u64>,
}

impl Console {
    const STEPS: u64 = 1000;

    pub(crate) fn new(quiet: bool) -> Self {
        Self { quiet, stage: Mutex::new(None) }
    }

    pub(crate) fn show(&self, event: Event) {
        match event {
            Event::Stage { name, jobs, cached } => self.begin(name, &parts(jobs, cached), Instant::now()),
            Event::Progress(fraction) => self.set_progress(fraction),
            Event::Warning(warning) | Event::Data(datasets::DatasetEvent::Warning(warning)) => {
                self.warn(&warning_text(&warning))
            }
            Event::Data(datasets::DatasetEvent::Notice(text)) => self.notice(&text),
            Event::Data(datasets::DatasetEvent::Download { url, received, total }) => {
                if self.stage().as_ref().is_none_or(|stage| stage.name != url) {
                    self.begin(url, "downloading", Instant::now());
                }
                self.set_progress(total.map_or(0.0, |total| received as f64 / total.max(1) as f64));
            }
        }
    }

    /// Returns an observer for a run whose progress is reported as a whole. Each stage gets a line, and the run has one
    /// estimate of the time left.
    pub(crate) fn whole_run(&self) -> impl Fn(Event) + Sync {
        const NAME: &str = "The whole run";
        let started = Instant::now();
        move |event| match event {
            Event::Stage { name, jobs, cached } => self.notice(&format!("{name} ({})", parts(jobs, cached))),
            Event::Progress(fraction) => {
                // A download takes the bar while it lasts.
                let is_downloading =
                    |stage: &Stage| stage.name != NAME && stage.updated.elapsed() < DOWNLOAD_PAUSE;
                if self.stage().as_ref().is_some_and(is_downloading) {
                    return;
                }
                if self.stage().as_ref().is_none_or(|stage| stage.name != NAME) {
                    self.start_stage(NAME.into(), started);
                }
                self.set_progress(fraction);
            }
            other => self.show(other),
        }
    }

    /// A receiver for the progress of work that is worth showing only if it lasts.
    pub(crate) fn slow_progress(&self, name: &str) -> impl Fn(f64) -> bool + Sync {
        let started = Instant::now();
        let shown = Once::new();
        move |fraction| {
            if started.elapsed() > Duration::from_secs(1) {
                shown.call_once(|| self.begin(name.into(), "working", started));
                self.set_progress(fraction);
            }
            true
        }
    }

    /// Returns a receiver for the progress of passes over `file`. It takes the bytes that the present pass has read,
    /// and the file's size.
    pub(crate) fn reading(&self, file: &Path) -> impl Fn(u64, u64) + Sync + use<'_> {
        let name = format!("reading {}", printable(&file.to_string_lossy()));
        let opened = Instant::now();
        let pass = Mutex::new((opened, 0));
        move |done, all| {
            let mut pass = pass.lock().unwrap_or_else(PoisonError::into_inner);
            *pass = (if done < pass.1 || done == 0 { Instant::now() } else { pass.0 }, done);
            let fraction = done as f64 / all.max(1) as f64;
            if opened.elapsed() < Duration::from_secs(1) || done == 0 {
                return;
            }
            if self.stage().as_ref().is_none_or(|stage| stage.name != name) && fraction < 1.0 {
                self.begin(name.clone(), &time_left(pass.0, fraction, Some(all)), pass.0);
            }
            if let Some(stage) = self.stage().as_mut().filter(|stage| stage.name == name) {
                stage.started = pass.0;
                stage.fraction = 0.0;
                stage.bytes = Some(all);
            } else {
                return;
            }
            // The bar stays, since another pass may follow.
            self.set_progress(fraction.min(1.0 - f64::EPSILON));
        }
    }

    pub(crate) fn notice(&self, text: &str) {
        if !self.quiet {
            self.line(text);
        }
    }

    pub(crate) fn warn(&self, text: &str) {
        self.line(&format!("warning: {text}"));
    }

    pub(crate) fn error(&self, text: &str) {
        *self.stage() = None;
        self.line(&format!("error: {text}"));
    }

    /// Prints a result.
    pub(crate) fn print(&self, text: impl std::fmt::Display) -> io::Result<()> {
        *self.stage() = None;
        writeln!(io::stdout().lock(), "{text}")
    }

    pub(crate) fn print_json(&self, result: &impl serde::Serialize) -> io::Result<()> {
        *self.stage() = None;
        let mut out = io::BufWriter::new(io::stdout().lock());
        serde_json::to_writer_pretty(&mut out, result)?;
        writeln!(out).and_then(|()| out.flush())
    }

    fn begin(&self, name: String, detail: &str, started: Instant) {
        *self.stage() = None;
        self.notice(&format!("{name} ({detail})"));
        self.start_stage(name, started);
    }

    /// Replaces the present stage, and shows a bar for the new one on a terminal.
    fn start_stage(&self, name: String, started: Instant) {
        if self.quiet {
            return;
        }
        let bar = io::stderr().is_terminal().then(|| {
            let style =
                ProgressStyle::with_template("  {bar:40} {percent:>3}%  {msg}").expect("a valid template");
            ProgressBar::new(Self::STEPS).with_style(style).with_finish(ProgressFinish::AndClear)
        });
        *self.stage() = Some(Stage {
            name,
            bar,
            started,
            logged: Instant::now(),
            updated: Instant::now(),
            fraction: 0.0,
            bytes: None,
        });
    }

    fn set_progress(&self, fraction: f64) {
        let mut current = self.stage();
        // Threads may report out of order.
        let Some(stage) = current.as_mut().filter(|stage| fraction > stage.fraction) else { return };
        stage.fraction = fraction;
        stage.updated = Instant::now();
        let left = time_left(stage.started, fraction, stage.bytes);
        if fraction >= 1.0 {
            stage.bar = None;
        } else if let Some(bar) = &stage.bar {
            bar.set_message(left);
            bar.set_position((fraction * Self::STEPS as f64) as u64);
        } else if stage.logged.elapsed() >= LOG_INTERVAL {
            stage.logged = Instant::now();
            write_line(&format!("{}: {:.0}%, {left}", stage.name, 100.0 * fraction));
        }
    }

    /// Above the progress bar, if there is one.
    pub(crate) fn line(&self, text: &str) {
        match self.stage().as_ref().and_then(|stage| stage.bar.as_ref()) {
            Some(bar) => bar.suspend(|| write_line(text)),
            None => write_line(text),
        }
    }

    fn stage(&self) -> MutexGuard<'_, Option<Stage>> {
        self.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Describes the size of a stage.
fn parts(jobs: usize, cached: usize) -> String {
    if cached == 0 { format!("{jobs} parts") } else { format!("{cached} of {jobs} parts already done") }
}

/// The time that is left after this `fraction`, and what that is of so many `bytes`.
fn time_left(started: Instant, fraction: f64, bytes: Option<u64>) -> String {
    let left = HumanDuration(started.elapsed().mul_f64((1.0 - fraction).max(0.0) / fraction.max(1e-6)));
    let read =
        bytes.map(|all| format!("{} of {}, ", HumanBytes((fraction * all as f64) as u64), HumanBytes(all)));
    format!("{}{left} left", read.unwrap_or_default())
}

fn write_line(text: &str) {
    // A closed standard error has no reader to report to.
    let _ = writeln!(io::stderr().lock(), "{text}");
}

/// An empty table that wraps to the terminal, or to 120 columns in a log.
pub(crate) fn table(header: &[&str]) -> Table {
    let mut table = Table::new();
    table.load_preset(presets::NOTHING).set_style(TableComponent::HeaderLines, '─');
    table.set_content_arrangement(ContentArrangement::Dynamic);
    if table.width().is_none() {
        table.set_width(120);
    }
    if !header.is_empty() {
        table.set_header(header.iter().map(|name| printable(name)));
    }
    table
}

/// Draws `rows` under the first of them, without their control characters.
pub(crate) fn table_of(rows: &[Vec<String>]) -> String {
    let mut drawn = table(&Vec::from_iter(rows[0].iter().map(String::as_str)));
    drawn.add_rows(rows[1..].iter().map(|row| row.iter().map(|cell| printable(cell))));
    drawn.trim_fmt()
}

/// Users' text without the control characters that would drive a terminal.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// Returns a file's text without control characters, except for its line breaks and tabs.
pub(crate) fn printable_lines(text: &str) -> String {
    text.strip_suffix('\n')
        .unwrap_or(text)
        .replace(|c: char| c.is_control() && !"\n\t".contains(c), "\u{fffd}")
}
