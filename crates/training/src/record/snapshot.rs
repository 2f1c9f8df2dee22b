//! A copy of a model at one moment.

use antihebb_core::models::AnyParams;
use antihebb_core::{Preparation, Seed, State};
use antihebb_data::preprocess::Preprocessing;

use super::Record;

/// All that makes a [`Trained`](crate::Trained) model, from which it can be made again any number of times.
#[derive(Clone, Debug)]
pub struct Snapshot {
    pub(crate) params: AnyParams,
    pub(crate) state: State,
    pub(crate) seed: Seed,
    pub(crate) preprocessing: Preprocessing,
    pub(crate) preparation: Preparation,
    pub(crate) record: Record,
}

impl Snapshot {
    /// The samples that the model had learned from.
    pub fn samples_seen(&self) -> u64 {
        self.state.samples_seen()
    }
}
