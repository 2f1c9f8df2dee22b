//! `antihebb encode`.

use std::path::{Path, PathBuf};

use antihebb_core::Model;
use antihebb_data::ndarray::Array2;
use antihebb_data::npy;
use antihebb_training::Trained;
use anyhow::{Result, bail};
use clap::Args;
use serde_json::json;

use crate::command_output::CommandOutput;
use crate::console::Console;
use crate::flags::Globals;
use crate::input::{ReadArgs, Reader};
use crate::output;
use crate::parsers::ending_in;
use crate::parsers::named;

/// Write the codes that a trained model gives to samples
///
/// The samples get the preprocessing that is stored with the model. A model that learned from patches takes whole
/// pictures too, and gives a code for each patch that tiles them, row by row.
#[derive(Args)]
#[command(after_help = "Examples:
  antihebb encode pca.safetensors data.npy --out codes.npy
  antihebb encode v1.safetensors photos --out codes.npy")]
pub(crate) struct EncodeArgs {
    /// A file that `train` wrote
    #[arg(value_name = "MODEL_FILE")]
    model: PathBuf,
    /// An array with a row for each sample, or pictures
    file: PathBuf,
    /// The file for samples x units
    #[arg(long, value_name = "CODES.npy", value_parser = ending_in(&["npy"]))]
    out: PathBuf,
    /// The samples have had their preprocessing already
    #[arg(long, conflicts_with = "tile")]
    prepared: bool,
    /// The array holds whole pictures, to be cut into the model's patches
    #[arg(long)]
    tile: bool,
    /// Replace the output if it exists
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    read: ReadArgs,
}

pub(crate) fn run(args: &EncodeArgs, globals: &Globals, console: &Console) -> Result<()> {
    let trained = Trained::load_with(&args.model, &globals.registry)?;
    output::check(&args.out, args.force, &[&args.model, &named(&args.file).0])?;
    let mut reader = Reader::new(&args.read);
    let inputs = args.inputs(&trained, &mut reader);
    let mut answer = CommandOutput::new(json!({}));
    answer.warn_now(reader.warnings, console);
    let inputs = inputs?;
    answer.warn_now(
        trained.scale_warning(inputs.view()).into_iter().chain(trained.batch_warning(inputs.nrows())),
        console,
    );
    let encoded = trained.encode_prepared(inputs.view(), &console.lengthy("encoding"))?;
    npy::write(&args.out, encoded.codes.view().into_dyn())?;

    answer.add(json!({ "file": args.out.to_string_lossy(), "samples": inputs.nrows(), "inputs": inputs.ncols(), "units": encoded.codes.ncols() }));
    answer.warnings.extend(
        trained.unfinished_warning().into_iter().chain(trained.convergence_warning(encoded.convergence)),
    );
    Ok(answer.present(globals, console)?)
}

impl EncodeArgs {
    fn inputs(&self, trained: &Trained, reader: &mut Reader) -> Result<Array2<f32>> {
        let (steps, inputs) = (&trained.preprocessing, trained.model().inputs());
        let tiles =
            |reader: &mut Reader| Ok(steps.apply(steps.tiles(reader.pictures(&self.file)?)?)?.into_owned());
        if self.tile || steps.patches && !self.prepared && holds_pictures(&self.file) {
            return tiles(reader);
        }
        let matrix = reader
            .like(&self.file, if self.prepared && steps.on_off { &[] } else { &trained.record.names })?;
        let ((rows, columns), is_stack) = (matrix.dim(), matrix.sample_shape.len() > 1);
        let (width, samples) =
            (if self.prepared { inputs } else { trained.sample_width() }, matrix.values.into_f32());
        if self.prepared && columns == inputs {
            Ok(samples)
        } else if columns == width {
            if steps.patches && steps.whitening.is_some() {
                reader.warnings.push(
                    "these patches are taken to be cut from whitened pictures: else give the whole pictures"
                        .into(),
                );
            }
            Ok(steps.apply(samples)?.into_owned())
        } else if columns == inputs {
            reader.warnings.push(format!("the samples have the model's {inputs} inputs, so they are taken as preprocessed: pass --prepared to say so"));
            Ok(samples)
        } else if steps.shape == Some((rows, columns)) && !steps.patches && !self.prepared {
            Ok(steps.apply(samples.into_shape_clone((1, width))?)?.into_owned())
        } else if steps.patches && is_stack && !self.prepared {
            tiles(reader)
        } else {
            let fix = match () {
                () if rows == width => "pass --transpose",
                () if steps.patches => "pass --tile if the array is a picture",
                () => "give samples like those that it was trained on",
            };
            bail!(
                "the model takes {width} values a sample, and {} has {rows} samples of {columns}: {fix}",
                self.file.display()
            )
        }
    }
}

fn holds_pictures(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default();
    path.is_dir()
        || ["png", "jpg", "jpeg", "tif", "tiff", "pgm"].iter().any(|known| ending.eq_ignore_ascii_case(known))
}
