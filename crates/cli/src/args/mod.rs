//! The flags that the commands share.

pub(crate) mod fields;
pub(crate) mod model;
pub(crate) mod parsers;
pub(crate) mod read;
pub(crate) mod sequence;

use std::ffi::OsString;
use std::fmt;
use std::path::{Path, PathBuf};

use antihebb_bench::{Event, Scale, Settings};
use antihebb_core::Seed;
use antihebb_data::datasets::{Dataset, Sources};
use antihebb_data::named::{self, Request, Samples};
use antihebb_training::Registry;
use clap::Args;

use crate::console::Console;
use parsers::{file_and_name, name_or_folder};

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
pub(crate) struct Globals {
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
    /// Log studies, jobs, files and downloads with their times; repeat for more [env: RUST_LOG]
    #[arg(long, short, global = true, action = clap::ArgAction::Count)]
    pub(crate) verbose: u8,
    /// Download nothing
    #[arg(long, global = true)]
    pub(crate) offline: bool,
    /// Whether the user gave the seed.
    #[arg(skip)]
    pub(crate) has_seed: bool,
    #[arg(skip)]
    pub(crate) registry: Registry,
    /// The words that start this program again.
    #[arg(skip)]
    pub(crate) launcher: Vec<OsString>,
}

/// Where data sets come from.
#[derive(Args)]
#[command(next_help_heading = "Data options")]
pub(crate) struct SourceArgs {
    /// A folder to look in before the cache and the mirrors [env: ANTIHEBB_DATA]
    #[arg(long, global = true, value_name = "DIR")]
    data_dir: Option<PathBuf>,
}

impl SourceArgs {
    pub(crate) fn sources(&self, globals: &Globals) -> Sources {
        let mut sources = Sources::from_env();
        sources.data_dir = self.data_dir.clone().or(sources.data_dir);
        sources.offline = globals.offline;
        sources
    }
}

/// The data of studies and suites.
#[derive(Args)]
#[command(next_help_heading = "Data options")]
pub(crate) struct DataArgs {
    /// The pictures to occlude or to classify, or a folder with a subfolder for each class
    #[arg(long, value_name = "NAME", default_value = "mnist", value_parser = name_or_folder(Dataset::STORED.iter().map(|dataset| dataset.name())))]
    dataset: String,
    /// That folder's pictures keep their colours
    #[arg(long, alias = "color")]
    colour: bool,
    #[command(flatten)]
    scenes: SceneArgs,
}

impl DataArgs {
    /// For a run that keeps its parts in the folder `out`.
    pub(crate) fn settings(&self, scale: Scale, globals: &Globals, out: &Path) -> Settings {
        self.scenes.settings(scale, globals, out).with_pictures(&self.dataset).with_colour(self.colour)
    }

    /// The user's files and folders that are read.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Path> {
        self.scenes.images().into_iter().chain(Some(Path::new(&self.dataset)).filter(|path| path.is_dir()))
    }

    pub(crate) fn images(&self) -> Option<&Path> {
        self.scenes.images()
    }

    /// The flags that would give these to another run.
    pub(crate) fn as_flags(&self, globals: &Globals) -> Vec<OsString> {
        let own = [format!("--dataset={}", self.dataset).into()]
            .into_iter()
            .chain(self.colour.then(|| "--colour".into()));
        self.scenes.as_flags(globals).into_iter().chain(own).collect()
    }
}

/// The data of a run that takes every set of pictures, and so lets the user choose only the scenes.
#[derive(Args)]
#[command(next_help_heading = "Data options")]
pub(crate) struct SceneArgs {
    /// Natural scenes instead of the shipped ones: a folder of pictures, or a MAT or NPY stack
    #[arg(long, value_name = "PATH")]
    images: Option<PathBuf>,
    #[command(flatten)]
    sources: SourceArgs,
}

impl SceneArgs {
    pub(crate) fn images(&self) -> Option<&Path> {
        self.images.as_deref()
    }

    pub(crate) fn settings(&self, scale: Scale, globals: &Globals, out: &Path) -> Settings {
        Settings::new(scale, globals.seed)
            .with_sources(self.sources.sources(globals))
            .with_images(self.images.as_deref().map(file_and_name))
            .with_parts(out.join("parts"))
    }

    pub(crate) fn as_flags(&self, globals: &Globals) -> Vec<OsString> {
        let paths = [("--images=", &self.images), ("--data-dir=", &self.sources.data_dir)];
        let paths = paths.into_iter().filter_map(|(flag, path)| {
            Some([flag.as_ref(), path.as_ref()?.as_os_str()].into_iter().collect())
        });
        paths.chain(globals.offline.then(|| "--offline".into())).collect()
    }
}

/// Loads samples of the data set with this `name`, and shows what happens on the way.
pub(crate) fn load_named(
    name: &str,
    request: &Request,
    seed: u64,
    console: &Console,
) -> anyhow::Result<Samples> {
    let generator = |purpose: &str| Seed::new(seed).stream(purpose);
    Ok(named::load(name, request, generator, &mut |event| console.show(Event::Data(event)))?)
}
