//! Which command wrote a file.
//!
//! An array has no place for a mark that every reader would accept. So the cache keeps a receipt under the hash of the
//! output's path, with the command and the hash of the content. Without a receipt, replacing the file needs `--force`.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use antihebb_data::datasets::{Sources, sha256};
use sha2::{Digest, Sha256};

/// Notes that `command` has written `target`.
pub(super) fn record(target: &Path, command: &str) {
    if let Some((path, receipt)) = path_of(target).zip(receipt(target, command)) {
        // The output itself is written, so a cache that cannot be is no failure.
        let _ = super::write(&path, receipt);
    }
}

/// Whether `target` is as `command` left it.
pub(super) fn confirm(target: &Path, command: &str) -> bool {
    let stored = path_of(target).and_then(|path| fs::read(path).ok());
    stored.is_some_and(|stored| Some(stored) == receipt(target, command))
}

fn path_of(target: &Path) -> Option<PathBuf> {
    let name = sha256(target.as_os_str().as_encoded_bytes());
    Some(Sources::from_env().cache_dir?.join("receipts").join(name))
}

fn receipt(target: &Path, command: &str) -> Option<Vec<u8>> {
    let mut hash = Sha256::new_with_prefix(command);
    let mut file = BufReader::with_capacity(1 << 20, File::open(target).ok()?);
    loop {
        let block = file.fill_buf().ok()?;
        if block.is_empty() {
            return Some(hash.finalize().to_vec());
        }
        hash.update(block);
        let length = block.len();
        file.consume(length);
    }
}
