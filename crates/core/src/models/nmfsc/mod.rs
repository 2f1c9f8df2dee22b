//! Hoyer's non-negative matrix factorisation with sparseness constraints.

mod encoder;
mod factor;
mod projection;

use antihebb_linalg::BLOCK;
use antihebb_rows::progress::{Progress, report};
use ndarray::{Array2, ArrayView2, Axis, s};
use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::AnyParams;
use crate::checks::{check_memory, check_non_negative, check_samples, check_training};
use crate::kernels::Kernels;
use crate::{
    Competition, Convergence, Count, DefaultRun, DefaultUnits, Definition, Encoded, Error, Facts, Fitted,
    InputNeeds, InputScale, Learner, Model, Parameters, Positive, Probability, Result, State, Training,
};
use encoder::Encoder;
use factor::{Constraint, Factor, Problem, transposed_product};

pub use projection::project_sparse;

/// The model `nmfsc`.
pub const NMFSC: Definition<NmfscParams> = Definition::batch("nmfsc", NmfscParams::default, facts)
    .described(
        "Non-negative matrix factorisation with sparseness constraints",
        "Hoyer (2004), Non-negative matrix factorization with sparseness constraints",
    )
    .in_python("NMFSC");

pub(super) fn defaults() -> Vec<AnyParams> {
    vec![NMFSC.into()]
}

fn facts(params: &NmfscParams) -> Facts {
    Facts::new(params.units)
        .with_competition(Competition::ExplainingAway)
        .with_needs(InputNeeds::patterns(InputScale::Any).with_non_negative(true))
        .with_default_run(
            DefaultRun::default()
                .with_units(DefaultUnits::InputsUpTo(288))
                .with_schedule(vec![("iterations", 1_000.into())]),
        )
        .with_limits("`iterations`, or for joint encoding `encoding_steps`")
        .with_joint_codes(params.joint_encoding.then_some("joint_encoding"))
}

/// Fewer samples say too little about a unit's sparseness, and are encoded without the constraint.
const FEWEST: usize = 32;

const OVERFLOW: &str = "the codes overflowed: scale the input down";

/// The parameters of [`Nmfsc`]. The size and the sparseness are those of Kermani Kolankeh et al. (2015).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct NmfscParams {
    /// The number of basis vectors.
    pub units: Count,
    /// The sparseness of each unit across the samples of the fit. `None` is no constraint, and under 32 samples have none.
    pub code_sparseness: Option<Probability>,
    /// The sparseness of each basis vector.
    pub basis_sparseness: Option<Probability>,
    /// The most iterations of a fit.
    pub iterations: Count,
    /// The steps on the codes and on the basis in each. Hoyer takes one; more share the costly products.
    pub inner_steps: Count,
    /// Encode all samples of a call together, under the constraint of the fit, as Hoyer's factorisation would. A sample's
    /// code then depends on the others.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub joint_encoding: bool,
    /// The most steps in joint encoding.
    pub encoding_steps: Count,
    /// Stop when an iteration or a step of joint encoding lowers the error by less than this fraction.
    pub tolerance: Positive,
    /// Let a free factor take gradient steps too, which reach the least error far sooner than multiplicative ones.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub gradient_steps: bool,
    /// Tuned or plain inner loops.
    pub kernels: Kernels,
}

impl Default for NmfscParams {
    fn default() -> Self {
        Self {
            units: Count::preset(288),
            code_sparseness: Some(Probability::preset(0.85)),
            basis_sparseness: None,
            iterations: Count::preset(50),
            inner_steps: Count::preset(4),
            joint_encoding: false,
            encoding_steps: Count::preset(50),
            tolerance: Positive::preset(1e-4),
            gradient_steps: false,
            kernels: Kernels::default(),
        }
    }
}

