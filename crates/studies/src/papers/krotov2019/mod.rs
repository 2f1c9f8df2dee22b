//! Krotov and Hopfield (2019): units that compete learn features on which a head rivals backpropagation.

mod claims;
mod figures;
mod protocol;

use crate::Paper;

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
    measurements: include_str!("measurements.json"),
};
