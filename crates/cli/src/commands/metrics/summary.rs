//! `antihebb metrics summary`.

use std::path::PathBuf;

use antihebb_data::files::Stream;
use antihebb_metrics::GaborParams;
use antihebb_metrics::analysis::{self, Samples, Similarity};
use antihebb_report::{MeasuresPage, cka_table, measures_table, short_names, summaries_json};
use antihebb_rows::Rows;
use anyhow::{Context, Result};
use clap::Args;
use comfy_table::ColumnConstraint;
use serde_json::json;

use super::fields::{PageArgs, fit, fits_json};
use super::session::Session;
use super::similarity::{check_same_samples, named};
use crate::args::fields::FieldArgs;
use crate::console::{printable, table, table_of};
use crate::output::answer::CommandOutput;

/// Every measure that applies, with several files side by side and compared
///
/// The page draws each measure against depth. Files of one folder, or arrays of one archive, are the layers of one
/// model, in the order in which they are given.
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
    let mut opened = Vec::new();
    for file in &args.files {
        let name = printable(&file.to_string_lossy());
        let code = if has_shape { session.reader.like(file, &[]) } else { session.reader.samples(file) }?;
        let mut description = code.description().clone();
        description.rows_are_samples |= has_shape;
        let samples = Samples { rows: &code, description: &description };
        let prefix = if args.files.len() > 1 { format!("{name}: ") } else { String::new() };
        let found = session.measure(&prefix, |context| analysis::summary(samples, subsample, context));
        codes.push((name.clone(), found.context(name.clone())?));
        if has_shape && fields.is_none() {
            fields = Some(code.into_matrix()?);
        } else if !has_shape && args.files.len() > 1 {
            opened.push((name, code));
        }
    }
    let similarity = if opened.is_empty() { None } else { similarity(&opened, session)? };
    let fitted =
        fields.map(|fields| fit(fields, &args.layout, GaborParams::default(), session)).transpose()?;
    let fits = fitted.as_ref().map(|fitted| &fitted.values);
    if let Some(path) = &args.page.report {
        let page = MeasuresPage {
            codes: &codes,
            similarity: similarity.as_ref(),
            fields: fits,
            ..MeasuresPage::default()
        };
        session.write_page(path, page)?;
    }

    let mut values = summaries_json(&codes, similarity.as_ref());
    let mut answer = CommandOutput::new(if codes.len() == 1 { values["files"][0].take() } else { values });
    let names = short_names(&Vec::from_iter(codes.iter().map(|(name, _)| name.as_str())));
    let mut text = table(&[""].into_iter().chain(names.iter().map(String::as_str)).collect::<Vec<_>>());
    text.add_rows(measures_table(&codes, fits));
    if let Some(first) = text.column_mut(0) {
        first.set_constraint(ColumnConstraint::ContentWidth);
    }
    let mut text = text.trim_fmt();
    if let Some(similarity) = &similarity {
        text += &format!("\n\n{}", table_of(&cka_table(similarity)));
    }
    answer.text = Some(text);
    if let Some(fits) = fits {
        answer.add(json!({ "gabor": fits_json(fits, true) }));
    }
    Ok(answer)
}

/// Measures how alike the `codes` are, unless their rows are known not to match.
fn similarity(codes: &[(String, Stream)], session: &mut Session) -> Result<Option<Similarity>> {
    if let Err(mismatch) = check_same_samples(codes) {
        session.reader.warnings.push(format!("the similarity is left out: {mismatch:#}"));
        return Ok(None);
    }
    Ok(session.measure("", |context| analysis::similarity_for_summary(&named(codes), context))?.values)
}
