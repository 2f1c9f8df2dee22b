//! `antihebb metrics summary`.

use std::path::PathBuf;

use antihebb_data::with_values;
use antihebb_metrics::{GaborParams, Summary, summary_in};
use antihebb_report::{measures_json, measures_table};
use anyhow::Result;
use clap::Args;
use serde_json::{Value, json};

use super::Context;
use super::fields::Fitted;
use super::page::PageArgs;
use super::subsample::SubsampleArgs;
use crate::command_output::CommandOutput;
use crate::console::{printable, table};
use crate::field_args::FieldArgs;

/// Every measure that applies, with several files side by side
#[derive(Args)]
pub(super) struct SummaryArgs {
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Also fit Gabor functions to the rows of this file
    #[arg(long, value_name = "FILE")]
    fields: Option<PathBuf>,
    #[command(flatten)]
    layout: FieldArgs,
    #[command(flatten)]
    page: PageArgs,
    #[command(flatten)]
    subsample: SubsampleArgs,
}

pub(super) fn run(args: &SummaryArgs, context: &mut Context) -> Result<CommandOutput> {
    let (mut codes, mut fields) =
        (Vec::new(), args.fields.as_ref().map(|file| context.reader.other(file)).transpose()?);
    for file in &args.files {
        let code = if args.layout.is_given() {
            context.reader.like(file, &[])
        } else {
            context.reader.samples(file)
        };
        context.before_long_work();
        let (code, name) = (code?, printable(&file.to_string_lossy()));
        let what = format!("{name}: the measures of pairs, the entropy and the histogram are those of");
        let chosen = args.subsample.choose(&[&code], &what, false, context);
        context.before_long_work();
        let go_on = context.console.lengthy("mutual information");
        let (found, code) = match &chosen.0 {
            Some(rows) => {
                let some = code.select(rows)?;
                (with_values!(&some.values, values => summary_in(&code, values.view(), &go_on))?, some)
            }
            None => {
                let all = code.into_matrix()?;
                (with_values!(&all.values, values => summary_in(&values.view(), values.view(), &go_on))?, all)
            }
        };
        context
            .reader
            .warnings
            .extend(found.warnings(&code.names).iter().map(|warning| format!("{name}: {warning}")));
        codes.push((name, found));
        // A shape with no file of fields means that the rows themselves are fields.
        fields = fields.or(args.layout.is_given().then_some(code));
    }
    let fitted = fields
        .map(|fields| Fitted::new(fields, &args.layout, GaborParams::default().with_baseline(true), context))
        .transpose()?;
    args.page.write(&codes, fitted.as_ref().map(Fitted::for_page), context)?;

    let mut answer = match &codes[..] {
        [only] => CommandOutput::new(as_json(only)),
        _ => {
            let shared = |of: fn(&Summary) -> usize| {
                Some(of(&codes[0].1)).filter(|first| codes.iter().all(|code| of(&code.1) == *first))
            };
            let files: Vec<_> = codes.iter().map(as_json).collect();
            CommandOutput::new(
                json!({ "samples": shared(|code| code.samples), "units": shared(|code| code.units), "files": files }),
            )
        }
    };
    let mut text =
        table(&[""].into_iter().chain(codes.iter().map(|(name, _)| name.as_str())).collect::<Vec<_>>());
    text.add_rows(measures_table(&codes, fitted.as_ref().map(Fitted::for_page)));
    answer.text = Some(text.trim_fmt());
    if let Some(fitted) = fitted {
        answer.add(json!({ "gabor": fitted.json(true) }));
    }
    Ok(answer)
}

fn as_json((name, found): &(String, Summary)) -> Value {
    let mut fields = measures_json(found);
    fields["file"] = name.as_str().into();
    fields
}
