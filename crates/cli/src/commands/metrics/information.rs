//! `antihebb metrics mi`.

use std::path::PathBuf;

use antihebb_data::files::Stream;
use antihebb_data::npy;
use antihebb_metrics::Kraskov;
use antihebb_metrics::analysis::{self, Against, InformationOptions, Labels, number_labels};
use antihebb_rows::Rows;
use anyhow::Result;
use clap::Args;

use super::labels::IgnoreArgs;
use super::null::NullArgs;
use super::session::{Session, answer, check_aligned};
use crate::args::parsers::ending_in;
use crate::output::answer::CommandOutput;

/// Mutual information of every pair of units, by Kraskov's estimator; ties, heavy tails, copies and time need no flag
#[derive(Args)]
pub(super) struct InformationArgs {
    file: PathBuf,
    /// The number of neighbours
    #[arg(long, short, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..))]
    k: u16,
    /// Kraskov's first or second algorithm
    #[arg(long, value_name = "1|2", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=2))]
    algorithm: u8,
    /// Replace values by their ranks first, so that heavy tails do not bias it [default]
    #[arg(long, conflicts_with = "no_ranks")]
    ranks: bool,
    /// Take the values themselves, as Kraskov et al. do
    #[arg(long)]
    no_ranks: bool,
    /// Also measure with each unit's samples shuffled, which leaves only the estimator's noise
    #[arg(long)]
    shuffle: bool,
    /// Never take samples this near in time as neighbours [default: from their autocorrelation]
    #[arg(long, value_name = "N")]
    theiler: Option<usize>,
    /// Measure copies of a sample as samples of their own
    #[arg(long)]
    keep_copies: bool,
    #[command(flatten)]
    null: NullArgs,
    /// Measure so many samples, drawn from --seed [default: all, or up to 100000 of a file over --max-size]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..))]
    subsample: Option<u32>,
    /// Give bits instead of nats
    #[arg(long)]
    bits: bool,
    /// Measure each unit against these labels instead
    #[arg(long, value_name = "FILE", conflicts_with_all = ["with", "matrix"])]
    labels: Option<PathBuf>,
    #[command(flatten)]
    ignored: IgnoreArgs,
    /// Measure all units together against all columns of this file instead
    #[arg(long, value_name = "FILE", conflicts_with = "matrix")]
    with: Option<PathBuf>,
    /// With --with, give the information of a Gaussian copula: a lower bound that suits many dimensions
    #[arg(long, requires = "with", conflicts_with = "shuffle")]
    gaussian: bool,
    /// Save units x units, with zeros on the diagonal
    #[arg(long, value_name = "OUT.npy", value_parser = ending_in(&["npy"]))]
    matrix: Option<PathBuf>,
}

impl InformationArgs {
    fn options(&self, seed: u64) -> InformationOptions {
        InformationOptions {
            k: self.k.into(),
            algorithm: if self.algorithm == 1 { Kraskov::First } else { Kraskov::Second },
            ranks: !self.no_ranks,
            theiler: self.theiler,
            keep_copies: self.keep_copies,
            gaussian: self.gaussian,
            shuffle: self.shuffle,
            null: self.null.params(seed),
            subsample: self.subsample.map(|count| count as usize),
            bits: self.bits,
            ignored: self.ignored.label(),
        }
    }
}

pub(super) fn run(args: &InformationArgs, session: &mut Session) -> Result<CommandOutput> {
    session.claim("metrics mi", [&args.file], args.matrix.as_deref())?;
    let reader = &mut session.reader;
    reader.wants_groups = true;
    reader.set_apart(args.labels.iter().chain(&args.with).filter(|given| **given != args.file));
    let code = if args.labels.is_some() { reader.like(&args.file, &[]) } else { reader.samples(&args.file) }?;
    let labels = args.labels.as_ref().map(|labels| reader.labels(labels, &code)).transpose()?;
    let labels = labels.as_deref().map(number_labels);
    let is_table = |other: &Stream| !other.description().is_flattened();
    let other = args.with.as_ref().map(|other| reader.paired(other, code.dim().0, is_table)).transpose()?;
    let against = match (&labels, &other) {
        (Some((classes, numbers)), _) => Against::Labels(Labels { classes, numbers }),
        (_, Some(other)) => {
            check_aligned(
                (code.dropped(), &code.sample_names()?),
                (other.dropped(), &other.sample_names()?),
            )?;
            Against::Other(other)
        }
        _ => Against::EachOther,
    };
    let options = args.options(session.globals.seed);
    let samples = session.describe(&code);
    let found = session.measure("", |context| analysis::information(samples, against, &options, context))?;
    if let Some(out) = &args.matrix {
        npy::write_f64(out, found.values.matrix.view().into_dyn())?;
    }
    Ok(answer(&found))
}
