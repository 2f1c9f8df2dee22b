//! What one repeat of an experiment measures.

use antihebb_bench::suites::scenes::good;
use antihebb_core::ndarray::{Array2, ArrayView2};
use antihebb_metrics::{GaborFit, GaborParams};
use antihebb_rows::statistics::median;
use serde::{Deserialize, Serialize};

use crate::Result;

/// What one repeat of one condition measured.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Trial {
    pub(super) values: Vec<(String, Option<f64>)>,
    pub(super) arrays: Vec<(String, Array2<f32>)>,
}

impl Trial {
    pub(crate) fn value(&mut self, name: &str, value: impl Into<Option<f64>>) {
        self.values.push((name.into(), value.into().filter(|value| value.is_finite())));
    }

    /// For a figure, which shows the first repeat's.
    pub(crate) fn array(&mut self, name: &str, array: ArrayView2<f32>) {
        self.arrays.push((name.into(), array.to_owned()));
    }

    /// An array with a row for each of `points` that is finite.
    pub(crate) fn points<const N: usize>(&mut self, name: &str, points: impl IntoIterator<Item = [f64; N]>) {
        let points = points.into_iter().map(|point| point.map(|value| value as f32));
        let points: Vec<_> = points.filter(|point| point.iter().all(|value| value.is_finite())).collect();
        self.array(name, Array2::from(points).view());
    }

    /// Fits Gabor functions to square `fields`, and notes how well they fit and their shapes.
    pub(crate) fn gabors(&mut self, fields: ArrayView2<f32>) -> Result<Vec<Option<GaborFit>>> {
        let fits = GaborParams::published().fit(fields, [fields.ncols().isqrt(); 2].into())?;
        self.value("ssd", median(fits.iter().map(|fit| fit.map_or(f64::MAX, |fit| fit.ssd))));
        self.value("explained", median(fits.iter().map(|fit| fit.map_or(0.0, |fit| fit.explained))));
        self.value("good", good(&fits).count() as f64 / fits.len() as f64);
        self.array("fields", fields);
        self.points("shapes", good(&fits).map(|fit| [fit.nx, fit.ny]));
        Ok(fits)
    }
}
