//! Receptive fields from responses to random stimuli.

use antihebb_linalg::{BLOCK, product};
use ndarray::{Array2, ArrayView2, Axis};

use crate::codes::centring::Centring;
use crate::error::check_size;
use crate::input::check;
use crate::{Real, Result};

/// Each unit's response-weighted mean stimulus, `Σ_n r_n (s_n − mean s) / Σ_n |r_n|`: `units x pixels`
/// (Kermani Kolankeh et al. 2015, section 2.4).
///
/// `stimuli` is `samples x pixels` and `responses` is `samples x units`. The mean stimulus is taken off so
/// that zero means "no effect". A unit that never responds gets a field of zeros.
pub fn reverse_correlation<T: Real>(stimuli: ArrayView2<T>, responses: ArrayView2<T>) -> Result<Array2<f64>> {
    check(stimuli, 2)?;
    check(responses, 2)?;
    check_size("responses, one for each stimulus", stimuli.nrows(), responses.nrows())?;
    let mean = ndarray::Array1::from(Centring::of(stimuli).means);
    let totals = responses.fold_axis(Axis(0), 0.0, |total: &f64, &response| total + response.into().abs());
    let totals = totals.mapv_into(|total| if total > 0.0 { total } else { 1.0 });
    let mut fields = Array2::zeros((responses.ncols(), stimuli.ncols()));
    for (stimuli, responses) in
        stimuli.axis_chunks_iter(Axis(0), BLOCK).zip(responses.axis_chunks_iter(Axis(0), BLOCK))
    {
        fields +=
            &product((responses.mapv(Into::into) / &totals).t(), (stimuli.mapv(Into::into) - &mean).view());
    }
    Ok(fields)
}
