//! `antihebb encode`.

use std::path::PathBuf;

use antihebb_core::Model;
use antihebb_data::files::RowWriter;
use antihebb_rows::Rows;
use antihebb_training::{Trained, probes};
use anyhow::{Result, ensure};
use clap::Args;
use serde_json::json;

use crate::args::Globals;
use crate::args::parsers::ending_in;
use crate::args::read::ReadArgs;
use crate::console::{Console, signals};
use crate::input::model::ModelInputArgs;
use crate::output::answer::CommandOutput;
use crate::output::{IfExists, Outputs};

/// Write the codes that a trained model gives to samples
///
/// The samples get the preprocessing that is stored with the model. A model that learned from patches takes whole
/// pictures too, and gives a code for each patch that tiles them, row by row.
#[derive(Args)]
#[command(after_help = "Examples:
  antihebb encode pca.safetensors data.npy --out codes.npy
  antihebb encode v1.safetensors photos --out codes.npy
  antihebb encode pca.safetensors 'shards/*.h5:x' --out codes.parquet")]
pub(crate) struct EncodeArgs {
    /// A file that `train` wrote
    #[arg(value_name = "MODEL_FILE")]
    model: PathBuf,
    /// An array with a row for each sample, or pictures
    file: PathBuf,
    /// The file for samples x units: .npy, .safetensors, .csv or .parquet
    #[arg(long, value_name = "CODES.npy", value_parser = ending_in(&RowWriter::ENDINGS))]
    out: PathBuf,
    /// The layer of a stack whose output is written, from 1 [default: the last]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    layer: Option<u16>,
    #[command(flatten)]
    input: ModelInputArgs,
    /// Replace the output if it exists
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    read: ReadArgs,
}

pub(crate) fn run(args: &EncodeArgs, globals: &Globals, console: &Console) -> Result<()> {
    let _claim = Outputs::new(args.force)
        .reading([&args.model, &args.file])
        .reading(&args.read.mask)
        .writing([&args.out], IfExists::Refuse)
        .claim()?;
    let trained = Trained::load(&args.model, &globals.registry)?;
    let mut answer = CommandOutput::new(json!({}));
    let mut warnings = Vec::new();
    let inputs = args.input.read(&args.file, &trained, &args.read, console, &mut warnings);
    answer.warn_now(warnings, console);
    let inputs = inputs?;
    let (rows, width) = inputs.dim();
    let some = probes(&inputs)?.into_f32();
    answer.warn(trained.scale_warning(some.view()).into_iter().chain(trained.batch_warning(rows)));
    answer.warn_now([], console);
    // A stream reports its own progress, in bytes.
    let layer = args.layer.map(usize::from);
    let progress = console.slow_progress("encoding");
    let on_progress = |fraction| (!inputs.is_in_memory() || progress(fraction)) && !signals::interrupted();
    signals::defer("stopping".into());
    let mut writer = None;
    let mut units = 0;
    let encoded = trained.encode_rows(&inputs, layer, &on_progress, |codes| {
        units = codes.ncols();
        let own = writer.take().map_or_else(|| RowWriter::create(&args.out, (rows, units)), Ok)?;
        Ok(writer.insert(own).write(codes)?)
    });
    ensure!(!signals::interrupted(), "interrupted, and {} was not written", args.out.display());
    let convergence = encoded?;
    writer.map(RowWriter::finish).transpose()?;

    answer
        .add(json!({ "file": args.out.to_string_lossy(), "samples": rows, "inputs": width, "units": units }));
    let shapes = trained.model().layer_shapes();
    if !shapes.is_empty() {
        answer.add(json!({ "shape": shapes[layer.unwrap_or(shapes.len() - 1)] }));
    }
    answer.warn(trained.unfinished_warning().into_iter().chain(trained.convergence_warning(convergence)));
    Ok(answer.present(globals, console)?)
}
