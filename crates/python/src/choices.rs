//! What Python chooses about a run, and hears of it.

use std::path::PathBuf;

use antihebb_bench::{Event, Settings};
use antihebb_data::datasets::{self, Sources};
use pyo3::prelude::*;

use crate::failure::{Failure, Result};
use crate::work::Caller;

/// What becomes the [`Settings`].
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Choices {
    scale: String,
    seed: u64,
    dataset: PathBuf,
    colour: bool,
    images: Option<PathBuf>,
    data_dir: Option<PathBuf>,
    offline: bool,
}

impl Choices {
    pub(crate) fn settings(self) -> Result<Settings> {
        let settings = Settings::new(serde_json::from_value(self.scale.into())?, self.seed);
        let mut settings = settings.with_pictures(&self.dataset).with_colour(self.colour);
        if settings.folder.as_ref().is_some_and(|folder| !folder.is_dir()) {
            return Err(Failure::value(
                "dataset must be \"mnist\", \"fashion-mnist\", \"cifar10\" or a folder of classes",
            ));
        }
        settings.sources = Sources::from_env();
        settings.sources.data_dir = self.data_dir.or(settings.sources.data_dir);
        settings.sources.offline = self.offline;
        settings.images = self.images.map(|path| (path, None));
        Ok(settings)
    }
}

pub(crate) fn observer(caller: &Caller) -> impl Fn(Event) + Sync {
    |event| {
        if let Event::Warning(warning) | Event::Data(datasets::DatasetEvent::Warning(warning)) = event {
            caller.warn([warning]);
        }
    }
}
