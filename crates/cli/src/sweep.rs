//! `antihebb sweep`.

use std::path::PathBuf;

use antihebb_data::write_atomically;
use antihebb_report::sweep_picture;
use antihebb_studies::Scale;
use antihebb_studies::sweep::{Sweep, Work};
use anyhow::{Result, bail, ensure};
use clap::Args;
use serde_json::json;

use crate::command_output::CommandOutput;
use crate::console::Console;
use crate::flags::{DataArgs, Globals};
use crate::output;
use crate::slurm::{self, ClusterArgs};

/// Run a suite over a grid of parameters and seeds
///
/// Finished cells are kept in DIR/parts and skipped next time. The results are DIR/sweep.csv and DIR/sweep.svg.
#[derive(Args)]
#[command(after_help = "Examples:
  antihebb sweep sweeps/pcbc.toml --out pcbc
  antihebb sweep sweeps/pcbc.toml --out pcbc --slurm --sbatch=--time=30 --sbatch=--mem=2G")]
pub(crate) struct SweepArgs {
    /// The suite, the model and the grid
    #[arg(value_name = "SWEEP.toml")]
    file: PathBuf,
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    cluster: ClusterArgs,
    #[command(flatten)]
    data: DataArgs,
}

pub(crate) fn run(args: &SweepArgs, globals: &Globals, console: &Console) -> Result<()> {
    let sweep = Sweep::read_with(&args.file, &globals.registry)?;
    let (settings, csv) =
        (args.data.settings(Scale::default(), globals, &args.out), args.out.join("sweep.csv"));
    output::check(&csv, true, &[])?;
    let work = |work| sweep.run(work, &settings, &|event| console.show(event));
    if let Some(cell) = args.cluster.cell {
        return match work(Work::Cell(cell))?.records()[0]["error"].as_str() {
            Some(error) => bail!("cell {cell}: {error}"),
            None => Ok(()),
        };
    }
    sweep.remarks().iter().for_each(|remark| console.warn(remark));
    if args.cluster.slurm {
        let errors = work(Work::Nothing)?.texts("error").unwrap_or_default();
        let open: Vec<_> = (0..errors.len()).filter(|&cell| !errors[cell].is_empty()).collect();
        let call = ["sweep".into(), slurm::frozen(&args.out, "sweep.toml", sweep.text())?]
            .into_iter()
            .chain(args.data.as_flags());
        if let Some(mut answer) = slurm::submit(&args.cluster, call, &args.out, &open, globals, console)? {
            answer.add(json!({ "table": csv.to_string_lossy() }));
            return Ok(answer.present(globals, console)?);
        }
    }
    let table = work(args.cluster.work())?;
    let cells = table.records();
    let failed = cells.iter().filter(|cell| !cell["error"].is_null()).count();
    // The last column is the error, which a finished row leaves empty.
    let finished =
        std::fs::read_to_string(&csv).map_or(0, |old| old.lines().filter(|row| row.ends_with(',')).count());
    ensure!(
        !args.cluster.gather || failed == 0 || finished <= cells.len() - failed,
        "{} holds {finished} finished cells, and the parts only {} of this sweep: give another --out, or run it without --gather",
        csv.display(),
        cells.len() - failed
    );
    write_atomically(&csv, |out| table.write_csv(out))?;
    if failed < cells.len() {
        output::write(&args.out.join("sweep.svg"), sweep_picture(&sweep, &table)?)?;
    }
    CommandOutput::new(json!({ "table": csv.to_string_lossy(), "failed": failed, "cells": cells }))
        .present(globals, console)?;
    ensure!(
        failed == 0,
        "{failed} of {} cells failed: see the column `error`. The same command tries them again",
        cells.len()
    );
    Ok(())
}
