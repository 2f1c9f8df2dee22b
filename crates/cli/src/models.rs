//! `antihebb models`.

use antihebb_core::models::AnyParams;
use antihebb_studies::overrides::all_params_json;
use anyhow::Result;
use clap::Args;
use serde_json::Value;

use crate::answer::Answer;
use crate::args::Shared;
use crate::console::{Console, table};
use crate::model_args::settings;

/// List the models, with every parameter that --set reaches and its default
#[derive(Args)]
#[command(after_help = "Example:\n  antihebb models hnn")]
pub(crate) struct ModelsArgs {
    /// The models to show [default: all]
    #[arg(value_name = "MODEL", value_parser = clap::builder::PossibleValuesParser::new(AnyParams::NAMES))]
    names: Vec<String>,
}

pub(crate) fn run(args: &ModelsArgs, shared: &Shared, console: &Console) -> Result<()> {
    let wanted = AnyParams::NAMES
        .iter()
        .filter(|name| args.names.is_empty() || args.names.iter().any(|given| given == *name));
    let models: Vec<_> = wanted.filter_map(|name| AnyParams::named(name)).collect();
    let defaults: Value = models.iter().map(|params| (params.name(), all_params_json(params))).collect();
    let mut answer = Answer::new(serde_json::json!({ "models": defaults }));
    let mut text = table(&["model", "defaults"]);
    text.add_rows(models.iter().map(|params| [params.name().into(), settings(params).join(" ")]));
    answer.text = Some(text.trim_fmt());
    Ok(answer.present(shared, console)?)
}
