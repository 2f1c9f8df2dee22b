//! The data sets that have a name, each with the preprocessing of its paper.
//!
//! ```
//! use antihebb_data::datasets::Sources;
//! use antihebb_data::named::{self, Request};
//! use rand::SeedableRng;
//!
//! let request = Request { count: Some(10), ..Request::new(Sources::none()) };
//! let samples = named::load("bars", &request, |_| rand_chacha::ChaCha8Rng::seed_from_u64(1), &mut |_| {})?;
//! assert_eq!(samples.raw.dim(), (10, 64));
//! # Ok::<(), antihebb_data::Error>(())
//! ```

use std::f32::consts::SQRT_2;
use std::path::{Path, PathBuf};

use antihebb_rows::{memory, suggest};
use ndarray::{Array2, Axis, s};
use rand::Rng;

use crate::datasets::{self, Dataset, DatasetEvent, Sources, Split};
use crate::preprocess::{Preprocessing, Retina};
use crate::{Bars, Circles, Error, Letters, MovingBars, Result, Scenes};

/// The name of every data set, and what it holds.
pub const DATASETS: &[(&str, &str)] = &[
    ("bars", "Random horizontal and vertical lines on 8x8 pixels (Földiák 1990)"),
    ("letters", "Characters of 15x8 pixels and length 1, as often as in English (Földiák 1990)"),
    ("circles", "One disc on 20x20 pixels (Fomin and Lőrincz 1995)"),
    ("scenes", "12x12 patches of whitened natural scenes, ON and OFF (Wiltschut and Hamker 2009)"),
    ("moving-bars", "Bars of four orientations that sweep over 4x8x8 line detectors, in time (Földiák 1991)"),
    ("drifting-scenes", "Patches as those of `scenes` that drift for eight frames each, in time"),
    ("mnist", "Digits, shrunk to 12x12, whitened, ON and OFF (Kermani Kolankeh et al. 2015)"),
    ("fashion-mnist", "Clothes, prepared as the digits are"),
    ("cifar10", "Colour photographs of 32x32 pixels in ten classes, as they are (Krizhevsky 2009)"),
];

/// Samples of a data set, and the steps that make a model's input of them.
#[derive(Clone, Debug, PartialEq)]
pub struct Samples {
    /// The samples before the preprocessing: `samples x pixels`.
    pub raw: Array2<f32>,
    /// Each sample's class, if there are classes. The class of a letter is its code point.
    pub labels: Option<Vec<usize>>,
    /// Each sample's sequence, if the samples are several sequences in time.
    pub groups: Option<Vec<usize>>,
    /// The paper's preprocessing.
    pub preprocessing: Preprocessing,
}

/// The samples of a data set to load, and where to find them.
#[derive(Clone, Debug)]
pub struct Request {
    /// The most samples. `None` is all of a stored set, and 20,000 to 100,000 of one that is drawn at random.
    pub count: Option<usize>,
    /// Whether to take the test samples, and not the training samples.
    pub test: bool,
    /// Whether the pictures in a folder keep their colours.
    pub colour: bool,
    /// A file or a folder of scenes to use instead of the shipped ones.
    pub images: Option<PathBuf>,
    /// The places in which a stored data set is looked for.
    pub sources: Sources,
}

impl Request {
    /// Requests the default number of training samples.
    pub fn new(sources: Sources) -> Self {
        Self { count: None, test: false, colour: false, images: None, sources }
    }
}

