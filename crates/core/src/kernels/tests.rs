//! Each tuned kernel against its plain twin, on every instruction set of this machine.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use pulp::Arch;
use rand::RngExt;

use super::{ActiveInputs, Kernels, active_inputs, dense, plain, senders, tuned};
use crate::{Error, Seed, Weights};

/// Runs `kernel` on each instruction set, and returns the output on which they must all agree.
fn on_every_arch(start: &[f32], kernel: impl Fn(Arch, &mut [f32])) -> Vec<f32> {
    let mut arches = vec![Arch::new(), Arch::Scalar];
    #[cfg(target_arch = "x86_64")]
    arches.extend(pulp::x86::V3::try_new().map(Arch::V3));
    let mut outputs = vec![start.to_vec(); arches.len()];
    arches.iter().zip(&mut outputs).for_each(|(arch, out)| kernel(*arch, out));
    assert!(outputs.iter().all(|out| *out == outputs[0]), "instruction sets disagree");
    outputs.swap_remove(0)
}

fn case(rows: usize, columns: usize, range: [f32; 2], activity: f32, seed: u64) -> (Weights, Vec<f32>) {
    let rng = &mut Seed::new(seed).stream("case");
    let weights = Weights::uniform(rows, columns, range[0], range[1], rng).unwrap();
    let rates =
        (0..rows).map(|_| if rng.random::<f32>() < activity { 1.5 * rng.random::<f32>() } else { 0.0 });
    (weights, rates.collect())
}