/// Codes H and a basis B, neither negative, that minimise `‖X − H·B‖²`.
///
/// A constrained factor takes a gradient step and then [`project_sparse`]; the step halves until the error falls,
/// and grows by 1.2 after it does. Unlike Hoyer's, the step has momentum and a size for each unit, since his takes
/// hundreds of iterations more. A free factor takes Lee and Seung's multiplicative step.
///
/// The constraint on the codes holds for each unit across a set of samples, at a root mean square of 1. A new
/// sample is encoded on its own: by non-negative least squares, which on the fitted basis is nearly as sparse.
/// [`joint_encoding`](NmfscParams::joint_encoding) imposes the constraint itself.
///
/// Hoyer (2004), "Non-negative matrix factorization with sparseness constraints".
#[derive(Clone, Debug)]
pub struct Nmfsc {
    params: NmfscParams,
    /// `inputs x units`.
    basis: Array2<f32>,
    encoder: Encoder,
    samples: u64,
}

impl Nmfsc {
    fn new(params: &NmfscParams, basis: Array2<f32>, samples: u64) -> Result<Self> {
        let encoder = Encoder::new(basis.view(), params.kernels)?;
        Ok(Self { params: params.clone(), basis, encoder, samples })
    }

    /// Encodes `samples` a block at a time, each on its own.
    fn encode_separately(&self, samples: ArrayView2<f32>, progress: &Progress) -> Result<Encoded> {
        let mut codes = Array2::zeros((samples.nrows(), self.units()));
        let mut convergence = Convergence::default();
        for (index, mut out) in codes.axis_chunks_iter_mut(Axis(0), BLOCK).enumerate() {
            let first = index * BLOCK;
            report(progress, first, samples.nrows())?;
            let block = self.encoder.encode(samples.slice(s![first..first + out.nrows(), ..]));
            let block = block.map_err(|_| Error::Degenerate(OVERFLOW))?;
            out.assign(&block.codes);
            convergence += block.convergence;
        }
        Ok(Encoded::new(codes, convergence))
    }
}

/// `‖X‖²`.
fn energy(samples: ArrayView2<f32>) -> f64 {
    samples.iter().map(|&x| f64::from(x).powi(2)).sum()
}

impl NmfscParams {
    fn codes(&self, start: Array2<f32>) -> Result<Factor> {
        let length = Some((start.nrows() as f32).sqrt());
        let sparseness = self.code_sparseness.filter(|_| start.nrows() >= FEWEST);
        Factor::new(
            start,
            sparseness.map(|sparseness| Constraint { sparseness, length }),
            self.gradient_steps,
        )
    }

    /// Whether a fall of the error, which is given less `‖X‖²`, is worth another step.
    fn is_falling(&self, energy: f64) -> impl Fn(f64, f64) -> bool {
        let tolerance = f64::from(self.tolerance.get());
        move |before, after| before - after > tolerance * (after + energy).max(1e-6 * energy)
    }

    /// Fits as [`fit`](Learner::fit) does, and also returns the codes. `observe` is called with each iteration's
    /// error, as a fraction of `‖X‖²`.
    pub fn factorise(
        &self,
        samples: ArrayView2<f32>,
        training: &Training,
        observe: &mut dyn FnMut(f64),
    ) -> Result<(Fitted<Nmfsc>, Array2<f32>)> {
        self.iterate(samples, training, observe, &|_| true)
    }

