//! `antihebb models`.

use antihebb_training::settings;
use anyhow::Result;
use clap::Args;
use serde_json::Value;

use crate::command_output::CommandOutput;
use crate::console::{Console, table};
use crate::flags::Globals;
use crate::model_args::MODEL;

/// List the models, with every parameter that --set reaches and its default
#[derive(Args)]
#[command(after_help = "Example:\n  antihebb models hnn")]
pub(crate) struct ModelsArgs {
    /// The models to show [default: all]
    #[arg(value_name = MODEL)]
    names: Vec<String>,
}

pub(crate) fn run(args: &ModelsArgs, globals: &Globals, console: &Console) -> Result<()> {
    let is_wanted = |name: &str| args.names.is_empty() || args.names.iter().any(|given| given == name);
    let models = || globals.registry.models().iter().filter(|params| is_wanted(params.name()));
    let defaults: Value = models().map(|params| (params.name(), params.in_full())).collect();
    let mut answer = CommandOutput::new(serde_json::json!({ "models": defaults }));
    let mut text = table(&["model", "what it is, and its defaults"]);
    for params in models() {
        let lines =
            [params.about().summary, params.about().reference, &settings(params).join(" ")].join("\n");
        text.add_row([params.name().into(), format!("{}\n", lines.trim())]);
    }
    answer.text = Some(text.trim_fmt().trim_end().into());
    Ok(answer.present(globals, console)?)
}
