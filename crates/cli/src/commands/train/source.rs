//! What a model is trained on, and what is done to it first.

use std::path::{Path, PathBuf};

use antihebb_core::Seed;
use antihebb_core::models::AnyParams;
use antihebb_data::Scenes;
use antihebb_data::named::Request;
use antihebb_data::preprocess::Preprocessing;
use antihebb_metrics::analysis::Samples;
use antihebb_rows::{Block, Rows};
use antihebb_training::{Fit, Prepare, Preprocessed, Trained, kept_rows, probes, suited_gain};
use anyhow::{Context, Result, bail, ensure};
use clap::Args;

use super::annotations::{AnnotationArgs, RowAnnotations};
use crate::args::parsers::{dataset, shape};
use crate::args::{Globals, SourceArgs, load_named, wrong_call};
use crate::console::Console;
use crate::console::hints::warning_text;
use crate::input::Reader;
use crate::input::model::{ModelInputArgs, holds_pictures};

/// The patches that are cut from pictures, unless the user says how many.
const PATCHES: usize = 100_000;

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub(super) struct InputArgs {
    /// An array with a row for each sample, a folder or quoted pattern of its shards, or pictures
    #[arg(long, value_name = "FILE", required_unless_present = "dataset", conflicts_with = "dataset")]
    input: Option<PathBuf>,
    /// A data set with its paper's preprocessing, or a folder of classes. A stack takes pictures as they are
    #[arg(long, value_name = "NAME", value_parser = dataset())]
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
    /// Multiply by this, or `auto` for the scale that suits the model [default: as the model needs]
    #[arg(long, value_name = "FACTOR", value_parser = gain)]
    gain: Option<Gain>,
    /// Split into ON and OFF channels, so that no input is negative
    #[arg(long)]
    on_off: bool,
    /// Do nothing more to the input, even where it is far from what the model needs
    #[arg(long)]
    no_prepare: bool,
    #[command(flatten)]
    pub(super) annotations: AnnotationArgs,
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

/// What a model learns from, before its preprocessing.
struct Input<'a> {
    raw: Preprocessed<'a>,
    steps: Preprocessing,
    /// The names of the columns that were read, if they have any.
    names: Vec<String>,
    /// How many there were, if a batch method has kept only some.
    offered: Option<usize>,
    annotations: RowAnnotations,
}

/// What a model learns from, after its preprocessing.
pub(super) struct Loaded<'a> {
    pub(super) rows: Preprocessed<'a>,
    /// The names of the columns that were read, if they have any.
    pub(super) names: Vec<String>,
    /// The number of rows on offer.
    pub(super) offered: usize,
    pub(super) annotations: RowAnnotations,
}

impl Input<'_> {
    fn in_memory(raw: impl Into<Block<'static>>, steps: Preprocessing) -> Self {
        let annotations = RowAnnotations::default();
        Self { raw: Preprocessed::of_array(raw), steps, names: Vec::new(), offered: None, annotations }
    }
}

impl InputArgs {
    /// The file or folder that is read, as the user gave it.
    pub(super) fn given(&self) -> Option<&Path> {
        self.input.as_deref().or(self.dataset.as_deref().map(Path::new).filter(|path| path.is_dir()))
    }

    /// What the model may do to the input, beyond these flags.
    pub(super) fn prepare(&self) -> Prepare {
        match self.gain {
            _ if self.no_prepare => Prepare::Never,
            Some(Gain::Factor(_)) => Prepare::KeepScale,
            _ => Prepare::AsNeeded,
        }
    }