    fn iterate(
        &self,
        samples: ArrayView2<f32>,
        training: &Training,
        observe: &mut dyn FnMut(f64),
        progress: &Progress,
    ) -> Result<(Fitted<Nmfsc>, Array2<f32>)> {
        check_training(samples)?;
        check_non_negative(samples)?;
        let units = self.units.get();
        let steps = self.inner_steps.get();
        let kernels = self.kernels;
        check_memory(units, (samples.nrows() + samples.ncols()).saturating_add(units).saturating_mul(6))?;
        let samples = samples.as_standard_layout();
        let samples = samples.view();
        let stream = &mut training.seed.stream("factors");
        let mut codes = self
            .codes(Array2::from_shape_simple_fn((samples.nrows(), units), || 1.0 - stream.random::<f32>()))?;
        // Scaled so that the product starts with the input's mean.
        let size = 2.0 * samples.mean().unwrap_or(0.0) / (units as f32 * codes.values.mean().unwrap_or(1.0));
        let start =
            Array2::from_shape_simple_fn((samples.ncols(), units), || size * (1.0 - stream.random::<f32>()));
        let mut basis = Factor::new(
            start,
            self.basis_sparseness.map(|sparseness| Constraint { sparseness, length: None }),
            self.gradient_steps,
        )?;

        let energy = energy(samples);
        let is_falling = self.is_falling(energy);
        let mut error = f64::INFINITY;
        let mut converged = false;
        for iteration in 0..self.iterations.get() {
            report(progress, iteration, self.iterations.get())?;
            codes.improve(&Problem::of_codes(samples, basis.values.view(), kernels)?, steps, |_, _| true)?;
            let h = codes.values.view();
            let cross = transposed_product(h, samples, kernels).t().as_standard_layout().into_owned();
            let problem = Problem::new(cross, transposed_product(h, h, kernels), kernels)?;
            let before = std::mem::replace(&mut error, basis.improve(&problem, 5 * steps, |_, _| true)?.0);
            observe(1.0 + error / energy);
            // A random start is a saddle, which the first iterations leave only slowly.
            converged = iteration >= 10 && !is_falling(before, error);
            if converged {
                break;
            }
        }
        let model = Nmfsc::new(self, basis.values, samples.nrows() as u64)?;
        Ok((Fitted::checked(model, Convergence::of_one(converged))?, codes.values))
    }
}

impl Learner for NmfscParams {
    type Model = Nmfsc;

    fn fit(&self, samples: ArrayView2<f32>, training: &Training) -> Result<Fitted<Nmfsc>> {
        self.fit_with_progress(samples, training, &|_| true)
    }

    fn fit_with_progress(
        &self,
        samples: ArrayView2<f32>,
        training: &Training,
        progress: &Progress,
    ) -> Result<Fitted<Nmfsc>> {
        Ok(self.iterate(samples, training, &mut |_| {}, progress)?.0)
    }

    fn memory(&self, samples: usize, inputs: usize, encoded: usize) -> Option<f64> {
        let units = self.units.get() as f64;
        Some(4.0 * 6.0 * units * (samples.max(encoded) as f64 + inputs as f64 + units))
    }

    fn restore(&self, state: &State) -> Result<Nmfsc> {
        state.array("basis", &[self.units.get(), state.inputs()])?;
        let basis = state.matrix("basis", state.inputs())?.t().as_standard_layout().into_owned();
        Nmfsc::new(self, basis, state.samples_seen())
    }
}

impl Model for Nmfsc {
    fn inputs(&self) -> usize {
        self.basis.nrows()
    }

    fn units(&self) -> usize {
        self.basis.ncols()
    }

    fn fields(&self) -> Array2<f32> {
        self.basis.t().as_standard_layout().into_owned()
    }

    fn encode(&self, samples: ArrayView2<f32>) -> Result<Encoded> {
        self.encode_with_progress(samples, &|_| true)
    }

    fn encode_with_progress(&self, samples: ArrayView2<f32>, progress: &Progress) -> Result<Encoded> {
        check_samples(samples, self.inputs())?;
        check_non_negative(samples)?;
        if !self.params.joint_encoding {
            return self.encode_separately(samples, progress);
        }
        if samples.iter().all(|x| *x == 0.0) {
            return Ok(Encoded::new(Array2::zeros((samples.nrows(), self.units())), Convergence::default()));
        }
        let params = &self.params;
        let samples = samples.as_standard_layout();
        let problem = Problem::of_codes(samples.view(), self.basis.view(), params.kernels)?;
        let mut codes = params.codes(problem.matches())?;
        let steps = params.encoding_steps.get();
        let is_falling = params.is_falling(energy(samples.view()));
        let mut done = 0;
        let mut asked = Ok(());
        let (_, converged) = codes.improve(&problem, steps, |before, after| {
            done += 1;
            asked = report(progress, done, steps);
            asked.is_ok() && is_falling(before, after)
        })?;
        asked?;
        check_samples(codes.values.view(), self.units()).map_err(|_| Error::Degenerate(OVERFLOW))?;
        Ok(Encoded::new(codes.values, Convergence::of_one(converged)))
    }

    fn state(&self) -> State {
        State::new(self.inputs(), self.samples).with("basis", self.basis.t())
    }
}
