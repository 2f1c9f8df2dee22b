//! A square matrix of values from 0 to 1, with a name for each row.

use maud::html;
use ndarray::Array2;

use crate::figure::FONT;
use crate::heat::colour;
use crate::picture::Picture;
use crate::{Panel, Result};

/// The side of the whole matrix, in pixels, unless its cells would be too small or too large.
const SIDE: usize = 300;

/// The most characters of a name that are shown.
const LONGEST_NAME: usize = 24;

/// The colour of a value that is undefined.
const GREY: [u8; 3] = [225; 3];

/// Draws `values` as a heat map, with the first row at the top. A value under 0 has the colour of 0. Cells that are large
/// enough show their value.
pub fn matrix_panel(title: &str, names: &[String], values: &[Vec<Option<f64>>]) -> Result<Panel> {
    let count = names.len();
    let cell = (SIDE / count.max(1)).clamp(11, 44);
    let side = cell * count;
    let names = Vec::from_iter(names.iter().map(|name| end_of(name)));
    let name_width = 6 * names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    let left = name_width + 10;
    // The names below are turned by 45 degrees.
    let bar_top = side + 3 * name_width / 4 + 20;
    let middle = |index: usize| index * cell + cell / 2;
    let cells =
        Array2::from_shape_fn((count, count), |(row, column)| values[row][column].map_or(GREY, colour));
    let bar = Picture(Array2::from_shape_fn((1, 64), |(_, step)| colour(step as f64 / 63.0)));
    let body = html! {
        (Picture(cells).element((left as i32, 0), (side as u32, side as u32))?)
        (bar.element((left as i32, bar_top as i32), (side as u32, 8))?)
        g font-family=(FONT) font-size="11" {
            @for (index, name) in names.iter().enumerate() {
                text x=(left - 4) y=(middle(index) + 4) text-anchor="end" { (name) }
                text transform=(format!("translate({} {}) rotate(-45)", left + middle(index) + 3, side + 10)) text-anchor="end" { (name) }
            }
            @for (row, entries) in values.iter().enumerate().filter(|_| cell >= 25) {
                @for (column, value) in entries.iter().enumerate() {
                    @let ink = if value.is_some_and(|value| value < 0.6) { "#fff" } else { "#000" };
                    text x=(left + middle(column)) y=(middle(row) + 4) text-anchor="middle" font-size="10" fill=(ink) {
                        (value.map_or("–".into(), |value| format!("{value:.2}").replace('-', "−")))
                    }
                }
            }
            text x=(left) y=(bar_top + 22) { "0" }
            text x=(left + side) y=(bar_top + 22) text-anchor="end" { "1" }
        }
    };
    Ok(Panel::new(title, (left + side + 8).max(220) as u32, bar_top as u32 + 28, body))
}

/// Shortens `name` to its end, which tells files apart.
fn end_of(name: &str) -> String {
    let length = name.chars().count();
    if length <= LONGEST_NAME {
        name.into()
    } else {
        "…".chars().chain(name.chars().skip(length + 1 - LONGEST_NAME)).collect()
    }
}
