//! `antihebb encode`.

use std::path::{Path, PathBuf};

use antihebb_core::{Annotations, Model};
use antihebb_data::files::RowWriter;
use antihebb_report::MonitorPage;
use antihebb_rows::Rows;
use antihebb_rows::progress::Progress;
use antihebb_training::{Preprocessed, Recording, Trained, probes};
use anyhow::{Result, ensure};
use clap::{ArgGroup, Args};
use serde_json::json;

use crate::args::Globals;
use crate::args::parsers::ending_in;
use crate::args::read::ReadArgs;
use crate::args::sequence::SequenceArgs;
use crate::console::{Console, signals};
use crate::input::model::ModelInputArgs;
use crate::output::answer::CommandOutput;
use crate::output::{self, IfExists, Outputs};

/// Write the codes that a trained model gives to samples
///
/// The samples get the preprocessing that is stored with the model. A model that learned from patches takes whole
/// pictures too, and gives a code for each patch that tiles them, row by row.
#[derive(Args)]
#[command(after_help = "Examples:
  antihebb encode pca.safetensors data.npy --out codes.npy
  antihebb encode v1.safetensors photos --out codes.npy
  antihebb encode pca.safetensors 'shards/*.h5:x' --out codes.parquet
  antihebb encode sailnet.safetensors patches.npy --trace v,spike --trace-samples 10 --trace-to spikes.npz")]
#[command(group = ArgGroup::new("written").args(["out", "trace_to", "report"]).multiple(true).required(true))]
#[command(group = ArgGroup::new("traced").args(["trace_to", "report"]).multiple(true))]
pub(crate) struct EncodeArgs {
    /// A file that `train` wrote
    #[arg(value_name = "MODEL_FILE")]
    model: PathBuf,
    /// An array with a row for each sample, or pictures
    file: PathBuf,
    /// The file for samples x units: .npy, .safetensors, .csv or .parquet
    #[arg(long, value_name = "CODES.npy", value_parser = ending_in(&RowWriter::ENDINGS))]
    out: Option<PathBuf>,
    /// The layer of a stack whose output is written, from 1 [default: the last]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    layer: Option<u16>,
    #[command(flatten)]
    input: ModelInputArgs,
    #[command(flatten)]
    sequences: SequenceArgs,
    /// Follow these variables through each step of each response; `inspect` lists them
    #[arg(
        long,
        value_name = "NAME,...",
        value_delimiter = ',',
        requires = "traced",
        conflicts_with = "layer"
    )]
    trace: Vec<String>,
    /// Trace only the first N samples [default: all]
    #[arg(long, value_name = "N", requires = "trace_to", value_parser = clap::value_parser!(u32).range(1..))]
    trace_samples: Option<u32>,
    /// The file for the traces, each as samples x steps x units
    #[arg(long, value_name = "FILE.npz", requires = "trace", value_parser = ending_in(&["npz"]))]
    trace_to: Option<PathBuf>,
    /// Draw the first samples' codes, and each step of one response
    #[arg(long, value_name = "PAGE.html", conflicts_with = "layer", value_parser = ending_in(&["html"]))]
    report: Option<PathBuf>,
    /// Replace outputs that exist
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    read: ReadArgs,
}

