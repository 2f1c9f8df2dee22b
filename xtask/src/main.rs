//! `cargo xtask JOB [ARGS]`: builds what a job needs, and runs it.

#![allow(clippy::print_stderr)]

use std::env;
use std::path::Path;
use std::process::{Command, ExitCode};

const USAGE: &str = "usage: cargo xtask JOB [ARGS]

  reproduce  build in release mode, then run `antihebb reproduce ARGS`
  report     build in release mode, then run `antihebb report ARGS`
  generate   write what follows from the code: Python's classes, the manual's tables, new fixtures
  ship       DIR COMMIT: ship the measurements of the run in DIR, which a build of COMMIT made
  bench      set up the peers, and time them beside us: all, or those named
  ci         run every check and both tiers of tests
  release    run the slow checks that precede a release: all, or those named";

fn main() -> ExitCode {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let mut args = env::args_os().skip(1);
    let mut steps = match args.next().as_ref().and_then(|job| job.to_str()) {
        Some(job @ ("reproduce" | "report")) => {
            let mut run = cargo(&root, "run");
            run.args(["--release", "--package", "antihebb-cli"]);
            let target = env::var_os("CARGO_TARGET_DIR").map_or(root.join("target"), Into::into);
            if !needs_readers(&target) {
                // A folder of its own keeps this build from being taken for the whole command.
                run.args(["--no-default-features", "--target-dir"]).arg(target.join("without-readers"));
            }
            run.args(["--", job]);
            vec![run]
        }
        Some("generate") => vec![generate(&root, "generated::")],
        Some("ship") => {
            let (Some(folder), Some(commit)) = (args.next(), args.next()) else { return usage() };
            let mut import = generate(&root, "generated::papers::every_study_ships");
            import.env("ANTIHEBB_SHIP", std::path::absolute(&folder).map_or(folder, Into::into));
            import.env("ANTIHEBB_SHIP_COMMIT", commit);
            // The measurements are compiled in, so the pages need a second build.
            vec![import, generate(&root, "generated::papers::")]
        }
        Some("bench") => bench(&root),
        Some("ci") => vec![script(&root.join(".ci/run"))],
        Some("release") => vec![script(&root.join(".ci/release"))],
        _ => return usage(),
    };
    steps.last_mut().expect("every job has a step").args(args);
    steps.iter_mut().find_map(failure).unwrap_or(ExitCode::SUCCESS)
}

fn usage() -> ExitCode {
    eprintln!("{USAGE}");
    ExitCode::from(2)
}

/// Runs the tests that match `filter`, and lets them write the files that they otherwise check.
fn generate(root: &Path, filter: &str) -> Command {
    let mut test = cargo(root, "test");
    test.args(["--test", "command", filter]).env("ANTIHEBB_GENERATE", "1");
    test
}

fn script(path: &Path) -> Command {
    let mut bash = Command::new("bash");
    bash.arg(path);
    bash
}

fn cargo(root: &Path, verb: &str) -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.args([verb, "--manifest-path"]).arg(root.join("Cargo.toml"));
    cargo
}

/// Returns whether the command is built with the feature `readers`. A first run is spared those large libraries, unless
/// it is given a file or the whole command is built already.
fn needs_readers(target: &Path) -> bool {
    let names_file =
        |arg: &str| ["--images", "--macaque", "--photo", "--cifar"].iter().any(|flag| arg.starts_with(flag));
    let whole = target.join("release").join(format!("antihebb{}", env::consts::EXE_SUFFIX));
    whole.exists() || env::args_os().any(|arg| names_file(&arg.to_string_lossy()))
}

fn bench(root: &Path) -> Vec<Command> {
    let environment = root.join("target").join("peers");
    let scripts = root.join("scripts").join("bench");
    let programs = environment.join(if cfg!(windows) { "Scripts" } else { "bin" });
    let mut create = Command::new(if cfg!(windows) { "python" } else { "python3" });
    create.args(["-m", "venv"]).arg(&environment);
    let mut install = Command::new(programs.join("python"));
    install.args(["-m", "pip", "install", "--quiet", "--requirement"]).arg(scripts.join("requirements.txt"));
    install.arg(root);
    let mut run = Command::new(programs.join("python"));
    // ANNarchy looks for its tools on the path.
    let path = env::var_os("PATH").unwrap_or_default();
    run.env(
        "PATH",
        env::join_paths([programs].into_iter().chain(env::split_paths(&path))).unwrap_or(path.clone()),
    );
    // OpenBLAS takes some processors that have AVX-512 for older ones, which would halve the speed of NumPy.
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("avx512vl") {
        run.env("OPENBLAS_CORETYPE", "SkylakeX");
    }
    run.arg(scripts.join("run.py"));
    vec![create, install, run]
}

fn failure(command: &mut Command) -> Option<ExitCode> {
    match command.status() {
        Ok(status) if status.success() => None,
        Ok(status) => Some(
            status.code().and_then(|code| u8::try_from(code).ok()).map_or(ExitCode::FAILURE, ExitCode::from),
        ),
        Err(error) => {
            eprintln!("error: cannot start {}: {error}", command.get_program().display());
            Some(ExitCode::FAILURE)
        }
    }
}
