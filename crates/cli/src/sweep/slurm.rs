//! A sweep's cells as a Slurm job array. Its tasks run this program, and share their results through the output folder.

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

use antihebb_data::datasets::sha256;
use anyhow::{Context, Result, ensure};

use super::SweepArgs;
use crate::console::Console;
use crate::output;

/// The largest array that Slurm takes by default. With more cells, each task gets several.
const MOST_TASKS: usize = 1000;

/// Returns the ids of the array and of the job that gathers it.
pub(super) fn submit(args: &SweepArgs, cells: &[usize], console: &Console) -> Result<[String; 2]> {
    let out = std::path::absolute(&args.out)?;
    let folder = out.join("slurm");
    ensure!(
        cfg!(windows) || !out.to_string_lossy().contains(['%', '\\']),
        "Slurm reads % and \\ in a path as a pattern: give another --out"
    );
    // A copy, so that an edit does not reach the jobs in the queue.
    let text = fs::read(&args.file)?;
    let plan = folder.join(format!("sweep-{}.toml", &sha256(&text)[..12]));
    output::write(&plan, text)?;

    let words: [OsString; 5] =
        [env::current_exe()?.into(), "sweep".into(), plan.into(), "--out".into(), out.into()];
    let words = words.into_iter().chain(args.data.as_flags()).map(|word| quoted(&word));
    let command = words.collect::<Result<Vec<_>>>()?.join(" ") + r#" --threads "${SLURM_CPUS_PER_TASK:-1}""#;
    let head = format!("#!/bin/sh\ncd {} || exit 1\n", quoted(env::current_dir()?.as_os_str())?);

    let tasks = cells.len().min(MOST_TASKS);
    let case = |task: usize| {
        let own: Vec<_> = cells[task..].iter().step_by(tasks).map(usize::to_string).collect();
        format!("    {task}) cells='{}' ;;\n", own.join(" "))
    };
    let cases: String = (0..tasks).map(case).collect();
    let script = format!(
        "{head}case \"$SLURM_ARRAY_TASK_ID\" in\n{cases}esac\n\
         status=0\nfor cell in $cells; do\n    {command} --cell \"$cell\" || status=1\ndone\nexit $status\n"
    );
    let array = sbatch(&folder, "cells", &script, &args.sbatch, &[format!("--array=0-{}", tasks - 1)])?;
    console.notice(&format!("job {array} runs {} cells; its logs are in {}", cells.len(), folder.display()));

    let own: Vec<_> = [format!("--dependency=afterany:{array}")]
        .into_iter()
        .chain(args.wait.then(|| "--wait".into()))
        .collect();
    let gather = sbatch(&folder, "gather", &format!("{head}exec {command} --gather\n"), &args.sbatch, &own)
        .with_context(|| {
        format!(
            "job {array} runs the cells, but nothing will gather them: run this with --gather when it ends"
        )
    })?;
    Ok([array, gather])
}

/// Returns the job's id.
fn sbatch(folder: &Path, name: &str, script: &str, users: &[String], own: &[String]) -> Result<String> {
    let path = folder.join(format!("{name}.sh"));
    output::write(&path, script)?;
    let mut command = Command::new("sbatch");
    command
        .arg(format!("--job-name=antihebb-{name}"))
        .arg("--output")
        .arg(folder.join(format!("{name}-%j.log")));
    command.args(users).args(own).arg("--parsable").arg(path).stdin(Stdio::null());
    let done = command
        .output()
        .context("cannot start sbatch: run this where Slurm is installed, or leave out --slurm")?;
    // After --wait its status is the job's, so only the id tells that the job was taken. A cluster's name may follow it.
    let id: String = String::from_utf8_lossy(&done.stdout)
        .lines()
        .last()
        .unwrap_or("")
        .chars()
        .take_while(char::is_ascii_digit)
        .collect();
    ensure!(!id.is_empty(), "sbatch refused the job: {}", String::from_utf8_lossy(&done.stderr).trim());
    Ok(id)
}

fn quoted(word: &OsStr) -> Result<String> {
    let quoted = word.to_str().and_then(|text| shlex::try_quote(text).ok());
    Ok(quoted
        .with_context(|| {
            format!("{} is not UTF-8 text, which a job script needs: rename it", word.display())
        })?
        .into())
}
