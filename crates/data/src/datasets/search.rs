//! Trying each source in turn until every file is on disk, unpacked and verified.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use antihebb_rows::Warning;
use tempfile::TempDir;

use super::catalogue::{CatalogueEntry, KnownFile, Members, Verified, members};
use super::download::{Failure, download};
use super::{DatasetEvent, Sources};
use crate::{Error, Result, write_atomically};

/// Plain, verified files in the order of the catalogue.
pub(super) struct Found {
    pub(super) paths: Vec<PathBuf>,
    /// Holds them if the cache could not.
    _temporary: Option<TempDir>,
}

pub(super) fn find(
    entry: &CatalogueEntry,
    sources: &Sources,
    observe: &mut dyn FnMut(DatasetEvent),
) -> Result<Found> {
    let cache = sources.cache_dir.as_ref().map(|cache| cache.join(entry.name));
    let mut search = Search { entry, observe, cache, paths: vec![None; entry.files.len()], temporary: None };
    if let Some(root) = &sources.data_dir {
        for folder in [root.join(entry.name), root.clone()]
            .into_iter()
            .chain(entry.other_folders.iter().map(|folder| root.join(folder)))
        {
            search.look_in(&folder)?;
        }
        if !search.missing().is_empty() {
            let has_pickles = entry.archive.is_some() && root.join("cifar-10-batches-py").is_dir();
            let remark = if has_pickles {
                "; torchvision's cifar-10-batches-py is pickled, and is not read"
            } else {
                ""
            };
            search.warn(format!(
                "the data directory {} has no intact {}{remark}",
                root.display(),
                search.missing_names()
            ));
        }
    }
    for root in [&sources.cache_dir, &sources.checkout_dir, &sources.system_dir].into_iter().flatten() {
        search.look_in(&root.join(entry.name))?;
    }
    if !sources.offline {
        for mirror in mirrors(entry, sources) {
            search.ask(&mirror, sources)?;
        }
    }
    let missing = search.missing_names();
    match search.paths.into_iter().collect() {
        Some(paths) => Ok(Found { paths, _temporary: search.temporary }),
        None => Err(Error::Unavailable { dataset: entry.name, missing, advice: entry.advice() }),
    }
}

/// For each server, the folders on it that may hold the files.
fn mirrors(entry: &CatalogueEntry, sources: &Sources) -> Vec<Vec<String>> {
    let Some(mirrors) = &sources.mirrors else {
        return entry.mirrors.iter().map(|&base| vec![base.to_owned()]).collect();
    };
    let bases = mirrors.iter().map(|base| base.trim_end_matches('/'));
    bases.map(|base| vec![base.to_owned(), format!("{base}/{}", entry.name)]).collect()
}

fn damaged(error: io::Error) -> String {
    format!("it is cut off, damaged or another file ({error})")
}

struct Search<'a> {
    entry: &'a CatalogueEntry,
    observe: &'a mut dyn FnMut(DatasetEvent),
    cache: Option<PathBuf>,
    paths: Vec<Option<PathBuf>>,
    temporary: Option<TempDir>,
}

