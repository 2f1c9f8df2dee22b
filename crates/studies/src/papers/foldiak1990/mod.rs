//! Földiák (1990): a sparse binary code from Hebbian, anti-Hebbian and threshold learning.

mod claims;
mod figures;
mod protocol;

use crate::harness::Stage;
use crate::{Paper, ShownTable};

pub(super) const PAPER: Paper = Paper {
    title: "Földiák 1990",
    citation: "Földiák, P. (1990). Forming sparse representations by local anti-Hebbian learning. \
               Biological Cybernetics 64, 165–170.",
    thesis: "Hebbian weights, anti-Hebbian inhibition and moving thresholds find the independent parts \
             of patterns, and code them sparsely.",
    protocol: protocol::run,
    verdicts: claims::verdicts,
    figures: figures::figures,
    cover: ("lines-fields", 3),
    claim_figures: &[
        ("lines.detectors", "lines-fields"),
        ("lines.", "lines-course"),
        ("letters.frequent", "letters-code"),
        ("letters.smooth", "letters-code"),
        ("letters.", "letters-course"),
    ],
    tables: &[ShownTable {
        name: "table-2",
        heading: "The code of the letters (the paper's Table 2; medians over seeds)",
        columns: &[
            ("letters", "Letters"),
            ("layer", "Layer"),
            ("units", "Units"),
            ("entropy_bits", "Entropy"),
            ("bit_entropies", "Sum of bit entropies"),
            ("redundancy", "Redundancy"),
        ],
    }],
    stages: &[
        Stage::new("lines", 2, 2),
        Stage::new("letters", 2, 2),
        Stage::new("Unscaled letters", 2, 2),
        Stage::new("The 8x13 font", 2, 2),
        Stage::new("The 9x15 font", 2, 2),
    ],
    measurements: include_str!("measurements.json"),
    picture: ("lines-fields", include_str!("picture.svg")),
};
