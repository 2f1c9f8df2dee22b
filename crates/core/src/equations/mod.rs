//! Models as equations: from a TOML file to a checked [`System`], and two evaluators of it.

mod fault;
mod file;
mod graph;
mod learned;
mod library;
mod operations;
mod plain;
mod resolve;
mod settle;
mod syntax;
mod system;
mod tables;
mod tuned;

pub(crate) use file::read;
pub(crate) use graph::Graph;
pub(crate) use learned::Learned;
pub(crate) use library::{FOLDIAK, LIBRARY};
pub(crate) use plain::Walker;
pub(crate) use settle::{Settling, leak};
pub(crate) use system::{Constants, Route, System};
pub(crate) use tuned::{Machine, Memory};
