//! The codes of a trained model.

use antihebb_core::checks::check_size;
use antihebb_core::{Annotations, Convergence, Cursor, Encoded, Model};
use antihebb_rows::progress::{Progress, report};
use antihebb_rows::{Block, Rows, pass, rows_in};
use ndarray::ArrayView2;

use super::Trained;
use crate::{Error, Result, memory};

/// Is handed the codes of some rows.
type TakeCodes<'a> = dyn FnMut(ArrayView2<f32>) -> Result<()> + Send + 'a;

impl Trained {
    /// The codes of `samples`, after their preprocessing and their preparation.
    pub fn encode<'a>(&self, samples: impl Into<Block<'a>>, progress: &Progress) -> Result<Encoded> {
        self.encode_preprocessed(self.preprocessing.apply_to_block(samples.into())?, None, progress)
    }

    /// The codes of `inputs` that have had their preprocessing, or the output of the `layer` with this number, from 1.
    pub fn encode_preprocessed(
        &self,
        inputs: Block,
        layer: Option<usize>,
        progress: &Progress,
    ) -> Result<Encoded> {
        self.encode_next(inputs, layer, Annotations::NONE, &mut Cursor::default(), progress)
    }

    /// Encodes as [`encode_preprocessed`](Self::encode_preprocessed) does, the `inputs` that follow those which the
    /// `cursor` has passed. A rule in time starts afresh wherever the `annotations` start a sequence.
    pub fn encode_next(
        &self,
        inputs: Block,
        layer: Option<usize>,
        annotations: &Annotations,
        cursor: &mut Cursor,
        progress: &Progress,
    ) -> Result<Encoded> {
        let layer = layer.filter(|layer| *layer != 1 || !self.model.layer_shapes().is_empty());
        let (rows, width) = inputs.dim();
        check_size("columns (rows are samples, columns are inputs)", self.inputs(), width)?;
        let units =
            layer.and_then(|layer| self.layer_widths().get(layer).copied()).unwrap_or(self.model.units());
        memory::require("the codes", 4.0 * rows as f64 * units as f64)?;
        let inputs = self.preparation.apply(inputs)?;
        Ok(match layer {
            Some(layer) => self.model.encode_layer(layer, inputs.view(), progress)?,
            None => {
                memory::require_for_model(&self.params, (0, self.model.inputs()), None, rows)?;
                self.model.encode_next(inputs.view(), annotations, cursor, progress)?
            }
        })
    }

    /// Hands the codes of `inputs`, which have had their preprocessing, to `take`, some rows at a time and in order. They
    /// are those of a `layer` if one is given. A model whose codes depend on each other loads all rows.
    pub fn encode_rows(
        &self,
        inputs: &dyn Rows,
        annotations: &Annotations,
        layer: Option<usize>,
        progress: &Progress,
        mut take: impl FnMut(ArrayView2<f32>) -> Result<()> + Send,
    ) -> Result<Convergence> {
        let (rows, width) = inputs.dim();
        annotations.check(rows)?;
        let tile = if self.params.facts().joint_codes.is_some() {
            memory::require("all samples at once", 8.0 * rows as f64 * width as f64)?;
            rows.max(1)
        } else {
            let widest =
                self.layer_widths().into_iter().fold(self.model.inputs().max(self.model.units()), usize::max);
            rows_in(1 << 22, widest).next_multiple_of(64)
        };
        let encode = |(take, cursor): &mut (&mut TakeCodes, Cursor), first: usize, block: Block| {
            let count = block.dim().0;
            let progress = |fraction: f64| progress((first as f64 + fraction * count as f64) / rows as f64);
            report(&progress, 0, 1)?;
            let encoded = self
                .encode_next(block, layer, &annotations.rows(first..first + count), cursor, &progress)
                .map_err(|error| match error {
                    Error::Model(error) => error.in_rows(|row| first + row).into(),
                    other => other,
                })?;
            take(encoded.codes.view()).map(|()| encoded.convergence)
        };
        let mut convergence = Convergence::default();
        pass(inputs, tile, &mut [(&mut take as _, Cursor::default())], encode, |own| {
            convergence += own;
            Ok(())
        })?;
        Ok(convergence)
    }

    /// The values of the input and of each layer's output, for a model of several layers.
    fn layer_widths(&self) -> Vec<usize> {
        self.model
            .layer_shapes()
            .into_iter()
            .map(|shape| shape.into_iter().fold(1, usize::saturating_mul))
            .collect()
    }
}
