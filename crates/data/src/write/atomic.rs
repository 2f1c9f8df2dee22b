//! Writing a file whole or not at all.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Component, Path, PathBuf};

use super::temporary::Temporary;
use crate::{Error, Result};

/// Replaces `path` with what `write` produces, making its folder if need be.
///
/// The bytes go to a temporary file beside it, which is synced and then renamed. A crash or a full disk
/// leaves the old file as it was. A symbolic link is followed, and a file that is replaced keeps its permissions.
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let _span = tracing::debug_span!("write", ?path).entered();
    let mut file = Pending::create(path)?;
    write(&mut file).and_then(|()| file.commit()).map_err(Error::io("write", path))
}

/// The absolute path of the file that writing to `path` makes or replaces, with all links followed. Two paths that
/// name one file have one destination, whether or not the file or its folder exists yet.
pub fn destination(path: &Path) -> Result<PathBuf> {
    let attempt = || {
        let mut real = PathBuf::new();
        for part in std::path::absolute(link_target(path)?)?.components() {
            if part == Component::ParentDir {
                real.pop();
            } else {
                real.push(part);
                real = real.canonicalize().unwrap_or(real);
            }
        }
        Ok(real)
    };
    attempt().map_err(Error::io("follow the link", path))
}

/// A file that takes its place only once it is committed.
pub(crate) enum Pending {
    /// The temporary file, and where it goes.
    File(BufWriter<Temporary>, PathBuf),
    /// A device or a pipe can be written to, but must not be replaced.
    Device(BufWriter<fs::File>),
}

impl Pending {
    pub(crate) fn create(path: &Path) -> Result<Self> {
        let target = link_target(path).map_err(Error::io("follow the link", path))?;
        let folder = folder_of(&target);
        fs::create_dir_all(folder).map_err(Error::io("make the folder", folder))?;
        let attempt = || {
            let old = fs::metadata(&target).ok();
            if old.as_ref().is_some_and(|old| !old.is_file()) {
                return Ok(Self::Device(BufWriter::new(fs::File::options().write(true).open(&target)?)));
            }
            let temporary = Temporary::create_in(folder)?;
            if let Some(old) = old {
                temporary.file().set_permissions(old.permissions())?;
            }
            Ok(Self::File(BufWriter::with_capacity(1 << 18, temporary), target.clone()))
        };
        attempt().map_err(Error::io("write", path))
    }

    pub(crate) fn commit(self) -> io::Result<()> {
        match self {
            Self::File(out, target) => out.into_inner()?.persist(&target),
            Self::Device(mut out) => out.flush(),
        }
    }

    fn out(&mut self) -> &mut dyn Write {
        match self {
            Self::File(out, _) => out,
            Self::Device(out) => out,
        }
    }
}

impl Write for Pending {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out().flush()
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The end of a chain of links, which need not exist yet.
fn link_target(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..40 {
        let Ok(next) = fs::read_link(&path) else { return Ok(path) };
        path = folder_of(&path).join(next);
    }
    Err(io::Error::other("the links form a circle"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/file");
        write_atomically(&path, |out| out.write_all(b"old")).unwrap();
        let failure = write_atomically(&path, |out| {
            out.write_all(&[0; 100_000])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(failure.unwrap_err().to_string().contains("file"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path().join("new")).unwrap().count(), 1);
    }

    #[test]
    #[cfg(unix)]
    fn a_link_stays_a_link_and_a_private_file_stays_private() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let [link, file, circle] = ["link", "store/file", "circle"].map(|name| folder.path().join(name));
        symlink("store/file", &link).unwrap();
        write_atomically(&link, |out| out.write_all(b"old")).unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o600)).unwrap();
        write_atomically(&link, |out| out.write_all(b"new")).unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&file).unwrap(), b"new");
        assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o600);
        symlink("circle", &circle).unwrap();
        assert!(write_atomically(&circle, |_| Ok(())).unwrap_err().to_string().contains("circle"));
    }
}
