//! The tree of commands.

mod compare;
mod data;
mod edit;
mod encode;
mod inspect;
mod metrics;
mod models;
mod reproduce;
mod slurm;
mod suite;
mod sweep;
mod train;

use antihebb_training::Registry;
use clap::{CommandFactory, Parser, Subcommand};

use crate::args::Globals;
use crate::args::model::{MODEL, model_parser};
use crate::console::Console;
use compare::CompareArgs;
use data::DataCommandArgs;
use edit::EditArgs;
use encode::EncodeArgs;
use inspect::InspectArgs;
use metrics::MetricsArgs;
use models::ModelsArgs;
use reproduce::{ReportArgs, ReproduceArgs};
use suite::SuiteArgs;
use sweep::SweepArgs;
use train::TrainArgs;

/// Networks that learn by local Hebbian and anti-Hebbian rules.
#[derive(Parser)]
#[command(name = "antihebb", version, max_term_width = 100)]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    pub(crate) globals: Globals,
}

#[derive(Subcommand)]
enum Command {
    Reproduce(ReproduceArgs),
    Report(ReportArgs),
    Metrics(MetricsArgs),
    Inspect(InspectArgs),
    Train(Box<TrainArgs>),
    Encode(EncodeArgs),
    Edit(EditArgs),
    Models(ModelsArgs),
    Suite(SuiteArgs),
    Compare(CompareArgs),
    Sweep(SweepArgs),
    Data(DataCommandArgs),
    /// Print the script that completes this program's arguments in a shell
    #[command(after_help = "Example:\n  source <(antihebb completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

impl Cli {
    /// The parser that takes the models of `registry`.
    pub(crate) fn parser(registry: &Registry) -> clap::Command {
        let offer = |arg: clap::Arg| match arg.get_value_names().is_some_and(|names| names == [MODEL]) {
            true => arg.value_parser(model_parser(registry.clone())),
            false => arg,
        };
        Self::command().mut_subcommands(|command| command.mut_args(offer))
    }

    pub(crate) fn run(&self, console: &Console) -> anyhow::Result<()> {
        let globals = &self.globals;
        match &self.command {
            Command::Reproduce(args) => reproduce::run(args, globals, console),
            Command::Report(args) => reproduce::redraw(args, globals, console),
            Command::Metrics(args) => metrics::run(args, globals, console),
            Command::Inspect(args) => inspect::run(args, globals, console),
            Command::Train(args) => train::run(args, globals, console),
            Command::Encode(args) => encode::run(args, globals, console),
            Command::Edit(args) => edit::run(args, globals, console),
            Command::Models(args) => models::run(args, globals, console),
            Command::Suite(args) => suite::run(args, globals, console),
            Command::Compare(args) => compare::run(args, globals, console),
            Command::Sweep(args) => sweep::run(args, globals, console),
            Command::Data(args) => data::run(args, globals, console),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(
                    *shell,
                    &mut Self::parser(&globals.registry),
                    "antihebb",
                    &mut script,
                );
                Ok(console.print(String::from_utf8(script)?)?)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_has_examples_that_are_valid_calls() {
        for command in Cli::command().get_subcommands() {
            let help = command.get_after_help().expect("examples").to_string();
            for line in help.lines().skip(1) {
                let call = line.trim().trim_start_matches("source <(").trim_end_matches(')');
                assert!(
                    Cli::parser(&Registry::shipped()).try_get_matches_from(call.split(' ')).is_ok(),
                    "{line}"
                );
            }
        }
    }
}
