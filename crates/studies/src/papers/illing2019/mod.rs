//! Illing, Gerstner and Brea (2019): in a large layer, fixed random features do as well as learned ones.

mod claims;
mod figures;
mod protocol;

use crate::Paper;
use crate::harness::Stage;

pub(super) const PAPER: Paper = Paper {
    title: "Illing et al. 2019",
    citation: "Illing, B., Gerstner, W. and Brea, J. (2019). Biologically plausible deep learning, but \
               how far can we go with shallow networks? Neural Networks 118, 90–101.",
    thesis: "In a large hidden layer, fixed random fields that are localised do as well as learned ones.",
    protocol: protocol::run,
    verdicts: claims::verdicts,
    figures: figures::figures,
    cover: ("accuracy", 0),
    claim_figures: &[("", "accuracy")],
    tables: &[],
    stages: &[Stage::new("layers", 200, 5000)],
    measurements: include_str!("measurements.json"),
    picture: ("accuracy", include_str!("picture.svg")),
};