fn assert_close(tuned: &[f32], plain: &[f32], tolerance: impl Fn(f32) -> f32) {
    for (tuned, plain) in tuned.iter().zip(plain) {
        assert!((tuned - plain).abs() <= tolerance(*plain), "tuned {tuned}, plain {plain}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn drive_agrees(rows in 1..40usize, columns in 1..400usize, seed: u64) {
        let (weights, _) = case(rows, columns, [-1.0, 1.0], 1.0, seed);
        let (_, input) = case(columns, 1, [0.0, 1.0], 0.5, !seed);
        let mut plain = vec![9.0; rows];
        let tuned = on_every_arch(&plain, |arch, out| arch.dispatch(tuned::Drive { weights: &weights, input: &input, out }));
        let (by_input, mut lit) = (Weights::from_view(weights.view().t()).unwrap(), ActiveInputs::new(columns));
        lit.find(&input);
        let skipping = on_every_arch(&plain, |arch, out| arch.dispatch(active_inputs::Drive { lit: &lit, by_input: &by_input, input: &input, out }));
        assert_eq!(skipping, tuned);
        plain::drive(&weights, &input, &mut plain);
        assert_close(&tuned, &plain, |_| 1e-7 * columns as f32);
    }

    #[test]
    fn spread_agrees(rows in 1..1100usize, columns in 1..300usize, activity in 0.0..1.1f32, seed: u64) {
        let (weights, mut rates) = case(rows, columns, [-1.0, 1.0], activity, seed);
        rates.iter_mut().step_by(3).for_each(|rate| *rate = -*rate);
        let mut plain = vec![9.0; columns];
        let tuned = on_every_arch(&plain, |arch, out| arch.dispatch(senders::Spread { weights: &weights, rates: &rates, out }));
        plain::spread(&weights, &rates, &mut plain);
        assert_close(&tuned, &plain, |_| 2e-7 * rows as f32);
    }

    #[test]
    fn dense_products_agree(rows in 1..30usize, depth in 1..40usize, columns in 1..150usize, seed: u64) {
        let (a, b) = (case(rows, depth, [-1.0, 1.0], 1.0, seed).0, case(depth, columns, [-1.0, 1.0], 1.0, !seed).0);
        let (transposed, mut plain) = (Weights::from_view(a.view().t()).unwrap(), Weights::zeros(rows, columns).unwrap());
        let tuned = on_every_arch(plain.padded(), |arch, result| {
            let out = &mut Weights::zeros(rows, columns).unwrap();
            arch.dispatch(dense::Product::<false> { a: &a, b: &b, rows: 0..a.nrows(), out });
            arch.dispatch(dense::Product::<true> { a: &transposed, b: &b, rows: 0..a.nrows(), out });
            result.copy_from_slice(out.padded());
        });
        (0..2).for_each(|_| plain::add_product(a.view(), &b, &mut plain));
        assert_close(&tuned, plain.padded(), |_| 4e-7 * depth as f32);
    }

    /// From weights too small to matter to weights that put nearly every term at the cap.
    #[test]
    fn inhibition_agrees(rows in 1..700usize, columns in 1..200usize, activity in 0.0..1.1f32, power in -6.0..2.0f32, seed: u64) {
        let (weights, rates) = case(rows, columns, [0.0, 10f32.powf(power)], activity, seed);
        let active = rates.iter().filter(|rate| **rate > 0.0).count() as f32;
        let mut plain = vec![9.0; columns];
        let tuned = on_every_arch(&plain, |arch, out| arch.dispatch(senders::Inhibition { weights: &weights, rates: &rates, out }));
        plain::inhibition(&weights, &rates, &mut plain);
        assert_close(&tuned, &plain, |sum| 2e-7 * active + 1e-6 * sum);
        let term_by_term = |j: usize| weights.rows().zip(&rates).map(|(row, r)| plain::log_odds(row[j] * r)).sum::<f64>() as f32;
        assert_close(&plain, &(0..columns).map(term_by_term).collect::<Vec<_>>(), |sum| 1e-12 + 1.2e-7 * sum);
    }

    #[test]
    fn logistic_agrees(mut values in prop::collection::vec(-12.0..12.0f32, 0..70), gain in 0.0..20.0f32) {
        let tuned = on_every_arch(&values, |arch, values| arch.dispatch(tuned::Logistic { gain, values }));
        plain::logistic(gain, &mut values);
        assert_close(&tuned, &values, |_| 3e-7);
    }
}

#[test]
fn wide_inhibition_has_the_bits_of_the_narrow_on_any_number_of_threads() {
    for (rows, columns, activity, largest) in
        [(530, 1100, 0.6, 0.01), (90, 3333, 1.0, 30.0), (20, 513, 0.5, 1.0)]
    {
        let (weights, rates) = &case(rows, columns, [0.0, largest], activity, 1);
        let mut narrow = vec![9.0; columns];
        Arch::new().dispatch(senders::Inhibition { weights, rates, out: &mut narrow });
        for threads in [1, 3] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let wide = on_every_arch(&vec![9.0; columns], |arch, out| {
                pool.install(|| senders::Inhibition { weights, rates, out }.run(arch));
            });
            assert_eq!(wide, narrow);
        }
    }
}

#[test]
fn inhibition_is_twice_the_inverse_hyperbolic_tangent() {
    let weights = Weights::from_view(ndarray::aview2(&[[0.0, 1.0, 8.0], [0.5, 0.0, 0.0]])).unwrap();
    for kernels in [Kernels::Tuned, Kernels::Plain] {
        let mut out = [0.0; 3];
        kernels.inhibition(&weights, &[0.5, 0.4], &mut out).unwrap();
        assert_close(&out, &[1.5f32.ln(), 3f32.ln(), 1999f32.ln()], |_| 2e-5);
    }
}

#[test]
fn the_logistic_keeps_nan_and_saturates_at_infinity() {
    let mut values = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY];
    Kernels::Tuned.logistic(10.0, &mut values);
    assert!(values[0].is_nan());
    assert_close(&values[1..], &[1.0, 0.0], |_| 1e-12);
}

#[test]
fn wrong_sizes_are_errors() {
    let weights = Weights::zeros(2, 3).unwrap();
    assert!(matches!(Kernels::Tuned.drive(&weights, &[0.0; 2], &mut [0.0; 2]), Err(Error::Size { .. })));
    assert!(matches!(Kernels::Tuned.spread(&weights, &[0.0; 2], &mut [0.0; 2]), Err(Error::Size { .. })));
    assert!(matches!(Kernels::Tuned.inhibition(&weights, &[0.0; 3], &mut [0.0; 3]), Err(Error::Size { .. })));
}