    /// The input of a `fit` that makes a new model. A gain that is left to us is that of any `earlier` run.
    pub(super) fn load<'a>(
        &self,
        fit: &Fit,
        earlier: Option<&Trained>,
        reader: &mut Reader<'a>,
        globals: &Globals,
        console: &Console,
    ) -> Result<Loaded<'a>> {
        let Input { raw, mut steps, names, offered, annotations } = match (&self.input, &self.dataset) {
            (Some(file), _) => self.file(file, &fit.params, fit.samples, reader, fit.seed)?,
            (None, name) => self.named(name.as_deref().unwrap_or_default(), fit, reader, globals, console)?,
        };
        steps.on_off |= self.on_off;
        match (self.gain.or(self.whiten.map(|_| Gain::Auto)), earlier) {
            (Some(Gain::Factor(factor)), _) => steps.gain *= factor,
            (Some(Gain::Auto), Some(earlier)) => steps.gain = earlier.preprocessing.gain,
            (Some(Gain::Auto), None) => {
                steps.gain *= suited_gain(&fit.params, steps.apply(probes(&raw)?.into_f32())?.view());
            }
            (None, _) => {}
        }
        let offered = offered.unwrap_or(raw.dim().0);
        Ok(Loaded { rows: raw.after(steps)?, names, offered, annotations })
    }

    /// The input of a `fit` that goes on from a `base` model, with that model's preprocessing.
    pub(super) fn load_for<'a>(
        &self,
        fit: &Fit,
        base: &Trained,
        reader: &mut Reader<'a>,
        globals: &Globals,
        console: &Console,
    ) -> Result<Loaded<'a>> {
        let steps = &base.preprocessing;
        let is_repeated =
            |given: Option<(usize, usize)>| given.is_none_or(|shape| Some(shape) == steps.shape);
        let keeps_steps = is_repeated(self.shape)
            && is_repeated(self.patches.map(|side| (side, side)))
            && (self.whiten.is_none() || self.cutoff() == steps.whitening)
            && (!self.on_off || steps.on_off)
            && (!self.no_prepare || base.preparation().is_identity())
            && self.gain.is_none();
        if !keeps_steps {
            return Err(wrong_call(
                "a stored model keeps what is done to its input, since its weights suit that: leave out the flags that change it",
            ));
        }
        let count = self.count.map(|count| count as usize);
        let mut annotations = RowAnnotations::default();
        let rows = match (&self.input, &self.dataset) {
            (Some(file), _) if steps.patches && (self.patches.is_some() || holds_pictures(file)) => {
                self.annotations.check_unused()?;
                let pictures = reader.pictures(file)?;
                let patches = steps.random_patches(
                    pictures,
                    count.unwrap_or(PATCHES),
                    &mut fit.seed.stream("patches"),
                )?;
                Preprocessed::of_array(patches).after(steps.clone())?
            }
            (Some(file), _) => {
                let file = (file.as_path(), count.unwrap_or(usize::MAX));
                ModelInputArgs::default().read(file, base, reader, &mut |samples, reader| {
                    annotations = self.annotations.read(file, samples, reader)?;
                    Ok(())
                })?
            }
            (None, name) => {
                let input = self.named(name.as_deref().unwrap_or_default(), fit, reader, globals, console)?;
                annotations = input.annotations;
                // A model that has learned from an exported data set has no steps of its own.
                let is_raw = input.raw.dim().1 == base.sample_width();
                input.raw.after(if is_raw { steps.clone() } else { input.steps })?
            }
        };
        Ok(Loaded { offered: rows.dim().0, rows, names: base.record.names.clone(), annotations })
    }

    fn cutoff(&self) -> Option<f64> {
        self.whiten.map(|cutoff| cutoff.unwrap_or(Scenes::CUTOFF))
    }

    fn named<'a>(
        &self,
        name: &str,
        fit: &Fit,
        reader: &Reader,
        globals: &Globals,
        console: &Console,
    ) -> Result<Input<'a>> {
        self.annotations.check_unused()?;
        let params = &fit.params;
        let count = self.count.map(|count| count as usize);
        let request =
            Request { count, colour: reader.args.colour, ..Request::new(self.sources.sources(globals)) };
        let samples = load_named(name, &request, fit.seed.get(), console)?;
        let annotations = RowAnnotations::of_samples(&samples);
        let is_whole = params.facts().takes_pictures && !samples.preprocessing.patches;
        let is_raw = self.raw || is_whole && params.facts().shape != samples.preprocessing.input_shape();
        let mut steps = if is_raw { samples.preprocessing.without_steps() } else { samples.preprocessing };
        ensure!(
            self.whiten.is_none() || steps.whitening.is_none(),
            "{name} is whitened already: leave out --whiten"
        );
        steps.whitening = steps.whitening.or(self.cutoff());
        Ok(Input { annotations, ..Input::in_memory(samples.raw, steps) })
    }

    fn file<'a>(
        &self,
        file: &Path,
        params: &AnyParams,
        first: Option<u64>,
        reader: &mut Reader<'a>,
        seed: Seed,
    ) -> Result<Input<'a>> {
        let mut steps = Preprocessing::default();
        steps.whitening = self.cutoff();
        steps.channels = reader.args.colour.then_some(3);
        if let Some(side) = self.patches {
            self.annotations.check_unused()?;
            ensure!(
                !params.facts().is_sequence,
                "this rule takes its rows as time, and --patches cuts them at random places"
            );
            let count = self.count.map_or(PATCHES, |count| count as usize);
            Trained::check_size(
                params,
                (count, steps.channels.unwrap_or(1) * side * side * (1 + usize::from(self.on_off))),
            )?;
            steps.shape = Some((side, side));
            steps.patches = true;
            let pictures = reader.pictures(file)?;
            if self.whiten.is_some() && Scenes::look_white(pictures.iter().map(|picture| picture.view())) {
                reader.warnings.push("the pictures are white already, and were not whitened again".into());
            }
            let values = steps.random_patches(pictures, count, &mut seed.stream("patches"))?;
            return Ok(Input::in_memory(values, steps));
        }
        let mut matrix = if self.shape.is_some() { reader.like(file, &[]) } else { reader.samples(file) }?;
        let is_stack = params.facts().takes_pictures;
        let width = matrix.dim().1;
        (steps.channels, steps.shape) = match (self.shape, matrix.sample_shape(), steps.channels) {
            (Some((rows, columns)), _, channels) => {
                let pixels = channels.unwrap_or(1) * rows * columns;
                ensure!(pixels == width, "--shape has {pixels} pixels, and each sample has {width}");
                (channels, self.shape)
            }
            (_, &[rows, columns], _) => (None, Some((rows, columns))),
            (_, &[rows, columns, 1], _) if is_stack && rows > 4 => (None, Some((rows, columns))),
            (_, &[rows, _, 2..=4], _) if is_stack && rows > 4 && params.facts().shape.is_none() => {
                bail!(
                    "the array seems to have its channels last: pass --colour if they are colours, or else put them before the rows"
                )
            }
            (_, &[channels, rows, columns], colour) if is_stack || colour.is_some() => {
                ((channels > 1).then_some(channels), Some((rows, columns)))
            }
            _ => (None, None),
        };
        // Pictures are meant to be flattened, but sequences and maps may not be.
        let is_picture = steps
            .shape
            .is_some_and(|(rows, columns)| rows == columns || is_stack || steps.channels.is_some());
        if self.shape.is_none() && !is_picture {
            let warning = Samples::new(&matrix).check_layout().with_context(|| file.display().to_string())?;
            reader
                .warnings
                .extend(warning.map(|warning| format!("{}: {}", file.display(), warning_text(&warning))));
        }
        let count = self.count.map_or(usize::MAX, |count| count as usize).min(matrix.dim().0);
        if let Some((rows, columns)) = steps.shape.filter(|_| self.whiten.is_some()) {
            let some = matrix.read(0..count.min(200))?.into_f32();
            if Scenes::look_white(some.to_shape((some.len() / (rows * columns), rows, columns))?.outer_iter())
            {
                reader.warnings.push(
                    "the samples look white already, and are whitened twice: leave out --whiten".into(),
                );
            }
        }
        let annotations = self.annotations.read((file, count), &mut matrix, reader)?;
        let names = matrix.names().to_vec();
        let limit = reader.args.max_size;
        let wanted = first.map_or(count, |first| count.min(first as usize));
        if params.is_online()
            || matrix.fits()
            || first.or(self.count.map(u64::from)).is_some() && 4 * (wanted * width) as u64 <= limit
        {
            return Ok(Input {
                raw: Preprocessed::of_stream(matrix, count)?,
                steps,
                names,
                offered: None,
                annotations,
            });
        }
        let (rows, warning) = kept_rows(params.name(), (wanted, width), limit, seed);
        reader.warnings.push(warning + ": --samples N keeps the first N instead, within --max-size");
        Ok(Input { names, offered: Some(count), ..Input::in_memory(matrix.select(&rows)?, steps) })
    }
}
