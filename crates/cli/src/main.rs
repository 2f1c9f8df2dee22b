//! The `antihebb` command.

mod answer;
mod args;
mod console;
mod data;
mod encode;
mod input;
mod inspect;
mod metrics;
mod model_args;
mod models;
mod output;
mod reproduce;
mod suite;
mod sweep;
mod train;

use std::io;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::{Cli, Command, WrongCall};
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
            ExitCode::from(if error.is::<WrongCall>() { 2 } else { 1 })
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
        Command::Train(args) => train::run(args, &cli.shared, console),
        Command::Encode(args) => encode::run(args, &cli.shared, console),
        Command::Models(args) => models::run(args, &cli.shared, console),
        Command::Suite(args) => suite::run(args, &cli.shared, console),
        Command::Data(args) => data::run(args, &cli.shared, console),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "antihebb", &mut script);
            Ok(console.print(String::from_utf8(script)?)?)
        }
        Command::Sweep(args) => sweep::run(args, &cli.shared, console),
        Command::Report(args) => reproduce::redraw(args, &cli.shared, console),
    }
}
