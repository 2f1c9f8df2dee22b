//! Linear discriminant analysis.

use antihebb_metrics::ndarray::{Array1, Array2, array};
use antihebb_metrics::{Error, LdaParams, Priors, Result};
use proptest::prelude::*;

use crate::{fixture, labels, matrix, normal, seeded};

#[test]
fn predictions_match_scikit_learn_on_a_singular_covariance() -> Result<()> {
    let fixture = fixture("discriminant");
    let train = matrix(&fixture["train"]);
    let test = matrix(&fixture["test"]);
    assert_ne!(fixture["uniform"], fixture["empirical"]);
    for (priors, name) in [(Priors::Uniform, "uniform"), (Priors::Empirical, "empirical")] {
        let mut params = LdaParams::matlab();
        params.priors = priors;
        let lda = params.fit(train.mapv(|x| x as f32).view(), &labels(&fixture["labels"]))?;
        assert_eq!((lda.rank(), lda.classes()), (6, [2, 5, 7].as_slice()));
        assert_eq!(lda.predict(test.view())?, labels(&fixture[name]));
    }
    Ok(())
}

#[test]
fn a_unit_that_is_constant_within_classes_decides() -> Result<()> {
    let truth: Vec<usize> = (0..90).map(|row| row % 3).collect();
    let mut codes = normal((90, 4), 1);
    codes.column_mut(2).assign(&truth.iter().map(|&class| 0.1 * class as f64).collect::<Array1<_>>());
    assert_eq!(LdaParams::matlab().fit(codes.view(), &truth)?.predict(codes.view())?, truth);
    Ok(())
}

#[test]
fn a_class_of_one_sample_works_and_hopeless_input_is_named() -> Result<()> {
    let params = LdaParams::matlab();
    let codes = array![[0.0], [1.0], [9.0]];
    assert_eq!(params.fit(codes.view(), &[0, 0, 1])?.predict(array![[4.7], [4.8]].view())?, [0, 1]);
    assert!(matches!(params.fit(codes.view(), &[0, 0, 0]), Err(Error::TooFew { what: "classes", .. })));
    assert!(matches!(params.fit(codes.view(), &[0, 1, 2]), Err(Error::TooFew { .. })));
    assert!(matches!(params.fit(codes.view(), &[0, 1]), Err(Error::Size { .. })));
    assert!(matches!(params.fit(Array2::<f64>::ones((3, 2)).view(), &[0, 0, 1]), Err(Error::Invalid(_))));
    Ok(())
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn an_invertible_map_or_a_change_of_units_changes_no_prediction(seed: u64) {
        let fixture = fixture("discriminant");
        let map = normal((8, 8), seed) * normal((1, 8), !seed).mapv(|z| 10f64.powf(4.0 * z));
        let lda = LdaParams::matlab().fit(matrix(&fixture["train"]).dot(&map).view(), &labels(&fixture["labels"]))?;
        prop_assert_eq!(lda.predict(matrix(&fixture["test"]).dot(&map).view())?, labels(&fixture["uniform"]));
    }
}
