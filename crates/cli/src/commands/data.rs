//! `antihebb data`.

use std::path::PathBuf;

use antihebb_bench::Event;
use antihebb_data::datasets::{Dataset, Sources};
use antihebb_data::named::{DATASETS, Request};
use antihebb_data::{datasets, npy};
use anyhow::{Result, ensure};
use clap::{Args, Subcommand};
use serde_json::json;

use crate::args::parsers::{dataset, dataset_name, ending_in};
use crate::args::{Globals, SourceArgs, load_named};
use crate::console::Console;
use crate::output::answer::CommandOutput;
use crate::output::{IfExists, Outputs};

/// List, download or export the data sets
#[derive(Args)]
#[command(after_help = "Examples:
  antihebb data list
  antihebb data fetch mnist
  antihebb data export bars --count 1000 --out bars.npy
  antihebb data export mnist --test --raw --out digits.npy --labels labels.npy")]
pub(crate) struct DataCommandArgs {
    #[command(subcommand)]
    action: Action,
    #[command(flatten)]
    sources: SourceArgs,
}

#[derive(Subcommand)]
enum Action {
    /// Show each data set, and whether it is here
    List,
    /// Download data sets into the cache, and check them
    Fetch {
        #[arg(required = true, value_name = "NAME", value_parser = dataset_name())]
        names: Vec<String>,
    },
    Export(ExportArgs),
}

/// Write a data set as samples x inputs, with its paper's preprocessing
#[derive(Args)]
struct ExportArgs {
    /// A data set, or a folder with a subfolder for each class
    #[arg(value_name = "NAME", value_parser = dataset())]
    name: String,
    /// That folder's pictures keep their colours
    #[arg(long, alias = "color")]
    colour: bool,
    /// The file for the samples
    #[arg(long, value_name = "OUT.npy", value_parser = ending_in(&["npy"]))]
    out: PathBuf,
    /// Also write each sample's class
    #[arg(long, value_name = "OUT.npy", value_parser = ending_in(&["npy"]))]
    labels: Option<PathBuf>,
    /// Also write each sample's sequence
    #[arg(long, value_name = "OUT.npy", value_parser = ending_in(&["npy"]))]
    groups: Option<PathBuf>,
    /// The most samples [default: all that are stored; 100000 patches; 20000 patterns]
    #[arg(long, visible_alias = "samples", value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    count: Option<u32>,
    /// The samples for testing, instead of those for training
    #[arg(long)]
    test: bool,
    /// Leave out the preprocessing, as for `encode`
    #[arg(long)]
    raw: bool,
    /// Replace files that exist
    #[arg(long)]
    force: bool,
}

pub(crate) fn run(args: &DataCommandArgs, globals: &Globals, console: &Console) -> Result<()> {
    let mut sources = args.sources.sources(globals);
    let only_looks = matches!(args.action, Action::List);
    sources.offline |= only_looks;
    let observe = |event| {
        if !only_looks {
            console.show(Event::Data(event))
        }
    };
    let find = |name: &str| {
        let load = |dataset| datasets::load(dataset, &sources, &mut &observe);
        Dataset::named(name).map_or(Ok("built in"), |dataset| load(dataset).map(|_| "ready"))
    };
    let answer = match &args.action {
        Action::List => {
            let row = |(name, content): &(&str, &str)| {
                json!({
                    "name": name,
                    "state": find(name).unwrap_or("not fetched"),
                    "content": content,
                })
            };
            CommandOutput::new(json!({ "datasets": DATASETS.iter().map(row).collect::<Vec<_>>() }))
        }
        Action::Fetch { names } => {
            let rows = names.iter().map(|name| Ok(json!({ "name": name, "state": find(name)? })));
            CommandOutput::new(json!({ "datasets": rows.collect::<Result<Vec<_>>>()? }))
        }
        Action::Export(args) => export(args, sources.clone(), globals, console)?,
    };
    Ok(answer.present(globals, console)?)
}

fn export(
    args: &ExportArgs,
    sources: Sources,
    globals: &Globals,
    console: &Console,
) -> Result<CommandOutput> {
    let _claim = Outputs::new(args.force)
        .reading([&args.name])
        .writing(args.labels.iter().chain(&args.groups).chain([&args.out]), IfExists::Refuse)
        .claim()?;
    let count = args.count.map(|count| count as usize);
    let request = Request { count, test: args.test, colour: args.colour, ..Request::new(sources) };
    let samples = load_named(&args.name, &request, globals.seed, console)?;
    let name = &args.name;
    ensure!(args.labels.is_none() || samples.labels.is_some(), "{name} has no classes: leave out --labels");
    ensure!(
        args.groups.is_none() || samples.groups.is_some(),
        "{name} is not cut into sequences: leave out --groups"
    );
    for (path, numbers) in [(&args.labels, &samples.labels), (&args.groups, &samples.groups)] {
        if let Some((path, numbers)) = path.as_ref().zip(numbers.as_ref()) {
            npy::write_labels(path, numbers)?;
        }
    }
    let values =
        if args.raw { samples.raw.view().into() } else { samples.preprocessing.apply(samples.raw.view())? };
    npy::write(&args.out, values.view().into_dyn())?;
    Ok(CommandOutput::new(
        json!({ "file": args.out.to_string_lossy(), "samples": values.nrows(), "inputs": values.ncols() }),
    ))
}
