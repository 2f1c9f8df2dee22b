//! The measures that need one code and little else.

use std::mem::take;
use std::path::{Path, PathBuf};

use antihebb_data::ndarray::Array2;
use antihebb_data::npy;
use antihebb_metrics::analysis::{self, SparsenessOptions};
use anyhow::Result;
use clap::Args;

use super::null::NullArgs;
use super::session::{Session, answer};
use crate::args::parsers::ending_in;
use crate::output::answer::{CommandOutput, LongList};

pub(super) fn sparseness(file: &Path, signed: bool, session: &mut Session) -> Result<CommandOutput> {
    let options = SparsenessOptions { signed, per_sample: session.globals.json };
    let mut found =
        session.measure_file(file, |samples, context| analysis::sparseness(samples, options, context))?;
    let hoyer = LongList::Numbers(take(&mut found.values.hoyer.population.values));
    let treves_rolls = LongList::Numbers(take(&mut found.values.treves_rolls.population.values));
    let mut answer = answer(&found);
    answer.lists.push(("/population/values".into(), hoyer));
    answer.lists.push(("/treves_rolls/population/values".into(), treves_rolls));
    Ok(answer)
}

pub(super) fn kurtosis(file: &Path, session: &mut Session) -> Result<CommandOutput> {
    let per_sample = session.globals.json;
    let mut found =
        session.measure_file(file, |samples, context| analysis::kurtosis(samples, per_sample, context))?;
    let values = LongList::Numbers(take(&mut found.values.population.values));
    let mut answer = answer(&found);
    answer.lists.push(("/population/values".into(), values));
    Ok(answer)
}

pub(super) fn correlation(
    file: &Path,
    out: Option<&Path>,
    null: &NullArgs,
    session: &mut Session,
) -> Result<CommandOutput> {
    session.claim("metrics correlation", [file], out)?;
    session.reader.wants_groups = true;
    let null = null.params(session.globals.seed);
    let found =
        session.measure_file(file, |samples, context| analysis::correlation(samples, null, context))?;
    if let Some(out) = out {
        npy::write_f64(out, found.values.matrix.mapv(Option::unwrap_or_default).view().into_dyn())?;
    }
    Ok(answer(&found))
}

/// Conditional histograms, and how much one unit's variance depends on another's rate
#[derive(Args)]
pub(super) struct ConditionalArgs {
    file: PathBuf,
    /// The number of bins
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u16).range(2..=1000))]
    bins: u16,
    /// Take only unit J given unit I, counted from 0 [default: all pairs]
    #[arg(long, num_args = 2, value_names = ["I", "J"])]
    pair: Vec<usize>,
    /// Save the histogram's counts, with a column for each bin of the given unit
    #[arg(long, value_name = "OUT.npy", value_parser = ending_in(&["npy"]))]
    matrix: Option<PathBuf>,
}

pub(super) fn conditional(args: &ConditionalArgs, session: &mut Session) -> Result<CommandOutput> {
    session.claim("metrics conditional", [&args.file], args.matrix.as_deref())?;
    let bins = usize::from(args.bins);
    let pair = args.pair.last_chunk().copied();
    let found = session
        .measure_file(&args.file, |samples, context| analysis::conditional(samples, bins, pair, context))?;
    if let Some(out) = &args.matrix {
        let counts = Array2::from_shape_vec((bins, bins), found.values.histogram.values.concat())?;
        npy::write_f64(out, counts.view().into_dyn())?;
    }
    Ok(answer(&found))
}
