//! `antihebb inspect`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use antihebb_core::Model;
use antihebb_data::files::{Role, Stream, inspect};
use antihebb_data::named::Request;
use antihebb_data::ndarray::s;
use antihebb_metrics::FieldPictures;
use antihebb_metrics::analysis::FieldLayout;
use antihebb_report::PreferredPatches;
use antihebb_rows::{AxisRole, Rows, Subset};
use antihebb_training::Trained;
use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use serde_json::{Value, json};

use crate::args::fields::{FieldArgs, unflattened};
use crate::args::parsers::{dataset, ending_in};
use crate::args::read::ReadArgs;
use crate::args::{Globals, SourceArgs, load_named};
use crate::console::Console;
use crate::console::hints::warning_text;
use crate::input::model::ModelInputArgs;
use crate::output::answer::CommandOutput;
use crate::output::{self, IfExists, Outputs};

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
        .reading([&args.file].into_iter().chain(&args.input).chain(&args.read.mask))
        .writing(&args.picture, IfExists::Refuse)
        .claim()?;
    if options.var.is_none() && Trained::is_at(&path) {
        return Ok(model(args, &Trained::load(&path, &globals.registry)?, globals, console)?
            .present(globals, console)?);
    }
    ensure!(
        args.input.is_none() && args.dataset.is_none(),
        "--input and --dataset are for the model file of a stack: leave them out"
    );
    let found = inspect(&path, &options)?;
    let mut answer = CommandOutput::new(json!({ "format": found.format }));
    if found.entries.len() > 1 || found.samples.is_none() {
        answer.add(json!({ "arrays": found.entries }));
    }
    if let Some(samples) = &found.samples {
        let entry = found.chosen.as_ref();
        answer.add(json!({
            "name": entry.map(|entry| &entry.name).filter(|name| !name.is_empty()),
            "type": entry.map(|entry| &entry.kind),
        }));
        answer.add(size(samples));
        // What cannot be loaded whole would take long to read.
        if samples.fits() {
            answer.add(statistics(samples)?);
        }
        answer.add(structure(samples, globals.json));
        answer.warn(samples.notes().to_vec());
    } else if let Some(empty) = found.chosen.as_ref().filter(|entry| entry.is_empty()) {
        answer.add(json!({ "name": empty.name, "type": empty.kind, "shape": empty.shape, "sum": 0.0 }));
    }
    if let Some(out) = &args.picture {
        let matrix =
            found.samples.context("--picture needs one array: choose it with --var NAME")?.into_matrix()?;
        let svg = if let (true, &[3, rows, columns]) = (options.colour, &matrix.description.sample_shape[..])
        {
            antihebb_report::fields_picture(matrix.values.into_f32().view(), (rows, columns), &[])?
        } else if args.fields.is_given() || matrix.description.sample_shape.len() == 2 {
            let FieldLayout { shape, on_off, rows_are_fields } = args.fields.layout(&args.read);
            let kernels =
                FieldPictures::arrange(unflattened(matrix)?.view(), shape, on_off, rows_are_fields)?;
            answer.warnings.extend(kernels.notes.iter().map(warning_text));
            antihebb_report::fields_picture(kernels.values.mapv(|x| x as f32).view(), kernels.shape, &[])?
        } else {
            antihebb_report::array_picture(matrix.values.into_f64().view())?
        };
        output::write(out, svg)?;
    }
    Ok(answer.present(globals, console)?)
}

/// What every command says of a model.
pub(crate) fn outline(trained: &Trained) -> Value {
    let model = trained.model();
    let name = trained.params().name();
    let mut outline = json!({
        "model": name,
        "inputs": trained.inputs(),
        "units": model.units(),
        "samples_seen": trained.samples_seen(),
        "seed": trained.seed(),
    });
    let shapes = model.layer_shapes();
    if !shapes.is_empty() {
        outline["shapes"] = json!(shapes);
    }
    outline
}

/// What has been done to a model, if anything has: `in_full` for scripts, and else a sentence for each step.
pub(crate) fn history(trained: &Trained, in_full: bool) -> Value {
    let history = &trained.record.history;
    if history.is_empty() {
        return json!({});
    }
    let sentences = || json!(Vec::from_iter(history.iter().map(|step| [step.to_string()])));
    json!({
        "frozen": trained.frozen(),
        "lesioned": trained.lesioned(),
        "history": if in_full { json!(history) } else { sentences() },
    })
}

