use antihebb_metrics::analysis::{Classifier, Context, Samples};
use antihebb_metrics::ndarray::{Array2, array};
use antihebb_metrics::*;
use antihebb_rows::Description;
use proptest::prelude::*;

use crate::{assert_near, cross_validated, fixture, matrix, normal, numbers, seeded};

#[test]
fn kurtosis_agrees_with_scipy_and_treves_rolls_with_its_formula() {
    let reference = fixture("sparse_codes");
    let codes = matrix(&reference["codes"]);
    for (across, expected) in
        [Across::Samples, Across::Units].into_iter().zip(reference["kurtosis"].as_array().unwrap())
    {
        let found = kurtosis(codes.view(), across).unwrap().values;
        for (found, expected) in found.into_iter().zip(numbers(expected)) {
            assert_near(found.unwrap_or(0.0), expected, 1e-9);
        }
    }
    let codes = array![[1.0, 1.0, 0.0, 0.0], [0.0, 0.0, 0.0, 0.0], [0.1, 0.1, 0.1, 0.1]];
    assert_near(treves_rolls_sparseness(codes.view(), Across::Units).unwrap().values[0], 2.0 / 3.0, 1e-12);
    assert_eq!(kurtosis(codes.view(), Across::Units).unwrap().values, [Some(-2.0), None, None]);
}

#[test]
fn a_survey_names_dead_constant_and_copied_units() {
    let mut codes = normal((50, 6), 1);
    let copy = 1.0 - &codes.column(1) * 1e4;
    codes.column_mut(4).assign(&copy);
    codes.column_mut(0).fill(0.0);
    codes.column_mut(2).fill(0.1);
    let row = codes.row(3).to_owned();
    codes.row_mut(9).assign(&row);
    let found = survey(codes.mapv(|x| x as f32).view()).unwrap();
    assert_eq!(
        (&found.dead[..], &found.constant[..], &found.duplicated[..]),
        (&[0][..], &[2][..], &[(1, 4)][..])
    );
    assert_eq!(found.repeated_samples, 1);
}

#[test]
fn conditional_measures_see_a_bow_tie_that_correlation_misses() {
    // The second unit is ±1 where the first is 0 and ±3 where it is 1: variances 1 and 9.
    let codes = Array2::from_shape_fn((400, 2), |(row, unit)| {
        [[0.0, 1.0], [0.0, -1.0], [1.0, 3.0], [1.0, -3.0]][row % 4][unit]
    });
    assert_near(mean_absolute_correlation(codes.view()).unwrap(), 0.0, 1e-12);
    assert_near(conditional_variance(codes.view(), 2).unwrap(), (16.0 + 0.0) / 2.0, 1e-9);
    let counts = conditional_histogram(codes.view(), 3).unwrap().counts;
    assert_eq!(counts, array![[0.0, 0.0, 100.0], [0.0, 100.0, 0.0], [0.0, 100.0, 100.0]]);
    let three = conditional_histogram(array![[0.0, 0.0, 1.0], [0.0, 0.0, 0.0]].view(), 2).unwrap();
    assert_eq!(three.counts, array![[8.0, 2.0], [2.0, 0.0]]);
}

#[test]
fn the_measures_of_efficiency_match_cases_worked_by_hand() {
    let root2 = 2f64.sqrt();
    let root3 = 3f64.sqrt();
    let spread = dispersal(array![[1.0, 3.0 + root3, root2], [-1.0, 3.0 - root3, -root2]].view()).unwrap();
    assert_near(spread.variance_distribution, 2.0 / 3.0, 1e-12);
    assert_near(spread.variance_mean, 2.0, 1e-12);

    let inputs = array![[2.0, 2.0], [0.0, 4.0]];
    let fields = array![[1.0, 0.0], [0.0, 1.0]];
    assert_near(
        reconstruction_error(inputs.view(), (&inputs * 7.0).view(), fields.view()).unwrap(),
        0.0,
        1e-12,
    );
    assert_near(
        reconstruction_error(inputs.view(), fields.view(), fields.view()).unwrap(),
        8.0 / 24.0,
        1e-12,
    );

    let matched =
        template_match(&array![[1.0, 0.0], [-2.0, 0.0], [0.0, 1.0], [0.0, 0.0]].view(), Signs::Dropped)
            .unwrap();
    assert_near(matched.cosine, 1.0 / 3.0, 1e-12);
    assert_near(matched.normalised, 2.0 / 3.0, 1e-12);
    assert_near(
        cloud_distance(array![[0.0, 0.0]].view(), array![[3.0, 4.0], [0.0, 1.0]].view()).unwrap(),
        2.0,
        1e-12,
    );
}

#[test]
fn signed_measures_follow_their_formulas() {
    let codes = array![[3.0, -4.0], [-3.0, 4.0], [4.0, 3.0]];
    assert_near(template_match(&codes.view(), Signs::Kept).unwrap().cosine, -1.0 / 3.0, 1e-12);
    let treves_rolls = signed_treves_rolls_sparseness(codes.view(), Across::Units).unwrap();
    assert_near(treves_rolls.values[0], 2.0 - 1.0 / 25.0, 1e-12);
}

#[test]
fn cross_validation_does_not_see_its_answers() {
    let mut codes = normal((200, 80), 5);
    let labels = (0..200).map(|row| row % 2).collect::<Vec<_>>();
    let accuracy = |codes: &Array2<f64>| {
        cross_validated(Classifier::Lda(LdaParams::default()), &codes.view(), &labels).accuracy
    };
    assert!(accuracy(&codes) < 0.62);
    for (x, label) in codes.column_mut(0).iter_mut().zip(&labels) {
        *x += 20.0 * *label as f64;
    }
    assert_eq!(accuracy(&codes), 1.0);
    assert_eq!(confusion(&[5, 5, 9], &[5, 9, 9]).unwrap().counts, [[1, 1], [0, 1]]);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_summary_of_any_finite_array_holds_no_nan(rows in 1..40usize, columns in 1..6usize, cut in -2.0..3.0f64, power in -300..300i32, seed: u64) {
        let codes = normal((rows, columns), seed).mapv(|z| f64::max(z - cut, 0.0) * 10f64.powi(power));
        let view = codes.view();
        let description = &Description { rows_are_samples: true, columns_are_units: true, ..Description::default() };
        let samples = Samples { description, ..Samples::new(&view) };
        let mut summary = analysis::summary(samples, None, &Context::default()).unwrap().values;
        let information = summary.information.take().and_then(|information| information.mean);
        let found = format!("{:?}", (summary, information));
        prop_assert!(!found.contains("NaN") && !found.contains("inf,") && !found.contains("inf)"), "{found}");
    }
}
