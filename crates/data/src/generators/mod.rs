//! Patterns that are drawn at random, and patches of natural scenes.

pub(crate) mod bars;
pub(crate) mod circles;
pub(crate) mod letters;
pub(crate) mod moving_bars;
pub(crate) mod scenes;
