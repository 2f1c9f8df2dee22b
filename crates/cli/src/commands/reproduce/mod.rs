//! `antihebb reproduce` and `antihebb report`.

mod folder;

use std::path::{Path, PathBuf};

use antihebb_bench::Scale;
use antihebb_bench::compare::Leaderboard;
use antihebb_bench::suites::SuiteResults;
use antihebb_core::kernels::Kernels;
use antihebb_data::write_atomically;
use antihebb_report::{File, SHIPPED_TITLE};
use antihebb_studies::claims::Claim;
use antihebb_studies::results::NoteKind;
use antihebb_studies::{Measurements, Reproduction, Results, Study, Verdict};
use anyhow::Result;
use clap::Args;
use comfy_table::{ColumnConstraint, TableComponent};

use crate::args::parsers::{file_and_name, one_of};
use crate::args::{DataArgs, Globals};
use crate::console::{Console, table};
use crate::output::{IfExists, Outputs, holds_text};

/// Run the studies, and report which claims of their papers hold
///
/// Finished parts are kept in DIR/parts, so the same command resumes after an interruption. Other studies in DIR stay
/// in its report, if they have the same scale and seed.
#[derive(Args)]
#[command(after_help = "Examples:
  antihebb reproduce
  antihebb reproduce foldiak1990 --seed 7 --out foldiak
  antihebb reproduce --all --scale smoke --offline")]
pub(crate) struct ReproduceArgs {
    /// The studies to run [default: the first five]
    #[arg(value_name = "STUDY", value_parser = one_of(Study::ALL, Study::name))]
    studies: Vec<Study>,
    /// Run the later papers too
    #[arg(long, conflicts_with = "studies")]
    all: bool,
    /// How much work to do
    #[arg(long, default_value = "standard", value_parser = one_of(Scale::ALL, Scale::name))]
    scale: Scale,
    /// The folder for the report, figures, tables and arrays
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,
    /// Replace earlier results that have another scale, another seed or other data
    #[arg(long)]
    force: bool,
    /// Other macaque cells than the 93 shipped: a MAT file with db.nx and db.ny, or a table of two columns
    #[arg(long, value_name = "FILE")]
    macaque: Option<PathBuf>,
    /// A picture for sanger1989 to learn from and code
    #[arg(long, value_name = "FILE")]
    photo: Option<PathBuf>,
    /// A copy of CIFAR-10 for journe2023, with a subfolder for each class, in place of the official files
    #[arg(long, value_name = "DIR")]
    cifar: Option<PathBuf>,
    /// The models' inner loops. The plain ones take no shortcut and sum in double precision, several times slower
    #[arg(long, default_value = "tuned", value_parser = one_of(&[Kernels::Tuned, Kernels::Plain], kernels_name))]
    kernels: Kernels,
    #[command(flatten)]
    data: DataArgs,
}

fn kernels_name(kernels: Kernels) -> &'static str {
    if kernels == Kernels::Plain { "plain" } else { "tuned" }
}

/// Draw the report of the shipped measurements, or of saved results
///
/// With no folder it shows what all the papers' studies measured for this release, and trains nothing.
#[derive(Args)]
#[command(after_help = "Examples:
  antihebb report
  antihebb report results")]
pub(crate) struct ReportArgs {
    /// A folder that `reproduce`, `suite` or `compare` wrote
    #[arg(value_name = "DIR")]
    folder: Option<PathBuf>,
    /// The page for the shipped measurements
    #[arg(long, value_name = "FILE", default_value = "shipped-report.html", conflicts_with = "folder")]
    out: PathBuf,
    /// Replace a page that antihebb did not write
    #[arg(long)]
    force: bool,
}

pub(crate) fn run(args: &ReproduceArgs, globals: &Globals, console: &Console) -> Result<()> {
    args.kernels.make_default();
    let mut settings = args.data.settings(args.scale, globals, &args.out);
    settings.macaque = args.macaque.as_deref().map(file_and_name);
    settings.photo = args.photo.as_deref().map(file_and_name);
    settings.cifar.clone_from(&args.cifar);
    let studies = match &args.studies[..] {
        [] if args.all => Study::ALL,
        [] => Study::DEFAULT,
        named => named,
    };
    let (_claim, earlier) = folder::claim(args, studies, &settings)?;
    let page = std::path::absolute(args.out.join("report.html"))?;
    console.notice(&format!("Report: {} (it grows as each study ends)", page.display()));
    let with_earlier = |mut results: Results| {
        if let Some(earlier) = &earlier {
            results.merge(earlier);
        }
        results
    };
    let results = Reproduction { studies, settings: &settings, observe: &console.whole_run() }.run(
        |study, results, rest| {
            let is_new = |file: &&File| file.path.split_once('/').is_none_or(|(own, _)| own == study.name());
            let files = antihebb_report::reproduction_so_far(&with_earlier(results.clone()), rest)?;
            write(files.iter().filter(is_new), &args.out)?;
            console.notice(&format!("{} is in the report", study.name()));
            anyhow::Ok(())
        },
    )?;
    let all = with_earlier(results.clone());
    all.save(&args.out)?;
    write(antihebb_report::reproduction(&all)?.iter(), &args.out)?;
    present(&results, &args.out, globals, console)
}

