use std::f64::consts::{PI, TAU};

use antihebb_metrics::ndarray::{Array2, Axis, array, s};
use antihebb_metrics::{
    Gabor, GaborFit, GaborParams, field_geometry, field_overlap, neighbourhood, subspace_overlap,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{assert_near, fixture, matrix, normal};

fn fit(picture: &Array2<f64>) -> GaborFit {
    GaborParams::published().fit(picture.flatten().view().insert_axis(Axis(0)), picture.dim()).unwrap()[0]
        .unwrap()
}

fn random_gabor(rng: &mut ChaCha8Rng, (rows, columns): (usize, usize)) -> Gabor {
    let mut gabor = Gabor::default();
    let side = rows.min(columns) as f64;
    gabor.x = rng.random_range(0.3..0.7) * columns as f64;
    gabor.y = rng.random_range(0.3..0.7) * rows as f64;
    gabor.sigma_x = rng.random_range(0.14..0.25) * side;
    gabor.sigma_y = rng.random_range(0.14..0.25) * side;
    gabor.frequency = rng.random_range(0.13..0.35);
    gabor.orientation = rng.random_range(0.0..PI);
    gabor.phase = rng.random_range(0.0..TAU);
    gabor.amplitude = rng.random_range(0.1..10.0);
    gabor
}

#[test]
fn noisy_gabors_of_any_size_come_back() {
    for (shape, count) in [((12, 12), 200), ((17, 25), 40)] {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let is_recovered = |seed: &u64| {
            let gabor = random_gabor(&mut rng, shape);
            let clean = gabor.render(shape);
            let found =
                fit(&(&clean + normal(shape, *seed) * 0.05 * clean.abs().fold(0.0, |a, b| b.max(a)))).gabor;
            let turn = (found.orientation - gabor.orientation).abs();
            (found.frequency / gabor.frequency - 1.0).abs() < 0.05 && turn.min(PI - turn) < 3f64.to_radians()
        };
        let recovered = (0..count).filter(is_recovered).count();
        assert!(recovered as f64 >= 0.97 * count as f64, "{recovered} of {count}");
    }
}

#[test]
fn a_fit_is_never_worse_than_the_truth_for_blobs_edges_and_corners() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let is_missed = |seed: &u64| {
        let mut gabor = random_gabor(&mut rng, (12, 12));
        gabor.x = rng.random_range(0.0..11.0);
        gabor.y = rng.random_range(0.0..11.0);
        gabor.sigma_x = rng.random_range(0.8..4.0);
        gabor.sigma_y = rng.random_range(0.8..4.0);
        gabor.frequency = rng.random_range(0.0..0.42);
        let clean = gabor.render((12, 12));
        let noise = normal((12, 12), *seed) * 0.03 * gabor.amplitude;
        let found = fit(&(&clean + &noise)).gabor.render((12, 12));
        (found - clean - &noise).pow2().sum() > noise.pow2().sum()
    };
    let missed = (0..500).filter(is_missed).count();
    assert!(missed <= 5, "{missed} of 500");
}

#[test]
fn orientation_runs_from_columns_toward_rows_and_a_blob_has_no_stripes() {
    let envelope = |row: usize, column: usize| {
        (-((row as f64 - 5.0).powi(2) + (column as f64 - 7.0).powi(2)) / 8.0).exp()
    };
    let wave = |row: usize, column: usize| (TAU * (0.2 * column as f64 + 0.1 * row as f64)).cos();
    let striped = fit(&Array2::from_shape_fn((12, 14), |(row, column)| {
        3.0 * envelope(row, column) * wave(row, column)
    }));
    let found = [
        striped.gabor.x,
        striped.gabor.y,
        striped.gabor.orientation,
        striped.nx,
        striped.gabor.amplitude,
        striped.ssd,
    ];
    for (a, b) in found.into_iter().zip([7.0, 5.0, 0.5f64.atan(), 2.0 * 0.05f64.sqrt(), 3.0, 0.0]) {
        assert_near(a, b, 1e-4);
    }
    let blob = fit(&Array2::from_shape_fn((12, 14), |(row, column)| -envelope(row, column)));
    assert!(blob.nx < 0.05 && blob.ny < 0.05 && blob.ssd < 1e-4, "{blob:?}");
    assert_eq!(GaborParams::published().fit(Array2::<f32>::zeros((1, 9)).view(), (3, 3)).unwrap(), [None]);
}

#[test]
fn geometry_finds_centres_radii_and_neighbours() {
    // Pairs of pixels two apart, at the corners of a flat rhombus, and one unit too weak to count.
    let mut fields = Array2::zeros((5, 9 * 9));
    for (unit, (x, y)) in [(1, 4), (7, 4), (4, 3), (4, 5)].into_iter().enumerate() {
        fields.slice_mut(s![unit, 9 * y + x - 1..=9 * y + x + 1;2]).fill(2.0);
    }
    fields[(4, 0)] = 0.1;
    let discs = field_geometry(fields.view(), (9, 9)).unwrap();
    let second = discs[1].unwrap();
    for (a, b) in [second.x, second.y, second.radius].into_iter().zip([7.0, 4.0, 1.0]) {
        assert_near(a, b, 1e-12);
    }
    assert_eq!(discs[4], None);
    assert_eq!(field_overlap(fields.view()).unwrap().row(0), array![8.0, 0.0, 0.0, 0.0, 0.0]);

    // Of five edges two are strong, as is the long diagonal, which is not one.
    let mut lateral = Array2::from_elem((5, 5), -0.05);
    for (i, j) in [(0, 2), (2, 3), (0, 1)] {
        lateral[(i, j)] = -1.0;
        lateral[(j, i)] = -1.0;
    }
    let found = neighbourhood(&discs, lateral.view()).unwrap();
    assert_eq!(
        (found.precision, found.recall, found.quality, found.weak),
        (Some(2.0 / 3.0), Some(0.4), 0.5, 0.7)
    );
}

#[test]
fn subspace_overlap_agrees_with_scipy_and_ignores_the_basis() {
    let reference = fixture("sparse_codes");
    let vectors = matrix(&reference["codes"]).reversed_axes();
    let a = vectors.slice(s![..3, ..]);
    let b = vectors.slice(s![3.., ..]);
    assert_near(subspace_overlap(a, b).unwrap(), reference["overlap"].as_f64(), 1e-9);
    assert_near(subspace_overlap(a, normal((5, 3), 1).dot(&a).view()).unwrap(), 1.0, 1e-9);
    assert_near(subspace_overlap(a, vectors.view()).unwrap(), 0.5, 1e-9);
}
