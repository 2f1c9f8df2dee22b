//! Files out of an npm package, for machines that reach a package registry and nothing else.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use wait_timeout::ChildExt;

const TIME_LIMIT: Duration = Duration::from_secs(180);

/// Downloads `package` without running any of it, and has `read` take its archive.
pub(super) fn pack<T>(
    program: &Path,
    package: &str,
    read: impl FnOnce(File) -> io::Result<T>,
) -> io::Result<T> {
    let folder = tempfile::tempdir()?;
    let log = folder.path().join("log");
    let mut npm = Command::new(program)
        .args([
            "pack",
            package,
            "--ignore-scripts",
            "--loglevel=error",
            "--fetch-retries=0",
            "--no-update-notifier",
        ])
        .current_dir(folder.path())
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(File::create(&log)?)
        .spawn()?;
    let Some(status) = npm.wait_timeout(TIME_LIMIT)? else {
        npm.kill()?;
        npm.wait()?;
        return Err(io::Error::other(format!("no answer in {} seconds", TIME_LIMIT.as_secs())));
    };
    if !status.success() {
        let log = fs::read_to_string(log).unwrap_or_default();
        return Err(io::Error::other(log.lines().next().map_or(status.to_string(), str::to_owned)));
    }
    let tarball = File::open(folder.path().join(format!("{}.tgz", package.replace('@', "-"))));
    read(tarball.map_err(|_| io::Error::other("it left no archive"))?)
}
