//! Zylberberg, Murphy and DeWeese (2011): spikes and local rules give the diverse fields of V1.

mod claims;
mod figures;
mod protocol;

use crate::Paper;
use crate::harness::Stage;

pub(super) const PAPER: Paper = Paper {
    title: "Zylberberg et al. 2011",
    citation: "Zylberberg, J., Murphy, J. T. and DeWeese, M. R. (2011). A sparse coding model with \
               synaptically local plasticity and spiking neurons can account for the diverse shapes of \
               V1 simple cell receptive fields. PLoS Computational Biology 7, e1002250.",
    thesis: "Spiking units with local rules learn a sparse code whose fields are as diverse as those of \
             V1.",
    protocol: protocol::run,
    verdicts: claims::verdicts,
    figures: figures::figures,
    cover: ("fields", 0),
    claim_figures: &[("rates.", "rates"), ("fields.", "shapes"), ("decoding.", "fields"), ("", "inhibition")],
    tables: &[],
    stages: &[Stage::new("FastICA", 15, 40), Stage::new("networks", 110, 600)],
    measurements: include_str!("measurements.json"),
    picture: ("fields", include_str!("picture.svg")),
};
