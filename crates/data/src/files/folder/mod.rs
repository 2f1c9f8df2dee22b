//! The files that a path stands for: one file, or those of a folder or a pattern.

mod families;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use antihebb_rows::Warning;

use super::content::Content;
use super::source::Source;
use super::table::{listed, natural_order};
use super::{Parsed, ReadOptions, formats, read_content, with_path};

const ARRAYS: &str =
    "npy npz h5 hdf5 hdf nc nwb mat safetensors pt pth parquet pq feather arrow csv tsv xlsx";
const PICTURES: &str = "png jpg jpeg tif tiff pgm ppm pbm pam";
/// Endings that notes have too. They count only in a folder that has nothing else.
const PLAIN_TEXT: &str = "txt dat gdf";

/// The files of spike times by which the folder of a spike sorter is known.
pub(super) const SORTED_SPIKES: [&str; 2] = ["spike_times.npy", "spikes.times.npy"];

/// What the files are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FilesKind {
    Single,
    Shards,
    Pictures,
    /// The output of Kilosort or phy. The first file holds the spike times.
    Sorter,
}

impl FilesKind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Single => "file",
            Self::Shards => "shards",
            Self::Pictures => "folder of pictures",
            Self::Sorter => "sorted spikes",
        }
    }
}

/// The files behind a path, in the order in which their samples follow each other.
pub(super) struct Files {
    pub(super) kind: FilesKind,
    /// The path that was given.
    pub(super) given: PathBuf,
    /// The folder that holds them all.
    root: PathBuf,
    pub(super) paths: Vec<PathBuf>,
    /// The bytes of a single file, if it has been opened already. A pipe can be opened only once.
    pub(super) source: Option<Source>,
    pub(super) notes: Vec<Warning>,
}

/// Every file that may be read if `path` is a folder or a pattern. There is none for a single file.
pub fn files_of(path: &Path) -> Vec<PathBuf> {
    match with_path(path, || Files::find(path)) {
        Ok(files) if files.kind != FilesKind::Single => files.paths,
        _ => Vec::new(),
    }
}

/// Whether `path` is a folder or a pattern that stands for pictures.
pub fn is_picture_folder(path: &Path) -> bool {
    Files::find(path).is_ok_and(|files| files.kind == FilesKind::Pictures)
}

impl Files {
    /// Lists a file, a folder or a pattern, and refuses files of several families.
    pub(super) fn list(path: &Path, options: &ReadOptions) -> Parsed<Self> {
        let is_sorted_spikes = SORTED_SPIKES.contains(&name(path).as_str()) && options.bin.is_some();
        if is_sorted_spikes && path.is_file() {
            return Ok(Self::new(FilesKind::Sorter, path, Path::new(""), vec![path.into()]));
        }
        let files = Self::find(path)?;
        if matches!(files.kind, FilesKind::Shards | FilesKind::Pictures) && !options.join {
            families::check(&files, options.bin.is_some())?;
        }
        Ok(files)
    }

    fn new(kind: FilesKind, given: &Path, root: &Path, paths: Vec<PathBuf>) -> Self {
        Self { kind, given: given.into(), root: root.into(), paths, source: None, notes: Vec::new() }
    }

    fn find(path: &Path) -> Parsed<Self> {
        let pattern = path.to_str().filter(|text| is_pattern(text) && !path.exists());
        let mut files = match pattern {
            Some(pattern) => Self::matching(pattern)?,
            None if path.is_dir() => Self::in_folder(path)?,
            None => return Ok(Self::new(FilesKind::Single, path, Path::new(""), vec![path.into()])),
        };
        if files.kind != FilesKind::Sorter {
            files.sort();
        }
        if let (FilesKind::Shards, Some(first), Some(last)) =
            (files.kind, files.paths.first(), files.paths.last())
        {
            let [first, last] = [first, last].map(|path| files.relative(path));
            files.notes.insert(
                0,
                Warning::file(format!("read {} shards, from {first:?} to {last:?}", files.paths.len())),
            );
        }
        Ok(files)
    }

