//! Any models on the suites, with equal sizes, equal data and equal tuning.

mod cell;
mod competitors;
mod leaderboard;
mod prepared;
mod protocol;
mod run;
mod search;
mod shipped;
mod standings;
mod tuner;

pub use competitors::Competitors;
pub use leaderboard::{Leaderboard, LeaderboardRow, Repeat, Thumbnails};
pub use protocol::Benchmark;
pub use search::Choice;
pub use standings::{FALSE_DISCOVERY_RATE, Place, Standings, Unranked};

/// The name of the row of the input itself.
const RAW: &str = "raw";

/// The name of the row of random projections.
const RANDOM: &str = "random";

/// The names of the controls, which are in every comparison.
pub const CONTROLS: [&str; 2] = [RAW, RANDOM];
