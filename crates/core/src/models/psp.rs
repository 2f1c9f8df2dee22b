//! Linear similarity matching.

use antihebb_linalg::{Cholesky, product, vectorised};
use ndarray::{Array2, Array3, ArrayView2, Axis, aview1, s};
use serde::{Deserialize, Serialize};

use super::AnyParams;
use crate::checks::{check_memory, check_size};
use crate::integrate::Outcome;
use crate::kernels::{Kernels, tidy};
use crate::{
    Competition, Count, DefaultRun, DefaultUnits, Definition, Error, Facts, FixedPoint, InputNeeds, Network,
    NetworkParams, Parameters, Positive, Rate, Result, Seed, State, Weights,
};

/// The model `psp`.
pub const PSP: Definition<PspParams> = Definition::online("psp", PspParams::default, facts)
    .described(
        "The principal subspace, from codes whose dot products match those of the samples",
        "Pehlevan, Hu and Chklovskii (2015); Pehlevan, Sengupta and Chklovskii (2018)",
    )
    .in_python("PSP");

pub(super) fn defaults() -> Vec<AnyParams> {
    vec![PSP.into()]
}

fn facts(params: &PspParams) -> Facts {
    Facts::new(params.units)
        .with_competition(Competition::Linear)
        .tuned_by(&["rate"])
        .with_needs(InputNeeds::self_centring())
        .with_default_run(DefaultRun::new(DefaultUnits::Components, 200_000))
        .with_lateral_matrices(3)
        .with_why_not_lesion((params.kernels == Kernels::Tuned).then_some(
            "it keeps only the inverse of its lateral weights: train it with `kernels` set to plain",
        ))
        .with_fixed_point(FixedPoint::Subspace { centred: params.centre })
}

/// The parameters of [`Psp`]. The defaults give the authors' `η = 1/(t + 5)`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PspParams {
    /// The dimension of the subspace.
    pub units: Count,
    /// η at the start. It must be under τ.
    pub rate: Rate,
    /// After t samples the rate is divided by `1 + t/halving`. `None` keeps it constant.
    pub halving: Option<Positive>,
    /// τ: the lateral weights learn at η/τ. Up to 0.5 the rule is stable on any input.
    pub time_constant: Positive,
    /// Take the running mean from each sample.
    pub centre: bool,
    /// Tuned or plain inner loops.
    pub kernels: Kernels,
}

impl Default for PspParams {
    fn default() -> Self {
        Self {
            units: Count::preset(8),
            rate: Rate::preset(0.2),
            halving: Some(Positive::preset(5.0)),
            time_constant: Positive::preset(0.5),
            centre: true,
            kernels: Kernels::default(),
        }
    }
}

impl NetworkParams for PspParams {
    type Network = Psp;

    fn build(&self, inputs: usize, seed: Seed) -> Result<Psp> {
        let units = self.units.get();
        if self.rate.get() >= self.time_constant.get() {
            let expected = "less than `time_constant`, or the lateral weights lose their inverse";
            return Err(Error::Parameter { name: "rate", value: self.rate.get().into(), expected });
        }
        check_memory(units, units.saturating_mul(2))?;
        let forward = Weights::normal(
            units,
            inputs,
            (inputs as f32).sqrt().recip(),
            &mut seed.stream("forward weights"),
        )?;
        Ok(Psp {
            params: self.clone(),
            forward,
            lateral: Array2::eye(units),
            mean: vec![0.0; inputs],
            age: 0,
        })
    }
}

/// The code `y = M⁻¹·Wx` is where `dy/dt = Wx − My` comes to rest. Then `ΔW = 2η·(y·xᵀ − W)` and
/// `ΔM = (η/τ)·(y·yᵀ − M)`.
///
/// Its fields are `M⁻¹·W`. They become an orthonormal basis of the principal subspace, and not the eigenvectors. The
/// plain version keeps M and solves for y; the tuned one keeps M⁻¹ by Sherman and Morrison's formula. Either is kept
/// in double precision, and saved as three arrays that add up to it.
///
/// Pehlevan, Hu and Chklovskii (2015), in the form of Pehlevan, Sengupta and Chklovskii (2018).
#[derive(Clone, Debug)]
pub struct Psp {
    params: PspParams,
    forward: Weights,
    /// M⁻¹, or for the plain version M.
    lateral: Array2<f64>,
    mean: Vec<f32>,
    age: u64,
}

impl Psp {
    fn keeps_inverse(&self) -> bool {
        self.params.kernels == Kernels::Tuned
    }

    fn stored_name(&self) -> &'static str {
        if self.keeps_inverse() { "inverse" } else { "lateral" }
    }

    /// `M⁻¹·columns`, or NaN.
    fn solve(&self, columns: Array2<f64>) -> Array2<f64> {
        if self.keeps_inverse() {
            return product(self.lateral.view(), columns.view());
        }
        Cholesky::of(self.lateral.clone()).map_or(&columns * f64::NAN, |factor| factor.solve(columns))
    }

    /// `M⁻¹·values`, from the inverse.
    fn apply_inverse(&self, values: &[f32], out: &mut [f64]) {
        out.fill(0.0);
        vectorised(
            #[inline(always)]
            || {
                for (row, &value) in
                    self.lateral.as_slice().expect("standard layout").chunks_exact(values.len()).zip(values)
                {
                    out.iter_mut().zip(row).for_each(|(out, entry)| *out += entry * f64::from(value));
                }
            },
        );
    }
}

