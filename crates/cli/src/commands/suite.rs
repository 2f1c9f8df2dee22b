//! `antihebb suite`.

use std::path::{Path, PathBuf};

use antihebb_bench::Scale;
use antihebb_bench::suites::{Suite, SuiteResults};
use antihebb_bench::sweep::configure;
use antihebb_report::{suite_page, suite_table};
use antihebb_rows::{Warning, WarningKind};
use antihebb_training::Trained;
use anyhow::Result;
use clap::Args;
use serde_json::json;

use crate::args::model::{ModelArgs, blame};
use crate::args::parsers::one_of;
use crate::args::{DataArgs, Globals};
use crate::console::{Console, printable, table};
use crate::output::answer::CommandOutput;
use crate::output::{self, IfExists, Outputs};

/// Put a model through a benchmark, beside the shipped models
///
/// `bars` counts the lines that it finds, `occlusion` classifies occluded digits from its code, `scenes` measures
/// the fields and the code that it learns from natural scenes, `classify` trains a probe on its code of whole
/// pictures, and `invariance` asks what it learns from moving stimuli. A key of --set that begins `suite.` changes the protocol.
#[derive(Args)]
#[command(after_help = "Examples:
  antihebb suite bars foldiak --set forward_rate=0.05 --out bars
  antihebb suite occlusion pcbc --units 100 --set suite.samples=20000 --alone --out occlusion")]
pub(crate) struct SuiteArgs {
    /// The benchmark
    #[arg(value_name = "SUITE", value_parser = clap::builder::PossibleValuesParser::new(Suite::NAMES))]
    suite: String,
    #[command(flatten)]
    model: ModelArgs,
    /// The folder for report.html, suite.json and suite.csv
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// How much work to do
    #[arg(long, default_value = "standard", value_parser = one_of(Scale::ALL, Scale::name))]
    scale: Scale,
    /// Leave out the shipped models
    #[arg(long)]
    alone: bool,
    /// Replace earlier results
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    data: DataArgs,
}

pub(crate) fn run(args: &SuiteArgs, globals: &Globals, console: &Console) -> Result<()> {
    let (suite, params) =
        configure(&args.suite, &args.model.model, args.scale, &args.model.changes(), &globals.registry)
            .map_err(blame)?;
    Trained::check_size(&params, (1, 1))?;
    let _claim = Outputs::new(args.force)
        .reading(args.data.inputs())
        .reading(args.model.sources(&globals.registry))
        .writing(["suite.json", "suite.csv", "report.html"].map(|name| args.out.join(name)), IfExists::Refuse)
        .claim()?;
    let settings = args.data.settings(args.scale, globals, &args.out);
    let observe = &|event| console.show(event);
    let name = globals.registry.label(&args.model.model);
    let mut comparison = SuiteResults::run(&suite, name, &params.to_json(), &params, &settings, observe)?;
    comparison
        .warnings
        .extend(params.facts().remarks.into_iter().map(|text| Warning::new(WarningKind::Parameters, text)));
    if !args.alone {
        comparison.add_shipped(&settings, observe)?;
    }
    comparison.save(&args.out)?;
    present(&comparison, &args.out, globals, console)
}

pub(crate) fn present(
    comparison: &SuiteResults,
    folder: &Path,
    globals: &Globals,
    console: &Console,
) -> Result<()> {
    let page = std::path::absolute(folder.join("report.html"))?;
    output::write(&page, suite_page(comparison)?)?;
    let mut answer = CommandOutput::new(json!({
        "suite": comparison.suite.name(),
        "seed": comparison.seed,
        "models": comparison.table().records(),
    }));
    let mut text = table(
        &[""]
            .into_iter()
            .chain(comparison.models.iter().map(|model| model.name.as_str()))
            .collect::<Vec<_>>(),
    );
    text.add_rows(
        suite_table(comparison).into_iter().map(|row| row.into_iter().map(|cell| printable(&cell))),
    );
    answer.text = Some(format!("{}\nReport: {}", text.trim_fmt(), page.display()));
    answer.warn(comparison.warnings.clone());
    Ok(answer.present(globals, console)?)
}
