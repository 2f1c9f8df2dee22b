#![doc = include_str!("../README.md")]

mod atomic;
mod bars;
mod circles;
pub mod datasets;
mod error;
pub mod files;
mod letters;

pub mod named;
pub mod npy;
pub mod preprocess;
mod scenes;
mod temporary;

pub use atomic::{destination, write_atomically};
pub use bars::{BarPatterns, Bars};
pub use circles::Circles;
pub use error::{Error, Result};
pub use letters::{Font, Letters};
pub use ndarray;
pub use scenes::{Scenes, macaque_cells, photos};
pub use temporary::{WriteLock, exit_cleanly};
