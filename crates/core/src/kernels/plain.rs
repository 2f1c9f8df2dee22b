//! The kernels as their equations read.

use super::INHIBITION_CAP;
use crate::Weights;

pub(super) fn drive(weights: &Weights, input: &[f32], out: &mut [f32]) {
    for (out, row) in out.iter_mut().zip(weights.rows()) {
        *out = row.iter().zip(input).map(|(&w, &x)| f64::from(w) * f64::from(x)).sum::<f64>() as f32;
    }
}

pub(super) fn spread(weights: &Weights, rates: &[f32], out: &mut [f32]) {
    for (j, out) in out.iter_mut().enumerate() {
        *out =
            weights.rows().zip(rates).map(|(row, &r)| f64::from(row[j]) * f64::from(r)).sum::<f64>() as f32;
    }
}

pub(super) fn add_product(a: ndarray::ArrayView2<f32>, b: &Weights, out: &mut Weights) {
    for (out, a) in out.rows_mut().zip(a.rows()) {
        for (j, out) in out.iter_mut().enumerate() {
            *out += a.iter().zip(b.rows()).map(|(&a, b)| f64::from(a) * f64::from(b[j])).sum::<f64>() as f32;
        }
    }
}

pub(super) fn log_odds(z: f32) -> f64 {
    let z = f64::from(z.min(INHIBITION_CAP));
    ((1.0 + z) / (1.0 - z)).ln()
}

pub(super) fn inhibition(weights: &Weights, rates: &[f32], out: &mut [f32]) {
    for (j, out) in out.iter_mut().enumerate() {
        *out = weights.rows().zip(rates).map(|(row, &r)| log_odds(row[j] * r)).sum::<f64>() as f32;
    }
}

pub(super) fn logistic(gain: f32, values: &mut [f32]) {
    for value in values {
        *value = (1.0 / (1.0 + f64::from(-gain * *value).exp())) as f32;
    }
}
