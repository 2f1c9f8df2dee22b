//! Sums over the active senders. Each receiver takes them in the same order, however the receivers are divided
//! among registers and threads.

use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

use super::INHIBITION_CAP;
use super::active::for_each_active;
use super::lanes::{add_to, ln_ratio, store};
use super::weights::{LANES, WIDE};
use crate::Weights;

/// The rows of a wide layer that are read side by side: few enough for the processor to fetch each ahead.
const STREAMS: usize = 8;
/// The registers of a wide layer whose running products are kept at once.
const TILE: usize = 192;
/// The synapses that are worth waking another thread for.
const SHARED: usize = 1 << 18;

/// The rows of a matrix that belong to active units.
#[derive(Clone, Copy)]
struct Senders<'a, S: Simd> {
    registers: &'a [S::f32s],
    /// Registers in a row.
    width: usize,
    rates: &'a [f32],
    active: &'a [u16],
}

impl<'a, S: Simd> Senders<'a, S> {
    /// The rate of `unit` in every lane, and N registers of its row from number `at`.
    #[inline(always)]
    fn row<const N: usize>(&self, simd: S, unit: u16, at: usize) -> (S::f32s, &'a [S::f32s]) {
        let start = usize::from(unit) * self.width + at;
        (simd.splat_f32s(self.rates[usize::from(unit)]), &self.registers[start..start + N])
    }
}

/// Calls `visit` for the senders in parts, with their rows from column `from` on.
#[inline(always)]
fn in_parts<S: Simd>(weights: &Weights, from: usize, rates: &[f32], mut visit: impl FnMut(Senders<S>)) {
    let registers = S::as_simd_f32s(&weights.padded()[from..]).0;
    let width = weights.stride() / S::F32_LANES;
    for_each_active(
        rates,
        #[inline(always)]
        |first, active| {
            if !active.is_empty() {
                visit(Senders {
                    registers: &registers[first * width..],
                    width,
                    rates: &rates[first..],
                    active,
                });
            }
        },
    );
}

/// A sum over senders for a strip of receivers, narrow enough to stay in registers.
trait Strip {
    /// Adds the senders' part to the N registers of `out` from number `at`.
    fn add<S: Simd, const N: usize>(simd: S, senders: Senders<S>, at: usize, out: &mut [f32]);

    #[inline(always)]
    fn add_all<S: Simd>(simd: S, senders: Senders<S>, out: &mut [f32]) {
        let mut at = 0;
        let used = out.len().div_ceil(S::F32_LANES);
        while at < used {
            // Two running values for each of six registers leave four of AVX2's sixteen free. A strip of under three
            // registers waits for its own results, so a row is cut to leave none.
            at += match used - at {
                9 | 13.. if S::REGISTER_COUNT >= 32 => Self::add_strip::<S, 9>(simd, senders, at, out),
                6 | 9 | 10 | 12.. => Self::add_strip::<S, 6>(simd, senders, at, out),
                4 | 7 | 8 | 11 => Self::add_strip::<S, 4>(simd, senders, at, out),
                3 | 5 => Self::add_strip::<S, 3>(simd, senders, at, out),
                2 => Self::add_strip::<S, 2>(simd, senders, at, out),
                _ => Self::add_strip::<S, 1>(simd, senders, at, out),
            };
        }
    }

    /// Calls [`add`](Self::add), and returns N.
    #[inline(always)]
    fn add_strip<S: Simd, const N: usize>(simd: S, senders: Senders<S>, at: usize, out: &mut [f32]) -> usize {
        Self::add::<S, N>(simd, senders, at, out);
        N
    }
}

pub(super) struct Spread<'a> {
    pub(super) weights: &'a Weights,
    pub(super) rates: &'a [f32],
    pub(super) out: &'a mut [f32],
}

impl WithSimd for Spread<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        self.out.fill(0.0);
        in_parts(
            self.weights,
            0,
            self.rates,
            #[inline(always)]
            |senders| Self::add_all(simd, senders, self.out),
        );
    }
}

/// Computes what [`Spread`] does, for up to [`WIDE`] senders of which few or none are silent. Listing the active ones
/// would take longer than the sums of a small layer.
#[inline(always)]
pub(super) fn spread_all<S: Simd>(simd: S, weights: &Weights, rates: &[f32], out: &mut [f32]) {
    static UNITS: [u16; WIDE] = {
        let mut units = [0; WIDE];
        let mut unit = 0;
        while unit < WIDE {
            units[unit] = unit as u16;
            unit += 1;
        }
        units
    };
    let registers = S::as_simd_f32s(weights.padded()).0;
    let width = weights.stride() / S::F32_LANES;
    let senders = Senders { registers, width, rates, active: &UNITS[..rates.len()] };
    for index in 0..out.len().div_ceil(S::F32_LANES) {
        store(simd, out, index, simd.splat_f32s(0.0));
    }
    Spread::add_all(simd, senders, out);
}

impl Strip for Spread<'_> {
    #[inline(always)]
    fn add<S: Simd, const N: usize>(simd: S, senders: Senders<S>, at: usize, out: &mut [f32]) {
        let mut sums = [simd.splat_f32s(0.0); N];
        for &unit in senders.active {
            let (rate, weights) = senders.row::<N>(simd, unit, at);
            for n in 0..N {
                sums[n] = simd.mul_add_f32s(weights[n], rate, sums[n]);
            }
        }
        for (n, sum) in sums.into_iter().enumerate() {
            add_to(simd, out, at + n, sum);
        }
    }
}

