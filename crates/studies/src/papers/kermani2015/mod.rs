//! Kermani Kolankeh, Teichmann and Hamker (2015): competition makes a code robust against occlusion.

mod claims;
mod figures;
mod protocol;

use crate::Paper;
use crate::harness::Stage;

pub(super) const PAPER: Paper = Paper {
    title: "Kermani Kolankeh, Teichmann and Hamker 2015",
    citation: "Kermani Kolankeh, A., Teichmann, M. and Hamker, F. H. (2015). Competition improves \
               robustness against loss of information. Frontiers in Computational Neuroscience 9, 35.",
    thesis: "Competition between units keeps a code readable when most of a picture is hidden.",
    protocol: protocol::run,
    verdicts: claims::verdicts,
    figures: figures::figures,
    cover: ("accuracy", 0),
    claim_figures: &[
        ("occlusion.", "accuracy"),
        ("code.sparseness", "activity"),
        ("code.stability", "stability"),
        ("fields.", "fields"),
        ("inhibition.", "selective-inhibition"),
        ("hnn.", "hnn-scenes"),
        ("", "competition"),
    ],
    tables: &[],
    stages: &[
        Stage::new("natural scenes", 10, 20),
        Stage::new("training", 150, 1500),
        Stage::new("testing", 220, 1100),
    ],
    measurements: include_str!("measurements.json"),
    picture: ("accuracy", include_str!("picture.svg")),
};
