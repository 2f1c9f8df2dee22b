//! `antihebb inspect`.

use std::path::PathBuf;

use antihebb_core::Model;
use antihebb_data::files::{Array, Entry, Role, Stream, inspect, shards};
use antihebb_data::ndarray::s;
use antihebb_data::with_values;
use antihebb_metrics::Kernels;
use antihebb_metrics::analysis::FieldLayout;
use antihebb_report::Favourites;
use antihebb_rows::{Rows, Subset};
use antihebb_studies::samples::{self, Selection};
use antihebb_studies::{Scale, Settings};
use antihebb_training::Trained;
use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use serde_json::{Value, json};

use crate::command_output::CommandOutput;
use crate::console::Console;
use crate::field_args::{FieldArgs, unflattened};
use crate::flags::{Globals, SourceArgs};
use crate::hints::advice;
use crate::input::ReadArgs;
use crate::model_input::ModelInputArgs;
use crate::output::{self, IfExists, Outputs};
use crate::parsers::{dataset, ending_in};

/// Show what a file holds
#[derive(Args)]
#[command(after_help = "Examples:
  antihebb inspect bars.safetensors --picture fields.svg
  antihebb inspect deep.safetensors --picture layers.svg --dataset mnist
  antihebb inspect recording.mat
  antihebb inspect recording.mat --var db.nx
  antihebb inspect weights.npy --picture weights.svg --shape 12x12 --on-off")]
pub(crate) struct InspectArgs {
    /// A model file, an array file, a table, a picture or a folder of pictures; `-` is standard input
    file: PathBuf,
    /// Draw a model's fields, or an array, or its rows as fields if they have a shape
    #[arg(long, value_name = "OUT.svg", value_parser = ending_in(&["svg"]))]
    picture: Option<PathBuf>,
    /// Pictures, among which those are drawn that excite the first units of a stack's deeper layers most
    #[arg(long, value_name = "FILE", requires = "picture")]
    input: Option<PathBuf>,
    /// The same from the test pictures of a data set
    #[arg(long, value_name = "NAME", requires = "picture", conflicts_with = "input", value_parser = dataset())]
    dataset: Option<String>,
    #[command(flatten)]
    samples: ModelInputArgs,
    /// Replace the picture if it exists
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    fields: FieldArgs,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    sources: SourceArgs,
}

/// The units of each deeper layer that are drawn, the patches of each, and the most pictures that are searched.
const FAVOURITES: (usize, usize, usize) = (12, 8, 2_000);

pub(crate) fn run(args: &InspectArgs, globals: &Globals, console: &Console) -> Result<()> {
    let (path, mut options) = args.read.resolve(&args.file);
    options.tolerate_doubts = true;
    let _claim = Outputs::new(args.force)
        .reading([&args.file].into_iter().chain(&args.input))
        .writing(&args.picture, IfExists::Refuse)
        .claim()?;
    if options.var.is_none() && Trained::is_at(&path) {
        return Ok(model(args, &Trained::load_with(&path, &globals.registry)?, globals, console)?
            .present(globals, console)?);
    }
    ensure!(
        args.input.is_none() && args.dataset.is_none(),
        "--input and --dataset are for the model file of a stack: leave them out"
    );
    let listing = match inspect(&path, &options) {
        Err(error)
            if args.picture.is_none()
                && path.as_os_str() != "-"
                && (path.is_file() || !shards(&path)?.is_empty()) =>
        {
            // What cannot be held whole still has a shape and names.
            let stream = Stream::open_with(&path, &options, console.reading(&path));
            let stream = match (stream, path.is_file()) {
                (Ok(stream), is_file) if !(is_file && stream.fits()) => stream,
                (Err(own), false) => return Err(own.into()),
                _ => return Err(error.into()),
            };
            let ((samples, units), format) =
                (stream.dim(), if path.is_file() { "too large to hold" } else { "shards" });
            let shape = [&[samples], stream.sample_shape()].concat();
            let mut answer = CommandOutput::new(
                json!({ "format": format, "shape": shape, "samples": samples, "units": units, "names": stream.names() }),
            );
            answer.warnings = stream.notes().into();
            return Ok(answer.present(globals, console)?);
        }
        listing => listing?,
    };
    let mut answer = CommandOutput::new(json!({ "format": listing.format }));
    if listing.entries.len() > 1 || listing.array.is_none() {
        answer.add(json!({ "arrays": listing.entries }));
    }
    if let Some(array) = &listing.array {
        let is_meant =
            |entry: &&Entry| options.var.as_ref().map_or(entry.is_numeric(), |var| *var == entry.name);
        let entry = listing.entries.iter().filter(|_| options.bin.is_none()).find(is_meant);
        answer.add(json!({ "name": entry.map(|entry| &entry.name).filter(|name| !name.is_empty()), "type": entry.map(|entry| &entry.kind) }));
        answer.add(describe(array));
        // Runs of units go without saying, unless a script reads.
        let columns: Vec<_> =
            array.columns.iter().filter(|column| globals.json || column.role != Role::Unit).collect();
        answer.add(json!({ "columns": columns, "rows": array.lines }));
        answer.warnings.clone_from(&array.notes);
    }
    if let Some(out) = &args.picture {
        let array = listing.array.context("--picture needs one array: choose it with --var NAME")?;
        let matrix = array.into_matrix(&path, &options)?;
        let svg = if let (true, &[3, rows, columns]) = (options.colour, &matrix.sample_shape[..]) {
            antihebb_report::fields_picture(matrix.values.into_f32().view(), (rows, columns))?
        } else if args.fields.is_given() || matrix.sample_shape.len() == 2 {
            let FieldLayout { shape, on_off, rows_are_fields } = args.fields.layout(&args.read);
            let kernels = Kernels::arrange(unflattened(matrix)?.view(), shape, on_off, rows_are_fields)?;
            answer.warnings.extend(kernels.notes.iter().map(|note| note.worded(advice)));
            antihebb_report::fields_picture(kernels.values.mapv(|x| x as f32).view(), kernels.shape)?
        } else {
            antihebb_report::array_picture(matrix.values.into_f64().view())?
        };
        output::write(out, svg)?;
    }
    Ok(answer.present(globals, console)?)
}

