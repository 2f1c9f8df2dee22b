//! What is done to samples so that they suit a model.

use antihebb_linalg::product;
use antihebb_rows::{Block, with_block};
use ndarray::{Array2, ArrayView2, Axis, CowArray, Ix2, Zip, aview1, concatenate};
use serde::{Deserialize, Serialize};

use crate::checks::{check_samples, check_size};
use crate::kernels::Kernels;
use crate::kernels::filters::Filters;
use crate::{Error, Result, Weights};

/// The steps that bring samples to what a model [needs](crate::InputNeeds), in the order of the fields. The default
/// does nothing.
///
/// The mean and the gain are applied in double precision, so a large offset costs no digits.
///
/// ```
/// use antihebb_core::Preparation;
/// use antihebb_core::ndarray::array;
///
/// let mut steps = Preparation::default();
/// steps.mean = vec![1e9, 1e9];
/// steps.on_off = true;
/// assert_eq!(steps.apply(array![[1e9 + 0.5, 1e9 - 2.0]].into())?, array![[0.5, 0.0, 0.0, 2.0]]);
/// # Ok::<(), antihebb_core::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Preparation {
    /// What is taken from each input. Empty if nothing is.
    pub mean: Vec<f64>,
    /// A factor for every value.
    pub gain: f64,
    /// The symmetric matrix that decorrelates the inputs. It is too large for JSON, and is stored as an array.
    #[serde(skip)]
    whitening: Option<Filters>,
    /// Split each input into its positive and its negative part. All positive parts come first.
    pub on_off: bool,
}

impl Default for Preparation {
    fn default() -> Self {
        Self { mean: Vec::new(), gain: 1.0, whitening: None, on_off: false }
    }
}

impl Preparation {
    /// Whether it leaves every sample as it is.
    pub fn is_identity(&self) -> bool {
        self.mean.is_empty() && self.gain == 1.0 && self.whitening.is_none() && !self.on_off
    }

    /// The matrix that decorrelates the inputs, if there is one.
    pub fn whitening(&self) -> Option<ArrayView2<'_, f32>> {
        self.whitening.as_ref().map(Filters::view)
    }

    /// Sets the symmetric `matrix` that decorrelates the inputs.
    pub fn set_whitening(&mut self, matrix: ArrayView2<f32>) -> Result<()> {
        self.whitening = Some(Filters::new(Weights::from_view(matrix)?, Kernels::default())?);
        Ok(())
    }

    /// Returns the number of the model's inputs that are made from each value of a sample.
    pub fn inputs_per_value(&self) -> usize {
        if self.on_off { 2 } else { 1 }
    }

    /// The model's input for `samples`. A row's result does not depend on the other rows.
    pub fn apply<'a>(&self, samples: Block<'a>) -> Result<CowArray<'a, f32, Ix2>> {
        let mut values = self.centre_and_scale(samples)?;
        if let Some(whitening) = &self.whitening {
            check_samples(values.view(), whitening.view().ncols())?;
            let overflow = |_| Error::Degenerate("whitening overflowed: give samples like those of training");
            values = whitening.drive(values.view()).map_err(overflow)?.into();
        }
        if self.on_off {
            // A maximum would hide NaN.
            check_samples(values.view(), values.ncols())?;
            let on = values.mapv(|value| value.max(0.0));
            let off = values.mapv(|value| (-value).max(0.0));
            let both = concatenate(Axis(1), &[on.view(), off.view()]).expect("equal shapes");
            values = Block::from(both).into_standard().into_f32();
        }
        Ok(values)
    }

    fn centre_and_scale<'a>(&self, samples: Block<'a>) -> Result<CowArray<'a, f32, Ix2>> {
        if self.mean.is_empty() && self.gain == 1.0 {
            return Ok(samples.into_f32());
        }
        let zeros = vec![0.0; samples.dim().1];
        let mean = if self.mean.is_empty() { &zeros } else { &self.mean };
        check_size("columns (rows are samples, columns are inputs)", mean.len(), zeros.len())?;
        let mut out = Array2::zeros(samples.dim());
        with_block!(samples, values => self.write_centred(values.view(), mean, &mut out));
        Ok(out.into())
    }

    fn write_centred<T: Copy + Into<f64>>(&self, values: ArrayView2<T>, mean: &[f64], out: &mut Array2<f32>) {
        Zip::from(out)
            .and(values)
            .and_broadcast(aview1(mean))
            .for_each(|out, &value, mean| *out = ((value.into() - mean) * self.gain) as f32);
    }

    /// Rows over the model's inputs with any negative parts taken from the positive ones.
    pub fn signed(&self, rows: Array2<f32>) -> Array2<f32> {
        if !self.on_off {
            return rows;
        }
        let (on, off) = rows.view().split_at(Axis(1), rows.ncols() / 2);
        &on - &off
    }

    /// A model's `fields` as weights on the values of a sample, up to the gain.
    pub fn fields_on_samples(&self, fields: Array2<f32>) -> Array2<f32> {
        let signed = self.signed(fields);
        match self.whitening() {
            Some(matrix) => product(signed.view(), matrix),
            None => signed,
        }
    }
}
