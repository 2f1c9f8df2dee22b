//! The commands, and the flags that they share.

use std::ffi::OsString;
use std::fmt;
use std::path::{Path, PathBuf};

use antihebb_data::datasets::{Dataset, Sources};
use antihebb_studies::samples::DATASETS;
use antihebb_studies::{Scale, Settings};
use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};

use crate::data::DataCommandArgs;
use crate::encode::EncodeArgs;
use crate::input::named;
use crate::inspect::InspectArgs;
use crate::metrics::MetricsArgs;
use crate::models::ModelsArgs;
use crate::reproduce::{ReportArgs, ReproduceArgs};
use crate::suite::SuiteArgs;
use crate::sweep::SweepArgs;
use crate::train::TrainArgs;

/// Networks that learn by local Hebbian and anti-Hebbian rules.
#[derive(Parser)]
#[command(name = "antihebb", version, max_term_width = 100)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    #[command(flatten)]
    pub(crate) shared: Shared,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    Reproduce(ReproduceArgs),
    Report(ReportArgs),
    Metrics(MetricsArgs),
    Inspect(InspectArgs),
    Train(Box<TrainArgs>),
    Encode(EncodeArgs),
    Models(ModelsArgs),
    Suite(SuiteArgs),
    Sweep(SweepArgs),
    Data(DataCommandArgs),
    /// Print the script that completes this program's arguments in a shell
    #[command(after_help = "Example:\n  source <(antihebb completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// A mistake in the arguments that clap cannot see.
#[derive(Debug)]
pub(crate) struct WrongCall(String);

impl fmt::Display for WrongCall {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(out)
    }
}

pub(crate) fn wrong_call(cause: impl fmt::Display) -> anyhow::Error {
    anyhow::Error::msg(WrongCall(cause.to_string()))
}

#[derive(Args)]
#[command(next_help_heading = "General options")]
pub(crate) struct Shared {
    /// The root of every random draw
    #[arg(long, global = true, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,
    /// Threads to use, which changes no result [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
    /// Print the results as JSON
    #[arg(long, global = true)]
    pub(crate) json: bool,
    /// Show no progress; warnings and errors stay
    #[arg(long, short, global = true)]
    pub(crate) quiet: bool,
}

/// Where data sets come from.
#[derive(Args)]
#[command(next_help_heading = "Data options")]
pub(crate) struct SourceArgs {
    /// A folder to look in before the cache and the mirrors [env: ANTIHEBB_DATA]
    #[arg(long, global = true, value_name = "DIR")]
    data_dir: Option<PathBuf>,
    /// Download nothing
    #[arg(long, global = true)]
    offline: bool,
}

impl SourceArgs {
    pub(crate) fn sources(&self) -> Sources {
        let mut sources = Sources::from_env();
        sources.data_dir = self.data_dir.clone().or(sources.data_dir);
        sources.offline = self.offline;
        sources
    }
}

/// The data of studies and suites.
#[derive(Args)]
#[command(next_help_heading = "Data options")]
pub(crate) struct DataArgs {
    /// The pictures to occlude
    #[arg(long, value_name = "NAME", default_value = "mnist", value_parser = one_of(&[Dataset::Mnist, Dataset::FashionMnist], Dataset::name))]
    pub(crate) dataset: Dataset,
    /// Natural scenes instead of the shipped ones: a folder of pictures, or a MAT or NPY stack
    #[arg(long, value_name = "PATH")]
    pub(crate) images: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) sources: SourceArgs,
}

/// `FILE` or `FILE:NAME`, for the settings.
pub(crate) fn file_and_name(given: &Path) -> (PathBuf, Option<String>) {
    let (path, options) = named(given);
    (path, options.var)
}

impl DataArgs {
    /// For a run that keeps its parts in the folder `out`.
    pub(crate) fn settings(&self, scale: Scale, shared: &Shared, out: &Path) -> Settings {
        let mut settings = Settings::new(scale, shared.seed);
        (settings.sources, settings.dataset) = (self.sources.sources(), self.dataset);
        (settings.images, settings.parts) =
            (self.images.as_deref().map(file_and_name), Some(out.join("parts")));
        settings
    }

    /// The flags that would give these to another run.
    pub(crate) fn as_flags(&self) -> Vec<OsString> {
        let paths = [("--images=", &self.images), ("--data-dir=", &self.sources.data_dir)];
        let paths = paths.into_iter().filter_map(|(flag, path)| {
            Some([flag.as_ref(), path.as_ref()?.as_os_str()].into_iter().collect())
        });
        paths
            .chain([format!("--dataset={}", self.dataset.name()).into()])
            .chain(self.sources.offline.then(|| "--offline".into()))
            .collect()
    }
}

pub(crate) fn dataset_name() -> PossibleValuesParser {
    PossibleValuesParser::new(DATASETS.iter().map(|(name, _)| *name))
}

/// Parses the name of one of `all`.
pub(crate) fn one_of<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&item| name(item)))
        .map(move |text| *all.iter().find(|&&item| name(item) == text).expect("clap has checked the name"))
}

/// Parses the path of an output. Its ending keeps a slip of the hand from overwriting an input.
pub(crate) fn ending_in(extensions: &'static [&'static str]) -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(move |path| match path.extension() {
        Some(own) if extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)) => Ok(path),
        _ => Err(format!("give a path that ends in .{}", extensions.join(" or ."))),
    })
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_command_has_examples_that_are_valid_calls() {
        for command in Cli::command().get_subcommands() {
            let help = command.get_after_help().expect("examples").to_string();
            for line in help.lines().skip(1) {
                let call = line.trim().trim_start_matches("source <(").trim_end_matches(')');
                assert!(Cli::try_parse_from(call.split(' ')).is_ok(), "{line}");
            }
        }
    }
}
