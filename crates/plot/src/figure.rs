//! Panels, and the figures that they make up.

use maud::{Markup, PreEscaped, html};

pub(crate) const FONT: &str = "Helvetica, Arial, sans-serif";

/// Room above a panel for its title.
const TITLE: u32 = 26;

/// One titled drawing. Panels are narrow enough for a phone, and stand side by side where there is room.
pub struct Panel {
    title: String,
    width: u32,
    height: u32,
    body: Markup,
}

impl Panel {
    pub(crate) fn new(title: &str, width: u32, height: u32, body: Markup) -> Self {
        Self { title: title.into(), width: width.max(text_width(title, 14)), height: height + TITLE, body }
    }

    /// Adds lines of text below.
    pub fn with_lines(self, lines: &[String]) -> Self {
        let body = html! {
            (self.body)
            @for (line, number) in lines.iter().zip(1..) {
                text y=(self.height - TITLE + 16 * number) font-family=(FONT) font-size="12" { (line) }
            }
        };
        Self { height: self.height + 16 * lines.len() as u32 + 5, body, ..self }
    }

    fn content(&self) -> Markup {
        html! {
            text x="0" y="16" font-family=(FONT) font-size="13" font-weight="bold" { (self.title) }
            g transform=(format!("translate(0 {TITLE})")) { (self.body) }
        }
    }

    /// Returns the panel as an `svg` element, for a page.
    pub fn svg(&self) -> Markup {
        html! {
            svg viewBox=(format!("0 0 {} {}", self.width, self.height)) width=(self.width) height=(self.height)
                role="img" aria-label=(self.title) { (self.content()) }
        }
    }
}

/// A generous guess: the reader's font is not known here.
pub(crate) fn text_width(text: &str, size: u32) -> u32 {
    (text.chars().count() as f64 * 0.54 * f64::from(size)).ceil() as u32
}

/// Panels that belong together.
pub struct Figure {
    /// The figure's file name, without the extension.
    pub name: String,
    /// The text that explains the figure.
    pub caption: String,
    /// The panels, in reading order.
    pub panels: Vec<Panel>,
}

impl Figure {
    /// Creates a figure of `panels`.
    pub fn new(name: &str, caption: impl Into<String>, panels: Vec<Panel>) -> Self {
        Self { name: name.into(), caption: caption.into(), panels }
    }

    /// The figure as a file of its own.
    pub fn svg(&self) -> String {
        const GAP: u32 = 20;
        const WIDEST: u32 = 1000;
        let mut x = GAP;
        let mut y = GAP;
        let mut width = 0;
        let mut height = 0;
        let mut places = Vec::new();
        for panel in &self.panels {
            if x > GAP && x + panel.width > WIDEST {
                x = GAP;
                y = height;
            }
            places.push(format!("translate({x} {y})"));
            x += panel.width + GAP;
            width = width.max(x);
            height = height.max(y + panel.height + GAP);
        }
        let svg = html! {
            svg xmlns="http://www.w3.org/2000/svg" viewBox=(format!("0 0 {width} {height}")) width=(width) height=(height) {
                desc { (self.caption) }
                rect width="100%" height="100%" fill="white" {}
                @for (panel, place) in self.panels.iter().zip(places) { g transform=(place) { (panel.content()) } }
            }
            (PreEscaped("\n"))
        };
        svg.into_string()
    }
}