pub(crate) fn run(args: &EncodeArgs, globals: &Globals, console: &Console) -> Result<()> {
    let _claim = Outputs::new(args.force)
        .reading([&args.model, &args.file])
        .reading(&args.read.mask)
        .reading(&args.sequences.groups)
        .writing([&args.out, &args.trace_to, &args.report].into_iter().flatten(), IfExists::Refuse)
        .claim()?;
    let trained = Trained::load(&args.model, &globals.registry)?;
    let mut reader = ModelInputArgs::reader(&trained, &args.read, console);
    args.sequences.prepare(trained.params(), &mut reader)?;
    let mut annotations = Annotations::default();
    let inputs = args.input.read((&args.file, usize::MAX), &trained, &mut reader, &mut |samples, reader| {
        annotations.starts = args.sequences.starts(samples, reader)?;
        Ok(())
    });
    let mut answer = CommandOutput::new(json!({}));
    answer.warn_now(reader.warnings, console);
    let inputs = inputs?;
    ensure!(
        args.sequences.groups.is_none() || !annotations.starts.is_empty(),
        "--groups needs a sample in each row, and {} is cut into patches",
        args.file.display()
    );
    let (rows, width) = inputs.dim();
    let some = probes(&inputs)?.into_f32();
    answer.warn(trained.scale_warning(some.view()).into_iter().chain(trained.batch_warning(rows)));
    answer.warn_now([], console);
    // A stream reports its own progress, in bytes.
    let progress = console.slow_progress("encoding");
    let on_progress = |fraction| (!inputs.is_in_memory() || progress(fraction)) && !signals::interrupted();
    signals::defer("stopping".into());

    let encoding = Encoding { args, trained: &trained, inputs: &inputs, annotations, progress: &on_progress };
    answer.add(
        json!({ "file": args.out.as_deref().map(Path::to_string_lossy), "samples": rows, "inputs": width }),
    );
    if let Some(path) = &args.trace_to {
        encoding.write_traces(path, &mut answer)?;
    }
    if let Some(path) = &args.report {
        encoding.write_page(path, &answer.warnings)?;
    }
    if let Some(path) = &args.out {
        encoding.write_codes(path, &mut answer)?;
    }
    answer.warn(trained.unfinished_warning());
    Ok(answer.present(globals, console)?)
}

/// A model with the samples that it is to respond to.
struct Encoding<'a> {
    args: &'a EncodeArgs,
    trained: &'a Trained,
    inputs: &'a Preprocessed<'a>,
    annotations: Annotations,
    progress: &'a Progress<'a>,
}

impl Encoding<'_> {
    fn write_codes(&self, path: &Path, answer: &mut CommandOutput) -> Result<()> {
        let Self { args, trained, inputs, annotations, progress } = self;
        let layer = args.layer.map(usize::from);
        let mut writer = None;
        let mut units = 0;
        let encoded = trained.encode_rows(inputs, annotations, layer, progress, |codes| {
            units = codes.ncols();
            let own = writer.take().map_or_else(|| RowWriter::create(path, (inputs.dim().0, units)), Ok)?;
            Ok(writer.insert(own).write(codes)?)
        });
        check_not_interrupted(path)?;
        answer.warn(trained.convergence_warning(encoded?));
        writer.map(RowWriter::finish).transpose()?;
        answer.add(json!({ "units": units }));
        let shapes = trained.model().layer_shapes();
        if !shapes.is_empty() {
            answer.add(json!({ "shape": shapes[layer.unwrap_or(shapes.len() - 1)] }));
        }
        Ok(())
    }

    fn write_traces(&self, path: &Path, answer: &mut CommandOutput) -> Result<()> {
        let count = self.args.trace_samples.map_or(usize::MAX, |count| count as usize);
        let traces =
            self.trained.trace(self.inputs, count, &self.annotations, &self.args.trace, self.progress);
        check_not_interrupted(path)?;
        let traces = traces?;
        traces.save(path)?;
        let arrays =
            traces.arrays.iter().map(|(name, array)| json!({ "name": name, "shape": array.shape() }));
        answer.add(json!({ "traces": Vec::from_iter(arrays) }));
        Ok(())
    }

    fn write_page(&self, path: &Path, warnings: &[String]) -> Result<()> {
        let page = MonitorPage {
            name: &self.args.model.file_name().unwrap_or_default().to_string_lossy(),
            trained: Some(self.trained),
            recording: &Recording::default(),
            glimpse: &self.trained.glimpse(self.inputs, &self.annotations, &self.args.trace)?,
            warnings,
        };
        output::write(path, page.html()?)
    }
}

fn check_not_interrupted(path: &Path) -> Result<()> {
    ensure!(!signals::interrupted(), "interrupted, and {} was not written", path.display());
    Ok(())
}