impl Network for Psp {
    /// The centred input, and a value for each unit.
    type Scratch = (Vec<f32>, Vec<f64>);

    const STABILITY: &'static str = "`rate`, or `units` to the input's rank";

    fn forward(&self) -> ArrayView2<'_, f32> {
        self.forward.view()
    }

    fn effective_fields(&self) -> Array2<f32> {
        self.solve(self.forward.view().mapv(f64::from)).mapv(|weight| weight as f32)
    }

    fn age(&self) -> u64 {
        self.age
    }

    fn scratch(&self) -> Self::Scratch {
        (vec![0.0; self.mean.len()], vec![0.0; self.lateral.nrows()])
    }

    fn respond(
        &self,
        input: &[f32],
        rates: &mut [f32],
        (centred, exact): &mut Self::Scratch,
    ) -> Result<Outcome> {
        check_size("inputs", self.mean.len(), input.len())?;
        centred.iter_mut().zip(input).zip(&self.mean).for_each(|((centred, x), mean)| *centred = x - mean);
        self.params.kernels.drive(&self.forward, centred, rates)?;
        if self.keeps_inverse() {
            self.apply_inverse(rates, exact);
        } else {
            *exact = self.solve(aview1(rates).mapv(f64::from).insert_axis(Axis(1))).into_iter().collect();
        }
        rates.iter_mut().zip(exact).for_each(|(rate, exact)| *rate = *exact as f32);
        Ok(Outcome::Steady)
    }

    fn adapt(&mut self, _: &[f32], rates: &[f32], (centred, pulled): &mut Self::Scratch) -> Result<()> {
        check_size("units", self.lateral.nrows(), rates.len())?;
        let slowing =
            self.params.halving.map_or(1.0, |halving| 1.0 + self.age as f64 / f64::from(halving.get()));
        self.age += 1;
        if self.params.centre {
            self.mean.iter_mut().zip(&*centred).for_each(|(mean, x)| *mean += x / self.age as f32);
            // Before there is a mean, a sample is all offset.
            if self.age == 1 {
                return Ok(());
            }
        }
        let rate = f64::from(self.params.rate.get()) / slowing;
        let forward_rate = 2.0 * rate as f32;
        let lateral_rate = rate / f64::from(self.params.time_constant.get());
        // Both versions become `kept·lateral + added·z·zᵀ`.
        let (kept, added) = if self.keeps_inverse() {
            self.apply_inverse(rates, pulled);
            let kept = (1.0 - lateral_rate).recip();
            let along = pulled.iter().zip(rates).map(|(z, &y)| z * f64::from(y));
            let along = along.sum::<f64>();
            // Outside this range rounding has corrupted the inverse, or is about to.
            let along = if (-1e-6..1e12).contains(&along) { along } else { f64::NAN };
            (kept, -lateral_rate * kept * kept / (1.0 + lateral_rate * kept * along))
        } else {
            pulled.iter_mut().zip(rates).for_each(|(z, &y)| *z = y.into());
            (1.0 - lateral_rate, lateral_rate)
        };
        vectorised(
            #[inline(always)]
            || {
                for (row, y) in self.forward.rows_mut().zip(rates) {
                    row.iter_mut().zip(&*centred).for_each(|(w, x)| *w += forward_rate * (y * x - *w));
                    if self.age.is_multiple_of(64) {
                        tidy(row);
                    }
                }
                for (row, own) in self
                    .lateral
                    .as_slice_mut()
                    .expect("standard layout")
                    .chunks_exact_mut(rates.len())
                    .zip(&*pulled)
                {
                    row.iter_mut()
                        .zip(&*pulled)
                        .for_each(|(entry, z)| *entry = kept * *entry + added * (own * z));
                }
            },
        );
        // Beyond this the fields would overflow, and without a factor there are none.
        let is_sound = self.lateral.diag().iter().all(|entry| (1e-30..1e30).contains(entry))
            && (self.keeps_inverse() || Cholesky::of(self.lateral.clone()).is_some());
        if is_sound { Ok(()) } else { Err(Error::Diverged { sample: self.age, parameter: Self::STABILITY }) }
    }

    fn save(&self) -> State {
        let mut rest = self.lateral.clone();
        let units = self.lateral.nrows();
        let mut parts = Array3::zeros((3, units, units));
        for mut part in parts.outer_iter_mut() {
            part.zip_mut_with(&rest, |part, &rest| *part = rest as f32);
            rest.zip_mut_with(&part, |rest, &part| *rest -= f64::from(part));
        }
        let state = State::new(self.mean.len(), self.age).with("forward", self.forward.view());
        state.with(self.stored_name(), &parts).with("mean", &self.mean)
    }

    fn load(&mut self, state: &State) -> Result<()> {
        let units = self.lateral.nrows();
        let parts = state.array(self.stored_name(), &[3, units, units])?.mapv(f64::from);
        self.lateral.assign(
            &(&parts.slice(s![2, .., ..]) + &parts.slice(s![1, .., ..]) + parts.slice(s![0, .., ..])),
        );
        self.age = state.samples_seen();
        state.read_vector("mean", &mut self.mean)?;
        state.read_weights("forward", &mut self.forward)
    }
}
