//! Reading samples for a model that is trained already.

use std::path::Path;

use antihebb_core::Model;
use antihebb_data::files::{Stream, is_picture_folder};
use antihebb_rows::Rows;
use antihebb_training::{Preprocessed, Trained};
use anyhow::{Result, bail, ensure};
use clap::Args;

use super::Reader;
use crate::args::read::ReadArgs;
use crate::console::Console;

#[derive(Args, Default)]
pub(crate) struct ModelInputArgs {
    /// The samples have had their preprocessing already
    #[arg(long, conflicts_with = "tile")]
    prepared: bool,
    /// The array holds whole pictures, to be cut into the model's patches
    #[arg(long)]
    tile: bool,
}

impl ModelInputArgs {
    /// Creates a reader of samples for the `trained` model.
    pub(crate) fn reader<'a>(trained: &Trained, read: &ReadArgs, console: &'a Console) -> Reader<'a> {
        let channels = picture_shape(trained).map(|[channels, ..]| channels);
        Reader::new(read.for_channels(channels.or(trained.preprocessing.channels)), console)
    }

    /// The model's input from at most the first `count` samples of `file`. If those are its rows, `look` is first called
    /// with them, to read what belongs to each.
    pub(crate) fn read<'a>(
        &self,
        (file, count): (&Path, usize),
        trained: &Trained,
        reader: &mut Reader<'a>,
        look: &mut dyn FnMut(&mut Stream<'a>, &mut Reader<'a>) -> Result<()>,
    ) -> Result<Preprocessed<'a>> {
        let steps = &trained.preprocessing;
        let inputs = trained.inputs();
        let raw = |samples: Preprocessed<'a>| Ok(samples.after(steps.clone())?);
        let tiles = |reader: &mut Reader| raw(Preprocessed::of_array(steps.tiles(reader.pictures(file)?)?));
        if self.tile || steps.patches && !self.prepared && holds_pictures(file) {
            return tiles(reader);
        }
        let mut matrix =
            reader.like(file, if self.prepared && steps.on_off { &[] } else { &trained.record.names })?;
        if let Some(shape) = picture_shape(trained).filter(|_| !steps.patches) {
            let sides = |shape: &[usize]| Vec::from_iter(shape.iter().copied().filter(|length| *length > 1));
            let own = sides(&shape);
            let given = sides(matrix.sample_shape());
            ensure!(
                own.len() < 2 || given.len() < 2 || own == given || steps.resize.is_some(),
                "layer 1 takes pictures of {shape:?} (channels, rows, columns), and those of {} are {:?}: give pictures like those that it was trained on",
                file.display(),
                matrix.sample_shape()
            );
        }
        let (rows, columns) = matrix.dim();
        let is_stack = matrix.sample_shape().len() > 1;
        let width = if self.prepared { inputs } else { trained.sample_width() };
        let samples = |stream: Stream<'a>| -> Result<_> {
            Ok(match trained.params().facts().joint_codes {
                Some(_) => Preprocessed::of_array(stream.into_matrix()?.values),
                None => Preprocessed::of_stream(stream, count)?,
            })
        };
        if [inputs, width].contains(&columns) {
            look(&mut matrix, reader)?;
        }
        if self.prepared && columns == inputs {
            samples(matrix)
        } else if columns == width {
            if steps.patches && steps.whitening.is_some() {
                reader.warnings.push(
                    "these patches are taken to be cut from whitened pictures: else give the whole pictures"
                        .into(),
                );
            }
            raw(samples(matrix)?)
        } else if columns == inputs {
            reader.warnings.push(format!("the samples have the model's {inputs} inputs, so they are taken as preprocessed: pass --prepared to say so"));
            samples(matrix)
        } else if steps.shape == Some((rows, columns)) && !steps.patches && !self.prepared {
            raw(Preprocessed::of_array(matrix.into_matrix()?.values.into_f32().into_shape_clone((1, width))?))
        } else if steps.patches && is_stack && !self.prepared {
            tiles(reader)
        } else {
            let fix = match () {
                () if rows == width => "pass --transpose",
                () if matrix.sample_shape().contains(&width) => {
                    "pass --units-axis with the axis of that length"
                }
                () if steps.patches => "pass --tile if the array is a picture",
                () => "give samples like those that it was trained on",
            };
            bail!(
                "the model takes {width} values a sample, and {} has {rows} samples of {columns}: {fix}",
                file.display()
            )
        }
    }
}

/// The channels, rows and columns of a sample, if the model takes whole pictures and they are not split.
fn picture_shape(trained: &Trained) -> Option<[usize; 3]> {
    trained.model().layer_shapes().first().copied().filter(|_| !trained.preprocessing.on_off)
}

pub(crate) fn holds_pictures(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default();
    is_picture_folder(path)
        || ["png", "jpg", "jpeg", "tif", "tiff", "pgm"].iter().any(|known| ending.eq_ignore_ascii_case(known))
}
