//! A trained model's input, as the model itself gets it.

use std::ops::Range;

use antihebb_core::Preparation;
use antihebb_rows::{Block, Error, Result, Rows};

use super::Trained;

impl Trained {
    /// What is done to a sample, after its preprocessing, so that it suits the model.
    pub fn preparation(&self) -> &Preparation {
        &self.preparation
    }

    /// One line on the [`preparation`](Self::preparation), unless it does nothing.
    pub fn preparation_note(&self) -> Option<String> {
        let Preparation { mean, gain, on_off, .. } = &self.preparation;
        let factor = if (1e-4..1e6).contains(gain) { gain.to_string() } else { format!("{gain:e}") };
        let steps = [
            (!mean.is_empty(), "centred".into()),
            (*gain != 1.0, format!("multiplied by {factor}")),
            (self.preparation.whitening().is_some(), "whitened".into()),
            (*on_off, "split into ON and OFF channels".into()),
        ];
        let taken: Vec<String> =
            steps.into_iter().filter(|(is_taken, _)| *is_taken).map(|(_, step)| step).collect();
        (!taken.is_empty())
            .then(|| format!("the input is prepared for {}: {}", self.params.name(), taken.join(", ")))
    }

    /// `inputs`, which have had their preprocessing, after the preparation.
    pub fn prepared<'a>(&'a self, inputs: &'a dyn Rows) -> impl Rows + 'a {
        Prepared { inputs, preparation: &self.preparation }
    }
}

struct Prepared<'a> {
    inputs: &'a dyn Rows,
    preparation: &'a Preparation,
}

impl Prepared<'_> {
    fn prepare<'b>(&self, rows: Block<'b>) -> Result<Block<'b>> {
        Ok(self.preparation.apply(rows).map_err(Error::new)?.into())
    }
}

impl Rows for Prepared<'_> {
    fn dim(&self) -> (usize, usize) {
        let (rows, width) = self.inputs.dim();
        (rows, width * self.preparation.inputs_per_value())
    }

    fn read(&self, rows: Range<usize>) -> Result<Block<'_>> {
        self.prepare(self.inputs.read(rows)?)
    }

    fn gather(&self, rows: &[usize]) -> Result<Block<'_>> {
        self.prepare(self.inputs.gather(rows)?)
    }

    fn grain(&self) -> usize {
        self.inputs.grain()
    }

    fn is_held(&self) -> bool {
        self.inputs.is_held()
    }

    fn approach(&self, rows: Range<usize>) {
        self.inputs.approach(rows);
    }
}
