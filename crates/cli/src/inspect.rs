//! `antihebb inspect`.

use std::path::PathBuf;

use antihebb_core::Model;
use antihebb_core::parameters::to_json;
use antihebb_data::files::{Array, Role, inspect};
use antihebb_data::with_values;
use antihebb_training::Trained;
use anyhow::{Context, Result};
use clap::Args;
use serde_json::{Value, json};

use crate::command_output::CommandOutput;
use crate::console::Console;
use crate::field_args::FieldArgs;
use crate::flags::Globals;
use crate::input::ReadArgs;
use crate::output;
use crate::parsers::ending_in;

/// Show what a file holds
#[derive(Args)]
#[command(after_help = "Examples:
  antihebb inspect bars.safetensors --picture fields.svg
  antihebb inspect recording.mat
  antihebb inspect recording.mat --var db.nx
  antihebb inspect weights.npy --picture weights.svg --shape 12x12 --on-off")]
pub(crate) struct InspectArgs {
    /// A model file, an array file, a table, a picture or a folder of pictures; `-` is standard input
    file: PathBuf,
    /// Draw a model's fields, or an array, or its rows as fields if they have a shape
    #[arg(long, value_name = "OUT.svg", value_parser = ending_in(&["svg"]))]
    picture: Option<PathBuf>,
    /// Replace the picture if it exists
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    fields: FieldArgs,
    #[command(flatten)]
    read: ReadArgs,
}

pub(crate) fn run(args: &InspectArgs, globals: &Globals, console: &Console) -> Result<()> {
    let (path, mut options) = args.read.resolve(&args.file);
    options.tolerate_doubts = true;
    if let Some(out) = &args.picture {
        output::check(out, args.force, &[&path])?;
    }
    if options.var.is_none() && Trained::is_at(&path) {
        return Ok(model(args, &Trained::load_with(&path, &globals.registry)?)?.present(globals, console)?);
    }
    let listing = inspect(&path, &options)?;
    let mut answer = CommandOutput::new(json!({ "format": listing.format }));
    if listing.entries.len() > 1 || listing.array.is_none() {
        answer.add(json!({ "arrays": listing.entries }));
    }
    if let Some(array) = &listing.array {
        let entry = listing
            .entries
            .iter()
            .find(|entry| options.var.as_ref().map_or(entry.is_numeric(), |var| *var == entry.name));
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
        let svg = if args.fields.is_given() || matrix.sample_shape.len() == 2 {
            let (kernels, shape) = args.fields.kernels(matrix, &mut answer.warnings)?;
            antihebb_report::fields_picture(kernels.mapv(|x| x as f32).view(), shape)?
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
    json!({ "model": name, "inputs": model.inputs(), "units": model.units(), "samples_seen": trained.samples_seen(), "seed": trained.seed() })
}

fn model(args: &InspectArgs, trained: &Trained) -> Result<CommandOutput> {
    if let Some(out) = &args.picture {
        let (fields, shape) = args.fields.of_model(trained)?;
        output::write(out, antihebb_report::fields_picture(fields.view(), shape)?)?;
    }
    let state = trained.model().state();
    let arrays: Vec<_> =
        state.arrays().map(|(name, array)| json!({ "name": name, "shape": array.shape() })).collect();
    let mut answer = CommandOutput::new(json!({ "format": "model" }));
    answer.add(outline(trained));
    answer.add(json!({
        "goal": trained.record.goal, "params": trained.params().to_json(),
        "preprocessing": to_json(&trained.preprocessing), "arrays": arrays,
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
