//! The planes in which Gabor fits are drawn.

use crate::{Axis, Chart};

/// Returns an empty chart of the width nx and the length ny of Gabor fits, in periods.
pub fn shape_plane() -> Chart {
    shape_plane_to([1.0, 1.0])
}

/// Returns a [`shape_plane`] that reaches at least this far, so that panels can share their axes.
pub fn shape_plane_to([nx, ny]: [f64; 2]) -> Chart {
    Chart::new(
        Axis::new("nx, across the stripes").including([0.0, nx]),
        Axis::new("ny, along them").including([0.0, ny]),
    )
    .small(270)
}

/// Returns an empty chart of frequency, in `unit` a pixel, against orientation.
pub fn tuning_plane(unit: &str) -> Chart {
    let frequency = Axis::new(&format!("Frequency ({unit} a pixel)")).including([0.0]);
    Chart::new(Axis::new("Orientation (degrees)").including([0.0, 180.0]), frequency).small(270)
}
