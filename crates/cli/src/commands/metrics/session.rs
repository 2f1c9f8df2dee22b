//! What lies between a measure and the user: its files, its warnings and its progress.

use std::collections::BTreeSet;
use std::path::Path;

use antihebb_data::files::Stream;
use antihebb_metrics::analysis::{Analysis, Context, Samples};
use antihebb_report::MeasuresPage;
use antihebb_rows::Warning;
use anyhow::{Result, ensure};
use serde::Serialize;
use serde_json::json;

use crate::args::Globals;
use crate::args::read::ReadArgs;
use crate::console::Console;
use crate::console::hints::warning_text;
use crate::input::Reader;
use crate::output::answer::CommandOutput;
use crate::output::{self, Claim, IfExists, Outputs};

pub(super) struct Session<'a> {
    pub(super) reader: Reader<'a>,
    pub(super) globals: &'a Globals,
    console: &'a Console,
    force: bool,
    claim: Option<Claim>,
    /// The names of the units of the code.
    names: Vec<String>,
    /// What was shown so far.
    warnings: Vec<String>,
    notes: Vec<String>,
}

impl<'a> Session<'a> {
    pub(super) fn new(read: &ReadArgs, force: bool, globals: &'a Globals, console: &'a Console) -> Self {
        let reader = Reader::new(read.clone(), console);
        let (names, warnings, notes) = Default::default();
        Self { reader, globals, console, force, claim: None, names, warnings, notes }
    }

    /// Claims the `output`, if there is one, of a `command` that reads these `inputs`.
    pub(super) fn claim(
        &mut self,
        command: &'static str,
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
        output: Option<&Path>,
    ) -> Result<()> {
        let outputs = Outputs::new(self.force)
            .reading(inputs)
            .reading(&self.reader.args.mask)
            .writing(output, IfExists::ReplaceOwn(command));
        self.claim = Some(outputs.claim()?);
        Ok(())
    }

    /// Names the units in the answer as `code` does, and gives it as the input of a measure.
    pub(super) fn describe<'b>(&mut self, code: &'b Stream) -> Samples<'b> {
        self.names = code.names().into();
        Samples::new(code)
    }

    /// Opens the code in `file`, and takes a `measure` of it.
    pub(super) fn measure_file<T>(
        &mut self,
        file: &Path,
        measure: impl FnOnce(Samples, &Context) -> antihebb_metrics::Result<Analysis<T>>,
    ) -> Result<Analysis<T>> {
        let code = self.reader.samples(file)?;
        let samples = self.describe(&code);
        self.measure("", |context| measure(samples, context))
    }

    /// Takes a `measure`, and shows its warnings as they come, each after the `prefix`.
    pub(super) fn measure<T>(
        &mut self,
        prefix: &str,
        measure: impl FnOnce(&Context) -> antihebb_metrics::Result<Analysis<T>>,
    ) -> Result<Analysis<T>> {
        self.show_reading();
        let console = self.console;
        let sentence = |warning: &Warning| format!("{prefix}{}", warning_text(warning));
        let show = |warning: &Warning| match warning.is_note {
            true => console.notice(&format!("note: {}", sentence(warning))),
            false => console.warn(&sentence(warning)),
        };
        let found = measure(&Context {
            seed: self.globals.seed,
            max_size: self.reader.args.max_size,

            progress: &console.slow_progress("measuring"),
            on_warning: &show,
        })?;
        for warning in &found.warnings {
            if warning.is_note { &mut self.notes } else { &mut self.warnings }.push(sentence(warning));
        }
        Ok(found)
    }

    /// Shows what reading has skipped or inferred since the last time.
    fn show_reading(&mut self) {
        for warning in self.reader.warnings.drain(..) {
            self.console.warn(&warning);
            self.warnings.push(warning);
        }
    }

    /// Writes a `page`, under the warnings and the notes so far.
    pub(super) fn write_page(&self, path: &Path, page: MeasuresPage) -> Result<()> {
        output::write(path, MeasuresPage { warnings: &self.warnings, notes: &self.notes, ..page }.html()?)?;
        self.console.notice(&format!("Report: {}", std::path::absolute(path)?.display()));
        Ok(())
    }

    /// Prints the `answer` of the measure.
    pub(super) fn finish(mut self, answer: Result<CommandOutput>) -> Result<()> {
        // What was skipped in reading may be the cause of an error.
        self.show_reading();
        let mut answer = answer?.with_shown(self.warnings);
        if let Some(claim) = self.claim {
            claim.finish();
        }
        if self.globals.json {
            if !self.names.is_empty() {
                answer.add(json!({ "names": self.names }));
            }
            answer.add(json!({ "notes": self.notes }));
        }
        Ok(answer.present(self.globals, self.console)?)
    }
}

/// The values of a measure, under their own keys.
pub(super) fn answer(found: &Analysis<impl Serialize>) -> CommandOutput {
    CommandOutput::new(json!(found))
}

/// Refuses two files whose rows no longer belong together. Each is its dropped rows, and the names of its samples.
pub(super) fn check_aligned(a: (&[usize], &[String]), b: (&[usize], &[String])) -> Result<()> {
    ensure!(a.0 == b.0, "the two files have invalid values in different rows: drop the same rows from both");
    ensure!(
        a.1 == b.1 || BTreeSet::from_iter(a.1) != BTreeSet::from_iter(b.1),
        "the two files name the same samples in different orders: sort them alike"
    );
    Ok(())
}
