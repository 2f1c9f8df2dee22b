//! The `antihebb` command.

mod answer;
mod args;
mod console;
mod input;
mod inspect;
mod metrics;
mod reproduce;
mod sweep;

use std::io;
use std::process::ExitCode;

use clap::Parser;

use args::{Cli, Command};
use console::Console;

/// The system's allocator returns large blocks at once, and fresh pages then cost a fifth of some measures' time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let cli = Cli::parse();
    let console = Console::new(cli.shared.quiet);
    match run(&cli, &console) {
        Ok(()) => ExitCode::SUCCESS,
        // Whoever was reading has seen enough.
        Err(error)
            if error
                .downcast_ref()
                .is_some_and(|error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            console.error(&format!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}

fn run(cli: &Cli, console: &Console) -> anyhow::Result<()> {
    if let Some(threads) = cli.shared.threads {
        rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global()?;
    }
    match &cli.command {
        Command::Reproduce(args) => reproduce::run(args, &cli.shared, console),
        Command::Metrics(args) => metrics::run(args, &cli.shared, console),
        Command::Inspect(args) => inspect::run(args, &cli.shared, console),
        Command::Sweep(args) => sweep::run(args, &cli.shared, console),
        Command::Report(args) => reproduce::redraw(args, &cli.shared, console),
    }
}