pub(crate) fn redraw(args: &ReportArgs, globals: &Globals, console: &Console) -> Result<()> {
    let Some(folder) = &args.folder else { return draw_shipped(args, globals, console) };
    let claim_page = || {
        let page = folder.join("report.html");
        Outputs::new(args.force).writing([&page], IfExists::for_page(&page, true)).claim()
    };
    let holds_only = |name: &str| folder.join(name).exists() && !folder.join("results.json").exists();
    if holds_only("suite.json") {
        let _claim = claim_page()?;
        return super::suite::present(&SuiteResults::load(folder)?, folder, globals, console);
    }
    if holds_only("compare.json") {
        let _claim = claim_page()?;
        return super::compare::present(&Leaderboard::load(folder)?, folder, globals, console);
    }
    let results = Results::load(folder)?;
    let _claim = claim_page()?;
    write(antihebb_report::reproduction(&results)?.iter(), folder)?;
    present(&results, folder, globals, console)
}

fn draw_shipped(args: &ReportArgs, globals: &Globals, console: &Console) -> Result<()> {
    let is_own = holds_text(&args.out, SHIPPED_TITLE);
    let if_exists = if is_own { IfExists::Replace } else { IfExists::Refuse };
    let _claim = Outputs::new(args.force).writing([&args.out], if_exists).claim()?;
    let shipped = Vec::from_iter(Study::ALL.iter().map(|&study| Measurements::shipped(study)));
    let page = antihebb_report::shipped_page(&shipped);
    write_atomically(&args.out, |out| out.write_all(page.as_bytes()))?;

    let claims = Vec::from_iter(shipped.iter().flat_map(Measurements::claims));
    let page = format!("Report of the shipped measurements: {}", std::path::absolute(&args.out)?.display());
    if globals.json {
        console.print_json(&serde_json::json!({ "claims": claims, "shipped": shipped }))?;
        console.notice(&page);
    } else {
        console.print(format_args!("{}\n{page}", claims_table(&claims)))?;
    }
    Ok(())
}

fn write<'a>(mut files: impl Iterator<Item = &'a File>, folder: &Path) -> Result<()> {
    files.try_for_each(|file| {
        Ok(write_atomically(&folder.join(&file.path), |out| out.write_all(file.content.as_bytes()))?)
    })
}

fn present(results: &Results, folder: &Path, globals: &Globals, console: &Console) -> Result<()> {
    let page = format!("Report: {}", std::path::absolute(folder.join("report.html"))?.display());
    if globals.json {
        console.print(serde_json::to_string_pretty(results)?)?;
        console.notice(&page);
    } else {
        console.print(format_args!("{}\n{page}", claims_table(&results.claims)))?;
    }
    // Said again, since the first time has scrolled away.
    let notes =
        results.studies.iter().flat_map(|study| study.notes.iter().map(move |note| (&study.name, note)));
    for (study, note) in notes.filter(|(_, note)| note.kind == NoteKind::Warning) {
        console.warn(&format!("{study}: {}", note.text));
    }
    Ok(())
}

fn claims_table(claims: &[Claim]) -> String {
    let mut text = String::new();
    for of_one_study in claims.chunk_by(|a, b| a.study == b.study) {
        let mut table = table(&[&of_one_study[0].study, "The paper says", "We measure", "Verdict"]);
        for claim in of_one_study {
            let verdict =
                claim.verdict.label().to_owned() + if claim.calibrated { "\n(calibrated)" } else { "" };
            table.add_row([&claim.id, &claim.paper, &measurements(claim), &verdict]);
        }
        table.set_style(TableComponent::HorizontalLines, '·');
        for column in table.column_iter_mut().step_by(3) {
            column.set_constraint(ColumnConstraint::ContentWidth);
        }
        text += &format!("{}\n\n", table.trim_fmt());
    }
    let counts = |calibrated: bool| {
        let count = |(verdict, count): (Verdict, usize)| format!("{count} {}", verdict.label());
        Verdict::counts(claims, calibrated).map(count).collect::<Vec<_>>().join(", ")
    };
    let apart = claims
        .iter()
        .any(|claim| claim.calibrated)
        .then(|| format!("\nCalibrated, and counted apart: {}", counts(true)));
    text + &counts(false) + &apart.unwrap_or_default()
}

fn measurements(claim: &Claim) -> String {
    let lines = claim.checks.iter().map(|check| match (check.holds, &check.null) {
        (Some(false), Some(null)) if null.passes => {
            format!("{}: {}; FAILS: its null gives {}", check.what, check.measured, null.measured)
        }
        (Some(false), _) => format!("{}: {}; FAILS: needs {}", check.what, check.measured, check.test),
        _ => format!("{}: {}", check.what, check.measured),
    });
    let context = claim.context.iter().map(|shown| format!("{}: {}", shown.what, shown.measured));
    let readings = claim.readings.iter().filter(|reading| reading.counts && reading.verdict != claim.verdict);
    let readings = readings.map(|reading| format!("{}: {}", reading.name, reading.verdict.label()));
    let is_undecided =
        claim.verdict == Verdict::NotTested || claim.checks.iter().any(|check| check.holds.is_none());
    let reason = claim.note.clone().filter(|_| is_undecided);
    lines.chain(context).chain(readings).chain(reason).collect::<Vec<_>>().join("\n")
}
