//! Which planted components a model's fields have found.

use std::collections::BTreeSet;

use antihebb_core::ndarray::{ArrayView1, ArrayView2};

/// The number of distinct binary `components` that some field detects.
pub(crate) fn components_found(fields: ArrayView2<f32>, components: ArrayView2<f32>) -> usize {
    let detected = |field| components.rows().into_iter().position(|component| detects(field, component));
    fields.rows().into_iter().filter_map(detected).collect::<BTreeSet<_>>().len()
}

/// A field detects a component if its weakest weight on it is above its strongest weight off it, by a
/// quarter of the field's range. Without the margin, a field of two lines would count for the stronger.
fn detects(field: ArrayView1<f32>, component: ArrayView1<f32>) -> bool {
    let weights =
        |on: bool| field.iter().zip(component).filter(move |(_, x)| (**x != 0.0) == on).map(|(w, _)| *w);
    let (weakest_on, strongest_on) =
        (weights(true).fold(f32::MAX, f32::min), weights(true).fold(f32::MIN, f32::max));
    let (weakest_off, strongest_off) =
        (weights(false).fold(f32::MAX, f32::min), weights(false).fold(f32::MIN, f32::max));
    weakest_on - strongest_off > 0.25 * (strongest_on - weakest_off).max(0.0)
}

#[cfg(test)]
mod tests {
    use antihebb_data::Bars;

    use super::*;

    #[test]
    fn twins_mixtures_and_flat_fields_do_not_count() {
        let lines = Bars::default().components();
        let mut fields = &lines * 0.8 + 0.2;
        assert_eq!(components_found(fields.view(), lines.view()), 16);
        fields.row_mut(0).assign(&lines.row(1));
        fields.row_mut(2).assign(&(&lines.row(2) + &lines.row(3) * 0.9));
        fields.row_mut(4).fill(0.3);
        assert_eq!(components_found(fields.view(), lines.view()), 13);
    }
}
