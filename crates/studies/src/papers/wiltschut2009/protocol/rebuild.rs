//! A scene rebuilt from its code (Figure 12).

use antihebb_bench::suites::scenes::Patches;
use antihebb_core::Model;
use antihebb_core::ndarray::{Array2, ArrayView2, s};
use antihebb_data::preprocess::power_spectrum;
use serde::{Deserialize, Serialize};

use crate::Result;

/// The side of the part of the first scene that is rebuilt.
const SIDE: usize = 192;
/// Patches overlap, since the seams between tiles would add high frequencies of their own.
const STRIDE: usize = 4;

/// Each pair is the whitened scene and then its reconstruction.
#[derive(Serialize, Deserialize)]
pub(super) struct Rebuilt {
    pub(super) pictures: [Array2<f32>; 2],
    /// With frequency zero in the middle.
    pub(super) spectra: [Array2<f32>; 2],
}

impl Rebuilt {
    pub(super) fn new(model: &dyn Model, kernels: ArrayView2<f32>, patches: Patches) -> Result<Self> {
        let scene = patches.scenes.pictures().next().expect("there is a scene");
        let side = patches.params.side.get();
        let size = SIDE.min(scene.nrows()).min(scene.ncols()) / STRIDE * STRIDE;
        let [top, left] = [scene.nrows(), scene.ncols()].map(|length| (length - size) / 2);
        let original = scene.slice(s![top..top + size, left..left + size]).to_owned();
        let steps = (size - side) / STRIDE + 1;
        let place = |patch: usize, pixel: usize| {
            (patch / steps * STRIDE + pixel / side, patch % steps * STRIDE + pixel % side)
        };
        let cut = Array2::from_shape_fn((steps * steps, side * side), |(patch, pixel)| {
            original[place(patch, pixel)]
        });
        let pieces = model.encode(patches.present(cut.clone()).view())?.codes.dot(&kernels);

        let mut sums = Array2::<f32>::zeros((size, size));
        let mut counts = Array2::<f32>::zeros((size, size));
        for (patch, (piece, cut)) in pieces.rows().into_iter().zip(cut.rows()).enumerate() {
            let gain = cut.abs().sum() / piece.abs().sum().max(1e-20);
            for (pixel, value) in piece.iter().enumerate() {
                sums[place(patch, pixel)] += gain * value;
                counts[place(patch, pixel)] += 1.0;
            }
        }
        let pictures = [original, sums / counts.mapv(|count| count.max(1.0))];
        Ok(Self {
            spectra: [power_spectrum(pictures[0].view())?, power_spectrum(pictures[1].view())?],
            pictures,
        })
    }

    /// The rebuilt power over the original, between two frequencies in cycles a pixel.
    pub(super) fn power_ratio(&self, band: std::ops::Range<f64>) -> f64 {
        let power = |spectrum: &Array2<f32>| -> f64 {
            let size = spectrum.nrows() as f64;
            let inside = |(row, column): (usize, usize)| {
                band.contains(&(row as f64 / size - 0.5).hypot(column as f64 / size - 0.5))
            };
            spectrum
                .indexed_iter()
                .filter(|(place, _)| inside(*place))
                .map(|(_, &power)| f64::from(power))
                .sum()
        };
        power(&self.spectra[1]) / power(&self.spectra[0])
    }
}
