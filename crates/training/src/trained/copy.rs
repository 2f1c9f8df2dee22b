//! From a model to its [`Snapshot`], and back.

use antihebb_core::{Learner, Model};

use super::Trained;
use crate::{Result, Snapshot};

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
