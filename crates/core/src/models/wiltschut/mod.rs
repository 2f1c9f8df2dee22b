//! Wiltschut and Hamker's two-layer model of V1.

mod candidates;

use ndarray::{ArrayView2, s};
use serde::{Deserialize, Serialize};

use self::candidates::{Candidates, net_inhibition};
use super::AnyParams;
use crate::checks::check_size;
use crate::integrate::{Dynamics, Method, Outcome, Solver, Workspace};
use crate::kernels::{ActiveInputs, Kernels, peak};
use crate::rules::{Coactivity, Covariance};
use crate::{
    Competition, Count, DefaultRun, DefaultUnits, Definition, Facts, InputNeeds, InputScale, Network,
    NetworkParams, OUTPUT, Parameters, Positive, Rate, Result, Seed, State, Trace, Weights,
};

/// The model `wiltschut`.
pub const WILTSCHUT: Definition<WiltschutParams> = Definition::online(
    "wiltschut",
    WiltschutParams::default,
    facts,
)
.described(
    "A model of V1 with gain feedback and learned inhibition, for ON and OFF channels",
    "Wiltschut and Hamker (2009), Efficient coding correlates with spatial frequency tuning in a model of V1 \
         receptive field organization",
)
.in_python("Wiltschut");

pub(super) fn defaults() -> Vec<AnyParams> {
    vec![WILTSCHUT.into()]
}

fn facts(params: &WiltschutParams) -> Facts {
    // The paper's set AH.5.3. On input that is not white, the inhibition of AH.5.1 grows until most units are silent.
    let run = DefaultRun::new(DefaultUnits::InputsUpTo(288), 200_000)
        .with_schedule(vec![("lateral_decay", 0.5.into())]);
    Facts::recurrent(params.units)
        .with_competition(Competition::Inhibition)
        .tuned_by(&["rate", "lateral_rate"])
        .with_needs(InputNeeds::patterns(InputScale::Length).with_non_negative(true))
        .with_default_run(run)
        .with_forward_matrices(3)
}

/// A^L1 and A^L2: the rates above which feedback and self-excitation cease.
const CEILINGS: (f32, f32) = (1.0, 0.9);

/// The parameters of a [`Wiltschut`] network. The default is the set AH.5.1.
///
/// Rates are steps for one sample. Values marked *changed* differ from the paper's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct WiltschutParams {
    /// The size of layer II.
    pub units: Count,
    /// τ of both layers, in ms.
    pub time_constant: Positive,
    /// d_nl: the strength of inhibition and self-excitation.
    pub nonlinearity: Rate,
    /// The factor of self-excitation.
    pub self_excitation: Rate,
    /// The factor of feedback. Zero switches it off.
    pub feedback_gain: Rate,
    /// The steps for which the feedback stays constant, which spares most products with the forward weights and leaves
    /// the steady state as it is. *Changed* from 1.
    pub feedback_hold: Count,
    /// The step of every rule: 50 ms a patch over τ = 5,000 ms.
    pub rate: Rate,
    /// The step of the lateral rule, if it is not `rate`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lateral_rate: Option<Rate>,
    /// α_w: the decay of the forward weights.
    pub forward_decay: Rate,
    /// α_a: the decay of the feedback weights.
    pub feedback_decay: Rate,
    /// α_c: the decay of the lateral weights.
    pub lateral_decay: Rate,
    /// The mean forward weight at the start. *Changed* from 0.1.
    pub initial_mean: Rate,
    /// How far weights start from that mean, uniformly.
    pub initial_spread: Positive,
    /// How the layers settle: by default in 50 Euler steps of 1 ms.
    pub solver: Solver,
    /// Tuned or plain inner loops.
    pub kernels: Kernels,
}

impl WiltschutParams {
    /// The twenty sets of the paper's Table 1 with their names, from AH.1.1 to AH.5.4.
    pub fn sets() -> Vec<(String, Self)> {
        let set = |index: usize| {
            let row = index / 4;
            let column = index % 4;
            let nonlinearity = Rate::preset([0.2, 0.4, 0.6, 0.8, 1.0][row]);
            let lateral_decay = Rate::preset([0.01, 0.1, 0.5, 2.0][column]);
            (
                format!("AH.{}.{}", row + 1, column + 1),
                Self { nonlinearity, lateral_decay, ..Self::default() },
            )
        };
        (0..20).map(set).collect()
    }
}

impl Default for WiltschutParams {
    fn default() -> Self {
        Self {
            units: Count::preset(288),
            time_constant: Positive::preset(10.0),
            nonlinearity: Rate::preset(1.0),
            self_excitation: Rate::preset(2.0),
            feedback_gain: Rate::preset(1.0),
            feedback_hold: Count::preset(5),
            rate: Rate::preset(0.01),
            lateral_rate: None,
            forward_decay: Rate::preset(3.5),
            feedback_decay: Rate::preset(1.67),
            lateral_decay: Rate::preset(0.01),
            initial_mean: Rate::preset(0.0),
            initial_spread: Positive::preset(0.03),
            solver: Solver::new(Method::Euler, Positive::preset(1.0), Count::preset(50)),
            kernels: Kernels::default(),
        }
    }
}

