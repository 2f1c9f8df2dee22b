//! How a reader is led to each study's figures.

/// Of one study.
pub(crate) struct Guide {
    study: &'static str,
    /// What its paper says.
    pub(crate) thesis: &'static str,
    /// The figure and the panel, from 0, that stand for it.
    pub(crate) emblem: (&'static str, usize),
    /// The figure for each claim whose id begins so. The first that fits counts.
    figures: &'static [(&'static str, &'static str)],
}

impl Guide {
    pub(crate) fn of(study: &str) -> Option<&'static Self> {
        GUIDES.iter().find(|guide| guide.study == study)
    }

    /// The figures that may show a claim, the best first. A run without some data lacks some.
    pub(crate) fn figures_of(&self, claim: &str) -> impl Iterator<Item = &'static str> {
        self.figures.iter().filter(move |(start, _)| claim.starts_with(start)).map(|(_, figure)| *figure)
    }
}

const GUIDES: [Guide; 11] = [
    Guide {
        study: "foldiak1990",
        thesis: "Hebbian weights, anti-Hebbian inhibition and moving thresholds find the independent parts of patterns, and code them sparsely.",
        emblem: ("lines-fields", 3),
        figures: &[
            ("lines.detectors", "lines-fields"),
            ("lines.", "lines-course"),
            ("letters.frequent", "letters-code"),
            ("letters.smooth", "letters-code"),
            ("letters.", "letters-course"),
        ],
    },
    Guide {
        study: "sanger1989",
        thesis: "One local rule finds the principal components in order, and these code pictures, part textures and resemble the retina's fields.",
        emblem: ("fields", 0),
        figures: &[
            ("gha.", "eigenvectors"),
            ("coding.autoencoder", "rate-distortion"),
            ("coding.", "coding"),
            ("texture.", "texture"),
            ("fields.", "fields"),
        ],
    },
    Guide {
        study: "fomin1995",
        thesis: "Competing units tile their input with local fields, and their inhibition shows its geometry, even if their parts are uneven.",
        emblem: ("geometry", 0),
        figures: &[
            ("filters.", "filters"),
            ("geometry.neighbours", "geometry"),
            ("robust.rates", "uneven-rates"),
            ("robust.", "robustness"),
            ("", "diagnostics"),
        ],
    },
    Guide {
        study: "wiltschut2009",
        thesis: "Feedback and learned inhibition give the fields of V1, and the more efficient the code is, the nearer they come to a macaque's.",
        emblem: ("fields", 0),
        figures: &[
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
    },
    Guide {
        study: "kermani2015",
        thesis: "Competition between units keeps a code readable when most of a picture is hidden.",
        emblem: ("accuracy", 0),
        figures: &[
            ("occlusion.", "accuracy"),
            ("code.sparseness", "activity"),
            ("code.stability", "stability"),
            ("fields.", "fields"),
            ("inhibition.", "selective-inhibition"),
            ("hnn.", "hnn-scenes"),
            ("", "competition"),
        ],
    },
    Guide {
        study: "olshausen1996",
        thesis: "The atoms that rebuild natural scenes from few coefficients are localised, oriented and band-pass.",
        emblem: ("atoms", 0),
        figures: &[("atoms.planted", "planted"), ("atoms.", "atoms"), ("code.", "code"), ("lca.", "lca")],
    },
    Guide {
        study: "zylberberg2011",
        thesis: "Spiking units with local rules learn a sparse code whose fields are as diverse as those of V1.",
        emblem: ("fields", 0),
        figures: &[("rates.", "rates"), ("fields.", "shapes"), ("decoding.", "fields"), ("", "inhibition")],
    },
    Guide {
        study: "pehlevan2015",
        thesis: "Matching the similarities of codes to those of samples gives Hebbian and anti-Hebbian rules that find subspaces and clusters.",
        emblem: ("race", 0),
        figures: &[
            ("psp.faster", "race"),
            ("psp.", "products"),
            ("nsm.clusters", "clusters"),
            ("nsm.", "fields"),
        ],
    },
    Guide {
        study: "krotov2019",
        thesis: "Units that compete by their rank learn, without labels, a layer on which digits are read as well as after back-propagation.",
        emblem: ("fields", 0),
        figures: &[("norms.", "norms"), ("fields.", "example"), ("mnist.", "head")],
    },
    Guide {
        study: "illing2019",
        thesis: "In a large hidden layer, fixed random fields that are localised do as well as learned ones.",
        emblem: ("accuracy", 0),
        figures: &[("", "accuracy")],
    },
    Guide {
        study: "journe2023",
        thesis: "Soft competition lets convolutional layers learn deep features with no feedback.",
        emblem: ("fields", 0),
        figures: &[("single.", "digits"), ("deep.mnist", "digits"), ("", "depth")],
    },
];
