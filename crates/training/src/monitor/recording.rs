//! A model's values at several moments of its training.

use std::path::Path;

use antihebb_data::npz;
use ndarray::{Array2, ArrayD, ArrayViewD};

use crate::{Error, Result};

/// The name of the moments in a record's file.
pub(super) const MOMENTS: &str = "samples_seen";

/// What a [`Recorder`](crate::Recorder) has kept.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Recording {
    /// The samples that the model had seen at each moment.
    pub samples_seen: Vec<u64>,
    /// The first fields at a few of those moments, each with its samples seen.
    pub fields: Vec<(u64, Array2<f32>)>,
    /// The rows and columns in which a field is drawn.
    pub field_shape: (usize, usize),
    pub(super) courses: Vec<Course>,
}

/// The values of one name at each moment.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Course {
    pub(super) name: String,
    /// The shape at one moment.
    pub(super) shape: Vec<usize>,
    pub(super) values: Vec<f32>,
}

impl Course {
    /// The values at one moment.
    pub(super) fn size(&self) -> usize {
        self.shape.iter().product()
    }
}

impl Recording {
    /// Each recorded name and its array, whose first axis is the moments.
    pub fn arrays(&self) -> Vec<(&str, ArrayViewD<'_, f32>)> {
        let mut arrays = Vec::new();
        for Course { name, shape, values } in &self.courses {
            let shape = [&[self.samples_seen.len()], &shape[..]].concat();
            arrays.push((
                name.as_str(),
                ArrayViewD::from_shape(shape, values).expect("a value for each moment"),
            ));
        }
        arrays
    }

    /// Returns the samples seen at each moment, and the [`arrays`](Self::arrays), without a copy.
    pub fn into_arrays(self) -> (Vec<u64>, Vec<(String, ArrayD<f32>)>) {
        let moments = self.samples_seen.len();
        let array = |Course { name, shape, values }| {
            let shape = [vec![moments], shape].concat();
            (name, ArrayD::from_shape_vec(shape, values).expect("a value for each moment"))
        };
        (self.samples_seen, self.courses.into_iter().map(array).collect())
    }

    /// Writes an NPZ file with an array for each name, and `samples_seen`. It replaces any file that is there.
    pub fn save(&self, path: &Path) -> Result<()> {
        Ok(npz::write(path, &self.arrays(), (MOMENTS, &self.samples_seen))?)
    }

    /// Starts with those moments of the record at `path` that lie `before` so many samples.
    pub(super) fn take_earlier(&mut self, path: &Path, before: u64) -> Result<()> {
        let unsuited = |cause: &dyn std::fmt::Display| {
            Error::Setting(format!(
                "{cause}, so that record cannot be continued: repeat its names, or give another path"
            ))
        };
        let names = Vec::from_iter(self.courses.iter().map(|course| course.name.clone()));
        let (arrays, moments) = npz::read(path, &names, MOMENTS).map_err(|error| unsuited(&error))?;
        let kept = moments.partition_point(|moment| *moment < before);
        for (course, array) in self.courses.iter_mut().zip(arrays) {
            if array.shape() != [&[moments.len()], &course.shape[..]].concat() {
                return Err(unsuited(&format!(
                    "{}: its array {:?} has another shape",
                    path.display(),
                    course.name
                )));
            }
            course.values = array.iter().copied().take(kept * course.size()).collect();
        }
        self.samples_seen = moments[..kept].into();
        Ok(())
    }
}
