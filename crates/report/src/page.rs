//! The frame of every page: one file, with nothing to fetch.

use antihebb_plot::Figure;
use maud::{DOCTYPE, Markup, PreEscaped, html};

pub(crate) fn page(title: &str, body: &Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                link rel="icon" href="data:,";
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body { main { (body) } }
        }
    };
    page.into_string()
}

pub(crate) fn figure(figure: &Figure, id: &str, number: usize) -> Markup {
    html! {
        figure id=(id) {
            div.panels { @for panel in &figure.panels { (panel.svg()) } }
            figcaption { b { "Figure " (number) ". " } (figure.caption) }
        }
    }
}

/// Returns a table whose first row holds its headings.
pub(crate) fn table(rows: &[Vec<String>]) -> Markup {
    html! { div.scroll { table.numbers.headline {
        thead { tr { @for heading in &rows[0] { th { (heading) } } } }
        @for row in &rows[1..] { tr { @for cell in row { td { (cell) } } } }
    } } }
}
