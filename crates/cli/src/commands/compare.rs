//! `antihebb compare`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use antihebb_bench::Scale;
use antihebb_bench::compare::{CONTROLS, Competitors, Leaderboard, LeaderboardRow};
use antihebb_bench::jobs::CellSelection;
use antihebb_report::{compare_page, compare_places, compare_summary, compare_table};
use antihebb_training::Registry;
use anyhow::{Result, ensure};
use clap::Args;
use serde_json::json;

use super::slurm::{self, ClusterArgs};
use crate::args::model::{MODEL, blame};
use crate::args::parsers::one_of;
use crate::args::{Globals, SceneArgs};
use crate::console::{Console, printable, table_of};
use crate::output::answer::CommandOutput;
use crate::output::{self, Claim, IfExists, Outputs};

/// Put models through five suites on equal terms, and say which of them the seeds tell apart
///
/// Models that are named are set among the results that ship with this release. Finished cells are kept in DIR/parts,
/// so the same command resumes after an interruption.
#[derive(Args)]
#[command(after_help = "Examples:
  antihebb compare rule.toml --out mine
  antihebb compare --scale smoke --out all
  antihebb compare --slurm --sbatch=--time=30 --out all")]
pub(crate) struct CompareArgs {
    /// Models, or TOML files of equations or of layers [default: every model that is written in Rust, and three rules in time]
    #[arg(value_name = MODEL)]
    models: Vec<String>,
    /// The folder for report.html, compare.json and compare.csv
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// How much work to do
    #[arg(long, default_value = "standard", value_parser = one_of(Scale::ALL, Scale::name))]
    scale: Scale,
    /// Leave out the shipped results
    #[arg(long)]
    alone: bool,
    /// Replace earlier results that have other models, or another scale, seed or protocol
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    cluster: ClusterArgs,
    #[command(flatten)]
    data: SceneArgs,
}

pub(crate) fn run(args: &CompareArgs, globals: &Globals, console: &Console) -> Result<()> {
    let competitors = Competitors::new(&args.models, &globals.registry).map_err(blame)?;
    let settings = args.data.settings(args.scale, globals, &args.out);
    let work = |work| competitors.run(work, &settings, &|event| console.show(event));
    if let Some(cell) = args.cluster.cell {
        return Ok(work(CellSelection::Cell(cell)).map(drop)?);
    }
    if args.cluster.slurm {
        // The job that gathers the cells makes its own claim.
        drop(args.claim_outputs(&competitors, globals)?);
        let rows = work(CellSelection::Nothing)?.rows;
        let open: Vec<_> = (0..rows.len()).filter(|&cell| rows[cell].error.is_some()).collect();
        if let Some(answer) =
            slurm::submit(&args.cluster, args.call(globals)?.into_iter(), &args.out, &open, globals, console)?
        {
            return Ok(answer.present(globals, console)?);
        }
    }
    let _claim = args.claim_outputs(&competitors, globals)?;
    let mut leaderboard = work(args.cluster.work())?;
    let open = leaderboard.rows.iter().filter(|row| row.is_unfinished()).count();
    if !args.alone && !args.models.is_empty() {
        leaderboard.add_shipped(&competitors);
    }
    ensure!(
        open == 0 || args.force || !args.out.join("compare.json").exists(),
        "{open} cells are not finished, so the earlier results stay: run this without --gather, or pass --force"
    );
    leaderboard.save(&args.out)?;
    present(&leaderboard, &args.out, globals, console)?;
    ensure!(open == 0, "{open} cells are not finished: run this again without --gather");
    Ok(())
}

impl CompareArgs {
    fn claim_outputs(&self, competitors: &Competitors, globals: &Globals) -> Result<Claim> {
        let [results, table, page] =
            ["compare.json", "compare.csv", "report.html"].map(|name| self.out.join(name));
        let has_results = results.exists();
        let rule = if has_results && !self.force {
            self.for_earlier(competitors, globals)?
        } else {
            IfExists::Refuse
        };
        Outputs::new(self.force)
            .reading(self.data.images())
            .reading(self.models.iter().flat_map(|model| globals.registry.sources(model, &[])))
            .writing([&results, &table], rule)
            .writing([&page], IfExists::for_page(&page, has_results))
            .claim()
    }

