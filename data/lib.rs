#![doc = include_str!("README.md")]

/// Gzipped IDX: the first 3,000 training images of MNIST.
pub const MNIST_TRAIN_IMAGES: &[u8] = include_bytes!("mnist-excerpt/train-images-idx3-ubyte.gz");
/// Gzipped IDX: their labels.
pub const MNIST_TRAIN_LABELS: &[u8] = include_bytes!("mnist-excerpt/train-labels-idx1-ubyte.gz");
/// Gzipped IDX: the first 1,000 test images of MNIST.
pub const MNIST_TEST_IMAGES: &[u8] = include_bytes!("mnist-excerpt/t10k-images-idx3-ubyte.gz");
/// Gzipped IDX: their labels.
pub const MNIST_TEST_LABELS: &[u8] = include_bytes!("mnist-excerpt/t10k-labels-idx1-ubyte.gz");

/// A header, then a code point and a count on each line, most frequent first.
pub const LETTER_COUNTS: &str = include_str!("letters.tsv");

/// A header, then nx and ny of each of 93 macaque simple cells.
pub const MACAQUE_CELLS: &str = include_str!("macaque.csv");

/// `compare.json` of every shipped model, at the smoke scale and at the standard one.
pub const COMPARISONS: [&str; 2] =
    [include_str!("compare-smoke.json"), include_str!("compare-standard.json")];

/// Ten grey scenes of 512x512, as PNG.
pub const SCENES: [&[u8]; 10] = [
    include_bytes!("natural/01_life.png"),
    include_bytes!("natural/02_life.png"),
    include_bytes!("natural/03_aitzgorri.png"),
    include_bytes!("natural/04_aitzgorri.png"),
    include_bytes!("natural/05_picosdeeuropa.png"),
    include_bytes!("natural/06_picosdeeuropa.png"),
    include_bytes!("natural/07_sunset.png"),
    include_bytes!("natural/08_seeding.png"),
    include_bytes!("natural/09_grass.png"),
    include_bytes!("natural/10_gravel.png"),
];

/// Photographs for image coding, by name, as PNG.
pub const PHOTOS: [(&str, &[u8]); 3] = [
    ("camera", include_bytes!("photos/camera.png")),
    ("chelsea", include_bytes!("photos/chelsea.png")),
    ("astronaut", include_bytes!("photos/astronaut.png")),
];
