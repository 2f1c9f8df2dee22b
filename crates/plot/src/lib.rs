#![doc = include_str!("../README.md")]

mod axis;
mod chart;
mod error;
mod figure;
pub mod gabors;
mod graph;
mod heat;
mod legend;
mod matrix;
mod number;
mod palette;
mod picture;
mod series;

pub use axis::Axis;
pub use chart::Chart;
pub use error::{Error, Result};
pub use figure::{Figure, Panel};
pub use graph::graph;
pub use heat::Heat;
pub use matrix::matrix_panel;
pub use number::number;
pub use palette::{Colour, Shading};
pub use picture::{Mosaic, Picture, first};
pub use series::Series;
