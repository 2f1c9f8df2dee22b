//! What a model is trained on, and what is done to it first.

use std::path::{Path, PathBuf};

use antihebb_core::Seed;
use antihebb_core::models::AnyParams;
use antihebb_data::Scenes;
use antihebb_data::ndarray::{Array2, Axis, s};
use antihebb_data::preprocess::Preprocessing;
use antihebb_studies::samples::{self, Selection};
use antihebb_studies::{Scale, Settings};
use antihebb_training::{Trained, suited_gain};
use anyhow::{Result, ensure};
use clap::Args;

use crate::console::Console;
use crate::flags::{Globals, SourceArgs};
use crate::input::Reader;
use crate::parsers::dataset_name;
use crate::parsers::shape;

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub(super) struct InputArgs {
    /// An array with a row for each sample, or pictures
    #[arg(long, value_name = "FILE", required_unless_present = "dataset", conflicts_with = "dataset")]
    pub(super) input: Option<PathBuf>,
    /// A data set, with its paper's preprocessing
    #[arg(long, value_name = "NAME", value_parser = dataset_name())]
    dataset: Option<String>,
    /// Leave out the data set's preprocessing
    #[arg(long, conflicts_with = "input")]
    raw: bool,
    /// The most rows to take, or the number of patches to cut [default: all rows; 100000 patches]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    count: Option<u32>,
    /// Cut random square patches with this side from the pictures
    #[arg(long, value_name = "SIDE", conflicts_with_all = ["dataset", "shape"], value_parser = side)]
    patches: Option<usize>,
    /// Rows x columns of a sample, if it is a picture [default: the array's own]
    #[arg(long, value_name = "12x12", conflicts_with = "dataset", value_parser = shape)]
    shape: Option<(usize, usize)>,
    /// Flatten the pictures' spectrum, up to a cut-off in cycles a pixel [default: 0.39]
    #[arg(long, value_name = "CUTOFF", num_args = 0..=1, require_equals = true)]
    whiten: Option<Option<f64>>,
    /// Multiply by this, or `auto` for the scale that suits the model [default: auto after --whiten, else 1]
    #[arg(long, value_name = "FACTOR", value_parser = gain)]
    gain: Option<Gain>,
    /// Split into ON and OFF channels, so that no input is negative
    #[arg(long)]
    on_off: bool,
    #[command(flatten)]
    sources: SourceArgs,
}

#[derive(Clone, Copy)]
enum Gain {
    Auto,
    Factor(f32),
}

fn gain(text: &str) -> Result<Gain, &'static str> {
    let factor = text.parse().ok().filter(|factor: &f32| factor.is_normal() && *factor > 0.0);
    if text == "auto" {
        Ok(Gain::Auto)
    } else {
        factor.map(Gain::Factor).ok_or("give a number above 0, or `auto`")
    }
}

fn side(text: &str) -> Result<usize, &'static str> {
    shape(text)
        .ok()
        .filter(|(rows, columns)| rows == columns)
        .map(|(side, _)| side)
        .ok_or("give the side of a square, such as 12")
}

/// What a model learns from.
pub(super) struct Input {
    /// `samples x inputs`.
    pub(super) values: Array2<f32>,
    /// What made them.
    pub(super) steps: Preprocessing,
    /// Of the columns that were read, if they have any.
    pub(super) names: Vec<String>,
}

impl Input {
    /// Exactly what half the gain would have given.
    pub(super) fn halve(&mut self) {
        self.values *= 0.5;
        self.steps.gain *= 0.5;
    }
}

impl InputArgs {
    pub(super) fn has_auto_gain(&self) -> bool {
        matches!(self.gain.or(self.whiten.map(|_| Gain::Auto)), Some(Gain::Auto))
    }

    pub(super) fn load(
        &self,
        params: &AnyParams,
        reader: &mut Reader,
        globals: &Globals,
        console: &Console,
    ) -> Result<Input> {
        let Input { values: raw, mut steps, names } = match (&self.input, &self.dataset) {
            (Some(file), _) => self.file(file, params, reader, Seed::new(globals.seed))?,
            (None, name) => self.named(name.as_deref().unwrap_or_default(), globals, console)?,
        };
        steps.on_off |= self.on_off;
        steps.gain *= match self.gain.or(self.whiten.map(|_| Gain::Auto)) {
            Some(Gain::Factor(factor)) => factor,
            Some(Gain::Auto) => suited_gain(params, steps.apply(raw.view())?.view()),
            None => 1.0,
        };
        Ok(Input { values: steps.apply(raw)?.into_owned(), steps, names })
    }

    fn cutoff(&self) -> Option<f64> {
        self.whiten.map(|cutoff| cutoff.unwrap_or(Scenes::CUTOFF))
    }

    fn named(&self, name: &str, globals: &Globals, console: &Console) -> Result<Input> {
        let settings = Settings::new(Scale::default(), globals.seed).with_sources(self.sources.sources());
        let selection = Selection::default().with_count(self.count.map(|count| count as usize));
        let samples = samples::load(name, selection, &settings, &|event| console.show(event))?;
        let mut steps = if self.raw { samples.preprocessing.without_steps() } else { samples.preprocessing };
        ensure!(
            self.whiten.is_none() || steps.whitening.is_none(),
            "{name} is whitened already: leave out --whiten"
        );
        steps.whitening = steps.whitening.or(self.cutoff());
        Ok(Input { values: samples.raw, steps, names: Vec::new() })
    }

    fn file(&self, file: &Path, params: &AnyParams, reader: &mut Reader, seed: Seed) -> Result<Input> {
        let mut steps = Preprocessing::default();
        steps.whitening = self.cutoff();
        if let Some(side) = self.patches {
            let count = self.count.unwrap_or(100_000) as usize;
            Trained::check_size(params, (count, side * side * (1 + usize::from(self.on_off))))?;
            (steps.shape, steps.patches) = (Some((side, side)), true);
            let pictures = reader.pictures(file)?;
            if self.whiten.is_some() && Scenes::look_white(pictures.iter().map(|picture| picture.view())) {
                reader.warnings.push("the pictures are white already, and were not whitened again".into());
            }
            let values = steps.random_patches(pictures, count, &mut seed.stream("patches"))?;
            return Ok(Input { values, steps, names: Vec::new() });
        }
        let matrix = if self.shape.is_some() { reader.main(file) } else { reader.samples(file) }?;
        steps.shape = self.shape.or(<[usize; 2]>::try_from(&matrix.sample_shape[..]).ok().map(Into::into));
        let mut raw = matrix.values.into_f32();
        if let Some((rows, columns)) = self.shape {
            ensure!(
                rows * columns == raw.ncols(),
                "--shape has {} pixels, and each sample has {}",
                rows * columns,
                raw.ncols()
            );
        }
        if let Some(count) = self.count {
            raw.slice_axis_inplace(Axis(0), (..raw.nrows().min(count as usize)).into());
        }
        if let Some((rows, columns)) = steps.shape.filter(|_| self.whiten.is_some()) {
            let some = raw.slice(s![..raw.nrows().min(200), ..]);
            if Scenes::look_white(some.to_shape((some.nrows(), rows, columns))?.outer_iter()) {
                reader.warnings.push(
                    "the samples look white already, and are whitened twice: leave out --whiten".into(),
                );
            }
        }
        Ok(Input { values: raw, steps, names: matrix.names })
    }
}
