//! Some of the samples, for the measures that hold theirs.

use antihebb_core::Seed;
use antihebb_data::files::{Matrix, Stream};
use antihebb_rows::Rows;
use antihebb_rows::internal::rows_in;
use antihebb_training::internal::subsample;
use anyhow::Result;
use clap::Args;

use super::Context;

#[derive(Args)]
pub(super) struct SubsampleArgs {
    /// Measure pairs on so many samples, drawn from --seed [default: all, or up to 100000 of a file over --max-size]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..))]
    subsample: Option<u32>,
}

/// `None` stands for all.
pub(super) struct Chosen(pub(super) Option<Vec<usize>>);

impl SubsampleArgs {
    /// Says which samples `what` is taken of. If their course `in_time` matters, they are one stretch.
    pub(super) fn choose(
        &self,
        codes: &[&Stream],
        what: &str,
        in_time: bool,
        context: &mut Context,
    ) -> Chosen {
        let (rows, units, seed) =
            (codes[0].dim().0, codes.iter().map(|code| code.dim().1).sum(), context.globals.seed);
        let affordable =
            rows_in((context.reader.args.max_size / 8).min(1 << 24) as usize, units).min(100_000);
        let count = self
            .subsample
            .map(|count| count as usize)
            .or(codes.iter().any(|code| !code.fits()).then_some(affordable));
        Chosen(count.filter(|count| *count < rows).map(|count| {
            let start = subsample(rows - count + 1, 1, Seed::new(seed))[0];
            let how = if in_time { format!("the stretch from row {start} (from 0)") } else { "drawn at random".into() };
            context.warn([format!("{what} a subsample of {count} of the {rows} samples, {how} with seed {seed} (--subsample sets their number)")]);
            if in_time { (start..start + count).collect() } else { subsample(rows, count, Seed::new(seed)) }
        }))
    }
}

impl Chosen {
    pub(super) fn hold(&self, code: Stream) -> Result<Matrix> {
        Ok(self.0.as_ref().map(|rows| code.select(rows)).unwrap_or_else(|| code.into_matrix())?)
    }
}
