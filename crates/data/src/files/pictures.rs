//! Pictures, from picture files, folders and stacks.

use std::path::Path;

use ndarray::{Array2, Array4, Axis, Ix3};

use super::grey::{LUMA, Planes, require_finite};
use super::source::Source;
use super::{Array, Parsed, ReadOptions, formats, in_file};
use crate::Result;

/// The pictures in a picture file, a folder of them, or an array, and notes on how they were read.
///
/// Files give grey levels from 0 to 1, without their transparency; arrays, and TIFF files of signed, wide or
/// floating-point numbers, give their own values. A stack counts
/// its pictures along its first axis, or along its last if that is the shorter of the two. With
/// [`colour`](ReadOptions::colour), each picture's red, green and blue follow each other.
pub fn read_pictures(path: &Path, options: &ReadOptions) -> Result<(Vec<Array2<f32>>, Vec<String>)> {
    in_file(path, || {
        let source = Source::open(path, options)?;
        if let Some(found) = formats::pictures(&source, options)? {
            return Ok((found.planes, found.notes));
        }
        let Array { values, mut notes, .. } = formats::load(&source, options)?.into_array(options)?;
        let mut values = values.into_f32();
        require_finite(&values)?;
        let stack = match *values.shape() {
            [count, 3, rows, columns] if options.colour && !values.is_empty() => {
                values.into_shape_clone(&[3 * count, rows, columns][..])?
            }
            _ if options.colour => {
                return Err(format!(
                    "an array of {:?} is not a stack of colour pictures: leave out --colour",
                    values.shape()
                )
                .into());
            }
            [_, _] if !values.is_empty() => values.insert_axis(Axis(0)),
            [_, _, _, 3] if !values.is_empty() => {
                values.map_axis(Axis(3), |colour| colour.dot(&ndarray::aview1(&LUMA)))
            }
            [first, _, last] if !values.is_empty() => {
                let is_last = options.transpose || last < first && values.shape()[1] != last;
                notes
                    .push(format!("the {} axis counts the pictures", if is_last { "last" } else { "first" }));
                if is_last {
                    values = values.permuted_axes(&[2, 0, 1][..]);
                }
                values
            }
            _ => {
                return Err(
                    format!("an array of {:?} is not a picture or a stack of them", values.shape()).into()
                );
            }
        };
        let stack = stack.into_dimensionality::<Ix3>()?;
        Ok((stack.outer_iter().map(|picture| picture.as_standard_layout().into_owned()).collect(), notes))
    })
}

/// The pictures in a folder's subfolders as `pictures x channels x rows x columns`, each one's subfolder, and notes.
pub(crate) fn read_classes(
    folder: &Path,
    options: &ReadOptions,
) -> Result<(Array4<f32>, Vec<String>, Vec<String>)> {
    in_file(folder, || {
        let found = classes(folder, options)?;
        Ok((found.stacked(options)?, found.classes, found.notes))
    })
}

pub(super) fn classes(folder: &Path, options: &ReadOptions) -> Parsed<Planes> {
    let found = formats::pictures(&Source::open(folder, options)?, options)?
        .filter(|found| !found.classes.is_empty());
    Ok(found
        .ok_or("it has no classes: give a folder with a subfolder for each, and no picture beside them")?)
}
