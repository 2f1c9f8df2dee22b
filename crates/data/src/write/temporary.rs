//! Hidden files beside an output, which are never left for good.
//!
//! Each is locked while its process lives. One that can be locked was therefore abandoned, and the next process that
//! writes to its folder removes it.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use same_file::Handle;

use crate::datasets::sha256;
use crate::{Error, Result};

const PARTIAL: &str = ".antihebb-partial";
const LOCK: &str = ".antihebb-lock";

/// Some network file systems show a lock only on its own host, so another host's file must also be this old.
const ABANDONED_AFTER: Duration = Duration::from_secs(24 * 3600);

/// The temporary files of this process.
static LIVE: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// The folders from which this process has removed abandoned files.
static CLEARED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

fn locked(paths: &Mutex<BTreeSet<PathBuf>>) -> MutexGuard<'_, BTreeSet<PathBuf>> {
    paths.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the unfinished outputs and the locks of this process, and ends it. This is for a signal handler's thread.
pub fn exit_cleanly(code: i32) -> ! {
    // The guard is kept, so that no other thread can start a file.
    let live = locked(&LIVE);
    for path in live.iter() {
        // What stays is removed by the next run.
        let _ = fs::remove_file(path);
    }
    std::process::exit(code)
}

/// A locked file that is removed when it is dropped.
#[derive(Debug)]
pub(crate) struct Temporary {
    path: PathBuf,
    file: File,
}

impl Temporary {
    /// A new, empty file in `folder`, with the permissions of any other new file.
    pub(crate) fn create_in(folder: &Path) -> io::Result<Self> {
        clear_abandoned(folder);
        let open = |path: &Path| Self::open(path, true)?.ok_or_else(|| io::ErrorKind::AlreadyExists.into());
        let prefix = host_prefix();
        let mut names = tempfile::Builder::new();
        Ok(names.prefix(&prefix).suffix(PARTIAL).disable_cleanup(true).make_in(folder, open)?.into_file())
    }

    /// `None` if another process has the file locked.
    fn open(path: &Path, must_be_new: bool) -> io::Result<Option<Self>> {
        let mut live = locked(&LIVE);
        loop {
            let file = File::options()
                .read(true)
                .write(true)
                .create(true)
                .truncate(false)
                .create_new(must_be_new)
                .open(path)?;
            match file.try_lock() {
                Err(TryLockError::WouldBlock) => return Ok(None),
                // Its last owner removed it between the opening and the locking.
                Ok(()) if !is_at(&file, path) => continue,
                // A file system without locks can still be written to.
                Ok(()) | Err(TryLockError::Error(_)) => {}
            }
            live.insert(path.into());
            return Ok(Some(Self { path: path.into(), file }));
        }
    }

    /// Syncs the file, and gives it the name `target`.
    pub(crate) fn persist(self, target: &Path) -> io::Result<()> {
        self.file.sync_all()?;
        fs::rename(&self.path, target)
    }

    pub(crate) fn file(&self) -> &File {
        &self.file
    }
}

impl io::Write for Temporary {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut live = locked(&LIVE);
        // It is gone already if it was persisted.
        let _ = fs::remove_file(&self.path);
        live.remove(&self.path);
    }
}

/// The sole right, among all runs of antihebb, to write one file. It ends when it is dropped, or with the process.
#[derive(Debug)]
pub struct WriteLock {
    _file: Temporary,
}

impl WriteLock {
    /// Takes the right to write `path`, and makes its folder. `None` if it is taken already.
    pub fn try_new(path: &Path) -> Result<Option<Self>> {
        /// Longer names leave no space for the ending.
        const LONGEST: usize = 200;
        let folder = path.parent().unwrap_or(path);
        fs::create_dir_all(folder).map_err(Error::io("make the folder", folder))?;
        clear_abandoned(folder);
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let name = if name.len() > LONGEST { sha256(name.as_bytes()) } else { name.into() };
        let file = Temporary::open(&folder.join(format!(".{name}{LOCK}")), false);
        Ok(file.map_err(Error::io("write", path))?.map(|file| Self { _file: file }))
    }
}

fn is_at(file: &File, path: &Path) -> bool {
    let own = file.try_clone().and_then(Handle::from_file);
    own.is_ok_and(|own| Handle::from_path(path).is_ok_and(|named| own == named))
}

fn host_prefix() -> String {
    let host = sysinfo::System::host_name().unwrap_or_default();
    format!(".{}-", &sha256(host.as_bytes())[..8])
}

/// Removes what killed processes have left in `folder`. It looks only once in the life of this process.
fn clear_abandoned(folder: &Path) {
    if !locked(&CLEARED).insert(folder.into()) {
        return;
    }
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
        let is_candidate = name.ends_with(LOCK)
            || name.ends_with(PARTIAL) && (name.starts_with(&host_prefix()) || age() > Some(ABANDONED_AFTER));
        let path = entry.path();
        if is_candidate
            && let Ok(file) = File::options().read(true).write(true).open(&path)
            && file.try_lock().is_ok()
            && is_at(&file, &path)
        {
            // Another user's file may not be removable, which does no harm.
            let _ = fs::remove_file(path);
        }
    }
}
