//! The record of a run, and its page.

use std::path::{Path, PathBuf};

use antihebb_report::MonitorPage;
use antihebb_rows::Rows;
use antihebb_training::{Fit, Recorder, Trained};
use anyhow::Result;
use clap::{ArgGroup, Args};

use crate::args::parsers::ending_in;
use crate::output;

#[derive(Args)]
#[command(next_help_heading = "Watching it learn")]
#[command(group = ArgGroup::new("recorded").args(["record_to", "report"]).multiple(true))]
pub(super) struct MonitorArgs {
    /// The arrays and variables to record; `inspect` lists those of a model [default: all arrays, and the output]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', requires = "recorded")]
    record: Vec<String>,
    /// Record after every N samples [default: at 100 even steps, and more often at first]
    #[arg(long, value_name = "N", requires = "recorded", value_parser = clap::value_parser!(u64).range(1..))]
    record_every: Option<u64>,
    /// The file for the record, which may take 1 GiB: an array for each name, and samples_seen
    #[arg(long, value_name = "FILE.npz", value_parser = ending_in(&["npz"]))]
    record_to: Option<PathBuf>,
    /// Draw the record, the fields as they formed, and the model's responses
    #[arg(long, value_name = "PAGE.html", value_parser = ending_in(&["html"]))]
    report: Option<PathBuf>,
}

impl MonitorArgs {
    pub(super) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.record_to.iter().chain(&self.report).map(PathBuf::as_path)
    }

    /// The recorder of a `fit` to `inputs`, if one is asked for. A run that `is_resumed` continues its record.
    pub(super) fn recorder<'a>(
        &self,
        fit: &'a Fit,
        inputs: &'a dyn Rows,
        is_resumed: bool,
    ) -> Option<Recorder<'a>> {
        self.paths().next()?;
        let names = self.record.iter().map(|name| name.trim().into()).collect();
        let recorder = Recorder::new(fit, inputs, names, self.record_every);
        let has_content = |path: &&PathBuf| path.metadata().is_ok_and(|file| file.len() > 0);
        Some(match self.record_to.as_ref().filter(|_| is_resumed).filter(has_content) {
            Some(path) => recorder.continuing(path.clone()),
            None => recorder,
        })
    }

    /// Writes the record and the page of a model with this `name` and these `warnings`. Returns whether anything had been
    /// recorded.
    pub(super) fn write(
        &self,
        recorder: &Recorder,
        trained: Option<&Trained>,
        (name, warnings): (&str, &[String]),
    ) -> Result<bool> {
        let recording = recorder.recording();
        if !recorder.has_started() {
            return Ok(false);
        }
        if let Some(path) = &self.record_to {
            recording.save(path)?;
        }
        if let Some(path) = &self.report {
            let glimpse = &trained.map(|trained| recorder.glimpse(trained)).transpose()?.unwrap_or_default();
            output::write(path, MonitorPage { name, trained, recording, glimpse, warnings }.html()?)?;
        }
        Ok(true)
    }
}
