//! Wiltschut and Hamker (2009): the more efficient a Hebbian network's code, the more its fields resemble V1.

mod claims;
mod figures;
mod protocol;

use crate::harness::Stage;
use crate::{Paper, ShownTable};

pub(super) const PAPER: Paper = Paper {
    title: "Wiltschut and Hamker 2009",
    citation: "Wiltschut, J. and Hamker, F. H. (2009). Efficient coding correlates with spatial \
               frequency tuning in a model of V1 receptive field organization. Visual Neuroscience 26, \
               21–34.",
    thesis: "Feedback and learned inhibition give the fields of V1, and the more efficient the code is, \
             the nearer they come to a macaque's.",
    protocol: protocol::run,
    verdicts: claims::verdicts,
    figures: figures::figures,
    cover: ("fields", 0),
    claim_figures: &[
        ("fields.gabor", "fields"),
        ("feedback.", "fields"),
        ("sparseness.", "sparseness"),
        ("nonlinear.", "bow-ties"),
        ("trend.", "trends"),
        ("dispersal.", "trends"),
        ("ica.", "against-ica"),
        ("reconstruction.", "rebuilt"),
        ("", "shapes"),
    ],
    tables: &[
        ShownTable {
            name: "variants",
            heading: "Every reading tried, and how far it misses the printed figures",
            columns: READING_COLUMNS,
        },
        ShownTable {
            name: "shipped-variants",
            heading: "Every reading tried, from the shipped measurements and not from this run",
            columns: READING_COLUMNS,
        },
    ],
    stages: &[Stage::new("readings", 0, 200), Stage::new("twenty sets", 210, 2100)],
    measurements: include_str!("measurements.json"),
    picture: ("seeds", include_str!("picture.svg")),
};

const READING_COLUMNS: &[(&str, &str)] = &[
    ("variant", "Reading"),
    ("miss", "Miss"),
    ("lowest_sparseness", "Sparseness from 0.72"),
    ("highest_sparseness", "to 0.92"),
    ("lowest_kurtosis", "Kurtosis from 21"),
    ("highest_kurtosis", "to 196"),
    ("lowest_median_frequency", "Frequency from 0.80"),
    ("highest_median_frequency", "to 1.11"),
    ("lowest_feedback_ssd", "Feedback SSD from 0.067"),
    ("highest_feedback_ssd", "to 0.343"),
    ("median_ssd", "SSD 1.93"),
    ("rise_frequency", "From AH.1.3 to AH.5.1, gain in frequency"),
    ("rise_macaque", "in closeness to the macaque"),
    ("rise_reconstruction", "in reconstruction"),
];
