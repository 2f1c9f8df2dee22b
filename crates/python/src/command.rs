//! The `antihebb` command.

use std::ffi::OsString;

use antihebb_cli::Program;
use pyo3::prelude::*;

/// Returns the exit status. Slurm's jobs begin with the words of `launcher`.
#[pyfunction]
pub(crate) fn command(py: Python, args: Vec<OsString>, launcher: Vec<OsString>) -> u8 {
    py.detach(|| Program::default().with_launcher(launcher).run(args))
}