/// Loads samples of one of the [`DATASETS`], or of the folder of classes at the path `name`.
///
/// A data set that is drawn at random calls `generator` with the purpose of the draw, so that its training and its test
/// samples can come from different streams.
///
/// # Errors
///
/// If there is no such data set, it cannot be found or read, or its samples do not fit in memory.
pub fn load<R: Rng>(
    name: &str,
    request: &Request,
    generator: impl FnOnce(&str) -> R,
    observe: &mut dyn FnMut(DatasetEvent),
) -> Result<Samples> {
    let names: Vec<_> = DATASETS.iter().map(|(name, _)| *name).collect();
    if let Some(dataset) = Dataset::named(name) {
        return of_pictures(datasets::load(dataset, &request.sources, observe)?, request);
    }
    if !names.contains(&name) && Path::new(name).is_dir() {
        let (split, notes) = datasets::load_folder(name.as_ref(), request.colour)?;
        for note in notes {
            observe(DatasetEvent::Warning(note.about(name)));
        }
        return of_pictures(split, request);
    }

    let count = request.count.unwrap_or(if name.ends_with("scenes") { 100_000 } else { 20_000 });
    memory::require(4.0 * 600.0 * count as f64).map_err(|shortage| {
        Error::Argument(format!("{count} samples would need about {shortage}: use fewer samples"))
    })?;
    let rng = &mut generator(if request.test { "test samples" } else { "training samples" });
    match name {
        "bars" => {
            let bars = Bars::default();
            Ok(unprocessed(bars.sample(count, rng).images, (bars.side(), bars.side())))
        }
        "circles" => Ok(unprocessed(Circles.sample(count, rng), (Circles::SIDE, Circles::SIDE))),
        "letters" => Ok(letters(count, rng)),
        "moving-bars" => Ok(moving_bars(count, rng)),
        "scenes" | "drifting-scenes" => {
            let scenes = match &request.images {
                Some(path) => {
                    Scenes::read(path, None, &mut |warning| observe(DatasetEvent::Warning(warning)))?
                }
                None => Scenes::shipped(),
            };
            let side = Scenes::PATCH_SIDE;
            if name == "scenes" {
                return Ok(of_patches(scenes.patches(count, side, rng)?));
            }
            let frames = scenes.drifting(count, side, rng)?;
            Ok(Samples { groups: Some(frames.sweeps), ..of_patches(frames.values) })
        }
        _ => Err(Error::Argument(format!("there is no data set {name:?}{}", suggest(name, &names)))),
    }
}

fn unprocessed(raw: Array2<f32>, shape: (usize, usize)) -> Samples {
    Samples { raw, labels: None, groups: None, preprocessing: Preprocessing::default().with_shape(shape) }
}

fn letters(count: usize, rng: &mut impl Rng) -> Samples {
    let letters = Letters::english();
    let drawn = letters.sample(count, rng);
    let labels = drawn.iter().map(|&index| letters.characters()[index] as usize).collect();
    Samples {
        labels: Some(labels),
        ..unprocessed(letters.unit_images().select(Axis(0), &drawn), Letters::SHAPE)
    }
}

/// The sweeps are one sequence, since the paper keeps the trace from one to the next.
fn moving_bars(count: usize, rng: &mut impl Rng) -> Samples {
    let frames = MovingBars.sample(count, rng);
    let shape = (MovingBars::SIDE, MovingBars::SIDE);
    let preprocessing = Preprocessing::default().with_shape(shape).with_channels(MovingBars::ORIENTATIONS);
    Samples { raw: frames.values, labels: Some(frames.stimuli), groups: None, preprocessing }
}

fn of_patches(raw: Array2<f32>) -> Samples {
    let side = Scenes::PATCH_SIDE;
    // ON and OFF each hold half of the energy.
    let gain = Scenes::INPUT_GAIN * SQRT_2;
    let preprocessing = Preprocessing::default()
        .with_shape((side, side))
        .with_patches(true)
        .with_whitening(Scenes::CUTOFF)
        .with_gain(gain)
        .with_on_off(true);
    Samples { raw, labels: None, groups: None, preprocessing }
}

fn of_pictures(split: Split, request: &Request) -> Result<Samples> {
    let training_pixels = split.train.pixels();
    let preprocessing = match (split.dataset, split.shape) {
        (Dataset::Mnist | Dataset::FashionMnist, _) => {
            Retina::calibrated(training_pixels.view(), Retina::CUTOFF, Retina::PEAK)?.0
        }
        (_, [channels, rows, columns]) => Preprocessing::default()
            .with_shape((rows, columns))
            .with_channels((channels > 1).then_some(channels)),
    };
    let (pixels, mut labels) = if request.test {
        (split.test.pixels(), split.test.labels)
    } else {
        (training_pixels, split.train.labels)
    };
    labels.truncate(request.count.unwrap_or(usize::MAX));
    Ok(Samples {
        raw: pixels.slice_move(s![..labels.len(), ..]),
        labels: Some(labels),
        groups: None,
        preprocessing,
    })
}
