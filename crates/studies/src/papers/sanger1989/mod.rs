//! Sanger (1989): a local Hebbian rule finds the principal components, in order.

mod claims;
mod figures;
mod protocol;

use crate::Paper;
use crate::harness::Stage;

pub(super) const PAPER: Paper = Paper {
    title: "Sanger 1989",
    citation: "Sanger, T. D. (1989). Optimal unsupervised learning in a single-layer linear feedforward \
               neural network. Neural Networks 2, 459–473.",
    thesis: "One local rule finds the principal components in order, and these code pictures, part \
             textures and resemble the retina's fields.",
    protocol: protocol::run,
    verdicts: claims::verdicts,
    figures: figures::figures,
    cover: ("fields", 0),
    claim_figures: &[
        ("gha.", "eigenvectors"),
        ("coding.autoencoder", "rate-distortion"),
        ("coding.", "coding"),
        ("texture.", "texture"),
        ("fields.", "fields"),
    ],
    tables: &[],
    stages: &[
        Stage::new("eigenvectors", 2, 2),
        Stage::new("image coding", 4, 4),
        Stage::new("textures", 1, 1),
        Stage::new("receptive fields", 4, 4),
    ],
    measurements: include_str!("measurements.json"),
    picture: ("coding", include_str!("picture.svg")),
};
