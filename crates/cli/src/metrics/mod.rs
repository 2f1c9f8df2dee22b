//! `antihebb metrics`.

mod codes;
mod fields;
mod information;
mod null;
mod page;
mod readout;
mod subsample;
mod summary;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, Subcommand};
use serde_json::{Value, json};

use crate::command_output::CommandOutput;
use crate::console::Console;
use crate::flags::Globals;
use crate::input::{ReadArgs, Reader};
use crate::parsers::ending_in;

/// Measure saved activations or receptive fields
///
/// Rows are samples and columns are units. A file may be NPY, NPZ, MAT, HDF5, NWB, safetensors, PyTorch, Parquet,
/// Feather, Matrix Market, JSON, CSV or other text, Excel or TIFF, and may be gzipped; `-` is standard input. A folder
/// or a quoted pattern stands for shards. Large files are read in blocks.
#[derive(Args)]
#[command(after_help = "Examples:
  antihebb metrics summary activations.npy --report
  antihebb metrics mi run.mat:rates --transpose --matrix mi.npy
  antihebb metrics sparseness 'layer4/*.pt'
  antihebb metrics correlation session.nwb --bin 0.05
  antihebb metrics gabor weights.npy --shape 12x12 --on-off
  antihebb metrics lda --train data.npz:x --train-labels data.npz:y")]
pub(crate) struct MetricsArgs {
    #[command(subcommand)]
    measure: Measure,
    #[command(flatten)]
    read: ReadArgs,
}

#[derive(Subcommand)]
enum Measure {
    Summary(summary::SummaryArgs),
    /// Population and lifetime sparseness, after Hoyer and after Treves and Rolls
    Sparseness {
        file: PathBuf,
        /// Keep the signs of the rates in Treves and Rolls's measure
        #[arg(long)]
        signed: bool,
    },
    /// Excess kurtosis across units and across samples
    Kurtosis {
        file: PathBuf,
    },
    /// Dead, constant and duplicated units, and repeated samples
    Dead {
        file: PathBuf,
    },
    /// Pearson's correlation of every pair of units
    Correlation {
        file: PathBuf,
        /// Save units x units, with 0 where a unit is constant
        #[arg(long, value_name = "OUT.npy", value_parser = ending_in(&["npy"]))]
        matrix: Option<PathBuf>,
        #[command(flatten)]
        null: null::NullArgs,
    },
    /// Entropy and redundancy of the code in which every rate other than zero is a 1
    #[command(visible_alias = "entropy")]
    Redundancy {
        file: PathBuf,
    },
    Mi(information::InformationArgs),
    Conditional(codes::ConditionalArgs),
    /// How evenly the units take part: variance-distribution and variance-mean
    Dispersal {
        file: PathBuf,
    },
    /// How alike the codes of different samples are
    TemplateMatch {
        file: PathBuf,
        /// Keep the signs of the rates, and do not take their magnitudes
        #[arg(long)]
        signed: bool,
    },
    Reconstruction(fields::ReconstructionArgs),
    Gabor(fields::GaborArgs),
    /// The mean distance to the nearest point of the other cloud, such as two tables of nx and ny
    CloudDistance {
        file: PathBuf,
        other: PathBuf,
    },
    Geometry(fields::GeometryArgs),
    /// How far the rows of two arrays span the same space
    Subspace {
        file: PathBuf,
        other: PathBuf,
    },
    Lda(readout::LdaArgs),
    Probe(readout::ProbeArgs),
}

/// What each measure works with.
struct Context<'a> {
    reader: Reader<'a>,
    globals: &'a Globals,
    console: &'a Console,
    /// The names of the units of the code.
    names: Vec<String>,
    /// How many of the reader's warnings were shown already.
    shown: usize,
}

impl Context<'_> {
    fn warn(&mut self, warnings: impl IntoIterator<Item = String>) {
        self.reader.warnings.extend(warnings);
    }

    /// Shows the warnings so far, since one may be a reason not to wait.
    fn before_long_work(&mut self) {
        self.reader.warnings[self.shown..].iter().for_each(|warning| self.console.warn(warning));
        self.shown = self.reader.warnings.len();
    }
}

pub(crate) fn run(args: &MetricsArgs, globals: &Globals, console: &Console) -> Result<()> {
    let context = &mut Context {
        reader: Reader::new(args.read.clone(), console),
        globals,
        console,
        names: Vec::new(),
        shown: 0,
    };
    let answer = match &args.measure {
        Measure::Summary(args) => summary::run(args, context),
        Measure::Sparseness { file, signed } => codes::sparseness(file, *signed, context),
        Measure::Kurtosis { file } => codes::kurtosis(file, context),
        Measure::Dead { file } => codes::dead(file, context),
        Measure::Correlation { file, matrix, null } => {
            codes::correlation(file, matrix.as_deref(), null, context)
        }
        Measure::Redundancy { file } => codes::redundancy(file, context),
        Measure::Mi(args) => information::run(args, context),
        Measure::Conditional(args) => codes::conditional(args, context),
        Measure::Dispersal { file } => codes::dispersal(file, context),
        Measure::TemplateMatch { file, signed } => codes::template_match(file, *signed, context),
        Measure::Reconstruction(args) => fields::reconstruction(args, context),
        Measure::Gabor(args) => fields::gabor(args, context),
        Measure::CloudDistance { file, other } => fields::cloud_distance(file, other, context),
        Measure::Geometry(args) => fields::geometry(args, context),
        Measure::Subspace { file, other } => fields::subspace(file, other, context),
        Measure::Lda(args) => readout::lda(args, context),
        Measure::Probe(args) => readout::probe(args, context),
    };
    // What was skipped in reading may be the cause of an error.
    context.before_long_work();
    let mut answer = answer?.with_shown(std::mem::take(&mut context.reader.warnings));
    if globals.json && !context.names.is_empty() {
        answer.add(json!({ "names": context.names }));
    }
    Ok(answer.present(globals, console)?)
}

/// An answer that opens with the shape that was read.
fn answer((samples, units): (usize, usize), fields: Value) -> CommandOutput {
    let mut answer = CommandOutput::new(json!({ "samples": samples, "units": units }));
    answer.add(fields);
    answer
}

/// Refuses two files whose rows no longer belong together. Each is its dropped rows, and the names of its samples.
fn check_aligned(a: (&[usize], &[String]), b: (&[usize], &[String])) -> Result<()> {
    anyhow::ensure!(
        a.0 == b.0,
        "the two files have invalid values in different rows: drop the same rows from both"
    );
    anyhow::ensure!(
        a.1 == b.1 || BTreeSet::from_iter(a.1) != BTreeSet::from_iter(b.1),
        "the two files name the same samples in different orders: sort them alike"
    );
    Ok(())
}

/// The distinct labels in order, and each label's place among them.
fn numbered(labels: Vec<String>) -> (Vec<String>, Vec<usize>) {
    // Keys that sort as the numbers do.
    let place = |number: f64| number.abs().to_bits() as i64 * if number < 0.0 { -1 } else { 1 };
    let mut distinct = HashSet::new();
    let mut classes: Vec<_> = labels.iter().filter(|label| distinct.insert(*label)).cloned().collect();
    classes.sort_by_cached_key(|label| {
        (label.parse().ok().filter(|number: &f64| number.is_finite()).map(place), label.clone())
    });
    let places: HashMap<_, _> = classes.iter().zip(0..).collect();
    let numbers = labels.iter().map(|label| places[label]).collect();
    (classes, numbers)
}
