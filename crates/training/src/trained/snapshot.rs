//! A copy of a model at one moment.

use antihebb_core::models::AnyParams;
use antihebb_core::{Learner, Model, Preparation, Seed, State};
use antihebb_data::preprocess::Preprocessing;

use super::{Record, Trained};
use crate::Result;

/// All that makes a [`Trained`] model, from which it can be made again any number of times.
#[derive(Clone, Debug)]
pub struct Snapshot {
    params: AnyParams,
    pub(crate) state: State,
    seed: Seed,
    preprocessing: Preprocessing,
    preparation: Preparation,
    record: Record,
}

impl Snapshot {
    /// Makes the model as it was.
    pub fn restore(&self) -> Result<Trained> {
        let Self { params, state, seed, preprocessing, preparation, record } = self;
        Ok(Trained {
            model: params.restore(state)?,
            params: params.clone(),
            seed: *seed,
            preprocessing: preprocessing.clone(),
            preparation: preparation.clone(),
            record: record.clone(),
        })
    }

    /// The samples that the model had learned from.
    pub fn samples_seen(&self) -> u64 {
        self.state.samples_seen()
    }
}

impl Trained {
    /// Copies the model as it is now.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot {
            params: self.params.clone(),
            state: self.model.state(),
            seed: self.seed,
            preprocessing: self.preprocessing.clone(),
            preparation: self.preparation.clone(),
            record: self.record.clone(),
        }
    }
}
