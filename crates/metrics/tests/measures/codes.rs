//! Sparseness, entropy, correlation, angles and reverse correlation.

use antihebb_metrics::ndarray::{Array2, Axis, array};
use antihebb_metrics::*;
use proptest::prelude::*;

use crate::{assert_near, fixture, matrix, normal, seeded};

#[test]
fn correlations_cosines_and_entropies_match_scipy() -> Result<()> {
    let fixture = fixture("sparse_codes");
    let codes = matrix(&fixture["codes"]);
    for (found, expected) in correlation_matrix(codes.view())?.iter().zip(matrix(&fixture["correlation"])) {
        assert_near(*found, expected, 1e-12);
    }
    for (found, expected) in cosine_matrix(codes.t(), codes.t())?.iter().zip(matrix(&fixture["cosines"])) {
        assert_near(*found, expected, 1e-12);
    }
    assert_near(
        spearman(&codes.column(0).to_vec(), &codes.column(1).to_vec())?,
        fixture["spearman"].as_f64(),
        1e-12,
    );
    let found = redundancy(codes.view())?;
    assert_near(found.entropy, fixture["entropy"].as_f64(), 1e-12);
    assert_near(found.bit_entropy, fixture["bit_entropy"].as_f64(), 1e-12);
    Ok(())
}

#[test]
fn independent_bits_have_no_redundancy_and_a_copied_bit_has_all() -> Result<()> {
    let words = array![[0, 0], [0, 1], [1, 0], [1, 1]];
    assert_near(weighted_redundancy(words.view(), &[0.72, 0.18, 0.08, 0.02])?.redundancy, 0.0, 1e-12);
    assert_near(weighted_redundancy(words.view(), &[3.0, 0.0, 0.0, 1.0])?.redundancy, 1.0, 1e-12);
    assert_eq!(weighted_redundancy(words.view(), &[1.0, 0.0, 0.0, 0.0])?.redundancy, None);
    assert_eq!(redundancy(words.view())?.unseen, 1.0);
    assert!(weighted_redundancy(words.view(), &[1.0, -1.0, 1.0, f64::NAN]).is_err());
    Ok(())
}

#[test]
fn a_constant_unit_has_no_correlation_and_spoils_no_other() -> Result<()> {
    let codes = array![[0.1, 1.0, -2e200], [0.1, 2.0, -4e200], [0.1, 4.0, -8e200]];
    assert_eq!(correlation_matrix(codes.view())?[(0, 1)], None);
    assert_near(mean_absolute_correlation(codes.view())?, 1.0, 1e-12);
    Ok(())
}

#[test]
fn stability_is_the_cosine_and_silence_is_not_rewarded() -> Result<()> {
    let before = array![[1.0, 0.0], [1.0, 0.0], [0.0, 0.0]];
    let stability = code_stability(before.view(), array![[3.0, 4.0], [0.0, 0.0], [0.0, 0.0]].view())?;
    assert_near(stability.mean, 0.3, 1e-12);
    assert_eq!(stability.silent, 1);
    Ok(())
}

#[test]
fn the_best_match_is_found_among_many_templates() -> Result<()> {
    let templates = normal((2_500, 20), 1);
    let matches = best_matches((templates.select(Axis(0), &[7, 2_400]) * 3.0).view(), templates.view())?;
    assert_eq!([matches[0].template, matches[1].template], [7, 2_400]);
    assert_near(matches[1].cosine, 1.0, 1e-12);
    Ok(())
}

#[test]
fn reverse_correlation_recovers_a_rectified_filter() -> Result<()> {
    // For Gaussian stimuli and a filter w of length 1, the field of (w·s)+ is √(π/2)·w.
    let stimuli = normal((40_000, 3), 1);
    let filters = array![[0.6, 0.0], [-0.8, 0.0], [0.0, 0.0]];
    let responses = stimuli.dot(&filters).mapv(|drive| drive.max(0.0));
    let fields = reverse_correlation((stimuli + 7.0).view(), responses.view())?;
    for (field, filter) in fields.iter().zip(filters.t()) {
        assert_near(*field, filter * std::f64::consts::FRAC_PI_2.sqrt(), 0.03);
    }
    Ok(())
}

#[test]
fn bad_input_is_named() {
    let spoilt = array![[1.0, 2.0], [3.0, f64::INFINITY]];
    assert!(matches!(
        hoyer_sparseness(spoilt.view(), Across::Units),
        Err(Error::NotFinite { row: 1, column: 1, .. })
    ));
    assert!(matches!(
        hoyer_sparseness(array![[1.0], [2.0]].view(), Across::Units),
        Err(Error::TooFew { .. })
    ));
    assert!(matches!(redundancy(Array2::<f32>::zeros((0, 3)).view()), Err(Error::TooFew { .. })));
    assert!(matches!(spearman(&[1.0, f64::NAN], &[1.0, 2.0]), Err(Error::NotFinite { .. })));
    assert!(matches!(pearson(&[1.0, 2.0], &[1.0]), Err(Error::Size { .. })));
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn k_equal_entries_of_n_have_a_known_sparseness(k in 1..30usize, more in 1..30usize, power in -200..200i32) {
        let code = Array2::from_shape_fn((1, k + more), |(_, unit)| if unit < k { -(10f64.powi(power)) } else { 0.0 });
        let root = ((k + more) as f64).sqrt();
        let expected = (root - (k as f64).sqrt()) / (root - 1.0);
        assert_near(hoyer_sparseness(code.view(), Across::Units)?.mean, expected, 1e-12);
        assert_near(hoyer_sparseness(code.t(), Across::Samples)?.mean, expected, 1e-12);
    }

    #[test]
    fn bits_never_hold_less_entropy_than_their_words(samples in 1..200usize, units in 1..20usize, seed: u64) {
        let found = redundancy(normal((samples, units), seed).mapv(|z| z.max(0.0)).view())?;
        prop_assert!(found.bit_entropy >= found.entropy - 1e-12 && found.entropy <= (samples as f64).log2() + 1e-12);
    }
}
