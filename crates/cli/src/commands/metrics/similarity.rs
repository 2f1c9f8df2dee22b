//! `antihebb metrics similarity`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use antihebb_data::files::Stream;
use antihebb_metrics::analysis::{self, Samples, SimilarityOptions};
use antihebb_report::{MeasuresPage, similarity_table};
use anyhow::{Context, Result, ensure};
use clap::Args;

use super::fields::PageArgs;
use super::session::{Session, answer, check_aligned};
use crate::console::{printable, table_of};
use crate::output::answer::CommandOutput;

/// How alike several codes of the same samples are: CKA, RSA and the Procrustes similarity
///
/// Each file has the same samples in the same order, and any number of units. Every measure is a matrix over the files,
/// with 95% intervals.
#[derive(Args)]
pub(super) struct SimilarityArgs {
    #[arg(required = true, num_args = 2.., value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The step between the rows that are taken; 0 takes all, unless they are autocorrelated
    #[arg(long, value_name = "N", default_value_t = 0)]
    stride: usize,
    /// Leave out the Procrustes similarity, which takes most of the time
    #[arg(long)]
    no_procrustes: bool,
    #[command(flatten)]
    page: PageArgs,
}

pub(super) fn run(args: &SimilarityArgs, session: &mut Session) -> Result<CommandOutput> {
    session.claim("metrics similarity", &args.files, args.page.report.as_deref())?;
    session.reader.wants_groups = true;
    let mut codes = Vec::new();
    for file in &args.files {
        codes.push((printable(&file.to_string_lossy()), session.reader.samples(file)?));
    }
    check_same_samples(&codes)?;
    let options = SimilarityOptions { stride: args.stride, procrustes: !args.no_procrustes };
    let found = session.measure("", |context| analysis::similarity(&named(&codes), options, context))?;
    if let Some(path) = &args.page.report {
        session
            .write_page(path, MeasuresPage { similarity: Some(&found.values), ..MeasuresPage::default() })?;
    }
    let mut answer = answer(&found);
    answer.text = Some(table_of(&similarity_table(&found.values)));
    Ok(answer)
}

/// Returns `codes` as the input of a measure.
pub(super) fn named<'a>(codes: &'a [(String, Stream)]) -> Vec<(&'a str, Samples<'a>)> {
    codes.iter().map(|(name, code)| (name.as_str(), Samples::new(code))).collect()
}

/// Refuses files that have lost different rows, or that name different samples.
pub(super) fn check_same_samples(codes: &[(String, Stream)]) -> Result<()> {
    let samples = codes.iter().map(|(_, code)| code.sample_names()).collect::<Result<Vec<_>, _>>()?;
    for (own, (name, code)) in codes.iter().enumerate() {
        for ((other_name, other), other_samples) in codes[..own].iter().zip(&samples) {
            let both = || format!("{other_name} and {name}");
            check_aligned((other.dropped(), other_samples), (code.dropped(), &samples[own]))
                .with_context(both)?;
            // Names that have nothing in common are no sign: each layer may have its own.
            let are_foreign =
                BTreeSet::from_iter(other_samples).is_disjoint(&BTreeSet::from_iter(&samples[own]));
            ensure!(
                are_foreign || *other_samples == samples[own],
                "{} name different samples: give each the same samples, in one order",
                both()
            );
        }
    }
    Ok(())
}
