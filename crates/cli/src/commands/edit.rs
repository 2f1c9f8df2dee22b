//! `antihebb edit`.

use std::path::PathBuf;

use antihebb_core::Model;
use antihebb_core::ndarray::{ArrayD, arr0};
use antihebb_training::Trained;
use anyhow::{Context, Result, ensure};
use clap::{ArgGroup, Args};
use serde_json::{Value, json};

use super::inspect;
use crate::args::Globals;
use crate::args::model::{blame, change};
use crate::args::read::ReadArgs;
use crate::console::Console;
use crate::input::Reader;
use crate::output::answer::CommandOutput;
use crate::output::{IfExists, Outputs};

/// Write a copy of a model with other weights or parameters, or with some of its units lesioned
///
/// The new file tells what was done, and `inspect` shows that. `train` goes on from it.
#[derive(Args)]
#[command(after_help = "Examples:
  antihebb edit bars.safetensors --set-weights lateral=0 --out uninhibited.safetensors
  antihebb edit bars.safetensors --set-weights forward=start.npy --set gain=5 --out other.safetensors
  antihebb edit ei.safetensors --lesion I --out lesioned.safetensors")]
#[command(group = ArgGroup::new("edits").args(["set", "set_weights", "lesion"]).multiple(true).required(true))]
pub(crate) struct EditArgs {
    /// A file that `train` wrote
    #[arg(value_name = "MODEL_FILE")]
    model: PathBuf,
    /// Change a parameter, such as solver.steps=50; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = change)]
    set: Vec<(String, Value)>,
    /// Replace an array by that of a file, or fill it with a number; may be repeated
    #[arg(long, value_name = "NAME=FILE|NUMBER", value_parser = replacement)]
    set_weights: Vec<(String, Replacement)>,
    /// Take units out of the layer: their numbers from 0, ranges such as 4-7, or names of groups in the equations
    #[arg(long, value_name = "UNITS", value_delimiter = ',')]
    lesion: Vec<String>,
    /// The new model file
    #[arg(long, value_name = "MODEL_FILE")]
    out: PathBuf,
    /// Replace the output if it exists
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    read: ReadArgs,
}

#[derive(Clone)]
enum Replacement {
    Number(f32),
    File(PathBuf),
}

fn replacement(text: &str) -> Result<(String, Replacement), &'static str> {
    let (name, value) =
        text.split_once('=').ok_or("give an array's name and its values, such as w=0 or w=w.npy")?;
    Ok((
        name.trim().into(),
        value.trim().parse().map_or_else(|_| Replacement::File(value.into()), Replacement::Number),
    ))
}

pub(crate) fn run(args: &EditArgs, globals: &Globals, console: &Console) -> Result<()> {
    let files = args.set_weights.iter().filter_map(|(_, replacement)| match replacement {
        Replacement::File(path) => Some(path),
        Replacement::Number(_) => None,
    });
    let _claim = Outputs::new(args.force)
        .reading(files.chain([&args.model]))
        .writing([&args.out], IfExists::Refuse)
        .claim()?;
    let mut trained = Trained::load(&args.model, &globals.registry)?;
    trained.set_params(globals.registry.changed(trained.params(), &args.set).map_err(blame)?)?;
    let mut reader = Reader::new(args.read.clone(), console);
    for (name, replacement) in &args.set_weights {
        let array = values(&trained, name, replacement, &mut reader)?;
        trained.set_weights(&[(name.clone(), array.view())])?;
    }
    let lesioned =
        args.lesion.iter().map(|given| units(&trained, given.trim())).collect::<Result<Vec<_>>>()?;
    trained.lesion(&lesioned.concat())?;
    trained.save(&args.out)?;

    let mut answer = CommandOutput::new(json!({ "file": args.out.to_string_lossy() }));
    answer.add(inspect::outline(&trained));
    answer.add(inspect::history(&trained, globals.json));
    answer.warnings.extend(reader.warnings);
    Ok(answer.present(globals, console)?)
}

/// The new values of the array `name`. A file may have its pictures or its lists in more axes or fewer than the model.
fn values(
    trained: &Trained,
    name: &str,
    replacement: &Replacement,
    reader: &mut Reader,
) -> Result<ArrayD<f32>> {
    let path = match replacement {
        Replacement::Number(number) => return Ok(arr0(*number).into_dyn()),
        Replacement::File(path) => path,
    };
    let matrix = reader.main(path)?.values.into_f32();
    let wanted = trained.model().state().get(name).map(|array| array.shape().to_vec()).unwrap_or_default();
    let is_list = wanted.len() == 1 && matrix.shape().contains(&1);
    let fits = wanted.iter().product::<usize>() == matrix.len()
        && (is_list || wanted.first() == Some(&matrix.nrows()));
    Ok(if fits { matrix.to_shape(wanted)?.into_owned() } else { matrix.into_dyn() })
}

/// The units that one item of `--lesion` stands for.
fn units(trained: &Trained, given: &str) -> Result<Vec<usize>> {
    if given.starts_with(char::is_alphabetic) {
        return Ok(trained.population(given)?);
    }
    let (first, last) = given.split_once('-').unwrap_or((given, given));
    let ends = first
        .trim()
        .parse::<usize>()
        .ok()
        .zip(last.trim().parse().ok())
        .filter(|(first, last)| first <= last);
    let (first, last) = ends.with_context(|| {
        format!("--lesion has {given:?}: give a number, a rising range such as 4-7, or a name")
    })?;
    let size = trained.layer_size();
    ensure!(last < size, "there is no unit {last}: give numbers from 0 to {}", size - 1);
    Ok((first..=last).collect())
}
