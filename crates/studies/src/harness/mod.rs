//! What every paper is built on: its description, the experiment that it runs, and the data of its figures.

mod experiment;
pub(crate) mod figures;
mod macaque;
mod paper;
mod trial;

pub(crate) use experiment::{
    Experiment, SEEDS, WHOLE_DATA_SET, digits_skip_reason, fraction, rows, train_on_stream,
};
pub(crate) use paper::{MEASURES, Stage};
pub use paper::{Paper, ShownTable};
pub(crate) use trial::Trial;
