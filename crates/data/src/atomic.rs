//! Writing a file whole or not at all.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// Replaces `path` with what `write` produces, making its folder if need be.
///
/// The bytes go to a temporary file beside it, which is synced and then renamed. A crash or a full disk
/// leaves the old file as it was. A symbolic link is followed, and a file that is replaced keeps its permissions.
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let target = link_target(path).map_err(Error::io("follow the link", path))?;
    let folder = folder_of(&target);
    fs::create_dir_all(folder).map_err(Error::io("make the folder", folder))?;
    let _span = tracing::debug_span!("write", ?path).entered();
    let attempt = || {
        let old = fs::metadata(&target).ok();
        // A device or a pipe can be written to, but must not be replaced.
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return write(&mut fs::File::options().write(true).open(&target)?);
        }
        // Unlike tempfile's own, this file gets the permissions of any other new file.
        let mut file =
            tempfile::Builder::new().suffix(".partial").make_in(folder, |path| fs::File::create_new(path))?;
        if let Some(old) = old {
            file.as_file().set_permissions(old.permissions())?;
        }
        let mut writer = BufWriter::new(file.as_file_mut());
        write(&mut writer)?;
        writer.into_inner()?.sync_all()?;
        file.persist(&target)?;
        Ok(())
    };
    attempt().map_err(Error::io("write", path))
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
