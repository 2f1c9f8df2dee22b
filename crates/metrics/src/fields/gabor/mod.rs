//! Gabor functions fitted to receptive fields.

mod arrange;
mod descent;
mod model;
mod starts;

use std::f64::consts::{PI, TAU};

use antihebb_derive::Builders;
use antihebb_rows::progress::check_cancelled;
use ndarray::{Array2, ArrayView1, ArrayView2};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::error::{check_size, require};
use crate::input::{check, peak};
use crate::{Real, Result};
use descent::Descent;
use model::Target;

pub use arrange::FieldPictures;

/// `A · cos(2πf·x̂ − φ) · exp(−x̂²/2σx² − ŷ²/2σy²)`, where x̂ runs across the stripes from the centre and ŷ along
/// them (Wiltschut and Hamker 2009, equation 10, with an amplitude). Lengths are in pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Gabor {
    /// The column of the centre, from 0.
    pub x: f64,
    /// The row of the centre, from 0.
    pub y: f64,
    /// The envelope's width across the stripes.
    pub sigma_x: f64,
    /// The length of the envelope along the stripes.
    pub sigma_y: f64,
    /// f, in cycles a pixel.
    pub frequency: f64,
    /// The direction of x̂, in radians from 0 to π, from the columns' axis toward the rows'.
    pub orientation: f64,
    /// φ, in radians.
    pub phase: f64,
    /// A.
    pub amplitude: f64,
}

impl Gabor {
    /// The function on a grid of `shape` (rows, columns).
    pub fn render(&self, shape: (usize, usize)) -> Array2<f64> {
        let (sin, cos) = self.orientation.sin_cos();
        Array2::from_shape_fn(shape, |(row, column)| {
            let dx = column as f64 - self.x;
            let dy = row as f64 - self.y;
            let across = dx * cos + dy * sin;
            let along = dy * cos - dx * sin;
            let envelope = (-0.5 * ((across / self.sigma_x).powi(2) + (along / self.sigma_y).powi(2))).exp();
            self.amplitude * envelope * (TAU * self.frequency * across - self.phase).cos()
        })
    }

    /// Returns the same function with its angles in their ranges. Half a turn reverses the phase.
    fn canonical(self) -> Self {
        let half_turns = (self.orientation / PI).floor();
        let phase = if half_turns % 2.0 == 0.0 { self.phase } else { -self.phase };
        let orientation = (self.orientation - half_turns * PI).clamp(0.0, PI.next_down());
        Self { orientation, phase: (phase + PI).rem_euclid(TAU) - PI, ..self }
    }
}

/// The best [`Gabor`] for a kernel, and how good it is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct GaborFit {
    /// The function.
    #[serde(flatten)]
    pub gabor: Gabor,
    /// `f·σx`: near 0 for a blob, and larger with more stripes (Ringach 2002).
    pub nx: f64,
    /// `f·σy`.
    pub ny: f64,
    /// The sum of squared differences, with the kernel scaled to a largest magnitude of 1.
    pub ssd: f64,
    /// The fraction of the kernel's sum of squares that the fit explains.
    pub explained: f64,
    /// Whether the descent came to rest before its limit.
    pub converged: bool,
    /// The constant that was taken from the kernel first, if any was. The other figures are of what is left.
    pub baseline: Option<f64>,
}

impl GaborFit {
    /// A fit of 12x12 pixels counts as good if its SSD is under this (Wiltschut and Hamker 2009).
    pub const GOOD_SSD: f64 = 3.0;
}

/// How Gabor functions are fitted: by bounded least squares, from several starts.
///
/// The centre stays within a pixel of the kernel, widths between a quarter of a pixel and twice the kernel's
/// side, and the frequency at or under 0.5.
///
/// ```
/// use antihebb_metrics::{Gabor, GaborParams};
///
/// let envelope = Gabor { x: 5.0, y: 6.0, sigma_x: 2.0, sigma_y: 3.0, ..Gabor::default() };
/// let gabor = Gabor { frequency: 0.2, amplitude: 1.0, ..envelope };
/// let field = gabor.render((12, 12)).into_shape_with_order((1, 144))?;
/// let fits = GaborParams::default().fit(field.view(), (12, 12))?;
/// assert!(fits[0].is_some_and(|fit| (fit.gabor.frequency - 0.2).abs() < 1e-3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Builders)]
#[non_exhaustive]
pub struct GaborParams {
    /// The largest amplitude, as a multiple of the kernel's peak. Without a bound, an edge is fitted equally
    /// well by ever lower frequencies at ever larger amplitudes.
    pub max_amplitude: f64,
    /// Whether a kernel may lie on a constant, as a measured field lies on the cell's mean rate. One is taken off
    /// if it is a tenth of the peak or more, and a third of the misfit goes with it. The papers allow none.
    pub baseline: bool,
}

impl Default for GaborParams {
    fn default() -> Self {
        Self { max_amplitude: 4.0, baseline: true }
    }
}

