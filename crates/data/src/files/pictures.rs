//! Pictures at their own sizes, from picture files, folders and stacks.

use std::path::Path;

use antihebb_rows::{FileHint, FileOption, Warning};
use ndarray::{Array2, Array4, ArrayD, Axis, Ix3};

use super::array::{AxisKind, OpenArray};
use super::folder::{Files, FilesKind};
use super::grey::{LUMA, made_grey, require_finite};
use super::source::Stamp;
use super::stream::Part;
use super::{Parsed, ReadOptions, in_file, with_path};
use crate::Result;
use crate::files::refusal;

/// Each picture's grey levels, or its red, green and blue one after another.
#[derive(Default)]
struct Planes {
    planes: Vec<Array2<f32>>,
    /// Each picture's subfolder, if they have any.
    classes: Vec<String>,
    notes: Vec<Warning>,
}

/// The pictures in a picture file, a folder or a pattern of them, or an array, and notes on how they were read.
///
/// Files give grey levels from 0 to 1, without their transparency; arrays, and TIFF files of signed, wide or
/// floating-point numbers, give their own values. A stack counts its pictures along its first axis, or along its last if
/// that is the shorter of the two. With [`colour`](ReadOptions::colour), each picture's red, green and blue follow each
/// other.
pub fn read_pictures(path: &Path, options: &ReadOptions) -> Result<(Vec<Array2<f32>>, Vec<Warning>)> {
    in_file(path, || {
        Planes::read(&Files::list(path, options)?, options).map(|found| (found.planes, found.notes))
    })
}

/// The pictures in a folder's subfolders as `pictures x channels x rows x columns`, each one's subfolder, and notes.
pub(crate) fn read_classes(
    folder: &Path,
    options: &ReadOptions,
) -> Result<(Array4<f32>, Vec<String>, Vec<Warning>)> {
    in_file(folder, || {
        let files = Files::list(folder, options)?;
        if files.kind != FilesKind::Pictures || files.class(&files.paths[0]).is_none() {
            return Err("it has no classes: give a folder with a subfolder of pictures for each".into());
        }
        let Planes { planes, classes, notes } = Planes::read(&files, options)?;
        let (rows, columns) = planes[0].dim();
        if planes.iter().any(|plane| plane.dim() != (rows, columns)) {
            return Err("its pictures differ in size: give them one size, or cut patches from them".into());
        }
        let levels = Vec::from_iter(planes.iter().filter_map(|plane| plane.as_slice())).concat();
        Ok((
            Array4::from_shape_vec((classes.len(), options.channels(), rows, columns), levels)?,
            classes,
            notes,
        ))
    })
}

impl Planes {
    fn read(files: &Files, options: &ReadOptions) -> Parsed<Self> {
        let options = &ReadOptions { is_shard: true, ..options.clone() };
        let mut found = Self { notes: files.notes.clone(), ..Self::default() };
        let mut pixels = 0;
        let mut admitted = 0;
        for path in &files.paths {
            let class = files.class(path);
            let (planes, notes) = with_path(path, || {
                planes_of(files.content(path, options)?.into_array(options)?, path, options)
            })?;
            pixels += planes.iter().map(Array2::len).sum::<usize>();
            options.within_limit(&[pixels], 4)?;
            // Asking the system takes longer than reading a small picture.
            if pixels > admitted + admitted / 64 {
                admitted = options.admit(&[pixels], 4)?;
            }
            for note in notes {
                // Scenes are expected to be grey, while classes may differ in their colours.
                if !found.notes.contains(&note) && (note != made_grey() || class.is_some()) {
                    found.notes.push(note);
                }
            }
            found.classes.extend(class.into_iter().cycle().take(planes.len() / options.channels()));
            found.planes.extend(planes);
        }
        Ok(found)
    }
}

/// The planes of one `array`, and notes.
fn planes_of(
    mut array: OpenArray,
    path: &Path,
    options: &ReadOptions,
) -> Parsed<(Vec<Array2<f32>>, Vec<Warning>)> {
    let shape = array.source.shape().to_vec();
    let is_picture =
        array.axes.len() >= 2 && array.axes.iter().rev().take(2).all(|axis| axis.kind == AxisKind::Space);
    let mut notes = std::mem::take(&mut array.notes);
    let stack = if is_picture {
        options.admit(&shape, 4)?;
        let plain = ReadOptions {
            is_shard: true,
            channel: options.channel,
            colour: options.colour,
            ..ReadOptions::default()
        };
        let arrangement = array.arrange(&plain)?.0;
        let part = Part::new(path, Stamp::default(), array.source, arrangement);
        let values = part.read(0..part.rows())?.into_f32().into_owned();
        let [rows, columns] = *shape.last_chunk().expect("two axes");
        let count = values.len() / (rows * columns);
        values.into_shape_clone(&[count, rows, columns][..])?
    } else {
        as_stack(array.load(options)?.into_f32(), options, &mut notes)?
    };
    require_finite(&stack)?;
    let stack = stack.into_dimensionality::<Ix3>()?;
    Ok((stack.outer_iter().map(|plane| plane.as_standard_layout().into_owned()).collect(), notes))
}

/// An array whose axes have no names, as `planes x rows x columns`.
fn as_stack(values: ArrayD<f32>, options: &ReadOptions, notes: &mut Vec<Warning>) -> Parsed<ArrayD<f32>> {
    let is_not = |what: &str| format!("an array of {:?} is not {what}", values.shape());
    Ok(match *values.shape() {
        _ if values.is_empty() => return Err(is_not("a picture or a stack of them").into()),
        [count, 3, rows, columns] if options.colour => {
            values.into_shape_clone(&[3 * count, rows, columns][..])?
        }
        [count, rows, columns, 3] if options.colour => {
            notes.push(Warning::file("its last axis holds the colours"));
            values.permuted_axes(&[0, 3, 1, 2][..]).into_shape_clone(&[3 * count, rows, columns][..])?
        }
        _ if options.colour => {
            return Err(refusal(is_not("a stack of colour pictures"), FileHint::Omit(FileOption::Colour)));
        }
        [_, _] => values.insert_axis(Axis(0)),
        [_, _, _, 3] => values.map_axis(Axis(3), |colour| colour.dot(&ndarray::aview1(&LUMA))),
        [first, middle, last] => {
            let is_last = options.transpose || last < first && middle != last;
            notes.push(Warning::file(format!(
                "the {} axis counts the pictures",
                if is_last { "last" } else { "first" }
            )));
            if is_last { values.permuted_axes(&[2, 0, 1][..]) } else { values }
        }
        _ => return Err(is_not("a picture or a stack of them").into()),
    })
}
