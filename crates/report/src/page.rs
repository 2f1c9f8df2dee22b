//! The frame of every page: one file, with nothing to fetch.

use antihebb_plot::{Figure, Panel};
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
    let panels = Vec::from_iter(figure.panels.iter().map(Panel::svg));
    drawn_figure(&panels, &html! { (figure.caption) }, id, number)
}

/// Returns a figure whose `panels` are `svg` elements already.
pub(crate) fn drawn_figure(panels: &[Markup], caption: &Markup, id: &str, number: usize) -> Markup {
    html! {
        figure id=(id) {
            div.panels { @for panel in panels { (panel) } }
            figcaption { b { "Figure " (number) ". " } (caption) }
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
