//! The commands, and the flags that they share.

use std::path::PathBuf;

use antihebb_data::datasets::Sources;
use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};

use crate::inspect::InspectArgs;
use crate::metrics::MetricsArgs;
use crate::reproduce::{ReportArgs, ReproduceArgs};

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
pub(crate) struct DataArgs {
    /// A folder to look in before the cache and the mirrors [env: ANTIHEBB_DATA]
    #[arg(long, value_name = "DIR")]
    data_dir: Option<PathBuf>,
    /// Download nothing
    #[arg(long)]
    offline: bool,
}

impl DataArgs {
    pub(crate) fn sources(&self) -> Sources {
        let mut sources = Sources::from_env();
        sources.data_dir = self.data_dir.clone().or(sources.data_dir);
        sources.offline = self.offline;
        sources
    }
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
pub(crate) fn ending_in(extension: &'static str) -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(move |path| match path.extension() {
        Some(own) if own.eq_ignore_ascii_case(extension) => Ok(path),
        _ => Err(format!("give a path that ends in .{extension}")),
    })
}
