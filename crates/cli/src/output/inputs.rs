//! The files behind a command's inputs, under whatever name.

use std::path::{Path, PathBuf};

use antihebb_data::files::files_of;
use same_file::{Handle, is_same_file};

use crate::args::parsers::named;

pub(super) struct Inputs {
    /// With all links followed.
    files: Vec<PathBuf>,
    folders: Vec<PathBuf>,
    reads_stdin: bool,
}

impl Inputs {
    pub(super) fn new(given: &[PathBuf]) -> Self {
        let paths: Vec<_> = given.iter().map(|given| named(given).0).collect();
        let reads_stdin = paths.iter().any(|path| path == Path::new("-"));
        // A pattern that matches nothing is an error once it is read.
        let members = paths.iter().flat_map(|path| files_of(path));
        let real = members.chain(paths.iter().cloned()).filter_map(|path| path.canonicalize().ok());
        let (folders, files) = real.partition(|path| path.is_dir());
        Self { files, folders, reads_stdin }
    }

    /// Whether `target`, whose links have been followed, is read.
    pub(super) fn include(&self, target: &Path) -> bool {
        // Opening a pipe to compare it would wait for a writer.
        let is_target = |file: &PathBuf| file.is_file() && is_same_file(file, target).unwrap_or(false);
        let is_stdin =
            || Handle::stdin().is_ok_and(|own| Handle::from_path(target).is_ok_and(|it| it == own));
        target.is_file() && (self.files.iter().any(is_target) || self.reads_stdin && is_stdin())
    }

    /// An input that lies in `folder`.
    pub(super) fn within(&self, folder: &Path) -> Option<&PathBuf> {
        self.files.iter().chain(&self.folders).find(|input| input.starts_with(folder))
    }
}
