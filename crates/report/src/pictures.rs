//! Arrays as SVG files.

use antihebb_plot::{Figure, Heat, Mosaic, Shading};
use ndarray::{Array2, ArrayView2};

use crate::Result;

/// The patches that excite some units of one layer most.
#[derive(Clone, Debug)]
pub struct PreferredPatches {
    layer: usize,
    patches: Array2<f32>,
    shape: [usize; 3],
    each: usize,
}

impl PreferredPatches {
    /// Wraps the patches of the `layer` with this number: so many for `each` unit in turn, with their channels, rows
    /// and columns.
    pub fn new(layer: usize, each: usize, (patches, shape): (Array2<f32>, [usize; 3])) -> Self {
        Self { layer, patches, shape, each }
    }
}

/// Draws the first 400 rows of `fields` as pictures of `shape` (rows, columns), as an SVG file. Rows with three times as
/// many values are in colour. For a stack, the preferred patches of its `deeper` layers stand below.
pub fn fields_picture(
    fields: ArrayView2<f32>,
    shape: (usize, usize),
    deeper: &[PreferredPatches],
) -> Result<String> {
    let shown = antihebb_plot::first(fields, 400);
    let mosaic = Mosaic::compact(shape, shown.nrows(), Shading::Signed);
    let title = format!(
        "{} of {} fields{}",
        shown.nrows(),
        fields.nrows(),
        if deeper.is_empty() { "" } else { " of layer 1" }
    );
    let mut panels = vec![mosaic.draw(shown)?.panel(&title, 700)?];
    for PreferredPatches { layer, patches, shape, each } in deeper {
        let (low, high) =
            patches.fold((0.0, f32::MIN_POSITIVE), |(low, high), value| (value.min(low), value.max(high)));
        let mosaic =
            Mosaic { tile: Mosaic::tile(*shape), across: *each, shading: Shading::Between(low, high) };
        let labels: Vec<_> = (0..patches.nrows() / each.max(&1)).map(|unit| format!("Unit {unit}")).collect();
        panels.push(mosaic.draw(patches.view())?.labelled_panel(
            &format!("What excites layer {layer} most"),
            380,
            &labels,
        )?);
    }
    Ok(Figure::new("fields", "Each field is scaled to its own peak, with zero in grey.", panels).svg())
}

/// An SVG file of `samples x units` as a heat map.
pub fn array_picture(values: ArrayView2<f64>) -> Result<String> {
    let axis = |name, length: usize| (name, (-0.5, length as f64 - 0.5));
    let heat = Heat::new(values, axis("Column", values.ncols()), axis("Row", values.nrows()), "value");
    Ok(Figure::new("array", "The array's values.", vec![heat.sized(640, 560).panel("Values")?]).svg())
}
