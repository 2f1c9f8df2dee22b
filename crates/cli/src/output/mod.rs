//! The one place that decides, before any work, whether a command may write its outputs.
//!
//! - An input is never an output, even with `--force`.
//! - A file that exists is replaced only with `--force`, if it is empty, or if it is an earlier output of the same command.
//! - Two outputs, or two runs, cannot take one name.

pub(crate) mod answer;
mod inputs;
mod receipts;

use std::fs;
use std::path::{Path, PathBuf};

use antihebb_data::{WriteLock, destination, write_atomically};
use anyhow::{Context, Result, bail, ensure};

use inputs::Inputs;

/// What may happen, without `--force`, to a file that exists where an output goes.
#[derive(Clone)]
pub(crate) enum IfExists {
    /// It is kept, and the command is refused.
    Refuse,
    /// Refuse to replace it, with this message in place of the usual one.
    RefuseWith(String),
    /// It is replaced if this command wrote it, and it has not changed since.
    ReplaceOwn(&'static str),
    /// It is replaced, since the command has found that nothing in it would be lost.
    Replace,
}

impl IfExists {
    /// For a page whose folder `has_results` of this command.
    pub(crate) fn for_page(page: &Path, has_results: bool) -> Self {
        if has_results && holds_text(page, "antihebb") { Self::Replace } else { Self::Refuse }
    }
}

/// Whether `path` is a regular file of text with these `words` in it.
pub(crate) fn holds_text(path: &Path, words: &str) -> bool {
    path.is_file() && fs::read_to_string(path).is_ok_and(|text| text.contains(words))
}

/// The files that a command will read and write.
pub(crate) struct Outputs {
    force: bool,
    inputs: Vec<PathBuf>,
    files: Vec<(PathBuf, IfExists)>,
    folders: Vec<(PathBuf, IfExists)>,
}

impl Outputs {
    pub(crate) fn new(force: bool) -> Self {
        Self { force, inputs: Vec::new(), files: Vec::new(), folders: Vec::new() }
    }

    /// Adds inputs as the user gave them: files, `FILE:NAME`, folders, patterns or `-`.
    pub(crate) fn reading(mut self, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        self.inputs.extend(inputs.into_iter().map(|input| input.as_ref().into()));
        self
    }

    /// Adds files that will be written.
    pub(crate) fn writing(
        mut self,
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        rule: IfExists,
    ) -> Self {
        self.files.extend(paths.into_iter().map(|path| (path.as_ref().into(), rule.clone())));
        self
    }

    /// Adds a folder that will be filled with files whose names are not known yet.
    pub(crate) fn filling(mut self, folder: PathBuf, rule: IfExists) -> Self {
        self.folders.push((folder, rule));
        self
    }

    /// Checks every output, and keeps other runs from them for as long as the claim lives.
    pub(crate) fn claim(self) -> Result<Claim> {
        let mut claim = Claim { _locks: Vec::new(), receipts: Vec::new() };
        if self.files.is_empty() {
            return Ok(claim);
        }
        let inputs = Inputs::new(&self.inputs);
        let mut targets = Vec::new();
        for (path, _) in &self.files {
            let name = path.display();
            let target = destination(path)?;
            ensure!(!target.is_dir(), "{name} is a folder: give the name of a file");
            ensure!(target.is_file() || !path.exists(), "{name} is not a regular file: give another path");
            ensure!(!inputs.include(&target), "{name} is also the input: give another path");
            ensure!(!targets.contains(&target), "{name} is given for two outputs: give each its own path");
            targets.push(target);
        }
        // Locking comes first, so that no other run can make a file once it has been found absent.
        for ((path, rule), target) in self.files.iter().zip(targets) {
            let name = path.display();
            let lock = WriteLock::try_new(&target).with_context(|| format!("cannot write {name}"))?;
            claim._locks.push(lock.with_context(|| {
                format!("another run is writing {name}: wait for it to end, or give another path")
            })?);
            if target.exists() {
                self.check_replacing(path, &target, rule)?;
            }
            if let IfExists::ReplaceOwn(command) = rule {
                claim.receipts.push((target, command));
            }
        }
        for (folder, rule) in &self.folders {
            let target = destination(folder)?;
            if let Some(input) = inputs.within(&target) {
                bail!("the input {} lies among the outputs: move it, or give another --out", input.display());
            }
            if target.is_file() || target.read_dir().is_ok_and(|mut files| files.next().is_some()) {
                self.check_replacing(folder, &target, rule)?;
            }
        }
        Ok(claim)
    }

    fn check_replacing(&self, path: &Path, target: &Path, rule: &IfExists) -> Result<()> {
        let name = path.display();
        match rule {
            _ if self.force => Ok(()),
            _ if target.metadata().is_ok_and(|file| file.is_file() && file.len() == 0) => Ok(()),
            IfExists::Replace => Ok(()),
            IfExists::ReplaceOwn(command) if receipts::confirm(target, command) => Ok(()),
            IfExists::ReplaceOwn(command) => bail!(
                "{name} exists, and is not an earlier output of `{command}`: pass --force to replace it, or give another path"
            ),
            IfExists::RefuseWith(sentence) => bail!("{sentence}"),
            IfExists::Refuse => bail!("{name} exists: pass --force to replace it, or give another path"),
        }
    }
}

/// The right to write some outputs.
#[must_use = "other runs are kept out only while the claim lives"]
pub(crate) struct Claim {
    _locks: Vec<WriteLock>,
    /// The outputs that their command may replace next time.
    receipts: Vec<(PathBuf, &'static str)>,
}

impl Claim {
    /// Ends the claim once all its outputs are written.
    pub(crate) fn finish(self) {
        for (target, command) in &self.receipts {
            receipts::record(target, command);
        }
    }

    /// Ends the claim of a run that has failed, and has written only the outputs at these `paths`.
    pub(crate) fn finish_only<'a>(mut self, paths: impl Iterator<Item = &'a Path>) {
        let written = Vec::from_iter(paths.filter_map(|path| destination(path).ok()));
        self.receipts.retain(|(target, _)| written.contains(target));
        self.finish();
    }
}

/// Writes a file whole or not at all.
pub(crate) fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    Ok(write_atomically(path, |out| out.write_all(content.as_ref()))?)
}
