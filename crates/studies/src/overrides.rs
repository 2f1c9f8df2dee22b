//! Setting any parameter of a shipped model by its name. A [`Registry`] does the same for any model.

use antihebb_core::models::AnyParams;
pub use antihebb_core::parameters::to_json;
use antihebb_training::Registry;
use serde_json::Value;

use crate::Result;

/// A model's parameters as JSON, without its name.
pub fn params_json(params: &AnyParams) -> Value {
    params.to_json()
}

/// The defaults of the model with this name, with each of `changes` made. A key such as `solver.step` reaches inside.
pub fn model_params(name: &str, changes: &[(String, Value)]) -> Result<AnyParams> {
    Registry::shipped().params(name, changes)
}
