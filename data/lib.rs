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
