//! The data that a run's settings ask for.

use antihebb_data::Scenes;
use antihebb_data::datasets::{self, Dataset, Split};
use antihebb_data::files::{ReadOptions, read_pictures};

use crate::run::{Event, Observer};
use crate::{Result, Settings};

/// The whole data set or, with a warning for the caller to give, the shipped excerpt of MNIST.
pub(crate) fn pictures(settings: &Settings, observe: &Observer) -> Result<(Split, Option<String>)> {
    match datasets::load(settings.dataset, &settings.sources, &mut |event| observe(Event::Data(event))) {
        Ok(split) => Ok((split, None)),
        Err(error @ antihebb_data::Error::Unavailable { .. }) if settings.dataset == Dataset::Mnist => {
            Ok((datasets::mnist_excerpt(), Some(format!("This ran on a small excerpt of MNIST. {error}"))))
        }
        Err(error) => Err(error.into()),
    }
}

/// The user's scenes or the shipped ones, and a phrase that says which.
pub(crate) fn scenes(settings: &Settings, observe: &Observer) -> Result<(Scenes, String)> {
    let Some((path, var)) = &settings.images else {
        return Ok((Scenes::shipped(), "ten shipped photographs of landscapes, plants and stones".into()));
    };
    let mut options = ReadOptions::default();
    options.var.clone_from(var);
    let (pictures, notes) = read_pictures(path, &options)?;
    notes.iter().for_each(|note| observe(Event::Warning(format!("{}: {note}", path.display()))));
    let scenes = Scenes::new(pictures)?;
    let state = if scenes.were_white() { ", which were white already" } else { "" };
    let name = path.file_name().unwrap_or(path.as_os_str()).display();
    let phrase = format!("the {} pictures of {name}{state}", scenes.pictures().len());
    Ok((scenes, phrase))
}
