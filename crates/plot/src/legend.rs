//! The key of a chart. It stands below the axes, where it can hide no data.

use maud::{Markup, html};

use crate::figure::{FONT, text_width};
use crate::series::{Mark, Series};

const LINE_HEIGHT: u32 = 18;

/// The key to the named `series`, from `top` down, and its height.
pub(crate) fn legend(series: &[Series], left: u32, right: u32, top: u32) -> (Markup, u32) {
    let mut x = left;
    let mut lines = 0;
    let mut entries = Vec::new();
    for series in series.iter().filter(|series| !series.name.is_empty()) {
        let width = 30 + text_width(&series.name, 12) + 8;
        if lines == 0 || x + width > right + 8 {
            x = left;
            lines += 1;
        }
        entries.push(entry(series, x, top + lines * LINE_HEIGHT - LINE_HEIGHT / 2));
        x += width;
    }
    (html! { @for entry in entries { (entry) } }, lines * LINE_HEIGHT)
}

fn entry(series: &Series, x: u32, y: u32) -> Markup {
    let rgb = series.colour.rgb();
    let colour = format!("rgb({},{},{})", rgb.0, rgb.1, rgb.2);
    let corners: Vec<_> = series.colour.marker().iter().map(|(x, y)| format!("{},{y}", x + 12)).collect();
    html! {
        g transform=(format!("translate({x} {y})")) {
            @match series.mark {
                Mark::Line | Mark::Dashed | Mark::Level => {
                    line x2="24" stroke=(colour) stroke-width="2"
                        stroke-dasharray=[(series.mark != Mark::Line).then_some("5 4")] {}
                    @if series.has_markers() { polygon points=(corners.join(" ")) fill=(colour) {} }
                }
                Mark::Dots => polygon points=(corners.join(" ")) fill=(colour) {},
                Mark::Bars(_) => rect x="6" y="-5" width="12" height="10" fill=(colour) {},
            }
            text x="29" y="4" font-family=(FONT) font-size="12" { (series.name) }
        }
    }
}
