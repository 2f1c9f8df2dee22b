//! Models as equations: from a TOML file to a checked [`System`], two evaluators of it, and the network that they run.

mod batch;
mod circuit;
mod fault;
mod file;
mod functions;
mod graph;
mod layer;
mod learned;
mod library;
mod limits;
mod names;
mod network;
mod noise;
mod operations;
mod plain;
mod products;
mod projection;
mod proposal;
mod resolve;
mod settle;
mod start;
mod state;
mod syntax;
mod system;
mod tables;
mod terms;
mod trace;
mod tuned;
mod update;

pub(crate) use circuit::Circuit;
pub(crate) use file::read;
pub(crate) use library::{FOLDIAK, LIBRARY};
pub use network::Equations;
pub(crate) use system::{Constants, System};
