//! Preprocessing against closed forms, and against Pillow and NumPy (`scripts/make_fixtures.py`).

use std::f32::consts::TAU;
use std::path::Path;

use antihebb_data::Result;
use antihebb_data::files::{ReadOptions, read_array};
use antihebb_data::ndarray::Array2;
use antihebb_data::preprocess::{Resize, Whitening, occlude, on_minus_off, on_off};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

fn fixture(name: &str) -> Result<Array2<f32>> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name);
    let image = read_array(&path, &ReadOptions::default())?.values.into_f32();
    Ok(image.flatten().into_owned().insert_axis(antihebb_data::ndarray::Axis(0)))
}

fn assert_close(found: &Array2<f32>, expected: &Array2<f32>) {
    assert_eq!(found.dim(), expected.dim());
    assert!((found - expected).iter().all(|error| error.abs() < 2e-6), "{found}\n{expected}");
}

#[test]
fn resizing_matches_pillow_on_a_mirrored_image() -> Result<()> {
    let image = fixture("image.npy")?;
    assert_close(&Resize::new((28, 23), 0.4)?.apply(image.view())?, &fixture("shrunk.npy")?);
    assert_close(&Resize::new((28, 23), 2.0)?.apply(image.view())?, &fixture("enlarged.npy")?);
    assert_close(&Resize::new((28, 23), 1.0)?.apply(image.view())?, &image);
    Ok(())
}

#[test]
fn whitening_matches_numpy() -> Result<()> {
    assert_close(
        &Whitening::new((28, 23), 0.4)?.apply(fixture("image.npy")?.view())?,
        &fixture("whitened.npy")?,
    );
    Ok(())
}

#[test]
fn whitening_scales_a_grating_by_the_filters_gain_and_removes_the_mean() -> Result<()> {
    let grating = Array2::from_shape_fn((1, 144), |(_, pixel)| (TAU * (pixel % 4) as f32 / 4.0).cos());
    let gain = 0.25 * (-(0.25f32 / 0.4).powi(4)).exp();
    assert_close(&Whitening::new((12, 12), 0.4)?.apply((&grating + 5.0).view())?, &(grating * gain));
    Ok(())
}

#[test]
fn bad_images_are_refused() -> Result<()> {
    let whitening = Whitening::new((2, 2), 0.4)?;
    assert!(whitening.apply(Array2::zeros((1, 5)).view()).is_err());
    assert!(whitening.apply(Array2::from_elem((1, 4), f32::NAN).view()).is_err());
    assert!(Resize::new((0, 4), 0.5).is_err() && Resize::new((4, 4), f64::NAN).is_err());
    assert!(on_minus_off(Array2::zeros((1, 5)).view()).is_err());
    assert!(occlude(Array2::ones((1, 5)).view_mut(), 20.0, &mut ChaCha8Rng::seed_from_u64(1)).is_err());
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_on_off_split_loses_nothing(pixels in prop::collection::vec(-1.0..1.0f32, 24)) {
        let images = Array2::from_shape_vec((2, 12), pixels)?;
        let split = on_off(images.view());
        prop_assert!(split.iter().all(|x| *x >= 0.0) && split.iter().filter(|x| **x == 0.0).count() >= 24);
        prop_assert_eq!(on_minus_off(split.view())?, images);
    }

    #[test]
    fn occlusion_takes_its_share_of_the_ink(lit in prop::collection::vec(any::<bool>(), 60), share in 0.0..=1.0f64, seed: u64) {
        let image = Array2::from_shape_fn((1, 60), |(_, pixel)| f32::from(lit[pixel]));
        let mut occluded = image.clone();
        occlude(occluded.view_mut(), share, &mut ChaCha8Rng::seed_from_u64(seed))?;
        prop_assert!(occluded.iter().zip(&image).all(|(after, before)| after == before || *after == 0.0));
        prop_assert_eq!(f64::from(image.sum() - occluded.sum()), (share * f64::from(image.sum())).round());
    }
}