/// For each layer after the first.
fn preferred_patches(
    args: &InspectArgs,
    trained: &Trained,
    globals: &Globals,
    console: &Console,
    warnings: &mut Vec<String>,
) -> Result<Vec<PreferredPatches>> {
    let (units, each, most) = FAVOURITES;
    let stack = trained.stack().filter(|stack| stack.shapes().len() > 2);
    let (stack, inputs) = match (stack, &args.input, &args.dataset) {
        (Some(stack), Some(file), _) => {
            let mut reader = ModelInputArgs::reader(trained, &args.read, console);
            let all = args.samples.read((file, usize::MAX), trained, &mut reader, &mut |_, _| Ok(()))?;
            warnings.append(&mut reader.warnings);
            (stack, Subset::spaced(&all, most).load()?.into_f32().into_owned())
        }
        (Some(stack), _, Some(name)) => {
            let colour = stack.shapes()[0][0] == 3;
            let request = Request {
                count: Some(most),
                test: true,
                colour,
                ..Request::new(args.sources.sources(globals))
            };
            let samples = load_named(name, &request, globals.seed, console)?;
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
        let found = stack.preferred_patches(
            layer,
            inputs.view(),
            (units, each),
            &console.slow_progress(&format!("layer {layer}")),
        )?;
        Ok(PreferredPatches::new(layer, each.min(inputs.nrows()), found))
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
        let deeper = preferred_patches(args, trained, globals, console, &mut answer.warnings)?;
        output::write(out, antihebb_report::fields_picture(fields.view(), shape, &deeper)?)?;
    }
    let state = trained.model().state();
    let arrays: Vec<_> =
        state.arrays().map(|(name, array)| json!({ "name": name, "shape": array.shape() })).collect();
    answer.add(outline(trained));
    answer.add(json!({
        "goal": trained.record.goal,
        "params": trained.params().to_json(),
        "preprocessing": trained.steps(),
        "arrays": arrays,
    }));
    answer.add(json!({ "variables": trained.model().traceable(), "classes": trained.record.classes }));
    answer.add(history(trained, globals.json));
    answer.set_apart("params", "equations");
    answer.warn(trained.unfinished_warning());
    Ok(answer)
}

/// The shape of the array as it is read, and its numbers of samples and of units.
fn size(stream: &Stream) -> Value {
    let (samples, units) = stream.dim();
    let is_list = stream.description().axes.len() < 2 && units == 1;
    let shape = [&[samples][..], if is_list { &[][..] } else { stream.sample_shape() }].concat();
    json!({ "shape": shape, "samples": samples, "units": units })
}

fn statistics(stream: &Stream) -> Result<Value> {
    let found = stream.statistics()?;
    Ok(json!({
        "min": found.min,
        "max": found.max,
        "mean": found.sum / found.finite as f64,
        "sum": found.sum,
        "zeros": found.zeros,
        "not_finite": found.not_finite,
    }))
}

/// The description of the samples. What goes without saying is given only `in_full`.
fn structure(stream: &Stream, in_full: bool) -> Value {
    let description = stream.description();
    let role = |role| match role {
        AxisRole::Samples => "samples",
        AxisRole::Units => "units",
        AxisRole::Pooled => "pooled",
        AxisRole::Chosen => "one is chosen",
    };
    let is_plain = description.axes.len() <= 2 && description.axes.iter().all(|axis| axis.name.is_empty());
    let axes = description.axes.iter().enumerate().filter(|_| in_full || !is_plain);
    let axes: Vec<_> = axes
        .map(|(place, axis)| {
            json!({
                "axis": place,
                "name": axis.name,
                "length": axis.length,
                "role": role(axis.role),
            })
        })
        .collect();
    let groups = description.groups.iter();
    let groups: Vec<_> = groups
        .map(|groups| json!({ "name": groups.name, "count": BTreeSet::from_iter(&groups.ids).len() }))
        .collect();
    let time =
        description.time.as_ref().map(|time| json!({ "step": time.step, "in_order": time.order.is_none() }));
    let columns: Vec<_> =
        stream.columns().iter().filter(|column| in_full || column.role != Role::Unit).collect();
    json!({
        "names": description.names,
        "time": time,
        "axes": axes,
        "groups": groups,
        "columns": columns,
        "rows": stream.lines(),
    })
}
