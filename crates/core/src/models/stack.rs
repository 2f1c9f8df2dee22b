//! The model `stack`, whose layers are other models.

use super::AnyParams;
use crate::Definition;
use crate::stack::facts;
pub use crate::stack::{Activation, LayerParams, Pool, PoolKind, Stack, StackParams};

/// The model `stack`.
pub const STACK: Definition<StackParams> = Definition::online("stack", StackParams::default, facts)
    .described(
        "Layers of any models, convolutional or dense, as a TOML file",
        "Journé et al. (2023); Coates, Lee and Ng (2011)",
    )
    .in_python("Stack")
    .taking_file()
    .parsed_by(StackParams::with_json);

pub(super) fn defaults() -> Vec<AnyParams> {
    vec![STACK.into()]
}
