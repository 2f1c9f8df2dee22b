//! The flags that turn rows into pictures.

use antihebb_data::files::Matrix;
use antihebb_data::ndarray::{Array2, ArrayD};
use antihebb_data::preprocess::on_minus_off;
use antihebb_metrics::analysis::FieldLayout;
use antihebb_training::Trained;
use anyhow::{Result, ensure};
use clap::Args;

use super::parsers::shape;
use super::read::ReadArgs;

/// How a row becomes a picture.
#[derive(Args)]
pub(crate) struct FieldArgs {
    /// Rows x columns of a field [default: the array's own, or square]
    #[arg(long, value_name = "12x12", value_parser = shape)]
    shape: Option<(usize, usize)>,
    /// Each row holds ON weights and then OFF weights: take their difference
    #[arg(long)]
    on_off: bool,
}

impl FieldArgs {
    pub(crate) fn is_given(&self) -> bool {
        self.shape.is_some() || self.on_off
    }

    /// A model's fields and their shape, with these flags in place of what its file says.
    pub(crate) fn of_model(&self, trained: &Trained) -> Result<(Array2<f32>, (usize, usize))> {
        if !self.on_off || trained.params().facts().takes_pictures {
            let fields = trained.signed_fields()?;
            let own = trained.field_shape();
            // Three times as many values would be drawn as colours.
            let pixels = if fields.ncols() == 3 * own.0 * own.1 { own.0 * own.1 } else { fields.ncols() };
            let shape = self.shape.unwrap_or(own);
            ensure!(
                shape.0 * shape.1 == pixels,
                "--shape has {} pixels, and each field has {pixels}",
                shape.0 * shape.1
            );
            return Ok((fields, shape));
        }
        let fields = on_minus_off(trained.fields().view())?;
        let side = fields.ncols().isqrt();
        Ok((fields, self.shape.unwrap_or((side, side))))
    }

    /// How an array that was read with these flags holds its fields.
    pub(crate) fn layout(&self, read: &ReadArgs) -> FieldLayout {
        FieldLayout { shape: self.shape, on_off: self.on_off, rows_are_fields: read.settles_orientation() }
    }
}

/// The values of a matrix, with the axes that they had in their file.
pub(crate) fn unflattened(matrix: Matrix) -> Result<ArrayD<f64>> {
    let lengths = [&[matrix.dim().0], &matrix.description.sample_shape[..]].concat();
    Ok(matrix.values.into_f64().into_shape_clone(lengths)?)
}
