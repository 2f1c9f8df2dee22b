//! `antihebb models`.

use antihebb_training::overrides::settings;
use anyhow::Result;
use clap::Args;
use serde_json::{Map, json};

use crate::args::model::{MODEL, blame};
use crate::args::{Globals, wrong_call};
use crate::console::{Console, printable, printable_lines, table};
use crate::output::answer::CommandOutput;

/// List the models, with every parameter that --set reaches and its default
#[derive(Args)]
#[command(after_help = "Examples:\n  antihebb models hnn\n  antihebb models bcm --equations")]
pub(crate) struct ModelsArgs {
    /// The models to show, or files of equations or of layers to check [default: all]
    #[arg(value_name = MODEL)]
    names: Vec<String>,
    /// Print one model's file of equations or of layers, to start your own from
    #[arg(long, visible_alias = "layers")]
    equations: bool,
}

pub(crate) fn run(args: &ModelsArgs, globals: &Globals, console: &Console) -> Result<()> {
    let answer = match (&args.names[..], args.equations) {
        ([name], true) => {
            let text = globals.registry.text(name).map_err(blame)?;
            let mut answer = CommandOutput::new(json!({ "equations": text }));
            answer.text = Some(printable_lines(&text));
            answer
        }
        (_, true) => {
            return Err(wrong_call("--equations prints one model: name it, as in `models bcm --equations`"));
        }
        ([], false) => list(globals.registry.names(), globals)?,
        (names, false) => list(names.iter().map(String::as_str).collect(), globals)?,
    };
    Ok(answer.present(globals, console)?)
}

fn list(names: Vec<&str>, globals: &Globals) -> Result<CommandOutput> {
    let (mut defaults, mut remarks, mut text) =
        (Map::new(), Vec::new(), table(&["model", "what it is, and its defaults"]));
    for name in names {
        let params = globals.registry.params(name, &[]).map_err(blame)?;
        let about = globals.registry.description(name, &params);
        let lines = [about[0], about[1], &settings(&params).join(" ")]
            .map(printable)
            .join("\n")
            .replace("\n\n", "\n");
        text.add_row([printable(name), format!("{}\n", lines.trim())]);
        defaults.insert(name.into(), params.in_full());
        remarks.extend(params.facts().remarks);
    }
    let mut answer = CommandOutput::new(json!({ "models": defaults }));
    answer.text = Some(text.trim_fmt().trim_end().into());
    answer.warnings = remarks;
    Ok(answer)
}
