use std::ops::Range;

use antihebb_metrics::analysis::Classifier;
use antihebb_metrics::ndarray::{Array2, ArrayView2, s};
use antihebb_metrics::{
    Accumulator, AccumulatorParams, Error, LdaParams, Measure, ProbeParams, Signs, template_match,
};
use antihebb_rows::{Block, Rows};
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::cross_validated;

const MEASURES: [Measure; 4] =
    [Measure::Hoyer, Measure::TrevesRolls, Measure::SignedTrevesRolls, Measure::Kurtosis];

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

/// Not held, with this chunk_rows, and in Fortran's order if that is even.
struct Stored<'a>(ArrayView2<'a, f32>, usize);

impl Rows for Stored<'_> {
    fn dim(&self) -> (usize, usize) {
        self.0.dim()
    }

    fn read(&self, rows: Range<usize>) -> antihebb_rows::Result<Block<'_>> {
        let part = self.0.slice(s![rows, ..]);
        Ok(if self.1.is_multiple_of(2) {
            part.t().as_standard_layout().into_owned().reversed_axes()
        } else {
            part.to_owned()
        }
        .into())
    }

    fn chunk_rows(&self) -> usize {
        self.1
    }
}

/// Sparse and drifting, with a dead unit, a constant one, a copy, and a repeated sample.
fn code(rows: usize, units: usize, seed: u64) -> Array2<f32> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut codes = Array2::from_shape_fn((rows, units), |(row, _)| {
        (rng.random::<f32>() - 0.6).max(0.0) * (1.0 + row as f32)
    });
    for mut code in codes.rows_mut() {
        (code[0], code[1], code[3]) = (0.0, 0.1, -2.0 * code[2]);
    }
    let first = codes.row(0).to_owned();
    codes.row_mut(rows - 1).assign(&first);
    codes
}

fn everything(pairs: bool) -> AccumulatorParams {
    AccumulatorParams::default()
        .with_population(MEASURES.to_vec())
        .with_values(true)
        .with_repeats(true)
        .with_pairs(pairs)
}

fn figures(sums: &Accumulator) -> Vec<Option<f64>> {
    let each = MEASURES.iter().flat_map(|&own| [sums.population(own).unwrap(), sums.lifetime(own).unwrap()]);
    let each = each.flat_map(|own| own.values.into_iter().chain([own.mean]));
    let dispersal = sums.dispersal().unwrap();
    each.chain(sums.correlation_matrix().unwrap()).chain(dispersal.scree.into_iter().map(Some)).collect()
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn how_rows_are_stored_and_the_threads_change_no_bit(
        (rows, units, chunk_rows, seed) in (30..4_000usize, 5..70usize, 1..5usize, 0..99u64),
        (threads, pairs) in (1..4usize, any::<bool>()),
    ) {
        let codes = code(rows, units, seed);
        let (stored, labels) = (Stored(codes.view(), chunk_rows.pow(4)), Vec::from_iter((0..rows).map(|row| row * 3 / rows)));
        let (lda, probe) = (Classifier::Lda(LdaParams::default()), ProbeParams::default().with_penalty(Some(0.1)));
        let streamed = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| (
            everything(pairs).measure(&stored).unwrap(),
            template_match(&stored, Signs::Kept).unwrap(),
            cross_validated(lda, &stored, &labels),
            probe.fit(&stored, &labels).unwrap().scores(codes.view()).unwrap(),
        ));
        prop_assert!(streamed == (
            everything(pairs).measure(&codes.view()).unwrap(),
            template_match(&codes.view(), Signs::Kept).unwrap(),
            cross_validated(lda, &codes.view(), &labels),
            probe.fit(codes.view(), &labels).unwrap().scores(codes.view()).unwrap(),
        ));
    }

    #[test]
    fn batches_of_any_size_merged_in_any_grouping_give_the_whole(
        batches in prop::collection::vec((0..300usize, any::<bool>()), 1..12),
        (units, seed, exponent) in (5..40usize, 0..99u64, -300..300i32),
    ) {
        let rows = 30 + batches.iter().map(|batch| batch.0).sum::<usize>();
        // Growing by forty orders of magnitude, so that the parts have different scales.
        let size = |row: usize| 10f64.powf(f64::from(exponent) * (1.0 - row as f64 / rows as f64 / 7.5));
        let mut codes = code(rows, units, seed).mapv(f64::from);
        codes.rows_mut().into_iter().enumerate().for_each(|(row, mut code)| code.slice_mut(s![2..]).mapv_inplace(|x| x * size(row)));
        let (mut parts, mut start) = (vec![Accumulator::new(everything(true))], 0);
        for (length, is_new) in batches.into_iter().chain([(30, false)]) {
            parts.extend(is_new.then(|| Accumulator::new(everything(true))));
            parts.last_mut().unwrap().update(codes.slice(s![start..start + length, ..])).unwrap();
            start += length;
        }
        let merged = parts.into_iter().rev().reduce(|later, mut part| part.merge(&later).map(|()| part).unwrap()).unwrap();
        let whole = everything(true).measure(&codes.view()).unwrap();
        prop_assert_eq!(merged.survey().unwrap(), whole.survey().unwrap());
        prop_assert!(whole.survey().unwrap().duplicated.iter().any(|pair| pair.1 == 3));
        for (a, b) in figures(&merged).into_iter().zip(figures(&whole)) {
            prop_assert!(a.zip(b).map_or(a == b, |(a, b)| (a - b).abs() <= 1e-10 * (1.0 + b.abs())), "{:?} {:?}", a, b);
        }
    }
}

#[test]
fn units_that_fire_once_at_the_same_place_of_different_parts_are_no_copies() {
    let mut all = Accumulator::new(everything(false));
    for unit in 0..200 {
        all.update(Array2::from_shape_fn((3, 200), |place| f64::from(place == (1, unit))).view()).unwrap();
    }
    assert_eq!(all.survey().unwrap().duplicated, []);
}

#[test]
fn a_bad_batch_is_refused_and_changes_nothing() {
    let mut codes = code(20_000, 9, 1);
    let mut all = Accumulator::new(AccumulatorParams::default());
    all.update(codes.view()).unwrap();
    let before = all.clone();
    codes[(19_000, 2)] = f32::NAN;
    codes[(9_000, 7)] = f32::INFINITY;
    assert!(matches!(all.update(codes.view()), Err(Error::NotFinite { row: 9_000, column: 7, .. })));
    assert!(matches!(all.update(codes.slice(s![..5, ..8])), Err(Error::Size { expected: 9, found: 8, .. })));
    assert!(all.merge(&Accumulator::new(everything(true))).is_err());
    assert!(all == before && all.survey().is_err() && all.correlation_matrix().is_err());
}
