//! Fomin and Lőrincz (1995): Hebbian and anti-Hebbian learning maps a plane, and tolerates uneven parts.

mod claims;
mod figures;
mod protocol;

use crate::Paper;
use crate::harness::Stage;

pub(super) const PAPER: Paper = Paper {
    title: "Fomin and Lőrincz 1995",
    citation: "Fomin, T. and Lőrincz, A. (1995). Robustness of Hebbian and anti-Hebbian learning.",
    thesis: "Competing units tile their input with local fields, and their inhibition shows its \
             geometry, even if their parts are uneven.",
    protocol: protocol::run,
    verdicts: claims::verdicts,
    figures: figures::figures,
    cover: ("geometry", 0),
    claim_figures: &[
        ("filters.", "filters"),
        ("geometry.neighbours", "geometry"),
        ("robust.rates", "uneven-rates"),
        ("robust.", "robustness"),
        ("", "diagnostics"),
    ],
    tables: &[],
    stages: &[Stage::new("networks", 90, 360)],
    measurements: include_str!("measurements.json"),
    picture: ("geometry", include_str!("picture.svg")),
};
