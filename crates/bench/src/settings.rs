//! What the user chooses about a run.

use std::path::{Path, PathBuf};

use antihebb_data::datasets::{Dataset, Sources};
use antihebb_derive::Builders;
use serde::{Deserialize, Serialize};

/// How much work a study does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Scale {
    /// Every step at a small size. Claims that need more are not tested.
    Smoke,
    /// Enough to decide nearly every claim, with fewer repeats than the papers.
    #[default]
    Standard,
    /// The papers' own sizes and repeats.
    Paper,
}

impl Scale {
    /// Every scale, from the smallest.
    pub const ALL: &[Self] = &[Self::Smoke, Self::Standard, Self::Paper];

    /// Returns the scale's name on the command line.
    pub fn name(self) -> &'static str {
        self.pick("smoke", "standard", "paper")
    }

    /// Why this scale cannot decide a claim that needs the `least` scale, if it cannot.
    pub fn skip_reason(self, least: Self) -> Option<&'static str> {
        match (self, least) {
            (Self::Smoke | Self::Standard, Self::Paper) => Some("This needs the paper scale."),
            (Self::Smoke, Self::Standard) => Some("This needs the standard scale or more."),
            _ => None,
        }
    }

    /// Returns the one of three values that belongs to this scale.
    pub fn pick<T>(self, smoke: T, standard: T, paper: T) -> T {
        match self {
            Self::Smoke => smoke,
            Self::Standard => standard,
            Self::Paper => paper,
        }
    }
}

/// The settings that all studies and benchmarks share.
#[derive(Clone, Debug, Builders)]
#[non_exhaustive]
pub struct Settings {
    /// How much work to do.
    pub scale: Scale,
    /// The root of every random draw.
    pub seed: u64,
    /// The places in which data sets are looked for.
    pub sources: Sources,
    /// The pictures to occlude or to classify.
    pub dataset: Dataset,
    /// The folder of the pictures, if they are a [`Dataset::Folder`].
    pub folder: Option<PathBuf>,
    /// Whether a folder's pictures keep their colours.
    pub colour: bool,
    /// A copy of CIFAR-10 as a folder of classes, to use instead of the official files.
    pub cifar: Option<PathBuf>,
    /// Scenes to use instead of the shipped ones: a file or a folder, and the name of the array in it.
    pub images: Option<(PathBuf, Option<String>)>,
    /// A table of nx and ny of macaque cells, and the name of the struct or array in it.
    pub macaque: Option<(PathBuf, Option<String>)>,
    /// A picture to code instead of the shipped one, and the name of the array in it.
    pub photo: Option<(PathBuf, Option<String>)>,
    /// The folder in which the results of finished jobs are cached, so that an interrupted run can resume.
    pub parts: Option<PathBuf>,
}

impl Settings {
    /// Settings that use only the shipped data and keep nothing.
    pub fn new(scale: Scale, seed: u64) -> Self {
        Self {
            scale,
            seed,
            sources: Sources::none(),
            dataset: Dataset::Mnist,
            folder: None,
            colour: false,
            cifar: None,
            images: None,
            macaque: None,
            photo: None,
            parts: None,
        }
    }

    /// Chooses the stored data set with this `name`, or else the folder at this path.
    #[must_use]
    pub fn with_pictures(self, name: impl AsRef<Path>) -> Self {
        let named = name.as_ref().to_str().and_then(Dataset::named);
        let folder = named.is_none().then(|| name.as_ref().into());
        Self { dataset: named.unwrap_or(Dataset::Folder), folder, ..self }
    }
}
