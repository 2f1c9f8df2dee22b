#![doc = include_str!("../README.md")]

mod columns;
mod compare;
mod measures;
mod monitor;
mod page;
mod pictures;
mod reproduction;
mod suite;
mod sweep;
mod training;

pub use antihebb_plot::{Error, Result};
pub use compare::{compare_page, compare_places, compare_summary, compare_table, occlusion_answers};
pub use measures::{
    MeasuresPage, NamedSummary, cka_table, measures_json, measures_table, short_names, similarity_table,
    summaries_json,
};
pub use monitor::MonitorPage;
pub use pictures::{PreferredPatches, array_picture, fields_picture};
pub use reproduction::{REPRODUCTION_TITLE, SHIPPED_TITLE, reproduction, reproduction_so_far, shipped_page};
pub use suite::{suite_page, suite_table};
pub use sweep::sweep_picture;
pub use training::{Animation, curve_picture};

/// A page or a figure, for the caller to write.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    /// Relative to the output folder, with `/` between its parts.
    pub path: String,
    /// HTML or SVG.
    pub content: String,
}
