//! MNIST, Fashion-MNIST and CIFAR-10, which are checked by hash before they are read, and folders of classes.

mod catalogue;
mod download;
mod folder;
mod search;
mod sources;
#[cfg(test)]
mod tests;

use std::io::Read;
use std::path::{Path, PathBuf};

use flate2::read::GzDecoder;
use ndarray::Array2;
use sha2::{Digest, Sha256};

use crate::{Error, Result};

pub use catalogue::Dataset;
pub use folder::load_folder;
pub use sources::{DatasetEvent, Sources};

/// The width and height of an image of MNIST or Fashion-MNIST.
pub const SIDE: usize = 28;

/// Images with their classes.
#[derive(Clone, Debug, PartialEq)]
pub struct Labelled {
    /// A row of levels for each image, in the order channels, rows, columns.
    pub images: Array2<u8>,
    /// The class of each image, from 0.
    pub labels: Vec<usize>,
}

impl Labelled {
    fn new(pixels: Vec<u8>, labels: Vec<u8>) -> Self {
        let images = Array2::from_shape_vec((labels.len(), pixels.len() / labels.len()), pixels);
        Self {
            images: images.expect("verified files agree in size"),
            labels: labels.into_iter().map(usize::from).collect(),
        }
    }

    /// The images with levels from 0 to 1.
    pub fn pixels(&self) -> Array2<f32> {
        self.images.mapv(|level| f32::from(level) / 255.0)
    }
}

/// A data set in its standard split.
#[derive(Clone, Debug, PartialEq)]
pub struct Split {
    /// The data set that this is, or is a part of.
    pub dataset: Dataset,
    /// Whether this is only the shipped excerpt.
    pub is_excerpt: bool,
    /// The images to learn from.
    pub train: Labelled,
    /// The pictures to test on.
    pub test: Labelled,
    /// The name and SHA-256 of each unpacked file.
    pub hashes: Vec<(String, String)>,
    /// The channels, rows and columns of an image.
    pub shape: [usize; 3],
}

/// Loads a whole data set from the first of `sources` that has each of its files intact.
///
/// What is tried, and every damaged file, is reported to `observe`. A damaged file is never used.
pub fn load(dataset: Dataset, sources: &Sources, observe: &mut dyn FnMut(DatasetEvent)) -> Result<Split> {
    let entry = dataset.entry();
    let _span = tracing::info_span!("dataset", name = entry.name).entered();
    crate::error::require(dataset != Dataset::Folder, || entry.advice())?;
    let found = search::find(&entry, sources, observe)?;
    let hashes = entry.files.iter().map(|file| (file.name.to_owned(), file.sha256.to_owned())).collect();
    if dataset == Dataset::Cifar10 {
        let train = records(&found.paths[..5])?;
        let test = records(&found.paths[5..])?;
        return Ok(Split { dataset, is_excerpt: false, train, test, hashes, shape: [3, 32, 32] });
    }
    let path = |file: usize| utf8(&found.paths[file]);
    // The crate panics on a bad file, and takes test images from the training file unless all are read.
    let read = mnist::MnistBuilder::new()
        .base_path("")
        .training_images_filename(path(0)?)
        .training_labels_filename(path(1)?)
        .test_images_filename(path(2)?)
        .test_labels_filename(path(3)?)
        .training_set_length(60_000)
        .validation_set_length(0)
        .test_set_length(10_000)
        .finalize();
    Ok(Split {
        dataset,
        is_excerpt: false,
        train: Labelled::new(read.trn_img, read.trn_lbl),
        test: Labelled::new(read.tst_img, read.tst_lbl),
        hashes,
        shape: [1, SIDE, SIDE],
    })
}

/// CIFAR's records: a label, and then 1,024 red, green and blue levels.
fn records(paths: &[PathBuf]) -> Result<Labelled> {
    let mut pixels = Vec::new();
    let mut labels = Vec::new();
    for path in paths {
        for [label, levels @ ..] in
            std::fs::read(path).map_err(Error::io("read", path))?.as_chunks::<3073>().0
        {
            labels.push(*label);
            pixels.extend_from_slice(levels);
        }
    }
    Ok(Labelled::new(pixels, labels))
}

/// The first 3,000 training and 1,000 test digits of MNIST, which ship inside this crate.
pub fn mnist_excerpt() -> Split {
    use antihebb_assets::{MNIST_TEST_IMAGES, MNIST_TEST_LABELS, MNIST_TRAIN_IMAGES, MNIST_TRAIN_LABELS};
    let files =
        [MNIST_TRAIN_IMAGES, MNIST_TRAIN_LABELS, MNIST_TEST_IMAGES, MNIST_TEST_LABELS].map(|packed| {
            let mut bytes = Vec::new();
            GzDecoder::new(packed).read_to_end(&mut bytes).expect("the shipped files are intact");
            bytes
        });
    // IDX headers take 16 bytes for images and 8 for labels.
    let part = |images: &[u8], labels: &[u8]| Labelled::new(images[16..].to_vec(), labels[8..].to_vec());
    let names = Dataset::Mnist.entry().files.into_iter().map(|file| file.name.to_owned());
    Split {
        dataset: Dataset::Mnist,
        is_excerpt: true,
        train: part(&files[0], &files[1]),
        test: part(&files[2], &files[3]),
        hashes: names.zip(files.iter().map(|bytes| sha256(bytes))).collect(),
        shape: [1, SIDE, SIDE],
    }
}

/// The SHA-256 of `bytes`, in hexadecimal.
pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

fn utf8(path: &Path) -> Result<&str> {
    let message = || format!("{} is not valid UTF-8: move the data set to a folder that is", path.display());
    path.to_str().ok_or_else(|| Error::Argument(message()))
}
