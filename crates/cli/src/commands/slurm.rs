//! The cells of a sweep or a comparison as a Slurm job array. Its tasks run this program, and share their results through the output folder.

use std::env;
use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::{Command, Stdio};

use antihebb_bench::jobs::CellSelection;
use antihebb_data::datasets::sha256;
use anyhow::{Context, Result, ensure};
use clap::Args;
use serde_json::json;

use crate::args::Globals;
use crate::console::Console;
use crate::output;
use crate::output::answer::CommandOutput;

/// The largest array that Slurm takes by default. With more cells than tasks, each task gets several.
const MOST_TASKS: usize = 1000;

#[derive(Args)]
pub(crate) struct ClusterArgs {
    /// Submit the unfinished cells to Slurm as a job array, with a job that gathers them
    #[arg(long, group = "work")]
    pub(crate) slurm: bool,
    /// An argument for sbatch, such as --sbatch=--partition=short; may be repeated
    #[arg(long, value_name = "ARG", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<String>,
    /// Wait for Slurm's jobs, and print the results
    #[arg(long, requires = "slurm")]
    wait: bool,
    /// Compute only the cell with this number, from 0, and write no table
    #[arg(long, value_name = "N", group = "work")]
    pub(crate) cell: Option<usize>,
    /// Compute nothing: write the table and the plot of what is finished
    #[arg(long, group = "work")]
    pub(crate) gather: bool,
}

impl ClusterArgs {
    /// What is left for this process to compute.
    pub(crate) fn work(&self) -> CellSelection {
        self.cell.map_or(
            if self.slurm || self.gather { CellSelection::Nothing } else { CellSelection::All },
            CellSelection::Cell,
        )
    }
}

/// The path of a copy of `text` under this `name`, so that an edit does not reach the jobs in the queue.
pub(crate) fn frozen(out: &Path, name: &str, text: &str) -> Result<OsString> {
    let path = std::path::absolute(out)?.join("slurm").join(&sha256(text.as_bytes())[..12]).join(name);
    output::write(&path, text).map(|()| path.into())
}

/// Has Slurm run this program's `call` for each of `cells`, and then once to gather them. Returns a message for the
/// user, unless the cells have ended.
pub(crate) fn submit(
    args: &ClusterArgs,
    call: impl Iterator<Item = OsString>,
    out: &Path,
    cells: &[usize],
    globals: &Globals,
    console: &Console,
) -> Result<Option<CommandOutput>> {
    if cells.is_empty() {
        return Ok(None);
    }
    let out = std::path::absolute(out)?;
    let launcher = &globals.launcher;
    let folder = out.join("slurm");
    ensure!(
        cfg!(windows) || !out.to_string_lossy().contains(['%', '\\']),
        "Slurm reads % and \\ in a path as a pattern: give another --out"
    );
    let program = if launcher.is_empty() { vec![env::current_exe()?.into()] } else { launcher.to_vec() };
    let words = program.into_iter().chain(call).chain(["--out".into(), out.into()]).map(|word| quoted(&word));
    let command = words.collect::<Result<Vec<_>>>()?.join(" ") + r#" --threads "${SLURM_CPUS_PER_TASK:-1}""#;
    let head = format!("#!/bin/sh\ncd {} || exit 1\n", quoted(env::current_dir()?.as_os_str())?);

    let script = |tasks: usize| {
        let case = |task: usize| {
            let own: Vec<_> = cells[task..].iter().step_by(tasks).map(usize::to_string).collect();
            format!("    {task}) cells='{}' ;;\n", own.join(" "))
        };
        let cases: String = (0..tasks).map(case).collect();
        format!(
            "{head}case \"$SLURM_ARRAY_TASK_ID\" in\n{cases}esac\n\
             status=0\nfor cell in $cells; do\n    {command} --cell \"$cell\" || status=1\ndone\nexit $status\n"
        )
    };
    let (mut users, throttle) = without(&args.sbatch, "--array", "-a");
    let throttle = throttle.as_ref().and_then(|array| array.find('%').map(|at| &array[at..])).unwrap_or("");
    // It would hide the job's id.
    users.retain(|word| !["--quiet", "-Q"].contains(&word.as_str()));
    let mut tasks = cells.len().min(MOST_TASKS);
    // Which limits hold for this user, here, only sbatch knows.
    let (array, cluster) = loop {
        // Under a limit on jobs, the one that gathers needs a place too.
        let trial = ["--test-only".into(), format!("--array=0-{tasks}")];
        let is_tight = tasks > 1
            && sbatch(&folder, "cells", &script(tasks), &users, &trial).is_err_and(|error| is_limit(&error));
        let own = [format!("--array=0-{}{throttle}", tasks - 1)];
        match (!is_tight).then(|| sbatch(&folder, "cells", &script(tasks), &users, &own)) {
            Some(Ok(job)) => break job,
            Some(Err(error)) if tasks == 1 || !is_limit(&error) => return Err(error),
            _ => tasks = tasks * 2 / 3,
        }
    };
    // A dependency holds only within one cluster.
    if let Some(cluster) = cluster {
        users = without(&without(&users, "--clusters", "-M").0, "--cluster", "-M").0;
        users.push(format!("--clusters={cluster}"));
    }
    console.notice(&format!("job {array} runs {} cells; its logs are in {}", cells.len(), folder.display()));

    let own: Vec<_> = [format!("--dependency=afterany:{array}")]
        .into_iter()
        .chain(args.wait.then(|| "--wait".into()))
        .collect();
    let (gather, _) = sbatch(&folder, "gather", &format!("{head}exec {command} --gather\n"), &users, &own)
        .with_context(|| {
        format!(
            "job {array} runs the cells, but nothing will gather them: run this with --gather when it ends"
        )
    })?;
    let jobs = json!({ "submitted": cells.len(), "array_job": array, "gather_job": gather });
    Ok((!args.wait).then(|| CommandOutput::new(jobs)))
}

