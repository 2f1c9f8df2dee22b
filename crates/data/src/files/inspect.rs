//! What a file holds, before anything is measured.

use std::path::Path;

use super::folder::Files;
use super::source::Source;
use super::{ReadOptions, Stream, Variable, formats, in_file};
use crate::Result;

/// Everything that a file or a folder holds.
#[derive(Debug)]
pub struct Inspection {
    /// The name of its format.
    pub format: &'static str,
    /// The variables, data sets, tensors or sheets of a file.
    pub entries: Vec<Variable>,
    /// The one of them that the options single out, if they do.
    pub chosen: Option<Variable>,
    /// The samples of that entry, unless it is empty. They have not been checked for missing values.
    pub samples: Option<Stream<'static>>,
}

/// Lists a file, and opens its samples if it is clear which are meant.
///
/// # Errors
///
/// If the file, or the entry that the options name, cannot be read.
pub fn inspect(path: &Path, options: &ReadOptions) -> Result<Inspection> {
    in_file(path, || {
        let mut files = Files::list(path, options)?;
        let mut found =
            Inspection { format: files.kind.name(), entries: Vec::new(), chosen: None, samples: None };
        if files.is_single() {
            let source = Source::open(path, options)?;
            (found.format, found.entries) = formats::list(&source, options)?;
            let index = formats::choose(&found.entries, options.var.as_deref()).ok();
            found.chosen = index.filter(|_| options.bin.is_none()).map(|index| found.entries[index].clone());
            let is_asked = options.var.is_some() || options.bin.is_some();
            let is_passed_over = match &found.chosen {
                Some(entry) if entry.kind == Variable::SPIKES => !is_asked,
                Some(entry) => entry.is_empty(),
                None => !is_asked,
            };
            if is_passed_over {
                return Ok(found);
            }
            files.source = Some(source);
        }
        found.samples = Some(Stream::of_files(&files, options, Box::new(|_, _| {}))?);
        Ok(found)
    })
}
