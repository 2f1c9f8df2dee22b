//! The `antihebb` command, for a program that adds models of its own.
//!
//! ```
//! use antihebb_cli::Program;
//! use antihebb_training::Registry;
//!
//! assert_eq!(Program::new(Registry::shipped()).run(["antihebb", "models", "gha"]), 0);
//! ```

mod args;
mod commands;
mod console;
mod input;
mod output;

use std::ffi::OsString;
use std::io;
use std::process::ExitCode;
use std::sync::Arc;

use antihebb_training::Registry;
use clap::FromArgMatches;
use clap::parser::ValueSource;

use args::WrongCall;
use commands::Cli;
use console::{Console, hints, logging, signals};

/// Every command, for the models of a registry. It takes over the process's signals and rayon's global pool.
#[derive(Clone, Debug, Default)]
pub struct Program {
    registry: Registry,
    launcher: Vec<OsString>,
}

impl Program {
    /// For the models of `registry`.
    pub fn new(registry: Registry) -> Self {
        Self { registry, launcher: Vec::new() }
    }

    /// With the words by which Slurm's jobs start this program, if the running executable does not.
    #[must_use]
    pub fn with_launcher(self, launcher: Vec<OsString>) -> Self {
        Self { launcher, ..self }
    }

    /// Runs with the process's own arguments.
    pub fn main(self) -> ExitCode {
        self.run(std::env::args_os()).into()
    }

    /// Runs with `args`, of which the first is the program's name. Returns 0, 2 for a wrong call, or else 1.
    pub fn run(self, args: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
        self.run_words(args.into_iter().map(Into::into).collect())
    }

    fn run_words(self, args: Vec<OsString>) -> u8 {
        let parsed = Cli::parser(&self.registry).try_get_matches_from(args);
        let has_seed =
            parsed.as_ref().is_ok_and(|all| all.value_source("seed") == Some(ValueSource::CommandLine));
        let mut cli = match parsed.and_then(|matches| Cli::from_arg_matches(&matches)) {
            Ok(cli) => cli,
            Err(error) => {
                // A closed stream has no reader to report to.
                let _ = error.print();
                return if error.use_stderr() { 2 } else { 0 };
            }
        };
        cli.globals.has_seed = has_seed;
        cli.globals.registry = self.registry;
        cli.globals.launcher = self.launcher;
        let console = Arc::new(Console::new(cli.globals.quiet));
        logging::start(cli.globals.verbose, &console);
        let run = || {
            signals::listen(&console)?;
            if let Some(threads) = cli.globals.threads {
                rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global()?;
            }
            cli.run(&console)
        };
        let is_closed_pipe = |error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe;
        match run() {
            Ok(()) => 0,
            // Whoever was reading has seen enough.
            Err(error) if error.downcast_ref().is_some_and(is_closed_pipe) => 0,
            Err(error) => {
                console.error(&hints::error_text(&error));
                if error.is::<WrongCall>() { 2 } else { 1 }
            }
        }
    }
}
