//! The named data sets, each with its paper's preprocessing.

use std::path::Path;

use antihebb_core::Seed;
use antihebb_core::ndarray::{Array2, Axis, s};
use antihebb_data::datasets::Dataset;
use antihebb_data::preprocess::Preprocessing;
use antihebb_data::{Bars, Circles, Letters, Scenes};
use antihebb_derive::Builders;
use antihebb_training::internal::require;

use crate::suites::occlusion::Retina;
use crate::suites::{OcclusionParams, ScenesParams};
use crate::{Error, Observer, Result, Scale, Settings, inputs};
use antihebb_training::internal::suggest;

/// The name of every data set, and what it holds.
pub const DATASETS: &[(&str, &str)] = &[
    ("bars", "Random horizontal and vertical lines on 8x8 pixels (Földiák 1990)"),
    ("letters", "Characters of 15x8 pixels and length 1, as often as in English (Földiák 1990)"),
    ("circles", "One disc on 20x20 pixels (Fomin and Lőrincz 1995)"),
    ("scenes", "12x12 patches of whitened natural scenes, ON and OFF (Wiltschut and Hamker 2009)"),
    ("mnist", "Digits, shrunk to 12x12, whitened, ON and OFF (Kermani Kolankeh et al. 2015)"),
    ("fashion-mnist", "Clothes, prepared as the digits are"),
    ("cifar10", "Colour photographs of 32x32 pixels in ten classes, as they are (Krizhevsky 2009)"),
];

/// Samples of a data set, and what makes a model's input of them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Samples {
    /// `samples x pixels`, before the preprocessing.
    pub raw: Array2<f32>,
    /// Each sample's class, if there are classes. A letter's is its code point.
    pub labels: Option<Vec<usize>>,
    /// The paper's preprocessing.
    pub preprocessing: Preprocessing,
}

/// Which samples of a data set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Builders)]
#[non_exhaustive]
pub struct Selection {
    /// The most samples. `None` is all of a stored set, and 20,000 to 100,000 of one that is drawn at random.
    pub count: Option<usize>,
    /// Those for testing, instead of those for training.
    pub test: bool,
}

/// The stored data set with this name, unless its samples are drawn at random.
pub fn stored(name: &str) -> Option<Dataset> {
    Dataset::STORED.iter().copied().find(|dataset| dataset.name() == name)
}

/// Samples of one of the [`DATASETS`], or of the folder of classes at this path. The settings give the seed, the sources and the scenes.
pub fn load(name: &str, selection: Selection, settings: &Settings, observe: &Observer) -> Result<Samples> {
    if stored(name).is_some() || DATASETS.iter().all(|(own, _)| *own != name) && Path::new(name).is_dir() {
        return pictures(selection, &settings.clone().with_pictures(name), observe);
    }
    let count = selection.count.unwrap_or(if name == "scenes" { 100_000 } else { 20_000 });
    require(&format!("{count} samples"), 4.0 * 600.0 * count as f64)?;
    let stream = &mut Seed::new(settings.seed).stream(if selection.test {
        "test samples"
    } else {
        "training samples"
    });
    let (mut preprocessing, mut labels) = (Preprocessing::default(), None);
    let (raw, shape) = match name {
        "bars" => (Bars::default().sample(count, stream).images, [Bars::default().side(); 2].into()),
        "circles" => (Circles::default().sample(count, stream), (Circles::SIDE, Circles::SIDE)),
        "letters" => {
            let letters = Letters::english();
            let drawn = letters.sample(count, stream);
            labels = Some(drawn.iter().map(|&index| letters.characters()[index] as usize).collect());
            (letters.unit_images().select(Axis(0), &drawn), Letters::SHAPE)
        }
        "scenes" => {
            let protocol = ScenesParams::at(Scale::Paper);
            preprocessing = preprocessing
                .with_patches(true)
                .with_whitening(Scenes::CUTOFF)
                .with_gain(protocol.pixel_gain())
                .with_on_off(protocol.on_off);
            let side = protocol.side.get();
            (inputs::scenes(settings, observe)?.0.patches(count, side, stream)?, (side, side))
        }
        _ => {
            let names: Vec<_> = DATASETS.iter().map(|(name, _)| *name).collect();
            return Err(Error::Setting(format!("there is no data set {name:?}{}", suggest(name, &names))));
        }
    };
    preprocessing.shape = Some(shape);
    Ok(Samples { raw, labels, preprocessing })
}

fn pictures(selection: Selection, settings: &Settings, observe: &Observer) -> Result<Samples> {
    let split = inputs::pictures(settings, observe)?;
    let (protocol, train) = (OcclusionParams::at(Scale::Paper), split.train.pixels());
    let preprocessing = match (split.dataset, split.shape) {
        (Dataset::Mnist | Dataset::FashionMnist, _) => {
            Retina::calibrated(train.view(), protocol.cutoff, protocol.input_peak)?.0
        }
        (_, [channels, rows, columns]) => Preprocessing::default()
            .with_shape((rows, columns))
            .with_channels((channels > 1).then_some(channels)),
    };
    let (all, mut labels) =
        if selection.test { (split.test.pixels(), split.test.labels) } else { (train, split.train.labels) };
    labels.truncate(selection.count.unwrap_or(usize::MAX));
    Ok(Samples { raw: all.slice_move(s![..labels.len(), ..]), labels: Some(labels), preprocessing })
}
