//! Olshausen and Field (1996): a sparse code of natural scenes has the fields of simple cells.

mod claims;
mod figures;
mod protocol;

use crate::Paper;
use crate::harness::Stage;

pub(super) const PAPER: Paper = Paper {
    title: "Olshausen and Field 1996",
    citation: "Olshausen, B. A. and Field, D. J. (1996). Emergence of simple-cell receptive field \
               properties by learning a sparse code for natural images. Nature 381, 607–609.",
    thesis: "The atoms that rebuild natural scenes from few coefficients are localised, oriented and \
             band-pass.",
    protocol: protocol::run,
    verdicts: claims::verdicts,
    figures: figures::figures,
    cover: ("atoms", 0),
    claim_figures: &[("atoms.planted", "planted"), ("atoms.", "atoms"), ("code.", "code"), ("lca.", "lca")],
    tables: &[],
    stages: &[Stage::new("planted atoms", 25, 60), Stage::new("scenes", 50, 120), Stage::new("LCA", 5, 15)],
    measurements: include_str!("measurements.json"),
    picture: ("atoms", include_str!("picture.svg")),
};
