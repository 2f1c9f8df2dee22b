//! Journé et al. (2023): layers of SoftHebb learn deep features with no feedback.

mod claims;
mod figures;
mod protocol;

use crate::Paper;
use crate::harness::Stage;

pub(super) const PAPER: Paper = Paper {
    title: "Journé et al. 2023",
    citation: "Journé, A., Garcia Rodriguez, H., Guo, Q. and Moraitis, T. (2023). Hebbian deep learning \
               without feedback. International Conference on Learning Representations.",
    thesis: "Soft competition lets convolutional layers learn deep features with no feedback.",
    protocol: protocol::run,
    verdicts: claims::verdicts,
    figures: figures::figures,
    cover: ("fields", 0),
    claim_figures: &[("single.", "digits"), ("deep.mnist", "digits"), ("", "depth")],
    tables: &[],
    stages: &[
        Stage::new("dense settings", 60, 200),
        Stage::new("dense codes", 20, 60),
        Stage::new("dense", 30, 100),
        Stage::new("digits", 100, 3000),
        Stage::new("photographs", 500, 20000),
    ],
    measurements: include_str!("measurements.json"),
    picture: ("depth", include_str!("picture.svg")),
};
