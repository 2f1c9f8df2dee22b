//! The planes in which Gabor fits are drawn.

use crate::draw::{Axis, Chart};

pub(crate) fn shape_plane() -> Chart {
    Chart::new(
        Axis::new("nx, across the stripes").including([0.0, 1.0]),
        Axis::new("ny, along them").including([0.0, 1.0]),
    )
    .small(270)
}

/// With frequency in `unit` a pixel.
pub(crate) fn tuning_plane(unit: &str) -> Chart {
    let frequency = Axis::new(&format!("Frequency ({unit} a pixel)")).including([0.0]);
    Chart::new(Axis::new("Orientation (degrees)").including([0.0, 180.0]), frequency).small(270)
}