impl NetworkParams for WiltschutParams {
    type Network = Wiltschut;

    fn build(&self, inputs: usize, seed: Seed) -> Result<Wiltschut> {
        let units = self.units.get();
        let mean = self.initial_mean.get();
        let spread = self.initial_spread.get();
        let lateral = Weights::zeros(units, units)?;
        let forward = Weights::uniform(
            units,
            inputs,
            mean - spread,
            mean + spread,
            &mut seed.stream("forward weights"),
        )?;
        Ok(Wiltschut {
            params: self.clone(),
            feedback: Weights::zeros(units, inputs)?,
            decays: [self.forward_decay, self.feedback_decay].map(|decay| vec![decay.get(); units]),
            by_input: Weights::from_view(forward.view().t())?,
            forward,
            lateral,
            age: 0,
        })
    }
}

/// An input layer u whose gain is raised by feedback, and a layer r that competes through learned inhibition.
///
/// For each sample both start at rest, stay at or above zero, and follow
///
/// ```text
/// τ du_i/dt = x_i (1 + s1 Σ_j a_ji r_j) − u_i                            s1 = (1 − max u)+
/// τ dr_j/dt = Σ_i w_ij u_i + 2 s2 f(r_j) − Σ_k f(c_kj r_k) − r_j         s2 = (0.9 − max r)+
/// f(z) = d_nl ln((1 + z)/(1 − z))
/// ```
///
/// Then w learns by [`Covariance`], a by its excitatory form, and c by [`Coactivity`]. The two differential
/// equations and the rule for a are reconstructed from the paper's description; f is that of Kermani Kolankeh et
/// al. (2015).
///
/// Wiltschut and Hamker (2009), "Efficient coding correlates with spatial frequency tuning in a model of V1
/// receptive field organization".
#[derive(Clone, Debug)]
pub struct Wiltschut {
    params: WiltschutParams,
    forward: Weights,
    /// `forward` with a row for each input, so that those which are zero can be skipped.
    by_input: Weights,
    feedback: Weights,
    lateral: Weights,
    /// α_w and α_a for each unit.
    decays: [Vec<f32>; 2],
    age: u64,
}

impl Wiltschut {
    /// a: `units x inputs`, never negative.
    pub fn feedback(&self) -> ArrayView2<'_, f32> {
        self.feedback.view()
    }

    /// c: `senders x receivers`, never negative.
    pub fn lateral(&self) -> ArrayView2<'_, f32> {
        self.lateral.view()
    }
}

/// The working memory of a [`Wiltschut`] network.
#[derive(Clone, Debug)]
pub struct WiltschutScratch {
    /// u, then `Σ_i w_ij u_i`, then r.
    state: Vec<f32>,
    /// What the first two of those move toward.
    targets: Vec<f32>,
    /// `Σ_i w_ij x_i`.
    unraised: Vec<f32>,
    /// A copy of r, which becomes `f(r_j)/d_nl`.
    own: Vec<f32>,
    candidates: Candidates,
    lit: ActiveInputs,
    /// The units whose forward weights changed last.
    learners: Vec<usize>,
    solver: Workspace,
}

/// The dynamics while the feedback stays constant. Layer II's drive is linear in u, so it follows the same equation,
/// and needs no product with the weights.
struct Layers<'a> {
    network: &'a Wiltschut,
    targets: &'a [f32],
    own: &'a mut [f32],
    /// `None` if every unit's inhibition is computed.
    candidates: Option<&'a mut Candidates>,
}

impl Dynamics for Layers<'_> {
    #[inline(always)]
    fn slope(&mut self, state: &[f32], slope: &mut [f32]) -> Result<()> {
        let Wiltschut { params, lateral, .. } = self.network;
        let leak = self.leak();
        let (linear, r) = state.split_at(self.targets.len());
        let (linear_slope, dr) = slope.split_at_mut(self.targets.len());
        linear_slope
            .iter_mut()
            .zip(self.targets)
            .zip(linear)
            .for_each(|((slope, target), value)| *slope = (target - value) * leak);

        let gain = params.nonlinearity.get();
        let s2 = params.self_excitation.get() * (CEILINGS.1 - peak(r)).max(0.0);
        if let Some(candidates) = &mut self.candidates {
            candidates.net_inhibition(s2, r, dr)?;
        } else {
            self.own.copy_from_slice(r);
            net_inhibition(params.kernels, lateral, s2, self.own, dr)?;
        }
        for ((dr, drive), r) in dr.iter_mut().zip(&linear[linear.len() - r.len()..]).zip(r) {
            *dr = (drive - gain * *dr - r) * leak;
        }
        Ok(())
    }

    #[inline(always)]
    fn leak(&self) -> f32 {
        1.0 / self.network.params.time_constant.get()
    }

    #[inline(always)]
    fn bound(&self, state: &mut [f32]) {
        state[self.targets.len()..].iter_mut().for_each(|r| *r = if *r <= 0.0 { 0.0 } else { *r });
    }
}

