//! The page of `antihebb metrics`.

mod figures;
mod names;
mod network;
mod table;

use antihebb_metrics::analysis::{GaborFits, Similarity};
use antihebb_plot::Figure;
use maud::{Markup, html};

use crate::{Result, page};

pub use names::short_names;
pub use table::{NamedSummary, cka_table, measures_json, measures_table, similarity_table, summaries_json};

/// With more codes than this, the page opens with the figures that span them, and the rest is folded away.
const UNFOLDED: usize = 2;

/// What a page of measures shows.
#[derive(Clone, Copy, Default)]
pub struct MeasuresPage<'a> {
    /// The summary of each code. Several are also drawn against their depth.
    pub codes: &'a [NamedSummary],
    /// How alike the codes are.
    pub similarity: Option<&'a Similarity>,
    /// Receptive fields and their fits.
    pub fields: Option<&'a GaborFits>,
    /// Facts about the data.
    pub warnings: &'a [String],
    /// What was decided about the method.
    pub notes: &'a [String],
}

impl MeasuresPage<'_> {
    /// Returns the page as self-contained HTML.
    pub fn html(&self) -> Result<String> {
        let Self { codes, similarity, fields, warnings, notes } = *self;
        let mut numbers = 1..;
        let mut drawn = |figures: Vec<Figure>| {
            html! { @for (figure, number) in figures.iter().zip(&mut numbers) {
                (page::figure(figure, &format!("{}-{number}", figure.name), number))
            } }
        };
        let title = if codes.len() > 1 || similarity.is_some() {
            "Measures of neural codes"
        } else {
            "Measures of a neural code"
        };
        let is_folded = codes.len() > UNFOLDED;
        let folded = |heading: &str, content: Markup| {
            html! { @if is_folded { details { summary { (heading) } (content) } } @else { (content) } }
        };
        let names = short_names(&Vec::from_iter(codes.iter().map(|(name, _)| name.as_str())));
        let table = html! { div.scroll { table.numbers.wide[is_folded] {
            @if !codes.is_empty() { thead { tr { th {} @for name in &names { th { (name) } } } } }
            @for row in measures_table(codes, fields) { tr { @for cell in row { td { (cell) } } } }
        } } };
        let body = html! {
            h1 { (title) }
            p.soft { "antihebb " (env!("CARGO_PKG_VERSION")) }
            @if !warnings.is_empty() {
                @let heading = format!("Warnings about the data ({})", warnings.len());
                (folded(&heading, html! { @for warning in warnings { p.warning { (warning) } } }))
            }
            @if !notes.is_empty() {
                @let heading = format!("Notes on the method ({})", notes.len());
                (folded(&heading, html! { @for note in notes { p.soft { "Note: " (note) } } }))
            }
            @if !is_folded { (table) }
            @if codes.len() > 1 {
                h2 { "Against depth" }
                (drawn(vec![network::depth_figure(codes)?]))
            }
            @if let Some(similarity) = similarity {
                h2 { "Similarity" }
                (drawn(vec![network::similarity_figure(similarity)?]))
                (folded("Every pair, with 95% intervals", page::table(&similarity_table(similarity))))
            }
            @if is_folded { h2 { "Each code" } (table) }
            @for (name, code) in codes {
                @if !is_folded { h2 { (name) } }
                (folded(name, drawn(figures::code_figures(&code.values)?)))
            }
            @if let Some(fields) = fields {
                h2 { "Receptive fields" }
                (drawn(figures::field_figures(fields)?))
            }
        };
        Ok(page::page(title, &body))
    }
}
