//! Arrays as SVG files.

use ndarray::ArrayView2;

use crate::Result;
use crate::draw::{Figure, Heat, Mosaic, Shading};

/// An SVG file of the rows of `fields` as pictures of `shape` (rows, columns). It shows the first 400.
pub fn fields_picture(fields: ArrayView2<f32>, shape: (usize, usize)) -> Result<String> {
    let shown = crate::figures::first(fields, 400);
    let mosaic = Mosaic::compact(shape, shown.nrows(), Shading::Signed);
    let panel = mosaic.draw(shown)?.panel(&format!("{} of {} fields", shown.nrows(), fields.nrows()), 700)?;
    Ok(Figure::new("fields", "Each field is scaled to its own peak, with zero in grey.", vec![panel]).svg())
}

/// An SVG file of `samples x units` as a heat map.
pub fn array_picture(values: ArrayView2<f64>) -> Result<String> {
    let axis = |name, length: usize| (name, (-0.5, length as f64 - 0.5));
    let heat = Heat::new(values, axis("Column", values.ncols()), axis("Row", values.nrows()), "value");
    Ok(Figure::new("array", "The array's values.", vec![heat.sized(640, 560).panel("Values")?]).svg())
}
