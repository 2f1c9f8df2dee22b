//! `antihebb metrics`.

mod codes;
mod defined;
mod fields;
mod information;
mod labels;
mod null;
mod readout;
mod session;
mod similarity;
mod summary;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, Subcommand};

use crate::args::Globals;
use crate::args::parsers::ending_in;
use crate::args::read::ReadArgs;
use crate::console::Console;
use session::Session;

/// Measure saved activations or receptive fields
///
/// Rows are samples and columns are units. A file may be NPY, NPZ, MAT, HDF5, NWB, safetensors, PyTorch, Parquet,
/// Feather, Matrix Market, JSON, CSV or other text, Excel or TIFF, and may be gzipped; `-` is standard input. A folder
/// or a quoted pattern stands for shards. Large files are read in blocks.
#[derive(Args)]
#[command(after_help = "Examples:
  antihebb metrics summary activations.npy --report
  antihebb metrics similarity layer1.npy layer2.npy hebb.npy
  antihebb metrics mi run.mat:rates --transpose --matrix mi.npy
  antihebb metrics sparseness 'layer4/*.pt'
  antihebb metrics sparseness run.pt:states --units-axis -1 --mask run.pt:attention_mask
  antihebb metrics correlation session.nwb --bin 0.05
  antihebb metrics gabor weights.npy --shape 12x12 --on-off
  antihebb metrics lda --train data.npz:x --train-labels data.npz:y")]
pub(crate) struct MetricsArgs {
    #[command(subcommand)]
    measure: Measure,
    /// Replace a matrix or a page that is not an earlier output of this measure
    #[arg(long, global = true)]
    force: bool,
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
    #[command(flatten)]
    Defined(defined::DefinedMeasure),
    /// Pearson's correlation of every pair of units
    Correlation {
        file: PathBuf,
        /// Save units x units, with 0 where a unit is constant
        #[arg(long, value_name = "OUT.npy", value_parser = ending_in(&["npy"]))]
        matrix: Option<PathBuf>,
        #[command(flatten)]
        null: null::NullArgs,
    },

    Similarity(similarity::SimilarityArgs),
    Mi(information::InformationArgs),
    Conditional(codes::ConditionalArgs),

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

pub(crate) fn run(args: &MetricsArgs, globals: &Globals, console: &Console) -> Result<()> {
    let mut session = Session::new(&args.read, args.force, globals, console);
    let own = &mut session;
    let answer = match &args.measure {
        Measure::Summary(args) => summary::run(args, own),
        Measure::Sparseness { file, signed } => codes::sparseness(file, *signed, own),
        Measure::Kurtosis { file } => codes::kurtosis(file, own),
        Measure::Defined(measure) => measure.run(own),
        Measure::Correlation { file, matrix, null } => codes::correlation(file, matrix.as_deref(), null, own),

        Measure::Similarity(args) => similarity::run(args, own),
        Measure::Mi(args) => information::run(args, own),
        Measure::Conditional(args) => codes::conditional(args, own),

        Measure::Reconstruction(args) => fields::reconstruction(args, own),
        Measure::Gabor(args) => fields::gabor(args, own),
        Measure::CloudDistance { file, other } => fields::cloud_distance(file, other, own),
        Measure::Geometry(args) => fields::geometry(args, own),
        Measure::Subspace { file, other } => fields::subspace(file, other, own),
        Measure::Lda(args) => readout::lda(args, own),
        Measure::Probe(args) => readout::probe(args, own),
    };
    session.finish(answer)
}
