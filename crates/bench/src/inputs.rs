//! The data that a run's settings ask for.

use std::ops::Range;

use antihebb_data::Scenes;
use antihebb_data::datasets::{self, Dataset, Labelled, Split};
use antihebb_rows::Warning;
use ndarray::{Array2, s};

use crate::{Error, Event, Observer, Result, Settings};

/// The whole of the data set that the settings name.
pub fn pictures(settings: &Settings, observe: &Observer) -> Result<Split> {
    if let (Dataset::Folder, Some(folder)) = (settings.dataset, &settings.folder) {
        let (split, notes) = datasets::load_folder(folder, settings.colour)?;
        for note in notes {
            observe(Event::Warning(note.about(folder.display())));
        }
        return Ok(split);
    }
    Ok(datasets::load(settings.dataset, &settings.sources, &mut |event| observe(Event::Data(event)))?)
}

/// The whole data set or, if that is MNIST and is not found, the shipped excerpt with a warning that the caller must
/// put in its report.
pub fn pictures_or_excerpt(settings: &Settings, observe: &Observer) -> Result<(Split, Option<Warning>)> {
    match pictures(settings, observe) {
        Err(Error::Data(error @ antihebb_data::Error::Unavailable { .. }))
            if settings.dataset == Dataset::Mnist =>
        {
            let mut warning = error.into_warning();
            warning.text.insert_str(0, "This ran on a small excerpt of MNIST. ");
            Ok((datasets::mnist_excerpt(), Some(warning)))
        }
        found => Ok((found?, None)),
    }
}

/// The user's scenes or the shipped ones, and a phrase that says which.
pub fn scenes(settings: &Settings, observe: &Observer) -> Result<(Scenes, String)> {
    let Some((path, var)) = &settings.images else {
        return Ok((Scenes::shipped(), "ten shipped photographs of landscapes, plants and stones".into()));
    };
    let scenes = Scenes::read(path, var.as_deref(), &mut |warning| observe(Event::Warning(warning)))?;
    let state = if scenes.were_white() { ", which were white already" } else { "" };
    let name = path.file_name().unwrap_or(path.as_os_str()).display();
    let phrase = format!("the {} pictures of {name}{state}", scenes.pictures().len());
    Ok((scenes, phrase))
}

/// Pictures with levels from 0 to 1, to learn from and to test on.
pub struct Pictures {
    /// The training pictures: `pictures x pixels`.
    pub train: Array2<f32>,
    /// The class of each training picture.
    pub train_labels: Vec<usize>,
    /// The test pictures: `pictures x pixels`.
    pub test: Array2<f32>,
    /// The class of each test picture.
    pub test_labels: Vec<usize>,
    /// The channels, rows and columns of a picture.
    pub shape: [usize; 3],
}

impl Pictures {
    /// Takes at most `most_train` and `most_test` pictures of `split`. With `hold_out`, the last sixth of the training
    /// set stands for the test set.
    pub fn new(split: &Split, hold_out: bool, most_train: usize, most_test: usize) -> Self {
        let first = |set: &Labelled, rows: Range<usize>, most: usize| {
            let rows = rows.start..rows.end.min(rows.start.saturating_add(most));
            (
                set.images.slice(s![rows.clone(), ..]).mapv(|level| f32::from(level) / 255.0),
                set.labels[rows].to_vec(),
            )
        };
        let all = split.train.labels.len();
        let kept = split.train.labels.len() * 5 / 6;
        let (train, train_labels) = first(&split.train, 0..if hold_out { kept } else { all }, most_train);
        let (test, test_labels) = match hold_out {
            true => first(&split.train, kept..all, most_test),
            false => first(&split.test, 0..split.test.labels.len(), most_test),
        };
        Self { train, train_labels, test, test_labels, shape: split.shape }
    }
}