    fn matching(pattern: &str) -> Parsed<Self> {
        let given = Path::new(pattern);
        let root: PathBuf = given.iter().take_while(|part| !is_pattern(&part.to_string_lossy())).collect();
        let how = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
        let mut found = Vec::new();
        let mut seen = BTreeSet::new();
        let is_open = name(given).starts_with('*');
        for path in glob::glob_with(pattern, how)? {
            match path? {
                path if is_open && is_hidden(&path) => {}
                path if path.is_dir() => walk(&path, &mut seen, &mut found)?,
                path => found.push(path),
            }
        }
        found.sort();
        found.dedup();
        if found.is_empty() {
            return Err("there is no such file, and none matches it as a pattern".into());
        }
        // A pattern that leaves the ending open also matches notes and checksums.
        let is_known = |path: &PathBuf| ends_in(path, ARRAYS) || ends_in(path, PICTURES);
        if name(given).ends_with('*') && found.iter().any(is_known) {
            return Self::of_main_kind(given, &root, found, false);
        }
        let are_pictures = found.iter().all(|path| ends_in(path, PICTURES));
        Ok(Self::new(if are_pictures { FilesKind::Pictures } else { FilesKind::Shards }, given, &root, found))
    }

    fn in_folder(folder: &Path) -> Parsed<Self> {
        let mut found = Vec::new();
        walk(folder, &mut BTreeSet::new(), &mut found)?;
        found.sort();
        // One sorting may have both kinds of file, and phy may have exported a copy into a subfolder.
        let sorted = SORTED_SPIKES.iter().map(|wanted| {
            let mut those: Vec<_> = found.iter().filter(|path| name(path) == *wanted).cloned().collect();
            if let Some(own) = those.iter().find(|path| path.parent() == Some(folder)) {
                those = vec![own.clone()];
            }
            those
        });
        match sorted.into_iter().find(|those| !those.is_empty()).as_deref() {
            Some([times]) => {
                found.retain(|path| path != times && path.parent() == times.parent());
                found.insert(0, times.clone());
                Ok(Self::new(FilesKind::Sorter, folder, folder, found))
            }
            Some([first, second, ..]) => Err(format!(
                "it holds several sortings, such as {first:?} and {second:?}: give the folder of one"
            )
            .into()),
            _ => Self::of_main_kind(folder, folder, found, true),
        }
    }

    /// The pictures or the arrays among the files that were `found`, whichever are more. With `one_level`, they are
    /// also either those of the `root` itself or those of its subfolders.
    fn of_main_kind(given: &Path, root: &Path, found: Vec<PathBuf>, one_level: bool) -> Parsed<Self> {
        /// Subfolders must hold so many times as many files to win over the folder's own.
        const CLEARLY_MORE: usize = 4;
        let count = |endings| found.iter().filter(|path| ends_in(path, endings)).count();
        let (kind, endings) = match (count(PICTURES), count(ARRAYS)) {
            (0, 0) => (FilesKind::Shards, PLAIN_TEXT),
            (1, 1) => {
                return Err("it holds one picture and one array or table: give the file that is meant".into());
            }
            (pictures, arrays) if pictures >= arrays => (FilesKind::Pictures, PICTURES),
            _ => (FilesKind::Shards, ARRAYS),
        };
        let (mut paths, mut skipped): (Vec<_>, Vec<_>) =
            found.into_iter().partition(|path| ends_in(path, endings));
        if paths.is_empty() {
            return Err("the folder holds no picture, array or table, and nor do its subfolders".into());
        }
        if one_level {
            let (own, nested): (Vec<_>, Vec<_>) =
                paths.into_iter().partition(|path| path.parent() == Some(root));
            let others;
            (paths, others) = match (own.len(), nested.len()) {
                (here, below) if here >= below => (own, nested),
                (here, below) if below >= CLEARLY_MORE * here => (nested, own),
                (here, below) => {
                    let fix = "move one kind away, or give a pattern such as 'FOLDER/*/*'";
                    return Err(
                        format!("it has {here} files of its own, and {below} in subfolders: {fix}").into()
                    );
                }
            };
            skipped.extend(others);
        }
        let mut files = Self::new(kind, given, root, paths);
        if !skipped.is_empty() {
            skipped.sort();
            let names = listed(skipped.iter().map(|path| format!("{:?}", files.relative(path))));
            files.notes.push(Warning::file(format!("skipped {names}")));
        }
        Ok(files)
    }