    /// Earlier results are replaced only if these will hold them all.
    fn for_earlier(&self, competitors: &Competitors, globals: &Globals) -> Result<IfExists> {
        let earlier = Leaderboard::load(&self.out)?;
        let mut measured = earlier.rows.iter().filter(|row| row.shipped_with.is_none());
        if (earlier.format, earlier.scale, earlier.seed) == (Leaderboard::FORMAT, self.scale, globals.seed)
            && measured.all(|row| competitors.has(&row.model) || CONTROLS.contains(&row.model.as_str()))
        {
            return Ok(IfExists::Replace);
        }
        Ok(IfExists::RefuseWith(format!(
            "{} holds other models, or another scale, seed or protocol: pass --force to replace it, or give another --out",
            self.out.join("compare.json").display()
        )))
    }

    /// The words that repeat this call in a job.
    fn call(&self, globals: &Globals) -> Result<Vec<OsString>> {
        let model = |model: &String| match (
            globals.registry.path(model),
            Registry::inlined(&globals.registry.params(model, &[])?),
        ) {
            (Some(_), Some((.., text))) => slurm::frozen(&self.out, globals.registry.label(model), &text),
            _ => Ok(model.into()),
        };
        let mut words: Vec<OsString> = vec!["compare".into()];
        words.extend(self.models.iter().map(model).collect::<Result<Vec<_>>>()?);
        words.extend([
            format!("--scale={}", self.scale.name()).into(),
            format!("--seed={}", globals.seed).into(),
        ]);
        words.extend(
            [(self.alone, "--alone"), (self.force, "--force")]
                .into_iter()
                .filter(|flag| flag.0)
                .map(|flag| flag.1.into()),
        );
        words.extend(self.data.as_flags(globals));
        Ok(words)
    }
}

pub(crate) fn present(
    leaderboard: &Leaderboard,
    folder: &Path,
    globals: &Globals,
    console: &Console,
) -> Result<()> {
    let page = std::path::absolute(folder.join("report.html"))?;
    output::write(&page, compare_page(leaderboard)?)?;
    let rows = leaderboard.rows.iter().map(
        |row| json!({ "model": row.model, "suite": row.suite, "measures": row.measures, "error": row.error }),
    );
    let mut answer = CommandOutput::new(json!({
        "scale": leaderboard.scale,
        "seed": leaderboard.seed,
        "standings": leaderboard.standings(),
        "rows": rows.collect::<Vec<_>>(),
    }));
    answer.text = Some(format!("{}Report: {}", text(leaderboard), page.display()));
    answer.warn(leaderboard.warnings.clone());
    Ok(answer.present(globals, console)?)
}

/// Returns the tables for the terminal: all scores, what holds, and where each model stands that joins shipped results.
fn text(leaderboard: &Leaderboard) -> String {
    let drawn = |rows: Vec<Vec<String>>| table_of(&rows) + "\n";
    let mut scores = compare_table(leaderboard);
    // Headings take two lines, so that all columns fit.
    let split = |heading: &String| {
        let (first, rest) = heading.split_once(' ').unwrap_or((heading, ""));
        (first.to_owned(), rest.to_owned())
    };
    let (first_words, other_words) = scores[0].iter().map(split).unzip();
    scores.splice(..1, [first_words, other_words]);
    let mut text = drawn(scores);
    if leaderboard.rows.iter().any(LeaderboardRow::is_unsettled) {
        text += &format!("† {}\n", LeaderboardRow::UNSETTLED);
    }
    let summary = compare_summary(leaderboard);
    if summary.len() > 1 {
        text += &format!(
            "* It leads: it is the best, or one of the next that cannot be told apart.\n\n{}",
            drawn(summary)
        );
    }
    for model in leaderboard.own_models() {
        text += &format!("\n{}", drawn(compare_places(leaderboard, model)));
    }
    for row in leaderboard.rows.iter().filter(|row| row.shipped_with.is_none() && !row.is_unfinished()) {
        if let Some(error) = &row.error {
            text += &(printable(&format!("{} on {}: {error}", row.model, row.suite)) + "\n");
        }
    }
    text
}