/// The arguments but for one option, in any of its spellings, and that option's value.
fn without(words: &[String], long: &str, short: &str) -> (Vec<String>, Option<String>) {
    let mut others = Vec::new();
    let mut value = None;
    let mut words = words.iter();
    while let Some(word) = words.next() {
        match word
            .strip_prefix(long)
            .filter(|rest| rest.is_empty() || rest.starts_with('='))
            .or(word.strip_prefix(short))
        {
            Some("") => value = words.next().cloned(),
            Some(rest) => value = Some(rest.into()),
            None => others.push(word.clone()),
        }
    }
    (others, value)
}

/// Whether sbatch found the array too large, or the jobs too many.
fn is_limit(error: &anyhow::Error) -> bool {
    let text = error.to_string();
    ["Invalid job array specification", "MaxSubmit", "GrpSubmit", "job submit limit"]
        .iter()
        .any(|words| text.contains(words))
}

/// Returns the job's id, and its cluster if there are several.
fn sbatch(
    folder: &Path,
    name: &str,
    script: &str,
    users: &[String],
    own: &[String],
) -> Result<(String, Option<String>)> {
    let path = folder.join(format!("{name}.sh"));
    output::write(&path, script)?;
    let mut command = Command::new("sbatch");
    command
        .arg(format!("--job-name=antihebb-{name}"))
        .arg("--output")
        .arg(folder.join(format!("{name}-%j.log")));
    command
        .args(users)
        .args(own)
        .arg("--parsable")
        .arg(path)
        .stdin(Stdio::null())
        .env_remove("SBATCH_ARRAY_INX");
    let done = command
        .output()
        .context("cannot start sbatch: run this where Slurm is installed, or leave out --slurm")?;
    // After --wait its status is the job's, so only the id shows that the job was taken. A cluster's name may follow
    // it.
    let said = String::from_utf8_lossy(&done.stdout);
    let line = said.lines().rfind(|line| line.starts_with(|c: char| c.is_ascii_digit())).unwrap_or("").trim();
    let (id, cluster) = line.split_once(';').map_or((line, None), |(id, cluster)| (id, Some(cluster.into())));
    ensure!(!id.is_empty(), "sbatch refused the job: {}", String::from_utf8_lossy(&done.stderr).trim());
    Ok((id.into(), cluster))
}

fn quoted(word: &OsStr) -> Result<String> {
    let quoted = word.to_str().and_then(|text| shlex::try_quote(text).ok());
    Ok(quoted
        .with_context(|| {
            format!("{} is not UTF-8 text, which a job script needs: rename it", word.display())
        })?
        .into())
}
