//! The `antihebb` binary, run as a user runs it.

#![allow(clippy::unwrap_used)]

mod assumptions;
mod compare;
mod equations;
mod generated;
mod logging;
mod metrics;
mod outputs;
mod reproduce;
mod signals;
mod stacks;
mod streams;
mod suite;
mod sweep;
mod train;
mod workbench;

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// An empty working folder, with no data set and no way to download one.
struct Desk(TempDir);

/// What a command left on its two streams.
struct Said {
    out: String,
    err: String,
}

impl Said {
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

impl Desk {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    /// Copies a file or a folder of `tests/fixtures`.
    fn copy_fixture(&self, name: &str) {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures").join(name);
        match source.read_dir() {
            Ok(entries) => entries.for_each(|entry| {
                self.copy_fixture(&format!("{name}/{}", entry.unwrap().file_name().display()))
            }),
            Err(_) => self.write(name, std::fs::read(source).unwrap()),
        }
    }

    /// Puts the checkout's MNIST in the cache.
    fn with_mnist(self) -> Self {
        for file in Path::new(env!("CARGO_MANIFEST_DIR")).join("../../data/mnist").read_dir().unwrap() {
            let file = file.unwrap();
            self.write(
                &format!("cache/mnist/{}", file.file_name().display()),
                std::fs::read(file.path()).unwrap(),
            );
        }
        self
    }

    /// `line` is split at spaces.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_antihebb"));
        command.args(line.split_whitespace()).current_dir(self.0.path()).env_remove("ANTIHEBB_DATA");
        command.env_remove("RUST_LOG").env_remove("ANTIHEBB_CHECKOUT_DATA");
        command.env("ANTIHEBB_CACHE", self.path("cache")).env("ANTIHEBB_MIRROR", "http://127.0.0.1:9");
        command
    }

    fn ends_with(&self, code: i32, line: &str) -> Said {
        let output = self.command(line).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(code), "antihebb {line}\n{out}\n{err}");
        Said { out, err }
    }

    fn run(&self, line: &str) -> Said {
        self.ends_with(0, line)
    }

    /// The command must fail with `code`, and its message hold each of `words`.
    fn refuses(&self, code: i32, line: &str, words: &[&str]) {
        let said = self.ends_with(code, line);
        assert!(words.iter().all(|word| said.err.contains(word)), "antihebb {line}\n{}", said.err);
        assert_eq!(said.out, "");
    }
}
