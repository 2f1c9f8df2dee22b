//! Where descents begin: at the peaks of the spectrum, and at blobs.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::Gabor;
use super::model::Params;

/// A place and the spread around it.
#[derive(Clone, Copy)]
struct Envelope {
    x: f64,
    y: f64,
    sigma: f64,
}

pub(super) fn propose(pixels: &[f64], shape: (usize, usize)) -> Vec<Params> {
    let at = |pixel: usize| ((pixel % shape.1) as f64, (pixel / shape.1) as f64);
    // Fourth powers, so that noise over the whole kernel does not pull the centre.
    let mean = |of: &dyn Fn(f64, f64) -> f64| -> f64 {
        let terms = pixels.iter().enumerate().map(|(pixel, value)| (value.powi(4), at(pixel)));
        let (sum, total) =
            terms.fold((0.0, 0.0), |(sum, total), (w, (x, y))| (sum + w * of(x, y), total + w));
        sum / total
    };
    let x = mean(&|x, _| x);
    let y = mean(&|_, y| y);
    let sigma = (2.0 * mean(&|a, b| (a - x).powi(2) + (b - y).powi(2))).sqrt().max(0.7);
    let whole = Envelope { x, y, sigma };
    let (x, y) = at(pixels.iter().position(|value| value.abs() == 1.0).unwrap_or(0));
    let local = Envelope { x, y, sigma: (0.6 * sigma).max(0.7) };

    let peaks = spectral_peaks(pixels, shape);
    let mut starts: Vec<_> = peaks.iter().take(3).map(|&wave| (whole, wave)).collect();
    starts.extend(peaks.iter().take(2).map(|&wave| (local, wave)));
    // A blob's spectrum shows no direction, so several are tried, at a frequency too low to make stripes.
    let direction = peaks.first().map_or(0.0, |wave| wave.1);
    starts.extend([0.0, 0.5, 1.0].map(|turn| (local, (0.12 / local.sigma, direction + turn * FRAC_PI_2))));
    starts.into_iter().map(|(envelope, wave)| complete(pixels, shape, envelope, wave)).collect()
}

/// Returns starts with the envelope of `fit` and its stripes the other way, if it is nearly a blob.
pub(super) fn rotated(fit: Gabor) -> impl Iterator<Item = Params> {
    let Gabor { x, y, sigma_x, sigma_y, frequency, orientation, phase, amplitude } = fit;
    let sign = if phase.cos() < 0.0 { PI } else { 0.0 };
    let start = move |phase| {
        [
            x,
            y,
            1.3 * sigma_y,
            sigma_x,
            0.1 / sigma_y,
            orientation + FRAC_PI_2,
            sign + phase,
            amplitude.min(1.2),
        ]
    };
    [-0.6, 0.6].into_iter().filter(move |_| frequency * sigma_x < 0.2).map(start)
}

/// Adds the phase and amplitude that fit best, which is a linear problem.
fn complete(
    pixels: &[f64],
    shape: (usize, usize),
    envelope: Envelope,
    (frequency, orientation): (f64, f64),
) -> Params {
    let Envelope { x, y, sigma } = envelope;
    // A round Gabor function is the product of one along the columns and one along the rows.
    let factors = |length: usize, centre: f64, cycles: f64| -> Vec<(f64, f64)> {
        let factor = |offset: f64| {
            let (sin, cos) = (TAU * cycles * offset).sin_cos();
            let size = (-0.5 * (offset / sigma).powi(2)).exp();
            (size * cos, size * sin)
        };
        (0..length).map(|index| factor(index as f64 - centre)).collect()
    };
    let columns = factors(shape.1, x, frequency * orientation.cos());
    let mut cc = 1e-3;
    let mut cs = 0.0;
    let mut ss = 1e-3;
    let mut pc = 0.0;
    let mut ps = 0.0;
    for (row, pixels) in
        factors(shape.0, y, frequency * orientation.sin()).into_iter().zip(pixels.chunks(shape.1))
    {
        for (&column, pixel) in columns.iter().zip(pixels) {
            let (c, s) = multiply(row, column);
            cc += c * c;
            cs += c * s;
            ss += s * s;
            pc += pixel * c;
            ps += pixel * s;
        }
    }
    let even = (pc * ss - ps * cs) / (cc * ss - cs * cs);
    let odd = (ps * cc - pc * cs) / (cc * ss - cs * cs);
    [x, y, sigma, sigma, frequency, orientation, odd.atan2(even), even.hypot(odd).max(0.1)]
}

fn multiply(a: (f64, f64), b: (f64, f64)) -> (f64, f64) {
    (a.0 * b.0 - a.1 * b.1, a.0 * b.1 + a.1 * b.0)
}

/// The frequency and orientation of each local maximum of the twice oversampled spectrum, strongest first.
fn spectral_peaks(pixels: &[f64], (rows, columns): (usize, usize)) -> Vec<(f64, f64)> {
    let roots = |count: usize| -> Vec<(f64, f64)> {
        (0..count)
            .map(|index| (TAU * index as f64 / count as f64).sin_cos())
            .map(|(sin, cos)| (cos, sin))
            .collect()
    };
    let transform = |values: &mut dyn Iterator<Item = (f64, f64)>, roots: &[(f64, f64)], step: usize| {
        let mut sum = (0.0, 0.0);
        let mut index = 0;
        for value in values {
            let term = multiply(value, roots[index]);
            sum = (sum.0 + term.0, sum.1 + term.1);
            index += step;
            index -= if index >= roots.len() { roots.len() } else { 0 };
        }
        sum
    };
    let height = 2 * rows;
    let width = 2 * columns;
    let row_roots = roots(height);
    let column_roots = roots(width);
    // The spectrum of a real kernel is symmetric, so half of it is enough.
    let mut power = Vec::new();
    for u in 0..=columns {
        let along = |row: &[f64]| transform(&mut row.iter().map(|&pixel| (pixel, 0.0)), &column_roots, u);
        let halfway: Vec<_> = pixels.chunks(columns).map(along).collect();
        let whole = (0..height).map(|v| transform(&mut halfway.iter().copied(), &row_roots, v));
        power.extend(whole.map(|(re, im)| re * re + im * im));
    }
    let at = |u: usize, v: usize| match (u % width, v % height) {
        (u, v) if u <= columns => power[u * height + v],
        (u, v) => power[(width - u) * height + (height - v) % height],
    };
    let mut peaks = Vec::new();
    for (u, v) in
        (0..=columns).flat_map(|u| (0..height).map(move |v| (u, v))).filter(|&(u, v)| u > 0 || v <= rows)
    {
        let own = power[u * height + v];
        if (0..9).all(|near| at(u + width - 1 + near / 3, v + height - 1 + near % 3) <= own * (1.0 + 1e-9)) {
            let fx = u as f64 / width as f64;
            let fy = v as f64 / height as f64 - f64::from(v > rows);
            peaks.push((own, fx.hypot(fy).clamp(0.25 / rows.max(columns) as f64, 0.49), fy.atan2(fx)));
        }
    }
    peaks.sort_by(|a, b| b.0.total_cmp(&a.0));
    peaks.into_iter().map(|(_, frequency, orientation)| (frequency, orientation)).collect()
}
