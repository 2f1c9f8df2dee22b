//! `antihebb metrics summary`.

use std::path::PathBuf;

use antihebb_metrics::GaborParams;
use antihebb_metrics::analysis::{self, Analysis, Samples, Summary};
use antihebb_report::{NamedSummary, measures_json, measures_table};
use antihebb_rows::Rows;
use anyhow::{Context, Result};
use clap::Args;
use serde_json::{Value, json};

use super::fields::{PageArgs, fit, fits_json};
use super::session::Session;
use crate::args::fields::FieldArgs;
use crate::console::{printable, table};
use crate::output::answer::CommandOutput;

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
    /// Measure pairs on so many samples, drawn from --seed [default: all, or up to 100000 of a file over --max-size]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..))]
    subsample: Option<u32>,
}

pub(super) fn run(args: &SummaryArgs, session: &mut Session) -> Result<CommandOutput> {
    session.claim("metrics summary", args.files.iter().chain(&args.fields), args.page.report.as_deref())?;
    let mut fields = args.fields.as_ref().map(|file| session.reader.other(file)).transpose()?;
    // A shape with no file of fields means that the rows themselves are fields.
    let has_shape = args.layout.is_given();
    let subsample = args.subsample.map(|count| count as usize);
    session.reader.wants_groups = true;
    let mut codes = Vec::new();
    for file in &args.files {
        let name = printable(&file.to_string_lossy());
        let code = if has_shape { session.reader.like(file, &[]) } else { session.reader.samples(file) }?;
        let mut description = code.description().clone();
        description.rows_are_samples |= has_shape;
        let samples = Samples { rows: &code, description: &description };
        let prefix = if args.files.len() > 1 { format!("{name}: ") } else { String::new() };
        let found = session.measure(&prefix, |context| analysis::summary(samples, subsample, context));
        codes.push((name.clone(), found.context(name)?));
        if has_shape && fields.is_none() {
            fields = Some(code.into_matrix()?);
        }
    }
    let fitted =
        fields.map(|fields| fit(fields, &args.layout, GaborParams::default(), session)).transpose()?;
    let fits = fitted.as_ref().map(|fitted| &fitted.values);
    if let Some(path) = &args.page.report {
        session.write_page(path, &codes, fits)?;
    }

    let mut answer = CommandOutput::new(match &codes[..] {
        [only] => as_json(only),
        several => side_by_side(several),
    });
    let mut text =
        table(&[""].into_iter().chain(codes.iter().map(|(name, _)| name.as_str())).collect::<Vec<_>>());
    text.add_rows(measures_table(&codes, fits));
    answer.text = Some(text.trim_fmt());
    if let Some(fits) = fits {
        answer.add(json!({ "gabor": fits_json(fits, true) }));
    }
    Ok(answer)
}

fn as_json((name, found): &NamedSummary) -> Value {
    let mut fields = measures_json(found);
    fields["file"] = name.as_str().into();
    fields
}

/// Every file, and the numbers of samples and of units if all have the same.
fn side_by_side(codes: &[NamedSummary]) -> Value {
    let shared = |count: fn(&Analysis<Summary>) -> usize| {
        Some(count(&codes[0].1)).filter(|first| codes.iter().all(|(_, code)| count(code) == *first))
    };
    let files: Vec<_> = codes.iter().map(as_json).collect();
    json!({ "samples": shared(|code| code.samples), "units": shared(|code| code.units), "files": files })
}