impl Network for Wiltschut {
    type Scratch = WiltschutScratch;

    const STABILITY: &'static str = "`rate` or `solver.step`";
    const NON_NEGATIVE: bool = true;

    fn forward(&self) -> ArrayView2<'_, f32> {
        self.forward.view()
    }

    fn age(&self) -> u64 {
        self.age
    }

    fn scratch(&self) -> WiltschutScratch {
        let units = self.forward.nrows();
        let inputs = self.forward.ncols();
        let [state, targets, unraised, own] =
            [inputs + 2 * units, inputs + units, units, units].map(|length| vec![0.0; length]);
        WiltschutScratch {
            state,
            targets,
            unraised,
            own,
            candidates: Candidates::new(&self.lateral),
            lit: ActiveInputs::new(inputs),
            learners: Vec::with_capacity(units),
            solver: Workspace::default(),
        }
    }

    fn respond(&self, input: &[f32], rates: &mut [f32], scratch: &mut WiltschutScratch) -> Result<Outcome> {
        let WiltschutScratch { state, targets, unraised, own, candidates, lit, solver: workspace, .. } =
            scratch;
        let params = &self.params;
        check_size("inputs and units", state.len(), input.len() + 2 * rates.len())?;
        check_size("units", own.len(), rates.len())?;
        lit.find(input);
        params.kernels.drive_from(lit, &self.by_input, input, unraised)?;
        let outcome = params.solver.until_stable(|mut run| {
            state.fill(0.0);
            workspace.restart_history();
            candidates.restart();
            let mut outcome = Outcome::Elapsed;
            while run.done < run.steps && !matches!(outcome, Outcome::Diverged | Outcome::Swinging) {
                let (raised, drive) = targets.split_at_mut(input.len());
                let s1 = params.feedback_gain.get() * (CEILINGS.0 - peak(&state[..input.len()])).max(0.0);
                if run.done == 0 || s1 == 0.0 {
                    raised.copy_from_slice(input);
                    drive.copy_from_slice(unraised);
                } else {
                    params.kernels.spread(&self.feedback, &state[input.len() + rates.len()..], raised)?;
                    raised.iter_mut().zip(input).for_each(|(raised, x)| *raised = x * (1.0 + s1 * *raised));
                    params.kernels.drive_from(lit, &self.by_input, raised, drive)?;
                }
                let mut candidates = Candidates::suit(params, run.step).then_some(&mut *candidates);
                if let Some(candidates) = &mut candidates {
                    candidates.admit(&self.lateral, drive);
                }
                let layers = &mut Layers { network: self, targets, own, candidates };
                outcome = run.advance(params.feedback_hold.get(), layers, state, workspace)?;
            }
            Ok(outcome)
        })?;
        rates.copy_from_slice(&state[targets.len()..]);
        Ok(outcome)
    }

    fn settling(&self, input: &[f32]) -> Result<Vec<Trace>> {
        let (units, inputs) = self.forward().dim();
        let mut scratch = WiltschutScratch { solver: Workspace::tracing(), ..self.scratch() };
        self.respond(input, &mut vec![0.0; units], &mut scratch)?;
        let steps = scratch.solver.steps(&scratch.state)?;
        Ok(vec![
            Trace::of_inputs("input_rate", steps.slice(s![.., ..inputs]).to_owned()),
            Trace::of_units("drive", steps.slice(s![.., inputs..inputs + units]).to_owned()),
            Trace::of_units(OUTPUT, steps.slice(s![.., inputs + units..]).to_owned()),
        ])
    }

    fn adapt(&mut self, input: &[f32], rates: &[f32], scratch: &mut WiltschutScratch) -> Result<()> {
        check_size("inputs and units", scratch.state.len(), input.len() + 2 * rates.len())?;
        let u = &scratch.state[..input.len()];
        let rule = Covariance::new(self.params.rate);
        rule.apply(&mut self.forward, u, rates, &self.decays[0])?;
        scratch.learners.clear();
        scratch.learners.extend(Covariance::learners(rates));
        self.by_input.mirror(&self.forward, &scratch.learners);
        rule.excitatory().apply(&mut self.feedback, u, rates, &self.decays[1])?;
        Coactivity::new(self.params.lateral_rate.unwrap_or(self.params.rate), self.params.lateral_decay)
            .apply(&mut self.lateral, rates)?;
        self.age += 1;
        Ok(())
    }

    fn save(&self) -> State {
        State::new(self.forward.ncols(), self.age)
            .with("forward", self.forward.view())
            .with("feedback", self.feedback.view())
            .with("lateral", self.lateral.view())
    }

    fn load(&mut self, state: &State) -> Result<()> {
        self.age = state.samples_seen();
        state.read_weights("forward", &mut self.forward)?;
        self.by_input = Weights::from_view(self.forward.view().t())?;
        state.read_weights("feedback", &mut self.feedback)?;
        state.read_non_negative("lateral", &mut self.lateral)
    }
}