    /// Orders the names with their numbers by size. The classes of pictures keep torchvision's order, which is that of
    /// their letters.
    fn sort(&mut self) {
        let key = |path: PathBuf| {
            let class = self.class(&path).filter(|_| self.kind == FilesKind::Pictures);
            (class, self.relative(&path), path)
        };
        let mut keyed: Vec<_> = self.paths.iter().cloned().map(key).collect();
        keyed.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| natural_order(&a.1, &b.1)));
        self.paths = keyed.into_iter().map(|(_, _, path)| path).collect();
    }

    pub(super) fn is_single(&self) -> bool {
        self.kind == FilesKind::Single
    }

    /// The entry that `options` choose in the file at `path`, which is one of these.
    pub(super) fn content(&self, path: &Path, options: &ReadOptions) -> Parsed<Content> {
        self.source
            .as_ref()
            .map_or_else(|| read_content(path, options), |source| formats::load(source, options))
    }

    /// The path of a file from the folder that holds them all, with slashes.
    pub(super) fn relative(&self, path: &Path) -> String {
        let parts = path.strip_prefix(&self.root).unwrap_or(path).iter().map(|part| part.to_string_lossy());
        parts.collect::<Vec<_>>().join("/")
    }

    /// The subfolder that holds a file, at whatever depth.
    pub(super) fn class(&self, path: &Path) -> Option<String> {
        self.relative(path).split_once('/').map(|(class, _)| class.into())
    }

    /// The keys and values of the folders above a file that are named as Hive and Spark name partitions: `session=2`.
    pub(super) fn partitions(&self, path: &Path) -> Vec<(String, String)> {
        let relative = self.relative(path);
        let folders = relative.rsplit_once('/').map_or("", |(folders, _)| folders);
        let pairs = folders.split('/').filter_map(|folder| folder.split_once('='));
        pairs.map(|(key, value)| (key.into(), value.into())).collect()
    }
}

/// Adds the files in `folder` and below it that are not hidden. Links may form a circle, so folders are `seen` once.
fn walk(folder: &Path, seen: &mut BTreeSet<PathBuf>, found: &mut Vec<PathBuf>) -> Parsed<()> {
    if !seen.insert(folder.canonicalize()?) {
        return Ok(());
    }
    for entry in fs::read_dir(folder)? {
        match entry?.path() {
            path if is_hidden(&path) => {}
            path if path.is_dir() => walk(&path, seen, found)?,
            path => found.push(path),
        }
    }
    Ok(())
}

/// Spark and macOS begin the names of their own files with `_` or a dot. Cameras begin those of pictures with `_` too.
fn is_hidden(path: &Path) -> bool {
    name(path).starts_with('.') || name(path).starts_with('_') && !ends_in(path, PICTURES)
}

fn is_pattern(text: &str) -> bool {
    text.contains(['*', '?', '['])
}

fn ends_in(path: &Path, endings: &str) -> bool {
    let name = name(path).to_lowercase();
    let ending = name.trim_end_matches(".gz").rsplit_once('.').map(|(_, ending)| ending);
    ending.is_some_and(|ending| endings.split(' ').any(|known| known == ending))
}

pub(super) fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