/// A sum of logarithms is the logarithm of a product: `Σ ln((1 + z)/(1 − z)) = ln(Π(1 + z)/Π(1 − z))`.
/// That costs four operations a synapse and one logarithm a receiver, with no series to cut short.
pub(super) struct Inhibition<'a> {
    pub(super) weights: &'a Weights,
    pub(super) rates: &'a [f32],
    pub(super) out: &'a mut [f32],
}

impl Inhibition<'_> {
    #[inline]
    pub(super) fn run(self, arch: Arch) {
        if self.out.len() > WIDE { self.run_wide(arch) } else { arch.dispatch(self) }
    }

    fn run_wide(self, arch: Arch) {
        let Self { weights, rates, out } = self;
        if out.len() * rates.iter().filter(|rate| **rate != 0.0).count() < SHARED {
            return arch.dispatch(Wide { weights, rates, from: 0, out });
        }
        let share = out.len().div_ceil(rayon::current_num_threads()).max(WIDE).next_multiple_of(LANES);
        out.par_chunks_mut(share)
            .enumerate()
            .for_each(|(part, out)| arch.dispatch(Wide { weights, rates, from: part * share, out }));
    }
}

impl WithSimd for Inhibition<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        self.out.fill(0.0);
        in_parts(
            self.weights,
            0,
            self.rates,
            #[inline(always)]
            |senders| Self::add_all(simd, senders, self.out),
        );
    }
}

impl Strip for Inhibition<'_> {
    #[inline(always)]
    fn add<S: Simd, const N: usize>(simd: S, senders: Senders<S>, at: usize, out: &mut [f32]) {
        let found = products(simd, senders, at, [[simd.splat_f32s(1.0); 2]; N]);
        add_logarithms(simd, senders, at, found, out);
    }
}

/// [`Inhibition`] of the receivers from number `from` on, reading along the rows and not across them.
struct Wide<'a> {
    weights: &'a Weights,
    rates: &'a [f32],
    from: usize,
    out: &'a mut [f32],
}

impl WithSimd for Wide<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let ones = [simd.splat_f32s(1.0); 2];
        let used = self.out.len().div_ceil(S::F32_LANES);
        let mut running = [ones; TILE];
        self.out.fill(0.0);
        in_parts::<S>(
            self.weights,
            self.from,
            self.rates,
            #[inline(always)]
            |senders| {
                for first in (0..used).step_by(TILE) {
                    let running = &mut running[..TILE.min(used - first)];
                    for active in senders.active.chunks(STREAMS) {
                        let few = Senders { active, ..senders };
                        let mut at = first;
                        let (strips, rest) = running.as_chunks_mut::<4>();
                        for strip in strips {
                            *strip = products(simd, few, at, *strip);
                            at += 4;
                        }
                        for (at, register) in (at..).zip(rest) {
                            [*register] = products(simd, few, at, [*register]);
                        }
                    }
                    for (at, register) in (first..).zip(running) {
                        add_logarithms(simd, senders, at, [std::mem::replace(register, ones)], self.out);
                    }
                }
            },
        );
    }
}

/// Multiplies each pair of `running` by the senders' `Π(1 + z)` and `Π(1 − z)`.
#[inline(always)]
fn products<S: Simd, const N: usize>(
    simd: S,
    senders: Senders<S>,
    at: usize,
    mut running: [[S::f32s; 2]; N],
) -> [[S::f32s; 2]; N] {
    let cap = simd.splat_i32s(INHIBITION_CAP.to_bits() as i32);
    for &unit in senders.active {
        let (rate, weights) = senders.row::<N>(simd, unit, at);
        for n in 0..N {
            // Floats that are not negative sort as integers do, and this leaves the multipliers free.
            let z = simd.transmute_i32s_u32s(simd.transmute_u32s_f32s(simd.mul_f32s(weights[n], rate)));
            let z = simd.transmute_f32s_u32s(simd.transmute_u32s_i32s(simd.min_i32s(z, cap)));
            let [above, below] = running[n];
            running[n] = [simd.mul_add_f32s(above, z, above), simd.negate_mul_add_f32s(below, z, below)];
        }
    }
    running
}

/// Adds the logarithm of each ratio that was `found` for the senders to `out`.
#[inline(always)]
fn add_logarithms<S: Simd, const N: usize>(
    simd: S,
    senders: Senders<S>,
    at: usize,
    found: [[S::f32s; 2]; N],
    out: &mut [f32],
) {
    // `Π(1 + z)` is at most `1/Π(1 − z)`, so above this floor their ratio fits an `f32`.
    const FLOOR: f32 = 1e-18;
    let mut least = found[0][1];
    let mut sums = [least; N];
    for n in 0..N {
        least = simd.min_f32s(least, found[n][1]);
        sums[n] = ln_ratio(simd, found[n][0], found[n][1]);
    }
    if simd.reduce_min_f32s(least) < FLOOR {
        // Five factors at the cap still stay above the floor.
        let mut careful = [simd.splat_f32s(0.0); N];
        for active in senders.active.chunks(5) {
            let few = products(simd, Senders { active, ..senders }, at, [[simd.splat_f32s(1.0); 2]; N]);
            for n in 0..N {
                careful[n] = simd.add_f32s(careful[n], ln_ratio(simd, few[n][0], few[n][1]));
            }
        }
        for n in 0..N {
            let too_small = simd.less_than_f32s(found[n][1], simd.splat_f32s(FLOOR));
            sums[n] = simd.select_f32s(too_small, careful[n], sums[n]);
        }
    }
    for (n, sum) in sums.into_iter().enumerate() {
        add_to(simd, out, at + n, sum);
    }
}
