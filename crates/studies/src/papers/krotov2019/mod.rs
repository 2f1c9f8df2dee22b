//! Krotov and Hopfield (2019): units that compete learn features on which a head rivals backpropagation.

mod claims;
mod figures;
mod protocol;

use crate::Paper;
use crate::harness::Stage;

pub(super) const PAPER: Paper = Paper {
    title: "Krotov and Hopfield 2019",
    citation: "Krotov, D. and Hopfield, J. J. (2019). Unsupervised learning by competing hidden units. \
               Proceedings of the National Academy of Sciences 116, 7723–7731.",
    thesis: "Units that compete by their rank learn, without labels, a layer on which digits are read as \
             well as after back-propagation.",
    protocol: protocol::run,
    verdicts: claims::verdicts,
    figures: figures::figures,
    cover: ("fields", 0),
    claim_figures: &[("norms.", "norms"), ("fields.", "example"), ("mnist.", "head")],
    tables: &[],
    stages: &[
        Stage::new("example", 10, 40),
        Stage::new("networks", 220, 4500),
        Stage::new("gains", 100, 500),
        Stage::new("finer gains", 60, 300),
        Stage::new("heads", 500, 2500),
    ],
    measurements: include_str!("measurements.json"),
    picture: ("fields", include_str!("picture.svg")),
};
