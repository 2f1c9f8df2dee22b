//! Reading a command's files, and the warnings that reading gives.

pub(crate) mod model;

use std::path::{Path, PathBuf};

use antihebb_data::files::{Matrix, ReadOptions, Stream, read_matrix, read_pictures};
use antihebb_data::ndarray::Array2;
use antihebb_rows::{Rows, Warning};
use anyhow::{Result, ensure};

use crate::args::parsers::named;
use crate::args::read::ReadArgs;
use crate::console::Console;
use crate::console::hints::warning_text;

/// Reads a command's files, and gathers its warnings.
pub(crate) struct Reader<'a> {
    pub(crate) args: ReadArgs,
    console: &'a Console,
    pub(crate) warnings: Vec<String>,
    /// Whether the command uses the groups of the samples, and their order in time.
    pub(crate) wants_groups: bool,
    /// The files, or columns of files, that hold labels, groups or a mask.
    labels: Vec<(PathBuf, ReadOptions)>,
    /// The tables that were read, and how.
    read: Vec<(PathBuf, ReadOptions)>,
}

fn is_same(a: &Path, b: &Path) -> bool {
    a == b && a != Path::new("-") || a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

impl<'a> Reader<'a> {
    pub(crate) fn new(args: ReadArgs, console: &'a Console) -> Self {
        let labels = Vec::from_iter(args.mask.as_deref().map(named));
        Self { args, console, warnings: Vec::new(), wants_groups: false, labels, read: Vec::new() }
    }

    /// Keeps the columns that these name out of the units of their files.
    pub(crate) fn set_apart<'b>(&mut self, labels: impl IntoIterator<Item = &'b PathBuf>) {
        self.labels.extend(labels.into_iter().map(|given| named(given)));
    }

    pub(crate) fn main(&mut self, given: &Path) -> Result<Matrix> {
        self.matrix(self.args.resolve(given))
    }

    /// A main input whose rows should be samples.
    pub(crate) fn samples(&mut self, given: &Path) -> Result<Stream<'a>> {
        let (path, mut options) = self.args.resolve(given);
        options.samples_expected = !self.args.settles_orientation();
        self.stream((path, options))
    }

    /// A main input with the `units` of other data, by name if both have names.
    pub(crate) fn like(&mut self, given: &Path, units: &[String]) -> Result<Stream<'a>> {
        let (path, mut options) = self.args.resolve(given);
        options.units = if self.args.by_position { Vec::new() } else { units.into() };
        self.stream((path, options))
    }

    pub(crate) fn other(&mut self, given: &Path) -> Result<Matrix> {
        self.matrix(self.args.resolve_other(given))
    }

    /// A second file with a row for each of so many `samples` of the main input. It is read as it stands if it `fits` so,
    /// and else with the axes and the mask of the main input.
    pub(crate) fn paired(
        &mut self,
        given: &Path,
        samples: usize,
        fits: impl Fn(&Stream) -> bool,
    ) -> Result<Stream<'a>> {
        let (path, options) = self.args.resolve_other(given);
        let can_try = self.args.changes_samples() && path != Path::new("-");
        let is_plain = |stream: Stream| stream.dim().0 == samples && fits(&stream);
        if can_try
            && !Stream::open(&path, &self.completed(&path, options.clone()), |_, _| {}).is_ok_and(is_plain)
        {
            return self.stream(self.args.resolve_paired(given));
        }
        self.stream((path, options))
    }

    /// Puts the columns of `matrix` in the order of `names` if it has those. If it has others, they keep their order.
    pub(crate) fn align(&mut self, given: &Path, matrix: &mut Matrix, names: &[String]) -> Result<()> {
        if self.args.by_position || names.is_empty() || matrix.names().is_empty() || matrix.names() == names {
            return Ok(());
        }
        if matrix.reorder(names) {
            self.note(given, &[Warning::file("matched its columns by name")]);
            return Ok(());
        }
        let is_moved = |(own, other): (&String, &String)| own != other && names.contains(own);
        ensure!(
            !matrix.names().iter().zip(names).any(is_moved),
            "{}: it has some of the other file's columns, in other places: rename them, or pass --by-position",
            given.display()
        );
        self.note(
            given,
            &[Warning::file(
                "its columns have other names, and were matched by position (--by-position says so)",
            )],
        );
        Ok(())
    }

    pub(crate) fn pictures(&mut self, given: &Path) -> Result<Vec<Array2<f32>>> {
        let (path, options) = self.args.resolve(given);
        let (pictures, notes) = read_pictures(&path, &options)?;
        self.note(&path, &notes);
        Ok(pictures)
    }

    /// One label for each sample that `data` kept.
    pub(crate) fn labels(&mut self, given: &Path, data: &Stream) -> Result<Vec<String>> {
        let (path, options) = self.resolve_labels(given, data)?;
        let (labels, notes) = data.read_labels(&path, &options)?;
        self.note(&path, &notes);
        Ok(labels)
    }

    /// One class or reward for each sample that `data` kept.
    pub(crate) fn targets(&mut self, given: &Path, data: &Stream) -> Result<Vec<String>> {
        let (path, mut options) = self.resolve_labels(given, data)?;
        options.decimal = self.args.decimal;
        let (targets, notes) = data.read_targets(&path, &options)?;
        self.note(&path, &notes);
        Ok(targets)
    }

    /// Adds to `data`, which was read from `file`, the groups that lie beside its `labels`.
    pub(crate) fn add_groups(&self, file: &Path, data: &mut Stream, labels: &Path) -> Result<()> {
        let (path, options) = self.resolve_labels(labels, data)?;
        // The groups in its own table are known already.
        if data.columns().is_empty() || !is_same(&named(file).0, &path) {
            data.add_groups(data.read_groups(&path, &options)?);
        }
        Ok(())
    }

    fn resolve_labels(&self, given: &Path, data: &Stream) -> Result<(PathBuf, ReadOptions)> {
        let (path, mut options) = self.args.resolve_labels(given);
        // A column of a table that was read has that table's rows.
        let own = self.read.iter().rfind(|(read, _)| is_same(read, &path));
        if let Some((_, own)) = own {
            let var = std::mem::replace(&mut options, own.clone()).var;
            options.var = var;
            options.columns = Vec::new();
            options.skip_columns = Vec::new();
            options.label_columns.clear();
            options.pivot.take_if(|_| options.bin.is_some());
            options.bin = None;
        }
        if own.is_none() || data.is_in_memory() {
            options.sample_names = data.sample_names()?;
        }
        Ok((path, options))
    }

    fn matrix(&mut self, (path, options): (PathBuf, ReadOptions)) -> Result<Matrix> {
        let matrix = read_matrix(&path, &self.completed(&path, options))?;
        self.note(&path, &matrix.notes);
        Ok(matrix)
    }

    fn stream(&mut self, (path, options): (PathBuf, ReadOptions)) -> Result<Stream<'a>> {
        let stream = Stream::open(&path, &self.completed(&path, options), self.console.reading(&path))?;
        self.note(&path, stream.notes());
        Ok(stream)
    }

    /// The `options` without the columns of labels, and with groups if they are wanted. They are remembered.
    fn completed(&mut self, path: &Path, mut options: ReadOptions) -> ReadOptions {
        let own = self
            .labels
            .iter()
            .filter(|(file, _)| is_same(file, path))
            .filter_map(|(_, own)| own.var.as_deref());
        // A column of a workbook may follow the name of its sheet.
        options.label_columns = own
            .flat_map(|name| [name, name.split_once(':').map_or(name, |parts| parts.1)])
            .map(String::from)
            .collect();
        options.skip_groups = !self.wants_groups;
        self.read.push((path.into(), options.clone()));
        options
    }

    fn note(&mut self, path: &Path, notes: &[Warning]) {
        self.warnings.extend(notes.iter().map(|note| format!("{}: {}", path.display(), warning_text(note))));
    }
}
