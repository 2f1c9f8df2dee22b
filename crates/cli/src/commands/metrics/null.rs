//! The flags that test a measure against chance.

use antihebb_metrics::{NullParams, Surrogate};
use clap::Args;

use crate::args::parsers::one_of;

#[derive(Args)]
pub(super) struct NullArgs {
    /// Add null_mean and p_value, from copies of the data that are shuffled, or shifted in time
    #[arg(long, value_parser = one_of(&[Surrogate::Shuffle, Surrogate::Shift], name))]
    null: Option<Surrogate>,
    /// The number of such copies
    #[arg(long, value_name = "N", default_value_t = 99, requires = "null", value_parser = clap::value_parser!(u32).range(1..))]
    surrogates: u32,
}

fn name(surrogate: Surrogate) -> &'static str {
    if surrogate == Surrogate::Shift { "shift" } else { "shuffle" }
}

impl NullArgs {
    pub(super) fn params(&self, seed: u64) -> Option<NullParams> {
        let mut params = NullParams::new(self.null?, seed);
        params.count = self.surrogates as usize;
        Some(params)
    }
}