/// What every command says of a model.
pub(crate) fn outline(trained: &Trained) -> Value {
    let (model, name) = (trained.model(), trained.params().name());
    let mut outline = json!({ "model": name, "inputs": trained.inputs(), "units": model.units(), "samples_seen": trained.samples_seen(), "seed": trained.seed() });
    let shapes = model.layer_shapes();
    if !shapes.is_empty() {
        outline["shapes"] = json!(shapes);
    }
    outline
}

/// For each layer after the first.
fn favourites(
    args: &InspectArgs,
    trained: &Trained,
    globals: &Globals,
    console: &Console,
    warnings: &mut Vec<String>,
) -> Result<Vec<Favourites>> {
    let (units, each, most) = FAVOURITES;
    let stack = trained.stack().filter(|stack| stack.shapes().len() > 2);
    let (stack, inputs) = match (stack, &args.input, &args.dataset) {
        (Some(stack), Some(file), _) => {
            let all = args.samples.read(file, trained, &args.read, console, warnings)?;
            (stack, Subset::spaced(&all, most).load()?.into_f32().into_owned())
        }
        (Some(stack), _, Some(name)) => {
            let settings =
                Settings::new(Scale::default(), globals.seed).with_sources(args.sources.sources(globals));
            let (settings, selection) =
                (settings.with_colour(stack.shapes()[0][0] == 3), Selection::default().with_test(true));
            let samples =
                samples::load(name, selection.with_count(most), &settings, &|event| console.show(event))?;
            (stack, trained.preprocessing.apply(samples.raw)?.into_owned())
        }
        (stack, None, None) => {
            stack.inspect(|_| {
                console.notice("with --input or --dataset, what excites the deeper layers is drawn too")
            });
            return Ok(Vec::new());
        }
        _ => bail!("--input and --dataset are for a stack of several layers: leave them out"),
    };
    let inputs =
        trained.preparation().apply(inputs.slice(s![..;inputs.nrows().div_ceil(most).max(1), ..]).into())?;
    let layer = |layer| {
        let found = stack.favourites(
            layer,
            inputs.view(),
            (units, each),
            &console.lengthy(&format!("layer {layer}")),
        )?;
        Ok(Favourites::new(layer, each.min(inputs.nrows()), found))
    };
    (2..stack.shapes().len()).map(layer).collect()
}

fn model(
    args: &InspectArgs,
    trained: &Trained,
    globals: &Globals,
    console: &Console,
) -> Result<CommandOutput> {
    let mut answer = CommandOutput::new(json!({ "format": "model" }));
    if let Some(out) = &args.picture {
        let (fields, shape) = args.fields.of_model(trained)?;
        let deeper = favourites(args, trained, globals, console, &mut answer.warnings)?;
        output::write(out, antihebb_report::layers_picture(fields.view(), shape, &deeper)?)?;
    }
    let state = trained.model().state();
    let arrays: Vec<_> =
        state.arrays().map(|(name, array)| json!({ "name": name, "shape": array.shape() })).collect();
    answer.add(outline(trained));
    answer.add(json!({
        "goal": trained.record.goal, "params": trained.params().to_json(),
        "preprocessing": trained.steps(), "arrays": arrays,
    }));
    answer.set_apart("params", "equations");
    answer.warnings.extend(trained.unfinished_warning());
    Ok(answer)
}

fn describe(array: &Array) -> Value {
    let (mut sum, mut low, mut high, mut zeros, mut finite) = (0.0, f64::NAN, f64::NAN, 0usize, 0usize);
    let mut count = |value: f64| {
        if value.is_finite() {
            (sum, low, high) = (sum + value, low.min(value), high.max(value));
            (zeros, finite) = (zeros + usize::from(value == 0.0), finite + 1);
        }
    };
    with_values!(&array.values, values => values.for_each(|&value| count(antihebb_metrics::Real::widen(value))));
    let shape = array.values.shape();
    json!({
        "shape": shape, "samples": shape.first().unwrap_or(&1), "units": shape.iter().skip(1).product::<usize>(),
        "min": low, "max": high, "mean": sum / finite as f64, "sum": sum, "zeros": zeros,
        "not_finite": shape.iter().product::<usize>() - finite, "names": array.names,
    })
}
