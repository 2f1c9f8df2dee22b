//! A data set from a folder that has a subfolder for each class.

use std::path::Path;

use antihebb_rows::Warning;
use ndarray::{Array2, Axis};

use super::{Dataset, Labelled, Split, sha256};
use crate::files::{ReadOptions, read_classes};
use crate::{Error, Result};

/// What the folder of test pictures may be called, beside `train`.
const TESTS: [&str; 4] = ["test", "val", "valid", "validation"];

/// Reads `folder/CLASS/*`, or `folder/train/CLASS/*` and `folder/test/CLASS/*`, and gives notes on how.
///
/// Without a folder `test`, every sixth picture of each class is for testing. Classes are numbered in the order of
/// their names, and are spread evenly through each part. Levels have eight bits.
pub fn load_folder(folder: &Path, colour: bool) -> Result<(Split, Vec<Warning>)> {
    let refuse = |problem: String| Error::file(folder, problem);
    let test = TESTS.iter().map(|name| folder.join(name)).find(|path| path.is_dir());
    let train = Some(folder.join("train")).filter(|train| train.is_dir());
    let mut notes = Vec::new();
    let own = Part::read(train.as_deref().unwrap_or(folder), colour, &mut notes)?;
    let mut names = own.classes.clone();
    names.dedup();
    let (train, test) = match test.filter(|_| train.is_some()) {
        Some(path) => {
            let test = Part::read(&path, colour, &mut notes)?;
            if let Some(name) = test.classes.iter().find(|name| !names.contains(name)) {
                return Err(refuse(format!(
                    "the class {name:?} has test pictures alone: give it some for training"
                )));
            } else if test.shape != own.shape {
                return Err(refuse("its training and test pictures differ in size: give them one".into()));
            }
            (own.select(&names, |_| true), test.select(&names, |_| true))
        }
        None => {
            notes.push(Warning::file(
                "it has no folders `train` and `test`, so every sixth picture of each class is for testing",
            ));
            (own.select(&names, |place| place % 6 != 5), own.select(&names, |place| place % 6 == 5))
        }
    };
    if names.len() < 2 || test.labels.is_empty() {
        return Err(refuse("a data set needs two classes, and six pictures of one: add some".into()));
    }
    let hash = |set: &Labelled| {
        let pixels = sha256(set.images.as_slice().expect("standard layout"));
        sha256(format!("{pixels} {:?} {:?}", own.shape, set.labels).as_bytes())
    };
    let hashes = vec![("folder/train".into(), hash(&train)), ("folder/test".into(), hash(&test))];
    notes.dedup();
    Ok((Split { dataset: Dataset::Folder, is_excerpt: false, train, test, hashes, shape: own.shape }, notes))
}

/// Pictures in the order of their classes.
struct Part {
    images: Array2<u8>,
    classes: Vec<String>,
    shape: [usize; 3],
}

impl Part {
    fn read(folder: &Path, colour: bool, notes: &mut Vec<Warning>) -> Result<Self> {
        let (levels, classes, own) = read_classes(folder, &ReadOptions { colour, ..ReadOptions::default() })?;
        let (count, channels, rows, columns) = levels.dim();
        notes.extend(own);
        if levels.iter().any(|level| !(0.0..=1.0).contains(level)) {
            let problem = "its pictures hold values outside 0 to 1: save them with 8 or 16 bits";
            return Err(Error::file(folder, problem));
        }
        let levels =
            levels.into_shape_with_order((count, channels * rows * columns)).expect("standard layout");
        let images = levels.mapv(|level| (255.0 * level).round() as u8);
        if images.iter().all(|level| *level < 32) && levels.iter().any(|level| (255.0 * level).fract() > 0.01)
        {
            notes.push(Warning::file(
                "its pictures are dark, and lose much when rounded to eight bits: stretch their levels",
            ));
        }
        Ok(Self { images, classes, shape: [channels, rows, columns] })
    }

    /// The pictures whose places within their classes are `wanted`.
    fn select(&self, names: &[String], wanted: impl Fn(usize) -> bool) -> Labelled {
        let mut rows = Vec::new();
        let mut first = 0;
        for class in self.classes.chunk_by(|a, b| a == b) {
            let label = names.iter().position(|name| *name == class[0]).expect("the classes were checked");
            let places = (0..class.len()).filter(|&place| wanted(place));
            rows.extend(
                places.map(|place| ((place as f64 + 0.5) / class.len() as f64, first + place, label)),
            );
            first += class.len();
        }
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (rows, labels): (Vec<_>, _) = rows.into_iter().map(|(_, row, label)| (row, label)).unzip();
        Labelled { images: self.images.select(Axis(0), &rows).as_standard_layout().into_owned(), labels }
    }
}
