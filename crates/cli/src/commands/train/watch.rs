//! What the command does while a model learns: its notices, the learning curve, the animation and the record.

use std::path::{Path, PathBuf};

use antihebb_data::write_atomically;
use antihebb_report::{Animation, curve_picture};
use antihebb_rows::Block;
use antihebb_training::{Callback, Fit, Recorder, Trained};
use anyhow::Result;
use clap::Args;

use crate::args::parsers::ending_in;
use crate::console::{Console, signals};
use crate::output;

#[derive(Args)]
#[command(next_help_heading = "Watching it learn")]
pub(super) struct WatchArgs {
    /// Record a learning curve, as a table (.csv) or a plot (.svg)
    #[arg(long, value_name = "FILE", value_parser = ending_in(&["csv", "svg"]))]
    curve: Option<PathBuf>,
    /// Film the first 100 fields as they form; a resumed run films its own part
    #[arg(long, value_name = "OUT.gif", value_parser = ending_in(&["gif"]))]
    animation: Option<PathBuf>,
}

impl WatchArgs {
    pub(super) fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.curve, &self.animation].into_iter().flatten().map(PathBuf::as_path)
    }
}

pub(super) struct Watch<'a> {
    args: &'a WatchArgs,
    /// The samples on which the curve is measured.
    probes: Block<'a>,
    /// The model file.
    out: &'a Path,
    console: &'a Console,
    /// The samples that the model had seen when the run began.
    first: u64,
    goal: u64,
    pub(super) recorder: Option<Recorder<'a>>,
    film: Animation,
    /// The numbers of samples at which it looks.
    marks: Vec<u64>,
}

impl<'a> Watch<'a> {
    pub(super) fn new(
        args: &'a WatchArgs,
        fit: &Fit,
        probes: Block<'a>,
        out: &'a Path,
        console: &'a Console,
    ) -> Self {
        let film = Animation::new((1, 1));
        Self {
            args,
            probes,
            out,
            console,
            first: fit.first_sample(),
            goal: 0,
            recorder: None,
            film,
            marks: Vec::new(),
        }
    }

    /// The samples that the run was to reach.
    pub(super) fn goal(&self) -> u64 {
        self.goal
    }

    /// Looks, if it is time to.
    fn look(&mut self, trained: &mut Trained) -> antihebb_training::Result<()> {
        if self.marks.is_empty() {
            return Ok(());
        }
        let seen = trained.samples_seen();
        if self.marks.contains(&seen) || !trained.params().is_online() {
            if self.args.curve.is_some() {
                trained.note_progress(self.probes.clone())?;
            }
            if self.args.animation.is_some() {
                let fraction = (seen - self.first) as f64 / (self.goal - self.first).max(1) as f64;
                self.film.push(fraction, trained.signed_fields()?.view());
            }
        }
        Ok(())
    }

    pub(super) fn write(&self, trained: &Trained) -> Result<()> {
        match (&self.args.curve, trained.record.curve()) {
            (Some(path), curve) if path.extension().is_some_and(|own| own.eq_ignore_ascii_case("csv")) => {
                write_atomically(path, |out| curve.write_csv(out))?
            }
            (Some(path), curve) => output::write(path, curve_picture(&curve)?)?,
            (None, _) => {}
        }
        self.args.animation.iter().try_for_each(|path| output::write(path, self.film.gif()?))
    }
}

impl Callback<Trained> for Watch<'_> {
    fn on_start(&mut self, trained: &mut Trained) -> antihebb_training::Result<()> {
        if let Some(recorder) = &mut self.recorder {
            recorder.on_start(trained)?;
        }
        if let Some(note) = trained.preparation_note().filter(|_| self.first == 0) {
            self.console.notice(&format!("{note} (--no-prepare keeps it as it is)"));
        }
        if trained.params().is_online() {
            signals::defer(format!("saving {}", self.out.display()));
            if trained.samples_seen() > self.first {
                self.console.notice(&format!("resuming from sample {}", trained.samples_seen()));
            }
        }
        self.goal = trained.record.goal;
        self.film = Animation::new(trained.field_shape());
        if self.args.paths().next().is_some() {
            self.marks = antihebb_training::curve_marks(self.first, self.goal);
        }
        self.look(trained)
    }

    fn next_stop(&self, seen: u64) -> Option<u64> {
        let of_record = self.recorder.as_ref().and_then(|recorder| recorder.next_stop(seen));
        self.marks.iter().copied().find(|mark| *mark > seen).into_iter().chain(of_record).min()
    }

    fn after_stage(&mut self, trained: &mut Trained, seen: u64, goal: u64) -> antihebb_training::Result<()> {
        if let Some(recorder) = &mut self.recorder {
            recorder.after_stage(trained, seen, goal)?;
        }
        self.look(trained)
    }
}
