#![doc = include_str!("../README.md")]

pub mod datasets;
mod error;
pub mod files;
mod generators;
pub mod named;
pub mod preprocess;
mod write;

pub use error::{Error, Result};
pub use generators::bars::{BarPatterns, Bars};
pub use generators::circles::Circles;
pub use generators::letters::{Font, Letters};
pub use generators::moving_bars::{Frames, MovingBars};
pub use generators::scenes::{Scenes, macaque_cells, photos};
pub use ndarray;
pub use write::atomic::{destination, write_atomically};
pub use write::temporary::{WriteLock, exit_cleanly};
pub use write::{npy, npz};
