//! How fields are found in an array, and fitted on a baseline.

use antihebb_metrics::ndarray::{Array2, Array3, Array4, ArrayViewD, Axis, s, stack};
use antihebb_metrics::{Error, FieldPictures, Gabor, GaborParams};
use antihebb_rows::Hint;

use crate::assert_near;

fn field(index: usize, side: usize) -> Array2<f64> {
    let gabor = Gabor {
        x: 4.0 + (index % 3) as f64,
        y: 4.5,
        sigma_x: 1.8,
        sigma_y: 2.2,
        frequency: 0.22,
        orientation: 0.7 * index as f64,
        phase: index as f64,
        amplitude: 1.0,
    };
    gabor.render((side, side))
}

#[test]
fn fields_are_found_however_they_are_stacked() {
    let found = |array: ArrayViewD<f64>| {
        let kernels = FieldPictures::arrange(array, None, false, false).unwrap();
        for fit in GaborParams::published().fit(kernels.values.view(), kernels.shape).unwrap() {
            assert_near(fit.unwrap().gabor.frequency, 0.22, 1e-3);
        }
        (kernels.values.nrows(), kernels.shape, kernels.notes.len())
    };
    let fields: Vec<_> = (0..10).map(|index| field(index, 10)).collect();
    let first: Array3<f64> =
        stack(Axis(0), &Vec::from_iter(fields.iter().map(|field| field.view()))).unwrap();
    assert_eq!(found(first.view().into_dyn()), (10, (10, 10), 0));
    assert_eq!(found(first.view().permuted_axes([1, 2, 0]).into_dyn()), (10, (10, 10), 1));
    assert_eq!(found(field(1, 9).view().into_dyn()), (1, (9, 9), 1));
    assert_eq!(found(field(1, 12).slice(s![..9, ..]).into_dyn()), (1, (9, 12), 1));
    // Red against green, which a mean over the channels would cancel.
    let colour = Array4::from_shape_fn((10, 3, 10, 10), |(unit, channel, y, x)| {
        [1.0, -1.0, 0.0][channel] * first[(unit, y, x)]
    });
    for (axes, notes) in [([0, 1, 2, 3], 1), ([0, 2, 3, 1], 2), ([2, 3, 1, 0], 2)] {
        assert_eq!(found(colour.view().permuted_axes(axes).into_dyn()), (10, (10, 10), notes));
    }
    let rows = first.into_shape_with_order((10, 100)).unwrap();
    assert_eq!(found(rows.view().into_dyn()), (10, (10, 10), 0));
    for (count, rows_are_fields) in [(10, false), (9, false), (9, true)] {
        let transposed =
            FieldPictures::arrange(rows.slice(s![..count, ..]).t().into_dyn(), None, false, rows_are_fields);
        let is_refused = matches!(transposed, Err(Error::Refused { hint: Hint::Transpose, .. }));
        assert_eq!(is_refused, !rows_are_fields, "{count}");
    }
}

#[test]
fn a_baseline_is_taken_off_only_where_it_is_allowed_and_present() {
    let fit = |level: f64, baseline: bool| {
        let kernel = (field(2, 11) + level).into_shape_with_order((1, 121)).unwrap();
        GaborParams::default().with_baseline(baseline).fit(kernel.view(), (11, 11)).unwrap()[0].unwrap()
    };
    for level in [0.3, -2.0, 50.0] {
        assert_near(fit(level, true).gabor.frequency, 0.22, 1e-4);
        assert_near(fit(level, true).baseline, level, 1e-4);
    }
    assert_eq!((fit(0.0, true), fit(2.0, false).baseline), (fit(0.0, false), None));
}
