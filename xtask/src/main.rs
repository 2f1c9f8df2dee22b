//! `cargo xtask JOB [ARGS]`: builds what a job needs, and runs it.

#![allow(clippy::print_stderr)]

use std::env;
use std::path::Path;
use std::process::{Command, ExitCode};

const USAGE: &str = "usage: cargo xtask JOB [ARGS]

  reproduce  build in release mode, then run `antihebb reproduce ARGS`
  ci         run every check and both tiers of tests";

fn main() -> ExitCode {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let mut args = env::args_os().skip(1);
    let mut command = match args.next().as_ref().and_then(|job| job.to_str()) {
        Some("reproduce") => {
            let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
            cargo
                .args(["run", "--release", "--bin", "antihebb", "--manifest-path"])
                .arg(root.join("Cargo.toml"));
            cargo.args(["--", "reproduce"]);
            cargo
        }
        Some("ci") => {
            let mut bash = Command::new("bash");
            bash.arg(root.join(".ci/run"));
            bash
        }
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    match command.args(args).status() {
        Ok(status) => {
            status.code().and_then(|code| u8::try_from(code).ok()).map_or(ExitCode::FAILURE, ExitCode::from)
        }
        Err(error) => {
            eprintln!("error: cannot start {}: {error}", command.get_program().display());
            ExitCode::FAILURE
        }
    }
}
