//! `antihebb sweep`.

use std::path::PathBuf;

use antihebb_data::write_atomically;
use antihebb_studies::Scale;
use antihebb_studies::sweep::{Sweep, Work};
use anyhow::{Result, ensure};
use clap::Args;
use serde_json::{Map, Value, json};

use crate::answer::Answer;
use crate::args::{DataArgs, Shared};
use crate::console::Console;

/// Run a suite over a grid of parameters and seeds
///
/// Finished cells are kept in DIR/parts and skipped next time. The results are in DIR/sweep.csv.
#[derive(Args)]
#[command(after_help = "Example:\n  antihebb sweep sweeps/pcbc.toml --out pcbc")]
pub(crate) struct SweepArgs {
    #[arg(value_name = "SWEEP.toml")]
    file: PathBuf,
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    data: DataArgs,
}

pub(crate) fn run(args: &SweepArgs, shared: &Shared, console: &Console) -> Result<()> {
    let sweep = Sweep::read(&args.file)?;
    let settings = args.data.settings(Scale::default(), shared, &args.out);
    let table = sweep.run(Work::All, &settings, &|event| console.show(event))?;
    write_atomically(&args.out.join("sweep.csv"), |out| table.write_csv(out))?;

    let rows: Vec<Map<String, Value>> =
        table.rows.iter().map(|row| table.columns.iter().cloned().zip(row.clone()).collect()).collect();
    let failed = rows.iter().filter(|row| !row["error"].is_null()).count();
    Answer::new(json!({ "failed": failed, "cells": rows })).present(shared, console)?;
    ensure!(
        failed == 0,
        "{failed} of {} cells failed: see the column `error`. The same command tries them again",
        rows.len()
    );
    Ok(())
}