impl GaborParams {
    /// The papers' fit, which has no baseline.
    pub fn published() -> Self {
        Self { baseline: false, ..Self::default() }
    }

    /// Fits each row of `kernels`, a picture of `shape` (rows, columns). A kernel of zeros has no fit.
    pub fn fit<T: Real>(
        &self,
        kernels: ArrayView2<T>,
        shape: (usize, usize),
    ) -> Result<Vec<Option<GaborFit>>> {
        check(kernels, 1)?;
        require(shape.0.min(shape.1) >= 3, || "a Gabor fit needs kernels of at least 3x3".into())?;
        require(self.max_amplitude > 0.0, || "the largest amplitude must be above 0".into())?;
        check_size("pixels in each kernel", shape.0.saturating_mul(shape.1), kernels.ncols())?;
        let fit = |row| {
            let kernel = kernels.row(row);
            let plain = self.fit_one(kernels.row(row), shape)?;
            let raised =
                self.baseline.then(|| self.fit_raised(kernel.mapv(Real::widen).view(), shape, plain));
            raised.flatten().or(Some(plain))
        };
        (0..kernels.nrows()).into_par_iter().map(|row| Ok(check_cancelled().map(|()| fit(row))?)).collect()
    }

    /// The fit on a constant, if it is clearly better than the `plain` one.
    fn fit_raised(
        &self,
        kernel: ArrayView1<f64>,
        shape: (usize, usize),
        plain: GaborFit,
    ) -> Option<GaborFit> {
        let is_edge = |pixel: usize| {
            [0, shape.0 - 1].contains(&(pixel / shape.1)) || [0, shape.1 - 1].contains(&(pixel % shape.1))
        };
        let mut edge: Vec<_> =
            kernel.indexed_iter().filter(|(pixel, _)| is_edge(*pixel)).map(|(_, value)| *value).collect();
        edge.sort_by(f64::total_cmp);
        let is_large = |level: f64| level.abs() >= 0.1 * peak((&kernel - level).view());
        // A fit, its misfit in the kernel's own scale, and the mean that it leaves.
        let at = |level: f64| {
            let rest = &kernel - level;
            let fit = GaborFit { baseline: Some(level), ..self.fit_one(rest.view(), shape)? };
            let left = (rest.sum() - fit.gabor.render(shape).sum()) / rest.len() as f64;
            Some((fit, fit.ssd * (peak(rest.view()) / peak(kernel)).powi(2), level, left))
        };
        let mut tried = vec![at(Some(edge[edge.len() / 2]).filter(|level| is_large(*level))?)?];
        // Toward the level that leaves no mean, by secants.
        while let Some(&(_, _, level, left)) =
            tried.last().filter(|last| tried.len() < 6 && last.3.abs() > 1e-6 * last.0.gabor.amplitude)
        {
            let slope =
                tried.iter().rev().nth(1).map_or(1.0, |before| (before.3 - left) / (level - before.2));
            tried.push(at(level + left / if slope.is_finite() { slope.clamp(0.1, 1.0) } else { 1.0 })?);
        }
        let (fit, misfit, level, _) = tried.into_iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
        (is_large(level) && 1.5 * misfit < plain.ssd).then_some(fit)
    }

    fn fit_one<T: Real>(&self, kernel: ArrayView1<T>, shape: (usize, usize)) -> Option<GaborFit> {
        let peak = Some(peak(kernel)).filter(|peak| *peak > 0.0)?;
        let pixels: Vec<f64> = kernel.iter().map(|&value| value.into() / peak).collect();
        let target = Target::new(&pixels, shape);
        let starts = starts::propose(&pixels, shape);
        let mut descents: Vec<_> =
            starts.iter().map(|start| Descent::new(&target, start, self.max_amplitude)).collect();
        // A race: after each leg the worse starts drop out.
        for (steps, survivors) in [(4, 5), (6, 2), (200, 1)] {
            descents.iter_mut().for_each(|descent| descent.advance(steps));
            descents.sort_by(|a, b| a.ssd().total_cmp(&b.ssd()));
            // Two with nearly the same misfit have found the same valley.
            descents.dedup_by(|worse, better| worse.ssd() < 1.01 * better.ssd());
            descents.truncate(survivors);
        }
        let mut best = descents.pop()?;
        // With hardly any stripes, the direction of the carrier is easily a quarter turn off.
        for start in starts::rotated(best.gabor()) {
            let mut rival = Descent::new(&target, &start, self.max_amplitude);
            rival.advance(25);
            if rival.ssd() < best.ssd() {
                rival.advance(200);
                best = rival;
            }
        }
        let gabor = best.gabor().canonical();
        Some(GaborFit {
            gabor: Gabor { amplitude: gabor.amplitude * peak, ..gabor },
            nx: gabor.frequency * gabor.sigma_x,
            ny: gabor.frequency * gabor.sigma_y,
            ssd: best.ssd(),
            explained: 1.0 - best.ssd() / pixels.iter().map(|pixel| pixel * pixel).sum::<f64>(),
            converged: best.at_rest,
            baseline: None,
        })
    }
}
