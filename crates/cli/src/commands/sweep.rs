//! `antihebb sweep`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use antihebb_bench::Scale;
use antihebb_bench::jobs::CellSelection;
use antihebb_bench::sweep::Sweep;
use antihebb_data::write_atomically;
use antihebb_report::sweep_picture;
use antihebb_training::Table;
use anyhow::{Result, bail, ensure};
use clap::Args;
use serde_json::json;

use super::slurm::{self, ClusterArgs};
use crate::args::{DataArgs, Globals};
use crate::console::Console;
use crate::output::answer::CommandOutput;
use crate::output::{self, IfExists, Outputs};

/// Run a suite over a grid of parameters and seeds
///
/// Finished cells are kept in DIR/parts and skipped next time. The results are DIR/sweep.csv and DIR/sweep.svg.
#[derive(Args)]
#[command(after_help = "Examples:
  antihebb sweep sweeps/hnn.toml --out hnn
  antihebb sweep sweeps/hnn.toml --out hnn --slurm --sbatch=--time=30 --sbatch=--mem=2G")]
pub(crate) struct SweepArgs {
    /// The suite, the model and the grid
    #[arg(value_name = "SWEEP.toml")]
    file: PathBuf,
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Replace a table that holds cells which this sweep does not
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    cluster: ClusterArgs,
    #[command(flatten)]
    data: DataArgs,
}

impl SweepArgs {
    /// Identifies this sweep by its file and the flags for its data.
    fn call(&self, globals: &Globals) -> Result<Vec<u8>> {
        let mut call = if self.file.is_file() { std::fs::read(&self.file)? } else { Vec::new() };
        call.extend(self.data.as_flags(globals).iter().flat_map(|flag| flag.as_encoded_bytes()));
        Ok(call)
    }
}

pub(crate) fn run(args: &SweepArgs, globals: &Globals, console: &Console) -> Result<()> {
    let sweep = Sweep::read(&args.file, &globals.registry)?;
    let settings = args.data.settings(Scale::default(), globals, &args.out);
    let csv = args.out.join("sweep.csv");
    let work = |work| sweep.run(work, &settings, &|event| console.show(event));
    if let Some(cell) = args.cluster.cell {
        return match work(CellSelection::Cell(cell))?.records()[0]["error"].as_str() {
            Some(error) => bail!("cell {cell}: {error}"),
            None => Ok(()),
        };
    }
    for remark in sweep.remarks().iter() {
        console.warn(remark);
    }
    let call_file = args.out.join("parts").join("sweep-call");
    let call = args.call(globals)?;
    // The same call may compute its table anew, as after an edit of its rule.
    let is_repeated = matches!(args.cluster.work(), CellSelection::All)
        && args.file.is_file()
        && std::fs::read(&call_file).is_ok_and(|earlier| earlier == call);
    let claim_outputs = || {
        let rule = match csv.is_file() && !args.force {
            true if is_repeated && FinishedCells::parse(&std::fs::read(&csv)?).is_some() => IfExists::Replace,
            true => for_earlier(&csv, &sweep.run(CellSelection::Nothing, &settings, &|_| {})?)?,
            false => IfExists::Refuse,
        };
        Outputs::new(args.force)
            .reading(args.data.inputs().chain([args.file.as_path()]))
            .writing([&csv, &args.out.join("sweep.svg")], rule)
            .claim()
    };
    if args.cluster.slurm {
        // The job that gathers the cells makes its own claim.
        drop(claim_outputs()?);
        let errors = work(CellSelection::Nothing)?.texts("error").unwrap_or_default();
        let open: Vec<_> = (0..errors.len()).filter(|&cell| !errors[cell].is_empty()).collect();
        let call = ["sweep".into(), slurm::frozen(&args.out, "sweep.toml", sweep.text())?]
            .into_iter()
            .chain(args.data.as_flags(globals))
            .chain(args.force.then(|| "--force".into()));
        if let Some(mut answer) = slurm::submit(&args.cluster, call, &args.out, &open, globals, console)? {
            answer.add(json!({ "table": csv.to_string_lossy() }));
            return Ok(answer.present(globals, console)?);
        }
    }
    let _claim = claim_outputs()?;
    let table = work(args.cluster.work())?;
    let cells = table.records();
    let failed = cells.iter().filter(|cell| !cell["error"].is_null()).count();
    write_atomically(&csv, |out| table.write_csv(out))?;
    output::write(&call_file, &call)?;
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

/// The earlier table at `path` is replaced only if each of its finished cells is among those `kept` of this sweep.
fn for_earlier(path: &Path, kept: &Table) -> Result<IfExists> {
    let mut text = Vec::new();
    kept.write_csv(&mut text)?;
    let (Some(earlier), Some(kept)) =
        (FinishedCells::parse(&std::fs::read(path)?), FinishedCells::parse(&text))
    else {
        return Ok(IfExists::Refuse);
    };
    // A grid that grows numbers its cells anew, and may gain or lose a column.
    let shared: Vec<_> = earlier.columns.iter().skip(1).filter(|name| kept.columns.contains(name)).collect();
    let known: HashSet<_> = kept.under(&shared).collect();
    match earlier.under(&shared).filter(|cell| !known.contains(cell)).count() {
        0 => Ok(IfExists::Replace),
        lost => Ok(IfExists::RefuseWith(format!(
            "{} holds {lost} finished cells that are not among the parts of this sweep: give another --out, or pass --force to replace it",
            path.display()
        ))),
    }
}

/// The rows of a sweep's table that have no error.
struct FinishedCells {
    columns: Vec<String>,
    rows: Vec<csv::StringRecord>,
}

impl FinishedCells {
    /// `None` unless `text` is a sweep's table.
    fn parse(text: &[u8]) -> Option<Self> {
        let mut reader = csv::Reader::from_reader(text);
        let columns: Vec<_> = reader.headers().ok()?.iter().map(String::from).collect();
        let mut rows = reader.records().collect::<Result<Vec<_>, _>>().ok()?;
        rows.retain(|row| row.iter().next_back() == Some(""));
        (columns.first()? == "cell" && columns.last()? == "error").then_some(Self { columns, rows })
    }

    /// Each row's values under these `names`.
    fn under(&self, names: &[&String]) -> impl Iterator<Item = Vec<&str>> {
        let place = |name: &&String| self.columns.iter().position(|own| own == *name);
        let places: Vec<_> = names.iter().filter_map(place).collect();
        self.rows.iter().map(move |row| places.iter().map(|&place| &row[place]).collect())
    }
}