impl Search<'_> {
    fn missing(&self) -> Vec<(usize, KnownFile)> {
        self.entry
            .files
            .iter()
            .copied()
            .enumerate()
            .filter(|(index, _)| self.paths[*index].is_none())
            .collect()
    }

    fn missing_names(&self) -> String {
        self.missing().iter().map(|(_, file)| file.name).collect::<Vec<_>>().join(", ")
    }

    fn warn(&mut self, message: String) {
        (self.observe)(DatasetEvent::Warning(Warning::file(message)));
    }

    fn look_in(&mut self, folder: &Path) -> Result<()> {
        for (index, file) in self.missing() {
            // Some unpackers restore the original name, which has a dot before `idx`.
            for name in [file.name.to_owned(), format!("{}.gz", file.name), file.name.replace("-idx", ".idx")]
            {
                let path = folder.join(name);
                if !path.is_file() || self.paths[index].is_some() {
                    continue;
                }
                match File::open(&path)
                    .map_err(|error| error.to_string())
                    .and_then(|opened| file.verify(opened))
                {
                    Ok(verified) if verified.was_packed => self.keep(index, &verified)?,
                    Ok(_) => self.paths[index] = Some(path),
                    Err(problem) => self.warn(format!("not using {}: {problem}", path.display())),
                }
            }
        }
        let archive = self.entry.archive.map(|name| folder.join(name)).filter(|path| path.is_file());
        if let Some(path) = archive.filter(|_| !self.missing().is_empty()) {
            match File::open(&path).and_then(|archive| members(archive, &self.missing(), &self.entry.files)) {
                Ok(found) => self.keep_members(found, &path.display().to_string())?,
                Err(error) => self.warn(format!("not using {}: {}", path.display(), damaged(error))),
            }
        }
        Ok(())
    }

    fn keep_members(&mut self, found: Members, archive: &str) -> Result<()> {
        for (index, checked) in found {
            match checked {
                Ok(verified) => self.keep(index, &verified)?,
                Err(problem) => {
                    self.warn(format!("not using {} of {archive}: {problem}", self.entry.files[index].name))
                }
            }
        }
        Ok(())
    }

    /// Downloads the file `name` from the first of a server's `folders` that has it. An error means that the server
    /// does not answer.
    fn get<T>(
        &mut self,
        (folders, name): (&[String], &str),
        sources: &Sources,
        read: &dyn Fn(&mut dyn Read) -> Result<T, String>,
    ) -> Result<Option<(T, String)>, ()> {
        let mut problems = Vec::new();
        for url in folders.iter().map(|folder| format!("{folder}/{name}")) {
            match download(&url, read, sources.timeout, self.observe) {
                Ok(content) => return Ok(Some((content, url))),
                Err(Failure { problem, was_answered: true, .. }) => {
                    problems.push(format!("not using {url}: {problem}"))
                }
                Err(Failure { problem, .. }) => {
                    self.warn(format!("cannot get {url}: {problem}"));
                    return Err(());
                }
            }
        }
        for problem in problems {
            self.warn(problem);
        }
        Ok(None)
    }

    fn ask(&mut self, folders: &[String], sources: &Sources) -> Result<()> {
        let missing = self.missing();
        let entry = self.entry;
        if let Some(archive) = entry.archive.filter(|_| !missing.is_empty()) {
            let read = |archive: &mut dyn Read| members(archive, &missing, &entry.files).map_err(damaged);
            let found = self.get((folders, archive), sources, &read).ok().flatten();
            return found.map_or(Ok(()), |(found, url)| self.keep_members(found, &url));
        }
        for (index, file) in missing {
            match self.get((folders, &format!("{}.gz", file.name)), sources, &|content| file.verify(content))
            {
                Ok(found) => found.map_or(Ok(()), |(verified, _)| self.keep(index, &verified))?,
                Err(()) => break,
            }
        }
        Ok(())
    }

    /// Puts a file in the cache, or failing that in a temporary folder.
    fn keep(&mut self, index: usize, verified: &Verified) -> Result<()> {
        let name = self.entry.files[index].name;
        let write = |path: PathBuf| {
            if fs::read(&path).ok().as_ref() != Some(&verified.bytes) {
                write_atomically(&path, |out| out.write_all(&verified.bytes))?;
            }
            Ok::<_, Error>(path)
        };
        if let Some(cache) = &self.cache {
            match write(cache.join(name)) {
                Ok(path) => {
                    self.paths[index] = Some(path);
                    return Ok(());
                }
                Err(error) => self
                    .warn(format!("{error}; nothing is cached until ANTIHEBB_CACHE names a writable folder")),
            }
            self.cache = None;
        }
        let folder = match self.temporary.take() {
            Some(folder) => folder,
            None => tempfile::tempdir().map_err(Error::io("make a folder in", &std::env::temp_dir()))?,
        };
        self.paths[index] = Some(write(self.temporary.insert(folder).path().join(name))?);
        Ok(())
    }
}
