//! Circles in a square, joined by weighted lines.

use maud::html;
use ndarray::ArrayView2;

use crate::Panel;

/// Each disc is its unit's number, and its x, y and radius in a square of this `side`. Weights under a tenth of the
/// largest are left out.
pub fn graph(title: &str, discs: &[(usize, [f64; 3])], weights: ArrayView2<f32>, side: f64) -> Panel {
    const SIZE: u32 = 260;
    let largest = weights.fold(f32::MIN_POSITIVE, |largest, weight| weight.max(largest));
    let strength = |a: usize, b: usize| {
        [(a, b), (b, a)].iter().filter_map(|pair| weights.get(*pair)).sum::<f32>() / 2.0 / largest - 0.1
    };
    let short = |value: f64| format!("{value:.2}");
    let body = html! {
        svg width=(SIZE) height=(SIZE) viewBox=(format!("-2.5 -2.5 {0} {0}", side + 4.0)) {
            rect x="-0.5" y="-0.5" width=(side) height=(side) fill="#f4f6f8" {}
            @for (_, [x, y, radius]) in discs {
                circle cx=(short(*x)) cy=(short(*y)) r=(short(*radius)) fill="none" stroke="#8a959f" stroke-width="0.07" {}
            }
            @for (index, (a, from)) in discs.iter().enumerate() {
                @for (b, to) in discs[..index].iter().filter(|(b, _)| strength(*a, *b) > 0.0) {
                    line x1=(short(from[0])) y1=(short(from[1])) x2=(short(to[0])) y2=(short(to[1])) stroke="#0072b2"
                        stroke-linecap="round" stroke-width=(short(0.04 + 0.45 * f64::from(strength(*a, *b)))) {}
                }
            }
        }
    };
    Panel::new(title, SIZE, SIZE, body)
}
