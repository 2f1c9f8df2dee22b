//! The generators against their definitions.

use antihebb_data::ndarray::Axis;
use antihebb_data::{Bars, Letters};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

#[test]
fn bars_are_unions_of_independent_lines() {
    let bars = Bars::default();
    let patterns = bars.sample(20_000, &mut ChaCha8Rng::seed_from_u64(1));
    assert_eq!(patterns.images, patterns.lines.dot(&bars.components()).mapv(|lines| lines.min(1.0)));
    assert_eq!(bars.components().sum_axis(Axis(1)).to_vec(), [8.0; 16]);
    for ((i, j), share) in (patterns.lines.t().dot(&patterns.lines) / 20_000.0).indexed_iter() {
        assert!((share - if i == j { 1.0 / 8.0 } else { 1.0 / 64.0 }).abs() < 0.008);
    }
    assert!(Bars::new(0, 0.5).is_err() && Bars::new(8, f64::NAN).is_err());
}

#[test]
fn letters_are_distinct_and_follow_their_frequencies() {
    let letters = Letters::english();
    assert_eq!(letters.characters()[..3], [' ', 'e', 't']);
    let images = letters.unit_images();
    for (index, image) in images.rows().into_iter().enumerate() {
        assert!((image.dot(&image) - f32::from(index > 0)).abs() < 1e-5);
        assert!((0..index).all(|other| images.row(other) != image));
    }
    let drawn = letters.sample(50_000, &mut ChaCha8Rng::seed_from_u64(1));
    for (index, probability) in letters.probabilities().iter().enumerate() {
        assert!(
            (drawn.iter().filter(|&&letter| letter == index).count() as f64 / 5e4 - probability).abs()
                < 0.005
        );
    }
}

#[test]
fn a_capital_t_is_a_bar_on_a_stem() {
    let letters = Letters::english();
    let index = letters.characters().iter().position(|&character| character == 'T').unwrap();
    let image = letters.images().row(index).to_owned().into_shape_with_order(Letters::SHAPE).unwrap();
    let ink: Vec<f32> = image.sum_axis(Axis(1)).into_iter().filter(|ink| *ink > 0.0).collect();
    assert_eq!(ink, [7.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0]);
}

#[test]
fn scenes_are_whitened_once_and_patches_have_their_variance() -> antihebb_data::Result<()> {
    let scenes = antihebb_data::Scenes::shipped();
    let again = antihebb_data::Scenes::new(scenes.pictures().map(|picture| &picture * 0.3).collect())?;
    assert!(!scenes.were_white() && again.were_white());
    for (picture, again) in scenes.pictures().zip(again.pictures()) {
        assert!((&picture - &again).abs().iter().all(|error| *error < 1e-4));
    }
    let photos = antihebb_data::photos().into_iter().map(|(_, photo)| &photo - photo.mean().unwrap_or(0.0));
    assert!(!antihebb_data::Scenes::new(photos.collect())?.were_white());
    let patches = scenes.patches(5_000, 12, &mut ChaCha8Rng::seed_from_u64(1))?;
    assert!((0.7..1.1).contains(&patches.var(0.0)));
    Ok(())
}

#[test]
fn a_disc_away_from_the_edge_has_its_area() {
    let discs = antihebb_data::Circles.sample(200, &mut ChaCha8Rng::seed_from_u64(1));
    let largest = discs.rows().into_iter().map(|disc| disc.sum()).fold(0.0, f32::max);
    assert!((largest - std::f32::consts::PI * (9.0 + 1.0 / 12.0)).abs() < 0.3, "{largest}");
}
