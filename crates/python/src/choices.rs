//! What Python chooses about a run, and hears of it.

use std::path::PathBuf;

use antihebb_data::datasets::{self, Sources};
use antihebb_studies::{Event, Settings, samples};
use pyo3::prelude::*;

use crate::failure::{Failure, Result};
use crate::work::Caller;

/// What becomes the [`Settings`].
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Choices {
    scale: String,
    seed: u64,
    dataset: String,
    images: Option<PathBuf>,
    data_dir: Option<PathBuf>,
    offline: bool,
}

impl Choices {
    pub(crate) fn settings(self, caller: &Caller) -> Result<Settings> {
        let mut settings = Settings::new(serde_json::from_value(self.scale.into())?, self.seed);
        settings.dataset = samples::stored(&self.dataset)
            .ok_or_else(|| Failure::value("dataset must be \"mnist\" or \"fashion-mnist\""))?;
        settings.sources = Sources::from_env();
        settings.sources.data_dir = self.data_dir.or(settings.sources.data_dir);
        (settings.sources.offline, settings.images, settings.stop) =
            (self.offline, self.images.map(|path| (path, None)), caller.stop.clone());
        Ok(settings)
    }
}

pub(crate) fn observer(caller: &Caller) -> impl Fn(Event) + Sync {
    |event| {
        if let Event::Warning(text) | Event::Data(datasets::Event::Warning(text)) = event {
            caller.warn([text]);
        }
    }
}
